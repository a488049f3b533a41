//! `number`.

use std::ffi::OsString;
use std::pin::pin;

use clap::Args;
use futures_util::{FutureExt, StreamExt};
use vfdd_text::Decimal;

use super::menu::{TimeoutOption, menus};
use crate::cli::vfdctl::common::{Client, Result, input, print_line};

const DEFAULT_MAX: Decimal = Decimal { units: 100, places: 0 };

#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "The exit status is 1 if the user goes back or no key comes.")]
pub struct Number {
    /// The least [default: 0]
    #[arg(long, value_name = "N")]
    min: Option<Decimal>,
    /// The most [default: 100]
    #[arg(long, value_name = "N")]
    max: Option<Decimal>,
    /// What it is at first [default: the nearest to 0]
    #[arg(long, value_name = "N")]
    value: Option<Decimal>,
    /// What one key changes it by, such as 5 or 0.1 [default: 1 in the last decimal place]
    #[arg(long, value_name = "N")]
    step: Option<Decimal>,
    /// Also print each value as it is reached, before the user confirms it
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    timeout: TimeoutOption,
    /// What it is for
    title: Vec<OsString>,
}

impl Number {
    pub async fn run(self, client: &Client) -> Result<()> {
        let max = self.max.unwrap_or(DEFAULT_MAX);
        let given = [("min", self.min), ("max", Some(max)), ("value", self.value), ("step", self.step)];
        let places = given.iter().filter_map(|(_, number)| *number).map(|number| number.places).max().unwrap_or(0);
        let mut options = self.timeout.options();
        for (key, number) in given {
            let Some(number) = number else { continue };
            let too_long = || format!("--{key} {number} has too many figures for a number with {places} decimals");
            options.insert(key, number.with_places(places).ok_or_else(too_long)?.units.into());
        }
        options.insert("decimals", places.into());
        options.insert("live", self.live.into());

        let print = |units| print_line(Decimal { units, places });
        let menus = menus(client).await?;
        let mut steps = menus.receive_number_changed().await?;
        let title = input::words(&self.title);
        let mut asking = pin!(menus.ask_number(&title, options));
        let answer = loop {
            tokio::select! {
                Some(step) = steps.next() => print(step.args()?.number)?,
                answer = &mut asking => break answer,
            }
        };
        // The last steps may have come together with the answer.
        while let Some(Some(step)) = steps.next().now_or_never() {
            print(step.args()?.number)?;
        }
        print(answer?)
    }
}
