//! Each parser of ours, from any bytes through to the chip's image. They panic only on a bug.

use std::io::Cursor;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use vfd_decode::capture::Capture;
use vfd_decode::{ByteSource, DisplayReader, Pins, Style, tell_fits, transcribe, transcribe_backpack, transcribe_till};
use vfd_drivers::bus::Backpack;
use vfdd_config::{Config, DisplayConfig};
use vfdd_core::font::Rom;
use vfdd_core::keys::Action;
use vfdd_core::menu::Controls;
use vfdd_core::panel::Panel;
use vfdd_core::picture::TerminalStyle;
use vfdd_core::screen::{SavedState, ScreenId};
use vfdd_testkit::{CHIPS, SPI, display};
use vfdd_text::decode;
use vfdd_text::toml_reader::Document;

use crate::display::Display;
use crate::frontend::device::cuse::{Files, Request};
use crate::frontend::device::{Parser, Terminal};
use crate::frontend::lcdproc::{Reservations, Session};

static CONFIGS: LazyLock<Vec<DisplayConfig>> =
    LazyLock::new(|| CHIPS.iter().map(|chip| display(&format!("{SPI}\n{chip}"))).collect());

/// Runs `action` on a display that the first byte chooses, and checks that it can still be drawn.
fn on_display(data: &[u8], action: impl FnOnce(&Arc<Display>, &[u8])) {
    let Some((choice, data)) = data.split_first() else { return };
    let display = Display::new(CONFIGS[usize::from(*choice) % CONFIGS.len()].clone(), None);
    action(&display, data);
    draw(&display);
}

fn draw(display: &Display) {
    let (config, frame) = (&display.config(), &display.rendered().frame);
    assert!(frame.rows.iter().map(Vec::len).eq(config.panel.rows.iter().map(Vec::len)), "the frame fits the display");
    assert!(!frame.lines().concat().contains(char::is_control), "no control character reaches a cell");
    let image = config.renderer().render(frame);
    config.viewer().read(&config.viewer().picture(&image.lights()), frame);
}

/// What is written to the character device. Where the writes end makes no difference.
pub fn device(data: &[u8]) {
    on_display(data, |display, data| {
        let (mut whole, mut pieces) = (Parser::new(None), Parser::new(None));
        let operations = whole.feed(data);
        assert_eq!(operations, data.chunks(3).flat_map(|piece| pieces.feed(piece)).collect::<Vec<_>>());
        display.update(|model| Terminal::default().apply(&[operations, whole.finish()].concat(), model));
    });
}

/// Messages on `/dev/cuse`, each led by a byte of its length.
pub fn cuse(data: &[u8]) {
    on_display(data, |display, mut data| {
        let mut files = Files::new(display.clone());
        while let Some((length, rest)) = data.split_first() {
            let message;
            (message, data) = rest.split_at(rest.len().min((*length).into()));
            let replies = Request::parse(message).map(|request| files.answer(request));
            for reply in replies.unwrap_or_else(|| files.key("press a\n")) {
                assert_eq!(reply[..4], (reply.len() as u32).to_ne_bytes(), "a reply states its length");
            }
        }
    });
}

const MENU_KEYS: [&str; 6] = ["enter", "down", "up", "left", "right", "escape"];

/// What an LCDproc client sends.
pub fn lcdproc(data: &[u8]) {
    on_display(data, |display, data| {
        let controls = Controls::of(MENU_KEYS.iter().copied().take(2 + data.len() % 5));
        display.update_menus(|menus| menus.configure(controls, Duration::from_secs(30)));
        let mut session = Session::new(display.clone(), Reservations::default(), "fuzz".into());
        for piece in [&b"hello\nscreen_add s\n"[..]].into_iter().chain(data.chunks(97)) {
            session.receive(piece);
            session.commit();
            // The same bytes work whatever menu they have opened.
            for name in piece.iter().take(8).map(|byte| MENU_KEYS[usize::from(*byte) % MENU_KEYS.len()]) {
                display.update_menus(|menus| {
                    [Action::Press, Action::Release].map(|action| menus.key(name, action, std::time::Instant::now()))
                });
            }
            draw(display);
        }
        let starts = [
            "success",
            "huh? ",
            "listen ",
            "ignore ",
            "connect ",
            "noop ",
            "vfdd ",
            "sleeping ",
            "test_func_func: ",
            "menuevent ",
        ];
        for reply in session.take_replies().split_terminator('\n') {
            assert!(
                starts.iter().any(|start| reply.starts_with(start)) && !reply.contains(char::is_control),
                "{reply:?}"
            );
        }
    });
}

/// A panel file, for the chip that the first byte chooses.
pub fn panel(data: &[u8]) {
    on_display(data, |display, data| {
        let (chip, document) = (display.config().chip, Document::new("panel", decode(data)));
        if let Some(panel) = Panel::read(&document, chip).ok().filter(|_| chip.takes_panel()) {
            let display =
                Display::new(DisplayConfig { panel: panel.into(), ..DisplayConfig::clone(&display.config()) }, None);
            let panel = &display.config().panel;
            let written = display.update(|model| {
                model.edit(ScreenId::BASE, |content| {
                    panel.icons.keys().try_for_each(|name| content.set_icon(name, true))?;
                    panel.fields.keys().try_for_each(|name| content.set_field(name, "8.8:8"))?;
                    content.set_text("é8.8:8..")
                })
            });
            assert_eq!(written, Ok(()));
            draw(&display);
        }
    });
}

/// A state file. Whatever is restored can be saved and read again.
pub fn state(data: &[u8]) {
    on_display(data, |display, data| {
        if let Ok(saved) = SavedState::parse(data) {
            let saved = display.update(|model| {
                model.restore(&saved);
                model.save()
            });
            assert_eq!(SavedState::parse(&serde_json::to_vec(&saved).unwrap_or_default()), Ok(saved));
        }
    });
}

