//! The keys that work the player, and the volume knob.

use futures_util::StreamExt;
use tokio::time::Instant;
use vfdd_client::{Client, KeyAction, KeyEvent, Keys};
use vfdd_terminal::print_error;
use vfdd_text::RateLimiter;

use super::status::Control;
use crate::config::{PlayerAction, PlayerConfig};
use crate::values::{Shared, VolumeChange};

pub async fn obey(mut keys: Keys, config: &PlayerConfig, client: &Client, shared: &Shared) {
    let log = RateLimiter::default();
    while let Some(Ok(key)) = keys.next().await {
        let Some(action) = action_of(&key, config) else { continue };
        // Asking may have taken long.
        if client.is_claimed(&key).await.unwrap_or(false) || !key.is_fresh() {
            continue;
        }
        let control = |control| shared.readings.borrow().players.control(control);
        let step = config.volume_step as i8;
        match action {
            PlayerAction::PlayPause => control(Control::PlayPause),
            PlayerAction::Next => control(Control::Next),
            PlayerAction::Previous => control(Control::Previous),
            PlayerAction::Stop => control(Control::Stop),
            PlayerAction::VolumeUp => change_volume(step, key, shared, &log),
            PlayerAction::VolumeDown => change_volume(-step, key, shared, &log),
            PlayerAction::Nothing => {}
        }
    }
}

/// Only the volume goes on while its key is held.
fn action_of(key: &KeyEvent, config: &PlayerConfig) -> Option<PlayerAction> {
    match (key.action, *config.keys.get(&key.name.to_lowercase())?) {
        (KeyAction::Press, action)
        | (KeyAction::Repeat, action @ (PlayerAction::VolumeUp | PlayerAction::VolumeDown)) => Some(action),
        _ => None,
    }
}

fn change_volume(step: i8, key: KeyEvent, shared: &Shared, log: &RateLimiter) {
    let is_changed = shared.readings.send_if_modified(|readings| {
        let Some(percent) = readings.players.change_volume(step, Instant::now()) else { return false };
        readings.volume_change = Some(VolumeChange { percent, display: Some(key.display) });
        true
    });
    if !is_changed && log.allows(std::time::Instant::now()) {
        print_error("no player has a volume to change; MPD has one if its output has `mixer_type \"software\"`");
    }
}
