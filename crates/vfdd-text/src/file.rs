//! Reading text in whichever encoding an editor used, and writing it whole.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::decode;

const MAX_FILE_BYTES: u64 = 1 << 20;

/// Reads a text file of at most 1 MiB in UTF-8, UTF-16 or Windows-1252, with LF as its line ending.
pub fn read_file(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(io::Error::other("the file is larger than 1 MiB"));
    }
    Ok(decode_file(&bytes))
}

/// Writes a file so that a reader finds the old one or the new one, never a part.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(".new");
    fs::write(&draft, bytes)?;
    fs::rename(&draft, path)
}

/// The same for a file's bytes.
pub fn decode_file(bytes: &[u8]) -> String {
    let without_bom = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    // Without a byte-order mark, UTF-16 shows in the zero half of its first, ASCII, character.
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        // Two editors may each have left lines of their own.
        _ => without_bom.split_inclusive(|byte| *byte == b'\n').map(decode).collect(),
    };
    text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let encode = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let files: [Vec<u8>; 7] = [
            "\u{FEFF}a = \"é\"\r\n".into(),
            "a = \"é\"\r".into(),
            b"a = \"\xE9\"\n".into(),
            encode("\u{FEFF}a = \"é\"\r\n", u16::to_le_bytes),
            encode("\u{FEFF}a = \"é\"\n", u16::to_be_bytes),
            encode("a = \"é\"\n", u16::to_le_bytes),
            encode("a = \"é\"\n", u16::to_be_bytes),
        ];
        for file in files {
            assert_eq!(decode_file(&file), "a = \"é\"\n", "{file:02X?}");
        }
    }

    #[test]
    fn an_endless_file_is_refused() {
        let error = read_file(Path::new("/dev/zero")).unwrap_err();
        assert!(error.to_string().contains("1 MiB"));
    }
}
