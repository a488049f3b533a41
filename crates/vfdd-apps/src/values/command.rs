//! Running a command of the config. Nothing but the config's own line ever reaches the shell.

use std::path::Path;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process_group};
use tokio::io::{AsyncRead, AsyncReadExt};
use tokio::process::{Child, ChildStderr, ChildStdout, Command};
use vfdd_text::decode;

use super::parse::MAX_BYTES;

/// A shell and all that it starts. To drop this ends them.
pub struct Shell {
    child: Child,
    group: Option<Pid>,
}

impl Shell {
    pub fn start(line: &str, folder: &Path) -> Result<(Self, ChildStdout, ChildStderr), String> {
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(line).current_dir(folder).process_group(0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(|error| format!("the command cannot start: {error}"))?;
        let (output, errors) = child.stdout.take().zip(child.stderr.take()).ok_or("the command has no output")?;
        let group = child.id().and_then(as_pid);
        Ok((Self { child, group }, output, errors))
    }

    /// Waits for its end. `errors` is what it has printed of those.
    pub async fn finish(mut self, errors: &str) -> Result<(), String> {
        let status = self.child.wait().await.map_err(|error| error.to_string())?;
        match errors.lines().map(str::trim).rfind(|line| !line.is_empty()) {
            _ if status.success() => Ok(()),
            Some(last) => Err(format!("the command has failed ({status}): {}", crate::player::one_line(last))),
            None => Err(format!("the command has failed ({status})")),
        }
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        // Some programs, such as `timeout`, start a process group of their own.
        let below = self.child.id().map(descendants).unwrap_or_default();
        for group in self.group.into_iter().chain(below.into_iter().filter_map(as_pid)) {
            kill_process_group(group, Signal::KILL).ok();
        }
    }
}

fn as_pid(id: u32) -> Option<Pid> {
    Pid::from_raw(id.try_into().ok()?)
}

fn descendants(parent: u32) -> Vec<u32> {
    let listed = std::fs::read_to_string(format!("/proc/{parent}/task/{parent}/children")).unwrap_or_default();
    let children = listed.split_whitespace().filter_map(|id| id.parse().ok());
    children.flat_map(|child| [vec![child], descendants(child)].concat()).collect()
}

/// What a command prints. It is ended as soon as that is too much.
pub async fn output(line: &str, folder: &Path) -> Result<Vec<u8>, String> {
    let (shell, output, errors) = Shell::start(line, folder)?;
    let read_output = async {
        let bytes = first_bytes(output).await;
        if bytes.len() > MAX_BYTES {
            Err(format!("the command prints more than {} KiB", MAX_BYTES >> 10))
        } else {
            Ok(bytes)
        }
    };
    let (bytes, errors) = tokio::try_join!(read_output, async { Ok(read_errors(errors).await) })?;
    shell.finish(&errors).await.map(|()| bytes)
}

/// Reads them to their end, so that the command is never held up, and returns their start.
pub async fn read_errors(mut errors: ChildStderr) -> String {
    let start = first_bytes(&mut errors).await;
    tokio::io::copy(&mut errors, &mut tokio::io::sink()).await.ok();
    decode(&start)
}

async fn first_bytes(pipe: impl AsyncRead + Unpin) -> Vec<u8> {
    let mut bytes = Vec::new();
    pipe.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).await.ok();
    bytes
}
