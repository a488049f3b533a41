//! The commands that bring a till display's cells from one image to another.

use alloc::vec::Vec;

use super::command::{Command, CommandSet};
use crate::description::{Dots, GlyphCodes};
use crate::image::Image;
use crate::update::changed_runs;

const BLANK: u8 = b' ';
const DELETE: u8 = 0x7F;

/// The first code that a glyph borrows if it has no stand-in.
const LAST_PRINTABLE: u8 = b'~';

pub struct Planner {
    pub set: CommandSet,
    pub dots: &'static Dots,
}

/// Only one of the sets can go dark and keep its text, and not on every imitation. So all are darkened with blanks.
fn visible_rows(image: &Image) -> Vec<Vec<u8>> {
    let cell = |code: &u8| if image.level == 0 || *code == DELETE { BLANK } else { *code };
    image.codes.iter().map(|row| row.iter().map(cell).collect()).collect()
}

impl Planner {
    pub fn encode(&self, commands: &[Command]) -> Vec<u8> {
        commands.iter().flat_map(|command| command.encode(self.set)).collect()
    }

    fn has(&self, command: Command) -> bool {
        !command.encode(self.set).is_empty()
    }

    /// What leaves nothing to the display's switches and stored settings. None of it shows on one that is right.
    pub fn settings(&self, want: &Image) -> Vec<Command> {
        use Command::{HideCursor, OverwriteMode, PlainAscii, SelectDisplay, StopBlinking};
        let mut settings = Vec::from([SelectDisplay, OverwriteMode, HideCursor, StopBlinking]);
        settings.push(want.page.map_or(PlainAscii, Command::PlainAsciiAndPage));
        settings.push(Command::Brightness(want.level.clamp(1, 4)));
        // A display that is never sent a glyph need not know this command.
        settings.extend(want.glyphs.iter().any(Option::is_some).then_some(Command::UseGlyphs(false)));
        settings.retain(|command| self.has(*command));
        settings
    }

    /// The code that shows a slot's glyph, if that has one.
    fn glyph_code(&self, image: &Image, slot: u8) -> Option<u8> {
        let index = usize::from(slot);
        image.glyphs.get(index)?.as_ref()?;
        match self.dots.glyph_codes {
            GlyphCodes::Replaced(codes) => codes.get(index).copied(),
            GlyphCodes::Borrowed | GlyphCodes::Slots => {
                let stand_in = image.stand_ins.get(index).copied().filter(u8::is_ascii_graphic);
                Some(stand_in.unwrap_or(LAST_PRINTABLE - slot))
            }
        }
    }

    fn definition(&self, image: &Image, slot: u8) -> Option<Command> {
        Some(Command::DefineGlyph { code: self.glyph_code(image, slot)?, shape: image.glyphs[usize::from(slot)]? })
    }

    fn slots(&self) -> impl Iterator<Item = u8> + use<> {
        0..self.dots.glyph_slots as u8
    }

    /// The definitions of the glyphs that show.
    pub fn shown_glyphs(&self, image: &Image) -> Vec<Command> {
        let rows = visible_rows(image);
        let shown = self.slots().filter(|slot| rows.iter().any(|row| row.contains(slot)));
        shown.filter_map(|slot| self.definition(image, slot)).collect()
    }

    /// The definitions of all glyphs, including those that may show later.
    pub fn all_glyphs(&self, image: &Image) -> Vec<Command> {
        self.slots().filter_map(|slot| self.definition(image, slot)).collect()
    }

    fn is_new_glyph(&self, held: Option<&Image>, want: &Image, slot: u8) -> bool {
        let definition = self.definition(want, slot);
        definition.is_some() && definition != held.and_then(|held| self.definition(held, slot))
    }

    /// The settings and the glyphs that a display lacks which holds `held`, or else has just been reset.
    pub fn changed_settings(&self, held: Option<&Image>, want: &Image) -> Vec<Command> {
        let mut commands = self.settings(want);
        if let Some(held) = held {
            let old = self.settings(held);
            commands.retain(|command| !old.contains(command));
        }
        let new_glyphs = self.slots().filter(|slot| self.is_new_glyph(held, want, *slot));
        commands.extend(new_glyphs.filter_map(|slot| self.definition(want, slot)));
        commands
    }

    /// Writes the cells that differ from `held`, or else all of them.
    pub fn changed_cells(&self, held: Option<&Image>, want: &Image) -> Vec<Command> {
        let rows = visible_rows(want);
        let mut old_rows = held.filter(|held| held.page == want.page).map(visible_rows).unwrap_or_default();
        // A cell may keep the shape that its glyph had when it was written, so it counts as different from any.
        for code in old_rows.iter_mut().flatten().filter(|code| self.is_new_glyph(held, want, **code)) {
            *code = DELETE;
        }
        if rows != old_rows && rows.iter().flatten().all(|code| *code == BLANK) && self.has(Command::Clear) {
            return [Command::Clear].into();
        }
        let mut commands = Vec::new();
        let mut cursor_row = None;
        for (row, codes) in (0..).zip(&rows) {
            // To write a few cells again is shorter than to jump over them.
            let jump = Command::GoTo { row, column: 1 }.encode(self.set).len();
            for run in changed_runs(old_rows.get(usize::from(row)).map(Vec::as_slice), codes, jump) {
                let starts_next_row = run.start == 0 && cursor_row.is_some_and(|above| above + 1 == row);
                commands.push(if starts_next_row && self.has(Command::NextRow) {
                    Command::NextRow
                } else {
                    Command::GoTo { row, column: run.start as u8 }
                });
                commands.extend(self.characters(want, &codes[run]));
                cursor_row = Some(row);
            }
        }
        commands
    }

    /// Glyphs are switched on only around their own cells, so the characters whose codes they borrow still show.
    fn characters(&self, image: &Image, codes: &[u8]) -> Vec<Command> {
        let is_glyph = |code: &u8| self.glyph_code(image, *code).is_some();
        let mut commands = Vec::new();
        for run in codes.chunk_by(|first, next| is_glyph(first) == is_glyph(next)) {
            if is_glyph(&run[0]) {
                commands.push(Command::UseGlyphs(true));
                commands.extend(run.iter().filter_map(|slot| self.glyph_code(image, *slot)).map(Command::Glyph));
                commands.push(Command::UseGlyphs(false));
            } else {
                commands.extend(run.iter().copied().map(Command::Character));
            }
        }
        commands
    }
}
