//! `map`: from an unknown glass to a panel file.
//!
//! The interview is a function of the answers so far. So going back is dropping the last answer,
//! and the answers are all the progress that there is to keep.

mod findings;
mod interview;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use futures_util::StreamExt;
use interview::{Pause, Question, Subject, interview};
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;

use super::client::Target;
use super::sheet::{create, exclusive};
use super::{Client, Result, input, say};
use crate::chip::Chip;
use crate::document::Document;
use crate::panel::Panel;
use crate::text::printable;

#[derive(Args)]
pub struct Map {
    /// The panel file to write. Until it is, the answers are kept in FILE.progress
    #[arg(default_value = "panel.toml")]
    file: PathBuf,
    /// How many grids the glass has [default: up to the last that lights anything]
    #[arg(long)]
    grids: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct Progress {
    version: u32,
    chip: String,
    grids: Option<usize>,
    answers: Vec<String>,
}

fn at(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

impl Progress {
    fn load(path: &Path, chip: Chip, grids: Option<usize>) -> Result<Self> {
        let json = match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Self { version: 1, chip: chip.name().into(), grids, answers: Vec::new() });
            }
            json => json.map_err(at(path))?,
        };
        let fits =
            |kept: &Self| kept.version == 1 && kept.chip == chip.name() && (grids.is_none() || grids == kept.grids);
        let kept = serde_json::from_slice(&json).ok().filter(fits);
        let kept: Self = kept
            .ok_or_else(|| format!("{} is not from mapping this glass; remove it to start afresh", path.display()))?;
        say(format_args!("Going on after the {} answers in {}.", kept.answers.len(), path.display()))?;
        Ok(kept)
    }

    fn save(&self, path: &Path) -> Result<()> {
        let draft = path.with_extension("progress-new");
        let json = serde_json::to_vec(self).map_err(io::Error::from);
        Ok(json.and_then(|json| fs::write(&draft, json)).and_then(|()| fs::rename(&draft, path)).map_err(at(path))?)
    }
}

/// The position of each key as it is pressed. Without a keypad, the channel is closed.
async fn presses(target: &Target) -> Result<mpsc::Receiver<String>> {
    let (sender, receiver) = mpsc::channel(16);
    if let Some(keypad) = &target.keypad {
        let positions: Vec<(String, String)> =
            keypad.keys().await?.into_iter().zip(keypad.positions().await?).collect();
        let mut signals = keypad.receive_key().await?;
        tokio::spawn(async move {
            while let Some(signal) = signals.next().await {
                let press = signal.args().ok().filter(|event| event.action == "press");
                if let Some((_, position)) =
                    press.and_then(|press| positions.iter().find(|(name, _)| *name == press.name))
                {
                    sender.try_send(position.clone()).ok();
                }
            }
        });
    }
    Ok(receiver)
}

fn pose(question: &Question) -> Result<()> {
    say("")?;
    question.art.iter().try_for_each(|line| say(format_args!("    {line}")))?;
    say(&question.prompt)?;
    Ok(write!(io::stdout(), "> ").and_then(|()| io::stdout().flush())?)
}

impl Map {
    pub async fn run(self, client: &Client) -> Result<()> {
        let target = client.target().await?;
        let chip = Chip::named(&target.display.chip().await?).filter(|chip| chip.max_grids() > 0);
        let chip = chip.ok_or_else(|| {
            "this chip takes no panel file; `columns`, `rows` and `reverse` describe its glass".to_string()
        })?;
        if self.grids.is_some_and(|grids| !(1..=chip.max_grids()).contains(&grids)) {
            return Err(format!("the {chip} has 1 to {} grids", chip.max_grids()).into());
        }
        if self.file.exists() {
            return Err(format!("{} exists; remove it, or give another name", self.file.display()).into());
        }
        let progress_path = PathBuf::from(format!("{}.progress", self.file.display()));
        let mut progress = Progress::load(&progress_path, chip, self.grids)?;
        let subject = Subject { chip, grids: progress.grids, keypad: target.keypad.is_some() };
        let screen = create(&target, exclusive("map")).await?;
        target.require_lit().await?;
        say("Look at the glass and answer. < goes back. Ctrl-C stops, and keeps the answers.")?;

        let (mut lines, mut presses) = (input::lines(), presses(&target).await?);
        let (text, panel) = loop {
            let question = match interview(subject, &progress.answers) {
                Ok(findings) => {
                    let text = findings.panel_file(chip);
                    match Panel::read(&Document::new("the panel", text.as_str()), chip) {
                        Ok(panel) => {
                            findings.doubts().try_for_each(say)?;
                            break (text, panel);
                        }
                        Err(error) => {
                            say(format_args!(
                                "These answers make no panel ({error}).\nType < to go back and change them."
                            ))?;
                            progress.answers.pop();
                            continue;
                        }
                    }
                }
                Err(Pause::Ask(question)) => question,
                Err(Pause::Refuse { kept, problem }) => {
                    say(printable(&problem))?;
                    progress.answers.truncate(kept);
                    continue;
                }
            };
            progress.save(&progress_path)?;
            screen
                .set_outputs(question.grids as u32, &question.lit.iter().map(ToString::to_string).collect::<Vec<_>>())
                .await?;
            target.display.sync().await?;
            while presses.try_recv().is_ok() {}
            pose(&question)?;
            let answer = tokio::select! {
                line = lines.recv() => line,
                Some(position) = presses.recv(), if question.wants_press => say(&position).map(|()| Some(position))?,
            };
            match answer.ok_or_else(|| "the input has ended; run the same command to go on".to_string())?.trim() {
                "<" => drop(progress.answers.pop()),
                answer => progress.answers.push(answer.into()),
            }
        };

        fs::write(&self.file, &text).map_err(at(&self.file))?;
        fs::remove_file(&progress_path).ok();
        let (cells, icons, keys) = (panel.columns(), panel.icons.len(), panel.keys.len());
        say(format_args!("\nWrote {}, with {cells} cells, {icons} icons and {keys} keys.", self.file.display()))?;
        if !subject.keypad && !chip.keys().is_empty() {
            say("Keys were not asked for, since the config lacks `keypad = true`.")?;
        }
        say("Copy it beside the config, put `panel = \"ITS NAME\"` in place of `columns`,\nand run `vfdctl reload`.")
    }
}
