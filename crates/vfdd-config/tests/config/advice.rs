//! Doing just what an error says has to give a config that loads.

use super::read;

/// The number that follows `lead` in an error, as an index of a line.
fn line_after(lead: &str, error: &str) -> usize {
    let figures: String = error.split_once(lead).unwrap().1.chars().take_while(char::is_ascii_digit).collect();
    figures.parse::<usize>().unwrap() - 1
}

/// Changes a config as its error says.
fn follow(error: &str, lines: &mut Vec<String>) {
    let at = line_after("vfdd.toml:", error);
    let quoted: Vec<String> = error.split('`').skip(1).step_by(2).map(String::from).collect();
    let last = quoted.last().cloned().unwrap_or_default();
    if error.contains("move the lines under it to there") {
        let end = (at + 1..lines.len()).find(|line| lines[*line].starts_with('[')).unwrap_or(lines.len());
        let moved: Vec<String> = lines.drain(at..end).skip(1).collect();
        let first = line_after("already on line ", error);
        lines.splice(first + 1..first + 1, moved);
    } else if error.contains("remove one of the two") || error.ends_with("remove this line") {
        lines.remove(at);
    } else if error.contains("within the braces") {
        let braces = line_after("braces on line ", error);
        lines[braces] = lines[braces].replacen('{', &format!("{{ {last},"), 1);
        lines.remove(at);
    } else if error.contains("` under `") {
        lines.remove(at);
        if !lines.contains(&last) {
            lines.push(last.clone());
        }
        let heading = lines.iter().position(|line| *line == last).unwrap();
        lines.insert(heading + 1, quoted[0].clone());
    } else if error.contains("is still a comment") {
        lines[line_after("heading on line ", error)] = quoted[0].clone();
    } else if error.contains("did you mean") {
        lines[at] = format!("{last} ={}", lines[at].split_once(['=', ':']).unwrap().1);
    } else if error.contains("add a line like") {
        lines.insert(at + 1, last);
    } else if error.contains("write `") {
        lines[at] = last;
    } else {
        panic!("there is no advice in: {error}");
    }
}

/// How many errors have to be followed until a config loads.
fn steps_to_load(config: &str) -> usize {
    let mut lines: Vec<String> = config.lines().map(String::from).collect();
    let mut errors = Vec::new();
    while let Err(error) = read(&lines.join("\n")) {
        errors.push(error.to_string());
        assert!(errors.len() < 5, "{config}\n{errors:#?}");
        follow(&error.to_string(), &mut lines);
    }
    errors.len()
}

const START: &str = "[display.a]\nchip = 'cu-u'\n";

/// The same wiring in each way to write a table.
const WIRINGS: [&str; 3] = ["[display.a.wiring]\nspi = '0.0'", "wiring = { spi = '0.0' }", "wiring.spi = '0.0'"];

#[test]
fn one_mistake_takes_one_step() {
    for lines in [
        "Size=20x4",
        "size: 20x4",
        "Width=20",
        "cols = 20",
        "colums = 20",
        "",
        "columns = 20\ncolumns = 16",
        "columns = 20\ncolums = 16",
        "columns = 20\nwidth = 16",
        "columns = 20\nSize=20x4",
        "columns = 20\nDriver=hd44780",
        "columns = 20\nHello=Welcome home",
        "columns = 20\ngreeting = “Hi”",
        "columns = 20\nreverse = True",
        "columns = 20\nRST=GPIO25",
        "columns = 20\nreset = 25",
        "columns = 20\nspi = /dev/spidev0.1",
        "columns = 20\nalign = center",
        "columns = 20\ntext.scroll = 'clip'\ncapitals = true",
        "columns = 20\ncare = { dim_after_s = 9 }\nnight = 23:00-07:00",
    ] {
        for wiring in WIRINGS {
            let config = format!("{START}{lines}\n{wiring}");
            assert_eq!(steps_to_load(&config), 1, "{config}");
        }
    }
}

#[test]
fn lines_that_are_added_at_the_end_find_their_place() {
    for added in [
        "brightness = 50%",
        "Speed=100 kHz",
        "[display.a]\nbrightness = 50",
        "[display.a.wiring]\nreset = 25",
        "#[display.a.care]\ndim_after_s = 5",
        "[care]\ndim_after_s = 5",
    ] {
        assert_eq!(steps_to_load(&format!("{START}columns = 20\n{}\n{added}", WIRINGS[0])), 1, "{added}");
    }
}

#[test]
fn a_table_that_is_written_in_two_ways_names_the_other_line() {
    for (first, second) in [(1, "[display.a.wiring]"), (2, "[display.a.wiring]"), (1, "wiring.reset = 25")] {
        let error = read(&format!("{START}columns = 20\n{}\n{second}", WIRINGS[first])).unwrap_err().to_string();
        assert!(error.contains("line 4 already has the table `wiring`"), "{error}");
    }
}

#[test]
fn the_block_in_the_page_on_keys_can_be_added_to_an_example() {
    let page = include_str!("../../../../docs/keys.md");
    let block = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(steps_to_load(&format!("{}\n{block}", include_str!("../../../../config/pt6314.toml"))), 1);
}
