use std::sync::Arc;
use std::time::Duration;

use futures_util::future::ready;
use futures_util::stream::{self, StreamExt};
use tokio::sync::{Mutex, watch};
use tokio::task::JoinSet;

use crate::{ChangeFilter, Changes, Client, Display, DisplayChoice, Error, Keys, Result, ScreenHandle, ScreenOptions};

/// How often a daemon that is away is looked for, besides when its return is signalled.
const RETRY: Duration = Duration::from_secs(2);

/// A display through restarts and reloads of the daemon. It is cheap to clone.
#[derive(Clone)]
pub struct FollowedDisplay {
    finder: Arc<Finder>,
    state: watch::Receiver<State>,
    /// Ends with the last clone.
    _task: Arc<JoinSet<()>>,
}

#[derive(Clone)]
struct State {
    /// The display's name when it was last found.
    name: Option<String>,
    /// `None` while the daemon is away.
    display: Result<Option<Display>>,
}

struct Finder {
    client: Client,
    choice: DisplayChoice,
    state: watch::Sender<State>,
    /// Held for each search, so that an older result cannot follow a newer one.
    searching: Mutex<()>,
}

impl Finder {
    async fn search(&self) {
        let _searching = self.searching.lock().await;
        let name = self.state.borrow().name.clone();
        let display = match self.client.displays().await {
            Ok(displays) => match self.choice.pick(displays, name.as_deref()) {
                Err(_) if name.is_some() => Err(Error::DisplayGone),
                picked => picked.map(Some),
            },
            Err(Error::DaemonGone) => Ok(None),
            Err(error) => Err(error),
        };
        let name = if let Ok(Some(display)) = &display { Some(display.name.clone()) } else { name };
        self.state.send_replace(State { name, display });
    }

    async fn search_after_each_change(self: Arc<Self>, mut changes: Changes) {
        let mut state = self.state.subscribe();
        loop {
            let retry = async {
                state.wait_for(|state| matches!(state.display, Ok(None))).await.ok();
                tokio::time::sleep(RETRY).await;
            };
            tokio::select! {
                change = changes.next() => if change.is_none() {
                    return self.state.send_modify(|state| state.display = Err(Error::BusGone));
                },
                () = retry => {}
            }
            self.search().await;
        }
    }
}

impl FollowedDisplay {
    pub(crate) async fn start(client: Client, choice: DisplayChoice) -> Result<Self> {
        // This comes before the first search, so that no change can fall between the two.
        let changes = client.changes(ChangeFilter::Displays).await?;
        let state = watch::Sender::new(State { name: None, display: Ok(None) });
        let finder = Arc::new(Finder { client, choice, state, searching: Mutex::new(()) });
        finder.search().await;
        let mut task = JoinSet::new();
        task.spawn(finder.clone().search_after_each_change(changes));
        let followed = Self { state: finder.state.subscribe(), finder, _task: Arc::new(task) };
        followed.current()?;
        Ok(followed)
    }

    /// The display as it was last found, or `None` while the daemon is away.
    pub fn current(&self) -> Result<Option<Display>> {
        self.state.borrow().display.clone()
    }

    /// The same, but it waits for a daemon that is away.
    pub async fn present(&self) -> Result<Display> {
        let mut own = self.clone();
        loop {
            own.state.mark_unchanged();
            if let Some(display) = own.current()? {
                return Ok(display);
            }
            own.changed().await?;
        }
    }

    /// Looks for the display again, as after a call has found it gone.
    pub async fn refresh(&self) -> Result<Option<Display>> {
        self.finder.search().await;
        self.current()
    }

    /// Resolves when the display may have gone, come back or become another. It is safe to cancel.
    pub async fn changed(&mut self) -> Result<()> {
        self.current()?;
        self.state.changed().await.map_err(|_| Error::BusGone)?;
        self.current().map(drop)
    }

    /// Resolves when it cannot be followed any more, with the reason.
    pub async fn lost(&self) -> Error {
        let mut own = self.clone();
        loop {
            if let Err(error) = own.changed().await {
                return error;
            }
        }
    }

    /// Its keys from now on.
    pub async fn keys(&self) -> Result<Keys> {
        let state = self.state.clone();
        let own = self.finder.client.keys().await?.filter(move |event| {
            ready(event.as_ref().map_or(true, |event| state.borrow().name.as_ref() == Some(&event.display)))
        });
        let display = self.clone();
        let end = stream::once(async move { Err(display.lost().await) });
        Ok(stream::select(own, end).boxed())
    }

    /// A screen of this program's own. It shows from its first update until it is dropped.
    pub fn screen(&self, options: ScreenOptions) -> ScreenHandle {
        ScreenHandle::new(self.clone(), Some(options))
    }

    /// The base screen, which all programs share. What is written there stays after this program has gone.
    pub fn base_screen(&self) -> ScreenHandle {
        ScreenHandle::new(self.clone(), None)
    }
}
