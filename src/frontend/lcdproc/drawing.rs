//! Widgets as layers of the core's screens.

use std::ops::Range;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use vfd_drivers::Bitmap;
use vfdd_core::panel::Panel;
use vfdd_core::screen::{
    Axis, Cell, Layer, Motion, Overflow, Scroll, Typeface, big_digit, horizontal_bar, vertical_bar,
};

use super::FRAME;
use super::widget::{Area, Shape};

/// The cell's height in the greeting, in which clients measure vertical bars.
pub const CELL_HEIGHT: usize = 8;

/// No edge.
const OPEN: Range<usize> = 0..usize::MAX;

/// The movement for a speed: frames to a step if it is positive, and steps to a frame if negative.
pub fn scroll(axis: Axis, overflow: Overflow, speed: i32, last: usize, key: u64) -> Option<Scroll> {
    let step = if speed > 0 { FRAME * speed.unsigned_abs() } else { FRAME.checked_div(speed.unsigned_abs())? };
    let step = step.max(Duration::from_millis((*Motion::STEP_MS.start()).into()));
    let pause = if overflow == Overflow::Swing { step * 2 } else { step };
    (last > 0).then_some(Scroll { axis, motion: Motion { overflow, step, pause }, last, key })
}

/// Cells that stand still at a place, which counts from 1.
fn layer_at(x: usize, y: usize, cells: Arc<[Cell]>) -> Option<Layer> {
    let (column, row) = (x.checked_sub(1)?, y.checked_sub(1)?);
    Some(Layer { row, rows: OPEN, columns: column..OPEN.end, cells, scroll: None })
}

/// One cell of a vertical bar. All bars share these, since a spectrum draws hundreds in a second.
fn bar_cell(pixels: usize, has_dots: bool) -> Arc<[Cell]> {
    type Steps = [Arc<[Cell]>; CELL_HEIGHT + 1];
    fn steps(has_dots: bool) -> Steps {
        std::array::from_fn(|pixels| [Cell::new(vertical_bar(pixels, has_dots))].into())
    }
    static IN_DOTS: LazyLock<Steps> = LazyLock::new(|| steps(true));
    static IN_SEGMENTS: LazyLock<Steps> = LazyLock::new(|| steps(false));
    let steps = if has_dots { &IN_DOTS } else { &IN_SEGMENTS };
    steps[pixels.min(CELL_HEIGHT)].clone()
}

impl Area {
    /// Its rows and columns from 0, unless it is hidden.
    pub fn spans(self) -> Option<(Range<usize>, Range<usize>)> {
        Some((self.top.checked_sub(1)?..self.bottom, self.left.checked_sub(1)?..self.right))
    }
}

/// Draws shapes for one display.
pub struct Pen<'a> {
    pub panel: &'a Panel,
    /// The key for whatever scrolls.
    pub key: u64,
}

