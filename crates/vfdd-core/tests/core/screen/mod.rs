//! The model under a clock that is turned by hand.

mod arbitration;
mod care;
mod clock;
mod content;
mod layout;
mod lcd_features;
mod saving;
mod scrolling;
mod turns;

use vfdd_core::screen::*;
use vfdd_testkit::Rig;

type Change = fn(&mut Content);

/// Eight cells by two.
fn hardware(settings: &str) -> Rig {
    Rig::on_spi(&format!("chip = 'pt6314'\ncolumns = 8\nrows = 2\n{settings}"))
}

fn owner(client: &str) -> Owner {
    Owner { via: "test", client: client.into() }
}

fn open(rig: &mut Rig, priority: Priority, text: &str) -> ScreenId {
    let mut screen = rig.model.draft(owner(text));
    screen.priority = priority;
    rig.model.open(screen, |content| content.set_text(text)).unwrap()
}

fn notify(rig: &mut Rig, priority: Priority, tag: &str, text: &str) {
    let mut screen = rig.model.draft(owner(text));
    (screen.priority, screen.name) = (priority, tag.into());
    rig.model.notify(screen, None, |content| content.set_text(text)).unwrap();
}

fn edit(rig: &mut Rig, change: impl FnOnce(&mut Content) -> Result<()>) -> Result<()> {
    rig.model.edit(ScreenId::BASE, change)
}

/// Follows the frames as the display's thread does, and lists each text with the milliseconds that it stays.
fn film(rig: &mut Rig, frames: usize) -> Vec<String> {
    let shot = |_| {
        let (text, lasts) = (rig.text(), rig.frame().lasts.map(|lasts| lasts.as_millis() as u64));
        rig.wait(lasts.unwrap_or(0));
        lasts.map_or(format!("{text} stays"), |ms| format!("{text} {ms}"))
    };
    (0..frames).map(shot).collect()
}
