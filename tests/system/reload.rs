//! Reloads that leave the chip, the display and the wiring as they are.

use std::fs;

use crate::support::*;

fn reload(world: &World, config: &str) {
    world.site.configure(config);
    world.sh("vfdctl reload");
}

#[test]
fn new_settings_and_key_names_keep_every_screen_and_connection() {
    let address = loopback_address();
    let config = format!("{SEGMENTS}lcdproc = '{address}'\ndevice = 'vfd'\n");
    let world = World::new(&config);
    let screen = world.client.create(KEYS, "alert", "1");
    let mut lcdproc = Lcdproc::with(address, "screen_add s\nclient_add_key -exclusively louder");
    let mut device = world.site.spawn("exec 3<>vfd; echo open; cat <&3 & cat >&3");
    device.wait_for_output("open");
    world.key(KEYS, "up", true);

    let changes = "care = { dim_after_s = 600 }\nbrightness = 40\nhealing = false\ncharset = 'koi8-r'\n";
    reload(&world, &(config.replace("'up'", "'louder'") + changes));
    assert_eq!(world.client.get::<u32>(KEYS, "Display.Brightness"), 40);
    world.client.call(KEYS, "Simulator.ReleaseKey", &"louder").unwrap();
    device.wait_for_output("release up\n");
    world.tap("louder");
    until(|| device.output(), "open\npress up\nrelease up\npress louder\nrelease louder\n");
    lcdproc.expect_events(&["key louder"]);

    world.client.write(&screen, "2");
    world.expect(KEYS, "2");
    device.type_line(b"\xE4\xE1");
    until(|| world.client.get::<String>(KEYS, "Screen.Text"), "ДА");
}

#[test]
fn what_a_program_has_set_outlasts_a_new_default() {
    let world = World::new(&format!("{DOTS}greeting = 'One'"));
    reload(&world, &format!("{DOTS}greeting = 'Two'\ntext.align = 'right'\nbrightness = 70"));
    world.expect(FRONT, "             Two");
    world.sh("vfdctl text --align center Mine && vfdctl brightness 30");
    reload(&world, &format!("{DOTS}greeting = 'Three'\nbrightness = 60"));
    world.expect(FRONT, "      Mine");
    assert_eq!(world.sh("vfdctl brightness"), "30");
}

#[test]
fn a_keypad_comes_and_goes_and_so_do_the_names_of_a_panel_file() {
    let site = Site::new();
    let panel = |name: &str| {
        fs::read_to_string(repository("crates/vfdd-core/src/panel/built_in/led-and-key.toml"))
            .unwrap()
            .replace("S1\"", name)
    };
    fs::write(site.path("panel.toml"), panel("first\"")).unwrap();
    let config = format!("[display.keys]\nchip = 'tm1638'\npanel = 'panel.toml'\n{}\n", vfdd_testkit::SPI);
    let world = World::start(site, &config, SIMULATE);
    let screen = world.client.create(KEYS, "info", "1");
    reload(&world, &format!("{config}keypad = true"));
    world.tap("first");

    fs::write(world.site.path("panel.toml"), panel("renamed\"")).unwrap();
    world.sh("vfdctl reload");
    world.client.listen();
    world.key(KEYS, "renamed", true);
    reload(&world, &config);
    until(|| world.client.keys(KEYS, "Keypad.Key").pop(), Some("release renamed".to_string()));
    assert!(world.site.shell("vfdctl keys").unwrap_err().contains("there is no keypad"));
    world.client.write(&screen, "2");
    world.expect(KEYS, "2");
}

#[test]
fn two_displays_may_swap_their_ports_and_a_front_end_may_go() {
    let (first, second) = (loopback_address(), loopback_address());
    let config = |front, keys| format!("{DOTS}lcdproc = '{front}'\n{SEGMENTS}lcdproc = '{keys}'\n");
    let world = World::new(&(config(first, second) + "device = 'vfd'"));
    let screen = world.client.create(FRONT, "info", "mine");
    reload(&world, &config(second, first));
    assert!(Lcdproc::connect(first).ask("hello")[0].contains("wid 8 hgt 1"));
    assert!(Lcdproc::connect(second).ask("hello")[0].contains("wid 16 hgt 2"));
    assert!(!world.site.path("vfd").exists());
    assert_eq!(world.client.get::<Vec<(String, String)>>(KEYS, "Display.FrontEnds"), [("lcdproc".into(), "".into())]);
    world.client.write(&screen, "still mine");
}
