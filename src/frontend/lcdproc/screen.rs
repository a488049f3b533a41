//! A client's screen: its options and its widgets.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use vfd_drivers::image::Cursor;
use vfdd_core::panel::Panel;
use vfdd_core::screen::{self, Axis, Layer, Light, Model, Overflow, Priority, ScreenId, Scroll};

use super::drawing::{Pen, scroll};
use super::widget::{Kind, Shape};
use super::words::{number, option};
use super::{FRAME, Outcome, limits};

/// The scroll keys of the screen itself. Those of widgets count up from 1.
const TALL_SCREEN: u64 = u64::MAX;
const HEARTBEAT: u64 = 0;

/// Tells widgets apart, in the order of their creation.
type Serial = u64;

struct Widget {
    id: String,
    kind: Kind,
    frame: Option<Serial>,
    shape: Option<Shape>,
    key: u64,
    layers: Vec<Layer>,
}

fn cost(layers: &[Layer]) -> usize {
    layers.iter().map(|layer| layer.cells.len() + limits::LINE_CELLS).sum()
}

/// Where the widgets of a frame or of the screen go.
#[derive(Clone)]
struct Window {
    /// The row of their first, before scrolling.
    top: usize,
    rows: Range<usize>,
    columns: Range<usize>,
    scroll: Option<Scroll>,
}

impl Window {
    /// The part of `span`, which counts from `origin`, that lies before `end`.
    fn clip(span: &Range<usize>, origin: usize, end: usize) -> Range<usize> {
        origin.saturating_add(span.start)..origin.saturating_add(span.end).min(end)
    }

    fn place(&self, layer: &Layer) -> Layer {
        let columns = Self::clip(&layer.columns, self.columns.start, self.columns.end);
        Layer {
            row: self.top.saturating_add(layer.row),
            rows: self.rows.clone(),
            columns,
            scroll: self.scroll,
            cells: layer.cells.clone(),
        }
    }
}

pub struct Screen {
    pub id: ScreenId,
    /// Whether the core has yet to hear of a change.
    pub changed: bool,
    /// Whether it has been given a timeout, and so may vanish.
    pub mortal: bool,
    panel: Arc<Panel>,
    name: String,
    priority: Priority,
    height: usize,
    duration: Duration,
    timeout: Option<Duration>,
    heartbeat: bool,
    backlight: Option<Light>,
    cursor: Cursor,
    widgets: BTreeMap<Serial, Widget>,
    /// An id may be used twice, and then means the first.
    by_id: BTreeMap<String, Vec<Serial>>,
    counter: u64,
    /// The cost of all its layers.
    pub cells: usize,
}

/// What `word` makes of a backlight, which is `None` while it is left open.
pub fn backlight(word: &str, now: Option<Light>) -> Result<Option<Light>, &'static str> {
    Ok(match (word, now) {
        ("on", _) | ("toggle", Some(Light::Dim)) => Some(Light::Normal),
        ("off", _) | ("toggle", Some(Light::Normal)) => Some(Light::Dim),
        ("toggle", _) => now,
        ("blink", _) => Some(Light::Blink),
        ("flash", _) => Some(Light::Flash),
        ("open", _) => None,
        _ => return Err("unknown backlight mode"),
    })
}

fn priority(word: &str) -> Option<Priority> {
    match number(word) {
        1..=64 => Some(Priority::Foreground),
        65..=191 => Some(Priority::Info),
        192.. => Some(Priority::Background),
        _ => Priority::NAMES.iter().find(|(name, _)| *name == word).map(|(_, priority)| *priority),
    }
}

impl Screen {
    pub fn new(id: ScreenId, name: &str, panel: Arc<Panel>, duration: Duration) -> Self {
        Self {
            id,
            changed: true,
            mortal: false,
            height: panel.rows.len(),
            panel,
            name: name.into(),
            priority: Priority::Info,
            duration,
            timeout: None,
            heartbeat: false,
            backlight: None,
            cursor: Cursor::default(),
            widgets: BTreeMap::new(),
            by_id: BTreeMap::new(),
            counter: 0,
            cells: 0,
        }
    }

