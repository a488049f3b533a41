use super::{Futaba, TIMINGS};
use crate::models::{Explained, Meaning, Scan, Topic};

impl Explained for Futaba {
    fn assume_running(&mut self, scan: Scan, junk: u8) {
        *self = Self {
            dcram: [junk; TIMINGS],
            adram: [junk; TIMINGS],
            cgram: [[junk; 5]; 8],
            timing: scan.grids.clamp(1, 16) as u8 - 1,
            dimming: 240,
            all_lights: 0,
            ..Self::new(self.module)
        };
    }

    fn take_reset(&mut self, _: u8) {
        *self = Self::new(self.module);
    }

    fn meaning(&self, frame: &[u8], _: &[u8]) -> Meaning {
        match *frame {
            [command @ 0x20..=0x3F, ref codes @ ..] => {
                Topic::Codes(codes.into()).saying(format!("write from digit {}", (command & 0x1F) + 1))
            }
            [command @ 0x40..=0x5F, ..] => Topic::Other.saying(format!("define glyph {}", command & 7)),
            [command @ 0x60..=0x7F, ..] => {
                Topic::Other.saying(format!("write symbols from digit {}", (command & 0x1F) + 1))
            }
            [0x80..=0x9F, ..] => Topic::Other.saying("write URAM"),
            [0xE0..=0xE3, timing, ..] => Topic::Mode.saying(format!("scan {} digits", (timing & 0x0F) + 1)),
            [0xE4..=0xE7, duty, ..] => Topic::Other.saying(format!("duty {}/255", duty.min(240))),
            [0xE8, ..] => Topic::Switch.saying("display on"),
            [0xEA, ..] => Topic::Switch.saying("display off"),
            [0xE9 | 0xEB, ..] => Topic::Switch.saying("all outputs on"),
            [0xEC | 0xEE, ..] => Topic::Other.saying("run"),
            [0xED | 0xEF, ..] => Topic::Other.saying("stand by"),
            _ => Topic::Other.saying("no command of this chip"),
        }
    }

    fn mode(&self) -> String {
        format!("{} digits", (self.timing & 0x0F) + 1)
    }
}
