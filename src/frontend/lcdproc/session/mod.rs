//! One client's commands and their replies. It does no I/O.

mod screens;

use std::collections::BTreeMap;
use std::fmt::{Display as Show, Write};
use std::sync::Arc;

use memchr::memchr3;
use vfd_drivers::Bitmap;
use vfdd_client::protocol::via;
use vfdd_core::keys::Action;
use vfdd_core::menu::ItemEvent;
use vfdd_core::screen::{Light, Owner, ScreenId};
use vfdd_text::Charset;

use super::drawing::CELL_HEIGHT;
use super::http_guard::is_from_browser;
use super::menu::{self, ClientMenu, Warnings};
use super::screen::{Screen, backlight};
use super::words::{echo, integer, option, split, split_plain};
use super::{Outcome, Reservations, limits, usage};
use crate::display::{Display, KeyEvent};

/// The server's side of a conversation. Dropping it removes the client's screens, keys and menu.
pub struct Session {
    display: Arc<Display>,
    reservations: Reservations,
    owner: Owner,
    /// The command so far, or `None` while the rest of one that is too long is skipped.
    line: Option<Vec<u8>>,
    greeted: bool,
    left: bool,
    backlight: Option<Light>,
    screens: BTreeMap<String, Screen>,
    menu: ClientMenu,
    /// The screen that the client was last told to `listen` for.
    listening: Option<String>,
    replies: String,
    complaint: Option<String>,
}

impl Session {
    /// A conversation with `client`, a name that no other present client has.
    pub fn new(display: Arc<Display>, reservations: Reservations, client: String) -> Self {
        Self {
            display,
            reservations,
            owner: Owner { via: via::LCDPROC, client },
            line: Some(Vec::new()),
            greeted: false,
            left: false,
            backlight: None,
            screens: BTreeMap::new(),
            menu: ClientMenu::default(),
            listening: None,
            replies: String::new(),
            complaint: None,
        }
    }

    pub(super) fn display(&self) -> &Display {
        &self.display
    }

    pub(super) fn client(&self) -> &str {
        &self.owner.client
    }

    pub(super) fn has_greeted(&self) -> bool {
        self.greeted
    }

    pub(super) fn has_left(&self) -> bool {
        self.left
    }

    /// What there is to send.
    pub fn take_replies(&mut self) -> String {
        std::mem::replace(&mut self.replies, String::with_capacity(256))
    }

    /// The first error since the last call, for the log.
    pub(super) fn take_complaint(&mut self) -> Option<String> {
        self.complaint.take()
    }

    /// Carries out the commands that `bytes` complete, up to [`Session::commit`].
    pub fn receive(&mut self, bytes: &[u8]) {
        let config = self.display.config();
        let mut rest = bytes;
        while let Some(end) = memchr3(b'\n', b'\r', 0, rest) {
            self.collect(&rest[..end]);
            rest = &rest[end + 1..];
            let mut line = self.line.take().unwrap_or_default();
            self.close_if_browser(&line);
            if !line.is_empty() && !self.left {
                self.execute(&line, config.charset.as_ref());
            }
            // Its room serves the next line too.
            line.clear();
            self.line = Some(line);
        }
        self.collect(rest);
    }

    /// Adds to the command so far.
    fn collect(&mut self, bytes: &[u8]) {
        let Some(line) = &mut self.line else { return };
        line.extend_from_slice(bytes);
        if line.len() > limits::LINE_BYTES {
            let start = self.line.take().unwrap_or_default();
            self.close_if_browser(&start);
            if !self.left {
                self.huh(format_args!("Command longer than {} bytes", limits::LINE_BYTES));
            }
        }
    }

    /// A browser has to start with its own protocol, so a client that has said hello is none.
    fn close_if_browser(&mut self, line: &[u8]) {
        if !self.greeted && is_from_browser(line) {
            self.complaint = Some("the connection is closed, since it speaks HTTP or the like, not LCDproc".into());
            self.left = true;
        }
    }

