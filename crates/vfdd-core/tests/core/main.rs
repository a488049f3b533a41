//! The core, as the daemon uses it: from a config's table to a simulated chip, under a clock that is turned by hand.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod font;
mod keys;
mod menu;
mod menu_keys;
mod menu_trees;
mod menu_values;
mod panel;
mod picture;
mod render;
mod screen;
