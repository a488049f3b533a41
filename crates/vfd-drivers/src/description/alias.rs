//! Other names that a chip is sold under.

use super::{Size, Supply, Transport};

/// A look-alike, or a module that contains the chip.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Alias {
    /// What is printed on it.
    pub name: &'static str,
    /// What its name says about its character ROM.
    pub rom: AliasRom,
    /// Its size, if it is a module.
    pub size: Option<Size>,
    /// What its logic runs on, if that is not as for the chip.
    pub supply: Option<Supply>,
    /// The one kind of bus that it brings out, if the chip has several.
    pub only_bus: Option<Transport>,
    /// The letter that follows the name on models with brightness boost.
    pub boost_letter: Option<char>,
}

/// What the marking of an [`Alias`] says about its character ROM.
#[derive(Clone, Copy)]
pub enum AliasRom {
    /// Its number follows, if there is a ROM.
    Numbered,
    /// The same, but the maker's 001 is Princeton's 002, and the other way round.
    Swapped,
    /// It always has this one.
    Fixed(&'static str),
    /// Nothing, whatever follows.
    Untold,
}

impl Alias {
    /// A part that differs in nothing but its name.
    pub const fn new(name: &'static str) -> Self {
        Self { name, rom: AliasRom::Numbered, size: None, supply: None, only_bus: None, boost_letter: None }
    }

    pub(crate) const fn with_rom(self, rom: AliasRom) -> Self {
        Self { rom, ..self }
    }

    pub(crate) const fn with_size(self, size: Size) -> Self {
        Self { size: Some(size), ..self }
    }

    pub(crate) const fn with_supply(self, supply: Supply) -> Self {
        Self { supply: Some(supply), ..self }
    }

    pub(crate) const fn with_only(self, bus: Transport) -> Self {
        Self { only_bus: Some(bus), ..self }
    }
}
