//! What is written on one screen, and the ways of writing it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use vfd_drivers::Bitmap;
use vfd_drivers::image::Cursor;
use vfdd_text::{quoted, symbols};

use super::row::Row;
use super::{Cell, ClockFace, Error, Layer, Pattern, Result, Scroll, Style, Typeface, horizontal_bar, limits};
use crate::panel::Panel;

/// What a screen does to the brightness while it shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Light {
    /// Nothing.
    #[default]
    Normal,
    /// Dims it.
    Dim,
    /// Dims it for a quarter of a second in every two.
    Blink,
    /// Dims it for an eighth of every second.
    Flash,
}

/// Everything on one screen. It is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    panel: Arc<Panel>,
    pub(super) rows: Vec<Row>,
    pub(super) fields: BTreeMap<String, Row>,
    pub(super) icons: BTreeSet<String>,
    pub(super) glyphs: Arc<BTreeMap<char, Bitmap>>,
    replacements: u64,
    /// Shown in place of the rows, until one is written.
    pub clock: Option<ClockFace>,
    /// Drawn over the rows, each over those before it.
    pub layers: Arc<Vec<Layer>>,
    /// How the rows are laid out.
    pub style: Style,
    /// The cursor. Past the last column it shows on the last.
    pub cursor: Option<Cursor>,
    /// How far the whole picture is moved left, around the [ring](vfd_drivers::image::RING).
    pub shift: usize,
    /// Whether only the first row shows.
    pub one_row: bool,
    /// Whether the top right digit shows a beat that covers no text.
    pub pulse: bool,
    /// What it does to the brightness.
    pub light: Light,
    /// Shown in place of all the above.
    pub pattern: Option<Pattern>,
}

fn check_length(text: &str) -> Result<()> {
    Error::check_limit("bytes of text", text.len(), limits::TEXT_BYTES)
}

fn on_one_line(text: &str) -> Cow<'_, str> {
    let text = text.trim_end_matches(['\r', '\n']);
    if text.contains('\n') { text.replace('\n', " ").into() } else { text.into() }
}

/// The key of `map` that is `name` in either case.
fn known<'a, T>(what: &str, name: &str, map: &'a BTreeMap<String, T>) -> Result<&'a String> {
    let found = map.keys().find(|known| known.eq_ignore_ascii_case(name));
    found.ok_or_else(|| Error::unknown(what, name, map.keys().map(String::as_str)))
}

impl Content {
    /// A blank screen.
    pub fn new(panel: Arc<Panel>, style: Style) -> Self {
        Self {
            rows: vec![Row::default(); panel.rows.len()],
            panel,
            fields: BTreeMap::new(),
            icons: BTreeSet::new(),
            glyphs: Arc::default(),
            replacements: 0,
            clock: None,
            layers: Arc::default(),
            style,
            cursor: None,
            shift: 0,
            one_row: false,
            pulse: false,
            light: Light::Normal,
            pattern: None,
        }
    }

    /// The display that it is written for.
    pub fn panel(&self) -> &Arc<Panel> {
        &self.panel
    }

