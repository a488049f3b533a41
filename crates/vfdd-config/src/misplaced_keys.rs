//! Keys that are in the wrong table or go by another name, each with the line to write.
//!
//! This runs before the tables are read, since a key that has strayed is also missing somewhere.

use vfdd_text::quoted;
use vfdd_text::toml_reader::{Error, Result, Table, TableForm, Value};

use super::{InputEvent, behaviour, display, keypad, wiring};

/// What datasheets, boards and other programs call our keys.
const SYNONYMS: [(&str, &[&str]); 15] = [
    ("cs", &["stb", "csb", "strobe", "ce", "ss"]),
    ("clk", &["sck", "sclk", "clkb", "clock", "cp"]),
    ("din", &["si", "sdi", "mosi", "dio", "da"]),
    ("dout", &["so", "sdo", "miso"]),
    ("reset", &["rst", "rstb", "res"]),
    ("e", &["en", "enable"]),
    ("spi", &["spidev"]),
    ("speed_hz", &["speed", "max_speed_hz", "frequency"]),
    ("bus", &["interface", "connection"]),
    ("chip", &["controller", "driver", "model", "type"]),
    ("columns", &["cols", "width", "digits"]),
    ("rows", &["lines", "height"]),
    ("rom", &["font", "charmap"]),
    ("input", &["inputs", "buttons", "evdev"]),
    ("greeting", &["hello"]),
];

/// One of a display's tables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Display,
    Wiring,
    Keys,
    Ports,
    KeyTiming,
    Text,
    Care,
}

impl Section {
    const INNER: [(&str, Self); 6] = [
        ("wiring", Self::Wiring),
        ("keys", Self::Keys),
        ("ports", Self::Ports),
        ("key_timing", Self::KeyTiming),
        ("text", Self::Text),
        ("care", Self::Care),
    ];

    /// The table within a display's that has this name.
    fn named(name: &str) -> Option<Self> {
        Self::INNER.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, section)| section)
    }

    /// The table that has this key, which is in lower case.
    fn of(key: &str) -> Option<Self> {
        let mut all = [Self::Display].into_iter().chain(Self::INNER.map(|(_, section)| section));
        all.find(|section| section.has(key))
    }

    fn has(self, key: &str) -> bool {
        let numbered =
            |prefix| key.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        match self {
            Self::Display => display::KEYS.contains(&key),
            Self::Wiring => wiring::all_keys().contains(&key),
            Self::Keys => numbered("ks") || InputEvent::is_meant(key) && !display::KEYS.contains(&key),
            Self::Ports => numbered("p") || numbered("led"),
            Self::KeyTiming => keypad::TIMING_KEYS.contains(&key),
            Self::Text => behaviour::TEXT_KEYS.contains(&key),
            Self::Care => behaviour::CARE_KEYS.contains(&key),
        }
    }

    fn heading(self, display: &str) -> String {
        match Self::INNER.into_iter().find(|(_, section)| *section == self) {
            Some((name, _)) => format!("[display.{display}.{name}]"),
            None => format!("[display.{display}]"),
        }
    }

    /// Whether this is its heading, for a display of any name.
    fn is_headed(self, heading: &str) -> bool {
        match heading.trim_matches(['[', ']']).split('.').collect::<Vec<_>>()[..] {
            [_, _] => self == Self::Display,
            [_, _, inner] => Self::named(inner) == Some(self),
            _ => false,
        }
    }
}

/// The display that a stray key is taken to be for.
#[derive(Clone, Copy)]
struct TargetDisplay<'a> {
    name: &'a str,
    /// `None` if the config has no display yet.
    table: Option<&'a Table<'a>>,
}

impl<'a> TargetDisplay<'a> {
    /// One of its inner tables, if the config has that.
    fn inner(self, section: Section) -> Option<(&'static str, &'a Value<'a>)> {
        let (name, _) = Section::INNER.into_iter().find(|(_, own)| *own == section)?;
        Some((name, self.table?.get(name)?))
    }

