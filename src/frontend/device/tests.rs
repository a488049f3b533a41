use vfd_drivers::Bitmap;
use vfd_drivers::image::Cursor;
use vfdd_testkit::{Rig, SPI, display};

use super::cuse::{Files, Request};
use super::*;

const DOT_MATRIX: &str = "chip = 'pt6314'\ncolumns = 8\nrows = 2";

/// Writes `bytes` in pieces of `size`.
fn write(rig: &mut Rig, bytes: &[u8], size: usize) -> Terminal {
    let (mut parser, mut terminal) = (Parser::new(rig.config.charset.clone()), Terminal::default());
    bytes.chunks(size).for_each(|piece| terminal.apply(&parser.feed(piece), &mut rig.model));
    terminal.apply(&parser.finish(), &mut rig.model);
    terminal
}

fn after(text: &str) -> Rig {
    let mut rig = Rig::on_spi(DOT_MATRIX);
    write(&mut rig, text.as_bytes(), 1);
    rig.show().unwrap();
    rig
}

/// Checks each input, with its text and its cursor, whole and a byte at a time.
fn assert_vectors(table: &str, vectors: &[(&[u8], &str, (usize, usize))]) {
    for ((input, text, cursor), size) in vectors.iter().flat_map(|vector| [(vector, 1), (vector, 4096)]) {
        let mut rig = Rig::on_spi(table);
        let position = write(&mut rig, input, size).position();
        assert_eq!((rig.text().as_str(), position), (*text, *cursor), "{}", input.escape_ascii());
    }
}

#[test]
fn it_behaves_as_the_kernels_device() {
    assert_vectors(
        DOT_MATRIX,
        &[
            (b"0123456789", "01234567", (8, 0)),
            (b"01234567\nA", "01234567|A", (1, 1)),
            (b"AAA\nBBB\nC", "CAA|BBB", (1, 0)),
            (b"AAA\nBBB\nC\n", "C|BBB", (0, 1)),
            (b"abc\rX", "Xbc", (1, 0)),
            (b"abc\x08", "ab", (2, 0)),
            (b"abc\r\x08", " bc", (0, 0)),
            (b"0123456789\x08", "0123456", (7, 0)),
            (b"a\tb", "a b", (3, 0)),
            (b"abc\x0CX", "X", (1, 0)),
            (b"abc\n\x1B[2JX", "X", (1, 0)),
            (b"abc\x1B[HX", "Xbc", (1, 0)),
            (b"\x1B[Ly1x2;X", "|  X", (3, 1)),
            (b"\x1B[Lx1x3;X", "   X", (4, 0)),
            (b"\x1B[Lx3y;X", "X", (1, 0)),
            (b"\x1B[Lx9;X", "", (9, 0)),
            (b"\x1B[Ly5;X\nY", "Y|X", (1, 0)),
            (b"abcdef\x1B[Lx2;\x1B[Lk", "ab", (2, 0)),
            (b"\x1B[Lc;", ";", (1, 0)),
            (b"\x1B[LG8ff;X", "X", (1, 0)),
            (b"ab\x1B[Ll\x1B[Ll\x1B[LlX\x1B[Lr\x1B[LrY", "Xb Y", (4, 0)),
            (b"abc\x1B[LL", "bc", (3, 0)),
            (b"abc\x1B[LR\x1B[LRd", "  abcd", (4, 0)),
            (b"a\nb\x1B[Ln", "a", (1, 1)),
            (b"a\nb\x1B[Ln\x1B[LN\x1B[LF\x1B[Lf", "a|b", (1, 1)),
            (b"\x1B[Lx00000000000000000003;X", "   X", (4, 0)),
            (b"\x1B[Lx000000000000000000003;X", ";X", (2, 0)),
            (b"a\x1B[Lx3\nb", "a|b", (1, 1)),
        ],
    );
}

#[test]
fn it_differs_from_the_kernel_on_purpose() {
    assert_vectors(
        DOT_MATRIX,
        &[
            (b"abc\r\n", "abc", (0, 1)),
            (b"abcdef\rab\r\n", "ab", (0, 1)),
            (b"\x1B[0mhello\nX", "hello|X", (1, 1)),
            (b"\x1B[1;31ma\x1B(B\x1B]0;title\x07b\x1B[?25lc\x1BPq\x1B\\d", "abcd", (4, 0)),
            (b"\x1B[2;3HX\x1B[1;99HY", "       Y|  X", (8, 0)),
            (b"abcdef\x1B[1;3H\x1B[K", "ab", (2, 0)),
            ("Grüße €".as_bytes(), "Grüße €", (7, 0)),
            ("Ⅲ 3⅓".as_bytes(), "III 3 1/", (8, 0)),
            ("東京の".as_bytes(), "東京の", (3, 0)),
            (b"caf\xE9 \xFC\xE9", "café üé", (7, 0)),
            ("e\u{301}👨‍👩‍👧\u{200F}ガx".as_bytes(), "é👨カﾞx", (5, 0)),
        ],
    );
}

