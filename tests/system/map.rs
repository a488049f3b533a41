//! `vfdctl map`, answered by someone who looks at the simulator through a display that the daemon knows nothing of.

use std::collections::BTreeSet;
use std::fs;

use vfd_drivers::{Chip, Segments};
use vfdd_core::panel::{DigitKind, Output, Panel};
use vfdd_core::picture::digit_art;
use vfdd_text::toml_reader::Document;

use crate::support::*;

/// Sixteen segments, with two of them swapped on the third digit, an LED, and a spinner that is wired in no order.
const HOME_MADE: &str = r#"
strokes = { a1 = 9, a2 = 3, b = 14, c = 1, d1 = 7, d2 = 16, e = 2, f = 11, g1 = 5, g2 = 13, ul = 4, uc = 8, ur = 15, ll = 6, lc = 12, lr = 10 }
maps.swapped = { a1 = 9, a2 = 3, b = 14, c = 1, d1 = 2, d2 = 16, e = 7, f = 11, g1 = 5, g2 = 13, ul = 4, uc = 8, ur = 15, ll = 6, lc = 12, lr = 10 }
cells = [5, { grid = 2, point = 18 }, { grid = 4, strokes = "swapped" }, { grid = 1, colon = [17, 19] }]
icons = { standby = "LED2", "dts+" = ["G1.18", "G5.17"] }
spinners.reel = ["G3.1", "G3.3", "G3.2", "G3.5", "G3.4"]
keys = { KS16K2 = "eject" }
"#;

struct Observer<'a> {
    world: &'a World,
    true_panel: &'a Panel,
    keys_pressed: usize,
}