    /// What a row that exists can show.
    pub fn typeface(&self, row: usize) -> Typeface<'_> {
        Typeface { glyphs: &self.glyphs, ..Typeface::plain(&self.panel, row) }
    }

    /// The rows, joined by newlines, without the empty ones at the end.
    pub fn text(&self) -> String {
        let mut text = String::with_capacity(self.rows.len() * (self.panel.columns() + 1));
        for row in &self.rows {
            text.extend([&row.left.text, &row.text, &row.right.text, "\n"]);
        }
        text.truncate(text.trim_end_matches('\n').len());
        text
    }

    /// The icons that are lit.
    pub fn icons(&self) -> impl Iterator<Item = &str> {
        self.icons.iter().map(String::as_str)
    }

    /// The movement of each layer that has one.
    pub(super) fn scrolls(&self) -> impl Iterator<Item = Scroll> {
        self.layers.iter().filter_map(|layer| layer.scroll)
    }

    /// Whether it lights nothing.
    pub(super) fn is_blank(&self) -> bool {
        self.rows.iter().all(Row::is_blank) && !self.has_more_than_text()
    }

    /// Whether it lights anything besides its rows.
    pub(super) fn has_more_than_text(&self) -> bool {
        let has_fields = !self.fields.values().all(Row::is_blank);
        has_fields || !self.icons.is_empty() || self.cursor.is_some() || self.pattern.is_some()
    }

    /// Replaces every row. One final newline is dropped, and lines past the last row join it.
    pub fn set_text(&mut self, text: &str) -> Result<()> {
        check_length(text)?;
        let text = if text.contains('\r') { text.replace("\r\n", "\n").into() } else { Cow::from(text) };
        let mut lines = text.strip_suffix('\n').unwrap_or(&text).splitn(self.rows.len(), '\n');
        let before = self.rows.clone();
        (0..self.rows.len()).try_for_each(|row| self.set_joined_lines(row, lines.next().unwrap_or_default()))?;
        self.replacements += u64::from(self.rows != before);
        Ok(())
    }

    /// Replaces one row with one line or several.
    pub(super) fn set_joined_lines(&mut self, row: usize, lines: &str) -> Result<()> {
        self.set_line(row, lines)?;
        self.rows[row].joined_lines = lines.contains('\n').then(|| lines.into());
        Ok(())
    }

    /// How often the whole text has been replaced by another.
    pub fn replacements(&self) -> u64 {
        self.replacements
    }

    /// Replaces one row. A newline within it is a space.
    pub fn set_line(&mut self, row: usize, text: &str) -> Result<()> {
        self.set_line_parts(row, "", text, "")
    }

    /// Replaces one row with text between two parts that never scroll.
    pub fn set_line_parts(&mut self, row: usize, left: &str, text: &str, right: &str) -> Result<()> {
        Error::check_index("row", row, self.rows.len())?;
        Error::check_limit("bytes of text", left.len() + text.len() + right.len(), limits::TEXT_BYTES)?;
        self.shift = 0;
        self.one_row = false;
        self.clock = None;
        let [left, text, right] = [left, text, right].map(on_one_line);
        self.rows[row] = Row::between(&left, &text, &right, self.typeface(row));
        Ok(())
    }

    /// Lets a row that has just been written scroll on from where its old text was.
    pub fn keep_scrolling(&mut self, row: usize) -> Result<()> {
        Error::check_index("row", row, self.rows.len())?;
        self.rows[row].keeps_scrolling = true;
        Ok(())
    }

    /// Overwrites cells from a column on, as far as the edge of the display.
    pub fn write_at(&mut self, row: usize, column: usize, text: &str) -> Result<()> {
        self.check_cell(row, column)?;
        check_length(text)?;
        let mut cells = self.cells(row);
        // A fraction that is spelled out must not run into the figure before it.
        let figure = cells[..column].last().filter(|cell| cell.mark.is_none() && cell.symbol.is_ascii_digit());
        let written = match figure.filter(|_| text.starts_with(char::is_numeric)) {
            Some(figure) => self.typeface(row).cells(&format!("{}{text}", figure.symbol)).split_off(1),
            None => self.typeface(row).cells(text),
        };
        for (to, cell) in cells[column..].iter_mut().zip(written) {
            *to = cell;
        }
        self.set_cells(row, &cells);
        Ok(())
    }

    /// Draws a bar `width` cells wide. If that is 0 it fills the rest of the row, less its fixed parts.
    pub fn set_bar(&mut self, row: usize, mut column: usize, mut width: usize, percent: f64) -> Result<()> {
        self.check_cell(row, column)?;
        self.check_cell(row, column.saturating_add(width.saturating_sub(1)))?;
        if !(0.0..=100.0).contains(&percent) {
            return Err(Error::OutOfRange(format!("a bar is filled from 0 to 100 percent, not {percent}")));
        }
        if width == 0 {
            let free = self.rows[row].window(&self.panel.rows[row]);
            column = column.max(free.start);
            width = free.end.saturating_sub(column);
        }
        if width == 0 {
            return Ok(());
        }
        let bar = horizontal_bar((percent / 100.0 * (width * Bitmap::WIDTH) as f64).round() as usize, &self.panel);
        self.write_at(row, column, &format!("{bar:width$}"))
    }

    /// The cells of a row that exists, one for each column. What would have to scroll into view is left out.
    pub fn cells(&self, row: usize) -> Vec<Cell> {
        self.rows[row].cells_at_rest(self.style.align, &self.panel.rows[row])
    }

    /// Replaces a row that exists with cells that stay in their columns, whatever the alignment.
    pub fn set_cells(&mut self, row: usize, cells: &[Cell]) {
        self.rows[row] = Row::pinned(cells);
        self.clock = None;
    }

    /// Removes the text, the icons, the fields and the cursor. Glyphs and style stay.
    pub fn clear(&mut self) {
        self.set_text("").ok();
        *self = Self {
            glyphs: self.glyphs.clone(),
            replacements: self.replacements,
            ..Self::new(self.panel.clone(), self.style)
        };
    }

    /// Lights an icon or puts it out.
    pub fn set_icon(&mut self, name: &str, lit: bool) -> Result<()> {
        let name = known("icon", name, &self.panel.icons)?;
        if lit {
            self.icons.insert(name.clone());
        } else {
            self.icons.remove(name);
        }
        Ok(())
    }

    /// This with the icons and fields of `other` too.
    pub(super) fn with_icons_of(mut self, other: &Self) -> Self {
        self.icons.extend(other.icons.iter().cloned());
        self.fields = other.fields.clone().into_iter().chain(self.fields).collect();
        self
    }

    /// Writes on a group of digits apart from the text.
    pub fn set_field(&mut self, name: &str, text: &str) -> Result<()> {
        check_length(text)?;
        let name = known("field", name, &self.panel.fields)?;
        let row = Row::new(text, Typeface { digits: &self.panel.fields[name], ..self.typeface(0) });
        self.fields.insert(name.clone(), row);
        Ok(())
    }

    /// The shape that this screen has given to `symbol`.
    pub fn glyph(&self, symbol: char) -> Option<Bitmap> {
        self.glyphs.get(&symbol).copied()
    }

    /// Gives one character a shape of up to eight rows. With no rows it has its usual shape again.
    pub fn define_glyph(&mut self, character: &str, rows: &[u8]) -> Result<()> {
        check_length(character)?;
        let [symbol] = symbols(character)[..] else {
            return Err(Error::InvalidArgument(format!("{} is not one visible character", quoted(character))));
        };
        if rows.len() > 8 || rows.iter().any(|row| *row > 0x1F) {
            return Err(Error::OutOfRange("a glyph has up to 8 rows, each from 0 to 31".into()));
        }
        let was_defined = self.glyphs.contains_key(&symbol);
        if rows.is_empty() {
            Arc::make_mut(&mut self.glyphs).remove(&symbol);
        } else {
            Error::check_limit("glyphs", self.glyphs.len() + usize::from(!was_defined), limits::GLYPHS)?;
            Arc::make_mut(&mut self.glyphs).insert(symbol, Bitmap::new(rows));
        }
        // A character is spelled out only while it has no shape.
        if self.glyphs.contains_key(&symbol) != was_defined {
            for row in 0..self.rows.len() {
                if self.rows[row].whole_text().contains(symbol) {
                    self.rows[row] = self.rows[row].reset_in(self.typeface(row));
                }
            }
        }
        Ok(())
    }

    /// Refuses a place that is not on the display.
    pub fn check_cell(&self, row: usize, column: usize) -> Result<()> {
        Error::check_index("row", row, self.rows.len())?;
        Error::check_index("column", column, self.panel.columns())
    }
}
