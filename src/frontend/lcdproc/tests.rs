//! What LCDd cannot vouch for. `tests/system/lcdd.rs` compares the rest with it.

use vfdd_testkit::{Rig, SPI, display};

use super::words::split;
use super::*;

struct Client(Session);

fn display_of(table: &str) -> Arc<Display> {
    Display::new(display(&format!("{SPI}\n{table}")), None)
}

impl Client {
    fn on(display: &Arc<Display>) -> Self {
        let mut client = Self(Session::new(display.clone(), Reservations::default(), "test".into()));
        assert!(client.send("hello\nscreen_add s").ends_with("success\nlisten s\n"));
        client
    }

    fn new() -> Self {
        Self::on(&display_of("chip = 'pt6314'\ncolumns = 16\nrows = 2"))
    }

    fn send(&mut self, commands: impl AsRef<[u8]>) -> String {
        self.0.receive(&[commands.as_ref(), b"\n"].concat());
        self.0.commit();
        self.0.take_replies()
    }

    /// Adds widgets, each given by its type and its arguments, and returns the text.
    fn draw(&mut self, widgets: &[&str]) -> String {
        for (id, (kind, arguments)) in widgets.iter().filter_map(|widget| widget.split_once(' ')).enumerate() {
            assert_eq!(
                self.send(format!("widget_add s {id} {kind}\nwidget_set s {id} {arguments}")),
                "success\nsuccess\n"
            );
        }
        self.text()
    }

    fn text(&self) -> String {
        self.0.display().rendered().frame.lines().iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("|")
    }

    /// Moves the model's clock ahead of the real one, which it then does not follow.
    fn skip_to(&self, start: std::time::Instant, ms: u64) {
        self.0.display().update(|model| model.advance(start + Duration::from_millis(ms)));
    }

    /// Stops the model's clock, and returns where.
    fn freeze(&self) -> std::time::Instant {
        let start = std::time::Instant::now() + Duration::from_secs(3600);
        self.skip_to(start, 0);
        start
    }
}

