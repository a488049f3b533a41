//! The part of a chip's description that says how it is wired. `docs/wiring.md` has the reasons.

use crate::bus::{Bus, SerialTiming, StartTiming, Strobes};

/// For the checklist of a bare chip on a tube.
pub(super) const TUBE_SUPPLIES: &str =
    "The filament and the tube have their supplies, which are apart from the logic's.";

/// For the checklist of a chip that runs on either supply.
pub(super) const EITHER_SUPPLY: &str =
    "It may be wired straight to the Pi only if it runs on 3.3 V. On 5 V it needs a 74HCT buffer.";

/// A chip's buses, their timing and its pins.
#[derive(Clone, Copy)]
pub struct Interface {
    /// Every chip has a serial bus.
    pub serial: SerialTiming,
    /// Some have the parallel ones too.
    pub parallel: Option<Straps>,
    /// Where its answers come out on the serial bus.
    pub read_pin: ReadPin,
    /// What its logic runs on.
    pub supply: Supply,
    /// Whether it can be asked if it is there.
    pub reads_back: bool,
    /// What it needs before its first command.
    pub start: StartTiming,
    /// The datasheet's names for the pins of its serial bus and for reset, where they differ from the config's keys.
    pub(super) pins: &'static [(&'static str, &'static str)],
    /// What has to be right around it, for someone in front of a dark display.
    pub(super) checklist: &'static [&'static str],
}

/// How a chip is told which bus to use, as sentences for its checklist.
#[derive(Clone, Copy)]
pub struct Straps {
    pub(super) serial: &'static str,
    pub(super) m68: &'static str,
    pub(super) i80: &'static str,
}

/// What a chip's logic runs on, by its datasheet. That is also the level of its answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// 5 V.
    FiveVolts,
    /// 5 V, though its boards are known to work on 3.3 V.
    RatedFiveVolts,
    /// 3.3 V or 5 V.
    Either,
}

/// Where a chip's answers come out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReadPin {
    /// It has no data output.
    Never,
    /// On the line that the wiring calls `dout`.
    OnDout,
    /// On its one data pin, which is therefore read unless the wiring names another line.
    OnDin,
}

impl Interface {
    /// The datasheet's name for the pin that the config calls `key`.
    pub fn pin_name(&self, key: &str, bus: &Bus) -> String {
        let own = self.pins.iter().find(|(known, _)| *known == key).map(|(_, name)| *name);
        let name = match (key, bus) {
            ("cs", Bus::Parallel(_)) => Some("/CS"),
            ("rw", _) => Some("R/W"),
            ("wr", _) => Some("R/W (/WR)"),
            ("rd", _) => Some("E (/RD)"),
            ("power", _) => own.or(Some("the power switch")),
            _ => own,
        };
        name.map_or_else(|| key.to_uppercase(), String::from)
    }

    /// What to check on the chip's own side, when it is on this bus.
    pub fn checklist(&self, bus: &Bus) -> Vec<&'static str> {
        let straps = self.parallel.map(|straps| match bus {
            Bus::Serial(_) => straps.serial,
            Bus::Parallel(bus) => match bus.strobes {
                Strobes::M68 { .. } => straps.m68,
                Strobes::I80 { .. } => straps.i80,
            },
        });
        self.checklist.iter().copied().chain(straps).collect()
    }
}