impl Pen<'_> {
    fn cells(&self, text: &str) -> Vec<Cell> {
        Typeface::plain(self.panel, 0).cells(text)
    }

    fn text(&self, x: usize, y: usize, text: &str) -> Option<Layer> {
        layer_at(x, y, self.cells(text).into())
    }

    /// The layers of a shape, placed as if it were in no frame.
    pub fn draw(&self, shape: &Shape) -> Vec<Layer> {
        let width = self.panel.columns();
        let bar = |pixels: usize| horizontal_bar(pixels.min(width * Bitmap::WIDTH), self.panel);
        match *shape {
            Shape::String { x, y, ref text } => self.text(x.min(width), y, text).into_iter().collect(),
            Shape::Title(ref text) => self.title(text),
            Shape::Hbar { x, y, pixels } => self.text(x, y, &bar(pixels)).into_iter().collect(),
            Shape::Vbar { x, y, pixels } => self.vertical_bar(x, y, pixels),
            Shape::Pbar { x, y, width: wanted, promille, labels: [ref begin, ref end] } => {
                let room = wanted.min(width).saturating_sub(self.cells(begin).len() + self.cells(end).len());
                let filled = bar((room * Bitmap::WIDTH * promille + 500) / 1000);
                self.text(x, y, &format!("{begin}{filled:room$}{end}")).filter(|_| wanted > 0).into_iter().collect()
            }
            Shape::Icon { x, y, symbol } => self.text(x, y, &symbol.to_string()).into_iter().collect(),
            Shape::Scroller { area, direction, speed, ref text } => {
                self.scroller(area, direction, speed, text).unwrap_or_default()
            }
            Shape::Frame { .. } => Vec::new(),
            Shape::Num { x, digit } => self.big_digit(x, digit),
        }
    }

    fn vertical_bar(&self, x: usize, y: usize, pixels: usize) -> Vec<Layer> {
        let top = y.saturating_sub(pixels.div_ceil(CELL_HEIGHT)) + 1;
        let rows = top..=y.min(self.panel.rows.len());
        let mut layers = Vec::with_capacity(rows.clone().count());
        for row in rows {
            layers.extend(layer_at(x, row, bar_cell(pixels - (y - row) * CELL_HEIGHT, self.panel.has_dots())));
        }
        layers
    }

    fn title(&self, text: &str) -> Vec<Layer> {
        const MARGIN: usize = 3;
        let width = self.panel.columns();
        // On a segment display the blocks would read as eights, so the text has the row to itself.
        let margin = if self.panel.has_dots() { MARGIN } else { 0 };
        if margin > 0 && width < 8 {
            return Vec::new();
        }
        let (room, length) = (width - 2 * margin, self.cells(text).len());
        let backdrop =
            self.text(1, 1, &format!("██ {:1$} {2}", "", length.min(room), "█".repeat(width))).filter(|_| margin > 0);
        let rest = |scroll: Scroll| Scroll { motion: Motion { pause: FRAME * 10, ..scroll.motion }, ..scroll };
        let scroll = scroll(Axis::Left, Overflow::Swing, 2, length.saturating_sub(room), self.key).map(rest);
        let title =
            self.text(margin + 1, 1, text).map(|layer| Layer { columns: margin..margin + room, scroll, ..layer });
        backdrop.into_iter().chain(title).collect()
    }

    fn scroller(&self, area: Area, direction: char, speed: i32, text: &str) -> Option<Vec<Layer>> {
        let (rows, columns) = area.spans()?;
        // A box may reach past the display, but the text should still come into view.
        let columns = columns.start..columns.end.min(self.panel.columns());
        let rows = rows.start..rows.end.min(self.panel.rows.len()).max(rows.start + 1);
        let (cells, width) = (self.cells(text), Some(columns.len()).filter(|width| *width > 0)?);
        let overhang = cells.len().saturating_sub(width);
        let (lines, scroll) = match direction {
            _ if overhang == 0 => (vec![&cells[..]], None),
            'm' => (vec![&cells[..]], scroll(Axis::Left, Overflow::Loop, speed, cells.len() + width / 2 - 1, self.key)),
            'h' => (vec![&cells[..]], scroll(Axis::Left, Overflow::Swing, speed, overhang, self.key)),
            _ => {
                let hidden = cells.len().div_ceil(width).saturating_sub(rows.len());
                (cells.chunks(width).collect(), scroll(Axis::Up, Overflow::Swing, speed, hidden, self.key))
            }
        };
        let layer = |(row, line): (usize, &[Cell])| Layer {
            row,
            rows: rows.clone(),
            columns: columns.clone(),
            cells: line.into(),
            scroll,
        };
        Some((rows.start..).zip(lines).map(layer).collect())
    }

    /// As in LCDd, it is two or four rows high, or one without two rows of a dot matrix.
    fn big_digit(&self, x: usize, digit: usize) -> Vec<Layer> {
        let Some(symbol) = "0123456789:".chars().nth(digit) else { return Vec::new() };
        let height = match self.panel.rows.len() {
            _ if !self.panel.has_dots() => 1,
            3 => 2,
            rows => rows,
        };
        (1..).zip(big_digit(symbol, height)).filter_map(|(y, line)| self.text(x, y, &line)).collect()
    }

    /// A heart that beats in the top right cell.
    pub fn heartbeat(&self) -> impl Iterator<Item = Layer> {
        let scroll = scroll(Axis::Up, Overflow::Loop, 4, 1, self.key);
        let hearts = (1..).zip(["♥", "♡"]).filter_map(|(y, heart)| self.text(self.panel.columns(), y, heart));
        hearts.map(move |layer| Layer { rows: 0..1, scroll, ..layer })
    }
}
