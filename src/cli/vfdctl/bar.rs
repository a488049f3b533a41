//! `bar`.

use std::collections::HashMap;

use clap::Args;

use super::sheet::{Options, PRIORITIES, Sheet};
use super::{Client, Result, complain, input};
use crate::text::{quoted, symbols};

#[derive(Args)]
pub struct Bar {
    /// How full it is, from 0 to 100
    #[arg(value_parser = percent)]
    percent: Option<f64>,
    /// Its row, from 0 [default: the last]
    #[arg(long, short)]
    row: Option<u32>,
    /// Text before it
    #[arg(long, short, default_value = "")]
    label: String,
    /// Use a screen of its own, which goes when the input ends or the command is interrupted
    #[arg(long, short, ignore_case = true, value_parser = PRIORITIES)]
    priority: Option<String>,
}

fn percent(text: &str) -> std::result::Result<f64, String> {
    let number = text.trim().trim_end_matches('%').trim_end().replace(',', ".").parse().ok();
    number
        .filter(|number| (0.0..=100.0).contains(number))
        .ok_or_else(|| format!("{} is not a number from 0 to 100", quoted(text)))
}

impl Bar {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let (row, columns) =
            (self.row.unwrap_or(target.display.rows().await?.saturating_sub(1)), target.display.columns().await?);
        let start = if self.label.is_empty() { 0 } else { symbols(&self.label).len() as u32 + 1 };
        if start >= columns {
            return Err(format!("the label leaves no room for the bar in {columns} cells").into());
        }
        // Padded to the full width, so that no alignment moves it.
        let label = HashMap::from([(row, self.label + &" ".repeat(columns as usize))]);
        let mut sheet =
            Sheet::new(&target, Sheet::identity("bar", self.priority), Options::from([("lines", label.into())]))
                .await?;
        let bar = |percent: f64| Options::from([("bars", vec![(row, start, 0_u32, percent)].into())]);
        if let Some(percent) = self.percent {
            sheet.show(bar(percent)).await?;
            return sheet.hold().await;
        }
        let mut lines = input::lines();
        while let Some(line) = sheet.keep_until(lines.recv()).await? {
            match percent(&line) {
                Ok(percent) => sheet.show(bar(percent)).await?,
                Err(problem) => complain(problem),
            }
        }
        target.settle().await
    }
}
