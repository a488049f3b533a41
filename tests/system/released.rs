//! What users have from release 0.1.0 still works: its configs, panel files, ROM maps, saved state, D-Bus members and
//! commands. `tests/released/record` has stored that release's answers.

use std::fs;

use crate::support::*;

#[test]
fn every_answer_of_the_release_is_still_given() {
    let site = Site::new();
    let client = std::env::var("VFDD_CLIENT_FOLDER").map_or(String::new(), |folder| format!("PATH={folder}:$PATH"));
    let mut session = site.spawn(&format!("{client} exec {}", repository("tests/released/session").display()));
    assert_eq!(session.finish(), Some(0), "{}", session.output());

    // There may be more to tell by now, such as new members and new keys in JSON.
    let (old, new) = (fs::read_to_string(repository("tests/released/0.1.0/answers.txt")).unwrap(), session.output());
    let mut new_lines = new.lines().map(|line| line.trim_end_matches(','));
    assert!(old.lines().count() > 300);
    for (number, line) in (1..).zip(old.lines().map(|line| line.trim_end_matches(','))) {
        assert!(new_lines.any(|new| new == line), "line {number} is missing: {line}\n{new}");
    }
    let failures = |answers: &str| answers.matches("\nexit ").count();
    assert_eq!(failures(&new), failures(&old), "{new}");
}
