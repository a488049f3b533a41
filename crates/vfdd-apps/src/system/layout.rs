//! The facts, on as few pages as the display allows.

use std::time::Duration;

use super::facts::{Address, Facts};
use crate::page::{Geometry, Page, Row};

/// From this width on, two figures share a row, and the disk has a bar.
const WIDE: usize = 16;

/// How long a page shows, and how much longer for each cell that it has to scroll by.
const TURN: Duration = Duration::from_secs(3);
const CELL_TIME: Duration = Duration::from_millis(250);

fn address_row(Address { interface, ip }: &Address, geometry: &Geometry) -> Row {
    let ip = ip.to_string();
    if geometry.width(interface) + geometry.width(&ip) < geometry.columns {
        Row::ends(interface, ip)
    } else {
        Row::plain(ip)
    }
}

/// A label and its figure. If they do not fit, the label is cut.
fn figure_row(label: &str, figure: &str, geometry: &Geometry) -> Row {
    let room = geometry.columns.saturating_sub(geometry.width(figure) + 1);
    Row::ends(String::from_iter(label.chars().take(room)), figure)
}

fn figure_rows(facts: &Facts, geometry: &Geometry) -> Vec<Row> {
    let is_wide = geometry.columns >= WIDE;
    let temperature = facts.celsius.map(|celsius| format!("{celsius:.0}°C"));
    let decimals = if is_wide || !geometry.has_dots { 2 } else { 1 };
    let load = facts.load.map(|load| format!("{load:.decimals$}"));
    let mut rows = Vec::new();
    match (temperature, load) {
        (Some(temperature), Some(load)) if is_wide => rows.push(Row::ends(format!("Load {load}"), temperature)),
        (temperature, load) => {
            rows.extend(temperature.map(|temperature| figure_row("CPU", &temperature, geometry)));
            rows.extend(load.map(|load| figure_row("Load", &load, geometry)));
        }
    }
    if let Some(percent) = facts.disk_percent {
        // Segment displays have no percent sign that anyone would know.
        let figure = if geometry.has_dots { format!("{percent}%") } else { percent.to_string() };
        let with_bar = Row { bar: Some(percent), ..Row::ends("Disk ", format!(" {figure}")) };
        rows.push(if is_wide { with_bar } else { figure_row("Disk", &figure, geometry) });
    }
    rows
}

fn page(rows: &[Row], geometry: &Geometry) -> Page {
    let overhang = rows.iter().map(|row| geometry.width(&row.text).saturating_sub(geometry.columns)).max().unwrap_or(0);
    Page { turn: Some(TURN + CELL_TIME * overhang as u32), ..Page::of(rows.into()) }
}

pub fn warning(geometry: &Geometry) -> Page {
    let lines: &[&str] = match (geometry.columns, geometry.rows) {
        (..WIDE, _) if geometry.has_dots => &["Low volt"],
        (..WIDE, _) => &["Lo PSU"],
        (_, 1) => &["Under-voltage!"],
        (_, 2 | 3) => &["Under-voltage!", "Check the supply"],
        _ => &["", "Under-voltage!", "Check the supply"],
    };
    page(&Vec::from_iter(lines.iter().copied().map(Row::plain)), geometry)
}

pub fn pages(facts: &Facts, geometry: &Geometry) -> Vec<Page> {
    let mut names = vec![Row::plain(&facts.host)];
    names.extend(facts.addresses.iter().map(|address| address_row(address, geometry)));
    if facts.addresses.is_empty() {
        names.push(Row::plain(if geometry.columns >= WIDE { "No network" } else { "No net" }));
    }
    let figures = figure_rows(facts, geometry);
    let groups = if names.len() + figures.len() <= geometry.rows {
        vec![[names, figures].concat()]
    } else {
        vec![names, figures]
    };
    let mut pages: Vec<Page> =
        groups.iter().flat_map(|rows| rows.chunks(geometry.rows)).map(|rows| page(rows, geometry)).collect();
    if facts.is_under_voltage {
        pages.push(warning(geometry));
    }
    pages
}
