//! The commands that each run one app by itself, with flags in place of the config.

use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use futures_util::stream;
use tokio::sync::watch;
use vfdd_client::{Client, ConnectOptions, FollowedDisplay, Priority};
use vfdd_terminal::{input, interrupted, print_error, print_line};

use crate::config::{
    AppsConfig, BrokerConfig, ClockConfig, MqttConfig, PlayerConfig, ScreenConfig, ScreenKind, SpectrumConfig,
};
use crate::error::Result;
use crate::health::Health;
use crate::mqtt::{Broker, DaemonAccess, DaemonFollower, Kiosk, Prefix, Spelling, run_bridge};
use crate::player;
use crate::screens::{Format, Screens};
use crate::template::Language;
use crate::values::{Shared, spectrum, watch_disk, watch_supply};
use crate::web::{Access, DEFAULT_ADDRESS, Origin, WebConfig, WebServer, parse_address};

/// The values of `--priority`, from `lowest` up. The highest is left to the commands that examine a display.
pub fn priority_parser(lowest: Priority) -> impl TypedValueParser<Value = Priority> {
    use Priority::{Alert, Background, Foreground, Hidden, Info};
    let offered = [Hidden, Background, Info, Foreground, Alert].into_iter().filter(|priority| *priority >= lowest);
    PossibleValuesParser::new(offered.map(Priority::name)).try_map(|name| name.parse::<Priority>())
}

/// Shows one screen until its display cannot be followed any more.
async fn show(screen: ScreenConfig, language: Language, display: FollowedDisplay, shared: Shared) -> Result<()> {
    let (_sender, config) =
        watch::channel(Arc::new(AppsConfig { screens: vec![screen], language, ..AppsConfig::default() }));
    match Screens::on_one_display(display, shared)?.run(config).await? {}
}

/// The options of the app that shows the time.
#[derive(Args)]
pub struct Clock {
    /// The strftime format, in which %n starts the next row [default: the time, and the date where there is room]
    #[arg(long, short)]
    format: Option<OsString>,
    /// Blink the colon
    #[arg(long, short)]
    blink: bool,
    /// Digits as high as the display, on a dot matrix of two rows or more
    #[arg(long, conflicts_with = "blink")]
    big: bool,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "info")]
    priority: Priority,
}

impl Clock {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        if let Some(display) = display.current()?
            && let Err(vfdd_client::Error::Offline(why)) = display.control.sync().await
        {
            print_error(format_args!("{} is offline, and will show this once it is back: {why}", display.name));
        }
        let format = Some(input::words(self.format.as_slice())).filter(|format| !format.is_empty());
        // `--format` is documented as that of the C locale.
        let language = if format.is_some() { Language::default() } else { Language::of_system() };
        let kind = ScreenKind::Clock(ClockConfig { format, blinks: self.blink, is_big: self.big });
        show(ScreenConfig { priority: self.priority, ..ScreenConfig::new(kind) }, language, display, Shared::default())
            .await
    }
}

/// The options of the app that shows the track.
#[derive(Args)]
pub struct Playing {
    /// Where MPD is [default: as MPD_HOST and MPD_PORT say, or else localhost:6600]
    #[arg(long, value_name = "HOST:PORT|SOCKET")]
    mpd: Option<String>,
    /// A file with MPD's password. MPD_HOST may also be PASSWORD@HOST
    #[arg(long, value_name = "FILE")]
    mpd_password_file: Option<PathBuf>,
    /// The layout, from {title}, {artist}, {album}, {icon}, {elapsed}, {length}, {remaining}, {volume}, {bar} and
    /// {fill}, once for each row or with \n between them. Tags scroll, and an empty field takes the text beside it away
    /// [default: the one that suits the display]
    #[arg(long, short)]
    format: Vec<Format>,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "foreground")]
    priority: Priority,
}

impl Playing {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, client: &Client, display: FollowedDisplay) -> Result<()> {
        let config = PlayerConfig { mpd: self.mpd, password_file: self.mpd_password_file, ..PlayerConfig::default() };
        player::check_files(&config)?;
        let shared = Shared::default();
        tokio::spawn(player::follow(config.with_usual_keys(), client.clone(), display.keys().await?, shared.clone()));
        let screen = ScreenConfig {
            rows: self.format.into_iter().flat_map(|format| format.0).collect(),
            row_variables: ["player".into()].into(),
            priority: self.priority,
            ..ScreenConfig::new(ScreenKind::Playing)
        };
        show(screen, Language::default(), display, shared).await
    }
}

/// The options of the app that shows bars from cava.
#[derive(Args)]
pub struct Spectrum {
    /// The value of a full bar, which is cava's ascii_max_range
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    max: u32,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "foreground")]
    priority: Priority,
}

