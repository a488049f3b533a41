//! Any history of changes and faults, on every chip and every bus.

use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, any, prop_oneof};
use proptest::sample::Index;
use vfd_drivers::image::Cursor;
use vfdd_core::screen::{Content, Pattern, ScreenId};
use vfdd_testkit::{Rig, every_wiring, for_any};

use super::assert_right;

#[derive(Clone, Debug)]
enum Step {
    Write(String),
    WriteAt { row: Index, column: Index, text: String },
    Icon { icon: Index, lit: bool },
    Cursor { row: Index, column: Index, underline: bool, blink: bool },
    LampTest(bool),
    Brightness(u32),
    Power(bool),
    Ports(u8),
    Wait { ms: u64 },
    FailAfter { operations: usize },
    Noise,
    BrownOut,
}

const TEXT: &str = "[AB8 .:\néőЖλ♪█ガ😀ğЁŐšžçñ]{0,50}";

fn change() -> impl Strategy<Value = Step> {
    prop_oneof![
        2 => TEXT.prop_map(Step::Write),
        1 => (any::<Index>(), any::<Index>(), TEXT).prop_map(|(row, column, text)| Step::WriteAt { row, column, text }),
        1 => any::<(Index, bool)>().prop_map(|(icon, lit)| Step::Icon { icon, lit }),
        1 => any::<(Index, Index, bool, bool)>()
            .prop_map(|(row, column, underline, blink)| Step::Cursor { row, column, underline, blink }),
        1 => proptest::bool::weighted(0.25).prop_map(Step::LampTest),
        1 => (0..=12_u32).prop_map(|step| Step::Brightness(step * 8)),
        1 => proptest::bool::weighted(0.75).prop_map(Step::Power),
        1 => any::<u8>().prop_map(Step::Ports),
        1 => (0..3000_u64).prop_map(|ms| Step::Wait { ms }),
    ]
}

fn change_or_fault() -> impl Strategy<Value = Step> {
    prop_oneof![
        10 => change(),
        1 => (0..60_usize).prop_map(|operations| Step::FailAfter { operations }),
        1 => Just(Step::Noise),
        1 => Just(Step::BrownOut),
    ]
}

fn edit(rig: &mut Rig, change: impl FnOnce(&mut Content)) {
    let change = |content: &mut Content| {
        change(content);
        Ok(())
    };
    rig.model.edit(ScreenId::BASE, change).unwrap();
}

fn take(rig: &mut Rig, step: Step) {
    let panel = rig.config.panel.clone();
    let place = |row: Index, column: Index| (row.index(panel.rows.len()), column.index(panel.columns()));
    match step {
        Step::Write(text) => rig.write(&text),
        Step::WriteAt { row, column, text } => {
            let (row, column) = place(row, column);
            edit(rig, |content| content.write_at(row, column, &text).unwrap());
        }
        Step::Icon { .. } if panel.icons.is_empty() => {}
        Step::Icon { icon, lit } => {
            let names: Vec<&String> = panel.icons.keys().collect();
            edit(rig, |content| content.set_icon(names[icon.index(names.len())], lit).unwrap());
        }
        Step::Cursor { row, column, underline, blink } => {
            let (row, column) = place(row, column);
            edit(rig, |content| content.cursor = Cursor { row, column, underline, blink }.if_visible());
        }
        Step::LampTest(on) => edit(rig, |content| content.pattern = on.then_some(Pattern::AllOn)),
        Step::Brightness(brightness) => rig.model.set_brightness(brightness).unwrap(),
        Step::Power(on) => rig.model.set_power(on),
        Step::Ports(ports) => rig.model.ports = ports,
        Step::Wait { ms } => rig.wait(ms),
        Step::FailAfter { operations } => rig.bench().fail_after(Some(operations)),
        Step::Noise => rig.bench().noise(),
        Step::BrownOut => rig.bench().brown_out(),
    }
}

#[test]
fn after_any_changes_and_faults_one_repair_makes_the_display_right() {
    for (seed, table) in (0..).zip(every_wiring()) {
        let spells = vec(vec(change_or_fault(), 1..20), 1..8);
        for_any((any::<u64>(), spells), 3, seed, |(junk, spells)| {
            let mut rig = Rig::new(&table, junk);
            for spell in spells {
                for step in spell {
                    take(&mut rig, step);
                    if rig.show().is_ok() && !rig.config.keys.is_empty() {
                        rig.connection.read_keys().ok();
                    }
                }
                rig.bench().fail_after(None);
                rig.repair().unwrap();
                assert_right(&mut rig, &table);
            }
        });
    }
}

#[test]
fn without_faults_every_update_is_right_at_once() {
    for (seed, table) in (0..).zip(every_wiring()) {
        for_any(vec(change(), 1..30), 2, seed, |steps| {
            let mut rig = Rig::new(&table, 0);
            for step in steps {
                take(&mut rig, step);
                rig.show().unwrap();
                assert_right(&mut rig, &table);
            }
        });
    }
}
