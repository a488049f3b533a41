use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpStream};
use std::sync::atomic::{AtomicU8, Ordering};

use super::{TIMEOUT, until};

/// LCDproc's port on an address of the loopback range that no other test uses.
pub fn loopback_address() -> SocketAddr {
    static COUNT: AtomicU8 = AtomicU8::new(1);
    let [.., high, low] = std::process::id().to_be_bytes();
    (Ipv4Addr::new(127, high | 0x80, low, COUNT.fetch_add(1, Ordering::Relaxed)), 13777).into()
}

/// A client of the LCDproc protocol.
pub struct Lcdproc {
    pub stream: BufReader<TcpStream>,
    /// The `listen`, `ignore` and `key` lines so far.
    pub events: Vec<String>,
}

impl Lcdproc {
    pub fn connect(address: SocketAddr) -> Self {
        let mut stream = None;
        until(|| TcpStream::connect(address).map(|connected| stream = Some(connected)).is_ok(), true);
        let stream = stream.unwrap();
        stream.set_nodelay(true).and_then(|()| stream.set_read_timeout(Some(TIMEOUT))).unwrap();
        Self { stream: BufReader::new(stream), events: Vec::new() }
    }

    /// Connects, and carries out commands after `hello` that all have to succeed.
    pub fn with(address: SocketAddr, commands: &str) -> Self {
        let mut client = Self::connect(address);
        let replies = client.ask(&format!("hello\n{commands}"));
        assert!(
            replies[0].starts_with("connect ") && replies[1..].iter().all(|reply| reply == "success"),
            "{replies:?}"
        );
        client
    }

    pub fn send(&mut self, commands: &str) {
        self.stream.get_mut().write_all(format!("{commands}\n").as_bytes()).unwrap();
    }

    /// The next line that is not an event, or an empty one at the end.
    pub fn reply(&mut self) -> String {
        loop {
            let mut line = Vec::new();
            self.stream.read_until(b'\n', &mut line).unwrap();
            let line = String::from_utf8_lossy(&line).trim_end_matches('\n').to_string();
            if !["listen ", "ignore ", "key "].iter().any(|event| line.starts_with(event)) {
                return line;
            }
            self.events.push(line);
        }
    }

    /// All the replies to some commands, whose end is found by sending `test_func` after them.
    pub fn ask(&mut self, commands: &str) -> Vec<String> {
        self.send(&format!("{commands}\ntest_func END"));
        let end = |reply: &String| reply.is_empty() || reply.ends_with("1 -> END");
        let mut replies: Vec<String> =
            std::iter::repeat_with(|| self.reply()).take_while(|reply| !end(reply)).collect();
        replies.pop();
        replies
    }

    /// The next `count` lines that are not events.
    pub fn replies(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.reply()).collect()
    }

    /// Waits until the events so far are these.
    #[track_caller]
    pub fn expect_events(&mut self, wanted: &[&str]) {
        let events = || {
            self.ask("");
            self.events.clone()
        };
        until(events, wanted);
    }
}
