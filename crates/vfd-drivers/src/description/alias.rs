//! Other names that a chip is sold under.

use super::{Size, Supply};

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
    /// The one kind of bus that it brings out, if the chip has both.
    pub only_bus: Option<BusKind>,
    /// The letter that follows the name on models with brightness boost.
    pub boost_letter: Option<char>,
}

/// The two kinds of bus, of which a module may bring out only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusKind {
    /// SPI, or the same signals on GPIO.
    Serial,
    /// M68 or i80.
    Parallel,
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

    pub(crate) const fn with_only(self, bus: BusKind) -> Self {
        Self { only_bus: Some(bus), ..self }
    }
}
