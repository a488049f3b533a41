//! From what players call a track to the text that is shown.

use percent_encoding::percent_decode_str;

use super::status::Track;

/// A tag is cut to this many characters. Nobody would wait for more to scroll by.
const TAG_LENGTH: usize = 200;

/// The tags as a player sends them. Each may come several times.
#[derive(Default)]
pub struct RawTags {
    pub title: Vec<String>,
    pub artist: Vec<String>,
    pub album_artist: Vec<String>,
    pub composer: Vec<String>,
    pub performer: Vec<String>,
    pub album: Vec<String>,
    pub station: Vec<String>,
    pub number: Option<u32>,
    /// A path or a URL.
    pub location: String,
}

impl RawTags {
    /// What has no length is a stream.
    pub fn into_track(self, has_length: bool) -> Track {
        let titles: Vec<String> = self.title.into_iter().filter(|title| !is_location(title, &self.location)).collect();
        let stations: Vec<String> =
            self.station.into_iter().filter(|name| !is_location(name, &self.location)).collect();
        let (title, station, composer) = (joined(&titles), joined(&stations), joined(&self.composer));
        let artist = [&self.artist, &self.album_artist, &self.composer, &self.performer].map(|names| joined(names));
        // A station's name is the title until its stream sends one, and then stands for the artist.
        let station_as_artist = if title.is_empty() || title == station { String::new() } else { station.clone() };
        Track {
            title: first_of([title, station.clone(), name_of(&self.location, has_length)]),
            artist: first_of(artist.into_iter().chain([station_as_artist])),
            album: joined(&self.album),
            composer,
            station,
            number: self.number,
        }
    }
}

fn first_of(texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default()
}

/// The values of one tag, each once. A file that has two kinds of tags gives every value twice.
fn joined(values: &[String]) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for value in values.iter().take(TAG_LENGTH) {
        let value = one_line(&html_escape::decode_html_entities(&repair_encoding(value)));
        if !value.is_empty() && distinct.iter().all(|other| other.to_lowercase() != value.to_lowercase()) {
            distinct.push(value);
        }
    }
    one_line(&distinct.join(", "))
}

/// Undoes a station's reading of UTF-8 as Latin-1 or Windows-1252, which makes `BjÃ¶rk` of `Björk`.
fn repair_encoding(text: &str) -> String {
    let byte_of = |c: char| {
        u8::try_from(c).ok().or_else(|| {
            let text = c.to_string();
            let (bytes, _, is_unmappable) = encoding_rs::WINDOWS_1252.encode(&text);
            bytes.first().copied().filter(|_| !is_unmappable)
        })
    };
    let bytes: Option<Vec<u8>> = text.chars().map(byte_of).collect();
    // `CAFÉ…` and `Fuß“` would pass for UTF-8 too, but for that of letters which no title has.
    let is_unlikely = |c: char| matches!(c, '\u{220}'..='\u{2FF}' | '\u{500}'..='\u{58F}' | '\u{700}'..='\u{8FF}');
    match bytes.map(String::from_utf8) {
        Some(Ok(repaired)) if !repaired.contains(is_unlikely) => repaired,
        _ => text.into(),
    }
}

/// One line of plain text, of bounded length.
pub fn one_line(text: &str) -> String {
    let spaced: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).take(TAG_LENGTH).collect();
    spaced.trim().into()
}

fn percent_decoded(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into_owned()
}

/// Whether a player has only made a title of the location, as mpv and Mopidy do, query and all.
fn is_location(title: &str, location: &str) -> bool {
    let (title, location) = (percent_decoded(title), percent_decoded(location));
    let is_url = title.contains("://") && !title.contains(' ');
    is_url || title == location || title.contains(['.', '?']) && location.ends_with(&format!("/{title}"))
}

/// What to call something that has no tags: a file by its name, and a stream by its host, since the rest may be a secret.
fn name_of(location: &str, has_length: bool) -> String {
    let Some((scheme, rest)) = location.split_once("://") else {
        return match location.strip_prefix("local:track:") {
            Some(path_in_mopidy) => file_name(&percent_decoded(path_in_mopidy)),
            None => file_name(location),
        };
    };
    let (authority, path) = split_url(rest);
    let is_file = has_length || ["file", "nfs", "smb"].contains(&scheme.to_lowercase().as_str());
    let name = if is_file { file_name(&percent_decoded(path)) } else { String::new() };
    let host = authority.rsplit_once(':').filter(|_| !authority.ends_with(']')).map_or(authority, |(host, _)| host);
    first_of([name, one_line(host)])
}

