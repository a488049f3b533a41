//! Simulated time on an SPI wire, against the least that the datasheets allow at the same clock.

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

pub fn measure(report: &mut Report) {
    // The fewest frames, by their length, that change one cell and that change every cell.
    let chips: [(_, _, _, _, &[u32], &[u32]); 12] = [
        ("pt6314", 20, 2, PT6314, &[2; 2], &[2; 42]),
        ("pt6302", 16, 1, PT6302, &[2], &[17]),
        ("pt6313-s", 8, 1, SEGMENT, &[2], &[16]),
        ("pt6315-s", 8, 1, SEGMENT, &[3], &[12, 12]),
        ("pt6311", 8, 1, SEGMENT, &[2], &[23]),
        ("pt6312", 8, 1, SEGMENT, &[2], &[16]),
        ("pt6315", 8, 1, SEGMENT, &[2], &[23]),
        ("cu-u", 20, 4, CU_U, &[2; 2], &[2; 81]),
        ("8-md-06inkm", 8, 1, FUTABA, &[2], &[9]),
        ("16-sd-13gink", 16, 1, FUTABA, &[2], &[17]),
        ("tm1638", 8, 1, SEGMENT, &[2], &[16]),
        ("tm1628", 7, 1, SEGMENT, &[2], &[14]),
    ];
    println!(
        "\n| Chip | Change | vfdd | Least, on a Pi | Ratio | Least, by the datasheet alone |\n|---|---|---|---|---|---|"
    );
    for (chip, columns, rows, timing, cell, frame) in chips {
        let mut rig = Rig::on_spi(&format!("chip = '{chip}'\ncolumns = {columns}\nrows = {rows}"));
        let byte = 8e6 / f64::from(rig.config.wiring.spi().unwrap().speed_hz);
        let full = vec!["8".repeat(columns); rows].join("\n");
        for (change, text, frames) in [("one cell".into(), "8", cell), (format!("{columns}x{rows}"), &*full, frame)] {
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