    /// Lets all that the commands have changed reach the display together.
    pub fn commit(&mut self) {
        if !self.screens.values().any(|screen| screen.changed) {
            return self.follow_stage();
        }
        // A second look at the model would meet the display's thread, which has just been woken.
        let showing = self.display.update(|model| {
            self.screens.retain(|_, screen| !screen.changed || screen.commit(model, self.backlight).is_ok());
            model.arbiter().showing()
        });
        self.follow(showing);
    }

    /// Tells the client if one of its screens has come to the front or left it.
    pub(super) fn follow_stage(&mut self) {
        self.follow(self.display.read(|model, _| model.arbiter().showing()));
    }

    fn follow(&mut self, showing: ScreenId) {
        let front = self.screens.iter().find(|(_, screen)| screen.id == showing).map(|(id, _)| id);
        if front != self.listening.as_ref() {
            self.listen_for(front.cloned());
        }
    }

    /// Tells the client what the user has done in its menu.
    pub(super) fn follow_menu(&mut self) {
        if let Some(tree) = self.menu.tree {
            let events = self.display.read_menus(|menus| menus.take_events(tree));
            self.tell_of(&events);
        }
    }

    fn tell_of(&mut self, events: &[ItemEvent]) {
        for line in events.iter().filter_map(menu::event_line) {
            self.say(line);
        }
    }

    fn listen_for(&mut self, front: Option<String>) {
        if let Some(id) = self.listening.take() {
            self.say(format_args!("ignore {}", echo(&id)));
        }
        if let Some(id) = &front {
            self.say(format_args!("listen {}", echo(id)));
        }
        self.listening = front;
    }

    pub(super) fn key(&mut self, event: KeyEvent) {
        let held = self.reservations.held(self.client(), &event.key.name);
        let in_front = self.screens.values().any(|screen| screen.id == event.screen);
        if let Some(held) =
            held.filter(|held| (held.exclusive || in_front) && matches!(event.action, Action::Press | Action::Repeat))
        {
            self.say(format_args!("key {}", held.name));
        }
    }

    fn say(&mut self, line: impl Show) {
        writeln!(self.replies, "{line}").ok();
    }

    fn huh(&mut self, problem: impl Show) {
        self.complaint.get_or_insert_with(|| problem.to_string());
        self.say(format_args!("huh? {problem}"));
    }

    fn conclude(&mut self, outcome: Outcome) {
        match outcome {
            Ok(()) => self.replies += "success\n",
            Err(problem) => self.huh(problem),
        }
    }

    fn execute(&mut self, line: &[u8], charset: Option<&Charset>) {
        if charset.is_none()
            && let Some(words) = split_plain(line)
        {
            return self.run(&words);
        }
        match split(line, charset) {
            Some(words) => self.run(&Vec::from_iter(words.iter().map(String::as_str))),
            None => self.huh("Could not parse command"),
        }
    }

    fn run(&mut self, words: &[&str]) {
        let (command, arguments) = words.split_first().map_or(("(null)", &[][..]), |(command, rest)| (*command, rest));
        match (command, arguments) {
            // First, since nearly every command is this one.
            ("widget_set", [screen, id, values @ ..]) if self.greeted && !values.is_empty() => {
                let outcome = self.set_widget(screen, id, values);
                self.conclude(outcome);
            }
            ("hello", _) => self.hello(arguments),
            ("bye", _) => self.left = true,
            ("test_func", _) => {
                for (at, word) in words.iter().enumerate() {
                    self.say(format_args!("test_func_func:  {at} -> {}", echo(word)));
                }
            }
            _ if !usage::is_known(command) => self.huh(format_args!("Invalid command \"{:.40}\"", echo(command))),
            _ if !self.greeted => self.huh(format_args!("Function returned error \"{command}\"")),
            ("noop", _) => self.say("noop complete"),
            ("info", _) => {
                if !arguments.is_empty() {
                    self.huh("Extra arguments ignored...");
                }
                self.say(format!("vfdd {} on a {}", env!("CARGO_PKG_VERSION"), self.display.config().chip));
            }
            ("screen_set", [id, options @ ..]) => match self.screen(id).map(|screen| screen.set(options)) {
                _ if options.is_empty() => self.huh("What do you want to set?"),
                Some(replies) => {
                    for outcome in replies {
                        self.conclude(outcome);
                    }
                }
                None => self.huh("Unknown screen id"),
            },
            _ => {
                let outcome = if command.starts_with("menu_") {
                    self.menu_command(command, arguments)
                } else {
                    self.simple_command(command, arguments)
                };
                self.conclude(outcome);
            }
        }
    }

