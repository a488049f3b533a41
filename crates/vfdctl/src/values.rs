//! The values that several commands take.

use std::time::Duration;

use vfdd_text::quantity::{MILLISECONDS, SECONDS, quantity};

/// A time such as `2.5`, `2s` or `500ms`. A bare number is seconds.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(text, SECONDS).filter(|seconds| (0.0..=4e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give a time like 2.5, 2s or 500ms")
}

/// The same, but a bare number is milliseconds.
pub fn milliseconds(text: &str) -> Result<Duration, &'static str> {
    let ms = quantity(text, MILLISECONDS).filter(|ms| (0.0..=f64::from(u32::MAX)).contains(ms));
    ms.map(|ms| Duration::from_secs_f64(ms / 1000.0)).ok_or("give a time like 500, 500ms or 2s")
}

/// What to do with something that is on or off.
#[derive(Clone, Copy)]
pub enum Setting {
    To(bool),
    Toggle,
}

pub fn setting(text: &str) -> Result<Setting, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "y" | "yes" | "t" | "true" | "1" => Ok(Setting::To(true)),
        "off" | "n" | "no" | "f" | "false" | "0" => Ok(Setting::To(false)),
        "toggle" => Ok(Setting::Toggle),
        _ => Err("give on, off or toggle"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bare_number_is_in_the_unit_of_its_option() {
        assert_eq!(["250", "1.1s", "0.007s"].map(milliseconds), [250, 1100, 7].map(|ms| Ok(Duration::from_millis(ms))));
        assert_eq!(seconds("2.5"), Ok(Duration::from_millis(2500)));
    }
}
