//! What datasheets, boards and other programs call our keys.

use vfdd_text::toml_reader::Value;

const SYNONYMS: [(&str, &[&str]); 15] = [
    ("cs", &["stb", "csb", "strobe", "ce", "ss"]),
    ("clk", &["sck", "sclk", "clkb", "clock", "cp"]),
    ("din", &["si", "sdi", "mosi", "dio", "da"]),
    ("dout", &["so", "sdo", "miso"]),
    ("reset", &["rst", "rstb", "res"]),
    ("e", &["en", "enable"]),
    ("spi", &["spidev"]),
    ("speed_hz", &["speed", "max_speed_hz", "frequency"]),
    ("bus", &["interface", "connection"]),
    ("chip", &["controller", "driver", "model", "type"]),
    ("columns", &["cols", "width", "digits"]),
    ("rows", &["lines", "height"]),
    ("rom", &["font", "charmap"]),
    ("input", &["inputs", "buttons", "evdev"]),
    ("greeting", &["hello"]),
];

/// Our name for a key, in lower case.
pub fn our_name(key: &str, value: &Value) -> String {
    let key = key.to_lowercase();
    match SYNONYMS.iter().find(|(_, others)| others.contains(&key.as_str())) {
        Some((ours, _)) => (*ours).into(),
        None if key == "device" && value.as_word().contains("spidev") => "spi".into(),
        None => key,
    }
}
