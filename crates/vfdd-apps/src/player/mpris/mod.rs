//! Following every MPRIS player on the system bus and the session bus.

mod player;
mod position;
mod properties;

use std::collections::BTreeMap;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::join_all;
use futures_util::stream::select;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};
use vfdd_client::{BusAddress, Client};
use zbus::fdo::DBusProxy;
use zbus::{Connection, MessageStream};

use self::player::RemotePlayer;
use super::status::{PlayerChannel, Report};
use crate::config::PlayerConfig;
use crate::health::Health;

const NAMESPACE: &str = "org.mpris.MediaPlayer2";
const PATH: &str = "/org/mpris/MediaPlayer2";

/// It only mirrors the other players.
const MIRROR: &str = "org.mpris.MediaPlayer2.playerctld";

/// How long a player or a bus may take to answer.
const TIMEOUT: Duration = Duration::from_secs(5);

const RETRY: Duration = Duration::from_secs(2);

async fn connect(bus: &BusAddress) -> Option<Connection> {
    timeout(TIMEOUT, async { bus.builder().await?.build().await }).await.ok()?.ok()
}

/// The daemon's own bus is followed on the client's connection. One that is not there at the start is left alone, since a
/// system service never has a session.
pub async fn follow(client: &Client, config: &PlayerConfig, reports: mpsc::Sender<Report>, health: &Health) {
    let mut buses: Vec<(BusAddress, Connection)> = Vec::new();
    for bus in [BusAddress::System, BusAddress::Session] {
        let connection = if bus == *client.bus() { Some(client.connection().clone()) } else { connect(&bus).await };
        if let Some(connection) = connection
            && buses.iter().all(|(_, other)| other.server_guid() != connection.server_guid())
        {
            buses.push((bus, connection));
        }
    }
    join_all(buses.into_iter().map(|(bus, connection)| keep_following(bus, connection, config, &reports, health)))
        .await;
}

async fn keep_following(
    bus: BusAddress,
    first: Connection,
    config: &PlayerConfig,
    reports: &mpsc::Sender<Report>,
    health: &Health,
) {
    let mut connection = Some(first);
    loop {
        if let Some(connection) = connection {
            follow_bus(&connection, config, reports, health).await.ok();
        }
        sleep(RETRY).await;
        connection = connect(&bus).await;
    }
}

/// A player's connection, and the way to make its task look again. Dropping this ends that task.
struct Followed {
    owner: String,
    /// How often it has signalled `Seeked`. Any other signal marks this as changed too.
    seeks: watch::Sender<u64>,
}

async fn follow_bus(
    connection: &Connection,
    config: &PlayerConfig,
    reports: &mpsc::Sender<Report>,
    health: &Health,
) -> zbus::Result<()> {
    let rules = [
        format!("type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0namespace='{NAMESPACE}'"),
        format!("type='signal',path='{PATH}'"),
    ];
    let arrivals = MessageStream::for_match_rule(rules[0].as_str(), connection, None).await?;
    let changes = MessageStream::for_match_rule(rules[1].as_str(), connection, None).await?;
    let mut players = BTreeMap::<String, Followed>::new();
    let start = |name: &str, owner: &str| {
        let short_name = name.strip_prefix(NAMESPACE)?.strip_prefix('.')?;
        if !config.follows(short_name) || name == MIRROR || owner.is_empty() {
            return None;
        }
        let (seeks, signals) = watch::channel(0);
        let player = RemotePlayer { connection: connection.clone(), owner: owner.into() };
        let reporter = health.reporter(format!("player {short_name}"));
        // Each has a task of its own, so that one that hangs holds up no other.
        tokio::spawn(player.follow(signals, PlayerChannel::new(reports.clone()), reporter));
        Some((name.to_string(), Followed { owner: owner.into(), seeks }))
    };
    let broker = DBusProxy::new(connection).await?;
    for name in broker.list_names().await?.iter().filter(|name| name.starts_with(NAMESPACE)) {
        if let Ok(owner) = broker.get_name_owner(name.inner().clone()).await {
            players.extend(start(name, &owner));
        }
    }
    let mut signals = select(arrivals.map(|signal| (true, signal)), changes.map(|signal| (false, signal)));
    while let Some((is_arrival, signal)) = signals.next().await {
        let signal = signal?;
        if is_arrival {
            let (name, _, owner): (String, String, String) = signal.body().deserialize()?;
            players.remove(&name);
            players.extend(start(&name, &owner));
        } else if let Some(sender) = signal.header().sender() {
            for player in players.values().filter(|player| player.owner == sender.as_str()) {
                let is_seek = signal.header().member().is_some_and(|member| member == "Seeked");
                player.seeks.send_modify(|seeks| *seeks += u64::from(is_seek));
            }
        }
    }
    Ok(())
}