    /// The line on which a key is set in one of its tables, if it is.
    fn line_of(self, section: Section, key: &str) -> Option<usize> {
        match section {
            Section::Display => self.table?.get(key).map(Value::line),
            _ => self.inner(section)?.1.table().ok()?.get(key).map(Value::line),
        }
    }

    /// How to add a line to one of its tables.
    fn advice_to_add(self, section: Section, line: &str) -> String {
        match self.inner(section).map(|(name, value)| (name, value.table_form(), value.line())) {
            Some((_, TableForm::Braces, number)) => format!("write `{line}` within the braces on line {number}"),
            Some((name, TableForm::DottedKeys, _)) => {
                format!("write `{name}.{line}` under `{}`", Section::Display.heading(self.name))
            }
            _ => format!("write `{line}` under `{}`", section.heading(self.name)),
        }
    }
}

/// Refuses the first stray key of a config.
pub fn check(root: &Table) -> Result<()> {
    let Some(displays) = root.get("display").and_then(|displays| displays.table().ok()) else {
        return check_outside(root, TargetDisplay { name: "front", table: None });
    };
    let has_chip = |value: &Value| value.table().is_ok_and(|table| table.get("chip").is_some());
    let first = displays.entries().find(|(_, value)| has_chip(value));
    let (first, first_table) = (first.map(|(name, _)| *name), first.and_then(|(_, value)| value.table().ok()));
    let first_home = TargetDisplay { name: first.unwrap_or("front"), table: first_table.as_ref() };
    check_outside(root, first_home)?;
    for (name, value) in displays.entries() {
        let table = match value.table() {
            Ok(table) if has_chip(value) || Section::named(name).is_none() => table,
            _ => return misplaced(name, value, None, first_home).map_or(Ok(()), Err),
        };
        if !has_chip(value) {
            check_chipless(name, value, &table, first)?;
        }
        let home = TargetDisplay { name, table: Some(&table) };
        check_section(&table, Section::Display, home)?;
        for (key, value) in table.entries() {
            if let (Some(section), Ok(inner)) = (Section::named(key), value.table()) {
                check_section(&inner, section, home)?;
            }
        }
    }
    Ok(())
}

/// What stands above the first heading, or under one that does not start with `display`.
fn check_outside(root: &Table, display: TargetDisplay) -> Result<()> {
    for (key, value) in root.entries().filter(|(key, _)| !key.eq_ignore_ascii_case("display")) {
        if value.table().is_ok_and(|table| table.get("chip").is_some()) {
            return Err(value.error(format_args!("is not a heading of vfdd's; write `[display.{key}]`")));
        }
        if let Some(error) = misplaced(key, value, None, display) {
            return Err(error);
        }
    }
    Ok(())
}

/// A display that is only named in the headings of its inner tables.
fn check_chipless(name: &str, value: &Value, table: &Table, other: Option<&str>) -> Result<()> {
    if let Some(advice) = value.document().advice_on_commented(&Section::Display.heading(name)) {
        return Err(value.error(format_args!("has no chip; {advice}")));
    }
    let only_inner = table.entries().all(|(key, _)| Section::named(key).is_some());
    match (other, table.entries().next()) {
        (Some(other), Some((key, _))) if only_inner => {
            Err(value
                .error(format_args!("has no chip; if this is for display {other}, write `[display.{other}.{key}]`")))
        }
        _ => Ok(()),
    }
}

fn check_section(table: &Table, section: Section, display: TargetDisplay) -> Result<()> {
    let bus = table.get("bus").map(Value::as_word);
    let on_spi =
        section == Section::Wiring && bus.map_or(table.get("spi").is_some(), |bus| bus.eq_ignore_ascii_case("spi"));
    for (key, value) in table.entries() {
        let special = match section {
            Section::Wiring => power_level(key, value, table)
                .or_else(|| enable_pin(key, value, table))
                .or_else(|| on_spi.then(|| fixed_on_spi(key, value))?),
            Section::Keys => reversed_key(key, value),
            _ => None,
        };
        if let Some(error) = special {
            return Err(error);
        }
        if !section.has(&key.to_lowercase())
            && let Some(error) = misplaced(key, value, Some(section), display)
        {
            return Err(error);
        }
    }
    Ok(())
}