impl Spectrum {
    /// Runs until its input ends, or the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        let (shared, mut lines) = (Shared::default(), input::lines());
        let reporter = shared.health.reporter("spectrum");
        let kind = ScreenKind::Spectrum(SpectrumConfig { command: None, max: self.max });
        let screen = ScreenConfig { priority: self.priority, ..ScreenConfig::new(kind) };
        tokio::select! {
            outcome = spectrum::follow_lines(stream::poll_fn(|context| lines.poll_recv(context)), &shared, &reporter) => Ok(outcome?),
            outcome = show(screen, Language::default(), display, shared.clone()) => outcome,
        }
    }
}

/// The options of the app that shows the machine's facts.
#[derive(Args)]
pub struct System {
    /// A path on the file system whose use is shown
    #[arg(long, value_name = "PATH", default_value = "/")]
    disk: PathBuf,
    /// The priority of its screens
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "info")]
    priority: Priority,
    /// Where sysfs is mounted
    #[arg(long, hide = true, value_name = "FOLDER", default_value = "/sys")]
    sysfs: PathBuf,
}

impl System {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        self.disk.metadata().map_err(|error| format!("{}: {error}", self.disk.display()))?;
        let shared = Shared::default();
        tokio::spawn(watch_supply(self.sysfs.clone(), shared.clone()));
        tokio::spawn(watch_disk(self.disk.clone(), shared.clone()));
        let kind = ScreenKind::System { disk: self.disk, sysfs: self.sysfs };
        show(ScreenConfig { priority: self.priority, ..ScreenConfig::new(kind) }, Language::default(), display, shared)
            .await
    }
}

/// The options of the bridge.
#[derive(Args)]
pub struct Mqtt {
    /// mqtt://HOST[:PORT], or with TLS mqtts://HOST[:PORT]
    // Not parsed by clap, which would repeat a refused one, and any password in it.
    #[arg(long, short, value_name = "URL")]
    broker: String,
    /// Words that no option claims. clap would repeat these too.
    #[arg(hide = true)]
    strays: Vec<String>,
    /// The user to log in as [default: the id, if there is a password]
    #[arg(long, short, value_name = "NAME", visible_alias = "user")]
    username: Option<String>,
    /// A file whose first line is the password [default: the systemd credential mqtt-password]
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Trust only the CA certificates in this PEM file [default: the system's]
    #[arg(long, value_name = "FILE", visible_aliases = ["ca", "cafile"])]
    ca_file: Option<PathBuf>,
    /// A PEM file with this kiosk's certificate, for a broker that asks for one
    #[arg(long, value_name = "FILE", visible_alias = "cert")]
    cert_file: Option<PathBuf>,
    /// A PEM file with that certificate's key [default: the certificate's file]
    #[arg(long, value_name = "FILE", visible_alias = "key")]
    key_file: Option<PathBuf>,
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
        if !self.strays.is_empty() {
            return Err("there is a word that belongs to no option; see `vfdctl mqtt --help`".to_string().into());
        }
        let broker = BrokerConfig {
            url: self.broker,
            id: self.id,
            username: self.username,
            password_file: self.password_file,
            ca_file: self.ca_file,
            cert_file: self.cert_file,
            key_file: self.key_file,
            spelling: Spelling::Flags,
        };
        // A command does not wait for its files to be mended.
        Broker::new(&broker)?;
        let config = MqttConfig { broker, is_discoverable: !self.no_discovery, prefix: self.discovery_prefix };
        let follower = DaemonFollower { daemon: DaemonAccess::Search(daemon), only };
        Ok(run_bridge(config, follower, Health::default().reporter("mqtt"), interrupted()?).await?)
    }
}

/// The options of the web app.
#[derive(Args)]
pub struct Web {
    /// The address and port to serve on. Port 0 is any that is free
    #[arg(long, short, value_name = "ADDRESS", value_parser = parse_address, default_value_t = DEFAULT_ADDRESS)]
    listen: SocketAddr,
    /// Let the pages of this origin use it, such as http://localhost:3000. It may be given several times
    #[arg(long, value_name = "ORIGIN", visible_alias = "origins", value_delimiter = ',')]
    origin: Vec<Origin>,
    /// A file whose first line is the token that every request then needs
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
}

impl Web {
    /// Prints its address, and serves the display with this name, or else all of them, until a signal says to stop.
    pub async fn run(self, daemon: ConnectOptions, only: Option<String>) -> Result<()> {
        let config = WebConfig { listen: self.listen, origins: self.origin, token_file: self.token_file };
        config.check_token("--token-file")?;
        let stop = interrupted()?;
        let server = WebServer::bind(Access::load(&config)?).await?;
        print_line(server.url())?;
        tokio::select! {
            never = server.serve_displays(daemon, only) => match never {},
            () = stop => Ok(()),
        }
    }
}
