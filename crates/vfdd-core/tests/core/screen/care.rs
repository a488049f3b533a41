use jiff::civil::date;

use super::*;

fn light(rig: &Rig) -> (u8, bool) {
    (rig.frame().brightness, rig.frame().powered)
}

const IDLE: &str = "brightness = 80\ncare = { dim_after_s = 10, dim_brightness = 20, sleep_after_s = 60 }";

#[test]
fn by_default_nothing_happens() {
    let mut rig = hardware("");
    rig.write("a");
    rig.wait(1_000_000_000);
    assert_eq!((film(&mut rig, 1), light(&rig)), (vec!["a stays".into()], (100, true)));
}

#[test]
fn it_dims_and_then_sleeps() {
    let mut rig = hardware(IDLE);
    rig.write("a");
    let mut arbiter = || (light(&rig), film(&mut rig, 1).remove(0));
    assert_eq!(arbiter(), ((80, true), "a 10000".into()));
    assert_eq!(arbiter(), ((20, true), "a 50000".into()));
    assert_eq!(arbiter(), ((0, false), "a stays".into()));
    assert_eq!(rig.model.brightness(), 80);
}

#[test]
fn keys_and_new_content_wake_it_and_nothing_else_does() {
    let wakes = |action: &dyn Fn(&mut Rig)| {
        let mut rig = hardware(IDLE);
        rig.write("text that scrolls");
        rig.wait(60_000);
        action(&mut rig);
        light(&rig) == (80, true)
    };
    assert!(wakes(&|rig| rig.model.note_key()));
    assert!(wakes(&|rig| rig.write("new")));
    assert!(wakes(&|rig| notify(rig, Priority::Info, "", "news")));
    assert!(!wakes(&|rig| rig.wait(5000)));
    assert!(!wakes(&|rig| rig.write("text that scrolls")));
    assert!(!wakes(&|rig| assert_ne!(open(rig, Priority::Background, "unseen"), ScreenId::BASE)));
    assert!(!wakes(&|rig| {
        let mut clock = rig.model.draft(owner("clock"));
        clock.passive = true;
        rig.model.open(clock, |content| content.set_text("12:00")).unwrap();
    }));
}

#[test]
fn an_alert_keeps_it_awake() {
    let mut rig = hardware(IDLE);
    let alarm = open(&mut rig, Priority::Alert, "alarm");
    rig.wait(600_000);
    rig.model.close(alarm);
    assert_eq!((light(&rig), film(&mut rig, 1)), ((80, true), vec![" 10000".into()]));
}

#[test]
fn the_idle_clock_gives_way_and_is_no_activity() {
    let mut rig = hardware("care = { clock_after_s = 5, sleep_after_s = 100 }");
    rig.write("base");
    assert_eq!(film(&mut rig, 3), ["base 5000", " 12:00 5000", " 12:00 10000"]);
    rig.wait(40_000);
    assert_eq!(rig.text(), " 12:01");
    rig.wait(40_000);
    assert_eq!(light(&rig), (0, false));
    open(&mut rig, Priority::Info, "app");
    rig.wait(6000);
    assert_eq!(rig.text(), "app");
}

#[test]
fn a_clock_with_seconds_ticks_each_second() {
    let mut rig = hardware("care = { clock_after_s = 1, clock_format = '%T' }");
    rig.wait(1400);
    assert_eq!(film(&mut rig, 2), ["12:00:01 600", "12:00:02 1000"]);
}

#[test]
fn the_night_follows_a_wall_clock_that_jumps() {
    let mut rig = hardware("care = { night = '23:00-7:00', night_brightness = 10, dim_after_s = 3600 }");
    let jumps = [(1970, 0, 0, 10), (2030, 22, 59, 100), (2030, 23, 0, 10), (2001, 7, 0, 100), (2040, 6, 59, 10)];
    for (year, hour, minute, brightness) in jumps {
        rig.wall = date(year, 1, 1).at(hour, minute, 0, 0);
        // A jump is seen within ten seconds, and does not count as idle time.
        assert_eq!((light(&rig), film(&mut rig, 1)), ((brightness, true), vec![" 10000".into()]));
    }
}

#[test]
fn a_dark_night_wakes_dimly_for_a_key() {
    let mut rig = hardware("care.night = '11:00-13:00'");
    rig.wait(30_000);
    assert_eq!(light(&rig), (0, false));
    rig.model.note_key();
    assert_eq!(light(&rig), (1, true));
    rig.wait(3_600_000);
    assert_eq!(light(&rig), (100, true));
}

#[test]
fn power_returns_the_latest_text_at_the_earlier_brightness() {
    let mut rig = hardware("");
    rig.model.set_brightness(40).unwrap();
    rig.model.set_power(false);
    rig.write("latest");
    assert_eq!(light(&rig), (0, false));
    rig.model.set_power(true);
    assert_eq!((rig.text(), light(&rig)), ("latest".into(), (40, true)));
}

