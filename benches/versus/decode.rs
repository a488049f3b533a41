//! `vfdctl decode` beside sigrok-cli's SPI decoder, on one session of 100 million samples.

use std::fs::File;
use std::io::Write;
use std::time::Instant;

use fastrand::Rng;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::contender::built;
use crate::report::{Comparison, Limit, Report, Unit};
use crate::support::Site;
use crate::usage::megabytes;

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

/// The seconds and the peak megabytes of a command, which has to print a line with `mark` for each frame.
fn run(site: &Site, command: &str, mark: &str) -> (f64, f64) {
    let start = Instant::now();
    site.shell(&format!("/usr/bin/time -f %M -o kibibytes {command} > output")).unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let read = |name| std::fs::read_to_string(site.path(name)).unwrap();
    assert_eq!(read("output").lines().filter(|line| line.contains(mark)).count(), SAMPLES / UPDATE * 5);
    (seconds, megabytes(read("kibibytes").trim().parse().unwrap()))
}

pub fn measure(report: &mut Report) {
    let site = Site::new();
    write_session(File::create(site.path("bus.sr")).unwrap());
    let decoder = "spi:cs=STB:clk=CLK:mosi=DIO:cpol=1:cpha=1:bitorder=lsb-first";
    let theirs = format!("sigrok-cli -i bus.sr -P {decoder} -A spi=mosi-transfer");
    let ours = format!("{} decode bus.sr --chip pt6311", built("vfdctl").display());
    let rounds = [(); 3].map(|()| [run(&site, &theirs, "spi-1"), run(&site, &ours, "  [")]);

    report.heading("Decoding 100 million samples", "sigrok-cli");
    let times = Comparison::of(rounds.map(|pair| pair.map(|(time, _)| time)));
    report.compare("Time", times, Unit::Seconds, Limit::TimesLess(10.0));
    let memory = Comparison::of(rounds.map(|pair| pair.map(|(_, memory)| memory)));
    report.compare("Peak resident memory", memory, Unit::Megabytes, Limit::AtMost(20.0));
}
