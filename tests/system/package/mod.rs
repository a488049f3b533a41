//! The .deb under a real systemd. This runs inside `tests/rig/boot --systemd`.

mod upgrade;

use std::fs;
use std::io::Write;
use std::process::Command;

use evdev::KeyCode;

use crate::kernel::input::Gadget;
use crate::kernel::{Probe, input_device, next_play_event, reply, usb_serial};
use crate::support::*;

const FRONT_TABLE: &str = "chip = 'pt6315-s'\ncolumns = 8\ndevice = '/dev/vfd0'\nlcdproc = '127.0.0.1:13666'\n\
                           keys.KS1K1.code = 'KEY_PLAYPAUSE'\nwiring = { bus = 'spi', spi = '/dev/spidev0.0', power = 4 }";
const SECOND: &str = "[display.second]\nchip = 'pt6302'\ncolumns = 9\ndevice = '/run/vfdd/second'\n\
                      wiring = { bus = 'gpio', cs = 20, clk = 21, din = 22 }";

/// Under emulation, the trigger that indexes the manual pages would take many minutes.
const DPKG: &str = "dpkg --no-triggers";

fn attempt(line: &str) -> Result<String, String> {
    println!("$ {line}");
    run(Command::new("bash").args(["-c", line]).env("PATH", "/usr/sbin:/usr/bin:/sbin:/bin"))
}

#[track_caller]
fn sh(line: &str) -> String {
    attempt(line).unwrap_or_else(|errors| panic!("{line}: {errors}\n{:?}", attempt("journalctl -u vfdd -n 30")))
}

fn as_user(user: &str, line: &str) -> Result<String, String> {
    attempt(&format!("setpriv --reuid {user} --regid {user} --init-groups sh -c \"cd /; {line}\""))
}

fn property(name: &str) -> String {
    sh(&format!("systemctl show --value -p {name} vfdd"))
}

/// The nodes whose access lists name a group, which only ours does.
fn open_to_the_daemon() -> String {
    sh(
        "for node in /dev/{cuse,gpiochip*,spidev*,uinput}; do getfacl -p $node | grep -q ^group:[^:] && echo $node; done | xargs",
    )
}

