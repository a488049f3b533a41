//! Drawing a picture with characters.

use vfd_drivers::{Bitmap, Segments};
use vfdd_text::printable;

use super::{Picture, PictureCell};

/// What a terminal can show.
#[derive(Clone, Copy, Debug, Default)]
pub struct TerminalStyle {
    /// The columns that there is room for.
    pub width: usize,
    /// Whether dots are drawn large if they fit. Otherwise they are drawn in Braille.
    pub large: bool,
    /// Whether to colour the display.
    pub colour: bool,
    /// Whether a blinking block is lit at this moment.
    pub blink: bool,
}

/// Each letter stands for the segment that [`SEGMENT_ART`] gives it.
const NARROW_DIGIT: [&str; 5] = [" aA  ", "f  b:", " gG  ", "e  c:", " dD ."];
const WIDE_DIGIT: [&str; 5] = [" aaaAA  ", "fq w rb:", " ggoGG  ", "ez x vc:", " dddDD ."];

/// In the order of [`Segments::NAMES`]: the letter in the templates, and what is drawn.
const SEGMENT_ART: [(char, char); 19] = [
    ('a', '━'),
    ('A', '━'),
    ('b', '┃'),
    ('c', '┃'),
    ('d', '━'),
    ('D', '━'),
    ('e', '┃'),
    ('f', '┃'),
    ('g', '━'),
    ('G', '━'),
    ('q', '╲'),
    ('w', '┃'),
    ('r', '╱'),
    ('z', '╱'),
    ('x', '┃'),
    ('v', '╲'),
    ('o', '•'),
    ('.', '•'),
    (':', '•'),
];

/// The five lines of a digit that has `segments`, with `lit` drawn.
pub fn digit_art(segments: Segments, lit: Segments) -> Vec<String> {
    let template = if segments.meets(Segments::INNER) { WIDE_DIGIT } else { NARROW_DIGIT };
    let art = |letter| match (0..).zip(SEGMENT_ART).find(|(_, (known, _))| *known == letter) {
        _ if letter == 'o' && lit & Segments::G == Segments::G => '━',
        Some((bit, (_, art))) if lit.meets(Segments(1 << bit)) => art,
        _ => ' ',
    };
    template.iter().map(|line| line.chars().map(art).collect()).collect()
}

fn tile_art(tile: &PictureCell, large: bool, blink: bool) -> Vec<String> {
    if tile.dot_rows == 0 {
        return digit_art(tile.segments, tile.lit);
    }
    // A mark beside a cell of dots goes into the gap after it.
    let mark = |y| tile.lit.meets(Segments::POINT) && y == 6 || tile.lit.meets(Segments::COLON) && (y == 2 || y == 4);
    let dot = |x, y| if x == Bitmap::WIDTH { mark(y) } else { tile.dots.dot(x, y) || tile.blinks && blink };
    let half_blocks = |x, y| [' ', '▀', '▄', '█'][usize::from(dot(x, y)) | usize::from(dot(x, y + 1)) << 1];
    let braille = |x: usize, y: usize| {
        let places: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
        let bits = places.iter().rev().fold(0, |bits, (dx, dy)| bits << 1 | u32::from(dot(x + dx, y + dy)));
        char::from_u32(0x2800 + bits).filter(|_| bits != 0).unwrap_or(' ')
    };
    if large {
        (0..8).step_by(2).map(|y| (0..6).map(|x| half_blocks(x, y)).collect()).collect()
    } else {
        (0..8).step_by(4).map(|y| (0..6).step_by(2).map(|x| braille(x, y)).collect()).collect()
    }
}

/// Draws `picture` in a frame that carries `title`. Returns the lines and their width in columns.
pub fn draw(picture: &Picture, title: &str, style: TerminalStyle) -> (Vec<String>, usize) {
    let large = style.large && picture.rows.iter().all(|row| row.len() * 6 + 4 <= style.width);
    let mut lines = Vec::new();
    for row in picture.rows.iter().chain(picture.fields.values()) {
        let tiles: Vec<Vec<String>> = row.iter().map(|tile| tile_art(tile, large, style.blink)).collect();
        let tile_width = |art: &Vec<String>| art[0].chars().count();
        // A row that is wider than the terminal goes on below.
        let per_line = style.width.saturating_sub(4) / tiles.iter().map(tile_width).max().unwrap_or(1);
        for tiles in tiles.chunks(per_line.max(1)) {
            let height = tiles.iter().map(Vec::len).max().unwrap_or(0);
            let piece = |art: &Vec<String>, y: usize| art.get(y).cloned().unwrap_or(" ".repeat(tile_width(art)));
            lines.extend((0..height).map(|y| tiles.iter().map(|art| piece(art, y)).collect::<String>()));
        }
    }
    let width = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let mut icons =
        picture.icons.iter().filter(|(_, lit)| **lit).map(|(name, _)| printable(name).to_uppercase()).peekable();
    while let Some(mut line) = icons.next() {
        while let Some(name) = icons.next_if(|name| line.chars().count() + 1 + name.chars().count() <= width) {
            line = format!("{line} {name}");
        }
        lines.push(line);
    }

    let glow = |full: u32| full * (40 + u32::from(picture.brightness) * 60 / 100) / 100;
    let (on, off) = match style.colour {
        true => (format!("\x1b[48;2;6;14;14;38;2;{};{};{}m", glow(90), glow(255), glow(220)), "\x1b[0m"),
        false => (String::new(), ""),
    };
    let title: String = format!(" {} ", printable(title)).chars().take(width + 1).collect();
    let mut framed = vec![format!("╭─{title:─<0$}╮", width + 1)];
    framed.extend(lines.iter().map(|line| format!("│{on} {line:width$.width$} {off}│")));
    framed.push(format!("╰{}╯", "─".repeat(width + 2)));
    (framed, width + 4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::{SegmentFont, dots};

    fn drawn(tile: PictureCell, width: usize) -> String {
        draw(
            &Picture { rows: vec![vec![tile]], ..Picture::default() },
            "a",
            TerminalStyle { width, large: true, ..TerminalStyle::default() },
        )
        .0
        .join("\n")
    }

    #[test]
    fn dots_are_large_where_they_fit() {
        let tile = PictureCell { dot_rows: 7, dots: dots('L').unwrap(), ..PictureCell::default() };
        assert_eq!(drawn(tile, 80), "╭─ a ────╮\n│ █      │\n│ █      │\n│ █      │\n│ ▀▀▀▀▀  │\n╰────────╯");
        assert_eq!(drawn(tile, 8), "╭─ a ─╮\n│ ⡇   │\n│ ⠧⠤⠄ │\n╰─────╯");
    }

    #[test]
    fn segments_stand_where_they_are_on_the_display() {
        let lit = SegmentFont::Seven.segments('4') | Segments::POINT;
        assert_eq!(digit_art(lit, lit), ["     ", "┃  ┃ ", " ━━  ", "   ┃ ", "    •"]);
        let lit = Segments::named("a+ur+ll+d").unwrap();
        assert_eq!(digit_art(lit, lit), [" ━━━━━  ", "     ╱  ", "        ", " ╱      ", " ━━━━━  "]);
    }
}
