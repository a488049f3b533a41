//! What a chip is and can do. Code that asks this works with any chip.

mod alias;
mod brightness;
mod cells;
mod interface;
mod transports;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::RangeInclusive;
use core::time::Duration;

pub use alias::{Alias, AliasRom};
pub use brightness::Dimming;
pub use cells::{Cells, Dots, GlyphCodes, Mode, SegmentOutputs, Size};
pub use interface::{Interface, PinNames, ReadPin, Supply};
pub use transports::{Transport, Transports};

use crate::chips::{hd44780, segment, till};
use crate::font::RomMap;
use crate::image::Outputs;

/// One chip.
#[non_exhaustive]
pub struct Description {
    /// Its name, in lower case.
    pub name: &'static str,
    /// The parts that work as this chip, but are not called so.
    pub aliases: &'static [Alias],
    /// Its display, if it is sold with one.
    pub size: Option<Size>,
    /// What it can draw.
    pub cells: Cells,
    /// Its steps of brightness.
    pub dimming: Dimming,
    /// Its outputs beside the display.
    pub ports: Ports,
    /// The keys that it scans.
    pub keys: Option<KeyMatrix>,
    /// How many switch inputs it has.
    pub switches: usize,
    /// Its buses, their timing and its pins.
    pub interface: Interface,
    pub(crate) protocol: Protocol,
}

/// Which driver a chip has, and what that has to know of it.
pub(crate) enum Protocol {
    Pt6302,
    Futaba,
    Hd44780(hd44780::Variant),
    Segment(segment::Layout),
    Till(till::CommandSet),
}

/// Outputs that do not go to the display. In a set of levels, the first is bit 0.
#[derive(Clone, Copy)]
pub enum Ports {
    /// There are none.
    None,
    /// So many outputs for LEDs, which a panel may use as icons.
    Leds(usize),
    /// Outputs that a board may use for anything, such as switching a supply.
    General {
        /// As in the datasheet.
        names: &'static [&'static str],
        /// Their levels at the start.
        usual_levels: u8,
    },
}

impl Ports {
    /// Their names.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::Leds(count) => &["LED1", "LED2", "LED3", "LED4", "LED5"][..count],
            Self::General { names, .. } => names,
        }
    }

    /// How many of them are for LEDs.
    pub fn leds(self) -> usize {
        if let Self::Leds(count) = self { count } else { 0 }
    }

    /// Their levels at the start.
    pub fn usual_levels(self) -> u8 {
        if let Self::General { usual_levels, .. } = self { usual_levels } else { 0 }
    }
}

/// Keys between the KS outputs and the K inputs.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct KeyMatrix {
    /// How many KS outputs scan them.
    pub sources: u8,
    /// How many K inputs sense them.
    pub inputs: u8,
    /// How many frames it takes to scan them all.
    pub frames: u32,
    /// How long each grid is lit. A frame is that for each grid, and once more for the keys.
    pub grid_time: Duration,
}

impl Description {
    /// What it does with dots, unless it drives segments.
    pub fn dots(&self) -> Option<&Dots> {
        match &self.cells {
            Cells::Dots(dots) => Some(dots),
            Cells::Segments(_) => None,
        }
    }

    /// How many rows of text its display may have.
    pub fn rows(&self) -> RangeInclusive<usize> {
        1..=self.dots().map_or(1, |dots| dots.most_rows)
    }

    /// How many columns a display of so many rows may have, where no panel file describes it.
    pub fn columns(&self, rows: usize) -> RangeInclusive<usize> {
        match &self.cells {
            Cells::Dots(dots) => dots.least_columns..=dots.most_columns(rows),
            Cells::Segments(_) => 1..=self.max_grids(),
        }
    }

    /// Whether its display may be described output by output, in a panel file.
    pub fn takes_panel(&self) -> bool {
        self.dots().is_none_or(|dots| dots.takes_panel)
    }

    /// The most grids whose outputs a panel can name.
    pub fn max_grids(&self) -> usize {
        match &self.cells {
            Cells::Dots(dots) if dots.takes_panel => dots.ram_cells,
            Cells::Dots(_) => 0,
            Cells::Segments(segments) => segments.mode(usize::MAX).grids,
        }
    }

    /// How many grids it scans for a display that has `grids`.
    pub fn scanned_grids(&self, grids: usize) -> usize {
        match &self.cells {
            Cells::Dots(dots) => grids.max(dots.least_grids),
            Cells::Segments(segments) => segments.mode(grids).grids,
        }
    }

    /// The outputs that each grid has, on a display of `grids` grids.
    pub fn outputs(&self, grids: usize) -> Outputs {
        match &self.cells {
            Cells::Dots(dots) => Outputs::first(Outputs::AD1 + dots.symbols),
            Cells::Segments(segments) => segments.outputs(grids),
        }
    }

    /// The names of the character ROMs that it is made with. The first is the usual one.
    pub fn rom_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.dots().map_or(&[][..], |dots| dots.roms).iter().map(|rom| rom.name)
    }

    /// The map of one of those. Letter case, leading zeros and a code page's `cp` do not matter.
    pub fn rom(&self, name: &str) -> Option<&'static RomMap> {
        let bare = |name: &str| String::from(name.to_lowercase().trim_start_matches("cp").trim_start_matches('0'));
        self.dots()?.roms.iter().find(|rom| bare(rom.name) == bare(name))
    }

    /// Whether its bus is so slow that a whole repair would hold up the next image.
    pub fn repairs_in_steps(&self) -> bool {
        matches!(self.protocol, Protocol::Till(_))
    }

    /// The place of each key in its matrix, as (KS, K) from 1, in the order of a [`KeySet`](crate::KeySet).
    pub fn key_places(&self) -> Vec<(u8, u8)> {
        let Some(matrix) = self.keys else { return Vec::new() };
        (1..=matrix.sources).flat_map(|source| (1..=matrix.inputs).map(move |input| (source, input))).collect()
    }

    /// The time between two looks of the chip at one key, on a display of `grids` grids.
    pub fn key_cycle(&self, grids: usize) -> Duration {
        let Some(matrix) = self.keys else { return Duration::ZERO };
        let frame = matrix.grid_time * (self.scanned_grids(grids) as u32 + 1);
        frame * matrix.frames
    }
}
