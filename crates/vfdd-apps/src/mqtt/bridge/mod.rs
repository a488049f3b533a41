//! Between the broker and the daemon, either of which may be away.

mod publications;
mod replays;

use std::time::{Duration, Instant};

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use vfdd_client::{Error, KeyEvent, Result};
use vfdd_terminal::print_error;
use vfdd_text::{RateLimiter, printable, quoted};

use super::applied::Digest;
use super::client::{ConnectionEvent, Message, Request, Version};
use super::command::Command;
use super::command_queue::{CommandQueue, Delivery, Due, Ticket};
use super::daemon::{BridgedDisplay, Survey};
use super::discovery::Prefix;
use super::replay::Purpose;
use super::session::Session;
use super::state::{OFFLINE, ONLINE, key_payload};
use super::topics::{Address, Kiosk};

/// Home Assistant's start is answered within this time, at random, so that a fleet does not answer at once.
const BIRTH_SPREAD: Duration = Duration::from_secs(2);

/// After a call has found its display gone, this is time for a survey to say so.
const RETRY: Duration = Duration::from_millis(300);

/// What is known of the daemon's displays.
enum Displays {
    Unseen,
    Present(Vec<BridgedDisplay>),
    /// As they were when it went.
    Away(Vec<BridgedDisplay>),
}

/// A command that the daemon has answered.
pub struct CallResult {
    display: String,
    ticket: Ticket,
    outcome: Result<()>,
}

pub struct Bridge {
    kiosk: Kiosk,
    prefix: Prefix,
    is_discoverable: bool,
    displays: Displays,
    session: Option<Session>,
    command_queue: CommandQueue,
    log: RateLimiter,
    /// Whether the displays have been given what was retained before this bridge began.
    has_started: bool,
    /// When everything is to be sent again.
    repeat_at: Option<Instant>,
}

impl Bridge {
    pub fn new(kiosk: Kiosk, prefix: Prefix, is_discoverable: bool) -> Self {
        Self {
            kiosk,
            prefix,
            is_discoverable,
            displays: Displays::Unseen,
            session: None,
            command_queue: CommandQueue::default(),
            log: RateLimiter::default(),
            has_started: false,
            repeat_at: None,
        }
    }

    pub fn take_event(&mut self, events: ConnectionEvent) {
        match events {
            ConnectionEvent::Connected(client) => {
                self.session = Some(Session::open(client, &self.kiosk, &self.prefix));
            }
            ConnectionEvent::Message(message) => self.receive(&message),
            ConnectionEvent::Unsubscribed => {
                if let Some(replay) = self.session.as_mut().and_then(|session| session.replay.as_mut()) {
                    replay.note_unsubscribed();
                }
            }
            ConnectionEvent::Denied => {
                self.warn(&format!("the broker denies some topics of {}; see its ACL", self.kiosk))
            }
            ConnectionEvent::Lost => self.session = None,
        }
        self.advance_replays();
    }

    pub fn take_survey(&mut self, survey: Survey) {
        let topics_before = self.exact_setters();
        self.displays = match (std::mem::replace(&mut self.displays, Displays::Unseen), survey) {
            (Displays::Unseen, None) => Displays::Unseen,
            (Displays::Unseen, Some(now)) => Displays::Present(now),
            (Displays::Present(before) | Displays::Away(before), None) => Displays::Away(before),
            (Displays::Present(before) | Displays::Away(before), Some(now)) => {
                for display in now.iter().filter(|display| has_started_afresh(display, &before)) {
                    self.command_queue.renew_for(&display.state.name, &[]);
                }
                Displays::Present(now)
            }
        };
        let has_new_topics = self.exact_setters().iter().any(|topic| !topics_before.contains(topic));
        if let Some(session) = self.session.as_mut().filter(|_| has_new_topics) {
            session.ask_for_replay(Purpose::CatchUp);
        }
        self.advance_replays();
        self.publish();
    }

