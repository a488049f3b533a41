//! Every method and writable property, each declared once with its types.
//!
//! Finding a member by its name, checking its arguments and the errors for both follow from these
//! declarations. A test holds them to the files in `dbus/`.

use zbus::Variant;

use super::argument::{Argument, ArgumentError};
use super::error::{Error, Result};
use super::objects::Interface;
use super::options::Dictionary;

/// Declares an enum with a variant for each member, and how to read one from a call.
macro_rules! members {
    ($($set:ident $(<$lifetime:lifetime>)? { $($member:ident $(($($argument:ident: $type:ty),*))?,)* })*) => {$(
        pub enum $set $(<$lifetime>)? {
            $($member $({ $($argument: $type),* })?,)*
        }

        impl<'a> Members<'a> for $set $(<$lifetime>)? {
            fn signature(name: &str) -> Option<String> {
                match name {
                    $(stringify!($member) => Some(String::new() $($(+ &<$type>::signature())*)?),)*
                    _ => None,
                }
            }

            fn take(name: &str, _values: &mut Values<'a>) -> std::result::Result<Option<Self>, ArgumentError> {
                match name {
                    $(stringify!($member) => Ok(Some(Self::$member $({ $($argument: _values.next()?),* })?)),)*
                    _ => Ok(None),
                }
            }
        }
    )*};
}

