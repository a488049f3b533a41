//! `text`, `line`, `field` and `clear`.

use std::ffi::OsString;

use clap::Args;

use super::sheet::{Layout, Options, PRIORITIES, Sheet};
use super::{Client, Result, input};

#[derive(Args)]
pub struct Text {
    /// The text, in which a newline starts the next row
    #[arg(allow_negative_numbers = true)]
    text: Vec<OsString>,
    /// Use a screen of its own, which goes when the input ends or the command is interrupted, and hides on an empty line
    #[arg(long, short, ignore_case = true, value_parser = PRIORITIES)]
    priority: Option<String>,
    #[command(flatten)]
    layout: Layout,
}

impl Text {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let mut sheet =
            Sheet::new(&target, Sheet::identity("text", self.priority.clone()), self.layout.options()).await?;
        if !self.text.is_empty() && self.text != ["-"] {
            sheet.show(Options::from([("text", input::words(&self.text).into())])).await?;
            return sheet.hold().await;
        }
        let mut lines = input::lines();
        while let Some(line) = sheet.keep_until(lines.recv()).await? {
            // Programs such as playerctl print an empty line when they have nothing to show.
            let priority = self
                .priority
                .clone()
                .map(|priority| ("priority", if line.is_empty() { "hidden".into() } else { priority.into() }));
            sheet.show([("text", line.into())].into_iter().chain(priority).collect()).await?;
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
