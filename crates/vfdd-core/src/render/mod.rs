//! From a frame of cells to what the chip should hold.

mod glyph_request;
mod glyph_use;
mod slots;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use glyph_request::{GlyphPriority, GlyphRequest};
use glyph_use::Allowance;
pub use glyph_use::GlyphUse;
use slots::{Slots, WantedShape};
use vfd_drivers::description::{Cells, Dots, GlyphCodes};
use vfd_drivers::image::{Cursor, CursorKind, Image, Outputs};
use vfd_drivers::{Bitmap, Chip, Segments};

use crate::font::Rom;
use crate::panel::{Digit, DigitKind, Output, Panel};
use crate::screen::{Cell, Frame, Pattern};

/// More characters than a few frames have.
const KNOWN_REQUESTS: usize = 512;

/// Turns frames into images for one display, and remembers which glyph is in which CGRAM slot.
pub struct Renderer {
    chip: Chip,
    panel: Arc<Panel>,
    rom: Arc<Rom>,
    slots: Slots,
    /// `None` if there is no limit.
    allowance: Option<Allowance>,
    /// For the characters of recent frames, since one that the ROM lacks takes many look-ups.
    known_requests: RefCell<BTreeMap<char, GlyphRequest>>,
}

/// A frame on its way to being an image.
struct ImageBuilder {
    /// By row and grid, in reading order, so that it is the last letters that go without a slot.
    requests: Vec<((usize, usize), GlyphRequest)>,
    outputs: Vec<Outputs>,
    ports: u8,
}

impl ImageBuilder {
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
    /// `rom` and `glyphs` matter only on a dot chip.
    pub fn new(chip: Chip, panel: Arc<Panel>, rom: Arc<Rom>, glyphs: GlyphUse) -> Self {
        let slots = Slots::new(chip.dots().filter(|_| glyphs != GlyphUse::None).map_or(0, |dots| dots.glyph_slots));
        let allowance = (glyphs == GlyphUse::Sparing).then_some(Allowance::FULL);
        Self { chip, panel, rom, slots, allowance, known_requests: RefCell::default() }
    }

    /// Tells it the time of the next frame.
    pub fn advance(&mut self, now: Instant) {
        if let Some(allowance) = &mut self.allowance {
            allowance.advance(now);
        }
    }

    /// When the last frame could be rendered better, if it has had to go without a glyph for now.
    pub fn retry_at(&self) -> Option<Instant> {
        self.allowance.as_ref()?.retry_at()
    }

    /// What the chip should hold to show `frame`.
    pub fn render(&mut self, frame: &Frame) -> Image {
        let grids = if let Some(Pattern::Outputs { grids, .. }) = frame.pattern { grids } else { self.panel.grids };
        let outputs = vec![Outputs::default(); self.chip.scanned_grids(grids)];
        let mut builder = ImageBuilder {
            requests: Vec::with_capacity(self.panel.columns() * self.panel.rows.len()),
            outputs,
            ports: frame.ports,
        };
        let level = self.chip.dimming.level(frame.brightness);
        let mut image = Image { powered: frame.powered, level, page: self.rom.page, ..Image::default() };
        match &frame.pattern {
            _ if !frame.powered => {}
            None => image.cursor = self.draw(frame, &mut builder),
            Some(Pattern::Outputs { lit, .. }) => {
                for output in lit {
                    builder.light(*output);
                }
            }
            Some(Pattern::AllOn) if self.chip.dots().is_some_and(|dots| dots.has_lamp_test) => image.all_on = true,
            Some(Pattern::AllOn) => self.light_all(&mut builder),
        }
        image.ports = builder.ports & ((1 << self.chip.ports.names().len()) - 1);
        let chip = self.chip;
        if let Some(dots) = chip.dots() {
            self.move_segments_to_cgram(&mut builder);
            self.draw_replaced_characters(&mut builder, dots);
            self.assign_codes(&builder, dots, &mut image);
        }
        if chip.dots().is_none_or(|dots| dots.symbols > 0 || dots.cursor == CursorKind::Underline) {
            image.outputs = builder.outputs;
        }
        image
    }

    /// Returns the cursor, if it is the chip's to draw.
    fn draw(&self, frame: &Frame, builder: &mut ImageBuilder) -> Option<Cursor> {
        let mut chip_cursor = None;
        for (row, (cells, digits)) in frame.rows.iter().zip(&self.panel.rows).enumerate() {
            for (column, (mut cell, digit)) in cells.iter().copied().zip(digits).enumerate() {
                if let Some(cursor) = frame.cursor.filter(|cursor| (cursor.row, cursor.column) == (row, column)) {
                    match (self.panel.cursor, digit.face) {
                        (CursorKind::Own, DigitKind::Dots { row, grid }) => {
                            chip_cursor = Some(Cursor { row, column: grid, ..cursor });
                        }
                        (CursorKind::Underline, DigitKind::Dots { grid, .. }) => {
                            if cursor.underline {
                                builder.light(Output::underline(grid));
                            }
                            if cursor.blink {
                                cell = Cell::new('█');
                            }
                        }
                        _ => cell = Cell::new(if cursor.blink { '█' } else { '_' }),
                    }
                }
                self.draw_cell(cell, digit, frame, builder);
            }
        }
        for (name, cells) in &frame.fields {
            for (cell, digit) in cells.iter().zip(self.panel.fields.get(name).into_iter().flatten()) {
                self.draw_cell(*cell, digit, frame, builder);
            }
        }
        for output in &frame.icons {
            builder.light(*output);
        }
        chip_cursor
    }

