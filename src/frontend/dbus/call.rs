use vfdd_client::protocol::via;
use vfdd_core::screen::Owner;
use zbus::Message;
use zbus::message::Header;

use super::error::Result;

/// Who has called, and so where the answer goes.
pub struct Call<'a> {
    pub message: &'a Message,
    pub header: &'a Header<'a>,
}

/// How a call is answered.
pub enum Answer {
    Now(Message),
    /// Once some work is done.
    Later,
}

impl Call<'_> {
    /// The caller, as the owner of screens.
    pub fn owner(&self) -> Owner {
        Owner { via: via::DBUS, client: self.header.sender().map(ToString::to_string).unwrap_or_default() }
    }

    pub fn reply<B: serde::Serialize + zbus::DynamicType>(&self, body: &B) -> Result<Answer> {
        Ok(Answer::Now(Message::method_return(self.header).build(body)?))
    }
}