#[test]
#[ignore = "needs systemd on a real kernel; run tests/run-slow package"]
fn it_installs_serves_its_group_and_comes_back() {
    let deb = std::env::var("VFDD_DEB").unwrap();
    // The groups and rules of Raspberry Pi OS.
    sh("groupadd -fr spi && groupadd -fr gpio && useradd member && useradd outsider");
    let rules =
        "SUBSYSTEM==\"spidev\", GROUP=\"spi\", MODE=\"0660\"\nSUBSYSTEM==\"gpio\", GROUP=\"gpio\", MODE=\"0660\"\n";
    fs::write("/etc/udev/rules.d/99-com.rules", rules).unwrap();

    assert!(sh(&format!("{DPKG} -i {deb}")).contains("Describe your display in /etc/vfdd/vfdd.toml"));
    assert!(property("StatusText").starts_with("no display is configured"));
    assert_eq!(
        (sh("systemctl is-enabled vfdd"), sh("cat /sys/kernel/debug/fakeboard/trace")),
        ("enabled".into(), String::new())
    );
    assert_eq!(
        sh("stat -c %G:%a /dev/spidev0.0 /dev/gpiochip0; getent group spi gpio | cut -d: -f4"),
        "spi:660\ngpio:660"
    );
    assert_eq!(
        open_to_the_daemon(),
        "/dev/cuse /dev/gpiochip0 /dev/gpiochip1 /dev/spidev0.0 /dev/spidev0.1 /dev/uinput"
    );
    println!("{}", sh("systemd-analyze security --threshold=20 vfdd | tail -n 1; exit ${PIPESTATUS[0]}"));
    assert_eq!(sh(&format!("grep CapBnd /proc/{}/status", property("MainPID"))), "CapBnd:\t0000000000000000");
    let files = sh(&format!("dpkg-deb -c {deb}"));
    assert!(
        ["man8/vfdd.8.gz", "man5/vfdd.toml.5.gz", "man1/vfdctl-map.1.gz", "completions/vfdctl", "_vfdctl", "wiring.md"]
            .iter()
            .all(|file| files.contains(file))
    );

    let (mut probe, config) = (Probe::attach(FRONT_TABLE), format!("[display.front]\n{FRONT_TABLE}\n{SECOND}"));
    fs::write("/etc/vfdd/vfdd.toml", &config).unwrap();
    sh("usermod -aG vfd member && systemctl reload dbus vfdd");
    assert_eq!(property("StatusText"), "front is online; second is online");
    as_user("member", "echo HELLO > /dev/vfd0 && echo Link > /run/vfdd/second").unwrap();
    probe.expect("HELLO");
    as_user("member", "vfdctl -d front text 1234 && vfdctl -d front brightness 50").unwrap();
    probe.expect("1234");
    let lcdproc = Lcdproc::with(
        "127.0.0.1:13666".parse().unwrap(),
        "screen_add s\nwidget_add s w string\nwidget_set s w 1 1 LCd",
    );
    probe.expect("LCd");
    drop(lcdproc);
    let mut device = input_device();
    for down in [1, 0] {
        reply(&[down]);
        assert_eq!(next_play_event(&mut device), i32::from(down));
    }

    assert!(as_user("outsider", "vfdctl status").unwrap().contains("|1234    |"));
    for line in ["vfdctl -d front text 0", "vfdctl -d front brightness 0", "vfdctl -d front notify 0", "vfdctl reload"]
    {
        assert!(as_user("outsider", line).unwrap_err().contains("only members of the group `vfd`"));
    }
    // A call that names no interface fits none of the rules that are open to everyone.
    let script = "import dbus, sys\ndisplay = dbus.SystemBus().get_object('io.vfdd1', '/io/vfdd1/displays/front')\n\
                  display.SetText('1234') if sys.argv[1] == 'call' else display.Set('', 'Brightness', 50)";
    fs::write("/run/unnamed.py", script).unwrap();
    for how in ["call", "set"] {
        as_user("member", &format!("python3 /run/unnamed.py {how}")).unwrap();
        assert!(as_user("outsider", &format!("python3 /run/unnamed.py {how}")).unwrap_err().contains("AccessDenied"));
    }
    for (user, line) in [
        ("outsider", "echo 0 > /dev/vfd0"),
        ("outsider", "echo 0 > /run/vfdd/second"),
        ("member", "true < /dev/uinput"),
        ("member", "true < /dev/cuse"),
    ] {
        assert!(as_user(user, line).unwrap_err().contains("Permission denied"));
    }

    the_doctor_sees_what_the_service_and_each_user_may_do();
    a_report_borrows_the_hardware_and_gives_it_back();
    probe.expect("1234");
    the_screens_are_off_until_enabled_and_work_in_their_sandboxes();
    the_bridge_is_off_until_enabled_and_alone_reads_its_password();
    a_music_player_takes_one_file_and_a_reload(&config);
    the_service_gets_only_the_ports_that_its_config_names(&config);
    let _button = the_service_reads_buttons_and_no_keyboard(&config);

    sh(&format!("kill -9 {}", property("MainPID")));
    until(|| (property("NRestarts"), property("ActiveState")), ("1".to_string(), "active".to_string()));
    assert_eq!(as_user("member", "vfdctl -d front brightness && printf 9 > /dev/vfd0").unwrap(), "50");
    probe.expect("9234");

    // The same package under a higher version.
    sh(&format!(
        "dpkg-deb -R {deb} /tmp/new && sed -i '/^Version/s/$/+1/' /tmp/new/DEBIAN/control && dpkg-deb -Znone -b /tmp/new /tmp/new.deb"
    ));
    sh(&format!("{DPKG} -i /tmp/new.deb"));
    assert_eq!(fs::read_to_string("/etc/vfdd/vfdd.toml").unwrap(), config);
    only_a_change_starts_a_stopped_service_and_nothing_a_disabled_one();
    a_bad_config_is_told_at_once_and_mending_it_is_enough(&config);
    probe.expect("9234");

    sh(&format!("{DPKG} -P vfdd && ! test -e /etc/vfdd -o -e /run/vfdd -o -e /dev/vfd0"));
    probe.expect("");
    assert_eq!(sh("getfacl --skip-base -p /dev/{cuse,gpiochip*,spidev*,uinput,input/event*,i2c-*,ttyUSB*}"), "");
    assert_eq!(sh("stat -c %a /dev/{spidev0.0,gpiochip0,cuse,uinput} | xargs"), "660 660 600 600");
    assert_eq!(sh("find /etc/systemd/system -name '*vfdd*'"), "");
}

