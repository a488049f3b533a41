use super::Delivery::{Passing, Replayed, Retained};
use super::*;
use crate::mqtt::topics::Kiosk;

fn send(command_queue: &mut CommandQueue, topic: &str, payload: &str, delivery: Delivery) {
    let address = "pi".parse::<Kiosk>().unwrap().address(&format!("vfdd/{topic}")).unwrap();
    let command = Command::read(&address.subject, payload.as_bytes()).unwrap();
    command_queue.take(address, command, Digest::of(topic, payload.as_bytes()), delivery, Instant::now());
}

fn serve_front(command_queue: &mut CommandQueue, after: Duration) -> Vec<Command> {
    let mut commands = Vec::new();
    while let Some(Due { queued, ticket, .. }) = command_queue.next(&["front"], Instant::now() + after) {
        command_queue.note_served(ticket, "front");
        commands.push(queued.command);
    }
    commands
}

/// Takes texts for `KIOSK/DISPLAY`, and returns the one that `front` is left with, if it gets any.
fn front_gets(command_queue: &mut CommandQueue, messages: &[(&str, &str, Delivery)]) -> Option<String> {
    for (to, text, delivery) in messages {
        send(command_queue, &format!("{to}/text/set"), text, *delivery);
    }
    if messages.iter().any(|(_, _, delivery)| *delivery == Replayed) {
        command_queue.end_replay();
    }
    let Command::Text(text) = serve_front(command_queue, Duration::ZERO).pop()? else { panic!("it is no text") };
    Some(text)
}

#[test]
fn of_stored_texts_the_most_precise_wins_and_of_live_ones_the_last() {
    let mut command_queue = CommandQueue::default();
    let stored = ["pi/all", "pi/front", "pi/back", "all/all", "all/front"].map(|to| (to, to, Replayed));
    assert_eq!(front_gets(&mut command_queue, &stored).unwrap(), "pi/front");
    assert_eq!(front_gets(&mut command_queue, &[("all/all", "Fire", Retained)]).unwrap(), "Fire");
    assert_eq!(front_gets(&mut command_queue, &[("pi/front", "Passing", Passing)]).unwrap(), "Passing");
    command_queue.renew_for("front", &[]);
    assert_eq!(front_gets(&mut command_queue, &[]).unwrap(), "pi/front");

    assert_eq!(front_gets(&mut command_queue, &[("all/all", "", Retained)]).unwrap(), "pi/front");
    assert_eq!(front_gets(&mut command_queue, &[("pi/front", "", Retained)]).unwrap(), "");
    command_queue.renew_for("front", &[]);
    assert_eq!(front_gets(&mut command_queue, &[]).unwrap(), "pi/all");
}

#[test]
fn a_reconnection_repeats_nothing_but_brings_what_was_missed() {
    let mut command_queue = CommandQueue::default();
    for (text, delivery, is_given) in [
        ("Open", Replayed, true),
        ("Back soon", Passing, true),
        ("Open", Replayed, false),
        ("Open", Retained, true),
        ("Closed", Retained, true),
        ("Closed", Replayed, false),
        ("Open", Replayed, true),
    ] {
        assert_eq!(front_gets(&mut command_queue, &[("all/all", text, delivery)]).as_deref(), is_given.then_some(text));
    }
}

