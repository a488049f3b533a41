//! The files of `--trace`: one for each display, since each has its own channels and its own time.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use log::info;
use vfdd_board::trace::{Channel, TRACE_LIMIT, Trace, channels};
use vfdd_config::DisplayConfig;

struct Open {
    display: String,
    channels: Vec<Channel>,
    trace: Trace,
}

/// Makes a file anew. A slip of the hand must not cost some other file, such as the config.
fn create(path: &Path) -> io::Result<File> {
    let has_content = path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
    if has_content && !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vcd")) {
        return Err(io::Error::other("it exists, and only a file named *.vcd is replaced"));
    }
    File::create(path)
}

pub struct Traces {
    path: PathBuf,
    open: Vec<Open>,
}

impl Traces {
    /// No file is made until a display starts.
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), open: Vec::new() }
    }

    /// The trace for a display that is about to start. After a reload it is the same one, if its channels are.
    pub fn of(&mut self, config: &DisplayConfig) -> io::Result<Trace> {
        let channels = channels(&config.wiring);
        if let Some(open) = self.open.iter().find(|open| open.display == config.name && open.channels == channels) {
            return Ok(open.trace.clone());
        }
        let path = self.next_path(&config.name);
        let name = path.display().to_string();
        let cannot = |error: io::Error| io::Error::new(error.kind(), format!("cannot write the trace {name}: {error}"));
        let file = create(&path).map_err(cannot)?;
        info!("display {} is recorded in {name}", config.name);
        let trace = Trace::new(name, Box::new(file), channels.clone(), TRACE_LIMIT);
        self.open.push(Open { display: config.name.clone(), channels, trace: trace.clone() });
        Ok(trace)
    }

    /// The first file has the name that was given. The others are `bus-keys.vcd`, and then `bus-keys-2.vcd`.
    fn next_path(&self, display: &str) -> PathBuf {
        if self.open.is_empty() {
            return self.path.clone();
        }
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        match self.open.iter().filter(|open| open.display == display).count() {
            0 => name.push(format!("-{display}.vcd")),
            earlier => name.push(format!("-{display}-{}.vcd", earlier + 1)),
        }
        self.path.with_file_name(name)
    }
}
