//! Which chips a capture's traffic could be meant for.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;
use vfd_drivers::Chip;
use vfd_drivers::description::{Cells, Transport};
use vfd_sim::listener::Listener;
use vfd_sim::{Breach, Scan, Topic};
use vfdd_text::{counted, printable_json};

use super::summary::times;
use super::{Error, Pins, Played, Style, play};
use crate::capture::Capture;

/// A long capture may have a glitch, so a chip still fits if one frame in this many is not for it.
const FRAMES_FOR_A_GLITCH: u64 = 50;

#[derive(Serialize)]
struct Verdict {
    chip: &'static str,
    fits: bool,
    /// Why not; or if it fits, what it would still mind.
    reason: String,
    #[serde(skip)]
    breaches: u64,
    /// How often this driver differs from what one for this chip would do.
    #[serde(skip)]
    doubts: u64,
}

impl Verdict {
    fn ruled_out(chip: Chip, reason: &str) -> Self {
        Self { chip: chip.name, fits: false, reason: reason.into(), breaches: u64::MAX, doubts: 0 }
    }

    /// The lowest is the likeliest.
    fn rank(&self) -> (bool, u64, u64, bool) {
        (!self.fits, self.breaches, self.doubts, !self.reason.is_empty())
    }
}

/// One chip that listens.
struct Candidate {
    chip: Chip,
    /// `None` if it lacks the capture's bus.
    listener: Option<Listener>,
    has_heard_mode: bool,
}

fn judge(Candidate { chip, listener, has_heard_mode }: &Candidate, slack: u64) -> Verdict {
    let Some(listener) = listener else {
        let has_serial = chip.interface.transports.has(Transport::Serial);
        return Verdict::ruled_out(*chip, if has_serial { "it has no parallel bus" } else { "it has no serial bus" });
    };
    let findings = listener.findings(slack);
    let telling = findings.iter().filter(|(rule, _)| rule.tells_chips_apart()).map(|(_, finding)| finding);
    let breaches = telling.clone().map(|finding| finding.count).sum();
    let mut reasons = Vec::new();
    if let Some(commonest) = telling.max_by_key(|finding| finding.count)
        && let Breach::Wrong(_, what) = &commonest.worst
    {
        reasons.push(format!("{what} ({} in {})", times(commonest.count), counted(listener.frames(), "frame")));
    }
    let fits = breaches <= listener.frames() / FRAMES_FOR_A_GLITCH;
    let short = findings.iter().filter(|(_, finding)| fits && matches!(finding.worst, Breach::Short { .. }));
    reasons.extend(short.map(|(rule, _)| format!("{} is too short for it", rule.name())));
    let has_modes = matches!(&chip.cells, Cells::Segments(segments) if segments.has_choice_of_mode());
    let mut doubts = if fits { listener.doubts().clone() } else { BTreeMap::new() };
    if fits && has_modes && !has_heard_mode {
        doubts.insert("its mode is never set", 1);
    }
    if fits && listener.has_short_reads() {
        doubts.insert("not all its keys are read", 1);
    }
    reasons.extend(doubts.keys().map(|doubt| doubt.to_string()));
    Verdict { chip: chip.name, fits, breaches, doubts: doubts.values().sum(), reason: reasons.join("; ") }
}

/// Plays a capture to every chip, and prints which ones fit it and why the others do not.
pub fn tell_fits(capture: Capture, pins: &Pins, style: Style, out: &mut dyn Write) -> Result<(), Error> {
    let any_size = Scan { grids: usize::MAX, lines: 2 };
    let listen = |chip: Chip| Candidate {
        chip,
        listener: Listener::new(chip.name, pins.wired(), any_size),
        has_heard_mode: false,
    };
    let is_on_pins = |chip: &Chip| !chip.interface.transports.has(Transport::Uart);
    let mut candidates: Vec<Candidate> = Chip::all().filter(is_on_pins).map(listen).collect();
    let played = play(capture, pins, |sample| {
        for candidate in &mut candidates {
            if let Some(heard) = candidate.listener.as_mut().and_then(|listener| listener.step(sample)) {
                candidate.has_heard_mode |= heard.meaning.topic == Topic::Mode;
            }
        }
        Ok(())
    })?;
    let verdicts = judge_all(&candidates, &played, pins)?;
    match style {
        Style::Json => print_json(&verdicts, out)?,
        Style::Words(_) => print_words(&verdicts, &played, out)?,
    }
    Ok(())
}

/// The likeliest chip comes first.
fn judge_all(candidates: &[Candidate], played: &Played, pins: &Pins) -> Result<Vec<Verdict>, Error> {
    if let Some(channel) = &played.active_high_select {
        let reason = format!("the clock runs while {channel} is high");
        return Ok(candidates.iter().map(|candidate| Verdict::ruled_out(candidate.chip, &reason)).collect());
    }
    let listeners = || candidates.iter().filter_map(|candidate| candidate.listener.as_ref());
    if listeners().all(|listener| listener.frames() == 0) {
        return Err(Error::NoFrames(pins.to_string()));
    }
    if listeners().any(Listener::is_garbled) {
        return Err(Error::Garbled(pins.to_string()));
    }
    let slack = played.extent.resolution.slack_ns();
    let mut verdicts: Vec<Verdict> = candidates.iter().map(|candidate| judge(candidate, slack)).collect();
    verdicts.sort_by_key(Verdict::rank);
    Ok(verdicts)
}

fn print_json(verdicts: &[Verdict], out: &mut dyn Write) -> io::Result<()> {
    verdicts.iter().try_for_each(|verdict| writeln!(out, "{}", printable_json(&serde_json::to_string(verdict)?)))
}

fn print_words(verdicts: &[Verdict], played: &Played, out: &mut dyn Write) -> io::Result<()> {
    for Verdict { chip, fits, reason, .. } in verdicts {
        match (fits, reason.as_str()) {
            (true, "") => writeln!(out, "{chip:12}  fits")?,
            (true, _) => writeln!(out, "{chip:12}  fits, but {reason}")?,
            (false, _) => writeln!(out, "{chip:12}  no: {reason}")?,
        }
    }
    if let Some(channel) = &played.active_high_select {
        return writeln!(out, "No chip fits: {}.", Error::SelectActiveHigh(channel.clone()));
    }
    if let Some(note) = &played.skipped {
        writeln!(out, "{note}")?;
    }
    let Verdict { chip, fits, .. } = &verdicts[0];
    let equals = verdicts.iter().filter(|verdict| verdict.rank() == verdicts[0].rank());
    let equals: Vec<&str> = equals.map(|verdict| verdict.chip).collect();
    if *fits && equals.len() > 1 {
        writeln!(out, "This traffic does not tell these apart, so try each: {}.", equals.join(", "))?;
    }
    let lead = if *fits { "To see the display" } else { "No chip fits. To see what the nearest makes of it" };
    writeln!(out, "{lead}, add --chip {chip}.")
}
