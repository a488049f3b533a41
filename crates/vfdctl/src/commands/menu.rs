//! `menu` and `confirm`.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use clap::Args;
use vfdd_client::{Display, ListQuestion};
use vfdd_core::menu::MAX_ITEMS;
use vfdd_terminal::input;
use vfdd_text::{decode, printable};

use crate::error::{Error, Result, print_line};
use crate::global_options::CALL_TIMEOUT;
use crate::session::Session;
use crate::values::seconds;

#[derive(Args)]
pub struct TimeoutOption {
    /// Give up when no key has come for this long, such as 10 or 2min [default: the display's menu_timeout_s]
    #[arg(long, short, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

#[derive(Args)]
#[command(after_help = "The exit status is 1, with no output, if the user goes back or no key comes.")]
pub struct Menu {
    /// What stands above the list
    #[arg(long)]
    title: Option<OsString>,
    /// The item that is selected at first, if it is among them
    #[arg(long, value_name = "ITEM")]
    selected: Option<OsString>,
    #[command(flatten)]
    limit: TimeoutOption,
    /// The items [default: the lines of standard input]
    #[arg(value_name = "ITEM")]
    items: Vec<OsString>,
}

#[derive(Args)]
#[command(after_help = "The exit status is 0 for Yes. It is 1 for No, and if the user goes back or no key comes.")]
pub struct Confirm {
    #[command(flatten)]
    limit: TimeoutOption,
    /// What to ask
    #[arg(required = true)]
    question: Vec<OsString>,
}

impl TimeoutOption {
    /// The display that was asked for, or else the only one that has keys.
    pub async fn find_display(&self, session: &Session) -> Result<Display> {
        let finding = async {
            match session.client.display(&session.choice.clone().with_keys()).await {
                // Any of them will say which keys to name.
                Err(vfdd_client::Error::NoKeypad) => Ok(session.displays().await?.remove(0)),
                found => Ok(found?),
            }
        };
        // The connection has no limit on a call, since the user may take any time.
        let limit = self.timeout.unwrap_or(CALL_TIMEOUT).clamp(Duration::from_secs(2), CALL_TIMEOUT);
        tokio::time::timeout(limit, finding).await.unwrap_or(Err(vfdd_client::Error::NoAnswer.into()))
    }
}

impl Menu {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = self.limit.find_display(session).await?;
        let items = self.items().await?;
        let selected = self.selected.as_ref().map(|item| input::without_colours(item.as_bytes()));
        let question = ListQuestion {
            title: input::words(self.title.as_slice()),
            items: items.iter().map(|item| input::text_of(item)).collect(),
            selected: items.iter().position(|item| Some(item) == selected.as_ref()).unwrap_or(0),
        };
        let index = display.choose(&question, self.limit.timeout).await?;
        if io::stdout().is_terminal() {
            return print_line(printable(&question.items[index]));
        }
        // A script needs the item as it gave it: in another encoding, a file's name is another file's.
        Ok(io::stdout().write_all(&[items[index].as_slice(), b"\n"].concat())?)
    }

    async fn items(&self) -> Result<Vec<Vec<u8>>> {
        let mut items: Vec<Vec<u8>> = self.items.iter().map(|item| input::without_colours(item.as_bytes())).collect();
        if !items.is_empty() {
            return Ok(items);
        }
        if io::stdin().is_terminal() {
            return Err("give the items as arguments, or pipe them in, one on each line".to_string().into());
        }
        let mut lines = input::raw_lines();
        while let Some(line) = lines.recv().await {
            if !decode(&line).trim().is_empty() {
                items.push(line);
            }
            if items.len() > MAX_ITEMS {
                return Err(format!("there are more items than a menu can have, which is {MAX_ITEMS}").into());
            }
        }
        Ok(items)
    }
}

impl Confirm {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = self.limit.find_display(session).await?;
        let is_yes = display.confirm(&input::words(&self.question), self.limit.timeout).await?;
        if is_yes { Ok(()) } else { Err(Error::Declined) }
    }
}
