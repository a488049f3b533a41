//! The exact bytes and waits on a bus, and what follows an error.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

use std::convert::Infallible;

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::{ErrorKind, ErrorType, Operation, SpiDevice};
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::digital::{self, State};
use embedded_hal_mock::eh1::spi::{Mock, Transaction};
use vfd_drivers::bus::{
    BitBangBus, Bus, DataLines, Frames, OpenDrain, ParallelBus, ParallelPins, SerialTiming, SpiBus, Strobes, TwoPins,
    WriteOnly, half_period_ns,
};
use vfd_drivers::commands::hd44780::{Command, Direction};
use vfd_drivers::image::{Cursor, Image, Outputs};
use vfd_drivers::{Bitmap, Chip, Display, Driver, Error, Size, chips};

#[test]
fn a_segment_chip_is_started_dark_and_then_sent_only_what_changes() {
    let start: [&[u8]; 6] = [&[0x80], &[0x80], &[0x40], &[0xC0, 0x06, 0, 0, 0, 0, 0, 0, 0], &[0x00], &[0x8F]];
    let changes: [&[u8]; 2] = [&[0xC2, 0x07], &[0x8B]];
    let transaction = |frame: &[u8]| {
        let low_bit_first = frame.iter().map(|byte| byte.reverse_bits()).collect();
        [
            Transaction::transaction_start(),
            Transaction::write_vec(low_bit_first),
            Transaction::delay(6_000),
            Transaction::transaction_end(),
        ]
    };
    let expected: Vec<Transaction<u8>> = start.into_iter().chain(changes).flat_map(transaction).collect();
    let bus = SpiBus::new(Mock::new(&expected), NoopDelay);
    let mut display = Display::new(chips::PT6313_S, bus, Size { columns: 4, rows: 1 }).unwrap();
    display.write("1").unwrap();
    display.write("17").unwrap();
    display.write("17").unwrap();
    display.set_brightness(50).unwrap();
    display.release().release().0.done();
}

/// Fails the transaction with this number.
struct Flaky {
    fails_at: usize,
    count: usize,
}

impl ErrorType for Flaky {
    type Error = ErrorKind;
}

impl SpiDevice for Flaky {
    fn transaction(&mut self, _: &mut [Operation<u8>]) -> Result<(), ErrorKind> {
        self.count += 1;
        if self.count == self.fails_at { Err(ErrorKind::Overrun) } else { Ok(()) }
    }
}

fn flaky(fails_at: usize) -> SpiBus<Flaky, NoopDelay> {
    SpiBus::new(Flaky { fails_at, count: 0 }, NoopDelay)
}

#[test]
fn after_an_error_of_the_bus_nothing_is_known_of_the_chip() {
    let image = Image { level: 1, ..Image::default() };
    let mut driver = Driver::new(chips::PT6313_S, flaky(7)).unwrap();
    driver.show(&image).unwrap();
    assert_eq!(driver.held(), Some(&image));
    assert_eq!((driver.read_keys(), driver.held()), (Err(Error::Bus(ErrorKind::Overrun)), None));

    let mut driver = Driver::new(chips::PT6313_S, flaky(7)).unwrap();
    driver.show(&image).unwrap();
    let error = driver.repair(&image).unwrap_err();
    assert_eq!((error.to_string().as_str(), driver.held()), ("bus error: Overrun", None));
}

#[test]
fn an_image_that_the_chip_has_no_room_for_is_refused() {
    let lines = |count, length| Image { codes: vec![vec![b' '; length]; count], ..Image::default() };
    let cursor = |row, column| Image { cursor: Some(Cursor { row, column, ..Cursor::default() }), ..lines(2, 40) };
    let glyphs = |count| Image { glyphs: vec![None; count], ..Image::default() };
    let grids = |count| Image { outputs: vec![Outputs(0); count], ..Image::default() };
    for (chip, largest, too_large) in [
        (chips::PT6314, lines(2, 40), lines(2, 41)),
        (chips::PT6314, lines(1, 80), lines(3, 1)),
        (chips::PT6314, cursor(1, 0), cursor(2, 0)),
        (chips::PT6314, cursor(0, 39), cursor(0, 40)),
        (chips::PT6302, glyphs(8), glyphs(9)),
        (chips::PT6302, grids(16), grids(17)),
        (chips::PT6313_S, grids(8), grids(9)),
    ] {
        let mut driver = Driver::new(chip, flaky(0)).unwrap();
        assert_eq!((driver.show(&largest), driver.show(&too_large)), (Ok(()), Err(Error::OutOfRange)), "{chip}");
        assert_eq!(driver.held(), Some(&largest));
    }
}

/// Notes each frame, read and wait, and answers with the bytes that it is given.
#[derive(Default)]
struct Recorder {
    log: Vec<String>,
    answers: Vec<u8>,
}

impl Bus for Recorder {
    type Error = Infallible;

    fn write_frames(&mut self, _: &SerialTiming, frames: Frames) -> Result<(), Error<Infallible>> {
        self.log.extend(
            frames.iter().map(|frame| frame.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().concat()),
        );
        Ok(())
    }

