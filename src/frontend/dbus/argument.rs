//! From a value on the bus to the type that a member declares.
//!
//! A script's binding guesses the types of what it sends. So any number that fits is taken, an
//! array may stand for a structure, and anything may be wrapped in a variant.

use std::collections::BTreeMap;

use vfdd_text::quantity;
use zbus::Variant;

/// Why a value will not do.
#[derive(Debug, PartialEq)]
pub enum ArgumentError {
    /// It is not of the kind at all.
    Type,
    /// It is this whole number, which the type cannot hold.
    Range(i128),
}

/// A type that members take. It may borrow from the call.
pub trait Argument<'a>: Sized {
    /// How the XML spells it.
    fn signature() -> String;

    /// Reads a value that is not itself a variant.
    fn convert(value: &'a Variant<'a>) -> Result<Self, ArgumentError>;

    fn read(value: &'a Variant<'a>) -> Result<Self, ArgumentError> {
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

/// A number of any type, if it has no fraction.
fn whole(value: &Variant) -> Result<i128, ArgumentError> {
    Ok(match *value {
        Variant::U8(number) => number.into(),
        Variant::I16(number) => number.into(),
        Variant::U16(number) => number.into(),
        Variant::I32(number) => number.into(),
        Variant::U32(number) => number.into(),
        Variant::I64(number) => number.into(),
        Variant::U64(number) => number.into(),
        Variant::F64(number) => quantity::whole(number).ok_or(ArgumentError::Type)?,
        _ => return Err(ArgumentError::Type),
    })
}

macro_rules! integer {
    ($type:ty, $signature:literal) => {
        impl Argument<'_> for $type {
            fn signature() -> String {
                $signature.into()
            }

            fn convert(value: &Variant) -> Result<Self, ArgumentError> {
                let number = whole(value)?;
                Self::try_from(number).map_err(|_| ArgumentError::Range(number))
            }
        }
    };
}

integer!(u8, "y");
integer!(u32, "u");
integer!(i32, "i");

impl Argument<'_> for f64 {
    fn signature() -> String {
        "d".into()
    }

    fn convert(value: &Variant) -> Result<Self, ArgumentError> {
        if let Variant::F64(number) = value { Ok(*number) } else { whole(value).map(|number| number as Self) }
    }
}

impl Argument<'_> for bool {
    fn signature() -> String {
        "b".into()
    }

    fn convert(value: &Variant) -> Result<Self, ArgumentError> {
        match (value, whole(value)) {
            (Variant::Bool(on), _) => Ok(*on),
            (_, Ok(number @ (0 | 1))) => Ok(number == 1),
            _ => Err(ArgumentError::Type),
        }
    }
}

/// An index or a count, which is a `u` on the bus.
impl Argument<'_> for usize {
    fn signature() -> String {
        u32::signature()
    }

    fn convert(value: &Variant) -> Result<Self, ArgumentError> {
        u32::convert(value).map(|number| number as usize)
    }
}

impl<'a> Argument<'a> for &'a str {
    fn signature() -> String {
        "s".into()
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, ArgumentError> {
        if let Variant::Str(text) = value { Ok(text.as_str()) } else { Err(ArgumentError::Type) }
    }
}

/// Any value, to be read once its type is known.
impl<'a> Argument<'a> for &'a Variant<'a> {
    fn signature() -> String {
        "v".into()
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, ArgumentError> {
        Ok(value)
    }
}

impl<'a, T: Argument<'a>> Argument<'a> for Vec<T> {
    fn signature() -> String {
        format!("a{}", T::signature())
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, ArgumentError> {
        items(value)?.iter().map(T::read).collect()
    }
}

impl<'a, K: Argument<'a> + Ord, V: Argument<'a>> Argument<'a> for BTreeMap<K, V> {
    fn signature() -> String {
        format!("a{{{}{}}}", K::signature(), V::signature())
    }

    fn convert(value: &'a Variant<'a>) -> Result<Self, ArgumentError> {
        let Variant::Dict(entries) = value else { return Err(ArgumentError::Type) };
        let mut map = Self::new();
        for (key, value) in entries.iter() {
            map.insert(K::read(key)?, V::read(value)?);
        }
        Ok(map)
    }

    /// `dbus-send` cannot build a dictionary of variants.
    fn omitted() -> Option<Self> {
        Some(Self::new())
    }
}

macro_rules! structure {
    ($($field:ident: $type:ident),*) => {
        impl<'a, $($type: Argument<'a>),*> Argument<'a> for ($($type,)*) {
            fn signature() -> String {
                format!("({})", [$($type::signature()),*].concat())
            }

            fn convert(value: &'a Variant<'a>) -> Result<Self, ArgumentError> {
                let [$($field),*] = items(value)? else { return Err(ArgumentError::Type) };
                Ok(($($type::read($field)?,)*))
            }
        }
    };
}

structure!(a: A, b: B, c: C);
structure!(a: A, b: B, c: C, d: D);

/// What is in a list or a tuple.
fn items<'a>(value: &'a Variant<'a>) -> Result<&'a [Variant<'a>], ArgumentError> {
    match value {
        Variant::Structure(structure) => Ok(structure.fields()),
        Variant::Array(array) => Ok(array.inner()),
        _ => Err(ArgumentError::Type),
    }
}