#[test]
fn what_waits_keeps_its_order_and_notifications_go_stale() {
    let mut command_queue = CommandQueue::default();
    send(&mut command_queue, "pi/front/light/set", r#"{"state":"ON","brightness":55}"#, Passing);
    send(&mut command_queue, "pi/front/notify", "Door", Passing);
    send(&mut command_queue, "pi/front/light/set", r#"{"state":"OFF"}"#, Passing);
    send(&mut command_queue, "all/all/light/set", r#"{"brightness":80}"#, Passing);
    send(&mut command_queue, "pi/front/light/set", r#"{"state":"ON"}"#, Passing);
    let light = |power, brightness| Command::Light { power, brightness };
    let in_order = [light(None, Some(55)), light(None, Some(80)), light(Some(true), None)];
    assert_eq!(serve_front(&mut command_queue, NOTIFICATION_LIFE), in_order);

    for delivery in [Passing, Passing, Replayed] {
        send(&mut command_queue, "pi/front/notify", "Door", delivery);
    }
    assert_eq!(serve_front(&mut command_queue, Duration::ZERO).len(), 2);
}

#[test]
fn floods_and_made_up_topics_do_not_add_up() {
    let mut command_queue = CommandQueue::default();
    for number in 0..1000 {
        send(&mut command_queue, &format!("all/{number}/text/set"), "a", Retained);
    }
    for _ in 0..1000 {
        send(&mut command_queue, "pi/front/text/set", "a", Passing);
        send(&mut command_queue, "pi/front/notify", "a", Passing);
    }
    assert_eq!(command_queue.retained.0.len(), MAX_TOPICS);
    assert_eq!(serve_front(&mut command_queue, Duration::ZERO).len(), 1 + MAX_NOTIFICATIONS);
}

#[test]
fn a_replay_counts_only_once_it_is_complete() {
    let mut command_queue = CommandQueue::default();
    front_gets(&mut command_queue, &[("all/all", "Old", Replayed), ("pi/front", "Own", Replayed)]);
    command_queue.begin_replay();
    command_queue.renew_for("front", &[]);
    assert_eq!(front_gets(&mut command_queue, &[]).unwrap(), "Own");
    assert_eq!(
        front_gets(&mut command_queue, &[("all/all", "New", Replayed), ("pi/front", "Own", Replayed)]).unwrap(),
        "Own"
    );
}

#[test]
fn the_answer_to_a_command_does_not_count_for_the_same_one_again() {
    let mut command_queue = CommandQueue::default();
    send(&mut command_queue, "pi/front/text/set", "x", Passing);
    let ticket = command_queue.next(&["front"], Instant::now()).unwrap().ticket;
    send(&mut command_queue, "all/all/text/set", "y", Passing);
    send(&mut command_queue, "pi/front/text/set", "x", Passing);
    command_queue.note_served(ticket, "front");
    assert_eq!(front_gets(&mut command_queue, &[]).unwrap(), "x");
}

#[test]
fn a_command_for_all_stays_one_when_it_is_renewed_for_a_single_display() {
    let mut command_queue = CommandQueue::default();
    send(&mut command_queue, "pi/all/icon/play/set", "ON", Retained);
    serve_front(&mut command_queue, Duration::ZERO);
    command_queue.renew_for("back", &[]);
    let due = command_queue.next(&["front", "back"], Instant::now()).unwrap();
    assert_eq!((due.display, due.queued.address.is_exact()), (1, false));
    command_queue.note_served(due.ticket, "back");
    assert!(command_queue.next(&["front", "back"], Instant::now()).is_none());
}

#[test]
fn a_new_bridge_applies_only_what_the_last_has_not() {
    let mut first = CommandQueue::default();
    send(&mut first, "pi/front/text/set", "Own", Retained);
    assert_eq!(first.applied_by("front", Instant::now()), []);
    serve_front(&mut first, Duration::ZERO);
    let applied = first.applied_by("front", Instant::now());
    for (new, wanted) in
        [(("pi/front", "Own"), None), (("pi/front", "New"), Some("New")), (("all/all", "New"), Some("Own"))]
    {
        let mut second = CommandQueue::default();
        for (to, text) in [("pi/front", "Own"), new] {
            send(&mut second, &format!("{to}/text/set"), text, Replayed);
        }
        second.end_replay_quietly();
        second.renew_for("front", &applied);
        assert_eq!(front_gets(&mut second, &[]).as_deref(), wanted);
    }
}

#[test]
fn a_retained_row_is_written_over_retained_text() {
    let mut command_queue = CommandQueue::default();
    send(&mut command_queue, "pi/front/row/1/set", "Row", Replayed);
    send(&mut command_queue, "pi/front/text/set", "Text", Replayed);
    command_queue.end_replay();
    let in_order = [Command::Text("Text".into()), Command::Row { number: 1, text: "Row".into() }];
    assert_eq!(serve_front(&mut command_queue, Duration::ZERO), in_order);
}

#[test]
fn of_too_many_notifications_the_oldest_are_dropped() {
    let mut command_queue = CommandQueue::default();
    (1..=100).for_each(|number| send(&mut command_queue, "pi/front/notify", &number.to_string(), Passing));
    let text = |command| if let Command::Notify { text, .. } = command { text } else { String::new() };
    let served: Vec<String> = serve_front(&mut command_queue, Duration::ZERO).into_iter().map(text).collect();
    assert_eq!(served, Vec::from_iter((37..=100).map(|number| number.to_string())));
}
