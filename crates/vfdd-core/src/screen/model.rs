//! Everything that decides what one display shows.

use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::ZonedDateTime;

use super::idle_and_night::Idle;
use super::{
    Align, CareSettings, Content, Error, Frame, Kind, Owner, Priority, Result, Screen, ScreenArbiter, ScreenId, Style,
    limits,
};
use crate::panel::Panel;

/// What the config says about a display's behaviour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The brightness at the start.
    pub brightness: u8,
    /// The brightness that the display is made for.
    pub rated_brightness: u8,
    /// The ports that are on at the start.
    pub ports: u8,
    /// The ports that are for LEDs. The others may feed something.
    pub led_ports: u8,
    /// The text at the start.
    pub greeting: String,
    /// The text after a stop. Without one, the display is dark and its power off.
    pub farewell: Option<String>,
    /// The layout that screens start with.
    pub style: Style,
    /// Whether small letters show as capitals.
    pub capitals: bool,
    /// How long equal screens show in turn.
    pub turn: Duration,
    /// What to do when idle.
    pub care: CareSettings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            brightness: 100,
            rated_brightness: 100,
            ports: 0,
            led_ports: 0,
            greeting: String::new(),
            farewell: None,
            style: Style::default(),
            capitals: false,
            turn: Duration::from_secs(5),
            care: CareSettings::default(),
        }
    }
}

/// A display's screens, brightness and power. Requests take effect at the time of the last [`Model::advance`].
pub struct Model {
    panel: Arc<Panel>,
    pub(super) settings: Settings,
    pub(super) arbiter: ScreenArbiter,
    pub(super) brightness: u8,
    /// The brightness to return to, while the backlight is off.
    pub(super) unlit_from: Option<u8>,
    pub(super) flash_ends: Option<Instant>,
    power: bool,
    /// The ports that are on, the first in bit 0.
    pub ports: u8,
    pub(super) now: Instant,
    last_activity: Instant,
    last_attention: Instant,
}

impl Model {
    /// A display that shows its greeting.
    pub fn new(panel: Arc<Panel>, settings: Settings, now: Instant) -> Self {
        let mut base = Self::plain_screen(&panel, settings.style, &settings.greeting);
        base.greeting = Some(base.content().clone());
        base.turn = Some(settings.turn);
        Self {
            arbiter: ScreenArbiter::new(base, now),
            brightness: settings.brightness,
            unlit_from: None,
            flash_ends: None,
            power: true,
            ports: settings.ports,
            now,
            last_activity: now,
            last_attention: now,
            panel,
            settings,
        }
    }

    /// Takes up new settings. What a program has changed stays as it is, and so do the created screens.
    pub fn reconfigure(&mut self, settings: &Settings) {
        if *settings == self.settings {
            return;
        }
        let saved = self.save();
        let fresh = Self::new(self.panel.clone(), settings.clone(), self.now);
        self.settings = fresh.settings;
        self.brightness = fresh.brightness;
        self.ports = fresh.ports;
        self.arbiter.change_greeting(fresh.arbiter.base().content());
        if let Ok(base) = self.arbiter.get_mut(ScreenId::BASE) {
            base.turn = Some(settings.turn);
        }
        self.restore_settings(&saved);
    }

    /// A screen of the daemon's own text, which the config has already held to the limit on length.
    fn plain_screen(panel: &Arc<Panel>, style: Style, text: &str) -> Screen {
        let mut content = Content::new(panel.clone(), style);
        content.set_text(text).ok();
        Screen::new(Kind::Base, Owner::default(), content, None)
    }

    /// Lets time pass.
    pub fn advance(&mut self, now: Instant) {
        // Idleness is counted from the end of whatever kept the display awake.
        if self.calls_for_attention() {
            self.last_attention = self.arbiter.lasts().map_or(now, |lasts| now.min(self.now + lasts));
        }
        if self.is_kept_awake() {
            self.last_activity = now;
        }
        self.now = self.now.max(now);
        self.arbiter.advance(now);
    }

