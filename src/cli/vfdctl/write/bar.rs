//! `bar`.

use std::collections::HashMap;
use std::ffi::OsString;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use vfdd_core::screen::Priority;
use vfdd_text::{quoted, symbols};

use crate::cli::vfdctl::common::sheet::{Options, Sheet, priorities};
use crate::cli::vfdctl::common::{Client, Result, input, print_error};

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
    label: OsString,
    /// Split each line of input here: into text for the other rows, then a label, and last the number
    #[arg(long, short, value_name = "SEP", value_parser = NonEmptyStringValueParser::new())]
    separator: Option<String>,
    /// Use a screen of its own, which goes when the input ends or the command is interrupted, and hides on an empty line
    #[arg(long, short, ignore_case = true, value_parser = priorities(Priority::Hidden))]
    priority: Option<String>,
}

fn percent(text: &str) -> std::result::Result<f64, String> {
    let number = text.trim().trim_end_matches('%').trim_end().replace(',', ".").parse().ok();
    number
        .filter(|number| (0.0..=100.0).contains(number))
        .ok_or_else(|| format!("{} is not a number from 0 to 100", quoted(text)))
}

/// Where the bar is on the display.
struct Place {
    row: u32,
    rows: u32,
    columns: u32,
}

impl Place {
    /// The bar after its label, and `texts` on the other rows. Texts that find no row are the label.
    fn draw(&self, texts: &[&str], label: &str, percent: f64) -> Options {
        let other_rows = (0..self.rows).filter(|row| *row != self.row);
        let lines: HashMap<u32, String> = other_rows.zip(texts).map(|(row, text)| (row, text.to_string())).collect();
        let mut label = match &texts[lines.len()..] {
            [] => label.to_string(),
            // The bar keeps a quarter of the row, whatever a stream sends.
            left_over => symbols(&left_over.join(" "))
                .into_iter()
                .take((self.columns as usize * 3 / 4).saturating_sub(1))
                .collect(),
        };
        if !label.is_empty() {
            label.push(' ');
        }
        // As a fixed part, since only the daemon knows how many cells it takes.
        let parts = HashMap::from([(self.row, (label, "", ""))]);
        Options::from([
            ("lines", lines.into()),
            ("parts", parts.into()),
            ("bars", vec![(self.row, 0_u32, 0_u32, percent)].into()),
        ])
    }
}

impl Bar {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let (rows, columns) = (target.display.rows().await?, target.display.columns().await?);
        let place = Place { row: self.row.unwrap_or(rows.saturating_sub(1)), rows, columns };
        let label = input::words(&[self.label]);
        if !label.is_empty() && symbols(&label).len() + 1 >= columns as usize {
            return Err(format!("the label leaves no room for the bar in {columns} cells").into());
        }
        let has_own_screen = self.priority.is_some();
        let mut sheet = Sheet::new(&target, Sheet::identity("bar", self.priority), Options::new()).await?;
        if let Some(percent) = self.percent {
            sheet.show(place.draw(&[], &label, percent)).await?;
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
            match percent(number) {
                Ok(percent) => sheet.reveal(place.draw(&texts, &label, percent)).await?,
                Err(problem) => print_error(problem),
            }
        }
        target.settle().await
    }
}
