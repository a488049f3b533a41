//! Our models of the till displays and the backpack, under the bytes of other people's programs.

use std::fs::{self, File};
use std::io::Read;

use crate::support::*;

const TOTAL: &str = "Total    $12.50 [ok]";
const THANKS: &str = "Thank you, come back";

/// What a model shows after all that has come from `wire`, and its summary.
fn decode(site: &Site, wire: &mut File, heard: &mut Vec<u8>, options: &str) -> String {
    wire.read_to_end(heard).ok();
    fs::write(site.path("heard.bin"), heard).unwrap();
    let told = site.shell(&format!("vfdctl decode heard.bin {options}")).unwrap_or_default();
    told.rsplit('┌').next().unwrap().into()
}

fn shows_both_rows(told: &str) -> bool {
    told.contains(&format!("│{TOTAL}│")) && told.contains(&format!("│{THANKS}│"))
}

/// Has LCDd write both rows, and waits until what the model makes of that `is_wanted`.
fn with_lcdd(driver: &str, settings: &str, chip: &str, is_wanted: impl Fn(&str) -> bool) {
    let (site, address) = (Site::new(), loopback_address());
    let (mut wire, _near) = plug_in(&site);
    let drivers = site.shell(&format!("dirname $(dpkg -L lcdproc lcdproc-extra-drivers | grep /{driver}.so)")).unwrap();
    let server = format!("DriverPath={drivers}/\nBind={}\nPort={}\nDriver={driver}", address.ip(), address.port());
    let quiet = "Foreground=yes\nServerScreen=blank\nHeartbeat=off\nUser=root";
    let own = format!("{settings}\nDevice={}\nSize=20x2\nSpeed=9600", site.path("till").display());
    fs::write(site.path("LCDd.conf"), format!("[server]\n{server}\n{quiet}\n[{driver}]\n{own}\n")).unwrap();
    let _lcdd = site.spawn("exec /usr/sbin/LCDd -c LCDd.conf");
    let rows = format!("widget_set s a 1 1 \"{TOTAL}\"\nwidget_set s b 1 2 \"{THANKS}\"");
    let _client =
        Lcdproc::with(address, &format!("screen_add s\nwidget_add s a string\nwidget_add s b string\n{rows}"));
    let mut heard = Vec::new();
    let mut told = || decode(&site, &mut wire, &mut heard, &format!("--chip {chip}"));
    until(|| Some(told()).filter(|told| !is_wanted(told)), None);
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn lcdd_s_bytes_are_right_for_a_ba63_and_wrong_for_an_epson() {
    with_lcdd("serialVFD", "Type=8\nuse_parallel=no", "ba63", |told| {
        shows_both_rows(told) && told.ends_with("No violations.")
    });
    // It sends its positions as ASCII digits.
    with_lcdd("serialPOS", "Type=Epson", "escpos", |told| {
        told.contains("there is no row 49, column 48") && told.contains("back") && !shows_both_rows(told)
    });
}

#[test]
#[ignore = "needs PyPI; run tests/run-slow lcdd"]
fn rplcd_s_bytes_are_right_for_a_backpack() {
    let site = Site::new();
    let program = repository("tests/system/lcdd/rplcd.py");
    site.shell(&format!("$VFDD_VENV/bin/python {} '{TOTAL}' '{THANKS}' > lcd.bin", program.display())).unwrap();
    let told = site.shell("vfdctl decode lcd.bin --chip hd44780 --columns 20 --rows 2").unwrap();
    assert!(shows_both_rows(told.rsplit('┌').next().unwrap()) && told.ends_with("No violations."), "{told}");
}
