//! Our end of `standin.c`.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

const RECORDS: u64 = 256;
const RECORD_BYTES: usize = 128;

pub fn now() -> Duration {
    clock_gettime(ClockId::Monotonic).try_into().unwrap()
}

pub struct Standin(File);

impl Standin {
    /// Returns it, and the start of a line of shell that makes a program use it.
    pub fn create(path: &Path, library: &Path) -> (Self, String) {
        let file = File::options().read(true).write(true).create_new(true).open(path).unwrap();
        (Self(file), format!("exec env STANDIN={} LD_PRELOAD={}", path.display(), library.display()))
    }

    pub fn messages(&self) -> u64 {
        let mut count = [0; 8];
        self.0.read_exact_at(&mut count, 0).map_or(0, |()| u64::from_ne_bytes(count))
    }

    /// All that have been written to the I2C bus, with the address of each transfer.
    pub fn i2c_bytes(&self) -> u64 {
        let mut count = [0; 8];
        self.0.read_exact_at(&mut count, 24).map_or(0, |()| u64::from_ne_bytes(count))
    }

    /// Closes the key's contact from now on, for `length`.
    pub fn tap(&self, length: Duration) {
        let down = now();
        let times = [down, down + length].map(|time| (time.as_nanos() as u64).to_ne_bytes());
        self.0.write_all_at(times.as_flattened(), 8).unwrap();
    }

    /// When the twentieth `letter` since message `first` was handed over, and how many messages that took.
    pub fn row_sent(&self, first: u64, letter: u8) -> Option<(Duration, u64)> {
        // LCDd sends a byte as two nibbles, low bit first, after the same start byte as ours.
        let forms = [&[0xFA, letter][..], &[0xFA, letter.reverse_bits() & 0xF0, letter.reverse_bits() << 4]];
        let mut letters = 0;
        (first..self.messages()).find_map(|index| {
            let mut record = [0; RECORD_BYTES];
            self.0.read_exact_at(&mut record, (1 + index % RECORDS) * RECORD_BYTES as u64).unwrap();
            let bytes = &record[9..][..record[8].into()];
            letters += forms
                .iter()
                .map(|form| bytes.windows(form.len()).filter(|window| window == form).count())
                .sum::<usize>();
            (letters >= 20)
                .then(|| (Duration::from_nanos(u64::from_ne_bytes(*record.first_chunk().unwrap())), index - first + 1))
        })
    }
}
