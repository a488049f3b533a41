//! Running one binding's command, one at a time.

use std::process::{Command, Stdio};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::{Duration, Instant};
use std::{io, thread};

use vfdd_client::{KeyAction, KeyEvent};
use vfdd_terminal::print_error;

use super::binding::Binding;

/// An event that has waited longer for the command's last run is dropped. So a quick command gets every click of an
/// encoder, and a slow one does not pile up.
const FRESH_FOR: Duration = Duration::from_millis(250);
const BACKLOG: usize = 32;

struct Request {
    display: String,
    key: String,
    action: KeyAction,
    made: Instant,
}

/// The thread that runs a command and waits for it.
pub struct Runner(SyncSender<Request>);

impl Runner {
    pub fn start(binding: &Binding) -> io::Result<Self> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "--", &binding.command]).stdin(Stdio::null());
        let name = binding.to_string();
        let (sender, requests) = sync_channel::<Request>(BACKLOG);
        thread::Builder::new().spawn(move || {
            for request in requests.iter().filter(|request| request.made.elapsed() <= FRESH_FOR) {
                command.env("VFDD_DISPLAY", request.display).env("VFDD_KEY", request.key);
                match command.env("VFDD_ACTION", request.action.name()).status() {
                    Ok(status) if status.success() => {}
                    Ok(status) => print_error(format_args!("the command for {name} has ended with {status}")),
                    Err(error) => print_error(format_args!("the command for {name} cannot run: {error}")),
                }
            }
        })?;
        Ok(Self(sender))
    }

    pub fn run(&self, event: &KeyEvent, action: KeyAction) {
        self.0
            .try_send(Request { display: event.display.clone(), key: event.name.clone(), action, made: Instant::now() })
            .ok();
    }
}
