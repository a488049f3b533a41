use super::Pt6302;
use crate::models::{Explained, Meaning, Scan, Topic};

fn grids(digits: u8) -> u8 {
    if digits == 0 { 16 } else { 8 + digits }
}

impl Explained for Pt6302 {
    fn assume_running(&mut self, scan: Scan, junk: u8) {
        self.take_reset(junk);
        self.digits = scan.grids.clamp(9, 16) as u8 & 7;
        self.duty = 7;
        self.all_lights = 0;
    }

    fn take_reset(&mut self, junk: u8) {
        *self =
            Self { dcram: [junk; 16], adram: [junk; 16], cgram: [[junk; 5]; 8], all_lights: 0b01, ..Self::default() };
    }

    fn meaning(&self, frame: &[u8], _: &[u8]) -> Meaning {
        let Some((&command, data)) = frame.split_first() else { return Topic::Other.saying("nothing") };
        let argument = command & 15;
        let level = |bit: u8| if argument & bit == 0 { "low" } else { "high" };
        match (command >> 4, argument & 3) {
            (1, _) => Topic::Codes(data.into()).saying(format!("write from grid {}", argument + 1)),
            (2, _) => Topic::Other.saying(format!("define glyph {}", argument & 7)),
            (3, _) => Topic::Other.saying(format!("write symbols from grid {}", argument + 1)),
            (4, _) => Topic::Other.saying(format!("ports: P1 {}, P2 {}", level(1), level(2))),
            (5, _) => Topic::Other.saying(format!("duty {}/16", 8 + (argument & 7))),
            (6, _) => Topic::Mode.saying(format!("scan {} grids", grids(argument & 7))),
            (7, 0) => Topic::Switch.saying("display on"),
            (7, 1) => Topic::Switch.saying("display off"),
            (7, _) => Topic::Switch.saying("all outputs on"),
            (8, _) => Topic::Other.saying("test mode"),
            _ => Topic::Other.saying("no command of this chip"),
        }
    }

    fn mode(&self) -> String {
        format!("{} grids", grids(self.digits))
    }
}
