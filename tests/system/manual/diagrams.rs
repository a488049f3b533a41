//! The wiring diagrams, against the configs that they are drawn from and those that stand beside them.

use std::collections::BTreeSet;

use super::{pages, read};
use crate::support::*;

/// Lines such as `STB to GPIO 8, which is pin 24`. The doctor lists none for I2C, whose pins no config chooses.
fn wires<'a>(lines: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let is_wire = |line: &&str| line.contains(" to GPIO ") && !line.starts_with("SDA") && !line.starts_with("SCL");
    lines.map(str::trim).filter(is_wire).map(String::from).collect()
}

fn drawn_wires(name: &str) -> BTreeSet<String> {
    let svg = read(&format!("docs/pictures/wiring-{name}.svg"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    wires(document.descendants().filter(|node| node.has_tag_name("title")).filter_map(|node| node.text()))
}

fn configured_wires(config: &str) -> BTreeSet<String> {
    let site = Site::new();
    site.configure(config);
    wires(site.shell("vfdctl doctor -c vfdd.toml; true").unwrap().lines())
}

#[test]
fn the_diagrams_are_as_the_script_draws_them() {
    let (script, pictures) = (repository("packaging/diagrams/draw.py"), repository("docs/pictures"));
    let compare = format!(
        "mkdir new old && {} new && cp {}/wiring-* old && diff -r old new",
        script.display(),
        pictures.display()
    );
    assert_eq!(Site::new().shell(&compare), Ok(String::new()), "run packaging/diagrams/draw.py");
}

#[test]
fn each_diagram_has_the_wires_of_its_example_and_of_the_config_below_it() {
    let mut counts = Vec::new();
    for page in pages().into_iter().filter(|page| page.starts_with("docs/displays")) {
        let text = read(&page);
        for (at, start) in text.match_indices("pictures/wiring-") {
            let (name, below) = text[at + start.len()..].split_once(".svg").unwrap();
            let block = below.split("```").nth(1).unwrap().trim_start_matches("toml");
            let example = read(&format!("config/{}.toml", name.trim_end_matches("-5v")));
            assert_eq!(drawn_wires(name), configured_wires(&example), "{name}");
            assert_eq!(drawn_wires(name), configured_wires(block), "{page}");
            counts.push(drawn_wires(name).len());
        }
    }
    assert_eq!((counts.len(), counts.iter().sum()), (11, 43));
}
