//! Writing the levels of some channels as a value change dump (IEEE 1364, clause 18).

use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use log::warn;

/// The most that a trace holds. It ends with the burst of traffic that passes this.
pub const TRACE_LIMIT: u64 = 100_000_000;

/// The file's unit of time. sigrok makes a sample of each, so a finer one would only slow it.
const TICK_NS: u64 = 100;

/// A host that has been away for this long was idle, and not merely slow.
const IDLE: Duration = Duration::from_millis(1);

/// A channel's name, and its level until it is first driven.
pub type Channel = (String, bool);

/// One file that is being recorded. Its clones write to the same file.
#[derive(Clone)]
pub struct Trace(Arc<Mutex<Recorder>>);

pub(super) struct Recorder {
    /// What to call it in the log.
    name: String,
    /// `None` once it is full, or has failed.
    file: Option<BufWriter<Box<dyn Write + Send>>>,
    room: u64,
    channels: Vec<Channel>,
    /// The trace's own time, in nanoseconds, and the last tick that the file has.
    time: u64,
    written_tick: u64,
    /// The board's clock and the real one, when the time was last brought up to date.
    looked: Option<(Duration, Instant)>,
}

/// A channel's short name in the file.
fn code(channel: usize) -> char {
    char::from(b'A' + channel as u8)
}

impl Trace {
    /// Starts a file of about `limit` bytes at most.
    pub fn new(name: String, file: Box<dyn Write + Send>, channels: Vec<Channel>, limit: u64) -> Self {
        let mut head = format!("$version vfdd {} $end\n", env!("CARGO_PKG_VERSION"));
        // sigrok's own words for a sample rate, from which a reader can tell how exact the times are.
        head += &format!("$comment Acquisition at {} MHz $end\n", 1000 / TICK_NS);
        head += &format!("$timescale {TICK_NS} ns $end\n$scope module vfdd $end\n");
        for (channel, (name, _)) in channels.iter().enumerate() {
            head += &format!("$var wire 1 {} {name} $end\n", code(channel));
        }
        head += "$upscope $end\n$enddefinitions $end\n#0\n";
        for (channel, (_, level)) in channels.iter().enumerate() {
            head += &format!("{}{}\n", u8::from(*level), code(channel));
        }
        let file = Some(BufWriter::new(file));
        let mut recorder = Recorder { name, file, room: limit, channels, time: 0, written_tick: 0, looked: None };
        recorder.write(format_args!("{head}"));
        recorder.rest();
        Self(Arc::new(Mutex::new(recorder)))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Recorder> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Recorder {
    /// The channel with this name.
    pub fn channel(&self, name: &str) -> Option<usize> {
        self.channels.iter().position(|(own, _)| own == name)
    }

    /// The trace's time, in nanoseconds.
    pub fn time(&self) -> u64 {
        self.time
    }

    /// Moves the time on to what the board's clock says. A simulated one stands still while the host is idle,
    /// so such a pause is taken from the real clock.
    pub fn follow(&mut self, board: Duration) {
        let now = Instant::now();
        if let Some((last_board, last_real)) = self.looked.replace((board, now)) {
            let (passed, really) = (board.saturating_sub(last_board), now - last_real);
            self.time += if really >= IDLE { passed.max(really) } else { passed }.as_nanos() as u64;
        }
    }

    /// Moves the time on to `time`, unless it is later already.
    pub fn reach(&mut self, time: u64) {
        self.time = self.time.max(time);
    }

    /// Notes a level from `time` on, which may be no earlier than the last.
    pub fn set_at(&mut self, time: u64, channel: usize, level: bool) {
        if self.channels[channel].1 != level {
            self.write_time(time);
            self.set_since_last_change(channel, level);
        }
    }

    /// Notes a level that was read. The chip has driven it since the edge before.
    pub fn set_since_last_change(&mut self, channel: usize, level: bool) {
        if std::mem::replace(&mut self.channels[channel].1, level) != level {
            self.write(format_args!("{}{}\n", u8::from(level), code(channel)));
        }
    }

    /// Leaves the file whole, for when the bus is idle.
    pub fn rest(&mut self) {
        // A reader sees the last edge only if some time follows it.
        self.reach((self.written_tick + 10) * TICK_NS);
        self.write_time(self.time);
        if let Some(Err(error)) = self.file.as_mut().map(Write::flush) {
            self.fail(&error);
        }
        if self.room == 0 && self.file.take().is_some() {
            warn!("the trace {} is full, and ends here", self.name);
        }
    }

    fn write_time(&mut self, time: u64) {
        let tick = time / TICK_NS;
        if tick > self.written_tick {
            self.written_tick = tick;
            self.write(format_args!("#{tick}\n"));
        }
    }

    fn write(&mut self, text: std::fmt::Arguments) {
        let Some(file) = &mut self.file else { return };
        let text = text.to_string();
        self.room = self.room.saturating_sub(text.len() as u64);
        if let Err(error) = file.write_all(text.as_bytes()) {
            self.fail(&error);
        }
    }

    fn fail(&mut self, error: &io::Error) {
        warn!("the trace {} ends here, since it cannot be written: {error}", self.name);
        self.file = None;
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};

    use super::*;

    #[test]
    fn a_file_is_whole_after_each_burst_and_ends_with_the_one_that_fills_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("bus.vcd");
        let trace = Trace::new("bus".into(), Box::new(File::create(&path).unwrap()), vec![("cs".into(), true)], 220);
        let burst = |time| {
            let mut recorder = trace.lock();
            recorder.set_at(time, 0, false);
            recorder.set_at(time + 500, 0, true);
            recorder.rest();
            fs::read_to_string(&path).unwrap()
        };
        assert!(burst(2_000).ends_with("$enddefinitions $end\n#0\n1A\n#10\n#20\n0A\n#25\n1A\n#35\n"));
        let mut full = String::new();
        for round in 1..10 {
            full = burst(round * 10_000);
        }
        assert!((220..250).contains(&full.len()) && full.contains("1A\n#115\n") && full.ends_with("5\n"), "{full}");
    }
}
