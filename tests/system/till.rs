//! The real daemon with a till display on a real pseudo-terminal.

use std::fs::File;
use std::io::Read;
use std::os::fd::OwnedFd;
use std::time::Instant;

use rustix::fs::{FlockOperation, flock};
use rustix::process::Signal;
use rustix::pty::ptsname;
use rustix::termios::{self, Action, InputModes, LocalModes, OutputModes};
use vfdd_testkit::Rig;

use crate::support::*;

const REAL: &str = "exec vfdd --config vfdd.toml";

/// A display's model at the far end of a wire.
pub struct Listener {
    wire: File,
    rig: Rig,
    pub heard: Vec<u8>,
}

impl Listener {
    /// For the display whose table has these lines. It starts with any stored settings. `wire` must not block.
    pub fn new(table: &str, wire: File) -> Self {
        let rig = Rig::new(table, 1);
        rig.bench().noise();
        Self { wire, rig, heard: Vec::new() }
    }

    fn follow(&mut self) {
        let known = self.heard.len();
        self.wire.read_to_end(&mut self.heard).ok();
        self.rig.bench().uart_write(&self.heard[known..], 0);
    }

    pub fn cut_power(&mut self) {
        self.follow();
        self.rig.bench().brown_out();
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        self.rig.write(&text.replace('|', "\n"));
        let shown = || {
            self.follow();
            self.rig.shown()
        };
        until(shown, text);
        assert_eq!(self.rig.bench().violations(), [""; 0]);
    }
}

fn table(lines: &str) -> String {
    format!("{lines}\nwiring.tty = 'till'\n")
}

fn start(lines: &str, command: &str) -> (World, Listener, OwnedFd) {
    let site = Site::new();
    let (far, near) = plug_in(&site);
    (
        World::start(site, &format!("[display.front]\n{}", table(lines)), command),
        Listener::new(&table(lines), far),
        near,
    )
}

fn fault(world: &World) -> String {
    world.client.get(FRONT, "Display.Fault")
}

#[test]
fn each_set_starts_from_any_state_heals_a_power_cut_and_ends_dark() {
    const FULL: &str = "Total    $12.50 [ok]|Grüße, come back @ 9";
    for chip in ["DM-D110", "cd5220", "LD9000", "ba63", "ba66"] {
        let (mut world, mut display, near) = start(&format!("chip = '{chip}'"), &format!("{REAL} --trace bus.vcd"));
        world.client.write(FRONT, &FULL.replace('|', "\n"));
        display.expect(FULL);
        // Column 10 is a line feed, which must not become two bytes.
        world.client.write(FRONT, "Total    €12.50 [ok]");
        world.client.write(FRONT, "Total    #12.50 [ok]");
        display.expect("Total    #12.50 [ok]");
        display.cut_power();
        display.expect("Total    #12.50 [ok]");

        let modes = termios::tcgetattr(&near).unwrap();
        assert!(!modes.local_modes.contains(LocalModes::ECHO) && !modes.output_modes.contains(OutputModes::OPOST));
        assert!(!modes.input_modes.intersects(InputModes::IXON | InputModes::IXOFF) && modes.output_speed() == 9600);
        world.daemon.signal(Signal::TERM);
        assert_eq!(world.daemon.finish(), Some(0));
        display.expect("");

        std::fs::write(world.site.path("heard"), &display.heard).unwrap();
        for file in ["heard", "bus.vcd"] {
            let told = world.sh(&format!("vfdctl decode {file} --chip {chip}"));
            assert!(
                told.contains("│Total    #12.50 [ok]│") && told.ends_with("No violations."),
                "{chip} {file}: {told}"
            );
        }
    }
}

#[test]
fn a_flood_puts_no_more_on_the_tty_than_its_wire_carries() {
    let (world, mut display, _near) = start("chip = 'escpos'", REAL);
    display.expect("");
    let (began, known) = (Instant::now(), display.heard.len());
    for frame in 0..1500 {
        world.client.write(FRONT, &(frame % 10).to_string().repeat(20));
    }
    world.client.write(FRONT, "Newest");
    display.expect("Newest");
    // At 960 bytes a second, and with one frame on its way.
    assert!(((display.heard.len() - known) as f64) < 960.0 * began.elapsed().as_secs_f64() + 60.0);
}

