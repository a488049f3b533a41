//! The bars of the spectrum.

use vfdd_core::screen::vertical_bar;

use crate::config::SpectrumConfig;
use crate::screens::context::Context;
use crate::screens::page::{Geometry, Page, Row};

/// The steps of a bar in each row.
const STEPS: usize = 8;

pub fn pages(config: &SpectrumConfig, context: &Context) -> Vec<Page> {
    let page =
        |frame: &Vec<u32>| Page::of(rows(frame, config.max, context.geometry).into_iter().map(Row::plain).collect());
    context.readings.spectrum.iter().map(page).collect()
}

/// A bar for each column. Where several values share one, the highest stands for them.
pub fn rows(frame: &[u32], max: u32, geometry: &Geometry) -> Vec<String> {
    let height = |column: usize| {
        let first = column * frame.len() / geometry.columns;
        let end = ((column + 1) * frame.len() / geometry.columns).max(first + 1);
        let value = frame.iter().take(end).skip(first).max().map_or(0, |value| max.min(*value));
        (f64::from(value) / f64::from(max) * (geometry.rows * STEPS) as f64).round() as usize
    };
    let heights: Vec<usize> = (0..geometry.columns).map(height).collect();
    let row = |below: usize| {
        let cells = heights.iter().map(|height| vertical_bar(height.saturating_sub(below * STEPS), geometry.has_dots));
        String::from_iter(cells)
    };
    (0..geometry.rows).rev().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::spectrum::read_frame;

    fn drawn(line: &str, columns: usize, height: usize, has_dots: bool) -> String {
        rows(&read_frame(line).unwrap(), 16, &Geometry { columns, rows: height, has_dots, ..Geometry::default() })
            .join("|")
    }

    #[test]
    fn any_number_of_bars_fills_any_display() {
        assert_eq!(drawn("0;1;8;9;16;99;", 6, 2, true), "   ▁██| ▁████");
        assert_eq!(drawn("4;16;", 5, 1, true), "▂▂▂██");
        assert_eq!(drawn("0;2;8;0;0;16;", 3, 1, true), "▁▄█");
        assert_eq!(drawn("0;4;8;16", 4, 1, false), " ▁▄█");
        assert_eq!(drawn("", 2, 1, true), "  ");
        assert_eq!(read_frame("1;-2;"), None);
    }
}