impl Observer<'_> {
    /// Which of the spinner's sectors is lit, counted clockwise, and how many it has.
    fn sector(&self) -> (usize, usize) {
        let sectors = &self.true_panel.icons.values().find(|icon| icon.spins).unwrap().outputs;
        let mut lit = None;
        // A read may fall between two commands of one change.
        until(
            || {
                let driven: Vec<String> = self.world.client.get(FRONT, "Simulator.Outputs");
                lit = sectors.iter().position(|sector| driven == [sector.to_string()]);
                lit.is_some()
            },
            true,
        );
        (lit.unwrap(), sectors.len())
    }

    /// Watches the spinner for a whole round.
    fn turning(&self) -> &'static str {
        let (mut last, count) = self.sector();
        let mut step = || {
            let mut next = last;
            until(
                || {
                    next = self.sector().0;
                    next != last
                },
                true,
            );
            (next + count - std::mem::replace(&mut last, next)) % count
        };
        let steps: BTreeSet<usize> = (0..count).map(|_| step()).collect();
        match Vec::from_iter(steps)[..] {
            [1] => "",
            [step] if step == count - 1 => "a",
            _ => "j",
        }
    }

    /// The answer to a question, or `None` if it is given by pressing a key.
    fn answer(&mut self, question: &str) -> Option<String> {
        let client = &self.world.client;
        let leds = client
            .get::<Vec<(String, bool)>>(FRONT, "Simulator.Ports")
            .into_iter()
            .filter(|(_, lit)| *lit)
            .map(|(name, _)| name);
        let driven: BTreeSet<Output> = client
            .get::<Vec<String>>(FRONT, "Simulator.Outputs")
            .into_iter()
            .chain(leds)
            .filter_map(|name| Output::parse(&name))
            .collect();
        // Each digit with its number, whether it is of dots, its segments and those that are lit.
        let digits: Vec<(usize, bool, Segments, Segments)> = (1..)
            .zip(self.true_panel.rows.iter().chain(self.true_panel.fields.values()).flatten())
            .map(|(number, digit)| {
                let dots =
                    matches!(digit.face, DigitKind::Dots { grid, .. } if driven.contains(&Output::Grid { grid, index: 0 }));
                (
                    number,
                    dots,
                    digit.segments(),
                    digit
                        .wires
                        .iter()
                        .filter(|(_, output)| driven.contains(output))
                        .map(|(segments, _)| *segments)
                        .collect(),
                )
            })
            .filter(|(_, dots, _, lit)| *dots || *lit != Segments::NONE)
            .collect();
        let icon =
            self.true_panel.icons.iter().find(|(_, icon)| icon.outputs.iter().any(|output| driven.contains(output)));
        let list =
            |words: Vec<String>, otherwise: &str| if words.is_empty() { otherwise.into() } else { words.join(" ") };
        Some(if question.contains("have anything lit?") {
            let numbers = digits.iter().map(|(number, dots, ..)| format!("{}{number}", if *dots { "m" } else { "" }));
            list(numbers.collect(), if icon.is_some() { "i" } else { "" })
        } else if question.contains("look exactly like this?") {
            let alike = digits
                .iter()
                .filter(|(_, _, segments, lit)| question.contains(&digit_art(*segments, *lit).join("\n    ")));
            list(alike.map(|(number, ..)| number.to_string()).collect(), "n")
        } else if question.contains("Is anything lit?") {
            if digits.is_empty() && icon.is_none() { "" } else { "y" }.into()
        } else if question.contains("what is lit?") {
            let icon = icon.map(|(name, icon)| format!("{} {name}", if icon.spins { "spin" } else { "icon" }));
            digits.first().map(|(number, _, _, lit)| format!("{number} {lit}")).or(icon).unwrap_or_default()
        } else if question.contains("Is an icon lit?") {
            if icon.is_some() { "y" } else { "" }.into()
        } else if question.contains("Is that what you see?") {
            let lacking = digits.iter().filter(|(_, _, segments, lit)| segments != lit);
            list(lacking.map(|(number, ..)| number.to_string()).collect(), if icon.is_some() { "i" } else { "" })
        } else if let Some((_, figures)) = question.split_once("Does it read ") {
            let seen = digits.iter().map(|(number, ..)| (number % 10).to_string()).collect::<String>();
            // A digit that is only a leading 1 may show nothing of its figure.
            assert!(figures.starts_with(&seen) || seen.len() < figures.find('?').unwrap(), "{seen}: {question}");
            String::new()
        } else if question.contains("go round?") {
            self.turning().into()
        } else if question.contains("on a clock face?") {
            let (sector, count) = self.sector();
            let minutes = sector * 720 / count;
            format!("{}:{}", minutes / 60, minutes % 60)
        } else if question.contains("What is it called?") {
            self.true_panel
                .keys
                .iter()
                .find(|(position, _)| question.contains(&format!("{position}.")))
                .unwrap()
                .1
                .clone()
        } else if let Some(position) = self.true_panel.keys.keys().nth(self.keys_pressed) {
            self.keys_pressed += 1;
            [true, false].into_iter().for_each(|down| self.world.key(FRONT, &position.to_string(), down));
            return None;
        } else {
            String::new()
        })
    }
}

/// An icon's outputs from the lowest; a spinner's clockwise from there.
fn in_order(mut outputs: Vec<Output>, spins: bool) -> Vec<Output> {
    let lowest = outputs.iter().position(|output| Some(output) == outputs.iter().min()).unwrap();
    outputs.rotate_left(lowest);
    if !spins {
        outputs.sort();
    }
    outputs
}

