//! Sharing the CGRAM slots between the shapes of a frame.

use std::cmp::Reverse;

use vfd_drivers::Bitmap;

use super::GlyphPriority;

#[derive(Clone, Copy, Default)]
struct Slot {
    shape: Option<Bitmap>,
    /// The ASCII code that it borrows, on a chip whose glyphs have no codes of their own.
    stand_in: u8,
    /// The last frame that showed it.
    used: u64,
}

/// A shape that a frame wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct WantedShape {
    pub shape: Bitmap,
    pub priority: GlyphPriority,
    /// The code of the nearest character in the ROM.
    pub fallback: u8,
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
    /// that are loaded already, then the first. One that is not loaded yet also needs the consent of `may_load`.
    pub fn assign(&mut self, shapes: impl IntoIterator<Item = WantedShape>, mut may_load: impl FnMut() -> bool) {
        self.frame += 1;
        let mut distinct: Vec<WantedShape> = Vec::new();
        for wanted in shapes {
            if !distinct.contains(&wanted) {
                distinct.push(wanted);
            }
        }
        distinct.sort_by_key(|wanted| (Reverse(wanted.priority), self.code(wanted.shape).is_none()));
        let mut chosen: Vec<WantedShape> = Vec::new();
        for wanted in distinct {
            if chosen.len() < self.slots.len() && chosen.iter().all(|other| other.shape != wanted.shape) {
                chosen.push(wanted);
            }
        }
        for slot in &mut self.slots {
            if let Some(at) = chosen.iter().position(|wanted| Some(wanted.shape) == slot.shape) {
                chosen.remove(at);
                slot.used = self.frame;
            }
        }
        // The slot that has been out of sight for longest goes first. One that the display still
        // shows is therefore rewritten only when there is no other.
        for wanted in chosen.into_iter().take_while(|_| may_load()) {
            let Some(index) = (0..self.slots.len()).min_by_key(|index| self.slots[*index].used) else { break };
            self.slots[index] = Slot::default();
            let stand_in = self.free_stand_in(wanted.fallback);
            self.slots[index] = Slot { shape: Some(wanted.shape), stand_in, used: self.frame };
        }
    }

    /// The fallback itself if it can be, so that the text stays legible when a power cut has taken the glyph.
    fn free_stand_in(&self, fallback: u8) -> u8 {
        let mut candidates = [fallback].into_iter().chain((b'!'..=b'~').rev()).filter(u8::is_ascii_graphic);
        candidates.find(|code| self.slots.iter().all(|slot| slot.stand_in != *code)).unwrap_or_default()
    }

    pub fn stand_ins(&self) -> Vec<u8> {
        self.slots.iter().map(|slot| slot.stand_in).collect()
    }

    pub fn is_loaded(&self, index: usize) -> bool {
        self.slots.get(index).is_some_and(|slot| slot.shape.is_some())
    }

    /// The character code that shows `shape`.
    pub fn code(&self, shape: Bitmap) -> Option<u8> {
        (0..).zip(&self.slots).find(|(_, slot)| slot.shape == Some(shape)).map(|(code, _)| code)
    }

    pub fn glyphs(&self) -> Vec<Option<Bitmap>> {
        self.slots.iter().map(|slot| slot.shape).collect()
    }
}
