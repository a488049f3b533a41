//! The core, as the daemon uses it: from a config's table to a simulated chip, under a clock that is turned by hand.

mod keys;
mod menu;
mod render;
mod screen;
