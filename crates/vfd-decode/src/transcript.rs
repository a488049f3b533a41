//! A capture as one chip hears it: each frame in words, and the display as it changes.

use std::io::{self, Write};

use serde::Serialize;
use vfd_drivers::image::Lights;
use vfd_sim::Topic;
use vfd_sim::listener::{HeardFrame, Listener};
use vfdd_core::font::REPLACEMENT;
use vfdd_core::picture::{TerminalStyle, draw};
use vfdd_text::{printable, printable_json};

use super::reader::{DisplayReader, View, known};
use super::summary::Summary;
use super::{Error, Pins, play};
use crate::capture::Capture;

/// The display is drawn once the bus has rested for this long, and at least this often while it does not.
const REST_NS: u64 = 4_000_000;
const LONGEST_UNDRAWN_NS: u64 = 100_000_000;

/// The width of the column of times, with the space after it.
const INDENT: &str = "             ";

/// What to print.
#[derive(Clone, Copy)]
pub enum Style {
    /// Words and drawings.
    Words(TerminalStyle),
    /// A line of JSON for each change.
    Json,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    seconds: f64,
    #[serde(flatten)]
    view: &'a View,
    keys: &'a [String],
}

pub struct Transcript<'a> {
    out: &'a mut dyn Write,
    style: Style,
    reader: &'a DisplayReader,
    /// The file's own time of its start, in seconds.
    start: f64,
    /// What the model and its twin light, and since when that has not been looked at.
    lights: [Lights; 2],
    unseen_since: Option<u64>,
    last_frame: u64,
    shown: View,
    /// The most cells that a row has had.
    columns: usize,
    keys: Vec<String>,
    summary: Summary,
}

