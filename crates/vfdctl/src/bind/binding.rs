//! One `KEY:ACTION=COMMAND`.

use std::fmt;

use vfdd_client::KeyAction;
use vfdd_core::screen;
use vfdd_text::quoted;

pub struct Binding {
    pub key: String,
    pub action: KeyAction,
    pub command: String,
    /// What leads a message about it: `file:line: `, or nothing for an argument.
    pub place: String,
}

impl Binding {
    pub fn read(text: &str, place: String) -> Result<Self, String> {
        let parts = text.split_once('=').map(|(trigger, command)| (trigger.trim(), command.trim()));
        let Some((trigger, command)) = parts.filter(|(trigger, command)| !trigger.is_empty() && !command.is_empty())
        else {
            return Err(format!("{place}{} is no binding; write `KEY=COMMAND` or `KEY:hold=COMMAND`", quoted(text)));
        };
        // A key's name may have a colon of its own.
        let with_action =
            trigger.rsplit_once(':').and_then(|(key, word)| Some((key.trim(), KeyAction::named(word.trim())?)));
        let (key, action) = with_action.unwrap_or((trigger, KeyAction::Press));
        Ok(Self { key: key.into(), action, command: command.into(), place })
    }

    /// Why its key is none of these, and what to write.
    pub fn explain_unknown_key(&self, names: &[String]) -> String {
        let is_known = |key: &str| names.iter().any(|name| name.to_lowercase() == key.trim().to_lowercase());
        let Some((key, word)) = self.key.rsplit_once(':').filter(|(key, _)| is_known(key)) else {
            return screen::Error::unknown("key", &self.key, names.iter().map(String::as_str)).to_string();
        };
        let meant = match word.trim().to_lowercase().as_str() {
            "short" | "tap" | "click" | "down" | "pressed" => KeyAction::Press,
            "up" | "released" => KeyAction::Release,
            "repeats" | "repeated" => KeyAction::Repeat,
            _ => KeyAction::Hold,
        };
        let actions = KeyAction::ALL.map(KeyAction::name).join(", ");
        format!("there is no action {}, only {actions}; write `{key}:{}`", quoted(word.trim()), meant.name())
    }

    pub fn is_for(&self, key: &str, action: KeyAction) -> bool {
        self.action == action && self.key.to_lowercase() == key.to_lowercase()
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.action {
            KeyAction::Press => f.write_str(&self.key),
            action => write!(f, "{}:{}", self.key, action.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unknown_action_is_not_taken_for_an_unknown_key() {
        let explain = |text: &str| Binding::read(text, String::new()).unwrap().explain_unknown_key(&["S1".into()]);
        for (trigger, action) in
            [("s1:long", KeyAction::Hold), ("S1:UP", KeyAction::Release), ("S1:click", KeyAction::Press)]
        {
            let advice = explain(&format!("{trigger}=true"));
            let followed = format!("{}=true", advice.split('`').nth(1).unwrap());
            assert!(Binding::read(&followed, String::new()).unwrap().is_for("S1", action), "{advice}");
        }
        assert_eq!(explain("S9:long=true"), "there is no key \"S9:long\"; use one of: S1");
    }
}
