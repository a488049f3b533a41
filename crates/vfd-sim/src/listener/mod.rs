//! A chip model that listens in on a real bus, from the samples of a logic analyser.
//!
//! A capture seldom has a chip's whole life, so the model starts as the chip most likely is, with junk in its
//! RAM. A twin with the opposite junk hears the same frames, and wherever the two differ, nothing is known.

mod nibbles;
mod signals;
mod till;

use std::collections::BTreeMap;

pub use nibbles::Aligner;
pub use signals::{Sample, Signal, Signals};
pub use till::TillListener;
use vfd_drivers::image::Lights;
use vfdd_text::counted;

use super::models::{Explained, Hd44780, Meaning, Model, Scan, Topic, parallel_model, serial_model};
use super::ports::{ParallelPin, ParallelPort, Pulse, SerialPort};
use super::report::{Finding, Report};
use super::rules::{Nanos, Rule};

/// They differ in every bit, and neither is the code of a glyph.
const JUNK: [u8; 2] = [0x55, 0xAA];

/// The model, and then its twin.
enum Socket {
    Serial(SerialPort, [Box<dyn Explained>; 2]),
    Parallel(ParallelPort, [Box<Hd44780>; 2]),
}

/// A frame, or on a parallel bus a byte.
pub struct HeardFrame {
    /// When it began, in nanoseconds.
    pub time: u64,
    /// What the chip was sent. It is empty for a few stray edges, and for a reset.
    pub bytes: Vec<u8>,
    /// What it answered.
    pub answer: Vec<u8>,
    /// What that is for.
    pub meaning: Meaning,
}

/// One chip's view of a capture.
pub struct Listener {
    socket: Socket,
    wired: Signals,
    /// The last sample's levels.
    high: Option<Signals>,
    report: Report,
    /// The strobe that has brought the first half of a byte.
    first_half: Option<Pulse>,
    frames: u64,
    /// The reads that have ended before the chip's answer.
    short_reads: u64,
    /// The frames that have ended with more odd bits than a stray edge gives.
    ragged_frames: u64,
    doubts: BTreeMap<&'static str, u64>,
}

impl Listener {
    /// For a capture with the `wired` signals. `None` if the chip has no such bus.
    pub fn new(chip: &str, wired: Signals, scan: Scan) -> Option<Self> {
        let socket = if wired.are_parallel() {
            let (models, i80) = ([parallel_model(chip)?, parallel_model(chip)?], wired.has(Signal::Wr));
            let data = if wired.are_four_bits() { 0xF0 } else { 0xFF };
            // Data pins that are left open are pulled high.
            Socket::Parallel(ParallelPort::new(models[0].parallel_limits(i80), i80, data, 0xFF), models)
        } else {
            Socket::Serial(SerialPort::default(), [serial_model(chip)?, serial_model(chip)?])
        };
        let mut listener = Self {
            socket,
            wired,
            high: None,
            report: Report::default(),
            first_half: None,
            frames: 0,
            short_reads: 0,
            ragged_frames: 0,
            doubts: BTreeMap::new(),
        };
        for (model, junk) in listener.models_mut().into_iter().zip(JUNK) {
            model.assume_running(scan, junk);
        }
        if let Socket::Parallel(_, models) = &mut listener.socket
            && wired.are_four_bits()
        {
            for model in models.iter_mut() {
                model.assume_four_bits();
            }
        }
        Some(listener)
    }

    fn models(&self) -> [&dyn Explained; 2] {
        match &self.socket {
            Socket::Serial(_, [model, twin]) => [model.as_ref(), twin.as_ref()],
            Socket::Parallel(_, [model, twin]) => [model.as_ref(), twin.as_ref()],
        }
    }

    fn models_mut(&mut self) -> [&mut dyn Explained; 2] {
        match &mut self.socket {
            Socket::Serial(_, [model, twin]) => [model.as_mut(), twin.as_mut()],
            Socket::Parallel(_, [model, twin]) => [model.as_mut(), twin.as_mut()],
        }
    }

