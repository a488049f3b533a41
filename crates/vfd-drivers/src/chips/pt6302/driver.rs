use alloc::vec::Vec;

use super::{Command, Lighting};
use crate::bus::Frames;
use crate::image::Image;
use crate::update::{ChipState, changed_runs, changed_setting};

/// The frames that take the chip from what is known of it to `want`.
pub fn frames(known: ChipState, want: &Image) -> Frames {
    plan(known, want).iter().map(Command::encode).collect()
}

fn plan(known: ChipState, want: &Image) -> Vec<Command> {
    let held = known.image();
    let mut commands = Vec::new();
    if let ChipState::Nothing = known {
        // Twice, since the first frame on a Pi 5 may carry a stray clock edge.
        commands.extend([Command::Lights(Lighting::AllOff), Command::Lights(Lighting::AllOff)]);
    }
    let changed = |setting| changed_setting(held, want, setting);
    commands.extend(changed(|image| Command::Ports { p1: image.ports & 1 != 0, p2: image.ports & 2 != 0 }));
    commands.extend(want.new_glyphs(held).map(|(slot, pattern)| Command::Cgram { slot, pattern }));
    for run in changed_runs(held.map(Image::first_line), want.first_line(), 0) {
        commands.push(Command::Dcram { address: run.start as u8, codes: want.first_line()[run].to_vec() });
    }
    let symbols = want.symbols();
    for run in changed_runs(held.map(Image::symbols).as_deref(), &symbols, 0) {
        commands.push(Command::Adram { address: run.start as u8, symbols: symbols[run].to_vec() });
    }
    commands.extend(changed(|image| Command::Digits(image.first_line().len() as u8)));
    commands.extend(changed(|image| Command::Duty(image.level.saturating_sub(1))));
    commands.extend(changed(|image| Command::Lights(lighting(image))));
    commands
}

fn lighting(image: &Image) -> Lighting {
    match image {
        Image { level: 0, .. } => Lighting::AllOff,
        Image { all_on: true, .. } => Lighting::AllOn,
        _ => Lighting::Normal,
    }
}
