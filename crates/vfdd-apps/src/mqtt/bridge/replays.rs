//! When the bridge asks for what the broker retains, and what follows from that.

use std::time::Instant;

use super::{Bridge, Displays};
use crate::mqtt::applied;
use crate::mqtt::replay::{Purpose, Replay};
use crate::mqtt::state::Publication;

impl Bridge {
    /// Ends the replay if it is complete, and begins the next if one is wanted.
    pub(super) fn advance_replays(&mut self) {
        let is_complete = |replay: &mut Replay| replay.ends_at().is_some_and(|at| at <= Instant::now());
        if let Some(replay) = self.session.as_mut().and_then(|session| session.replay.take_if(is_complete)) {
            self.end_replay(replay.purpose);
        }
        let idle_session = self.session.as_mut().filter(|session| session.replay.is_none());
        if let Some(purpose) = idle_session.and_then(|session| session.wanted_replay.take()) {
            self.begin_replay(purpose);
        }
    }

    fn begin_replay(&mut self, purpose: Purpose) {
        let mut passing = self.exact_setters();
        if purpose == Purpose::CatchUp {
            passing.extend(self.kiosk.state_filters().into_iter().chain([self.prefix.config_filter(&self.kiosk)]));
            passing.extend(self.exact_own_topics());
        }
        self.command_queue.begin_replay();
        if let Some(session) = &mut self.session {
            session.replay = Some(Replay::begin(purpose, &session.client, &self.kiosk.setting_filters(), &passing));
        }
    }

    fn end_replay(&mut self, purpose: Purpose) {
        if self.has_started && purpose == Purpose::CatchUp {
            self.command_queue.end_replay();
        } else {
            self.command_queue.end_replay_quietly();
        }
        if let (false, Displays::Present(displays), Some(session)) = (self.has_started, &self.displays, &self.session)
            && session.has_caught_up()
        {
            for display in displays {
                let name = &display.state.name;
                self.command_queue.renew_for(name, &applied::recorded(display, &self.kiosk.display(name), session));
            }
            self.has_started = true;
        }
        self.publish();
    }

    fn settings(&self) -> impl Iterator<Item = Publication> {
        let states = self.present().iter().map(|display| &display.state);
        states.flat_map(|state| state.settings_publications(&self.kiosk.display(&state.name)))
    }

    /// The topics of the commands for the displays. RabbitMQ gives no retained message to a filter with a wildcard.
    pub(super) fn exact_setters(&self) -> Vec<String> {
        let mut topics: Vec<String> = self.settings().flat_map(|(topic, _)| self.kiosk.setters_of(&topic)).collect();
        topics.sort();
        topics.dedup();
        topics
    }

    /// The same for what an earlier run may have left.
    fn exact_own_topics(&self) -> Vec<String> {
        let mut topics: Vec<String> = self.settings().map(|(topic, _)| topic).collect();
        for display in self.present() {
            topics.push(self.kiosk.display(&display.state.name).applied());
            topics.extend(self.prefix.configs(&self.kiosk, &display.state).into_iter().map(|(topic, _)| topic));
        }
        topics
    }
}
