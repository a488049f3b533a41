//! GPIO lines through `/dev/gpiochipN`.

use std::error::Error as _;
use std::io;
use std::path::Path;

use embedded_hal::digital::{ErrorType, OutputPin, PinState};
use gpio_cdev::{Chip, LineRequestFlags, Lines, MultiLineHandle};
use linux_embedded_hal::CdevPin;

use crate::bus::{Fault, GpioChip, Line, Port, Result};

/// The name under which `gpioinfo` shows our lines.
const CONSUMER: &str = "vfdd";

/// The header's label on the Pi 3 and earlier, the Pi 4 and the Pi 5. Its number has changed between kernels.
const PI_LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

fn open_chip(wanted: &GpioChip) -> Result<Chip> {
    let labels = match wanted {
        GpioChip::Path(path) => return Chip::new(path).map_err(|error| open_fault(path, &error)),
        GpioChip::Label(label) => &[label.as_str()][..],
        GpioChip::PiHeader => &PI_LABELS[..],
    };
    let mut seen = Vec::new();
    for chip in gpio_cdev::chips().into_iter().flatten() {
        match chip {
            Ok(chip) if labels.contains(&chip.label()) => return Ok(chip),
            Ok(chip) => seen.push(format!("{} is {}", chip.path().display(), chip.label())),
            Err(error) => seen.push(open_fault(Path::new("a /dev/gpiochip"), &error).problem),
        }
    }
    let seen = if seen.is_empty() { "there is no /dev/gpiochip at all".into() } else { seen.join("; ") };
    let advice = "set `gpiochip` to a label or path that `gpiodetect` lists, or try --simulate";
    Err(Fault::new("gpiochip", format!("no GPIO chip is labelled {} ({seen}); {advice}", labels.join(" or "))))
}

fn open_fault(path: &Path, error: &gpio_cdev::Error) -> Fault {
    let path = path.display();
    let problem = match error.source().and_then(|source| source.downcast_ref()).map(io::Error::kind) {
        Some(io::ErrorKind::NotFound) => format!("{path} does not exist; `gpiodetect` lists the GPIO chips"),
        Some(io::ErrorKind::PermissionDenied) => format!("{path} may not be opened; add this user to the `gpio` group"),
        _ => format!("{path} does not work as a GPIO chip: {error}"),
    };
    Fault::new("gpiochip", problem)
}

/// Explains why one of `lines` could not be claimed.
fn claim_fault(chip: &mut Chip, lines: &[Line], error: &gpio_cdev::Error) -> Fault {
    for &Line { key, offset } in lines {
        let Ok(line) = chip.get_line(offset) else {
            let (label, count) = (chip.label(), chip.num_lines());
            return Fault::new(key, format!("{label} has {count} lines and no line {offset}; give the BCM number"));
        };
        let Some(info) = line.info().ok().filter(gpio_cdev::LineInfo::is_used) else { continue };
        let holder = info.consumer().unwrap_or("the kernel");
        let advice = match holder {
            CONSUMER => "another vfdd is running; stop it first",
            _ if holder.starts_with("spi") => "use `bus = \"spi\"`, or remove `dtparam=spi=on` from config.txt",
            _ => "choose another pin, or stop that program or remove its overlay from config.txt",
        };
        return Fault {
            key,
            problem: format!("line {offset} is in use by {holder}; {advice}"),
            rival: holder == CONSUMER,
        };
    }
    io_fault(lines, error)
}

fn io_fault(lines: &[Line], error: &gpio_cdev::Error) -> Fault {
    let offsets: Vec<String> = lines.iter().map(|line| line.offset.to_string()).collect();
    Fault::new(lines.first().map_or("gpiochip", |line| line.key), format!("line {}: {error}", offsets.join(", ")))
}

pub struct Output {
    pin: CdevPin,
    line: Line,
}

impl Output {
    pub fn claim(chip: &GpioChip, line: Line, level: PinState) -> Result<Self> {
        let mut chip = open_chip(chip)?;
        let pin = chip
            .get_line(line.offset)
            .and_then(|found| found.request(LineRequestFlags::OUTPUT, bool::from(level).into(), CONSUMER))
            .and_then(CdevPin::new)
            .map_err(|error| claim_fault(&mut chip, &[line], &error))?;
        Ok(Self { pin, line })
    }
}

impl ErrorType for Output {
    type Error = Fault;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<()> {
        self.pin.set_low().map_err(|error| io_fault(&[self.line], error.inner()))
    }

    fn set_high(&mut self) -> Result<()> {
        self.pin.set_high().map_err(|error| io_fault(&[self.line], error.inner()))
    }
}

pub struct DataLines {
    named: Vec<Line>,
    lines: Lines,
    handle: Option<MultiLineHandle>,
    /// The levels while the lines are outputs.
    driven: Option<u8>,
}

impl DataLines {
    pub fn claim(chip: &GpioChip, named: &[Line]) -> Result<Self> {
        let mut chip = open_chip(chip)?;
        let offsets: Vec<u32> = named.iter().map(|line| line.offset).collect();
        let claimed = chip.get_lines(&offsets).and_then(|lines| {
            let handle = lines.request(LineRequestFlags::INPUT, &vec![0; named.len()], CONSUMER)?;
            Ok(Self { named: named.to_vec(), lines, handle: Some(handle), driven: None })
        });
        claimed.map_err(|error| claim_fault(&mut chip, named, &error))
    }

    /// Drives the lines, or with `None` makes them inputs.
    fn set(&mut self, wanted: Option<u8>) -> Result<()> {
        if wanted == self.driven && self.handle.is_some() {
            return Ok(());
        }
        let bits: [u8; 8] = std::array::from_fn(|bit| wanted.unwrap_or(0) >> bit & 1);
        let values = &bits[..self.named.len()];
        let outcome = match &self.handle {
            Some(handle) if wanted.is_some() && self.driven.is_some() => handle.set_values(values),
            _ => {
                // gpio-cdev turns lines around only by claiming them anew.
                self.handle = None;
                let direction = if wanted.is_some() { LineRequestFlags::OUTPUT } else { LineRequestFlags::INPUT };
                self.lines.request(direction, values, CONSUMER).map(|handle| self.handle = Some(handle))
            }
        };
        self.driven = wanted;
        outcome.map_err(|error| io_fault(&self.named, &error))
    }
}

impl Port for DataLines {
    fn drive(&mut self, levels: u8) -> Result<()> {
        self.set(Some(levels))
    }

    fn release(&mut self) -> Result<()> {
        self.set(None)
    }

    fn sense(&mut self) -> Result<u8> {
        let values = self.handle.as_ref().map_or(Ok(Vec::new()), MultiLineHandle::get_values);
        let values = values.map_err(|error| io_fault(&self.named, &error))?;
        Ok(values.iter().rev().fold(0, |levels, value| levels << 1 | value & 1))
    }
}
