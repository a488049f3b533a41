//! Text, brightness and keys over D-Bus.

use std::collections::HashMap;

use zbus::{OwnedObjectPath, OwnedVariant, Variant};

use crate::support::*;

#[test]
fn busctl_puts_text_on_each_example_config() {
    for chip in ["pt6302", "pt6311", "pt6313-s", "pt6314", "pt6315-s"] {
        let example = std::fs::read_to_string(repository(&format!("config/{chip}.toml"))).unwrap();
        let world = World::new(&example.replace("/dev/vfd0", "vfd"));
        world.sh(&format!("busctl call io.vfdd1 {FRONT} io.vfdd1.Screen SetText s Hello"));
        world.client.call(FRONT, "Display.Sync", &()).unwrap();
        assert_eq!(world.client.text(FRONT, "Simulator.Lines"), "Hello");
        assert_eq!(
            world.client.get::<OwnedVariant>(FRONT, "Display.Glass"),
            world.client.get(FRONT, "Simulator.Glass")
        );
        assert_eq!(
            world.sh(&format!("busctl get-property io.vfdd1 {FRONT} io.vfdd1.Display Chip Online")),
            format!("s \"{chip}\"\nb true")
        );
    }
}

#[test]
fn the_object_manager_lists_each_display_with_its_interfaces() {
    let world = World::new(&format!("{DOTS}{SEGMENTS}"));
    let reply = world.client.call("/io/vfdd1", "ObjectManager.GetManagedObjects", &()).unwrap();
    let objects: HashMap<OwnedObjectPath, HashMap<String, HashMap<String, OwnedVariant>>> =
        reply.body().deserialize().unwrap();
    let mut listed: Vec<_> =
        objects.iter().map(|(path, interfaces)| (path.as_str(), interfaces.contains_key("io.vfdd1.Keypad"))).collect();
    listed.sort();
    assert_eq!(listed, [(FRONT, false), (KEYS, true)]);
    assert!(world.sh("busctl tree io.vfdd1").ends_with(KEYS));
}

#[test]
fn rows_cells_and_the_text_property_agree() {
    let world = World::new(DOTS);
    world.client.set(FRONT, "Screen.Text", "one\ntwo\n").unwrap();
    world.client.call(FRONT, "Screen.SetLine", &(1_u32, "zwei")).unwrap();
    world.client.call(FRONT, "Screen.WriteAt", &(0_u32, 14_u32, "éèê")).unwrap();
    assert_eq!(world.client.get::<String>(FRONT, "Screen.Text"), "one           éè\nzwei");
    assert_eq!(world.client.get::<Vec<String>>(FRONT, "Display.Lines"), ["one           éè", "zwei            "]);
    world.expect(FRONT, "one           éè|zwei");
    world.client.call(FRONT, "Screen.Clear", &()).unwrap();
    world.expect(FRONT, "");
}

#[test]
fn a_bad_call_gets_a_named_error_and_changes_nothing() {
    let World { client, .. } = &World::new(DOTS);
    client.write(FRONT, "kept");
    let update = options([("text", "lost".into()), ("icons", HashMap::from([("nope", true)]).into())]);
    let errors = [
        (client.call(FRONT, "Screen.SetLine", &(2_u32, "x")).map(drop), "OutOfRange"),
        (client.call(FRONT, "Screen.WriteAt", &(0_u32, u32::MAX, "x")).map(drop), "OutOfRange"),
        (client.set(FRONT, "Display.Brightness", 101_u32), "OutOfRange"),
        (client.call(FRONT, "Screen.SetText", &"x".repeat(20_000)).map(drop), "LimitExceeded"),
        (client.call(FRONT, "Screen.Update", &update).map(drop), "UnknownName"),
        (client.call(FRONT, "Display.SetPort", &("P1", true)).map(drop), "UnknownName"),
        (client.set(FRONT, "Screen.Align", "sideways"), "InvalidArgument"),
        (client.set(FRONT, "Screen.Priority", "alert"), "InvalidArgument"),
        (
            client.call(FRONT, "Display.Notify", &("x", options([("timeout_ms", "soon".into())]))).map(drop),
            "InvalidArgument",
        ),
    ];
    for (outcome, name) in errors {
        assert_eq!(outcome, Err(format!("io.vfdd1.Error.{name}")));
    }
    assert_eq!(
        (client.text(FRONT, "Display.Lines"), client.get(FRONT, "Display.Brightness")),
        ("kept".into(), 100_u32)
    );
}

