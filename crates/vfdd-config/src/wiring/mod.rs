//! A `[display.NAME.wiring]` table.

mod i2c;
mod tty;

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use embedded_hal::digital::PinState::{High, Low};
use vfd_drivers::Chip;
use vfd_drivers::bus::Strobes;
use vfd_drivers::description::{ReadPin, Transport};
use vfdd_board::{BusWiring, GpioChip, GpioWiring, Line, ParallelWiring, PowerWiring, SerialWiring, SpiWiring, Wiring};
use vfdd_linux::{Machine, SpiAddress};
use vfdd_text::quantity::HERTZ;
use vfdd_text::quoted;
use vfdd_text::toml_reader::{Result, Table, Value};

use super::claims::{Claims, Resource};

/// Below this, a frame would keep the display's thread from its keys and its watchdog.
const MIN_HZ: u32 = 10_000;

/// A bit-banged bus runs at half the slowest chip's limit, since posted writes make its edges uneven.
const GPIO_HZ: u32 = 500_000;

/// How long `power` stays off: ten time constants of 470 µF that feed 50 mA at 5 V.
const OFF_TIME: Duration = Duration::from_millis(500);

/// From what a bare chip needs, to what a stop can wait for.
const OFF_MS: RangeInclusive<u32> = 5..=4000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Spi,
    Gpio,
    M68,
    I80,
    I2c,
    Tty,
}

const KINDS: [(&str, Kind); 6] = [
    ("spi", Kind::Spi),
    ("gpio", Kind::Gpio),
    ("m68", Kind::M68),
    ("i80", Kind::I80),
    ("i2c", Kind::I2c),
    ("tty", Kind::Tty),
];

impl Kind {
    fn keys(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Spi => &["spi", "speed_hz"],
            Self::Gpio => &["clk", "din", "dout", "speed_hz"],
            Self::M68 => &["rs", "e", "rw", "data", "backlight"],
            Self::I80 => &["rs", "wr", "rd", "data"],
            Self::I2c => return vec!["bus", "i2c", "address", "backpack", "levels"],
            Self::Tty => return vec!["bus", "tty", "baud", "parity"],
        };
        [&["bus", "cs"], own, &["reset", "power", "gpiochip", "levels"]].concat()
    }

    fn suits(self, chip: Chip) -> bool {
        let transports = chip.interface.transports;
        match self {
            Self::Spi | Self::Gpio => transports.has(Transport::Serial),
            Self::M68 => transports.has(Transport::Parallel),
            Self::I80 => transports.parallel.is_some_and(|parallel| parallel.has_i80),
            Self::I2c => transports.has(Transport::I2c),
            Self::Tty => transports.has(Transport::Uart),
        }
    }
}

/// The one line of the usual wiring of a chip.
pub fn usual_wiring(chip: Chip) -> &'static str {
    if Kind::Spi.suits(chip) {
        "spi = \"/dev/spidev0.0\""
    } else if Kind::I2c.suits(chip) {
        "i2c = \"/dev/i2c-1\""
    } else {
        "tty = \"/dev/ttyUSB0\""
    }
}

struct Reader<'a, 'c> {
    table: Table<'a>,
    chip: Chip,
    gpiochip: GpioChip,
    claims: &'c mut Claims,
}

pub fn read(value: &Value, chip: Chip, claims: &mut Claims) -> Result<Wiring> {
    let table = value.table()?;
    let kind = kind(&table, chip)?;
    let table = table.allowing(&kind.keys())?;
    let gpiochip = table.optional("gpiochip", gpiochip)?.unwrap_or(GpioChip::PiHeader);
    let mut reader = Reader { table, chip, gpiochip, claims };
    let bus = match kind {
        Kind::Spi => BusWiring::Serial(SerialWiring::Spi(reader.spi()?)),
        Kind::Gpio => BusWiring::Serial(SerialWiring::Gpio(reader.gpio()?)),
        Kind::M68 | Kind::I80 => BusWiring::Parallel(reader.parallel(kind)?),
        Kind::I2c => BusWiring::I2c(i2c::read(&reader.table, reader.claims)?),
        Kind::Tty => BusWiring::Tty(tty::read(&reader.table, chip, reader.claims)?),
    };
    Ok(Wiring { bus, reset: reader.optional("reset")?, power: reader.power()?, gpiochip: reader.gpiochip })
}

