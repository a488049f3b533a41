//! The keys that say how a display behaves: its start and stop, its layout and its care.

use std::time::Duration;

use jiff::civil::Time;
use vfd_drivers::Chip;
use vfdd_core::marking::Marking;
use vfdd_core::screen::{Align, CareSettings, ClockFace, Motion, Night, Overflow, Settings, Style, limits};
use vfdd_text::quantity::{PERCENT, SECONDS};
use vfdd_text::toml_reader::{Result, Table, Value};

use super::schema::Section;

pub fn read(table: &Table, &Marking { chip, rated_brightness, .. }: &Marking) -> Result<Settings> {
    let layout = Section::Text.read(table)?;
    let default = Settings::default();
    Ok(Settings {
        brightness: table.optional("brightness", |value| value.quantity(0..=100, PERCENT))?.unwrap_or(rated_brightness),
        rated_brightness,
        ports: ports(table, chip)?,
        led_ports: (1 << chip.ports.leds()) - 1,
        greeting: table.optional("greeting", text)?.unwrap_or_default(),
        farewell: table.optional("farewell", text)?,
        style: style(&layout)?,
        capitals: layout.optional("capitals", Value::boolean)?.unwrap_or(default.capitals),
        turn: layout.optional("turn_ms", |value| value.milliseconds(10..=u32::MAX))?.unwrap_or(default.turn),
        care: care(table)?,
    })
}

fn text(value: &Value) -> Result<String> {
    let text = value.text()?;
    if text.len() > limits::TEXT_BYTES {
        return Err(value.error(format_args!("is longer than {} bytes; shorten it", limits::TEXT_BYTES)));
    }
    Ok(text.into())
}

fn ports(table: &Table, chip: Chip) -> Result<u8> {
    let names = chip.ports.names();
    if let Some(value) = table.get("ports").filter(|_| names.is_empty()) {
        return Err(value.error(format_args!("the {chip} has no ports; remove this")));
    }
    let given = table.section("ports", names)?;
    let mut levels = chip.ports.usual_levels();
    for (bit, name) in names.iter().enumerate() {
        match given.optional(name, Value::boolean)? {
            Some(true) => levels |= 1 << bit,
            Some(false) => levels &= !(1 << bit),
            None => {}
        }
    }
    Ok(levels)
}

fn style(table: &Table) -> Result<Style> {
    let default = Motion::default();
    Ok(Style {
        align: table.optional("align", |value| value.choice(&Align::NAMES))?.unwrap_or_default(),
        motion: Motion {
            overflow: table.optional("scroll", |value| value.choice(&Overflow::NAMES))?.unwrap_or(default.overflow),
            step: table
                .optional("scroll_step_ms", |value| value.milliseconds(Motion::STEP_MS))?
                .unwrap_or(default.step),
            pause: table
                .optional("scroll_pause_ms", |value| value.milliseconds(Motion::PAUSE_MS))?
                .unwrap_or(default.pause),
        },
    })
}

fn care(table: &Table) -> Result<CareSettings> {
    let table = Section::Care.read(table)?;
    let seconds =
        |key| table.optional(key, |value| value.quantity(1..=u32::MAX, SECONDS).map(|s| Duration::from_secs(s.into())));
    let night_brightness = table.optional("night_brightness", |value| value.quantity(0..=100, PERCENT))?.unwrap_or(0);
    let default = CareSettings::default();
    Ok(CareSettings {
        dim_after: seconds("dim_after_s")?,
        dim_brightness: table
            .optional("dim_brightness", |value| value.quantity(1..=100, PERCENT))?
            .unwrap_or(default.dim_brightness),
        sleep_after: seconds("sleep_after_s")?,
        wake_only: table.optional("wake_only", Value::boolean)?.unwrap_or(default.wake_only),
        clock_after: seconds("clock_after_s")?,
        clock: ClockFace {
            format: table.optional("clock_format", clock_format)?.or(default.clock.format),
            blink: table.optional("clock_blink", Value::boolean)?.unwrap_or(default.clock.blink),
            zone: None,
        },
        night: table.optional("night", |value| night(value, night_brightness))?,
    })
}

fn clock_format(value: &Value) -> Result<String> {
    let format = text(value)?;
    let problem = |error| value.error(format_args!("{error}; use a format like \"%H:%M\""));
    ClockFace::check_format(&format).map_err(problem)?;
    Ok(format)
}

fn night(value: &Value, brightness: u8) -> Result<Night> {
    let time = |text: &str| Time::strptime("%H:%M", text.trim().replace("24:00", "0:00")).ok();
    let times = value
        .as_text()
        .and_then(|text| text.split_once(['-', '–']))
        .and_then(|(from, until)| time(from).zip(time(until)));
    let (from, until) =
        times.filter(|(from, until)| from != until).ok_or_else(|| value.mistyped("two times like \"23:00-07:00\""))?;
    Ok(Night { from, until, brightness })
}
