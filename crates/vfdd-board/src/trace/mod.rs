//! A board that records what passes through it, as a logic analyser on its wires would.

mod recorder;
mod waveforms;

use std::sync::{Arc, RwLock};

use embedded_hal::digital::{ErrorType, OutputPin, PinState};
pub use recorder::{Channel, TRACE_LIMIT, Trace};
use waveforms::Framing;

use super::{
    Board, BusWiring, Delay, Fault, I2cWiring, Line, OutputLine, Port, Result, Spi, SpiWiring, Transfer, TtyWiring,
    Wiring, WriteOnlyDevice,
};

/// How long the kernel releases chip select for between two transfers of a message.
const CS_CHANGE_NS: u64 = 10_000;

/// The channels of a trace of this wiring, named as its keys are. The data lines are `d0` to `d7`.
pub fn channels(wiring: &Wiring) -> Vec<Channel> {
    let mut channels: Vec<Channel> = Vec::new();
    if wiring.spi().is_some() {
        channels.extend(["cs", "clk", "din", "dout"].map(|name| (name.into(), true)));
    }
    match wiring.bus {
        BusWiring::I2c(_) => channels.extend(["scl", "sda"].map(|name| (name.into(), true))),
        BusWiring::Tty(_) => channels.push(("tx".into(), true)),
        BusWiring::Serial(_) | BusWiring::Parallel(_) => {}
    }
    let lines = wiring.lines();
    for (line, name) in lines.iter().zip(names(&lines)) {
        let idle = match line.key {
            "power" => wiring.power.is_some_and(|power| power.active == PinState::Low),
            key => !["e", "rw", "rs", "backlight"].contains(&key),
        };
        if channels.iter().all(|(known, _)| *known != name) {
            channels.push((name, idle));
        }
    }
    channels
}

fn names(lines: &[Line]) -> Vec<String> {
    let mut bits = 8 - lines.iter().filter(|line| line.key == "data").count()..;
    let name = |line: &Line| match line.key {
        "data" => format!("d{}", bits.next().unwrap_or_default()),
        key => key.into(),
    };
    lines.iter().map(name).collect()
}

/// A board with a trace on its wires.
pub struct TracedBoard {
    /// The board itself.
    pub board: Box<dyn Board>,
    /// Where its traffic goes.
    pub trace: Trace,
}

/// One connection, and the channels that it has in the trace.
struct Tap<T> {
    inner: T,
    channels: Vec<usize>,
    trace: Trace,
    clock: Delay,
}

impl TracedBoard {
    fn tap<T>(&self, inner: T, names: &[impl AsRef<str>]) -> Tap<T> {
        let channels = names.iter().filter_map(|name| self.trace.lock().channel(name.as_ref())).collect();
        Tap { inner, channels, trace: self.trace.clone(), clock: self.board.delay() }
    }
}

impl<T> Tap<T> {
    /// The trace's time.
    fn now(&self) -> u64 {
        let mut recorder = self.trace.lock();
        recorder.follow(self.clock.now());
        recorder.time()
    }

    /// Notes that its lines have just been driven, the first by bit 0.
    fn note(&self, levels: u8) {
        let mut recorder = self.trace.lock();
        recorder.follow(self.clock.now());
        let time = recorder.time();
        for (bit, channel) in self.channels.iter().enumerate() {
            recorder.set_at(time, *channel, levels >> bit & 1 != 0);
        }
    }
}

impl Board for TracedBoard {
    fn output(&mut self, line: Line, level: PinState) -> Result<OutputLine> {
        let output = self.board.output(line, level)?;
        let tap = self.tap(output, &[line.key]);
        tap.note(bool::from(level).into());
        Ok(Box::new(tap))
    }

    fn port(&mut self, lines: &[Line]) -> Result<Box<dyn Port>> {
        let port = self.board.port(lines)?;
        Ok(Box::new(self.tap(port, &names(lines))))
    }

    fn spi(&mut self, wiring: &SpiWiring) -> Result<Box<dyn Spi>> {
        let spi = self.board.spi(wiring)?;
        // With a line for chip select, the controller's own goes nowhere.
        let names: &[&str] = if wiring.cs.is_some() { &["clk", "din", "dout"] } else { &["clk", "din", "dout", "cs"] };
        Ok(Box::new(self.tap(spi, names)))
    }

