//! The apps' tables of the config file, as `docs/screens.md` describes them. Reading them starts nothing.

mod mqtt;
mod player;
mod screen;
#[cfg(test)]
mod tests;
mod value;
mod web;
mod words;

use std::collections::BTreeMap;
use std::path::Path;

pub use mqtt::{BrokerConfig, MqttConfig};
pub use player::{PlayerAction, PlayerConfig};
pub use screen::{ClockConfig, ReadyMade, ScreenConfig, ScreenKind, SpectrumConfig};
pub use value::{ValueConfig, ValueSource};
use vfdd_config::{Config, DisplayConfig};
use vfdd_text::toml_reader::{Document, Error, Result, Table, Value};
pub use words::Words;

use crate::template::{Language, root_of};
use crate::web::WebConfig;

/// All that `vfdctl run` is to run.
#[derive(Clone, Debug, Default)]
pub struct AppsConfig {
    pub(crate) screens: Vec<ScreenConfig>,
    pub(crate) values: BTreeMap<String, ValueConfig>,
    pub(crate) player: Option<PlayerConfig>,
    pub(crate) mqtt: Option<MqttConfig>,
    pub(crate) web: Option<WebConfig>,
    pub(crate) language: Language,
    pub(crate) words: Words,
    /// What loads, but is hardly what was meant.
    pub warnings: Vec<Error>,
}

impl AppsConfig {
    /// Reads a whole config file: the daemon's tables, and then these.
    pub fn load(path: &Path) -> Result<(Config, Self)> {
        let config = Config::load(path)?;
        let document = Document::open(path).map_err(|error| Error::at(path.display(), error))?;
        let folder = std::path::absolute(path).map_err(|error| Error::at(path.display(), error))?;
        let apps = Self::read(&document, folder.parent().unwrap_or(&folder), &config.displays)?;
        Ok((config, apps))
    }

    fn read(document: &Document, folder: &Path, displays: &[DisplayConfig]) -> Result<Self> {
        document.read(|root| {
            let mut warnings = Vec::new();
            let mqtt = root.optional("mqtt", |table| mqtt::read(table, folder))?;
            let values = value::read_all(&root, folder, mqtt.is_some())?;
            let screens = screen::read_all(&root, folder, displays, &values)?;
            let player = root.optional("player", |table| player::read(table, folder, displays, &mut warnings))?;
            let web = root.optional("web", |table| web::read(table, folder))?;
            let language = root.optional("locale", language)?.unwrap_or_else(Language::of_system);
            let mut apps = Self { screens, values, player, mqtt, web, language, words: words::read(&root)?, warnings };
            apps.leave_out_unused_values(&root)?;
            Ok(apps)
        })
    }

    fn leave_out_unused_values(&mut self, root: &Table) -> Result<()> {
        let Some(tables) = root.optional("value", Value::table)? else { return Ok(()) };
        for (name, table) in tables.entries() {
            if !self.screens.iter().flat_map(ScreenConfig::variables).any(|variable| root_of(variable) == *name) {
                self.warnings.push(table.error("no screen uses this value, so it is not read"));
                self.values.remove(*name);
            }
        }
        Ok(())
    }

    /// Whether there is nothing to run.
    pub fn is_empty(&self) -> bool {
        self.screens.is_empty()
            && self.mqtt.is_none()
            && self.web.is_none()
            && self.player.as_ref().is_none_or(|player| player.keys.is_empty())
    }

    /// Whether it has this ready-made screen.
    pub fn shows(&self, screen: ReadyMade) -> bool {
        self.screens.iter().any(|own| own.kind.ready_made() == Some(screen))
    }

    /// Whether it has a bridge to an MQTT broker.
    pub fn has_mqtt(&self) -> bool {
        self.mqtt.is_some()
    }

    /// A name for each app and value, such as `screen clock`.
    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::from_iter(self.screens.iter().map(|screen| format!("screen {}", screen.name)));
        names.extend(self.values.keys().map(|name| format!("value {name}")));
        names.extend(self.player.iter().map(|_| "player".into()));
        names.extend(self.mqtt.iter().map(|_| "mqtt".into()));
        names.extend(self.web.iter().map(|_| "web".into()));
        names
    }
}

fn language(value: &Value) -> Result<Language> {
    Language::named(value.text()?).ok_or_else(|| value.mistyped("a locale like \"de_DE\""))
}

/// A table with no keys but these.
fn table<'a>(value: &Value<'a>, keys: &[&str]) -> Result<Table<'a>> {
    let table = value.table()?;
    table.entries().try_for_each(|(key, value)| vfdd_config::check_top_level_key(key, value))?;
    table.allowing(keys)
}

fn text(value: &Value) -> Result<String> {
    value.text().map(String::from)
}

/// One text or a list of them.
fn texts(value: &Value) -> Result<Vec<String>> {
    value.items().iter().map(text).collect()
}
