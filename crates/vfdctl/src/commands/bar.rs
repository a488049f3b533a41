//! `bar`.

use std::ffi::OsString;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use vfdd_apps::priority_parser;
use vfdd_client::{Display, Priority, Row, Update};
use vfdd_terminal::{input, print_error};
use vfdd_text::{quoted, symbols};

use crate::error::Result;
use crate::screen_writer::ScreenWriter;
use crate::session::Session;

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
    #[arg(long, short, ignore_case = true, value_parser = priority_parser(Priority::Hidden))]
    priority: Option<Priority>,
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
    fn draw(&self, texts: &[&str], label: &str, percent: f64) -> Update {
        let other_rows = (0..self.rows).filter(|row| *row != self.row);
        let mut update = Update::new();
        update.rows = other_rows.zip(texts).map(|(row, text)| (row, Row::plain(*text))).collect();
        let mut label = match &texts[update.rows.len()..] {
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
        update.row(self.row, Row { bar: Some(percent), ..Row::ends(label, "") })
    }
}

impl Bar {
    /// Whether it may run for long.
    pub fn stays(&self) -> bool {
        self.percent.is_none() || self.priority.is_some()
    }

    fn place_on(&self, display: &Display) -> Place {
        let (rows, columns) = (display.info.rows, display.info.columns);
        Place { row: self.row.unwrap_or(rows.saturating_sub(1)), rows, columns }
    }

    pub async fn run(&self, session: &Session) -> Result<()> {
        let display = session.follow().await?;
        let mut place = self.place_on(&display.present().await?);
        let label = input::words(std::slice::from_ref(&self.label));
        if !label.is_empty() && symbols(&label).len() + 1 >= place.columns as usize {
            return Err(format!("the label leaves no room for the bar in {} cells", place.columns).into());
        }
        let writer = ScreenWriter::new(display.clone(), "bar", self.priority);
        if let Some(percent) = self.percent {
            writer.show(place.draw(&[], &label, percent)).await?;
            writer.warn_if_covered(session).await;
            return writer.hold().await;
        }
        let mut lines = input::lines();
        while let Some(line) = writer.next_line(&mut lines).await? {
            let mut texts = input::fields(&line, self.separator.as_deref());
            if self.priority.is_some() && texts.iter().all(|text| text.is_empty()) {
                writer.hide(Update::new()).await?;
                continue;
            }
            if let Some(display) = display.current()? {
                place = self.place_on(&display);
            }
            let number = texts.pop().unwrap_or_default();
            match percent(number) {
                Ok(percent) => writer.show(place.draw(&texts, &label, percent)).await?,
                Err(problem) => print_error(problem),
            }
        }
        writer.finish().await
    }
}