    /// What the model and its twin light. Where they differ, the capture has never written the RAM.
    pub fn lights(&self) -> [Lights; 2] {
        self.models().map(|model| model.lights())
    }

    /// How the chip scans its display, in words.
    pub fn mode(&self) -> String {
        self.models()[0].mode()
    }

    /// How many frames of at least a byte there have been.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// Whether so many frames end within a byte that the capture itself must be at fault.
    pub fn is_garbled(&self) -> bool {
        self.ragged_frames > 2 && self.ragged_frames > self.frames / 2
    }

    /// Whether a read has ever taken less than the chip has to give.
    pub fn has_short_reads(&self) -> bool {
        self.short_reads > 0
    }

    /// Each sign that the traffic is meant for another chip, though this one takes it, and how many frames gave it.
    pub fn doubts(&self) -> &BTreeMap<&'static str, u64> {
        &self.doubts
    }

    /// What has gone against the datasheet for sure, where a time may have been `slack` longer than it seemed.
    pub fn findings(&self, slack: Nanos) -> BTreeMap<Rule, Finding> {
        let mut findings = self.report.findings(slack);
        // A capture does not show who drives a line.
        findings.remove(&Rule::Contention);
        findings
    }

    fn is_in_reset(&self, high: Signals) -> bool {
        self.wired.has(Signal::Reset) && !high.has(Signal::Reset) && self.models()[0].reset_pulse().is_some()
    }

    /// Takes the next levels, and returns what they complete.
    pub fn step(&mut self, Sample { time, high }: Sample) -> Option<HeardFrame> {
        self.report.now = time;
        let Some(before) = self.high.replace(high) else {
            self.join(high);
            return None;
        };
        let listening = !self.is_in_reset(high);
        if listening && self.is_in_reset(before) {
            for (model, junk) in self.models_mut().into_iter().zip(JUNK) {
                model.take_reset(junk);
            }
            return Some(HeardFrame {
                time,
                bytes: Vec::new(),
                answer: Vec::new(),
                meaning: Topic::Switch.saying("reset"),
            });
        }
        let heard = match self.socket {
            Socket::Serial(..) => self.step_serial(before, high, listening),
            Socket::Parallel(..) => self.step_parallel(Some(before), high, listening),
        }?;
        match heard.bytes[..] {
            // Before any frame, such edges are a processor coming out of reset, and no fault of its driver.
            [] if self.frames == 0 => self.report = Report::default(),
            [] => {}
            _ => self.frames += 1,
        }
        if let Some(doubt) = heard.meaning.doubt {
            *self.doubts.entry(doubt).or_default() += 1;
        }
        Some(heard)
    }

    /// Ends a frame that the capture has cut short, and returns its whole bytes. That is no fault of the driver's.
    pub fn finish(&mut self) -> Option<HeardFrame> {
        let high = self.high.filter(|_| matches!(self.socket, Socket::Serial(..)))?;
        let (now, ragged_frames) = (self.report.now, self.ragged_frames);
        let kept = std::mem::take(&mut self.report);
        let heard = self.step(Sample { time: now, high: high.with(Signal::Cs) });
        self.report = kept;
        self.ragged_frames = ragged_frames;
        let mut heard = heard.filter(|heard| !heard.bytes.is_empty())?;
        heard.meaning.words.insert_str(0, "cut off by the end of the capture: ");
        Some(heard)
    }

    /// Takes the first levels, which are no edges.
    fn join(&mut self, high: Signals) {
        if let Socket::Serial(port, _) = &mut self.socket {
            *port = SerialPort::joining(!high.has(Signal::Cs), high.has(Signal::Clk), high.has(Signal::Din));
        }
        self.step_parallel(None, high, false);
        if let Socket::Parallel(port, _) = &mut self.socket {
            port.forget_times();
        }
    }

    /// Edges that share a sample are put in the order in which drivers make them.
    fn step_serial(&mut self, before: Signals, high: Signals, listening: bool) -> Option<HeardFrame> {
        let Self { socket: Socket::Serial(port, [model, twin]), report, wired, .. } = self else { return None };
        let (selected, clock) = (!high.has(Signal::Cs), high.has(Signal::Clk));
        if selected && before.has(Signal::Cs) {
            // A clock that rises here is only taking its idle level.
            if clock {
                port.clock(true, model.as_mut(), report);
            }
            port.select(true, listening, model.as_mut(), report);
        }
        if !clock {
            port.clock(false, model.as_mut(), report);
        }
        port.data(high.has(Signal::Din), model.as_ref(), report);
        // A chip may let go of its answer straight after the rising edge.
        port.answer_level = before.has(if wired.has(Signal::Dout) { Signal::Dout } else { Signal::Din });
        port.clock(clock, model.as_mut(), report);
        if selected {
            return None;
        }
        model.run_until(report.now);
        let frame = port.select(false, listening, model.as_mut(), report)?;
        let meaning = match (&frame.bytes[..], frame.clocks) {
            ([], 0) => Topic::Other.saying("selected, with no clock"),
            ([], clocks) => Topic::Other.saying(counted(clocks as u64, "stray clock edge")),
            (bytes, _) => twin.meaning(bytes, &frame.answer),
        };
        if let (Some(_), [command]) = (&frame.reply, &frame.bytes[..]) {
            twin.reply(*command);
            model.take_answer(&frame.bytes, &frame.answer);
        } else {
            twin.execute(&frame.bytes).ok();
        }
        self.ragged_frames += u64::from(frame.clocks % 8 > 1);
        self.short_reads += u64::from(frame.reply.is_some_and(|reply| frame.answer.len() < reply.len()));
        Some(HeardFrame { time: frame.began, bytes: frame.bytes, answer: frame.answer, meaning })
    }

    /// A strobe ends before whatever shares its sample, and begins after it.
    fn step_parallel(&mut self, before: Option<Signals>, high: Signals, listening: bool) -> Option<HeardFrame> {
        let Self { socket: Socket::Parallel(port, [model, twin]), report, wired, .. } = self else { return None };
        let strobes = [
            (Signal::E, ParallelPin::E, true),
            (Signal::Wr, ParallelPin::Wr, false),
            (Signal::Rd, ParallelPin::Rd, false),
        ];
        let strobes = |active: bool| {
            let chosen = strobes.into_iter().filter(move |(signal, _, level)| (high.has(*signal) == *level) == active);
            chosen.map(|(signal, pin, _)| (signal, pin))
        };
        let others = [(Signal::Cs, ParallelPin::Cs), (Signal::Rs, ParallelPin::Rs), (Signal::Rw, ParallelPin::Rw)];
        let data = (0..8).map(|bit| (Signal::Data(bit), ParallelPin::Data(bit)));
        model.run_until(report.now);
        let mut pulse = None;
        for (signal, pin) in strobes(false).chain(others).chain(data).chain(strobes(true)) {
            if wired.has(signal) && before.is_none_or(|before| before.has(signal) != high.has(signal)) {
                pulse = pulse.or(port.set(pin, Some(high.has(signal)), listening.then_some(model), report));
            }
        }
        let pulse @ Pulse { rs, is_read, data, .. } = pulse?;
        let first = self.first_half.take().unwrap_or(pulse);
        let completed = twin.meaning_of_strobe(rs, is_read, first.data, data);
        if is_read {
            twin.read_pins(rs, wired.has(Signal::Wr));
        } else {
            twin.write_pins(rs, data).ok();
        }
        let Some((byte, meaning)) = completed else {
            self.first_half = Some(pulse);
            return None;
        };
        if is_read && !rs {
            model.take_status(byte);
        }
        Some(HeardFrame { time: first.began, bytes: vec![byte], answer: Vec::new(), meaning })
    }
}
