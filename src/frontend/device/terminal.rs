//! Carrying out a writer's operations on the base screen. All writers share one cursor.

use vfd_drivers::image::Cursor;
use vfdd_core::screen::{Cell, Content, Model, ScreenId, fit_to_digits};

use super::escape_sequences::Operation;

/// Room for a row of the longest emoji sequences. More marks on a pile change nothing.
const LONGEST_RUN: usize = 4096;

/// The state of the device, apart from what is on the screen.
#[derive(Default)]
pub struct Terminal {
    /// It may be off the display, where text is dropped.
    cursor: Cursor,
    /// Where the cursor was before the carriage return that came last, if one did.
    returned_from: Option<usize>,
    run: Run,
    /// The screen's count of replacements after the last write, if there has been one.
    replacements: Option<u64>,
}

/// The text that has come since the cursor last moved in any other way. It is laid out as a whole,
/// since a character may join the one before it or change how that is spelled.
#[derive(Default)]
struct Run {
    text: String,
    /// The column where it starts.
    start: usize,
    /// What it has put on the display, and how many bytes of the text that took.
    written: Vec<Cell>,
    written_bytes: usize,
}

/// The base screen, with each row unpacked on its first change.
struct RowBuffer<'a> {
    content: &'a mut Content,
    rows: Vec<Option<Vec<Cell>>>,
    columns: usize,
}

impl RowBuffer<'_> {
    fn row(&mut self, y: usize) -> Option<&mut Vec<Cell>> {
        // An HD44780 looks at just two bits of the row.
        let y = y & 3;
        Some(self.rows.get_mut(y)?.get_or_insert_with(|| self.content.cells(y)))
    }

    fn put(&mut self, x: usize, y: usize, cell: Cell) {
        if x < self.columns
            && let Some(row) = self.row(y)
        {
            row[x] = cell;
        }
    }

    /// Whether nobody has written over a run since it was put on row `y`.
    fn shows(&self, run: &Run, y: usize) -> bool {
        run.written.is_empty()
            || y & 3 >= self.rows.len()
            || self.content.cells(y & 3)[run.start..].starts_with(&run.written)
    }

    fn erase(&mut self, y: usize, columns: impl std::ops::RangeBounds<usize>) {
        let Some(row) = self.row(y) else { return };
        for (x, cell) in row.iter_mut().enumerate() {
            if columns.contains(&x) {
                *cell = Cell::BLANK;
            }
        }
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
                self.cursor.column = 0;
                self.cursor.row = 0;
                self.returned_from = None;
                self.run = Run::default();
            }
            let mut buffer = RowBuffer { content, rows: vec![None; rows], columns };
            if !buffer.shows(&self.run, self.cursor.row) {
                self.run = Run::default();
            }
            if banner {
                buffer.clear();
            }
            for operation in operations.iter() {
                self.step(operation, &mut buffer);
            }
            self.write_run(&mut buffer);
            for (y, cells) in buffer.rows.iter().enumerate() {
                if let Some(cells) = cells {
                    buffer.content.set_cells(y, cells);
                }
            }
            self.replacements = Some(buffer.content.replacements());
            if before.if_visible() != self.cursor.if_visible() {
                buffer.content.cursor = self.cursor.if_visible();
            }
            Ok(())
        };
        model.edit(ScreenId::BASE, edit).ok();
        for operation in operations {
            match operation {
                Operation::Command(command @ (b'D' | b'd')) => model.set_power(*command == b'D'),
                Operation::Command(command @ (b'+' | b'-')) => model.set_backlight(*command == b'+'),
                Operation::Command(b'*') => model.flash_backlight(),
                // The kernel also turns the backlight off, but programs for a display without one never turn it on again.
                Operation::Command(b'I') => model.set_power(true),
                _ => {}
            }
        }
    }

    fn step(&mut self, operation: &Operation, buffer: &mut RowBuffer) {
        let returned_from = self.returned_from.take();
        if !matches!(operation, Operation::Print(_)) {
            self.write_run(buffer);
            self.run = Run::default();
        }
        let (Cursor { column: x, row: y, .. }, height) = (self.cursor, buffer.rows.len());
        (self.cursor.column, self.cursor.row) = match *operation {
            Operation::Print(c) => return self.print(c),
            Operation::Command(command) => return self.command(command, buffer),
            Operation::Backspace => {
                let x = x.min(buffer.columns).saturating_sub(1);
                buffer.put(x, y, Cell::BLANK);
                (x, y)
            }
            Operation::Return => {
                self.returned_from = returned_from.or(Some(x));
                (0, y)
            }
            Operation::LineFeed => {
                buffer.erase(y, returned_from.unwrap_or(x)..);
                (0, (y % height + 1) % height)
            }
            Operation::Clear => {
                buffer.clear();
                (0, 0)
            }
            Operation::GoTo { column, row } => (column.unwrap_or(x), row.unwrap_or(y)),
            Operation::Position { column, row } => (column.min(buffer.columns - 1), row.min(height - 1)),
            Operation::EraseToCursor => return buffer.erase(y, ..=x),
            Operation::EraseFromCursor => return buffer.erase(y, x..),
            Operation::EraseRow => return buffer.erase(y, ..),
            Operation::Glyph(symbol, ref top_rows) => {
                let mut rows = buffer.content.glyph(symbol).unwrap_or_default().rows();
                rows[..top_rows.len()].copy_from_slice(top_rows);
                buffer.content.define_glyph(&symbol.to_string(), &rows).ok();
                (x, y)
            }
        };
    }

    fn print(&mut self, c: char) {
        if self.run.text.is_empty() {
            self.run.start = self.cursor.column;
        }
        if self.run.text.len() < LONGEST_RUN {
            self.run.text.push(c);
        }
    }

    /// Brings the display and the cursor up to the end of the run, as far as the edge.
    fn write_run(&mut self, buffer: &mut RowBuffer) {
        let (run, y) = (&mut self.run, self.cursor.row);
        if run.written_bytes == run.text.len() || run.start >= buffer.columns {
            return;
        }
        let face = buffer.content.typeface((y & 3).min(buffer.rows.len() - 1));
        let cells: Vec<Cell> = fit_to_digits(face.cells(&run.text), &face.digits[run.start..]).collect();
        for at in 0..cells.len().max(run.written.len()) {
            buffer.put(run.start + at, y, cells.get(at).copied().unwrap_or(Cell::BLANK));
        }
        self.cursor.column = run.start + cells.len();
        run.written = cells;
        run.written_bytes = run.text.len();
    }

    fn command(&mut self, command: u8, buffer: &mut RowBuffer) {
        let cursor = &mut self.cursor;
        match command {
            b'C' | b'c' => cursor.underline = command == b'C',
            b'B' | b'b' => cursor.blink = command == b'B',
            b'N' | b'n' => buffer.content.one_row = command == b'n',
            b'l' => cursor.column = cursor.column.saturating_sub(1),
            b'r' => cursor.column += usize::from(cursor.column < buffer.columns),
            b'L' => buffer.content.shift_by(1),
            b'R' => buffer.content.shift_by(-1),
            b'k' => buffer.erase(cursor.row, cursor.column..),
            b'I' => {
                buffer.clear();
                *cursor = Cursor { row: 0, column: 0, underline: true, blink: true };
            }
            // No chip has the large font of `F`, and `apply` sees to what concerns the whole display.
            _ => {}
        }
    }
}