#[test]
fn calls_and_property_writes_take_effect_in_order() {
    let World { client, .. } = &World::new(DOTS);
    for round in 0..200 {
        client.post(FRONT, "Properties.Set", &("io.vfdd1.Screen", "Text", Variant::from("property")));
        client.post(FRONT, "Screen.WriteAt", &(0_u32, 0_u32, round.to_string()));
        assert_eq!(
            client.get::<String>(FRONT, "Screen.Text"),
            format!("{round}{}", &"property"[round.to_string().len()..])
        );
    }
}

#[test]
fn each_changing_property_announces_itself() {
    let world = World::new(&format!("{SEGMENTS}device = 'vfd'"));
    let announced =
        |property, value: Variant| until(|| world.client.announced(KEYS, property), Some(value.try_into().unwrap()));
    world.client.listen();
    world.sh("echo 1234 > vfd; vfdctl brightness 40");
    announced("Screen.Text", "1234".into());
    announced("Display.Lines", vec!["1234    "].into());
    announced("Display.Brightness", 40_u32.into());
    announced("Simulator.Level", 4_u32.into());
    world.sh("vfdctl power off");
    announced("Display.Power", false.into());
    world.client.call(KEYS, "Simulator.PressKey", &"menu").unwrap();
    announced("Keypad.Pressed", vec!["menu"].into());
    world.client.call(KEYS, "Simulator.SetFault", &("io", true)).unwrap();
    announced("Display.Online", false.into());
}

#[test]
fn long_text_scrolls_by_itself() {
    let world = World::new(&format!("{DOTS}text = {{ scroll = 'swing', scroll_step_ms = 10, scroll_pause_ms = 300 }}"));
    world.client.write(FRONT, "Text that is longer than the display\nstill");
    world.expect(FRONT, "than the display|still");
}

#[test]
fn ports_start_as_configured_and_can_be_set() {
    let world =
        World::new(&DOTS.replace("'pt6314'", "'pt6302'").replace("rows = 2", "ports = { P1 = false, P2 = true }"));
    let ports = || world.client.get::<Vec<(String, bool)>>(FRONT, "Simulator.Ports");
    assert_eq!(ports(), [("P1".into(), false), ("P2".into(), true)]);
    world.sh("vfdctl port p1 && vfdctl port P2 off");
    assert_eq!(
        (ports(), world.sh("vfdctl port")),
        (vec![("P1".into(), true), ("P2".into(), false)], "P1 on\nP2 off".into())
    );
}

#[test]
fn leds_and_switches_work_on_a_salvaged_chip() {
    let world = World::new(&SEGMENTS.replace("pt6315-s", "pt6312"));
    world.sh("vfdctl port LED3 on");
    assert_eq!(
        world.client.get::<Vec<(String, bool)>>(KEYS, "Simulator.Ports").iter().position(|(_, lit)| *lit),
        Some(2)
    );
    world.client.call(KEYS, "Simulator.SetSwitches", &0b1001_u8).unwrap();
    until(|| world.client.get::<Vec<bool>>(KEYS, "Keypad.Switches"), [true, false, false, true]);
}

