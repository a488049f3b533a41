//! From a frame of cells to what the chip should hold.

mod slots;
#[cfg(test)]
mod tests;

use std::iter::once;
use std::sync::Arc;

use slots::Slots;

use crate::chip::{Cells, Chip, Dots, Image};
use crate::font::{self, Rom};
use crate::glass::{Bitmap, Cursor, CursorKind, Outputs, Strokes};
use crate::panel::{Digit, Face, Output, Panel};
use crate::screen::{Cell, Frame, Pattern};

/// Where Unicode's Latin letters end, and the Greek ones begin.
const AFTER_LATIN: char = '\u{370}';

/// Turns frames into images for one display, and remembers which glyph is in which CGRAM slot.
pub struct Renderer {
    chip: Chip,
    panel: Arc<Panel>,
    rom: Arc<Rom>,
    slots: Slots,
    /// The wishes of recent characters, each at the place that its low bits give, since to find one takes many look-ups.
    recent: [std::cell::Cell<Option<(char, Wish)>>; 128],
}

/// What a cell of dots is asked to show.
#[derive(Clone, Copy)]
enum Wish {
    Code(u8),
    /// A shape, and the code to show if no slot is left for it. Of too many, the lowest `Need` goes without.
    Shape(Bitmap, Need, u8),
}

/// How much is lost if a shape gets no slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// An accent or some detail, since the ROM has a plainer form.
    Detail,
    /// The alphabet, since the ROM has only a Latin letter for it.
    Alphabet,
    /// The character.
    Character,
    /// What an app has drawn.
    Drawing,
    /// A whole grid of the panel's segments and icons.
    Grid,
}

/// A frame on its way to being an image.
struct Draft {
    /// By row and grid, in reading order, so that it is the last letters that go without a slot.
    wishes: Vec<((usize, usize), Wish)>,
    outputs: Vec<Outputs>,
    ports: u8,
}

impl Draft {
    fn light(&mut self, output: Output) {
        match output {
            Output::Grid { grid, index } => {
                if let Some(outputs) = self.outputs.get_mut(grid) {
                    outputs.insert(index);
                }
            }
            Output::Led(led) => self.ports |= 1 << led,
        }
    }
}

impl Renderer {
    /// `rom` matters only on a dot chip.
    pub fn new(chip: Chip, panel: Arc<Panel>, rom: Arc<Rom>) -> Self {
        let slots = Slots::new(chip.dots().map_or(0, |dots| dots.glyph_slots));
        Self { chip, panel, rom, slots, recent: std::array::from_fn(|_| None.into()) }
    }