/// The keys of every kind of bus.
pub fn all_keys() -> Vec<&'static str> {
    let mut keys: Vec<&str> = KINDS.iter().flat_map(|(_, kind)| kind.keys()).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// What `bus` says, or without it, the kind that a key of its own gives away.
fn kind(table: &Table, chip: Chip) -> Result<Kind> {
    let typical_keys = [
        ("spi", Kind::Spi),
        ("clk", Kind::Gpio),
        ("e", Kind::M68),
        ("wr", Kind::I80),
        ("i2c", Kind::I2c),
        ("tty", Kind::Tty),
    ];
    let (value, kind) = match table.get("bus") {
        Some(bus) => (bus, bus.choice(&KINDS)?),
        None => {
            table.check_keys(&all_keys())?;
            let implied = typical_keys.into_iter().find_map(|(key, kind)| Some((table.get(key)?, kind)));
            implied.ok_or_else(|| match usual_wiring(chip).split_once(" = ") {
                Some((key, example)) if key != "spi" => table.missing(key, example),
                _ => table.missing("bus", "\"spi\""),
            })?
        }
    };
    if !kind.suits(chip) {
        let lacks = match kind {
            Kind::Spi | Kind::Gpio => "SPI",
            Kind::I80 if Kind::M68.suits(chip) => "i80 bus",
            Kind::M68 | Kind::I80 => "parallel bus",
            Kind::I2c => "parallel bus for an I2C backpack",
            Kind::Tty => "serial port",
        };
        let own = Vec::from_iter(KINDS.iter().filter(|(_, kind)| kind.suits(chip)).map(|(name, _)| quoted(name)));
        let advice = match table.get("bus") {
            Some(_) => format!("use {}", own.join(" or ")),
            None => format!("write `{}` instead", usual_wiring(chip)),
        };
        return Err(value.error(format_args!("the {chip} has no {lacks}; {advice}")));
    }
    Ok(kind)
}

fn gpiochip(value: &Value) -> Result<GpioChip> {
    if let Some(number) = value.as_integer() {
        return Ok(GpioChip::Path(format!("/dev/gpiochip{number}").into()));
    }
    Ok(match value.text()?.trim() {
        path if path.contains('/') => GpioChip::Path(path.into()),
        node if node.starts_with("gpiochip") => GpioChip::Path(format!("/dev/{node}").into()),
        label => GpioChip::Label(label.into()),
    })
}

