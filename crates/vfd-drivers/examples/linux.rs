//! Shows a text on a chip that is wired to a Raspberry Pi's SPI0, with its chip select on CE0.
//!
//! `cargo run --example linux -- pt6302 16 Hello`

use std::error::Error;

use linux_embedded_hal::spidev::{SpiModeFlags, SpidevOptions};
use linux_embedded_hal::{Delay, SpidevDevice};
use vfd_drivers::bus::SpiBus;
use vfd_drivers::{Chip, Display, Size};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [chip, columns, text] = &arguments[..] else { return Err("give a chip, its columns and a text".into()) };
    let chip = Chip::named(chip).ok_or("there is no such chip")?;

    let mut spi = SpidevDevice::open("/dev/spidev0.0")?;
    spi.configure(
        &SpidevOptions::new()
            .mode(SpiModeFlags::SPI_MODE_3)
            .max_speed_hz(chip.spi_hz().ok_or("it has no SPI")?)
            .build(),
    )?;

    let mut display = Display::new(chip, SpiBus::new(spi, Delay), Size { columns: columns.parse()?, rows: 1 })?;
    display.write(text)?;
    Ok(())
}
