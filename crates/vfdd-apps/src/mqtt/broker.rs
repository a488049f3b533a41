//! Where the broker is, and how to prove to each other who we are.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use percent_encoding::percent_decode_str;
use rustls::crypto::ring;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};
use vfdd_text::read_file;

use super::topics::Kiosk;
use crate::config::BrokerConfig;
use crate::health::Reporter;
use crate::values::file;

/// The name under which systemd hands over the password.
const CREDENTIAL: &str = "mqtt-password";

/// MQTT's limit on a user's name and on a password.
const MAX_STRING_BYTES: usize = u16::MAX as usize;

const RETRY: Duration = Duration::from_secs(5);

/// Where the broker's settings were given, and so what a message has to call them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Flags,
    ConfigKeys,
}

impl Spelling {
    /// Takes a message that names flags.
    pub fn reword(self, message: &str) -> String {
        let mut message = message.to_string();
        if self == Self::ConfigKeys {
            for flag in ["broker", "id", "username", "password-file", "ca-file", "cert-file", "key-file"] {
                message = message.replace(&format!("--{flag}"), &format!("`{}`", flag.replace('-', "_")));
            }
        }
        message
    }
}

#[derive(Debug, PartialEq, Eq)]
struct Url {
    has_tls: bool,
    user: Option<String>,
    host: String,
    port: u16,
}

impl Url {
    fn parse(text: &str) -> Result<Self, &'static str> {
        const FORM: &str = "--broker is like mqtt://HOST, mqtt://HOST:1883 or mqtts://HOST";
        let (scheme, rest) = text.trim().split_once("://").unwrap_or(("mqtt", text.trim()));
        let (user, place) = rest.rsplit_once('@').map_or((None, rest), |(user, place)| (Some(user), place));
        if user.is_some_and(|user| user.contains(':')) {
            return Err("--broker holds a password, which any user of this machine can see; use --password-file");
        }
        let (has_tls, usual_port) = match scheme.to_ascii_lowercase().as_str() {
            "mqtt" | "tcp" => (false, 1883),
            "mqtts" | "ssl" => (true, 8883),
            _ => return Err(FORM),
        };
        let place = place.trim_end_matches('/');
        let (host, port) = match place.rsplit_once(':') {
            Some((host, port)) if !place.ends_with(']') => (host, port.parse().map_err(|_| FORM)?),
            _ => (place, usual_port),
        };
        let is_name = !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
        let ipv6 = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
        if port == 0 || !is_name && ipv6.is_none_or(|address| address.parse::<std::net::Ipv6Addr>().is_err()) {
            return Err(FORM);
        }
        let user = user.map(|user| percent_decode_str(user).decode_utf8_lossy().into_owned());
        Ok(Self { has_tls, user, host: ipv6.unwrap_or(host).into(), port })
    }
}

/// Checks what can be checked without reading a file.
pub fn check_settings(options: &BrokerConfig) -> Result<(), &'static str> {
    match (Url::parse(&options.url)?.has_tls, &options.ca_file, &options.cert_file) {
        (false, Some(_), _) => Err("--ca-file has no use without TLS; write mqtts:// in --broker"),
        (false, _, Some(_)) => Err("--cert-file has no use without TLS; write mqtts:// in --broker"),
        (_, _, None) if options.key_file.is_some() => Err("--key-file needs its certificate; give --cert-file"),
        _ => Ok(()),
    }
}

pub struct Broker {
    url: Url,
    pub client_id: String,
    pub username: Option<String>,
    pub password: Option<String>,
    pub tls: Option<Arc<ClientConfig>>,
    pub spelling: Spelling,
}

impl fmt::Display for Broker {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Url { has_tls, host, port, .. } = &self.url;
        let scheme = if *has_tls { "mqtts" } else { "mqtt" };
        if host.contains(':') { write!(f, "{scheme}://[{host}]:{port}") } else { write!(f, "{scheme}://{host}:{port}") }
    }
}

impl Broker {
    /// Reads the password and the certificates.
    pub fn new(options: &BrokerConfig) -> Result<(Self, Kiosk), String> {
        let kiosk = options.id.clone().map_or_else(Kiosk::by_host_name, Ok)?;
        check_settings(options)?;
        let mut url = Url::parse(&options.url)?;
        let password = match &options.password_file {
            Some(path) => Some(first_line(path)?.ok_or(format!("{}: the password is empty", path.display()))?),
            None => credential()?,
        };
        let username = options.username.clone().or(url.user.take()).or(password.as_ref().map(|_| kiosk.to_string()));
        if username.iter().chain(&password).any(|text| text.len() > MAX_STRING_BYTES) {
            return Err("the user's name or the password is too long for MQTT".into());
        }
        let tls = url.has_tls.then(|| tls(options)).transpose()?;
        Ok((
            Self { url, client_id: format!("vfdd-{kiosk}"), username, password, tls, spelling: options.spelling },
            kiosk,
        ))
    }