/// Maps a display, with one slip that is taken back and one interruption. Returns how many questions there were.
fn map(chip: &str, panel_file: &str) -> usize {
    let read = |text: &str| Panel::read(&Document::new("panel", text), Chip::named(chip).unwrap()).unwrap();
    let true_panel = read(panel_file);
    let config =
        format!("[display.front]\nchip = '{chip}'\ncolumns = 4\nkeypad = {}\n{}", chip != "pt6302", vfdd_testkit::SPI);
    let world = World::new(&config);
    let mut observer = Observer { world: &world, true_panel: &true_panel, keys_pressed: 0 };
    let (mut wizard, mut read_to, mut questions) = (world.site.spawn("exec vfdctl map"), 0, 0);
    loop {
        until(|| wizard.output()[read_to..].ends_with("\n> ") || wizard.has_ended(), true);
        if wizard.has_ended() {
            break;
        }
        let question = wizard.output()[std::mem::replace(&mut read_to, wizard.output().len())..].to_string();
        questions += 1;
        match questions {
            3 => wizard.type_line("what?"),
            6 => wizard.type_line("42"),
            7 => wizard.type_line("<"),
            20 => (wizard, read_to) = (world.site.spawn("exec vfdctl map"), 0),
            _ => observer.answer(&question).into_iter().for_each(|answer| wizard.type_line(answer)),
        }
    }
    assert_eq!(wizard.finish(), Some(0), "{}", wizard.errors());
    assert!(
        wizard.output().starts_with("Going on after the 16 answers")
            && !world.site.path("panel.toml.progress").exists()
    );

    let found = read(&fs::read_to_string(world.site.path("panel.toml")).unwrap());
    assert_eq!(wizard.output().matches("With 16 segments").count(), 1);
    let wiring = |panel: &Panel| {
        let digits = panel.rows.iter().chain(panel.fields.values()).flatten();
        let icons = panel
            .icons
            .iter()
            .map(|(name, icon)| (name.clone(), icon.spins, in_order(icon.outputs.clone(), icon.spins)));
        (
            digits.map(|digit| (digit.face, BTreeSet::from_iter(digit.wires.clone()))).collect::<Vec<_>>(),
            icons.collect::<Vec<_>>(),
            panel.keys.clone(),
        )
    };
    assert_eq!(wiring(&found), wiring(&true_panel));
    world.site.configure(&config.replace("columns = 4", "panel = 'panel.toml'"));
    world.sh("vfdctl reload && vfdctl text HELP");
    world.expect(FRONT, "HELP");
    questions - 4
}

fn built_in(name: &str) -> String {
    fs::read_to_string(repository(&format!("crates/vfdd-core/src/panel/built_in/{name}.toml"))).unwrap()
}

#[test]
fn it_maps_ten_cells_thirty_icons_and_seven_keys_in_far_fewer_questions_than_outputs() {
    let questions = map("pt6311", &built_in("kenwood-dvf3060"));
    assert!(questions <= 110, "{questions} questions for 192 outputs");
}

#[test]
fn it_maps_a_plain_display_in_a_few_questions() {
    let questions = map("pt6315-s", &built_in("emsy-pt6315s"));
    assert!(questions <= 30, "{questions}");
}

