//! The web app, through `curl`, bare sockets and Chromium.

mod access;
mod api;
mod browser;
mod chromium;
mod limits;

use std::process::Command;

use serde_json::Value;

use crate::support::*;

/// The path of the display `front`.
const D: &str = "api/displays/front";

/// A `vfdctl web` on a free port.
pub struct WebApp {
    process: Process,
    pub url: String,
}

impl WebApp {
    pub fn start(site: &Site, options: &str) -> Self {
        Self::start_at(site, "0", options)
    }

    fn start_at(site: &Site, address: &str, options: &str) -> Self {
        let process = site.spawn(&format!("exec vfdctl web --listen {address} {options}"));
        process.wait_for_output("/\n");
        Self { url: process.output().trim().into(), process }
    }

    fn address(&self) -> &str {
        self.url.trim_start_matches("http://").trim_end_matches('/')
    }

    /// The status and the body. `request` is a method and a path.
    fn send(&self, request: &str, body: &str, headers: &[&str]) -> (u16, String) {
        send(&self.url, request, body, headers)
    }

    fn get(&self, path: &str) -> Value {
        let (status, body) = self.send(&format!("GET {path}"), "", &[]);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    /// Keeps a stream open.
    fn follow(&self, path: &str, options: &[&str]) -> Process {
        Process::spawn(curl().arg("--no-buffer").args(options).arg(format!("{}{path}", self.url)))
    }
}

fn curl() -> Command {
    let mut command = Command::new("curl");
    command.args(["--silent", "--noproxy", "*"]);
    command
}

/// The status is 0 if there is no server.
pub fn send(url: &str, request: &str, body: &str, headers: &[&str]) -> (u16, String) {
    let (method, path) = request.split_once(' ').unwrap();
    let mut command = curl();
    command.args(["--write-out", "\n%{http_code}", "--request", method, &format!("{url}{path}")]);
    command.args(headers.iter().flat_map(|header| ["--header", header]));
    if !body.is_empty() {
        command.args(["--data-raw", body]);
    }
    let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
    let (body, status) = output.rsplit_once('\n').unwrap();
    (status.parse().unwrap(), body.trim_end().into())
}

/// The data of each whole event with this name.
fn events(stream: &str, name: &str) -> Vec<Value> {
    let whole = stream.rsplit_once("\n\n").map_or("", |(whole, _)| whole);
    let data = whole.split("\n\n").filter_map(|event| event.strip_prefix(&format!("event: {name}\ndata: ")));
    data.map(|json| serde_json::from_str(json).unwrap()).collect()
}

/// A member of the newest event with this name.
fn newest(stream: &Process, name: &str, member: &str) -> Value {
    events(&stream.output(), name).pop().map_or(Value::Null, |data| data[member].clone())
}
