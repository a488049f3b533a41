//! The part of a config that describes the hardware.

use std::path::Path;

use vfdd_text::toml_reader::Document;

use crate::error::{Error, Result};

/// The keys of a display whose values are the owner's own words.
const OWN_TEXT: [&str; 3] = ["greeting", "farewell", "clock_format"];

/// The displays' tables, without comments or text. The other tables have addresses, commands and names of users.
pub fn displays_only(path: &Path) -> Result<String> {
    let mut lines = Vec::new();
    let copied = Document::open(path)?.read(|root| {
        let Some(displays) = root.get("display") else { return Ok(()) };
        for (name, display) in displays.table()?.entries() {
            lines.push(format!("[display.{name}]"));
            lines.extend(display.lines_without(&OWN_TEXT));
        }
        Ok(())
    });
    copied.map_err(Error::BadConfig)?;
    Ok(lines.join("\n") + "\n")
}
