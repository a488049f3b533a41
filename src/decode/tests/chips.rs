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
