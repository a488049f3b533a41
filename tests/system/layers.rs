//! Imports run one way, as the table in `docs/architecture.md` says, and only two modules know a chip by name.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use vfdd::internals::Chip;

use crate::support::*;

/// The path under `src/` and the code of each source file, without its tests.
fn sources() -> Vec<(String, String)> {
    let listing = run(std::process::Command::new("find").args([".", "-name", "*.rs"]).current_dir(repository("src")));
    let mut sources = Vec::new();
    for path in listing.unwrap().lines().map(|path| path.trim_start_matches("./")) {
        if !path.contains("tests") {
            let text = fs::read_to_string(repository(&format!("src/{path}"))).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            sources.push((path.to_string(), code.to_string()));
        }
    }
    assert!(sources.len() > 100);
    sources
}

/// The module under `src/` that a file belongs to.
fn module(path: &str) -> &str {
    path.split(['/', '.']).next().unwrap()
}

#[test]
fn each_module_uses_only_those_above_it() {
    let page = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let rows =
        page.lines().skip_while(|line| !line.starts_with("| Under")).skip(2).map_while(|line| line.split('|').nth(1));
    let layers: BTreeMap<&str, usize> = (0..)
        .zip(rows)
        .flat_map(|(layer, row)| row.split('`').skip(1).step_by(2).map(move |name| (name, layer)))
        .collect();

    for (path, code) in sources().iter().filter(|(path, _)| path != "lib.rs") {
        for rest in code.split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphabetic()).next().unwrap();
            assert!(module(path) == used || layers[used] < layers[module(path)], "{path} uses {used}");
        }
    }
}

/// The modules that a file names through `crate::` or `super::`, each as its path under `src/`.
fn used_modules(own: &[&str], code: &str) -> Vec<Vec<String>> {
    let mut used = Vec::new();
    let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if code[..at].ends_with("::") {
            continue;
        }
        let (path, rest) = code[at..].split_at(code[at..].find(|c| !is_in_path(c)).unwrap());
        let list = rest.strip_prefix('{').map_or("", |rest| rest.split('}').next().unwrap());
        for item in list.split(',') {
            let mut module: Vec<String> = own.iter().map(|name| name.to_string()).collect();
            for name in format!("{path}{}", item.trim()).split("::") {
                match name {
                    "crate" => module.clear(),
                    "super" => module.truncate(module.len() - 1),
                    _ => module.push(name.into()),
                }
            }
            used.push(module);
        }
    }
    used
}

#[test]
fn no_modules_of_one_folder_use_each_other_in_a_circle() {
    let mut uses = BTreeSet::new();
    for (path, code) in sources() {
        let own: Vec<&str> = path.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
        for used in used_modules(&own, &code) {
            // Where the two paths part, they name two neighbours.
            if let Some(depth) = own.iter().zip(&used).position(|(own, used)| own != used) {
                uses.insert((own[..=depth].join("::"), used[..=depth].join("::")));
            }
        }
    }
    assert!(uses.contains(&("display::worker".into(), "display::health".into())));
    // A module that uses nothing is in no circle, and nor is one that nothing uses. Without them, only circles stay.
    loop {
        let before = uses.clone();
        uses.retain(|(user, used)| {
            before.iter().any(|(_, to)| to == user) && before.iter().any(|(from, _)| from == used)
        });
        if uses == before {
            break;
        }
    }
    assert_eq!(uses, BTreeSet::new());
}

#[test]
fn only_the_chips_and_their_models_name_a_chip() {
    let spellings = |name: &str| [name.to_lowercase(), name.to_lowercase().replace('-', "_")];
    let names = Chip::all().flat_map(|chip| chip.aliases.iter().map(|alias| alias.name).chain([chip.name]));
    let mut forbidden: Vec<String> = names.flat_map(spellings).collect();
    // Nor may code reach into the folder of a kind of chip.
    let kinds = fs::read_dir(repository("src/chip")).unwrap().flatten().filter(|entry| entry.path().is_dir());
    forbidden.extend(kinds.map(|kind| format!("{}::", kind.file_name().display())));

    for (path, code) in sources() {
        // The library exports the commands, the tests' support picks chips to try, and some panels are named after one.
        if ["chip", "sim", "lib", "internals"].contains(&module(&path)) || path == "panel/built_in.rs" {
            continue;
        }
        let code = code.to_lowercase();
        let named: Vec<&String> = forbidden.iter().filter(|name| code.contains(*name)).collect();
        assert!(named.is_empty(), "{path} names {named:?}; ask the chip's description what it can do");
    }
}
