//! Configs that load but may do harm: their warnings, and the safe defaults.

use vfd_drivers::Chip;
use vfdd_testkit::{SPI, display};

use super::read;

#[test]
fn no_default_clock_is_above_the_1_mhz_of_the_look_alikes() {
    for chip in Chip::all().filter(|chip| chip.spi_hz().is_some()) {
        let config = display(&format!("chip = '{}'\ncolumns = 7\n{SPI}", chip.name));
        assert!(config.wiring.spi().unwrap().speed_hz <= 1_000_000, "{chip}");
    }
}

#[test]
fn a_place_on_the_header_in_place_of_a_bcm_number_gives_a_warning() {
    let config = read("[display.a]\nchip = 'pt6302'\ncolumns = 8\nwiring = { spi = '0.0', reset = 37 }").unwrap();
    assert!(config.pin_warnings()[0].to_string().contains("reset: GPIO 37 is inside the Pi and not on its header"));
}

/// The hazards of a display with these lines, on SPI unless they have a wiring.
fn hazards(lines: &str) -> String {
    let wiring = if lines.contains("wiring") { "" } else { SPI };
    let config = read(&format!("[display.a]\ncolumns = 6\n{lines}\n{wiring}")).unwrap();
    config.hazards.iter().map(ToString::to_string).collect()
}

const PARALLEL: &str = "wiring = { rs = 1, e = 2, rw = 3, data = [4, 5, 6, 7] }";

#[test]
fn a_chip_on_5_volts_that_answers_gives_a_warning_until_the_owner_has_seen_to_it() {
    for (lines, expected) in [
        ("chip = 'pt6314'\nreadback = true", "4: display.a.readback: the PT6314 runs on 5 V, and its answers would"),
        (&format!("chip = 'cu-u'\nreadback = true\n{PARALLEL}"), "a level shifter that works both ways"),
        ("chip = 'HT16512'\nkeypad = true", "4: display.a.keypad: the PT6312 runs on 5 V"),
        ("chip = 'pt6312'\nkeys.KS1K1 = 'up'", "a level shifter before MISO, such as a 74LVC125"),
        ("chip = 'tm1638'\nkeypad = true", "put its VCC on 3.3 V, and add `levels = \"3.3V\"`"),
        ("chip = 'PT6964'\nkeypad = true", "level shifter"),
    ] {
        assert!(hazards(lines).contains(expected), "{lines}: {}", hazards(lines));
    }
    for lines in [
        &format!("chip = 'pt6314'\n{PARALLEL}"),
        "chip = 'pt6312'\ninput = 'knob'\nkeys.KEY_UP = 'up'",
        "chip = 'pt6315-s'\nkeypad = true",
        "chip = 'FD628'\nkeypad = true",
        "chip = 'pt6314'\nreadback = true\nwiring = { spi = '0.0', levels = 'shifted' }",
        "chip = 'tm1638'\nkeypad = true\nwiring = { spi = '0.0', levels = '3.3v' }",
    ] {
        assert_eq!(hazards(lines), "", "{lines}");
    }
}

#[test]
fn a_module_that_lacks_the_bus_gives_a_warning() {
    let on_gpio = "wiring = { cs = 1, clk = 2, din = 3 }";
    for (module, wiring, expected) in [
        ("CU20045-UW7J", SPI, "3: display.a.chip: the CU20045-UW7J has no serial bus; wire it in parallel"),
        ("CU40025-UW6A", on_gpio, "has no serial bus"),
        ("CU16024-UX3J", PARALLEL, "has no parallel bus; wire it to SPI"),
        ("CU20024-UX3J", PARALLEL, "has no parallel bus"),
    ] {
        assert!(hazards(&format!("chip = '{module}'\n{wiring}")).contains(expected), "{module}");
    }
    for (module, wiring) in [("CU20045-UW7J", PARALLEL), ("CU20045-UW5J", SPI), ("CU16024-UX3J", on_gpio)] {
        assert_eq!(hazards(&format!("chip = '{module}'\n{wiring}")), "", "{module}");
    }
}

#[test]
fn a_module_with_boost_is_sent_its_rated_brightness_unless_more_is_asked_for() {
    // A CU-U's four levels end at 100 %, or with boost at 200 %.
    let level = |lines: &str| {
        let mut rig = vfdd_testkit::Rig::on_spi(lines);
        rig.model.set_backlight(true);
        rig.image().level
    };
    assert_eq!(
        ["CU16025-UX6J", "cu20024-ux3j", "CU16025-UW6J"].map(|name| level(&format!("chip = '{name}'"))),
        [2, 2, 4]
    );
    assert_eq!(level("chip = 'CU16025-UX6J'\nbrightness = 0"), 2);
    assert_eq!(level("chip = 'CU16025-UX6J'\nbrightness = 100"), 4);
    assert!(hazards("chip = 'CU16025-UX6J'\nbrightness = 51").ends_with("write `brightness = 50`"));
    assert_eq!(hazards("chip = 'CU16025-UX6J'\nbrightness = 50"), "");
}
