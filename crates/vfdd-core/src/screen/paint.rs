//! From a screen to the frame that it shows at this moment.

use std::time::Duration;

use vfd_drivers::image::{Cursor, CursorKind};

use super::cell::fit_to_digits;
use super::row::scrolled;
use super::{Align, Axis, Cell, Frame, Layer, Light, Motion, Overflow, Screen, Style};

const SPINNER_STEP: Duration = Duration::from_millis(125);
const CURSOR_PHASE: Duration = Duration::from_millis(500);
const LIGHT_STEP: Duration = Duration::from_millis(125);

/// Fields hold numbers, which are read from the right.
const FIELD_STYLE: Style = Style {
    align: Align::Right,
    motion: Motion { overflow: Overflow::Clip, step: Duration::ZERO, pause: Duration::ZERO },
};

impl Screen {
    /// The frame, less what is the display's to add: brightness, power and ports.
    pub(super) fn paint(&self) -> Frame {
        let (content, panel) = (self.content(), self.content().panel());
        let mut frame = Frame { glyphs: content.glyphs.clone(), pattern: content.pattern.clone(), ..Frame::default() };
        for (index, (row, digits)) in content.rows.iter().zip(&panel.rows).enumerate() {
            let (cells, remaining) = row.paint(content.style, digits, self.row_age(index));
            frame.rows.push(cells);
            frame.changes_in(remaining);
        }
        for layer in content.layers.iter() {
            self.paint_layer(layer, &mut frame);
        }
        for (name, row) in &content.fields {
            frame.fields.insert(name.clone(), row.paint(FIELD_STYLE, &panel.fields[name], Duration::ZERO).0);
        }
        for icon in content.icons.iter().map(|name| &panel.icons[name]) {
            // A spinner turns a dark sector through a lit ring.
            let dark = icon.spins.then(|| frame.beat(self.shown_for(), SPINNER_STEP) % icon.outputs.len());
            frame
                .icons
                .extend(icon.outputs.iter().enumerate().filter(|(at, _)| Some(*at) != dark).map(|(_, output)| *output));
        }
        if content.pulse {
            self.pulse(&mut frame);
        }
        self.place_cursor(&mut frame);
        self.shift(&mut frame);
        frame
    }

    fn paint_layer(&self, layer: &Layer, frame: &mut Frame) {
        let (mut up, mut left, mut period) = (0, 0, None);
        if let Some(scroll) = layer.scroll {
            let (offset, remaining) = scroll.motion.position(scroll.last, self.scroll_age(scroll.key));
            frame.changes_in(remaining);
            match scroll.axis {
                Axis::Up => up = offset,
                Axis::Left => {
                    left = offset;
                    period = (scroll.motion.overflow == Overflow::Loop).then_some(scroll.last + 1);
                }
            }
        }
        let Some(row) = layer.row.checked_sub(up).filter(|row| layer.rows.contains(row)) else { return };
        let (Some(canvas), Some(digits)) = (frame.rows.get_mut(row), self.content().panel().rows.get(row)) else {
            return;
        };
        let Some(window) = digits.get(layer.columns.start..layer.columns.end.min(digits.len())) else { return };
        let laid = fit_to_digits(scrolled(&layer.cells, left, period), window);
        for (place, cell) in canvas[layer.columns.start..].iter_mut().zip(laid) {
            *place = cell;
        }
    }

    /// Blinks the last point of the first row, or without one a heart, if that cell is free.
    fn pulse(&self, frame: &mut Frame) {
        let is_on = frame.beat(self.shown_for(), CURSOR_PHASE).is_multiple_of(2);
        let last_digit = self.content().panel().rows[0].last();
        if let Some((cell, digit)) = frame.rows[0].last_mut().zip(last_digit).filter(|_| is_on) {
            let heart = (*cell == Cell::BLANK).then_some(Cell::new('♥'));
            *cell = cell.marked('.', digit.segments()).or(heart).unwrap_or(*cell);
        }
    }

    fn place_cursor(&self, frame: &mut Frame) {
        let panel = self.content().panel();
        let Some(cursor) = self.content().cursor.filter(|cursor| cursor.row < panel.rows.len()) else { return };
        let cursor = Cursor { column: cursor.column.min(panel.columns() - 1), ..cursor };
        // What replaces the character has to blink, or the character would never be seen.
        let age = self.blink_began.map_or(self.shown_for(), |began| self.shown_for() - began + CURSOR_PHASE);
        let mut is_on = || frame.beat(age, CURSOR_PHASE).is_multiple_of(2);
        frame.cursor = match panel.cursor {
            CursorKind::Own => Some(cursor),
            CursorKind::Underline => Cursor { blink: cursor.blink && is_on(), ..cursor }.if_visible(),
            CursorKind::None => is_on().then_some(cursor),
        };
    }

    fn shift(&self, frame: &mut Frame) {
        let content = self.content();
        frame.shift(content.shift);
        if content.one_row {
            for row in frame.rows.iter_mut().skip(1) {
                row.fill(Cell::BLANK);
            }
            frame.cursor.take_if(|cursor| cursor.row > 0);
        }
    }

    /// Whether the screen asks for a dim display at this moment.
    pub(super) fn dims(&self, frame: &mut Frame) -> bool {
        match self.content().light {
            Light::Normal => false,
            Light::Dim => true,
            Light::Blink => frame.beat(self.shown_for(), LIGHT_STEP * 2) % 8 == 7,
            Light::Flash => frame.beat(self.shown_for(), LIGHT_STEP) % 8 == 7,
        }
    }
}