#[test]
fn unplugged_it_is_offline_and_plugged_in_elsewhere_it_shows_the_current_text() {
    let (world, display, near) = start("chip = 'escpos'", REAL);
    let (new_far, _new_near) = plug_in(&Site::new());
    drop((display, near));
    world.sh("rm till");
    until(|| fault(&world).contains("till does not exist"), true);
    assert!(crate::doctor::failures(&world.site, "")[0].starts_with("tty: till does not exist"));
    world.client.write(FRONT, "Győr");
    world.sh(&format!("ln -s {} till", ptsname(&new_far, Vec::new()).unwrap().to_str().unwrap()));
    let mut display = Listener::new(&table("chip = 'escpos'"), new_far);
    display.expect("Győr");
    until(|| fault(&world), "");
}

#[test]
fn a_tty_that_stops_draining_costs_only_its_own_display() {
    let (site, other_site) = (Site::new(), Site::new());
    let ((far, near), (other_far, _other_near)) = (plug_in(&site), plug_in(&other_site));
    let other = format!("chip = 'cd5220'\nwiring.tty = '{}'", other_site.path("till").display());
    let config = format!("[display.front]\n{}[display.other]\n{other}", table("chip = 'escpos'"));
    let mut world = World::start(site, &config, REAL);
    let (mut display, mut other) = (Listener::new(&table("chip = 'escpos'"), far), Listener::new(&other, other_far));

    termios::tcflow(&near, Action::OOff).unwrap();
    world.client.write(FRONT, "Held up");
    until(|| fault(&world).contains("has stopped taking data"), true);
    world.sh("vfdctl -d other text Goes on");
    other.expect("Goes on");
    // The watchdog is fed as long as this is answered.
    assert!(world.client.call(FRONT, "Display.Sync", &()).unwrap_err().contains("Offline"));
    termios::tcflow(&near, Action::OOn).unwrap();
    display.expect("Held up");

    termios::tcflow(&near, Action::OOff).unwrap();
    world.daemon.signal(Signal::TERM);
    assert_eq!(world.daemon.finish(), Some(0));
    assert!(!world.daemon.errors().contains("stuck"), "{}", world.daemon.errors());
    other.expect("");
}

#[test]
fn a_tty_that_another_program_holds_is_left_as_it_is_until_it_is_free() {
    let site = Site::new();
    let (far, near) = plug_in(&site);
    let holder = site.spawn("exec sleep infinity < till");
    until(|| std::fs::read_to_string(format!("/proc/{}/comm", holder.pid())).unwrap(), "sleep\n");
    let lines = table("chip = 'escpos'\ngreeting = 'Mine'");
    let (world, mut display) =
        (World::start(site, &format!("[display.front]\n{lines}"), REAL), Listener::new(&lines, far));
    assert!(fault(&world).contains("till is in use by sleep["), "{}", fault(&world));

    flock(&near, FlockOperation::LockExclusive).unwrap();
    drop(holder);
    until(|| fault(&world).contains("in use by another program"), true);
    termios::ioctl_tiocexcl(&near).unwrap();
    flock(&near, FlockOperation::Unlock).unwrap();
    // A reload with another rate tries it anew.
    crate::run::reload(&world, &format!("[display.front]\n{lines}wiring.baud = 19200"));
    assert!(fault(&world).contains("in use by another program"));
    display.follow();
    assert!(display.heard.is_empty() && termios::tcgetattr(&near).unwrap().local_modes.contains(LocalModes::ECHO));

    termios::ioctl_tiocnxcl(&near).unwrap();
    display.expect("Mine");
    let elsewhere = Site::new();
    let second = world.site.shell(&format!("RUNTIME_DIRECTORY= {REAL} --bus {}", elsewhere.address));
    assert!(second.unwrap_err().contains("is in use by vfdd["));
}

#[test]
fn menus_bars_the_device_and_lcdproc_work_on_a_display_with_no_glyphs() {
    let address = loopback_address();
    let world = World::new(&format!(
        "[display.front]\n{}{MENU_KEYS}device = 'vfd'\nlcdproc = '{address}'",
        table("chip = 'ba63'")
    ));
    let blocks = || world.client.text(FRONT, "Simulator.Lines");
    world.sh("printf '\\e=\\001\\037@21°C' > vfd");
    until(|| blocks().ends_with("21°C"), true);
    world.sh("vfdctl clear; vfdctl bar 28");
    until(|| blocks().contains("█████▌"), true);
    let client = Lcdproc::with(address, "screen_add s\nwidget_add s w string\nwidget_set s w 1 2 LCDproc");
    until(|| blocks().ends_with("|LCDproc"), true);
    drop(client);
    let mut menu = world.site.spawn("exec vfdctl menu Tea Coffee");
    world.expect(FRONT, ">Tea| Coffee");
    world.work("down enter");
    assert_eq!((menu.finish(), menu.output()), (Some(0), "Coffee\n".into()));
    world.sh("vfdctl power off");
    world.expect(FRONT, "");
}
