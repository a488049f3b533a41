use std::fs;
use std::io::Write;
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::process::Command;

use rustix::process::Signal;
use tempfile::TempDir;

use super::{Process, loopback_address, run, until};

/// Debian's broker on an address of its own, and its clients.
pub struct Mosquitto {
    pub process: Process,
    /// Open to anyone.
    pub address: SocketAddr,
    folder: TempDir,
}

impl Mosquitto {
    /// `settings` come after those of the open listener, with `HOST` for its address.
    pub fn new(settings: &str) -> Self {
        let (folder, address) = (tempfile::tempdir().unwrap(), loopback_address());
        let open = format!("listener {} HOST\nallow_anonymous true\nset_tcp_nodelay true", address.port());
        let config = format!("user root\nper_listener_settings true\nlog_type error\n{open}\n{settings}\n");
        fs::write(folder.path().join("config"), config.replace("HOST", &address.ip().to_string())).unwrap();
        Self { process: Self::start(folder.path(), address), address, folder }
    }

    /// Another broker, for the same clients. `start` takes a folder of its own and the address to listen on.
    pub fn other(start: impl FnOnce(&Path, SocketAddr) -> Command) -> Self {
        let (folder, address) = (tempfile::tempdir().unwrap(), loopback_address());
        Self { process: Self::listening(&mut start(folder.path(), address), address), address, folder }
    }

    fn start(folder: &Path, address: SocketAddr) -> Process {
        Self::listening(Command::new("/usr/sbin/mosquitto").args(["-c", "config"]).current_dir(folder), address)
    }

    fn listening(command: &mut Command, address: SocketAddr) -> Process {
        let mut process = Process::spawn(command);
        until(|| TcpStream::connect(address).is_ok() || process.has_ended(), true);
        assert!(!process.has_ended(), "{}", process.errors());
        process
    }

    pub fn stop(&mut self) {
        self.process.signal(Signal::TERM);
        self.process.finish();
    }

    pub fn start_again(&mut self) {
        self.process = Self::start(self.folder.path(), self.address);
    }

    pub fn url(&self) -> String {
        format!("mqtt://{}", self.address)
    }

    fn client(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.args(["-h", &self.address.ip().to_string(), "-p", &self.address.port().to_string()]);
        command
    }

    fn send(&self, topic: &str, payload: &[u8], options: &[&str]) {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(payload).unwrap();
        run(self.client("mosquitto_pub").args(["-q", "1", "-t", topic]).args(options).arg("-f").arg(file.path()))
            .unwrap();
    }

    pub fn publish(&self, topic: &str, payload: impl AsRef<[u8]>) {
        self.send(topic, payload.as_ref(), &[]);
    }

    pub fn retain(&self, topic: &str, payload: impl AsRef<[u8]>) {
        self.send(topic, payload.as_ref(), &["-r"]);
    }

    /// Collects every message from now on, after those that are retained.
    pub fn listen(&self) -> Listener {
        let process = Process::spawn(self.client("mosquitto_sub").args(["-t", "#", "-F", "%j"]));
        let listener = Listener(process);
        let mark = format!("test/{}", listener.0.pid());
        let hears = || {
            self.publish(&mark, "here");
            listener.last(&mark).is_some()
        };
        until(hears, true);
        listener
    }

    /// The topics that are retained under a start.
    pub fn retained(&self, start: &str) -> Vec<String> {
        let mut topics: Vec<String> = self.listen().messages().into_iter().map(|(topic, _)| topic).collect();
        topics.retain(|topic| topic.starts_with(start));
        topics.sort();
        topics
    }
}

pub struct Listener(Process);

impl Listener {
    /// The topic and the payload of each so far.
    pub fn messages(&self) -> Vec<(String, String)> {
        let output = self.0.output();
        let messages = output.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
        let text = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_string();
        messages.map(|message| (text(&message["topic"]), text(&message["payload"]))).collect()
    }

    pub fn all(&self, topic: &str) -> Vec<String> {
        self.messages().into_iter().filter(|(on, _)| on == topic).map(|(_, payload)| payload).collect()
    }

    pub fn last(&self, topic: &str) -> Option<String> {
        self.all(topic).pop()
    }

    #[track_caller]
    pub fn expect(&self, topic: &str, payload: &str) {
        until(|| self.last(topic), Some(payload.to_string()));
    }
}
