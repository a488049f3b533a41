use super::Delivery::{Passing, Replayed, Retained};
use super::*;
use crate::cli::vfdctl::mqtt::topics::Kiosk;

fn send(wishes: &mut Wishes, topic: &str, payload: &str, delivery: Delivery) {
    let address = "pi".parse::<Kiosk>().unwrap().address(&format!("vfdd/{topic}")).unwrap();
    let command = Command::read(&address.subject, payload.as_bytes()).unwrap();
    wishes.take(address, command, delivery, Instant::now());
}

fn serve_front(wishes: &mut Wishes, after: Duration) -> Vec<Command> {
    let mut commands = Vec::new();
    while let Some(Due { wish, ticket, .. }) = wishes.next(&["front"], Instant::now() + after) {
        wishes.note_served(ticket, "front");
        commands.push(wish.command);
    }
    commands
}

/// Takes texts for `KIOSK/DISPLAY`, and returns the one that `front` is left with, if it gets any.
fn front_gets(wishes: &mut Wishes, messages: &[(&str, &str, Delivery)]) -> Option<String> {
    for (to, text, delivery) in messages {
        send(wishes, &format!("{to}/text/set"), text, *delivery);
    }
    if messages.iter().any(|(_, _, delivery)| *delivery == Replayed) {
        wishes.end_replay();
    }
    let Command::Text(text) = serve_front(wishes, Duration::ZERO).pop()? else { panic!("it is no text") };
    Some(text)
}

#[test]
fn of_stored_texts_the_most_precise_wins_and_of_live_ones_the_last() {
    let mut wishes = Wishes::default();
    let stored = ["pi/all", "pi/front", "pi/back", "all/all", "all/front"].map(|to| (to, to, Replayed));
    assert_eq!(front_gets(&mut wishes, &stored).unwrap(), "pi/front");
    assert_eq!(front_gets(&mut wishes, &[("all/all", "Fire", Retained)]).unwrap(), "Fire");
    assert_eq!(front_gets(&mut wishes, &[("pi/front", "Passing", Passing)]).unwrap(), "Passing");
    wishes.renew_for("front");
    assert_eq!(front_gets(&mut wishes, &[]).unwrap(), "pi/front");

    assert_eq!(front_gets(&mut wishes, &[("all/all", "", Retained)]).unwrap(), "pi/front");
    assert_eq!(front_gets(&mut wishes, &[("pi/front", "", Retained)]).unwrap(), "");
    wishes.renew_for("front");
    assert_eq!(front_gets(&mut wishes, &[]).unwrap(), "pi/all");
}

#[test]
fn a_reconnection_repeats_nothing_but_brings_what_was_missed() {
    let mut wishes = Wishes::default();
    for (text, delivery, is_given) in [
        ("Open", Replayed, true),
        ("Back soon", Passing, true),
        ("Open", Replayed, false),
        ("Open", Retained, true),
        ("Closed", Retained, true),
        ("Closed", Replayed, false),
        ("Open", Replayed, true),
    ] {
        assert_eq!(front_gets(&mut wishes, &[("all/all", text, delivery)]).as_deref(), is_given.then_some(text));
    }
}

#[test]
fn what_waits_keeps_its_order_and_notifications_go_stale() {
    let mut wishes = Wishes::default();
    send(&mut wishes, "pi/front/light/set", r#"{"state":"ON","brightness":55}"#, Passing);
    send(&mut wishes, "pi/front/notify", "Door", Passing);
    send(&mut wishes, "pi/front/light/set", r#"{"state":"OFF"}"#, Passing);
    send(&mut wishes, "all/all/light/set", r#"{"brightness":80}"#, Passing);
    send(&mut wishes, "pi/front/light/set", r#"{"state":"ON"}"#, Passing);
    let light = |power, brightness| Command::Light { power, brightness };
    let in_order = [light(None, Some(55)), light(None, Some(80)), light(Some(true), None)];
    assert_eq!(serve_front(&mut wishes, NOTIFICATION_LIFE), in_order);

    for delivery in [Passing, Passing, Replayed] {
        send(&mut wishes, "pi/front/notify", "Door", delivery);
    }
    assert_eq!(serve_front(&mut wishes, Duration::ZERO).len(), 2);
}

#[test]
fn floods_and_made_up_topics_do_not_add_up() {
    let mut wishes = Wishes::default();
    for number in 0..1000 {
        send(&mut wishes, &format!("all/{number}/text/set"), "a", Retained);
    }
    for _ in 0..1000 {
        send(&mut wishes, "pi/front/text/set", "a", Passing);
        send(&mut wishes, "pi/front/notify", "a", Passing);
    }
    assert_eq!(wishes.retained.0.len(), MAX_TOPICS);
    assert_eq!(serve_front(&mut wishes, Duration::ZERO).len(), 1 + MAX_NOTIFICATIONS);
}

#[test]
fn a_replay_counts_only_once_it_is_complete() {
    let mut wishes = Wishes::default();
    front_gets(&mut wishes, &[("all/all", "Old", Replayed), ("pi/front", "Own", Replayed)]);
    wishes.begin_replay();
    wishes.renew_for("front");
    assert_eq!(front_gets(&mut wishes, &[]).unwrap(), "Own");
    assert_eq!(front_gets(&mut wishes, &[("all/all", "New", Replayed), ("pi/front", "Own", Replayed)]).unwrap(), "Own");
}

#[test]
fn the_answer_to_a_command_does_not_count_for_the_same_one_again() {
    let mut wishes = Wishes::default();
    send(&mut wishes, "pi/front/text/set", "x", Passing);
    let ticket = wishes.next(&["front"], Instant::now()).unwrap().ticket;
    send(&mut wishes, "all/all/text/set", "y", Passing);
    send(&mut wishes, "pi/front/text/set", "x", Passing);
    wishes.note_served(ticket, "front");
    assert_eq!(front_gets(&mut wishes, &[]).unwrap(), "x");
}

#[test]
fn a_command_for_all_stays_one_when_it_is_renewed_for_a_single_display() {
    let mut wishes = Wishes::default();
    send(&mut wishes, "pi/all/icon/play/set", "ON", Retained);
    serve_front(&mut wishes, Duration::ZERO);
    wishes.renew_for("back");
    let due = wishes.next(&["front", "back"], Instant::now()).unwrap();
    assert_eq!((due.display, due.wish.address.is_exact()), (1, false));
    wishes.note_served(due.ticket, "back");
    assert!(wishes.next(&["front", "back"], Instant::now()).is_none());
}
