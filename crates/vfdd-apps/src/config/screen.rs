//! The `[[screen]]` tables.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use vfdd_client::{Align, Priority, Scroll};
use vfdd_config::DisplayConfig;
use vfdd_core::screen::{ClockFace, limits};
use vfdd_text::quoted;
use vfdd_text::toml_reader::{Result, Table, Value, suggest};

use super::{ValueConfig, text, value};
use crate::screens::{built_in_values, trial_context};
use crate::template::{Expression, RowTemplate, Template, Variables, check_variables, root_of};

const KEYS: [&str; 10] = ["show", "rows", "when", "display", "name", "priority", "passive", "align", "scroll", "turn"];

const MAX_ROWS: usize = 16;
const MAX_TEMPLATE_BYTES: usize = 2048;

/// The screens that `show` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum ReadyMade {
    /// The track
    Playing,
    /// Bars from cava
    Spectrum,
    /// The time and the date
    Clock,
    /// The machine's name, addresses and load
    System,
}

impl ReadyMade {
    /// Each with its name.
    pub const NAMES: [(&str, Self); 4] =
        [("playing", Self::Playing), ("spectrum", Self::Spectrum), ("clock", Self::Clock), ("system", Self::System)];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// The keys that only its table has.
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Playing => &[],
            Self::Spectrum => &["command", "max"],
            Self::Clock => &["big", "format", "blink"],
            Self::System => &["disk"],
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClockConfig {
    pub format: Option<String>,
    pub blinks: bool,
    pub is_big: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpectrumConfig {
    /// The line for `/bin/sh` that prints the frames, and the folder in which it runs. Without one, they are handed in.
    pub command: Option<(String, PathBuf)>,
    /// The value of a full bar.
    pub max: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScreenKind {
    Own,
    Playing,
    Spectrum(SpectrumConfig),
    Clock(ClockConfig),
    System { disk: PathBuf, sysfs: PathBuf },
}

impl ScreenKind {
    pub fn ready_made(&self) -> Option<ReadyMade> {
        match self {
            Self::Own => None,
            Self::Playing => Some(ReadyMade::Playing),
            Self::Spectrum(_) => Some(ReadyMade::Spectrum),
            Self::Clock(_) => Some(ReadyMade::Clock),
            Self::System { .. } => Some(ReadyMade::System),
        }
    }
}

/// `file:line`, to blame for what fails later. Any two are equal, since a screen is the same wherever it stands.
#[derive(Clone, Debug, Default)]
pub struct Place(pub String);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ScreenConfig {
    pub kind: ScreenKind,
    pub name: String,
    /// Without any, a ready-made screen has the layout that suits the display.
    pub rows: Vec<RowTemplate>,
    pub row_variables: Variables,
    pub when: Option<Expression>,
    pub when_variables: Variables,
    /// With none, it is on every display.
    pub displays: Vec<String>,
    pub priority: Priority,
    pub is_passive: bool,
    pub align: Option<Align>,
    pub scroll: Option<Scroll>,
    pub turn: Option<Duration>,
    pub place: Place,
}

impl ScreenConfig {
    /// As it is if the table says nothing more.
    pub fn new(kind: ScreenKind) -> Self {
        let (priority, align, scroll) = match kind {
            ScreenKind::Own => (Priority::Info, None, None),
            ScreenKind::Playing => (Priority::Foreground, Some(Align::Left), None),
            ScreenKind::Spectrum(_) => (Priority::Foreground, Some(Align::Left), Some(Scroll::Clip)),
            ScreenKind::Clock(_) => (Priority::Info, Some(Align::Center), None),
            ScreenKind::System { .. } => (Priority::Info, Some(Align::Center), Some(Scroll::Swing)),
        };
        Self {
            name: kind.ready_made().map_or("text", ReadyMade::name).into(),
            kind,
            rows: Vec::new(),
            row_variables: Variables::new(),
            when: None,
            when_variables: Variables::new(),
            displays: Vec::new(),
            priority,
            is_passive: priority == Priority::Info,
            align,
            scroll,
            turn: None,
            place: Place::default(),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = &String> {
        self.row_variables.iter().chain(&self.when_variables)
    }

    pub fn is_on(&self, display: &str) -> bool {
        self.displays.is_empty() || self.displays.iter().any(|name| name.eq_ignore_ascii_case(display))
    }
}

/// The values that a template may name, each with its fields.
type Known<'a> = [(&'a str, Vec<&'a str>)];

pub fn read_all(
    root: &Table,
    folder: &Path,
    displays: &[DisplayConfig],
    values: &BTreeMap<String, ValueConfig>,
) -> Result<Vec<ScreenConfig>> {
    let mut known: Vec<(&str, Vec<&str>)> = built_in_values();
    known.extend(values.keys().map(|name| (name.as_str(), Vec::new())));
    let mut screens: Vec<ScreenConfig> = Vec::new();
    for table in root.get("screen").iter().flat_map(|tables| tables.items()) {
        let screen = read(&table, folder, displays, &known)?;
        let is_another_spectrum = |other: &ScreenConfig| matches!((&other.kind, &screen.kind), (ScreenKind::Spectrum(first), ScreenKind::Spectrum(second)) if first.command != second.command);
        if screens.iter().any(is_another_spectrum) {
            return Err(table.error("all spectrum screens show one stream of bars; give them the same `command`"));
        }
        if screens.len() == limits::SCREENS_PER_CLIENT {
            return Err(table.error(format_args!("there may be {} screens; remove some", screens.len())));
        }
        screens.push(screen);
    }
    Ok(screens)
}

fn read(value: &Value, folder: &Path, displays: &[DisplayConfig], known: &Known) -> Result<ScreenConfig> {
    let ready_made = value.table()?.optional("show", |value| value.choice(&ReadyMade::NAMES))?;
    let table = super::table(value, &[&KEYS[..], ready_made.map_or(&[][..], ReadyMade::keys)].concat())?;
    let mut screen = ScreenConfig::new(kind(ready_made, &table, folder)?);
    screen.place = Place(value.place());
    read_templates(&table, known, &mut screen)?;
    for name in table.get("display").iter().flat_map(|names| names.items()) {
        screen.displays.push(display(&name, displays)?);
    }
    screen.priority = table.optional("priority", priority)?.unwrap_or(screen.priority);
    if ready_made.is_none() {
        // What is urgent enough to cover others may wake the display too.
        screen.is_passive = screen.priority <= Priority::Info;
        // It is called after a value that it uses, if possible one of the owner's.
        let is_built_in = |name: &&str| built_in_values().iter().any(|(built_in, _)| built_in == name);
        let value = screen.variables().map(|variable| root_of(variable)).min_by_key(is_built_in).map(String::from);
        screen.name = value.unwrap_or(screen.name);
    }
    screen.name = table.optional("name", text)?.unwrap_or(screen.name).chars().take(limits::NAME_BYTES / 4).collect();
    screen.is_passive = table.optional("passive", Value::boolean)?.unwrap_or(screen.is_passive);
    screen.align = table.optional("align", word)?.or(screen.align);
    screen.scroll = table.optional("scroll", word)?.or(screen.scroll);
    screen.turn = table.optional("turn", value::time)?;
    Ok(screen)
}

fn kind(ready_made: Option<ReadyMade>, table: &Table, folder: &Path) -> Result<ScreenKind> {
    Ok(match ready_made {
        None => ScreenKind::Own,
        Some(ReadyMade::Playing) => ScreenKind::Playing,
        Some(ReadyMade::Spectrum) => ScreenKind::Spectrum(SpectrumConfig {
            command: Some((
                table.optional("command", text)?.unwrap_or_else(crate::values::cava_command),
                folder.into(),
            )),
            max: table.optional("max", |value| value.number(1..=u32::MAX))?.unwrap_or(1000),
        }),
        Some(ReadyMade::Clock) => ScreenKind::Clock(clock(table)?),
        Some(ReadyMade::System) => {
            let disk = table.optional("disk", |value| Ok(folder.join(value.text()?)))?;
            ScreenKind::System { disk: disk.unwrap_or("/".into()), sysfs: "/sys".into() }
        }
    })
}

fn clock(table: &Table) -> Result<ClockConfig> {
    let format = |value: &Value| {
        let problem = |error| value.error(format_args!("{error}; use a format like \"%H:%M\""));
        ClockFace::check_format(value.text()?).map_err(problem).and_then(|()| text(value))
    };
    let clock = ClockConfig {
        format: table.optional("format", format)?,
        blinks: table.optional("blink", Value::boolean)?.unwrap_or(false),
        is_big: table.optional("big", Value::boolean)?.unwrap_or(false),
    };
    match table.get("blink") {
        Some(blink) if clock.blinks && clock.is_big => Err(blink.error("big digits do not blink; remove this line")),
        _ => Ok(clock),
    }
}

fn read_templates(table: &Table, known: &Known, screen: &mut ScreenConfig) -> Result<()> {
    for value in table.get("rows").iter().flat_map(|rows| rows.items()) {
        let row = row(&value)?;
        let variables = row.variables().map_err(|problem| value.error(problem))?;
        check_variables(&variables, known).map_err(|problem| value.error(problem))?;
        row.render(&trial_context()).map_err(|problem| value.error(problem))?;
        if screen.rows.len() == MAX_ROWS {
            return Err(value.error(format_args!("a screen may have {MAX_ROWS} rows; start another `[[screen]]`")));
        }
        screen.rows.push(row);
        screen.row_variables.extend(variables);
    }
    if screen.kind == ScreenKind::Own && screen.rows.is_empty() {
        return Err(table.error("shows nothing; add a line like `show = \"clock\"` or `rows = [\"Hello\"]`"));
    }
    if let Some(value) = table.get("when") {
        let when = Expression::new(&source(value)?);
        screen.when_variables = when.variables().map_err(|problem| value.error(problem))?;
        check_variables(&screen.when_variables, known).map_err(|problem| value.error(problem))?;
        when.evaluate(&trial_context()).map_err(|problem| value.error(problem))?;
        screen.when = Some(when);
    }
    Ok(())
}

fn row(value: &Value) -> Result<RowTemplate> {
    if !value.is_table() {
        value.text()?;
        return source(value).map(RowTemplate::plain);
    }
    let table = value.table()?.allowing(&["left", "text", "right", "bar"])?;
    if let (Some(bar), Some(_)) = (table.get("bar"), table.get("text")) {
        return Err(bar.error("a bar takes the place of `text`; use `left` and `right` for the words beside it"));
    }
    let part = |key| Ok(Template(table.optional(key, source)?.unwrap_or_default()));
    let bar = table.optional("bar", source)?.map(|bar| Expression::new(&bar));
    Ok(RowTemplate { left: part("left")?, text: part("text")?, right: part("right")?, bar })
}

/// The text of a template or an expression. A number or a boolean stands for itself.
fn source(value: &Value) -> Result<String> {
    let source = value.as_text().unwrap_or(value.as_word());
    if source.len() > MAX_TEMPLATE_BYTES {
        return Err(value.error(format_args!("is longer than {MAX_TEMPLATE_BYTES} bytes; shorten it")));
    }
    Ok(source.into())
}

/// A config without displays is for a daemon that has its own.
fn display(value: &Value, displays: &[DisplayConfig]) -> Result<String> {
    let (name, known) = (value.text()?, displays.iter().map(|display| display.name.as_str()));
    if !displays.is_empty() && !known.clone().any(|known| known.eq_ignore_ascii_case(name)) {
        return Err(value.error(format_args!("there is no display {}; {}", quoted(name), suggest(name, known))));
    }
    Ok(name.into())
}

fn priority(value: &Value) -> Result<Priority> {
    use Priority::{Alert, Background, Foreground, Hidden, Info};
    value.choice(&[Hidden, Background, Info, Foreground, Alert].map(|priority| (priority.name(), priority)))
}

fn word<T: std::str::FromStr<Err = vfdd_client::Error>>(value: &Value) -> Result<T> {
    value.text()?.trim().parse().map_err(|problem| value.error(problem))
}
