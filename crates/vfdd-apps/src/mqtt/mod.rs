//! The bridge between the displays and a broker.

mod applied;
mod bridge;
mod broker;
mod client;
mod command;
mod command_queue;
mod daemon;
mod discovery;
mod replay;
mod session;
mod state;
mod topics;

use std::time::Duration;

use bridge::Bridge;
pub use broker::{Broker, Spelling, check_settings};
pub use client::{ConnectionEvent, Message, MqttClient, Request, RetainHandling, keep_connected};
pub use daemon::{DaemonAccess, DaemonFollower};
pub use discovery::Prefix;
use futures_util::future::OptionFuture;
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::{sleep_until, timeout};
pub use topics::Kiosk;

use crate::config::MqttConfig;
use crate::health::Reporter;

/// How long the broker may take to hear that we go. Failing that, it sends the will.
const DISCONNECT_TIMEOUT: Duration = Duration::from_secs(2);

/// Key events that may wait for the bridge.
const KEY_BACKLOG: usize = 64;

/// Bridges the displays until `stop` resolves. It fails only if it cannot start.
pub async fn run_bridge(
    config: MqttConfig,
    follower: DaemonFollower,
    reporter: Reporter,
    stop: impl Future<Output = ()>,
) -> Result<(), String> {
    let mut stop = std::pin::pin!(stop);
    let (broker, kiosk) = tokio::select! {
        ready = Broker::wait_for_files(&config.broker, &reporter) => ready,
        () = &mut stop => return Ok(()),
    };
    let mut bridge = Bridge::new(kiosk.clone(), config.prefix, config.is_discoverable);
    let (sender, mut events) = mpsc::channel(1);
    let connection = async move { keep_connected(broker, Some(kiosk.status()), sender, &reporter).await };
    let mut tasks = JoinSet::new();
    tokio::select! {
        () = stop => {}
        () = relay(&mut bridge, follower, connection, &mut events, &mut tasks) => return Err("the bridge cannot go on".into()),
    }
    if bridge.close() {
        // The connection's task ends when it has disconnected.
        let ending = async { while !matches!(events.recv().await, None | Some(ConnectionEvent::Lost)) {} };
        timeout(DISCONNECT_TIMEOUT, ending).await.ok();
    }
    Ok(())
}

async fn relay(
    bridge: &mut Bridge,
    follower: DaemonFollower,
    connection: impl Future<Output = ()> + Send + 'static,
    events: &mut mpsc::Receiver<ConnectionEvent>,
    tasks: &mut JoinSet<()>,
) {
    let (survey_sender, mut surveys) = mpsc::channel(1);
    let (key_sender, mut keys) = mpsc::channel(KEY_BACKLOG);
    tasks.spawn(async { match follower.run(survey_sender, key_sender).await {} });
    // The daemon is asked first, so that whoever hears `online` finds the displays too.
    bridge.take_survey(surveys.recv().await.flatten());
    tasks.spawn(connection);
    // One call at a time. The bridge goes on meanwhile, so a slow daemon holds up nothing else.
    let mut call = None;
    loop {
        call = call.or_else(|| bridge.next_call());
        let timer = bridge.wakes_at().map(|at| sleep_until(at.into()));
        tokio::select! {
            item = events.recv() => match item {
                Some(item) => bridge.take_event(item),
                None => return,
            },
            Some(survey) = surveys.recv() => bridge.take_survey(survey),
            Some(key) = keys.recv() => bridge.take_key(&key),
            Some(served) = OptionFuture::from(call.as_mut()) => {
                call = None;
                bridge.take_answer(served);
            }
            Some(()) = OptionFuture::from(timer) => bridge.wake(),
        }
    }
}
