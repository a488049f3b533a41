//! The pace of scrolling, and where it goes on from when the text changes.

use std::time::Duration;

use super::lcd_features::change;
use super::*;

const MS: Duration = Duration::from_millis(1);

/// Shows the alphabet in a window of one cell. It rests for 300 ms, and a step takes 100.
fn scroll(rig: &mut Rig, overflow: Overflow, last: usize, key: u64) {
    let motion = Motion { overflow, step: MS * 100, pause: MS * 300 };
    let scroll = Some(Scroll { axis: Axis::Left, motion, last, key });
    let layer = Layer { row: 0, rows: 0..1, columns: 0..1, cells: ('a'..='z').map(Cell::new).collect(), scroll };
    change(rig, |content| content.layers = vec![layer].into());
}

#[test]
fn a_layer_whose_length_changes_goes_on_from_where_it_stands() {
    use Overflow::{Loop, Swing};
    for (overflow, elapsed, last, key, frames) in [
        (Loop, 430, 8, 1, ["c 70", "d 100"]),
        (Loop, 430, 8, 2, ["a 300", "b 100"]),
        (Loop, 800 + 430, 8, 1, ["c 70", "d 100"]),
        (Loop, 730, 2, 1, ["c 1", "a 300"]),
        (Swing, 430, 8, 1, ["c 70", "d 100"]),
        (Swing, 700 + 430, 8, 1, ["d 70", "c 100"]),
        (Swing, 700 + 430, 2, 1, ["c 170", "b 100"]),
        (Swing, 700 + 30, 2, 1, ["c 300", "b 100"]),
        (Swing, 1400 + 430, 8, 1, ["c 70", "d 100"]),
        (Swing, 2100 + 430, 8, 1, ["d 70", "c 100"]),
        (Swing, 430, 0, 1, ["a stays", "a stays"]),
    ] {
        let mut rig = hardware("");
        rig.wait(50);
        scroll(&mut rig, overflow, 5, 1);
        rig.wait(elapsed);
        scroll(&mut rig, overflow, last, key);
        assert_eq!(film(&mut rig, 2), frames, "{overflow:?} after {elapsed} ms, to {last}");
    }
}

#[test]
fn a_change_loses_no_part_of_a_millisecond() {
    let mut rig = hardware("");
    scroll(&mut rig, Overflow::Loop, 5, 1);
    rig.model.advance(rig.model.now() + Duration::from_micros(298_600));
    scroll(&mut rig, Overflow::Loop, 6, 1);
    let texts = [1300, 100].map(|us| {
        rig.model.advance(rig.model.now() + Duration::from_micros(us));
        rig.text()
    });
    assert_eq!(texts, ["a", "b"]);
}

#[test]
fn a_row_goes_on_through_any_change_but_of_its_pace() {
    let changes: [(Change, &str); 3] = [
        (|content| content.style.align = Align::Right, "cdefghij 200"),
        (|content| content.set_line(0, "abcdefghijkl  ").unwrap(), "cdefghij 200"),
        (|content| content.style.motion.step = MS * 100, "abcdefgh 1500"),
    ];
    for (edit, frame) in changes {
        let mut rig = hardware("");
        rig.write("abcdefghijkl");
        rig.wait(1800);
        change(&mut rig, edit);
        assert_eq!(film(&mut rig, 1), [frame]);
    }
}

#[test]
fn a_notification_with_a_timeout_loops_and_a_clipped_one_stays_clipped() {
    for (scroll, timeout, shown) in [("loop", Some(MS * 60_000), "3456789"), ("clip", None, "12345678")] {
        let mut rig = hardware(&format!("text.scroll = '{scroll}'"));
        rig.model.notify(rig.model.draft(owner("a")), timeout, |content| content.set_text("123456789")).unwrap();
        rig.wait(1750);
        assert_eq!(rig.text(), shown);
    }
}
