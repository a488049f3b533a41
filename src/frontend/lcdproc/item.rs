//! The types of menu items and their options, with LCDd's defaults and complaints.

use vfdd_core::menu::{Check, Destination, Item, Kind, Scale, TextRules, Tree};

use super::words::{cut, echo, integer};

/// The options that every type takes.
const COMMON: [&str; 4] = ["-text", "-is_hidden", "-prev", "-next"];

/// The options of each type that are its own.
fn own_options(kind: &Kind) -> &'static [&'static str] {
    match kind {
        Kind::Menu => &[],
        Kind::Action => &["-menu_result"],
        Kind::Checkbox { .. } => &["-value", "-allow_gray"],
        Kind::Choice { .. } => &["-value", "-strings"],
        Kind::Slider { .. } => &["-value", "-minvalue", "-maxvalue", "-stepsize", "-mintext", "-maxtext"],
        Kind::Number(_) | Kind::Dial { .. } => &["-value", "-minvalue", "-maxvalue"],
        Kind::Text { .. } => &[
            "-value",
            "-minlength",
            "-maxlength",
            "-password_char",
            "-allow_caps",
            "-allow_noncaps",
            "-allow_numbers",
            "-allowed_extra",
        ],
        Kind::Address { .. } => &["-value", "-v6"],
    }
}

/// Each type by its name, as a new item has it.
fn types() -> [(&'static str, Kind); 8] {
    let scale = |value| Scale { value, min: 0, max: 100, step: 1 };
    let rules = TextRules {
        min_length: 0,
        max_length: 10,
        mask: None,
        capitals: true,
        small_letters: false,
        digits: true,
        extra: "-./".into(),
    };
    [
        ("menu", Kind::Menu),
        ("action", Kind::Action),
        ("checkbox", Kind::Checkbox { state: Check::Off, allows_gray: false }),
        ("ring", Kind::Choice { options: Vec::new(), index: 0 }),
        ("slider", Kind::Slider { scale: scale(25), ends: Default::default() }),
        ("numeric", Kind::Number(scale(0))),
        ("alpha", Kind::Text { value: String::new(), rules }),
        ("ip", Kind::Address { value: "192.168.1.245".into(), is_v6: false }),
    ]
}

pub fn new_kind(name: &str) -> Option<Kind> {
    choice(name, &types())
}

/// Applies all that is good in `words` to the item `id`, and returns a complaint for each of the rest.
pub fn set_options(tree: &Tree, id: &str, item: &mut Item, words: &[&str]) -> Vec<String> {
    let mut complaints = Vec::new();
    let mut words = words.iter().copied().peekable();
    while let Some(option) = words.next() {
        let is_for = |kind: &Kind| COMMON.contains(&option) || own_options(kind).contains(&option);
        let problem = match words.peek().copied() {
            _ if !option.starts_with('-') => "Found non-option",
            _ if !types().iter().any(|(_, kind)| is_for(kind)) => "Unknown option",
            _ if !is_for(&item.kind) => "Option not valid for menuitem type",
            None => "Missing value at option",
            Some(target) if matches!(option, "-prev" | "-next") => {
                complaints.extend(set_link(tree, id, item, option, target).err());
                words.next();
                continue;
            }
            Some(value) => {
                let is_set = set_option(item, option, value).is_some();
                // LCDd reads a bad result again, as if it were an option.
                words.next_if(|_| is_set || option != "-menu_result");
                if is_set {
                    continue;
                }
                "Could not interpret value at option"
            }
        };
        complaints.push(format!("{problem}: \"{}\"", echo(cut(option))));
    }
    complaints
}

/// Sets `-prev` or `-next`.
pub fn set_link(tree: &Tree, id: &str, item: &mut Item, option: &str, target: &str) -> Result<(), String> {
    let is_next = option == "-next";
    let link = match target {
        "_none_" => Destination::Stay,
        "_close_" => Destination::Close,
        "_quit_" => Destination::Quit,
        _ if target == id || tree.get(target).is_some() => Destination::Item(target.into()),
        _ => {
            let what = if is_next { "successor" } else { "predecessor" };
            return Err(format!("Cannot find {what} '{}' for item '{}'", echo(target), echo(id)));
        }
    };
    if !is_next {
        item.previous = Some(link);
    } else if item.kind == Kind::Menu {
        return Err(format!("Cannot set successor of '{}': wrong type 'menu'", echo(id)));
    } else {
        item.next = Some(link);
    }
    Ok(())
}

fn choice<T: Clone>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(name, _)| *name == word).map(|(_, value)| value.clone())
}

/// Sets an option that the item's type has. `None` if the value makes no sense for it.
fn set_option(item: &mut Item, option: &str, word: &str) -> Option<()> {
    let boolean = choice(word, &[("false", false), ("true", true)]);
    let number = integer(word).map(|number| number.clamp(i32::MIN.into(), i32::MAX.into()) as i32);
    let count = number.map(|number| number.max(0) as usize);
    match (option, &mut item.kind) {
        ("-text", _) => item.text = word.into(),
        ("-is_hidden", _) => item.hidden = boolean?,
        ("-menu_result", _) => {
            item.next = Some(choice(
                word,
                &[("none", Destination::Stay), ("close", Destination::Close), ("quit", Destination::Quit)],
            )?);
        }
        ("-value", Kind::Checkbox { state, .. }) => {
            *state = choice(word, &[("off", Check::Off), ("on", Check::On), ("gray", Check::Gray)])?;
        }
        ("-allow_gray", Kind::Checkbox { allows_gray, .. }) => *allows_gray = boolean?,
        ("-value", Kind::Choice { index, .. }) => *index = count?,
        ("-strings", Kind::Choice { options, .. }) => *options = word.split('\t').map(String::from).collect(),
        ("-value", Kind::Slider { scale, .. } | Kind::Number(scale)) => scale.value = number?,
        ("-minvalue", Kind::Slider { scale, .. } | Kind::Number(scale)) => scale.min = number?,
        ("-maxvalue", Kind::Slider { scale, .. } | Kind::Number(scale)) => scale.max = number?,
        ("-stepsize", Kind::Slider { scale, .. }) => scale.step = number?,
        ("-mintext", Kind::Slider { ends: [low, _], .. }) => *low = word.into(),
        ("-maxtext", Kind::Slider { ends: [_, high], .. }) => *high = word.into(),
        ("-value", Kind::Text { value, .. } | Kind::Address { value, .. }) => *value = word.into(),
        ("-minlength", Kind::Text { rules, .. }) => rules.min_length = count?,
        ("-maxlength", Kind::Text { rules, .. }) => rules.max_length = count?,
        ("-password_char", Kind::Text { rules, .. }) => rules.mask = word.chars().next(),
        ("-allow_caps", Kind::Text { rules, .. }) => rules.capitals = boolean?,
        ("-allow_noncaps", Kind::Text { rules, .. }) => rules.small_letters = boolean?,
        ("-allow_numbers", Kind::Text { rules, .. }) => rules.digits = boolean?,
        ("-allowed_extra", Kind::Text { rules, .. }) => rules.extra = word.into(),
        ("-v6", Kind::Address { is_v6, .. }) => *is_v6 = boolean?,
        _ => return None,
    }
    Some(())
}
