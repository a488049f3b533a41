//! The lines of a text file of any length, in UTF-8 or with the byte-order mark of UTF-16.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::{Error, Result};

const LONGEST_LINE: u64 = 1 << 20;

pub const NO_CAPTURE: &str = "this is no capture that vfdctl reads; save it as a sigrok session, as VCD or as CSV";

pub struct Lines<R> {
    reader: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    line: Vec<u8>,
    number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(file: R) -> Self {
        let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
        Self { reader: BufReader::with_capacity(1 << 16, decoder), line: Vec::new(), number: 0 }
    }

    /// Moves to the next line that is not blank. Returns whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            self.line.clear();
            self.number += 1;
            match self.reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut self.line)? as u64 {
                0 => return Ok(false),
                LONGEST_LINE => return Err(self.error("it has no end")),
                _ if self.line().is_empty() => {}
                _ => return Ok(true),
            }
        }
    }

    /// The present line, without the space around it.
    pub fn line(&self) -> &[u8] {
        self.line.trim_ascii()
    }

    /// Moves to the first line of the capture itself, past what sigrok-cli or a spreadsheet may put before it.
    pub fn skip_preamble(&mut self) -> Result<&[u8]> {
        if self.reader.fill_buf()?.contains(&0) {
            return Err(Error::Bad(NO_CAPTURE.into()));
        }
        while self.advance()? {
            if !self.line().starts_with(b"META ") && !self.line().starts_with(b"sep=") {
                return Ok(self.line());
            }
        }
        Err(Error::Bad("the file is empty".into()))
    }

    /// An error in the present line.
    pub fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::Bad(format!("line {}: {problem}", self.number))
    }
}
