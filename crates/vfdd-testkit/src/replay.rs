//! Feeding a chip model with what a real kernel has recorded. `tests/rig/fakeboard.c` gives the format.

use super::Rig;

/// A model that follows a trace.
pub struct Replay {
    /// The display that the trace should show.
    pub rig: Rig,
    last_ns: Option<u64>,
}

/// The bytes that pairs of hex digits stand for.
pub fn from_hex(hex: &str) -> Option<Vec<u8>> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok()).collect()
}

impl Replay {
    /// For the display whose table has these lines. Its chip starts with junk, and was powered long ago.
    pub fn new(table: &str) -> Self {
        let rig = Rig::new(table, 1);
        rig.bench().wait(1_000_000_000);
        Self { rig, last_ns: None }
    }

    /// Plays lines of a trace. It panics on one that is not understood.
    pub fn play(&mut self, trace: &str) {
        for line in trace.lines() {
            self.play_line(line).unwrap_or_else(|| panic!("a trace line is not understood: {line}"));
        }
    }

    fn play_line(&mut self, line: &str) -> Option<()> {
        const MODE_3: u32 = 3;
        const NO_CS: u32 = 0x40;
        let words: Vec<&str> = line.split(' ').collect();
        let ns: u64 = words[0].parse().ok()?;
        let mut bench = self.rig.bench();
        // The recording controller takes no time, so the model adds the clock's own to what really passed.
        bench.wait(ns.saturating_sub(self.last_ns.replace(ns).unwrap_or(ns)));
        match words[1..] {
            ["G", offset, level] => bench.set_line(offset.parse().ok()?, (level != "z").then_some(level == "1")),
            ["S", _, mode, selected] if mode.parse::<u32>().ok()? & !NO_CS == MODE_3 => {
                bench.spi_select(selected == "1")
            }
            // No Pi honours a word delay, so none may be relied on.
            ["X", hz, delay, "0", hex] => {
                bench.spi_transfer(&from_hex(hex)?, hz.parse().ok()?, delay.parse().ok()?);
            }
            // A model that has no backpack passes these over.
            ["I", _, _, hex] => bench.i2c_write(&from_hex(hex)?),
            _ => return None,
        }
        Some(())
    }
}
