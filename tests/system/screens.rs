//! Several programs on one display.

use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_screen_is_its_creators_and_goes_with_it() {
    let world = World::new(DOTS);
    world.client.listen();
    world.client.write(FRONT, "base");
    let app = Client::connect(&world.site.address);
    let screen = app.create(FRONT, "info", "app");
    world.expect(FRONT, "app");
    assert!(world.client.get::<bool>(&screen, "Screen.Visible"));
    let not_owner = Err("io.vfdd1.Error.NotOwner".to_string());
    assert_eq!(world.client.call(&screen, "Screen.SetText", &"mine").map(drop), not_owner);
    assert_eq!(world.client.call(&screen, "Screen.Close", &()).map(drop), not_owner);
    assert_eq!(world.client.set(&screen, "Screen.Priority", "hidden"), not_owner);

    app.set(&screen, "Screen.Priority", "background").unwrap();
    world.expect(FRONT, "base");
    assert_eq!(world.client.announced(&screen, "Screen.Visible"), Some(false.into()));
    app.call(&screen, "Screen.Update", &options([("priority", "alert".into()), ("text", "a\nb".into())])).unwrap();
    world.expect(FRONT, "a|b");
    drop(app);
    world.expect(FRONT, "base");
    for signal in ["ObjectManager.InterfacesAdded", "ObjectManager.InterfacesRemoved"] {
        until(|| world.client.signals("/io/vfdd1", signal).len(), 1);
    }
}

#[test]
fn a_creator_that_leaves_at_once_leaves_nothing() {
    let world = World::new(DOTS);
    for _ in 0..20 {
        Client::connect(&world.site.address).post(FRONT, "Display.CreateScreen", &options([("text", "orphan".into())]));
    }
    let screen = world.client.create(FRONT, "hidden", "");
    world.client.call(&screen, "Screen.Close", &()).unwrap();
    until(|| world.sh("vfdctl status").lines().skip(3).collect::<String>(), "  Showing the base screen.");
    assert!(world.client.call(&screen, "Screen.Clear", &()).unwrap_err().ends_with("UnknownObject"));
}

#[test]
fn equals_take_turns() {
    let world = World::new(&format!("{DOTS}text.turn_ms = 150"));
    ["one", "two"].into_iter().for_each(|text| drop(world.client.create(FRONT, "info", text)));
    ["one", "two", "one"].iter().for_each(|text| world.expect(FRONT, text));
}

#[test]
fn a_notification_outlives_its_caller_and_a_tag_replaces_it() {
    let world = World::new(DOTS);
    world.client.create(FRONT, "foreground", "player");
    world.sh("for v in 1 2 3; do vfdctl notify --tag volume --timeout-ms 600000 Volume $v; done");
    world.expect(FRONT, "Volume 3");
    world.sh("vfdctl notify --tag volume --timeout-ms 10 Volume 4");
    world.expect(FRONT, "player");
}

#[test]
fn a_screen_gets_its_keys_and_every_listener_gets_all() {
    let world = World::new(SEGMENTS);
    let [first, second] = [(); 2].map(|()| Client::connect(&world.site.address));
    [&first, &second, &world.client].into_iter().for_each(Client::listen);
    let lower = first.create(KEYS, "info", "");
    world.key(KEYS, "menu", true);
    let upper = second.create(KEYS, "alert", "");
    world.key(KEYS, "menu", false);
    world.tap("up");
    until(|| first.keys(KEYS, "Keypad.Key").len(), 4);
    until(|| second.keys(&upper, "Screen.Key"), ["press up", "release up"]);
    assert_eq!(first.keys(&lower, "Screen.Key"), ["press menu", "release menu"]);
    assert_eq!(world.client.keys(&lower, "Screen.Key"), [""; 0]);
}

#[test]
fn a_screen_lives_as_long_as_a_pipe_and_status_says_whose_it_is() {
    let mut world = World::new(DOTS);
    world.client.write(FRONT, "base");
    let mut pipe = world.site.spawn("exec vfdctl text --priority info");
    pipe.type_line("first");
    world.expect(FRONT, "first");
    let showing = format!("  Showing the screen \"text\" of vfdctl[{}], because it alone has", pipe.pid());
    assert_eq!(
        world.sh("vfdctl status").lines().collect::<Vec<_>>(),
        [
            "front: PT6314, 16x2, simulated, online, brightness 100",
            "  |first           |",
            "  |                |",
            &format!("{showing} the highest priority, info."),
            "  Behind it is the base screen.",
        ]
    );

    world.daemon.signal(Signal::KILL);
    world.restart(SIMULATE);
    world.expect(FRONT, "first");
    world.site.configure(&format!("{DOTS}brightness = 50"));
    world.sh("vfdctl reload");
    world.expect(FRONT, "first");
    pipe.type_line("");
    world.expect(FRONT, "base");
    pipe.type_line("second");
    world.expect(FRONT, "second");
    assert_eq!(pipe.finish(), Some(0));
    world.expect(FRONT, "base");
}

#[test]
fn a_held_screen_fails_when_its_display_is_removed() {
    let world = World::new(DOTS);
    let mut held = world.site.spawn("exec vfdctl text --priority info Held");
    world.expect(FRONT, "Held");
    world.site.configure("");
    world.sh("vfdctl reload");
    assert_eq!((held.finish(), held.errors()), (Some(1), "vfdctl: the display is gone\n".into()));
}

#[test]
fn one_clients_limit_is_not_anothers() {
    let world = World::new(DOTS);
    let outcomes: Vec<_> =
        (0..130).map(|_| world.client.call(FRONT, "Display.CreateScreen", &options([])).map(drop)).collect();
    assert_eq!((&outcomes[127], &outcomes[128]), (&Ok(()), &Err("io.vfdd1.Error.LimitExceeded".into())));
    let other = Client::connect(&world.site.address);
    other.create(FRONT, "alert", "room for me");
    world.expect(FRONT, "room for me");
}

#[test]
fn sleep_drops_the_power_and_content_starts_the_chip_afresh() {
    let world = World::new(&format!("{}care.sleep_after_s = 1", DOTS.replace("bus =", "power = 4, bus =")));
    until(|| world.client.get::<bool>(FRONT, "Simulator.Powered"), false);
    assert!(world.client.get::<bool>(FRONT, "Display.Asleep") && world.client.get::<bool>(FRONT, "Display.Power"));
    world.client.create(FRONT, "alert", "Awake");
    world.expect(FRONT, "Awake");
}

#[test]
fn a_key_wakes_a_sleeping_display() {
    let world = World::new(&format!("{SEGMENTS}greeting = '1234'\ncare.sleep_after_s = 1"));
    world.expect(KEYS, "");
    world.client.call(KEYS, "Simulator.PressKey", &"menu").unwrap();
    world.expect(KEYS, "1234");
}
