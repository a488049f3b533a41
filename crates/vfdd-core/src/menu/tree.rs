//! The items of one owner, by their ids.

use std::collections::BTreeMap;

use super::Item;
use crate::screen::{Error, Result, limits};

/// Items in a tree, besides its root.
pub const MAX_ITEMS: usize = 1024;
/// Bytes in the texts of one item. A row has room for two.
const MAX_ITEM_BYTES: usize = 8000;
/// Bytes in the texts of a whole tree.
const MAX_BYTES: usize = 128 << 10;

struct Node {
    item: Item,
    parent: Option<String>,
    children: Vec<String>,
}

/// A root item and all that is under it. A refused change leaves it as it was.
pub struct Tree {
    root: String,
    nodes: BTreeMap<String, Node>,
}

impl Tree {
    /// A tree of one item.
    pub fn new(id: &str, item: Item) -> Result<Self> {
        let mut tree = Self { root: id.into(), nodes: BTreeMap::new() };
        tree.check_room(&item, 0)?;
        tree.nodes.insert(id.into(), Node { item, parent: None, children: Vec::new() });
        Ok(tree)
    }

    /// The id of its root.
    pub fn root(&self) -> &str {
        &self.root
    }

    /// One item.
    pub fn get(&self, id: &str) -> Option<&Item> {
        self.nodes.get(id).map(|node| &node.item)
    }

    pub(super) fn get_mut(&mut self, id: &str) -> Option<&mut Item> {
        self.nodes.get_mut(id).map(|node| &mut node.item)
    }

    /// Whether there is nothing under its root.
    pub fn is_bare(&self) -> bool {
        self.nodes.len() == 1
    }

    pub(super) fn parent(&self, id: &str) -> Option<&str> {
        self.nodes.get(id)?.parent.as_deref()
    }

    /// The items that a menu shows, with their ids.
    pub(super) fn shown_in(&self, menu: &str) -> impl Iterator<Item = (&str, &Item)> {
        let children = self.nodes.get(menu).into_iter().flat_map(|node| &node.children);
        children.filter_map(|id| Some((id.as_str(), self.get(id)?))).filter(|(_, item)| !item.hidden)
    }

    /// Whether `id` is `outer` or lies under it.
    pub(super) fn is_within(&self, id: &str, outer: &str) -> bool {
        std::iter::successors(Some(id), |id| self.parent(id)).any(|id| id == outer)
    }

    /// Refuses an item that would not fit once `freed` bytes have gone.
    fn check_room(&self, item: &Item, freed: usize) -> Result<()> {
        Error::check_limit("bytes of text in one item", item.bytes(), MAX_ITEM_BYTES)?;
        let used: usize = self.nodes.values().map(|node| node.item.bytes()).sum();
        Error::check_limit("bytes of text in a menu", used - freed + item.bytes(), MAX_BYTES)
    }

    /// Puts an item at the end of a menu.
    pub fn add(&mut self, menu: &str, id: &str, item: Item) -> Result<()> {
        Error::check_limit("items", self.nodes.len(), MAX_ITEMS)?;
        Error::check_limit("bytes of id", id.len(), limits::NAME_BYTES)?;
        self.check_room(&item, 0)?;
        if self.nodes.contains_key(id) {
            return Err(Error::InvalidArgument("the id is in use".into()));
        }
        let parent = self.nodes.get_mut(menu).ok_or_else(|| Error::UnknownName("there is no such menu".into()))?;
        parent.children.push(id.into());
        self.nodes.insert(id.into(), Node { item, parent: Some(menu.into()), children: Vec::new() });
        Ok(())
    }

    /// Puts an item in place of the one with this id.
    pub fn replace(&mut self, id: &str, item: Item) -> Result<()> {
        self.check_room(&item, self.get(id).map_or(0, Item::bytes))?;
        *self.get_mut(id).ok_or_else(|| Error::UnknownName("there is no such item".into()))? = item;
        Ok(())
    }

    /// Removes an item and all that is under it. The root itself stays.
    pub(super) fn remove(&mut self, id: &str) {
        let mut doomed = match self.parent(id).map(String::from).and_then(|parent| self.nodes.get_mut(&parent)) {
            Some(parent) => parent.children.extract_if(.., |child| child == id).collect(),
            None => self.nodes.get_mut(id).map(|root| std::mem::take(&mut root.children)).unwrap_or_default(),
        };
        while let Some(id) = doomed.pop() {
            doomed.extend(self.nodes.remove(&id).into_iter().flat_map(|node| node.children));
        }
    }
}
