use super::{Hd44780, Make, SPECIFIED_CLEAR, USUAL_LCD_HZ};
use crate::models::{Explained, Meaning, Scan, Topic};

fn on_or_off(bit: u8) -> &'static str {
    if bit == 0 { "off" } else { "on" }
}

fn way(bit: u8) -> &'static str {
    if bit == 0 { "left" } else { "right" }
}

fn percent(bits: u8) -> u8 {
    100 - 25 * (bits & 3)
}

impl Hd44780 {
    /// Takes it that a running chip on four data lines has been set for them.
    pub fn assume_four_bits(&mut self) {
        self.function &= !0b10000;
    }

    /// Takes a real chip's word that it is no longer busy, which may be sooner than its datasheet's longest time.
    pub fn take_status(&mut self, status: u8) {
        if status & 0x80 == 0 {
            self.busy = None;
        }
    }

    /// The byte that a strobe completes, and what it is for. `None` for the first half of a byte.
    ///
    /// `earlier` is what the pins were at the strobe before, since a real chip may not answer as this one does.
    pub fn meaning_of_strobe(&self, rs: bool, is_read: bool, earlier: u8, pins: u8) -> Option<(u8, Meaning)> {
        let byte = match self.half {
            Some(_) => earlier & 0xF0 | pins >> 4,
            None if self.four_bits() => return None,
            None => pins,
        };
        Some((byte, if is_read { Self::meaning_of_read(rs) } else { self.meaning_of_write(rs, byte) }))
    }

    fn meaning_of_read(rs: bool) -> Meaning {
        Topic::Other.saying(if rs { "read RAM" } else { "read the busy flag and the address" })
    }

    fn meaning_of_write(&self, rs: bool, byte: u8) -> Meaning {
        Meaning { doubt: if rs { self.doubt_about_data(byte) } else { None }, ..self.describe_write(rs, byte) }
    }

    /// The chips take the same bytes, and differ in what they make of data straight after Function Set, and in
    /// where their lines are.
    fn doubt_about_data(&self, byte: u8) -> Option<&'static str> {
        let (starts, length) = self.lines();
        let is_on_a_line = starts.iter().any(|start| (*start..start + length).contains(&self.counter));
        match byte {
            0x10.. if self.takes_brightness() => Some("it takes the text straight after Function Set for a brightness"),
            _ if self.takes_brightness() => None,
            0..=3 if self.follows_function_set => {
                Some("it prints the byte straight after Function Set, which is a CU-U's brightness")
            }
            _ if self.make == Make::CuUFourLines && !self.in_cgram && !is_on_a_line => {
                Some("text is written between its lines")
            }
            _ => None,
        }
    }

    fn describe_write(&self, rs: bool, byte: u8) -> Meaning {
        let width = if byte & 0x10 == 0 { 4 } else { 8 };
        let words = match byte {
            _ if rs && self.takes_brightness() => format!("brightness {} %", percent(byte)),
            _ if rs && self.in_cgram => format!("write row {} of glyph {}", self.counter % 8, self.counter / 8),
            _ if rs => return Topic::Codes(vec![byte]).saying("write"),
            0x80.. => format!("go to address {:02X}", byte & 0x7F),
            0x40.. => format!("go to row {} of glyph {}", byte & 7, byte >> 3 & 7),
            0x20.. if self.is_noritake() => return Topic::Mode.saying(format!("function set: {width} bits")),
            0x20.. => {
                let lines = if byte & 0b1000 == 0 { "one line" } else { "two lines" };
                let brightness =
                    if self.is_lcd() { String::new() } else { format!(", brightness {} %", percent(byte)) };
                return Topic::Mode.saying(format!("function set: {width} bits, {lines}{brightness}"));
            }
            0x18.. => format!("shift the display {}", way(byte & 4)),
            0x10.. => format!("move the cursor {}", way(byte & 4)),
            0x08.. => {
                let [display, cursor, blink] = [4, 2, 1].map(|bit| on_or_off(byte & bit));
                return Topic::Switch.saying(format!("display {display}, cursor {cursor}, blink {blink}"));
            }
            0x04.. => format!("entry mode: move {}, shift {}", way(byte & 2), on_or_off(byte & 1)),
            0x02.. => "home".into(),
            0x01 => "clear".into(),
            0 => "nothing".into(),
        };
        Topic::Other.saying(words)
    }
}

impl Explained for Hd44780 {
    fn assume_running(&mut self, scan: Scan, junk: u8) {
        self.take_reset(junk);
        self.ddram.fill(junk);
        // Where text goes before the first address is as unknown as the RAM.
        self.counter = junk & 0x40;
        self.display = 0b100;
        self.function = if scan.lines > 1 { 0b11000 } else { 0b10000 };
        self.untouched = false;
    }

    fn take_reset(&mut self, junk: u8) {
        *self = Self {
            cgram: [junk; 64],
            now: self.now,
            clear_time: SPECIFIED_CLEAR,
            lcd_hz: USUAL_LCD_HZ,
            ..Self::new(self.make)
        };
    }

    fn take_answer(&mut self, frame: &[u8], answer: &[u8]) {
        if let ([0xFC], [status, ..]) = (frame, answer) {
            self.take_status(*status);
        }
    }

    fn meaning(&self, frame: &[u8], _: &[u8]) -> Meaning {
        match *frame {
            [start @ (0xF8 | 0xFA), byte] => self.meaning_of_write(start == 0xFA, byte),
            [start @ (0xFC | 0xFE)] => Self::meaning_of_read(start == 0xFE),
            _ => Topic::Other.saying("no frame of this chip"),
        }
    }

    fn mode(&self) -> String {
        let (starts, length) = self.lines();
        let lines = if starts.len() == 1 { "1 line".into() } else { format!("{} lines", starts.len()) };
        format!("{} bits, {lines} of {length} cells", if self.four_bits() { 4 } else { 8 })
    }
}
