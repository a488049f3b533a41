//! Which shape, code or spelling stands for a character.

use vfd_drivers::{Bitmap, Segments};
use vfdd_core::font::*;

#[test]
fn each_code_of_a_rom_has_a_character_of_its_own() {
    assert_eq!([0, 0x41, 0xFF].map(rom_symbol), ['\u{F000}', '\u{F041}', '\u{F0FF}']);
    assert_eq!(['\u{EFFF}', '\u{F000}', '\u{F0FF}', '\u{F100}'].map(rom_code), [None, Some(0), Some(0xFF), None]);
}

#[test]
fn a_map_starts_after_cgram_and_its_capitals_on_one_of_two_rows() {
    for (map, is_read) in [("08 a", true), ("07 a", false), ("07 -- a", true), ("top 1", true), ("top 2", false)] {
        assert_eq!(Rom::parse(&format!("20 U+0020\n{map}")).is_ok(), is_read, "{map}");
    }
}

#[test]
fn a_code_is_drawn_as_its_character_or_as_unknown_until_it_is_called_blank() {
    let mut rom = Rom::parse("top 1\n10 U+0020 L 中").unwrap();
    let lowered = |c| dots(c).unwrap().lowered(1);
    assert_eq!([0x11, 0x12, 0x13].map(|code| rom.shape(code)), ['L', REPLACEMENT, REPLACEMENT].map(lowered));
    assert_eq!(String::from_iter(rom.characters_beyond_font()), "中");
    rom.add_blank(0x13);
    assert_eq!((rom.character(0x13), rom.shape(0x13), rom.blank()), (Some(' '), Bitmap::BLANK, 0x10));
}

#[test]
fn bare_codes_are_those_of_an_hd44780_unless_a_map_says_otherwise() {
    assert_eq!(Rom::of_hd44780().unwrap().charset().decode(b"\x5C\xB1"), "¥ｱ");
    assert_eq!(Rom::parse("10 U+0020 A\n80 é").unwrap().charset().decode(b"\x11B\x80\x81"), "\x11Bé\u{F081}");
}

#[test]
fn a_shape_is_recognised_only_if_no_other_character_has_its_outline() {
    assert_eq!(['A', 'L', '0'].map(|c| read_dots(dots(c).unwrap())), ['A', 'L', '0'].map(Some));
    assert_eq!(recognise_dots(Bitmap::new(&[0, 0, 0x10, 0x10, 0x1F])), Some('L'));
    assert_eq!(recognise_dots(Bitmap::new(&[0, 0x1F])), None);
}

#[test]
fn voicing_marks_look_like_their_narrow_forms() {
    for (wide, narrow) in [('゛', 'ﾞ'), ('゜', 'ﾟ'), ('ん', 'ﾝ')] {
        assert!(alike(wide).any(|c| c == narrow), "{wide}");
    }
}

#[test]
fn a_letter_s_own_alphabet_offers_its_capital_before_it_drops_the_accent() {
    assert_eq!(['й', 'é', 'a', 'Ж'].map(|c| String::from_iter(same_alphabet(c))), ["ЙиИ", "e", "", ""]);
}

#[test]
fn only_a_letter_of_an_alphabet_is_cut_to_its_first_ascii_letter() {
    assert_eq!(['ж', 'ǆ', '한', '㎏'].map(|c| plain(c).next()), [Some('z'), Some('d'), None, None]);
}

#[test]
fn what_no_one_character_stands_for_is_spelled() {
    for (text, spelled) in [
        ("ｶﾞｱ", "gaa"),
        ("aﾞ", "aﾞ"),
        ("é ж", "é zh"),
        ("ﬁ ™", "fi TM"),
        ("😀", "😀"),
        ("2²3", "2^2 3"),
        ("x₁₂", "x12"),
        ("2²₃", "2^2_3"),
        ("❶❷", "1 2"),
        ("a中b", "a Zhong b"),
    ] {
        assert_eq!(String::from_iter(spell_out(text.chars().collect(), |_| false)), spelled);
    }
}

#[test]
fn the_centre_lights_where_two_segments_meet() {
    let has_centre = |c| SegmentFont::Fourteen.segments(c).meets(Segments::CENTRE);
    assert_eq!(['7', '1', '-', '/', '+'].map(has_centre), [false, false, true, true, true]);
    assert_eq!(Some(SegmentFont::Fourteen.segments('T')), Segments::named("a+uc+lc+ctr"));
}

#[test]
fn a_segment_font_has_the_capitals_of_small_letters_and_lists_figures_first() {
    assert_eq!(['н', 'ß', '中'].map(|c| SegmentFont::Seven.has(c)), [true, false, false]);
    assert_eq!(String::from_iter(SegmentFont::Seven.characters().take(13)), " 0123456789AB");
    assert_eq!(Vec::from_iter(SegmentFont::Fourteen.and_coarser()), [SegmentFont::Fourteen, SegmentFont::Seven]);
}
