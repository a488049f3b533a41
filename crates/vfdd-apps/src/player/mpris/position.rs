//! The position of a player that does not keep it up to date. shairport-sync always says 0.

use std::time::Duration;

use tokio::time::Instant;

use crate::player::status::{State, Status};

#[derive(Default)]
pub struct PositionKeeper(Option<Reading>);

struct Reading {
    /// As the player gave it.
    status: Status,
    /// What was taken for the position.
    elapsed: Duration,
    seek_count: u64,
    at: Instant,
}

impl PositionKeeper {
    /// The position that a player gives, unless that is the very same as before. Then the time is counted on.
    pub fn correct(&mut self, status: &Status, seek_count: u64, now: Instant) -> Option<Duration> {
        let is_no_news = |last: &Reading| {
            let is_same_playing = last.status.track == status.track && last.status.state != State::Stopped;
            is_same_playing && last.status.elapsed == status.elapsed && last.seek_count == seek_count
        };
        let elapsed = match self.0.take().filter(is_no_news) {
            Some(last) if last.status.state == State::Playing => last.elapsed + (now - last.at).mul_f64(status.speed()),
            Some(last) => last.elapsed,
            None => status.elapsed?,
        };
        self.0 = Some(Reading { status: status.clone(), elapsed, seek_count, at: now });
        Some(elapsed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::player::Track;

    #[test]
    fn a_position_that_stands_still_is_counted_on_and_one_that_moves_is_believed() {
        use State::{Paused, Playing, Stopped};
        let (mut keeper, start) = (PositionKeeper::default(), Instant::now());
        for (second, state, title, given, seek_count, shown) in [
            (0, Playing, "one", 0, 0, 0),
            (8, Paused, "one", 0, 0, 8),
            (20, Playing, "one", 0, 0, 8),
            (22, Playing, "one", 0, 0, 10),
            (23, Playing, "two", 0, 0, 0),
            (25, Stopped, "two", 0, 0, 2),
            (26, Playing, "two", 0, 0, 0),
            (30, Playing, "two", 0, 1, 0),
            (31, Playing, "two", 99, 1, 99),
            (40, Playing, "two", 0, 1, 0),
        ] {
            let track = Track { title: title.into(), ..Track::default() };
            let status = Status { state, track, elapsed: Some(Duration::from_secs(given)), ..Status::default() };
            let elapsed = keeper.correct(&status, seek_count, start + Duration::from_secs(second));
            assert_eq!(elapsed, Some(Duration::from_secs(shown)), "at {second}");
        }
    }
}
