//! `--self-test`: the displays alone, with a known text, so that a trace of them holds nothing of their owner's.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::timeout;
use vfdd_config::{Config, nothing_configured};
use vfdd_core::screen::CareSettings;
use vfdd_terminal::interrupted;

use super::{Displays, Error, Hardware};
use crate::display::Display;

/// Digits come first, since every display can show them. On most it is long enough to scroll.
const TEXT: &str = "1234567890 ABCDEFGHIJKLMNOPQRSTUVWXYZ abcdefghijklmnopqrstuvwxyz";

/// Long enough for the text to scroll, and for the chip to be healed twice.
const DURATION: Duration = Duration::from_secs(5);

/// Starts each display of the config at `path`, shows the text, and stops it. No program can reach it meanwhile.
pub async fn self_test(path: &Path, hardware: Hardware, trace: Option<&Path>) -> Result<(), Error> {
    let interrupted = interrupted()?;
    let mut config = Config::load(path)?;
    if config.displays.is_empty() {
        return Err(io::Error::other(nothing_configured(path)).into());
    }
    for display in &mut config.displays {
        display.settings.greeting = TEXT.into();
        display.settings.farewell = None;
        display.settings.brightness = display.settings.rated_brightness;
        display.settings.care = CareSettings::default();
    }
    let mut displays = Displays::new(hardware, None);
    if let Some(trace) = trace {
        displays.trace(trace);
    }
    let started = displays.apply(config).await;
    let rival = displays.rival();
    let running = displays.subscribe().borrow().clone();
    let is_online = |display: &Arc<Display>| display.read(|_, status| status.fault.is_none());
    if started.is_ok() && rival.is_none() && running.iter().any(is_online) {
        writeln!(io::stdout(), "Each display that is online should now show: {TEXT}").ok();
        timeout(DURATION, interrupted).await.ok();
    }
    let is_any_offline = !running.iter().all(is_online);
    displays.stop().await;
    started?;
    match rival {
        Some(rival) => Err(Error::Rival(rival)),
        None if is_any_offline => Err(io::Error::other("a display is offline").into()),
        None => Ok(()),
    }
}
