use zbus::Message;
use zbus::message::{Body, Header};

use super::VIA;
use super::error::Result;
use crate::screen::Owner;

/// A method call.
pub struct Call<'a> {
    pub member: &'a str,
    pub header: &'a Header<'a>,
    pub body: &'a Body,
}

impl<'a> Call<'a> {
    /// Fails if their signature is not that of `T`.
    pub fn arguments<T: zbus::wire::DynamicDeserialize<'a>>(&self) -> Result<T> {
        Ok(self.body.deserialize()?)
    }

    /// The caller, as the owner of screens.
    pub fn owner(&self) -> Owner {
        Owner { via: VIA, client: self.header.sender().map(ToString::to_string).unwrap_or_default() }
    }

    pub fn reply<B: serde::Serialize + zbus::DynamicType>(&self, body: &B) -> Result<Option<Message>> {
        Ok(Some(Message::method_return(self.header).build(body)?))
    }
}
