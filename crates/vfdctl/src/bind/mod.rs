//! `bind`.

mod binding;
mod runner;

use std::collections::BTreeSet;
use std::path::PathBuf;

use binding::Binding;
use clap::Args;
use futures_util::StreamExt;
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
        Ok(Bindings { all, undecided: BTreeSet::new() })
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

pub struct Bindings {
    all: Vec<Binding>,
    /// The keys that are down, and whose press may yet turn out short or long.
    undecided: BTreeSet<String>,
}

impl Bindings {
    pub async fn run(mut self, session: &Session) -> Result<()> {
        let display = session.follow_keypad().await?;
        let mut events = display.keys().await?;
        self.check_names(&key_names(&display).await?)?;
        let runners: Vec<Runner> = self.all.iter().map(Runner::start).collect::<std::io::Result<_>>()?;
        while let Some(event) = events.next().await.transpose()? {
            for (index, action) in self.triggered(&event.name, event.action) {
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

    /// The bindings that an event runs, each with what to call the event.
    fn triggered(&mut self, key: &str, action: KeyAction) -> Vec<(usize, KeyAction)> {
        let bound = |action| Some((self.all.iter().position(|binding| binding.is_for(key, action))?, action));
        let (press, hold, repeat) = (bound(KeyAction::Press), bound(KeyAction::Hold), bound(KeyAction::Repeat));
        // A key that is only bound to repeat would otherwise do nothing when it is tapped.
        let short = press.or(repeat.map(|(index, _)| (index, KeyAction::Press)));
        let mut due = Vec::new();
        match action {
            KeyAction::Press if hold.is_some() => {
                self.undecided.insert(key.into());
            }
            KeyAction::Press => due.extend(short),
            KeyAction::Release => {
                if self.undecided.remove(key) {
                    due.extend(short);
                }
                due.extend(bound(KeyAction::Release));
            }
            KeyAction::Hold | KeyAction::Repeat => {
                if let Some(long) = bound(action) {
                    self.undecided.remove(key);
                    due.push(long);
                }
            }
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The commands that some actions of the key `a` run.
    fn commands(bindings: &[&str], actions: &str) -> String {
        let bindings = bindings.iter().map(|text| text.to_string()).collect();
        let mut bindings = Bind { file: Vec::new(), bindings }.read().unwrap();
        let run: Vec<_> =
            actions.split(' ').flat_map(|action| bindings.triggered("a", KeyAction::named(action).unwrap())).collect();
        run.iter().map(|(index, _)| bindings.all[*index].command.as_str()).collect()
    }

    #[test]
    fn a_short_press_and_a_long_one_each_run_their_own() {
        let (short, long) = ("press release", "press repeat hold repeat release");
        for (bindings, on_press, on_short, on_long) in [
            (&["A=p"][..], "p", "p", "p"),
            (&["a=p", "a:hold=h"], "", "p", "h"),
            (&["a:hold=h"], "", "", "h"),
            (&["a:repeat=r"], "r", "r", "rrr"),
            (&["a:press=p", "a:REPEAT=r", "a:release=u"], "p", "pu", "prru"),
            (&["a=p", "a:repeat=r", "a:hold=h", "b=x"], "", "p", "rhr"),
        ] {
            let run = ["press", short, long].map(|actions| commands(bindings, actions));
            assert_eq!(run, [on_press, on_short, on_long], "{bindings:?}");
        }
        assert_eq!(commands(&["a=p", "a:hold=h"], "release press repeat release release"), "p");
    }
}
