use crate::models::{Hd44780, ParallelLimits};
use crate::report::Report;
use crate::rules::{Nanos, Rule};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParallelPin {
    Cs,
    Rs,
    E,
    Rw,
    Wr,
    Rd,
    /// DB0 to DB7.
    Data(u8),
}

#[derive(Clone, Copy)]
enum Strobe {
    Write,
    /// With what the chip drives.
    Read(u8),
}

/// A strobe that the chip has taken.
#[derive(Clone, Copy)]
pub struct Pulse {
    pub began: Nanos,
    pub rs: bool,
    pub is_read: bool,
    /// DB0 to DB7 at its end.
    pub data: u8,
}

/// A parallel interface. It starts idle.
#[derive(Default)]
pub struct ParallelPort {
    limits: ParallelLimits,
    deselected: bool,
    rs: bool,
    rw: bool,
    strobing: bool,
    /// The levels of DB0 to DB7, and which of them the host drives.
    data: u8,
    driven: u8,
    wired: u8,
    i80: bool,
    /// `None` between strobes, and for one that the chip does not take.
    strobe: Option<Strobe>,
    began: Option<Nanos>,
    ended: Option<Nanos>,
    address_changed: Option<Nanos>,
    data_changed: Option<Nanos>,
}

impl ParallelPort {
    /// `wired` has a bit for each connected data pin. The others are strapped to `strapped`.
    pub fn new(limits: &ParallelLimits, i80: bool, wired: u8, strapped: u8) -> Self {
        Self { limits: *limits, i80, wired, data: strapped, ..Self::default() }
    }

    /// Forgets the strobe under way, which a fault and not the driver has cut short.
    pub fn abandon(&mut self) {
        self.strobe = None;
    }

    /// Forgets when the lines changed, for a bus that is found with its present levels.
    pub fn forget_times(&mut self) {
        self.address_changed = None;
        self.data_changed = None;
    }

    /// The host drives `pin`, or with `None` lets go of it. Returns the strobe that has ended, if one has.
    pub fn set(
        &mut self,
        pin: ParallelPin,
        level: Option<bool>,
        chip: Option<&mut Hd44780>,
        report: &mut Report,
    ) -> Option<Pulse> {
        match (pin, level) {
            (ParallelPin::Data(bit), _) => self.set_data(1 << bit, level, report),
            (_, None) => {}
            (ParallelPin::Cs, Some(high)) => self.deselected = high,
            (ParallelPin::Rs, Some(high)) => self.set_address(high, self.rw, report),
            (ParallelPin::Rw, Some(high)) => self.set_address(self.rs, high, report),
            (ParallelPin::E, Some(high)) => return self.set_strobe(high, self.rw, chip, report),
            (ParallelPin::Wr, Some(high)) => return self.set_strobe(!high, false, chip, report),
            (ParallelPin::Rd, Some(high)) => return self.set_strobe(!high, true, chip, report),
        }
        None
    }

    fn set_address(&mut self, rs: bool, rw: bool, report: &mut Report) {
        if (rs, rw) != (self.rs, self.rw) {
            if self.strobe.is_some() {
                report.breach(Rule::AddressMoved.broken("RS or R/W changed during a strobe"));
            }
            report.at_least(Rule::AddressHold, self.ended, self.limits.address_hold);
            self.rs = rs;
            self.rw = rw;
            self.address_changed = Some(report.now);
        }
    }

    fn set_data(&mut self, mask: u8, level: Option<bool>, report: &mut Report) {
        let with = |bits: u8, set: bool| if set { bits | mask } else { bits & !mask };
        let new = (with(self.data, level.unwrap_or(true)), with(self.driven, level.is_some()));
        if new != (self.data, self.driven) {
            report.at_least(Rule::DataHold, self.ended, self.limits.data_hold);
            (self.data, self.driven) = new;
            self.data_changed = Some(report.now);
        }
    }

    fn set_strobe(
        &mut self,
        active: bool,
        reading: bool,
        chip: Option<&mut Hd44780>,
        report: &mut Report,
    ) -> Option<Pulse> {
        if active == std::mem::replace(&mut self.strobing, active) {
            return None;
        }
        let (limits, strobe) = (self.limits, self.strobe.take());
        let chip = chip.filter(|_| !self.deselected)?;
        if active {
            report.at_least(Rule::StrobeCycle, self.began.replace(report.now), limits.cycle);
            report.at_least(Rule::StrobeGap, self.ended, limits.idle);
            report.at_least(Rule::AddressSetUp, self.address_changed, limits.address_setup);
            if reading && self.driven != 0 {
                report.breach(Rule::Contention.broken("the host drove the data lines during a read"));
            }
            self.strobe = Some(if reading { Strobe::Read(chip.read_pins(self.rs, self.i80)) } else { Strobe::Write });
            return None;
        }
        let is_read = matches!(strobe?, Strobe::Read(_));
        let pulse = Pulse { began: self.began?, rs: self.rs, is_read, data: self.data };
        self.ended = Some(report.now);
        if is_read {
            report.at_least(Rule::ReadStrobe, self.began, limits.read_pulse);
            return Some(pulse);
        }
        report.at_least(Rule::WriteStrobe, self.began, limits.write_pulse);
        report.at_least(Rule::DataSetUp, self.data_changed, limits.data_setup);
        if self.driven != self.wired {
            report.breach(Rule::FloatingData.broken("a write ended while a data line floated"));
        }
        report.check(chip.write_pins(self.rs, self.data));
        Some(pulse)
    }

    /// The level of a data pin, which is pulled high.
    pub fn sense(&self, bit: u8, report: &mut Report) -> bool {
        let Some(Strobe::Read(levels)) = self.strobe else { return true };
        report.at_least(Rule::ParallelSampling, self.began, self.limits.output_delay);
        levels >> bit & 1 != 0
    }
}