    /// Applies the options of `screen_set`, and returns the replies.
    pub fn set(&mut self, mut words: &[&str]) -> Vec<Outcome> {
        const OPTIONS: [&str; 11] = [
            "name",
            "wid",
            "hgt",
            "priority",
            "duration",
            "timeout",
            "heartbeat",
            "backlight",
            "cursor",
            "cursor_x",
            "cursor_y",
        ];
        let mut replies = Vec::new();
        while let [word, rest @ ..] = words {
            words = rest;
            match (option(word), rest) {
                (name, _) if !OPTIONS.contains(&name) => replies.push(Err("invalid parameter".into())),
                (name, []) => replies.push(Err(format!("-{name} requires a parameter"))),
                (name, [value, rest @ ..]) => {
                    words = rest;
                    let outcome = self.set_option(name, value);
                    replies.push(outcome.map_err(String::from));
                    // LCDd follows this one error with `success`, and clients count the replies.
                    if outcome.is_err() && name == "backlight" {
                        replies.push(Ok(()));
                    }
                }
            }
        }
        replies
    }

    fn set_option(&mut self, name: &str, value: &str) -> Result<(), &'static str> {
        let positive = u32::try_from(number(value)).ok().filter(|number| *number > 0);
        let within = |count: usize| {
            positive.map(|at| at as usize - 1).filter(|at| *at < count).ok_or("Cursor position outside screen")
        };
        match (name, value, positive) {
            ("name", ..) if value.len() > limits::NAME_BYTES => return Err("Name too long"),
            ("name", ..) => self.name = value.into(),
            ("priority", ..) => self.priority = priority(value).ok_or("invalid argument at -priority")?,
            ("hgt", _, Some(height)) => self.height = height as usize,
            ("duration", _, Some(frames)) => self.duration = FRAME * frames,
            ("timeout", _, Some(frames)) => {
                self.timeout = Some(FRAME * frames);
                self.mortal = true;
            }
            ("heartbeat", "on" | "off" | "open", _) => self.heartbeat = value == "on",
            ("backlight", ..) => self.backlight = backlight(value, self.backlight)?,
            ("cursor", "off" | "on" | "under" | "block", _) => {
                self.cursor.underline = matches!(value, "on" | "under");
                self.cursor.blink = value == "block";
            }
            ("cursor_x", ..) => self.cursor.column = within(self.panel.columns())?,
            ("cursor_y", ..) => self.cursor.row = within(self.height)?,
            _ => {}
        }
        Ok(())
    }

    pub fn widget_count(&self) -> usize {
        self.widgets.len()
    }

    /// The first widget with this id, and its kind.
    pub fn find(&self, id: &str) -> Option<(Serial, Kind)> {
        let serial = self.by_id.get(id)?.first()?;
        Some((*serial, self.widgets.get(serial)?.kind))
    }

    pub fn add_widget(&mut self, id: &str, kind: Kind, frame: Option<Serial>) {
        self.counter += 1;
        self.by_id.entry(id.into()).or_default().push(self.counter);
        self.widgets
            .insert(self.counter, Widget { id: id.into(), kind, frame, shape: None, key: 0, layers: Vec::new() });
    }

    /// Removes a widget, and if it is a frame, all that is within it.
    pub fn remove_widget(&mut self, serial: Serial) {
        let mut doomed = BTreeSet::from([serial]);
        if self.widgets.get(&serial).is_some_and(|widget| widget.kind == Kind::Frame) {
            for (serial, widget) in self.widgets.range(serial..) {
                if widget.frame.is_some_and(|frame| doomed.contains(&frame)) {
                    doomed.insert(*serial);
                }
            }
        }
        for (serial, widget) in doomed.into_iter().filter_map(|serial| self.widgets.remove_entry(&serial)) {
            self.cells -= cost(&widget.layers);
            if let Entry::Occupied(mut namesakes) = self.by_id.entry(widget.id) {
                namesakes.get_mut().retain(|namesake| *namesake != serial);
                if namesakes.get().is_empty() {
                    namesakes.remove();
                }
            }
        }
    }

    /// The shape may cost `spare` cells more than the last. The same shape again scrolls on.
    pub fn set_widget(&mut self, serial: Serial, shape: Shape, spare: usize) -> Outcome {
        let Some(widget) = self.widgets.get_mut(&serial).filter(|widget| widget.shape.as_ref() != Some(&shape)) else {
            return Ok(());
        };
        self.counter += 1;
        let key =
            if widget.shape.as_ref().is_some_and(|old| shape.carries_on(old)) { widget.key } else { self.counter };
        let layers = Pen { panel: &self.panel, key }.draw(&shape);
        let (old, new) = (cost(&widget.layers), cost(&layers));
        if new > old + spare {
            return Err(format!("The limit is {} cells of text", limits::CELLS));
        }
        self.cells = self.cells - old + new;
        widget.shape = Some(shape);
        widget.layers = layers;
        widget.key = key;
        Ok(())
    }

    fn layers(&self) -> Vec<Layer> {
        let rows = self.panel.rows.len();
        // A screen taller than the display scrolls through once in each turn.
        let speed = (self.duration.as_millis() / FRAME.as_millis() / self.height as u128).max(1) as i32;
        let tall = scroll(Axis::Up, Overflow::Loop, speed, self.height.saturating_sub(rows), TALL_SCREEN);
        let whole = Window { top: 0, rows: 0..rows, columns: 0..self.panel.columns(), scroll: tall };
        let (mut frames, mut layers) = (BTreeMap::<Serial, Window>::new(), Vec::with_capacity(2 * self.widgets.len()));
        for (serial, widget) in &self.widgets {
            let Some(window) = widget.frame.map_or(Some(&whole), |frame| frames.get(&frame)) else { continue };
            if let Some(Shape::Frame { area, height, speed }) = widget.shape
                && let Some((rows, columns)) = area.spans()
            {
                let top = window.top.saturating_add(rows.start);
                let rows = Window::clip(&rows, window.top, window.rows.end);
                let scroll = scroll(Axis::Up, Overflow::Loop, speed, height.saturating_sub(rows.len()), widget.key);
                let columns = Window::clip(&columns, window.columns.start, window.columns.end);
                frames.insert(*serial, Window { top, rows, columns, scroll });
            } else if widget.kind.follows_frame() {
                layers.extend(widget.layers.iter().map(|layer| window.place(layer)));
            } else {
                layers.extend_from_slice(&widget.layers);
            }
        }
        if self.heartbeat && self.panel.has_dots() {
            layers.extend(Pen { panel: &self.panel, key: HEARTBEAT }.heartbeat());
        }
        layers
    }

    /// Tells the core everything about the screen, as one step. The client's backlight goes before the screen's.
    pub fn commit(&mut self, model: &mut Model, client_backlight: Option<Light>) -> screen::Result<()> {
        self.changed = false;
        model.edit(self.id, |content| {
            content.layers = self.layers().into();
            content.cursor = self.cursor.if_visible();
            // On segments a heart would read as a part of the text.
            content.pulse = self.heartbeat && !self.panel.has_dots();
            content.light = client_backlight.or(self.backlight).unwrap_or_default();
            Ok(())
        })?;
        model.adjust(self.id, |screen| {
            screen.name.clone_from(&self.name);
            screen.priority = self.priority;
            screen.turn = matches!(self.priority, Priority::Info | Priority::Foreground).then_some(self.duration);
            if let Some(timeout) = self.timeout.take() {
                screen.expire_after(timeout);
            }
        })
    }
}
