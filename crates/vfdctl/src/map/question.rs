//! A question, and how it is put.

use std::io::{self, Write};

use vfdd_core::panel::Output;

use crate::error::{Result, print_line};

const LABELLED_DIGITS: [&str; 7] = [
    " ━━a━━        ━━━━━━a━━━━━━     With 16 segments, a is a1 a2",
    "┃     ┃      ┃ ╲    ┃    ╱ ┃    and d is d1 d2.",
    "f     b      f  ul  uc ur  b",
    " ━━g━━        ━g1━ ctr ━g2━     point and colon are the",
    "e     c      e  ll  lc lr  c    marks after a digit.",
    "┃     ┃      ┃ ╱    ┃    ╲ ┃",
    " ━━d━━        ━━━━━━d━━━━━━",
];

const ANSWERS: &str = "\
Type f for that segment, uc+lc for two that light together, or 3 f to say whose.
Type the name of an icon; icon a if a segment has that name too; or spin disc
for a sector of a spinner called disc.";

#[derive(Default)]
pub struct Question {
    /// What it tests.
    pub topic: String,
    pub art: Vec<String>,
    /// Whether it takes the names of segments and icons.
    pub legend: bool,
    pub prompt: String,
    /// How many grids to scan meanwhile.
    pub grids: usize,
    /// What to light meanwhile. Several pictures take turns.
    pub pictures: Vec<Vec<Output>>,
    /// Whether the position of a key that is pressed is an answer.
    pub wants_press: bool,
}

impl Question {
    pub fn new(topic: impl Into<String>, prompt: impl Into<String>, lit: Vec<Output>) -> Self {
        Self { topic: topic.into(), prompt: prompt.into(), pictures: vec![lit], ..Self::default() }
    }

    pub fn pose(&self) -> Result<()> {
        print_line(format_args!("\n{}", self.topic))?;
        self.art.iter().try_for_each(|line| print_line(format_args!("    {line}")))?;
        print_line(&self.prompt)?;
        Ok(write!(io::stdout(), "> ").and_then(|()| io::stdout().flush())?)
    }
}

pub fn print_legend() -> Result<()> {
    print_line("")?;
    LABELLED_DIGITS.iter().try_for_each(|line| print_line(format_args!("    {line}")))?;
    print_line(ANSWERS)
}
