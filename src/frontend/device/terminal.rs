//! Carrying out a writer's operations on the base screen. All writers share one cursor.

use super::parser::Operation;
use crate::glass::Cursor;
use crate::screen::{Cell, Content, Model, ScreenId};
use crate::text::{continues, symbols};

/// Room for the longest emoji sequence. Further marks on a pile change nothing.
const LONGEST_GRAPHEME: usize = 128;

/// The cells in the ring that an HD44780 shifts around.
const RING: usize = 80;

/// The state of the device, apart from what is on the screen.
#[derive(Default)]
pub struct Terminal {
    /// It may be off the glass, where text is dropped.
    cursor: Cursor,
    /// Where the cursor was before the carriage return that came last, if one did.
    returned_from: Option<usize>,
    /// The grapheme that came last, if one did, and the column where it starts.
    grapheme: (String, usize),
    /// The screen's count of replacements after the last write, if there has been one.
    replacements: Option<u64>,
}

/// The base screen, with each row unpacked on its first change.
struct Sheet<'a> {
    content: &'a mut Content,
    rows: Vec<Option<Vec<Cell>>>,
    columns: usize,
}

impl Sheet<'_> {
    fn row(&mut self, y: usize) -> Option<&mut Vec<Cell>> {
        // An HD44780 looks at just two bits of the row.
        let y = y & 3;
        Some(self.rows.get_mut(y)?.get_or_insert_with(|| self.content.cells(y)))
    }

    fn put(&mut self, x: usize, y: usize, cell: Cell) {
        if x < self.columns {
            self.row(y).into_iter().for_each(|row| row[x] = cell);
        }
    }

    fn erase(&mut self, y: usize, columns: impl std::ops::RangeBounds<usize>) {
        let cells = self.row(y).into_iter().flatten().enumerate();
        cells.filter(|(x, _)| columns.contains(x)).for_each(|(_, cell)| *cell = Cell::BLANK);
    }

    fn clear(&mut self) {
        self.content.set_text("").ok();
        self.rows.fill(None);
    }
}

impl Terminal {
    /// The cursor's column and row.
    #[cfg(test)]
    pub fn position(&self) -> (usize, usize) {
        (self.cursor.column, self.cursor.row)
    }

    /// Carries out `operations` as one step.
    pub fn apply(&mut self, operations: &[Operation], model: &mut Model) {
        if operations.is_empty() {
            return;
        }
        // The kernel clears at the first open, to be rid of its banner. Other text is not ours to remove.
        let banner = self.replacements.is_none() && model.shows_greeting();
        let edit = |content: &mut Content| {
            let (rows, columns, before) = (content.panel().rows.len(), content.panel().columns(), self.cursor);
            // Our place in the text means nothing once someone else has replaced that.
            if self.replacements != Some(content.replacements()) {
                (self.cursor.column, self.cursor.row, self.returned_from) = (0, 0, None);
                self.grapheme.0.clear();
            }
            let mut sheet = Sheet { content, rows: vec![None; rows], columns };
            if banner {
                sheet.clear();
            }
            operations.iter().for_each(|operation| self.step(operation, &mut sheet));
            for (y, cells) in sheet.rows.iter().enumerate() {
                cells.iter().for_each(|cells| sheet.content.set_cells(y, cells));
            }
            self.replacements = Some(sheet.content.replacements());
            if before.if_visible() != self.cursor.if_visible() {
                sheet.content.cursor = self.cursor.if_visible();
            }
            Ok(())
        };
        model.edit(ScreenId::BASE, edit).ok();
        for operation in operations {
            match operation {
                Operation::Command(command @ (b'D' | b'd')) => model.set_power(*command == b'D'),
                Operation::Command(command @ (b'+' | b'-')) => model.set_backlight(*command == b'+'),
                Operation::Command(b'*') => model.flash_backlight(),
                Operation::Command(b'I') => {
                    model.set_power(true);
                    model.set_backlight(false);
                }
                _ => {}
            }
        }
    }