#[test]
fn keys_press_repeat_hold_and_release_together_and_in_the_dark() {
    let timing = "repeat_delay_ms = 30, repeat_ms = 30, hold_ms = 100";
    let world = World::new(&format!("{}brightness = 0", SEGMENTS.replace("repeat_ms = 0, hold_ms = 0", timing)));
    let events = || world.client.keys(KEYS, "Keypad.Key");
    world.client.listen();
    world.key(KEYS, "menu", true);
    world.key(KEYS, "KS8K2", true);
    until(|| events().contains(&"hold KS8K2".into()), true);
    world.key(KEYS, "menu", false);
    until(|| events().contains(&"release menu".into()), true);
    let mut menu: Vec<String> = events().into_iter().filter(|event| event.ends_with("menu")).collect();
    assert!(menu.contains(&"repeat menu".into()));
    menu.retain(|event| !event.starts_with("repeat"));
    assert_eq!(menu, ["press menu", "hold menu", "release menu"]);
    assert_eq!(world.client.get::<Vec<String>>(KEYS, "Keypad.Pressed"), ["KS8K2"]);

    let (_, _, usec): (String, String, u64) = world.client.signals(KEYS, "Keypad.Key")[0].body().deserialize().unwrap();
    let now = rustix::time::clock_gettime(rustix::time::ClockId::Monotonic).tv_sec as u64;
    assert!((now.saturating_sub(TIMEOUT.as_secs() * 3)..=now).contains(&(usec / 1_000_000)));
}

#[test]
fn a_floating_dout_presses_nothing_and_is_logged_once() {
    let world = World::new(SEGMENTS);
    world.client.listen();
    for _ in 0..2 {
        world.key(KEYS, "menu", true);
        world.client.call(KEYS, "Simulator.SetFault", &("floating", true)).unwrap();
        until(|| world.client.get::<Vec<String>>(KEYS, "Keypad.Pressed"), [""; 0]);
        world.client.call(KEYS, "Simulator.ReleaseKey", &"menu").unwrap();
        world.client.call(KEYS, "Simulator.SetFault", &("floating", false)).unwrap();
    }
    until(|| world.client.keys(KEYS, "Keypad.Key"), ["press menu", "release menu", "press menu", "release menu"]);
    assert_eq!(world.daemon.errors().matches("DOUT is floating").count(), 1);
}

#[test]
fn noise_on_the_data_line_presses_nothing_and_is_reported() {
    let world = World::new(SEGMENTS);
    world.client.listen();
    world.client.call(KEYS, "Simulator.SetFault", &("noisy", true)).unwrap();
    until(|| world.client.get::<String>(KEYS, "Keypad.KeyFault").contains("noise"), true);
    world.daemon.wait_for_output("display keys: the keys read as noise and are ignored; wire DOUT");
    world.client.call(KEYS, "Simulator.SetFault", &("noisy", false)).unwrap();
    until(|| world.client.get::<String>(KEYS, "Keypad.KeyFault"), "");
    world.tap("menu");
    until(|| world.client.keys(KEYS, "Keypad.Key"), ["press menu", "release menu"]);
}

#[test]
fn with_wake_only_the_press_that_wakes_does_nothing_else() {
    let keys = SEGMENTS.replace("repeat_ms = 0, hold_ms = 0", "repeat_delay_ms = 1, hold_ms = 1");
    for (wake_only, first_heard) in [(true, "press up"), (false, "press menu")] {
        let world = World::new(&format!("{keys}care = {{ sleep_after_s = 1, wake_only = {wake_only} }}"));
        let asleep = || world.client.get::<bool>(KEYS, "Display.Asleep");
        world.client.listen();
        until(asleep, true);
        world.client.call(KEYS, "Simulator.PressKey", &"menu").unwrap();
        until(asleep, false);
        world.key(KEYS, "up", true);
        world.key(KEYS, "menu", false);
        world.key(KEYS, "up", false);
        until(|| world.client.keys(KEYS, "Keypad.Key").contains(&"release up".into()), true);
        let events = world.client.keys(KEYS, "Keypad.Key");
        assert_eq!((&*events[0], events.iter().any(|event| event.ends_with("menu"))), (first_heard, !wake_only));
    }
}
