//! The part of a display's state that outlives the daemon.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use vfdd_text::first_bytes;

use super::{Content, Model, Result, ScreenId, Style, limits};

/// The base screen, brightness, power and ports, as JSON.
///
/// What is still as the config had it is left out, so that a changed config takes effect.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SavedState {
    version: u32,
    rows: Option<Vec<SavedRow>>,
    fields: BTreeMap<String, String>,
    icons: Vec<String>,
    glyphs: BTreeMap<char, [u8; 8]>,
    style: Option<Style>,
    brightness: Option<u8>,
    /// The brightness to return to, while the backlight is off.
    unlit_from: Option<u8>,
    power: bool,
    ports: Option<u8>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct SavedRow {
    /// The last row's may have several lines.
    text: String,
    pinned: bool,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    left: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    right: String,
}

const VERSION: u32 = 1;

impl SavedRow {
    /// A row for each of its lines.
    fn split_lines(&self) -> Vec<Self> {
        if !self.text.contains('\n') {
            return vec![self.clone()];
        }
        self.text.split('\n').map(|line| Self { text: line.into(), ..Self::default() }).collect()
    }

    fn whole_text(&self) -> String {
        format!("{}{}{}", self.left, self.text, self.right)
    }
}

/// Writes rows on a display that may have more or fewer. Those that have no row join the last, as new text does.
fn write_rows(saved: &[SavedRow], content: &mut Content) {
    let mut rows: Vec<SavedRow> = saved.iter().flat_map(SavedRow::split_lines).collect();
    let last = content.rows.len() - 1;
    while rows.len() > last + 1 && rows.last().is_some_and(|row| row.whole_text().is_empty()) {
        rows.pop();
    }
    content.clear();
    if rows.len() > last + 1 {
        let lines: Vec<String> = rows.drain(last..).map(|row| row.whole_text()).collect();
        content.set_joined_lines(last, first_bytes(&lines.join("\n"), limits::TEXT_BYTES)).ok();
    }
    for (index, row) in rows.iter().enumerate() {
        if content.set_line_parts(index, &row.left, &row.text, &row.right).is_ok() {
            content.rows[index].pinned = row.pinned;
        }
    }
}

impl SavedState {
    /// Reads a state file, or says what is wrong with it.
    pub fn parse(json: &[u8]) -> std::result::Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let Header { version } = serde_json::from_slice(json).map_err(|error| error.to_string())?;
        if version != VERSION {
            return Err(format!("it has format version {version}, and this vfdd reads version {VERSION}"));
        }
        let saved: Self = serde_json::from_slice(json).map_err(|error| error.to_string())?;
        let within = |time: std::time::Duration, range: std::ops::RangeInclusive<u32>| {
            u32::try_from(time.as_millis()).is_ok_and(|ms| range.contains(&ms))
        };
        let motion = saved.style.unwrap_or_default().motion;
        let sane = within(motion.step, super::Motion::STEP_MS) && within(motion.pause, super::Motion::PAUSE_MS);
        if !sane || saved.brightness.max(saved.unlit_from) > Some(100) {
            return Err("it holds a value that is out of range".into());
        }
        Ok(saved)
    }

    /// Puts back all that the display still has room for. It may have changed since.
    fn write(&self, content: &mut Content) -> Result<()> {
        if let Some(rows) = &self.rows {
            write_rows(rows, content);
        }
        for (name, text) in &self.fields {
            content.set_field(name, text).ok();
        }
        for name in &self.icons {
            content.set_icon(name, true).ok();
        }
        for (symbol, rows) in &self.glyphs {
            content.define_glyph(&symbol.to_string(), rows).ok();
        }
        Ok(())
    }
}

impl Model {
    /// Whether the base screen's text is still the greeting.
    pub fn shows_greeting(&self) -> bool {
        self.arbiter().base().shows_greeting()
    }

    /// What should survive a restart.
    pub fn save(&self) -> SavedState {
        let base = self.arbiter().base().content();
        let rows = base.rows.iter().map(|row| SavedRow {
            text: row.joined_lines.as_ref().unwrap_or(&row.text).to_string(),
            pinned: row.pinned,
            left: row.left.text.to_string(),
            right: row.right.text.to_string(),
        });
        SavedState {
            version: VERSION,
            rows: (!self.shows_greeting()).then(|| rows.collect()),
            fields: base.fields.iter().map(|(name, row)| (name.clone(), row.text.to_string())).collect(),
            icons: base.icons.iter().cloned().collect(),
            glyphs: base.glyphs.iter().map(|(symbol, bitmap)| (*symbol, bitmap.rows())).collect(),
            style: Some(base.style).filter(|style| *style != self.settings.style),
            brightness: Some(self.brightness()).filter(|brightness| *brightness != self.settings.brightness),
            unlit_from: self.unlit_from,
            power: self.power(),
            ports: Some(self.ports).filter(|ports| *ports != self.settings.ports),
        }
    }

    /// Takes up where `saved` left off.
    pub fn restore(&mut self, saved: &SavedState) {
        self.edit(ScreenId::BASE, |content| saved.write(content)).ok();
        self.restore_settings(saved);
    }

    /// Puts back the style, brightness, power and ports, as far as programs had changed them.
    pub(super) fn restore_settings(&mut self, saved: &SavedState) {
        let restyle = |content: &mut Content| {
            content.style = saved.style.unwrap_or(content.style);
            Ok(())
        };
        self.edit(ScreenId::BASE, restyle).ok();
        self.set_brightness(saved.brightness.unwrap_or(self.brightness()).into()).ok();
        self.unlit_from = saved.unlit_from;
        self.set_power(saved.power);
        self.ports = saved.ports.unwrap_or(self.ports);
    }
}
