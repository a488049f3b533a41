//! From a value on the bus to the type that a member declares.

use std::collections::BTreeMap;

use zbus::Variant;

/// Why a value will not do.
#[derive(Debug, PartialEq)]
pub enum Misfit {
    /// It is not of the kind at all.
    Type,
}

/// A type that members take. It may borrow from the call.
pub trait Argument<'a>: Sized {
    /// How the XML spells it.
    fn signature() -> String;

    /// Reads a value that is not itself a variant.
    fn convert(value: &'a Variant<'a>) -> Result<Self, Misfit>;

    fn read(value: &'a Variant<'a>) -> Result<Self, Misfit> {
        match value {
            Variant::Variant(inner) => Self::read(inner),
            _ => Self::convert(value),
        }
    }

    /// What it is when a call ends before it, if that is allowed.
    fn omitted() -> Option<Self> {
        None
    }
}

macro_rules! basic {
    ($($type:ty, $signature:literal, $variant:ident;)*) => {$(
        impl Argument<'_> for $type {
            fn signature() -> String {
                $signature.into()
            }

            fn convert(value: &Variant) -> Result<Self, Misfit> {
                if let Variant::$variant(value) = value { Ok(*value) } else { Err(Misfit::Type) }
            }
        }
    )*};
}

basic! { u8, "y", U8; u32, "u", U32; f64, "d", F64; bool, "b", Bool; }

/// An index or a count, which is a `u` on the bus.
impl Argument<'_> for usize {
    fn signature() -> String {
        u32::signature()
    }

    fn convert(value: &Variant) -> Result<Self, Misfit> {
        u32::convert(value).map(|number| number as usize)
    }
}

impl<'a> Argument<'a> for &'a str {
    fn signature() -> String {
        "s".into()
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, Misfit> {
        if let Variant::Str(text) = value { Ok(text.as_str()) } else { Err(Misfit::Type) }
    }
}

/// Any value, to be read once its type is known.
impl<'a> Argument<'a> for &'a Variant<'a> {
    fn signature() -> String {
        "v".into()
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, Misfit> {
        Ok(value)
    }
}

impl<'a, T: Argument<'a>> Argument<'a> for Vec<T> {
    fn signature() -> String {
        format!("a{}", T::signature())
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, Misfit> {
        let Variant::Array(items) = value else { return Err(Misfit::Type) };
        items.inner().iter().map(T::read).collect()
    }
}

impl<'a, K: Argument<'a> + Ord, V: Argument<'a>> Argument<'a> for BTreeMap<K, V> {
    fn signature() -> String {
        format!("a{{{}{}}}", K::signature(), V::signature())
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, Misfit> {
        let Variant::Dict(entries) = value else { return Err(Misfit::Type) };
        entries.iter().map(|(key, value)| Ok((K::read(key)?, V::read(value)?))).collect()
    }
}

macro_rules! structure {
    ($($field:ident: $type:ident),*) => {
        impl<'a, $($type: Argument<'a>),*> Argument<'a> for ($($type,)*) {
            fn signature() -> String {
                format!("({})", [$($type::signature()),*].concat())
            }

            fn convert(value: &'a Variant<'a>) -> Result<Self, Misfit> {
                let [$($field),*] = fields(value) else { return Err(Misfit::Type) };
                Ok(($($type::read($field)?,)*))
            }
        }
    };
}

structure!(a: A, b: B, c: C, d: D);

fn fields<'a>(value: &'a Variant<'a>) -> &'a [Variant<'a>] {
    match value {
        Variant::Structure(structure) => structure.fields(),
        _ => &[],
    }
}
