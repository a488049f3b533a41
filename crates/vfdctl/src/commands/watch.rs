//! `watch` and `snapshot`.

use std::path::{Path, PathBuf};
use std::pin::pin;
use std::time::Duration;

use clap::Args;
use futures_util::StreamExt;
use vfdd_client::{ChangeFilter, Display};
use vfdd_core::picture::{Picture, TerminalStyle, from_wire, svg};
use vfdd_terminal::{Console, arrange, interrupted};

use crate::error::{Error, Result, print_line};
use crate::session::Session;

/// Often enough for a blinking cursor and a resized terminal.
const REDRAW: Duration = Duration::from_millis(250);

/// What the chip model lights, or on real hardware what the chip was told to.
async fn picture(display: &Display) -> Result<Picture> {
    Ok(from_wire(match &display.simulator {
        Some(simulator) => simulator.glass().await?,
        None => display.control.glass().await?,
    }))
}

async fn pictures(session: &Session) -> Result<Vec<(String, Picture)>> {
    let mut pictures = Vec::new();
    for display in session.displays().await? {
        let state = if display.control.online().await? { "" } else { " (offline)" };
        pictures.push((format!("{}{state}", display.name), picture(&display).await?));
    }
    Ok(pictures)
}

async fn quit_key(console: Option<&mut Console>) {
    if let Some(console) = console {
        while console.key().await.is_some() {}
    }
}

#[derive(Args)]
pub struct Watch {
    /// Draw it once and exit
    #[arg(long, short = '1')]
    once: bool,
}

impl Watch {
    pub async fn run(self, session: &Session) -> Result<()> {
        let (mut changes, mut stop) = (session.client.changes(ChangeFilter::Everything).await?, pin!(interrupted()?));
        let (mut shown, mut printed, mut note) = (pictures(session).await?, None, None::<Error>);
        let mut console = if self.once { None } else { Console::open()? };
        loop {
            match &mut console {
                Some(console) => {
                    let footer = note.as_ref().map_or("q: quit".into(), |note| format!("{note}.  q: quit"));
                    console.show(&shown, &[footer])?;
                }
                None if printed.as_ref() == Some(&shown) => {}
                None => {
                    let width = crossterm::terminal::size().map_or(80, |(columns, _)| columns.max(20).into());
                    arrange(
                        printed.insert(shown.clone()),
                        TerminalStyle { width, large: true, ..TerminalStyle::default() },
                    )
                    .iter()
                    .try_for_each(print_line)?;
                }
            }
            let live = console.is_some();
            tokio::select! {
                () = std::future::ready(()), if self.once => return Ok(()),
                () = &mut stop => return Ok(()),
                () = quit_key(console.as_mut()), if live => return Ok(()),
                () = tokio::time::sleep(REDRAW), if live => {}
                change = changes.next() => {
                    change.ok_or(vfdd_client::Error::BusGone)?;
                    note = pictures(session).await.map(|pictures| shown = pictures).err();
                }
            }
        }
    }
}

#[derive(Args)]
pub struct Snapshot {
    /// The SVG file to write [default: standard output]
    file: Option<PathBuf>,
}

/// The endings that promise another kind of picture.
const NOT_SVG: [&str; 12] = ["png", "jpg", "jpeg", "gif", "webp", "avif", "bmp", "tif", "tiff", "ico", "pdf", "svgz"];

fn check_ending(file: &Path) -> Result<()> {
    let ending = file.extension().unwrap_or_default();
    if NOT_SVG.iter().any(|other| ending.eq_ignore_ascii_case(other)) {
        let (svg, png) = (file.with_extension("svg"), file.with_extension("png"));
        let convert = format!("`vfdctl snapshot | rsvg-convert -o {}`", png.display());
        return Err(format!("a snapshot is SVG; name it {}, or for a PNG run {convert}", svg.display()).into());
    }
    Ok(())
}

impl Snapshot {
    pub async fn run(self, session: &Session) -> Result<()> {
        self.file.as_deref().map_or(Ok(()), check_ending)?;
        let display = session.display().await?;
        display.control.sync().await?;
        let svg = svg(&picture(&display).await?);
        match self.file.filter(|file| file.as_os_str() != "-") {
            Some(file) => Ok(std::fs::write(&file, svg).map_err(|error| format!("{}: {error}", file.display()))?),
            None => print_line(svg.trim_end()),
        }
    }
}
