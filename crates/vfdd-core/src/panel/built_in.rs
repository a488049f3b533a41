//! The panel files that ship inside the daemon. Each credits its source.

use vfdd_text::toml_reader::Document;

macro_rules! panels {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("built_in/", $name, ".toml")))),*] };
}

const PANELS: [(&str, &str); 11] = panels![
    "aotom-20070",
    "aotom-20070-reversed",
    "dvd-et16312",
    "dvd-vfd1",
    "emsy-pt6315s",
    "hl101",
    "kenwood-dvf3060",
    "led-and-key",
    "proximus-v4",
    "qyf-tm1638",
    "qyf-tm1638-v1"
];

/// The names of the built-in panels.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    PANELS.into_iter().map(|(name, _)| name)
}

/// The built-in panel file with this name, in either case.
pub fn built_in(name: &str) -> Option<Document> {
    let (name, text) = PANELS.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    Some(Document::new(format!("built-in panel {name}"), text))
}
