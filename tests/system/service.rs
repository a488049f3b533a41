//! Starting, stopping, reloading, saved state, and what systemd hears.

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_bad_config_exits_78_and_check_touches_nothing() {
    let site = Site::new();
    site.configure(&format!("{DOTS}brightnes = 3"));
    for arguments in ["--check --config vfdd.toml", "--config vfdd.toml", "--config missing.toml"] {
        assert_eq!(site.spawn(&format!("exec vfdd {arguments}")).finish(), Some(78));
    }
    assert_eq!(
        site.shell("vfdd -c vfdd.toml").unwrap_err(),
        "error: vfdd.toml:6: display.front.brightnes: unknown key; did you mean `brightness`?"
    );
    site.configure(&format!("{DOTS}device = 'vfd'"));
    assert_eq!(
        site.shell("vfdd --check -c vfdd.toml && ! test -L vfd").unwrap(),
        "front: PT6314, 16x2, 0 icons, 0 keys"
    );
}

#[test]
fn a_missing_device_says_what_to_do_and_the_daemon_stays() {
    let config = format!(
        "{DOTS}[display.other]\nchip = 'pt6302'\ncolumns = 9\nwiring = {{ bus = 'gpio', gpiochip = 'none', cs = 1, clk = 2, din = 3 }}"
    );
    let world = World::start(Site::new(), &config.replace("/dev/spidev0.0", "absent"), "exec vfdd -c vfdd.toml");
    world.daemon.wait_for_output("vfdd.toml:5: display.front.wiring.spi: absent does not exist; add `dtparam=spi=on`");
    world.daemon.wait_for_output("display.other.wiring.gpiochip: no GPIO chip is labelled none");
    assert!(world.sh("vfdctl -d front text kept 2>&1").contains("front is offline"));
    assert_eq!(world.client.call(FRONT, "Display.Sync", &()).unwrap_err(), "io.vfdd1.Error.Offline");
    assert_eq!(world.client.text(FRONT, "Display.Lines"), "kept");
    assert!(world.client.call(FRONT, "Simulator.Noise", &()).unwrap_err().ends_with("UnknownInterface"));
}

#[test]
fn a_second_daemon_fails_and_leaves_the_first_alone() {
    let world = World::new(&format!("{DOTS}device = 'vfd'"));
    assert!(world.site.shell(SIMULATE).unwrap_err().contains("another vfdd already owns io.vfdd1"));
    let elsewhere = Site::new();
    let second = world.site.spawn(&format!("RUNTIME_DIRECTORY= {SIMULATE} --bus {}", elsewhere.address));
    second.wait_for_output("is served by another vfdd");
    world.sh("echo first > vfd");
    world.expect(FRONT, "first");
}

#[test]
fn the_state_survives_a_kill_and_a_damaged_file_gives_a_clean_start() {
    let mut world = World::new(&format!(
        "{}greeting = 'HI'",
        SEGMENTS.replace("'pt6315-s'\ncolumns = 8", "'pt6311'\npanel = 'kenwood-dvf3060'")
    ));
    world.sh("vfdctl text KEPT && vfdctl icon play && vfdctl brightness 30 && vfdctl power off");
    for signal in [Signal::KILL, Signal::TERM] {
        world.daemon.signal(signal);
        world.restart(SIMULATE);
        assert_eq!(world.sh("vfdctl brightness; vfdctl power"), "30\noff");
    }
    world.sh("vfdctl power on");
    world.expect(KEYS, "KEPT");
    assert_eq!(world.sh("vfdctl icon | grep ' on'"), "play on");

    world.daemon.signal(Signal::TERM);
    assert_eq!(world.daemon.finish(), Some(0));
    fs::write(world.site.path("state/keys.json"), b"{\"version\":1,\xFF").unwrap();
    world.restart(SIMULATE);
    world.daemon.wait_for_output("this state file is damaged");
    world.expect(KEYS, "HI");
}

#[test]
fn the_end_of_a_burst_is_saved_with_nobody_waiting_for_it() {
    let world = World::new(DOTS);
    for count in 0..100 {
        world.client.write(FRONT, &format!("count {count}"));
    }
    until(|| world.sh("cat state/front.json").contains("count 99"), true);
}