#[test]
fn points_go_onto_the_marks_of_segment_display() {
    let vectors: [(&[u8], _, _); 3] =
        [(b"1.2.3.4.", "1.2.3.4.", (4, 0)), (b"1..2", "1..2", (3, 0)), (b"12345.", "1234", (4, 0))];
    assert_vectors("chip = 'pt6313-s'\ncolumns = 4", &vectors);
}

#[test]
fn a_later_write_does_not_bring_back_text_that_was_overwritten() {
    let mut rig = Rig::on_spi(DOT_MATRIX);
    let mut terminal = write(&mut rig, b"abc", 9);
    rig.model.edit(vfdd_core::screen::ScreenId::BASE, |content| content.set_line(0, "xyz")).unwrap();
    terminal.apply(&Parser::new(None).feed(b"d"), &mut rig.model);
    assert_eq!(rig.text(), "xyzd");
}

#[test]
fn a_user_glyph_reaches_the_display() {
    let first_cell = |text| after(text).picture().rows[0][0].dots;
    assert_eq!(first_cell("\x1B[LG1000a1f1f0e040000;\x01"), Bitmap::new(&[0, 0x0A, 0x1F, 0x1F, 0x0E, 0x04]));
    assert_eq!(first_cell("\x1B[LG70102;\x07\x1B[LG7FF1;"), Bitmap::new(&[0x1F, 2]));
}

#[test]
fn the_cursor_and_its_blink_reach_the_chip() {
    let cursor = |text| after(text).bench().lights().cursor;
    assert_eq!(cursor("a\nbc\x1B[LC"), Some(Cursor { row: 1, column: 2, underline: true, blink: false }));
    assert_eq!(cursor("\x1B[LB0123456789"), Some(Cursor { row: 0, column: 7, underline: false, blink: true }));
    assert_eq!(cursor("abc\x1B[LI"), Some(Cursor { row: 0, column: 0, underline: true, blink: true }));
    assert_eq!(cursor("\x1B[LC\x1B[LB\x1B[Lc\x1B[Lb"), None);
}

#[test]
fn the_backlight_is_the_brightness_and_the_display_switch_is_the_power() {
    let mut rig = Rig::on_spi(&format!("{DOT_MATRIX}\nbrightness = 60"));
    let brightness = |rig: &mut Rig, bytes: &[u8]| {
        write(rig, bytes, 1);
        rig.frame().brightness
    };
    assert_eq!(
        [&b"a\x1B[L-\x1B[L-"[..], b"\x1B[L+", b"\x1B[L*\x1B[L-"].map(|bytes| brightness(&mut rig, bytes)),
        [1, 60, 60]
    );
    rig.wait(4000);
    assert_eq!([&b""[..], b"\x1B[Ld", b"\x1B[LD\x1B[L+"].map(|bytes| brightness(&mut rig, bytes)), [1, 0, 60]);
    assert_eq!(rig.text(), "a");
}

#[test]
fn the_first_write_removes_the_greeting_but_no_other_text() {
    let mut rig = Rig::on_spi(&format!("{DOT_MATRIX}\ngreeting = \"Hello\\nthere\""));
    write(&mut rig, b"a", 1);
    assert_eq!(rig.text(), "a");
    rig.write("from\nD-Bus");
    write(&mut rig, b"F", 1);
    assert_eq!(rig.text(), "From|D-Bus");
}

#[test]
fn after_someone_else_replaces_the_text_it_starts_at_home_and_does_not_scroll() {
    let (mut rig, mut terminal) = (Rig::on_spi(DOT_MATRIX), Terminal::default());
    terminal.apply(&Parser::new(None).feed(b"one\ntw\x1B[LL\x1B[Ln"), &mut rig.model);
    rig.write("a text that scrolls\nbelow");
    terminal.apply(&Parser::new(None).feed(b"Hello"), &mut rig.model);
    assert_eq!((rig.text(), rig.frame().lasts), ("Hellot t|below".into(), None));
}

/// Sends a CUSE request with the id 7, and returns the error and the body of each reply.
fn call(files: &mut Files, opcode: u32, words: &[u32], data: &[u8]) -> Vec<(i32, Vec<u8>)> {
    let header = [0, opcode, 7, 0, 0, 0, 0, 0, 0, 0];
    let message: Vec<u8> =
        header.iter().chain(words).flat_map(|word| word.to_le_bytes()).chain(data.iter().copied()).collect();
    let replies = files.answer(Request::parse(&message).unwrap());
    replies.iter().map(|reply| (i32::from_le_bytes(reply[4..8].try_into().unwrap()), reply[16..].to_vec())).collect()
}

