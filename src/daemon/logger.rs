//! The log: one line on standard error for each message, whatever text is in it.

use std::io::{self, Write};

use log::{Level, LevelFilter, Log, Metadata, Record};
use vfdd_text::printable;

struct Logger<Sink>(Sink);

impl<Sink: Fn(Level, String) + Send + Sync> Log for Logger<Sink> {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        self.0(record.level(), printable(&record.args().to_string()));
    }

    fn flush(&self) {}
}

/// Sends the log to `sink`. Only the first call in a process counts.
pub fn install(sink: impl Fn(Level, String) + Send + Sync + 'static) {
    if log::set_logger(Box::leak(Box::new(Logger(sink)))).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// Sends the log to standard error, with the priorities that the journal reads if that is where it goes.
pub fn to_stderr() {
    let stderr = rustix::fs::fstat(io::stderr()).map(|stat| format!("{}:{}", stat.st_dev, stat.st_ino));
    let journal = std::env::var("JOURNAL_STREAM").is_ok_and(|stream| stderr == Ok(stream));
    install(move |level, message| {
        let (priority, label) = match level {
            Level::Error => ("<3>", "error: "),
            Level::Warn => ("<4>", "warning: "),
            _ => ("<6>", ""),
        };
        io::stderr().write_all(format!("{}{message}\n", if journal { priority } else { label }).as_bytes()).ok();
    });
}