    /// The same, tried until it works.
    pub async fn wait_for_files(config: &BrokerConfig, reporter: &Reporter) -> (Self, Kiosk) {
        loop {
            match Self::new(config) {
                Ok(ready) => return ready,
                Err(problem) => reporter.fail(config.spelling.reword(&problem)),
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    /// For a second connection beside the bridge's. No kiosk's id has a colon.
    pub fn for_values(self) -> Self {
        Self { client_id: format!("{}:values", self.client_id), ..self }
    }

    pub fn host_and_port(&self) -> (&str, u16) {
        (&self.url.host, self.url.port)
    }
}

fn read(path: &Path) -> Result<String, String> {
    read_file(path).map_err(|error| file::explain(path, &error))
}

fn first_line(path: &Path) -> Result<Option<String>, String> {
    Ok(read(path)?.lines().next().filter(|line| !line.is_empty()).map(String::from))
}

fn credential() -> Result<Option<String>, String> {
    let path = std::env::var_os("CREDENTIALS_DIRECTORY").map(|folder| Path::new(&folder).join(CREDENTIAL));
    path.filter(|path| path.exists()).map_or(Ok(None), |path| first_line(&path))
}

fn tls(options: &BrokerConfig) -> Result<Arc<ClientConfig>, String> {
    let ca_file = options.ca_file.as_deref();
    let mut roots = RootCertStore::empty();
    match ca_file {
        Some(path) => roots.add_parsable_certificates(CertificateDer::pem_slice_iter(read(path)?.as_bytes()).flatten()),
        None => roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs),
    };
    if roots.is_empty() {
        return Err(match ca_file {
            Some(path) => format!("{}: there is no certificate in it, in the PEM format", path.display()),
            None => "the system has no CA certificates; install ca-certificates, or give --ca-file".into(),
        });
    }
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but aws-lc takes a Pi far too long to build")]
    let builder = ClientConfig::builder_with_provider(ring::default_provider().into());
    let builder = builder.with_safe_default_protocol_versions().map_err(|error| error.to_string())?;
    let builder = builder.with_root_certificates(roots);
    let Some(cert_file) = &options.cert_file else { return Ok(Arc::new(builder.with_no_client_auth())) };
    let key_file = options.key_file.as_ref().unwrap_or(cert_file);
    let chain: Vec<CertificateDer> = CertificateDer::pem_slice_iter(read(cert_file)?.as_bytes()).flatten().collect();
    if chain.is_empty() {
        return Err(format!("{}: there is no certificate in it, in the PEM format", cert_file.display()));
    }
    let key = PrivateKeyDer::from_pem_slice(read(key_file)?.as_bytes()).map_err(|_| {
        format!("{}: there is no private key in it, in the PEM format and with no passphrase", key_file.display())
    })?;
    builder.with_client_auth_cert(chain, key).map(Arc::new).map_err(|error| match error {
        rustls::Error::InconsistentKeys(_) => format!("{}: it is not the certificate's key", key_file.display()),
        _ if format!("{error:?}").contains("UnsupportedCertVersion") => {
            format!(
                "{}: it is of X.509 version 1; /usr/share/doc/vfdd/mqtt.md shows how to make one",
                cert_file.display()
            )
        }
        _ => format!("{}: {error}", key_file.display()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_gives_the_host_and_the_port() {
        for (text, has_tls, user, host, port) in [
            ("mqtt://ha.local", false, None, "ha.local", 1883),
            ("MQTTS://ha/", true, None, "ha", 8883),
            ("10.0.0.2:1884", false, None, "10.0.0.2", 1884),
            ("mqtts://a%40b@[::1]", true, Some("a@b"), "::1", 8883),
            ("mqtt://[::1]:7", false, None, "::1", 7),
        ] {
            assert_eq!(Url::parse(text), Ok(Url { has_tls, user: user.map(String::from), host: host.into(), port }));
        }
        for text in ["", "http://ha", "mqtt://", "mqtt://ha:x", "mqtt://ha:0", "mqtt://ha/a", "::1", "mqtt://a:b@ha"] {
            assert!(Url::parse(text).is_err(), "{text}");
        }
    }
}
