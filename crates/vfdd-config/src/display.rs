//! A `[display.NAME]` table.

use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};

use vfd_drivers::Chip;
use vfdd_board::Wiring;
use vfdd_core::font::Rom;
use vfdd_core::marking::Marking;
use vfdd_core::render::GlyphUse;
use vfdd_text::toml_reader::{Result, Table, Value};
use vfdd_text::{Charset, plain_path, quoted};

use super::claims::{Claims, Resource};
use super::schema::Section;
use super::{DisplayConfig, Places, behaviour, hazards, input, keypad, panel, wiring};

/// How the nodes of buses start, each with the key of the wiring that takes one.
const BUS_NODES: [(&str, &str); 7] = [
    ("/dev/spidev", "spi"),
    ("/dev/i2c-", "i2c"),
    ("/dev/ttyUSB", "tty"),
    ("/dev/ttyACM", "tty"),
    ("/dev/ttyAMA", "tty"),
    ("/dev/ttyS0", "tty"),
    ("/dev/serial", "tty"),
];

pub fn read(name: &str, value: &Value, folder: &Path, claims: &mut Claims) -> Result<DisplayConfig> {
    if !value.is_table() {
        return Err(value.error("belongs to a display; put it under a heading like `[display.front]`"));
    }
    if name.is_empty() || name.len() > 64 || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err(value.error("a display's name goes into a D-Bus path; use up to 64 of A-Z, a-z, 0-9 and _"));
    }
    let table = value.table()?.allowing(&Section::Display.keys())?;
    let marking = marking(table.required("chip", &quoted(Marking::EXAMPLE.name))?)?;
    let chip = marking.chip;
    let mut panel = panel::panel(&table, &marking, folder, claims)?;
    let wiring_value = table.get("wiring").ok_or_else(|| {
        let heading = format!("[display.{name}.wiring]");
        let add = || format!("add a table `{heading}` with `{}`", wiring::usual_wiring(chip));
        table.error(format_args!(
            "has no wiring; {}",
            value.document().advice_on_commented(&heading).unwrap_or_else(add)
        ))
    })?;
    let wiring_table = wiring_value.table()?;
    let wiring = wiring::read(wiring_value, chip, claims)?;
    let places = table.entries().chain(wiring_table.entries()).map(|(key, value)| (key.to_lowercase(), value.place()));
    let rom = panel::rom(&table, &marking, folder, claims)?;
    panel.rom_only_characters = rom.characters_beyond_font();
    let display = DisplayConfig {
        name: name.into(),
        chip,
        charset: table.optional("charset", |value| charset(value, chip, &rom))?.flatten(),
        rom: rom.into(),
        glyphs: glyphs(&table, chip)?,
        settings: behaviour::read(&table, &marking)?,
        inputs: input::devices(&table, folder, claims)?,
        keys: keypad::keys(&table, chip, &panel, &wiring)?,
        key_timing: keypad::timing(&table, chip.key_cycle(panel.grids))?,
        menu_timeout: keypad::menu_timeout(&table)?,
        healing: table.optional("healing", Value::boolean)?.unwrap_or(true),
        readback: table.optional("readback", |value| readback(value, chip, &wiring))?.unwrap_or(false),
        device: table.optional("device", |value| device(value, folder, claims))?,
        lcdproc: lcdproc(&table, claims)?,
        places: Places { keys: places.collect(), otherwise: wiring_value.place() },
        panel: panel.into(),
        wiring,
    };
    claims.hazards.extend(hazards::warnings(&display, &marking, &table, &wiring_table)?);
    Ok(display)
}

fn marking(value: &Value) -> Result<Marking> {
    value.text()?.parse().map_err(|problem| value.error(problem))
}

fn glyphs(table: &Table, chip: Chip) -> Result<GlyphUse> {
    const NAMES: [(&str, GlyphUse); 3] =
        [("none", GlyphUse::None), ("sparing", GlyphUse::Sparing), ("unlimited", GlyphUse::Unlimited)];
    let usual =
        if chip.dots().is_some_and(|dots| dots.glyphs_may_wear) { GlyphUse::Sparing } else { GlyphUse::Unlimited };
    let read = |value: &Value| match value.boolean() {
        _ if table.get("panel").is_some() => Err(value.error("a panel's segments need their glyphs; remove this line")),
        Ok(is_wanted) => Ok(if is_wanted { usual } else { GlyphUse::None }),
        Err(_) => value.choice(&NAMES),
    };
    Ok(table.optional("glyphs", read)?.unwrap_or(usual))
}

fn charset(value: &Value, chip: Chip, rom: &Rom) -> Result<Option<Charset>> {
    match value.text()?.trim().to_lowercase().as_str() {
        "utf-8" | "utf8" => Ok(None),
        // With no ROM of its own, the display stands in for the HD44780 that such programs were written for.
        "rom" if chip.dots().is_none() => Ok(Rom::of_hd44780().as_ref().map(Rom::charset)),
        "rom" => Ok(Some(rom.charset())),
        name => {
            let wanted = "\"rom\", or a code page with one byte for each character, like \"koi8-r\" or \"cp1251\"";
            Charset::named(name).map(Some).ok_or_else(|| value.mistyped(wanted))
        }
    }
}

fn readback(value: &Value, chip: Chip, wiring: &Wiring) -> Result<bool> {
    match value.boolean()? {
        true if !chip.interface.reads_back => {
            Err(value.error(format_args!("the {chip} cannot be read back; remove this line")))
        }
        true if !wiring.bus.can_read() => Err(value.error("needs a read path; add `dout`, `rw` or `rd` to the wiring")),
        wanted => Ok(wanted),
    }
}

fn device(value: &Value, folder: &Path, claims: &mut Claims) -> Result<PathBuf> {
    let text = value.text()?;
    if Path::new(text).file_name().is_none() || text.contains('\0') {
        return Err(value.mistyped("a path like \"/dev/vfd0\""));
    }
    // While a bus is off, the name of its node is free, and the device would take it.
    let path = folder.join(text);
    let is_named = |start: &str| plain_path(&path).to_string_lossy().starts_with(start);
    if let Some((_, key)) = BUS_NODES.into_iter().find(|(start, _)| is_named(start)) {
        let lines = format!("`device = \"/dev/vfd0\"` here, and `{}` in the wiring", value.line_for(key));
        return Err(value.error(format_args!("is the node that vfdd makes for text, not the bus; write {lines}")));
    }
    claims.claim(Resource::Device(path.clone()), value).map(|()| path)
}

fn lcdproc(table: &Table, claims: &mut Claims) -> Result<Option<SocketAddr>> {
    let remote = table.optional("lcdproc_remote", Value::boolean)?.unwrap_or(false);
    let Some(value) = table.get("lcdproc") else { return Ok(None) };
    let mut text = value.as_word().to_lowercase().replace("localhost", &Ipv4Addr::LOCALHOST.to_string());
    if let Some(port) = value.as_integer() {
        text = format!("{}:{port}", Ipv4Addr::LOCALHOST);
    }
    let address: SocketAddr = text
        .parse()
        .ok()
        .filter(|address: &SocketAddr| address.port() != 0)
        .ok_or_else(|| value.mistyped("an address and port like \"127.0.0.1:13666\""))?;
    if !address.ip().is_loopback() && !remote {
        return Err(value.error(format_args!(
            "{address} is not loopback, and the protocol has no authentication; add `lcdproc_remote = true` to allow that"
        )));
    }
    claims.claim(Resource::Address(address), value).map(|()| Some(address))
}
