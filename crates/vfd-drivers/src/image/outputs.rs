/// A set of one grid's outputs: SG1 is bit 0, and a dot chip's symbols AD1 and AD2 follow its 35 dots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outputs(pub u64);

impl Outputs {
    /// The index of AD1.
    pub const AD1: usize = 35;

    /// The first `count` outputs.
    pub fn first(count: usize) -> Self {
        (0..count).collect()
    }

    /// Whether the output with this index is in the set.
    pub fn has(self, index: usize) -> bool {
        index < 64 && self.0 >> index & 1 != 0
    }

    /// The indices in the set, from the lowest.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..u64::BITS as usize).filter(move |index| self.has(*index))
    }

    /// Adds the output with this index, which is below 64.
    pub fn insert(&mut self, index: usize) {
        self.0 |= 1 << index;
    }
}

impl FromIterator<usize> for Outputs {
    fn from_iter<I: IntoIterator<Item = usize>>(indices: I) -> Self {
        Self(indices.into_iter().fold(0, |bits, index| bits | 1 << index))
    }
}
