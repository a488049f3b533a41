//! Values from files and commands.

use std::fs;

use rustix::process::Signal;

use super::{expect_status, reload, start};
use crate::support::*;

fn lines_of(world: &World, file: &str) -> usize {
    fs::read_to_string(world.site.path(file)).unwrap_or_default().lines().count()
}

#[test]
fn a_file_s_value_shows_comes_and_goes_and_is_never_shown_stale() {
    let (world, _apps) = start(&format!(
        "{DOTS}[value.outside]\nfile = 'weather'\njson = 'now.t'\nevery = '100ms'\nstale_after = '10min'\n\
         [[screen]]\nrows = [{{ left = 'Out', right = '{{{{ outside | round(1) }}}}°C' }}, {{ bar = 'outside' }}]\n\
         [[screen]]\nrows = ['Frost']\nwhen = 'outside < 3'\npriority = 'foreground'"
    ));
    let write = |text: &str| fs::write(world.site.path("weather"), text).unwrap();
    world.expect(FRONT, "Out         --°C|--");
    write("\u{FEFF}{\"now\": {\"t\": 25.04}}\r\n");
    world.expect(FRONT, "Out       25.0°C|████");
    write(r#"{"now": {"t": -1}}"#);
    world.expect(FRONT, "Frost");
    world.sh("touch -d '1 hour ago' weather");
    world.expect(FRONT, "Out         --°C|--");
    expect_status(&world, "value outside has failed: it is stale, and was last \"-1\"");
}

#[test]
fn a_value_is_data_and_goes_stale_between_two_readings() {
    let (world, _apps) = start(&format!(
        "{DOTS}[value.text]\ncommand = '''printf '{{{{7*7}}}}\\n$(:>x)' '''\nevery = '1h'\nstale_after = '3s'\n\
         [[screen]]\nrows = ['{{{{ text }}}}']"
    ));
    world.expect(FRONT, "{{7*7}} $(:>x)");
    world.expect(FRONT, "--");
    assert!(!world.site.path("x").exists());
}

#[test]
fn a_value_is_read_only_while_a_screen_needs_it_and_a_screen_is_sent_only_changes() {
    let value =
        |name: &str, output: &str| format!("[value.{name}]\ncommand = 'echo >> {name}.runs; {output}'\nevery = 0.1\n");
    let values = [value("gate", "cat gate"), value("behind", "echo same"), value("spare", "true")].concat();
    let (world, _apps) = start(&format!("{DOTS}{values}[[screen]]\nwhen = 'gate'\nrows = ['{{{{ behind }}}}']"));
    until(|| lines_of(&world, "gate.runs") >= 3, true);
    assert_eq!(["behind.runs", "spare.runs"].map(|file| lines_of(&world, file)), [0, 0]);

    world.sh("echo 1 > gate");
    world.expect(FRONT, "same");
    let monitor = world.site.spawn("exec dbus-monitor \"interface='io.vfdd1.Screen'\"");
    monitor.wait_for_output("NameLost");
    let runs = lines_of(&world, "behind.runs");
    until(|| lines_of(&world, "behind.runs") >= runs + 5, true);
    world.sh("echo 0 > gate");
    monitor.wait_for_output("member=Close");
    assert!(!monitor.output().contains("member=Update"), "{}", monitor.output());
    expect_status(&world, "value behind: no screen needs it at the moment");
}

#[test]
fn a_command_has_limits_never_overlaps_itself_and_ends_with_the_apps() {
    let config = |table: &str| format!("{DOTS}[value.v]\n{table}\nevery = 0.1\n[[screen]]\nrows = ['{{{{ v }}}}']");
    let slow = "command = 'echo >> runs; timeout 999 flock -w 0.3 lock sleep 1000 || touch overlap'\ntimeout = 0.5";
    let (world, mut apps) = start(&config(slow));
    expect_status(&world, "value v has failed: the command has taken more than 500ms, and was ended");
    until(|| lines_of(&world, "runs") >= 3, true);
    assert!(!world.site.path("overlap").exists());

    world.sh("mkfifo pipe");
    for (table, status) in [
        ("command = 'yes'", "the command prints more than 64 KiB"),
        ("command = 'echo 1; echo broken >&2; exit 3'", "the command has failed (exit status: 3): broken"),
        ("file = '/dev/zero'", "it is larger than 64 KiB"),
        ("file = 'pipe'", "it is empty"),
    ] {
        reload(&world, &config(table));
        expect_status(&world, status);
        world.expect(FRONT, "--");
    }
    reload(&world, &config("command = 'flock lock sleep 1000; :'\ntimeout = '1h'"));
    until(|| world.site.shell("flock -n lock true").is_err(), true);
    apps.signal(Signal::TERM);
    assert_eq!(apps.finish(), Some(0));
    until(|| world.site.shell("flock -n lock true").is_ok(), true);
}