#[test]
fn answers_that_make_no_panel_are_kept_and_no_file_is_written() {
    let world = World::new(&SEGMENTS.replace("keys =", "keypad = false\nkeys ="));
    let errors = world.site.shell("(echo 1; yes '' | head -n 30) | vfdctl map").unwrap_err();
    assert!(errors.contains("These answers make no panel"), "{errors}");
    assert!(world.site.path("panel.toml.progress").exists() && !world.site.path("panel.toml").exists());
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_it_maps_shared_grids_differing_maps_and_dots() {
    map("pt6312", &built_in("dvd-vfd1"));
    map("pt6315", HOME_MADE);
    map("pt6302", &built_in("proximus-v4"));
}

#[test]
#[ignore = "takes long; tests/run-slow soak"]
fn soak_it_maps_led_boards_whichever_way_their_digits_lie() {
    // The interview writes names in lower case.
    let board = |name| built_in(name).replace("\"S", "\"s");
    map("tm1638", &board("led-and-key"));
    let questions = map("tm1638", &board("qyf-tm1638"));
    assert!(questions <= 45 + 2 * 16, "{questions} questions for 80 outputs and 16 keys");
    let clock = "strokes = { a = 4, b = 5, c = 6, d = 1, e = 2, f = 3, g = 7 }\n\
                 cells = [{ segment = 2 }, { segment = 9, colon = 'G5.5' }, { segment = 1 }, { segment = 4 }]\n\
                 icons = { usb = 'G2.5', lan = 'G7.5' }";
    map("tm1628", clock);
}

/// The seven segments in order, and then four outputs that light nothing. `-` stands for Enter alone.
const SEGMENT_NAMES: &str = "a,b,c,d,e,f,g,-,-,-,-";
/// The second digit looks like the first in three patterns, and the rest of its grid lights nothing.
const SECOND_IS_ALIKE: &str = "-,-,-,-";
/// Both test pictures are right.
const CONFIRM: &str = "-,-";

/// Maps two digits on the first grids of a PT6313-S. Returns what was printed, and the file.
fn map_two_digits(progress: &str, answers: &[&str]) -> (String, String) {
    let world = World::new(&format!("[display.front]\nchip = 'pt6313-s'\ncolumns = 4\n{}", vfdd_testkit::SPI));
    if !progress.is_empty() {
        fs::write(world.site.path("out.toml.progress"), progress).unwrap();
    }
    fs::write(world.site.path("answers"), answers.join(",").replace('-', "").replace(',', "\n") + "\n").unwrap();
    let told = world.sh("vfdctl map --grids 2 out.toml < answers");
    let file = fs::read_to_string(world.site.path("out.toml")).unwrap();
    (told, file.lines().skip(2).collect::<Vec<_>>().join(" "))
}

/// The first grid has an icon called `a` on SG1.
const TWO_DIGITS: &str =
    "strokes = { a = 2, b = 3, c = 4, d = 5, e = 6, f = 7, g = 8 } cells = [   1,   2, ]  [icons] a = \"G1.1\"";

#[test]
fn an_icon_with_a_segment_s_name_is_asked_about() {
    let (told, file) = map_two_digits("", &["1,2", "A,icon A", SEGMENT_NAMES, SECOND_IS_ALIKE, CONFIRM]);
    assert!(told.contains("\"A\" may be a segment or an icon. Type `1 a` for the segment, or `icon A` for an icon."));
    assert_eq!(file, TWO_DIGITS);
    assert!(told.contains("write `panel = \"out.toml\"` in place of `columns`") && !told.contains("sudo install"));

    // In lower case it is doubted once the segment turns up, and both outputs are asked about again at the end.
    let (first, second) = (format!("a,a,1 {SEGMENT_NAMES}"), format!("n,-,{SEGMENT_NAMES}"));
    let (told, file) = map_two_digits("", &["1,2", &first, &second, "icon a,a", CONFIRM]);
    assert!(told.contains("Digit 1 has its segment a already, on G1.1."));
    assert_eq!(file, TWO_DIGITS);
}

#[test]
fn a_slip_does_not_become_an_icon() {
    let first = "1 h,icon,yes,icon a,a,b,c,d,e,f,g,n,No,none,nothing";
    let (told, file) = map_two_digits("", &["1,2", first, SECOND_IS_ALIKE, CONFIRM]);
    assert!(told.contains("That is no segment") && told.contains("The icons are: a."));
    assert_eq!(file, TWO_DIGITS);
}

#[test]
fn the_test_pictures_mend_what_they_show_to_be_wrong() {
    // The icon was taken for the point, and is found by halves.
    let finding_it = "i,y,y,y,icon a,a,b,-,-";
    assert_eq!(
        map_two_digits("", &["1,2", "point", SEGMENT_NAMES, SECOND_IS_ALIKE, finding_it, "-", CONFIRM]).1,
        TWO_DIGITS
    );

    // The digits were counted from the right.
    for remedy in ["r", "swap 1 2"] {
        let (told, file) =
            map_two_digits("", &["2,1", "-", SEGMENT_NAMES, "-,-,-", "y,icon a,-,-,-,-", "-", remedy, CONFIRM]);
        assert!(told.contains("Does it read 12?"));
        assert_eq!(file, TWO_DIGITS);
    }

    // Two segments were mixed up, on both digits.
    let (mixed_up, again) = (SEGMENT_NAMES.replace("f,g", "g,f"), format!("icon a,{SEGMENT_NAMES},-,{SEGMENT_NAMES}"));
    assert_eq!(
        map_two_digits("", &["1,2", "icon a", &mixed_up, SECOND_IS_ALIKE, "-,1 2", &again, CONFIRM]).1,
        TWO_DIGITS
    );
}

#[test]
fn progress_of_version_1_goes_on_with_every_answer() {
    let answers = r#"["1","2","icon a","A","B","C","D","E","F","G","","","","","","","",""]"#;
    let progress = format!(r#"{{"version":1,"chip":"pt6313-s","grids":2,"answers":{answers}}}"#);
    let (told, file) = map_two_digits(&progress, &[CONFIRM]);
    assert!(told.starts_with("Going on after the 18 answers") && !told.contains("what is lit?"), "{told}");
    assert_eq!(file, TWO_DIGITS);
}
