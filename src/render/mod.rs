//! From a frame of cells to what the chip should hold.

mod slots;
#[cfg(test)]
mod tests;

use std::iter::once;
use std::sync::Arc;

use slots::Slots;

use crate::chip::{Chip, Image, pt6302};
use crate::font::{self, Rom};
use crate::glass::{Bitmap, Cursor, Outputs, Strokes};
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
                self.outputs.get_mut(grid).into_iter().for_each(|outputs| outputs.insert(index))
            }
            Output::Led(led) => self.ports |= 1 << led,
        }
    }
}

impl Renderer {
    /// `rom` matters only on a dot chip.
    pub fn new(chip: Chip, panel: Arc<Panel>, rom: Arc<Rom>) -> Self {
        Self { chip, panel, rom, slots: Slots::default() }
    }

    /// What the chip should hold to show `frame`.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let grids = if let Some(Pattern::Outputs { grids, .. }) = frame.pattern { grids } else { self.panel.grids };
        let grids = if self.chip == Chip::Pt6302 { grids.max(pt6302::MIN_DIGITS) } else { grids };
        let mut draft = Draft { wishes: Vec::new(), outputs: vec![Outputs::default(); grids], ports: frame.ports };
        let mut image = Image {
            powered: frame.powered,
            level: (u16::from(frame.brightness) * u16::from(self.chip.levels())).div_ceil(100) as u8,
            ..Image::default()
        };
        match &frame.pattern {
            _ if !frame.powered => {}
            None => image.cursor = self.draw(frame, &mut draft),
            Some(Pattern::Outputs { lit, .. }) => lit.iter().for_each(|output| draft.light(*output)),
            Some(Pattern::AllOn) => image.all_on = self.light_all(&mut draft),
        }
        image.ports = draft.ports & ((1 << self.chip.ports().len()) - 1);
        match self.chip {
            Chip::Pt6314 => self.assign_codes(&draft, self.panel.rows.len(), &mut image),
            Chip::Pt6302 => {
                self.move_segments_to_cgram(&mut draft);
                self.assign_codes(&draft, 1, &mut image);
                image.outputs = draft.outputs;
            }
            Chip::Segment(part) => {
                image.outputs = draft.outputs;
                image.outputs.resize(part.mode(grids).grids, Outputs::default());
            }
        }
        image
    }

    /// Returns the cursor, if it is the chip's to draw.
    fn draw(&self, frame: &Frame, draft: &mut Draft) -> Option<Cursor> {
        let mut chip_cursor = None;
        for (row, (cells, digits)) in frame.rows.iter().zip(&self.panel.rows).enumerate() {
            for (column, (mut cell, digit)) in cells.iter().copied().zip(digits).enumerate() {
                match (frame.cursor.filter(|cursor| (cursor.row, cursor.column) == (row, column)), digit.face) {
                    (Some(cursor), Face::Dots { grid, .. }) if self.panel.cursor_row => {
                        chip_cursor = Some(Cursor { column: grid, ..cursor });
                    }
                    (Some(cursor), _) => cell = Cell::new(if cursor.blink { '█' } else { '_' }),
                    (None, _) => {}
                }
                self.draw_cell(cell, digit, frame, draft);
            }
        }
        for (name, cells) in &frame.fields {
            for (cell, digit) in cells.iter().zip(self.panel.fields.get(name).into_iter().flatten()) {
                self.draw_cell(*cell, digit, frame, draft);
            }
        }
        frame.icons.iter().for_each(|output| draft.light(*output));
        chip_cursor
    }

    fn draw_cell(&self, cell: Cell, digit: &Digit, frame: &Frame, draft: &mut Draft) {
        let mut lit = cell.mark.map_or(Strokes::NONE, Cell::mark_for);
        match digit.face {
            Face::Dots { row, grid } => draft.wishes.push(((row, grid), self.wish(cell.symbol, frame))),
            // A point with no character before it still looks best on the glass's own mark.
            Face::Strokes(_) if digit.strokes().meets(Cell::mark_for(cell.symbol)) => lit = Cell::mark_for(cell.symbol),
            Face::Strokes(font) => lit = lit | digit.shape(font, cell.symbol),
        }
        digit.wires.iter().filter(|(strokes, _)| strokes.meets(lit)).for_each(|(_, output)| draft.light(*output));
    }

    /// In order: the screen's own glyph, the ROM's, our font's, a plainer character, the replacement mark.
    fn wish(&self, symbol: char, frame: &Frame) -> Wish {
        let question_mark = || self.rom.code('?').unwrap_or(self.rom.blank());
        let kin_code = || font::kin(symbol).find_map(|kin| self.rom.code(kin));
        let plain_code = || kin_code().or_else(|| font::plain(symbol).find_map(|plain| self.rom.code(plain)));
        if let Some(drawn) = frame.glyphs.get(&symbol) {
            let drawn = Bitmap::from_fn(|x, y| drawn.dot(x, y) && (y < 7 || self.panel.cursor_row));
            return Wish::Shape(
                drawn,
                Need::Drawing,
                self.rom.code(symbol).or_else(plain_code).unwrap_or_else(question_mark),
            );
        }
        if let Some(code) = font::rom_code(symbol) {
            let cgram_codes = if self.chip == Chip::Pt6314 { 16 } else { 8 };
            return Wish::Code(if code < cgram_codes { self.rom.blank() } else { code });
        }
        let found = once(symbol).chain(once(symbol).flat_map(font::plain)).chain([font::REPLACEMENT]).find_map(|c| {
            self.rom.code(c).map(Wish::Code).or_else(|| {
                let shape = font::dots(c)?.lowered(if self.panel.cursor_row { self.rom.top } else { 0 });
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

    /// Returns whether the chip has a command that does it.
    fn light_all(&self, draft: &mut Draft) -> bool {
        match self.chip {
            Chip::Pt6302 => return true,
            Chip::Pt6314 => {
                let cells =
                    (0..self.panel.rows.len()).flat_map(|row| (0..self.panel.grids).map(move |grid| (row, grid)));
                draft.wishes.extend(cells.map(|at| (at, Wish::Shape(Bitmap::SOLID, Need::Drawing, 0))));
            }
            Chip::Segment(part) => {
                let mode = part.mode(self.panel.grids);
                (draft.outputs, draft.ports) = (vec![Outputs::first(mode.segments); mode.grids], u8::MAX);
            }
        }
        false
    }

    /// A PT6302 can drive single SG outputs only as a CGRAM pattern.
    fn move_segments_to_cgram(&self, draft: &mut Draft) {
        for (grid, outputs) in draft.outputs.iter_mut().enumerate() {
            let shape = Bitmap::from_outputs(*outputs);
            if shape != Bitmap::BLANK {
                draft.wishes.push(((0, grid), Wish::Shape(shape, Need::Grid, self.rom.blank())));
                outputs.0 &= !Outputs::first(Outputs::AD1).0;
            }
        }
    }

    fn assign_codes(&mut self, draft: &Draft, rows: usize, image: &mut Image) {
        self.slots.assign(draft.wishes.iter().filter_map(|(_, wish)| match *wish {
            Wish::Shape(shape, need, _) => Some((shape, need)),
            Wish::Code(_) => None,
        }));
        image.glyphs = self.slots.glyphs();
        image.codes = vec![vec![self.rom.blank(); draft.outputs.len()]; rows];
        for &((row, grid), wish) in &draft.wishes {
            image.codes[row][grid] = match wish {
                Wish::Code(code) => code,
                Wish::Shape(shape, _, otherwise) => self.slots.code(shape).unwrap_or(otherwise),
            };
        }
    }
}
