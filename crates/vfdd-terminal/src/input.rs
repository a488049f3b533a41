//! Text from arguments and from standard input, in UTF-8 or Windows-1252.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, Read};
use std::os::unix::ffi::OsStrExt;

use tokio::sync::mpsc;
use vfdd_core::screen::limits::TEXT_BYTES;
use vfdd_text::{decode, first_bytes};

use crate::print_error;

/// Arguments as one text, as `echo` would print them.
pub fn words(arguments: &[OsString]) -> String {
    decode(&without_colours(arguments.join(OsStr::new(" ")).as_bytes()))
}

/// The parts of `text` between separators, which may be given as `\t` for a tab.
pub fn fields<'a>(text: &'a str, separator: Option<&str>) -> Vec<&'a str> {
    match separator {
        Some(r"\t") => text.split('\t').collect(),
        Some(separator) => text.split(separator).collect(),
        None => vec![text],
    }
}

/// The lines of standard input as they come. One that is too long for the daemon is cut, with a warning.
pub fn lines() -> mpsc::Receiver<String> {
    read_lines(|bytes| text_of(&bytes))
}

/// The same lines, in the encoding in which they came.
pub fn raw_lines() -> mpsc::Receiver<Vec<u8>> {
    read_lines(|bytes| bytes)
}

fn read_lines<T: Send + 'static>(convert: fn(Vec<u8>) -> T) -> mpsc::Receiver<T> {
    let (sender, receiver) = mpsc::channel(1);
    std::thread::spawn(move || {
        let mut reader = LineReader::new(io::stdin().lock());
        while let Some(line) = reader.next_line().inspect_err(|error| print_error(error)).ok().flatten() {
            if sender.blocking_send(convert(line)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// A line as text that the daemon takes.
pub fn text_of(line: &[u8]) -> String {
    let mut text = decode(line);
    if text.len() > TEXT_BYTES {
        print_error(format_args!("a line is cut to {TEXT_BYTES} bytes"));
        text.truncate(first_bytes(&text, TEXT_BYTES).len());
    }
    text
}

/// Drops each `ESC [` sequence, as programs that colour their output print them.
pub fn without_colours(mut bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(bytes.len());
    while let Some(start) = memchr::memmem::find(bytes, b"\x1B[") {
        plain.extend_from_slice(&bytes[..start]);
        let sequence = &bytes[start + 2..];
        let final_byte = sequence.iter().position(|byte| (b'@'..=b'~').contains(byte));
        bytes = final_byte.map_or(&[], |at| &sequence[at + 1..]);
    }
    plain.extend_from_slice(bytes);
    plain
}

/// Splits a stream at LF, CRLF and CR. A line that ends in CR is given at once, since more may be slow to come.
struct LineReader<R> {
    input: R,
    /// Whether the last line ended in CR, so that an LF which follows belongs to it.
    is_after_cr: bool,
}

impl<R: BufRead> LineReader<R> {
    /// Enough that [`text_of`] sees a line as too long.
    const LONGEST: usize = 2 * TEXT_BYTES;

    fn new(input: R) -> Self {
        Self { input, is_after_cr: false }
    }

    /// The next line, without colour codes, a byte-order mark, or NULs, which D-Bus cannot carry.
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        loop {
            let (line, end) = self.read_to_line_end()?;
            // A progress display starts each line with CR, and that is no empty line before it.
            let is_no_line = line.is_empty() && (end == Some(b'\r') || end == Some(b'\n') && self.is_after_cr);
            self.is_after_cr = end == Some(b'\r') && (!line.is_empty() || self.is_after_cr);
            if line.is_empty() && end.is_none() {
                return Ok(None);
            }
            if !is_no_line {
                let mut line = without_colours(line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line));
                line.retain(|byte| *byte != 0);
                return Ok(Some(line));
            }
        }
    }

    /// The bytes before the next CR or LF, and which it was. That is `None` at the end of the input.
    fn read_to_line_end(&mut self) -> io::Result<(Vec<u8>, Option<u8>)> {
        let mut line = Vec::new();
        for byte in self.input.by_ref().bytes() {
            match byte? {
                end @ (b'\r' | b'\n') => return Ok((line, Some(end))),
                byte if line.len() < Self::LONGEST => line.push(byte),
                _ => {}
            }
        }
        Ok((line, None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_ends_in_lf_crlf_or_cr() {
        for (input, expected) in [
            ("a\nb", "a|b"),
            ("a\r\n\r\nb\r\n", "a||b"),
            ("a\rb\r", "a|b"),
            ("\r10\r20\n\n", "10|20|"),
            ("a\r\r\nb\n", "a|b"),
            ("\u{FEFF}\x1B[1ma\x1B[0m\0\n", "a"),
        ] {
            let mut reader = LineReader::new(input.as_bytes());
            let lines: Vec<String> =
                std::iter::from_fn(|| reader.next_line().unwrap()).map(|line| text_of(&line)).collect();
            assert_eq!(lines.join("|"), expected, "{input:?}");
        }
    }
}
