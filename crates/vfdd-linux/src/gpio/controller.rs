//! Finding a GPIO chip, and telling why one of its lines cannot be had.

use std::error::Error as _;
use std::fmt::Display;
use std::io;
use std::path::Path;

use gpio_cdev::Chip;
use vfdd_board::{Fault, GpioChip, Line, Result};

use super::lines::{CONSUMER, io_fault};
use super::{v1, v2};
use crate::Machine;

/// An open GPIO chip. Its label and size are asked in the same way in both versions of the interface.
pub struct Controller {
    pub chip: Chip,
}

impl Controller {
    pub fn open(wanted: &GpioChip) -> Result<Self> {
        let chip = match wanted {
            GpioChip::Path(path) => Chip::new(path).map_err(|error| open_fault(path, &error))?,
            GpioChip::Label(label) => find(&[label.as_str()])?,
            GpioChip::PiHeader => find(&GpioChip::PI_LABELS)?,
        };
        Machine::admit_gpio_chip(chip.path(), chip.label()).map_err(|problem| Fault::new("gpiochip", problem))?;
        Ok(Self { chip })
    }

    /// Refuses a line that must not be asked for.
    pub fn admit(&self, Line { key, offset }: Line) -> Result<()> {
        let admitted = Machine::default().admit_line(self.chip.label(), self.chip.num_lines(), offset);
        admitted.map_err(|problem| Fault::new(key, problem))
    }

    /// Explains why `lines` could not be claimed.
    pub fn claim_fault(&mut self, lines: &[Line], error: impl Display) -> Fault {
        lines.iter().find_map(|line| self.busy_fault(*line)).unwrap_or_else(|| io_fault(lines, error))
    }

    /// Says who holds a line, if anyone does.
    pub fn busy_fault(&mut self, Line { key, offset }: Line) -> Option<Fault> {
        let holder = v1::holder(&mut self.chip, offset).or_else(|| v2::holder(self.chip.path(), offset))?;
        let holder = if holder.is_empty() { "the kernel" } else { &holder };
        let advice = match holder {
            CONSUMER => "another vfdd is running; stop it first",
            "spi0 CS1" => "choose another pin, or free it with `dtoverlay=spi0-1cs` in config.txt",
            _ if holder.starts_with("spi") => {
                "choose another pin, or remove `dtparam=spi=on` from config.txt if nothing uses SPI"
            }
            _ => "choose another pin, or stop that program or remove its overlay from config.txt",
        };
        Some(Fault {
            key,
            problem: format!("line {offset} is in use by {holder}; {advice}"),
            rival: holder == CONSUMER,
        })
    }
}

fn find(labels: &[&str]) -> Result<Chip> {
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
        Some(io::ErrorKind::PermissionDenied) => {
            format!("{path} may not be opened; run `sudo udevadm trigger` for the service, or join the group `gpio`")
        }
        _ => format!("{path} does not work as a GPIO chip: {error}"),
    };
    Fault::new("gpiochip", problem)
}
