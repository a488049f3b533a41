//! The commands that displays have yet to take, and those that the broker retains as their wanted state.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::command::Command;
use super::topics::{Address, Subject};

/// Anyone who may publish can make up topics, so the oldest are forgotten beyond this many.
const MAX_TOPICS: usize = 256;

const MAX_NOTIFICATIONS: usize = 64;

/// A notification that the daemon has not taken by then is stale.
const NOTIFICATION_LIFE: Duration = Duration::from_secs(5);

/// How a message has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delivery {
    /// As it was published, and the broker does not keep it.
    Passing,
    /// As it was published, and the broker keeps it.
    Retained,
    /// From what the broker keeps, as it does after each connection.
    Replayed,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Wish {
    pub address: Address,
    pub command: Command,
}

struct Pending {
    wish: Wish,
    stale_at: Option<Instant>,
    /// The displays that have had it.
    served: BTreeSet<String>,
}

impl Pending {
    fn new(wish: Wish) -> Self {
        Self { wish, stale_at: None, served: BTreeSet::new() }
    }

    fn is_due_for(&self, display: &str, now: Instant) -> bool {
        self.wish.address.includes(display) && !self.served.contains(display) && self.stale_at.is_none_or(|at| now < at)
    }
}

#[derive(Default)]
pub struct Wishes {
    /// In the order in which they apply, so that the last wins.
    pending: Vec<Pending>,
    /// The most precise last.
    retained: Vec<Wish>,
    /// What was retained before this connection, until the broker has replayed what still is.
    formerly_retained: Vec<Wish>,
}

fn keep_newest<T>(list: &mut Vec<T>, most: usize) {
    list.drain(..list.len().saturating_sub(most));
}

impl Wishes {
    pub fn begin_replay(&mut self) {
        self.formerly_retained.append(&mut self.retained);
        keep_newest(&mut self.formerly_retained, MAX_TOPICS);
    }

    pub fn end_replay(&mut self) {
        self.formerly_retained.clear();
    }

    /// Takes a command, or with `None` the withdrawal of one.
    pub fn take(&mut self, address: Address, command: Option<Command>, delivery: Delivery, now: Instant) {
        if delivery != Delivery::Passing {
            self.retained.retain(|wish| wish.address != address);
        }
        let Some(command) = command else { return };
        let wish = Wish { address, command };
        let is_withdrawal = wish.command == Command::Text(String::new());
        match delivery {
            Delivery::Passing if wish.address.subject == Subject::Notify => self.queue_notification(wish, now),
            _ if wish.address.subject == Subject::Notify => {}
            Delivery::Passing => self.queue(wish),
            Delivery::Retained if is_withdrawal => self.queue_under_more_precise(wish),
            Delivery::Retained => {
                self.keep(wish.clone());
                self.queue(wish);
            }
            Delivery::Replayed => {
                self.keep(wish.clone());
                // Or each reconnection would undo all that has been written since.
                if !self.formerly_retained.contains(&wish) {
                    self.queue_under_more_precise(wish);
                }
            }
        }
    }

    fn keep(&mut self, wish: Wish) {
        let place = self.retained.partition_point(|kept| kept.address.precision() <= wish.address.precision());
        self.retained.insert(place, wish);
        keep_newest(&mut self.retained, MAX_TOPICS);
    }

    /// Only the newest on a topic counts, so a flood builds no queue.
    fn queue(&mut self, mut wish: Wish) {
        if let Some(place) = self.pending.iter().position(|pending| pending.wish.address == wish.address) {
            wish.command = wish.command.after(self.pending.remove(place).wish.command);
        }
        self.pending.push(Pending::new(wish));
        keep_newest(&mut self.pending, MAX_TOPICS + MAX_NOTIFICATIONS);
    }

    /// The broker does not tell which of its messages is the newest, so the most precise wins.
    fn queue_under_more_precise(&mut self, wish: Wish) {
        let overrules = |kept: &&Wish| {
            kept.address.subject == wish.address.subject && kept.address.precision() > wish.address.precision()
        };
        let overruling: Vec<Wish> = self.retained.iter().filter(overrules).cloned().collect();
        self.queue(wish);
        for wish in overruling {
            self.queue(wish);
        }
    }

