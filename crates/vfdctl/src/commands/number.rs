//! `number`.

use std::ffi::OsString;
use std::ops::ControlFlow;

use clap::Args;
use vfdd_client::NumberQuestion;
use vfdd_terminal::input;
use vfdd_text::Decimal;

use super::menu::TimeoutOption;
use crate::error::{Result, print_line};
use crate::session::Session;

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
    limit: TimeoutOption,
    /// What it is for
    title: Vec<OsString>,
}

impl Number {
    fn question(&self) -> Result<NumberQuestion> {
        let max = self.max.or(Some(DEFAULT_MAX));
        let given = [self.min, max, self.value, self.step];
        let decimals = given.iter().flatten().map(|number| number.places).max().unwrap_or(0);
        let units = |option: &str, number: Option<Decimal>| -> Result<Option<i32>> {
            let Some(number) = number else { return Ok(None) };
            let too_long = || format!("--{option} {number} has too many figures for a number with {decimals} decimals");
            Ok(Some(number.with_places(decimals).ok_or_else(too_long)?.units))
        };
        Ok(NumberQuestion {
            title: input::words(&self.title),
            min: units("min", self.min)?,
            max: units("max", max)?,
            value: units("value", self.value)?,
            step: units("step", self.step)?,
            decimals,
        })
    }

    pub async fn run(self, session: &Session) -> Result<()> {
        let question = self.question()?;
        let display = self.limit.find_display(session).await?;
        let print = |units| print_line(Decimal { units, places: question.decimals });
        let print_step = |units| if print(units).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        print(if self.live {
            display.ask_number_live(&question, self.limit.timeout, print_step).await?
        } else {
            display.ask_number(&question, self.limit.timeout).await?
        })
    }
}
