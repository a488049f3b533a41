//! Server-sent events. A stream makes its next event only once the last has been taken, so a slow client skips to the
//! newest state.

use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt, stream};
use serde_json::json;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, broadcast};
use vfdd_client::KeyEvent;

use super::error::{ApiError, ApiResult};
use super::feed::{DisplayEvents, Feed};

/// Half of the connections, so that there is always room for requests.
const STREAMS: usize = 128;

/// A silent stream gets a comment this often, by which each end finds out if the other has gone.
pub const KEEP_ALIVE_PERIOD: Duration = Duration::from_secs(15);
pub const KEEP_ALIVE: Bytes = Bytes::from_static(b":\n\n");

/// `json` has no line break of its own, so no text can end the event.
pub fn event(name: &str, json: impl Display) -> Bytes {
    format!("event: {name}\ndata: {json}\n\n").into()
}

pub struct StreamLimit(Arc<Semaphore>);

/// Room for one stream.
pub struct StreamPermit(OwnedSemaphorePermit);

impl Default for StreamLimit {
    fn default() -> Self {
        Self(Semaphore::new(STREAMS).into())
    }
}

impl StreamLimit {
    pub fn permit(&self) -> ApiResult<StreamPermit> {
        let full = || format!("there are {STREAMS} event streams, and no more are taken");
        let permit = self.0.clone().try_acquire_owned();
        permit.map(StreamPermit).map_err(|_| ApiError::new(StatusCode::SERVICE_UNAVAILABLE, full()))
    }
}

impl StreamPermit {
    pub fn respond(self, events: impl Stream<Item = Bytes> + Send + 'static) -> Response {
        let Self(permit) = self;
        let events = events.map(move |event| {
            let _held_as_long_as_the_stream = &permit;
            Ok::<_, Infallible>(event)
        });
        // The second keeps nginx from holding events back.
        let headers = [("content-type", "text/event-stream"), ("x-accel-buffering", "no")];
        (headers, Body::from_stream(events)).into_response()
    }
}

/// What a stream is about.
pub enum Subject {
    Display(String),
    /// Every display, with its picture.
    Everything,
}

/// What an event describes. Of each, a stream sends only changes.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Topic {
    Presence,
    Description(String),
    Picture(String),
}

struct Subscriber {
    subject: Subject,
    feed: Feed,
    keys: broadcast::Receiver<KeyEvent>,
    sent: HashMap<Topic, Bytes>,
}

pub fn follow(mut feed: Feed, subject: Subject) -> impl Stream<Item = Bytes> {
    feed.newest.mark_changed();
    let subscriber = Subscriber { subject, keys: feed.keys(), feed, sent: HashMap::new() };
    let batches = stream::unfold(subscriber, |mut subscriber| async {
        let events = tokio::time::timeout(KEEP_ALIVE_PERIOD, subscriber.next_events()).await;
        Some((stream::iter(events.unwrap_or(vec![KEEP_ALIVE])), subscriber))
    });
    batches.flatten()
}

impl Subscriber {
    /// It is safe to cancel.
    async fn next_events(&mut self) -> Vec<Bytes> {
        loop {
            let events = tokio::select! {
                // The only error is that it has fallen behind, and then it goes on with the oldest that is left.
                key = self.keys.recv() => key.ok().and_then(|key| self.key_event(&key)).into_iter().collect(),
                _ = self.feed.newest.changed() => self.changed_events(),
            };
            if !events.is_empty() {
                return events;
            }
        }
    }

    fn key_event(&self, key: &KeyEvent) -> Option<Bytes> {
        let json = match &self.subject {
            Subject::Everything => json!({ "display": key.display, "name": key.name, "action": key.action.name() }),
            Subject::Display(name) if name.eq_ignore_ascii_case(&key.display) => {
                json!({ "name": key.name, "action": key.action.name() })
            }
            Subject::Display(_) => return None,
        };
        key.is_fresh().then(|| event("key", json))
    }

    fn changed_events(&mut self) -> Vec<Bytes> {
        let Some(newest) = self.feed.newest.borrow_and_update().clone() else { return Vec::new() };
        let state = newest.and_then(|displays| self.events_of(&displays));
        let state = state.unwrap_or_else(|error| vec![(Topic::Presence, event("away", error.to_json()))]);
        let changed = state.iter().filter(|(topic, event)| self.sent.get(topic) != Some(event));
        let events = changed.map(|(_, event)| event.clone()).collect();
        self.sent = state.into_iter().collect();
        events
    }

    /// All that a new stream would be told.
    fn events_of(&self, displays: &[DisplayEvents]) -> ApiResult<Vec<(Topic, Bytes)>> {
        let description =
            |display: &DisplayEvents| (Topic::Description(display.name.clone()), display.description.clone());
        if let Subject::Display(name) = &self.subject {
            let display = displays.iter().find(|display| display.name.eq_ignore_ascii_case(name));
            return Ok(vec![description(display.ok_or(vfdd_client::Error::DisplayGone)?)]);
        }
        let names = Vec::from_iter(displays.iter().map(|display| &display.name));
        let mut events = vec![(Topic::Presence, event("displays", json!(names)))];
        for display in displays {
            events.extend([description(display), (Topic::Picture(display.name.clone()), display.picture())]);
        }
        Ok(events)
    }
}
