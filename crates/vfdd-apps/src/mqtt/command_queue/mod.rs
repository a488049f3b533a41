//! The commands that displays have yet to take, and those that the broker retains as their wanted state.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::applied::Digest;
use super::command::Command;
use super::topics::Address;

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
    /// From what the broker keeps, when it is asked which of the messages that have just come are retained.
    Rechecked,
}

#[derive(Clone, PartialEq, Eq)]
pub struct QueuedCommand {
    pub address: Address,
    pub command: Command,
    /// Of its topic and its payload.
    pub digest: Digest,
}

impl QueuedCommand {
    fn overrules(&self, other: &Self) -> bool {
        self.address.subject.overlaps(&other.address.subject) && self.address.precision() > other.address.precision()
    }
}

/// Tells a waiting command from any other, even from the same one again.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ticket(u64);

struct Pending {
    ticket: Ticket,
    queued: QueuedCommand,
    stale_at: Option<Instant>,
    /// Set if the other displays that it addresses have had it before.
    only_for: Option<String>,
    /// The displays that have had it.
    served: BTreeSet<String>,
}

impl Pending {
    fn is_due_for(&self, display: &str, now: Instant) -> bool {
        self.queued.address.includes(display)
            && self.only_for.as_ref().is_none_or(|only| only == display)
            && !self.served.contains(display)
            && self.stale_at.is_none_or(|at| now < at)
    }
}

/// A command that a display has yet to take.
pub struct Due {
    /// Its place among the displays.
    pub display: usize,
    pub queued: QueuedCommand,
    pub ticket: Ticket,
}

/// One command for each topic, the most precise last.
#[derive(Default)]
struct Store(Vec<QueuedCommand>);

impl Store {
    fn remove(&mut self, address: &Address) {
        self.0.retain(|queued| queued.address != *address);
    }

    fn insert(&mut self, queued: QueuedCommand) {
        self.remove(&queued.address);
        let place = self.0.partition_point(|kept| kept.address.precision() <= queued.address.precision());
        self.0.insert(place, queued);
        keep_last(&mut self.0, MAX_TOPICS);
    }
}

#[derive(Default)]
pub struct CommandQueue {
    /// In the order in which they apply, so that the last wins.
    pending: Vec<Pending>,
    last_ticket: Ticket,
    retained: Store,
    /// What the broker has replayed so far on this connection. It counts only once it is complete.
    replayed: Store,
}

fn keep_last<T>(list: &mut Vec<T>, most: usize) {
    list.drain(..list.len().saturating_sub(most));
}

impl CommandQueue {
    pub fn begin_replay(&mut self) {
        self.replayed = Store::default();
    }

    /// Only what has changed is due, or each reconnection would undo all that has been written since.
    pub fn end_replay(&mut self) {
        let former = std::mem::replace(&mut self.retained, std::mem::take(&mut self.replayed));
        for queued in self.retained.0.clone() {
            if !former.0.contains(&queued) {
                self.queue_under_more_precise(queued);
            }
        }
    }

    /// Ends a replay that makes nothing due.
    pub fn end_replay_quietly(&mut self) {
        self.retained = std::mem::take(&mut self.replayed);
    }

    /// Takes a command, or with `None` the withdrawal of one.
    pub fn take(
        &mut self,
        address: Address,
        command: Option<Command>,
        digest: Digest,
        delivery: Delivery,
        now: Instant,
    ) {
        if delivery == Delivery::Retained {
            self.retained.remove(&address);
        }
        let Some(command) = command else { return };
        let queued = QueuedCommand { address, command, digest };
        match delivery {
            Delivery::Passing if queued.address.subject.is_event() => self.queue_notification(queued, now),
            _ if queued.address.subject.is_event() => {}
            Delivery::Passing => self.queue(queued),
            Delivery::Retained if queued.command.is_withdrawal() => self.queue_under_more_precise(queued),
            Delivery::Retained => {
                self.retained.insert(queued.clone());
                self.queue(queued);
            }
            Delivery::Replayed => self.replayed.insert(queued),
            Delivery::Rechecked => {
                self.retained.insert(queued.clone());
                self.replayed.insert(queued);
            }
        }
    }