    fn menu_command(&mut self, command: &str, arguments: &[&str]) -> Outcome {
        let mut warnings = Warnings::default();
        let outcome =
            self.display.update_menus(|menus| self.menu.execute(menus, &self.owner, command, arguments, &mut warnings));
        for complaint in warnings.complaints {
            self.huh(complaint);
        }
        self.tell_of(&warnings.events);
        outcome
    }

    /// The commands that end in one `success` or `huh?`.
    fn simple_command(&mut self, command: &str, arguments: &[&str]) -> Outcome {
        match (command, arguments) {
            ("client_set", [key, name]) if option(key) == "name" => {
                self.menu.name = Some(name.to_string());
                Ok(())
            }
            ("client_set", [key, value]) => {
                self.huh(format_args!("invalid parameter ({})", echo(option(key))));
                Err(format!("invalid parameter ({})", echo(option(value))))
            }
            ("client_add_key", [first, rest @ ..]) => {
                if first.starts_with('-') && !matches!(*first, "-shared" | "-exclusively") {
                    self.huh(format_args!("Invalid option: {}", echo(first)));
                }
                for key in if first.starts_with('-') { rest } else { arguments } {
                    if !self.reservations.reserve(self.client(), key, *first == "-exclusively") {
                        self.huh(format_args!("Could not reserve key \"{}\"", echo(key)));
                    }
                }
                Ok(())
            }
            ("client_del_key", [_, ..]) => {
                for key in arguments.iter() {
                    self.reservations.release(self.client(), key);
                }
                Ok(())
            }
            ("backlight", [mode]) => {
                self.backlight = backlight(mode, self.backlight).unwrap_or(self.backlight);
                for screen in self.screens.values_mut() {
                    screen.changed = true;
                }
                Ok(())
            }
            ("output", [mask]) => self.output(mask),
            ("sleep", [seconds]) => match integer(seconds) {
                Some(seconds) => {
                    self.say(format_args!("sleeping {} seconds", seconds.clamp(1, 60)));
                    Err("ignored (not fully implemented)".into())
                }
                None => Err("invalid parameter...".into()),
            },
            ("screen_add", [id]) => self.add_screen(id),
            ("screen_del", [id]) => self.remove_screen(id),
            ("widget_add", [screen, id, kind, rest @ ..]) if rest.len() <= 2 => self.add_widget(screen, id, kind, rest),
            ("widget_del", [screen, id]) => self.remove_widget(screen, id),
            _ => Err(usage::complaint(command)),
        }
    }

    /// Clients pick the greeting apart by position, and some change their dialect for another version.
    fn hello(&mut self, arguments: &[&str]) {
        if !arguments.is_empty() {
            self.huh("extra parameters ignored");
        }
        let (panel, cell_width) = (self.display.config().panel.clone(), Bitmap::WIDTH);
        let size =
            format!("wid {} hgt {} cellwid {cell_width} cellhgt {CELL_HEIGHT}", panel.columns(), panel.rows.len());
        self.say(format_args!("connect LCDproc 0.5.9 protocol 0.3 lcd {size}"));
        self.greeted = true;
    }

    fn output(&mut self, mask: &str) -> Outcome {
        let mask = match mask {
            "on" => -1,
            "off" => 0,
            _ => integer(mask).ok_or("invalid parameter...")?,
        };
        // Only LEDs: other ports may feed the display, and clients send `output 0` unasked.
        if self.display.config().chip.ports.leds() > 0 {
            self.display.update(|model| model.ports = mask as u8);
        }
        Ok(())
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.reservations.release_all(self.client());
        if let Some(tree) = self.menu.tree {
            self.display.update_menus(|menus| menus.remove(tree));
        }
        if !self.screens.is_empty() {
            self.display.update(|model| model.close_owned(|owner| *owner == self.owner));
        }
    }
}