#[test]
fn words_split_as_in_lcdd() {
    let words = |line: &str| split(line.as_bytes(), None).map(|words| words.join("|"));
    for line in ["", " ", "a", " a  b} -1 ", "a\x0Cb"] {
        assert_eq!(super::words::split_plain(line.as_bytes()).map(|words| words.join("|")), words(line));
    }
    assert_eq!(words(r#"a  "b c"	{d "e} '' "" f{g h}i"#).unwrap(), r#"a|b c|d "e|''||fg h|i"#);
    assert_eq!(words(r"{a{b}c} a\ b\n\q").unwrap(), "a{b|c}|a b\nq");
    assert_eq!([words("\"open"), words("end\\"), words(&"a ".repeat(40))], [None, None, None]);
}

#[test]
fn utf_8_and_latin_1_both_give_one_cell() {
    let mut client = Client::new();
    client.draw(&["string 1 1 é!"]);
    client.send(b"widget_add s l string\nwidget_set s l 1 2 \\\xE9!");
    assert_eq!(client.text(), "é!|é!");
    // Kodi puts a backslash before each byte.
    client.send(b"widget_set s l 1 2 \\\xC3\\\xBC!");
    assert_eq!(client.text(), "é!|ü!");
}

#[test]
fn a_command_may_be_split_anywhere_and_end_in_any_way() {
    let mut client = Client::new();
    b"noop\r\nnoop\0\n\nnoop\r".iter().for_each(|byte| client.0.receive(&[*byte]));
    assert_eq!(client.0.take_replies(), "noop complete\n".repeat(3));
}

#[test]
fn a_clients_words_cannot_forge_a_reply() {
    assert_eq!(Client::new().send(r"x\nsuccess"), "huh? Invalid command \"x success\"\n");
}

#[test]
fn bars_big_digits_and_accents_share_the_slots() {
    let mut client = Client::new();
    let text =
        client.draw(&["num 1 2", "num 4 10", "hbar 6 1 13", "vbar 16 2 11", "string 6 2 Győr", "icon 11 2 play"]);
    assert_eq!(text, " 〓▌• ██▌       ▃|▐▂ • Győr ▶    █");
    let mut rig = Rig::on_spi("chip = 'pt6314'\ncolumns = 16\nrows = 2");
    let frame = &client.0.display().rendered().frame;
    rig.connection.show(&rig.config.renderer().render(frame)).unwrap();
    assert_eq!(rig.config.viewer().read(&rig.picture(), frame), frame.lines());
}

#[test]
fn a_pbar_fills_the_room_between_its_labels() {
    assert_eq!(Client::new().draw(&["pbar 1 1 12 550", "pbar 2 2 9 1000 0 max"]), "[█████▌    ]| 0█████max");
}

#[test]
fn big_digits_and_bars_take_all_of_four_rows() {
    let four_rows = display_of("chip = 'cu-u'\ncolumns = 20\nrows = 4");
    let rows = ["▐🮂▌  🮂▌", "▐ ▌• ▂▌ ▄", "▐ ▌•▐   █", "▐▂▌ ▐▂  █"];
    assert_eq!(Client::on(&four_rows).draw(&["num 1 0", "num 4 10", "num 5 2", "vbar 9 4 20"]), rows.join("|"));
}

#[test]
fn widgets_degrade_on_one_row_and_on_segments() {
    let widgets = ["num 1 1", "num 4 10", "num 5 9", "hbar 8 1 5"];
    assert_eq!(Client::on(&display_of("chip = 'pt6302'\ncolumns = 16")).draw(&widgets), " 1 : 9 █");
    let segments = display_of("chip = 'pt6313-s'\ncolumns = 8");
    assert_eq!(Client::on(&segments).draw(&widgets), " 1 : 9 ‖");
    assert_eq!(Client::on(&segments).draw(&["title CPU", "string 5 1 12.5"]), "CPU 12.5");
}

#[test]
fn new_text_scrolls_from_its_start_and_the_same_text_goes_on() {
    let mut client = Client::new();
    let start = client.freeze();
    assert_eq!(
        client.draw(&["scroller 1 1 4 1 m 2 abcdef", "scroller 1 2 4 2 h -5 abcdefghijklmnopqrstuvwxyz"]),
        "abcd|abcd"
    );
    client.skip_to(start, 500);
    client.send("widget_set s 0 1 1 4 1 m 2 abcdef");
    assert_eq!(client.text(), "cdef|tuvw");
    client.send("widget_set s 0 1 1 4 1 m 2 ABCDEF\nwidget_set s 1 1 2 4 2 m -999999999999 abcdef");
    assert_eq!(client.text(), "ABCD|abcd");
}

#[test]
fn the_heartbeat_backlight_and_cursor_are_there_when_asked_for() {
    let mut client = Client::new();
    let start = client.freeze();
    assert_eq!((client.text(), client.0.display().rendered().frame.lasts), ("|".into(), None));
    client.send("screen_set s -heartbeat on -cursor block -cursor_x 3 -cursor_y 2 -backlight off");
    assert_eq!(client.text(), "               ♥|");
    client.skip_to(start, 500);
    assert_eq!(client.text(), "               ♡|");
    assert!(
        client
            .0
            .display()
            .rendered()
            .frame
            .cursor
            .is_some_and(|cursor| (cursor.column, cursor.row, cursor.blink) == (2, 1, true))
    );
    let mut brightness = |command| {
        client.send(command);
        client.0.display().rendered().frame.brightness
    };
    assert_eq!(
        ["noop", "screen_set s backlight toggle", "backlight off", "backlight toggle"].map(&mut brightness),
        [1, 100, 1, 100]
    );
}

#[test]
fn a_frame_clips_what_is_in_it_and_takes_it_along() {
    let mut client = Client::new();
    client.draw(&["frame 3 2 6 2 4 1 v 0", "string 1 1 top"]);
    assert_eq!(client.send("widget_add s in string -in 1"), "huh? Error finding frame\n");
    client.send("widget_add s in string -in 0\nwidget_set s in 2 1 inside");
    assert_eq!(client.text(), "top|   ins");
    assert_eq!(client.send("widget_del s 0\nwidget_del s in"), "success\nhuh? Invalid widget id\n");
}

#[test]
fn limits_are_met_with_a_reply_and_the_session_goes_on() {
    let mut client = Client::new();
    let successes = |replies: String| replies.matches("success").count();
    let many = |command: &dyn Fn(usize) -> String| (0..2000).map(command).collect::<Vec<_>>().join("\n");
    assert_eq!(successes(client.send(many(&|id| format!("widget_add s {id} string")))), limits::WIDGETS);
    assert_eq!(successes(client.send(many(&|id| format!("widget_set s {id} 1 1 {}", "x".repeat(1008))))), 64);
    assert_eq!(successes(client.send(many(&|id| format!("screen_add {id}")))), 31);
    assert_eq!(client.send(many(&|id| format!("client_add_key {id}"))).matches("huh?").count(), 2000 - limits::KEYS);
    assert_eq!(client.send("x".repeat(100_000) + "\nnoop"), "huh? Command longer than 8192 bytes\nnoop complete\n");
    assert_eq!(client.send("menu_add_item {} a action"), "huh? You need to give your client a name first\n");
}

#[test]
fn on_segments_the_heartbeat_covers_no_text() {
    for (table, text, beating) in [
        ("chip = 'pt6315-s'\ncolumns = 8", "12:34:56", "12:34:56."),
        ("chip = 'pt6315-s'\npanel = 'emsy-pt6315s'", "12345", "12345"),
        ("chip = 'pt6315-s'\npanel = 'emsy-pt6315s'", "1234", "1234♥"),
    ] {
        let display = display_of(table);
        let mut client = Client::on(&display);
        client.send("screen_set s -heartbeat on");
        let mut seen = std::collections::BTreeSet::from([client.draw(&[&format!("string 1 1 {text}")])]);
        let start = std::time::Instant::now();
        for half_seconds in 1..=2 {
            display
                .update(|model| model.advance(start + std::time::Duration::from_millis(60_000 + half_seconds * 500)));
            seen.insert(client.text());
        }
        assert_eq!(seen, [text, beating].map(String::from).into(), "{table}");
    }
}

#[test]
fn each_string_is_utf8_or_in_the_charset() {
    for (setting, bytes, text) in [
        ("", &b"Don\x92t \x96 C\x9Cur"[..], "Don’t – Cœur"),
        ("", b"\xAB\xC9T\xC9\xBB", "«ÉTÉ»"),
        ("charset = 'koi8-r'", b"\xF0\xC5\xD3\xCE\xD1", "Песня"),
        ("charset = 'koi8-r'", "Песня".as_bytes(), "Песня"),
        ("charset = 'rom'", b"K\xEFln 21\xDFC", "Köln 21°C"),
    ] {
        let mut client = Client::on(&display_of(&format!("chip = 'pt6314'\ncolumns = 16\n{setting}")));
        client.send([b"widget_add s w string\nwidget_set s w 1 1 {", bytes, b"}"].concat());
        assert_eq!(client.text(), text);
    }
}

#[test]
fn a_browser_is_turned_away_before_its_body_is_obeyed() {
    let body = "\r\n\r\nhello\nscreen_add s\nwidget_add s w string\nwidget_set s w 1 1 Pwned\n";
    let long_path = format!("POST /{} HTTP/1.1", "a".repeat(3 * limits::LINE_BYTES));
    for start in [
        "POST / HTTP/1.1\r\nHost: localhost",
        "get /",
        "PROPFIND / HTTP/1.0",
        "Host:localhost:13666",
        "\x16\x03\x01\x02\0",
        "\0\x03\0\x44",
        &long_path,
    ] {
        for piece in [1, 1 << 20] {
            let display = display_of("chip = 'pt6314'\ncolumns = 16");
            let mut client = Client(Session::new(display, Reservations::default(), "test".into()));
            for bytes in format!("{start}{body}").as_bytes().chunks(piece) {
                client.0.receive(bytes);
            }
            assert_eq!((client.send("noop"), client.text(), client.0.has_left()), ("".into(), "".into(), true));
        }
    }
    // A slip before the greeting is only refused, and after it any text is a client's own.
    let display = display_of("chip = 'pt6314'\ncolumns = 16");
    let mut client = Client(Session::new(display, Reservations::default(), "test".into()));
    assert!(client.send("helo\n\thello\nscreen_add HTTP/1.1\nscreen_del a HTTP/1.1").contains("listen HTTP/1.1"));
    assert!(!client.0.has_left());
}