#[test]
fn each_open_file_has_its_own_escape_and_its_own_events() {
    const OPEN: u32 = 14;
    let display = Display::new(display(&format!("{SPI}\n{DOT_MATRIX}")), None);
    let mut files = Files::new(display.clone());
    let read =
        |files: &mut Files, file, size| call(files, 15, &[file, 0, 0, 0, size, 0, 0, 0, 0o4000, 0], b"").remove(0);
    call(&mut files, OPEN, &[2, 0], b"");
    (0..300).for_each(|number| drop(files.key(&format!("press {number}\n"))));
    call(&mut files, OPEN, &[2, 0], b"");
    for (file, data) in [(1, "\x1B[L"), (2, "ab"), (1, "x4;c")] {
        call(&mut files, 16, &[file, 0, 0, 0, data.len() as u32, 0, 0, 0, 0, 0], data.as_bytes());
    }
    assert_eq!(display.rendered().frame.lines()[0], "ab  c   ");
    assert_eq!(read(&mut files, 2, 99), (-11, vec![]));
    assert_eq!(read(&mut files, 1, 3), (0, b"pre".into()));
    (0..300).for_each(|number| drop(files.key(&format!("hold {number}\n"))));
    assert_eq!(read(&mut files, 1, 14), (0, b"ss 44\nhold 44\n".into()));
}

#[test]
fn initialising_leaves_the_brightness_alone() {
    assert_eq!(after("\x1B[Ld\x1B[LIHello").frame().brightness, 100);
    assert_eq!(after("\x1B[L-\x1B[LI").frame().brightness, 1);
}

#[test]
fn a_charset_gives_its_meaning_to_what_is_not_utf8() {
    let wide = "chip = 'pt6314'\ncolumns = 16";
    assert_vectors(
        &format!("{wide}\ncharset = 'cp1251'"),
        &[
            (b"\xCF\xF0\xE8\xE2\xE5\xF2", "Привет", (6, 0)),
            ("Привет".as_bytes(), "Привет", (6, 0)),
            (b"\xEC\xE8\xF0\r\xD0\x9C", "Мир", (1, 0)),
        ],
    );
    assert_vectors(
        &format!("{wide}\ncharset = 'ROM'"),
        &[(b"K\xEFln 21\xDFC", "Köln 21°C", (9, 0)), (b"\xC3\xBD\xC4\x7E\xFF", "ﾃｽﾄ→█", (5, 0))],
    );
    assert_vectors("chip = 'pt6315-s'\ncolumns = 4\ncharset = 'rom'", &[(b"21\xDFC", "21°C", (4, 0))]);
    assert_vectors("chip = 'pt6302'\ncolumns = 8\nrom = 3\ncharset = 'rom'", &[(b"A1\xC0", "A1ﾐ", (3, 0))]);
    // Without one, each byte stands for itself.
    assert_vectors(wide, &[(b"\xE9\xC3\xA9\x92", "éé\u{F092}", (3, 0))]);
}

#[test]
fn no_byte_is_held_back_once_it_cannot_be_utf8() {
    for (charset, bytes, text) in [("rom", &b"21\xDF"[..], "21°"), ("koi8-r", b"\xCD\xC9\xD2", "мир")] {
        let mut rig = Rig::on_spi(&format!("{DOT_MATRIX}\ncharset = '{charset}'"));
        let operations = Parser::new(rig.config.charset.clone()).feed(bytes);
        Terminal::default().apply(&operations, &mut rig.model);
        assert_eq!(rig.text(), text);
    }
}

#[test]
fn a_word_that_starts_like_utf8_waits_for_its_end() {
    let mut rig = Rig::on_spi(&format!("{DOT_MATRIX}\ncharset = 'cp1251'"));
    write(&mut rig, b"\xC4\xB3\xEC", 3);
    assert_eq!(rig.text(), "Дім");
}

#[test]
fn four_rows_are_written_in_turn_and_shift_as_two_lines() {
    let four_rows = "chip = 'cu-u'\ncolumns = 20\nrows = 4";
    let shifted = format!("{:19}3|{:19}4|{:19}-|{:19}-", "1", "2", "", "");
    assert_vectors(
        four_rows,
        &[
            (b"1\n2\n3\n4", "1|2|3|4", (1, 3)),
            (b"1\n2\n3\n4\n5", "5|2|3|4", (1, 0)),
            (b"\x1B[Lx2y3;X\x1B[3;2HY", "|| Y|  X", (2, 2)),
            (b"-1\n-2\n3\n4\x1B[LL", &shifted, (1, 3)),
        ],
    );
    let mut rig = Rig::on_spi(four_rows);
    write(&mut rig, b"\n\n\n\x1B[LC\x1B[LL", 1);
    assert_eq!(rig.frame().cursor.map(|cursor| (cursor.row, cursor.column)), Some((1, 19)));
}
