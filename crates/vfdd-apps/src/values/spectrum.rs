//! The bars of a spectrum, from lines such as cava prints.

use std::future::pending;
use std::path::PathBuf;
use std::pin::pin;
use std::time::Duration;

use futures_util::{Stream, StreamExt, stream};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};
use tokio::process::ChildStdout;
use tokio::sync::watch;
use tokio::time::{Instant, sleep, sleep_until};
use vfdd_terminal::print_error;
use vfdd_text::decode;

use super::cava::{check_cava_pipe, config_in};
use super::command::{Shell, read_errors};
use super::file::is_service;
use super::parse::MAX_BYTES;
use super::{Shared, Source};
use crate::health::{Condition, Reporter};

/// Longer than the gap between two tracks.
const SILENCE: Duration = Duration::from_secs(2);

/// No eye gains by more than 30 frames a second.
const FRAME_TIME: Duration = Duration::from_millis(33);

const RETRY: Duration = Duration::from_secs(5);

/// How often it is checked that cava still has its pipe.
const PIPE_CHECK: Duration = Duration::from_secs(10);

const NOT_FRAMES: &str =
    "the input is not lines like `0;3;7;`; set cava's output to `method = raw`, `data_format = ascii`";

/// The values of a line such as `0;3;7;`.
pub fn read_frame(line: &str) -> Option<Vec<u32>> {
    let words = line.split([';', ',', ' ', '\t']).filter(|word| !word.is_empty());
    words.map(|word| word.parse().ok()).collect()
}

/// Runs a command that prints frames, and again whenever it ends.
pub async fn follow_command((line, folder): (String, PathBuf), shared: Shared) {
    let reporter = shared.health.reporter("spectrum");
    let cava_config = config_in(&line, &folder);
    let pipe_problem = async || {
        let Some(config) = &cava_config else { return pending().await };
        loop {
            match check_cava_pipe(config, is_service()) {
                Ok(()) => sleep(PIPE_CHECK).await,
                Err(problem) => return problem,
            }
        }
    };
    loop {
        let running = async {
            let (shell, output, errors) = Shell::start(&line, &folder)?;
            let (frames, errors) = tokio::join!(follow_lines(lines(output), &shared, &reporter), read_errors(errors));
            shell.finish(&errors).await.and(frames)
        };
        reporter.fail(tokio::select! {
            biased;
            problem = pipe_problem() => problem,
            outcome = running => outcome.err().unwrap_or("the command has ended".into()),
        });
        publish(&shared, None);
        sleep(RETRY).await;
    }
}

fn lines(output: ChildStdout) -> impl Stream<Item = String> {
    stream::unfold(BufReader::new(output), |mut output| async {
        let mut line = Vec::new();
        let length = (&mut output).take(MAX_BYTES as u64).read_until(b'\n', &mut line).await.ok()?;
        (length > 0).then(|| (decode(line.trim_ascii()), output))
    })
}

/// Publishes the frames until the lines end. It fails if there have been lines but no frame.
pub async fn follow_lines(
    lines: impl Stream<Item = String>,
    shared: &Shared,
    reporter: &Reporter,
) -> Result<(), String> {
    let (newest, frames) = watch::channel(Vec::new());
    let (outcome, ()) = tokio::join!(read_frames(lines, newest, reporter), publish_frames(frames, shared));
    outcome
}

/// Passes on each frame in place of the last, however far the display is behind.
async fn read_frames(
    lines: impl Stream<Item = String>,
    newest: watch::Sender<Vec<u32>>,
    reporter: &Reporter,
) -> Result<(), String> {
    let mut lines = pin!(lines);
    let (mut has_frames, mut has_junk) = (false, false);
    while let Some(line) = lines.next().await {
        if let Some(frame) = read_frame(&line) {
            newest.send_replace(frame);
            reporter.set(Condition::Ok, "frames are coming");
            has_frames = true;
        } else if !has_junk {
            print_error(NOT_FRAMES);
            reporter.set(Condition::Failed, NOT_FRAMES);
            has_junk = true;
        }
    }
    if has_junk && !has_frames { Err("the input has ended without a frame".into()) } else { Ok(()) }
}

async fn publish_frames(mut frames: watch::Receiver<Vec<u32>>, shared: &Shared) {
    let (mut hides_at, mut next_frame_at) = (None, Instant::now());
    loop {
        let next_frame = async {
            sleep_until(next_frame_at).await;
            frames.changed().await
        };
        tokio::select! {
            outcome = next_frame => {
                if outcome.is_err() {
                    return;
                }
                next_frame_at = Instant::now() + FRAME_TIME;
                if frames.borrow().iter().any(|value| *value > 0) {
                    hides_at = Some(Instant::now() + SILENCE);
                }
            }
            () = sleep_until(hides_at.unwrap_or(next_frame_at)), if hides_at.is_some() => hides_at = None,
        }
        publish(shared, hides_at.map(|_| frames.borrow().clone()));
    }
}

pub fn publish(shared: &Shared, frame: Option<Vec<u32>>) {
    shared.update(Source::Spectrum, |readings| std::mem::replace(&mut readings.spectrum, frame) != readings.spectrum);
}
