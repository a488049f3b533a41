//! The time as a template's value, and the names of days and months in the owner's language.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use jiff::ZonedDateTime;
use minijinja::value::{Object, from_args};
use minijinja::{Error, ErrorKind, State, Value};
use pure_rust_locales::{Locale, locale_match};
use vfdd_core::screen::strftime;

const SECOND: Duration = Duration::from_secs(1);

/// The wall clock may jump, as a Pi's does when it finds the network, so it is read at least this often.
const WALL_CLOCK_CHECK: Duration = Duration::from_secs(10);

/// Languages whose main country has another code than they have.
const MAIN_COUNTRIES: &str =
    "en_US cs_CZ da_DK el_GR et_EE ca_ES he_IL ja_JP ko_KR nb_NO sl_SI sr_RS sv_SE uk_UA zh_CN";

/// One of glibc's locales. Its names are built in, so it need not be installed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Language(Locale);

impl Language {
    /// Reads `de_DE`, `de_DE.UTF-8`, `de-de` or `de`.
    pub fn named(name: &str) -> Option<Self> {
        let (name, variant) = name.trim().split_once('@').unwrap_or((name.trim(), ""));
        let name = name.split('.').next().unwrap_or_default().to_lowercase();
        let full = match name.split_once(['_', '-']) {
            _ if name == "c" || name == "posix" => return Some(Self::default()),
            Some((language, country)) => format!("{language}_{}", country.to_uppercase()),
            None => {
                let main = MAIN_COUNTRIES.split(' ').find(|main| main.starts_with(&format!("{name}_")));
                main.map_or(format!("{name}_{}", name.to_uppercase()), String::from)
            }
        };
        format!("{full}@{variant}").parse().or_else(|_| full.parse()).ok().map(Self)
    }

    pub fn of_system() -> Self {
        let mut names = ["LC_ALL", "LC_TIME", "LANG"].into_iter().filter_map(|variable| std::env::var(variable).ok());
        names.find(|name| !name.is_empty()).and_then(|name| Self::named(&name)).unwrap_or_default()
    }

    /// Whether it writes December 24, and not 24 December. No locale at all is no reason to.
    pub fn puts_month_first(self) -> bool {
        let format = locale_match!(self.0 => LC_TIME::D_FMT);
        self != Self::default()
            && matches!((format.find("%m"), format.find("%d")), (Some(month), Some(day)) if month < day)
    }

    /// A `strftime` format with that day's names written out.
    pub fn translate(self, format: &str, day: &ZonedDateTime) -> String {
        let (mut translated, mut rest) = (String::new(), format);
        while let Some((before, after)) = rest.split_once('%') {
            let flags_end = after.find(|c: char| !"-_^#".contains(c) && !c.is_ascii_digit()).unwrap_or(after.len());
            let (flags, letter) = (&after[..flags_end], after[flags_end..].chars().next());
            let (directive, after) = after.split_at(flags_end + letter.map_or(0, char::len_utf8));
            translated += before;
            translated += &match letter.and_then(|letter| self.name(letter, day)) {
                Some(name) if flags.contains('^') => name.to_uppercase(),
                Some(name) => name.into(),
                None => format!("%{directive}"),
            };
            rest = after;
        }
        translated + rest
    }

    fn name(self, letter: char, day: &ZonedDateTime) -> Option<&'static str> {
        let (weekday, month) = (day.weekday().to_sunday_zero_offset() as usize, day.month() as usize - 1);
        let name = match letter {
            'A' => locale_match!(self.0 => LC_TIME::DAY).get(weekday),
            'a' => locale_match!(self.0 => LC_TIME::ABDAY).get(weekday),
            'B' => locale_match!(self.0 => LC_TIME::MON).get(month),
            'b' | 'h' => locale_match!(self.0 => LC_TIME::ABMON).get(month),
            _ => None,
        };
        name.map(|name| name.trim())
    }
}

/// The value `now`. It notes whether a template has used its seconds.
#[derive(Debug)]
pub struct Now {
    pub time: ZonedDateTime,
    language: Language,
    shows_seconds: AtomicBool,
}

impl Now {
    pub const FIELDS: [&str; 8] = ["year", "month", "day", "weekday", "hour", "minute", "second", "strftime"];

    pub fn new(time: ZonedDateTime, language: Language) -> Self {
        Self { time, language, shows_seconds: AtomicBool::new(false) }
    }

    pub fn format(&self, format: &str) -> Result<String, Error> {
        let format = self.language.translate(format, &self.time);
        let at =
            |time| strftime(&format, time).map_err(|error| Error::new(ErrorKind::InvalidOperation, error.to_string()));
        let (text, next_second) = (at(&self.time)?, self.time.saturating_add(SECOND));
        self.shows_seconds.fetch_or(at(&next_second)? != text, Relaxed);
        Ok(text)
    }

    /// How long what has been made of it stays right.
    pub fn lasts(&self) -> Duration {
        let period = if self.shows_seconds.load(Relaxed) { SECOND } else { WALL_CLOCK_CHECK };
        let into_period =
            Duration::new(self.time.second() as u64 % period.as_secs(), self.time.subsec_nanosecond() as u32);
        period - into_period
    }
}

impl Object for Now {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let (time, field) = (&self.time, key.as_str()?);
        self.shows_seconds.fetch_or(field == "second", Relaxed);
        Some(match field {
            "year" => time.year().into(),
            "month" => time.month().into(),
            "day" => time.day().into(),
            "weekday" => time.weekday().to_monday_zero_offset().into(),
            "hour" => time.hour().into(),
            "minute" => time.minute().into(),
            "second" => time.second().into(),
            "strftime" => {
                let now = self.clone();
                Value::from_function(move |format: &str| now.format(format))
            }
            _ => return None,
        })
    }

    /// Home Assistant's users write `now()`.
    fn call(self: &Arc<Self>, _: &mut State, arguments: &[Value]) -> Result<Value, Error> {
        let () = from_args(arguments)?;
        Ok(Value::from_dyn_object(self.clone()))
    }

    fn is_true(self: &Arc<Self>) -> bool {
        true
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.format("%H:%M").unwrap_or_default())
    }
}
