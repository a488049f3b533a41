//! The config file, as `docs/config.md` describes it, with an error for each mistake that says what to write. It reads
//! files and sysfs, but must not open a device.

mod behaviour;
mod claims;
mod display;
mod files;
mod hazards;
mod input;
mod keypad;
mod misplaced_keys;
mod panel;
mod pins;
mod schema;
mod wiring;

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};
use std::{fmt, fs};

use evdev::KeyCode;
pub use input::InputEvent;
pub use misplaced_keys::check_top_level_key;
use schema::TOP_LEVEL_KEYS;
use vfd_drivers::Chip;
use vfdd_board::{Board, ChipConnection, RepairOptions, Wiring};
use vfdd_core::font::Rom;
use vfdd_core::keys::KeyTiming;
use vfdd_core::menu::Controls;
use vfdd_core::panel::{KeyPosition, Panel};
use vfdd_core::picture::Viewer;
use vfdd_core::render::{GlyphUse, Renderer};
use vfdd_core::screen::Settings;
use vfdd_linux::Machine;
use vfdd_text::toml_reader::{Document, Error, Result, Value};
use vfdd_text::{Charset, is_same_file, plain_path};
pub use wiring::usual_wiring;

/// Where the config is unless another is named.
pub const DEFAULT_PATH: &str = "/etc/vfdd/vfdd.toml";

/// The exit status for a bad config, which is `EX_CONFIG` of sysexits.h. The units do not restart on it.
pub const EXIT_BAD_CONFIG: u8 = 78;

/// What to tell someone whose config is still empty.
pub fn nothing_configured(path: &Path) -> String {
    format!("no display is configured; describe yours in {}, then run `sudo vfdctl reload`", path.display())
}

/// Which file a config was read from, and which version of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// Absolute, if it can be made so.
    pub path: PathBuf,
    /// When the file was last changed, in microseconds since 1970.
    pub modified_usec: u64,
}

impl Source {
    /// The file as it is now.
    pub fn of(path: &Path) -> Self {
        let modified = fs::metadata(path).and_then(|file| file.modified()).ok();
        let since_1970 = modified.and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default();
        Self { path: std::path::absolute(path).unwrap_or(path.into()), modified_usec: since_1970.as_micros() as u64 }
    }
}

/// A whole config, checked as far as that can be done without a device.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// In the order of the file.
    pub displays: Vec<DisplayConfig>,
    files: Vec<files::NamedFile>,
    /// What could harm the Pi or a display, or cannot work with the module that is named.
    pub hazards: Vec<Error>,
}

/// One display, with its panel and ROM files read in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DisplayConfig {
    /// Fit for an object path and a file name.
    pub name: String,
    /// Its controller.
    pub chip: Chip,
    /// Its display.
    pub panel: Arc<Panel>,
    /// Empty for a segment chip.
    pub rom: Arc<Rom>,
    /// Whether what that lacks is drawn.
    pub glyphs: GlyphUse,
    /// Its connections.
    pub wiring: Wiring,
    /// Its behaviour.
    pub settings: Settings,
    /// With a keypad, every key of the matrix in the chip's order. Then the events of `inputs` that are named.
    pub keys: Vec<Key>,
    /// The paths of its input devices.
    pub inputs: Vec<PathBuf>,
    /// The times of the keys.
    pub key_timing: KeyTiming,
    /// How long a menu waits for a key.
    pub menu_timeout: Duration,
    /// Whether everything is sent again and again.
    pub healing: bool,
    /// Whether the chip is asked if it is there.
    pub readback: bool,
    /// The path of its character device.
    pub device: Option<PathBuf>,
    /// Where it serves LCDproc clients.
    pub lcdproc: Option<SocketAddr>,
    /// What bytes that are not UTF-8 mean on those two.
    pub charset: Option<Charset>,
    /// Where these settings stand in the file.
    pub places: Places,
}

/// One key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    /// Where it is read.
    pub source: KeySource,
    /// The name in its events.
    pub name: String,
    /// What it sends through uinput.
    pub code: Option<KeyCode>,
}

/// Where a key is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeySource {
    /// From the chip.
    Matrix(KeyPosition),
    /// From any of the display's input devices.
    Input(InputEvent),
}

impl fmt::Display for KeySource {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Matrix(position) => position.fmt(f),
            Self::Input(event) => event.fmt(f),
        }
    }
}

/// `file:line: key` for the keys of one display, to blame for what fails later.
///
/// Any two are equal, since a config is the same wherever its lines stand.
#[derive(Clone, Debug, Eq)]
pub struct Places {
    keys: BTreeMap<String, String>,
    otherwise: String,
}

