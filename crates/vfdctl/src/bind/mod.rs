//! `bind`.

mod binding;
mod press_or_hold;
mod runner;

use std::path::PathBuf;

use binding::Binding;
use clap::Args;
use futures_util::StreamExt;
use press_or_hold::PressOrHold;
use runner::Runner;
use vfdd_client::protocol::kind;
use vfdd_client::{FollowedDisplay, KeyAction};
use vfdd_text::read_file;

use crate::error::Result;
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "Each command runs in /bin/sh, with VFDD_DISPLAY, VFDD_KEY and VFDD_ACTION in its environment.")]
pub struct Bind {
    /// Read bindings from this file too, one on each line
    #[arg(long, short, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// KEY=COMMAND, where :hold, :repeat or :release may follow the key
    #[arg(value_name = "BINDING", required_unless_present = "file")]
    bindings: Vec<String>,
}

impl Bind {
    /// Reads the bindings. That needs no daemon, so a mistake in them is told first.
    pub fn read(&self) -> Result<Bindings> {
        let mut all = Vec::new();
        for path in &self.file {
            let text = read_file(path).map_err(|error| format!("{}: {error}", path.display()))?;
            for (index, line) in text.lines().map(str::trim).enumerate() {
                if !line.is_empty() && !line.starts_with('#') {
                    all.push(Binding::read(line, format!("{}:{}: ", path.display(), index + 1))?);
                }
            }
        }
        for text in &self.bindings {
            all.push(Binding::read(text, String::new())?);
        }
        for (index, binding) in all.iter().enumerate() {
            if all[..index].iter().any(|other| other.is_for(&binding.key, binding.action)) {
                return Err(format!("{}{binding} is bound twice; join the commands with `;`", binding.place).into());
            }
        }
        if all.is_empty() {
            return Err("there is no binding; write a line like `play=playerctl play-pause`".to_string().into());
        }
        Ok(Bindings { all })
    }
}

async fn shows_menu(display: &FollowedDisplay) -> bool {
    let Ok(Some(display)) = display.current() else { return false };
    display.control.screens().await.unwrap_or_default().iter().any(|screen| screen.kind == kind::MENU)
}

async fn key_names(display: &FollowedDisplay) -> Result<Vec<String>> {
    loop {
        let keypad = display.present().await?.keypad.ok_or(vfdd_client::Error::NoKeypad)?;
        match keypad.keys().await {
            Err(vfdd_client::Error::DaemonGone) => display.refresh().await?,
            names => return Ok(names?),
        };
    }
}

/// Tells the daemon, and any that follows it, that these keys are taken. Only members of the group `vfd` may.
async fn keep_claiming(mut display: FollowedDisplay, keys: Vec<String>) -> vfdd_client::Result<()> {
    let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
    loop {
        if let Some(keypad) = display.current()?.and_then(|display| display.keypad) {
            keypad.claim(&keys).await.ok();
        }
        display.changed().await?;
    }
}

pub struct Bindings {
    all: Vec<Binding>,
}

impl Bindings {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.follow_keypad().await?;
        let mut events = display.keys().await?;
        self.check_names(&key_names(&display).await?)?;
        let runners: Vec<Runner> = self.all.iter().map(Runner::start).collect::<std::io::Result<_>>()?;
        tokio::spawn(keep_claiming(display.clone(), self.all.iter().map(|binding| binding.key.clone()).collect()));
        let mut keys = PressOrHold::default();
        while let Some(event) = events.next().await.transpose()? {
            for (index, action) in keys.triggered(&self.all, &event.name, event.action) {
                // A menu keeps a key's hold to itself, so under one a long press would pass for a short one.
                let is_late_press = action == KeyAction::Press && event.action == KeyAction::Release;
                // Asking may have taken long.
                if !(is_late_press && shows_menu(&display).await) && event.is_fresh() {
                    runners[index].run(&event, action);
                }
            }
        }
        Err(vfdd_client::Error::BusGone.into())
    }

    fn check_names(&self, names: &[String]) -> Result<()> {
        match self.all.iter().find(|binding| !names.iter().any(|name| binding.is_for(name, binding.action))) {
            Some(binding) => Err(format!("{}{}", binding.place, binding.explain_unknown_key(names)).into()),
            None => Ok(()),
        }
    }
}
