//! Pieces of text that are placed freely over a screen's rows.

use std::ops::Range;
use std::sync::Arc;

use super::{Cell, Motion};

/// A line of text at any place, seen through a window. Cells that it does not reach show what is under it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer {
    /// The row of the text before it scrolls. It may lie outside the window.
    pub row: usize,
    /// The window's rows.
    pub rows: Range<usize>,
    /// The window's columns. The text starts in the first.
    pub columns: Range<usize>,
    /// The text.
    pub cells: Arc<[Cell]>,
    /// How it moves within the window.
    pub scroll: Option<Scroll>,
}

/// The movement of a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scroll {
    /// Which way it goes.
    pub axis: Axis,
    /// Its manner and pace.
    pub motion: Motion,
    /// The farthest that it goes. A loop to the left comes round one step after this.
    pub last: usize,
    /// Layers with the same key move together, and a key that is new to the screen starts from 0.
    pub key: u64,
}

/// A direction of scrolling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// Along the row.
    Left,
    /// Across the rows.
    Up,
}
