//! The lines of a text file of any length, in UTF-8 or with the byte-order mark of UTF-16. They end in LF, CRLF or CR.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::{Error, Result};

const LONGEST_LINE: usize = 1 << 20;

pub const NO_CAPTURE: &str = "this is no capture that vfdctl reads; save it as a sigrok session, as VCD or as CSV";

pub struct Lines<R> {
    reader: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    line: Vec<u8>,
    number: u64,
    /// Whether the last line ended in CR, so that an LF which follows belongs to it.
    is_after_cr: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(file: R) -> Self {
        let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
        Self { reader: BufReader::with_capacity(1 << 16, decoder), line: Vec::new(), number: 0, is_after_cr: false }
    }

    /// Moves to the next line that is not blank. Returns whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        while self.read_line()? {
            if !self.line().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_line(&mut self) -> Result<bool> {
        self.line.clear();
        self.number += 1;
        if self.is_after_cr && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
        }
        while self.line.len() < LONGEST_LINE {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!self.line.is_empty());
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let taken = end.map_or(buffer.len(), |end| end + 1);
            self.line.extend_from_slice(&buffer[..taken]);
            self.reader.consume(taken);
            if end.is_some() {
                self.is_after_cr = self.line.ends_with(b"\r");
                return Ok(true);
            }
        }
        Err(self.error("it has no end"))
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
