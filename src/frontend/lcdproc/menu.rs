//! The `menu_` commands, and the `menuevent` lines that tell of the user's answers.

use vfdd_core::menu::{Check, Item, ItemEvent, Kind, MenuEvent, Menus, Tree, TreeId, Value};
use vfdd_core::screen::{self, Owner};

use super::item::{new_kind, set_link, set_options};
use super::words::{cut, echo};
use super::{Outcome, usage};

/// The id of a client's own top menu. Commands may also leave it empty.
const ROOT: &str = "_client_menu_";

const NO_SUCH_MENU: &str = "Cannot find menu id";
const NO_SUCH_ITEM: &str = "Cannot find item";

/// What a command has to say before its last reply.
#[derive(Default)]
pub struct Warnings {
    /// Each is a `huh?` that does not end the command.
    pub complaints: Vec<String>,
    pub events: Vec<ItemEvent>,
}

/// One client's menu.
#[derive(Default)]
pub struct ClientMenu {
    /// The client's name, which its top menu is listed under.
    pub name: Option<String>,
    pub tree: Option<TreeId>,
}

fn over_limit(error: screen::Error) -> String {
    error.to_string()
}

/// The id of the item that a command calls a menu.
fn menu_id<'a>(tree: &Tree, word: &'a str) -> Result<&'a str, &'static str> {
    let id = if word.is_empty() { ROOT } else { word };
    tree.get(id).map(|_| id).ok_or(NO_SUCH_MENU)
}

impl ClientMenu {
    /// Carries out a command that starts with `menu_`.
    pub fn execute(
        &mut self,
        menus: &mut Menus,
        owner: &Owner,
        command: &str,
        arguments: &[&str],
        warnings: &mut Warnings,
    ) -> Outcome {
        let complaints = &mut warnings.complaints;
        let outcome = match (command, arguments) {
            ("menu_add_item", _) if self.name.is_none() => Err("You need to give your client a name first".into()),
            ("menu_add_item", [menu, id, kind, rest @ ..]) => {
                self.ensure_root(menus, owner).and_then(|tree| add(tree, menu, id, kind, rest, complaints))
            }
            ("menu_set_item", [menu, id, options @ ..]) if !options.is_empty() => {
                self.tree(menus).and_then(|tree| set(tree, menu, id, options, complaints))
            }
            ("menu_del_item", [menu, id]) => self.delete(menus, menu, id, &mut warnings.events),
            ("menu_goto", [menu]) => self.go_to(menus, menu, None, complaints),
            ("menu_goto", [menu, predecessor]) => self.go_to(menus, menu, Some(predecessor), complaints),
            ("menu_set_main", [menu]) => self.set_main(menus, menu),
            _ => Err(usage::complaint(command)),
        };
        warnings.events.extend(self.tree.map(|tree| menus.take_events(tree)).unwrap_or_default());
        outcome
    }

    fn tree<'a>(&self, menus: &'a mut Menus) -> Result<&'a mut Tree, String> {
        self.tree.and_then(|tree| menus.tree_mut(tree)).ok_or(NO_SUCH_MENU.into())
    }

    fn ensure_root<'a>(&mut self, menus: &'a mut Menus, owner: &Owner) -> Result<&'a mut Tree, String> {
        if self.tree.is_none() {
            let root = Item::new(self.name.clone().unwrap_or_default(), Kind::Menu);
            self.tree = Some(menus.list(owner.clone(), Tree::new(ROOT, root).map_err(over_limit)?));
        }
        self.tree(menus)
    }

    fn delete(&mut self, menus: &mut Menus, menu: &str, id: &str, events: &mut Vec<ItemEvent>) -> Outcome {
        let own = self.tree.ok_or("Client has no menu")?;
        let tree = self.tree(menus)?;
        menu_id(tree, menu)?;
        tree.get(id).ok_or(NO_SUCH_ITEM)?;
        menus.remove_item(own, id);
        if self.tree(menus)?.is_bare() {
            events.extend(menus.remove(own));
            self.tree = None;
        }
        Ok(())
    }

    fn go_to(&self, menus: &mut Menus, menu: &str, predecessor: Option<&str>, complaints: &mut Vec<String>) -> Outcome {
        let own = self.tree.ok_or(NO_SUCH_MENU)?;
        let id = menu_id(self.tree(menus)?, menu)?;
        menus.check_keys().map_err(|problem| problem.to_string())?;
        let tree = self.tree(menus)?;
        if let Some((predecessor, mut item)) = predecessor.zip(tree.get(id).cloned()) {
            complaints.extend(set_link(tree, id, &mut item, "-prev", predecessor).err());
            tree.replace(id, item).map_err(over_limit)?;
        }
        menus.go_to(own, id);
        Ok(())
    }

    fn set_main(&self, menus: &mut Menus, menu: &str) -> Outcome {
        let main = match (menu, self.tree) {
            ("_main_", _) | ("", None) => None,
            (_, None) => return Err(NO_SUCH_MENU.into()),
            (_, Some(own)) => Some((own, menu_id(self.tree(menus)?, menu)?.to_string())),
        };
        menus.set_main(main);
        Ok(())
    }
}

fn add(tree: &mut Tree, menu: &str, id: &str, kind: &str, rest: &[&str], complaints: &mut Vec<String>) -> Outcome {
    let menu = menu_id(tree, menu)?;
    if tree.get(menu).is_some_and(|item| item.kind != Kind::Menu) {
        return Err(NO_SUCH_MENU.into());
    }
    if tree.get(id).is_some() {
        return Err("Item id already in use".into());
    }
    let (text, options) = match rest {
        [text, options @ ..] if !text.starts_with('-') => (*text, options),
        options => ("", options),
    };
    let mut item = Item::new(text, new_kind(kind).ok_or("Invalid menuitem type")?);
    complaints.extend(set_options(tree, id, &mut item, options));
    tree.add(menu, id, item).map_err(over_limit)
}

fn set(tree: &mut Tree, menu: &str, id: &str, options: &[&str], complaints: &mut Vec<String>) -> Outcome {
    menu_id(tree, menu)?;
    let mut item = tree.get(id).ok_or(NO_SUCH_ITEM)?.clone();
    complaints.extend(set_options(tree, id, &mut item, options));
    tree.replace(id, item).map_err(over_limit)
}

/// The line for an event, if the protocol has one.
pub fn event_line(ItemEvent { item, kind }: &ItemEvent) -> Option<String> {
    let (what, value) = match kind {
        MenuEvent::TimeOut => return None,
        MenuEvent::Enter => ("enter", None),
        MenuEvent::Leave => ("leave", None),
        MenuEvent::Select => ("select", None),
        MenuEvent::Raise(number) => ("plus", Some(number.to_string())),
        MenuEvent::Lower(number) => ("minus", Some(number.to_string())),
        MenuEvent::Update(value) => ("update", Some(spelled(value))),
    };
    let value = value.map(|value| format!(" {}", cut(&value))).unwrap_or_default();
    Some(echo(&format!("menuevent {what} {}{value}", cut(item))))
}

fn spelled(value: &Value) -> String {
    match value {
        Value::Check(Check::Off) => "off".into(),
        Value::Check(Check::On) => "on".into(),
        Value::Check(Check::Gray) => "gray".into(),
        Value::Index(index) => index.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Text(text) => text.clone(),
    }
}
