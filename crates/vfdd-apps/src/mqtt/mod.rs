//! `mqtt`, the bridge between the displays and a broker.

mod bridge;
mod broker;
mod command;
mod command_queue;
mod connection;
mod daemon;
mod discovery;
mod fault;
mod session;
mod socket;
mod state;
mod topics;

use std::time::Duration;

use bridge::Bridge;
use broker::{Broker, BrokerOptions};
use clap::Args;
use connection::ConnectionEvent;
use daemon::DaemonFollower;
use discovery::Prefix;
use futures_util::future::OptionFuture;
use tokio::sync::mpsc;
use tokio::time::{sleep_until, timeout};
use topics::Kiosk;
use vfdd_client::ConnectOptions;
use vfdd_terminal::interrupted;

use crate::error::Result;

/// How long the broker may take to hear that we go. Failing that, it sends the will.
const DISCONNECT_TIMEOUT: Duration = Duration::from_secs(2);

/// Key events that may wait for the bridge.
const KEY_BACKLOG: usize = 64;

/// The options of the bridge.
#[derive(Args)]
pub struct Mqtt {
    #[command(flatten)]
    broker: BrokerOptions,
    /// This kiosk's name in the topics [default: the host name]
    #[arg(long)]
    id: Option<Kiosk>,
    /// Do not tell Home Assistant of the displays, and take back what it was told
    #[arg(long)]
    no_discovery: bool,
    /// The topic under which Home Assistant listens
    #[arg(long, value_name = "TOPIC", default_value = "homeassistant")]
    discovery_prefix: Prefix,
}

impl Mqtt {
    /// Bridges the display with this name, or else all of them, until a signal says to stop.
    pub async fn run(self, daemon: ConnectOptions, only: Option<String>) -> Result<()> {
        let kiosk = self.id.map_or_else(Kiosk::by_host_name, Ok)?;
        let broker = Broker::new(self.broker, &kiosk)?;
        let mut bridge = Bridge::new(kiosk.clone(), self.discovery_prefix, !self.no_discovery);
        let stop = interrupted()?;
        let (sender, mut events) = mpsc::channel(1);
        tokio::select! {
            () = stop => {}
            () = relay(&mut bridge, DaemonFollower { daemon, only }, connection::keep(broker, kiosk.status(), sender), &mut events) => {
                return Err("the bridge cannot go on".to_string().into());
            }
        }
        if bridge.close() {
            // The link ends when it has disconnected.
            let ending = async { while !matches!(events.recv().await, None | Some(ConnectionEvent::Lost)) {} };
            timeout(DISCONNECT_TIMEOUT, ending).await.ok();
        }
        Ok(())
    }
}

async fn relay(
    bridge: &mut Bridge,
    follower: DaemonFollower,
    connection: impl Future<Output = ()> + Send + 'static,
    events: &mut mpsc::Receiver<ConnectionEvent>,
) {
    let (survey_sender, mut surveys) = mpsc::channel(1);
    let (key_sender, mut keys) = mpsc::channel(KEY_BACKLOG);
    tokio::spawn(follower.run(survey_sender, key_sender));
    // The daemon is asked first, so that whoever hears `online` finds the displays too.
    bridge.take_survey(surveys.recv().await.flatten());
    tokio::spawn(connection);
    // One call at a time. The bridge goes on meanwhile, so a slow daemon holds up nothing else.
    let mut call = None;
    loop {
        call = call.or_else(|| bridge.next_call());
        let repeat = bridge.repeat_at.map(|at| sleep_until(at.into()));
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
            Some(()) = OptionFuture::from(repeat) => bridge.repeat(),
        }
    }
}
