//! From text to the outputs of a segment chip.

use alloc::vec::Vec;

use super::Content;
use crate::Segments;
use crate::image::Image;

pub const USUAL_WIRING: [Segments; 8] =
    [Segments::A, Segments::B, Segments::C, Segments::D, Segments::E, Segments::F, Segments::G, Segments::POINT];

pub fn draw(content: &Content, image: &mut Image) {
    for (column, shape) in shapes(content).into_iter().take(content.size.columns).enumerate() {
        for (index, segments) in content.wiring.iter().enumerate() {
            if segments.meets(shape) {
                image.outputs[content.grid(column)].insert(index);
            }
        }
    }
}

/// The shape of each digit.
fn shapes(content: &Content) -> Vec<Segments> {
    let wired: Segments = content.wiring.iter().copied().collect();
    let in_font = |character: char| content.font.shape(character).or_else(|| content.font.shape('?'));
    let mut shapes: Vec<Segments> = Vec::new();
    for character in content.text.lines().next().unwrap_or_default().chars() {
        let mark = match character {
            '.' | ',' => Segments::POINT,
            ':' => Segments::COLON,
            _ => Segments::NONE,
        };
        match shapes.last_mut() {
            _ if !wired.meets(mark) => shapes.push(in_font(character).unwrap_or_default()),
            Some(last) if !last.meets(mark) => *last = *last | mark,
            _ => shapes.push(mark),
        }
    }
    shapes
}
