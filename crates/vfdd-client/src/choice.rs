use crate::{Display, Error, Result};

/// Which display a program wants.
#[derive(Clone, Debug, Default)]
pub struct DisplayChoice {
    pub(crate) name: Option<String>,
    needs_keys: bool,
}

impl DisplayChoice {
    /// The only one that there is.
    pub fn any() -> Self {
        Self::default()
    }

    /// The one with this name, in either letter case.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), needs_keys: false }
    }

    /// The same, among those that have keys.
    pub fn with_keys(self) -> Self {
        Self { needs_keys: true, ..self }
    }

    /// Those of `displays` that will do. It fails if none will.
    pub fn filter(&self, mut displays: Vec<Display>) -> Result<Vec<Display>> {
        if displays.is_empty() {
            return Err(Error::NoDisplay);
        }
        if let Some(name) = &self.name {
            let known = names(&displays);
            displays.retain(|display| display.name.eq_ignore_ascii_case(name));
            if displays.is_empty() {
                return Err(Error::UnknownDisplay { name: name.clone(), known });
            }
        }
        displays.retain(|display| !self.needs_keys || display.keypad.is_some());
        if displays.is_empty() { Err(Error::NoKeypad) } else { Ok(displays) }
    }

    /// The one of `displays` that will do. Of several, that is the one that was chosen `before`.
    pub(crate) fn pick(&self, displays: Vec<Display>, before: Option<&str>) -> Result<Display> {
        let mut displays = self.filter(displays)?;
        match displays.iter().position(|display| Some(display.name.as_str()) == before) {
            Some(same) => Ok(displays.remove(same)),
            None if displays.len() == 1 => Ok(displays.remove(0)),
            None => Err(Error::SeveralDisplays(names(&displays))),
        }
    }
}

fn names(displays: &[Display]) -> Vec<String> {
    displays.iter().map(|display| display.name.clone()).collect()
}
