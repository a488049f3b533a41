//! Which bindings a key event runs. A key that has a `hold` binding runs its plain one only after a short press.

use std::collections::BTreeSet;

use vfdd_client::KeyAction;

use super::binding::Binding;

#[derive(Default)]
pub struct PressOrHold {
    /// The keys that are down, and whose press may yet turn out short or long.
    undecided: BTreeSet<String>,
}

impl PressOrHold {
    /// The bindings that an event runs, each with what to call the event.
    pub fn triggered(&mut self, bindings: &[Binding], key: &str, action: KeyAction) -> Vec<(usize, KeyAction)> {
        let bound = |action| Some((bindings.iter().position(|binding| binding.is_for(key, action))?, action));
        let (press, hold, repeat) = (bound(KeyAction::Press), bound(KeyAction::Hold), bound(KeyAction::Repeat));
        // A key that is only bound to repeat would otherwise do nothing when it is tapped.
        let short = press.or(repeat.map(|(index, _)| (index, KeyAction::Press)));
        let mut due = Vec::new();
        match action {
            KeyAction::Press if hold.is_some() => {
                self.undecided.insert(key.into());
            }
            KeyAction::Press => due.extend(short),
            KeyAction::Release => {
                if self.undecided.remove(key) {
                    due.extend(short);
                }
                due.extend(bound(KeyAction::Release));
            }
            KeyAction::Hold | KeyAction::Repeat => {
                if let Some(long) = bound(action) {
                    self.undecided.remove(key);
                    due.push(long);
                }
            }
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The commands that some actions of the key `a` run.
    fn commands(bindings: &[&str], actions: &str) -> String {
        let bindings: Vec<Binding> = bindings.iter().map(|text| Binding::read(text, String::new()).unwrap()).collect();
        let mut keys = PressOrHold::default();
        let run: Vec<_> = actions
            .split(' ')
            .flat_map(|action| keys.triggered(&bindings, "a", KeyAction::named(action).unwrap()))
            .collect();
        run.iter().map(|(index, _)| bindings[*index].command.as_str()).collect()
    }

    #[test]
    fn a_short_press_and_a_long_one_each_run_their_own() {
        let (short, long) = ("press release", "press repeat hold repeat release");
        for (bindings, on_press, on_short, on_long) in [
            (&["A=p"][..], "p", "p", "p"),
            (&["a=p", "a:hold=h"], "", "p", "h"),
            (&["a:hold=h"], "", "", "h"),
            (&["a:repeat=r"], "r", "r", "rrr"),
            (&["a:press=p", "a:REPEAT=r", "a:release=u"], "p", "pu", "prru"),
            (&["a=p", "a:repeat=r", "a:hold=h", "b=x"], "", "p", "rhr"),
        ] {
            let run = ["press", short, long].map(|actions| commands(bindings, actions));
            assert_eq!(run, [on_press, on_short, on_long], "{bindings:?}");
        }
        assert_eq!(commands(&["a=p", "a:hold=h"], "release press repeat release release"), "p");
    }
}