    fn i2c(&mut self, wiring: &I2cWiring) -> Result<Box<dyn WriteOnlyDevice>> {
        let device = self.board.i2c(wiring)?;
        Ok(Box::new(self.tap((device, Framing::I2c { address: wiring.address }), &["scl", "sda"])))
    }

    fn tty(&mut self, wiring: &TtyWiring) -> Result<Box<dyn WriteOnlyDevice>> {
        let device = self.board.tty(wiring)?;
        Ok(Box::new(self.tap((device, Framing::Uart(wiring.settings)), &["tx"])))
    }

    fn delay(&self) -> Delay {
        self.board.delay()
    }

    fn rest(&mut self) {
        self.trace.lock().rest();
    }
}

impl ErrorType for Tap<OutputLine> {
    type Error = Fault;
}

impl OutputPin for Tap<OutputLine> {
    fn set_low(&mut self) -> Result<()> {
        self.inner.set_low().inspect(|()| self.note(0))
    }

    fn set_high(&mut self) -> Result<()> {
        self.inner.set_high().inspect(|()| self.note(1))
    }
}

impl Port for Tap<Box<dyn Port>> {
    fn drive(&mut self, levels: u8) -> Result<()> {
        self.inner.drive(levels).inspect(|()| self.note(levels))
    }

    fn release(&mut self) -> Result<()> {
        self.inner.release().inspect(|()| self.note(u8::MAX))
    }

    fn sense(&mut self) -> Result<u8> {
        let levels = self.inner.sense()?;
        let mut recorder = self.trace.lock();
        for (bit, channel) in self.channels.iter().enumerate() {
            recorder.set_since_last_change(*channel, levels >> bit & 1 != 0);
        }
        Ok(levels)
    }
}

/// The edges are worked out from the bytes, since nothing else sees them.
impl WriteOnlyDevice for Tap<(Box<dyn WriteOnlyDevice>, Framing)> {
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let mut time = self.now();
        let (device, framing) = &mut self.inner;
        device.write(bytes)?;
        let mut recorder = self.trace.lock();
        recorder.follow(self.clock.now());
        let (step_ns, steps) = framing.waveform(bytes);
        for levels in steps {
            for (bit, channel) in self.channels.iter().enumerate() {
                recorder.set_at(time, *channel, levels >> bit & 1 != 0);
            }
            time += step_ns;
        }
        recorder.reach(time);
        Ok(())
    }
}

/// The edges of a message are worked out from what was asked of the controller, since nothing else sees them.
impl Spi for Tap<Box<dyn Spi>> {
    fn message(&mut self, transfers: &[Transfer], reply: &mut [u8]) -> Result<()> {
        let mut time = self.now();
        self.inner.message(transfers, reply)?;
        let [clk, din, dout, ref cs @ ..] = self.channels[..] else { return Ok(()) };
        let mut recorder = self.trace.lock();
        recorder.follow(self.clock.now());
        for (number, transfer) in (1..).zip(transfers) {
            let is_last = number == transfers.len();
            let half_period = 500_000_000_u64.div_ceil(transfer.speed_hz.into());
            for channel in cs {
                recorder.set_at(time, *channel, false);
            }
            for (index, sent) in transfer.bytes.iter().enumerate() {
                let received = reply.get(index).filter(|_| is_last).unwrap_or(&u8::MAX);
                for bit in (0..8).rev() {
                    time += half_period;
                    recorder.set_at(time, clk, false);
                    recorder.set_at(time, din, sent >> bit & 1 != 0);
                    recorder.set_at(time, dout, received >> bit & 1 != 0);
                    time += half_period;
                    recorder.set_at(time, clk, true);
                }
            }
            time += u64::from(transfer.delay_us) * 1000;
            if transfer.cs_change != is_last {
                for channel in cs {
                    recorder.set_at(time, *channel, true);
                }
                recorder.set_at(time, dout, true);
                time += if is_last { 0 } else { CS_CHANGE_NS };
            }
        }
        recorder.reach(time);
        Ok(())
    }

    fn controller_lock(&self) -> Arc<RwLock<()>> {
        self.inner.controller_lock()
    }
}
