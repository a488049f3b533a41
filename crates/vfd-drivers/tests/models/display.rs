//! The crate as its users meet it: a `Display` on embedded-hal's traits, with a chip's model at the far end.

use std::convert::Infallible;

use vfd_drivers::bus::{
    Backpack, BackpackBus, BitBangBus, Bus, OpenDrain, ParallelBus, ParallelPins, SpiBus, Strobes, TwoPins, UartBus,
    WriteOnly,
};
use vfd_drivers::description::{ReadPin, Transport};
use vfd_drivers::font::Font;
use vfd_drivers::image::Outputs;
use vfd_drivers::{Bitmap, Chip, Display, Error, KeySet, Segments, Size, chips};
use vfd_sim::SimulatedFault;
use vfdd_testkit::Rig;

use crate::LONGEST_KEY_CYCLE;
use crate::hal::{Pin, Spi, Wire};

type AnyBus = Box<dyn Bus<Error = Infallible>>;

/// A way to wire a chip: its lines of the simulator's config, and the bus on them.
struct Wiring {
    config: &'static str,
    open: fn(&Rig) -> AnyBus,
    can_read: bool,
}

fn pin(rig: &Rig, line: u32) -> Pin {
    Pin::push_pull(&rig.simulator, line)
}

const SPI: Wiring = Wiring {
    config: "spi = '0.0'",
    open: |rig| {
        let device = Spi { simulator: rig.simulator.clone(), hz: rig.config.chip.spi_hz().unwrap() };
        Box::new(SpiBus::new(device, rig.simulator.clone()))
    },
    can_read: true,
};

fn bit_banged(rig: &Rig, data: impl vfd_drivers::bus::DataLines<Error = Infallible> + 'static) -> AnyBus {
    Box::new(BitBangBus::new(pin(rig, 1), pin(rig, 2), data, rig.simulator.clone(), u32::MAX).unwrap())
}

const WRITE_ONLY: Wiring = Wiring {
    config: "cs = 1, clk = 2, din = 3",
    open: |rig| bit_banged(rig, WriteOnly([pin(rig, 3)])),
    can_read: false,
};

const TWO_PINS: Wiring = Wiring {
    config: "cs = 1, clk = 2, din = 3, dout = 4",
    open: |rig| bit_banged(rig, TwoPins { din: pin(rig, 3), dout: pin(rig, 4) }),
    can_read: true,
};

const M68: Wiring = Wiring {
    config: "rs = 1, e = 2, data = [14, 15, 16, 17]",
    open: |rig| {
        let data = WriteOnly([14, 15, 16, 17].map(|line| pin(rig, line)));
        let pins = ParallelPins { strobes: Strobes::M68 { e: pin(rig, 2), rw: None }, rs: pin(rig, 1), cs: None, data };
        Box::new(ParallelBus::new(pins, rig.simulator.clone()).unwrap())
    },
    can_read: false,
};

const I80: Wiring = Wiring {
    config: "rs = 1, wr = 2, rd = 3, cs = 4, data = [10, 11, 12, 13, 14, 15, 16, 17]",
    open: |rig| {
        let data = OpenDrain([10, 11, 12, 13, 14, 15, 16, 17].map(|line| Pin::open_drain(&rig.simulator, line)));
        let strobes = Strobes::I80 { wr: pin(rig, 2), rd: Some(pin(rig, 3)) };
        let pins = ParallelPins { strobes, rs: pin(rig, 1), cs: Some(pin(rig, 4)), data };
        Box::new(ParallelBus::new(pins, rig.simulator.clone()).unwrap())
    },
    can_read: true,
};

const BACKPACK: Wiring = Wiring {
    config: "i2c = 1",
    open: |rig| {
        let bus = BackpackBus::new(Wire(rig.simulator.clone()), rig.simulator.clone(), Backpack::PCF8574, 0x27);
        Box::new(bus.unwrap())
    },
    can_read: false,
};

