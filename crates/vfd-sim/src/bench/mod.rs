//! A chip model with its wires, its supply and the things that can go wrong with them.

mod streams;

use std::collections::BTreeSet;
use std::time::Instant;

use fastrand::Rng;
use streams::Backpack;
use vfd_drivers::bus::Strobes;
use vfd_drivers::image::Lights;
use vfdd_board::{BusWiring, Line, SerialWiring, Wiring};

use super::models::{Hd44780, Model, SerialModel, Till, parallel_model, serial_model};
use super::ports::{ParallelPin, ParallelPort, SerialPort};
use super::report::Report;
use super::rules::{Nanos, Rule};

/// A lasting fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SimulatedFault {
    /// Every transfer and every change of a line fails.
    Io,
    /// The same, and the device nodes are gone too.
    Unplugged,
    /// The host works, but no chip is connected.
    NoChip,
    /// The chip's data output is not connected, and the line is pulled high.
    Floating,
    /// It is not connected and nothing pulls the line, as on a Pi 5's MISO.
    Noisy,
}

enum Socket {
    Serial(SerialPort, Box<dyn SerialModel>),
    Parallel(ParallelPort, Box<Hd44780>),
    Uart(Box<Till>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pin {
    /// With the level that switches the supply on.
    Power(bool),
    Reset,
    Backlight,
    Select,
    Clock,
    DataIn,
    DataOut,
    Parallel(ParallelPin),
}

/// A chip on a test bench.
pub struct Bench {
    socket: Socket,
    /// What drives the parallel pins, if the host's lines do not.
    backpack: Option<Backpack>,
    /// Whether an LCD's backlight is lit. One that is not switched always is.
    backlight: bool,
    /// Which line goes to which pin. A line may go to both data pins.
    wires: Vec<(u32, Pin)>,
    pub(super) report: Report,
    caught_up: Instant,
    rng: Rng,
    /// When the supply came up, while it is up.
    powered: Option<Nanos>,
    /// When it went down, while it is down, unless it has never been up.
    unpowered: Option<Nanos>,
    /// When reset was asserted, while it is.
    resetting: Option<Nanos>,
    /// When the last reset ended.
    reset_ended: Option<Nanos>,
    host_drives_data: bool,
    breakages: BTreeSet<SimulatedFault>,
    /// How many more operations succeed before one fails.
    fail_after: Option<usize>,
    history: Option<Vec<Lights>>,
    /// How many SPI messages there have been, each of them a system call.
    pub spi_messages: usize,
    /// How many bytes they carried.
    pub spi_bytes: usize,
    /// How many writes there have been to a serial port or an I2C device.
    pub writes: usize,
    /// How many bytes they carried.
    pub written_bytes: usize,
    /// The longest pulse on reset so far.
    pub longest_reset: Nanos,
}

fn wires(wiring: &Wiring) -> Vec<(u32, Pin)> {
    use ParallelPin::{Cs, Data, E, Rd, Rs, Rw, Wr};
    let mut wires: Vec<(Option<Line>, Pin)> = vec![(wiring.reset, Pin::Reset)];
    wires.extend(wiring.power.map(|power| (Some(power.line), Pin::Power(power.active.into()))));
    match &wiring.bus {
        BusWiring::Serial(SerialWiring::Spi(spi)) => wires.push((spi.cs, Pin::Select)),
        BusWiring::Serial(SerialWiring::Gpio(gpio)) => wires.extend([
            (Some(gpio.cs), Pin::Select),
            (Some(gpio.clk), Pin::Clock),
            (Some(gpio.din), Pin::DataIn),
            (gpio.dout, Pin::DataOut),
        ]),
        BusWiring::Parallel(bus) => {
            let strobes = match bus.strobes {
                Strobes::M68 { e, rw } => [(Some(e), E), (rw, Rw)],
                Strobes::I80 { wr, rd } => [(Some(wr), Wr), (rd, Rd)],
            };
            let data = bus.data.iter().rev().zip((0..8).rev()).map(|(line, bit)| (Some(*line), Data(bit)));
            let all = [(bus.cs, Cs), (Some(bus.rs), Rs)].into_iter().chain(strobes).chain(data);
            wires.extend(all.map(|(line, pin)| (line, Pin::Parallel(pin))));
            wires.push((bus.backlight, Pin::Backlight));
        }
        BusWiring::I2c(_) | BusWiring::Tty(_) => {}
    }
    wires.into_iter().filter_map(|(line, pin)| Some((line?.offset, pin))).collect()
}

impl Bench {
    pub(super) fn new(chip: &str, wiring: &Wiring, seed: u64) -> Option<Self> {
        let mut rng = Rng::with_seed(seed);
        let socket = match &wiring.bus {
            BusWiring::Serial(_) => Socket::Serial(SerialPort::default(), serial_model(chip)?),
            BusWiring::Parallel(bus) => {
                let (model, i80) = (parallel_model(chip)?, matches!(bus.strobes, Strobes::I80 { .. }));
                let wired = if bus.data.len() == 4 { 0xF0 } else { 0xFF };
                Socket::Parallel(ParallelPort::new(model.parallel_limits(i80), i80, wired, rng.u8(..)), model)
            }
            BusWiring::I2c(_) => {
                let model = parallel_model(chip)?;
                Socket::Parallel(ParallelPort::new(model.parallel_limits(false), false, 0xF0, 0x0F), model)
            }
            BusWiring::Tty(_) => Socket::Uart(Till::named(chip)?.into()),
        };
        let mut bench = Self {
            socket,
            backpack: if let BusWiring::I2c(i2c) = &wiring.bus {
                Some(Backpack::named(i2c.backpack.name)?)
            } else {
                None
            },
            backlight: true,
            wires: wires(wiring),
            report: Report::default(),
            caught_up: Instant::now(),
            rng,
            powered: wiring.power.is_none().then_some(0),
            unpowered: None,
            resetting: None,
            reset_ended: None,
            host_drives_data: false,
            breakages: BTreeSet::new(),
            fail_after: None,
            history: None,
            spi_messages: 0,
            spi_bytes: 0,
            writes: 0,
            written_bytes: 0,
            longest_reset: 0,
        };
        bench.restart_chip();
        Some(bench)
    }

    fn chip(&mut self) -> (&mut dyn Model, &mut Rng) {
        match &mut self.socket {
            Socket::Serial(_, chip) => (chip.as_mut(), &mut self.rng),
            Socket::Parallel(_, chip) => (chip.as_mut(), &mut self.rng),
            Socket::Uart(chip) => (chip.as_mut(), &mut self.rng),
        }
    }

    fn is_running(&self) -> bool {
        self.powered.is_some() && self.resetting.is_none() && !self.is_broken(SimulatedFault::NoChip)
    }

    /// What the chip lights.
    pub fn lights(&mut self) -> Lights {
        let is_unlit_lcd = !self.backlight && matches!(&self.socket, Socket::Parallel(_, chip) if chip.is_lcd());
        if self.is_running() && !is_unlit_lcd { self.chip().0.lights() } else { Lights::default() }
    }

    /// Whether the chip has its supply, which the `power` line switches if there is one.
    pub fn is_powered(&self) -> bool {
        self.powered.is_some()
    }

    /// The first hundred things that went against the datasheet.
    pub fn violations(&self) -> &[String] {
        &self.report.violations
    }

    /// Lets virtual time pass.
    pub fn wait(&mut self, ns: u64) {
        self.report.now += ns;
        let now = self.report.now;
        self.chip().0.run_until(now);
    }

    /// Lets as much virtual time pass as real time has since the last call. A daemon's chip needs
    /// that before each change and each read of its keys, since it scans them while the host sleeps.
    pub fn catch_up(&mut self) {
        let last = std::mem::replace(&mut self.caught_up, Instant::now());
        self.wait((self.caught_up - last).as_nanos() as Nanos);
    }

    /// Interrupts the supply for a moment.
    pub fn brown_out(&mut self) {
        self.restart_chip();
        self.chip().0.excuse();
        if let Some(backpack) = &mut self.backpack {
            backpack.lose_power();
        }
    }

    fn restart_chip(&mut self) {
        self.abandon_transfer();
        let (chip, rng) = self.chip();
        chip.power_up(rng);
    }

    /// Puts every register and all RAM into a random state.
    pub fn noise(&mut self) {
        self.abandon_transfer();
        let (chip, rng) = self.chip();
        chip.scramble(rng);
        chip.excuse();
    }

    /// Closes or opens the key between KS`source` and K`input`. Returns whether there is one.
    pub fn set_key(&mut self, source: u8, input: u8, down: bool) -> bool {
        self.chip().0.set_key(source, input, down)
    }

    /// Sets the switch inputs, the first in bit 0.
    pub fn set_switches(&mut self, levels: u8) {
        self.chip().0.set_switches(levels);
    }

    /// Starts or ends a lasting fault.
    pub fn set_broken(&mut self, breakage: SimulatedFault, broken: bool) {
        let changed = if broken { self.breakages.insert(breakage) } else { self.breakages.remove(&breakage) };
        if changed && breakage == SimulatedFault::NoChip {
            self.brown_out();
        }
    }

    pub(super) fn is_broken(&self, breakage: SimulatedFault) -> bool {
        self.breakages.contains(&breakage)
    }

    /// Whether the host's next operation succeeds.
    pub(super) fn operation_succeeds(&mut self) -> bool {
        let due = self.fail_after == Some(0);
        self.fail_after = self.fail_after.and_then(|left| left.checked_sub(1));
        let fails = due || self.is_broken(SimulatedFault::Io) || self.is_broken(SimulatedFault::Unplugged);
        if fails {
            self.abandon_transfer();
        }
        !fails
    }

    fn abandon_transfer(&mut self) {
        match &mut self.socket {
            Socket::Serial(port, _) => port.abandon(),
            Socket::Parallel(port, _) => port.abandon(),
            Socket::Uart(_) => {}
        }
    }

    pub(super) fn is_wired(&self, pin: Pin) -> bool {
        self.wires.iter().any(|(_, wired)| *wired == pin)
    }

    /// The host drives a GPIO line, or with `None` lets go of it.
    pub fn set_line(&mut self, offset: u32, level: Option<bool>) {
        if let Some(&(_, pin)) = self.wires.iter().find(|(line, _)| *line == offset) {
            if pin == Pin::DataIn {
                self.host_drives_data = level.is_some() && self.wires.contains(&(offset, Pin::DataOut));
            }
            self.set_pin(pin, level);
        }
    }

    /// The level that the host reads on a GPIO line.
    pub fn sense_line(&mut self, offset: u32) -> bool {
        let pin = self.wires.iter().rfind(|(line, _)| *line == offset).map(|(_, pin)| *pin);
        pin.is_none_or(|pin| self.sense_pin(pin))
    }

    pub(super) fn sense_pin(&mut self, pin: Pin) -> bool {
        match (&self.socket, pin) {
            _ if self.is_broken(SimulatedFault::Noisy) => self.rng.bool(),
            _ if self.is_broken(SimulatedFault::Floating) => true,
            (Socket::Serial(port, chip), Pin::DataOut) => port.sense(chip.as_ref(), &mut self.report),
            (Socket::Parallel(port, _), Pin::Parallel(ParallelPin::Data(bit))) => port.sense(bit, &mut self.report),
            _ => true,
        }
    }

    pub(super) fn set_pin(&mut self, pin: Pin, level: Option<bool>) {
        let (running, report) = (self.is_running(), &mut self.report);
        let acted = match (&mut self.socket, pin, level) {
            (Socket::Parallel(port, chip), Pin::Parallel(pin), _) => {
                port.set(pin, level, running.then_some(chip), report).is_some_and(|pulse| !pulse.is_read)
            }
            (Socket::Serial(port, chip), Pin::Select, Some(high)) => {
                port.select(!high, running, chip.as_mut(), report).is_some()
            }
            (Socket::Serial(port, chip), Pin::Clock, Some(high)) => {
                port.clock(high, chip.as_mut(), report);
                if port.is_driving() && self.host_drives_data {
                    report.breach(Rule::Contention.broken("the host drove the data line during a read"));
                }
                false
            }
            (Socket::Serial(port, chip), Pin::DataIn, _) => {
                port.data(level.unwrap_or(true), chip.as_ref(), report);
                false
            }
            (_, Pin::Power(active), Some(level)) => return self.set_power(level == active),
            (_, Pin::Reset, Some(high)) => return self.set_reset(!high),
            (_, Pin::Backlight, Some(lit)) => return self.set_backlight(lit),
            _ => false,
        };
        if acted {
            let least = self.chip().0.power_up_time();
            self.report.at_least(Rule::PowerUp, self.powered, least);
            let least = self.chip().0.reset_recovery();
            self.report.at_least(Rule::ResetRecovery, self.reset_ended, least);
            self.record();
        }
    }

    fn set_backlight(&mut self, lit: bool) {
        if std::mem::replace(&mut self.backlight, lit) != lit {
            self.record();
        }
    }

    fn set_power(&mut self, on: bool) {
        if on != self.powered.is_some() {
            let least = self.chip().0.power_off_time();
            self.report.at_least(Rule::PowerOff, self.unpowered, least);
            self.powered = on.then_some(self.report.now);
            self.unpowered = (!on).then_some(self.report.now);
            self.restart_chip();
            self.record();
        }
    }

    fn set_reset(&mut self, asserted: bool) {
        if let Some(pulse) = self.chip().0.reset_pulse().filter(|_| asserted != self.resetting.is_some()) {
            self.report.at_least(Rule::ResetPulse, self.resetting, pulse);
            if let Some(since) = self.resetting {
                self.longest_reset = self.longest_reset.max(self.report.now - since);
                self.reset_ended = Some(self.report.now);
            }
            self.resetting = asserted.then_some(self.report.now);
            self.restart_chip();
            self.record();
        }
    }

    fn record(&mut self) {
        if let Some(mut history) = self.history.take() {
            let lights = self.lights();
            if history.last() != Some(&lights) {
                history.push(lights);
            }
            self.history = Some(history);
        }
    }
}

/// Instruments for the tests and the benchmark.
impl Bench {
    /// Virtual time, in nanoseconds.
    pub fn now(&self) -> u64 {
        self.report.now
    }

    /// Returns each different thing that the chip has lit since the last call, which starts the recording.
    pub fn take_history(&mut self) -> Vec<Lights> {
        let now = self.lights();
        self.history.replace(vec![now]).unwrap_or_default()
    }

    /// Makes one operation fail after `operations` more have succeeded, or with `None` calls that off.
    pub fn fail_after(&mut self, operations: Option<usize>) {
        self.fail_after = operations;
    }
}
