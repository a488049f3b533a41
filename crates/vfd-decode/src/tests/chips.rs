//! Telling which chip a capture is meant for.

use super::*;

#[test]
fn the_chips_that_fit_are_told_from_those_that_do_not() {
    let fitting = |told: &str| {
        Vec::from_iter(told.lines().filter_map(|line| Some(line.split_once("  fits")?.0.trim()))).join(" ")
    };
    assert_eq!(fitting(&fits(CAREFUL, HI)), "pt6302");
    assert_eq!(fitting(&fits(CAREFUL, "E0 07 | E4 32 | E8 | 20 48 69")), "8-md-06inkm 16-sd-13gink");
    assert_eq!(fitting(&fits(Habits { lsb_first: false, ..CAREFUL }, "F8 38 | FA 48")), "pt6314 cu-u cu20045-uw4j");
    let told = fits(CAREFUL, "0B | 40 | E4 01 02 03 | 8F | 42 00 00 00 00 00 00");
    assert_eq!(fitting(&told), "pt6311");
    assert!(
        told.contains("pt6315        no: ")
            && told.contains("tm1638        no: ")
            && told.ends_with("add --chip pt6311.\n"),
        "{told}"
    );
    assert!(
        fits(Habits { pause: 1_000, ..CAREFUL }, HI)
            .contains("fits, but the chip select's hold time is too short for it")
    );
    assert!(fits(CAREFUL, "FF 01 | 9F 02").contains("No chip fits."));
}

#[test]
fn of_the_chips_that_fit_the_likeliest_is_suggested() {
    let told = fits(CAREFUL, &format!("{HELLO} | 42 00 00 00 00"));
    assert!(told.contains("pt6311        fits, but its mode is never set; not all its keys are read"), "{told}");
    assert!(told.ends_with("add --chip tm1638.\n") && !told.contains("try each"), "{told}");
    assert!(fits(CAREFUL, "03 | 40 | C0 01 02 | 8F | 42 00 00 00 00 00").ends_with("add --chip tm1628.\n"));
    assert!(fits(CAREFUL, "03 | 40 | C0 01 02 | 8F").contains("does not tell these apart, so try each: pt6313-s, "));
}

/// The same bytes, written as for [`Waveform::parallel`], on the serial bus and on both widths of the parallel one.
fn on_each_bus(stream: &str) -> [Waveform; 3] {
    let frame = |word: &str| format!("{} {}", if word.starts_with('d') { "FA" } else { "F8" }, &word[1..]);
    let frames: Vec<String> = stream.split(' ').map(frame).collect();
    let four_bits = stream.replace("i3", "i2");
    [
        Waveform::of_frames(MSB_FIRST, &frames.join("|")),
        Waveform::parallel(8, stream),
        Waveform::parallel(4, &four_bits),
    ]
}

#[test]
fn the_data_straight_after_function_set_tells_a_cu_u_from_a_pt6314() {
    for (stream, chip, rival) in [
        ("i38 d00 i0C i80 d48", "cu-u", "pt6314"),
        ("i38 i0C i80 d48 i30 d03 d69", "cu-u", "pt6314"),
        ("i38 d02 i38 d48 i38 d01", "cu-u", "pt6314"),
        ("i38 d00 i94 d48", "cu-u", "cu20045-uw4j"),
        ("i0C i80 i38 d48 d69", "pt6314", "cu-u"),
        ("i38 d48 i39 d00 i38 d69", "pt6314", "cu-u"),
    ] {
        for bus in on_each_bus(stream) {
            let told = verdicts(&bus.file()).unwrap();
            assert!(told.ends_with(&format!("add --chip {chip}.\n")), "{stream}\n{told}");
            assert!(told.contains(&format!("{rival:12}  fits, but ")), "{stream}\n{told}");
        }
    }
    // A glyph that follows any other instruction says nothing.
    for bus in on_each_bus("i38 i80 d00") {
        assert!(verdicts(&bus.file()).unwrap().contains("try each: pt6314, cu-u"));
    }
    let note_s_start = Waveform::parallel(4, "i3 i3 i3 i2 d00 i08 i0C i80 d48").file();
    assert!(verdicts(&note_s_start).unwrap().ends_with("add --chip cu-u.\n"));
    assert!(words(&note_s_start, LCD).contains("This may be the wrong chip: it prints the byte straight after"));
    assert!(!words(&note_s_start, CU_U).contains("wrong chip"));
}

#[test]
fn no_chip_fits_a_select_that_is_active_high() {
    for strays in 0..3 {
        let mut bus = Waveform::of_frames(CAREFUL, HELLO);
        bus.invert(0);
        for _ in 0..strays {
            bus.byte(CAREFUL, 0x8F);
            bus.set(0, true, 10_000);
            bus.byte(CAREFUL, 0x40);
            bus.set(0, false, 10_000);
        }
        let told = verdicts(&bus.file()).unwrap();
        assert!(told.contains("No chip fits: the clock runs while STB is high;") && !told.contains("  fits"), "{told}");
        if strays > 0 {
            assert!(words(&bus.file(), TM1638).contains("Trust none of this: the clock runs while STB is high"));
        }
    }
    let mut parallel = Waveform::new(&["RS", "E", "CS", "D4", "D5", "D6", "D7"], 0, 1_000_000);
    for (channel, high) in [(2, true), (1, true), (1, false), (2, false)].repeat(2) {
        parallel.set(channel, high, 10_000);
    }
    assert!(verdicts(&parallel.file()).unwrap().contains("No chip fits: the clock runs while CS is high"));
}

#[test]
fn another_device_s_traffic_on_the_same_clock_is_left_alone() {
    let mut bus = Waveform::serial(8_000_000);
    for frame in HI.split('|').chain([""]) {
        (0..40).for_each(|byte| bus.byte(CAREFUL, byte));
        bus.frames(CAREFUL, frame);
    }
    assert!(verdicts(&bus.file()).unwrap().starts_with("pt6302        fits\n"));
}

#[test]
fn a_chip_still_fits_with_one_glitch_in_fifty_frames() {
    let verdict = |good_frames: usize, glitches: usize| {
        let frames = [vec!["40 | C0 76 | 8F | 42 00 00 00 00"; good_frames / 4], vec!["03"; glitches]].concat();
        fits(CAREFUL, &frames.join("|")).lines().find(|line| line.starts_with("tm1638")).unwrap().contains(" fits")
    };
    assert_eq!([verdict(52, 1), verdict(44, 1), verdict(52, 2), verdict(100, 2)], [true, false, false, true]);
}
