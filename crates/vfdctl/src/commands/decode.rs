//! `decode`.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use vfd_decode::capture::Capture;
use vfd_decode::{
    ByteSource, DisplayReader, PinChoice, Pins, Style, is_of_i2c, tell_fits, tell_fitting_tills, transcribe,
    transcribe_backpack, transcribe_till,
};
use vfd_drivers::Chip;
use vfd_drivers::bus::{Backpack, Parity, UartSettings};
use vfd_drivers::description::Transport;
use vfdd_core::font::Rom;
use vfdd_core::marking::Marking;
use vfdd_core::panel::{Panel, built_in, built_in_names};
use vfdd_core::picture::TerminalStyle;
use vfdd_terminal::print_error;
use vfdd_text::toml_reader::Document;
use vfdd_text::{quoted, read_file};

use crate::error::{Error, Result, print_line};

#[derive(Args)]
pub struct Decode {
    /// A sigrok session, a VCD file, CSV from PulseView or Saleae's Logic, or the raw bytes that were sent to a till
    /// display or a backpack
    file: PathBuf,
    /// The chip, or what is printed on it. Without this, it says which chips fit
    #[arg(long)]
    chip: Option<Marking>,
    /// How many columns the display has [default: as many as the capture uses]
    #[arg(long, value_name = "N", requires = "chip")]
    columns: Option<usize>,
    /// How many rows it has [default: 2 if the chip can, else 1]
    #[arg(long, value_name = "N", requires = "chip")]
    rows: Option<usize>,
    /// A panel file, or the name of a built-in panel
    #[arg(long, requires = "chip")]
    panel: Option<String>,
    /// The chip's character ROM, or a map file
    #[arg(long, requires = "chip")]
    rom: Option<String>,
    /// The first grid is the rightmost
    #[arg(long, requires = "chip")]
    reverse: bool,
    /// The channel of each pin that does not go by a usual name, as in cs=D0,clk=D1,din=D2
    #[arg(long, value_name = "PIN=CHANNEL", value_delimiter = ',')]
    pins: Vec<PinChoice>,
    /// The serial line's rate [default: 9600]
    #[arg(long, requires = "chip", value_parser = clap::value_parser!(u32).range(50..=4_000_000))]
    baud: Option<u32>,
    /// Its parity [default: as the display is sold]
    #[arg(long, requires = "chip", ignore_case = true, value_parser = parity_parser())]
    parity: Option<Parity>,
    /// The kind of I2C backpack that the module is behind [default: pcf8574]
    #[arg(long, requires = "chip", ignore_case = true, value_parser = backpack_parser())]
    backpack: Option<Backpack>,
    /// Print a line of JSON for each change of the display or the keys, and the summary to standard error
    #[arg(long)]
    json: bool,
}

fn parity_parser() -> impl TypedValueParser<Value = Parity> {
    PossibleValuesParser::new(Parity::ALL.map(Parity::name)).try_map(|word| {
        Parity::ALL.into_iter().find(|parity| parity.name().eq_ignore_ascii_case(&word)).ok_or("unknown")
    })
}

fn backpack_parser() -> impl TypedValueParser<Value = Backpack> {
    PossibleValuesParser::new(Backpack::ALL.map(|backpack| backpack.name)).try_map(|word| {
        Backpack::ALL.into_iter().find(|backpack| backpack.name.eq_ignore_ascii_case(&word)).ok_or("unknown")
    })
}

/// Standard output, which the progress bar makes way for.
struct OutputUnderProgressBar(ProgressBar);

