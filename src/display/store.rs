//! A display's state file.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use log::warn;

use crate::screen::Saved;

/// Far more than the limits on text allow a state file to reach.
const MAX_BYTES: u64 = 4 << 20;

/// Keeps one display's state in a folder that should be in RAM.
pub struct Store {
    path: PathBuf,
    written: Option<Saved>,
    failing: bool,
}

impl Store {
    /// The store for the display called `name`.
    pub fn new(folder: &Path, name: &str) -> Self {
        Self { path: folder.join(name).with_extension("json"), written: None, failing: false }
    }

    /// The state that an earlier run left. A damaged file gives a warning and none.
    pub fn load(&self) -> Option<Saved> {
        let mut json = Vec::new();
        let parsed = match File::open(&self.path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut json)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
            Err(error) => Err(error.to_string()),
            Ok(_) => Saved::parse(&json),
        };
        parsed
            .inspect_err(|why| {
                warn!("{}: this state file is damaged, so the display starts clean: {why}", self.path.display())
            })
            .ok()
    }

    /// Writes the state if it has changed. A reader finds the old file or the new one, never a part.
    pub(super) fn save(&mut self, saved: Saved) {
        if self.written.as_ref() == Some(&saved) {
            return;
        }
        let draft = self.path.with_extension("new");
        let written = serde_json::to_vec(&saved)
            .map_err(io::Error::from)
            .and_then(|json| fs::write(&draft, json))
            .and_then(|()| fs::rename(&draft, &self.path));
        if let Err(error) = &written
            && !self.failing
        {
            warn!("{}: the state cannot be saved: {error}", self.path.display());
        }
        self.failing = written.is_err();
        self.written = written.ok().map(|()| saved);
    }
}
