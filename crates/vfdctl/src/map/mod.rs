//! `map`: from an unknown display to a panel file.
//!
//! The interview is a function of the answers so far. So going back is dropping the last answer,
//! and the answers are all the progress that there is to keep.

mod findings;
mod interview;
mod parse_answer;
mod plan;
mod question;
mod review;
mod saved_progress;
mod survey;

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use clap::Args;
use futures_util::{FutureExt, StreamExt};
use interview::Pause;
use plan::{Subject, interview};
use question::{Question, print_legend};
use saved_progress::Progress;
use vfd_drivers::Chip;
use vfdd_client::proxies::ScreenProxy;
use vfdd_client::{Display, KeyAction, Keys};
use vfdd_core::panel::{KeyPosition, Output};
use vfdd_terminal::input;
use vfdd_text::{is_same_file, printable, shell_word};

use crate::error::{Result, print_line};
use crate::session::{Session, chip_of, take_over};

/// How long each of a question's pictures shows, if it has several.
const PICTURE_TIME: Duration = Duration::from_millis(200);

#[derive(Args)]
pub struct Map {
    /// The panel file to write. Until it is, the answers are kept in FILE.progress
    #[arg(default_value = "panel.toml")]
    file: PathBuf,
    /// How many grids the display has [default: up to the last that lights anything]
    #[arg(long)]
    grids: Option<usize>,
}

fn at(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

/// The name and the position of each key that the chip scans.
async fn matrix_keys(display: &Display, chip: Chip) -> Result<Vec<(String, String)>> {
    let Some(keypad) = &display.keypad else { return Ok(Vec::new()) };
    let matrix: Vec<String> = KeyPosition::all(chip).iter().map(KeyPosition::to_string).collect();
    let keys = keypad.keys().await?.into_iter().zip(keypad.positions().await?);
    Ok(keys.filter(|(_, position)| matrix.contains(position)).collect())
}

/// The position of the next of those keys that is pressed on a display.
async fn next_press(events: &mut Keys, display: &str, positions: &[(String, String)]) -> Option<String> {
    loop {
        let event = events.next().await?.ok()?;
        let position = positions.iter().find(|(name, _)| *name == event.name).map(|(_, position)| position);
        if event.display == display && event.action == KeyAction::Press && position.is_some() {
            return position.cloned();
        }
    }
}

async fn light(screen: &ScreenProxy<'_>, grids: usize, lit: &[Output]) -> Result<()> {
    Ok(screen.set_outputs(grids as u32, &lit.iter().map(Output::to_string).collect::<Vec<_>>()).await?)
}

/// Goes on from a question's first picture, if it has more.
async fn animate(screen: &ScreenProxy<'_>, question: &Question) -> Result<Infallible> {
    if question.pictures.len() > 1 {
        for picture in question.pictures.iter().cycle().skip(1) {
            tokio::time::sleep(PICTURE_TIME).await;
            light(screen, question.grids, picture).await?;
        }
    }
    std::future::pending().await
}

/// What to do with the file, so that the daemon with this config uses it.
fn next_steps(file: &Path, config: &Path) -> String {
    let folder = config.parent().unwrap_or(config);
    let name = file.file_name().unwrap_or_default();
    let is_in_place = is_same_file(file, &folder.join(name));
    let mut steps = Vec::new();
    if !is_in_place {
        steps.push(format!("sudo install -m 644 {} {}/", shell_word(file), shell_word(folder)));
    }
    steps.push(format!("In {}, write `panel = \"{}\"` in place of `columns`.", config.display(), name.display()));
    steps.push("sudo vfdctl reload".into());
    (1..).zip(steps).map(|(number, step)| format!("\n  {number}. {}", printable(&step))).collect()
}

impl Map {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let chip = chip_of(&display)?;
        if !chip.takes_panel() {
            let instead = "`columns`, `rows` and `reverse` describe its display";
            return Err(format!("this chip takes no panel file; {instead}").into());
        }
        if self.grids.is_some_and(|grids| !(1..=chip.max_grids()).contains(&grids)) {
            return Err(format!("the {chip} has 1 to {} grids", chip.max_grids()).into());
        }
        if self.file.exists() {
            return Err(format!("{} exists; remove it, or give another name", self.file.display()).into());
        }
        let progress_path = PathBuf::from(format!("{}.progress", self.file.display()));
        let mut progress = Progress::load(&progress_path, chip, self.grids)?;
        let keys = matrix_keys(&display, chip).await?;
        let subject = Subject { chip, grids: progress.grids, keypad: !keys.is_empty() };
        let screen = take_over(&display, "map").await?;
        print_line("Look at the display and answer. < goes back. Ctrl-C stops, and keeps the answers.")?;

        let (mut lines, mut events) = (input::lines(), session.client.keys().await?);
        let mut legend_is_printed = false;
        let (findings, panel) = loop {
            let question = match interview(subject, &progress.answers) {
                Ok(outcome) => break outcome,
                Err(Pause::Ask(question)) => question,
                Err(Pause::Refuse { kept, problem }) => {
                    print_line(printable(&problem))?;
                    progress.answers.truncate(kept);
                    continue;
                }
            };
            progress.save(&progress_path)?;
            light(&screen, question.grids, &question.pictures[0]).await?;
            display.control.sync().await?;
            while let Some(Some(_)) = events.next().now_or_never() {}
            if question.legend && !legend_is_printed {
                print_legend()?;
                legend_is_printed = true;
            }
            question.pose()?;
            let answer = tokio::select! {
                line = lines.recv() => line,
                Some(position) = next_press(&mut events, &display.name, &keys), if question.wants_press => print_line(&position).map(|()| Some(position))?,
                Err(error) = animate(&screen, &question) => return Err(error),
            };
            match answer.ok_or_else(|| "the input has ended; run the same command to go on".to_string())?.trim() {
                "<" => {
                    progress.answers.pop();
                }
                "?" => print_legend()?,
                answer => progress.answers.push(answer.into()),
            }
        };

        findings.doubts().try_for_each(print_line)?;
        fs::write(&self.file, findings.panel_file(chip)).map_err(at(&self.file))?;
        fs::remove_file(&progress_path).ok();
        let (cells, icons, keys) = (panel.columns(), panel.icons.len(), panel.keys.len());
        print_line(format_args!(
            "\nWrote {}, with {cells} cells, {icons} icons and {keys} keys.",
            self.file.display()
        ))?;
        if icons > 0 {
            print_line(format_args!("The icons are: {}.", panel.icons.keys().cloned().collect::<Vec<_>>().join(", ")))?;
        }
        if !subject.keypad && chip.keys.is_some() {
            print_line("Keys were not asked for, since the config lacks `keypad = true`.")?;
        }
        let config = session.client.daemon_info().await?.config_file;
        let config = if config.is_empty() { vfdd_config::DEFAULT_PATH } else { &config };
        print_line(format_args!("To use it:{}", next_steps(&self.file, Path::new(config))))
    }
}
