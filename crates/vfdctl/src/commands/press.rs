//! `press`.

use std::time::Duration;

use clap::Args;
use tokio::time::{Instant, sleep};
use vfdd_client::proxies::{DisplayProxy, KeypadProxy, SimulatorProxy};
use vfdd_core::screen;

use crate::error::Result;
use crate::session::Session;

/// How long the daemon may take to see that a key has gone down or up.
const TIMEOUT: Duration = Duration::from_secs(5);

const POLL: Duration = Duration::from_millis(5);

/// More than the daemon needs, with its usual timing, to see that a key has gone up.
const RELEASE_TIME: Duration = Duration::from_millis(100);

#[derive(Args)]
pub struct Press {
    /// Each by its name, or by its place such as KS1K1
    #[arg(value_name = "KEY", required = true)]
    keys: Vec<String>,
}

/// A key of a simulated display.
struct SimulatedKey<'a> {
    name: &'a str,
    display: &'a DisplayProxy<'a>,
    keypad: &'a KeypadProxy<'a>,
    simulator: &'a SimulatorProxy<'a>,
}

impl Press {
    pub async fn run(self, session: &Session) -> Result<()> {
        let target = session.client.display(&session.choice.clone().with_keys()).await?;
        let (Some(keypad), Some(simulator)) = (&target.keypad, &target.simulator) else {
            let name = &target.name;
            return Err(
                format!("{name} is a real display; only one under `vfdd --simulate` or `--demo` takes this").into()
            );
        };
        let (names, places) = (keypad.keys().await?, keypad.positions().await?);
        // All are looked up first, so that a mistake presses nothing.
        let wanted: Vec<&str> = self.keys.iter().map(|key| find(key, &names, &places)).collect::<Result<_>>()?;
        for name in wanted {
            SimulatedKey { name, display: &target.control, keypad, simulator }.tap().await?;
        }
        Ok(())
    }
}

/// The name of the key that has this name, in any letter case, or this place.
fn find<'a>(key: &str, names: &'a [String], places: &[String]) -> Result<&'a str> {
    let in_any_case = |words: &[String]| words.iter().position(|word| word.to_lowercase() == key.to_lowercase());
    let index =
        names.iter().position(|name| name == key).or_else(|| in_any_case(names)).or_else(|| in_any_case(places));
    let unknown = || screen::Error::unknown("key", key, names.iter().map(String::as_str)).to_string();
    Ok(index.and_then(|index| names.get(index)).ok_or_else(unknown)?)
}

impl SimulatedKey<'_> {
    /// Holds it just until the daemon has seen that, since a key matrix is debounced.
    async fn tap(&self) -> Result<()> {
        let was_asleep = self.display.asleep().await?;
        self.simulator.press_key(self.name).await?;
        // A press that only wakes the display is not among the keys that are down.
        let has_woken = async || -> Result<bool> { Ok(was_asleep && !self.display.asleep().await?) };
        let is_seen = self.wait_until(async || Ok(self.is_down().await? || has_woken().await?)).await;
        self.simulator.release_key(self.name).await?;
        is_seen?;
        if was_asleep {
            sleep(RELEASE_TIME).await;
        }
        self.wait_until(async || Ok(!self.is_down().await?)).await
    }

    async fn is_down(&self) -> Result<bool> {
        Ok(self.keypad.pressed().await?.iter().any(|name| name == self.name))
    }

    async fn wait_until(&self, condition: impl AsyncFn() -> Result<bool>) -> Result<()> {
        let deadline = Instant::now() + TIMEOUT;
        while !condition().await? {
            if Instant::now() > deadline {
                return Err(format!("vfdd does not see the key {}; `vfdctl status` may say why", self.name).into());
            }
            sleep(POLL).await;
        }
        Ok(())
    }
}
