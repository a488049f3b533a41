use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use vfd_drivers::Bitmap;
use vfd_drivers::image::Cursor;

use super::{Cell, Typeface, spell};
use crate::panel::{Output, Panel};

/// Something shown in place of the text, to examine the display.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Everything lit.
    AllOn,
    /// Single outputs, whatever the panel says.
    Outputs {
        /// How many grids the chip scans.
        grids: usize,
        /// What is lit.
        lit: Vec<Output>,
    },
}

/// What the display should show at one moment, in reading order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// A cell for each digit of the panel's rows.
    pub rows: Vec<Vec<Cell>>,
    /// A cell for each digit of those fields that have been written.
    pub fields: BTreeMap<String, Vec<Cell>>,
    /// The outputs of the lit icons.
    pub icons: Vec<Output>,
    /// The screen's own shapes.
    pub glyphs: Arc<BTreeMap<char, Bitmap>>,
    /// Where the chip has no cursor of its own, this comes and goes as the cursor blinks.
    pub cursor: Option<Cursor>,
    /// Shown in place of all the above.
    pub pattern: Option<Pattern>,
    /// From 0, which is dark, to 100.
    pub brightness: u8,
    /// Whether the `power` line has the supply on.
    pub powered: bool,
    /// The ports that are on, the first in bit 0.
    pub ports: u8,
    /// How long it stays like this if nobody writes, or `None` for good.
    pub lasts: Option<Duration>,
}

impl Frame {
    /// The text of each row, blanks included.
    pub fn lines(&self) -> Vec<String> {
        self.rows.iter().map(|row| spell(row)).collect()
    }

    /// Replaces each small letter with its capital.
    pub(super) fn capitalise(&mut self, panel: &Panel) {
        let rows = self.rows.iter_mut().zip(&panel.rows);
        let fields = self.fields.iter_mut().map(|(name, cells)| (cells, &panel.fields[name]));
        for (cells, digits) in rows.chain(fields) {
            let typeface = Typeface { panel, digits, glyphs: &self.glyphs };
            for cell in cells {
                cell.symbol = typeface.capital(cell.symbol).unwrap_or(cell.symbol);
            }
        }
    }

    /// Notes that something changes after `remaining`.
    pub(super) fn changes_in(&mut self, remaining: Option<Duration>) {
        self.lasts = self.lasts.into_iter().chain(remaining).min();
    }

    /// Counts the `period`s in `elapsed`, and notes when the next begins.
    pub(super) fn beat(&mut self, elapsed: Duration, period: Duration) -> usize {
        let into = Duration::from_nanos((elapsed.as_nanos() % period.as_nanos()) as u64);
        self.changes_in(Some(period - into));
        (elapsed.as_nanos() / period.as_nanos()) as usize
    }
}
