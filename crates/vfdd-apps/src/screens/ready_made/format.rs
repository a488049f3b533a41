//! The text of `playing --format`, as templates. An empty field takes its separator and its brackets with it.

use std::str::FromStr;

use vfdd_text::quoted;

use crate::template::RowTemplate;

/// With this, a row stays within what the daemon takes.
const MAX_BYTES: usize = 128;

const BRACKETS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('"', '"'), ('«', '»')];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It scrolls.
    Tag,
    /// It stands still.
    Figure,
    /// These two take the room that the rest of the row leaves.
    Bar,
    Fill,
}

/// Each with the expression for its text, which is empty if there is none.
const FIELDS: [(&str, Kind, &str); 10] = [
    ("title", Kind::Tag, "player.title | default('')"),
    ("artist", Kind::Tag, "player.artist | default('')"),
    ("album", Kind::Tag, "player.album | default('')"),
    ("icon", Kind::Figure, "('⏸' if player.state == 'paused' else '▶') if display.has_dots else ''"),
    ("elapsed", Kind::Figure, "player.elapsed | default('')"),
    ("length", Kind::Figure, "player.length | default('')"),
    ("remaining", Kind::Figure, "player.remaining | default('')"),
    ("volume", Kind::Figure, "player.volume | default('') | string"),
    ("bar", Kind::Bar, "''"),
    ("fill", Kind::Fill, "''"),
];

/// A field or a group of them, with the plain text before it.
#[derive(Clone)]
struct Item {
    separator: String,
    kind: Kind,
    expression: String,
}

#[derive(Clone, Debug)]
pub struct Format(pub Vec<RowTemplate>);

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.replace("\\n", "\n").lines().map(row).collect::<Result<_, _>>().map(Self)
    }
}

/// The fields of a row, and the text after the last.
fn read(mut text: &str) -> Result<(Vec<Item>, String), String> {
    if text.len() > MAX_BYTES {
        return Err(format!("a row is longer than {MAX_BYTES} bytes"));
    }
    let mut items = Vec::new();
    while let Some((before, rest)) = text.split_once('{') {
        let (name, after) = rest.split_once('}').ok_or("a { has no }")?;
        let Some((_, kind, expression)) = FIELDS.iter().find(|(known, ..)| known.eq_ignore_ascii_case(name)) else {
            let known = FIELDS.map(|(known, ..)| known).join(", ");
            return Err(format!("there is no field {}; use one of: {known}", quoted(name)));
        };
        items.push(Item { separator: before.into(), kind: *kind, expression: (*expression).into() });
        text = after;
    }
    if items.iter().any(|item| item.kind == Kind::Bar) && items.iter().any(|item| item.kind == Kind::Tag) {
        return Err("a {bar} takes the room in which a tag would scroll; put them on different rows".into());
    }
    Ok((items, text.into()))
}

/// From the first field that stretches to the last, it scrolls. The rest stands still.
fn row(text: &str) -> Result<RowTemplate, String> {
    let (mut items, tail) = read(text)?;
    // The tail is an item with no text of its own, so that a bracket in it is found as any other is.
    items.push(Item { separator: tail, kind: Kind::Figure, expression: "''".into() });
    while group_brackets(&mut items) {}
    let mut tail = items.pop().map(|item| item.separator).unwrap_or_default();
    // What touches the last tag, as in `{title}!`, belongs to it.
    if let Some(last) = items.last_mut().filter(|last| last.kind == Kind::Tag && tail.starts_with(|c: char| c != ' ')) {
        last.expression = surrounded("", &last.expression, &std::mem::take(&mut tail));
    }
    let separator = |index: usize| items.get(index).map_or("", |item| &item.separator);
    let stretches = |item: &Item| item.kind != Kind::Figure;
    let (Some(first), Some(last)) = (items.iter().position(stretches), items.iter().rposition(stretches)) else {
        return Ok(RowTemplate::plain(output(&format!(
            "{} ~ {} ~ {}",
            literal(separator(0)),
            joined(&items),
            literal(&tail)
        ))));
    };
    let left = match first {
        0 => literal(separator(0)),
        _ => surrounded(separator(0), &joined(&items[..first]), separator(first)),
    };
    let right = match &items[last + 1..] {
        [] => literal(&tail),
        after => surrounded(separator(last + 1), &joined(after), &tail),
    };
    let row = RowTemplate::new(output(&left), output(&joined(&items[first..=last])), output(&right));
    Ok(if items.iter().any(|item| item.kind == Kind::Bar) {
        row.with_bar("player.progress | default(none)")
    } else {
        row
    })
}

