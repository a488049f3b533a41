//! The commands that need a greeting first, with their arguments as LCDd states them.

const USAGE: [(&str, &str); 19] = [
    ("client_set", "-name <name>"),
    ("client_add_key", "[-exclusively|-shared] {<key>}+"),
    ("client_del_key", "{<key>}+"),
    ("backlight", "{on|off|toggle|blink|flash}"),
    ("output", "{on|off|<num>}"),
    ("sleep", "<secs>"),
    ("screen_add", "<screenid>"),
    ("screen_del", "<screenid>"),
    (
        "screen_set",
        "<id> [-name <name>] [-wid <width>] [-hgt <height>] [-priority <prio>] [-duration <int>] [-timeout <int>] \
         [-heartbeat <type>] [-backlight <type>] [-cursor <type>] [-cursor_x <xpos>] [-cursor_y <ypos>]",
    ),
    ("widget_add", "<screenid> <widgetid> <widgettype> [-in <id>]"),
    ("widget_del", "<screenid> <widgetid>"),
    ("widget_set", "<screenid> <widgetid> <widget-SPECIFIC-data>"),
    ("menu_add_item", "<menuid> <newitemid> <type> [<text>] [<option>]+"),
    ("menu_del_item", "<menuid> <itemid>"),
    ("menu_set_item", "<menuid> <itemid> {<option>}+"),
    ("menu_goto", "<menuid> [<predecessor_id>]"),
    ("menu_set_main", "<menuid>"),
    ("noop", ""),
    ("info", ""),
];

pub fn is_known(command: &str) -> bool {
    USAGE.iter().any(|(known, _)| *known == command)
}

/// The reply to a command whose arguments do not fit.
pub fn complaint(command: &str) -> String {
    let arguments = USAGE.iter().find(|(known, _)| *known == command).map_or("", |(_, arguments)| arguments);
    format!("Usage: {command} {arguments}")
}
