use alloc::vec::Vec;

use super::Command;
use crate::bus::Frames;
use crate::image::Image;
use crate::update::{ChipState, changed_runs, changed_setting};

/// One unchanged byte costs no more than a new frame's address.
const BRIDGE: usize = 1;

/// The frames that take the chip from what is known of it to `want`.
pub fn frames(known: ChipState, want: &Image) -> Frames {
    plan(known, want).iter().map(Command::encode).collect()
}

/// In the order of the specifications' flowchart: digits, duty, RAM, lights.
fn plan(known: ChipState, want: &Image) -> Vec<Command> {
    let held = known.image();
    let changed = |setting| changed_setting(held, want, setting);
    let mut commands = Vec::new();
    if let ChipState::Nothing = known {
        // Twice, since the first frame on a Pi 5 may carry a stray clock edge.
        commands.extend([Command::Lights(false), Command::Lights(false)]);
    }
    if held.is_none() {
        commands.push(Command::Standby(false));
    }
    commands.extend(changed(|image| Command::Digits(image.first_line().len() as u8)));
    commands.extend(changed(|image| Command::Duty(image.level)));
    commands.extend(want.new_glyphs(held).map(|(slot, pattern)| Command::Cgram { slot, pattern }));
    for run in changed_runs(held.map(Image::first_line), want.first_line(), BRIDGE) {
        commands.push(Command::Dcram { address: run.start as u8, codes: want.first_line()[run].to_vec() });
    }
    let symbols = want.symbols();
    for run in changed_runs(held.map(Image::symbols).as_deref(), &symbols, BRIDGE) {
        commands.push(Command::Adram { address: run.start as u8, symbols: symbols[run].to_vec() });
    }
    commands.extend(changed(|image| Command::Lights(image.level > 0)));
    commands
}