/// Makes one item of the first tags that stand in brackets. Returns whether there were any.
fn group_brackets(items: &mut Vec<Item>) -> bool {
    let pairs = (1..items.len()).flat_map(|end| (0..end).rev().map(move |start| (start, end)));
    for (start, end) in pairs {
        for (open, close) in BRACKETS {
            if let (Some((before, prefix)), Some((suffix, after))) =
                (items[start].separator.rsplit_once(open), items[end].separator.split_once(close))
                && items[start..end].iter().any(|item| item.kind == Kind::Tag)
                && !prefix.contains(close)
                && !items[start + 1..end].iter().any(|item| item.separator.contains(close))
                // A quotation mark opens only if it touches the field.
                && (open != close || prefix.is_empty())
            {
                let expression =
                    surrounded(&format!("{open}{prefix}"), &joined(&items[start..end]), &format!("{suffix}{close}"));
                let group = Item { separator: before.into(), kind: Kind::Tag, expression };
                items[end].separator = after.into();
                items.splice(start..end, [group]);
                return true;
            }
        }
    }
    false
}

fn literal(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn output(expression: &str) -> String {
    format!("{{{{ {expression} }}}}")
}

/// The expression with text around it, unless it is empty.
fn surrounded(before: &str, expression: &str, after: &str) -> String {
    format!("({expression}) | surround({}, {})", literal(before), literal(after))
}

/// The items that are not empty, with the separators between them.
fn joined(items: &[Item]) -> String {
    let pairs = items.iter().map(|item| format!("[{}, {}]", literal(&item.separator), item.expression));
    format!("([{}] | separate)", Vec::from_iter(pairs).join(", "))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use minijinja::context;
    use vfdd_client::Row;

    use super::*;
    use crate::config::Words;
    use crate::player::{State, Status, Track};
    use crate::screens::context::player_value;
    use crate::screens::page::Geometry;

    #[test]
    fn tags_scroll_between_fixed_ends_and_an_empty_field_takes_its_separator_and_brackets() {
        let track = Track { title: "{{x}}\\n".into(), album: "Al".into(), ..Track::default() };
        let status =
            Status { state: State::Playing, track, elapsed: Some(Duration::from_secs(3725)), ..Status::default() };
        let player =
            player_value(status, &Words::default(), &Geometry { columns: 20, has_dots: true, ..Geometry::default() });
        let values = context! { player, display => context! { has_dots => true } };
        for (format, wanted) in [
            ("{icon} {artist} - {TITLE} - {album} [{elapsed}/{length}]", "▶ |{{x}}\\n - Al| [1:02:05]"),
            ("> {album} <", "> |Al| <"),
            ("{volume}% {bar} ({length})", "||"),
            ("at {elapsed}!", "|at 1:02:05!|"),
            ("{album} ({album})", "|Al (Al)|"),
            ("{album} ({artist})", "|Al|"),
            ("{album} ({artist}) {elapsed}", "|Al| 1:02:05"),
            ("{album} [by {artist}, {album} live] - {album}", "|Al [by Al live] - Al|"),
            ("\"{album}\" ({artist} [{album}])", "|\"Al\" ([Al])|"),
            ("[{elapsed}] {album} [{length}]", "[1:02:05] |Al|"),
            ("\"{elapsed}\" {album} \"{elapsed}\"", "\"1:02:05\" |Al| \"1:02:05\""),
            ("{album}!", "|Al!|"),
            ("%} }} \\ '\" #}", "|%} }} \\ '\" #}|"),
        ] {
            let Row { left, text, right, bar: None, .. } = row(format).unwrap().render(&values).unwrap() else {
                panic!()
            };
            assert_eq!(format!("{left}|{text}|{right}"), wanted);
        }
        assert!("{titel}".parse::<Format>().unwrap_err().contains("use one of: title, "));
        assert!("{title} {bar}".parse::<Format>().unwrap_err().contains("different rows"));
    }
}
