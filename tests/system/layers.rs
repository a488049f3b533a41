//! Imports run one way, as the table in `docs/architecture.md` says, and only two modules know a chip by name.

use std::collections::BTreeMap;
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
