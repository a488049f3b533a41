//! `menu` and `confirm`.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use clap::Args;
use vfdd_core::menu::MAX_ITEMS;
use vfdd_text::{decode, printable};

use crate::api::MenuProxy;
use crate::cli::vfdctl::common::client::{only, proxy};
use crate::cli::vfdctl::common::sheet::Options;
use crate::cli::vfdctl::common::values::{seconds, whole_milliseconds};
use crate::cli::vfdctl::common::{Client, Error, Result, input, print_line};

#[derive(Args)]
pub struct TimeoutOption {
    /// Give up when no key has come for this long, such as 10 or 2min [default: the display's menu_timeout_s]
    #[arg(long, short, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl TimeoutOption {
    pub fn options(&self) -> Options {
        Options::from_iter(self.timeout.map(|timeout| ("timeout_ms", whole_milliseconds(timeout).into())))
    }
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
    timeout: TimeoutOption,
    /// The items [default: the lines of standard input]
    #[arg(value_name = "ITEM")]
    items: Vec<OsString>,
}

#[derive(Args)]
#[command(after_help = "The exit status is 0 for Yes. It is 1 for No, and if the user goes back or no key comes.")]
pub struct Confirm {
    #[command(flatten)]
    timeout: TimeoutOption,
    /// What to ask
    #[arg(required = true)]
    question: Vec<OsString>,
}

/// The display that was asked for, or else the only one that has keys.
pub async fn menus(client: &Client) -> Result<MenuProxy<'static>> {
    let mut targets = client.targets().await?;
    if targets.iter().any(|target| target.keypad.is_some()) {
        targets.retain(|target| target.keypad.is_some());
    } else {
        // Any of them will say which keys to name.
        targets.truncate(1);
    }
    let path = only(targets)?.display.inner().path().to_owned();
    proxy(&client.connection, &client.daemon().await?, path.into()).await
}

impl Menu {
    pub async fn run(self, client: &Client) -> Result<()> {
        let menus = menus(client).await?;
        let items = self.items().await?;
        let mut options = self.timeout.options();
        options.insert("title", input::words(self.title.as_slice()).into());
        let selected = self.selected.as_ref().map(|item| input::without_colours(item.as_bytes()));
        if let Some(index) = items.iter().position(|item| Some(item) == selected.as_ref()) {
            options.insert("selected", (index as u32).into());
        }
        let labels: Vec<String> = items.iter().map(|item| input::text_of(item)).collect();
        let index = menus.choose(&labels, options).await? as usize;
        let chosen = items.get(index).ok_or("the daemon has answered with no item".to_string())?;
        if io::stdout().is_terminal() {
            return print_line(printable(&labels[index]));
        }
        // A script needs the item as it gave it: in another encoding, a file's name is another file's.
        Ok(io::stdout().write_all(&[chosen.as_slice(), b"\n"].concat())?)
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
    pub async fn run(self, client: &Client) -> Result<()> {
        let is_yes = menus(client).await?.confirm(&input::words(&self.question), self.timeout.options()).await?;
        if is_yes { Ok(()) } else { Err(Error::Declined) }
    }
}
