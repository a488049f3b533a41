//! Following the presses of a display's keys.

use futures_util::StreamExt;
use tokio::sync::mpsc;
use vfdd_core::keys::Action;

use super::error::Result;
use crate::api::KeypadProxy;

/// Presses that may wait. Any more are dropped, since a full queue would also hold up the replies to our calls.
const BACKLOG: usize = 16;

/// What `meaning` makes of the name of each key that is pressed from now on.
pub async fn presses<T: Send + 'static>(
    keypad: &KeypadProxy<'static>,
    meaning: impl Fn(&str) -> Option<T> + Send + 'static,
) -> Result<mpsc::Receiver<T>> {
    let mut signals = keypad.receive_key().await?;
    let (sender, receiver) = mpsc::channel(BACKLOG);
    tokio::spawn(async move {
        while let Some(signal) = signals.next().await {
            if let Ok(event) = signal.args()
                && event.action == Action::Press.name()
                && let Some(meant) = meaning(&event.name)
            {
                sender.try_send(meant).ok();
            }
        }
    });
    Ok(receiver)
}
