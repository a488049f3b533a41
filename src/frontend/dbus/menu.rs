//! What the methods of `io.vfdd1.Menu` do.

use std::sync::Arc;

use vfdd_core::menu::{NumberQuestion, Outcome, Question, Scale, TreeId};
use vfdd_core::screen::Owner;
use zbus::{Connection, Message};

use super::error::{Error, Result};
use super::objects::Interface;
use super::options::{Dictionary, Options};
use crate::display::Display;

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
    /// Whether its caller is sent each value that a number takes.
    is_live: bool,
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
    let options = Options::only(options, &["min", "max", "value", "step", "decimals", "live", "timeout_ms"])?;
    let min = options.get("min")?.unwrap_or(0);
    let max = options.get("max")?.unwrap_or(100);
    let value = options.get("value")?.unwrap_or(min.max(0).min(max));
    let step = options.get("step")?.unwrap_or(1);
    let decimals = options.get("decimals")?.unwrap_or(0);
    let is_live = options.get("live")?.unwrap_or(false);
    let question = NumberQuestion { title, scale: Scale { value, min, max, step }, decimals, is_live };
    ask(owner, display, &Question::Number(question), &options)
}

fn ask(owner: Owner, display: &Arc<Display>, question: &Question, options: &Options) -> Result<Asked> {
    let idle = options.milliseconds("timeout_ms", 0..=u32::MAX)?.filter(|idle| !idle.is_zero());
    let returns = match question {
        Question::Choose { .. } => Returns::Index,
        Question::Confirm(_) => Returns::Boolean,
        Question::Number(_) => Returns::Number,
    };
    let is_live = matches!(question, Question::Number(number) if number.is_live);
    display.update_menus(|menus| {
        menus.check_keys().map_err(|problem| Error::own("NoKeys", problem.to_string()))?;
        Ok(Asked { display: display.clone(), id: menus.ask(owner, question, idle)?, returns, is_live })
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
    pub async fn reply(self, call: Message, connection: Connection) -> Result<Message> {
        let mut news = self.display.menu_events();
        let answer = loop {
            let (steps, outcome) = self.display.read_menus(|menus| (menus.take_steps(self.id), menus.outcome(self.id)));
            if self.is_live {
                for value in steps {
                    send_value(&connection, &call, value).await?;
                }
            }
            match outcome {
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

/// Tells the sender of `call` alone what its number is now.
async fn send_value(connection: &Connection, call: &Message, value: i32) -> zbus::Result<()> {
    let header = call.header();
    let Some((path, caller)) = header.path().zip(header.sender()) else { return Ok(()) };
    let signal = Message::signal(path, Interface::Menu.name(), "NumberChanged").destination(caller.as_str());
    connection.send(&signal.build(&value)?).await
}

impl Drop for Asked {
    fn drop(&mut self) {
        self.display.update_menus(|menus| menus.remove(self.id));
    }
}
