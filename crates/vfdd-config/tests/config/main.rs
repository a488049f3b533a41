//! Configs as people write them, right and wrong.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod advice;
mod errors;
mod hazards;
mod loading;
mod ports;
mod spelling;

use std::path::Path;

use vfdd_config::Config;
use vfdd_testkit::display;
use vfdd_text::toml_reader::{Document, Result};

fn read(text: &str) -> Result<Config> {
    Config::read(&Document::new("vfdd.toml", text), Path::new("/nonexistent"))
}

/// Checks that each pair of lines gives the same display.
fn assert_alike(start: &str, pairs: &[(&str, &str)]) {
    for (written, plain) in pairs {
        assert_eq!(display(&format!("{start}\n{written}")), display(&format!("{start}\n{plain}")), "{written}");
    }
}
