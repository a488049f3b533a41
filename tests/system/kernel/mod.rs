//! The real bus code, CUSE and uinput on a real kernel. These run inside `tests/rig/boot`, one at a time.

mod chips;
mod i2c;
pub mod input;
pub mod usb_serial;

use std::fs::{self, File, OpenOptions};
use std::io::{BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};

use evdev::{Device, EventSummary, KeyCode};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::Signal;
use vfdd_core::picture::Picture;
use vfdd_testkit::{Replay, SPI, join};

use crate::doctor::failures;
use crate::support::*;

const REAL: &str = "exec vfdd --config vfdd.toml";

fn board(file: &str) -> String {
    format!("/sys/kernel/debug/fakeboard/{file}")
}

/// All that the board has recorded.
pub fn trace() -> String {
    fs::read_to_string(board("trace")).unwrap()
}

/// Sets what the chip answers to a read.
pub fn reply(bytes: &[u8]) {
    fs::write(board("reply"), [bytes, &[0; 16][bytes.len()..]].concat()).unwrap();
}

/// A chip model on the board's wires, from now on.
pub struct Probe {
    trace: File,
    unfinished: String,
    replay: Replay,
}

impl Probe {
    pub fn attach(table: &str) -> Self {
        let mut trace = File::open(board("trace")).unwrap();
        let length = std::io::copy(&mut trace, &mut std::io::sink()).unwrap();
        trace.seek(SeekFrom::Start(length)).ok();
        Self { trace, unfinished: String::new(), replay: Replay::new(table) }
    }

    fn follow(&mut self) {
        self.trace.read_to_string(&mut self.unfinished).unwrap();
        let whole: String = self.unfinished.drain(..self.unfinished.rfind('\n').map_or(0, |end| end + 1)).collect();
        self.replay.play(&whole);
    }

    fn picture(&mut self) -> Picture {
        self.follow();
        self.replay.rig.picture()
    }

    /// Waits until the model shows `text`, and checks that it has seen no violation.
    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        self.replay.rig.write(&text.replace('|', "\n"));
        let shown = || {
            self.follow();
            self.replay.rig.shown()
        };
        until(shown, text);
        assert_eq!(self.replay.rig.bench().violations(), [""; 0]);
    }
}

fn start(table: &str) -> (World, Probe) {
    reply(&[]);
    let probe = Probe::attach(table);
    (World::start(Site::new(), &format!("[display.front]\n{table}"), REAL), probe)
}

/// Claims a line as another program would.
pub fn hold_line(offset: u32, name: &str) -> gpiocdev::Request {
    gpiocdev::Request::builder().on_chip("/dev/gpiochip0").with_consumer(name).with_line(offset).request().unwrap()
}

fn pressed(world: &World) -> Vec<String> {
    world.client.get(FRONT, "Keypad.Pressed")
}

/// While this lives, the kernel lacks version 1 of its GPIO interface.
struct WithoutGpioV1;

impl WithoutGpioV1 {
    fn begin() -> Self {
        fs::write(board("no_gpio_v1"), "Y").unwrap();
        let line = gpio_cdev::Chip::new("/dev/gpiochip0").unwrap().get_line(0).unwrap();
        let error = line.request(gpio_cdev::LineRequestFlags::INPUT, 0, "test").unwrap_err();
        assert!(error.to_string().contains("EINVAL"), "{error}");
        Self
    }
}

impl Drop for WithoutGpioV1 {
    fn drop(&mut self) {
        fs::write(board("no_gpio_v1"), "N").unwrap();
    }
}

