//! Following and controlling one MPRIS player.

use std::time::Duration;

use futures_util::future::OptionFuture;
use serde::Serialize;
use tokio::sync::watch;
use tokio::time::{Instant, sleep, timeout};
use vfdd_terminal::print_error;
use zbus::{Connection, Message, Variant, fdo};

use super::position::PositionKeeper;
use super::{PATH, TIMEOUT, properties};
use crate::health::{Condition, Reporter};
use crate::player::one_line;
use crate::player::status::{Control, PlayerChannel, State, Status};

const PLAYER: &str = "org.mpris.MediaPlayer2.Player";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// A player that signals without pause is asked no more often than this.
const LOOK_PERIOD: Duration = Duration::from_millis(50);

/// What a player says just as a track starts may be of the last one, or not be known yet. So it is asked again.
const SECOND_LOOK: Duration = Duration::from_secs(1);

/// When one that has failed to answer is asked again.
const RETRY: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
enum Problem {
    #[error("it does not answer")]
    NoAnswer,
    #[error("the bus's policy refuses this user's calls to it; /usr/share/doc/vfdd/players.md has the rule")]
    Denied,
    #[error("{0}")]
    Other(String),
}

pub struct RemotePlayer {
    pub connection: Connection,
    /// Its unique name on the bus.
    pub owner: String,
}

impl RemotePlayer {
    /// Runs until the sender of `seeks` is dropped.
    pub async fn follow(self, mut seeks: watch::Receiver<u64>, mut channel: PlayerChannel, reporter: Reporter) {
        let mut position = PositionKeeper::default();
        let mut last: Option<Status> = None;
        let mut has_told_of_refusal = false;
        loop {
            let seek_count = *seeks.borrow_and_update();
            let look_after = match self.status().await {
                Ok(mut status) => {
                    let is_new = last.is_none_or(|last| (last.state, &last.track) != (status.state, &status.track));
                    status.elapsed = position.correct(&status, seek_count, Instant::now());
                    last = Some(status.clone());
                    let is_starting = is_new && status.state == State::Playing;
                    let look_after = if is_starting { Some(SECOND_LOOK) } else { status.check_after() };
                    reporter.set(Condition::Ok, "it is followed");
                    channel.report(status).await;
                    look_after
                }
                // It has left the bus meanwhile, which is no fault.
                Err(_) if seeks.has_changed().is_err() => break,
                Err(problem) => {
                    last = None;
                    reporter.fail(&problem);
                    channel.withdraw().await;
                    // The bus logs each call that it refuses, so the next waits for a signal.
                    (!matches!(problem, Problem::Denied)).then_some(RETRY)
                }
            };
            sleep(LOOK_PERIOD).await;
            tokio::select! {
                signal = seeks.changed() => if signal.is_err() {
                    break;
                },
                Some(()) = OptionFuture::from(look_after.map(sleep)) => {}
                Some(control) = channel.next_control() => match self.send(control).await {
                    Err(problem) if !has_told_of_refusal => {
                        print_error(format_args!("a player has not obeyed a key: {problem}"));
                        has_told_of_refusal = true;
                    }
                    _ => {}
                },
            }
        }
        channel.withdraw().await;
    }

    /// The position is never signalled, so everything is asked for.
    async fn status(&self) -> Result<Status, Problem> {
        let reply = self.call(PROPERTIES, "GetAll", &PLAYER).await?;
        Ok(properties::status(
            &reply.body().deserialize().map_err(|error| Problem::Other(format!("its answer is bad: {error}")))?,
        ))
    }

    async fn send(&self, control: Control) -> Result<Message, Problem> {
        let method = match control {
            Control::PlayPause => "PlayPause",
            Control::Next => "Next",
            Control::Previous => "Previous",
            Control::Stop => "Stop",
            Control::SetVolume(percent) => {
                let setting = (PLAYER, "Volume", Variant::from(f64::from(percent) / 100.0));
                return self.call(PROPERTIES, "Set", &setting).await;
            }
        };
        self.call(PLAYER, method, &()).await
    }

    async fn call(
        &self,
        interface: &str,
        method: &str,
        body: &(impl Serialize + zbus::Type),
    ) -> Result<Message, Problem> {
        let calling = self.connection.call_method(Some(self.owner.as_str()), PATH, Some(interface), method, body);
        let reply = timeout(TIMEOUT, calling).await.map_err(|_| Problem::NoAnswer)?;
        reply.map_err(|error| match fdo::Error::from(error) {
            fdo::Error::AccessDenied(_) => Problem::Denied,
            error => Problem::Other(one_line(&error.to_string())),
        })
    }
}
