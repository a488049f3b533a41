//! Sharing the CGRAM slots between the shapes of a frame.

use std::cmp::Reverse;

use vfd_drivers::Bitmap;

use super::GlyphPriority;

#[derive(Clone, Copy, Default)]
struct Slot {
    shape: Option<Bitmap>,
    /// The last frame that showed it.
    used: u64,
}

pub struct Slots {
    slots: Vec<Slot>,
    frame: u64,
}

impl Slots {
    pub fn new(count: usize) -> Self {
        Self { slots: vec![Slot::default(); count], frame: 0 }
    }

    /// Finds slots for the next frame's shapes. Of too many, those of the highest priority win, then those
    /// that are loaded already, then the first.
    pub fn assign(&mut self, shapes: impl IntoIterator<Item = (Bitmap, GlyphPriority)>) {
        self.frame += 1;
        let mut distinct: Vec<(Bitmap, GlyphPriority)> = Vec::new();
        for shape in shapes {
            if !distinct.contains(&shape) {
                distinct.push(shape);
            }
        }
        let mut shapes = distinct;
        shapes.sort_by_key(|(shape, priority)| (Reverse(*priority), self.code(*shape).is_none()));
        let mut chosen = Vec::with_capacity(self.slots.len());
        for (shape, _) in shapes {
            if chosen.len() < self.slots.len() && !chosen.contains(&shape) {
                chosen.push(shape);
            }
        }
        for slot in &mut self.slots {
            if let Some(at) = chosen.iter().position(|shape| Some(*shape) == slot.shape) {
                chosen.remove(at);
                slot.used = self.frame;
            }
        }
        // The slot that has been out of sight for longest goes first. One that the display still
        // shows is therefore rewritten only when there is no other.
        for shape in chosen {
            if let Some(slot) = self.slots.iter_mut().min_by_key(|slot| slot.used) {
                *slot = Slot { shape: Some(shape), used: self.frame };
            }
        }
    }

    /// The character code that shows `shape`.
    pub fn code(&self, shape: Bitmap) -> Option<u8> {
        (0..).zip(&self.slots).find(|(_, slot)| slot.shape == Some(shape)).map(|(code, _)| code)
    }

    pub fn glyphs(&self) -> Vec<Option<Bitmap>> {
        self.slots.iter().map(|slot| slot.shape).collect()
    }
}