    /// The call that gives a display its next command. Its answer goes to [`Bridge::take_answer`].
    pub fn next_call(&mut self) -> Option<BoxFuture<'static, CallResult>> {
        // Until all that is retained has come, it is not known which of it wins.
        let is_replaying = self.session.as_ref().is_some_and(|session| !session.has_caught_up());
        let Displays::Present(displays) = &self.displays else { return None };
        if is_replaying {
            return None;
        }
        let names: Vec<&str> = displays.iter().map(|display| display.state.name.as_str()).collect();
        let Due { display, queued, ticket } = self.command_queue.next(&names, Instant::now())?;
        let display = displays[display].clone();
        let call = async move {
            let applies = queued.address.is_exact() || display.can_take(&queued.command);
            let outcome = if applies { display.apply(&queued.command).await } else { Ok(()) };
            if let Err(Error::DaemonGone | Error::DisplayGone) = outcome {
                tokio::time::sleep(RETRY).await;
            }
            CallResult { display: display.state.name, ticket, outcome }
        };
        Some(call.boxed())
    }

    pub fn take_answer(&mut self, CallResult { display, ticket, outcome }: CallResult) {
        match outcome {
            // It stays due for the display's return.
            Err(Error::DaemonGone | Error::DisplayGone) => {}
            outcome => {
                self.command_queue.note_served(ticket, &display);
                self.publish_records();
                if let Err(error) = outcome {
                    self.warn(&format!("{display}: {error}"));
                }
            }
        }
    }

    pub fn take_key(&self, key: &KeyEvent) {
        let is_bridged = self.present().iter().any(|display| display.state.name == key.display);
        if let Some(session) = &self.session
            && is_bridged
            && key.is_fresh()
        {
            session.send_event(&self.kiosk.display(&key.display).key(), &key_payload(&key.name, key.action.name()));
        }
    }

    /// When [`Bridge::wake`] has something to do.
    pub fn wakes_at(&self) -> Option<Instant> {
        let replay_ends_at = self.session.as_ref().and_then(|session| session.replay.as_ref()?.ends_at());
        self.repeat_at.into_iter().chain(replay_ends_at).min()
    }

    pub fn wake(&mut self) {
        self.advance_replays();
        if self.repeat_at.take_if(|at| *at <= Instant::now()).is_some() {
            self.repeat();
        }
    }

    /// Says `offline`, since a clean end sends no will. Returns whether there is a connection to wait for.
    pub fn close(self) -> bool {
        let Some(session) = self.session else { return false };
        session.retain(&self.kiosk.status(), OFFLINE);
        session.client.send(Request::Disconnect);
        true
    }

    fn present(&self) -> &[BridgedDisplay] {
        match &self.displays {
            Displays::Present(displays) => displays,
            Displays::Unseen | Displays::Away(_) => &[],
        }
    }

    fn warn(&self, problem: &str) {
        if self.log.allows(Instant::now()) {
            print_error(problem);
        }
    }

    fn refuse(&self, topic: &str, why: &str) {
        let topic: String = topic.chars().take(200).collect();
        self.warn(&format!("a message on {} is ignored: {why}", printable(&topic)));
    }

    fn receive(&mut self, message: &Message) {
        let Some(session) = &mut self.session else { return };
        let topic = &message.topic;
        let delivery = match session.replay.as_mut() {
            _ if !message.is_retained => Delivery::Passing,
            None => Delivery::Retained,
            Some(replay) => {
                replay.note_message();
                if replay.purpose == Purpose::Recheck { Delivery::Rechecked } else { Delivery::Replayed }
            }
        };
        if let Some(address) = self.kiosk.address(topic) {
            if session.client.version == Version::V311 && delivery == Delivery::Passing && !address.subject.is_event() {
                session.ask_for_replay(Purpose::Recheck);
            }
            if let Err(why) = self.obey(address, message, delivery) {
                self.refuse(topic, &why);
            }
            if delivery == Delivery::Rechecked {
                self.publish_records();
            }
        } else if *topic == self.prefix.birth_topic() {
            if self.is_discoverable && message.payload == ONLINE && !message.is_retained {
                self.repeat_at.get_or_insert(Instant::now() + BIRTH_SPREAD.mul_f64(fastrand::f64()));
            }
        } else if delivery == Delivery::Replayed && !self.prefix.is_foreign(topic) {
            session.note_retained((topic.clone(), String::from_utf8_lossy(&message.payload).into()));
        }
    }

    fn obey(&mut self, address: Address, message: &Message, delivery: Delivery) -> std::result::Result<(), String> {
        let command = Command::read(&address.subject, &message.payload)?;
        let stranger = match (&self.displays, &address.display) {
            (Displays::Present(displays), Some(name)) if address.is_exact() => {
                displays.iter().all(|display| display.state.name != *name).then(|| quoted(name))
            }
            _ => None,
        };
        // Even so it may be retained for a display that is yet to come.
        let digest = Digest::of(&message.topic, &message.payload);
        self.command_queue.take(address, command, digest, delivery, Instant::now());
        stranger.map_or(Ok(()), |name| Err(format!("there is no display {name}")))
    }
}

/// Whether a display is new, or has lost its settings over a restart of the daemon.
fn has_started_afresh(display: &BridgedDisplay, before: &[BridgedDisplay]) -> bool {
    match before.iter().find(|old| old.state.name == display.state.name) {
        Some(old) => !old.display.is_of_same_run(&display.display) && old.state.settings != display.state.settings,
        None => true,
    }
}
