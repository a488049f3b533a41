//! The files that are built into the program.

use std::sync::LazyLock;

use axum::http::HeaderValue;
use axum::http::header::CONTENT_TYPE;
use axum::response::{Html, IntoResponse};
use base64::prelude::{BASE64_STANDARD, Engine};
use ring::digest::{SHA256, digest};

const STYLE: &str = include_str!("static/page.css");
const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

#[derive(Clone, Copy)]
pub struct File {
    pub path: &'static str,
    media_type: &'static str,
    content: &'static str,
}

pub const FILES: [File; 5] = [
    File { path: "/", media_type: "text/html; charset=utf-8", content: include_str!("static/page.html") },
    File { path: "/page.css", media_type: "text/css; charset=utf-8", content: STYLE },
    File { path: "/page.js", media_type: JAVASCRIPT, content: include_str!("static/page.js") },
    File { path: "/vfdd.js", media_type: JAVASCRIPT, content: include_str!("static/vfdd.js") },
    File {
        path: "/openapi.yaml",
        media_type: "application/yaml",
        content: include_str!("../../../../docs/openapi.yaml"),
    },
];

impl File {
    pub async fn serve(self) -> impl IntoResponse {
        ([(CONTENT_TYPE, self.media_type)], self.content)
    }
}

/// It has the style sheet inline, since without the token a browser could not load that.
pub fn sign_in_form(was_wrong: bool) -> Html<String> {
    let problem = if was_wrong { "That is not the token." } else { "" };
    Html(include_str!("static/sign-in.html").replace("{problem}", problem).replace("{style}", STYLE))
}

pub fn content_security_policy() -> HeaderValue {
    static POLICY: LazyLock<HeaderValue> = LazyLock::new(|| {
        let style = BASE64_STANDARD.encode(digest(&SHA256, STYLE.as_bytes()));
        let policy = format!(
            "default-src 'none'; script-src 'self'; style-src 'self' 'sha256-{style}'; img-src 'self' blob: data:; \
             connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
        );
        policy.try_into().expect("the policy is ASCII")
    });
    POLICY.clone()
}
