//! Decoding what is sent as a stream of bytes: to a till display, or to an I2C backpack.

mod source;

use std::collections::BTreeMap;
use std::io::Write;

use source::Heard;
pub use source::{ByteSource, is_of_i2c};
use vfd_drivers::Chip;
use vfd_drivers::bus::{Backpack, UartSettings};
use vfd_sim::listener::{Listener, Sample, Signals, TillListener};
use vfd_sim::{Breach, Expander, Finding, Rule};
use vfdd_text::{counted, printable_json};

use super::summary::{describe_findings, times};
use super::transcript::Transcript;
use super::{DisplayReader, Error, Style};

/// The times of a raw stream are made up, and those of a capture as exact as its samples.
const SLACK_NS: u64 = 10_000;

fn summary(chip: Chip, bytes: u64, notes: Vec<String>, findings: &BTreeMap<Rule, Finding>) -> Result<String, Error> {
    if bytes == 0 {
        return Err(Error::NoBytes);
    }
    let mut lines = vec!["Summary".into(), format!("  chip      {chip}, which took {}", counted(bytes, "byte"))];
    lines.extend(notes.iter().map(|note| format!("  {note}")));
    lines.extend(describe_findings(findings, 0.0));
    Ok(lines.join("\n"))
}

/// Prints what the till display of `reader` makes of a stream. Returns the summary.
pub fn transcribe_till(
    source: ByteSource,
    settings: UartSettings,
    reader: &DisplayReader,
    style: Style,
    out: &mut dyn Write,
) -> Result<String, Error> {
    let mut listener =
        TillListener::new(reader.chip.name).ok_or_else(|| Error::NoSuchBus(reader.chip.to_string(), "serial port"))?;
    let mut transcript = Transcript::new(out, style, reader, 0.0, [listener.lights(), listener.lights()]);
    let mut bytes = 0;
    let errors = source.play_uart(settings, &mut |time, heard| {
        let Heard::Byte(byte) = heard else { return Ok(()) };
        bytes += 1;
        listener
            .step(time, byte)
            .into_iter()
            .try_for_each(|(heard, lights)| transcript.take(&heard, [lights.clone(), lights]))
    });
    if let Some((heard, lights)) = listener.finish() {
        transcript.take(&heard, [lights.clone(), lights])?;
    }
    transcript.terminal()?;
    let mut notes = vec!["The display is taken to be just powered, and set as it is sold.".to_string()];
    notes.extend(listener.is_cut_off().then(|| "The last command is cut off.".into()));
    if let errors @ 1.. = errors? {
        notes.push(format!("A parity or a stop bit is wrong, {}; check --baud and --parity.", times(errors)));
    }
    summary(reader.chip, bytes, notes, &listener.findings())
}

/// The same for a module behind this backpack.
pub fn transcribe_backpack(
    source: ByteSource,
    backpack: Backpack,
    reader: &DisplayReader,
    style: Style,
    out: &mut dyn Write,
) -> Result<String, Error> {
    let no_bus = || Error::NoSuchBus(reader.chip.to_string(), "backpack");
    let mut expander = Expander::named(backpack.name).ok_or_else(no_bus)?;
    let mut listener = Listener::new(reader.chip.name, expander.wired(), reader.scan()).ok_or_else(no_bus)?;
    listener.step(Sample { time: 0, high: Signals::default() });
    let mut transcript = Transcript::new(out, style, reader, 0.0, listener.lights());
    let (is_raw, mut bytes) = (matches!(source, ByteSource::Raw(_)), 0);
    let played = source.play_i2c(|address| backpack.expander.can_be_at(address), &mut |time, heard| {
        let Heard::Byte(byte) = heard else {
            expander.start_transfer();
            return Ok(());
        };
        bytes += 1;
        let heard = listener.step(Sample { time, high: expander.take(byte).high });
        heard.map_or(Ok(()), |heard| transcript.take(&heard, listener.lights()))
    });
    transcript.terminal()?;
    played?;
    let (mut findings, mut notes) = (listener.findings(SLACK_NS), Vec::new());
    if is_raw {
        findings.retain(|rule, _| ![Rule::AfterClear, Rule::AfterInstruction].contains(rule));
        notes.push("A raw stream has no times, so its waits are not checked.".into());
    }
    summary(reader.chip, bytes, notes, &findings)
}

/// Plays a raw stream to each till display, and prints which of them fit it.
pub fn tell_fitting_tills(source: ByteSource, style: Style, out: &mut dyn Write) -> Result<(), Error> {
    let mut candidates = Vec::from_iter(Chip::all().filter_map(|chip| Some((chip, TillListener::new(chip.name)?))));
    let any_settings = candidates.iter().find_map(|(chip, _)| chip.interface.transports.uart).ok_or(Error::NoBytes)?;
    let mut is_empty = true;
    source.play_uart(any_settings, &mut |time, heard| {
        if let Heard::Byte(byte) = heard {
            is_empty = false;
            candidates.iter_mut().for_each(|(_, listener)| drop(listener.step(time, byte)));
        }
        Ok(())
    })?;
    if is_empty {
        return Err(Error::NoBytes);
    }
    for (chip, listener) in &candidates {
        let (chip, commonest) = (chip.name, listener.findings().into_values().max_by_key(|finding| finding.count));
        let reason = match commonest {
            Some(Finding { worst: Breach::Wrong(_, what), count, .. }) => format!("{what} ({})", times(count)),
            _ => String::new(),
        };
        match style {
            Style::Json => {
                let verdict = serde_json::json!({ "chip": chip, "fits": reason.is_empty(), "reason": reason });
                writeln!(out, "{}", printable_json(&verdict.to_string()))?;
            }
            Style::Words(_) if reason.is_empty() => writeln!(out, "{chip:14}  fits")?,
            Style::Words(_) => writeln!(out, "{chip:14}  no: {reason}")?,
        }
    }
    if let Style::Words(_) = style {
        writeln!(out, "To see the display, add --chip with one of these, or for a backpack's bytes --chip hd44780.")?;
    }
    Ok(())
}
