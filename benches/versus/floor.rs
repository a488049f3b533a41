//! The least that a busy display can cost: one thread that makes the transfer and sends the signals that vfdd does.

use std::collections::BTreeMap;
use std::time::Duration;

use futures_util::StreamExt;
use spidev::{Spidev, SpidevTransfer};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;
use vfdd_core::picture::WirePicture;
use zbus::message::Type;
use zbus::{Connection, Message, MessageStream, Variant};

use crate::support::FRONT;

/// The values never change, so that only sending them is counted.
struct Floor {
    spidev: Spidev,
    connection: Connection,
    lines: Vec<String>,
    hardware: WirePicture,
}

#[derive(serde::Serialize, zbus::Type)]
#[zbus(signature = "a{sv}")]
struct Changed<'a> {
    #[serde(rename = "Glass", with = "zbus::as_variant")]
    hardware: &'a WirePicture,
    #[serde(rename = "Lines", with = "zbus::as_variant")]
    lines: &'a Vec<String>,
}

fn signal(interface: &str, changed: impl serde::Serialize + zbus::Type) -> Message {
    let signal = Message::signal(FRONT, "org.freedesktop.DBus.Properties", "PropertiesChanged");
    signal.build(&(interface, changed, Vec::<&str>::new())).unwrap()
}

impl Floor {
    async fn show(&self, cells: usize, mut messages: Vec<Message>) {
        let mut transfers: Vec<_> = (0..cells).map(|_| SpidevTransfer::write(&[0xFA, b'a'])).collect();
        self.spidev.transfer_multiple(&mut transfers).unwrap();
        messages.push(signal("io.vfdd1.Display", Changed { hardware: &self.hardware, lines: &self.lines }));
        self.connection.send_all(&messages).await.unwrap();
    }

    async fn scroll(&self) {
        let mut steps = tokio::time::interval(Duration::from_millis(250));
        loop {
            steps.tick().await;
            self.show(20, Vec::new()).await;
        }
    }

    /// Answers each line, and shows each batch of them.
    async fn serve_lcdproc(&self, address: &str) {
        let (mut stream, _) = TcpListener::bind(address).await.unwrap().accept().await.unwrap();
        stream.set_nodelay(true).unwrap();
        let mut buffer = vec![0; 8192];
        while let Ok(count @ 1..) = stream.read(&mut buffer).await {
            let lines = buffer[..count].iter().filter(|byte| **byte == b'\n').count();
            stream.write_all("success\n".repeat(lines).as_bytes()).await.unwrap();
            self.show(40, Vec::new()).await;
        }
    }

    async fn serve_dbus(&self) {
        let mut messages = MessageStream::from(&self.connection);
        while let Some(Ok(call)) = messages.next().await {
            if call.message_type() == Type::MethodCall {
                let text = BTreeMap::from([("Text", Variant::from(call.body().deserialize::<String>().unwrap()))]);
                let reply = Message::method_return(&call.header()).build(&()).unwrap();
                self.show(40, vec![reply, signal("io.vfdd1.Screen", text)]).await;
            }
        }
    }
}

/// `load` is `scroll`, `frames`, or the address on which to take bars.
pub fn serve(load: &str) {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let floor = Floor {
            spidev: Spidev::open("/dev/null").unwrap(),
            connection: zbus::connection::Builder::system().name("io.vfdd1").build().await.unwrap(),
            lines: vec!["a".repeat(20); 2],
            hardware: (100, vec![vec![(8, 1, 0, 0, false); 20]; 2], Vec::new(), Vec::new()),
        };
        match load {
            "scroll" => floor.scroll().await,
            "frames" => floor.serve_dbus().await,
            address => floor.serve_lcdproc(address).await,
        }
    })
}
