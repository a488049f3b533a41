//! The bytes that an update puts on a serial port or an I2C bus, beside LCDd's and the fewest that will do.

use std::cell::RefCell;
use std::io::Read;
use std::thread::sleep;
use std::time::Duration;

use crate::contender::Contender;
use crate::report::{Report, Unit, median};
use crate::support::*;

/// Longer than LCDd's tick and a whole frame together.
const SETTLE_TIME: Duration = Duration::from_millis(400);

/// Ten bits at 9600 baud, or eleven with a BA63's parity.
const TTY_BYTE: f64 = 10.0 / 9600.0;
const BA63_BYTE: f64 = 11.0 / 9600.0;

/// Nine bits at 100 kHz. The start and stop conditions are left out, which favours LCDd.
const I2C_BYTE: f64 = 9.0 / 100e3;

/// The fewest bytes for the cell in row 2 and column 13, and for all of 20x2.
type Least = [f64; 2];

/// A go-to and a character. For a whole frame, the shortest way home and 40 characters.
const ESCPOS: Least = [5.0, 41.0];
const LOGIC_CONTROLS: Least = [3.0, 42.0];
/// Its go-to is in decimal digits, and it needs CR LF between the rows.
const BA63: Least = [8.0, 45.0];
/// The address, then four bytes for each command or character, and one more whenever RS changes.
const BACKPACK: Least = [11.0, 173.0];

/// The bytes that a server sends for one cell and for every cell. `count` tells how many it has sent so far.
fn bytes_sent(server: &Contender, count: impl Fn() -> u64) -> [f64; 2] {
    let mut client = Lcdproc::with(server.address, "screen_add s\nwidget_add s a string\nwidget_add s b string");
    let mut show = |first: &str, second: &str| {
        let before = count();
        client.send(&format!("widget_set s a 1 1 {first}\nwidget_set s b 1 2 {second}"));
        assert_eq!(client.replies(2), ["success"; 2]);
        sleep(SETTLE_TIME);
        (count() - before) as f64
    };
    let rounds = ["a", "b", "c", "d", "e"].map(|letter| {
        let row = letter.repeat(20);
        let every_cell = show(&row, &row);
        [show(&row, &format!("{}X{}", &row[..12], &row[13..])), every_cell]
    });
    [0, 1].map(|at| median(rounds.map(|round| round[at])))
}

/// `start` gets the path of a pseudo-terminal.
fn on_a_tty(start: impl FnOnce(String) -> Contender) -> [f64; 2] {
    let site = Site::new();
    let (wire, _near) = plug_in(&site);
    let heard = RefCell::new(Vec::new());
    let count = || {
        (&wire).read_to_end(&mut heard.borrow_mut()).ok();
        heard.borrow().len() as u64
    };
    bytes_sent(&start(site.path("till").display().to_string()), count)
}

fn on_i2c(server: &Contender) -> [f64; 2] {
    bytes_sent(server, || server.standin.i2c_bytes())
}

fn rows(report: &mut Report, name: &str, byte_time: f64, lcdd: Option<[f64; 2]>, ours: [f64; 2], least: Least) {
    let show = |bytes: f64| format!("{bytes} bytes, {}", Unit::Seconds.show(bytes * byte_time));
    for (at, change) in ["one cell", "20x2"].into_iter().enumerate() {
        let (lcdd, ours, least) = (lcdd.map(|bytes| bytes[at]), ours[at], least[at]);
        let is_kept = ours >= least && ours <= 1.25 * least && lcdd.is_none_or(|lcdd| ours <= lcdd);
        let figures = format!("{}, {:.2} times the least", show(ours), ours / least);
        let limit = if lcdd.is_some() { "1.25 times, and LCDd's" } else { "1.25 times" };
        report.row(&format!("{name}, {change}"), &lcdd.map(show).unwrap_or_default(), &figures, limit, is_kept);
    }
}

pub fn measure(report: &mut Report) {
    let till =
        |chip| on_a_tty(|tty| Contender::vfdd_with(&format!("chip = '{chip}'\nhealing = false\nwiring.tty = '{tty}'")));
    report.heading("On a serial port or I2C", "LCDd");
    let lcdd = on_a_tty(|tty| {
        Contender::lcdd_with("serialVFD", &format!("Type=8\nuse_parallel=no\nDevice={tty}\nSpeed=9600"))
    });
    rows(report, "BA63", BA63_BYTE, Some(lcdd), till("ba63"), BA63);
    rows(report, "ESC/POS", TTY_BYTE, None, till("escpos"), ESCPOS);
    rows(report, "CD5220", TTY_BYTE, None, till("cd5220"), ESCPOS);
    rows(report, "Logic Controls", TTY_BYTE, None, till("logic-controls"), LOGIC_CONTROLS);

    let lcdd = on_i2c(&Contender::lcdd_with("hd44780", "ConnectionType=i2c\nDevice=/dev/null\nPort=0x27"));
    let ours =
        on_i2c(&Contender::vfdd_with("chip = 'hd44780'\nsize = '20x2'\nhealing = false\nwiring.i2c = 'standin'"));
    rows(report, "An LCD on a backpack", I2C_BYTE, Some(lcdd), ours, BACKPACK);
}
