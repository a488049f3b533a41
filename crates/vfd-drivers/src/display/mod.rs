//! Text on a display, for programs that want no more than that.

mod dots;
mod segments;

use alloc::string::String;
use alloc::vec::Vec;

use crate::bus::Bus;
use crate::font::{Font, RomMap};
use crate::image::{Image, Outputs};
use crate::{Bitmap, Chip, Driver, Error, KeySet, Segments, Size};

/// A display that shows text. Each call sends what has changed, and no more.
///
/// The first call waits for the chip to power up, and starts it. So does the first after a [bus error](Error::Bus).
pub struct Display<B> {
    driver: Driver<B>,
    content: Content,
}

/// All that an image is made from.
struct Content {
    chip: Chip,
    size: Size,
    is_reversed: bool,
    text: String,
    brightness: u8,
    ports: u8,
    /// For each grid, what is lit beside the text.
    icons: Vec<Outputs>,
    rom: Option<&'static RomMap>,
    /// By their slots.
    glyphs: Vec<(char, Bitmap)>,
    font: Font,
    /// What each SG output lights, from SG1 on.
    wiring: Vec<Segments>,
}

impl Content {
    /// The grid of a column.
    fn grid(&self, column: usize) -> usize {
        if self.is_reversed { self.size.columns - 1 - column } else { column }
    }

    fn image(&self) -> Image {
        let level = self.chip.dimming.level(self.brightness);
        let mut image = Image { level, ports: self.ports, outputs: self.icons.clone(), ..Image::default() };
        match self.chip.dots() {
            Some(dots) => dots::draw(self, dots, &mut image),
            None => segments::draw(self, &mut image),
        }
        image
    }
}

impl<B: Bus> Display<B> {
    /// A blank display at full brightness. Nothing is sent yet.
    ///
    /// A dot chip is taken to have its usual ROM. A segment chip is taken to have seven-segment digits, with GR1 on
    /// the left, the segments a to g on SG1 to SG7, and the point on SG8.
    pub fn new(chip: Chip, bus: B, size: Size) -> Result<Self, Error<B::Error>> {
        if !chip.rows().contains(&size.rows) || !chip.columns(size.rows).contains(&size.columns) {
            return Err(Error::OutOfRange);
        }
        let last_row_start = chip.dots().map_or(0, |dots| dots.row_start(size.rows - 1, size).1);
        let content = Content {
            chip,
            size,
            is_reversed: false,
            text: String::new(),
            brightness: 100,
            ports: chip.ports.usual_levels(),
            icons: alloc::vec![Outputs::default(); chip.scanned_grids(last_row_start + size.columns)],
            rom: chip.dots().and_then(|dots| dots.roms.first()),
            glyphs: Vec::new(),
            font: Font::SEVEN,
            wiring: segments::USUAL_WIRING.into(),
        };
        Ok(Self { driver: Driver::new(chip, bus)?, content })
    }

    /// For a board on which the first grid is the rightmost.
    pub fn reversed(mut self) -> Self {
        self.content.is_reversed = true;
        self
    }

    /// For a dot chip with another character ROM, such as `"003"` on a PT6302LQ-003, or for a code page such as
    /// `"cp866"` on a till display.
    pub fn with_rom(mut self, name: &str) -> Result<Self, Error<B::Error>> {
        self.content.rom = Some(self.content.chip.rom(name).ok_or(Error::Unsupported)?);
        Ok(self)
    }

    /// For digits that are wired in their own way. `wiring` says what each SG output lights, from SG1 on.
    pub fn with_segments(mut self, font: Font, wiring: &[Segments]) -> Result<Self, Error<B::Error>> {
        let Content { chip, size, .. } = self.content;
        if chip.dots().is_some() {
            return Err(Error::Unsupported);
        }
        let outputs = chip.outputs(size.columns);
        if wiring.iter().enumerate().any(|(index, segments)| *segments != Segments::NONE && !outputs.has(index)) {
            return Err(Error::OutOfRange);
        }
        self.content.font = font;
        self.content.wiring = wiring.into();
        Ok(self)
    }

    /// Replaces the text. A newline starts the next row, and what does not fit is cut off.
    ///
    /// A character that the ROM or the font lacks shows as `?`. On segments, a point or a colon joins the digit before
    /// it if that has one.
    pub fn write(&mut self, text: &str) -> Result<(), Error<B::Error>> {
        self.content.text = text.into();
        self.update()
    }

    /// Sets the brightness, from 0, which is dark, to 100.
    pub fn set_brightness(&mut self, percent: u8) -> Result<(), Error<B::Error>> {
        if percent > 100 {
            return Err(Error::OutOfRange);
        }
        self.content.brightness = percent;
        self.update()
    }

    /// Gives a character a shape of your own, on a dot chip. Most have room for eight.
    pub fn set_glyph(&mut self, character: char, shape: Bitmap) -> Result<(), Error<B::Error>> {
        let slots = self.content.chip.dots().ok_or(Error::Unsupported)?.glyph_slots;
        let glyphs = &mut self.content.glyphs;
        match glyphs.iter().position(|(known, _)| *known == character) {
            Some(slot) => glyphs[slot] = (character, shape),
            None if glyphs.len() < slots => glyphs.push((character, shape)),
            None => return Err(Error::OutOfRange),
        }
        self.update()
    }

    /// Lights outputs of a grid beside the text: a segment chip's icons, or a dot chip's AD outputs. Grids count from 0.
    pub fn set_icons(&mut self, grid: usize, outputs: Outputs) -> Result<(), Error<B::Error>> {
        *self.content.icons.get_mut(grid).ok_or(Error::OutOfRange)? = outputs;
        self.update()
    }

    /// Switches the chip's LED outputs or general ports, the first in bit 0.
    pub fn set_ports(&mut self, levels: u8) -> Result<(), Error<B::Error>> {
        if levels >> self.content.chip.ports.names().len() != 0 {
            return Err(Error::OutOfRange);
        }
        self.content.ports = levels;
        self.update()
    }

    /// Reads the key matrix as it is now. The contacts are not debounced.
    pub fn read_keys(&mut self) -> Result<KeySet, Error<B::Error>> {
        // The chip scans its keys only once it has been started.
        self.start_if_needed()?;
        self.driver.read_keys()
    }

    /// Sends everything again, without a flicker. Call it every second or two, so that noise or a dip of the supply
    /// garbles the display for no longer than that.
    pub fn heal(&mut self) -> Result<(), Error<B::Error>> {
        self.start_if_needed()?;
        self.driver.repair(&self.content.image())
    }

    /// The driver underneath, to [verify](Driver::verify) the chip or to [read its switches](Driver::read_switches).
    pub fn driver(&mut self) -> &mut Driver<B> {
        &mut self.driver
    }

    /// Gives back the bus.
    pub fn release(self) -> B {
        self.driver.release()
    }

    fn start_if_needed(&mut self) -> Result<(), Error<B::Error>> {
        if self.driver.held().is_none() { self.update() } else { Ok(()) }
    }

    fn update(&mut self) -> Result<(), Error<B::Error>> {
        if self.driver.held().is_none() {
            self.driver.wait_for_power_up();
        }
        self.driver.show(&self.content.image())
    }
}
