//! The same clients against Debian's LCDd and against vfdd. `docs/lcdproc.md` lists where they differ.

mod menus;
mod streams;

use std::collections::BTreeSet;
use std::fs;
use std::net::SocketAddr;

use crate::support::*;

/// One of the two servers, on a display of 20 columns.
struct Server {
    address: SocketAddr,
    rows: usize,
    world: World,
    lcdd: Option<Process>,
}

impl Server {
    fn vfdd() -> Self {
        Self::vfdd_with(2)
    }

    fn vfdd_with(rows: usize) -> Self {
        let address = loopback_address();
        let chip = if rows == 2 { "pt6314" } else { "cu-u" };
        let hardware = format!("chip = '{chip}'\ncolumns = 20\nrows = {rows}\n{}", vfdd_testkit::SPI);
        let world = World::new(&format!("[display.front]\n{hardware}\n{MENU_KEYS}lcdproc = '{address}'"));
        Self { address, rows, world, lcdd: None }
    }

    fn both(rows: usize) -> [Self; 2] {
        let (address, world) = (loopback_address(), World::new(""));
        let drivers = world.sh("dirname $(dpkg -L lcdproc | grep /text.so)");
        let settings = format!(
            "Driver=text\nForeground=yes\nServerScreen=blank\nHeartbeat=off\nReportLevel=0\nUser=root\n[text]\nSize=20x{rows}"
        );
        let config =
            format!("[server]\nDriverPath={drivers}/\nBind={}\nPort={}\n{settings}\n", address.ip(), address.port());
        fs::write(world.site.path("LCDd.conf"), config).unwrap();
        [
            Self { address, rows, lcdd: Some(world.site.spawn("exec stdbuf -oL /usr/sbin/LCDd -c LCDd.conf")), world },
            Self::vfdd_with(rows),
        ]
    }

    /// The frame in plain text. LCDd's text driver draws `bars` with - and |, which become blocks here.
    fn frame(&self, bars: bool) -> String {
        if self.lcdd.is_none() {
            let plain = [
                ('█', "#"),
                ('▇', "#"),
                ('↑', "^"),
                ('↓', "v"),
                ('←', "<"),
                ('→', ">"),
                ('☐', "N"),
                ('☑', "Y"),
                ('▣', "o"),
                ('…', "_"),
                ('▶', ">"),
                ('◀', "<"),
                ('♥', "#"),
                ('♡', "-"),
            ];
            return plain.iter().fold(self.world.client.text(FRONT, "Display.Lines"), |text, (symbol, plain)| {
                text.replace(*symbol, plain)
            });
        }
        let in_blocks = |row: String| if bars { row.replace(['-', '|'], "#") } else { row };
        vfdd_testkit::join(&self.lines().into_iter().map(in_blocks).collect::<Vec<_>>())
    }

    /// The rows as the server draws them.
    fn lines(&self) -> Vec<String> {
        let Some(lcdd) = &self.lcdd else { return self.world.client.get(FRONT, "Simulator.Lines") };
        let output = lcdd.output();
        let last = output.rsplit("+--------------------+\n").skip(1).find(|part| part.lines().count() == self.rows);
        let rows = last.unwrap_or_default().lines();
        rows.filter_map(|line| line.strip_prefix('|')?.strip_suffix('|')).map(String::from).collect()
    }