    fn draw_cell(&self, cell: Cell, digit: &Digit, frame: &Frame, builder: &mut ImageBuilder) {
        let mut lit = cell.mark.map_or(Segments::NONE, Cell::mark_for);
        match digit.face {
            DigitKind::Dots { row, grid } => {
                if let Some(dots) = self.chip.dots() {
                    let request = self.request_for(cell.symbol, frame, dots);
                    builder.requests.push(((row, grid), request));
                }
            }
            // A point with no character before it still looks best on the display's own mark.
            DigitKind::Segments(_) if digit.segments().meets(Cell::mark_for(cell.symbol)) => {
                lit = Cell::mark_for(cell.symbol)
            }
            DigitKind::Segments(font) => lit = lit | digit.shape(font, cell.symbol),
        }
        for (segments, output) in &digit.wires {
            if segments.meets(lit) {
                builder.light(*output);
            }
        }
    }

    fn request_for(&self, symbol: char, frame: &Frame, dots: &Dots) -> GlyphRequest {
        if let Some(own_glyph) = frame.glyphs.get(&symbol) {
            return GlyphRequest::for_symbol(symbol, Some(own_glyph), dots, &self.rom);
        }
        let mut known = self.known_requests.borrow_mut();
        if known.len() >= KNOWN_REQUESTS {
            known.clear();
        }
        *known.entry(symbol).or_insert_with(|| GlyphRequest::for_symbol(symbol, None, dots, &self.rom))
    }

    /// The lamp test of a chip that has no command for it.
    fn light_all(&self, builder: &mut ImageBuilder) {
        match &self.chip.cells {
            Cells::Dots(dots) => {
                // A pattern's eighth row is the line of a chip's own cursor.
                let height = if dots.cursor == CursorKind::Own { 8 } else { 7 };
                let shape = Bitmap::SOLID.cut_to(height);
                let fallback = self.rom.code('█').unwrap_or(b'#');
                let solid = GlyphRequest::Glyph { shape, priority: GlyphPriority::Drawing, fallback };
                for digit in self.panel.rows.iter().flatten() {
                    if let DigitKind::Dots { row, grid } = digit.face {
                        builder.requests.push(((row, grid), solid));
                        if dots.cursor == CursorKind::Underline {
                            builder.light(Output::underline(grid));
                        }
                    }
                }
            }
            Cells::Segments(_) => {
                builder.outputs.fill(self.chip.outputs(self.panel.grids));
                builder.ports = u8::MAX;
            }
        }
    }

    /// A dot chip can drive single SG outputs only as a CGRAM pattern.
    fn move_segments_to_cgram(&self, builder: &mut ImageBuilder) {
        for (grid, outputs) in builder.outputs.iter_mut().enumerate().filter(|(_, outputs)| outputs.0 != 0) {
            let shape = Bitmap::from_outputs(*outputs);
            if shape != Bitmap::BLANK {
                let request = GlyphRequest::Glyph { shape, priority: GlyphPriority::Grid, fallback: self.rom.blank() };
                builder.requests.push(((0, grid), request));
                outputs.0 &= !Outputs::first(Outputs::AD1).0;
            }
        }
    }

    /// Where glyphs replace some characters of the ROM, those have to be drawn too from the first glyph on.
    fn draw_replaced_characters(&self, builder: &mut ImageBuilder, dots: &Dots) {
        let GlyphCodes::Replaced(codes) = dots.glyph_codes else { return };
        let wants_glyph = builder.requests.iter().any(|(_, request)| matches!(request, GlyphRequest::Glyph { .. }));
        if !wants_glyph && !self.slots.is_loaded(0) {
            return;
        }
        for (_, request) in &mut builder.requests {
            if let GlyphRequest::Code(code) = *request
                && codes.contains(&code)
                && self.rom.character(code).is_some()
            {
                *request =
                    GlyphRequest::Glyph { shape: self.rom.shape(code), priority: GlyphPriority::Grid, fallback: code };
            }
        }
    }

    /// A code of the ROM, or a question mark if a glyph has replaced it.
    fn unless_replaced(&self, code: u8, dots: &Dots) -> u8 {
        let GlyphCodes::Replaced(codes) = dots.glyph_codes else { return code };
        let slot = codes.iter().position(|replaced| *replaced == code);
        if slot.is_some_and(|slot| self.slots.is_loaded(slot)) { b'?' } else { code }
    }

    fn assign_codes(&mut self, builder: &ImageBuilder, dots: &Dots, image: &mut Image) {
        let wanted = builder.requests.iter().filter_map(|(_, request)| match *request {
            GlyphRequest::Glyph { shape, priority, fallback } => Some(WantedShape { shape, priority, fallback }),
            GlyphRequest::Code(_) => None,
        });
        self.slots.assign(wanted, || self.allowance.as_mut().is_none_or(Allowance::take));
        image.glyphs = self.slots.glyphs();
        if dots.glyph_codes == GlyphCodes::Borrowed {
            image.stand_ins = self.slots.stand_ins();
        }
        image.codes = vec![vec![self.rom.blank(); builder.outputs.len()]; dots.lines(self.panel.rows.len())];
        for &((row, grid), request) in &builder.requests {
            image.codes[row][grid] = match request {
                GlyphRequest::Code(code) => code,
                GlyphRequest::Glyph { shape, fallback, .. } => {
                    self.slots.code(shape).unwrap_or_else(|| self.unless_replaced(fallback, dots))
                }
            };
        }
    }
}
