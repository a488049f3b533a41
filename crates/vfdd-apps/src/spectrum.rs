//! `spectrum`.

use std::time::Duration;

use clap::Args;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};
use vfdd_client::{Align, FollowedDisplay, Priority, ScreenOptions, Scroll, Update};
use vfdd_core::screen::vertical_bar;
use vfdd_terminal::{input, print_error};

use crate::error::Result;
use crate::page::{Geometry, Page, Row};
use crate::page_screens::PageScreens;
use crate::priority_parser;

/// Longer than the gap between two tracks.
const SILENCE: Duration = Duration::from_secs(2);

/// No eye gains by more than 30 frames a second.
const FRAME_TIME: Duration = Duration::from_millis(33);

/// The steps of a bar in each row.
const STEPS: usize = 8;

/// The options of the app that shows bars from cava.
#[derive(Args)]
pub struct Spectrum {
    /// The value of a full bar, which is cava's ascii_max_range
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    max: u32,
    /// The priority of its screen
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden), default_value = "foreground")]
    priority: Priority,
}

/// The values of a line such as `0;3;7;`.
fn read_frame(line: &str) -> Option<Vec<u32>> {
    let words = line.split([';', ',', ' ', '\t']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect()
}

/// Passes on each frame of standard input in place of the last, however far the display is behind. It fails if the
/// input ends, and has had lines but no frame.
async fn read_frames(newest: watch::Sender<Vec<u32>>) -> Result<()> {
    let mut lines = input::lines();
    let (mut has_frames, mut has_junk) = (false, false);
    while let Some(line) = lines.recv().await {
        if let Some(frame) = read_frame(&line) {
            newest.send_replace(frame);
            has_frames = true;
        } else if !has_junk {
            print_error(
                "the input is not lines like `0;3;7;`; set cava's output to `method = raw`, `data_format = ascii`",
            );
            has_junk = true;
        }
    }
    if has_junk && !has_frames { Err("the input has ended without a frame".to_string().into()) } else { Ok(()) }
}

/// A bar for each column. Where several values share one, the highest stands for them.
fn draw(frame: &[u32], max: u32, geometry: &Geometry) -> Page {
    let height = |column: usize| {
        let first = column * frame.len() / geometry.columns;
        let end = ((column + 1) * frame.len() / geometry.columns).max(first + 1);
        let value = frame.iter().take(end).skip(first).max().map_or(0, |value| max.min(*value));
        (f64::from(value) / f64::from(max) * (geometry.rows * STEPS) as f64).round() as usize
    };
    let heights: Vec<usize> = (0..geometry.columns).map(height).collect();
    let row = |below: usize| {
        let cells = heights.iter().map(|height| vertical_bar(height.saturating_sub(below * STEPS), geometry.has_dots));
        Row::plain(String::from_iter(cells))
    };
    Page::of((0..geometry.rows).rev().map(row).collect())
}

impl Spectrum {
    /// Runs until the display cannot be followed any more.
    pub async fn run(self, display: FollowedDisplay) -> Result<()> {
        let style = Update::new().priority(self.priority).align(Align::Left).scroll(Scroll::Clip);
        let mut screens = PageScreens::new(display, ScreenOptions::named("spectrum"), style);
        let (newest, mut frames) = watch::channel(Vec::new());
        let reader = tokio::spawn(read_frames(newest));
        let (mut hides_at, mut next_frame_at) = (None, Instant::now());
        loop {
            let next_frame = async {
                sleep_until(next_frame_at).await;
                frames.changed().await
            };
            tokio::select! {
                outcome = next_frame => {
                    if outcome.is_err() {
                        return reader.await.map_err(|error| error.to_string())?;
                    }
                    next_frame_at = Instant::now() + FRAME_TIME;
                    if frames.borrow().iter().any(|value| *value > 0) {
                        hides_at = Some(Instant::now() + SILENCE);
                    }
                }
                () = sleep_until(hides_at.unwrap_or(next_frame_at)), if hides_at.is_some() => hides_at = None,
                outcome = screens.display_changed() => outcome?,
            }
            let frame = frames.borrow().clone();
            screens.show(|geometry| hides_at.map(|_| draw(&frame, self.max, geometry)).into_iter().collect()).await?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(line: &str, columns: usize, rows: usize, has_dots: bool) -> String {
        let page = draw(&read_frame(line).unwrap(), 16, &Geometry { columns, rows, has_dots, ..Geometry::default() });
        Vec::from_iter(page.rows.into_iter().map(|row| row.text)).join("|")
    }

    #[test]
    fn any_number_of_bars_fills_any_display() {
        assert_eq!(drawn("0;1;8;9;16;99;", 6, 2, true), "   ▁██| ▁████");
        assert_eq!(drawn("4;16;", 5, 1, true), "▂▂▂██");
        assert_eq!(drawn("0;2;8;0;0;16;", 3, 1, true), "▁▄█");
        assert_eq!(drawn("0;4;8;16", 4, 1, false), " ▁▄█");
        assert_eq!(drawn("", 2, 1, true), "  ");
        assert_eq!(read_frame("1;-2;"), None);
    }
}