    fn with_ticket(&mut self, queued: QueuedCommand) -> Pending {
        self.last_ticket.0 += 1;
        Pending { ticket: self.last_ticket, queued, stale_at: None, only_for: None, served: BTreeSet::new() }
    }

    /// What it overrides on its topic is dropped, so a flood builds no queue.
    fn queue(&mut self, queued: QueuedCommand) {
        self.pending.retain_mut(|earlier| {
            if earlier.queued.address != queued.address {
                return true;
            }
            let Some(rest) = earlier.queued.command.left_by(&queued.command) else { return false };
            earlier.queued.command = rest;
            true
        });
        let pending = self.with_ticket(queued);
        self.pending.push(pending);
        keep_last(&mut self.pending, MAX_TOPICS + MAX_NOTIFICATIONS);
    }

    /// The broker does not tell which of its messages is the newest, so the most precise wins.
    fn queue_under_more_precise(&mut self, queued: QueuedCommand) {
        let overruling: Vec<QueuedCommand> =
            self.retained.0.iter().filter(|kept| kept.overrules(&queued)).cloned().collect();
        self.queue(queued);
        for queued in overruling {
            self.queue(queued);
        }
    }

    fn queue_notification(&mut self, queued: QueuedCommand, now: Instant) {
        self.pending.retain(|pending| pending.stale_at.is_none_or(|at| now < at));
        let mut events = self.pending.iter().enumerate().filter(|(_, pending)| pending.stale_at.is_some());
        if let Some((oldest, _)) = events.next().filter(|_| events.count() + 1 >= MAX_NOTIFICATIONS) {
            self.pending.remove(oldest);
        }
        let pending = self.with_ticket(queued);
        self.pending.push(Pending { stale_at: Some(now + NOTIFICATION_LIFE), ..pending });
    }

    /// Gives a display what is retained, before anything that is waiting. It leaves out what the display has `applied`
    /// before, unless that overrules something new.
    pub fn renew_for(&mut self, display: &str, applied: &[Digest]) {
        let mut renewed: Vec<Pending> = Vec::new();
        for queued in self.retained.0.clone().into_iter().filter(|queued| queued.address.includes(display)) {
            if !applied.contains(&queued.digest) || renewed.iter().any(|earlier| queued.overrules(&earlier.queued)) {
                renewed.push(Pending { only_for: Some(display.into()), ..self.with_ticket(queued) });
            }
        }
        self.pending.splice(..0, renewed);
    }

    /// The retained commands that a display has had.
    pub fn applied_by(&self, display: &str, now: Instant) -> Vec<Digest> {
        let is_due = |queued: &QueuedCommand| {
            self.pending
                .iter()
                .any(|pending| pending.queued.digest == queued.digest && pending.is_due_for(display, now))
        };
        let applied = self.retained.0.iter().filter(|queued| queued.address.includes(display) && !is_due(queued));
        applied.map(|queued| queued.digest).collect()
    }

    /// The next command for one of these displays, which are all that there are. Those that none needs are dropped.
    pub fn next(&mut self, displays: &[&str], now: Instant) -> Option<Due> {
        self.pending.retain(|pending| displays.iter().any(|display| pending.is_due_for(display, now)));
        let first = self.pending.first()?;
        let display = displays.iter().position(|display| first.is_due_for(display, now))?;
        Some(Due { display, queued: first.queued.clone(), ticket: first.ticket })
    }

    pub fn note_served(&mut self, ticket: Ticket, display: &str) {
        if let Some(pending) = self.pending.iter_mut().find(|pending| pending.ticket == ticket) {
            pending.served.insert(display.into());
        }
    }
}

#[cfg(test)]
mod tests;
