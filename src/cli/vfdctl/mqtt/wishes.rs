//! The last setting on each topic, kept for the displays that have yet to take it.

use std::collections::BTreeSet;

use super::command::Command;
use super::topics::Address;

/// Anyone who may publish can make up topics, so the oldest are forgotten beyond this many.
const MAX_WISHES: usize = 256;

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

struct Wish {
    address: Address,
    command: Command,
    /// What the broker is known to retain on that topic.
    retained: Option<Command>,
    /// The displays that have had it.
    served: BTreeSet<String>,
}

/// In the order in which they apply, so that the last wins.
#[derive(Default)]
pub struct Wishes(Vec<Wish>);

impl Wishes {
    pub fn take(&mut self, address: Address, command: Command, delivery: Delivery) {
        let earlier = self.0.iter().find(|wish| wish.address == address);
        let known = earlier.and_then(|wish| wish.retained.clone());
        let retained = match delivery {
            // Or each reconnection would undo all that has been written since.
            Delivery::Replayed if known.as_ref() == Some(&command) => return,
            // An empty payload clears the glass, and the broker keeps nothing.
            Delivery::Retained if command == Command::Text(String::new()) => None,
            Delivery::Replayed | Delivery::Retained => Some(command.clone()),
            Delivery::Passing => known,
        };
        self.withdraw(&address);
        // The broker does not tell which of its messages is the newest, so the most precise wins.
        let overrules = |wish: &mut Wish| {
            let is_more_precise =
                wish.address.subject == address.subject && wish.address.precision() > address.precision();
            delivery == Delivery::Replayed && is_more_precise && wish.retained.as_ref() == Some(&wish.command)
        };
        let mut overruling: Vec<Wish> = self.0.extract_if(.., overrules).collect();
        self.0.push(Wish { address, command, retained, served: BTreeSet::new() });
        for wish in &mut overruling {
            wish.served.clear();
        }
        self.0.append(&mut overruling);
        self.0.drain(..self.0.len().saturating_sub(MAX_WISHES));
    }

    pub fn withdraw(&mut self, address: &Address) {
        self.0.retain(|wish| wish.address != *address);
    }

    /// The next that a display has yet to take.
    pub fn next_for(&self, display: &str) -> Option<(&Address, &Command)> {
        let is_due = |wish: &&Wish| wish.address.includes(display) && !wish.served.contains(display);
        self.0.iter().find(is_due).map(|wish| (&wish.address, &wish.command))
    }

    pub fn note_served(&mut self, address: &Address, display: &str) {
        if let Some(wish) = self.0.iter_mut().find(|wish| wish.address == *address) {
            wish.served.insert(display.into());
        }
    }

    /// Makes them all due again for a display that has started afresh.
    pub fn renew_for(&mut self, display: &str) {
        for wish in &mut self.0 {
            wish.served.remove(display);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::topics::Kiosk;
    use super::Delivery::{Passing, Replayed, Retained};
    use super::*;

    /// Takes texts for `KIOSK/DISPLAY`, and returns those that `front` is then given.
    fn front_gets(wishes: &mut Wishes, messages: &[(&str, &str, Delivery)]) -> Vec<String> {
        let kiosk: Kiosk = "pi".parse().unwrap();
        for (to, text, delivery) in messages {
            let address = kiosk.address(&format!("vfdd/{to}/text/set")).unwrap();
            wishes.take(address, Command::Text(text.to_string()), *delivery);
        }
        let mut texts = Vec::new();
        while let Some((address, Command::Text(text))) = wishes.next_for("front") {
            texts.push(text.clone());
            wishes.note_served(&address.clone(), "front");
        }
        texts
    }

    #[test]
    fn of_stored_texts_the_most_precise_wins_and_of_live_ones_the_last() {
        let mut wishes = Wishes::default();
        let stored = ["pi/all", "pi/front", "pi/back", "all/all", "all/front"].map(|to| (to, to, Replayed));
        assert_eq!(front_gets(&mut wishes, &stored), ["all/all", "all/front", "pi/all", "pi/front"]);
        assert_eq!(front_gets(&mut wishes, &[("all/all", "Fire", Retained)]), ["Fire"]);

        let withdrawn = [("pi/all", "", Retained), ("all/all", "Fleet", Replayed)];
        assert_eq!(front_gets(&mut Wishes::default(), &withdrawn), ["", "Fleet"]);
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
            let given = front_gets(&mut wishes, &[("all/all", text, delivery)]);
            assert_eq!(given, Vec::from_iter(is_given.then_some(text)), "{text}");
        }
        wishes.renew_for("front");
        assert_eq!(front_gets(&mut wishes, &[]), ["Open"]);
    }

    #[test]
    fn made_up_topics_do_not_add_up() {
        let mut wishes = Wishes::default();
        for number in 0..1000 {
            front_gets(&mut wishes, &[(&format!("all/{number}"), "", Passing)]);
        }
        assert_eq!(wishes.0.len(), MAX_WISHES);
    }
}
