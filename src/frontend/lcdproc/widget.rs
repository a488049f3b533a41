//! The kinds of widget, and the arguments of `widget_set`.

use vfdd_text::differs_only_in_counters;

use super::words::{coordinate, number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    String,
    Title,
    Hbar,
    Vbar,
    Pbar,
    Icon,
    Scroller,
    Frame,
    Num,
}

/// A box with inclusive edges, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: usize,
    pub top: usize,
    pub right: usize,
    pub bottom: usize,
}

/// What a widget has been set to. Coordinates count from 1, and 0 hides it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    String {
        x: usize,
        y: usize,
        text: String,
    },
    Title(String),
    Hbar {
        x: usize,
        y: usize,
        pixels: usize,
    },
    Vbar {
        x: usize,
        y: usize,
        pixels: usize,
    },
    Pbar {
        x: usize,
        y: usize,
        width: usize,
        promille: usize,
        labels: [String; 2],
    },
    Icon {
        x: usize,
        y: usize,
        symbol: char,
    },
    /// The direction is `m`, `h` or `v`.
    Scroller {
        area: Area,
        direction: char,
        speed: i32,
        text: String,
    },
    /// The speed is 0 unless it scrolls upwards.
    Frame {
        area: Area,
        height: usize,
        speed: i32,
    },
    Num {
        x: usize,
        digit: usize,
    },
}

impl Shape {
    /// Whether this goes on scrolling where `old` is, since no more than a counter in its text has changed.
    pub fn carries_on(&self, old: &Self) -> bool {
        match (old, self) {
            (Self::Title(was), Self::Title(is)) => differs_only_in_counters(was, is),
            (
                Self::Scroller { direction, speed, text, .. },
                Self::Scroller { direction: way, speed: pace, text: is, .. },
            ) => (direction, speed) == (way, pace) && differs_only_in_counters(text, is),
            _ => false,
        }
    }
}

/// Why `widget_set` was refused.
#[derive(Debug, PartialEq, Eq)]
pub struct Refusal {
    pub message: &'static str,
    /// LCDd follows some of its errors with `success`, and clients count the replies.
    pub then_success: bool,
}

const ICONS: [(&str, char); 22] = [
    ("BLOCK_FILLED", '█'),
    ("HEART_OPEN", '♡'),
    ("HEART_FILLED", '♥'),
    ("ARROW_UP", '↑'),
    ("ARROW_DOWN", '↓'),
    ("ARROW_LEFT", '←'),
    ("ARROW_RIGHT", '→'),
    ("CHECKBOX_OFF", '☐'),
    ("CHECKBOX_ON", '☑'),
    ("CHECKBOX_GRAY", '▣'),
    ("SELECTOR_AT_LEFT", '>'),
    ("SELECTOR_AT_RIGHT", '<'),
    ("ELLIPSIS", '…'),
    ("STOP", '⏹'),
    ("PAUSE", '⏸'),
    ("PLAY", '▶'),
    ("PLAYR", '◀'),
    ("FF", '⏩'),
    ("FR", '⏪'),
    ("NEXT", '⏭'),
    ("PREV", '⏮'),
    ("REC", '⏺'),
];

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "string" => Self::String,
            "title" => Self::Title,
            "hbar" => Self::Hbar,
            "vbar" => Self::Vbar,
            "pbar" => Self::Pbar,
            "icon" => Self::Icon,
            "scroller" => Self::Scroller,
            "frame" => Self::Frame,
            "num" => Self::Num,
            _ => return None,
        })
    }

    /// Whether it is placed within its frame and moves with it. As in LCDd, the others ignore their frame.
    pub fn follows_frame(self) -> bool {
        matches!(self, Self::String | Self::Hbar | Self::Pbar | Self::Frame)
    }

    pub fn parse(self, arguments: &[&str]) -> Result<Shape, Refusal> {
        let refusal = |message| Refusal { message, then_success: matches!(self, Self::Hbar | Self::Vbar | Self::Num) };
        let at = |word: &str| coordinate(word).ok_or(refusal("Invalid coordinates"));
        let area = |[left, top, right, bottom]: [&str; 4]| {
            Ok(Area { left: at(left)?, top: at(top)?, right: at(right)?, bottom: at(bottom)? })
        };
        let direction = |word: &str, known: &str| {
            word.chars().next().filter(|c| known.contains(*c)).ok_or(refusal("Invalid direction"))
        };
        let length = |word: &str| number(word).max(0) as usize;
        Ok(match (self, arguments) {
            (Self::String, &[x, y, text]) => Shape::String { x: at(x)?, y: at(y)?, text: text.into() },
            (Self::Title, &[text]) => Shape::Title(text.into()),
            (Self::Hbar, &[x, y, pixels]) => Shape::Hbar { x: at(x)?, y: at(y)?, pixels: length(pixels) },
            (Self::Vbar, &[x, y, pixels]) => Shape::Vbar { x: at(x)?, y: at(y)?, pixels: length(pixels) },
            (Self::Pbar, &[x, y, width, promille, ref labels @ ..]) if labels.len() <= 2 => {
                let labels = if labels.is_empty() { &["[", "]"] } else { labels };
                let labels = [0, 1].map(|side| labels.get(side).copied().unwrap_or_default().into());
                Shape::Pbar { x: at(x)?, y: at(y)?, width: length(width), promille: length(promille).min(1000), labels }
            }
            (Self::Icon, &[x, y, name]) => {
                let (x, y, icon) = (at(x)?, at(y)?, ICONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)));
                Shape::Icon { x, y, symbol: icon.ok_or(refusal("Invalid icon name"))?.1 }
            }
            (Self::Scroller, &[left, top, right, bottom, way, speed, text]) => Shape::Scroller {
                area: area([left, top, right, bottom])?,
                direction: direction(way, "mhv")?,
                speed: number(speed),
                text: text.into(),
            },
            (Self::Frame, &[left, top, right, bottom, width, height, way, speed]) => {
                let (area, _, height) = (area([left, top, right, bottom])?, at(width)?, at(height)?);
                Shape::Frame { area, height, speed: if direction(way, "hv")? == 'v' { number(speed) } else { 0 } }
            }
            (Self::Num, &[x, digit]) => {
                Shape::Num { x: at(x)?, digit: coordinate(digit).ok_or(refusal("Invalid number"))? }
            }
            _ => return Err(Refusal { message: "Wrong number of arguments", then_success: false }),
        })
    }
}
