//! A value change dump (IEEE 1364, clause 18), as sigrok, Saleae's Logic and vfdd write it.

use std::io::Read;

use vfdd_text::quantity::quantity;
use vfdd_text::quoted;

use super::text::Lines;
use super::{Change, Format, Head, MOST_CHANNELS, Result, Samples, read_rate};

/// No declaration that matters has more words.
const KEPT_WORDS: usize = 32;

pub struct Dump<R> {
    lines: Lines<R>,
    /// How much of the present line has been read.
    used: usize,
    /// The code of each channel.
    codes: Vec<Vec<u8>>,
    tick_ns: f64,
}

pub fn open<R: Read>(lines: Lines<R>) -> Result<(Head, Dump<R>)> {
    let mut dump = Dump { lines, used: 0, codes: Vec::new(), tick_ns: 0.0 };
    let mut head = Head::default();
    loop {
        let words = dump.declaration()?;
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        match words[..] {
            ["$enddefinitions", ..] => break,
            ["$timescale", ref scale @ ..] => {
                let units = &[("s", 1e9), ("ms", 1e6), ("us", 1e3), ("ns", 1.0), ("ps", 1e-3), ("fs", 1e-6)];
                let tick = quantity(&scale.concat(), units).filter(|tick| tick.is_finite() && *tick > 0.0);
                dump.tick_ns = tick.ok_or_else(|| dump.lines.error("the timescale is no time"))?;
            }
            // sigrok writes a name with its spaces.
            ["$var", _, "1", code, ref name @ ..] if dump.codes.len() < MOST_CHANNELS => {
                dump.codes.push(code.into());
                head.channels.push(name.join(" "));
            }
            ["$comment", "Acquisition", .., "at", number, unit] => head.hz = read_rate(&format!("{number}{unit}")),
            _ => {}
        }
    }
    if dump.tick_ns == 0.0 {
        return Err(dump.lines.error("no `$timescale` has come before this"));
    }
    // A file can be no more exact than its unit of time.
    head.hz = head.hz.map(|hz| hz.min(1e9 / dump.tick_ns));
    Ok((head, dump))
}

impl<R: Read> Dump<R> {
    /// Moves to the next word, and returns where it lies in the present line.
    fn next_word(&mut self) -> Result<Option<std::ops::Range<usize>>> {
        if self.used >= self.lines.line().len() {
            self.used = 0;
            if !self.lines.advance()? {
                return Ok(None);
            }
        }
        let line = self.lines.line();
        let start = line.len() - line[self.used..].trim_ascii_start().len();
        self.used = line[start..].iter().position(u8::is_ascii_whitespace).map_or(line.len(), |length| start + length);
        Ok(Some(start..self.used))
    }

    /// The words up to the next `$end`.
    fn declaration(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        while let Some(word) = self.next_word()? {
            match &self.lines.line()[word] {
                b"$end" => return Ok(words),
                word if words.len() < KEPT_WORDS => words.push(String::from_utf8_lossy(word).into_owned()),
                _ => {}
            }
        }
        Err(self.lines.error("the file ends within a declaration"))
    }

    /// The channels that have this code.
    fn bits(&self, code: &[u8]) -> u64 {
        self.codes.iter().rev().fold(0, |bits, own| bits << 1 | u64::from(own == code))
    }
}

impl<R: Read> Format for Dump<R> {
    fn play(&mut self, _: u64, samples: Samples) -> Result<u64> {
        // A line that nothing drives is taken to be pulled high.
        let mut now = Change { time: 0, levels: u64::MAX };
        let mut has_values = false;
        while let Some(place) = self.next_word()? {
            let (is_high, bits) = match &self.lines.line()[place] {
                [b'#', ticks @ ..] => {
                    let ticks = str::from_utf8(ticks).ok().and_then(|ticks| ticks.parse::<u64>().ok());
                    let time = ticks.map(|ticks| (ticks as f64 * self.tick_ns).round() as u64);
                    let time = time.filter(|time| *time >= now.time);
                    let time = time.ok_or_else(|| self.lines.error("the time goes back, or is no number"))?;
                    if has_values && time > now.time && samples(now).is_break() {
                        return Ok(now.time);
                    }
                    now.time = time;
                    continue;
                }
                [level @ (b'0' | b'1' | b'x' | b'X' | b'z' | b'Z'), code @ ..] => (*level != b'0', self.bits(code)),
                // A vector or a real, whose code is the next word.
                [b'b' | b'B' | b'r' | b'R', .., last] => {
                    let is_high = *last != b'0';
                    let code = self.next_word()?.unwrap_or_default();
                    (is_high, self.bits(&self.lines.line()[code]))
                }
                b"$comment" => {
                    self.declaration()?;
                    continue;
                }
                [b'$', ..] => continue,
                word => {
                    let word = quoted(&String::from_utf8_lossy(word));
                    return Err(self.lines.error(format_args!("{word} is neither a time nor a level")));
                }
            };
            now.levels = if is_high { now.levels | bits } else { now.levels & !bits };
            has_values = true;
        }
        if has_values {
            // Nothing follows, whatever the answer.
            let _ = samples(now);
        }
        Ok(now.time)
    }
}
