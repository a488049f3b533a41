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
    /// Whether that turn is made long enough to read its rows to their ends.
    pub finishes_scrolling: bool,
    /// Whether it keeps the display awake even while it does not change.
    pub keeps_awake: bool,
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
        update.finishes_scrolling = Some(self.finishes_scrolling).filter(|new| *new != before.finishes_scrolling);
        update.keeps_awake = Some(self.keeps_awake).filter(|new| *new != before.keeps_awake);
        update
    }
}

/// The daemon cuts off ends that are too wide for their row, and a number that is cut is a wrong one. So the label gives
/// way first. If that is not enough, the whole row scrolls.
pub fn without_cut_numbers(row: Row, geometry: &Geometry) -> Row {
    let (left, right) = (row.left.trim_end(), row.right.trim_start());
    let gap = usize::from(!left.is_empty() && !right.is_empty());
    let has_number = left.contains(char::is_numeric) || right.contains(char::is_numeric);
    let width = geometry.width(if row.right.is_empty() { left } else { &row.left }) + geometry.width(&row.right);
    if !has_number || width <= geometry.columns {
        return row;
    }
    let first_figure = left.find(char::is_numeric).unwrap_or(left.len());
    let number_start = left[..first_figure].strip_suffix(['-', '+']).map_or(first_figure, str::len);
    let (label, number) = left.split_at(number_start);
    match geometry.columns.checked_sub(geometry.width(number) + geometry.width(right) + gap) {
        Some(room) => Row::ends(String::from_iter(label.chars().take(room)) + number, right),
        None if number.is_empty() && geometry.width(right) == geometry.columns => Row::ends("", right),
        None => {
            Row::plain(Vec::from_iter([left, &row.text, right].into_iter().filter(|part| !part.is_empty())).join(" "))
        }
    }
}

/// A label and its figure. If they do not fit, the label is cut.
pub fn labelled(label: &str, figure: &str, geometry: &Geometry) -> Row {
    without_cut_numbers(Row::ends(label, format!(" {figure}")), geometry)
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

    #[test]
    fn a_label_gives_way_to_a_number_and_a_number_scrolls_before_it_is_cut() {
        for (left, right, columns, wanted) in [
            ("Out", "23.4°C", 9, Row::ends("Out", "23.4°C")),
            ("Out", "-23.4°C", 9, Row::ends("O", "-23.4°C")),
            ("Out", "-23.4°C", 7, Row::ends("", "-23.4°C")),
            ("Out", "-23.4°C", 6, Row::plain("Out -23.4°C")),
            ("Out -23.4", "", 6, Row::ends("O-23.4", "")),
            ("▶ 11:23:15 ", "", 10, Row::ends("▶ 11:23:15 ", "")),
            ("▶ 11:23:15 ", "", 8, Row::ends("11:23:15", "")),
            ("Left", "Right", 4, Row::ends("Left", "Right")),
        ] {
            let geometry = Geometry { columns, has_dots: true, ..Geometry::default() };
            assert_eq!(without_cut_numbers(Row::ends(left, right), &geometry), wanted);
        }
    }
}
