//! The ring of cells around which an HD44780 shifts its picture.

use vfd_drivers::image::{Cursor, RING};

use super::{Cell, Content, Frame};

impl Content {
    /// Moves the whole picture so many cells to the left, or if negative to the right.
    pub fn shift_by(&mut self, cells: isize) {
        self.shift = (self.shift + cells.rem_euclid(RING as isize) as usize) % RING;
    }
}

impl Frame {
    /// Moves the picture `by` cells to the left. On a display of more than two rows, the third and the fourth
    /// are the second halves of the two lines.
    pub(super) fn shift(&mut self, by: usize) {
        let (rows, columns) = (self.rows.len(), self.rows[0].len());
        let lines = rows.min(2);
        let length = RING / lines;
        let by = by % length;
        if by == 0 {
            return;
        }
        let start = |row: usize| row / lines * (length / 2);
        let mut ring = vec![vec![Cell::BLANK; length]; lines];
        for (row, cells) in self.rows.iter().enumerate() {
            ring[row % lines][start(row)..][..columns].copy_from_slice(cells);
        }
        for line in ring.iter_mut() {
            line.rotate_left(by);
        }
        for (row, cells) in self.rows.iter_mut().enumerate() {
            cells.copy_from_slice(&ring[row % lines][start(row)..][..columns]);
        }
        self.cursor = self.cursor.and_then(|cursor| {
            let place = (start(cursor.row) + cursor.column + length - by) % length;
            let mut on_its_line = (cursor.row % lines..rows).step_by(lines);
            let row = on_its_line.find(|row| (start(*row)..start(*row) + columns).contains(&place))?;
            Some(Cursor { row, column: place - start(row), ..cursor })
        });
    }
}
