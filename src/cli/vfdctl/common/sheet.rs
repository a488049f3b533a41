//! The screen that a command writes on: the base screen, or its own for as long as it runs.

use std::collections::HashMap;
use std::pin::pin;

use clap::Args;
use tokio::sync::watch;
use vfdd_core::screen::{Align, Overflow, Priority, ScreenId};
use zbus::Variant;
use zbus::fdo::DBusProxy;

use super::client::{Client, Target, news, proxy};
use super::error::{Error, Result};
use super::screens;
use super::values::milliseconds;
use crate::api::{NAME, ScreenProxy};

/// The options of `Update`, `CreateScreen` and `Notify`.
pub type Options = HashMap<&'static str, Variant<'static>>;

/// How text is laid out.
#[derive(Args, Default)]
pub struct Layout {
    /// Where short text stands. On the base screen, this and the next three stay until they are changed
    #[arg(long, ignore_case = true, value_parser = Align::NAMES.map(|(name, _)| name))]
    pub align: Option<String>,
    /// What long text does
    #[arg(long, ignore_case = true, value_parser = Overflow::NAMES.map(|(name, _)| name))]
    scroll: Option<String>,
    /// The time for each cell of scrolling
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    scroll_step_ms: Option<u32>,
    /// The rest before scrolling starts
    #[arg(long, value_name = "MS", value_parser = milliseconds)]
    scroll_pause_ms: Option<u32>,
}

/// The values of `--priority`, from `lowest` up. The highest is left to the commands that examine the display.
pub fn priorities(lowest: Priority) -> Vec<&'static str> {
    let offered = Priority::NAMES.into_iter().filter(|(_, priority)| (lowest..Priority::Input).contains(priority));
    offered.map(|(name, _)| name).collect()
}

impl Layout {
    pub fn options(self) -> Options {
        let words = [("align", self.align), ("scroll", self.scroll)].map(|(key, word)| Some((key, word?.into())));
        let times = [("scroll_step_ms", self.scroll_step_ms), ("scroll_pause_ms", self.scroll_pause_ms)]
            .map(|(key, ms)| Some((key, ms?.into())));
        words.into_iter().chain(times).flatten().collect()
    }
}

/// Makes a screen that goes when this process does.
pub async fn create(target: &Target, options: Options) -> Result<ScreenProxy<'static>> {
    let display = target.display.inner();
    proxy(display.connection(), &display.destination().to_owned(), target.display.create_screen(options).await?).await
}

/// The options of a screen that covers all others, for looking at the display itself.
pub fn exclusive(name: &'static str) -> Options {
    Options::from([("priority", "input".into()), ("name", name.into()), ("align", "left".into())])
}

pub struct Sheet<'a> {
    target: &'a Target,
    /// What makes a screen its own. Without it, this is the base screen.
    identity: Option<Options>,
    own: Option<ScreenProxy<'static>>,
    /// All that has been shown, from which the screen is made again if it is lost.
    shown: Options,
    losses: watch::Receiver<()>,
}

pub fn copy(options: &Options) -> Result<Options> {
    options.iter().map(|(key, value)| Ok((*key, value.try_clone()?))).collect()
}

impl<'a> Sheet<'a> {
    /// Nothing shows until the first [`Sheet::show`], which also applies `layout`.
    pub async fn new(target: &'a Target, identity: Option<Options>, layout: Options) -> Result<Self> {
        Ok(Self {
            target,
            identity,
            own: None,
            shown: layout,
            losses: news(target.display.inner().connection(), ",member='InterfacesRemoved'").await?,
        })
    }

    /// The identity of a screen called `name`, if it has a priority.
    pub fn identity(name: &'static str, priority: Option<String>) -> Option<Options> {
        priority.map(|priority| Options::from([("name", name.into()), ("priority", priority.into())]))
    }

    pub async fn show(&mut self, changes: Options) -> Result<()> {
        self.shown.extend(changes);
        let Some(identity) = &self.identity else { return Ok(self.target.base.update(copy(&self.shown)?).await?) };
        if let Some(own) = &self.own {
            match own.update(copy(&self.shown)?).await.map_err(Error::from) {
                Err(Error::ScreenGone) => {}
                outcome => return outcome,
            }
        }
        self.own = Some(create(self.target, copy(identity)?.into_iter().chain(copy(&self.shown)?).collect()).await?);
        Ok(())
    }

    /// As [`Sheet::show`], and brings back a screen that [`Sheet::hide`] has hidden.
    pub async fn reveal(&mut self, changes: Options) -> Result<()> {
        let priority = self.identity.as_ref().and_then(|identity| identity.get("priority"));
        let priority = priority.map(Variant::try_clone).transpose()?;
        self.show(changes.into_iter().chain(priority.map(|priority| ("priority", priority))).collect()).await
    }

    /// As [`Sheet::show`], and hides the screen if it is the command's own.
    pub async fn hide(&mut self, changes: Options) -> Result<()> {
        let hidden = self.identity.is_some().then(|| ("priority", "hidden".into()));
        self.show(changes.into_iter().chain(hidden).collect()).await
    }

    /// Says so if another screen hides what has been shown.
    pub async fn warn_if_covered(&self, client: &Client) -> Result<()> {
        let own_id = self.own.as_ref().and_then(|own| own.inner().path().rsplit('/').next()?.parse().ok());
        screens::warn_if_covered(client, self.target, own_id.map_or(ScreenId::BASE, ScreenId)).await
    }

    /// Waits for `event`. Meanwhile it makes the screen again if a restart or a reload has taken it.
    pub async fn keep_until<T>(&mut self, event: impl Future<Output = T>) -> Result<T> {
        let (mut event, mut running) = (pin!(event), true);
        loop {
            tokio::select! {
                biased;
                news = self.losses.changed() => news.map_err(|_| Error::BusGone)?,
                value = &mut event, if running => return Ok(value),
            }
            running = DBusProxy::new(self.target.display.inner().connection())
                .await?
                .name_has_owner(NAME.try_into()?)
                .await?;
            if running && self.own.is_some() {
                self.show(Options::new()).await?;
            }
        }
    }

    /// Ends a command whose work is done. A screen of its own is held until the process is interrupted.
    pub async fn hold(mut self) -> Result<()> {
        self.target.settle().await?;
        if self.identity.is_some() { self.keep_until(std::future::pending()).await } else { Ok(()) }
    }
}