const UART: Wiring = Wiring {
    config: "tty = 'ttyUSB0'",
    open: |rig| Box::new(UartBus::new(Wire(rig.simulator.clone()), rig.simulator.clone())),
    can_read: false,
};

/// The simulated chip, and a display on it. `more` are further lines of the simulator's config.
fn wire(chip: Chip, size: Size, wiring: &Wiring, more: &str) -> (Rig, Display<AnyBus>) {
    let table = format!("chip = '{}'\nsize = '{}x{}'\n{more}", chip.name, size.columns, size.rows);
    let rig = Rig::new(&format!("{table}\nwiring = {{ {} }}", wiring.config), 1);
    let display = Display::new(chip, (wiring.open)(&rig), size).unwrap();
    (rig, display)
}

fn one_row(columns: usize) -> Size {
    Size { columns, rows: 1 }
}

#[track_caller]
fn assert_shows(rig: &mut Rig, text: &str) {
    // This only settles which of two like shapes is read.
    rig.write(text);
    assert_eq!(rig.shown(), text.replace('\n', "|"), "{}", rig.config.chip);
    let mut violations = rig.bench().violations().to_vec();
    // The model's parallel bus has no pull-ups, so it takes an open-drain pin that is high for one that floats.
    violations.retain(|violation| !violation.ends_with("a data line floated"));
    assert_eq!(violations, [""; 0], "{}", rig.config.chip);
}

#[test]
fn every_chip_shows_text_dims_heals_and_answers_on_each_bus_that_it_has() {
    for chip in Chip::all() {
        let transports = chip.interface.transports;
        let mut wirings = if transports.has(Transport::Serial) { vec![SPI, WRITE_ONLY] } else { Vec::new() };
        wirings.extend((chip.interface.read_pin != ReadPin::Never).then_some(TWO_PINS));
        wirings.extend(transports.has(Transport::Parallel).then_some(M68));
        wirings.extend(transports.parallel.is_some_and(|parallel| parallel.has_i80).then_some(I80));
        wirings.extend(transports.has(Transport::I2c).then_some(BACKPACK));
        wirings.extend(transports.has(Transport::Uart).then_some(UART));
        for wiring in wirings {
            let rows = *chip.rows().end();
            let (mut rig, mut display) = wire(chip, Size { columns: 6, rows }, &wiring, "");
            let text = ["HELP 1", "2", "3", "4"][..rows].join("\n");
            display.write(&text).unwrap();
            assert_shows(&mut rig, &text);

            display.set_brightness(50).unwrap();
            rig.bench().noise();
            display.heal().unwrap();
            assert_shows(&mut rig, &text);
            assert_eq!(rig.bench().lights().level, chip.dimming.level(50));

            rig.bench().set_key(1, 2, true);
            rig.bench().wait(LONGEST_KEY_CYCLE);
            let outcome = |is_supported| match (is_supported, wiring.can_read) {
                (false, _) => Err(Error::Unsupported),
                (true, false) => Err(Error::NoReadLine),
                (true, true) => Ok(()),
            };
            assert_eq!(display.read_keys(), outcome(chip.keys.is_some()).map(|()| KeySet(0b10)), "{chip}");
            assert_eq!(display.driver().verify(), outcome(chip.interface.reads_back), "{chip}");
            assert_eq!(display.driver().read_switches(), outcome(chip.switches > 0).map(|()| 0), "{chip}");
            display.write("8").unwrap();
            assert_shows(&mut rig, "8");
        }
    }
}

