//! From the printable bytes of one writer to characters. A write may end within a character.

use vfdd_text::{Charset, without_unfinished_character};

/// One writer's run of text, which lasts from one control code to the next.
pub struct Decoder {
    /// Without one, each byte that is not UTF-8 is Latin-1 by itself.
    pub charset: Option<Charset>,
    held: Vec<u8>,
    /// Set once the run has turned out not to be UTF-8, after which no byte of it has to wait.
    is_in_charset: bool,
}

impl Decoder {
    pub fn new(charset: Option<Charset>) -> Self {
        Self { charset, held: Vec::new(), is_in_charset: false }
    }

    pub fn push(&mut self, byte: u8) {
        self.held.push(byte);
    }

    /// The text so far, except for what may be the start of a UTF-8 character.
    pub fn take(&mut self) -> String {
        let whole = without_unfinished_character(&self.held);
        let is_cut = whole.len() < self.held.len();
        let text = std::str::from_utf8(whole).unwrap_or_default();
        let beyond_ascii: Vec<usize> = text.match_indices(|c: char| !c.is_ascii()).map(|(at, _)| at).take(2).collect();
        let count = match beyond_ascii[..] {
            // Two letters of a code page may pass for one of UTF-8. What follows will tell.
            [only] if is_cut && self.charset.is_some() => only,
            _ => whole.len(),
        };
        self.take_first(count)
    }

    /// The rest of the run.
    pub fn finish(&mut self) -> String {
        let text = self.take_first(self.held.len());
        self.is_in_charset = false;
        text
    }

    fn take_first(&mut self, count: usize) -> String {
        let is_utf8 = std::str::from_utf8(&self.held[..count]).is_ok();
        match &self.charset {
            Some(charset) if charset.is_rom || self.is_in_charset || !is_utf8 => {
                self.is_in_charset = true;
                charset.read(self.held.drain(..).as_slice())
            }
            _ => utf8_or_latin1(self.held.drain(..count).as_slice()),
        }
    }
}

fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
