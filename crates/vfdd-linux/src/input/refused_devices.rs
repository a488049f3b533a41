//! The input devices that vfdd never reads.

use evdev::KeyCode;

/// How the name of each input device starts that vfdd makes itself.
pub const OWN_NAME_PREFIX: &str = "vfdd ";

/// A remote may have a few letters. One with more than this is a keyboard.
const MAX_LETTERS: usize = 12;

/// Why a device must not be read. Every local user sees the keys, so none may be one that people type on.
pub fn objection(name: Option<&str>, has_key: impl Fn(KeyCode) -> bool) -> Option<&'static str> {
    let letters = ('A'..='Z').filter_map(|letter| format!("KEY_{letter}").parse().ok()).filter(|code| has_key(*code));
    if name.is_some_and(|name| name.starts_with(OWN_NAME_PREFIX)) {
        Some("is vfdd's own input device, whose keys would go round for ever; name the device of the buttons")
    } else if letters.count() > MAX_LETTERS {
        Some("is a keyboard, which vfdd never reads, since every local user sees its keys")
    } else if has_key(KeyCode::BTN_TOUCH) {
        Some("is a touch screen or pad, which vfdd never reads")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyboard_a_touch_screen_and_our_own_device_are_refused() {
        let letters =
            |count| -> Vec<KeyCode> { ('A'..='Z').take(count).map(|c| format!("KEY_{c}").parse().unwrap()).collect() };
        let own = format!("{OWN_NAME_PREFIX}front");
        for (name, keys, reason) in [
            (Some("remote"), letters(12), None),
            (None, letters(13), Some("is a keyboard")),
            (None, letters(26), Some("is a keyboard")),
            (Some("panel"), vec![KeyCode::BTN_TOUCH], Some("is a touch screen")),
            (Some(own.as_str()), Vec::new(), Some("is vfdd's own")),
        ] {
            let objection = objection(name, |code| keys.contains(&code));
            assert_eq!(objection.zip(reason).map(|(text, reason)| text.starts_with(reason)), reason.map(|_| true));
            assert_eq!(objection.is_some(), reason.is_some(), "{name:?}");
        }
    }
}
