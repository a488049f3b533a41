//! Release vfdd beside LCDd and other yardsticks. `benches/run` builds and starts it.

#![allow(clippy::unwrap_used, reason = "a failure should end the benchmark")]

mod bare;
mod busy;
mod contender;
mod decode;
mod fleet;
mod floor;
mod growth;
mod keys;
mod lcdd;
mod ports;
mod report;
mod spi;
mod standin;
#[allow(unused, reason = "the tests use the rest")]
#[path = "../../tests/system/support/mod.rs"]
mod support;
mod usage;
mod web;
mod whole;

use std::process::ExitCode;

use report::Report;

/// Prints one table.
type Part = fn(&mut Report);

const PARTS: [(&str, Part); 10] = [
    ("lcdd", lcdd::measure),
    ("busy", busy::measure),
    ("whole", whole::measure),
    ("web", web::measure),
    ("keys", keys::measure),
    ("spi", spi::measure),
    ("ports", ports::measure),
    ("growth", growth::measure),
    ("decode", decode::measure),
    ("fleet", fleet::measure),
];

fn main() -> ExitCode {
    // Cargo adds `--bench`.
    let arguments = Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["bare"] => bare::serve(),
        ["floor", load] => floor::serve(load),
        names => return measure(names),
    }
    ExitCode::SUCCESS
}

/// Runs the parts with these names, or all of them.
fn measure(names: &[&str]) -> ExitCode {
    if std::env::var_os("VERSUS").is_none() {
        eprintln!("This benchmark needs what benches/run builds; run that.");
        return ExitCode::FAILURE;
    }
    let known = PARTS.map(|(name, _)| name);
    if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
        eprintln!("There is no part {unknown}; use any of: {}.", known.join(", "));
        return ExitCode::FAILURE;
    }
    let mut report = Report::default();
    for (_, part) in PARTS.iter().filter(|(name, _)| names.is_empty() || names.contains(name)) {
        part(&mut report);
    }
    if report.missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
