//! What the bridge has the broker retain.

use std::time::Instant;

use super::{Bridge, Displays};
use crate::mqtt::applied;
use crate::mqtt::daemon::BridgedDisplay;
use crate::mqtt::session::Session;
use crate::mqtt::state::{OFFLINE, ONLINE, Publication, State};

impl Bridge {
    fn caught_up_session(&self) -> Option<&Session> {
        self.session.as_ref().filter(|session| session.has_caught_up())
    }

    /// Sends what has changed.
    pub(super) fn publish(&mut self) {
        let Some(wanted) = self.caught_up_session().map(|session| self.publications(session)) else { return };
        if let Some(session) = &mut self.session {
            session.retain_only(wanted);
        }
    }

    /// The same for only the records of what has been applied, which is cheap enough to follow each command.
    pub(super) fn publish_records(&mut self) {
        let Some(session) = self.caught_up_session() else { return };
        let mut records = self.present().iter().filter_map(|display| self.record(display));
        if records.any(|(topic, payload)| session.retained_at(&topic) != payload) {
            self.publish();
        }
    }

    /// Sends everything again, for a Home Assistant that has just started.
    pub(super) fn repeat(&self) {
        if let Some(session) = self.caught_up_session() {
            for (topic, payload) in self.publications(session) {
                session.retain(&topic, &payload);
            }
        }
    }

    fn record(&self, display: &BridgedDisplay) -> Option<Publication> {
        let name = &display.state.name;
        applied::publication(display, &self.kiosk.display(name), self.command_queue.applied_by(name, Instant::now()))
    }

    /// All that the broker should retain: the configs, the states, and last that the kiosk is there.
    fn publications(&self, session: &Session) -> Vec<Publication> {
        let mut all = match &self.displays {
            Displays::Present(displays) => self.of_displays(displays, true),
            Displays::Away(displays) if self.has_started => self.of_displays(displays, false),
            Displays::Away(_) | Displays::Unseen => self.left_by_earlier_run(session),
        };
        all.push((self.kiosk.status(), ONLINE.into()));
        all
    }

    fn of_displays(&self, displays: &[BridgedDisplay], is_daemon_there: bool) -> Vec<Publication> {
        let (mut configs, mut states) = (Vec::new(), Vec::new());
        for display in displays {
            let state = State { is_online: display.state.is_online && is_daemon_there, ..display.state.clone() };
            let topics = self.kiosk.display(&state.name);
            if self.is_discoverable {
                configs.extend(self.prefix.configs(&self.kiosk, &state));
            }
            states.extend(state.settings_publications(&topics));
            states.extend(self.record(display));
            states.push(state.status_publication(&topics));
        }
        [configs, states].concat()
    }

    /// Without the daemon nothing can be said to have gone, so it stays.
    fn left_by_earlier_run(&self, session: &Session) -> Vec<Publication> {
        let mut all = Vec::new();
        for (topic, payload) in session.retained() {
            let is_withdrawn = self.prefix.has_config_at(&topic) && !self.is_discoverable;
            let is_status = topic.ends_with("/status") && payload == ONLINE;
            if topic != self.kiosk.status() && !is_withdrawn {
                all.push((topic, if is_status { OFFLINE.into() } else { payload }));
            }
        }
        all
    }
}