members! {
    PeerMethod {
        Ping,
        GetMachineId,
    }
    IntrospectableMethod {
        Introspect,
    }
    PropertiesMethod<'a> {
        Get(interface: &'a str, property: &'a str),
        GetAll(interface: &'a str),
        Set(interface: &'a str, property: &'a str, value: &'a Variant<'a>),
    }
    ManagerMethod {
        GetManagedObjects,
    }
    DaemonMethod {
        Reload,
    }
    DisplayMethod<'a> {
        Sync,
        Notify(text: &'a str, options: Dictionary<'a>),
        DismissNotifications(tag: &'a str),
        CreateScreen(options: Dictionary<'a>),
        SetPort(name: &'a str, on: bool),
    }
    DisplayProperty {
        Brightness(value: u32),
        Power(value: bool),
    }
    ScreenMethod<'a> {
        SetText(text: &'a str),
        SetLine(row: usize, text: &'a str),
        SetLineParts(row: usize, left: &'a str, text: &'a str, right: &'a str),
        WriteAt(row: usize, column: usize, text: &'a str),
        Clear,
        SetIcon(name: &'a str, lit: bool),
        SetField(name: &'a str, text: &'a str),
        SetBar(row: usize, column: usize, width: usize, percent: f64),
        DefineGlyph(character: &'a str, rows: Vec<u8>),
        SetCursor(row: usize, column: usize, underline: bool, blink: bool),
        Update(changes: Dictionary<'a>),
        SetLampTest(on: bool),
        SetOutputs(grids: usize, outputs: Vec<&'a str>),
        TakeTurn,
        Close,
    }
    // Each of these is also an option of `Update`, which knows its type.
    ScreenProperty<'a> {
        Text(value: &'a Variant<'a>),
        Priority(value: &'a Variant<'a>),
        Align(value: &'a Variant<'a>),
        Scroll(value: &'a Variant<'a>),
        ScrollStepMs(value: &'a Variant<'a>),
        ScrollPauseMs(value: &'a Variant<'a>),
    }
    KeypadMethod<'a> {
        Claim(names: Vec<&'a str>),
        ListClaimed,
    }
    MenuMethod<'a> {
        Choose(items: Vec<&'a str>, options: Dictionary<'a>),
        Confirm(question: &'a str, options: Dictionary<'a>),
        AskNumber(title: &'a str, options: Dictionary<'a>),
        Cancel,
    }
    SimulatorMethod<'a> {
        PressKey(key: &'a str),
        ReleaseKey(key: &'a str),
        SetSwitches(levels: u8),
        PowerLoss,
        Noise,
        SetFault(name: &'a str, active: bool),
    }
}

/// The arguments of a call that have not been read yet.
pub struct Values<'a>(std::slice::Iter<'a, Variant<'a>>);

impl<'a> Values<'a> {
    fn next<T: Argument<'a>>(&mut self) -> std::result::Result<T, ArgumentError> {
        self.0.next().map_or_else(|| T::omitted().ok_or(ArgumentError::Type), T::read)
    }
}

/// The methods or the writable properties of one interface.
pub trait Members<'a>: Sized {
    /// The types that a member takes, if there is one of this name.
    fn signature(name: &str) -> Option<String>;

    fn take(name: &str, values: &mut Values<'a>) -> std::result::Result<Option<Self>, ArgumentError>;

    /// The member of this name with its arguments, if there is one.
    fn read(name: &str, arguments: &'a [Variant<'a>]) -> Option<Result<Self>> {
        let mut values = Values(arguments.iter());
        let error = match Self::take(name, &mut values).transpose()? {
            Ok(member) if values.0.len() == 0 => return Some(Ok(member)),
            Ok(_) => ArgumentError::Type,
            Err(error) => error,
        };
        Some(Err(match (error, Self::signature(name)?.as_str()) {
            (ArgumentError::Range(number), _) => Error::own("OutOfRange", format!("{name} cannot take {number}")),
            (ArgumentError::Type, "") => Error::standard("InvalidArgs", format!("{name} takes no arguments")),
            (ArgumentError::Type, signature) => {
                Error::standard("InvalidArgs", format!("{name} takes the type {signature}"))
            }
        }))
    }
}

/// A method of any interface.
pub enum Method<'a> {
    Peer(PeerMethod),
    Introspectable(IntrospectableMethod),
    Properties(PropertiesMethod<'a>),
    Manager(ManagerMethod),
    Daemon(DaemonMethod),
    Display(DisplayMethod<'a>),
    Screen(ScreenMethod<'a>),
    Keypad(KeypadMethod<'a>),
    Menu(MenuMethod<'a>),
    Simulator(SimulatorMethod<'a>),
}

impl<'a> Method<'a> {
    /// The method of this name with its arguments, if `interface` has one.
    pub fn read(interface: Interface, name: &str, arguments: &'a [Variant<'a>]) -> Option<Result<Self>> {
        Some(match interface {
            Interface::Peer => Members::read(name, arguments)?.map(Self::Peer),
            Interface::Introspectable => Members::read(name, arguments)?.map(Self::Introspectable),
            Interface::Properties => Members::read(name, arguments)?.map(Self::Properties),
            Interface::ObjectManager => Members::read(name, arguments)?.map(Self::Manager),
            Interface::Daemon => Members::read(name, arguments)?.map(Self::Daemon),
            Interface::Display => Members::read(name, arguments)?.map(Self::Display),
            Interface::Screen => Members::read(name, arguments)?.map(Self::Screen),
            Interface::Menu => Members::read(name, arguments)?.map(Self::Menu),
            Interface::Simulator => Members::read(name, arguments)?.map(Self::Simulator),
            Interface::Keypad => Members::read(name, arguments)?.map(Self::Keypad),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_declared<'a, Methods: Members<'a>>(interface: Interface) {
        let document = roxmltree::Document::parse(interface.xml()).unwrap();
        for method in document.descendants().filter(|node| node.has_tag_name("method")) {
            let inputs = method.children().filter(|node| node.attribute("direction") == Some("in"));
            let documented: String = inputs.map(|node| node.attribute("type").unwrap()).collect();
            assert_eq!(Methods::signature(method.attribute("name").unwrap()), Some(documented), "{method:?}");
        }
    }

    #[test]
    fn each_documented_method_is_declared_with_its_types() {
        assert_declared::<PeerMethod>(Interface::Peer);
        assert_declared::<IntrospectableMethod>(Interface::Introspectable);
        assert_declared::<PropertiesMethod>(Interface::Properties);
        assert_declared::<ManagerMethod>(Interface::ObjectManager);
        assert_declared::<DaemonMethod>(Interface::Daemon);
        assert_declared::<DisplayMethod>(Interface::Display);
        assert_declared::<ScreenMethod>(Interface::Screen);
        assert_declared::<KeypadMethod>(Interface::Keypad);
        assert_declared::<MenuMethod>(Interface::Menu);
        assert_declared::<SimulatorMethod>(Interface::Simulator);
    }
}
