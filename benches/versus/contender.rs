//! The daemons that are measured, each on a stand-in for its bus.

use std::fs;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use fastrand::Rng;

use crate::standin::{Standin, now};
use crate::support::*;

/// A file that `benches/run` has built.
pub fn built(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("VERSUS").unwrap()).join(name)
}

/// A daemon on the stand-in, with a message bus of its own.
pub struct Contender {
    pub process: Process,
    pub standin: Standin,
    /// Its LCDproc port.
    pub address: SocketAddr,
    pub client: Client,
    pub site: Site,
}

/// What one request has taken.
pub struct Update {
    pub seconds: f64,
    pub spi_messages: f64,
}

impl Contender {
    /// `command` gives the line that starts it, for its LCDproc address.
    fn spawn(command: impl FnOnce(&Site, SocketAddr) -> String) -> Self {
        let (site, address) = (Site::new(), loopback_address());
        let (standin, prefix) = Standin::create(&site.path("standin"), &built("standin.so"));
        let process = site.spawn(&format!("{prefix} {}", command(&site, address)));
        Self { process, standin, address, client: Client::connect(&site.address), site }
    }

    pub fn on_dbus(command: impl FnOnce(&Site, SocketAddr) -> String) -> Self {
        let contender = Self::spawn(command);
        until(|| contender.client.daemon_runs(), true);
        contender
    }

    /// With a display that has these lines in its table.
    pub fn vfdd_with(display: &str) -> Self {
        Self::on_dbus(|site, address| {
            site.configure(&format!("[display.front]\ndevice = 'vfd'\nlcdproc = '{address}'\n{display}"));
            format!("{} --config vfdd.toml", built("vfdd").display())
        })
    }

    pub fn vfdd() -> Self {
        Self::vfdd_with("chip = 'pt6314'\nsize = '20x2'\ngreeting = 'Hello'\nwiring.spi = 'standin'")
    }

    pub fn vfdd_with_keypad() -> Self {
        Self::vfdd_with("chip = 'pt6315-s'\ncolumns = 8\nkeypad = true\ngreeting = 'Hello'\nwiring.spi = 'standin'")
    }

    /// With one of LCDd's drivers, and these lines in its section.
    pub fn lcdd_with(driver: &str, settings: &str) -> Self {
        let lcdd = Self::spawn(|site, address| {
            let folder = site.shell(&format!("dirname $(dpkg -L lcdproc-extra-drivers lcdproc | grep /{driver}.so)"));
            let server = format!("DriverPath={}/\nBind={}\nPort={}", folder.unwrap(), address.ip(), address.port());
            let quiet = "Foreground=yes\nServerScreen=blank\nHeartbeat=off\nUser=root";
            let config = format!("[server]\n{server}\n{quiet}\nDriver={driver}\n[{driver}]\nSize=20x2\n{settings}\n");
            fs::write(site.path("LCDd.conf"), config).unwrap();
            "/usr/sbin/LCDd -c LCDd.conf".into()
        });
        until(|| std::net::TcpStream::connect(lcdd.address).is_ok(), true);
        lcdd
    }

    pub fn lcdd() -> Self {
        let lcdd = Self::lcdd_with("hd44780", "ConnectionType=spi\nDevice=/dev/null");
        until(|| lcdd.standin.messages() > 0, true);
        lcdd
    }

    /// Returns a function that writes the first row.
    pub fn lcdproc_client(&self) -> impl FnMut(&str) + use<> {
        let mut client = Lcdproc::with(self.address, "screen_add s\nwidget_add s w string");
        client.expect_events(&["listen s"]);
        move |text| {
            client.send(&format!("widget_set s w 1 1 {text}"));
            assert_eq!(client.reply(), "success");
        }
    }

    /// From a request that changes 20 cells, after a quiet spell, to its last byte.
    pub fn update(&self, round: usize, rng: &mut Rng, send: &mut dyn FnMut(&str)) -> Update {
        // Long enough to fall at any point of LCDd's tick.
        sleep(Duration::from_micros(rng.u64(25_000..150_000)));
        let letter = b'a' + (round % 26) as u8;
        let (text, first) = (char::from(letter).to_string().repeat(20), self.standin.messages());
        let start = now();
        send(&text);
        until(|| self.standin.row_sent(first, letter).is_some(), true);
        let (end, messages) = self.standin.row_sent(first, letter).unwrap();
        Update { seconds: (end - start).as_secs_f64(), spi_messages: messages as f64 }
    }

    pub fn update_over_dbus(&self, round: usize, rng: &mut Rng) -> Update {
        self.update(round, rng, &mut |text| self.client.write(FRONT, text))
    }
}
