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

#[derive(Clone, Debug, PartialEq)]
pub struct DaemonClock {
    /// For `strftime`. If it is empty, the daemon chooses.
    pub format: String,
    pub blinks: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    pub rows: Vec<Row>,
    /// The icons that are lit.
    pub icons: Vec<String>,
    /// How long it shows before it makes way for an equal, if not for the display's usual time.
    pub turn: Option<Duration>,
    /// Set if the daemon draws the time on it, in place of rows.
    pub clock: Option<DaemonClock>,
}

impl Page {
    pub fn of(rows: Vec<Row>) -> Self {
        Self { rows, ..Self::default() }
    }

    /// The update that turns a screen which shows `before` into this.
    pub fn changes(&self, before: &Self, geometry: &Geometry, is_new_track: bool) -> Update {
        let mut update = Update::new();
        for index in 0..geometry.rows {
            let [mut row, old] = [self, before].map(|page| page.rows.get(index).cloned().unwrap_or_default());
            if row != old {
                row.keeps_scrolling = !is_new_track && is_same_but_for_a_part(&old.text, &row.text);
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

/// A label and its figure. If they do not fit, the label is cut.
pub fn labelled(label: &str, figure: &str, geometry: &Geometry) -> Row {
    let room = geometry.columns.saturating_sub(geometry.width(figure) + 1);
    Row::ends(String::from_iter(label.chars().take(room)), figure)
}

/// Whether only the figures in a text have changed, or no more than a quarter of it.
fn is_same_but_for_a_part(old: &str, new: &str) -> bool {
    let letters = |text: &str| Vec::from_iter(text.chars().filter(|c| c.is_alphabetic()));
    let (old, new) = (letters(old), letters(new));
    let same_start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let same_end =
        old[same_start..].iter().rev().zip(new[same_start..].iter().rev()).take_while(|(old, new)| old == new).count();
    4 * (same_start + same_end) >= 3 * old.len().max(new.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_ticks_is_told_from_new_text() {
        let text = |part: &str| format!("In the garden it is {part} and the wind is rising");
        for (old, new) in [("9.5", "-10"), ("12:34", "12 35"), ("wet", "dry"), ("--", "7")] {
            assert!(is_same_but_for_a_part(&text(old), &text(new)), "{new}");
        }
        assert!(!is_same_but_for_a_part(&text("7"), "The door is open"));
        assert!(!is_same_but_for_a_part("", "The door is open"));
    }
}
