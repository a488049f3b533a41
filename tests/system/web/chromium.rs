//! Headless Chromium, worked through WebDriver.

use std::process::Command;

use serde_json::{Value, json};

use super::send;
use crate::support::*;

pub struct Chromium {
    /// The URL of its WebDriver session.
    session: String,
    _driver: Process,
}

impl Chromium {
    pub fn start(site: &Site) -> Self {
        let driver = Process::spawn(Command::new("chromedriver").arg("--port=0").env("TMPDIR", site.path("")));
        let port = || Some(driver.output().split_once("successfully on port ")?.1.split_once('.')?.0.to_string());
        until(|| port().is_some(), true);
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server";
        let mut flags = Vec::from_iter(flags.split(' '));
        // Chromium's sandbox does not start for root.
        if rustix::process::geteuid().is_root() {
            flags.push("--no-sandbox");
        }
        let wanted = json!({ "goog:chromeOptions": { "args": flags }, "goog:loggingPrefs": { "browser": "ALL" } });
        let mut browser = Self { session: format!("http://127.0.0.1:{}/session", port().unwrap()), _driver: driver };
        let session = browser.post("", json!({ "capabilities": { "alwaysMatch": wanted } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    #[track_caller]
    fn post(&self, path: &str, body: Value) -> Value {
        let (status, answer) = send(&self.session, &format!("POST {path}"), &body.to_string(), &[]);
        assert_eq!(status, 200, "{path} {body}: {answer}");
        serde_json::from_str::<Value>(&answer).unwrap()["value"].take()
    }

    pub fn open(&self, url: &str) {
        self.post("/url", json!({ "url": url }));
    }

    pub fn go_back(&self) {
        self.post("/back", json!({}));
    }

    pub fn crash_page(&self) {
        // The command itself fails with the page.
        send(&self.session, "POST /goog/cdp/execute", r#"{"cmd":"Page.crash","params":{}}"#, &[]);
    }

    pub fn become_phone(&self) {
        let metrics = json!({ "width": 320, "height": 600, "deviceScaleFactor": 2, "mobile": true });
        self.post("/goog/cdp/execute", json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": metrics }));
    }

    /// Runs the body of an `async` function in the page.
    #[track_caller]
    pub fn run(&self, script: &str) -> Value {
        self.post("/execute/sync", json!({ "script": format!("return (async () => {{ {script} }})()"), "args": [] }))
    }

    pub fn text(&self, selector: &str) -> String {
        let text = self.run(&format!("return document.querySelector({selector:?})?.textContent"));
        text.as_str().unwrap_or_default().into()
    }

    /// Waits for the element that an XPath names.
    fn element(&self, xpath: &str) -> String {
        let find = || self.post("/elements", json!({ "using": "xpath", "value": xpath }))[0].take();
        until(|| find().is_object(), true);
        format!("/element/{}", find().as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    /// Clicks the first button or label with this text.
    pub fn click(&self, text: &str) {
        let element = self.element(&format!("//*[self::button or self::label][normalize-space() = '{text}']"));
        self.post(&format!("{element}/click"), json!({}));
    }

    pub fn type_into(&self, xpath: &str, keys: &str) {
        self.post(&format!("{}/value", self.element(xpath)), json!({ "text": keys }));
    }

    /// What the console has shown since the last look.
    pub fn console(&self) -> Vec<String> {
        let entries = self.post("/se/log", json!({ "type": "browser" }));
        entries.as_array().unwrap().iter().map(|entry| entry["message"].as_str().unwrap().into()).collect()
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        send(&self.session, "DELETE ", "", &[]);
    }
}