    /// The time that it has been advanced to.
    pub fn now(&self) -> Instant {
        self.now
    }

    fn is_kept_awake(&self) -> bool {
        let front_rank = self.arbiter.front().rank();
        self.arbiter.screens().any(|(_, screen)| screen.keeps_awake && !screen.passive && screen.rank() == front_rank)
    }

    fn calls_for_attention(&self) -> bool {
        let front = self.arbiter.front();
        !front.passive && (front.kind == Kind::Notification || front.priority >= Priority::Alert)
    }

    /// The screens.
    pub fn arbiter(&self) -> &ScreenArbiter {
        &self.arbiter
    }

    /// The screens, to turn through them.
    pub fn arbiter_mut(&mut self) -> &mut ScreenArbiter {
        &mut self.arbiter
    }

    /// A screen that is not yet with the arbiter, to be set up and given to [`Model::open`] or [`Model::notify`].
    pub fn draft(&self, owner: Owner) -> Screen {
        Screen::new(
            Kind::Client,
            owner,
            Content::new(self.panel.clone(), self.settings.style),
            Some(self.settings.turn),
        )
    }

    /// Adds a screen that stays until it is closed.
    pub fn open(&mut self, mut screen: Screen, write: impl FnOnce(&mut Content) -> Result<()>) -> Result<ScreenId> {
        Self::fill(&mut screen, write)?;
        let id = self.arbiter.add(screen)?;
        self.note_activity(id);
        Ok(id)
    }

    pub(super) fn fill(screen: &mut Screen, write: impl FnOnce(&mut Content) -> Result<()>) -> Result<()> {
        Error::check_limit("bytes of name", screen.name.len(), limits::NAME_BYTES)?;
        let mut content = screen.content().clone();
        write(&mut content)?;
        screen.set_content(content);
        Ok(())
    }

    /// Changes what is on a screen as one step. If `edit` fails, nothing has changed.
    pub fn edit<T>(&mut self, id: ScreenId, edit: impl FnOnce(&mut Content) -> Result<T>) -> Result<T> {
        let is_in_front = self.arbiter.showing() == id;
        let screen = self.arbiter.get_mut(id)?;
        let mut content = screen.content().clone();
        let value = edit(&mut content)?;
        let is_changed = content != *screen.content();
        // To write the same text again brings it back, but does not lengthen its turn.
        let is_text = content.rows != screen.content().rows || !is_changed && !is_in_front;
        if is_changed {
            screen.set_content(content);
            self.arbiter.select();
            self.note_activity(id);
        }
        if id == ScreenId::BASE && is_text {
            self.arbiter.take_turn(id)?;
        }
        Ok(value)
    }

    /// Changes a screen's priority, turn, name or lifetime.
    pub fn adjust(&mut self, id: ScreenId, adjust: impl FnOnce(&mut Screen)) -> Result<()> {
        let screen = self.arbiter.get_mut(id)?;
        let before = screen.priority;
        adjust(screen);
        let raised = screen.priority > before;
        self.arbiter.select();
        if raised {
            self.note_activity(id);
        }
        Ok(())
    }

    /// Removes a screen. The base screen stays.
    pub fn close(&mut self, id: ScreenId) {
        self.arbiter.remove(id);
    }

    /// Removes the screens of owners that are gone. Their notifications stay.
    pub fn close_owned(&mut self, gone: impl Fn(&Owner) -> bool) {
        self.arbiter.remove_owned(gone);
    }

    /// Counts a change to a screen as activity, if it is in front or will be in its turn.
    fn note_activity(&mut self, id: ScreenId) {
        if self.arbiter.get(id).is_ok_and(|screen| !screen.passive && screen.rank() == self.arbiter.front().rank()) {
            self.last_activity = self.now;
        }
    }

    /// Whether the display is switched on. It may still be asleep.
    pub fn power(&self) -> bool {
        self.power
    }

    /// Switches the display. Nothing else is forgotten meanwhile.
    pub fn set_power(&mut self, on: bool) {
        self.power = on;
        self.note_attention();
    }

