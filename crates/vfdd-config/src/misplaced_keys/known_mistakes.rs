//! Mistakes that one table invites, and that a rename or a move would not mend.

use vfdd_text::quoted;
use vfdd_text::toml_reader::{Result, Table, Value};

use super::synonyms::our_name;
use crate::schema::Section;
use crate::wiring;

/// Returns advice if a key and its value, in this table, are the mistake.
type Mistake = fn(key: &str, value: &Value, table: &Table) -> Option<String>;

/// In the order in which they are tried.
const MISTAKES: [(Section, Mistake); 4] = [
    (Section::Wiring, level_beside_power),
    (Section::Wiring, enable_pin_on_serial_bus),
    (Section::Wiring, pin_that_spi_has_of_itself),
    (Section::Keys, name_before_place),
];

pub fn check(section: Section, key: &str, value: &Value, table: &Table) -> Result<()> {
    for (_, mistake) in MISTAKES.iter().filter(|(of, _)| *of == section) {
        if let Some(advice) = mistake(key, value, table) {
            return Err(value.error(advice));
        }
    }
    Ok(())
}

/// As in `power_active = "low"`.
fn level_beside_power(key: &str, _: &Value, wiring: &Table) -> Option<String> {
    let pin = wiring::pin(wiring.get("power")?).ok()?;
    let is_level = ["active", "invert"].iter().any(|word| key.to_lowercase().contains(word));
    is_level.then(|| format!("unknown key; write `power = {{ pin = {pin}, active = \"low\" }}`"))
}

/// A module's EN is a strobe on a parallel bus, but switches its supply on a serial one.
fn enable_pin_on_serial_bus(key: &str, value: &Value, wiring: &Table) -> Option<String> {
    let is_serial = ["spi", "clk"].iter().any(|key| wiring.get(key).is_some());
    let is_enable = ["en", "enable"].contains(&key.to_lowercase().as_str());
    (is_serial && is_enable).then(|| format!("unknown key; write `{}`", value.line_for("power")))
}

fn pin_that_spi_has_of_itself(key: &str, value: &Value, wiring: &Table) -> Option<String> {
    let is_spi = match wiring.get("bus") {
        Some(bus) => bus.as_word().eq_ignore_ascii_case("spi"),
        None => wiring.get("spi").is_some(),
    };
    if !is_spi {
        return None;
    }
    let advice = match (our_name(key, value).as_str(), wiring::pin(value)) {
        ("clk" | "din" | "dout", _) => {
            "remove this line, or for pins of your own choice write `bus = \"gpio\"` with `cs`, `clk` and `din`".into()
        }
        ("cs", Ok(pin @ (7 | 8))) if !key.eq_ignore_ascii_case("cs") => {
            format!("remove this line, and for GPIO {pin} write `spi = \"/dev/spidev0.{}\"`", 8 - pin)
        }
        _ => return None,
    };
    Some(format!("SPI has this pin of itself; {advice}"))
}

/// As in `play = "KS1K1"`.
fn name_before_place(name: &str, value: &Value, _: &Table) -> Option<String> {
    let place = value.as_word();
    let is_reversed = Section::Keys.has(place) && !Section::Keys.has(name);
    is_reversed.then(|| format!("the place comes first; write `{place} = {}`", quoted(name)))
}
