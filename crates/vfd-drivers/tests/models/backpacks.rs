//! What is special to a backpack and to the LCD.

use embedded_hal_mock::eh1::delay::NoopDelay;
use embedded_hal_mock::eh1::i2c::{Mock, Transaction};
use vfd_drivers::bus::{Backpack, BackpackBus, Bus, Register};
use vfd_drivers::{Error, chips};
use vfd_sim::SimulatedFault;
use vfdd_testkit::{Rig, every_wiring};

use crate::take_cost;

#[test]
fn each_backpack_sends_the_letter_a_on_its_own_pins() {
    let cases: [(Backpack, &[&[u8]]); 5] = [
        (Backpack::PCF8574, &[&[0x08], &[0x49, 0x4D, 0x49, 0x1D, 0x19]]),
        (Backpack::PCF8574_INVERTED, &[&[0x00], &[0x41, 0x45, 0x41, 0x15, 0x11]]),
        (Backpack::MJKDZ, &[&[0x00], &[0x44, 0x54, 0x44, 0x51, 0x41]]),
        (Backpack::LCDXIO, &[&[0x00], &[0x14, 0x54, 0x14, 0x51, 0x11]]),
        (Backpack::MCP23008, &[&[5, 0x20], &[9, 0], &[0, 0], &[9, 0x80], &[9, 0xA2, 0xA6, 0xA2, 0x8E, 0x8A]]),
    ];
    for (backpack, transfers) in cases {
        let wanted =
            Vec::from_iter(transfers.iter().map(|bytes| Transaction::write(backpack.usual_address, bytes.to_vec())));
        let mut bus = BackpackBus::new(Mock::new(&wanted), NoopDelay, backpack, backpack.usual_address).unwrap();
        bus.set_up().unwrap();
        bus.set_backlight(true).unwrap();
        bus.write_registers(&chips::HD44780.interface.transports, &[(Register::Data, b'A')]).unwrap();
        bus.release().0.done();
    }
}

#[test]
fn an_address_at_which_no_backpack_can_be_is_refused() {
    let mut i2c = Mock::new(&[]);
    let mut taken = |backpack| {
        Vec::from_iter((0..=u8::MAX).filter(|address| {
            !matches!(BackpackBus::new(&mut i2c, NoopDelay, backpack, *address), Err(Error::OutOfRange))
        }))
    };
    assert_eq!(taken(Backpack::PCF8574), Vec::from_iter((0x20..=0x27).chain(0x38..=0x3F)));
    assert_eq!(taken(Backpack::MCP23008), Vec::from_iter(0x20..=0x27));
    i2c.done();
}

#[test]
fn an_update_is_one_transfer_even_with_new_glyphs() {
    for table in every_wiring().filter(|table| table.contains("i2c")) {
        let mut rig = Rig::new(&table, 0);
        rig.round_trip("12345");
        let mut cost = |text| {
            take_cost(&rig);
            assert_eq!(rig.round_trip(text), text);
            take_cost(&rig)
        };
        assert_eq!(cost("12345"), (0, 0));
        assert_eq!(cost("12845"), (1, if table.contains("mcp23008") { 11 } else { 10 }), "{table}");
        assert_eq!(cost("ăćčďěğłń").0, 1, "{table}");
    }
}

#[test]
fn a_backpack_that_is_unplugged_is_missed_at_once_and_started_anew() {
    for backpack in Backpack::ALL {
        let mut rig = Rig::new(&format!("chip = 'LCD2004'\nwiring = {{ i2c = 1, backpack = '{}' }}", backpack.name), 0);
        rig.round_trip("Here");
        rig.bench().set_broken(SimulatedFault::NoChip, true);
        assert_eq!(rig.repair().unwrap_err().key, "address");
        rig.bench().set_broken(SimulatedFault::NoChip, false);
        assert_eq!(rig.round_trip("1\n2\n3\nGyőr"), "1|2|3|Győr");
    }
}

#[test]
fn an_lcd_s_third_row_starts_where_its_first_ends() {
    for (columns, start) in [(16, 0x10), (20, 0x14)] {
        let mut rig = Rig::on_usual_bus(&format!("chip = 'hd44780'\nsize = '{columns}x4'"));
        rig.write("\n\nC\nD");
        assert_eq!(rig.image().codes.iter().map(|line| line[start]).collect::<Vec<_>>(), b"CD");
    }
}
