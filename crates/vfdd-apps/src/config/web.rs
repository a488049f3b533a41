//! The `[web]` table.

use std::path::Path;

use vfdd_text::toml_reader::{Result, Value};

use crate::web::{DEFAULT_ADDRESS, Origin, WebConfig, parse_address};

pub fn read(value: &Value, folder: &Path) -> Result<WebConfig> {
    if let Some(token) = value.table()?.get("token") {
        return Err(token.error("any user can read the config; put it into a file, and name that with `token_file`"));
    }
    let table = super::table(value, &["listen", "origins", "token_file"])?;
    let listen =
        table.optional("listen", |value| parse_address(value.as_word()).map_err(|problem| value.error(problem)))?;
    let config = WebConfig {
        listen: listen.unwrap_or(DEFAULT_ADDRESS),
        origins: table.optional("origins", |list| list.items().iter().map(origin).collect())?.unwrap_or_default(),
        token_file: table.optional("token_file", |value| Ok(folder.join(value.text()?)))?,
    };
    config.check_token("`token_file`").map_err(|problem| table.get("listen").unwrap_or(value).error(problem))?;
    Ok(config)
}

fn origin(value: &Value) -> Result<Origin> {
    value.text()?.parse().map_err(|problem| value.error(problem))
}
