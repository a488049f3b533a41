//! Text from arguments and from standard input, in UTF-8 or Windows-1252.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, Read};
use std::os::unix::ffi::OsStrExt;

use tokio::sync::mpsc;

use super::output::complain;
use crate::screen::limits::TEXT_BYTES;
use crate::text::{decode, first_bytes};

/// Arguments as one text, as `echo` would print them.
pub fn words(arguments: &[OsString]) -> String {
    without_colours(&decode(arguments.join(OsStr::new(" ")).as_bytes()))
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
    let (sender, receiver) = mpsc::channel(1);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(line) = read_line(&mut input).inspect_err(|error| complain(error)).ok().flatten() {
            if sender.blocking_send(line).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Drops each `ESC [` sequence, as programs that colour their output print them.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1B[");
    let first = parts.next().into_iter();
    first.chain(parts.map(|part| part.split_once(|c| ('@'..='~').contains(&c)).map_or("", |(_, rest)| rest))).collect()
}

fn read_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    if input.take(TEXT_BYTES as u64 + 2).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    if bytes.len() > TEXT_BYTES + 1 && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    // D-Bus cannot carry a NUL.
    let mut line = without_colours(&decode(&bytes))
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\r', '\n'])
        .replace('\0', "");
    if line.len() > TEXT_BYTES {
        complain(format_args!("a line is cut to {TEXT_BYTES} bytes"));
        line.truncate(first_bytes(&line, TEXT_BYTES).len());
    }
    Ok(Some(line))
}
