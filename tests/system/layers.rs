//! Imports run one way, as the table in `docs/architecture.md` says.

use std::collections::BTreeMap;
use std::fs;

use crate::support::*;

#[test]
fn each_module_uses_only_those_above_it() {
    let page = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let rows =
        page.lines().skip_while(|line| !line.starts_with("| Under")).skip(2).map_while(|line| line.split('|').nth(1));
    let layers: BTreeMap<&str, usize> = (0..)
        .zip(rows)
        .flat_map(|(layer, row)| row.split('`').skip(1).step_by(2).map(move |name| (name, layer)))
        .collect();

    let search = "grep -rEo --include=*.rs --exclude=lib.rs --exclude=tests.rs --exclude-dir=tests crate::[a-z]+ .";
    let mut words = search.split(' ');
    let uses =
        run(std::process::Command::new(words.next().unwrap()).args(words).current_dir(repository("src"))).unwrap();
    for line in uses.lines() {
        let (user, used) = (line.split(['/', '.']).nth(2).unwrap(), line.rsplit("::").next().unwrap());
        assert!(user == used || layers[used] < layers[user], "{line}");
    }
}