fn the_doctor_sees_what_the_service_and_each_user_may_do() {
    let told = as_user("member", "vfdctl doctor").unwrap();
    for line in ["member is in the group vfd", "vfdd may open /dev/cuse", "skip  pins: run `sudo vfdctl doctor`"] {
        assert!(told.contains(line), "{line}: {told}");
    }
    let told = as_user("outsider", "vfdctl doctor").unwrap_err();
    assert!(told.contains("FAIL  group: outsider is not in the group vfd; run `sudo adduser outsider vfd`"), "{told}");
    let told = attempt("setfacl -b /dev/gpiochip0 && vfdctl doctor").unwrap_err();
    assert!(told.contains("FAIL  nodes: vfdd may not open /dev/gpiochip0; run `sudo udevadm trigger`"), "{told}");
    sh("udevadm trigger --settle --sysname-match=gpiochip0 && vfdctl doctor");
}

fn a_report_borrows_the_hardware_and_gives_it_back() {
    assert!(as_user("member", "vfdctl report /tmp/report.tar.gz").unwrap_err().contains("run `sudo vfdctl report`"));
    sh("cd /tmp && vfdctl report && tar -xzf vfdd-report.tar.gz && systemctl is-active vfdd");
    assert!(sh("vfdctl decode /tmp/vfdd-report/bus.vcd --chip pt6315-s --columns 8").contains("│12345678│"));
}

fn the_screens_are_off_until_enabled_and_work_in_their_sandboxes() {
    let shows = |text: &str| until(|| sh("vfdctl -d second status").contains(text), true);
    sh("mkdir -p /run/mpd && mkfifo -m 666 /run/mpd/cava.fifo");
    let _noise = Process::spawn(Command::new("sh").args(["-c", "exec cat /dev/urandom 1<> /run/mpd/cava.fifo"]));
    let mpd = std::net::TcpListener::bind("127.0.0.1:6600").unwrap();
    for name in ["clock", "system", "playing", "spectrum"] {
        let unit = format!("vfdd-{name}");
        assert_eq!(attempt(&format!("systemctl is-enabled {unit}")), Err("disabled".into()));
        let quoted = if name == "playing" { " --format '{icon} {title}'" } else { "" };
        fs::write(format!("/etc/default/{unit}"), format!("OPTIONS=--display second{quoted}")).unwrap();
        sh(&format!("systemctl enable --now {unit} && systemd-analyze security --threshold=20 {unit}"));
        let _connection = (name == "playing").then(|| {
            let (mut stream, _) = mpd.accept().unwrap();
            stream.write_all(b"OK MPD 0.23.5\nstate: play\nTitle: Air\nOK\n").unwrap();
            stream
        });
        shows(&format!("the screen \"{name}\""));
        if name == "system" {
            sh("busybox ip address add 1.2.3.4/32 dev lo");
            shows("1.2.3.4");
        }
        sh(&format!("systemctl stop {unit}"));
    }
}

