use super::Priority::{Alert, Background, Foreground, Hidden, Info};
use super::*;

#[test]
fn the_highest_priority_shows_and_what_lay_under_returns() {
    let mut rig = hardware("");
    open(&mut rig, Hidden, "hidden");
    open(&mut rig, Background, "back");
    assert_eq!(rig.text(), "back");
    rig.write("base");
    assert_eq!(rig.text(), "base");
    let ids =
        [(Alert, "alert"), (Info, "info"), (Foreground, "fore")].map(|(priority, text)| open(&mut rig, priority, text));
    for (id, expected) in [(ids[0], "alert stays"), (ids[2], "fore stays"), (ids[1], "info stays")] {
        assert_eq!(film(&mut rig, 1), [expected]);
        rig.model.close(id);
    }
    assert_eq!(rig.text(), "base");
    assert_eq!(rig.model.edit(ids[0], |_| Ok(())), Err(Error::NoSuchScreen));
}

#[test]
fn equals_take_turns_and_a_lone_screen_stays() {
    let mut rig = hardware("text.turn_ms = 2000");
    let [_, b, _] = ["a", "b", "c"].map(|text| open(&mut rig, Info, text));
    rig.model.adjust(b, |screen| screen.turn = Some(std::time::Duration::from_millis(700))).unwrap();
    assert_eq!(film(&mut rig, 4), ["a 2000", "b 700", "c 2000", "a 2000"]);
    assert!(rig.model.arbiter().reason().to_string().contains("turn among 3"));
    rig.model.close_owned(|owner| owner.client != "c");
    assert_eq!(film(&mut rig, 1), ["c stays"]);
}

#[test]
fn a_change_of_priority_takes_effect_at_once() {
    let mut rig = hardware("");
    let [a, b] = ["a", "b"].map(|text| open(&mut rig, Info, text));
    rig.model.adjust(b, |screen| screen.priority = Foreground).unwrap();
    assert_eq!(rig.model.arbiter().showing(), b);
    rig.model.adjust(b, |screen| screen.priority = Hidden).unwrap();
    assert_eq!(rig.model.arbiter().showing(), a);
}

#[test]
fn a_frame_is_wholly_one_screens() {
    let mut rig = Rig::on_spi("chip = 'pt6311'\npanel = 'kenwood-dvf3060'");
    edit(&mut rig, |content| content.set_icon("play", true).and_then(|()| content.define_glyph("a", &[1]))).unwrap();
    open(&mut rig, Info, "over");
    let frame = rig.frame();
    assert!(frame.icons.is_empty() && frame.glyphs.is_empty());
}

#[test]
fn a_covered_screen_loses_neither_its_turn_nor_its_place_in_the_text() {
    let mut rig = hardware("");
    open(&mut rig, Info, "0123456789");
    open(&mut rig, Info, "b");
    rig.wait(1500);
    notify(&mut rig, Info, "", "note");
    assert_eq!(film(&mut rig, 2), ["note 3000", "12345678 250"]);
}

#[test]
fn notifications_queue_and_outlive_their_caller() {
    let mut rig = hardware("");
    open(&mut rig, Foreground, "app");
    notify(&mut rig, Info, "", "one");
    notify(&mut rig, Info, "", "two");
    rig.model.close_owned(|owner| owner.client != "app");
    assert_eq!(film(&mut rig, 3), ["one 3000", "two 3000", "app stays"]);
}

#[test]
fn only_an_alert_covers_an_alert_and_stale_news_is_dropped() {
    let mut rig = hardware("");
    let alarm = open(&mut rig, Alert, "alarm");
    notify(&mut rig, Info, "", "volume");
    notify(&mut rig, Alert, "", "fire");
    assert_eq!(film(&mut rig, 2), ["fire 3000", "alarm 297000"]);
    assert_eq!(dropped(&mut rig), ["the notification \"volume\" is dropped unseen after five minutes"]);
    notify(&mut rig, Info, "", "fresh");
    rig.model.close(alarm);
    assert_eq!(film(&mut rig, 2), ["fresh 3000", " stays"]);
}

#[test]
fn a_replacement_is_not_stale_with_what_it_replaces() {
    let mut rig = hardware("");
    let alarm = open(&mut rig, Alert, "alarm");
    notify(&mut rig, Info, "door", "old");
    rig.wait(299_000);
    notify(&mut rig, Info, "door", "new");
    rig.wait(2000);
    rig.model.close(alarm);
    assert_eq!(film(&mut rig, 2), ["new 3000", " stays"]);
}

#[test]
fn the_same_tag_replaces_and_builds_no_queue() {
    let mut rig = hardware("");
    for volume in 0..500 {
        rig.wait(50);
        notify(&mut rig, Info, "volume", &volume.to_string());
    }
    assert_eq!(film(&mut rig, 2), ["499 3000", " stays"]);
}

