//! The whole way from a model to a simulated display, with no thread and a clock that is turned by hand.

use std::sync::MutexGuard;
use std::time::{Duration, Instant};

use jiff::civil::{DateTime, date};
use jiff::tz::TimeZone;
use vfd_drivers::Chip;
use vfd_drivers::bus::Backpack;
use vfd_drivers::description::{ReadPin, Transport};
use vfd_drivers::image::Image;
use vfd_sim::{Bench, Simulator};
use vfdd_board::ChipConnection;
use vfdd_board::trace::{TRACE_LIMIT, Trace, TracedBoard, channels};
use vfdd_config::{DisplayConfig, usual_wiring};
use vfdd_core::marking::Marking;
use vfdd_core::picture::Picture;
use vfdd_core::render::Renderer;
use vfdd_core::screen::{Frame, Model, ScreenId};

/// The usual wiring, as a line of a display's table.
pub const SPI: &str = "wiring = { bus = 'spi', spi = '/dev/spidev0.0' }";

/// Chips at their usual sizes and at their extremes, as lines of a display's table.
pub const CHIPS: [&str; 26] = [
    "chip = 'pt6314'\ncolumns = 20\nrows = 2",
    "chip = 'pt6314'\ncolumns = 40\nrows = 2\nrom = '002'",
    "chip = 'pt6314'\ncolumns = 80\nreverse = true",
    "chip = 'pt6302'\ncolumns = 16",
    "chip = 'pt6302'\ncolumns = 8\nrom = '003'\nreverse = true",
    "chip = 'pt6302'\npanel = 'proximus-v4'",
    "chip = 'pt6313-s'\ncolumns = 8",
    "chip = 'pt6313-s'\ncolumns = 5",
    "chip = 'pt6315-s'\ncolumns = 8",
    "chip = 'pt6315-s'\npanel = 'emsy-pt6315s'",
    "chip = 'pt6311'\npanel = 'kenwood-dvf3060'",
    "chip = 'pt6311'\npanel = 'hl101'",
    "chip = 'pt6312'\npanel = 'dvd-vfd1'",
    "chip = 'pt6315'\npanel = 'aotom-20070'",
    "chip = 'tm1638'\npanel = 'led-and-key'",
    "chip = 'tm1638'\npanel = 'qyf-tm1638'",
    "chip = 'tm1628'\ncolumns = 7",
    "chip = 'tm1628'\ncolumns = 5",
    "chip = '8-md-06inkm'",
    "chip = '8-md-06inkm'\ncolumns = 6\nrom = 'ascii'",
    "chip = '16-sd-13gink'",
    "chip = '16-sd-13gink'\ncolumns = 12\nreverse = true",
    "chip = 'cu-u'\ncolumns = 20\nrows = 4",
    "chip = 'cu-u'\ncolumns = 40\nrows = 2\nrom = 'international'",
    "chip = 'cu-u'\ncolumns = 16\nrows = 3\nreverse = true",
    "chip = 'cu20045-uw4j'",
];

/// The same for the chips that have no SPI. A repair restores a till display's glyphs only if they are unlimited.
const CHIPS_WITHOUT_SPI: [&str; 9] = [
    "chip = 'hd44780'\ncolumns = 20\nrows = 4",
    "chip = 'hd44780'\ncolumns = 16\nrows = 4\nrom = 'a02'",
    "chip = 'escpos'\nglyphs = 'unlimited'",
    "chip = 'escpos'\nglyphs = 'unlimited'\nrom = 'cp852'\ncolumns = 16",
    "chip = 'cd5220'\nglyphs = 'unlimited'",
    "chip = 'logic-controls'\nglyphs = 'unlimited'",
    "chip = 'ba63'\nrom = 'cp852'",
    "chip = 'ba66'\nrom = 'cp852'",
    "chip = 'ba66'\nrom = 'cp852'\nrows = 3",
];

/// Those, and the widest display of each chip that is not among them.
pub fn every_display() -> impl Iterator<Item = (Chip, String)> {
    Chip::all().flat_map(|chip| {
        let first_line = format!("chip = '{}'", chip.name);
        let mut tables: Vec<String> = CHIPS
            .iter()
            .chain(&CHIPS_WITHOUT_SPI)
            .filter(|table| table.starts_with(&first_line))
            .map(|table| table.to_string())
            .collect();
        if tables.is_empty() {
            tables.push(format!("{first_line}\ncolumns = {}", chip.columns(1).end()));
        }
        tables.into_iter().map(move |table| (chip, table))
    })
}

/// Each way to wire a chip, and whether to read it there.
fn wirings(chip: Chip) -> Vec<(String, bool)> {
    let transports = chip.interface.transports;
    let fastest = format!("speed_hz = {}", transports.serial.map_or(0, |timing| timing.max_hz));
    let mut wirings = Vec::new();
    if transports.has(Transport::Serial) {
        wirings.extend([
            ("bus = 'spi', spi = '/dev/spidev0.0'".into(), true),
            (format!("bus = 'spi', spi = '/dev/spidev0.0', cs = 5, reset = 6, power = 7, {fastest}"), false),
            (format!("bus = 'gpio', cs = 8, clk = 11, din = 10, {fastest}"), false),
        ]);
    }
    if transports.has(Transport::I2c) {
        wirings.extend(Backpack::ALL.map(|backpack| (format!("i2c = 1, backpack = '{}'", backpack.name), false)));
    }
    if transports.has(Transport::Uart) {
        wirings.push(("tty = 'ttyUSB0'".into(), false));
    }
    if chip.interface.read_pin != ReadPin::Never {
        wirings.extend([
            ("bus = 'gpio', cs = 8, clk = 11, din = 10, dout = 9, power = { pin = 7, active = 'low' }".into(), true),
            (format!("bus = 'gpio', cs = 8, clk = 11, din = 9, dout = 9, {fastest}"), true),
        ]);
    }
    if transports.has(Transport::Parallel) {
        wirings.extend([
            ("bus = 'm68', rs = 1, e = 2, data = [14, 15, 16, 17]".into(), false),
            ("bus = 'm68', rs = 1, e = 2, rw = 3, cs = 4, data = [14, 15, 16, 17]".into(), true),
            ("bus = 'm68', rs = 1, e = 2, rw = 3, backlight = 5, data = [10, 11, 12, 13, 14, 15, 16, 17]".into(), true),
        ]);
    }
    if transports.parallel.is_some_and(|parallel| parallel.has_i80) {
        wirings.extend([
            ("bus = 'i80', rs = 1, wr = 2, rd = 3, data = [14, 15, 16, 17], reset = 6".into(), true),
            ("bus = 'i80', rs = 1, wr = 2, cs = 4, data = [10, 11, 12, 13, 14, 15, 16, 17]".into(), false),
        ]);
    }
    wirings
}

