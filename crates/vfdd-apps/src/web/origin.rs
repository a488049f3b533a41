//! Where a page comes from.

use std::str::FromStr;

use axum::http::Uri;
use vfdd_text::quoted;

/// A scheme, a host and a port, spelt as a browser sends them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin(String);

impl Origin {
    /// That of a page's address.
    pub fn of(address: &str) -> Option<Self> {
        let uri: Uri = address.to_ascii_lowercase().parse().ok()?;
        let (scheme, authority) = (uri.scheme_str()?, uri.authority()?.as_str());
        let usual_port = match scheme {
            "http" => ":80",
            "https" => ":443",
            _ => "",
        };
        let authority = authority.strip_suffix(usual_port).unwrap_or(authority);
        (!authority.contains('@')).then(|| Self(format!("{scheme}://{authority}")))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Origin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.contains('*') {
            return Err("a wildcard would let other people's pages write; name each origin".into());
        }
        if text.eq_ignore_ascii_case("null") || text.to_ascii_lowercase().starts_with("file:") {
            return Err("any site can pose as a page from a file; serve the page from http://localhost instead".into());
        }
        let unlike = || format!("{} is not an origin like \"http://localhost:3000\"", quoted(text));
        let origin = Self::of(text).ok_or_else(unlike)?;
        if text.trim_end_matches('/').matches('/').count() > 2 {
            return Err(format!("a browser does not tell a site's pages apart; write just \"{}\"", origin.0));
        }
        Ok(origin)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_is_spelt_as_a_browser_sends_it() {
        for (given, sent) in [
            ("HTTP://LocalHost:3000/", "http://localhost:3000"),
            ("http://till.lan:80", "http://till.lan"),
            ("https://till.lan:443", "https://till.lan"),
            ("https://till.lan:80", "https://till.lan:80"),
            ("http://[::1]:8080", "http://[::1]:8080"),
            ("app://till", "app://till"),
        ] {
            assert_eq!(given.parse::<Origin>().unwrap().as_str(), sent);
        }
    }

    #[test]
    fn what_would_let_strangers_in_or_never_match_is_refused() {
        for (given, advice) in [
            ("*", "wildcard"),
            ("https://*.lan", "wildcard"),
            ("NULL", "serve the page"),
            ("file:///home/pi/till.html", "serve the page"),
            ("localhost:3000", "is not an origin"),
            ("http://me@till.lan", "is not an origin"),
            ("", "is not an origin"),
            ("http://till.lan/pay", "write just \"http://till.lan\""),
        ] {
            assert!(given.parse::<Origin>().unwrap_err().contains(advice), "{given}");
        }
    }
}
