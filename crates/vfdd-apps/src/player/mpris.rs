//! Following every MPRIS player on the system bus and the session bus.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::join_all;
use futures_util::stream::select;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};
use vfdd_client::{BusAddress, Client};
use zbus::fdo::DBusProxy;
use zbus::{Connection, MessageStream, OwnedVariant, Variant};

use super::status::{Control, PlayerChannel, Report, State, Status, Track, name_of, tag, time};
use crate::config::PlayerConfig;

const NAMESPACE: &str = "org.mpris.MediaPlayer2";
const PATH: &str = "/org/mpris/MediaPlayer2";
const PLAYER: &str = "org.mpris.MediaPlayer2.Player";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// It only mirrors the other players.
const MIRROR: &str = "org.mpris.MediaPlayer2.playerctld";

/// How long a player may take to answer.
const TIMEOUT: Duration = Duration::from_secs(5);

const RETRY: Duration = Duration::from_secs(2);

/// A player that signals without pause is asked no more often than this.
const LOOK_PERIOD: Duration = Duration::from_millis(50);

async fn connect(bus: &BusAddress) -> Option<Connection> {
    timeout(TIMEOUT, async { bus.builder().await?.build().await }).await.ok()?.ok()
}

/// The daemon's own bus is followed on the client's connection. One that is not there at the start is left alone, since a
/// system service never has a session.
pub async fn follow(client: &Client, config: &PlayerConfig, reports: mpsc::Sender<Report>) {
    let mut buses: Vec<(BusAddress, Connection)> = Vec::new();
    for bus in [BusAddress::System, BusAddress::Session] {
        let connection = if bus == *client.bus() { Some(client.connection().clone()) } else { connect(&bus).await };
        if let Some(connection) = connection
            && buses.iter().all(|(_, other)| other.server_guid() != connection.server_guid())
        {
            buses.push((bus, connection));
        }
    }
    join_all(buses.into_iter().map(|(bus, connection)| keep_following(bus, connection, config, &reports))).await;
}

async fn keep_following(bus: BusAddress, first: Connection, config: &PlayerConfig, reports: &mpsc::Sender<Report>) {
    let mut connection = Some(first);
    loop {
        if let Some(connection) = connection {
            follow_bus(&connection, config, reports).await.ok();
        }
        sleep(RETRY).await;
        connection = connect(&bus).await;
    }
}

/// A player's connection, and the way to make its task look again. Dropping this ends that task.
struct Followed {
    owner: String,
    nudge: watch::Sender<()>,
}

async fn follow_bus(
    connection: &Connection,
    config: &PlayerConfig,
    reports: &mpsc::Sender<Report>,
) -> zbus::Result<()> {
    let rules = [
        format!("type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0namespace='{NAMESPACE}'"),
        format!("type='signal',path='{PATH}'"),
    ];
    let arrivals = MessageStream::for_match_rule(rules[0].as_str(), connection, None).await?;
    let changes = MessageStream::for_match_rule(rules[1].as_str(), connection, None).await?;
    let mut players = BTreeMap::<String, Followed>::new();
    let start = |name: &str, owner: &str| {
        let is_player =
            config.follows(name.strip_prefix(NAMESPACE)?.strip_prefix('.')?) && name != MIRROR && !owner.is_empty();
        let (nudge, nudges) = is_player.then(|| watch::channel(()))?;
        tokio::spawn(follow_player(connection.clone(), owner.into(), nudges, PlayerChannel::new(reports.clone())));
        Some((name.to_string(), Followed { owner: owner.into(), nudge }))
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
                player.nudge.send_replace(());
            }
        }
    }
    Ok(())
}

/// Each has a task of its own, so that one that hangs holds up no other.
async fn follow_player(
    connection: Connection,
    owner: String,
    mut nudges: watch::Receiver<()>,
    mut channel: PlayerChannel,
) {
    loop {
        // The position is never signalled, so any signal is a reason to ask for everything.
        let reply =
            timeout(TIMEOUT, connection.call_method(Some(owner.as_str()), PATH, Some(PROPERTIES), "GetAll", &PLAYER))
                .await;
        if let Ok(Ok(reply)) = reply
            && let Ok(all) = reply.body().deserialize::<HashMap<String, OwnedVariant>>()
        {
            channel.report(status(&all)).await;
        }
        sleep(LOOK_PERIOD).await;
        tokio::select! {
            nudge = nudges.changed() => if nudge.is_err() {
                return channel.close().await;
            },
            Some(control) = channel.next_control() => {
                timeout(TIMEOUT, send(&connection, &owner, control)).await.ok();
            }
        }
    }
}

async fn send(connection: &Connection, owner: &str, control: Control) -> zbus::Result<zbus::Message> {
    let method = match control {
        Control::PlayPause => "PlayPause",
        Control::Next => "Next",
        Control::Previous => "Previous",
        Control::Stop => "Stop",
        Control::SetVolume(percent) => {
            let setting = (PLAYER, "Volume", Variant::from(f64::from(percent) / 100.0));
            return connection.call_method(Some(owner), PATH, Some(PROPERTIES), "Set", &setting).await;
        }
    };
    connection.call_method(Some(owner), PATH, Some(PLAYER), method, &()).await
}

/// Players differ in the types that they send, so any number will do.
fn number(value: &Variant) -> Option<f64> {
    match *value {
        Variant::Variant(ref inner) => number(inner),
        Variant::I32(number) => Some(number.into()),
        Variant::U32(number) => Some(number.into()),
        Variant::I64(number) => Some(number as f64),
        Variant::U64(number) => Some(number as f64),
        Variant::F64(number) => Some(number),
        _ => None,
    }
}

/// A text, or a list of them.
fn text(value: &Variant) -> String {
    match value {
        Variant::Variant(inner) => text(inner),
        Variant::Str(text) => text.to_string(),
        Variant::Array(list) => {
            Vec::from_iter(list.inner().iter().map(text).filter(|text| !text.is_empty())).join(", ")
        }
        _ => String::new(),
    }
}

fn status(all: &HashMap<String, OwnedVariant>) -> Status {
    let property = |name: &str| all.get(name).map(|value| &**value);
    let metadata = |key: &str| {
        let Variant::Dict(entries) = property("Metadata")? else { return None };
        entries.iter().find(|(name, _)| text(name) == key).map(|(_, value)| value)
    };
    let words = |key: &str| metadata(key).map(text).unwrap_or_default();
    let microseconds = |value: Option<&Variant>| time(number(value?)? / 1e6);
    let mut title = tag(&words("xesam:title"));
    if title.is_empty() {
        title = name_of(&words("xesam:url"));
    }
    Status {
        state: match property("PlaybackStatus").map(text).as_deref() {
            Some("Playing") => State::Playing,
            Some("Paused") => State::Paused,
            _ => State::Stopped,
        },
        track: Track {
            title,
            artist: tag(&words("xesam:artist")),
            album: tag(&words("xesam:album")),
            composer: tag(&words("xesam:composer")),
            station: String::new(),
            number: metadata("xesam:trackNumber")
                .and_then(number)
                .map(|number| number as u32)
                .filter(|number| *number > 0),
        },
        bitrate: None,
        samplerate: None,
        elapsed: microseconds(property("Position")),
        length: microseconds(metadata("mpris:length")).filter(|length| !length.is_zero()),
        rate: property("Rate").and_then(number),
        volume: property("Volume").and_then(number).map(|volume| (volume * 100.0).round().clamp(0.0, 100.0) as u8),
    }
}