impl Write for OutputUnderProgressBar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // The bar is drawn again after each write, so that ends with a whole line.
        let whole = bytes.iter().rposition(|byte| *byte == b'\n').map_or(bytes, |end| &bytes[..=end]);
        self.0.suspend(|| io::stdout().write_all(whole)).map(|()| whole.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

fn within(chip: Chip, given: usize, range: RangeInclusive<usize>, what: &str) -> Result<usize> {
    if range.contains(&given) {
        return Ok(given);
    }
    let (least, most) = range.into_inner();
    let allowed = if least == most { least.to_string() } else { format!("{least} to {most}") };
    Err(format!("the {chip} cannot drive {given} {what}; use {allowed}").into())
}

fn panel(name: &str, chip: Chip) -> Result<Panel> {
    if !chip.takes_panel() {
        return Err(format!("the {chip} takes no panel file; give --columns and --rows").into());
    }
    let document = match built_in(name) {
        Some(document) => document,
        None => Document::open(Path::new(name)).map_err(|error| {
            format!(
                "cannot read {name}: {error}; give a file, or one of: {}",
                Vec::from_iter(built_in_names()).join(", ")
            )
        })?,
    };
    Ok(Panel::read(&document, chip).map_err(|error| error.to_string())?)
}

fn rom(name: Option<&str>, marking: &Marking) -> Result<Rom> {
    let chip = marking.chip;
    let Some(name) = name.or(marking.rom.as_deref()).or(chip.rom_names().next()) else { return Ok(Rom::default()) };
    if let Some(rom) = Rom::built_in(chip, name) {
        return Ok(rom);
    }
    let known = Vec::from_iter(chip.rom_names()).join(", ");
    let text = read_file(Path::new(name)).map_err(|error| {
        format!("{} is neither a ROM of the {chip} ({known}) nor a map file: {error}", quoted(name))
    })?;
    Ok(Rom::parse(&text).map_err(|error| format!("{name}:{error}"))?)
}

fn look() -> TerminalStyle {
    let is_terminal = io::stdout().is_terminal();
    let width = crossterm::terminal::size().ok().filter(|_| is_terminal).map_or(100, |(columns, _)| columns.max(40));
    TerminalStyle { width: width.into(), ..TerminalStyle::default() }
}

impl Decode {
    fn reader(&self, marking: &Marking) -> Result<DisplayReader> {
        let chip = marking.chip;
        // Other controllers with these buses have four rows, and their captures are welcome.
        let most_rows = if chip.interface.transports.has(Transport::Parallel) { 4 } else { *chip.rows().end() };
        let rows = self.rows.map(|rows| within(chip, rows, 1..=most_rows, "rows")).transpose()?;
        let largest = DisplayReader::largest(marking, rows);
        let columns = self.columns.map(|columns| within(chip, columns, chip.columns(largest.rows), "columns"));
        let mut panel = match (&self.panel, columns.transpose()?) {
            (Some(name), _) => panel(name, chip)?,
            (None, columns) => Panel::plain(chip, columns.unwrap_or(largest.columns), largest.rows),
        };
        if self.reverse {
            panel.reverse();
        }
        let reader = DisplayReader::new(chip, panel, rom(self.rom.as_deref(), marking)?);
        let is_known = self.panel.is_some() || self.columns.is_some() || marking.size.is_some();
        Ok(if is_known { reader } else { reader.guessed() })
    }

    /// Any bytes may be a raw stream, so only a file's name and what it is decoded for can tell.
    fn is_raw(&self) -> bool {
        let has_ending = |endings: &[&str]| {
            self.file.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
        };
        let is_for_stream = self.backpack.is_some() || self.uart_settings().is_some();
        has_ending(&["bin", "raw"]) || is_for_stream && !has_ending(&["sr", "vcd", "csv"])
    }

    /// `None` unless the chip is on a serial port.
    fn uart_settings(&self) -> Option<UartSettings> {
        let as_sold = self.chip.as_ref()?.chip.interface.transports.uart?;
        Some(UartSettings { baud: self.baud.unwrap_or(as_sold.baud), parity: self.parity.unwrap_or(as_sold.parity) })
    }

    /// Returns the summary, if there is a chip to have one.
    fn decode(
        &self,
        source: ByteSource,
        reader: Option<&DisplayReader>,
        out: &mut dyn Write,
    ) -> std::result::Result<Option<String>, vfd_decode::Error> {
        let style = if self.json { Style::Json } else { Style::Words(look()) };
        let is_on_i2c = |capture: &Capture| self.backpack.is_some() || is_of_i2c(capture);
        match (source, reader, self.uart_settings()) {
            (source, Some(reader), Some(settings)) => transcribe_till(source, settings, reader, style, out).map(Some),
            (ByteSource::Wires(capture), reader, _) if reader.is_none() || !is_on_i2c(&capture) => {
                let pins = Pins::find(capture.channels(), &self.pins).map_err(vfd_decode::Error::NoChannel)?;
                match reader {
                    Some(reader) => transcribe(capture, &pins, reader, style, out).map(Some),
                    None => tell_fits(capture, &pins, style, out).map(|()| None),
                }
            }
            (source, Some(reader), None) => {
                transcribe_backpack(source, self.backpack.unwrap_or(Backpack::PCF8574), reader, style, out).map(Some)
            }
            (source, None, _) => tell_fitting_tills(source, style, out).map(|()| None),
        }
    }

    pub fn run(self) -> Result<()> {
        let reader = self.chip.as_ref().map(|marking| self.reader(marking)).transpose()?;
        let in_file = |problem: &dyn std::fmt::Display| Error::from(format!("{}: {problem}", self.file.display()));
        let file = File::open(&self.file).map_err(|error| in_file(&error))?;
        let bar = ProgressBar::with_draw_target(Some(file.metadata()?.len()), ProgressDrawTarget::hidden());
        let source = if self.is_raw() {
            ByteSource::Raw(Box::new(bar.wrap_read(file)))
        } else {
            let capture = Capture::open(bar.wrap_read(file)).map_err(|error| in_file(&error))?;
            capture.caveat().iter().for_each(|caveat| print_error(in_file(caveat)));
            ByteSource::Wires(capture)
        };

        // It shows only on a terminal.
        bar.set_style(
            ProgressStyle::with_template("{wide_bar} {percent} %").unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        bar.set_draw_target(ProgressDrawTarget::stderr());
        let mut out = BufWriter::with_capacity(1 << 16, OutputUnderProgressBar(bar.clone()));
        let outcome = self.decode(source, reader.as_ref(), &mut out);
        bar.finish_and_clear();
        out.flush()?;
        match outcome {
            Ok(None) => Ok(()),
            Ok(Some(summary)) if self.json => Ok(writeln!(io::stderr(), "{summary}")?),
            Ok(Some(summary)) => print_line(format_args!("\n{summary}")),
            Err(vfd_decode::Error::Output(error)) => Err(error.into()),
            Err(error) => Err(in_file(&error)),
        }
    }
}
