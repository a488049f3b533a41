use std::fmt;

use vfd_drivers::Chip;
use vfdd_text::quoted;
use vfdd_text::toml_reader::{Result, Value};

/// A place in the key matrix, written as `KS1K1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyPosition {
    /// The KS output, from 1.
    pub source: u8,
    /// The K input, from 1.
    pub input: u8,
}

impl KeyPosition {
    /// Every place in `chip`'s matrix, in the order in which the chip reports them.
    pub fn all(chip: Chip) -> Vec<Self> {
        chip.key_places().into_iter().map(|(source, input)| Self { source, input }).collect()
    }

    /// Reads the `key` of a table of keys, whose `value` locates any error.
    pub fn read(chip: Chip, key: &str, value: &Value) -> Result<Self> {
        let all = Self::all(chip);
        let found = all.iter().find(|position| position.to_string().eq_ignore_ascii_case(key));
        found.copied().ok_or_else(|| match all.last() {
            Some(last) => value.error(format_args!("the {chip} has the keys KS1K1 to {last}")),
            None => value.error(format_args!("the {chip} has no keys")),
        })
    }
}

impl fmt::Display for KeyPosition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "KS{}K{}", self.source, self.input)
    }
}

/// Reads a key's name. It is one word, since the device and LCDproc protocols split lines at spaces.
pub fn read_key_name(value: &Value) -> Result<String> {
    let name = value.text()?;
    let fit = |c: char| c.is_alphanumeric() || c.is_ascii_graphic();
    if name.is_empty() || name.len() > 64 || !name.chars().all(fit) {
        return Err(
            value.error(format_args!("{} must be one word of up to 64 bytes, like \"volume-up\"", quoted(name)))
        );
    }
    Ok(name.into())
}
