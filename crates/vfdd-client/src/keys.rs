use std::time::Duration;

use futures_util::future::ready;
use futures_util::stream::{self, BoxStream, StreamExt};
use rustix::time::{ClockId, clock_gettime};
use tokio::sync::mpsc;
use zbus::Message;

use crate::protocol::{DISPLAYS, NAME};
use crate::proxies::KeypadProxy;
use crate::{Client, Error, Result};

/// An event that has been held up for longer is dropped: nobody expects a key to act that late.
const LONGEST_DELAY: Duration = Duration::from_secs(2);

/// Events that may wait to be read. Any more are dropped.
const BACKLOG: usize = 1024;

/// Key events, none of which is more than 2 s old. If they cannot go on, the last item says why.
pub type Keys = BoxStream<'static, Result<KeyEvent>>;

/// What a key has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAction {
    /// It went down.
    Press,
    /// It came up.
    Release,
    /// It is still down.
    Repeat,
    /// It has been down for long. This comes once.
    Hold,
}

impl KeyAction {
    /// Each of them.
    pub const ALL: [Self; 4] = [Self::Press, Self::Release, Self::Repeat, Self::Hold];

    /// The one with this name, in either case.
    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|action| action.name().eq_ignore_ascii_case(word))
    }

    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Press => "press",
            Self::Release => "release",
            Self::Repeat => "repeat",
            Self::Hold => "hold",
        }
    }
}

/// Something that a key did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeyEvent {
    /// The name of its display.
    pub display: String,
    /// Its own name.
    pub name: String,
    /// What it did.
    pub action: KeyAction,
    /// When, in microseconds of `CLOCK_MONOTONIC`.
    pub monotonic_usec: u64,
}

impl KeyEvent {
    fn of(signal: &Message) -> Option<Self> {
        let header = signal.header();
        // The bus has checked the sender only of a signal that is for everybody.
        if header.destination().is_some() {
            return None;
        }
        let display = header.path()?.strip_prefix(DISPLAYS)?.strip_prefix('/')?.into();
        let (name, action, monotonic_usec): (String, String, u64) = signal.body().deserialize().ok()?;
        Some(Self { display, name, action: KeyAction::named(&action)?, monotonic_usec })
    }

    /// Whether it is no more than 2 s old. Ask again before acting on one that has been kept.
    pub fn is_fresh(&self) -> bool {
        let now = Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default();
        now.saturating_sub(Duration::from_micros(self.monotonic_usec)) <= LONGEST_DELAY
    }
}

impl Client {
    /// Whether another program has [claimed](KeypadProxy::claim) this event's key, to act on it alone.
    pub async fn is_claimed(&self, event: &KeyEvent) -> Result<bool> {
        let path = format!("{DISPLAYS}/{}", event.display).try_into()?;
        let keypad: KeypadProxy = self.daemon().await?.proxy(path).await?;
        Ok(keypad.list_claimed().await?.contains(&event.name.to_lowercase()))
    }

    /// The keys of every display from now on, through restarts of the daemon.
    pub async fn keys(&self) -> Result<Keys> {
        let mut signals = self.signals(&format!("sender='{NAME}',interface='{NAME}.Keypad',member='Key'")).await?;
        let (sender, mut receiver) = mpsc::channel(BACKLOG);
        // They are read at once, since a full queue would also hold up the replies to our calls.
        tokio::spawn(async move {
            loop {
                let signal = tokio::select! {
                    () = sender.closed() => return,
                    signal = signals.next() => signal,
                };
                let Some(Ok(signal)) = signal else { return };
                if let Some(event) = KeyEvent::of(&signal) {
                    sender.try_send(event).ok();
                }
            }
        });
        let events = stream::poll_fn(move |context| receiver.poll_recv(context));
        let fresh = events.filter(|event| ready(event.is_fresh()));
        Ok(fresh.map(Ok).chain(stream::iter([Err(Error::BusGone)])).boxed())
    }
}