    fn queue_notification(&mut self, wish: Wish, now: Instant) {
        self.pending.retain(|pending| pending.stale_at.is_none_or(|at| now < at));
        if self.pending.iter().filter(|pending| pending.stale_at.is_some()).count() < MAX_NOTIFICATIONS {
            self.pending.push(Pending { stale_at: Some(now + NOTIFICATION_LIFE), ..Pending::new(wish) });
        }
    }

    /// Gives a display that has started afresh all that is retained, before anything that is waiting.
    pub fn renew_for(&mut self, display: &str) {
        let for_it_alone = |wish: &Wish| {
            let address = Address { display: Some(display.into()), ..wish.address.clone() };
            Pending::new(Wish { address, command: wish.command.clone() })
        };
        let retained = self.retained.iter().filter(|wish| wish.address.includes(display));
        self.pending.splice(..0, retained.map(for_it_alone));
    }

    /// The next command for one of these displays, which are all that there are. Those that none needs are dropped.
    pub fn next(&mut self, displays: &[&str], now: Instant) -> Option<(usize, Wish)> {
        self.pending.retain(|pending| displays.iter().any(|display| pending.is_due_for(display, now)));
        let first = self.pending.first()?;
        Some((displays.iter().position(|display| first.is_due_for(display, now))?, first.wish.clone()))
    }

    /// A newer command may have taken its place meanwhile, and that stays due.
    pub fn note_served(&mut self, wish: &Wish, display: &str) {
        let is_it = |pending: &&mut Pending| pending.wish == *wish && !pending.served.contains(display);
        if let Some(pending) = self.pending.iter_mut().find(is_it) {
            pending.served.insert(display.into());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::topics::Kiosk;
    use super::Delivery::{Passing, Replayed, Retained};
    use super::*;

    fn send(wishes: &mut Wishes, topic: &str, payload: &str, delivery: Delivery) {
        let address = "pi".parse::<Kiosk>().unwrap().address(&format!("vfdd/{topic}")).unwrap();
        let command = Command::read(&address.subject, payload.as_bytes()).unwrap();
        wishes.take(address, command, delivery, Instant::now());
    }

    fn serve_front(wishes: &mut Wishes, after: Duration) -> Vec<Command> {
        let mut commands = Vec::new();
        while let Some((_, wish)) = wishes.next(&["front"], Instant::now() + after) {
            wishes.note_served(&wish, "front");
            commands.push(wish.command);
        }
        commands
    }

    /// Takes texts for `KIOSK/DISPLAY`, and returns the one that `front` is left with, if it gets any.
    fn front_gets(wishes: &mut Wishes, messages: &[(&str, &str, Delivery)]) -> Option<String> {
        for (to, text, delivery) in messages {
            send(wishes, &format!("{to}/text/set"), text, *delivery);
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
            if delivery == Replayed {
                wishes.begin_replay();
            }
            assert_eq!(front_gets(&mut wishes, &[("all/all", text, delivery)]).as_deref(), is_given.then_some(text));
            wishes.end_replay();
        }
    }

    #[test]
    fn what_waits_is_merged_and_notifications_go_stale() {
        let mut wishes = Wishes::default();
        send(&mut wishes, "pi/front/light/set", r#"{"state":"ON","brightness":55}"#, Passing);
        send(&mut wishes, "pi/front/notify", "Door", Passing);
        send(&mut wishes, "pi/front/light/set", r#"{"state":"OFF"}"#, Passing);
        let merged = Command::Light { power: Some(false), brightness: Some(55) };
        assert_eq!(serve_front(&mut wishes, NOTIFICATION_LIFE), [merged]);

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
        assert_eq!(wishes.retained.len(), MAX_TOPICS);
        assert_eq!(serve_front(&mut wishes, Duration::ZERO).len(), 1 + MAX_NOTIFICATIONS);
    }
}
