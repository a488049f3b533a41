//! Notifications that went before they had shown for their whole time.

use std::fmt;

use vfdd_text::quoted;

use super::Screen;

/// Why a notification was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DropReason {
    /// Other screens covered it until it was no longer news.
    WaitedTooLong,
    /// It had no timeout of its own, and kept another waiting.
    GaveWay,
    /// It was the oldest in a full queue.
    QueueFull,
    /// Its display was stopped, by a reload or with the daemon.
    DisplayStopped,
}

/// A notification that was dropped. It prints as a line for the log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DroppedNotification {
    text: String,
    reason: DropReason,
}

impl DroppedNotification {
    pub(super) fn new(notification: &Screen, reason: DropReason) -> Self {
        Self { text: notification.content().text(), reason }
    }
}

impl fmt::Display for DroppedNotification {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = quoted(&self.text);
        match self.reason {
            DropReason::WaitedTooLong => write!(f, "the notification {text} is dropped unseen after five minutes"),
            DropReason::GaveWay => write!(f, "the notification {text} is cut short, since another is waiting"),
            DropReason::QueueFull => write!(f, "the notification {text} is dropped, since too many are waiting"),
            DropReason::DisplayStopped => write!(f, "the notification {text} is dropped, since the display stops"),
        }
    }
}
