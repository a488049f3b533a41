//! Following MPD, after its `doc/protocol.rst`.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::io;
use std::time::Duration;

use futures_util::future::OptionFuture;
use rustix::net::sockopt;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio::net::{TcpStream, UnixStream};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use vfdd_terminal::print_error;
use vfdd_text::{decode, read_file};

use super::status::{Control, PlayerChannel, Report, State, Status, time};
use super::tags::{RawTags, one_line};
use crate::config::PlayerConfig;
use crate::health::{Condition, Reporter};
use crate::values::file;

const RETRY: Duration = Duration::from_secs(2);

/// How long a connection or a reply may take.
const TIMEOUT: Duration = Duration::from_secs(10);

/// After this much silence, the kernel asks whether the other machine is still there.
const KEEPALIVE: Duration = Duration::from_secs(20);

/// Room for tags with a whole libretto.
const MAX_REPLY_BYTES: u64 = 4 << 20;

/// The values of a reply by their keys, in lower case. A key may come several times.
type Reply = BTreeMap<String, Vec<String>>;

pub struct Server {
    /// A socket's path, `@` and the name of an abstract socket, or a host and a port.
    address: String,
    password: Option<String>,
    /// Whether the user has named it, and so should hear if it is not there.
    is_expected: bool,
}

impl Server {
    /// Goes by the config, or else by the environment as `mpc` does.
    pub fn find(config: &PlayerConfig) -> Result<Self, String> {
        let given = config.mpd.clone().or(std::env::var("MPD_HOST").ok()).filter(|host| !host.is_empty());
        let port = std::env::var("MPD_PORT").unwrap_or("6600".into());
        let mut server = Self::at(given.as_deref().unwrap_or("localhost"), &port);
        server.is_expected = given.is_some();
        if let Some(path) = &config.password_file {
            let text = read_file(path).map_err(|error| file::explain(path, &error))?;
            server.password = text.lines().next().map(String::from);
        }
        Ok(server)
    }

    fn at(text: &str, usual_port: &str) -> Self {
        let split = match text.as_bytes() {
            [b'/' | b'@', ..] => None,
            _ if text.contains("@@") => text.split_once('@'),
            _ => text.rsplit_once('@'),
        };
        let password = split.map(|(password, _)| password.into());
        let host = split.map_or(text, |(_, host)| host);
        let is_socket = host.contains('/') || host.starts_with('@');
        let has_port = host.contains(':') && !host.ends_with(']');
        let address = match host.parse::<std::net::Ipv6Addr>() {
            Ok(ip) => format!("[{ip}]:{usual_port}"),
            Err(_) if is_socket || has_port => host.into(),
            Err(_) => format!("{host}:{usual_port}"),
        };
        Self { address, password, is_expected: true }
    }

    async fn connect(&self) -> io::Result<Box<dyn Socket>> {
        if let Some(name) = self.address.strip_prefix('@') {
            return Ok(Box::new(UnixStream::connect(format!("\0{name}")).await?));
        }
        if self.address.contains('/') {
            return Ok(Box::new(UnixStream::connect(&self.address).await?));
        }
        let stream = TcpStream::connect(&self.address).await?;
        sockopt::set_socket_keepalive(&stream, true)?;
        sockopt::set_tcp_keepidle(&stream, KEEPALIVE)?;
        sockopt::set_tcp_keepintvl(&stream, RETRY)?;
        Ok(Box::new(stream))
    }
}

trait Socket: AsyncRead + AsyncWrite + Unpin + Send {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send> Socket for T {}

/// Follows a server that may start late, die and return. Each kind of failure is logged once.
pub async fn follow(config: &PlayerConfig, reports: mpsc::Sender<Report>, reporter: Reporter) -> Infallible {
    let mut logged = None;
    loop {
        match Server::find(config) {
            Ok(server) => {
                let mut channel = PlayerChannel::new(reports.clone());
                let Err(error) = converse(&server, &mut channel, &reporter).await;
                channel.withdraw().await;
                let problem = format!("MPD at {}: {error}", server.address);
                let is_there = matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::TimedOut);
                let is_fault = server.is_expected || is_there;
                reporter.set(if is_fault { Condition::Failed } else { Condition::Waiting }, &problem);
                if is_fault && logged.replace(error.kind()) != Some(error.kind()) {
                    print_error(format_args!("{problem} (this will be retried)"));
                }
            }
            Err(problem) => reporter.fail(problem),
        }
        sleep(RETRY).await;
    }
}

async fn converse(server: &Server, channel: &mut PlayerChannel, reporter: &Reporter) -> io::Result<Infallible> {
    let mut mpd = Connection(BufReader::new(timeout(TIMEOUT, server.connect()).await??));
    mpd.reply().await?;
    if let Some(password) = &server.password {
        let escaped = password.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, "");
        mpd.ask(&format!("password \"{escaped}\"")).await?;
    }
    loop {
        let status = status(&mpd.ask("command_list_begin\nstatus\ncurrentsong\ncommand_list_end").await?);
        let (state, check_after) = (status.state, status.check_after());
        reporter.set(Condition::Ok, format_args!("MPD at {} is connected", server.address));
        channel.report(status).await;
        // Mopidy tells of a stream's new title as a change of the playlist.
        mpd.send("idle player mixer playlist").await?;
        let (is_still_idle, control) = tokio::select! {
            arrived = mpd.0.fill_buf() => arrived.map(|_| (false, None))?,
            control = channel.next_control() => (true, control),
            Some(()) = OptionFuture::from(check_after.map(sleep)) => (true, None),
        };
        // One reply follows, whether or not the idle had already ended.
        if is_still_idle {
            mpd.send("noidle").await?;
        }
        mpd.reply().await?;
        if let Some(control) = control {
            match mpd.ask(&command(control, state)).await {
                Ok(_) => {}
                // Such as `next` while it is stopped.
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                    print_error(format_args!("MPD: {error}"))
                }
                Err(error) => return Err(error),
            }
        }
    }
}

