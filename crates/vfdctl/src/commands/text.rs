//! `text`, `line`, `field` and `clear`.

use std::ffi::OsString;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use vfdd_apps::priority_parser;
use vfdd_client::protocol::BASE_SCREEN_ID;
use vfdd_client::{Priority, Update};
use vfdd_terminal::input;

use crate::error::Result;
use crate::screen_report;
use crate::screen_writer::{Layout, ScreenWriter};
use crate::session::{Session, sync_or_warn};

#[derive(Args)]
pub struct Text {
    /// The text, in which a newline starts the next row
    #[arg(allow_negative_numbers = true)]
    text: Vec<OsString>,
    /// Use a screen of its own, which goes when the input ends or the command is interrupted, and hides on an empty line
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden))]
    priority: Option<Priority>,
    /// Start the next row wherever the text has this
    #[arg(long, short, value_name = "SEP", value_parser = NonEmptyStringValueParser::new())]
    separator: Option<String>,
    #[command(flatten)]
    layout: Layout,
}

impl Text {
    fn reads_input(&self) -> bool {
        self.text.is_empty() || self.text == ["-"]
    }

    /// Whether it may run for long.
    pub fn stays(&self) -> bool {
        self.reads_input() || self.priority.is_some()
    }

    fn update(&self, line: &str) -> Update {
        self.layout.update().text(input::fields(line, self.separator.as_deref()).join("\n"))
    }

    pub async fn run(&self, session: &Session) -> Result<()> {
        let writer = ScreenWriter::new(session.follow().await?, "text", self.priority);
        if !self.reads_input() {
            let words = input::words(&self.text);
            writer.show(self.update(&words)).await?;
            if !words.is_empty() {
                writer.warn_if_covered(session).await;
            }
            return writer.hold().await;
        }
        let (mut lines, mut is_first) = (input::lines(), true);
        while let Some(line) = writer.next_line(&mut lines).await? {
            // Programs such as playerctl print an empty line when they have nothing to show.
            if input::fields(&line, self.separator.as_deref()).concat().is_empty() {
                writer.hide(self.update(&line)).await?;
                continue;
            }
            writer.show(self.update(&line)).await?;
            if std::mem::take(&mut is_first) {
                writer.warn_if_covered(session).await;
            }
        }
        writer.finish().await
    }
}

#[derive(Args)]
pub struct Line {
    /// The row, from 0
    row: u32,
    /// Its text
    #[arg(required = true, allow_negative_numbers = true)]
    text: Vec<OsString>,
    /// Text that stands still at the start of the row
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    left: Option<OsString>,
    /// Text that stands still at its end
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    right: Option<OsString>,
}

impl Line {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let (left, right) = (input::words(self.left.as_slice()), input::words(self.right.as_slice()));
        display.base.set_line_parts(self.row, &left, &input::words(&self.text), &right).await?;
        screen_report::warn_if_covered(&session.client, &display, BASE_SCREEN_ID).await;
        sync_or_warn(&display).await
    }
}

#[derive(Args)]
pub struct Field {
    /// The field's name in the panel file
    name: String,
    /// Its text
    #[arg(required = true, allow_negative_numbers = true)]
    text: Vec<OsString>,
}

impl Field {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        display.base.set_field(&self.name, &input::words(&self.text)).await?;
        sync_or_warn(&display).await
    }
}

pub async fn clear(session: &Session) -> Result<()> {
    let display = session.display().await?;
    display.base.clear().await?;
    sync_or_warn(&display).await
}