    /// Whether it is dark for being idle or for the night, so that a key would light it.
    pub fn is_asleep(&self, local: impl Fn() -> ZonedDateTime) -> bool {
        self.power && self.settings.care.judge(self.idle(), local).asleep
    }

    fn idle(&self) -> Idle {
        let last_attention = if self.calls_for_attention() { self.now } else { self.last_attention };
        let last_activity = if self.is_kept_awake() { self.now } else { self.last_activity.max(last_attention) };
        Idle {
            since_activity: self.now.saturating_duration_since(last_activity),
            since_attention: self.now.saturating_duration_since(last_attention),
        }
    }

    pub(super) fn note_attention(&mut self) {
        self.last_attention = self.now;
    }

    /// Counts a key as activity.
    pub fn note_key(&mut self) {
        self.note_attention();
    }

    /// What the display should show. `local` reads the wall clock.
    pub fn frame(&self, local: impl Fn() -> ZonedDateTime) -> Frame {
        let (front, care) = (self.arbiter.front(), &self.settings.care);
        let verdict = care.judge(self.idle(), &local);
        let mut frame = self.paint(verdict.clock_age, local);
        // Whoever enters a text has to see which letter it is.
        let is_text_entry = front.kind == Kind::Menu && front.content().cursor.is_some();
        if self.settings.capitals && !is_text_entry {
            frame.capitalise(&self.panel);
        }
        let flash = self.flash_ends.map(|ends| ends.saturating_duration_since(self.now)).filter(|left| !left.is_zero());
        // Nobody should have to choose in the dark.
        let is_menu = front.kind == Kind::Menu;
        let must_be_lit = flash.is_some() || is_menu && self.brightness == 0;
        let mut brightness = if must_be_lit { self.lit_brightness() } else { self.brightness };
        if front.dims(&mut frame) {
            brightness = brightness.min(care.dim_brightness);
        }
        if let Some(ceiling) = verdict.ceiling {
            brightness = brightness.min(ceiling);
        }
        frame.powered = (self.power || is_menu) && !verdict.asleep;
        frame.brightness = if frame.powered { brightness } else { 0 };
        frame.ports = self.ports;
        // Nothing need move on a dark display.
        if frame.brightness == 0 {
            frame.lasts = None;
        }
        for remaining in [verdict.lasts, flash, self.arbiter.lasts(), self.arbiter.next_drop_in()] {
            frame.changes_in(remaining);
        }
        frame
    }

    /// The screen in front, or a clock with the base screen's icons around it.
    fn paint(&self, idle_clock_age: Option<Duration>, local: impl Fn() -> ZonedDateTime) -> Frame {
        let (front, base) = (self.arbiter.front(), self.arbiter.base().content());
        // The idle clock stands in for the base screen and the background, but gives way to a running app.
        if let Some(age) = idle_clock_age
            && (front.kind == Kind::Base || front.priority == Priority::Background)
        {
            let centred = Content::new(self.panel.clone(), Style { align: Align::Center, ..self.settings.style });
            return self.settings.care.clock.paint(centred.with_icons_of(base), local(), age);
        }
        match &front.content().clock {
            Some(face) => face.paint(front.content().clone().with_icons_of(base), local(), front.shown_for()),
            None => front.paint(),
        }
    }

    /// What the display should be left with when the daemon stops.
    pub fn last_frame(&self) -> Frame {
        let farewell = self.settings.farewell.as_deref();
        let screen = Self::plain_screen(&self.panel, self.settings.style, farewell.unwrap_or_default());
        let mut frame = Frame { lasts: None, ..screen.paint() };
        if self.settings.capitals {
            frame.capitalise(&self.panel);
        }
        match farewell {
            Some(_) => Frame { brightness: self.lit_brightness(), powered: true, ports: self.ports, ..frame },
            None => Frame { ports: self.ports & !self.settings.led_ports, ..frame },
        }
    }
}