fn command(control: Control, state: State) -> String {
    match control {
        Control::PlayPause if state == State::Playing => "pause 1".into(),
        Control::PlayPause => "play".into(),
        Control::Next => "next".into(),
        Control::Previous => "previous".into(),
        Control::Stop => "stop".into(),
        Control::SetVolume(percent) => format!("setvol {percent}"),
    }
}

struct Connection(BufReader<Box<dyn Socket>>);

impl Connection {
    async fn send(&mut self, command: &str) -> io::Result<()> {
        self.0.write_all(format!("{command}\n").as_bytes()).await
    }

    async fn ask(&mut self, command: &str) -> io::Result<Reply> {
        self.send(command).await?;
        self.reply().await
    }

    /// Reads a reply or the greeting. A refusal is an error of the kind `PermissionDenied`.
    async fn reply(&mut self) -> io::Result<Reply> {
        let (mut reply, mut rest) = (Reply::new(), (&mut self.0).take(MAX_REPLY_BYTES));
        loop {
            let mut bytes = Vec::new();
            let reading = timeout(TIMEOUT, rest.read_until(b'\n', &mut bytes));
            reading.await.map_err(|_| io::Error::new(io::ErrorKind::TimedOut, "it does not answer"))??;
            let Some(line) = bytes.strip_suffix(b"\n").map(decode) else {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the connection has ended"));
            };
            if line == "OK" || line.starts_with("OK MPD ") {
                return Ok(reply);
            }
            if line.starts_with("ACK [") {
                let why = line.split_once("} ").map_or(line.as_str(), |(_, why)| why);
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, one_line(why)));
            }
            if let Some((key, value)) = line.split_once(": ") {
                reply.entry(key.to_lowercase()).or_default().push(value.into());
            }
        }
    }
}

fn status(reply: &Reply) -> Status {
    let all = |key: &str| reply.get(key).cloned().unwrap_or_default();
    let first = |key: &str| reply.get(key)?.first().map(String::as_str);
    let seconds = |text: &str| time(text.trim().parse().ok()?);
    // As in `3/12`, or in `44100:16:2`.
    let leading_number =
        |key: &str| first(key)?.split(['/', ':']).next()?.trim().parse().ok().filter(|number| *number > 0);
    // Mopidy has only the older forms: the status's `time: ELAPSED:LENGTH`, and the song's `Time: LENGTH`.
    let older = all("time");
    let older_elapsed = older.iter().find_map(|times| Some(times.split_once(':')?.0));
    let older_lengths = older.iter().filter_map(|times| times.rsplit(':').next());
    let length = first("duration").into_iter().chain(older_lengths).filter_map(seconds).find(|time| !time.is_zero());
    let tags = RawTags {
        title: all("title"),
        artist: all("artist"),
        album_artist: all("albumartist"),
        composer: all("composer"),
        performer: all("performer"),
        album: all("album"),
        station: all("name"),
        number: leading_number("track"),
        location: first("file").unwrap_or_default().into(),
    };
    // It is -1 where there is no mixer.
    let volume: Option<u32> = first("volume").and_then(|volume| volume.parse().ok());
    Status {
        state: match first("state") {
            Some("play") => State::Playing,
            Some("pause") => State::Paused,
            _ => State::Stopped,
        },
        track: tags.into_track(length.is_some()),
        bitrate: leading_number("bitrate"),
        samplerate: leading_number("audio"),
        elapsed: first("elapsed").or(older_elapsed).and_then(seconds),
        length,
        rate: None,
        volume: volume.map(|percent| percent.min(100) as u8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_server_is_named_as_for_mpc() {
        for (text, address, password) in [
            ("music", "music:6600", None),
            ("a@b@music:6601", "music:6601", Some("a@b")),
            ("@mpd", "@mpd", None),
            ("secret@@mpd", "@mpd", Some("secret")),
            ("::1", "[::1]:6600", None),
            ("[::1]:7", "[::1]:7", None),
            ("/run/a@b/socket", "/run/a@b/socket", None),
            ("secret@/run/mpd/socket", "/run/mpd/socket", Some("secret")),
        ] {
            let server = Server::at(text, "6600");
            assert_eq!((server.address.as_str(), server.password.as_deref()), (address, password));
        }
    }

    #[test]
    fn times_are_read_in_their_older_forms_too_and_just_out_of_range() {
        let read = |lines: &str| {
            let mut reply = Reply::new();
            for (key, value) in lines.split(',').filter_map(|line| line.split_once('=')) {
                reply.entry(key.into()).or_default().push(value.into());
            }
            let Status { elapsed, length, volume, .. } = status(&reply);
            (elapsed.map(|time| time.as_millis()), length.map(|time| time.as_millis()), volume)
        };
        assert_eq!(read("time=12:300,elapsed=12.5,duration=300.25,volume=40"), (Some(12_500), Some(300_250), Some(40)));
        assert_eq!(read("time=12:300,time=300,volume=-1"), (Some(12_000), Some(300_000), None));
        assert_eq!(read("time=12:0,time=300,elapsed=-0.1,volume=101"), (Some(0), Some(300_000), Some(100)));
        assert_eq!(read("time=12:0,time=0,duration=0.000"), (Some(12_000), None, None));
    }
}
