use std::collections::HashMap;

use futures_util::stream::{self, BoxStream, StreamExt};
use tokio::sync::watch;
use zbus::{Message, MessageStream, Variant};

use crate::protocol::{DISPLAYS, NAME, ROOT};
use crate::{Client, Result};

/// Gives an item after each change, and one for several if it is not read meanwhile. It ends with the bus.
pub type Changes = BoxStream<'static, ()>;

/// Which changes are of interest, besides that the daemon comes and goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ChangeFilter {
    /// All of them, each step of scrolling included.
    Everything,
    /// That a display comes or goes, or a screen goes.
    Objects,
    /// Those, and changes of the properties with these names.
    Properties(&'static [&'static str]),
}

impl ChangeFilter {
    fn takes(self, signal: &Message) -> bool {
        let (header, body) = (signal.header(), signal.body());
        match (self, header.member().map_or("", |member| member.as_str())) {
            (Self::Everything, _) | (_, "NameOwnerChanged" | "InterfacesRemoved") => true,
            (_, "InterfacesAdded") => {
                type Added<'a> = (zbus::ObjectPath<'a>, HashMap<&'a str, HashMap<&'a str, Variant<'a>>>);
                let is_display = |path: &str| path.rsplit_once('/').is_some_and(|(parent, _)| parent == DISPLAYS);
                body.deserialize::<Added>().is_ok_and(|(path, _)| is_display(&path))
            }
            (Self::Properties(names), "PropertiesChanged") => {
                let changed = body.deserialize::<(&str, HashMap<&str, Variant>, Vec<&str>)>();
                changed.is_ok_and(|(_, changed, _)| names.iter().any(|name| changed.contains_key(name)))
            }
            _ => false,
        }
    }
}

impl Client {
    /// The changes from now on.
    pub async fn changes(&self, filter: ChangeFilter) -> Result<Changes> {
        // The bus leaves out what it can, so that a program is not woken by each step of scrolling.
        let narrowing = match filter {
            ChangeFilter::Objects => ",interface='org.freedesktop.DBus.ObjectManager'",
            ChangeFilter::Everything | ChangeFilter::Properties(_) => "",
        };
        let mut signals = stream::select(
            self.signals(&format!("sender='{NAME}',path_namespace='{ROOT}'{narrowing}")).await?,
            self.signals(&format!("member='NameOwnerChanged',arg0='{NAME}'")).await?,
        );
        let (sender, receiver) = watch::channel(());
        // They are read at once, since a full queue would also hold up the replies to our calls.
        tokio::spawn(async move {
            loop {
                tokio::select! {
                    () = sender.closed() => return,
                    signal = signals.next() => match signal {
                        Some(Ok(signal)) if filter.takes(&signal) => sender.send_replace(()),
                        Some(Ok(_)) => {}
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
