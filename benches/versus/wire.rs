//! Simulated time on an SPI wire, against the least that the datasheets allow at the same clock.

use std::collections::BTreeSet;

use vfd_drivers::Chip;
use vfdd_testkit::Rig;

use crate::Report;

/// What the Pi's kernel puts between two frames of a message, in µs like all times here.
const KERNEL_GAP: f64 = 10.0;

/// A datasheet's shortest waits.
#[derive(Clone, Copy)]
struct Timing {
    byte_gap: f64,
    hold: f64,
    frame_gap: f64,
}

const PT6314: Timing = Timing { byte_gap: 0.0, hold: 0.5, frame_gap: 0.5 };
const PT6302: Timing = Timing { byte_gap: 8.0, hold: 16.0, frame_gap: 0.3 };
const CU_U: Timing = Timing { byte_gap: 0.0, hold: 0.5, frame_gap: 0.666 };
/// At its default clock, half a period is more than the 2 µs that it needs between bytes.
const FUTABA: Timing = Timing { byte_gap: 0.0, hold: 1.0, frame_gap: 1.0 };
const SEGMENT: Timing = Timing { byte_gap: 0.0, hold: 1.0, frame_gap: 1.0 };

/// The least time for frames of these lengths, with `gap` between them, where a byte takes `byte`.
fn least(Timing { byte_gap, hold, .. }: Timing, frames: &[u32], byte: f64, gap: f64) -> f64 {
    frames.iter().map(|bytes| f64::from(*bytes) * (byte + byte_gap) - byte_gap + hold + gap).sum::<f64>() - gap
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

pub fn measure(report: &mut Report) {
    println!(
        "\n| Chip | Change | vfdd | Least, on a Pi | Ratio | Least, by the datasheet alone |\n|---|---|---|---|---|---|"
    );
    let cases = dot_matrices().into_iter().chain(Chip::all().filter_map(segment_case));
    for Case { chip, columns, rows, timing, one_cell, every_cell } in cases {
        let mut rig = Rig::on_spi(&format!("chip = '{chip}'\ncolumns = {columns}\nrows = {rows}"));
        let byte = 8e6 / f64::from(rig.config.wiring.spi().unwrap().speed_hz);
        let full = vec!["8".repeat(columns); rows].join("\n");
        for (change, text, frames) in
            [("one cell".into(), "8", &one_cell), (format!("{columns}x{rows}"), &*full, &every_cell)]
        {
            rig.round_trip("");
            let start = rig.bench().now();
            rig.round_trip(text);
            let ours = (rig.bench().now() - start) as f64 / 1000.0;
            let (on_a_pi, alone) =
                (least(timing, frames, byte, KERNEL_GAP), least(timing, frames, byte, timing.frame_gap));
            let ratio = report.judge(format!("{:.2}", ours / on_a_pi), ours <= 1.25 * on_a_pi);
            println!("| {} | {change} | {ours:.1} µs | {on_a_pi:.1} µs | {ratio} | {alone:.1} µs |", rig.config.chip);
        }
    }
}