#[test]
fn a_long_notification_stays_until_it_has_scrolled_through() {
    let mut rig = hardware("");
    notify(&mut rig, Info, "", "the quick brown fox jumps over the lazy dog");
    let frames = film(&mut rig, 60);
    assert_eq!(frames[35..37], ["lazy dog 1500", " stays"]);
    assert_eq!(frames.iter().filter(|frame| frame.starts_with("the quic")).count(), 1);
}

fn dropped(rig: &mut Rig) -> Vec<String> {
    rig.model.arbiter_mut().take_dropped().iter().map(ToString::to_string).collect()
}

/// Follows the frames, and returns how many milliseconds pass until `text` shows.
fn wait_for(rig: &mut Rig, text: &str) -> u64 {
    let mut waited = 0;
    while rig.text() != text {
        let lasts = rig.frame().lasts.expect("it never shows").as_millis() as u64;
        rig.wait(lasts);
        waited += lasts;
    }
    waited
}

#[test]
fn a_long_notification_gives_way_to_one_that_waits() {
    let long = "word ".repeat(300);
    for (first, second, head_start, wait) in
        [(Info, Info, 0, 12_000), (Alert, Background, 5000, 7000), (Info, Info, 60_000, 0)]
    {
        let mut rig = hardware("");
        notify(&mut rig, first, "", &long);
        rig.wait(head_start);
        notify(&mut rig, second, "", "next");
        assert_eq!(wait_for(&mut rig, "next"), wait);
        assert_eq!(film(&mut rig, 2), ["next 3000", " stays"]);
        let [line] = &dropped(&mut rig)[..] else { panic!("not one line") };
        assert!(line.starts_with("the notification \"word word") && line.ends_with("since another is waiting"));
    }
}

#[test]
fn a_notification_that_is_replaced_again_and_again_gives_way_too() {
    let mut rig = hardware("");
    notify(&mut rig, Info, "copy", "0 %");
    notify(&mut rig, Info, "", "door");
    for percent in 1..=12 {
        assert_ne!(rig.text(), "door");
        rig.wait(1000);
        notify(&mut rig, Info, "copy", &format!("{percent} %"));
    }
    assert_eq!(film(&mut rig, 3), ["door 3000", "12 % 3000", " stays"]);
}

#[test]
fn a_notification_keeps_its_own_timeout_and_gives_way_only_to_one_that_could_show() {
    let mut rig = hardware("");
    let timed = rig.model.draft(owner("timed"));
    rig.model.notify(timed, Some(std::time::Duration::from_secs(60)), |content| content.set_text("timed")).unwrap();
    notify(&mut rig, Info, "", "next");
    assert_eq!(wait_for(&mut rig, "next"), 60_000);

    open(&mut rig, Alert, "alarm");
    notify(&mut rig, Alert, "", &"x".repeat(108));
    assert_eq!((wait_for(&mut rig, "alarm"), dropped(&mut rig).len()), (27_750, 0));
}

#[test]
fn notifications_are_dismissed_by_their_tag_or_all_at_once() {
    let mut rig = hardware("");
    let mut app = rig.model.draft(owner("app"));
    app.name = "a".into();
    rig.model.open(app, |content| content.set_text("app")).unwrap();
    for tag in ["a", "b", "c", ""] {
        notify(&mut rig, Info, tag, &format!("<{tag}>"));
    }
    for (tag, count, shown) in [(Some("b"), 1, "<a>"), (Some("a"), 1, "<c>"), (Some("a"), 0, "<c>"), (None, 2, "app")] {
        assert_eq!((rig.model.arbiter_mut().dismiss_notifications(tag), rig.text()), (count, shown.into()));
    }
    assert_eq!(dropped(&mut rig), [""; 0]);
}

#[test]
fn screens_are_limited_for_each_client_and_in_all() {
    let mut rig = hardware("");
    let mut add = |client: &str| {
        let screen = rig.model.draft(owner(client));
        !matches!(rig.model.open(screen, |_| Ok(())), Err(Error::LimitExceeded(_)))
    };
    let (each, all) = (limits::SCREENS_PER_CLIENT, limits::SCREENS);
    assert_eq!((0..1000).filter(|_| add("greedy")).count(), each);
    assert_eq!((0..1000).filter(|client| add(&client.to_string())).count(), all - each);
}

#[test]
fn an_untouched_greeting_ranks_below_every_client() {
    let mut rig = hardware("greeting = 'Hello'");
    let recorder = open(&mut rig, Priority::Background, "VDR");
    assert_eq!(rig.text(), "VDR");
    rig.model.close(recorder);
    assert_eq!(rig.text(), "Hello");
    open(&mut rig, Priority::Background, "VDR");
    edit(&mut rig, |content| content.set_line(1, "world")).unwrap();
    assert_eq!(rig.text(), "Hello|world");
}