/// Prints what the chip of `reader` makes of a capture. Returns the summary.
pub fn transcribe(
    capture: Capture,
    pins: &Pins,
    reader: &DisplayReader,
    style: Style,
    out: &mut dyn Write,
) -> Result<String, Error> {
    let listener = Listener::new(reader.chip.name, pins.wired(), reader.scan());
    let bus = if pins.wired().are_parallel() { "parallel bus" } else { "serial bus" };
    let mut listener = listener.ok_or_else(|| Error::NoSuchBus(reader.chip.to_string(), bus))?;
    let start = capture.start();
    let mut transcript = Transcript::new(out, style, reader, start, listener.lights());
    let played = play(capture, pins, |sample| match listener.step(sample) {
        Some(heard) => transcript.take(&heard, listener.lights()),
        None => Ok(()),
    });
    if let Some(heard) = listener.finish() {
        transcript.take(&heard, listener.lights())?;
    }
    // What was decoded before any damage is still worth seeing.
    transcript.terminal()?;
    let played = played?;
    if listener.frames() == 0 {
        return Err(played
            .active_high_select
            .map_or_else(|| Error::NoFrames(pins.to_string()), Error::SelectActiveHigh));
    }
    Ok(transcript.summary.text(reader, pins, &listener, &played, start))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

impl<'a> Transcript<'a> {
    pub fn new(
        out: &'a mut dyn Write,
        style: Style,
        reader: &'a DisplayReader,
        start: f64,
        lights: [Lights; 2],
    ) -> Self {
        Self {
            out,
            style,
            reader,
            start,
            shown: reader.view(&lights),
            lights,
            unseen_since: None,
            last_frame: 0,
            columns: 0,
            keys: Vec::new(),
            summary: Summary::default(),
        }
    }

    fn seconds(&self, time: u64) -> f64 {
        ((self.start * 1e9).round() + time as f64) / 1e9
    }

    /// `lights` are those after the frame.
    pub fn take(&mut self, heard: &HeardFrame, lights: [Lights; 2]) -> io::Result<()> {
        let is_overdue = self.unseen_since.is_some_and(|since| heard.time.saturating_sub(since) >= LONGEST_UNDRAWN_NS);
        if is_overdue || heard.time.saturating_sub(self.last_frame) >= REST_NS {
            self.terminal()?;
        }
        self.last_frame = heard.time;
        self.summary.note_frame(&heard.meaning.topic, self.reader);
        if let Topic::Keys(places) = &heard.meaning.topic {
            let keys: Vec<String> = places.iter().map(|place| self.reader.key_name(*place)).collect();
            self.summary.note_keys(&keys);
            if std::mem::replace(&mut self.keys, keys) != self.keys && matches!(self.style, Style::Json) {
                self.print_json()?;
            }
        }
        if let Style::Words(_) = self.style {
            self.print_frame(heard)?;
        }
        if lights != self.lights {
            self.summary.note_lights(&lights, self.reader);
            self.lights = lights;
            self.unseen_since.get_or_insert(heard.time);
            if let Style::Json = self.style {
                self.terminal()?;
            }
        }
        Ok(())
    }

    fn print_frame(&mut self, heard: &HeardFrame) -> io::Result<()> {
        let detail = match &heard.meaning.topic {
            Topic::Codes(codes) if codes.is_empty() => String::new(),
            Topic::Codes(codes) => format!(": \"{}\"", printable(&self.reader.spell(codes))),
            Topic::Keys(_) if self.keys.is_empty() => ": none is down".into(),
            Topic::Keys(_) => format!(": {} down", printable(&self.keys.join(" "))),
            Topic::Mode | Topic::Switch | Topic::Other => String::new(),
        };
        let bytes = match (&heard.bytes[..], &heard.answer[..]) {
            ([], _) => String::new(),
            (sent, []) => format!("  [{}]", hex(sent)),
            (sent, answer) => format!("  [{} < {}]", hex(sent), hex(answer)),
        };
        writeln!(self.out, "{:11.6}  {}{detail}{bytes}", self.seconds(heard.time), heard.meaning.words)
    }

    /// Prints the display, if it has changed.
    pub fn terminal(&mut self) -> io::Result<()> {
        if self.unseen_since.take().is_none() {
            return Ok(());
        }
        let view = self.reader.view(&self.lights);
        if view == self.shown {
            return Ok(());
        }
        self.shown = view;
        self.summary.note_view(&self.shown);
        match self.style {
            Style::Json => self.print_json(),
            Style::Words(terminal) => self.print_picture(terminal),
        }
    }

    fn print_json(&mut self) -> io::Result<()> {
        let line = JsonLine { seconds: self.seconds(self.last_frame), view: &self.shown, keys: &self.keys };
        writeln!(self.out, "{}", printable_json(&serde_json::to_string(&line)?))
    }

    /// The text in a box, and under it the dots or segments wherever text cannot tell them.
    fn print_picture(&mut self, terminal: TerminalStyle) -> io::Result<()> {
        let view = &self.shown;
        let lines: Vec<String> = view.lines.iter().map(|line| printable(line)).collect();
        self.columns = lines.iter().map(|line| line.chars().count()).fold(self.columns, usize::max);
        if self.columns == 0 && view.outputs.is_empty() && view.icons.is_empty() {
            return Ok(());
        }
        let mut state = if view.brightness == 0 { "dark".into() } else { format!("brightness {} %", view.brightness) };
        if let Some(cursor) = &view.cursor {
            let form = if cursor.blink { "blinking cursor" } else { "cursor" };
            state += &format!(", {form} at row {}, column {}", cursor.row + 1, cursor.column + 1);
        }
        let (width, bar) = (self.columns, "─".repeat(self.columns));
        let mut printed = vec![format!("┌{bar}┐ {state}")];
        printed.extend(lines.iter().map(|line| format!("│{line:width$}│")));
        printed.push(format!("└{bar}┘"));

        let has_segments = self.reader.chip.dots().is_none();
        let needs_drawing =
            has_segments || !view.icons.is_empty() || lines.iter().any(|line| line.contains(REPLACEMENT));
        if needs_drawing && view.brightness > 0 {
            let picture = self.reader.picture(&known(&self.lights), self.columns);
            printed.extend(
                draw(
                    &picture,
                    "display",
                    TerminalStyle { width: terminal.width.saturating_sub(INDENT.len()), ..terminal },
                )
                .0,
            );
        }
        let strangers = self.reader.strangers(&view.outputs);
        if !strangers.is_empty() {
            printed.push(format!("also lit: {}", strangers.join(" ")));
        }
        printed.iter().try_for_each(|line| writeln!(self.out, "{INDENT}{line}"))
    }
}