    fn step(&mut self, operation: &Operation, sheet: &mut Sheet) {
        let (Cursor { column: x, row: y, .. }, height) = (self.cursor, sheet.rows.len());
        let returned_from = self.returned_from.take();
        if !matches!(operation, Operation::Print(_)) {
            self.grapheme.0.clear();
        }
        (self.cursor.column, self.cursor.row) = match *operation {
            Operation::Print(c) => return self.print(c, sheet),
            Operation::Command(command) => return self.command(command, sheet),
            Operation::Backspace => {
                let x = x.min(sheet.columns).saturating_sub(1);
                sheet.put(x, y, Cell::BLANK);
                (x, y)
            }
            Operation::Return => {
                self.returned_from = returned_from.or(Some(x));
                (0, y)
            }
            Operation::LineFeed => {
                sheet.erase(y, returned_from.unwrap_or(x)..);
                (0, (y % height + 1) % height)
            }
            Operation::Clear => {
                sheet.clear();
                (0, 0)
            }
            Operation::GoTo(column, row) => (column.unwrap_or(x), row.unwrap_or(y)),
            Operation::Position(column, row) => (column.min(sheet.columns - 1), row.min(height - 1)),
            Operation::Erase(before, after) => {
                sheet.erase(y, if before { 0 } else { x }..=if after { usize::MAX } else { x });
                (x, y)
            }
            Operation::Glyph(symbol, ref top_rows) => {
                let mut rows = sheet.content.glyph(symbol).unwrap_or_default().rows();
                rows[..top_rows.len()].copy_from_slice(top_rows);
                sheet.content.define_glyph(&symbol.to_string(), &rows).ok();
                (x, y)
            }
        };
    }

    fn print(&mut self, c: char, sheet: &mut Sheet) {
        let (Cursor { column, row: y, .. }, (grapheme, start)) = (self.cursor, &mut self.grapheme);
        // A point or colon goes onto the mark of the character just written, if its digit has one.
        if !grapheme.is_empty()
            && column.checked_sub(1) == Some(*start)
            && let Some(marks) =
                sheet.content.panel().rows.get(y & 3).and_then(|digits| digits.get(*start)).map(|digit| digit.strokes())
            && let Some(marked) = sheet.row(y).and_then(|row| row[*start].marked(c, marks))
        {
            grapheme.clear();
            return sheet.put(*start, y, marked);
        }
        if !continues(grapheme, c) {
            grapheme.clear();
            *start = column;
        } else if grapheme.len() >= LONGEST_GRAPHEME {
            return;
        }
        grapheme.push(c);
        self.cursor.column = *start;
        for symbol in symbols(grapheme) {
            sheet.put(self.cursor.column, y, Cell::new(symbol));
            self.cursor.column += usize::from(self.cursor.column < sheet.columns);
        }
    }

    fn command(&mut self, command: u8, sheet: &mut Sheet) {
        let cursor = &mut self.cursor;
        match command {
            b'C' | b'c' => cursor.underline = command == b'C',
            b'B' | b'b' => cursor.blink = command == b'B',
            b'N' | b'n' => sheet.content.one_row = command == b'n',
            b'l' => cursor.column = cursor.column.saturating_sub(1),
            b'r' => cursor.column += usize::from(cursor.column < sheet.columns),
            b'L' => sheet.content.shift = (sheet.content.shift + 1) % RING,
            b'R' => sheet.content.shift = (sheet.content.shift + RING - 1) % RING,
            b'k' => sheet.erase(cursor.row, cursor.column..),
            b'I' => {
                sheet.clear();
                *cursor = Cursor { row: 0, column: 0, underline: true, blink: true };
            }
            // No chip has the large font of `F`, and `apply` sees to what concerns the whole display.
            _ => {}
        }
    }
}
