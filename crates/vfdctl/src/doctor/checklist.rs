//! What has to be right around a chip, for someone in front of a dark display. `docs/displays/` has the reasons.
//!
//! Most of it follows from the chip's description, so a new chip needs nothing here.

use vfd_drivers::bus::Strobes;
use vfd_drivers::description::{Cells, Supply, Transport};
use vfd_drivers::{Chip, chips};
use vfdd_board::BusWiring;

const TUBE_SUPPLIES: &str = "The filament and the tube have their supplies, which are apart from the logic's.";
const MEASURE_SUPPLY: &str = "On a salvaged board that supply is usually 5 V, so measure it.";
const WHICH_PT6315: &str = "It is this very chip: a PT6315-S has 28 pins and a PT6315 has 44, and they differ.";

const CONTRAST: &str =
    "Its contrast is set, by the trimmer on V0. At one end it is blank, and at the other all blocks.";
const VFD_ON_BACKPACK: &str = "The module is strapped for M68, and its pin 3 does not mind the trimmer's voltage. On some it is a reset or a data pin.";

const BACKPACK: [&str; 3] = [
    "SDA and SCL go to pins 3 and 5 through a level shifter, and the backpack has 5 V and the Pi's ground.",
    "If it answers but shows nothing or rubbish, its pins are in another order: try each `backpack`.",
    "The bus runs at 100 kHz, as it does unless config.txt has `i2c_arm_baudrate`.",
];

const TILL_DISPLAY: [&str; 4] = [
    "It has its supply. Some have that on a pin of the D-sub, where it must not reach an adapter.",
    "RS-232 levels destroy a Pi's pins. Use a USB adapter, or a MAX3232 between the two.",
    "Its switches or its set-up program have it in this command set. Many show theirs as they start.",
    "If it shows rubbish or question marks, `baud` or `parity` is not as its switches say.",
];

/// The datasheet's name for the pin that the config calls `key`.
pub fn pin_name(chip: Chip, key: &str, bus: &BusWiring) -> String {
    let pins = chip.interface.pins;
    let name = match (key, bus) {
        ("cs", BusWiring::Parallel(_)) => "/CS",
        ("cs", _) => pins.select,
        ("clk", _) => pins.clock,
        ("din", _) => pins.data_in,
        ("dout", _) => pins.data_out,
        ("reset", _) => pins.reset,
        ("backlight", _) => "the backlight's transistor",
        ("rw", _) => "R/W",
        ("wr", _) => "R/W (/WR)",
        ("rd", _) => "E (/RD)",
        ("power", _) => pins.enable.unwrap_or("the power switch"),
        _ => return key.to_uppercase(),
    };
    name.into()
}

/// What to check on the chip's own side, when it is on this bus.
pub fn checklist(chip: Chip, bus: &BusWiring) -> Vec<&'static str> {
    let is = |others: &[Chip]| others.contains(&chip);
    let strobes = if let BusWiring::Parallel(parallel) = bus { Some(parallel.strobes) } else { None };
    match bus.transport() {
        Transport::Uart => return TILL_DISPLAY.into(),
        Transport::I2c if is(&[chips::HD44780]) => return [&BACKPACK[..], &[CONTRAST]].concat(),
        Transport::I2c => return [&BACKPACK[..], &[VFD_ON_BACKPACK]].concat(),
        _ => {}
    }
    match &chip.cells {
        Cells::Segments(outputs) if outputs.for_leds => vec![
            supply(chip),
            "If the segments are scrambled, choose the `panel` of its board, or work that out with `vfdctl map`.",
        ],
        Cells::Segments(_) => {
            let mut points = vec![TUBE_SUPPLIES, supply(chip)];
            points.extend(is(&[chips::PT6311, chips::PT6315]).then_some(MEASURE_SUPPLY));
            points.extend(is(&[chips::PT6315_S, chips::PT6315]).then_some(WHICH_PT6315));
            points.push(
                "If the segments are scrambled, the display is wired in its own way. `vfdctl map` works that out.",
            );
            points
        }
        Cells::Dots(_) if is(&[chips::PT6302]) => vec![
            TUBE_SUPPLIES,
            supply(chip),
            "On some boards P1 or P2 switches a supply. If it stays dark, try the other levels of `ports`.",
            "If every letter is the wrong one, write `rom = \"003\"`. If the text is backwards, `reverse = true`.",
        ],
        Cells::Dots(_) if is(&[chips::HD44780]) => {
            vec!["It has 5 V on VDD. It takes the Pi's 3.3 V signals if R/W is tied low.", CONTRAST]
        }
        Cells::Dots(_) if is(&[chips::PT6314]) => vec![
            TUBE_SUPPLIES,
            "It runs on 5 V, and the Pi's 3.3 V is too low for its inputs. It needs a 74HCT buffer.",
            match strobes {
                None => "It is strapped for serial: IFSEL and /CS low. Many modules are sold strapped for parallel.",
                Some(Strobes::M68 { .. }) => {
                    "It is strapped for M68: IFSEL and MPU high. /CS and R/W are tied low unless wired."
                }
                Some(Strobes::I80 { .. }) => {
                    "It is strapped for i80: IFSEL high, MPU low. /CS is tied low and /RD high unless wired."
                }
            },
        ],
        Cells::Dots(_) if is(&[chips::CU_U, chips::CU20045_UW4J]) => vec![
            "It has 5 V on VCC, which is pin 2 of its parallel header and pin 1 of its serial one.",
            match strobes {
                None => {
                    "Its jumper is set for serial; it is sold set for parallel. SI/SO needs 5 V, so a 74HCT buffer."
                }
                Some(Strobes::M68 { .. }) => {
                    "Its jumpers are open, as it is sold. It takes the Pi's 3.3 V signals if R/W is tied low."
                }
                Some(Strobes::I80 { .. }) => {
                    "Its jumper is set for i80. It takes the Pi's 3.3 V signals if /RD is tied high."
                }
            },
        ],
        Cells::Dots(_) if is(&[chips::FUTABA_8_MD_06INKM, chips::FUTABA_16_SD_13GINK]) => vec![
            "The module has 5 V on VCC. It takes the Pi's 3.3 V signals; a bare tube does not, and needs its supplies.",
            "EN is high, or the tube has no power: wire it as `power`, or tie it to 3.3 V. Some modules have no EN.",
            "RST is wired as `reset`, or tied to 3.3 V. Some modules have none.",
            "If the text is backwards, write `reverse = true`. If accents are wrong, `vfdctl rom` tells the ROM.",
        ],
        Cells::Dots(_) => vec![TUBE_SUPPLIES, supply(chip)],
    }
}

fn supply(chip: Chip) -> &'static str {
    match chip.interface.supply {
        Supply::Either => {
            "It may be wired straight to the Pi only if it runs on 3.3 V. On 5 V it needs a 74HCT buffer."
        }
        Supply::FiveVolts => {
            "It probably runs on 5 V, and then the Pi's 3.3 V is too low for it. It needs a 74HCT buffer."
        }
        Supply::RatedFiveVolts => {
            "It may be wired straight to the Pi only if its VCC is on 3.3 V. On 5 V, its board pulls the pins up to 5 V."
        }
    }
}
