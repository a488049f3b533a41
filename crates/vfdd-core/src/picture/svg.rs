//! Drawing a picture as SVG.

use vfd_drivers::{Bitmap, Segments};
use vfdd_text::printable;

use super::{Picture, PictureCell};

const MARGIN: usize = 24;
const DOT_PITCH: usize = 7;
const DIGIT_WIDTH: usize = 64;
const DIGIT_HEIGHT: usize = 92;
const ICON_HEIGHT: usize = 20;
const ICON_LETTER_WIDTH: usize = 9;

/// The path of each segment, in the order of [`Segments::NAMES`]. Those of no length are round marks.
const PATHS: [&str; 19] = [
    "M11 4h9",
    "M28 4h9",
    "M44 10v22",
    "M44 44v22",
    "M11 72h9",
    "M28 72h9",
    "M4 44v22",
    "M4 10v22",
    "M11 38h7",
    "M30 38h7",
    "M11 12l6 18",
    "M24 11v20",
    "M37 12l-6 18",
    "M11 64l6-18",
    "M24 45v20",
    "M37 64l-6-18",
    "M24 38h0",
    "M53 72h0",
    "M54 24h0M54 52h0",
];

/// Halves that are drawn as one bar, unless the digit shows that it can light them apart.
const BARS: [(Segments, &str); 3] = [(Segments::A, "M11 4h26"), (Segments::D, "M11 72h26"), (Segments::G, "M11 38h26")];

/// The lit and the unlit shapes.
#[derive(Default)]
struct Shapes([String; 2]);

impl Shapes {
    fn add(&mut self, lit: bool, shape: &str) {
        self.0[usize::from(lit)].push_str(shape);
    }

    /// Draws a tile with its top left corner at `x`, `y`, and returns the room that it takes.
    fn tile(&mut self, tile: &PictureCell, x: usize, y: usize) -> (usize, usize) {
        let mut segments = tile.segments;
        let place = if tile.dot_rows == 0 {
            format!("translate({},{y}) skewX(-5)", x + 6)
        } else {
            format!("translate({},{y}) scale(.66)", x + 2)
        };
        let mut segment = |lit, path| self.add(lit, &format!("<path transform=\"{place}\" d=\"{path}\"/>"));
        for (bar, path) in BARS {
            let split = bar == Segments::G && segments.meets(Segments::INNER)
                || ![Segments::NONE, bar].contains(&(tile.lit & bar));
            if segments & bar == bar && !split {
                segment(tile.lit.meets(bar), path);
                segments = segments.without(bar);
            }
        }
        for (path, bit) in PATHS.into_iter().zip(0..).filter(|(_, bit)| segments.meets(Segments(1 << bit))) {
            segment(tile.lit.meets(Segments(1 << bit)), path);
        }
        for (column, row) in
            (0..usize::from(tile.dot_rows)).flat_map(|row| (0..Bitmap::WIDTH).map(move |column| (column, row)))
        {
            let dot = format!("<use href=\"#d\" x=\"{}\" y=\"{}\"/>", x + column * DOT_PITCH, y + row * DOT_PITCH);
            self.add(tile.dots.dot(column, row), &dot);
        }
        match usize::from(tile.dot_rows) {
            0 => (DIGIT_WIDTH, DIGIT_HEIGHT),
            rows => ((Bitmap::WIDTH + 1) * DOT_PITCH + 2, (rows + 2) * DOT_PITCH),
        }
    }
}

/// The display with its unlit shapes faint and its lit ones aglow.
pub fn svg(picture: &Picture) -> String {
    let mut shapes = Shapes::default();
    let (mut right, mut y) = (MARGIN, MARGIN);
    for row in picture.rows.iter().chain(picture.fields.values()) {
        let (mut x, mut height) = (MARGIN, 0);
        for tile in row {
            let size = shapes.tile(tile, x, y);
            x += size.0;
            height = height.max(size.1);
        }
        right = right.max(x);
        y += height;
    }
    // A dot chip's spare symbol outputs are named like `G1.AD1`, and most displays have nothing on them.
    let mut x = right;
    for (name, lit) in picture.icons.iter().filter(|(name, lit)| **lit || !name.contains(".AD")) {
        let label = printable(name).to_uppercase();
        let width = (label.chars().count() + 1) * ICON_LETTER_WIDTH;
        if x + width > right {
            x = MARGIN;
            y += ICON_HEIGHT;
        }
        let label = label.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        shapes.add(*lit, &format!("<text x=\"{x}\" y=\"{}\" stroke=\"none\">{label}</text>", y - 12));
        x += width;
    }
    let (width, height) = (right + MARGIN - 8, y + MARGIN - 14);
    let [unlit, lit] = shapes.0;
    let opacity = 0.35 + 0.0065 * f64::from(picture.brightness);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="14" font-weight="bold" stroke-width="6" stroke-linecap="round">
<defs><rect id="d" width="6" height="6" rx="1" stroke="none"/>
<filter id="glow" filterUnits="userSpaceOnUse" x="0" y="0" width="{width}" height="{height}"><feGaussianBlur stdDeviation="3"/><feMerge><feMergeNode/><feMergeNode in="SourceGraphic"/></feMerge></filter></defs>
<rect width="{width}" height="{height}" rx="12" fill="#060e0e"/>
<g fill="#122424" stroke="#122424">{unlit}</g>
<g fill="#6effe0" stroke="#6effe0" opacity="{opacity:.2}" filter="url(#glow)">{lit}</g>
</svg>
"##
    )
}
