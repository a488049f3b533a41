use crate::sim::models::SerialModel;
use crate::sim::report::Report;
use crate::sim::rules::{Nanos, Rule};

/// A datasheet's minima, but for `output_delay`, which is a maximum.
pub struct SerialLimits {
    pub lsb_first: bool,
    pub clock_cycle: Nanos,
    pub clock_pulse: Nanos,
    pub data_setup: Nanos,
    pub data_hold: Nanos,
    pub select_setup: Nanos,
    pub select_hold: Nanos,
    pub deselect: Nanos,
    pub byte_gap: Nanos,
    pub read_wait: Nanos,
    pub output_delay: Nanos,
}

#[derive(Default)]
struct Frame {
    bytes: Vec<u8>,
    partial: u8,
    /// Rising edges so far.
    clocks: usize,
    /// What the chip shifts out after the first byte.
    reply: Option<Vec<u8>>,
    /// The level that the chip drives.
    output: Option<bool>,
}

/// A three-wire serial interface. It starts idle.
#[derive(Default)]
pub struct SerialPort {
    /// `None` while the chip is not selected or not listening.
    frame: Option<Frame>,
    selected: bool,
    clock_low: bool,
    data: bool,
    select_changed: Option<Nanos>,
    data_changed: Option<Nanos>,
    rose: Option<Nanos>,
    fell: Option<Nanos>,
}

impl SerialPort {
    /// Forgets the frame under way, which a fault and not the driver has cut short.
    pub fn abandon(&mut self) {
        self.frame = None;
    }

    /// Returns whether a frame ended.
    pub fn select(&mut self, selected: bool, listening: bool, chip: &mut dyn SerialModel, report: &mut Report) -> bool {
        if selected == self.selected {
            return false;
        }
        self.selected = selected;
        let since = self.select_changed.replace(report.now);
        if selected && listening {
            report.at_least(Rule::Deselect, since, chip.limits().deselect);
            if self.clock_low {
                report.breach(Rule::ClockIdlesLow.broken("the clock was low when the chip was selected"));
            }
            (self.frame, self.rose, self.fell) = (Some(Frame::default()), None, None);
        }
        let Some(frame) = self.frame.take_if(|_| !selected) else { return false };
        report.at_least(Rule::SelectHold, self.rose, chip.limits().select_hold);
        if frame.clocks % 8 != 0 {
            report.breach(Rule::PartialByte.broken(format!("a frame ended after {} bits", frame.clocks)));
        }
        if frame.reply.is_none() {
            report.check(chip.execute(&frame.bytes));
        }
        true
    }

    pub fn data(&mut self, level: bool, chip: &dyn SerialModel, report: &mut Report) {
        if level != self.data {
            if self.frame.as_ref().is_some_and(|frame| frame.output.is_none()) {
                report.at_least(Rule::DataHold, self.rose, chip.limits().data_hold);
            }
            (self.data, self.data_changed) = (level, Some(report.now));
        }
    }

    pub fn clock(&mut self, high: bool, chip: &mut dyn SerialModel, report: &mut Report) {
        if high != self.clock_low {
            return;
        }
        self.clock_low = !high;
        let Some(frame) = &mut self.frame else { return };
        let limits = chip.limits();
        let bit = if limits.lsb_first { frame.clocks % 8 } else { 7 - frame.clocks % 8 };
        if high {
            report.at_least(Rule::ClockLowTime, self.fell, limits.clock_pulse);
            report.at_least(Rule::ClockCycle, self.rose.replace(report.now), limits.clock_cycle);
            frame.clocks += 1;
            if frame.reply.is_none() {
                report.at_least(Rule::DataSetUp, self.data_changed, limits.data_setup);
                frame.partial |= u8::from(self.data) << bit;
                if frame.clocks % 8 == 0 {
                    frame.bytes.push(std::mem::take(&mut frame.partial));
                    frame.reply = if let [command] = frame.bytes[..] { chip.reply(command) } else { None };
                }
            }
            return;
        }
        self.fell = Some(report.now);
        report.at_least(Rule::ClockHighTime, self.rose, limits.clock_pulse);
        match (frame.clocks, &frame.reply) {
            (0, _) => report.at_least(Rule::SelectSetUp, self.select_changed, limits.select_setup),
            (8, Some(_)) => report.at_least(Rule::ReadWait, self.rose, limits.read_wait),
            (clocks, None) if clocks % 8 == 0 => report.at_least(Rule::ByteGap, self.rose, limits.byte_gap),
            _ => {}
        }
        if let Some(reply) = &frame.reply {
            let byte = reply.get(frame.clocks / 8 - 1);
            if byte.is_none() {
                report
                    .breach(Rule::ReadTooLong.broken(format!("a read went on past the chip's {} bytes", reply.len())));
            }
            frame.output = Some(byte.is_none_or(|byte| byte >> bit & 1 != 0));
        }
    }

    pub fn is_driving(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.output.is_some())
    }

    /// The level of the chip's data output, which is pulled high.
    pub fn sense(&self, chip: &dyn SerialModel, report: &mut Report) -> bool {
        let Some(level) = self.frame.as_ref().and_then(|frame| frame.output) else { return true };
        report.at_least(Rule::SerialSampling, self.fell, chip.limits().output_delay);
        level
    }
}
