use futures_util::stream::{self, BoxStream, StreamExt};
use tokio::sync::watch;
use zbus::MessageStream;

use crate::protocol::{NAME, ROOT};
use crate::{Client, Result};

/// Gives an item after each change, and one for several if it is not read meanwhile. It ends with the bus.
pub type Changes = BoxStream<'static, ()>;

/// Which changes are of interest, besides that the daemon comes and goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ChangeFilter {
    /// All of them, each step of scrolling included.
    Everything,
    /// Reloads, after which any display may have come, gone or become another.
    Displays,
    /// Those, and changes of what [`DisplayInfo`](crate::DisplayInfo) says.
    State,
}

impl Client {
    /// The changes from now on. The bus leaves out the others, so that the program is not woken for them.
    pub async fn changes(&self, filter: ChangeFilter) -> Result<Changes> {
        let own = format!("sender='{NAME}',path_namespace='{ROOT}'");
        let mut rules = match filter {
            ChangeFilter::Everything => vec![own],
            ChangeFilter::Displays => vec![format!("{own},member='Reloaded'")],
            ChangeFilter::State => vec![format!("{own},member='Reloaded'"), format!("{own},member='StateChanged'")],
        };
        rules.push(format!("member='NameOwnerChanged',arg0='{NAME}'"));
        let mut signals = stream::SelectAll::new();
        for rule in rules {
            signals.push(self.signals(&rule).await?);
        }
        let (sender, receiver) = watch::channel(());
        // They are read at once, since a full queue would also hold up the replies to our calls.
        tokio::spawn(async move {
            loop {
                tokio::select! {
                    () = sender.closed() => return,
                    signal = signals.next() => match signal {
                        Some(Ok(_)) => sender.send_replace(()),
                        Some(Err(_)) | None => return,
                    },
                }
            }
        });
        let next = |mut receiver: watch::Receiver<()>| async { receiver.changed().await.ok().map(|()| ((), receiver)) };
        Ok(stream::unfold(receiver, next).fuse().boxed())
    }

    pub(crate) async fn signals(&self, rule: &str) -> Result<MessageStream> {
        Ok(MessageStream::for_match_rule(format!("type='signal',{rule}").as_str(), &self.connection, None).await?)
    }
}
