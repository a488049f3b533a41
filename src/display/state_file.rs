//! A display's state file.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use log::warn;
use vfdd_core::screen::SavedState;
use vfdd_text::replace_file;

/// Far more than the limits on text allow a state file to reach.
const MAX_BYTES: u64 = 4 << 20;

/// A busy display is saved this often, so a crash costs no more than its last second.
const PERIOD: Duration = Duration::from_millis(900);

/// After a quiet spell, this many changes more than one are each saved at once.
const BURST: u32 = 7;

/// A save that is due this soon goes along with other work, which spares a wake-up.
const LEEWAY: Duration = Duration::from_millis(150);

/// Keeps one display's state in a folder that should be in RAM.
pub struct StateFile {
    path: PathBuf,
    written: Option<SavedState>,
    failing: bool,
    /// The earliest time for the next save. It lags behind while the display is quiet.
    allowed_at: Option<Instant>,
    /// When the changes that are not yet saved have to be.
    pub(super) due: Option<Instant>,
}

impl StateFile {
    /// The state file of the display called `name`.
    pub fn new(folder: &Path, name: &str) -> Self {
        Self {
            path: folder.join(name).with_extension("json"),
            written: None,
            failing: false,
            allowed_at: None,
            due: None,
        }
    }

    /// The state that an earlier run left. A damaged file gives a warning and none.
    pub fn load(&self) -> Option<SavedState> {
        let mut json = Vec::new();
        let parsed = match File::open(&self.path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut json)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return None,
            Err(error) => Err(error.to_string()),
            Ok(_) => SavedState::parse(&json),
        };
        parsed
            .inspect_err(|why| {
                warn!("{}: this state file is damaged, so the display starts clean: {why}", self.path.display())
            })
            .ok()
    }

    /// Notes that the state may have changed. After a quiet spell, that is due at once.
    pub(super) fn note_change(&mut self, now: Instant) {
        self.due.get_or_insert(self.allowed_at.unwrap_or(now));
    }

    pub(super) fn is_due(&self, now: Instant) -> bool {
        self.due.is_some_and(|due| due <= now + LEEWAY)
    }

    /// Writes the state if it has changed.
    pub(super) fn save(&mut self, saved: SavedState) {
        let now = Instant::now();
        let earliest = now.checked_sub(PERIOD * BURST).unwrap_or(now);
        self.allowed_at = Some(self.allowed_at.unwrap_or(earliest).clamp(earliest, now) + PERIOD);
        self.due = None;
        if self.written.as_ref() == Some(&saved) {
            return;
        }
        let written =
            serde_json::to_vec(&saved).map_err(io::Error::from).and_then(|json| replace_file(&self.path, &json));
        if let Err(error) = &written
            && !self.failing
        {
            warn!("{}: the state cannot be saved: {error}", self.path.display());
        }
        self.failing = written.is_err();
        self.written = written.ok().map(|()| saved);
    }
}
