//! Telling a web browser from an LCDproc client.
//!
//! Any web page can make a browser send a request to a port on loopback, with LCDproc commands as its body. Those
//! would be obeyed once the headers had been refused one by one. So such a connection is closed at its first line.

/// What a browser's request can start with.
const METHODS: [&str; 10] = ["GET", "HEAD", "POST", "PUT", "DELETE", "PATCH", "OPTIONS", "CONNECT", "TRACE", "PRI"];

/// Whether a line, or the start of one, is from HTTP, or from a binary protocol that a page can use, such as TLS.
pub fn is_from_browser(line: &[u8]) -> bool {
    let is_binary = line.first().is_some_and(|byte| byte.is_ascii_control() && *byte != b'\t');
    let text = String::from_utf8_lossy(line).to_ascii_uppercase();
    let words: Vec<&str> = text.split_ascii_whitespace().collect();
    let is_http = match words[..] {
        [first, ..] if first.starts_with("HOST:") => true,
        [method, _, ..] if METHODS.contains(&method) => true,
        [_, _, version] => version.starts_with("HTTP/"),
        _ => false,
    };
    is_binary || is_http
}
