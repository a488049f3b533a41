//! From the bytes of a file, a command or a message to a value.

use minijinja::Value;
use serde_json::Value as Json;
use vfdd_text::{decode_file, quoted};

/// The most that is taken from a source.
pub const MAX_BYTES: usize = 64 << 10;

/// `None` for no text at all, and for JSON's null.
pub fn value(bytes: &[u8], json_path: Option<&str>) -> Result<Option<Value>, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("it is larger than {} KiB", MAX_BYTES >> 10));
    }
    let text = decode_file(bytes);
    // The device tree ends its strings with a NUL.
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    let value = match json_path {
        _ if text.is_empty() => Value::UNDEFINED,
        None => number_or_text(text),
        Some(path) => {
            let document = serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
            from_json(follow(&document, path).ok_or_else(|| format!("its JSON has no {}", quoted(path)))?)
        }
    };
    Ok(Some(value).filter(|value| !value.is_undefined()))
}

fn number_or_text(text: &str) -> Value {
    let is_whole = text.trim_start_matches(['-', '+']).bytes().all(|byte| byte.is_ascii_digit());
    match (text.parse::<i128>(), text.parse::<f64>()) {
        (Ok(whole), _) => whole.into(),
        (_, Ok(number)) if number.is_finite() && !is_whole => number.into(),
        _ => text.into(),
    }
}

/// Goes along a path such as `sensors.0.temperature` or `sensors[0].temperature`.
fn follow<'a>(document: &'a Json, path: &str) -> Option<&'a Json> {
    // A key may have a point in it, as `PM2.5` has.
    if let Some(found) = document.get(path) {
        return Some(found);
    }
    let steps = path.split(['.', '[', ']']).filter(|step| !step.is_empty());
    steps.into_iter().try_fold(document, |json, step| json.get(step).or_else(|| json.get(step.parse::<usize>().ok()?)))
}

fn from_json(json: &Json) -> Value {
    match json {
        Json::Null => Value::UNDEFINED,
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number_or_text(&number.to_string()),
        Json::String(text) => number_or_text(text),
        Json::Array(items) => items.iter().map(from_json).collect::<Vec<Value>>().into(),
        Json::Object(members) => Value::from_pairs(members.iter().map(|(key, json)| (key.as_str(), from_json(json)))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_is_a_number_is_a_number() {
        let read = |bytes: &[u8]| value(bytes, None).unwrap();
        assert_eq!(
            [&b"21\r\n"[..], b"\xEF\xBB\xBF-3.5", b"Pi 4\0"].map(read),
            [21.into(), (-3.5).into(), "Pi 4".into()].map(Some)
        );
        assert_eq!([&b"nan"[..], b"inf", b"caf\xE9"].map(read), ["nan", "inf", "café"].map(|text| Some(text.into())));
        assert_eq!(read(b" \n"), None);
        assert_eq!(value(&[b'x'; MAX_BYTES + 1], None), Err("it is larger than 64 KiB".into()));
    }

    #[test]
    fn a_path_leads_into_json() {
        let json = br#"{"now": {"t": "2.5", "wind": null}, "all": [{"t": 7}], "PM2.5": 9}"#;
        let read = |path| value(json, Some(path));
        assert_eq!(
            ["now.t", "all.0.t", "all[0].t", "PM2.5"].map(read),
            [2.5, 7.0, 7.0, 9.0].map(|number| Ok(Some(number.into())))
        );
        assert_eq!(["now.wind", "now.rain"].map(read), [Ok(None), Err("its JSON has no \"now.rain\"".into())]);
        assert_eq!(read("now").unwrap().unwrap().get_attr("t").unwrap(), 2.5.into());
        assert!(value(b"warm", Some("t")).unwrap_err().starts_with("it is not JSON"));
    }
}
