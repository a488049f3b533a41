//! A command's screens, which it keeps through restarts and reloads of the daemon.

use tokio::sync::watch;

use super::page::{Geometry, Page};
use crate::api::{ScreenProxy, from_wire};
use crate::cli::vfdctl::common::client::{Target, news};
use crate::cli::vfdctl::common::sheet::{Options, copy, create};
use crate::cli::vfdctl::common::{Client, Error, Result};

/// The display as it was last found, and what has been put on it.
struct Attachment {
    target: Target,
    geometry: Geometry,
    screens: Vec<(ScreenProxy<'static>, Page)>,
}

pub struct Window<'a> {
    client: &'a Client,
    /// The options that each screen is created with.
    identity: Options,
    attachment: Option<Attachment>,
    news: watch::Receiver<()>,
    /// Set when there has been news, after which the screens may be gone.
    is_in_doubt: bool,
}

impl<'a> Window<'a> {
    /// Fails if there is no such display now.
    pub async fn open(client: &'a Client, identity: Options) -> Result<Self> {
        let news = news(&client.connection, ",member='InterfacesRemoved'").await?;
        let attachment = Some(Attachment::find(client).await?);
        Ok(Self { client, identity, attachment, news, is_in_doubt: false })
    }

    /// The display, unless the daemon is away.
    pub fn target(&self) -> Option<&Target> {
        self.attachment.as_ref().map(|attachment| &attachment.target)
    }

    /// Resolves when it is time to [`Window::show`] again, since the daemon may have lost the screens.
    pub async fn disturbance(&mut self) -> Result<()> {
        self.news.changed().await.map_err(|_| Error::BusGone)?;
        self.is_in_doubt = true;
        Ok(())
    }

    /// Shows pages that take turns, or with none gives the display back. While the daemon is away, it does nothing.
    pub async fn show(&mut self, draw: impl Fn(&Geometry) -> Vec<Page>) -> Result<()> {
        // What was attached may turn out to be gone, and then its successor gets a try.
        for _ in 0..2 {
            match self.try_to_show(&draw).await {
                Err(Error::ScreenGone | Error::DaemonGone) => self.attachment = None,
                outcome => return outcome,
            }
        }
        Ok(())
    }

    async fn try_to_show(&mut self, draw: impl Fn(&Geometry) -> Vec<Page>) -> Result<()> {
        if std::mem::take(&mut self.is_in_doubt) {
            match self.attachment.as_ref().and_then(|attachment| attachment.screens.first()) {
                Some((screen, _)) => screen.update(Options::new()).await?,
                // Without a screen to ask, the display may have changed unnoticed.
                None => self.attachment = None,
            }
        }
        let attachment = match &mut self.attachment {
            Some(attachment) => attachment,
            None => self.attachment.insert(Attachment::find(self.client).await?),
        };
        let pages = draw(&attachment.geometry);
        attachment.show(pages, &self.identity).await
    }

    /// Shows a page over the screens for a moment, as a notification with these options. To miss one is no harm.
    pub async fn notify(&self, draw: impl Fn(&Geometry) -> Page, mut options: Options) {
        if let Some(Attachment { target, geometry, .. }) = &self.attachment {
            options.extend(Page { turn: None, ..draw(geometry) }.changes(&Page::default(), geometry));
            target.display.notify("", options).await.ok();
        }
    }
}

impl Attachment {
    async fn find(client: &Client) -> Result<Self> {
        let target = client.target().await?;
        let picture = from_wire(target.display.glass().await?);
        let geometry = Geometry {
            columns: target.display.columns().await? as usize,
            rows: picture.rows.len(),
            has_dots: picture.rows.iter().flatten().any(|tile| tile.dot_rows > 0),
            icons: picture.icons.into_keys().collect(),
            spinners: target.display.spinners().await?,
        };
        Ok(Self { target, geometry, screens: Vec::new() })
    }

    async fn show(&mut self, pages: Vec<Page>, identity: &Options) -> Result<()> {
        for (screen, _) in self.screens.split_off(pages.len().min(self.screens.len())) {
            screen.close().await?;
        }
        for (index, page) in pages.into_iter().enumerate() {
            match self.screens.get_mut(index) {
                Some((_, shown)) if *shown == page => {}
                Some((screen, shown)) => {
                    screen.update(page.changes(shown, &self.geometry)).await?;
                    *shown = page;
                }
                None => {
                    let mut options = copy(identity)?;
                    options.extend(page.changes(&Page::default(), &self.geometry));
                    self.screens.push((create(&self.target, options).await?, page));
                }
            }
        }
        Ok(())
    }
}