#[test]
fn dots_take_the_rom_glyphs_and_the_direction_that_they_are_given() {
    let (mut rig, display) = wire(chips::PT6302, one_row(6), &SPI, "rom = '003'\nreverse = true");
    let mut display = display.reversed().with_rom("003").unwrap();
    display.write("Aπ中Lcut off").unwrap();
    assert_shows(&mut rig, "Aπ?Lcu");

    let shape = |row: u8| Bitmap::new(&[row]);
    for (character, row) in ('a'..='h').zip(1..) {
        display.set_glyph(character, shape(row)).unwrap();
    }
    assert_eq!(display.set_glyph('i', shape(9)), Err(Error::OutOfRange));
    display.write("hb").unwrap();
    display.set_glyph('b', shape(31)).unwrap();
    assert_eq!(rig.picture().rows[0][..3].iter().map(|cell| cell.dots).collect::<Vec<_>>(), [8, 31, 0].map(shape));

    display.set_icons(2, Outputs(1 << Outputs::AD1)).unwrap();
    display.set_ports(0b10).unwrap();
    let lights = rig.bench().lights();
    assert_eq!((lights.outputs[2], lights.ports), (Outputs(1 << Outputs::AD1), 0b10));
    assert_eq!([display.set_ports(0b100), display.set_brightness(101)], [Err(Error::OutOfRange); 2]);
    assert_eq!(display.with_rom("004").err(), Some(Error::Unsupported));
}

#[test]
fn a_point_joins_its_digit_and_segments_may_be_wired_in_any_order() {
    let (mut rig, mut display) = wire(chips::PT6311, one_row(8), &SPI, "");
    display.write("1.2..3").unwrap();
    assert_shows(&mut rig, "1.2..3");

    let wiring = [Segments::C, Segments::NONE, Segments::B, Segments::COLON, Segments::named("uc").unwrap()];
    let mut display = display.with_segments(Font::FOURTEEN, &wiring).unwrap();
    display.write("1:T").unwrap();
    display.set_icons(1, Outputs(1 << 19)).unwrap();
    assert_eq!(rig.bench().lights().outputs[..3], [0b1101, 0b1_0000 + (1 << 19), 0].map(Outputs));
    assert_eq!(display.set_glyph('a', Bitmap::SOLID), Err(Error::Unsupported));
    assert_eq!(display.with_segments(Font::SEVEN, &[Segments::A; 21]).err(), Some(Error::OutOfRange));
}

#[test]
fn keys_are_read_on_one_open_drain_pin_and_before_any_text() {
    let one_pin = Wiring {
        config: "cs = 1, clk = 2, din = 3, dout = 3",
        open: |rig| bit_banged(rig, OpenDrain([Pin::open_drain(&rig.simulator, 3)])),
        can_read: true,
    };
    let (rig, mut display) = wire(chips::TM1638, one_row(8), &one_pin, "");
    assert_eq!(display.read_keys(), Ok(KeySet(0)));
    rig.bench().set_key(2, 1, true);
    rig.bench().wait(LONGEST_KEY_CYCLE);
    assert_eq!(display.read_keys().unwrap().iter().collect::<Vec<_>>(), [3]);
    assert_eq!(rig.bench().violations(), [""; 0]);
    rig.bench().set_broken(SimulatedFault::Floating, true);
    assert_eq!(display.read_keys(), Err(Error::NoAnswer));
}

#[test]
fn a_size_or_a_bus_that_the_chip_lacks_is_refused() {
    let (rig, _) = wire(chips::PT6314, one_row(8), &M68, "");
    let refusal = |chip, columns, rows| Display::new(chip, (M68.open)(&rig), Size { columns, rows }).err();
    assert_eq!(refusal(chips::PT6302, 8, 1), Some(Error::UnsupportedBus));
    for (columns, rows) in [(41, 2), (20, 3), (0, 1), (8, 0)] {
        assert_eq!(refusal(chips::PT6314, columns, rows), Some(Error::OutOfRange));
    }
}

#[test]
fn a_display_lights_symbols_only_where_its_chip_has_them() {
    for (chip, columns, grids) in [(chips::PT6314, 8, 0), (chips::PT6302, 9, 9), (chips::FUTABA_16_SD_13GINK, 16, 16)] {
        let (_, mut display) = wire(chip, one_row(columns), &SPI, "");
        display.write("a").unwrap();
        let image = display.driver().held().unwrap();
        assert_eq!((image.outputs.len(), image.codes[0].len()), (grids, columns), "{chip}");
    }
}
