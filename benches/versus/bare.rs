//! The least that a zbus daemon can do: one method that makes one ioctl.

use spidev::{Spidev, SpidevTransfer};

struct Screen(Spidev);

#[zbus::interface(name = "io.vfdd1.Screen", spawn = false)]
impl Screen {
    fn set_text(&self, text: &str) {
        let frames: Vec<[u8; 2]> = text.bytes().map(|letter| [0xFA, letter]).collect();
        self.0
            .transfer_multiple(&mut frames.iter().map(|frame| SpidevTransfer::write(frame)).collect::<Vec<_>>())
            .unwrap();
    }
}

pub fn serve() {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
        let screen = Screen(Spidev::open("/dev/null").unwrap());
        let _connection = zbus::connection::Builder::system()
            .serve_at(crate::support::FRONT, screen)
            .name("io.vfdd1")
            .build()
            .await
            .unwrap();
        std::future::pending().await
    })
}
