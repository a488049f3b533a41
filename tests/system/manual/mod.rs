//! The manual: its configs load, its links lead somewhere, and its diagrams, recipes and programs are true.

mod diagrams;
mod programs;
mod recipes;

use std::fs;
use std::path::Path;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::support::*;

/// The paths of all pages, from the top of the repository.
fn pages() -> Vec<String> {
    let found = Site::new().shell(&format!("cd {} && find *.md docs -name '*.md'", repository("").display()));
    found.unwrap().lines().map(String::from).collect()
}

fn read(path: &str) -> String {
    fs::read_to_string(repository(path)).unwrap()
}

/// A page's blocks of code in one language.
pub fn blocks(page: &str, language: &str) -> Vec<String> {
    let (text, start) = (read(page), format!("```{language}\n"));
    text.split(&start).skip(1).map(|rest| rest.split("```").next().unwrap().into()).collect()
}

#[test]
fn every_config_block_loads() {
    let (site, mut count) = (Site::new(), 0);
    for page in pages() {
        for block in blocks(&page, "toml") {
            let config = if page == "docs/panels.md" {
                fs::write(site.path("panel.toml"), &block).unwrap();
                let chip = if block.contains("segment = ") { "tm1638" } else { "pt6312" };
                format!("[display.front]\nchip = '{chip}'\npanel = 'panel.toml'\nwiring.spi = '0.0'")
            } else if block.contains("chip = ") {
                block
            } else if block.contains("[display.front]\n") {
                block.replace("[display.front]\n", DOTS)
            } else {
                block + DOTS
            };
            site.configure(&config);
            let told = site.shell("touch mqtt-password; vfdctl check -c vfdd.toml 2>&1");
            let is_display_page = page.starts_with("docs/displays");
            assert!(told.as_ref().is_ok_and(|told| !is_display_page || !told.contains("warning")), "{page}: {told:?}");
            count += 1;
        }
    }
    assert!(count >= 20, "{count}");
}

/// The anchors that GitHub gives to a page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let (text, mut anchors, mut is_in_heading) = (fs::read_to_string(page).unwrap(), Vec::<String>::new(), false);
    for event in Parser::new(&text) {
        match event {
            Event::Start(Tag::Heading { .. }) => {
                is_in_heading = true;
                anchors.push(String::new());
            }
            Event::End(TagEnd::Heading(_)) => is_in_heading = false,
            Event::Text(words) | Event::Code(words) if is_in_heading => {
                let words = words.to_lowercase().replace(' ', "-");
                anchors.last_mut().unwrap().extend(words.chars().filter(|c| c.is_alphanumeric() || "-_".contains(*c)));
            }
            _ => {}
        }
    }
    anchors
}

/// A page's links to a file or a heading that is not there.
pub fn broken_links(page: &Path) -> Vec<String> {
    let (text, mut broken) = (fs::read_to_string(page).unwrap(), Vec::new());
    for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
        let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event else { continue };
        let (file, anchor) = dest_url.split_once('#').unwrap_or((&dest_url, ""));
        let target = if file.is_empty() { page.into() } else { page.with_file_name(file) };
        let is_there = || target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()));
        if !dest_url.starts_with("http") && !is_there() {
            broken.push(dest_url.to_string());
        }
    }
    broken
}

#[test]
fn every_link_leads_somewhere_and_the_readme_leads_to_every_page() {
    for page in pages() {
        assert_eq!(broken_links(&repository(&page)), [""; 0], "{page}");
        assert!(page == "README.md" || read("README.md").contains(&format!("({page})")), "{page}");
    }
}
