//! What a display shows and what its keys do: text, fonts, panels, screens, menus, key timing, rendering and pictures.
//! Nothing here does I/O or reads a clock, and nothing but [`marking`] and the ROM of an HD44780 names a chip.

pub mod font;
pub mod keys;
pub mod marking;
pub mod menu;
pub mod panel;
pub mod picture;
pub mod render;
pub mod screen;
