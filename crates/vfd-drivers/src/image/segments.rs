use alloc::vec::Vec;
use core::fmt;
use core::ops::{BitAnd, BitOr};

/// A set of the segments of a segment digit, and of the marks beside it.
///
/// The members are those of the finest digit; a coarser one drives several with one output.
///
/// ```text
///  a1    a2
/// f ul uc ur b
///  g1  ctr g2   colon
/// e ll lc lr c
///  d1    d2     point
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Segments(pub u32);

impl Segments {
    /// The name of each bit, from bit 0.
    pub const NAMES: [&str; 19] = [
        "a1", "a2", "b", "c", "d1", "d2", "e", "f", "g1", "g2", "ul", "uc", "ur", "ll", "lc", "lr", "ctr", "point",
        "colon",
    ];
    /// No segment.
    pub const NONE: Self = Self(0);
    /// The diagonals and stems, which a seven-segment digit lacks.
    pub const INNER: Self = Self(0x3F << 10);
    /// The dot where the inner segments meet.
    pub const CENTRE: Self = Self(1 << 16);
    /// The decimal point after the digit.
    pub const POINT: Self = Self(1 << 17);
    /// The colon after the digit.
    pub const COLON: Self = Self(1 << 18);
    /// The upper right segment.
    pub const B: Self = Self(1 << 2);
    /// The lower right segment.
    pub const C: Self = Self(1 << 3);
    /// The lower left segment.
    pub const E: Self = Self(1 << 6);
    /// The upper left segment.
    pub const F: Self = Self(1 << 7);
    /// The top segment.
    pub const A: Self = Self(0b11);
    /// The bottom segment.
    pub const D: Self = Self(0b11 << 4);
    /// The middle segment.
    pub const G: Self = Self(0b11 << 8);
    const WHOLE: [(&str, Self); 3] = [("a", Self::A), ("d", Self::D), ("g", Self::G)];

    /// Parses a name such as `a`, `g1` or `point`, or several joined by `+`, in either case.
    pub fn named(names: &str) -> Option<Self> {
        names.split('+').try_fold(Self::NONE, |all, name| {
            let is = |known: &str| known.eq_ignore_ascii_case(name.trim());
            let whole = Self::WHOLE.into_iter().find(|(known, _)| is(known)).map(|(_, both)| both);
            let single = || Self::NAMES.into_iter().position(is).map(|bit| Self(1 << bit));
            Some(all | whole.or_else(single).or(is("dp").then_some(Self::POINT))?)
        })
    }

    /// Whether the two sets share a segment.
    pub fn meets(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// How many segments it has.
    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    /// This set less the segments of `other`.
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// This set less the point and the colon.
    pub fn unmarked(self) -> Self {
        self.without(Self::POINT | Self::COLON)
    }
}

impl BitOr for Segments {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Segments {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<Self> for Segments {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::NONE, BitOr::bitor)
    }
}

/// The shortest spelling that [`Segments::named`] reads back.
impl fmt::Display for Segments {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let singles = Self::NAMES.into_iter().zip((0..).map(|bit| Self(1 << bit)));
        let mut rest = *self;
        let mut names = Vec::new();
        for (name, segments) in Self::WHOLE.into_iter().chain(singles) {
            if rest & segments == segments {
                rest = rest.without(segments);
                names.push(name);
            }
        }
        f.write_str(&names.join("+"))
    }
}
