//! What datasheets, boards and other programs call our keys.

use vfdd_text::toml_reader::Value;

const SYNONYMS: [(&str, &[&str]); 19] = [
    ("cs", &["stb", "csb", "strobe", "ce", "ss"]),
    ("clk", &["sck", "sclk", "clkb", "clock", "cp"]),
    ("din", &["si", "sdi", "mosi", "dio", "da"]),
    ("dout", &["so", "sdo", "miso"]),
    ("reset", &["rst", "rstb", "res"]),
    ("e", &["en", "enable"]),
    ("spi", &["spidev"]),
    ("tty", &["serial", "uart"]),
    ("baud", &["baudrate", "baud_rate"]),
    ("address", &["addr", "i2c_address"]),
    ("backpack", &["expander", "i2c_expander"]),
    ("speed_hz", &["speed", "max_speed_hz", "frequency"]),
    ("bus", &["interface", "connection"]),
    ("chip", &["controller", "driver", "model", "type"]),
    ("columns", &["cols", "width", "digits"]),
    ("rows", &["lines", "height"]),
    ("rom", &["font", "charmap", "codepage", "code_page"]),
    ("input", &["inputs", "buttons", "evdev"]),
    ("greeting", &["hello"]),
];

/// Our name for a key, in lower case.
pub fn our_name(key: &str, value: &Value) -> String {
    let key = key.to_lowercase();
    match SYNONYMS.iter().find(|(_, others)| others.contains(&key.as_str())) {
        Some((ours, _)) => (*ours).into(),
        None if key == "device" && value.as_word().contains("spidev") => "spi".into(),
        None if key == "device" && value.as_word().contains("i2c-") => "i2c".into(),
        None if ["device", "port"].contains(&key.as_str()) && is_serial_port(value.as_word()) => "tty".into(),
        None => key,
    }
}

fn is_serial_port(path: &str) -> bool {
    ["/dev/ttyUSB", "/dev/ttyACM", "/dev/ttyAMA", "/dev/serial"].iter().any(|start| path.starts_with(start))
}