fn the_bridge_is_off_until_enabled_and_alone_reads_its_password() {
    assert_eq!(attempt("systemctl is-enabled vfdd-mqtt"), Err("disabled".into()));
    sh("mosquitto_passwd -c -b /run/passwords lobby secret");
    let broker = Mosquitto::new("listener 1883 HOST\npassword_file /run/passwords");
    let heard = broker.listen();
    let configure = |port: u16| {
        let options = format!("OPTIONS='--broker {}:{port} --id lobby'", broker.address.ip());
        fs::write("/etc/default/vfdd-mqtt", options).unwrap();
    };
    configure(broker.address.port());
    sh("systemctl enable --now vfdd-mqtt && systemd-analyze security --threshold=20 vfdd-mqtt");
    heard.expect("vfdd/lobby/status", "online");
    sh("systemctl stop vfdd-mqtt");
    heard.expect("vfdd/lobby/status", "offline");

    configure(1883);
    sh("umask 077; echo secret > /etc/vfdd/mqtt-password; systemctl start vfdd-mqtt");
    heard.expect("vfdd/lobby/status", "online");
    broker.publish("vfdd/lobby/second/light/set", r#"{"brightness":99}"#);
    until(|| sh("vfdctl -d second brightness"), "99");
    assert!(as_user("vfdd-screens", "cat /run/credentials/vfdd-mqtt.service/mqtt-password").is_err());
    sh("systemctl stop vfdd-mqtt; rm /etc/vfdd/mqtt-password");
}

fn the_service_gets_only_the_ports_that_its_config_names(config: &str) {
    let open_ports = || {
        sh("for node in /dev/{i2c-*,tty[A-Z]*}; do getfacl -p $node | grep -q ^group:vfdd && echo $node; done | xargs")
    };
    assert_eq!(open_ports(), "");
    let till = format!("chip = 'escpos'\ngreeting = 'Till'\nwiring.tty = '{}'", sh("ls /dev/serial/by-id/*"));
    let mut display = usb_serial::listen(&till);
    let others =
        "[display.lcd]\nchip = 'LCD1602'\nwiring.i2c = 1\n[display.console]\nchip = 'ba63'\nwiring.tty = 'ttyS0'";
    fs::write("/etc/vfdd/vfdd.toml", format!("[display.till]\n{till}\n{others}")).unwrap();
    sh("vfdctl reload");
    display.expect("Till");
    until(|| property("StatusText").starts_with("till is online; lcd is online; console is offline"), true);
    assert_eq!(open_ports(), "/dev/i2c-1 /dev/ttyUSB0");

    usb_serial::set_plugged(false);
    until(|| property("StatusText").starts_with("till is offline"), true);
    display.cut_power();
    usb_serial::set_plugged(true);
    display.expect("Till");
    let is_kept_from_modem_manager = || {
        let properties = sh("udevadm settle; udevadm trigger --settle -y 'ttyUSB*'; udevadm info /dev/serial/by-id/*");
        properties.contains("ID_MM_DEVICE_IGNORE=1")
    };
    assert!(is_kept_from_modem_manager());
    fs::write("/etc/vfdd/vfdd.toml", "a typo").unwrap();
    assert!(is_kept_from_modem_manager());

    fs::write("/etc/vfdd/vfdd.toml", config).unwrap();
    sh("vfdctl reload && vfdctl -d front text 1234 && vfdctl -d front brightness 50");
    until(open_ports, "");
    assert!(!is_kept_from_modem_manager());
}

/// By the manual's recipe.
fn a_music_player_takes_one_file_and_a_reload(config: &str) {
    assert_eq!(
        (sh("systemctl is-enabled vfdd-apps"), attempt("systemctl is-active vfdd-apps")),
        ("enabled".into(), Err("inactive".into()))
    );
    let example = fs::read_to_string(repository("examples/music-player.toml")).unwrap();

    sh("mkdir -p /dev/input/by-path && busybox ip link set lo up");
    let mut knob = Gadget::encoder("/dev/input/by-path/platform-rotary@c-event");
    let mut button = Gadget::with_keys("/dev/input/by-path/platform-button@1a-event", [KeyCode::KEY_ENTER]);
    let (site, broker) = (Site::new(), Mosquitto::new("listener 1883 127.0.0.1\nallow_anonymous true"));
    let (mpd, heard) = (Mpd::start(&site, "127.0.0.1:6600".parse().unwrap(), ""), broker.listen());
    assert_eq!(mpd.tell("setvol 30"), "OK");
    // The chip that was on this bus has to fall silent before another one's model listens.
    sh("echo > /etc/vfdd/vfdd.toml && vfdctl reload");
    let mut probe = Probe::attach("chip = 'pt6314'\ncolumns = 20\nrows = 2\nwiring = { spi = '/dev/spidev0.0' }");
    fs::write("/etc/vfdd/vfdd.toml", &example).unwrap();
    sh("udevadm settle && vfdctl reload && vfdctl -d front clear");
    let shows = |text: &str| until(|| Some(sh("vfdctl status")).filter(|status| !status.contains(text)), None);
    shows("Showing the screen \"clock\"");
    shows("MPD at localhost:6600 is connected");
    sh("systemd-analyze security --threshold=20 vfdd-apps");

    let host = sh("uname -n");
    heard.expect(&format!("vfdd/{host}/status"), "online");
    broker.publish("vfdd/all/all/text/set", "Hello");
    probe.expect("Hello");
    button.send(KeyCode::KEY_ENTER, &[1, 0]);
    shows("Showing the screen \"playing\"");
    // One click at a time, since on an emulated processor the last of many would be too old to count.
    for volume in [32, 34, 36] {
        knob.turn(1);
        until(|| mpd.tell("getvol"), format!("volume: {volume}"));
    }
    assert!(as_user("member", "vfdctl doctor").unwrap().contains("ok    apps: mqtt: "));
    assert!(!as_user("outsider", "vfdctl status").unwrap().contains("Apps:"));

    // A command runs confined, and a file that only the service may read works as the manual says.
    let value = "[value.who]\ncommand = 'id -un; cat secret; ! touch /etc/vfdd/x'\n[[screen]]\nrows = ['{{ who }}']";
    fs::write("/etc/vfdd/vfdd.toml", format!("{example}{value}")).unwrap();
    sh("echo 42 > /run/secret && install -m 640 -g vfdd-apps /run/secret /etc/vfdd/ && systemctl reload vfdd-apps");
    shows("value who: \"vfdd-apps");

    // The web app, with a token that is made as the manual says.
    let manual = fs::read_to_string(repository("docs/web.md")).unwrap();
    let blocks = Vec::from_iter(manual.split_once("To let other machines in").unwrap().1.split("```"));
    sh(&blocks[1].trim_start_matches("sh").replace("sudo ", ""));
    fs::write("/etc/vfdd/vfdd.toml", format!("{example}{}", blocks[3].trim_start_matches("toml"))).unwrap();
    sh("vfdctl reload");
    let notify = r#"curl -sf --noproxy '*' http://127.0.0.1:8312/api/displays/front/notifications -d '{"text":"Web","timeout_ms":60000}'"#;
    until(|| attempt(&format!(r#"{notify} -H "Authorization: Bearer $(cat /etc/vfdd/web-token)""#)).is_ok(), true);
    probe.expect("Web");
    assert!(attempt(notify).is_err());
    sh("vfdctl -d front notify --dismiss");

    fs::write("/etc/default/vfdd-clock", "OPTIONS=--display nowhere").unwrap();
    sh("systemctl start vfdd-clock");
    let findings = || attempt("vfdctl doctor").unwrap_err();
    until(|| findings().contains("FAIL  apps: the service vfdd-clock keeps failing"), true);
    assert!(findings().contains("the service vfdd-clock does what the config does too"));

    fs::write("/etc/vfdd/vfdd.toml", config).unwrap();
    sh("systemctl stop vfdd-clock && rm /etc/vfdd/{secret,web-token} && systemctl reload vfdd");
    until(|| attempt("systemctl is-active vfdd-apps"), Err("inactive".into()));
    // The daemon's own reload starts them too.
    fs::write("/etc/vfdd/vfdd.toml", format!("{config}\n[[screen]]\nshow = 'system'\ndisplay = 'second'")).unwrap();
    sh("systemctl reload vfdd && systemctl is-active vfdd-apps");
    fs::write("/etc/vfdd/vfdd.toml", config).unwrap();
    sh("vfdctl reload && vfdctl -d front text 1234 && vfdctl -d front brightness 50");
}

/// Returns a device that stays open to the service.
fn the_service_reads_buttons_and_no_keyboard(config: &str) -> Gadget {
    let inputs = "input = ['/run/button', '/run/knob']\nkeys = { KEY_UP = 'up', 'REL_X+' = 'right' }";
    fs::write("/etc/vfdd/vfdd.toml", format!("{config}\n{inputs}")).unwrap();
    sh("systemctl reload vfdd");
    let (mut button, mut knob) = (Gadget::with_keys("/run/button", [KeyCode::KEY_UP]), Gadget::encoder("/run/knob"));
    let keyboard = Gadget::keyboard("/run/keyboard");
    let keys = Process::spawn(Command::new("vfdctl").args(["--display", "second", "keys"]));
    let press_both = || {
        button.send(KeyCode::KEY_UP, &[1, 0]);
        knob.turn(1);
        std::thread::sleep(std::time::Duration::from_millis(200));
        ["press up", "press right"].map(|line| keys.output().contains(line))
    };
    until(press_both, [true, true]);

    sh("systemd-analyze verify --man=no /usr/lib/systemd/user/vfdd-bind.service");

    sh("udevadm settle");
    let (own, _) = evdev::enumerate().find(|(_, device)| device.name() == Some("vfdd front")).unwrap();
    for (node, may_read) in [(&button.node, true), (&keyboard.node, false), (&own, false)] {
        assert_eq!(as_user("vfdd", &format!("true < {}", node.display())).is_ok(), may_read, "{node:?}");
        assert!(as_user("vfdd", &format!("true > {}", node.display())).is_err(), "{node:?}");
    }
    fs::write("/etc/vfdd/vfdd.toml", config).unwrap();
    sh("systemctl reload vfdd");
    button
}

fn only_a_change_starts_a_stopped_service_and_nothing_a_disabled_one() {
    let sync = "busctl call io.vfdd1 /io/vfdd1/displays/front io.vfdd1.Display Sync";
    sh("systemctl stop vfdd");
    for look in ["status", "doctor"] {
        assert!(attempt(&format!("vfdctl {look}")).unwrap_err().contains("the service is stopped; run"));
    }
    assert_eq!(property("ActiveState"), "inactive");
    assert!(sh(&format!("{sync}; vfdctl status")).contains("|9234    |"));

    sh("systemctl disable --now vfdd");
    assert!(attempt("vfdctl -d front text 0").unwrap_err().contains("the service is disabled; run"));
    assert!(attempt(sync).is_err());
    assert_eq!(property("ActiveState"), "inactive");
    sh("systemctl enable vfdd && vfdctl -d front power on");
}

fn a_bad_config_is_told_at_once_and_mending_it_is_enough(config: &str) {
    sh("echo nonsense >> /etc/vfdd/vfdd.toml; ! systemctl reload vfdd && systemctl is-active vfdd");
    // Started by the bus for a change, and then found failed.
    sh("systemctl stop vfdd");
    for command in ["vfdctl -d front text 0", "vfdctl status", "vfdctl reload"] {
        let told = attempt(command).unwrap_err();
        assert!(told.contains("vfdd is not running: /etc/vfdd/vfdd.toml:12: "), "{told}");
    }
    sh("! systemctl restart vfdd");
    assert_eq!((property("ActiveState"), property("ExecMainStatus")), ("failed".into(), "78".into()));
    until(|| sh("journalctl -u vfdd -p err -o cat").contains("/etc/vfdd/vfdd.toml:12: "), true);

    // Only the service finds this file missing, and anyone can hear why.
    sh("mkdir -p /home/member && echo 'cells = [1]' > /home/member/panel.toml");
    let hidden = config.replace("columns = 9", "panel = '/home/member/panel.toml'");
    fs::write("/etc/vfdd/vfdd.toml", hidden).unwrap();
    let advice = "run `sudo install -m 644 /home/member/panel.toml /etc/vfdd/panel.toml`";
    until(|| as_user("outsider", "vfdctl status").unwrap_err().contains(advice), true);

    until(|| sh("systemctl show --value -p SubState vfdd.path"), "waiting");
    fs::write("/etc/vfdd/vfdd.toml", config).unwrap();
    sh("systemctl reload vfdd");
    sh("systemctl stop vfdd && ! systemctl is-active vfdd.path && systemctl start vfdd");
}
