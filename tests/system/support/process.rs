use std::fs;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use super::until;

type Capture = (Arc<Mutex<Vec<u8>>>, JoinHandle<()>);

/// A child whose output is collected, and which is killed with its own children when this is dropped.
pub struct Process {
    child: Child,
    output: Capture,
    errors: Capture,
}

fn capture(mut source: impl Read + Send + 'static) -> Capture {
    let collected = Arc::<Mutex<Vec<u8>>>::default();
    let sink = collected.clone();
    let reader = thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = source.read(&mut buffer) {
            sink.lock().unwrap().extend(&buffer[..count]);
        }
    });
    (collected, reader)
}

/// The output of a command, or its errors if it fails.
pub fn run(command: &mut Command) -> Result<String, String> {
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = |bytes| String::from_utf8_lossy(bytes).trim_end().to_string();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr) + &text(&output.stdout)) }
}

impl Process {
    pub fn spawn(command: &mut Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        let mut child = command
            .spawn()
            .unwrap_or_else(|error| panic!("{command:?}: {error}; tests/run installs what the tests need"));
        Self { output: capture(child.stdout.take().unwrap()), errors: capture(child.stderr.take().unwrap()), child }
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn output(&self) -> String {
        String::from_utf8_lossy(&self.output.0.lock().unwrap()).into()
    }

    pub fn errors(&self) -> String {
        String::from_utf8_lossy(&self.errors.0.lock().unwrap()).into()
    }

    /// Waits until `text` is in its output or its errors.
    #[track_caller]
    pub fn wait_for_output(&self, text: &str) {
        until(|| Some(self.output() + &self.errors()).filter(|all| !all.contains(text)), None);
    }

    pub fn type_line(&mut self, line: impl AsRef<[u8]>) {
        self.child.stdin.as_ref().unwrap().write_all(&[line.as_ref(), b"\n"].concat()).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Closes its input and waits for its end. Returns its exit code, unless a signal ended it.
    pub fn finish(&mut self) -> Option<i32> {
        self.child.stdin = None;
        until(|| self.has_ended() && self.output.1.is_finished() && self.errors.1.is_finished(), true);
        self.child.wait().unwrap().code()
    }

    /// A figure in KiB from `/proc/PID/status`, such as `VmRSS`.
    pub fn memory(&self, field: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.pid())).unwrap();
        status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1)?.parse().ok()).unwrap()
    }

    pub fn descriptors(&self) -> usize {
        fs::read_dir(format!("/proc/{}/fd", self.pid())).unwrap().count()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        kill_process_group(Pid::from_child(&self.child), Signal::KILL).ok();
        self.child.wait().ok();
        if thread::panicking() && !self.errors().is_empty() {
            eprintln!("process {} said:\n{}", self.pid(), self.errors());
        }
    }
}
