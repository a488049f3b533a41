//! GPIO lines against a Pi's header and the pins of its buses.
//!
//! The kernel guards only the chip selects. It lets a clock or data pin be claimed as GPIO, which
//! takes the pin from its controller until the next reboot.

use vfdd_board::Line;
use vfdd_linux::{Machine, SpiPins};
use vfdd_text::toml_reader::{Error, Result};

use super::DisplayConfig;

const FREE_PINS: &str = "use a pin that SPI leaves free, such as GPIO 22 to 27";

/// Every line on the header, with its display.
fn header_lines<'a>(displays: &'a [DisplayConfig], machine: &Machine) -> Vec<(&'a DisplayConfig, Line)> {
    let on_header = displays.iter().filter(|display| machine.is_header(&display.wiring.gpiochip));
    on_header.flat_map(|display| display.wiring.lines().into_iter().map(move |line| (display, line))).collect()
}

/// What a pin does for its controller, if it carries the clock or data.
fn signal(pins: &SpiPins, pin: u32) -> Option<&'static str> {
    let signals = [(Some(pins.sclk), "clock"), (Some(pins.mosi), "MOSI"), (pins.miso, "MISO")];
    signals.into_iter().find(|(own, _)| *own == Some(pin)).map(|(_, name)| name)
}

/// Refuses a line that a display's bus needs.
pub fn check(displays: &[DisplayConfig], machine: &Machine) -> Result<()> {
    let lines = header_lines(displays, machine);
    for user in displays {
        let taken = machine.bus_pins(&user.wiring.bus);
        if let Some((display, line)) = lines.iter().find(|(_, line)| taken.contains(&line.offset)) {
            let problem = format!("GPIO {} belongs to the bus of display {}; use another pin", line.offset, user.name);
            return Err(Error::at(display.places.of(line.key), problem));
        }
        let Some(spi) = user.wiring.spi() else { continue };
        let Some(address) = machine.spi_address(&spi.path) else { continue };
        let Some(pins) = machine.spi_pins(address.bus) else { continue };
        let select = pins.select(address.select);
        let (bus, name, node) = (address.bus, &user.name, spi.path.display());
        for &(display, Line { key, offset }) in &lines {
            let problem = match signal(&pins, offset) {
                Some(_) if Some(offset) == pins.miso && !user.is_read() => continue,
                Some(signal) => format!("is SPI{bus}'s {signal}, which display {name} needs; {FREE_PINS}"),
                // The kernel refuses another display's claim on a chip select, and only that display is lost.
                None if Some(offset) != select || display.name != *name => continue,
                None if key == "cs" => format!("is the chip select that {node} drives by itself; remove this line"),
                None => format!("is the chip select of {node}; {FREE_PINS}"),
            };
            return Err(Error::at(display.places.of(key), format_args!("GPIO {offset} {problem}")));
        }
    }
    Ok(())
}

fn missing_miso(display: &DisplayConfig, machine: &Machine) -> Option<Error> {
    let bus = machine.spi_address(&display.wiring.spi()?.path)?.bus;
    let problem = format!("SPI{bus} has no MISO, so the chip's answers are lost; remove `no_miso` from config.txt");
    (display.is_read() && machine.spi_pins(bus)?.miso.is_none()).then(|| Error::at(display.places.of("spi"), problem))
}

/// A warning for each pin that is missing or beyond the header, or that is taken from a controller that
/// is switched on and that no display uses.
pub fn warnings(displays: &[DisplayConfig], machine: &Machine) -> Vec<Error> {
    let is_used = |bus: &u32| {
        let mut addresses = displays.iter().filter_map(|display| machine.spi_address(&display.wiring.spi()?.path));
        addresses.any(|address| address.bus == *bus)
    };
    let mut warnings = Vec::from_iter(displays.iter().filter_map(|display| missing_miso(display, machine)));
    for display in displays {
        let on_this_machine = machine.bus_warnings(&display.wiring.bus).into_iter();
        warnings.extend(on_this_machine.map(|(key, problem)| Error::at(display.places.of(key), problem)));
    }
    for (display, line) in header_lines(displays, machine) {
        warnings.extend(
            machine.admit_pin(line.offset).err().map(|problem| Error::at(display.places.of(line.key), problem)),
        );
    }
    for bus in machine.enabled_spi().into_iter().filter(|bus| !is_used(bus)) {
        let Some(pins) = machine.spi_pins(bus) else { continue };
        for (display, Line { key, offset }) in header_lines(displays, machine) {
            if let Some(signal) = signal(&pins, offset) {
                let problem = format!(
                    "GPIO {offset} is the {signal} of SPI{bus}, which is switched on and loses the pin until a reboot; \
                     {FREE_PINS}, or switch SPI{bus} off in config.txt"
                );
                warnings.push(Error::at(display.places.of(key), problem));
            }
        }
    }
    warnings
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use vfdd_text::toml_reader::Document;

    use super::*;
    use crate::Config;

    /// The warnings for one PT6311 on a Pi 4 whose SPI0 is switched on, with these pins.
    fn warnings_with_spi0(pins: &[u32], lines: &str) -> String {
        let sysfs = tempfile::tempdir().unwrap();
        let pins: Vec<u8> = pins.iter().flat_map(|pin| pin.to_be_bytes()).collect();
        let files: [(&str, &[u8]); 4] = [
            ("firmware/devicetree/base/compatible", b"raspberrypi,4-model-b\0"),
            ("firmware/devicetree/base/soc/gpio@7e200000/spi0_pins/phandle", &[0, 0, 0, 14]),
            ("firmware/devicetree/base/soc/gpio@7e200000/spi0_pins/brcm,pins", &pins),
            ("class/spi_master/spi0/of_node/pinctrl-0", &[0, 0, 0, 14]),
        ];
        for (path, bytes) in files {
            let path = sysfs.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        let document = Document::new("vfdd.toml", format!("[display.a]\nchip = 'pt6311'\ncolumns = 8\n{lines}"));
        let config = Config::read(&document, Path::new("")).unwrap();
        warnings(&config.displays, &Machine::with_sysfs(sysfs.path())).iter().map(Error::to_string).collect()
    }

    #[test]
    fn only_a_chip_that_is_read_misses_miso() {
        let (writes, reads) = ("wiring.spi = '0.0'", "keypad = true\nwiring.spi = '0.0'");
        assert!(warnings_with_spi0(&[10, 11], reads).contains("wiring.spi: SPI0 has no MISO"));
        assert_eq!(warnings_with_spi0(&[10, 11], writes), "");
        assert_eq!(warnings_with_spi0(&[9, 10, 11], reads), "");
    }

    #[test]
    fn a_pin_is_missed_only_by_a_controller_that_no_display_uses() {
        let warning = warnings_with_spi0(&[9, 10, 11], "wiring = { spi = '1.0', reset = 9 }");
        assert!(warning.contains("GPIO 9 is the MISO of SPI0, which is switched on"), "{warning}");
        assert_eq!(warnings_with_spi0(&[9, 10, 11], "wiring = { spi = '0.0', reset = 9 }"), "");
    }
}
