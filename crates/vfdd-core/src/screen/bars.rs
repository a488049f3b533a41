//! Bars, as text in block characters. They share the glyph slots with any other text.

use crate::panel::Panel;

/// A bar growing to the right, `pixels` long at five to a cell.
pub fn horizontal_bar(pixels: usize, panel: &Panel) -> String {
    // All the segments of a segment digit would read as an 8, so there a cell is two uprights.
    let (full, parts) = if panel.has_dots() {
        ("█", ["", "▏", "▍", "▌", "▊"])
    } else {
        ("‖", ["", "", "▌", "▌", "▌"])
    };
    full.repeat(pixels / parts.len()) + parts[pixels % parts.len()]
}

/// The top cell of a bar growing upwards, `pixels` high at eight to a cell.
pub fn vertical_bar(pixels: usize, has_dots: bool) -> char {
    let steps = if has_dots {
        [' ', '▁', '▂', '▃', '▄', '▅', '▇', '▇', '█']
    } else {
        [' ', '▁', '▁', '▁', '▄', '▄', '▄', '▄', '█']
    };
    steps[pixels.min(8)]
}
