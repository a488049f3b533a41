//! One follower of the daemon for all event streams. It runs only while there is one.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};
use std::time::Duration;

use axum::body::Bytes;
use futures_util::StreamExt;
use serde_json::json;
use tokio::sync::{broadcast, watch};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until, timeout};
use vfdd_client::{ChangeFilter, Changes, Client, Error, KeyEvent, Keys, Result};
use vfdd_core::picture::{WirePicture, from_wire, svg};

use super::daemon::{ANSWER_TIME, Daemon};
use super::description::{Processes, describe};
use super::error::{ApiError, ApiResult};
use super::events::event;

/// Changes that follow each other faster than this are read together.
const PERIOD: Duration = Duration::from_millis(25);

/// A daemon that says nothing is read this often, to see that it is not frozen.
const CHECK_PERIOD: Duration = Duration::from_secs(10);

/// How often a daemon is looked for while its bus is not known.
const RETRY: Duration = Duration::from_secs(1);

/// Key events that a stream may fall behind by.
const KEY_BACKLOG: usize = 64;

/// One display at one moment. Its events are made once for all the streams.
pub struct DisplayEvents {
    pub name: String,
    pub description: Bytes,
    picture: Arc<PictureEvent>,
}

/// It is drawn only if a stream wants it.
struct PictureEvent {
    picture: WirePicture,
    drawn: OnceLock<Bytes>,
}

impl DisplayEvents {
    pub fn picture(&self) -> Bytes {
        let draw = || {
            let svg = svg(&from_wire(self.picture.picture.clone()));
            event("picture", json!({ "display": self.name, "svg": svg }))
        };
        self.picture.drawn.get_or_init(draw).clone()
    }
}

/// The displays, or why there are none to see. `None` until they have first been read.
pub type Newest = Option<ApiResult<Arc<[DisplayEvents]>>>;

/// The follower runs until the last clone is dropped.
#[derive(Clone)]
pub struct Feed {
    pub newest: watch::Receiver<Newest>,
    running: Arc<Running>,
}

struct Running {
    newest: watch::Sender<Newest>,
    keys: broadcast::Sender<KeyEvent>,
    _task: JoinSet<()>,
}

impl Feed {
    pub fn keys(&self) -> broadcast::Receiver<KeyEvent> {
        self.running.keys.subscribe()
    }
}

/// Gives the feed that runs, or starts one.
#[derive(Default)]
pub struct SharedFeed(Mutex<Weak<Running>>);

impl SharedFeed {
    pub fn subscribe(&self, daemon: &Daemon) -> Feed {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let running = current.upgrade().unwrap_or_else(|| {
            let (newest, keys) = (watch::Sender::new(None), broadcast::Sender::new(KEY_BACKLOG));
            let mut task = JoinSet::new();
            task.spawn(Follower { daemon: daemon.clone(), newest: newest.clone(), keys: keys.clone() }.run());
            Arc::new(Running { newest, keys, _task: task })
        });
        *current = Arc::downgrade(&running);
        Feed { newest: running.newest.subscribe(), running }
    }
}

struct Follower {
    daemon: Daemon,
    newest: watch::Sender<Newest>,
    keys: broadcast::Sender<KeyEvent>,
}

impl Follower {
    async fn run(self) {
        loop {
            match self.listen().await {
                Ok((client, changes, keys)) => tokio::select! {
                    () = self.follow_changes(&client, changes) => {}
                    () = self.follow_keys(keys) => {}
                },
                Err(error) => self.tell_of_absence(error),
            }
            sleep(RETRY).await;
        }
    }

    async fn listen(&self) -> Result<(Client, Changes, Keys)> {
        // This replaces a connection whose bus has gone.
        self.outlast_freeze(self.daemon.displays()).await?;
        let client = self.daemon.client().await?;
        Ok((client.clone(), client.changes(ChangeFilter::Everything).await?, client.keys().await?))
    }

    /// Returns if the bus goes.
    async fn follow_changes(&self, client: &Client, mut changes: Changes) {
        let mut processes = Processes::default();
        loop {
            let began = Instant::now();
            match self.outlast_freeze(self.read(client, &mut processes)).await {
                Ok(displays) => drop(self.newest.send_replace(Some(Ok(displays)))),
                Err(error) => self.tell_of_absence(error),
            }
            if timeout(CHECK_PERIOD, changes.next()).await == Ok(None) {
                return;
            }
            if began.elapsed() < PERIOD {
                sleep_until(began + PERIOD).await;
            }
        }
    }

    async fn follow_keys(&self, mut keys: Keys) {
        while let Some(Ok(key)) = keys.next().await {
            self.keys.send(key).ok();
        }
    }

    async fn read(&self, client: &Client, processes: &mut Processes) -> Result<Arc<[DisplayEvents]>> {
        let displays = self.daemon.displays().await?;
        processes.update(client, &displays).await;
        let before = self.newest.borrow().clone().and_then(ApiResult::ok).unwrap_or_default();
        let events = displays.into_iter().map(|(display, details)| {
            let description = event("display", describe(&display, &details, processes));
            let same = before.iter().find(|old| old.name == display.name && old.picture.picture == details.picture);
            let picture = match same {
                Some(old) => old.picture.clone(),
                None => Arc::new(PictureEvent { picture: details.picture, drawn: OnceLock::new() }),
            };
            DisplayEvents { name: display.name, description, picture }
        });
        Ok(events.collect())
    }

    /// Says so if a call takes too long, and waits on, since to give up and ask again would pile up calls.
    async fn outlast_freeze<T>(&self, call: impl Future<Output = T>) -> T {
        let mut call = std::pin::pin!(call);
        match timeout(ANSWER_TIME, &mut call).await {
            Ok(outcome) => outcome,
            Err(_) => {
                self.tell_of_absence(Error::NoAnswer);
                call.await
            }
        }
    }

    fn tell_of_absence(&self, error: Error) {
        self.newest.send_replace(Some(Err(ApiError::from(error))));
    }
}
