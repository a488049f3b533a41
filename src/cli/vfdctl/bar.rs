//! `bar`.

use std::collections::HashMap;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;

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
    /// Split each line of input here: into text for the other rows, then a label, and last the number
    #[arg(long, short, value_name = "SEP", value_parser = NonEmptyStringValueParser::new())]
    separator: Option<String>,
    /// Use a screen of its own, which goes when the input ends or the command is interrupted, and hides on an empty line
    #[arg(long, short, ignore_case = true, value_parser = PRIORITIES)]
    priority: Option<String>,
}

fn percent(text: &str) -> std::result::Result<f64, String> {
    let number = text.trim().trim_end_matches('%').trim_end().replace(',', ".").parse().ok();
    number
        .filter(|number| (0.0..=100.0).contains(number))
        .ok_or_else(|| format!("{} is not a number from 0 to 100", quoted(text)))
}

/// Where the bar is on the glass.
struct Place {
    row: u32,
    rows: u32,
    columns: u32,
}

impl Place {
    /// The bar after its label, and `texts` on the other rows. Texts that find no row are the label.
    fn draw(&self, texts: &[&str], label: &str, percent: f64) -> std::result::Result<Options, String> {
        let other_rows = (0..self.rows).filter(|row| *row != self.row);
        let mut lines: HashMap<u32, String> =
            other_rows.zip(texts).map(|(row, text)| (row, text.to_string())).collect();
        let left_over = &texts[lines.len()..];
        let label = if left_over.is_empty() { label.into() } else { left_over.join(" ") };
        let start = if label.is_empty() { 0 } else { symbols(&label).len() as u32 + 1 };
        if start >= self.columns {
            return Err(format!("the label leaves no room for the bar in {} cells", self.columns));
        }
        // Padded to the full width, so that no alignment moves it.
        lines.insert(self.row, label + &" ".repeat(self.columns as usize));
        Ok(Options::from([("lines", lines.into()), ("bars", vec![(self.row, start, 0_u32, percent)].into())]))
    }
}

impl Bar {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let (rows, columns) = (target.display.rows().await?, target.display.columns().await?);
        let place = Place { row: self.row.unwrap_or(rows.saturating_sub(1)), rows, columns };
        let first = place.draw(&[], &self.label, self.percent.unwrap_or_default())?;
        let has_own_screen = self.priority.is_some();
        let mut sheet = Sheet::new(&target, Sheet::identity("bar", self.priority), Options::new()).await?;
        if self.percent.is_some() {
            sheet.show(first).await?;
            sheet.warn_if_covered(client).await?;
            return sheet.hold().await;
        }
        let mut lines = input::lines();
        while let Some(line) = sheet.keep_until(lines.recv()).await? {
            let mut texts = input::fields(&line, self.separator.as_deref());
            if has_own_screen && texts.iter().all(|text| text.is_empty()) {
                sheet.hide(Options::new()).await?;
                continue;
            }
            let number = texts.pop().unwrap_or_default();
            match percent(number).and_then(|percent| place.draw(&texts, &self.label, percent)) {
                Ok(changes) => sheet.reveal(changes).await?,
                Err(problem) => complain(problem),
            }
        }
        target.settle().await
    }
}
