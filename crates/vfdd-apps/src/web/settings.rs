//! What the config's `[web]` or the flags of `vfdctl web` ask for.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use vfdd_text::quoted;

use super::Origin;

pub const DEFAULT_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 8312);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WebConfig {
    pub listen: SocketAddr,
    /// The pages besides its own that may use it.
    pub origins: Vec<Origin>,
    /// It is read only to serve, since not everyone may read it.
    pub token_file: Option<PathBuf>,
}

impl WebConfig {
    /// Refuses to let other machines in without a token. `setting` is how the user names the token's file.
    pub fn check_token(&self, setting: &str) -> Result<(), String> {
        if is_loopback(self.listen.ip()) || self.token_file.is_some() {
            return Ok(());
        }
        Err(format!("other machines can reach {}, so it needs {setting}: a file with a long random word", self.listen))
    }
}

pub fn is_loopback(address: IpAddr) -> bool {
    address.to_canonical().is_loopback()
}

/// Reads an address with a port, or either alone.
pub fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let plain = text.trim().to_lowercase().replace("localhost", &Ipv4Addr::LOCALHOST.to_string());
    let plain = plain.strip_prefix("http://").unwrap_or(&plain).trim_end_matches('/');
    if let Ok(port) = plain.parse() {
        return Ok(SocketAddr::new(DEFAULT_ADDRESS.ip(), port));
    }
    if let Ok(host) = plain.parse() {
        return Ok(SocketAddr::new(host, DEFAULT_ADDRESS.port()));
    }
    plain.parse().map_err(|_| format!("{} is not an address and port like \"{DEFAULT_ADDRESS}\"", quoted(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_may_lack_its_host_or_its_port() {
        let read = |text| parse_address(text).ok().map(|address| address.to_string());
        for text in ["8312", "LocalHost", "http://localhost:8312/", "127.0.0.1:8312"] {
            assert_eq!(read(text).unwrap(), "127.0.0.1:8312");
        }
        assert_eq!(read("::1").unwrap(), "[::1]:8312");
        assert_eq!(["", "70000", "kiosk.lan:80", "https://127.0.0.1"].map(read), [None, None, None, None]);
    }
}
