//! The many ways in which people write the same setting.

use vfdd_testkit::{SPI, display};

use super::assert_alike;

#[test]
fn letter_case_and_the_marking_on_the_chip_do_not_matter() {
    let plain = display(&format!("chip = 'pt6302'\ncolumns = 8\nrom = '003'\n{SPI}"));
    assert_eq!(
        display("Chip = 'PT6302'\nCOLUMNS = 8\nrom = 'PT6302LQ-003'\nWiring = { Bus = 'SPI', spi = '/dev/spidev0.0' }"),
        plain
    );
    assert_eq!(display(&format!("chip = 'pt6302'\n\n\ncolumns = 8\nrom = 3\n{SPI}")), plain);
    for lines in ["chip = 'PT6302LQ-003'", "chip = 'PT6302-003'\nrom = '003'"] {
        assert_eq!(display(&format!("{lines}\ncolumns = 8\n{SPI}")), plain);
    }
    assert_alike(
        &format!("columns = 8\n{SPI}"),
        &[("chip = 'HT16512'", "chip = 'pt6312'"), ("chip = 'HT16514-001'", "chip = 'pt6314'\nrom = '002'")],
    );
}

#[test]
fn values_load_as_people_write_them() {
    assert_alike(
        &format!("chip = 'pt6315-s'\n{SPI}"),
        &[
            ("columns = '8'\nbrightness = '50%'", "columns = 8\nbrightness = 50"),
            ("columns = 8\nkeypad = 'Yes'\nhealing = 0", "columns = 8\nkeypad = true\nhealing = false"),
            ("columns = 8\ncare.dim_after_s = '5 min'", "columns = 8\ncare.dim_after_s = 300"),
            ("columns = 8\ntext.turn_ms = '2.5s'", "columns = 8\ntext.turn_ms = 2500"),
            ("columns = 8\nlcdproc = 13666", "columns = 8\nlcdproc = '127.0.0.1:13666'"),
        ],
    );
    let on_spi = "bus = 'spi'\nspi = '/dev/spidev0.1'";
    assert_alike(
        "chip = 'pt6314'\ncolumns = 8\n[display.test.wiring]",
        &[
            ("spi = '0.1'", on_spi),
            ("spi = 0.1", on_spi),
            ("spi = 'spidev0.1'", on_spi),
            ("spi = 'SPI0.1'", on_spi),
            ("spi = '0.0'\nspeed_hz = '100 kHz'", "spi = '/dev/spidev0.0'\nspeed_hz = 100000"),
            (
                "cs = 'GPIO17'\nclk = '27'\ndin = 'bcm 22'\ndout = 'GPIO22'\npower.pin = 'gpio04'\ngpiochip = 0",
                "bus = 'gpio'\ncs = 17\nclk = 27\ndin = 22\ndout = 22\npower = 4\ngpiochip = '/dev/gpiochip0'",
            ),
            ("rs = 1\ne = 2\ndata = ['GPIO3', '4', 5, 6]", "bus = 'm68'\nrs = 1\ne = 2\ndata = [3, 4, 5, 6]"),
        ],
    );
}

#[test]
fn spaces_from_a_web_page_load_and_those_in_a_sound_file_are_kept() {
    let pasted = format!("\u{A0}\u{A0}chip\u{A0}=\u{202F}'pt6314'\u{200B}\ncolumns = 8\u{3000}\n{SPI}");
    assert_eq!(display(&pasted), display(&format!("chip = 'pt6314'\ncolumns = 8\n{SPI}")));
    assert_eq!(
        display(&format!("chip = 'pt6314'\ncolumns = 8\ngreeting = 'a\u{A0}b'\n{SPI}")).settings.greeting,
        "a\u{A0}b"
    );
}
