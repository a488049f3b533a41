//! What one screen shows, and the display that it is laid out for.

use std::time::Duration;

pub use vfdd_client::Row;
use vfdd_client::{DisplayInfo, Update};
use vfdd_text::symbols;

/// What a layout needs to know of a display.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Geometry {
    pub columns: usize,
    pub rows: usize,
    pub has_dots: bool,
    pub icons: Vec<String>,
    /// Those of the icons that turn.
    pub spinners: Vec<String>,
}

impl Geometry {
    pub fn of(display: &DisplayInfo) -> Self {
        Self {
            columns: display.columns as usize,
            rows: display.rows as usize,
            has_dots: display.has_dots,
            icons: display.icons.clone(),
            spinners: display.spinners.clone(),
        }
    }

    /// Its own spelling of an icon's name, if it has that icon.
    pub fn icon(&self, name: &str) -> Option<&String> {
        self.icons.iter().find(|icon| icon.eq_ignore_ascii_case(name))
    }

    /// About how many cells a text takes. Between segments, a point takes none.
    pub fn width(&self, text: &str) -> usize {
        symbols(text).into_iter().filter(|symbol| self.has_dots || *symbol != '.').count()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    pub rows: Vec<Row>,
    /// The icons that are lit.
    pub icons: Vec<String>,
    /// How long it shows before it makes way for an equal, if not for the display's usual time.
    pub turn: Option<Duration>,
}

impl Page {
    pub fn of(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }

    /// The update that turns a screen which shows `before` into this.
    pub fn changes(&self, before: &Self, geometry: &Geometry) -> Update {
        let mut update = Update::new();
        for index in 0..geometry.rows {
            let [row, old] = [self, before].map(|page| page.rows.get(index).cloned().unwrap_or_default());
            if row != old {
                update.rows.insert(index as u32, row);
            }
        }
        if self.icons != before.icons {
            let all = before.icons.iter().chain(&self.icons);
            update.icons = all.map(|name| (name.clone(), self.icons.contains(name))).collect();
        }
        update.turn = self.turn.filter(|_| self.turn != before.turn);
        update
    }
}
