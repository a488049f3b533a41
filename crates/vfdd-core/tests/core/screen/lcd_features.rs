//! What programs for an LCD ask for: a display shift, a backlight, layers, a heartbeat and big digits.

use std::time::Duration;

use vfd_drivers::image::Cursor;

use super::*;

pub fn change(rig: &mut Rig, change: impl FnOnce(&mut Content)) {
    edit(rig, |content| {
        change(content);
        Ok(())
    })
    .unwrap();
}

#[test]
fn a_shift_moves_text_and_cursor_around_each_line() {
    let mut rig = Rig::on_spi("chip = 'cu-u'\ncolumns = 20\nrows = 4");
    rig.write("abc\ndef\nghi\njkl");
    change(&mut rig, |content| content.cursor = Some(Cursor { row: 3, column: 1, underline: true, blink: false }));
    let mut shifted = |cells| {
        change(&mut rig, |content| content.shift_by(cells));
        (rig.text().replace(&" ".repeat(17), "~"), rig.frame().cursor.map(|cursor| (cursor.row, cursor.column)))
    };
    assert_eq!(shifted(2), ("c~gh|f~jk|i~ab|l~de".into(), Some((1, 19))));
    assert_eq!(shifted(-3), (" abc| def| ghi| jkl".into(), Some((3, 2))));
    assert_eq!(shifted(41), ("abc|def|ghi|jkl".into(), Some((3, 1))));
    change(&mut rig, |content| content.one_row = true);
    assert_eq!((rig.text(), rig.frame().cursor), ("abc".into(), None));
}

#[test]
fn a_backlight_dims_flashes_and_returns_to_its_level() {
    let mut rig = hardware("brightness = 70\ncare.dim_brightness = 20");
    rig.model.set_backlight(false);
    assert_eq!(rig.frame().brightness, 20);
    rig.model.flash_backlight();
    rig.wait(3999);
    assert_eq!(rig.frame().brightness, 70);
    rig.wait(1);
    assert_eq!(rig.frame().brightness, 20);
    rig.model.set_backlight(true);
    assert_eq!(rig.model.brightness(), 70);
    rig.model.set_brightness(0).unwrap();
    rig.model.set_backlight(true);
    assert_eq!(rig.model.brightness(), 70);
}

#[test]
fn a_screen_may_dim_blink_or_flash() {
    for (light, dim_eighths) in [
        (Light::Normal, vec![]),
        (Light::Dim, (0..16).collect()),
        (Light::Blink, vec![14, 15]),
        (Light::Flash, vec![7, 15]),
    ] {
        let mut rig = hardware("");
        change(&mut rig, |content| content.light = light);
        let is_dim = |_: &u8| {
            let is_dim = rig.frame().brightness < 100;
            rig.wait(125);
            is_dim
        };
        assert_eq!(Vec::from_iter((0..16).filter(is_dim)), dim_eighths, "{light:?}");
    }
}

#[test]
fn a_layer_scrolls_in_its_window_over_the_text() {
    let step = Duration::from_millis(100);
    let film_of = |axis, overflow, last| {
        let mut rig = hardware("");
        rig.write("12345678\n--------");
        let scroll = Some(Scroll { axis, motion: Motion { overflow, step, pause: step }, last, key: 1 });
        let layer = Layer { row: 1, rows: 0..2, columns: 2..4, cells: ['a', 'b', 'c'].map(Cell::new).into(), scroll };
        change(&mut rig, |content| content.layers = vec![layer].into());
        film(&mut rig, 4).join(",").replace("12345678|", "").replace(" 100", "")
    };
    assert_eq!(film_of(Axis::Left, Overflow::Loop, 3), "--ab----,--bc----,--c ----,-- a----");
    assert_eq!(film_of(Axis::Left, Overflow::Swing, 1), "--ab----,--bc----,--ab----,--bc----");
    assert_eq!(film_of(Axis::Up, Overflow::Swing, 2), "--ab----,12ab5678|--------,--------,12ab5678|--------");
}

#[test]
fn a_heart_beats_only_in_a_free_cell() {
    for (text, frames) in [("a", ["a      ♥ 500", "a 500"]), ("12345678", ["12345678 500"; 2])] {
        let mut rig = hardware("");
        rig.write(text);
        change(&mut rig, |content| content.pulse = true);
        assert_eq!(film(&mut rig, 2), frames);
    }
}

#[test]
fn big_digits_fill_any_height() {
    let drawn = |symbol| [1, 2, 3, 4].map(|height| big_digit(symbol, height).join("|"));
    assert_eq!(drawn('2'), [" 2 ", " 〓▌|▐▂ ", " 🮂▌|▐🮂 |▐▂ ", " 🮂▌| ▂▌|▐  |▐▂ "]);
    assert_eq!(drawn(':'), [":", "•|•", "•|•| ", " |•|•| "]);
}

#[test]
fn a_backlight_lights_a_display_that_was_never_lit_at_its_rated_brightness() {
    let settings = Settings { brightness: 0, rated_brightness: 50, ..Settings::default() };
    let mut model = Model::new(hardware("").config.panel, settings, std::time::Instant::now());
    model.set_backlight(true);
    assert_eq!(model.brightness(), 50);
}

#[test]
fn a_flash_ends_by_itself_and_a_heartbeat_on_segments_is_the_last_point() {
    let mut rig = Rig::on_spi("chip = 'pt6315-s'\ncolumns = 4");
    rig.write("1234");
    rig.model.flash_backlight();
    assert_eq!(film(&mut rig, 2), ["1234 4000", "1234 stays"]);
    change(&mut rig, |content| content.pulse = true);
    assert_eq!(film(&mut rig, 2), ["1234. 500", "1234 500"]);
}
