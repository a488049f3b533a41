//! From text to the codes of a dot chip.

use alloc::vec;

use super::Content;
use crate::description::Dots;
use crate::image::{CursorKind, Image};

pub fn draw(content: &Content, dots: &Dots, image: &mut Image) {
    let in_rom = |character| content.rom?.code(character);
    let in_glyphs =
        |character| (0..).zip(&content.glyphs).find(|(_, (own, _))| *own == character).map(|(slot, _)| slot);
    let blank = in_rom(' ').unwrap_or(b' ');
    let code = |character| in_glyphs(character).or_else(|| in_rom(character)).or_else(|| in_rom('?')).unwrap_or(blank);

    let size = content.size;
    image.codes = vec![vec![blank; content.icons.len()]; dots.lines(size.rows)];
    for (row, text) in content.text.lines().take(size.rows).enumerate() {
        let (line, start) = dots.row_start(row, size);
        for (column, character) in text.chars().take(size.columns).enumerate() {
            image.codes[line][start + content.grid(column)] = code(character);
        }
    }
    image.glyphs = content.glyphs.iter().map(|(_, shape)| Some(shape.cut_to(dots.height))).collect();
    image.page = content.rom.and_then(|rom| rom.page);
    if dots.symbols == 0 && dots.cursor != CursorKind::Underline {
        image.outputs.clear();
    }
}
