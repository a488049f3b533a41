//! A request's body, and the D-Bus options that it stands for.

use std::collections::HashMap;
use std::time::Duration;

use axum::body::{Bytes, HttpBody, to_bytes};
use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use vfdd_text::quoted;
use vfdd_text::toml_reader::suggest;
use zbus::Variant;

use super::error::{ApiError, ApiResult};

const BODY_BYTES: usize = 64 * 1024;
const BODY_TIME: Duration = Duration::from_secs(10);

pub async fn read(request: Request) -> ApiResult<Bytes> {
    let too_large = || ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, format!("a body may have {BODY_BYTES} bytes"));
    if request.body().size_hint().lower() > BODY_BYTES as u64 {
        return Err(too_large());
    }
    match tokio::time::timeout(BODY_TIME, to_bytes(request.into_body(), BODY_BYTES)).await {
        // Any other error is a broken connection, on which no answer is read.
        Ok(body) => body.map_err(|_| too_large()),
        Err(_) => {
            Err(ApiError::new(StatusCode::REQUEST_TIMEOUT, format!("the body has not come within {BODY_TIME:?}")))
        }
    }
}

/// A body that is a JSON object, whatever its `Content-Type`, since `curl -d` calls everything a form.
pub struct JsonObject(Map<String, Value>);

impl<S: Sync> FromRequest<S> for JsonObject {
    type Rejection = ApiError;

    async fn from_request(request: Request, _: &S) -> ApiResult<Self> {
        Self::parse(&read(request).await?)
    }
}

/// What an option's value has to be.
#[derive(Clone, Copy)]
enum Shape {
    Text,
    Flag,
    Count,
    RowNumbers,
    Lines,
    Parts,
    Bars,
    Icons,
    Fields,
}

/// Every option of `Update`, `Notify` and `CreateScreen`. The daemon says which of them each takes.
const OPTIONS: [(&str, Shape); 23] = [
    ("text", Shape::Text),
    ("lines", Shape::Lines),
    ("parts", Shape::Parts),
    ("bars", Shape::Bars),
    ("icons", Shape::Icons),
    ("fields", Shape::Fields),
    ("align", Shape::Text),
    ("scroll", Shape::Text),
    ("scroll_step_ms", Shape::Count),
    ("scroll_pause_ms", Shape::Count),
    ("keep_scrolling", Shape::RowNumbers),
    ("priority", Shape::Text),
    ("turn_ms", Shape::Count),
    ("finishes_scrolling", Shape::Flag),
    ("keeps_awake", Shape::Flag),
    ("timeout_ms", Shape::Count),
    ("tag", Shape::Text),
    ("name", Shape::Text),
    ("passive", Shape::Flag),
    ("shares_turns", Shape::Flag),
    ("clock", Shape::Text),
    ("clock_blink", Shape::Flag),
    ("clock_zone", Shape::Text),
];

impl Shape {
    fn in_words(self) -> &'static str {
        match self {
            Self::Text => "a string",
            Self::Flag => "true or false",
            Self::Count => "a whole number from 0",
            Self::RowNumbers => "a list of rows, like [0]",
            Self::Lines => r#"like ["Top","Bottom"] or {"1":"Bottom"}"#,
            Self::Parts => r#"a row's left, middle and right, like {"0":["Tea","","2.50"]}"#,
            Self::Bars => "a list of row, column, width and percent, like [[1,0,0,40]]",
            Self::Icons => r#"like {"play":true}"#,
            Self::Fields => r#"like {"track":"12"}"#,
        }
    }

    fn convert(self, value: Value) -> Option<Variant<'static>> {
        match (self, value) {
            (Self::Text, value) => typed::<String>(value),
            (Self::Flag, value) => typed::<bool>(value),
            (Self::Count, value) => typed::<u32>(value),
            (Self::RowNumbers, value) => typed::<Vec<u32>>(value),
            (Self::Lines, list @ Value::Array(_)) => {
                let lines: Vec<String> = serde_json::from_value(list).ok()?;
                Some((0..).zip(lines).collect::<HashMap<u32, String>>().into())
            }
            (Self::Lines, value) => typed::<HashMap<u32, String>>(value),
            (Self::Parts, value) => typed::<HashMap<u32, (String, String, String)>>(value),
            (Self::Bars, value) => typed::<Vec<(u32, u32, u32, f64)>>(value),
            (Self::Icons, value) => typed::<HashMap<String, bool>>(value),
            (Self::Fields, value) => typed::<HashMap<String, String>>(value),
        }
    }
}

fn typed<T: DeserializeOwned + Into<Variant<'static>>>(value: Value) -> Option<Variant<'static>> {
    serde_json::from_value::<T>(value).ok().map(Into::into)
}

/// D-Bus has no NUL in its strings, and its broker drops a client that sends one.
fn has_nul(value: &Value) -> bool {
    match value {
        Value::String(text) => text.contains('\0'),
        Value::Array(items) => items.iter().any(has_nul),
        Value::Object(object) => object.iter().any(|(key, value)| key.contains('\0') || has_nul(value)),
        Value::Null | Value::Bool(_) | Value::Number(_) => false,
    }
}

impl JsonObject {
    fn parse(body: &[u8]) -> ApiResult<Self> {
        let wanted = r#"the body has to be a JSON object, like {"text":"Hello"}"#;
        match serde_json::from_slice(body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(body)) {
            Ok(value) if has_nul(&value) => Err(ApiError::bad_request("text cannot hold a NUL")),
            Ok(Value::Object(object)) => Ok(Self(object)),
            Ok(_) => Err(ApiError::bad_request(wanted)),
            Err(error) => Err(ApiError::bad_request(format!("{wanted}: {error}"))),
        }
    }

    /// Refuses any key but these.
    pub fn check_keys<'a>(&self, known: impl IntoIterator<Item = &'a str> + Clone) -> ApiResult<()> {
        match self.0.keys().find(|key| !known.clone().into_iter().any(|known| known == *key)) {
            Some(key) => {
                Err(ApiError::bad_request(format!("there is no option {}; {}", quoted(key), suggest(key, known))))
            }
            None => Ok(()),
        }
    }

    pub fn take<T: DeserializeOwned>(&mut self, key: &str, wanted: &str) -> ApiResult<Option<T>> {
        self.0.remove(key).map(serde_json::from_value).transpose().map_err(|_| mistyped(key, wanted))
    }

    pub fn into_options(mut self) -> ApiResult<HashMap<&'static str, Variant<'static>>> {
        self.check_keys(OPTIONS.map(|(key, _)| key))?;
        let mut options = HashMap::new();
        for (key, shape) in OPTIONS {
            if let Some(value) = self.0.remove(key) {
                options.insert(key, shape.convert(value).ok_or_else(|| mistyped(key, shape.in_words()))?);
            }
        }
        Ok(options)
    }
}

pub fn mistyped(key: &str, wanted: &str) -> ApiError {
    ApiError::bad_request(format!("`{key}` has to be {wanted}"))
}
