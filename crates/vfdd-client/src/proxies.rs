//! The members of the daemon's interfaces, as typed calls. Its XML files, in `/usr/share/dbus-1/interfaces`, document them.

#![allow(missing_docs, reason = "the XML files document each member")]

use std::collections::HashMap;

use zbus::{OwnedObjectPath, Variant, proxy};

use crate::Result;
use crate::protocol::{ScreenEntry, WirePicture};

#[proxy(interface = "io.vfdd1.Daemon", default_service = "io.vfdd1", default_path = "/io/vfdd1")]
pub trait Daemon {
    fn reload(&self) -> Result<()>;
    #[zbus(property)]
    fn version(&self) -> Result<String>;
    #[zbus(property)]
    fn config_file(&self) -> Result<String>;
    #[zbus(property)]
    fn config_time(&self) -> Result<u64>;
}

#[proxy(interface = "io.vfdd1.Display", default_service = "io.vfdd1")]
pub trait Display {
    fn sync(&self) -> Result<()>;
    fn notify(&self, text: &str, options: HashMap<&str, Variant<'_>>) -> Result<()>;
    fn dismiss_notifications(&self, tag: &str) -> Result<u32>;
    fn create_screen(&self, options: HashMap<&str, Variant<'_>>) -> Result<OwnedObjectPath>;
    fn set_port(&self, name: &str, on: bool) -> Result<()>;
    #[zbus(property)]
    fn name(&self) -> Result<String>;
    #[zbus(property)]
    fn chip(&self) -> Result<String>;
    #[zbus(property)]
    fn columns(&self) -> Result<u32>;
    #[zbus(property)]
    fn rows(&self) -> Result<u32>;
    #[zbus(property)]
    fn spinners(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn lines(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn online(&self) -> Result<bool>;
    #[zbus(property)]
    fn fault(&self) -> Result<String>;
    #[zbus(property)]
    fn front_ends(&self) -> Result<Vec<(String, String)>>;
    #[zbus(property)]
    fn brightness(&self) -> Result<u32>;
    #[zbus(property)]
    fn set_brightness(&self, brightness: u32) -> Result<()>;
    #[zbus(property)]
    fn power(&self) -> Result<bool>;
    #[zbus(property)]
    fn set_power(&self, on: bool) -> Result<()>;
    #[zbus(property)]
    fn asleep(&self) -> Result<bool>;
    #[zbus(property)]
    fn ports(&self) -> Result<Vec<(String, bool)>>;
    #[zbus(property)]
    fn glass(&self) -> Result<WirePicture>;
    #[zbus(property)]
    fn screens(&self) -> Result<Vec<ScreenEntry>>;
    #[zbus(property)]
    fn reason(&self) -> Result<String>;
}

#[proxy(interface = "io.vfdd1.Screen", default_service = "io.vfdd1")]
pub trait Screen {
    fn set_text(&self, text: &str) -> Result<()>;
    fn set_line_parts(&self, row: u32, left: &str, text: &str, right: &str) -> Result<()>;
    fn clear(&self) -> Result<()>;
    fn take_turn(&self) -> Result<()>;
    fn close(&self) -> Result<()>;
    fn set_icon(&self, name: &str, lit: bool) -> Result<()>;
    fn set_field(&self, name: &str, text: &str) -> Result<()>;
    fn update(&self, changes: HashMap<&str, Variant<'_>>) -> Result<()>;
    fn set_lamp_test(&self, on: bool) -> Result<()>;
    fn set_outputs(&self, grids: u32, outputs: &[String]) -> Result<()>;
    #[zbus(property)]
    fn lit_icons(&self) -> Result<Vec<String>>;
}

#[proxy(interface = "io.vfdd1.Keypad", default_service = "io.vfdd1")]
pub trait Keypad {
    fn claim(&self, names: &[&str]) -> Result<()>;
    fn list_claimed(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn keys(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn positions(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn pressed(&self) -> Result<Vec<String>>;
    #[zbus(property)]
    fn key_fault(&self) -> Result<String>;
}

#[proxy(interface = "io.vfdd1.Menu", default_service = "io.vfdd1")]
pub trait Menu {
    fn choose(&self, items: &[String], options: HashMap<&str, Variant<'_>>) -> Result<u32>;
    fn confirm(&self, question: &str, options: HashMap<&str, Variant<'_>>) -> Result<bool>;
    fn ask_number(&self, title: &str, options: HashMap<&str, Variant<'_>>) -> Result<i32>;
    fn cancel(&self) -> Result<()>;
    #[zbus(signal)]
    fn number_changed(&self, number: i32) -> zbus::Result<()>;
}

#[proxy(interface = "io.vfdd1.Simulator", default_service = "io.vfdd1")]
pub trait Simulator {
    fn press_key(&self, key: &str) -> Result<()>;
    fn release_key(&self, key: &str) -> Result<()>;
    #[zbus(property)]
    fn glass(&self) -> Result<WirePicture>;
    #[zbus(property)]
    fn violations(&self) -> Result<Vec<String>>;
}
