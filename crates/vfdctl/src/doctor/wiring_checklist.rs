//! What software cannot see, for one chip and its wiring.

use embedded_hal::digital::PinState;
use vfd_drivers::description::ReadPin;
use vfdd_board::{BusWiring, Line, SpiWiring};
use vfdd_config::DisplayConfig;
use vfdd_linux::Machine;

use super::checklist;
use crate::error::{Result, print_line};

/// The place on the 40-pin header of GPIO 0 to 27.
const HEADER: [u8; 28] =
    [27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33, 8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13];

pub fn print(display: &DisplayConfig) -> Result<()> {
    let (name, chip, wiring) = (&display.name, display.chip, &display.wiring);
    print_line(format_args!(
        "\nWhat software cannot see. If {name} ({chip}) stays dark under `vfdctl test`, check each of these."
    ))?;
    let wires = wires(display);
    if !wires.is_empty() {
        print_line("- Its ground is joined to the Pi's, and each wire goes where the config says:")?;
        wires.iter().try_for_each(|wire| print_line(format_args!("    {wire}")))?;
    }

    let mut points = Vec::new();
    points.extend(checklist::checklist(chip, &wiring.bus));
    points.extend(wiring.power.map(|power| match power.active {
        PinState::High => "The power switch is on while its pin is high. If not, write `active = \"low\"` in `power`.",
        PinState::Low => "The power switch is on while its pin is low.",
    }));
    let dout = checklist::pin_name(chip, "dout", &wiring.bus);
    let pull_up =
        format!("{dout} has a pull-up to 3.3 V, never to 5 V. With no wire it can read as no key: try `vfdctl keys`.");
    if display.scans_keys() {
        points.push(&pull_up);
        if wiring.spi().is_some() && chip.interface.read_pin == ReadPin::OnDin {
            points.push("MOSI reaches the data pin through 1 kΩ, so that the chip can pull it low to answer.");
        }
    }
    if display.readback {
        points.push("The 5 V with which it answers are brought down to 3.3 V before they reach the Pi.");
    }
    if let BusWiring::Serial(_) = wiring.bus {
        points.push(
            "No wire is longer than it has to be. If the text is garbled, write `speed_hz = 100000` in the wiring.",
        );
    }
    points.iter().try_for_each(|point| print_line(format_args!("- {point}")))
}

/// A line for each wire, such as `STB to GPIO 8, which is pin 24`.
fn wires(display: &DisplayConfig) -> Vec<String> {
    let (wiring, machine) = (&display.wiring, Machine::default());
    let describe = |name: String, pin: u32, on_header: bool| match HEADER.get(pin as usize).filter(|_| on_header) {
        Some(place) => format!("{name} to GPIO {pin}, which is pin {place}"),
        None => format!("{name} to line {pin} of {}", wiring.gpiochip),
    };
    let pin_name = |key: &str| checklist::pin_name(display.chip, key, &wiring.bus);
    let mut wires = Vec::new();
    if let Some(spi) = wiring.spi() {
        match spi_lines(display, spi, &machine) {
            Some(lines) => wires.extend(lines.into_iter().map(|line| describe(pin_name(line.key), line.offset, true))),
            None => wires.push(format!("{} and {} to the clock and MOSI of its SPI", pin_name("clk"), pin_name("din"))),
        }
    }
    let lines = wiring.lines();
    let data_lines = lines.iter().filter(|line| line.key == "data").count();
    // Four lines are DB4 to DB7.
    let mut data_bits = (8 - data_lines)..8;
    for Line { key, offset } in lines {
        let name = if key == "data" { format!("DB{}", data_bits.next().unwrap_or_default()) } else { pin_name(key) };
        wires.push(describe(name, offset, machine.is_header(&wiring.gpiochip)));
    }
    wires
}

/// The pins that a display uses of its SPI controller, by the keys that they would have on GPIO.
fn spi_lines(display: &DisplayConfig, spi: &SpiWiring, machine: &Machine) -> Option<Vec<Line>> {
    let address = machine.spi_address(&spi.path)?;
    let pins = machine.spi_pins(address.bus)?;
    let signals = [
        ("cs", pins.select(address.select).filter(|_| spi.cs.is_none())),
        ("clk", Some(pins.sclk)),
        ("din", Some(pins.mosi)),
        ("dout", pins.miso.filter(|_| display.is_read())),
    ];
    Some(signals.into_iter().filter_map(|(key, pin)| Some(Line { key, offset: pin? })).collect())
}