    /// What the chip should hold to show `frame`.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let grids = if let Some(Pattern::Outputs { grids, .. }) = frame.pattern { grids } else { self.panel.grids };
        let outputs = vec![Outputs::default(); self.chip.scanned_grids(grids)];
        let mut draft = Draft {
            wishes: Vec::with_capacity(self.panel.columns() * self.panel.rows.len()),
            outputs,
            ports: frame.ports,
        };
        let level = self.chip.dimming.level(frame.brightness);
        let mut image = Image { powered: frame.powered, level, ..Image::default() };
        match &frame.pattern {
            _ if !frame.powered => {}
            None => image.cursor = self.draw(frame, &mut draft),
            Some(Pattern::Outputs { lit, .. }) => {
                for output in lit {
                    draft.light(*output);
                }
            }
            Some(Pattern::AllOn) if self.chip.dots().is_some_and(|dots| dots.has_lamp_test) => image.all_on = true,
            Some(Pattern::AllOn) => self.light_all(&mut draft),
        }
        image.ports = draft.ports & ((1 << self.chip.ports.names().len()) - 1);
        let chip = self.chip;
        if let Some(dots) = chip.dots() {
            self.move_segments_to_cgram(&mut draft);
            self.assign_codes(&draft, dots, &mut image);
        }
        if chip.dots().is_none_or(|dots| dots.symbols > 0 || dots.cursor == CursorKind::Underline) {
            image.outputs = draft.outputs;
        }
        image
    }

    /// Returns the cursor, if it is the chip's to draw.
    fn draw(&self, frame: &Frame, draft: &mut Draft) -> Option<Cursor> {
        let mut chip_cursor = None;
        for (row, (cells, digits)) in frame.rows.iter().zip(&self.panel.rows).enumerate() {
            for (column, (mut cell, digit)) in cells.iter().copied().zip(digits).enumerate() {
                if let Some(cursor) = frame.cursor.filter(|cursor| (cursor.row, cursor.column) == (row, column)) {
                    match (self.panel.cursor, digit.face) {
                        (CursorKind::Own, Face::Dots { row, grid }) => {
                            chip_cursor = Some(Cursor { row, column: grid, ..cursor });
                        }
                        (CursorKind::Underline, Face::Dots { grid, .. }) => {
                            if cursor.underline {
                                draft.light(Output::underline(grid));
                            }
                            if cursor.blink {
                                cell = Cell::new('█');
                            }
                        }
                        _ => cell = Cell::new(if cursor.blink { '█' } else { '_' }),
                    }
                }
                self.draw_cell(cell, digit, frame, draft);
            }
        }
        for (name, cells) in &frame.fields {
            for (cell, digit) in cells.iter().zip(self.panel.fields.get(name).into_iter().flatten()) {
                self.draw_cell(*cell, digit, frame, draft);
            }
        }
        for output in &frame.icons {
            draft.light(*output);
        }
        chip_cursor
    }

    fn draw_cell(&self, cell: Cell, digit: &Digit, frame: &Frame, draft: &mut Draft) {
        let mut lit = cell.mark.map_or(Strokes::NONE, Cell::mark_for);
        match digit.face {
            Face::Dots { row, grid } => {
                if let Some(dots) = self.chip.dots() {
                    draft.wishes.push(((row, grid), self.recent_wish(dots, cell.symbol, frame)));
                }
            }
            // A point with no character before it still looks best on the glass's own mark.
            Face::Strokes(_) if digit.strokes().meets(Cell::mark_for(cell.symbol)) => lit = Cell::mark_for(cell.symbol),
            Face::Strokes(font) => lit = lit | digit.shape(font, cell.symbol),
        }
        for (strokes, output) in &digit.wires {
            if strokes.meets(lit) {
                draft.light(*output);
            }
        }
    }

    fn recent_wish(&self, dots: &Dots, symbol: char, frame: &Frame) -> Wish {
        if frame.glyphs.contains_key(&symbol) {
            return self.wish(dots, symbol, frame);
        }
        let place = &self.recent[symbol as usize % self.recent.len()];
        let known = place.get().filter(|(known, _)| *known == symbol);
        let wish = known.map_or_else(|| self.wish(dots, symbol, frame), |(_, wish)| wish);
        place.set(Some((symbol, wish)));
        wish
    }

    /// In order: the screen's own glyph, the ROM's, our font's, a plainer character, the replacement mark.
    fn wish(&self, dots: &Dots, symbol: char, frame: &Frame) -> Wish {
        let question_mark = || self.rom.code('?').unwrap_or(self.rom.blank());
        let kin_code = || font::kin(symbol).find_map(|kin| self.rom.code(kin));
        let plain_code = || kin_code().or_else(|| font::plain(symbol).find_map(|plain| self.rom.code(plain)));
        if let Some(drawn) = frame.glyphs.get(&symbol) {
            return Wish::Shape(
                drawn.cut_to(dots.height),
                Need::Drawing,
                self.rom.code(symbol).or_else(plain_code).unwrap_or_else(question_mark),
            );
        }
        if let Some(code) = font::rom_code(symbol) {
            return Wish::Code(if code < dots.first_rom_code { self.rom.blank() } else { code });
        }
        let found = once(symbol).chain(once(symbol).flat_map(font::plain)).chain([font::REPLACEMENT]).find_map(|c| {
            self.rom.code(c).map(Wish::Code).or_else(|| {
                let shape = font::dots(c)?.lowered(if dots.height > 7 { self.rom.top } else { 0 });
                Some(match plain_code() {
                    Some(code) if symbol >= AFTER_LATIN && symbol.is_alphabetic() && kin_code().is_none() => {
                        Wish::Shape(shape, Need::Alphabet, code)
                    }
                    Some(code) => Wish::Shape(shape, Need::Detail, code),
                    None if c == font::REPLACEMENT => Wish::Shape(shape, Need::Detail, question_mark()),
                    None => Wish::Shape(shape, Need::Character, question_mark()),
                })
            })
        });
        found.unwrap_or_else(|| Wish::Code(question_mark()))
    }

    /// The lamp test of a chip that has no command for it.
    fn light_all(&self, draft: &mut Draft) {
        match &self.chip.cells {
            Cells::Dots(dots) => {
                // A pattern's eighth row is the line of a chip's own cursor.
                let height = if dots.cursor == CursorKind::Own { 8 } else { 7 };
                let solid = Wish::Shape(Bitmap::SOLID.cut_to(height), Need::Drawing, 0);
                for digit in self.panel.rows.iter().flatten() {
                    if let Face::Dots { row, grid } = digit.face {
                        draft.wishes.push(((row, grid), solid));
                        if dots.cursor == CursorKind::Underline {
                            draft.light(Output::underline(grid));
                        }
                    }
                }
            }
            Cells::Strokes(_) => {
                draft.outputs.fill(self.chip.outputs(self.panel.grids));
                draft.ports = u8::MAX;
            }
        }
    }

    /// A dot chip can drive single SG outputs only as a CGRAM pattern.
    fn move_segments_to_cgram(&self, draft: &mut Draft) {
        for (grid, outputs) in draft.outputs.iter_mut().enumerate().filter(|(_, outputs)| outputs.0 != 0) {
            let shape = Bitmap::from_outputs(*outputs);
            if shape != Bitmap::BLANK {
                draft.wishes.push(((0, grid), Wish::Shape(shape, Need::Grid, self.rom.blank())));
                outputs.0 &= !Outputs::first(Outputs::AD1).0;
            }
        }
    }

    fn assign_codes(&mut self, draft: &Draft, dots: &Dots, image: &mut Image) {
        self.slots.assign(draft.wishes.iter().filter_map(|(_, wish)| match *wish {
            Wish::Shape(shape, need, _) => Some((shape, need)),
            Wish::Code(_) => None,
        }));
        image.glyphs = self.slots.glyphs();
        image.codes = vec![vec![self.rom.blank(); draft.outputs.len()]; dots.lines(self.panel.rows.len())];
        for &((row, grid), wish) in &draft.wishes {
            image.codes[row][grid] = match wish {
                Wish::Code(code) => code,
                Wish::Shape(shape, _, otherwise) => self.slots.code(shape).unwrap_or(otherwise),
            };
        }
    }
}