#[test]
fn a_stop_turns_leds_off_and_leaves_other_ports_whatever_the_display() {
    let folder = tempfile::tempdir().unwrap();
    let panel = folder.path().join("strokes.toml");
    std::fs::write(&panel, "strokes = { a = 1, b = 2 }\ncells = [1]").unwrap();
    for (chip, port, left) in [("pt6302", "P1", 1), ("pt6312", "LED1", 0)] {
        let rig = Rig::on_spi(&format!("chip = '{chip}'\npanel = '{}'\nports.{port} = true", panel.display()));
        assert_eq!(rig.model.last_frame().ports, left, "{chip}");
    }
}

#[test]
fn new_content_does_not_light_a_dark_night_but_a_notification_does() {
    let mut rig = hardware("care.night = '11:00-13:00'");
    let music = open(&mut rig, Priority::Foreground, "music");
    rig.model.adjust(music, |screen| screen.keeps_awake = true).unwrap();
    rig.wait(30_000);
    rig.model.edit(music, |content| content.set_text("0:30")).unwrap();
    assert_eq!(light(&rig), (0, false));
    notify(&mut rig, Priority::Info, "", "door");
    assert_eq!(light(&rig), (1, true));
    rig.wait(33_000);
    assert_eq!(light(&rig), (0, false));
    rig.model.set_power(true);
    assert_eq!(light(&rig), (1, true));
}

#[test]
fn a_screen_can_keep_it_awake_unless_it_is_passive_or_covered() {
    for (is_passive, other, is_awake) in
        [(false, Priority::Info, true), (true, Priority::Info, false), (false, Priority::Foreground, false)]
    {
        let mut rig = hardware(IDLE);
        open(&mut rig, other, "other");
        let music = open(&mut rig, Priority::Info, "music");
        rig.model.adjust(music, |screen| (screen.keeps_awake, screen.passive) = (true, is_passive)).unwrap();
        rig.wait(600_000);
        rig.model.close(music);
        rig.wait(9_999);
        assert_eq!(light(&rig) == (80, true), is_awake);
        rig.wait(50_001);
        assert_eq!(light(&rig), (0, false));
    }
}

#[test]
fn only_a_higher_priority_wakes_it() {
    use Priority::{Background, Foreground, Info};
    for (priority, sleeps) in [(Background, true), (Info, true), (Foreground, false)] {
        let mut rig = hardware(IDLE);
        let id = open(&mut rig, Info, "app");
        rig.wait(60_000);
        rig.model.adjust(id, |screen| screen.priority = priority).unwrap();
        assert_eq!(rig.model.is_asleep(Default::default), sleeps, "{priority:?}");
    }
}

#[test]
fn a_display_that_is_switched_off_is_not_asleep() {
    let mut rig = hardware(IDLE);
    rig.model.set_power(false);
    rig.wait(60_000);
    assert_eq!((rig.model.power(), rig.model.is_asleep(Default::default)), (false, false));
}

#[test]
fn idle_time_counts_from_the_end_of_a_notification() {
    let mut rig = hardware(IDLE);
    notify(&mut rig, Priority::Info, "", "door");
    rig.wait(7000);
    assert_eq!(film(&mut rig, 1), [" 6000"]);
}

#[test]
fn a_passive_alert_lets_it_sleep() {
    let mut rig = hardware(IDLE);
    let id = open(&mut rig, Priority::Alert, "alarm");
    rig.model.adjust(id, |screen| screen.passive = true).unwrap();
    rig.wait(60_000);
    assert_eq!(light(&rig), (0, false));
}

#[test]
fn a_night_within_one_day_has_both_its_ends() {
    let mut rig = hardware("care = { night = '1:00-5:00', night_brightness = 10 }");
    let levels = [(0, 59), (1, 0), (4, 59), (5, 0)].map(|(hour, minute)| {
        rig.wall = date(2030, 1, 1).at(hour, minute, 0, 0);
        light(&rig).0
    });
    assert_eq!(levels, [100, 10, 10, 100]);
}

#[test]
fn it_sleeps_at_night_when_either_time_is_up() {
    let mut rig = hardware("care = { night = '11:00-13:00', sleep_after_s = 10 }");
    for ms in [10_000, 30_000] {
        rig.wait(ms);
        assert_eq!(light(&rig), (0, false));
    }
}

#[test]
fn the_idle_clock_stands_in_for_the_background_but_not_while_it_sleeps() {
    let mut rig = hardware("care = { clock_after_s = 5, sleep_after_s = 10 }");
    open(&mut rig, Priority::Background, "back");
    assert_eq!(film(&mut rig, 3), ["back 5000", " 12:00 5000", "back stays"]);
}

#[test]
fn a_farewell_is_lit_and_still_and_leaves_the_ports() {
    let leds = Settings { brightness: 60, ports: 0b0110, led_ports: 0b0011, ..Settings::default() };
    let last = |settings| {
        let frame = Model::new(hardware("").config.panel, settings, std::time::Instant::now()).last_frame();
        (frame.lines().remove(0), frame.brightness, frame.powered, frame.ports, frame.lasts)
    };
    let farewell = Settings { farewell: Some("Good night".into()), ..leds.clone() };
    assert_eq!(last(farewell), ("Good nig".into(), 60, true, 0b0110, None));
    assert_eq!(last(leds), (" ".repeat(8), 0, false, 0b0100, None));
}
