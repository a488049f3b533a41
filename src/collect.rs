//! Collecting into B-trees with little code.

/// `collect` sorts what goes into a B-tree first, which takes 5 kB of code for each place that calls it. Most of the
/// daemon's memory is code, and its trees are small.
pub trait Insert: Iterator + Sized {
    /// Collects by inserting each item. As with `collect`, the last of a key wins.
    fn inserted<Tree: Default + Extend<Self::Item>>(self) -> Tree {
        let mut tree = Tree::default();
        tree.extend(self);
        tree
    }
}

impl<T: Iterator> Insert for T {}
