//! Menus through the front ends, on the simulator.

use crate::support::*;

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
