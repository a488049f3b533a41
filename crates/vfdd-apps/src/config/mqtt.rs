//! The `[mqtt]` table.

use std::path::{Path, PathBuf};

use vfdd_text::toml_reader::{Result, Value};

use super::text;
use crate::mqtt::{Kiosk, Prefix, Spelling, check_settings};

const KEYS: [&str; 9] =
    ["broker", "id", "username", "password_file", "ca_file", "cert_file", "key_file", "discovery", "discovery_prefix"];

/// How to reach the broker. Its files are read only to connect, since not everyone may read them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokerConfig {
    pub url: String,
    /// By default the host name.
    pub id: Option<Kiosk>,
    pub username: Option<String>,
    pub password_file: Option<PathBuf>,
    pub ca_file: Option<PathBuf>,
    pub cert_file: Option<PathBuf>,
    /// By default the key is in the certificate's file.
    pub key_file: Option<PathBuf>,
    pub spelling: Spelling,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MqttConfig {
    pub broker: BrokerConfig,
    pub is_discoverable: bool,
    pub prefix: Prefix,
}

pub fn read(value: &Value, folder: &Path) -> Result<MqttConfig> {
    if let Some(password) = value.table()?.get("password") {
        return Err(
            password.error("any user can read the config; put it into a file, and name that with `password_file`")
        );
    }
    let table = super::table(value, &KEYS)?;
    let url = table.required("broker", "\"mqtt://broker.lan\"")?;
    let file = |key| table.optional(key, |value| Ok(folder.join(value.text()?)));
    let broker = BrokerConfig {
        url: text(url)?,
        id: table.optional("id", |value| value.as_word().parse().map_err(|problem| value.error(problem)))?,
        username: table.optional("username", text)?,
        password_file: file("password_file")?,
        ca_file: file("ca_file")?,
        cert_file: file("cert_file")?,
        key_file: file("key_file")?,
        spelling: Spelling::ConfigKeys,
    };
    check_settings(&broker).map_err(|problem| url.error(Spelling::ConfigKeys.reword(problem)))?;
    let prefix =
        table.optional("discovery_prefix", |value| value.text()?.parse().map_err(|problem| value.error(problem)))?;
    Ok(MqttConfig {
        broker,
        is_discoverable: table.optional("discovery", Value::boolean)?.unwrap_or(true),
        prefix: prefix.unwrap_or_default(),
    })
}
