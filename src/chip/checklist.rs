//! What has to be right around each chip, for someone in front of a dark glass. `docs/wiring.md` has the reasons.

use super::Chip;
use crate::bus::{Bus, Strobes};

const LEVELS: &str = "It may be wired straight to the Pi only if it runs on 3.3 V. On 5 V it needs a 74HCT buffer.";

impl Chip {
    /// The datasheet's name for the pin that the config calls `key`.
    pub fn pin_name(self, key: &str, bus: &Bus) -> String {
        let name = match (self, key, bus) {
            (Self::Pt6314, "cs", Bus::Parallel(_)) => "/CS",
            (Self::Pt6314 | Self::Segment(_), "cs", _) => "STB",
            (Self::Pt6314, "clk", _) => "SCK",
            (Self::Pt6314, "din" | "dout", _) => "SI/SO",
            (Self::Pt6314, "reset", _) => "/RESET",
            (Self::Pt6302, "cs", _) => "CSB",
            (Self::Pt6302, "clk", _) => "CLKB",
            (Self::Pt6302, "reset", _) => "RSTB",
            (_, "rw", _) => "R/W",
            (_, "wr", _) => "R/W (/WR)",
            (_, "rd", _) => "E (/RD)",
            (_, "power", _) => "the power switch",
            _ => return key.to_uppercase(),
        };
        name.into()
    }

    /// What to check on the chip's own side, when it is on this bus.
    pub fn checklist(self, bus: &Bus) -> Vec<&'static str> {
        match self {
            Self::Pt6302 => vec![
                LEVELS,
                "On some boards P1 or P2 switches a supply. If it stays dark, try the other levels of `ports`.",
                "If every letter is the wrong one, write `rom = \"003\"`. If the text is backwards, `reverse = true`.",
            ],
            Self::Pt6314 => {
                let straps = match bus {
                    Bus::Serial(_) => {
                        "It is strapped for serial: IFSEL and /CS low. Many modules are sold strapped for parallel."
                    }
                    Bus::Parallel(bus) => match bus.strobes {
                        Strobes::M68 { .. } => {
                            "It is strapped for M68: IFSEL and MPU high. /CS and R/W are tied low unless wired."
                        }
                        Strobes::I80 { .. } => {
                            "It is strapped for i80: IFSEL high, MPU low. /CS is tied low and /RD high unless wired."
                        }
                    },
                };
                vec!["It runs on 5 V, and the Pi's 3.3 V is too low for its inputs. It needs a 74HCT buffer.", straps]
            }
            Self::Segment(part) => {
                let salvaged =
                    "It probably runs on 5 V, and then the Pi's 3.3 V is too low for it. It needs a 74HCT buffer.";
                let mut points = vec![if part.name.ends_with("-s") { LEVELS } else { salvaged }];
                if part.name.starts_with("pt6315") {
                    points.push("It is this very chip: a PT6315-S has 28 pins and a PT6315 has 44, and they differ.");
                }
                points.push(
                    "If the strokes are scrambled, the glass is wired in its own way. `vfdctl map` works that out.",
                );
                points
            }
        }
    }
}