/// The table of a display for [`every_display`] on each bus that its chip has. It reads keys or reads back where it can.
pub fn every_wiring() -> impl Iterator<Item = String> {
    every_display().flat_map(|(chip, hardware)| {
        wirings(chip).into_iter().map(move |(wiring, reads)| {
            let (keypad, readback) = (reads && chip.keys.is_some(), reads && chip.interface.reads_back);
            format!("{hardware}\nkeypad = {keypad}\nreadback = {readback}\nwiring = {{ {wiring} }}")
        })
    })
}

/// One display on the bench.
pub struct Rig {
    /// Its config.
    pub config: DisplayConfig,
    /// Its model.
    pub model: Model,
    /// Its connection to the simulated chip.
    pub connection: ChipConnection,
    /// The wall clock.
    pub wall: DateTime,
    /// The simulated chip and its wires.
    pub simulator: Simulator,
    now: Instant,
    renderer: Renderer,
}

impl Rig {
    /// The display whose table has these lines. Its chip is powered but not started.
    pub fn new(table: &str, seed: u64) -> Self {
        let (config, now) = (super::display(table), Instant::now());
        let simulator = Simulator::new(config.chip.name, &config.wiring, seed).expect("every chip has a model");
        Self {
            model: Model::new(config.panel.clone(), config.settings.clone(), now),
            connection: config.connection(Box::new(simulator.clone())),
            wall: date(2030, 1, 1).at(12, 0, 0, 0),
            now,
            renderer: config.renderer(),
            simulator,
            config,
        }
    }

    /// As [`Rig::new`], wired by [`SPI`].
    pub fn on_spi(table: &str) -> Self {
        Self::new(&format!("{SPI}\n{table}"), 0)
    }

    /// As [`Rig::new`], with the usual wiring of the chip that the table names first.
    pub fn on_usual_bus(table: &str) -> Self {
        let marking = table.split('\'').nth(1).and_then(Marking::read).expect("the table starts with its chip");
        Self::new(&format!("{table}\nwiring.{}", usual_wiring(marking.chip)), 0)
    }

    /// Records the bus in this file, from the chip's start on.
    pub fn record(&mut self, file: std::fs::File) {
        let trace = Trace::new("the trace".into(), Box::new(file), channels(&self.config.wiring), TRACE_LIMIT);
        let board = TracedBoard { board: Box::new(self.simulator.clone()), trace };
        self.connection = self.config.connection(Box::new(board));
    }

    /// The simulated chip.
    pub fn bench(&self) -> MutexGuard<'_, Bench> {
        self.simulator.bench()
    }

    /// Lets time pass, for the model and the wall clock.
    pub fn wait(&mut self, milliseconds: u64) {
        self.now += Duration::from_millis(milliseconds);
        self.wall += Duration::from_millis(milliseconds);
        self.model.advance(self.now);
    }

    /// Sets the base screen's text.
    pub fn write(&mut self, text: &str) {
        self.model.edit(ScreenId::BASE, |content| content.set_text(text)).expect("the text is within the limit");
    }

    /// What the model wants now.
    pub fn frame(&self) -> Frame {
        self.model.frame(|| self.wall.to_zoned_datetime(TimeZone::UTC).expect("the year is in range"))
    }

    /// The frame's rows without their padding, joined by `|`.
    pub fn text(&self) -> String {
        join(&self.frame().lines())
    }

    /// What the chip should hold now.
    pub fn image(&mut self) -> Image {
        self.renderer.advance(self.now);
        self.renderer.render(&self.frame())
    }

    /// Sends what has changed.
    pub fn show(&mut self) -> vfdd_board::Result<()> {
        let image = self.image();
        self.connection.show(&image)
    }

    /// Sends everything.
    pub fn repair(&mut self) -> vfdd_board::Result<()> {
        let image = self.image();
        self.connection.repair(&image)
    }

    /// What the simulated display looks like.
    pub fn picture(&self) -> Picture {
        self.config.viewer().picture(&self.bench().lights())
    }

    /// Writes and sends `text`, and reads it off the simulated display in the form of [`Rig::text`].
    pub fn round_trip(&mut self, text: &str) -> String {
        self.write(text);
        self.show().expect("the simulated bus works");
        self.shown()
    }

    /// The text on the simulated display, in the form of [`Rig::text`].
    pub fn shown(&self) -> String {
        join(&self.config.viewer().read(&self.picture(), &self.frame()))
    }
}

/// Rows without their padding, joined by `|`.
pub fn join(lines: &[String]) -> String {
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("|").trim_end_matches('|').into()
}
