//! `vfdctl doctor`, as far as it goes without devices. `kernel.rs` and `package.rs` have the rest.

use crate::support::*;

/// The checks that fail, as the doctor tells them.
pub fn failures(site: &Site, arguments: &str) -> Vec<String> {
    let outcome = site.shell(&format!("vfdctl doctor {arguments} 2>&1"));
    let (Ok(told) | Err(told)) = &outcome;
    let failures: Vec<String> = told.lines().filter_map(|line| line.strip_prefix("FAIL  ")).map(String::from).collect();
    assert_eq!(outcome.is_ok(), failures.is_empty(), "{told}");
    failures
}

/// Waits until one check fails, and starts with `start`.
#[track_caller]
pub fn expect_failure(site: &Site, start: &str) {
    until(
        || {
            failures(site, "")
                .iter()
                .map(|line| line.chars().take(start.chars().count()).collect())
                .collect::<Vec<String>>()
        },
        [start],
    );
}

#[test]
fn a_sound_display_passes_each_check_in_order_and_gets_its_own_checklist() {
    let world = World::new(&format!("{SEGMENTS}greeting = 'HI'\ndevice = 'vfd'"));
    let told = world.sh("vfdctl doctor");
    let checks = told.lines().take_while(|line| !line.is_empty());
    let mut topics: Vec<&str> = checks.map(|line| line[6..].split(':').next().unwrap()).collect();
    topics.dedup();
    assert_eq!(
        topics,
        ["config", "service", "group", "SPI", "nodes", "pins", "modules", "display", "front ends", "keys"]
    );
    for line in ["has been sent \"HI\"", "STB to GPIO 7, which is pin 26", "DOUT to GPIO 9, which is pin 21", "28 pins"]
    {
        assert!(told.contains(line), "{line}: {told}");
    }
    assert!(!told.contains("IFSEL"));
    let (Ok(told) | Err(told)) =
        world.site.shell("sed s/pt6315-s/pt6311/ vfdd.toml > other.toml; vfdctl doctor -c other.toml");
    assert!(
        told.contains("skip  display: this needs vfdd to be running with this config") && !told.contains("28 pins")
    );
    assert!(world.sh("vfdctl power off && vfdctl doctor").contains("warn  display: keys is switched off; run"));
}

#[test]
fn with_the_daemon_down_it_finds_the_config_s_error_or_that_spi_is_off() {
    let site = Site::new();
    site.configure(&format!("{DOTS}colums = 3"));
    let found = failures(&site, "--config vfdd.toml");
    assert!(found[0].starts_with("config: vfdd.toml:6: display.front.colums") && found[1].contains("not running"));

    site.configure(&format!("{}device = 'vfd'", DOTS.replace("spidev0.0", "spidev6.0")));
    site.shell("echo Hello > vfd").unwrap();
    let found = failures(&site, "--config vfdd.toml").join("\n");
    assert!(found.contains("SPI: SPI6 is off, so there is no /dev/spidev6.0; add `dtoverlay=spi6-1cs`"), "{found}");
    assert!(found.ends_with("front ends: vfd is a file and no device; run `sudo rm vfd`"), "{found}");
    assert_eq!(site.shell("cat vfd").unwrap(), "Hello");
}

#[test]
fn each_fault_of_a_running_daemon_fails_one_check() {
    let world = World::new(SEGMENTS);
    for (fault, told) in [
        ("noisy", "keys: on keys, the keys read as noise"),
        ("floating", "keys: on keys, the keys read as all ones"),
        ("io", "display: keys is offline"),
    ] {
        world.client.call(KEYS, "Simulator.SetFault", &(fault, true)).unwrap();
        expect_failure(&world.site, told);
        world.client.call(KEYS, "Simulator.SetFault", &(fault, false)).unwrap();
    }
    world.client.listen();
    world.sh("echo \"device = 'vfd'\" >> vfdd.toml && touch vfd && touch -d @7 vfdd.toml");
    until(|| failures(&world.site, "").len(), 1);
    assert!(failures(&world.site, "")[0].ends_with("has changed since vfdd read it; run `sudo vfdctl reload`"));
    world.sh("vfdctl reload");
    until(|| world.client.announced("/io/vfdd1", "Daemon.ConfigTime"), Some(7_000_000_u64.into()));
    expect_failure(&world.site, "front ends: keys's device has failed: vfd exists");
    world.sh("rm vfd");
    until(|| failures(&world.site, ""), [""; 0]);
}

#[test]
fn the_check_and_the_doctor_both_warn_of_5_volts_on_a_pin() {
    let world = World::new(&format!("{DOTS}readback = true"));
    for (command, start) in [("vfdd --check --config vfdd.toml", "vfdd.toml:6"), ("vfdctl doctor", "warn  wiring: ")] {
        let told = world.sh(&format!("{command} 2>&1"));
        assert!(told.lines().any(|line| line.contains(start) && line.contains("a level shifter")), "{told}");
    }
}
