//! Pressing the keys of a simulated display.

use std::time::Duration;

use tokio::time::{Instant, sleep};

use crate::proxies::KeypadProxy;
use crate::{Display, Error, Result};

/// How long the daemon may take to see that a key has gone down or up.
const TIMEOUT: Duration = Duration::from_secs(5);

const POLL: Duration = Duration::from_millis(5);

/// More than the daemon needs, with its usual timing, to see that a key has gone up.
const RELEASE_TIME: Duration = Duration::from_millis(100);

impl Display {
    /// The name of the key that has this name, in any letter case, or this place, such as `KS1K1`.
    pub async fn key_named(&self, key: &str) -> Result<String> {
        let keypad = self.keypad.as_ref().ok_or(Error::NoKeypad)?;
        let (names, places) = (keypad.keys().await?, keypad.positions().await?);
        let in_any_case = |words: &[String]| words.iter().position(|word| word.to_lowercase() == key.to_lowercase());
        let exact = names.iter().position(|name| name == key);
        let index = exact.or_else(|| in_any_case(&names)).or_else(|| in_any_case(&places));
        let unknown = || Error::Refused(format!("there is no key {key:?}; use one of: {}", names.join(", ")));
        index.and_then(|index| names.get(index)).cloned().ok_or_else(unknown)
    }

    /// Presses a key of a simulated display until the daemon has seen that, and for `hold` more, and releases it.
    /// If this is cancelled, the key stays down.
    pub async fn tap_key(&self, name: &str, hold: Duration) -> Result<()> {
        let keypad = self.keypad.as_ref().ok_or(Error::NoKeypad)?;
        let Some(simulator) = &self.simulator else {
            let advice = "only one under `vfdd --simulate` or `--demo` takes this";
            return Err(Error::Refused(format!("{} is a real display; {advice}", self.name)));
        };
        let was_asleep = self.control.asleep().await?;
        simulator.press_key(name).await?;
        let is_seen = self.wait_until_down(keypad, name, was_asleep).await;
        if !hold.is_zero() {
            sleep(hold).await;
        }
        simulator.release_key(name).await?;
        is_seen?;
        if was_asleep {
            sleep(RELEASE_TIME).await;
        }
        let deadline = Instant::now() + TIMEOUT;
        while is_down(keypad, name).await? {
            wait_a_moment(deadline, name).await?;
        }
        Ok(())
    }

    async fn wait_until_down(&self, keypad: &KeypadProxy<'_>, name: &str, was_asleep: bool) -> Result<()> {
        let deadline = Instant::now() + TIMEOUT;
        while !is_down(keypad, name).await? {
            // A press that only wakes the display is not among the keys that are down.
            if was_asleep && !self.control.asleep().await? {
                break;
            }
            wait_a_moment(deadline, name).await?;
        }
        Ok(())
    }
}

async fn is_down(keypad: &KeypadProxy<'_>, name: &str) -> Result<bool> {
    Ok(keypad.pressed().await?.iter().any(|pressed| pressed == name))
}

async fn wait_a_moment(deadline: Instant, key: &str) -> Result<()> {
    if Instant::now() > deadline {
        return Err(Error::Other(format!("vfdd does not see the key {key}; `vfdctl status` may say why")));
    }
    sleep(POLL).await;
    Ok(())
}