fn open_sharing(rig: &mut Rig, text: &str) -> ScreenId {
    let mut screen = rig.model.draft(owner(text));
    screen.shares_turns = true;
    rig.model.open(screen, |content| content.set_text(text)).unwrap()
}

#[test]
fn written_text_comes_to_the_front_and_then_takes_turns_until_it_is_cleared() {
    let mut rig = hardware("greeting = 'Hello'");
    open_sharing(&mut rig, "clock");
    assert_eq!(film(&mut rig, 1), ["clock stays"]);
    rig.write("text");
    assert_eq!(film(&mut rig, 3), ["text 5000", "clock 5000", "text 5000"]);
    rig.write("text");
    rig.wait(2000);
    rig.write("text");
    assert_eq!(film(&mut rig, 1), ["text 3000"]);
    rig.write("");
    assert_eq!(film(&mut rig, 1), ["clock stays"]);
}

#[test]
fn a_screen_that_does_not_share_its_turns_still_covers_written_text() {
    let mut rig = hardware("");
    open_sharing(&mut rig, "clock");
    let app = open(&mut rig, Priority::Info, "app");
    rig.write("text");
    assert_eq!(film(&mut rig, 3), ["clock 5000", "app 5000", "clock 5000"]);
    rig.model.close(app);
    let track = open(&mut rig, Priority::Foreground, "track");
    rig.wait(10);
    rig.write("new");
    assert_eq!(film(&mut rig, 1), ["track stays"]);
    rig.wait(10);
    rig.model.close(track);
    assert_eq!(film(&mut rig, 2), ["new 5000", "clock 5000"]);
}

#[test]
fn a_screen_takes_its_turn_at_once_but_passes_no_higher_one() {
    let mut rig = hardware("");
    let low = open(&mut rig, Priority::Info, "low");
    open(&mut rig, Priority::Foreground, "bars");
    let track = open(&mut rig, Priority::Foreground, "track");
    rig.wait(2000);
    for id in [track, low] {
        rig.model.arbiter_mut().take_turn(id).unwrap();
    }
    assert_eq!(film(&mut rig, 2), ["track 5000", "bars 5000"]);
}

#[test]
fn a_row_scrolls_on_through_one_change_if_its_writer_asks() {
    let mut rig = hardware("text = { scroll_pause_ms = 100, scroll_step_ms = 100 }");
    rig.write("abcdefghijklmnop");
    rig.wait(350);
    let before = rig.text();
    edit(&mut rig, |content| content.set_line(0, "abcdefghijklmnoX").and_then(|()| content.keep_scrolling(0))).unwrap();
    assert!(rig.text() == before && !before.starts_with('a'), "{before}");
    rig.write("abcdefghijklmnoY");
    assert_eq!(rig.text(), "abcdefgh");
}

#[test]
fn a_turn_can_last_until_a_long_row_has_scrolled_to_its_end() {
    let mut rig = hardware("");
    let title = open(&mut rig, Priority::Info, &format!("{}The end.", "x".repeat(72)));
    rig.model.adjust(title, |screen| screen.finishes_scrolling = true).unwrap();
    open(&mut rig, Priority::Info, "next");
    let frames = film(&mut rig, 100);
    let first = |start: &str| frames.iter().position(|frame| frame.starts_with(start)).unwrap();
    assert!(first("The end.") < first("next"));
}

#[test]
fn a_full_queue_drops_the_oldest_that_waits_and_never_a_higher_priority() {
    let mut rig = hardware("");
    let send = |rig: &mut Rig, client: &str, priority, text: &str| {
        let mut screen = rig.model.draft(owner(client));
        screen.priority = priority;
        rig.model.notify(screen, None, |content| content.set_text(text))
    };
    let dropped =
        |rig: &mut Rig| Vec::from_iter(rig.model.arbiter_mut().take_dropped().iter().map(ToString::to_string));
    let line = |text: &str| format!("the notification \"{text}\" is dropped, since too many are waiting");
    (1..=18).for_each(|number| send(&mut rig, "knob", Priority::Info, &number.to_string()).unwrap());
    assert_eq!((rig.text(), dropped(&mut rig)), ("1".into(), vec![line("2"), line("3")]));
    assert!(send(&mut rig, "knob", Priority::Background, "low").is_err());

    (0..48).for_each(|number| send(&mut rig, &number.to_string(), Priority::Alert, "fire").unwrap());
    assert_eq!(dropped(&mut rig), [""; 0]);
    send(&mut rig, "another", Priority::Alert, "fire").unwrap();
    assert_eq!(dropped(&mut rig), [line("1")]);
}
