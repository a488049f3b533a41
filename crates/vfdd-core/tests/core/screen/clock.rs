use jiff::civil::date;
use jiff::tz::{TimeZone, offset};
use vfd_drivers::Segments;
use vfdd_core::panel::Panel;

use super::*;

/// Digits of seven segments, of which those in `marked` keep their point as `mark`.
fn digits(columns: usize, marked: &[usize], mark: Segments) -> Rig {
    let mut rig = Rig::on_spi(&format!("chip = 'pt6315-s'\ncolumns = {columns}"));
    let mut panel = Panel::clone(&rig.config.panel);
    for (column, digit) in panel.rows[0].iter_mut().enumerate() {
        let point = digit.wires.iter().position(|(segments, _)| *segments == Segments::POINT).unwrap();
        digit.wires[point].0 = if marked.contains(&column) { mark } else { Segments::NONE };
    }
    rig.model = Model::new(panel.into(), Settings::default(), std::time::Instant::now());
    rig
}

fn start(mut rig: Rig, face: ClockFace) -> Rig {
    rig.wall = date(2026, 12, 20).at(5, 35, 10, 0);
    let write = |content: &mut Content| {
        (content.clock, content.style.align) = (Some(face), Align::Center);
        Ok(())
    };
    rig.model.open(rig.model.draft(owner("clock")), write).unwrap();
    rig
}

fn face(format: &str) -> ClockFace {
    ClockFace { format: (!format.is_empty()).then(|| format.into()), ..ClockFace::default() }
}

#[test]
fn a_time_takes_the_fullest_form_that_stands_still() {
    const ALL: &[usize] = &[0, 1, 2, 3, 4, 5, 6, 7];
    for (columns, marked, mark, format, shot) in [
        (4, ALL, Segments::POINT, "%H:%M", "05.35 10000"),
        (4, ALL, Segments::POINT, "%T", "05.35 10000"),
        (4, ALL, Segments::POINT, "%r", "05.35 10000"),
        (4, ALL, Segments::POINT, "%H-%M", "05.35 10000"),
        (4, ALL, Segments::POINT, "%Hh%M", "05.35 10000"),
        (4, ALL, Segments::POINT, " %H:%M ", "05.35 10000"),
        (6, ALL, Segments::POINT, "%H-%M", "05-35 10000"),
        (8, &[], Segments::NONE, "%d.%m.%Y", "20.12.20 1500"),
        (4, &[], Segments::NONE, "%H %M", "0535 10000"),
        (4, &[], Segments::NONE, "%H:%M", "0535 10000"),
        (4, &[], Segments::NONE, "%H.%M", "0535 10000"),
        (4, &[], Segments::NONE, "", "0535 10000"),
        (4, &[1], Segments::COLON, "", "05:35 10000"),
        (4, &[1], Segments::COLON, "%-H:%M", " 5:35 10000"),
        (6, ALL, Segments::POINT, "", "05.35.10 1000"),
        (6, &[], Segments::NONE, "", "05:35 10000"),
        (6, &[], Segments::NONE, "%T", "053510 1000"),
        (8, &[], Segments::NONE, "%r", "05:35 AM 10000"),
        (8, ALL, Segments::POINT, "", " 05.35.10 1000"),
    ] {
        let mut rig = start(digits(columns, marked, mark), face(format));
        assert_eq!(film(&mut rig, 1), [shot], "{format} on {columns} digits");
    }
}

#[test]
fn the_idle_clock_has_the_same_face() {
    let mut rig = Rig::on_spi("chip = 'pt6315-s'\ncolumns = 4\ncare = { clock_after_s = 1, clock_blink = true }");
    rig.wait(1000);
    assert_eq!(film(&mut rig, 3), ["12.00 500", "1200 500", "12.00 500"]);
}

#[test]
fn a_colon_blinks_and_a_date_does_not() {
    let mut rig = start(hardware(""), ClockFace { blink: true, ..face("%R%n%a %d.") });
    assert_eq!(film(&mut rig, 2), [" 05:35|Sun 20. 500", " 05 35|Sun 20. 500"]);
}

#[test]
fn a_long_format_scrolls_on_as_it_ticks() {
    let mut rig = start(hardware(""), face("%A %T"));
    rig.wait(3000);
    assert_eq!(rig.text(), "05:35:13");
    let mut idle = hardware("care = { clock_after_s = 1, clock_format = '%A %T' }");
    idle.wait(4250);
    assert_eq!(idle.text(), "12:00:04");
}

#[test]
fn formats_give_what_date_gives() {
    let wide = || Rig::on_spi("chip = 'pt6314'\ncolumns = 24");
    for (format, text) in [("%x", "12/20/26"), ("%X", "05:35:10"), ("%c", "Sun Dec 20 05:35:10 2026"), ("%Z", "UTC")] {
        assert_eq!(start(wide(), face(format)).text().trim(), text);
    }
    let east = ClockFace { zone: Some(TimeZone::fixed(offset(9))), ..face("%R %z") };
    assert_eq!(start(wide(), east).text().trim(), "14:35 +0900");
}

#[test]
fn the_base_screens_icons_stay_lit_under_either_clock() {
    let mut rig = Rig::on_spi("chip = 'pt6302'\npanel = 'proximus-v4'\ncare.clock_after_s = 5");
    edit(&mut rig, |content| content.set_icon("rec", true).and(content.set_field("time", "123"))).unwrap();
    let around = |rig: &Rig| (rig.frame().icons, rig.frame().fields);
    let before = around(&rig);
    rig.wait(5000);
    assert_eq!((rig.text().trim(), around(&rig)), ("12:00", before.clone()));
    let rig = start(rig, face("%T"));
    assert_eq!((rig.text().trim(), around(&rig)), ("05:35:10", before));
}

#[test]
fn a_format_is_checked_before_it_is_used() {
    assert_eq!(["%H:%M", "%H:%"].map(|format| ClockFace::check_format(format).is_ok()), [true, false]);
}

#[test]
fn a_time_gives_up_its_seconds_but_never_words() {
    for (columns, format, shown) in
        [(5, " %T", "05:35"), (5, "  %T", "05:35"), (8, "%T Uhr", "05:35:10"), (8, "at %T", "at 05:35")]
    {
        assert_eq!(start(digits(columns, &[], Segments::NONE), face(format)).text(), shown, "{format}");
    }
}
