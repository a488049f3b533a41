//! Asking the user, who answers with a display's keys.

use std::ops::ControlFlow;
use std::pin::pin;
use std::time::Duration;

use futures_util::{FutureExt, StreamExt};
use tokio::time::{sleep, timeout};

use crate::update::{Options, milliseconds};
use crate::{Display, Error, Result};

/// How often the daemon is asked whether it is still there, while the user takes their time.
const PING_PERIOD: Duration = Duration::from_secs(1);

/// How long it may take to answer that: as long as the question's timeout, within these.
const SHORTEST_PING_TIMEOUT: Duration = Duration::from_secs(2);
const LONGEST_PING_TIMEOUT: Duration = Duration::from_secs(25);

/// A list to choose from.
#[derive(Clone, Debug, Default)]
pub struct ListQuestion {
    /// What stands above it.
    pub title: String,
    /// At least one.
    pub items: Vec<String>,
    /// The one that is selected at first.
    pub selected: usize,
}

/// A number to set. With decimals, all its numbers count in the last place: with one, 875 shows as 87.5.
#[derive(Clone, Debug, Default)]
pub struct NumberQuestion {
    /// What it is for.
    pub title: String,
    /// The least, or else 0.
    pub min: Option<i32>,
    /// The most, or else 100.
    pub max: Option<i32>,
    /// What it is at first, or else the nearest to 0.
    pub value: Option<i32>,
    /// What one key changes it by, or else 1.
    pub step: Option<i32>,
    /// How many figures show after the point.
    pub decimals: u8,
}

fn timeout_option(timeout: Option<Duration>) -> Options {
    Options::from_iter(timeout.map(|timeout| ("timeout_ms", milliseconds(timeout))))
}

impl NumberQuestion {
    fn options(&self, timeout: Option<Duration>) -> Options {
        let mut options = timeout_option(timeout);
        for (key, number) in [("min", self.min), ("max", self.max), ("value", self.value), ("step", self.step)] {
            options.extend(number.map(|number| (key, number.into())));
        }
        options.extend((self.decimals > 0).then(|| ("decimals", self.decimals.into())));
        options
    }
}

/// Each question waits for a key for `timeout`, or else as long as the display's config says. It fails with
/// [`Error::Cancelled`] if the user goes back, with [`Error::TimedOut`] if no key comes, and with [`Error::NoAnswer`]
/// if the daemon hangs.
impl Display {
    /// Returns the index of the item that the user chooses.
    pub async fn choose(&self, question: &ListQuestion, timeout: Option<Duration>) -> Result<usize> {
        let mut options = timeout_option(timeout);
        options.insert("title", question.title.clone().into());
        options.insert("selected", u32::try_from(question.selected).unwrap_or(u32::MAX).into());
        let index = self.unless_it_hangs(timeout, self.menu.choose(&question.items, options)).await? as usize;
        if index < question.items.len() {
            Ok(index)
        } else {
            Err(Error::Other("vfdd has answered with no item".into()))
        }
    }

    /// Asks for No, which is selected at first, or Yes.
    pub async fn confirm(&self, question: &str, timeout: Option<Duration>) -> Result<bool> {
        self.unless_it_hangs(timeout, self.menu.confirm(question, timeout_option(timeout))).await
    }

    /// Returns the number that the user sets.
    pub async fn ask_number(&self, question: &NumberQuestion, timeout: Option<Duration>) -> Result<i32> {
        self.unless_it_hangs(timeout, self.menu.ask_number(&question.title, question.options(timeout))).await
    }

    /// The same, and gives `on_step` each value on the way. That may end the question, as if the user had gone back.
    pub async fn ask_number_live(
        &self,
        question: &NumberQuestion,
        timeout: Option<Duration>,
        mut on_step: impl FnMut(i32) -> ControlFlow<()>,
    ) -> Result<i32> {
        let mut options = question.options(timeout);
        options.insert("live", true.into());
        let mut steps = self.menu.receive_number_changed().await?;
        let mut asking = pin!(self.unless_it_hangs(timeout, self.menu.ask_number(&question.title, options)));
        let answer = loop {
            tokio::select! {
                Some(step) = steps.next() => if on_step(step.args()?.number).is_break() {
                    self.withdraw_questions().await?;
                    return Err(Error::Cancelled);
                },
                answer = &mut asking => break answer,
            }
        };
        // The last steps may have come together with the answer.
        while let Some(Some(step)) = steps.next().now_or_never() {
            if on_step(step.args()?.number).is_break() {
                break;
            }
        }
        answer
    }

    /// Closes this program's questions. One whose call has been dropped stays open until then.
    pub async fn withdraw_questions(&self) -> Result<()> {
        self.menu.cancel().await
    }

    async fn unless_it_hangs<T>(&self, limit: Option<Duration>, call: impl Future<Output = Result<T>>) -> Result<T> {
        let limit = limit.unwrap_or(LONGEST_PING_TIMEOUT).clamp(SHORTEST_PING_TIMEOUT, LONGEST_PING_TIMEOUT);
        let hang = async {
            loop {
                sleep(PING_PERIOD).await;
                if timeout(limit, self.control.name()).await.is_err() {
                    return Error::NoAnswer;
                }
            }
        };
        tokio::select! {
            biased;
            answer = call => answer,
            error = hang => Err(error),
        }
    }
}