/// A BCM number, bare or as in `"GPIO17"`.
pub fn pin(value: &Value) -> Result<u32> {
    let Some(text) = value.as_text() else { return value.number(0..=u32::from(u16::MAX)) };
    let name = text.trim().to_ascii_lowercase();
    let number = ["gpio", "bcm"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    let number = number.trim_start_matches(|c: char| c.is_whitespace() || c == '_').parse::<u16>();
    number
        .map(u32::from)
        .map_err(|_| value.mistyped("a BCM number like 17 or \"GPIO17\" (which is pin 11 of the header)"))
}

/// A path, or a node's numbers as in `"0.1"`, `"spidev0.1"` or `"SPI0.1"`.
fn spi_path(value: &Value) -> Result<PathBuf> {
    let name = value.as_word().to_ascii_lowercase();
    if let Some(SpiAddress { bus, select }) =
        SpiAddress::parse(&name).or_else(|| SpiAddress::parse(name.strip_prefix("spi")?))
    {
        return Ok(format!("/dev/spidev{bus}.{select}").into());
    }
    // A link with a name of its own may appear later, but nothing will ever be called `SPI0` or `CE1`.
    let path = PathBuf::from(value.as_word());
    let word = name.trim_start_matches("/dev/").trim_end_matches(|c: char| !c.is_alphabetic());
    let is_node =
        name.strip_prefix("/dev/").is_some_and(|node| node.starts_with("spidev") && SpiAddress::parse(node).is_some());
    if !is_node && !path.exists() && ["", "spi", "spidev", "ce", "on", "true"].contains(&word) {
        return Err(value.error("must name a spidev node; write `spi = \"/dev/spidev0.0\"`, or 0.1 for CE1"));
    }
    value.text().map(|_| path)
}

impl Reader<'_, '_> {
    fn line(&mut self, key: &'static str, value: &Value) -> Result<Line> {
        let offset = pin(value)?;
        self.claims.claim(Resource::Line(self.gpiochip.clone(), offset), value)?;
        Ok(Line { key, offset })
    }

    fn optional(&mut self, key: &'static str) -> Result<Option<Line>> {
        self.table.get(key).cloned().map(|value| self.line(key, &value)).transpose()
    }

    fn required(&mut self, key: &'static str) -> Result<Line> {
        self.optional(key)?.ok_or_else(|| self.table.missing(key, "17"))
    }

    /// A pin, or a table with a pin and more.
    fn power(&mut self) -> Result<Option<PowerWiring>> {
        let Some(value) = self.table.get("power").cloned() else { return Ok(None) };
        if !value.is_table() {
            return Ok(Some(PowerWiring { line: self.line("power", &value)?, active: High, off_time: OFF_TIME }));
        }
        let details = value.table()?.allowing(&["pin", "active", "off_ms"])?;
        Ok(Some(PowerWiring {
            line: self.line("power", details.required("pin", "24")?)?,
            active: details.optional("active", |value| value.choice(&[("high", High), ("low", Low)]))?.unwrap_or(High),
            off_time: details.optional("off_ms", |value| value.milliseconds(OFF_MS))?.unwrap_or(OFF_TIME),
        }))
    }

    /// The chip's usual clock, unless there is another `default`.
    fn speed(&self, default: Option<u32>) -> Result<u32> {
        let timing = self.chip.interface.transports.serial.ok_or_else(|| self.table.error("the chip has no SPI"))?;
        let (most, default) = (timing.max_hz, default.unwrap_or(timing.default_hz));
        Ok(self.table.optional("speed_hz", |value| value.quantity(MIN_HZ..=most, HERTZ))?.unwrap_or(default))
    }

    fn spi(&mut self) -> Result<SpiWiring> {
        let cs = self.optional("cs")?;
        let value = self.table.required("spi", "\"/dev/spidev0.0\"")?;
        let path = spi_path(value)?;
        Machine::default().admit_spi(&path).map_err(|problem| value.error(problem))?;
        self.claims.claim(Resource::Spi { node: path.clone(), has_gpio_select: cs.is_some() }, value)?;
        Ok(SpiWiring { path, cs, speed_hz: self.speed(None)? })
    }

    fn gpio(&mut self) -> Result<GpioWiring> {
        let (cs, clk, din) = (self.required("cs")?, self.required("clk")?, self.required("din")?);
        let dout = match self.table.get("dout") {
            Some(value) if self.chip.interface.read_pin == ReadPin::Never => {
                return Err(value.error(format_args!("the {} has no data output; remove this line", self.chip)));
            }
            Some(value) if pin(value) == Ok(din.offset) => Some(din),
            None if self.chip.interface.read_pin == ReadPin::OnDin => Some(din),
            _ => self.optional("dout")?,
        };
        Ok(GpioWiring { cs, clk, din, dout, speed_hz: self.speed(Some(GPIO_HZ))? })
    }

    fn parallel(&mut self, kind: Kind) -> Result<ParallelWiring> {
        let rs = self.required("rs")?;
        let strobes = match kind {
            Kind::M68 => Strobes::M68 { e: self.required("e")?, rw: self.optional("rw")? },
            _ => Strobes::I80 { wr: self.required("wr")?, rd: self.optional("rd")? },
        };
        let list = self.table.required("data", "[22, 23, 24, 25]")?.clone();
        let items = list.items();
        if items.len() != 4 && items.len() != 8 {
            return Err(
                list.error(format_args!("lists {} pins; give 4 for DB4 to DB7, or 8 for DB0 to DB7", items.len()))
            );
        }
        let data = items.iter().map(|item| self.line("data", item)).collect::<Result<_>>()?;
        Ok(ParallelWiring { strobes, rs, data, cs: self.optional("cs")?, backlight: self.optional("backlight")? })
    }
}
