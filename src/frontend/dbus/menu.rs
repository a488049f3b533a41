//! What the methods of `io.vfdd1.Menu` do.

use std::sync::Arc;

use zbus::Message;

use super::error::{Error, Result};
use super::options::{Dictionary, Options};
use crate::display::Display;
use crate::menu::{Outcome, Question, Scale, TreeId};
use crate::screen::Owner;

/// The type of a question's answer.
#[derive(Clone, Copy)]
enum Returns {
    Index,
    Boolean,
    Number,
}

/// A question that waits for its answer. Dropping this withdraws it.
pub struct Asked {
    display: Arc<Display>,
    id: TreeId,
    returns: Returns,
}

pub fn choose(owner: Owner, display: &Arc<Display>, items: Vec<&str>, options: Dictionary) -> Result<Asked> {
    let options = Options::only(options, &["title", "selected", "timeout_ms"])?;
    let title = options.get("title")?.unwrap_or_default();
    let selected = options.get("selected")?.unwrap_or(0);
    ask(owner, display, &Question::Choose { title, items, selected }, &options)
}

pub fn confirm(owner: Owner, display: &Arc<Display>, question: &str, options: Dictionary) -> Result<Asked> {
    ask(owner, display, &Question::Confirm(question), &Options::only(options, &["timeout_ms"])?)
}

pub fn ask_number(owner: Owner, display: &Arc<Display>, title: &str, options: Dictionary) -> Result<Asked> {
    let options = Options::only(options, &["min", "max", "value", "step", "timeout_ms"])?;
    let min = options.get("min")?.unwrap_or(0);
    let max = options.get("max")?.unwrap_or(100);
    let value = options.get("value")?.unwrap_or(min.max(0).min(max));
    let step = options.get("step")?.unwrap_or(1);
    ask(owner, display, &Question::Number { title, scale: Scale { value, min, max, step } }, &options)
}

fn ask(owner: Owner, display: &Arc<Display>, question: &Question, options: &Options) -> Result<Asked> {
    let idle = options.milliseconds("timeout_ms", 0..=u32::MAX)?.filter(|idle| !idle.is_zero());
    let returns = match question {
        Question::Choose { .. } => Returns::Index,
        Question::Confirm(_) => Returns::Boolean,
        Question::Number { .. } => Returns::Number,
    };
    display.update_menus(|menus| {
        menus.check_keys().map_err(|problem| Error::own("NoKeys", problem.to_string()))?;
        Ok(Asked { display: display.clone(), id: menus.ask(owner, question, idle)?, returns })
    })
}

/// Withdraws the questions of one client.
pub fn cancel(display: &Display, owner: &Owner) {
    for id in display.read_menus(|menus| menus.owned_by(owner)) {
        display.update_menus(|menus| menus.remove(id));
    }
}

impl Asked {
    /// Waits for the user, and makes the reply to `call`.
    pub async fn reply(self, call: Message) -> Result<Message> {
        let mut news = self.display.menu_news();
        let answer = loop {
            match self.display.read_menus(|menus| menus.outcome(self.id)) {
                Some(Outcome::Answer(answer)) => break answer,
                Some(Outcome::Cancelled) => return Err(Error::own("Cancelled", "the question was cancelled")),
                Some(Outcome::TimedOut) => return Err(Error::own("TimedOut", "no key was pressed in time")),
                Some(Outcome::Closed) => {
                    return Err(Error::own("Closed", "the question was closed by a reload or a stop of vfdd"));
                }
                None => news.changed().await.ok(),
            };
        };
        let header = call.header();
        let reply = Message::method_return(&header);
        Ok(match self.returns {
            Returns::Index => reply.build(&answer.unsigned_abs()),
            Returns::Boolean => reply.build(&(answer == 1)),
            Returns::Number => reply.build(&answer),
        }?)
    }
}

impl Drop for Asked {
    fn drop(&mut self) {
        self.display.update_menus(|menus| menus.remove(self.id));
    }
}
