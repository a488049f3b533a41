//! Which chips a capture's traffic could be meant for.

use std::io::Write;

use serde::Serialize;

use super::summary::times;
use super::{Error, Pins, Style, play};
use crate::capture::Capture;
use crate::chip::Chip;
use crate::sim::listener::Listener;
use crate::sim::{Breach, Scan};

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
}

fn judge(chip: Chip, listener: Option<&Listener>, slack: u64) -> Verdict {
    let Some(listener) = listener else {
        return Verdict { chip: chip.name, fits: false, reason: "it has no parallel bus".into(), breaches: u64::MAX };
    };
    let findings = listener.findings(slack);
    let telling = findings.iter().filter(|(rule, _)| rule.tells_chips_apart()).map(|(_, finding)| finding);
    let breaches = telling.clone().map(|finding| finding.count).sum();
    let mut reasons = Vec::new();
    if let Some(commonest) = telling.max_by_key(|finding| finding.count)
        && let Breach::Wrong(_, what) = &commonest.worst
    {
        reasons.push(format!("{what} ({} in {} frames)", times(commonest.count), listener.frames()));
    }
    let fits = breaches <= listener.frames() / FRAMES_FOR_A_GLITCH;
    let short = findings.iter().filter(|(_, finding)| fits && matches!(finding.worst, Breach::Short { .. }));
    reasons.extend(short.map(|(rule, _)| format!("{} is too short for it", rule.name())));
    Verdict { chip: chip.name, fits, reason: reasons.join("; "), breaches }
}

/// Plays a capture to every chip, and prints which ones fit it and why the others do not.
pub fn tell_fits(capture: Capture, pins: &Pins, style: Style, out: &mut dyn Write) -> Result<(), Error> {
    let any_glass = Scan { grids: usize::MAX, lines: 2 };
    let listen = |chip: Chip| (chip, Listener::new(chip.name, pins.wired(), any_glass));
    let mut listeners: Vec<(Chip, Option<Listener>)> = Chip::all().map(listen).collect();
    let extent = play(capture, pins, |sample| {
        for listener in listeners.iter_mut().filter_map(|(_, listener)| listener.as_mut()) {
            listener.step(sample);
        }
        Ok(())
    })?;
    if listeners.iter().all(|(_, listener)| listener.as_ref().is_none_or(|listener| listener.frames() == 0)) {
        return Err(Error::NoFrames(pins.to_string()));
    }
    let slack = extent.resolution.slack_ns();
    let mut verdicts: Vec<Verdict> =
        listeners.iter().map(|(chip, listener)| judge(*chip, listener.as_ref(), slack)).collect();
    verdicts.sort_by_key(|verdict| (!verdict.fits, verdict.breaches, !verdict.reason.is_empty()));
    if let Style::Json = style {
        for verdict in &verdicts {
            writeln!(out, "{}", serde_json::to_string(verdict).map_err(std::io::Error::from)?)?;
        }
        return Ok(());
    }
    for Verdict { chip, fits, reason, .. } in &verdicts {
        match (fits, reason.as_str()) {
            (true, "") => writeln!(out, "{chip:12}  fits")?,
            (true, _) => writeln!(out, "{chip:12}  fits, but {reason}")?,
            (false, _) => writeln!(out, "{chip:12}  no: {reason}")?,
        }
    }
    let Verdict { chip, fits, .. } = &verdicts[0];
    let lead = if *fits { "To see the glass" } else { "No chip fits. To see what the nearest makes of it" };
    Ok(writeln!(out, "{lead}, add --chip {chip}.")?)
}
