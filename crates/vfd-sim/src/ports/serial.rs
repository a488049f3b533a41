use crate::models::{SerialLimits, SerialModel};
use crate::report::Report;
use crate::rules::{Nanos, Rule};

/// In bytes. No chip's RAM comes near it.
const LONGEST_FRAME: usize = 4096;

/// What passes while the chip is selected.
#[derive(Default)]
pub struct Frame {
    pub began: Nanos,
    /// The whole bytes that the chip has taken.
    pub bytes: Vec<u8>,
    /// The whole bytes of an answer, as [`SerialPort::answer_level`] had them.
    pub answer: Vec<u8>,
    partial: u8,
    /// Rising edges so far.
    pub clocks: usize,
    /// Whether each bit starts with the rising edge, and not with the falling one.
    idles_low: bool,
    /// What the chip shifts out after the first byte.
    pub reply: Option<Vec<u8>>,
    /// The level that the chip drives.
    output: Option<bool>,
}

impl Frame {
    fn end_byte(&mut self, chip: &mut dyn SerialModel, report: &mut Report) {
        let byte = std::mem::take(&mut self.partial);
        match &self.reply {
            // A chip select that never rises must not fill the memory.
            _ if self.clocks > 8 * LONGEST_FRAME => {}
            Some(reply) => {
                if self.answer.len() == reply.len() {
                    let what = format!("a read went on past the chip's {} bytes", reply.len());
                    report.breach(Rule::ReadTooLong.broken(what));
                }
                self.answer.push(byte);
            }
            None => {
                self.bytes.push(byte);
                self.reply = if let [command] = self.bytes[..] { chip.reply(command) } else { None };
            }
        }
    }

    /// The wait that has to lie before its next bit, if that starts a byte other than the first.
    fn wait(&self, limits: &SerialLimits) -> Option<(Rule, Nanos)> {
        match (self.clocks, &self.reply) {
            (8, Some(_)) => Some((Rule::ReadWait, limits.read_wait)),
            (clocks @ 1.., None) if clocks % 8 == 0 => Some((Rule::ByteGap, limits.byte_gap)),
            _ => None,
        }
    }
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
    /// What a real chip has on its data output, where the model listens in on one.
    pub answer_level: bool,
}

impl SerialPort {
    /// For a bus that is found with these levels. It sits out a frame that is under way.
    pub fn joining(selected: bool, clock: bool, data: bool) -> Self {
        Self { selected, clock_low: !clock, data, ..Self::default() }
    }

    /// Forgets the frame under way, which a fault and not the driver has cut short.
    pub fn abandon(&mut self) {
        self.frame = None;
    }

    /// Returns the frame that has ended, if one has.
    pub fn select(
        &mut self,
        selected: bool,
        listening: bool,
        chip: &mut dyn SerialModel,
        report: &mut Report,
    ) -> Option<Frame> {
        if selected == self.selected {
            return None;
        }
        self.selected = selected;
        let since = self.select_changed.replace(report.now);
        if selected && listening {
            report.at_least(Rule::Deselect, since, chip.limits().deselect);
            if self.clock_low {
                report.breach(Rule::ClockIdlesLow.broken("the clock was low when the chip was selected"));
            }
            self.frame = Some(Frame { began: report.now, idles_low: self.clock_low, ..Frame::default() });
            self.rose = None;
            self.fell = None;
        }
        let frame = self.frame.take_if(|_| !selected)?;
        report.at_least(Rule::SelectHold, self.rose, chip.limits().select_hold);
        if frame.clocks % 8 != 0 {
            report.breach(Rule::PartialByte.broken(format!("a frame ended after {} bits", frame.clocks)));
        }
        if frame.reply.is_none() {
            report.check(chip.execute(&frame.bytes));
        }
        Some(frame)
    }

    pub fn data(&mut self, level: bool, chip: &dyn SerialModel, report: &mut Report) {
        if level != self.data {
            if self.frame.as_ref().is_some_and(|frame| frame.output.is_none()) {
                report.at_least(Rule::DataHold, self.rose, chip.limits().data_hold);
            }
            self.data = level;
            self.data_changed = Some(report.now);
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
        if high == frame.idles_low {
            if frame.clocks == 0 {
                report.at_least(Rule::SelectSetUp, self.select_changed, limits.select_setup);
            }
            if let Some((rule, least)) = frame.wait(limits) {
                report.at_least(rule, self.rose, least);
            }
        }
        if !high {
            self.fell = Some(report.now);
            report.at_least(Rule::ClockHighTime, self.rose, limits.clock_pulse);
            if let Some(reply) = &frame.reply {
                frame.output = Some(reply.get(frame.clocks / 8 - 1).is_none_or(|byte| byte >> bit & 1 != 0));
            }
            return;
        }
        report.at_least(Rule::ClockLowTime, self.fell, limits.clock_pulse);
        report.at_least(Rule::ClockCycle, self.rose.replace(report.now), limits.clock_cycle);
        if frame.reply.is_none() {
            report.at_least(Rule::DataSetUp, self.data_changed, limits.data_setup);
        }
        frame.partial |= u8::from(if frame.reply.is_some() { self.answer_level } else { self.data }) << bit;
        frame.clocks += 1;
        if frame.clocks % 8 == 0 {
            frame.end_byte(chip, report);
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