    fn read_frame(&mut self, _: &SerialTiming, command: u8, reply: &mut [u8]) -> Result<(), Error<Infallible>> {
        self.log.push(format!("{command:02X}?{}", reply.len()));
        reply.fill_with(|| if self.answers.is_empty() { 0 } else { self.answers.remove(0) });
        Ok(())
    }

    fn delay_us(&mut self, us: u32) {
        self.log.push(format!("{us}us"));
    }
}

/// What is sent for the last of these images, after the others.
fn last_update(chip: Chip, images: &[Image]) -> String {
    let [before, after] = [&images[..images.len() - 1], images].map(|images| {
        let mut driver = Driver::new(chip, Recorder::default()).unwrap();
        images.iter().for_each(|image| driver.show(image).unwrap());
        driver.release().log
    });
    after[before.len()..].join(" ")
}

fn text(text: &str) -> Image {
    Image { level: 4, codes: text.split('|').map(Vec::from).collect(), ..Image::default() }
}

#[test]
fn a_dot_chip_is_started_in_the_order_of_its_datasheet() {
    for (chip, sent) in [
        (chips::PT6302, "71 71 40 104142 62 53 70"),
        (chips::FUTABA_8_MD_06INKM, "EA EA EC E001 E404 204142 E8"),
        (chips::PT6314, "F830 F830 F808 F801 2000us F830 F806 F880 FA41 FA42 F80C"),
    ] {
        assert_eq!(last_update(chip, &[text("AB")]), sent, "{chip}");
    }
}

#[test]
fn a_dot_chip_is_sent_only_what_changes() {
    let glyph = |row| Image { glyphs: vec![None, Some(Bitmap::new(&[row]))], ..text("AAAAAA") };
    for (chip, before, after, sent) in [
        (chips::PT6302, text("AAAAAA"), text("ABBABA"), "114242 1442"),
        (chips::PT6302, glyph(1), glyph(16), "210100000000"),
        (chips::PT6302, glyph(1), Image { ports: 2, ..glyph(1) }, "42"),
        (chips::FUTABA_8_MD_06INKM, text("AAAAAAA"), text("ABABAAB"), "21424142 2642"),
        (chips::PT6314, text("AAA|AAA"), text("AAA|BAB"), "F8C0 FA42 F8C2 FA42"),
        (chips::CU_U, text("A|A"), Image { level: 2, ..text("A|A") }, "F83A FA02"),
    ] {
        assert_eq!(last_update(chip, &[before, after]), sent, "{chip}");
    }
}

#[test]
fn a_segment_chip_is_told_to_write_only_after_it_has_been_told_something_else() {
    let image = |first, second, ports| Image {
        level: 1,
        outputs: vec![Outputs(first), Outputs(second)],
        ports,
        ..Image::default()
    };
    for (images, sent) in [
        (vec![image(0, 0, 0), image(0x01_0001, 0, 0)], "C0010001"),
        (vec![image(0, 0, 0), image(1, 1, 0)], "C001000001"),
        (vec![image(0, 0, 0), image(1, 0x100, 0)], "C001 C401"),
        (vec![image(0, 0, 0), image(0, 0, 1)], "41FE"),
        (vec![image(0, 0, 0), image(1, 0, 1)], "41FE 40 C001"),
        (vec![image(0, 0, 0), image(0, 0, 1), image(1, 0, 1)], "40 C001"),
    ] {
        assert_eq!(last_update(chips::PT6311, &images), sent);
    }
}

#[test]
fn a_chip_is_verified_by_three_addresses_and_by_one_of_two_reads_of_a_character() {
    for (answers, outcome) in [
        (&[0x25, 0x4A, 0x10, b'A'][..], Ok(())),
        (&[0x25, 0x4A, 0x10, 0, b'A'], Ok(())),
        (&[0x25, 0x4A, 0x10, b'B', b'C'], Err("character 41 read back as 42".into())),
        (&[0x25, 0x4B], Err("address 4A read back as 4B".into())),
    ] {
        let mut driver =
            Driver::new(chips::PT6314, Recorder { answers: answers.into(), ..Recorder::default() }).unwrap();
        driver.show(&text("A")).unwrap();
        assert_eq!(driver.verify().map_err(|error| error.to_string()), outcome);
        assert_eq!(driver.held(), Some(&text("A")));
    }
}

#[test]
fn a_display_waits_for_its_chip_once_and_starts_it_before_it_reads() {
    let bus: Box<Recorder> = Box::default();
    let mut display = Display::new(chips::PT6311, bus, Size { columns: 8, rows: 1 }).unwrap();
    display.read_keys().unwrap();
    display.write("1").unwrap();
    display.set_brightness(100).unwrap();
    let log = display.release().log;
    assert_eq!([&log[..3], &log[log.len() - 3..]], [["201000us", "80", "80"], ["42?6", "40", "C006"]]);
}

#[test]
fn only_the_switches_that_a_chip_has_are_read() {
    let mut driver = Driver::new(chips::PT6311, Recorder { answers: vec![0xFF], ..Recorder::default() }).unwrap();
    assert_eq!(driver.read_switches(), Ok(0x0F));
}