#[test]
fn a_reload_adds_changes_and_removes_displays_and_spares_the_rest() {
    let address = loopback_address();
    let front = format!("{DOTS}lcdproc = '{address}'\ndevice = 'vfd'\n");
    let world = World::new(&front);
    let screen = world.client.create(FRONT, "alert", "mine");
    let mut lcdproc = Lcdproc::with(address, "screen_add s");
    let link = fs::read_link(world.site.path("vfd")).unwrap();

    world.site.configure(&format!("# Moved down.\n{SEGMENTS}{front}"));
    world.sh("vfdctl reload && vfdctl -d keys text 123456");
    world.expect(KEYS, "123456");

    world
        .site
        .configure(&format!("{}brightness = 50\ndevice = 'new'\n{front}", SEGMENTS.replace("pt6315-s", "pt6313-s")));
    world.daemon.signal(Signal::HUP);
    until(|| world.site.path("new").exists(), true);
    world.expect(KEYS, "123456");
    assert_eq!(world.sh("vfdctl -d keys brightness"), "50");

    world.site.configure("[display.front]\nchip = 6314");
    assert!(world.site.shell("vfdctl reload").unwrap_err().contains("vfdd.toml:2: display.front.chip"));
    world.expect(KEYS, "123456");

    world.site.configure(&front);
    world.sh("vfdctl reload && ! test -L new");
    assert!(world.client.call(KEYS, "Screen.Clear", &()).unwrap_err().ends_with("UnknownObject"));

    world.client.write(&screen, "still mine");
    world.expect(FRONT, "still mine");
    assert_eq!(lcdproc.ask("screen_del s"), ["success"]);
    assert_eq!(fs::read_link(world.site.path("vfd")).unwrap(), link);
}

/// A daemon that reports to a stand-in for systemd, with a watchdog of 300 ms.
fn supervised(config: &str) -> (World, UnixDatagram) {
    let site = Site::new();
    let socket = UnixDatagram::bind(site.path("notify")).unwrap();
    socket.set_read_timeout(Some(TIMEOUT)).unwrap();
    let command = format!("NOTIFY_SOCKET=$PWD/notify WATCHDOG_USEC=300000 WATCHDOG_PID=$$ {SIMULATE}");
    (World::start(site, config, &command), socket)
}

fn hear(socket: &UnixDatagram, text: &str) -> bool {
    let mut buffer = [0; 1024];
    while let Ok(count) = socket.recv(&mut buffer) {
        if String::from_utf8_lossy(&buffer[..count]).contains(text) {
            return true;
        }
    }
    false
}

#[test]
fn systemd_hears_of_readiness_status_and_the_stop() {
    let (mut world, socket) = supervised("");
    assert!(hear(&socket, "READY=1\nSTATUS=no display is configured; describe yours in vfdd.toml"));
    world.site.configure(DOTS);
    world.daemon.signal(Signal::HUP);
    assert!(hear(&socket, "STATUS=front is online"));
    world.client.call(FRONT, "Simulator.SetFault", &("io", true)).unwrap();
    assert!(hear(&socket, "STATUS=front is offline: simulated I/O error"));
    assert!(hear(&socket, "WATCHDOG=1"));
    world.daemon.signal(Signal::TERM);
    assert!(hear(&socket, "STOPPING=1"));
    assert_eq!(world.daemon.finish(), Some(0));
}

#[test]
fn the_watchdog_is_not_fed_while_a_display_is_stuck() {
    let (world, socket) = supervised(&format!("{DOTS}{SEGMENTS}"));
    assert!(hear(&socket, "WATCHDOG=1"));
    // Its thread now blocks in saving its state.
    world.sh("mkfifo state/front.json.new");
    world.client.write(FRONT, "stuck");
    world.client.post(FRONT, "Display.Sync", &());
    socket.set_read_timeout(Some(Duration::from_secs(1))).unwrap();
    until(|| hear(&socket, "WATCHDOG=1"), false);
    world.client.write(KEYS, "1234");
    world.expect(KEYS, "1234");
    world.sh("cat state/front.json.new");
    until(|| hear(&socket, "WATCHDOG=1"), true);
}