const GPIO: &str = "wiring = { bus = 'gpio', cs = 8, clk = 11, din = 10, dout = 9 }";
const SEGMENT_KEYS: &str = "chip = 'pt6315-s'\ncolumns = 8\nkey_timing = { repeat_ms = 0, hold_ms = 0 }\n\
                            keys = { KS1K1 = { name = 'play', code = 'KEY_PLAYPAUSE' }, KS1K2 = 'menu' }";

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_stop_leaves_the_display_dark_and_unpowered_or_with_its_farewell() {
    for (farewell, left) in [("", ""), ("farewell = 'Bye'", "Bye")] {
        let wiring = "wiring = { bus = 'spi', spi = '/dev/spidev0.0', power = 4 }";
        let (mut world, mut probe) =
            start(&format!("chip = 'pt6314'\ncolumns = 16\ngreeting = 'Hi'\n{farewell}\n{wiring}"));
        probe.expect("Hi");
        world.daemon.signal(Signal::TERM);
        assert_eq!(world.daemon.finish(), Some(0));
        probe.expect(left);
        assert_eq!(probe.replay.rig.bench().is_powered(), !left.is_empty());
    }
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_device_may_come_late_vanish_and_return() {
    let bind = |action: &str| fs::write(format!("/sys/bus/spi/drivers/spidev/{action}"), "spi0.0").unwrap();
    bind("unbind");
    let (world, mut probe) = start(&format!("chip = 'pt6302'\ncolumns = 16\n{SPI}"));
    world.daemon.wait_for_output("/dev/spidev0.0 does not exist; add `dtparam=spi=on`");
    for text in ["Late", "Back"] {
        world.client.write(FRONT, text);
        until(|| world.client.get::<bool>(FRONT, "Display.Online"), false);
        bind("bind");
        probe.expect(text);
        bind("unbind");
    }
    bind("bind");
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn recoveries_leak_no_real_descriptor() {
    let (world, mut probe) = start(&format!("chip = 'pt6302'\ncolumns = 9\nhealing = false\n{SPI}"));
    let recover = |round: u32| {
        fs::write(board("fail"), "Y").unwrap();
        world.client.write(FRONT, &round.to_string());
        assert!(world.client.call(FRONT, "Display.Sync", &()).is_err());
        fs::write(board("fail"), "N").unwrap();
        until(|| world.client.call(FRONT, "Display.Sync", &()).is_ok(), true);
    };
    recover(0);
    let descriptors = world.daemon.descriptors();
    // One that leaked would show at once. `faults.rs` does a thousand, on a processor that is not emulated.
    (1..=30).for_each(recover);
    probe.expect("30");
    assert_eq!(world.daemon.descriptors(), descriptors);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_second_daemon_on_the_same_wires_fails_and_leaves_the_first_alone() {
    for wiring in [SPI, GPIO] {
        let (world, mut probe) =
            start(&format!("chip = 'pt6313-s'\ncolumns = 8\ngreeting = '1234'\nhealing = false\n{wiring}"));
        let elsewhere = Site::new();
        let errors = world.site.shell(&format!("RUNTIME_DIRECTORY= {REAL} --bus {}", elsewhere.address)).unwrap_err();
        assert!(errors.contains("another vfdd"), "{errors}");
        probe.expect("1234");
    }
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn a_busy_or_absent_line_says_what_to_do() {
    let holder = hold_line(11, "doorbell");
    let (world, mut probe) = start(&format!("chip = 'pt6313-s'\ncolumns = 8\ngreeting = '1234'\n{GPIO}"));
    world.daemon.wait_for_output("display.front.wiring.clk: line 11 is in use by doorbell; choose another pin");
    drop(holder);
    probe.expect("1234");
    drop(world);
    let (world, _) = start(&format!("chip = 'pt6313-s'\ncolumns = 8\n{}", GPIO.replace("cs = 8", "cs = 60")));
    world.daemon.wait_for_output("has 58 lines and no line 60; give the BCM number");
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn gpio_works_the_same_on_a_kernel_without_version_1() {
    let _kernel = WithoutGpioV1::begin();
    for chip in [vfd_drivers::chips::PT6302, vfd_drivers::chips::PT6314] {
        chips::assert_dots_show(chip);
    }
    for chip in [vfd_drivers::chips::PT6313_S, vfd_drivers::chips::PT6315_S, vfd_drivers::chips::PT6311] {
        chips::assert_segments_work(chip);
    }
    a_busy_or_absent_line_says_what_to_do();
    a_second_daemon_on_the_same_wires_fails_and_leaves_the_first_alone();
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn nothing_reaches_a_part_of_the_board_by_any_name() {
    let before = trace();
    let on_spi = |node: &str| format!("chip = 'pt6302'\ncolumns = 9\nwiring = {{ bus = 'spi', spi = '{node}' }}");
    let site = Site::new();
    site.shell("ln -s /dev/spidev10.0 link && cp -a /dev/spidev10.0 spidev0.0").unwrap();
    for node in ["/dev/spidev10.0", "/dev/spidev7.0", "link", "./spidev0.0"] {
        site.configure(&format!("[display.front]\n{}", on_spi(node)));
        assert!(site.shell(REAL).unwrap_err().contains("is a Pi 5's boot flash"), "{node}");
    }

    let (world, _) = start(&on_spi("late"));
    world.sh("ln -s /dev/spidev7.0 late");
    world.daemon.wait_for_output("late is a Pi 5's boot flash");
    drop(world);

    for (wiring, problem) in [
        ("cs = 40, clk = 38, din = 36", "GPIO 40 is inside the Pi and not on its header"),
        ("cs = 1, clk = 4, din = 3, gpiochip = 'gpiochip1'", "gpio-brcmstb@107d508500, whose lines are inside the Pi"),
    ] {
        let (world, _) = start(&format!("chip = 'pt6302'\ncolumns = 9\nwiring = {{ bus = 'gpio', {wiring} }}"));
        world.daemon.wait_for_output(problem);
    }
    assert_eq!(trace()[before.len()..], *"");
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn bit_banging_on_the_pins_of_an_enabled_spi_gives_a_warning() {
    let (world, _) = start(&format!("chip = 'pt6313-s'\ncolumns = 8\n{GPIO}"));
    let warning = "display.front.wiring.clk: GPIO 11 is the clock of SPI0, which is switched on";
    world.daemon.wait_for_output(warning);
    assert!(world.sh("vfdd --check --config vfdd.toml 2>&1").contains(warning));
    world.sh("sed 's/= 11/= 27/; s/= 10/= 22/; s/= 9/= 23/' vfdd.toml >moved.toml");
    assert!(!world.sh("vfdd --check --config moved.toml 2>&1").contains("SPI"));
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_doctor_finds_a_held_pin_and_a_taken_chip_select_and_touches_nothing() {
    let site = Site::new();
    site.configure("[display.front]\nchip = 'pt6302'\ncolumns = 9\nwiring = { spi = '0.1', reset = 25 }");
    let bind = |action: &str| fs::write(format!("/sys/bus/spi/drivers/spidev/{action}"), "spi0.1").unwrap();
    // It stays an output once it is free again, as a line that vfdd has driven does.
    let holder = hold_line(25, "doorbell");
    holder
        .reconfigure(gpiocdev::request::Config::default().with_line(25).as_output(gpiocdev::line::Value::Inactive))
        .unwrap();
    let before = trace();
    bind("unbind");
    let found = failures(&site, "-c vfdd.toml");
    bind("bind");
    assert!(found[1].starts_with("SPI: SPI0 is on, but its chip select 1 is not free"), "{found:?}");
    assert!(found[2].starts_with("pins: vfdd.toml:4: display.front.wiring.reset: line 25 is in use by doorbell"));
    drop(holder);
    let left = failures(&site, "-c vfdd.toml");
    assert_eq!(left.len(), 1, "{left:?}");
    assert_eq!(trace(), before);

    let (world, _) = start(&format!("{SEGMENT_KEYS}\ndevice = '/dev/vfd0'\n{GPIO}"));
    let told = world.sh("vfdctl doctor");
    for line in [
        "ok    nodes: root may open /dev/gpiochip0",
        "warn  pins: ",
        "cuse is loaded",
        "uinput works",
        "no key is down",
    ] {
        assert!(told.contains(line), "{line}: {told}");
    }
}

fn is_readable(file: &File, seconds: i64) -> bool {
    poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&Timespec { tv_sec: seconds, tv_nsec: 0 })).unwrap() == 1
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_cuse_node_behaves_as_a_kernel_device() {
    let (mut world, mut probe) = start(&format!("{SEGMENT_KEYS}\ndevice = '/dev/vfd0'\n{SPI}"));
    let tap = |world: &World, bits: u8, name: &str| {
        reply(&[bits]);
        until(|| pressed(world), [name]);
        reply(&[]);
        until(|| pressed(world), [""; 0]);
    };
    assert!(fs::symlink_metadata("/dev/vfd0").unwrap().file_type().is_char_device());
    world.sh("head -c 200000 /dev/urandom > /dev/vfd0; printf '\\e[LI\\e[Lc\\e[Lb\\e[L+' > /dev/vfd0; echo HELLO > /dev/vfd0");
    probe.expect("HELLO");

    let mut writers = [(); 2].map(|()| File::create("/dev/vfd0").unwrap());
    for (writer, bytes) in [(0, "\x1B[Lx"), (1, "\x0C12"), (0, "5;6")] {
        writers[writer].write_all(bytes.as_bytes()).unwrap();
    }
    assert_eq!(join(&world.client.get::<Vec<String>>(FRONT, "Display.Lines")), "12   6");
    let size = rustix::termios::tcgetwinsize(&writers[0]).unwrap();
    assert_eq!((size.ws_row, size.ws_col), (1, 8));

    tap(&world, 2, "menu");
    let mut polled = OpenOptions::new().read(true).custom_flags(0o4000).open("/dev/vfd0").unwrap();
    assert!(!is_readable(&polled, 0));
    assert_eq!(polled.read(&mut [0; 9]).unwrap_err().kind(), ErrorKind::WouldBlock);
    let mut cats = [(); 2].map(|()| world.site.spawn("exec < /dev/vfd0; echo open; exec cat"));
    cats.iter().for_each(|cat| cat.wait_for_output("open"));
    std::thread::scope(|scope| {
        let waiter = scope.spawn(|| is_readable(&polled, 60));
        tap(&world, 1, "play");
        assert!(waiter.join().unwrap());
    });
    cats.iter().for_each(|cat| until(|| cat.output(), "open\npress play\nrelease play\n"));
    assert_eq!(BufReader::new(&mut polled).lines().next().unwrap().unwrap(), "press play");

    cats[0].signal(Signal::INT);
    assert_eq!(cats[0].finish(), None);
    world.daemon.signal(Signal::KILL);
    assert_eq!(cats[1].finish(), Some(1));
    assert!(writers[0].write_all(b"x").is_err());
    drop((writers, polled));
    world.restart(REAL);
    world.sh("echo AGAIN > /dev/vfd0");
    probe.expect("AGAIN");
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn without_cuse_the_node_is_a_link_with_a_warning() {
    fs::rename("/dev/cuse", "/dev/cuse-hidden").unwrap();
    let (mut world, mut probe) = start(&format!("chip = 'pt6314'\ncolumns = 16\ndevice = '/dev/lcd'\n{SPI}"));
    fs::rename("/dev/cuse-hidden", "/dev/cuse").unwrap();
    world.daemon.wait_for_output("/dev/lcd is a link to a pseudo-terminal instead");
    world.sh("echo Link > /dev/lcd");
    probe.expect("Link");
    world.daemon.signal(Signal::KILL);
    world.restart(REAL);
    assert!(fs::symlink_metadata("/dev/lcd").unwrap().file_type().is_char_device());
}

pub fn input_device() -> Device {
    let mut found = None;
    until(
        || {
            evdev::enumerate()
                .find(|(_, device)| device.name() == Some("vfdd front"))
                .map(|(_, device)| found = Some(device))
                .is_some()
        },
        true,
    );
    found.unwrap()
}

/// The value of the next event of the play key.
pub fn next_play_event(device: &mut Device) -> i32 {
    let value = |event: evdev::InputEvent| {
        if let EventSummary::Key(_, KeyCode::KEY_PLAYPAUSE, value) = event.destructure() { Some(value) } else { None }
    };
    device.fetch_events().unwrap().find_map(value).unwrap()
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn keys_with_a_code_reach_evdev_and_none_stays_down() {
    let (world, _probe) = start(&format!("{SEGMENT_KEYS}\n{SPI}"));
    let mut device = input_device();
    assert!(device.supported_keys().unwrap().iter().eq([KeyCode::KEY_PLAYPAUSE]));
    let mut after = |action: &dyn Fn()| {
        action();
        next_play_event(&mut device)
    };
    assert_eq!([after(&|| reply(&[1])), after(&|| reply(&[2])), after(&|| reply(&[3]))], [1, 0, 1]);
    assert_eq!(["Y", "N"].map(|failing| after(&|| fs::write(board("fail"), failing).unwrap())), [0, 1]);
    // The device goes a moment after the release, and takes unread events with it. The kernel's own
    // handlers have the release by then, so here it is enough that the key is up or the device gone.
    world.daemon.signal(Signal::TERM);
    until(|| device.get_key_state().is_ok_and(|keys| keys.contains(KeyCode::KEY_PLAYPAUSE)), false);
}

#[test]
#[ignore = "needs a real kernel; run tests/run-slow kernel"]
fn the_power_stays_off_for_half_a_second_over_a_switch_a_reload_and_a_restart() {
    for (active, off) in [("high", "0"), ("low", "1")] {
        let wiring =
            format!("wiring = {{ bus = 'spi', spi = '/dev/spidev0.0', power = {{ pin = 4, active = '{active}' }} }}");
        let table = format!("chip = 'pt6302'\ncolumns = 9\ngreeting = 'Hi'\n{wiring}\n");
        let before = trace().len();
        let (mut world, mut probe) = start(&table);
        world.sh("vfdctl power off && vfdctl power on && echo 'rom = 2' >> vfdd.toml && vfdctl reload");
        world.daemon.signal(Signal::TERM);
        world.restart(REAL);
        probe.expect("Hi");

        let trace = trace();
        let mut edges: Vec<(&str, &str)> =
            trace[before..].lines().filter_map(|line| line.split_once(" G 4 ")).collect();
        edges.dedup_by_key(|(_, level)| *level);
        let ns = |time: &str| time.parse::<u64>().unwrap();
        let spells: Vec<u64> =
            edges.windows(2).filter(|pair| pair[0].1 == off).map(|pair| ns(pair[1].0) - ns(pair[0].0)).collect();
        assert!(spells.len() == 3 && spells.iter().all(|spell| *spell >= 500_000_000), "{spells:?}");
    }
}
