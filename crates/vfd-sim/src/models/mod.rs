//! What each chip does with the bytes that reach it.

mod blank_codes;
mod futaba;
mod hd44780;
mod limits;
mod model;
mod pt6302;
mod segment;
mod till;

pub use blank_codes::blank_codes;
pub use hd44780::Hd44780;
use hd44780::Make;
pub use limits::{ParallelLimits, SerialLimits};
pub use model::{Explained, Meaning, Model, Scan, SerialModel, Topic};
pub use segment::{Datasheet as SegmentDatasheet, datasheet as segment_datasheet};
pub use till::{Action, Till};

/// The model of a chip that has the parallel buses.
pub fn parallel_model(chip: &str) -> Option<Box<Hd44780>> {
    let make = match chip {
        "pt6314" => Make::Pt6314,
        "cu-u" => Make::CuU,
        "cu20045-uw4j" => Make::CuUFourLines,
        "hd44780" => Make::Lcd,
        _ => return None,
    };
    Some(Box::new(Hd44780::new(make)))
}

pub fn serial_model(chip: &str) -> Option<Box<dyn Explained>> {
    if let Some(model) = parallel_model(chip).filter(|model| !model.is_lcd()) {
        return Some(model);
    }
    Some(match chip {
        "pt6302" => Box::new(pt6302::Pt6302::default()),
        "8-md-06inkm" => Box::new(futaba::Futaba::new(futaba::Module::EightMd)),
        "16-sd-13gink" => Box::new(futaba::Futaba::new(futaba::Module::SixteenSd)),
        _ => Box::new(segment::Segment::new(segment::datasheet(chip)?)),
    })
}
