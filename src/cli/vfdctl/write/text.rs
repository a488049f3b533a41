//! `text`, `line`, `field` and `clear`.

use std::ffi::OsString;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use vfdd_core::screen::{Priority, ScreenId};

use crate::cli::vfdctl::common::sheet::{Layout, Options, Sheet, priorities};
use crate::cli::vfdctl::common::{Client, Result, input, screens};

#[derive(Args)]
pub struct Text {
    /// The text, in which a newline starts the next row
    #[arg(allow_negative_numbers = true)]
    text: Vec<OsString>,
    /// Use a screen of its own, which goes when the input ends or the command is interrupted, and hides on an empty line
    #[arg(long, short, ignore_case = true, value_parser = priorities(Priority::Hidden))]
    priority: Option<String>,
    /// Start the next row wherever the text has this
    #[arg(long, short, value_name = "SEP", value_parser = NonEmptyStringValueParser::new())]
    separator: Option<String>,
    #[command(flatten)]
    layout: Layout,
}

impl Text {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let mut sheet = Sheet::new(&target, Sheet::identity("text", self.priority), self.layout.options()).await?;
        let rows = |text: &str| input::fields(text, self.separator.as_deref()).join("\n");
        let text = |rows: String| Options::from([("text", rows.into())]);
        if !self.text.is_empty() && self.text != ["-"] {
            let words = input::words(&self.text);
            sheet.show(text(rows(&words))).await?;
            if !words.is_empty() {
                sheet.warn_if_covered(client).await?;
            }
            return sheet.hold().await;
        }
        let (mut lines, mut is_first) = (input::lines(), true);
        while let Some(line) = sheet.keep_until(lines.recv()).await? {
            let rows = rows(&line);
            // Programs such as playerctl print an empty line when they have nothing to show.
            if rows.trim_matches('\n').is_empty() {
                sheet.hide(text(rows)).await?;
                continue;
            }
            sheet.reveal(text(rows)).await?;
            if std::mem::take(&mut is_first) {
                sheet.warn_if_covered(client).await?;
            }
        }
        target.settle().await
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
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let (left, right) = (input::words(self.left.as_slice()), input::words(self.right.as_slice()));
        target.base.set_line_parts(self.row, &left, &input::words(&self.text), &right).await?;
        screens::warn_if_covered(client, &target, ScreenId::BASE).await?;
        target.settle().await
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
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        target.base.set_field(&self.name, &input::words(&self.text)).await?;
        target.settle().await
    }
}

pub async fn clear(client: &Client) -> Result<()> {
    let target = client.target().await?;
    target.base.clear().await?;
    target.settle().await
}
