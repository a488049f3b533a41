//! Who may make a request, judged by its headers.

use std::net::SocketAddr;
use std::path::Path;

use axum::http::header::{AUTHORIZATION, COOKIE, HOST, ORIGIN, REFERER};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, StatusCode};
use ring::digest::{SHA256, digest};
use subtle::ConstantTimeEq;
use vfdd_text::{quoted, read_file};

use super::error::{ApiError, ApiResult};
use super::settings::is_loopback;
use super::{Origin, WebConfig};
use crate::values::file;

/// The settings with the token read in.
#[derive(Clone, PartialEq, Eq)]
pub struct Access {
    pub listen: SocketAddr,
    origins: Vec<Origin>,
    /// The token itself is not kept, so it cannot end up in a message or a cookie.
    token_hash: Option<String>,
}

impl Access {
    pub fn load(config: &WebConfig) -> Result<Self, String> {
        let token = config.token_file.as_deref().map(read_token).transpose()?;
        Ok(Self { listen: config.listen, origins: config.origins.clone(), token_hash: token.as_deref().map(hash) })
    }

    /// Against DNS rebinding, by which another site's name comes to mean this machine, and its pages our own.
    pub fn check_host(&self, headers: &HeaderMap) -> ApiResult<()> {
        match values(headers, HOST).find(|host| is_loopback(self.listen.ip()) && !is_loopback_name(host)) {
            Some(host) => {
                Err(forbidden(format!("the host {} is not loopback; use localhost or 127.0.0.1", quoted(host))))
            }
            None => Ok(()),
        }
    }

    /// Refuses what another site's page asks for.
    pub fn check_origin(&self, headers: &HeaderMap) -> ApiResult<()> {
        let own = values(headers, HOST).next().and_then(|host| Origin::of(&format!("http://{host}")));
        let is_allowed = |origin: &str| self.origins.iter().chain(&own).any(|known| known.as_str() == origin);
        if let Some(origin) = values(headers, ORIGIN).find(|origin| !is_allowed(origin)) {
            return Err(forbidden(format!("the origin {} is not among the web app's `origins`", quoted(origin))));
        }
        // A browser names no origin for an image or a `no-cors` request. The page cannot read the answer, but could
        // show it, or use up the connections.
        let has = |name, value| headers.get(name).is_some_and(|given| given == value);
        let is_from_elsewhere = has("sec-fetch-site", "cross-site") || has("sec-fetch-site", "same-site");
        if is_from_elsewhere && !headers.contains_key(ORIGIN) && !has("sec-fetch-dest", "document") {
            let page = values(headers, REFERER).next().and_then(Origin::of);
            if !page.is_some_and(|page| is_allowed(page.as_str())) {
                return Err(forbidden("the page that asks is not among the web app's `origins`".into()));
            }
        }
        Ok(())
    }

    /// Whether a request brings the token or the page's cookie, or needs neither.
    pub fn is_authorized(&self, headers: &HeaderMap) -> bool {
        let Some(token_hash) = &self.token_hash else { return true };
        let mut credentials = values(headers, AUTHORIZATION).filter_map(|value| value.split_once(' '));
        let has_token =
            credentials.any(|(scheme, token)| scheme.eq_ignore_ascii_case("bearer") && self.is_token(token));
        let mut cookies = values(headers, COOKIE).flat_map(|all| all.split(';')).filter_map(|one| one.split_once('='));
        has_token || cookies.any(|(name, value)| name.trim() == self.cookie_name() && is_same(value, token_hash))
    }

    pub fn is_token(&self, given: &str) -> bool {
        self.token_hash.as_ref().is_some_and(|token_hash| is_same(&hash(given.trim()), token_hash))
    }

    /// The value of `Set-Cookie` for a browser that has given the token. It lasts for a year.
    pub fn cookie(&self, is_over_tls: bool) -> String {
        let (name, value) = (self.cookie_name(), self.token_hash.as_deref().unwrap_or_default());
        let secure = if is_over_tls { "; Secure" } else { "" };
        format!("{name}={value}; Path=/; Max-Age=31536000; HttpOnly; SameSite=Strict{secure}")
    }

    /// All the ports of a host share its cookies.
    fn cookie_name(&self) -> String {
        format!("vfdd-{}", self.listen.port())
    }
}

fn read_token(path: &Path) -> Result<String, String> {
    let text = read_file(path).map_err(|error| file::explain(path, &error))?;
    let token = text.lines().next().unwrap_or_default().trim();
    if token.is_empty() || !token.chars().all(|c| c.is_ascii_graphic() || c == ' ') {
        return Err(format!("{}: its first line has to be the token, in ASCII", path.display()));
    }
    Ok(token.into())
}

