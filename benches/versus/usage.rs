//! The processor time, wake-ups and memory of processes, as the kernel counts them.

use std::fs;
use std::time::{Duration, Instant};

use crate::support::Process;

/// Two of vfdd's repairs, so that every round has as many.
pub const ROUND: Duration = Duration::from_secs(3);

/// How often some processes have been given a processor since they started, and for how long.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub wakes: u64,
    pub time: Duration,
}

impl Usage {
    pub fn of(processes: &[&Process]) -> Self {
        let mut total = Self::default();
        for process in processes {
            for thread in fs::read_dir(format!("/proc/{}/task", process.pid())).unwrap() {
                let stat = fs::read_to_string(thread.unwrap().path().join("schedstat")).unwrap();
                let numbers = Vec::from_iter(stat.split_whitespace().map(|number| number.parse::<u64>().unwrap()));
                total.time += Duration::from_nanos(numbers[0]);
                total.wakes += numbers[2];
            }
        }
        total
    }
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub wakes_a_second: f64,
    /// Of one core.
    pub percent: f64,
}

/// What each group of processes takes while `work` runs.
pub fn costs<const N: usize>(groups: [&[&Process]; N], work: impl FnOnce()) -> [Cost; N] {
    let (before, start) = (groups.map(Usage::of), Instant::now());
    work();
    let (after, elapsed) = (groups.map(Usage::of), start.elapsed());
    std::array::from_fn(|at| Cost {
        wakes_a_second: after[at].wakes.saturating_sub(before[at].wakes) as f64 / elapsed.as_secs_f64(),
        percent: 100.0 * after[at].time.saturating_sub(before[at].time).div_duration_f64(elapsed),
    })
}

pub fn megabytes(kibibytes: u64) -> f64 {
    kibibytes as f64 * 1024.0 / 1e6
}

/// The PSS, in which memory that processes share is divided among them. In MB.
pub fn proportional_memory(processes: &[&Process]) -> f64 {
    let kibibytes = |process: &&Process| -> u64 {
        let rollup = fs::read_to_string(format!("/proc/{}/smaps_rollup", process.pid())).unwrap();
        rollup.lines().find_map(|line| line.strip_prefix("Pss:")?.split_whitespace().next()?.parse().ok()).unwrap()
    };
    megabytes(processes.iter().map(kibibytes).sum())
}