/// Our name for a key, in lower case.
fn our_name(key: &str, value: &Value) -> String {
    let key = key.to_lowercase();
    match SYNONYMS.iter().find(|(_, others)| others.contains(&key.as_str())) {
        Some((ours, _)) => (*ours).into(),
        None if key == "device" && value.as_word().contains("spidev") => "spi".into(),
        None => key,
    }
}

/// The error for naming a pin that SPI has of itself.
fn fixed_on_spi(key: &str, value: &Value) -> Option<Error> {
    let advice = match (our_name(key, value).as_str(), wiring::pin(value)) {
        ("clk" | "din" | "dout", _) => {
            "remove this line, or for pins of your own choice write `bus = \"gpio\"` with `cs`, `clk` and `din`".into()
        }
        ("cs", Ok(pin @ (7 | 8))) if !key.eq_ignore_ascii_case("cs") => {
            format!("remove this line, and for GPIO {pin} write `spi = \"/dev/spidev0.{}\"`", 8 - pin)
        }
        _ => return None,
    };
    Some(value.error(format_args!("SPI has this pin of itself; {advice}")))
}

/// The error for giving the level of `power` beside it.
fn power_level(key: &str, value: &Value, wiring: &Table) -> Option<Error> {
    let pin = wiring::pin(wiring.get("power")?).ok()?;
    let is_level = ["active", "invert"].iter().any(|word| key.to_lowercase().contains(word));
    is_level.then(|| value.error(format_args!("unknown key; write `power = {{ pin = {pin}, active = \"low\" }}`")))
}

/// The error for a module's EN, which on a serial bus is no strobe.
fn enable_pin(key: &str, value: &Value, wiring: &Table) -> Option<Error> {
    let is_serial = ["spi", "clk"].iter().any(|key| wiring.get(key).is_some());
    let is_enable = ["en", "enable"].contains(&key.to_lowercase().as_str());
    (is_serial && is_enable).then(|| value.error(format_args!("unknown key; write `{}`", value.line_for("power"))))
}

/// The error for a key's name that stands before its place.
fn reversed_key(name: &str, value: &Value) -> Option<Error> {
    let place = value.as_word();
    let is_reversed = Section::Keys.has(&place.to_lowercase()) && !Section::Keys.has(&name.to_lowercase());
    is_reversed.then(|| value.error(format_args!("the place comes first; write `{place} = {}`", quoted(name))))
}

/// The error for a key that stands in `found`, or outside any display, if it is one of ours.
fn misplaced(key: &str, value: &Value, found: Option<Section>, display: TargetDisplay) -> Option<Error> {
    if let Some(section) = Section::named(key).filter(|_| value.is_table()) {
        return Some(value.error(format_args!("has the wrong heading; write `{}`", section.heading(display.name))));
    }
    let ours = our_name(key, value);
    let home = Section::of(&ours)?;
    // `clock` under `care` and `power = true` mean no pin, whatever they do mean.
    let is_renamed_afar =
        !key.eq_ignore_ascii_case(&ours) && ![None, Some(Section::Display), Some(home)].contains(&found);
    if is_renamed_afar || home == Section::Wiring && ["true", "false"].contains(&value.as_word()) {
        return None;
    }
    let line = value.line_for(if key.eq_ignore_ascii_case(&ours) { key } else { &ours });
    let advice = match (value.commented_heading(), display.line_of(home, &ours)) {
        (Some((heading, advice)), _) if Some(home) != found && home.is_headed(heading) => advice,
        (_, Some(number)) => format!("`{ours}` is already set on line {number}; remove one of the two"),
        _ if Some(home) == found => format!("unknown key; write `{line}`"),
        _ => format!("is in the wrong table; {}", display.advice_to_add(home, &line)),
    };
    Some(value.error(advice))
}