    /// The segments of the big digit at column `x`, from 1, on four rows. LCDd's text driver draws in three of them.
    fn big_digit(&self, x: usize) -> String {
        let places: [(usize, usize); 7] = match self.lcdd {
            Some(_) => [(1, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (1, 1)],
            None => [(1, 0), (2, 0), (2, 3), (1, 3), (0, 3), (0, 0), (1, 1)],
        };
        let lines = self.lines();
        let is_lit = |(dx, y): (usize, usize)| {
            lines.get(y).and_then(|row| row.chars().nth(x - 1 + dx)).is_some_and(|c| c != ' ')
        };
        "abcdefg".chars().zip(places).filter(|(_, place)| is_lit(*place)).map(|(segment, _)| segment).collect()
    }
}

fn script(name: &str) -> String {
    fs::read_to_string(repository(&format!("tests/system/lcdd/{name}.txt"))).unwrap()
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn the_replies_agree() {
    let servers = Server::both(2);
    let mut clients = [&servers[0], &servers[1]].map(|server| Lcdproc::connect(server.address));
    for command in script("replies").lines().filter(|line| !line.starts_with('#')) {
        let [theirs, ours] = clients.each_mut().map(|client| client.ask(command));
        assert_eq!(ours, theirs, "{command}");
    }
    for client in &mut clients {
        client.send("bye");
        assert_eq!(client.reply(), "");
    }
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn the_frames_agree() {
    assert_frames_agree("frames", 2);
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn the_frames_agree_on_four_rows() {
    assert_frames_agree("four-rows", 4);
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn big_digits_on_four_rows_have_the_same_segments_in_the_same_columns() {
    let figures = ["abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg"];
    for server in Server::both(4) {
        let widgets = "widget_add s a num\nwidget_add s b num\nwidget_add s colon num\nwidget_set s colon 7 10";
        let mut client = Lcdproc::with(server.address, &format!("screen_add s\n{widgets}"));
        for (digit, segments) in figures.into_iter().enumerate() {
            client.ask(&format!("widget_set s a 4 {digit}\nwidget_set s b 18 {digit}"));
            until(|| [1, 4, 8, 18].map(|x| server.big_digit(x)), ["", segments, "", segments]);
        }
        let colon: Vec<bool> = server.lines().iter().map(|row| row.chars().nth(6) != Some(' ')).collect();
        assert_eq!(colon, [false, true, true, false]);
    }
}

fn assert_frames_agree(name: &str, rows: usize) {
    let servers = Server::both(rows);
    for scene in script(name).split("\n\n").skip(1) {
        let (frames, commands): (Vec<&str>, Vec<&str>) = scene.lines().partition(|line| line.starts_with('='));
        let wanted: BTreeSet<String> = frames.iter().map(|frame| frame[1..].into()).collect();
        for server in &servers {
            let frame = || server.frame(scene.contains("bar"));
            let client = Lcdproc::with(server.address, &format!("screen_add s\n{}", commands.join("\n")));
            until(|| Some(frame()).filter(|frame| !wanted.contains(frame)), None);
            let mut seen = BTreeSet::new();
            let collect = || {
                seen.insert(frame());
                seen.clone()
            };
            until(collect, wanted.clone());
            drop(client);
            until(frame, "");
        }
    }
}

#[test]
#[ignore = "needs LCDd; run tests/run-slow lcdd"]
fn priorities_turns_and_timeouts_agree() {
    for server in Server::both(2) {
        let mut client = Lcdproc::with(server.address, "screen_add a");
        let mut events = Vec::new();
        let mut step = |commands: &str, new_events: &[&'static str]| {
            let replies = client.ask(commands);
            events.extend(new_events);
            client.expect_events(&events);
            replies
        };
        step("screen_set a -duration 4000", &["listen a"]);
        step("screen_add b\nscreen_set b -priority 200", &[]);
        step("screen_set b -priority alert -timeout 4", &["ignore a", "listen b", "ignore b", "listen a"]);
        assert_eq!(step("screen_set b -name gone", &[]), ["huh? Unknown screen id"]);
        step("screen_add c\nscreen_set c -duration 4000\nscreen_set a -duration 2", &["ignore a", "listen c"]);
        step("screen_set c -priority hidden", &["ignore c", "listen a"]);
        step("screen_del a", &["ignore a"]);
    }
}

/// Runs one screen of Debian's client until the simulated display looks right, and prints that.
fn debians_client(screen: &str, looks_right: impl Fn(&str) -> bool) {
    let Server { address, world, .. } = &Server::vfdd();
    let mut client = world.site.spawn(&format!(
        "touch empty; exec lcdproc -c empty -f -s {} -p {} !C !M !L !T {screen}",
        address.ip(),
        address.port()
    ));
    until(|| Some(world.client.text(FRONT, "Simulator.Lines")).filter(|text| !looks_right(text)), None);
    println!("{}", world.sh("vfdctl watch --once"));
    assert!(!client.has_ended());
}

#[test]
#[ignore = "needs Debian's lcdproc; run tests/run-slow lcdd"]
fn debians_client_draws_its_screens() {
    debians_client("C", |text| text.starts_with("CPU [") && text.contains('%') && !text.contains('\u{FFFD}'));
    debians_client("M", |text| {
        text.starts_with("M ") && text.contains("|S ") && text.contains('%') && !text.contains('\u{FFFD}')
    });
    debians_client("K", |text| text.matches('▌').count() >= 8 && text.contains('•') && !text.contains('\u{FFFD}'));
}

#[test]
#[ignore = "needs pylcddc from PyPI; run tests/run-slow lcdd"]
fn a_library_from_pypi_works() {
    let Server { address, world, .. } = &Server::vfdd();
    let script = repository("tests/system/lcdd/pylcddc_client.py");
    let mut client = world.site.spawn(&format!(
        "exec $VFDD_VENV/bin/python {} {} {}",
        script.display(),
        address.ip(),
        address.port()
    ));
    world.expect(FRONT, "██ Python ██████████|▶ 20 cells ██▌");
    client.type_line("Changed");
    world.expect(FRONT, "██ Python ██████████|▶ Changed  ██▌");
    assert_eq!(client.finish(), Some(0));
    world.expect(FRONT, "");
}

#[test]
#[ignore = "needs mpd, and mpdlcd from PyPI; run tests/run-slow lcdd"]
fn mpdlcd_shows_what_a_real_mpd_plays() {
    let Server { address, world, .. } = &Server::vfdd();
    let server = Mpd::start(&world.site, loopback_address(), "");
    let mpd = server.address;
    assert_eq!(server.tell("play"), "OK");

    let rows =
        [r#"{song format="%(title)s",speed=2}"#, r#"{state} {song format="%(artist)s",speed=2} {elapsed}"#].join("\n");
    let _mpdlcd = world.site.spawn(&format!(
        "exec $VFDD_VENV/bin/mpdlcd -c /dev/null -f - --lcdproc {address} --mpd {mpd} --lcdproc-charset utf-8 --pattern '{rows}'"
    ));
    let row = |row: usize| world.client.get::<Vec<String>>(FRONT, "Display.Lines").remove(row);
    until(|| row(1).replace(|c: char| c.is_ascii_digit(), "0"), "▶ Dvořák       00:00");
    until(|| row(0).contains("New World"), true);
    assert_eq!(server.tell("pause 1"), "OK");
    until(|| row(1).chars().next(), Some('⏸'));
}
