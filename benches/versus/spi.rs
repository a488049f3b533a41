//! Simulated time on an SPI wire, against the least that the datasheets allow at the same clock.

use std::collections::BTreeSet;

use vfd_drivers::Chip;
use vfdd_testkit::Rig;

use crate::report::{Report, Unit};

/// What the Pi's kernel puts between two frames of a message, in µs like the waits below. No chip needs more.
const KERNEL_GAP: f64 = 10.0;

/// A datasheet's shortest waits.
#[derive(Clone, Copy)]
struct Timing {
    byte_gap: f64,
    hold: f64,
}

const PT6314: Timing = Timing { byte_gap: 0.0, hold: 0.5 };
const PT6302: Timing = Timing { byte_gap: 8.0, hold: 16.0 };
const CU_U: Timing = Timing { byte_gap: 0.0, hold: 0.5 };
/// At its default clock, half a period is more than the 2 µs that it needs between bytes.
const FUTABA: Timing = Timing { byte_gap: 0.0, hold: 1.0 };
const SEGMENT: Timing = Timing { byte_gap: 0.0, hold: 1.0 };

/// The least time for frames of these lengths, where a byte takes `byte`.
fn least(Timing { byte_gap, hold }: Timing, frames: &[u32], byte: f64) -> f64 {
    frames.iter().map(|bytes| f64::from(*bytes) * (byte + byte_gap) - byte_gap + hold + KERNEL_GAP).sum::<f64>()
        - KERNEL_GAP
}

/// A display, and the fewest frames, by their length, that change one cell and that change every cell.
struct Case {
    chip: &'static str,
    columns: usize,
    rows: usize,
    timing: Timing,
    one_cell: Vec<u32>,
    every_cell: Vec<u32>,
}

fn dot_matrices() -> [Case; 5] {
    [
        Case { chip: "pt6314", columns: 20, rows: 2, timing: PT6314, one_cell: vec![2; 2], every_cell: vec![2; 42] },
        Case { chip: "pt6302", columns: 16, rows: 1, timing: PT6302, one_cell: vec![2], every_cell: vec![17] },
        Case { chip: "cu-u", columns: 20, rows: 4, timing: CU_U, one_cell: vec![2; 2], every_cell: vec![2; 81] },
        Case { chip: "8-md-06inkm", columns: 8, rows: 1, timing: FUTABA, one_cell: vec![2], every_cell: vec![9] },
        Case { chip: "16-sd-13gink", columns: 16, rows: 1, timing: FUTABA, one_cell: vec![2], every_cell: vec![17] },
    ]
}

/// Up to eight digits of seven segments, at the addresses that the chip's model has for them.
fn segment_case(chip: Chip) -> Option<Case> {
    let datasheet = vfd_sim::segment_datasheet(chip.name)?;
    let frames = |digits: usize| {
        let addresses = (1..=digits).flat_map(|grid| (1..=7).map(move |sg| (datasheet.segment)(grid, sg).0));
        let addresses = Vec::from_iter(BTreeSet::from_iter(addresses));
        // To write two bytes in between again costs less than a new frame. Each frame starts with its address.
        addresses
            .chunk_by(|first, next| next - first <= 3)
            .map(|run| (run[run.len() - 1] - run[0] + 2) as u32)
            .collect()
    };
    let columns = chip.max_grids().min(8);
    Some(Case { chip: chip.name, columns, rows: 1, timing: SEGMENT, one_cell: frames(1), every_cell: frames(columns) })
}

/// Our time and the least on a Pi, in seconds: for one cell, and for every cell.
fn times(Case { chip, columns, rows, timing, one_cell, every_cell }: Case) -> [(f64, f64); 2] {
    let mut rig = Rig::on_spi(&format!("chip = '{chip}'\ncolumns = {columns}\nrows = {rows}"));
    let byte = 8e6 / f64::from(rig.config.wiring.spi().unwrap().speed_hz);
    let full = vec!["8".repeat(columns); rows].join("\n");
    [("8", one_cell), (&*full, every_cell)].map(|(text, frames)| {
        rig.round_trip("");
        let start = rig.bench().now();
        rig.round_trip(text);
        ((rig.bench().now() - start) as f64 / 1e9, least(timing, &frames, byte) / 1e6)
    })
}

/// The least and the greatest.
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, 0.0], |[low, high], value| [low.min(value), high.max(value)])
}

pub fn measure(report: &mut Report) {
    let cases = Vec::from_iter(dot_matrices().into_iter().chain(Chip::all().filter_map(segment_case)).map(times));
    report.heading(&format!("On SPI, over {} chips", cases.len()), "The least on a Pi");
    for (at, change) in ["One cell", "Every cell"].into_iter().enumerate() {
        let times = || cases.iter().map(|case| case[at]);
        let show = |range: [f64; 2]| range.map(|time| Unit::Seconds.show(time)).join(" to ");
        let [low, high] = range(times().map(|(ours, least)| ours / least));
        let ours = format!("{}, {low:.2} to {high:.2} times", show(range(times().map(|(ours, _)| ours))));
        report.row(change, &show(range(times().map(|(_, least)| least))), &ours, "1.25 times", high <= 1.25);
    }
}
