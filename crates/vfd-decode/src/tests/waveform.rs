//! Making the waveforms of other people's drivers.

use std::fmt::Write;

/// A bus as an analyser samples it.
pub struct Waveform {
    channels: Vec<&'static str>,
    hz: u64,
    /// Each time in nanoseconds at which a level is set, with the levels from then on.
    pub steps: Vec<(u64, u32)>,
    pub now: u64,
    levels: u32,
}

/// How a driver clocks its frames. The times are in nanoseconds.
#[derive(Clone, Copy)]
pub struct Habits {
    pub lsb_first: bool,
    pub idles_high: bool,
    pub half_period: u64,
    /// After each byte, and around chip select.
    pub pause: u64,
}

pub const CAREFUL: Habits = Habits { lsb_first: true, idles_high: true, half_period: 2_000, pause: 20_000 };

impl Waveform {
    pub fn new(channels: &[&'static str], levels: u32, hz: u64) -> Self {
        Self { channels: channels.into(), hz, steps: vec![(0, levels)], now: 100_000, levels }
    }

    pub fn serial(hz: u64) -> Self {
        Self::new(&["STB", "CLK", "DIO"], 0b111, hz)
    }

    /// A serial bus that carries just these [frames](Self::frames).
    pub fn of_frames(habits: Habits, stream: &str) -> Self {
        let mut bus = Self::serial(8_000_000);
        bus.frames(habits, stream);
        bus
    }

    pub fn set(&mut self, channel: usize, high: bool, then_wait: u64) {
        self.levels = self.levels & !(1 << channel) | u32::from(high) << channel;
        self.steps.push((self.now, self.levels));
        self.now += then_wait;
    }

    pub fn bit(&mut self, habits: Habits, high: bool) {
        self.set(1, false, 0);
        self.set(2, high, habits.half_period);
        self.set(1, true, habits.half_period);
        self.set(1, habits.idles_high, 0);
    }

    /// Frames of hex bytes, separated by `|`. A `+` is a stray clock pulse.
    pub fn frames(&mut self, habits: Habits, stream: &str) {
        self.set(1, habits.idles_high, habits.pause);
        for frame in stream.split('|') {
            self.set(0, false, habits.pause);
            for word in frame.split_whitespace() {
                match u8::from_str_radix(word, 16) {
                    Ok(byte) => self.byte(habits, byte),
                    Err(_) => self.bit(habits, true),
                }
                self.now += habits.pause;
            }
            self.set(0, true, habits.pause);
        }
    }

    /// Strobes of an M68 bus of four bits, as hex digits. After `d` they are data, and after `i` instructions.
    pub fn nibbles(stream: &str) -> Self {
        let mut bus = Self::new(&["RS", "E", "D4", "D5", "D6", "D7"], 0, 200_000);
        for symbol in stream.chars().filter(|symbol| *symbol != ' ') {
            let Some(nibble) = symbol.to_digit(16).filter(|_| symbol != 'd') else {
                bus.set(0, symbol == 'd', 0);
                continue;
            };
            // So that the data of the next strobe shares a sample with the end of this one.
            (0..4).for_each(|bit| bus.set(2 + bit, nibble >> bit & 1 != 0, 0));
            bus.now += 50_000;
            bus.set(1, true, 10_000);
            bus.set(1, false, 0);
        }
        bus
    }

    /// Hex bytes on an M68 bus of 4 or 8 bits, with a strobe every 10 µs. Each follows `i` for an instruction, `d`
    /// for data, or `s` for a status that is read. A lone digit is one strobe.
    pub fn parallel(bits: usize, stream: &str) -> Self {
        let data = ["D0", "D1", "D2", "D3", "D4", "D5", "D6", "D7"];
        let mut bus = Self::new(&[&["RS", "E", "RW"], &data[8 - bits..]].concat(), 0, 8_000_000);
        for (register, digits) in stream.split_whitespace().map(|word| word.split_at(1)) {
            bus.set(0, register == "d", 0);
            bus.set(2, register == "s", 0);
            let byte = u8::from_str_radix(digits, 16).unwrap();
            let strobes = if bits == 4 && digits.len() == 2 { vec![byte >> 4, byte & 15] } else { vec![byte] };
            for levels in strobes {
                (0..bits).for_each(|bit| bus.set(3 + bit, levels >> bit & 1 != 0, 0));
                bus.now += 4_000;
                bus.set(1, true, 3_000);
                bus.set(1, false, 3_000);
            }
        }
        bus
    }

    /// Inverts all that a channel has done so far.
    pub fn invert(&mut self, channel: usize) {
        self.levels ^= 1 << channel;
        for (_, levels) in &mut self.steps {
            *levels ^= 1 << channel;
        }
    }

    /// Clocks a byte, whatever the select is.
    pub fn byte(&mut self, habits: Habits, byte: u8) {
        let bits = if habits.lsb_first { byte } else { byte.reverse_bits() };
        (0..8).for_each(|bit| self.bit(habits, bits >> bit & 1 != 0));
    }

    /// As sigrok's CSV with times, which has each edge at the first sample after it.
    pub fn file(&self) -> Vec<u8> {
        let mut text = format!("; Samplerate: {}\nsamples,{}\n", self.hz, self.channels.join(","));
        let sample = |time: u64| (time * self.hz).div_ceil(1_000_000_000);
        for same in self.steps.chunk_by(|a, b| sample(a.0) == sample(b.0)) {
            let (time, levels) = same[same.len() - 1];
            let levels: String = (0..self.channels.len()).map(|bit| format!(",{}", levels >> bit & 1)).collect();
            writeln!(text, "{}{levels}", sample(time)).unwrap();
        }
        text.into()
    }
}
