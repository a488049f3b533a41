//! What one screen shows, and the display that it is laid out for.

use std::collections::HashMap;
use std::time::Duration;

use vfdd_text::symbols;

use crate::cli::vfdctl::common::sheet::Options;
use crate::cli::vfdctl::common::values::whole_milliseconds;

/// What a layout needs to know of a display.
#[derive(Clone, Debug, Default)]
pub struct Geometry {
    pub columns: usize,
    pub rows: usize,
    pub has_dots: bool,
    pub icons: Vec<String>,
    /// Those of the icons that turn.
    pub spinners: Vec<String>,
}

impl Geometry {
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
pub struct Row {
    /// These two stand still at the ends.
    pub left: String,
    pub right: String,
    /// What is between them, and scrolls if it has to.
    pub text: String,
    /// How full a bar is that takes the place of the text, in percent.
    pub bar: Option<f64>,
}

impl Row {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A label and a value, at the two ends.
    pub fn ends(left: impl Into<String>, right: impl Into<String>) -> Self {
        Self { left: left.into(), right: right.into(), ..Self::default() }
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

    /// The options that turn a screen which shows `before` into this.
    pub fn changes(&self, before: &Self, geometry: &Geometry) -> Options {
        let blank = Row::default();
        let (mut parts, mut bars) = (HashMap::new(), Vec::new());
        for index in 0..geometry.rows {
            let [row, old] = [self, before].map(|page| page.rows.get(index).unwrap_or(&blank));
            if row != old {
                parts.insert(index as u32, (row.left.clone(), row.text.clone(), row.right.clone()));
                bars.extend(row.bar.map(|percent| (index as u32, 0_u32, 0_u32, percent)));
            }
        }
        let mut options = Options::from([("parts", parts.into())]);
        if !bars.is_empty() {
            options.insert("bars", bars.into());
        }
        if self.icons != before.icons {
            let all = before.icons.iter().chain(&self.icons);
            let icons: HashMap<String, bool> = all.map(|name| (name.clone(), self.icons.contains(name))).collect();
            options.insert("icons", icons.into());
        }
        if let Some(turn) = self.turn.filter(|_| self.turn != before.turn) {
            options.insert("turn_ms", whole_milliseconds(turn).into());
        }
        options
    }
}
