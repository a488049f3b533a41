use super::*;

const FRONT: &str =
    "[display.front]\nchip = 'pt6302'\ncolumns = 8\nwiring.spi = '0.0'\ninput = []\nkeys.KEY_UP = 'right'";

fn read(tables: &str) -> Result<AppsConfig> {
    let document = Document::new("vfdd.toml", format!("{tables}\n{FRONT}"));
    AppsConfig::read(&document, Path::new("/etc/vfdd"), &Config::read(&document, Path::new(""))?.displays)
}

#[test]
fn each_mistake_is_refused_with_its_line_and_what_to_do() {
    let outside = "\n[value.outside]\nfile = 'x'";
    for (tables, error) in [
        (
            &*format!("[[screen]]\nrows = [\n'a',\n'{{{{ outsde }}}}']{outside}"),
            "4: screen.rows: there is no value \"outsde\"; did you mean `outside`?",
        ),
        ("[[screen]]\nrows = '{{ player.titel }}'", "2: screen.rows: `player` has no \"titel\"; did you mean `title`?"),
        (
            "[[screen]]\nrows = '{% if false %}{{ load | rond }}{% endif %}'",
            "2: screen.rows: there is no filter \"rond\"; did you mean `round`?",
        ),
        (
            "[[screen]]\nshow = 'clock'\nwhen = 'load is not defind'",
            "3: screen.when: there is no test \"defind\"; did you mean `defined`?",
        ),
        ("[[screen]]\nrows = [{ left = '{{ load' }]", "2: screen.rows: syntax error: unexpected end of input"),
        ("[[screen]]\nrows = \"{% include 'x' %}\"", "2: screen.rows: syntax error: unknown statement include"),
        ("[[screen]]\nrows = \"{{ now | date('%') }}\"", "2: screen.rows: invalid operation: "),
        ("[[screen]]\nrows = [{ text = 'a', bar = 'disk' }]", "2: screen.rows.bar: a bar takes the place of `text`"),
        ("[[screen]]\nshow = 'clok'", "2: screen.show: \"clok\" is not known; did you mean `clock`?"),
        (
            "[[screen]]\nshow = 'clock'\ndisplay = ['frnt']",
            "3: screen.display: there is no display \"frnt\"; did you mean `front`?",
        ),
        ("[[screen]]\nshow = 'playing'\nbig = true", "3: screen.big: unknown key"),
        ("[[screen]]\npriority = 'info'", "1: screen: shows nothing"),
        (
            "[[screen]]\nshow = 'clock'\nlocale = 'de'",
            "3: screen.locale: is for the whole file; move it above the first heading",
        ),
        ("locale = 'klingon'", "1: locale: must be a locale like"),
        ("[value.now]\nfile = 'x'", "1: value.now: this name is taken; use another, like `[value.my_now]`"),
        ("[value.a-b]\nfile = 'x'", "1: value.a-b: a value's name goes into templates"),
        ("[value.a]\nfile = 'x'\ncommand = 'y'", "1: value.a: needs just one of"),
        ("[value.a]\nfile = 'x'\nevery = 0", "3: value.a.every: must be a time like"),
        ("[value.a]\nmqtt = 'a/b'", "2: value.a.mqtt: needs a broker"),
        ("[value.a]\nmqtt = 'a/#'\n[mqtt]\nbroker = 'b'", "2: value.a.mqtt: must be one topic"),
        (
            "[mqtt]\nbroker = 'mqtt://me:secret@b'",
            "2: mqtt.broker: `broker` holds a password, which any user of this machine can see; use `password_file`",
        ),
        ("[mqtt]\nbroker = 'b'\npassword = 'secret'", "3: mqtt.password: any user can read the config"),
        (
            "[player]\nkeys.right = 'volumeup'",
            "2: player.keys.right: \"volumeup\" is not known; did you mean `volume_up`?",
        ),
        (
            "[web]\nlisten = '0.0.0.0:80'",
            "2: web.listen: other machines can reach 0.0.0.0:80, so it needs `token_file`",
        ),
        ("[web]\nlisten = '::'", "2: web.listen: other machines can reach [::]:8312"),
        ("[web]\nlisten = true", "2: web.listen: \"true\" is not an address and port"),
        ("[web]\ntoken = 'secret'", "2: web.token: any user can read the config"),
        ("[web]\norigins = ['*']", "2: web.origins: a wildcard"),
        ("[web]\norigin = 'http://a'", "2: web.origin: unknown key; did you mean `origins`?"),
        ("[words]\nvolme = 'Ton'", "2: words.volme: unknown key; did you mean `volume`?"),
    ] {
        let refusal = read(tables).unwrap_err().to_string();
        assert!(refusal.starts_with(&format!("vfdd.toml:{error}")) && !refusal.contains("secret"), "{refusal}");
    }
}

#[test]
fn a_value_that_nothing_uses_and_a_key_that_no_display_has_are_warned_of() {
    let apps = read("[value.spare]\ncommand = 'date'\n[player]\nkeys = { rigt = 'next', RIGHT = 'stop' }").unwrap();
    let warnings = Vec::from_iter(apps.warnings.iter().map(Error::to_string));
    let key = "vfdd.toml:4: player.keys.rigt: no display has this key; did you mean `right`?";
    assert_eq!(warnings, [key, "vfdd.toml:1: value.spare: no screen uses this value, so it is not read"]);
    assert!(apps.values.is_empty());
}

#[test]
fn a_screen_is_called_after_its_own_value() {
    let apps = read("[[screen]]\nrows = ['{{ disk }} {{ outside }}']\n[value.outside]\nfile = 'x'").unwrap();
    assert_eq!(apps.names(), ["screen outside", "value outside"]);
}

#[test]
fn a_screen_is_the_same_wherever_it_stands() {
    let [first, second] = ["", "\n\n"].map(|gap| read(&format!("{gap}[[screen]]\nrows = ['{{{{ host }}}}']")).unwrap());
    assert_eq!(first.screens, second.screens);
    assert!(!first.is_empty() && read("locale = 'de'\n[player]\nmpd = 'music'").unwrap().is_empty());
}