#[test]
fn the_commands_that_no_driver_sends_have_their_bytes_too() {
    let commands = [
        Command::EntryMode { direction: Direction::Left, shift: true },
        Command::MoveCursor(Direction::Left),
        Command::DdramAddress(0x85),
        Command::CgramAddress(0xC1),
    ];
    assert_eq!(commands.map(Command::encode), [0x05, 0x10, 0x85, 0x41]);
}

/// The nanoseconds of each wait.
#[derive(Default)]
struct Waits(Vec<u32>);

impl DelayNs for Waits {
    fn delay_ns(&mut self, ns: u32) {
        self.0.push(ns);
    }
}

#[test]
fn a_reset_is_one_low_pulse_between_two_waits() {
    let mut pin = digital::Mock::new(&[State::Low, State::High].map(digital::Transaction::set));
    let mut waits = Waits::default();
    chips::PT6314.reset(&mut pin, &mut waits).unwrap();
    pin.done();
    assert_eq!((waits.0, chips::PT6314.interface.start.total_us()), (vec![50_000_000, 50_000, 50_000_000], 100_050));
}

#[test]
fn spi_pauses_between_bytes_where_the_chip_needs_that() {
    let expected = [
        Transaction::transaction_start(),
        Transaction::write_vec(vec![0x80]),
        Transaction::delay(13_000),
        Transaction::write_vec(vec![0x40]),
        Transaction::delay(21_000),
        Transaction::transaction_end(),
    ];
    let mut bus = SpiBus::new(Mock::new(&expected), Waits::default());
    bus.write_frames(&chips::PT6302.interface.transports.serial.unwrap(), [[1, 2]].into_iter().collect()).unwrap();
    bus.delay_us(7);
    let (mut device, waits) = bus.release();
    device.done();
    assert_eq!(waits.0, [300, 7000]);
}

/// A pin that is wired to nothing.
struct Loose;

impl embedded_hal::digital::ErrorType for Loose {
    type Error = Infallible;
}

impl embedded_hal::digital::OutputPin for Loose {
    fn set_low(&mut self) -> Result<(), Infallible> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

#[test]
fn a_bit_banged_frame_takes_no_longer_than_its_clock_and_its_chip_ask() {
    let mut waits = Waits::default();
    let mut bus = BitBangBus::new(Loose, Loose, WriteOnly([Loose]), &mut waits, 250_000).unwrap();
    bus.write_frames(&chips::PT6302.interface.transports.serial.unwrap(), [[1, 2, 3]].into_iter().collect()).unwrap();
    bus.delay_us(7);
    let byte = [2000; 16];
    assert_eq!(waits.0, [&[1000, 2000][..], &byte, &[8000], &byte, &[8000], &byte, &[16_000, 300, 7000]].concat());
    assert_eq!([0, 3, 1_000_000].map(half_period_ns), [500_000_000, 166_666_667, 500]);
}

#[test]
fn a_bus_refuses_lines_a_clock_and_transfers_that_it_cannot_use() {
    assert_eq!(BitBangBus::new(Loose, Loose, WriteOnly([Loose]), NoopDelay, 0).err(), Some(Error::OutOfRange));
    assert_eq!(BitBangBus::new(Loose, Loose, WriteOnly([Loose, Loose]), NoopDelay, 1).err(), Some(Error::OutOfRange));
    let pins = ParallelPins {
        strobes: Strobes::M68 { e: Loose, rw: None },
        rs: Loose,
        cs: None,
        data: WriteOnly([(); 4].map(|()| Loose)),
    };
    let (mut waits, timing) = (Waits::default(), &chips::PT6314.interface.transports.serial.unwrap());
    let mut bus = ParallelBus::new(pins, &mut waits).unwrap();
    assert_eq!(bus.write_frames(timing, [[0]].into_iter().collect()), Err(Error::UnsupportedBus));
    assert_eq!(bus.read_frame(timing, 0, &mut [0]), Err(Error::UnsupportedBus));
    bus.delay_us(7);
    assert_eq!(waits.0, [1500, 7000]);
    let mut lines = WriteOnly([Loose]);
    assert_eq!((lines.release(), lines.sense()), (Err(Error::NoReadLine), Err(Error::NoReadLine)));
}

#[test]
fn lines_go_high_to_let_the_chip_answer() {
    let high = || digital::Transaction::set(State::High);
    let mut two = TwoPins {
        din: digital::Mock::new(&[high()]),
        dout: digital::Mock::new(&[digital::Transaction::get(State::High)]),
    };
    assert_eq!((two.release(), two.sense()), (Ok(()), Ok(1)));
    let mut open = OpenDrain(
        [State::Low, State::High].map(|level| digital::Mock::new(&[high(), digital::Transaction::get(level)])),
    );
    assert_eq!((open.release(), open.sense()), (Ok(()), Ok(0b10)));
    for mut pin in open.0.into_iter().chain([two.din, two.dout]) {
        pin.done();
    }
}
