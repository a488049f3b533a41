use super::Segment;
use crate::models::{Explained, Meaning, Scan, Topic};

/// In sixteenths.
const PULSE_WIDTHS: [u8; 8] = [1, 2, 4, 10, 11, 12, 13, 14];

impl Segment {
    fn mode_in_words(&self, (grids, last): (usize, usize)) -> String {
        let segments = (1..=last).filter(|sg| Some(*sg) != self.datasheet.missing_sg).count();
        format!("{grids} grids of {segments} segments")
    }

    fn meaning_of_keys(&self, answer: &[u8]) -> Meaning {
        if answer.iter().all(|byte| *byte == 0xFF) {
            return Topic::Other.saying("read the keys, with no answer in the capture");
        }
        let (sources, inputs) = self.datasheet.matrix;
        let places = (1..=sources).flat_map(|source| (1..=inputs).map(move |input| (source, input)));
        let is_down = |(source, input): &(usize, usize)| {
            let (byte, bit) = (self.datasheet.key)(*source, *input);
            answer.get(byte).is_some_and(|byte| byte >> bit & 1 != 0)
        };
        let down = places.filter(is_down).map(|(source, input)| (source as u8, input as u8));
        Topic::Keys(down.collect()).saying("read the keys")
    }
}

impl Explained for Segment {
    fn assume_running(&mut self, scan: Scan, junk: u8) {
        self.take_reset(junk);
        let modes = (0..16).filter_map(self.datasheet.mode);
        self.mode =
            modes.min_by_key(|(grids, _)| (*grids < scan.grids, grids.abs_diff(scan.grids))).unwrap_or(self.mode);
        self.mode_is_a_guess = true;
        self.on = true;
        self.dimming = 7;
    }

    fn take_reset(&mut self, junk: u8) {
        self.ram.fill(junk);
        self.led_pins = junk;
    }

    fn meaning(&self, frame: &[u8], answer: &[u8]) -> Meaning {
        let Some((&command, data)) = frame.split_first() else { return Topic::Other.saying("nothing") };
        let unknown = || Topic::Other.saying("no command of this chip");
        match (command >> 6, command & 0b1011) {
            (0, _) => match (self.datasheet.mode)(command & 15).filter(|_| self.datasheet.has_mode_command) {
                Some(mode) => Topic::Mode.saying(format!("mode: {}", self.mode_in_words(mode))),
                None => unknown(),
            },
            (1, 0) if command & 0b100 == 0 => Topic::Other.saying("data goes to rising addresses"),
            (1, 0) => Topic::Other.saying("data goes to a fixed address"),
            (1, 1) if self.datasheet.leds > 0 => Topic::Other.saying("write the LEDs"),
            (1, 2) => self.meaning_of_keys(answer),
            (1, 3) if self.datasheet.has_switches => Topic::Other.saying("read the switches"),
            (1, 8..) => Topic::Other.saying("test mode"),
            (2, 8..) => Topic::Switch.saying(format!("display on, duty {}/16", PULSE_WIDTHS[usize::from(command & 7)])),
            (2, _) => Topic::Switch.saying("display off"),
            (3, _) if data.is_empty() => Topic::Other.saying(format!("go to address {:02X}", command & 0x3F)),
            (3, _) => Topic::Other.saying(format!("write from address {:02X}", command & 0x3F)),
            _ => unknown(),
        }
    }

    fn mode(&self) -> String {
        self.mode_in_words(self.mode)
    }
}
