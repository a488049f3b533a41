//! One `KEY:ACTION=COMMAND`.

use std::fmt;

use crate::keys::Action;
use crate::text::quoted;

pub struct Binding {
    pub key: String,
    pub action: Action,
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
            trigger.rsplit_once(':').and_then(|(key, word)| Some((key.trim(), Action::named(word.trim())?)));
        let (key, action) = with_action.unwrap_or((trigger, Action::Press));
        Ok(Self { key: key.into(), action, command: command.into(), place })
    }

    pub fn is_for(&self, key: &str, action: Action) -> bool {
        self.action == action && self.key.to_lowercase() == key.to_lowercase()
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.action {
            Action::Press => f.write_str(&self.key),
            action => write!(f, "{}:{}", self.key, action.name()),
        }
    }
}
