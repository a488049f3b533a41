use std::sync::Arc;

use tokio::sync::{Mutex, oneshot, watch};

use crate::protocol::BASE_SCREEN_ID;
use crate::proxies::ScreenProxy;
use crate::update::Options;
use crate::{Display, Error, FollowedDisplay, Result, Update};

/// What a screen is, apart from what it shows.
#[derive(Clone, Debug, Default)]
pub struct ScreenOptions {
    name: String,
    is_passive: bool,
    shares_turns: bool,
    clock: Option<Clock>,
}

#[derive(Clone, Debug)]
struct Clock {
    format: String,
    blinks: bool,
    zone: Option<String>,
}

impl ScreenOptions {
    /// For a screen that `vfdctl status` calls by this name.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Its changes do not keep the display awake.
    pub fn passive(self) -> Self {
        Self { is_passive: true, ..self }
    }

    /// At the priority `Info`, it takes turns with text on the base screen, and does not cover that.
    pub fn sharing_turns(self) -> Self {
        Self { shares_turns: true, ..self }
    }

    /// It shows the time until text is written on it. An empty `strftime` format means the one that suits the display,
    /// and no zone that of the daemon.
    pub fn clock(self, format: impl Into<String>, blinks: bool, zone: Option<String>) -> Self {
        Self { clock: Some(Clock { format: format.into(), blinks, zone }), ..self }
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = Options::from([("name", self.name.clone().into()), ("passive", self.is_passive.into())]);
        options.insert("shares_turns", self.shares_turns.into());
        if let Some(Clock { format, blinks, zone }) = self.clock.clone() {
            options.extend([("clock", format.into()), ("clock_blink", blinks.into())]);
            options.extend(zone.map(|zone| ("clock_zone", zone.into())));
        }
        options
    }
}

/// A screen that comes back by itself after a restart or a reload of the daemon. To drop this closes it.
pub struct ScreenHandle {
    display: FollowedDisplay,
    screen: Arc<Mutex<Screen>>,
    failure: watch::Receiver<Option<Error>>,
    /// Its end tells the task to close the screen.
    _is_held: oneshot::Sender<()>,
}

struct Screen {
    display: FollowedDisplay,
    /// `None` for the base screen, which the daemon itself keeps through a restart.
    options: Option<ScreenOptions>,
    /// All that it shows, from which it is made again. `None` before the first update.
    content: Option<Update>,
    /// What the daemon has yet to be sent.
    unsent: Update,
    created: Option<ScreenProxy<'static>>,
    has_been_created: bool,
}

impl Screen {
    /// An update that the daemon refuses is forgotten.
    async fn update(&mut self, update: Update) -> Result<()> {
        let before = (self.content.clone(), self.unsent.clone());
        self.content.get_or_insert_default().merge(update.clone());
        self.unsent.merge(update);
        self.deliver().await.inspect_err(|_| (self.content, self.unsent) = before)
    }

    /// Brings the daemon up to date, unless it is away.
    async fn deliver(&mut self) -> Result<()> {
        // What was last found may turn out to be gone, and then its successor gets a try.
        for _ in 0..2 {
            let Some(display) = self.display.current()? else { break };
            match self.send(&display).await {
                Ok(()) => {
                    self.unsent = Update::new();
                    break;
                }
                Err(Error::DaemonGone | Error::DisplayGone) => self.created = None,
                Err(error) => return Err(error),
            }
            self.display.refresh().await?;
        }
        Ok(())
    }

    async fn send(&mut self, display: &Display) -> Result<()> {
        match (&self.options, &self.created, &self.content) {
            (_, _, None) => {}
            (None, ..) if self.unsent == Update::new() => {}
            (None, ..) => display.update(&self.unsent).await?,
            // Even an empty update is sent, to find out whether the screen is still there.
            (Some(_), Some(created), _) => created.update(self.unsent.options()).await?,
            (Some(options), None, Some(content)) => {
                let content = if self.has_been_created { content.cut_to(&display.info) } else { content.clone() };
                self.created = Some(display.create_screen(options, &content).await?);
                self.has_been_created = true;
            }
        }
        Ok(())
    }
}

/// Makes the screen again whenever it may have been lost. It returns only if that fails.
async fn keep_alive(screen: &Mutex<Screen>, mut display: FollowedDisplay) -> Result<()> {
    loop {
        display.changed().await?;
        screen.lock().await.deliver().await?;
    }
}

impl ScreenHandle {
    pub(crate) fn new(display: FollowedDisplay, options: Option<ScreenOptions>) -> Self {
        let screen = Arc::new(Mutex::new(Screen {
            display: display.clone(),
            options,
            content: None,
            unsent: Update::new(),
            created: None,
            has_been_created: false,
        }));
        let (is_held, dropped) = oneshot::channel();
        let (failed, failure) = watch::channel(None);
        let (shared, followed) = (screen.clone(), display.clone());
        let keeper = tokio::spawn(async move { failed.send_replace(keep_alive(&shared, followed).await.err()) });
        let shared = screen.clone();
        tokio::spawn(async move {
            dropped.await.ok();
            // The lock comes first, so that a screen which is just being made is not left behind.
            let mut screen = shared.lock().await;
            keeper.abort();
            if let Some(created) = screen.created.take() {
                created.close().await.ok();
            }
        });
        Self { display, screen, failure, _is_held: is_held }
    }

    /// Changes what it shows, as one step. While the daemon is away, the change is kept for its return.
    pub async fn update(&self, update: Update) -> Result<()> {
        self.screen.lock().await.update(update).await
    }

    /// Makes it the turn of this screen among those of its priority. While the daemon is away, this does nothing.
    pub async fn take_turn(&self) -> Result<()> {
        let Some(created) = self.screen.lock().await.created.clone() else { return Ok(()) };
        match created.take_turn().await {
            Err(Error::DaemonGone | Error::DisplayGone) => Ok(()),
            outcome => outcome,
        }
    }

    /// Waits until the daemon has all the updates, and returns the display that has them.
    pub async fn flush(&self) -> Result<Display> {
        loop {
            self.display.present().await?;
            let mut screen = self.screen.lock().await;
            screen.deliver().await?;
            if let Some(display) = self.display.current()?.filter(|_| screen.unsent == Update::new()) {
                return Ok(display);
            }
        }
    }

    /// Its id in [`DisplayProxy::screens`](crate::proxies::DisplayProxy::screens), while the daemon has it.
    pub async fn id(&self) -> Option<u64> {
        let screen = self.screen.lock().await;
        if screen.options.is_none() {
            return Some(BASE_SCREEN_ID);
        }
        screen.created.as_ref()?.inner().path().rsplit('/').next()?.parse().ok()
    }

    /// Resolves when it cannot come back any more, with the reason.
    pub async fn lost(&self) -> Error {
        let mut failure = self.failure.clone();
        let error = failure.wait_for(Option::is_some).await.ok().and_then(|error| error.clone());
        error.unwrap_or(Error::BusGone)
    }
}
