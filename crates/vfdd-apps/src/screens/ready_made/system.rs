//! The machine's facts, on as few pages as the display allows.

use std::path::Path;
use std::time::Duration;

use crate::config::Words;
use crate::screens::context::Context;
use crate::screens::page::{Geometry, Page, Row, labelled};
use crate::template::RowTemplate;
use crate::values::network::{self, Address};
use crate::values::{machine, next_tick};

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

fn figure_rows(disk_percent: Option<u8>, sysfs: &Path, geometry: &Geometry, words: &Words) -> Vec<Row> {
    let is_wide = geometry.columns >= WIDE;
    let temperature = machine::temperature(sysfs).map(|celsius| format!("{celsius:.0}°C"));
    let decimals = if is_wide || !geometry.has_dots { 2 } else { 1 };
    let load = machine::load().map(|load| format!("{load:.decimals$}"));
    let mut rows = Vec::new();
    match (temperature, load) {
        (Some(temperature), Some(load)) if is_wide => {
            rows.push(Row::ends(format!("{} {load}", words.get("load")), temperature))
        }
        (temperature, load) => {
            rows.extend(temperature.map(|temperature| labelled(words.get("cpu"), &temperature, geometry)));
            rows.extend(load.map(|load| labelled(words.get("load"), &load, geometry)));
        }
    }
    if let Some(percent) = disk_percent {
        // Segment displays have no percent sign that anyone would know.
        let figure = if geometry.has_dots { format!("{percent}%") } else { percent.to_string() };
        let with_bar =
            Row { bar: Some(percent.into()), ..Row::ends(format!("{} ", words.get("disk")), format!(" {figure}")) };
        rows.push(if is_wide { with_bar } else { labelled(words.get("disk"), &figure, geometry) });
    }
    rows
}

fn page(rows: &[Row], geometry: &Geometry) -> Page {
    let overhang = rows.iter().map(|row| geometry.width(&row.text).saturating_sub(geometry.columns)).max().unwrap_or(0);
    Page { turn: Some(TURN + CELL_TIME * overhang as u32), ..Page::of(rows.into()) }
}

pub fn warning(geometry: &Geometry, words: &Words) -> Page {
    let (alarm, advice) = (words.get("under_voltage"), words.get("check_supply"));
    let lines: &[&str] = match (geometry.columns, geometry.rows) {
        (..WIDE, _) => &[words.get_or("under_voltage", if geometry.has_dots { "Low volt" } else { "Lo PSU" })],
        (_, 1) => &[alarm],
        (_, 2 | 3) => &[alarm, advice],
        _ => &["", alarm, advice],
    };
    page(&Vec::from_iter(lines.iter().copied().map(Row::plain)), geometry)
}

pub fn pages(disk: &Path, sysfs: &Path, context: &mut Context) -> Vec<Page> {
    context.note_change_at(Some(next_tick(machine::PERIOD)));
    let (geometry, words, addresses) = (context.geometry, context.words, network::addresses());
    let mut names = vec![Row::plain(machine::host())];
    names.extend(addresses.iter().map(|address| address_row(address, geometry)));
    if addresses.is_empty() {
        let is_wide = geometry.columns >= WIDE;
        names.push(Row::plain(if is_wide { words.get("no_network") } else { words.get_or("no_network", "No net") }));
    }
    let figures = figure_rows(context.readings.disk(disk), sysfs, geometry, words);
    let groups = if names.len() + figures.len() <= geometry.rows {
        vec![[names, figures].concat()]
    } else {
        vec![names, figures]
    };
    groups.iter().flat_map(|rows| rows.chunks(geometry.rows)).map(|rows| page(rows, geometry)).collect()
}

/// Nearly the same as templates, which know of only one address.
pub fn rows() -> Vec<RowTemplate> {
    vec![
        RowTemplate::plain("{{ host }}"),
        RowTemplate::plain("{{ address | default(words.no_network) }}"),
        RowTemplate::new("{{ words.load }} {{ '%.2f' | format(load) }}", "", "{{ temperature | round | int }}°C"),
        RowTemplate::new("{{ words.disk }} ", "", " {{ disk }}%").with_bar("disk"),
    ]
}
