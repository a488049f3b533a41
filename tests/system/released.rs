//! What users have from each release still works: its configs, panel files, ROM maps, bindings, saved state, D-Bus
//! members, commands and units. `tests/released/record` has stored each release's answers.

use std::fs;

use crate::support::*;

#[test]
fn release_0_1_0_still_gets_every_answer() {
    replay("0.1.0");
}

#[test]
fn release_0_2_0_still_gets_every_answer() {
    replay("0.2.0");
}

#[test]
fn release_0_2_0_still_has_every_unit() {
    let units = fs::read_to_string(repository("tests/released/0.2.0/units.txt")).unwrap();
    assert_eq!(units.lines().count(), 9);
    for unit in units.lines() {
        assert!(repository("systemd").join(unit).exists(), "{unit}");
    }
}

fn replay(version: &str) {
    let site = Site::new();
    let client = std::env::var("VFDD_CLIENT_FOLDER").map_or(String::new(), |folder| format!("PATH={folder}:$PATH"));
    let script = repository(&format!("tests/released/session-{version}"));
    let mut session = site.spawn(&format!("{client} exec {}", script.display()));
    assert_eq!(session.finish(), Some(0), "{}", session.output());

    // There may be more to tell by now, such as new members and new keys in JSON.
    let old = fs::read_to_string(repository(&format!("tests/released/{version}/answers.txt"))).unwrap();
    let new = session.output();
    let mut new_lines = new.lines().map(|line| line.trim_end_matches(','));
    assert!(old.lines().count() > 300);
    for (number, line) in (1..).zip(old.lines().map(|line| line.trim_end_matches(','))) {
        assert!(new_lines.any(|new| new == line), "line {number} is missing: {line}\n{new}");
    }
    let failures = |answers: &str| answers.matches("\nexit ").count();
    assert_eq!(failures(&new), failures(&old), "{new}");
}
