//! What the descriptions say beyond the bytes on the bus.

use vfd_drivers::description::{BusKind, Dimming, Supply};
use vfd_drivers::{Chip, Size, chips};

#[test]
fn a_level_looks_as_bright_as_the_brightness_that_gives_it() {
    let duty = Dimming::Duty(240);
    assert_eq!([0, 1, 15, 60, 135, 240].map(|level| duty.brightness(level)), [0, 1, 25, 50, 75, 100]);
    assert_eq!([0, 1, 4, 8].map(|level| Dimming::Steps(8).brightness(level)), [0, 12, 50, 100]);
    for chip in Chip::all() {
        assert_eq!(chip.dimming.brightness(chip.dimming.level(100)), 100, "{chip}");
    }
}

#[test]
fn pins_have_their_datasheets_names() {
    let names = |chip: Chip| {
        let pins = chip.interface.pins;
        (pins.select, pins.clock, pins.data_in, pins.reset, pins.enable)
    };
    assert_eq!(names(chips::PT6302), ("CSB", "CLKB", "DIN", "RSTB", None));
    assert_eq!(names(chips::TM1638).2, "DIO");
    assert_eq!(names(chips::PT6311).0, "STB");
    assert_eq!(names(chips::FUTABA_8_MD_06INKM).4, Some("EN"));
}

#[test]
fn a_module_s_name_tells_its_size_its_bus_and_its_supply() {
    let alias = |chip: Chip, name: &str| *chip.aliases.iter().find(|alias| alias.name == name).expect(name);
    let module = alias(chips::CU_U, "CU20045-UW7");
    let facts = (Some(Size { columns: 20, rows: 4 }), Some(BusKind::Parallel), Some('x'));
    assert_eq!((module.size, module.only_bus, module.boost_letter), facts);
    assert!(alias(chips::TM1628, "FD628").supply == Some(Supply::Either));
    assert_eq!(alias(chips::FUTABA_16_SD_13GINK, "016SD013GINK").size, Some(Size { columns: 16, rows: 1 }));
    assert_eq!(chips::FUTABA_16_SD_13GINK.rom_names().next(), Some("07"));
}
