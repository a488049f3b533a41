//! `vfdctl decode` beside sigrok-cli's SPI decoder, on one session of 100 million samples.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use fastrand::Rng;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::support::Site;
use crate::{Report, built};

const SAMPLES: usize = 100_000_000;

/// At 24 MHz, half a period of a clock of 500 kHz, and the time from one update to the next.
const HALF_PERIOD: usize = 24;
const UPDATE: usize = 100_000;

/// How much PulseView puts into one entry.
const CHUNK: usize = 4_000_000;

/// An appliance that rewrites a PT6311 and reads its keys. STB, CLK and DIO are bits 0 to 2.
fn update(rng: &mut Rng) -> Vec<u8> {
    let ram: Vec<u8> = [0xC0].into_iter().chain((0..24).map(|_| rng.u8(..))).collect();
    let mut samples = Vec::new();
    let mut hold = |levels: u8, halves: usize| samples.extend(std::iter::repeat_n(levels, halves * HALF_PERIOD));
    for frame in [&[0x00][..], &[0x40], &ram, &[0x8F], &[0x42, 0, 0, 0, 0, 0, 0]] {
        hold(0b111, 2);
        hold(0b110, 2);
        for byte in frame {
            for data in (0..8).map(|bit| (byte >> bit & 1) << 2) {
                hold(data, 1);
                hold(data | 0b010, 1);
            }
        }
        hold(0b110, 2);
    }
    samples.resize(UPDATE, 0b111);
    samples
}

fn write_session(file: File) {
    let (mut zip, options, mut rng) = (ZipWriter::new(file), SimpleFileOptions::default(), Rng::with_seed(3));
    let device =
        "capturefile=logic-1\ntotal probes=8\nsamplerate=24 MHz\nprobe1=STB\nprobe2=CLK\nprobe3=DIO\nunitsize=1";
    for (name, text) in [("version", "2".into()), ("metadata", format!("[device 1]\n{device}\n"))] {
        zip.start_file(name, options).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    for chunk in 1..=SAMPLES / CHUNK {
        zip.start_file(format!("logic-1-{chunk}"), options).unwrap();
        (0..CHUNK / UPDATE).for_each(|_| zip.write_all(&update(&mut rng)).unwrap());
    }
    zip.finish().unwrap();
}

/// The seconds and the peak megabytes of a command, and how many lines of its output have `mark`.
fn run(site: &Site, command: &str, mark: &str) -> (f64, f64, usize) {
    let start = Instant::now();
    site.shell(&format!("/usr/bin/time -f %M -o kibibytes {command} > output")).unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let read = |name| std::fs::read_to_string(site.path(name)).unwrap();
    let megabytes = read("kibibytes").trim().parse::<f64>().unwrap() * 1024.0 / 1e6;
    (seconds, megabytes, read("output").lines().filter(|line| line.contains(mark)).count())
}

pub fn measure(report: &mut Report) {
    let site = Site::new();
    write_session(File::create(site.path("bus.sr")).unwrap());
    let decoder = "spi:cs=STB:clk=CLK:mosi=DIO:cpol=1:cpha=1:bitorder=lsb-first";
    let (their_time, their_memory, their_frames) =
        run(&site, &format!("sigrok-cli -i bus.sr -P {decoder} -A spi=mosi-transfer"), "spi-1");
    let (time, memory, frames) =
        run(&site, &format!("{} decode bus.sr --chip pt6311", built("vfdctl").display()), "  [");
    assert_eq!([frames, their_frames], [SAMPLES / UPDATE * 5; 2]);

    println!("\n| 100 million samples | sigrok-cli | vfdctl decode | Target |\n|---|---|---|---|");
    let ours = format!("{time:.2} s, {:.0} times less", their_time / time);
    report.row("Time", format!("{their_time:.1} s"), ours, "10 times less", their_time >= 10.0 * time);
    report.row(
        "Peak resident memory",
        format!("{their_memory:.0} MB"),
        format!("{memory:.1} MB"),
        "50 MB",
        memory <= 50.0,
    );
}