/// All hashes are equally long, so comparing them does not give away even the token's length.
fn hash(token: &str) -> String {
    digest(&SHA256, token.as_bytes()).as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

fn is_same(given: &str, secret: &str) -> bool {
    given.as_bytes().ct_eq(secret.as_bytes()).into()
}

/// Each value of a header. One that is not UTF-8 reads as a text that matches nothing.
fn values(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    headers.get_all(name).into_iter().map(|value| str::from_utf8(value.as_bytes()).unwrap_or("\u{FFFD}"))
}

fn is_loopback_name(host_and_port: &str) -> bool {
    let Ok(authority) = host_and_port.to_ascii_lowercase().parse::<Authority>() else { return false };
    let host = authority.host().trim_matches(['[', ']']);
    let is_loopback = host == "localhost" || host.ends_with(".localhost") || host.parse().is_ok_and(is_loopback);
    is_loopback && !authority.as_str().contains('@')
}

fn forbidden(problem: String) -> ApiError {
    ApiError::new(StatusCode::FORBIDDEN, problem)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn access(listen: &str, token: Option<&str>) -> Access {
        let origins = vec!["http://localhost:3000".parse().unwrap()];
        Access { listen: listen.parse().unwrap(), origins, token_hash: token.map(hash) }
    }

    fn headers(lines: &str) -> HeaderMap {
        let mut headers = HeaderMap::new();
        for (name, value) in lines.lines().filter_map(|line| line.split_once(": ")) {
            headers.append(name.parse::<HeaderName>().unwrap(), value.as_bytes().try_into().unwrap());
        }
        headers
    }

    #[test]
    fn on_loopback_only_its_own_names_are_hosts() {
        let is_taken = |listen, host| access(listen, None).check_host(&headers(&format!("host: {host}"))).is_ok();
        for host in ["localhost", "LOCALHOST:8312", "till.localhost:1", "127.0.0.1:8312", "127.9.9.9", "[::1]:8312"] {
            assert!(is_taken("127.0.0.1:8312", host), "{host}");
        }
        for host in
            ["a.example", "localhost.a.example", "127.0.0.1.a.example", "alocalhost", "a@localhost", "0.0.0.0", "é", ""]
        {
            assert!(!is_taken("127.0.0.1:8312", host) && !is_taken("[::ffff:127.0.0.1]:8312", host), "{host}");
        }
        assert!(is_taken("0.0.0.0:8312", "kiosk.lan:8312"));
    }

    #[test]
    fn only_its_own_and_the_listed_origins_are_taken() {
        for (lines, is_taken) in [
            ("", true),
            ("origin: http://127.0.0.1:8312", true),
            ("origin: http://localhost:3000\nsec-fetch-site: cross-site", true),
            ("origin: http://localhost:30000", false),
            ("origin: https://localhost:3000", false),
            ("origin: http://127.0.0.1:8313", false),
            ("origin: http://localhost:3000\norigin: http://a.example", false),
            ("origin: null", false),
            ("origin: ", false),
            ("sec-fetch-site: same-origin", true),
            ("sec-fetch-site: cross-site\nsec-fetch-dest: document", true),
            ("sec-fetch-site: cross-site\nsec-fetch-dest: image", false),
            ("sec-fetch-site: same-site\nreferer: http://127.0.0.1:9/", false),
            ("sec-fetch-site: cross-site\nreferer: http://localhost:3000/till", true),
        ] {
            let request = headers(&format!("host: 127.0.0.1:8312\n{lines}"));
            assert_eq!(access("127.0.0.1:8312", None).check_origin(&request).is_ok(), is_taken, "{lines}");
        }
    }

    #[test]
    fn only_the_whole_token_or_its_cookie_lets_in() {
        let access = access("0.0.0.0:8312", Some("s3cret"));
        let cookie = access.cookie(false);
        let cookie = cookie.split(';').next().unwrap();
        assert!(!cookie.contains("s3cret") && access.cookie(true).ends_with("; Secure"));
        for (lines, is_taken) in [
            ("authorization: Bearer s3cret", true),
            ("authorization: bearer  s3cret", true),
            (&format!("cookie: theme=dunkelgrün; {cookie}"), true),
            ("", false),
            ("authorization: Bearer s3cre", false),
            ("authorization: Bearer S3CRET", false),
            ("authorization: Bearer ", false),
            ("authorization: Basic s3cret", false),
            ("cookie: vfdd-8312=", false),
            ("cookie: vfdd-8312=s3cret", false),
        ] {
            assert_eq!(access.is_authorized(&headers(lines)), is_taken, "{lines}");
        }
    }
}
