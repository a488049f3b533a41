//! From the model to what the chip should hold, made once for all who need it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use vfd_drivers::image::Image;
use vfdd_config::DisplayConfig;
use vfdd_core::render::Renderer;
use vfdd_core::screen::{Frame, Model};
use vfdd_terminal::wall_clock;

/// Requests that follow each other faster than this are a flood, which is drawn in batches.
pub const FLOOD_GAP: Duration = Duration::from_millis(1);

/// What a display should show at one moment.
#[derive(Default)]
pub struct RenderedFrame {
    /// In reading order.
    pub frame: Frame,
    /// As the chip should hold it.
    pub image: Image,
    /// The last request that it takes in.
    request: u64,
    /// When it goes out of date by itself, as scrolling text does.
    pub(super) stale_at: Option<Instant>,
    /// Set if the frame before it took in the same requests, so that only time has changed it.
    pub(super) is_timed: bool,
}

impl RenderedFrame {
    /// Whether it still holds, when `request` is the last.
    fn is_current(&self, request: u64, now: Instant) -> bool {
        self.request == request && !self.is_stale(now)
    }

    pub(super) fn is_stale(&self, now: Instant) -> bool {
        self.stale_at.is_some_and(|at| at <= now)
    }
}

pub struct FrameCache {
    pub renderer: Renderer,
    last: Arc<RenderedFrame>,
}

impl FrameCache {
    pub fn new(config: &DisplayConfig) -> Self {
        Self { renderer: config.renderer(), last: Arc::default() }
    }

    /// The frame of a model whose last request is `request`.
    pub fn draw(&mut self, model: &Model, request: u64) -> Arc<RenderedFrame> {
        // A dark frame has no end, though what it would show moves on.
        let is_dark = self.last.frame.brightness == 0;
        if is_dark || !self.last.is_current(request, Instant::now()) {
            let frame = model.frame(wall_clock);
            let now = Instant::now();
            self.renderer.advance(now);
            let image = self.renderer.render(&frame);
            let stale_at = [frame.lasts.map(|lasts| now + lasts), self.renderer.retry_at()].into_iter().flatten().min();
            self.last =
                Arc::new(RenderedFrame { frame, image, request, stale_at, is_timed: self.last.request == request });
        }
        self.last.clone()
    }
}
