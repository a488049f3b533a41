//! An app's pages, each on a screen of its own, laid out for whatever the display is now.

use vfdd_client::{FollowedDisplay, Notification, Result, ScreenHandle, ScreenOptions, Update};

use crate::page::{Geometry, Page};

pub struct PageScreens {
    display: FollowedDisplay,
    options: ScreenOptions,
    /// The priority and the layout that each screen starts with.
    style: Update,
    /// What the pages are laid out for.
    geometry: Geometry,
    screens: Vec<(ScreenHandle, Page)>,
}

impl PageScreens {
    pub fn new(display: FollowedDisplay, options: ScreenOptions, style: Update) -> Self {
        Self { display, options, style, geometry: Geometry::default(), screens: Vec::new() }
    }

    /// Resolves when it is time to [show](Self::show) the pages again, since the display may have become another.
    pub async fn display_changed(&mut self) -> Result<()> {
        self.display.changed().await
    }

    /// Shows pages that take turns, or with none gives the display back. While the daemon is away, it does nothing.
    pub async fn show(&mut self, draw: impl Fn(&Geometry) -> Vec<Page>) -> Result<()> {
        let Some(mut geometry) = self.display.current()?.map(|display| Geometry::of(&display.info)) else {
            return Ok(());
        };
        let mut pages = draw(&geometry);
        // Without a screen to lose, a change of size goes unnoticed.
        if self.screens.is_empty() && !pages.is_empty() {
            let Some(display) = self.display.refresh().await? else { return Ok(()) };
            geometry = Geometry::of(&display.info);
            pages = draw(&geometry);
        }
        self.screens.truncate(if geometry == self.geometry { pages.len() } else { 0 });
        self.geometry = geometry;
        for (index, page) in pages.into_iter().enumerate() {
            self.show_page(index, page).await?;
        }
        Ok(())
    }

    async fn show_page(&mut self, index: usize, page: Page) -> Result<()> {
        match self.screens.get_mut(index) {
            Some((_, shown)) if *shown == page => {}
            Some((screen, shown)) => {
                screen.update(page.changes(shown, &self.geometry)).await?;
                *shown = page;
            }
            None => {
                let mut first = self.style.clone();
                first.merge(page.changes(&Page::default(), &self.geometry));
                let screen = self.display.screen(self.options.clone());
                screen.update(first).await?;
                self.screens.push((screen, page));
            }
        }
        Ok(())
    }

    /// Shows a page over the screens for a moment, as this notification. To miss one is no harm.
    pub async fn notify(&self, draw: impl Fn(&Geometry) -> Page, mut notification: Notification) {
        if let Ok(Some(display)) = self.display.current() {
            let geometry = Geometry::of(&display.info);
            notification.content.merge(draw(&geometry).changes(&Page::default(), &geometry));
            display.notify(&notification).await.ok();
        }
    }
}
