//! Menus through the front ends, on the simulator.

use rustix::process::Signal;

use crate::support::*;

fn with_keys() -> World {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    world.client.write(FRONT, "base");
    world
}

/// Runs a line of shell, works the keys once `shown` is on the display, and returns its exit code and all that it printed.
fn answer(world: &World, line: &str, shown: &str, keys: &str) -> (Option<i32>, String) {
    let mut script = world.site.spawn(line);
    world.expect(FRONT, shown);
    world.work(keys);
    let code = script.finish();
    world.expect(FRONT, "base");
    (code, script.output() + &script.errors())
}

#[test]
fn a_script_gets_an_item_a_yes_or_a_number() {
    let world = with_keys();
    for (line, shown, keys, code, output) in [
        ("vfdctl menu Restart 'Shut down'", ">Restart| Shut down", "down enter", 0, "Shut down\n"),
        ("vfdctl menu --title Kiosk --selected b a b c", "Kiosk        2/3|>b", "escape", 1, ""),
        (r"printf '\xEF\xBB\xBFa\r\n\r\n$(b) *\r\n' | vfdctl menu", ">a| $(b) *", "up enter", 0, "$(b) *\n"),
        (r"printf 'a\rb\r' | vfdctl menu", ">a| b", "down enter", 0, "b\n"),
        (r"printf 'é\n\xE9\n' | vfdctl menu --selected $'\xE9' | od -An -tx1", " é|>é", "enter", 0, " e9 0a\n"),
        (r"vfdctl menu tea $'caf\xE9' | od -An -tx1", ">tea| café", "up enter", 0, " 63 61 66 e9 0a\n"),
        ("vfdctl confirm Shut down?", "Shut down?   1/2|>No", "enter", 1, ""),
        ("vfdctl confirm Shut down?", "Shut down?   1/2|>No", "down enter", 0, ""),
        ("vfdctl number --min -20 --max 20 --step 5 Bass", "Bass           0|████████", "down enter", 0, "-5\n"),
        ("vfdctl number --min 87.5 --max 108 FM", "FM          87.5", "up up enter", 0, "87.7\n"),
        ("vfdctl number --min -1 --max 1 --step .25", "            0.00|████████", "down enter", 0, "-0.25\n"),
        ("vfdctl number --live --max 999", "               0", "down up up down enter", 0, "1\n2\n1\n1\n"),
        ("vfdctl number --live --step 0.5", "             0.0", "up escape", 1, "0.5\n"),
        ("vfdctl number --min 1024 --max 65535 Port", "Port|01024", "up enter", 0, "11024\n"),
        (
            "busctl --user call io.vfdd1 /io/vfdd1/displays/front io.vfdd1.Menu Choose 'asa{sv}' 2 a b 0",
            ">a| b",
            "down enter",
            0,
            "u 1\n",
        ),
    ] {
        assert_eq!(answer(&world, line, shown, keys), (Some(code), output.into()), "{line}");
    }
    assert_eq!(world.site.shell("vfdctl menu --timeout 50ms a"), Err(String::new()));
}

#[test]
fn a_question_that_cannot_be_asked_fails_at_once_and_says_why() {
    let world = with_keys();
    for (line, told) in [
        ("vfdctl menu < /dev/null", "there is nothing to choose from"),
        ("yes | vfdctl menu", "more items than a menu can have"),
        ("vfdctl number --min 5 --max 4", "the least number, 5, is above the most, 4"),
        ("vfdctl number --value 101", "from 0 to 100, not 101"),
        ("vfdctl number --step 0", "the step is 1 or more"),
        ("vfdctl number --value 100.5", "from 0.0 to 100.0, not 100.5"),
        ("vfdctl number --max 99999 --step 0.00001", "--max 99999 has too many figures"),
    ] {
        assert!(world.site.shell(line).unwrap_err().contains(told), "{line}");
    }
    world.site.configure(&format!("{DOTS}{SEGMENTS}").replace("'menu'", "'play'").replace("'right'", "'stop'"));
    world.sh("vfdctl reload");
    for line in ["vfdctl menu a", "vfdctl --display front confirm a"] {
        assert!(
            world.site.shell(line).unwrap_err().contains("name one key `enter`, and another `up`, `down`"),
            "{line}"
        );
    }
    assert_eq!(world.client.call(FRONT, "Menu.Confirm", &"a").unwrap_err(), "io.vfdd1.Error.NoKeys");
}