impl PartialEq for Places {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Places {
    /// The place of a key of the display or of its wiring; if it is not given, that of the wiring.
    pub fn of(&self, key: &str) -> &str {
        self.keys.get(key).unwrap_or(&self.otherwise)
    }
}

impl DisplayConfig {
    /// A line that says what it is.
    pub fn summary(&self) -> String {
        let size = format!("{}x{}", self.panel.columns(), self.panel.rows.len());
        format!("{}: {}, {size}, {} icons, {} keys", self.name, self.chip, self.panel.icons.len(), self.keys.len())
    }

    /// Whether its chip is ever asked to answer.
    pub fn is_read(&self) -> bool {
        self.readback || self.scans_keys()
    }

    /// Whether its character device is directly in `/dev`, where it is a real node and not a link to a terminal.
    pub fn has_device_in_dev(&self) -> bool {
        self.device.as_ref().is_some_and(|path| plain_path(path).parent() == Some(Path::new("/dev")))
    }

    /// Whether its chip's key matrix is read.
    pub fn scans_keys(&self) -> bool {
        self.keys.iter().any(|key| matches!(key.source, KeySource::Matrix(_)))
    }

    /// The keys that work its menus, if it has enough of them.
    pub fn menu_controls(&self) -> Option<Controls> {
        Controls::of(self.keys.iter().map(|key| key.name.as_str()))
    }

    /// The events that are read from its input devices.
    pub fn input_events(&self) -> BTreeSet<InputEvent> {
        let event = |key: &Key| if let KeySource::Input(event) = key.source { Some(event) } else { None };
        self.keys.iter().filter_map(event).collect()
    }

    /// Whether `other` has the same chip, display and wiring, so that a display can go from one to the other as it runs.
    pub fn has_same_hardware(&self, other: &Self) -> bool {
        let panel = |config: &Self| Panel { keys: BTreeMap::new(), ..Panel::clone(&config.panel) };
        (self.chip, &self.rom, self.glyphs) == (other.chip, &other.rom, other.glyphs)
            && self.wiring == other.wiring
            && panel(self) == panel(other)
    }

    /// What turns its frames into images for its chip.
    pub fn renderer(&self) -> Renderer {
        Renderer::new(self.chip, self.panel.clone(), self.rom.clone(), self.glyphs)
    }

    /// The connection to its chip on this board.
    pub fn connection(&self, board: Box<dyn Board>) -> ChipConnection {
        let options =
            RepairOptions { readback: self.readback, always_repairs_glyphs: self.glyphs == GlyphUse::Unlimited };
        ChipConnection::new(board, self.chip, self.wiring.clone(), options)
    }

    /// What it takes to tell how this display looks.
    pub fn viewer(&self) -> Viewer<'_> {
        Viewer { chip: self.chip, panel: &self.panel, rom: &self.rom }
    }
}

impl Config {
    /// Reads a config file and the panel and ROM files that it names.
    pub fn load(path: &Path) -> Result<Self> {
        let advice = "give a config with --config, or try --demo";
        let document =
            Document::open(path).map_err(|error| Error::at(path.display(), format_args!("{error}; {advice}")))?;
        Self::read(&document, path.parent().unwrap_or(Path::new("")))
    }

    /// Reads a config. The files that it names are looked for in `folder`.
    pub fn read(document: &Document, folder: &Path) -> Result<Self> {
        document.read(|root| {
            misplaced_keys::check(&root)?;
            let Some(displays) = root.allowing(&TOP_LEVEL_KEYS)?.optional("display", Value::table)? else {
                return Ok(Self::default());
            };
            let mut claims = claims::Claims::default();
            let displays = displays.entries().map(|(name, value)| display::read(name, value, folder, &mut claims));
            let displays: Vec<DisplayConfig> = displays.collect::<Result<_>>()?;
            pins::check(&displays, &Machine::default())?;
            Ok(Self { displays, files: claims.files, hazards: claims.hazards })
        })
    }

    /// All that loads but may not work, or may do harm. `path` is that of the file.
    pub fn warnings(&self, path: &Path) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.displays.is_empty().then(|| nothing_configured(path)));
        warnings.extend(
            [self.files_out_of_reach(), self.pin_warnings(), self.hazards.clone()]
                .concat()
                .iter()
                .map(Error::to_string),
        );
        warnings
    }

    /// Whether a display's bus goes through this node, or through one of these links to it, which need not exist yet.
    pub fn uses_node(&self, node: &Path, links: &[PathBuf]) -> bool {
        let is_named = |path: &Path| is_same_file(path, node) || links.contains(&plain_path(path));
        self.displays.iter().filter_map(|display| display.wiring.bus.node()).any(is_named)
    }

    /// The panel and ROM files that have just been read, but that the service could not read.
    pub fn files_out_of_reach(&self) -> Vec<Error> {
        self.files.iter().filter_map(files::NamedFile::out_of_reach).collect()
    }

    /// The lines that this machine lacks, or that would take a pin from an SPI controller that is switched on in it.
    pub fn pin_warnings(&self) -> Vec<Error> {
        pins::warnings(&self.displays, &Machine::default())
    }
}