/// The host with its port, and the path, of what follows a URL's `://`.
fn split_url(rest: &str) -> (&str, &str) {
    let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
    let is_port = |text: &str| text.ends_with(']') || text.parse::<u16>().is_ok();
    // A password may hold a `/` that nobody has escaped, and so reach beyond the authority.
    let is_cut_in_password =
        !authority.contains('@') && authority.rsplit_once(':').is_some_and(|(_, end)| !is_port(end));
    let user_end = if is_cut_in_password { rest.find('@') } else { authority.rfind('@') };
    let without_user = user_end.map_or(rest, |at| &rest[at + 1..]);
    let without_query = without_user.split(['?', '#']).next().unwrap_or_default();
    let (authority, path) = without_query.split_once('/').unwrap_or((without_query, ""));
    // A session's id may follow the name, as in `;jsessionid=1`.
    (authority, path.split_once(';').filter(|(_, after)| after.contains('=')).map_or(path, |(path, _)| path))
}

fn file_name(path: &str) -> String {
    let name = path.rsplit('/').next().unwrap_or_default();
    let is_extension = |text: &str| (2..=4).contains(&text.len()) && text.chars().all(|c| c.is_ascii_alphanumeric());
    one_line(name.rsplit_once('.').filter(|(_, end)| is_extension(end)).map_or(name, |(stem, _)| stem))
}

#[cfg(test)]
mod tests {
    use vfdd_testkit::for_any;

    use super::*;

    fn list(text: &str) -> Vec<String> {
        text.split('|').map(String::from).collect()
    }

    #[test]
    fn what_has_no_tags_is_named_without_its_secrets() {
        for (location, has_length, name) in [
            ("Bach/01 Air 100%25.flac", true, "01 Air 100%25"),
            ("Bach/Vol. 2", true, "Vol. 2"),
            ("file:///music/Bj%C3%B6rk%0AJ%C3%B3ga.ogg", false, "Björk Jóga"),
            ("local:track:Joni/02%20Blue.flac", true, "02 Blue"),
            ("nfs://nas/02%20Blue.flac", false, "02 Blue"),
            ("SMB://me:sec/ret@nas/me@home/02%20Blue.flac", false, "02 Blue"),
            ("http://me:secret@nas:81/02%20Blue.mp3;id=secret?key=a/secret#secret", true, "02 Blue"),
            ("http://nas/?key=secret", true, "nas"),
            ("http://me:sec/ret@nas", true, "nas"),
            ("https://me:secret@radio.example:8000/live.mp3?key=secret", false, "radio.example"),
            ("http://[::1]/live", false, "[::1]"),
            ("", false, ""),
        ] {
            assert_eq!(name_of(location, has_length), name, "{location}");
        }
    }

    #[test]
    fn a_title_that_is_only_the_location_is_none() {
        let title = |title: &str, location: &str| {
            RawTags { title: list(title), location: location.into(), ..RawTags::default() }.into_track(false).title
        };
        assert_eq!(title("live?key=secret", "http://radio.example/live?key=secret"), "radio.example");
        assert_eq!(title("http://me:secret@radio.example/", "http://radio.example/a"), "radio.example");
        assert_eq!(title("02 Blue.flac", "file:///02%20Blue.flac"), "02 Blue");
        assert_eq!(title("Why?", "file:///Why.flac"), "Why?");
    }

    #[test]
    fn a_tag_stands_once_and_someone_stands_for_the_artist() {
        let track = |tags: RawTags| RawTags { title: list("Air|air | Air"), ..tags }.into_track(true);
        let both = track(RawTags { artist: list("Bach|Wilhelmj|Bach"), composer: list("J. S."), ..RawTags::default() });
        assert_eq!((both.title.as_str(), both.artist.as_str()), ("Air", "Bach, Wilhelmj"));
        for tags in [
            RawTags { artist: list(" "), album_artist: list("Bach"), composer: list("J. S."), ..RawTags::default() },
            RawTags { composer: list("Bach"), ..RawTags::default() },
            RawTags { performer: list("Bach"), ..RawTags::default() },
            RawTags { station: list("Bach"), ..RawTags::default() },
        ] {
            assert_eq!(track(tags).artist, "Bach");
        }
    }

    #[test]
    fn what_a_station_has_garbled_is_repaired_and_nothing_else() {
        for (sent, shown) in [
            ("Dvo&#345;&#225;k &amp; Co", "Dvořák & Co"),
            ("Mot&ouml;rhead&#x21;&#10;", "Motörhead!"),
            ("BjÃ¶rk", "Björk"),
            ("Donâ€™t", "Don’t"),
            ("Donâ\u{80}\u{99}t", "Don’t"),
            ("ÐšÐ¸Ð½Ð¾", "Кино"),
        ] {
            assert_eq!(joined(&[sent.into()]), shown);
        }
        for text in ["R&B; AT&T", "SÃO PAULO", "CAFÉ…", "„Fuß“", "Fuß“", "Björk", "Кино", "&#;&"] {
            assert_eq!(joined(&[text.into()]), text);
        }
    }

    #[test]
    fn any_location_and_any_tag_give_one_line() {
        for_any("(http://|file://)?[a:/@?#;=%.0&Ã¶\\[\\]\n]{0,24}", 2000, 1, |text: String| {
            let track = RawTags { artist: list(&text), location: text, ..RawTags::default() }.into_track(true);
            assert!(!(track.title + &track.artist).contains(char::is_control));
        });
    }
}