#[test]
fn questions_wait_for_each_other_hold_up_nobody_and_go_with_their_owner() {
    let mut world = with_keys();
    let first = world.site.spawn("exec vfdctl menu first");
    world.expect(FRONT, ">first");
    for question in ["mine", "2", "3", "4"] {
        world.client.post(FRONT, "Menu.Confirm", &question);
    }
    assert_eq!(world.client.call(FRONT, "Menu.Confirm", &"5").unwrap_err(), "io.vfdd1.Error.LimitExceeded");
    world.client.write(FRONT, "newer");
    assert!(world.sh("vfdctl status").contains("a menu of vfdctl["));
    drop(first);
    world.expect(FRONT, "mine         1/2|>No");
    world.client.call(FRONT, "Menu.Cancel", &()).unwrap();
    world.expect(FRONT, "newer");

    let mut last = world.site.spawn("exec vfdctl menu last");
    world.expect(FRONT, ">last");
    world.site.configure(&format!("{DOTS}{MENU_KEYS}care.dim_after_s = 60"));
    world.sh("vfdctl reload");
    world.expect(FRONT, ">last");
    world.daemon.signal(Signal::TERM);
    assert_eq!((world.daemon.finish(), last.finish(), last.output()), (Some(0), Some(1), String::new()));
    assert_ne!(last.errors(), "");
}

#[test]
fn a_question_that_a_reload_closes_says_so() {
    let new_size = format!("{DOTS}{MENU_KEYS}").replace("16", "20");
    let new_name = format!("{DOTS}{MENU_KEYS}").replace("front", "rear");
    for config in [new_size, new_name, DOTS.into()] {
        let world = with_keys();
        let mut menu = world.site.spawn("exec vfdctl menu a");
        world.expect(FRONT, ">a");
        world.site.configure(&config);
        world.sh("vfdctl reload");
        assert_eq!((menu.finish(), menu.output()), (Some(1), String::new()));
        assert_eq!(menu.errors(), "vfdctl: the question was closed by a reload or a stop of vfdd\n");
    }
}

#[test]
fn an_lcdproc_menu_keeps_its_keys_from_everyone_and_goes_with_its_client() {
    let address = loopback_address();
    let world = World::new(&format!("{DOTS}{MENU_KEYS}lcdproc = '{address}'"));
    let mut other = Lcdproc::with(address, "screen_add s\nclient_add_key -exclusively Enter");
    let mut client = Lcdproc::with(address, "client_set -name Kiosk\nmenu_add_item {} {a\\nb} checkbox Loud");
    other.expect_events(&["listen s"]);
    world.client.listen();
    world.work("escape enter");
    world.expect(FRONT, "Kiosk|>Loud          ☑");
    assert_eq!(client.replies(2), ["menuevent enter _client_menu_", "menuevent update a b on"]);
    other.expect_events(&["listen s", "ignore s"]);
    assert!(world.sh("vfdctl status").contains("a menu of the LCDproc client"));

    drop(client);
    world.expect(FRONT, "");
    world.work("escape enter");
    other.expect_events(&["listen s", "ignore s", "listen s", "key Enter"]);
    until(
        || world.client.keys(FRONT, "Keypad.Key"),
        ["press escape", "release escape", "press enter", "release enter"],
    );
}

#[test]
fn an_lcdproc_menu_has_limits_and_needs_keys_to_show() {
    let address = loopback_address();
    let world = World::new(&format!("{DOTS}lcdproc = '{address}'"));
    let mut client = Lcdproc::with(address, "client_set -name Kiosk\nmenu_add_item {} 0 menu");
    assert!(
        client.ask("menu_goto 0")[0].starts_with("huh? this display has no keys that can work a menu; name one key")
    );

    let long = "x".repeat(8001);
    assert_eq!(
        client.ask(&format!("menu_set_item {{}} 0 -text {long}")),
        ["huh? 8001 bytes of text in one item, and the limit is 8000"]
    );
    let nested: Vec<String> = (1..=1024).map(|id| format!("menu_add_item {} {id} menu", id - 1)).collect();
    assert_eq!(client.ask(&nested.join("\n"))[1022..], ["success", "huh? 1025 items, and the limit is 1024"]);
    let texts: Vec<String> = (0..17).map(|id| format!("menu_set_item {{}} {id} -text {}", &long[1..])).collect();
    assert!(client.ask(&texts.join("\n"))[16].ends_with("bytes of text in a menu, and the limit is 131072"));

    world.site.configure(&format!("{DOTS}{MENU_KEYS}menu_timeout_s = 1\nlcdproc = '{address}'"));
    world.sh("vfdctl reload");
    client.send("menu_goto 1023");
    assert_eq!(client.replies(3), ["menuevent enter 1023", "success", "menuevent leave 1023"]);
    assert_eq!(client.ask("menu_del_item {} 0\nmenu_del_item {} 5"), ["success", "huh? Client has no menu"]);
}
