//! The exact bytes on an SPI device, and what follows an error.

use embedded_hal::spi::{ErrorKind, ErrorType, Operation, SpiDevice};
use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::spi::{Mock, Transaction};
use vfd_drivers::bus::SpiBus;
use vfd_drivers::image::{Cursor, Image, Outputs};
use vfd_drivers::{Display, Driver, Error, Size, chips};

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