/// A config file, and the same bytes as a ROM map.
pub fn config(data: &[u8]) {
    let text = decode(data);
    Rom::parse(&text).ok();
    // Without a slash, the input can name no file outside this folder, which does not exist.
    match Config::read(&Document::new("config", text.replace(['/', '\\'], "_")), "/nonexistent".as_ref()) {
        Ok(config) => config.displays.into_iter().for_each(|config| draw(&Display::new(config, None))),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

/// A logic analyser's file. The first byte chooses the chip that listens, and how that is told.
pub fn capture(data: &[u8]) {
    let Some((choice, file)) = data.split_first() else { return };
    let Ok(capture) = Capture::open(Cursor::new(file)) else { return };
    let Ok(pins) = Pins::find(capture.channels(), &[]) else { return };
    let config = &CONFIGS[usize::from(choice / 4) % CONFIGS.len()];
    let reader = DisplayReader::new(config.chip, (*config.panel).clone(), (*config.rom).clone());
    let (words, mut out) = (Style::Words(TerminalStyle { width: 80, ..TerminalStyle::default() }), Vec::new());
    let summary = match choice % 4 {
        0 => tell_fits(capture, &pins, words, &mut out).map(|()| String::new()),
        1 => transcribe(capture, &pins, &reader, Style::Json, &mut out),
        2 => transcribe(capture, &pins, &reader.guessed(), words, &mut out),
        _ => transcribe(capture, &pins, &reader, words, &mut out),
    };
    assert_printable(&out, &summary.unwrap_or_default());
}

/// The raw bytes that were sent to a till display or a backpack. The first byte chooses which.
pub fn stream(data: &[u8]) {
    const TABLES: [&str; 5] = [
        "chip = 'escpos'\nwiring.tty = 'ttyUSB0'",
        "chip = 'cd5220'\nwiring.tty = 'ttyUSB0'",
        "chip = 'logic-controls'\nwiring.tty = 'ttyUSB0'",
        "chip = 'ba66'\nwiring.tty = 'ttyUSB0'",
        "chip = 'LCD2004'\nwiring.i2c = 1",
    ];
    static CONFIGS: LazyLock<[DisplayConfig; 5]> = LazyLock::new(|| TABLES.map(display));
    let Some((choice, bytes)) = data.split_first() else { return };
    let config = &CONFIGS[usize::from(*choice) % CONFIGS.len()];
    let reader = DisplayReader::new(config.chip, (*config.panel).clone(), (*config.rom).clone());
    let (source, mut out) = (ByteSource::Raw(Box::new(bytes)), Vec::new());
    let words = Style::Words(TerminalStyle { width: 80, ..TerminalStyle::default() });
    let summary = match config.chip.interface.transports.uart {
        Some(settings) => transcribe_till(source, settings, &reader, words, &mut out),
        None => transcribe_backpack(source, Backpack::PCF8574, &reader, words, &mut out),
    };
    assert_printable(&out, &summary.unwrap_or_default());
}

fn assert_printable(transcript: &[u8], summary: &str) {
    let printed = format!("{}{summary}", String::from_utf8_lossy(transcript));
    assert!(!printed.contains(|c: char| c.is_control() && c != '\n'), "{printed:?}");
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use proptest::collection::vec;
    use proptest::prelude::{Strategy, any, prop_oneof};
    use proptest::sample::Index;
    use vfdd_testkit::for_any;

    #[derive(Debug)]
    enum Damage {
        Byte {
            at: Index,
            value: u8,
        },
        /// Most targets choose their display by it.
        FirstByte(u8),
        Splice {
            at: Index,
            donor: Index,
            from: Index,
            length: usize,
        },
    }

    fn damage() -> impl Strategy<Value = Damage> {
        prop_oneof![
            any::<(Index, u8)>().prop_map(|(at, value)| Damage::Byte { at, value }),
            any::<u8>().prop_map(Damage::FirstByte),
            (any::<[Index; 3]>(), 0..24_usize).prop_map(|([at, donor, from], length)| Damage::Splice {
                at,
                donor,
                from,
                length
            }),
        ]
    }

    fn damaged(seed: Index, damages: Vec<Damage>, seeds: &[Vec<u8>]) -> Vec<u8> {
        let mut data = seed.get(seeds).clone();
        for damage in damages {
            match damage {
                Damage::Byte { at, value } => *at.get_mut(&mut data) = value,
                Damage::FirstByte(value) => data[0] = value,
                Damage::Splice { at, donor, from, length } => {
                    let (at, donor) = (at.index(data.len()), donor.get(seeds));
                    data.splice(at..at, donor[from.index(donor.len())..].iter().copied().take(length));
                }
            }
        }
        data
    }

    /// Runs a target on its seeds, which include every past finding, and on seeded splices of them.
    fn exercise(name: &str, target: fn(&[u8])) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz/seeds").join(name);
        let mut seeds: Vec<Vec<u8>> =
            fs::read_dir(folder).unwrap().map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
        seeds.sort();
        assert!(!seeds.is_empty());
        for seed in seeds.iter() {
            target(seed);
        }
        let inputs = (any::<Index>(), vec(damage(), 1..4)).prop_map(|(seed, damages)| damaged(seed, damages, &seeds));
        for_any(inputs, 400, 1, |data| target(&data));
    }

    macro_rules! targets {
        ($($name:ident),*) => {
            $(#[test]
            fn $name() {
                exercise(stringify!($name), super::$name);
            })*
        };
    }

    targets!(device, cuse, lcdproc, panel, state, config, capture, stream);
}