#[test]
fn an_offline_display_and_a_failed_front_end_are_told_by_status_reload_and_systemd() {
    let (world, socket) = supervised(DOTS);
    let (address, blocked) = (loopback_address(), "front's device has failed: vfd exists and is not a link");
    let listener = std::net::TcpListener::bind(address).unwrap();
    world.site.configure(&format!("{DOTS}device = 'vfd'\nlcdproc = '{address}'"));
    let told = world.sh("echo Hello > vfd && vfdctl reload 2>&1");
    assert!(told.contains(blocked) && told.contains("`sudo rm vfd`") && told.contains("lcdproc has failed"), "{told}");
    assert!(hear(&socket, blocked));
    // Left unread, it would fill up and hold the daemon.
    drop(socket);

    world.client.call(FRONT, "Simulator.SetFault", &("io", true)).unwrap();
    until(|| world.client.get::<bool>(FRONT, "Display.Online"), false);
    for command in ["vfdctl status", "vfdctl reload 2>&1"] {
        let told = world.sh(command);
        assert!(told.contains(blocked) && told.contains("front is offline: vfdd.toml:5"), "{told}");
    }

    world.client.call(FRONT, "Simulator.SetFault", &("io", false)).unwrap();
    drop(listener);
    world.sh("grep -q Hello vfd && rm vfd");
    until(|| world.client.get::<bool>(FRONT, "Display.Online"), true);
    assert_eq!(world.sh("vfdctl reload 2>&1"), "");
    world.sh("echo Hello > vfd");
    world.expect(FRONT, "Hello");
}

#[test]
fn a_device_that_is_replaced_is_reported_and_one_that_is_removed_comes_back() {
    let world = World::new(&format!("{DOTS}device = 'vfd'"));
    assert!(world.sh("rm vfd && echo lost > vfd && vfdctl reload 2>&1").contains("run `sudo rm vfd`"));
    world.sh("rm vfd && vfdctl reload && test -L vfd && rm vfd && echo lost > vfd");
    until(|| world.sh("vfdctl status").contains("run `sudo rm vfd`"), true);
    world.sh("rm vfd");
    until(|| world.site.path("vfd").exists(), true);
    world.sh("echo back > vfd");
    world.expect(FRONT, "back");
}

#[test]
fn the_bus_starts_the_daemon_for_a_change_but_not_for_a_look() {
    let mut site = Site::new();
    site.configure(DOTS);
    let start =
        format!("{} -c {} --simulate --bus session", env!("CARGO_BIN_EXE_vfdd"), site.path("vfdd.toml").display());
    fs::create_dir_all(site.path("dbus-1/services")).unwrap();
    fs::write(site.path("dbus-1/services/io.vfdd1.service"), format!("[D-BUS Service]\nName=io.vfdd1\nExec={start}\n"))
        .unwrap();
    site.broker.signal(Signal::TERM);
    site.broker.finish();
    site.broker = site
        .spawn(&format!("XDG_DATA_HOME=$PWD exec dbus-daemon --session --print-address --address {}", site.address));
    site.broker.wait_for_output("guid=");
    let client = Client::connect(&site.address);

    for look in ["status", "watch", "snapshot", "keys", "brightness", "power", "icon", "port"] {
        assert!(site.shell(&format!("vfdctl {look}")).unwrap_err().contains("vfdd is not running"), "{look}");
    }
    assert!(!client.daemon_runs());
    site.shell("vfdctl text Hello").unwrap();

    let mut watch = site.spawn("exec vfdctl watch");
    watch.wait_for_output("front");
    site.shell("kill $(busctl status io.vfdd1 | grep -oP '^PID=\\K.*')").unwrap();
    until(|| client.daemon_runs(), false);
    watch.signal(Signal::TERM);
    watch.finish();
    assert_eq!(site.broker.errors().matches("Activating service").count(), 1, "{}", site.broker.errors());
}

#[test]
fn systemd_is_left_with_the_config_s_error() {
    let site = Site::new();
    let socket = UnixDatagram::bind(site.path("notify")).unwrap();
    socket.set_read_timeout(Some(TIMEOUT)).unwrap();
    site.configure("[display.front]\nchip = 6314");
    assert_eq!(site.spawn(&format!("NOTIFY_SOCKET=$PWD/notify {SIMULATE}")).finish(), Some(78));
    assert!(hear(&socket, "STATUS=failed: vfdd.toml:2: display.front.chip"));
}
