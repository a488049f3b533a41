"""A stand-in for an MPRIS player, whose name is the argument.

Each line of input is a property and its new value in GVariant's text form. Each call is printed, and so is
each volume that is set, which takes 100 ms.
"""

import sys
import threading
import time

from gi.repository import Gio, GLib

PATH = "/org/mpris/MediaPlayer2"
PLAYER = "org.mpris.MediaPlayer2.Player"
XML = f"""<node><interface name="{PLAYER}">
<property name="PlaybackStatus" type="s" access="read"/><property name="Metadata" type="a{{sv}}" access="read"/>
<property name="Position" type="x" access="read"/><property name="Volume" type="d" access="readwrite"/>
<method name="PlayPause"/><method name="Next"/><method name="Previous"/><method name="Stop"/>
</interface></node>"""

bus = Gio.bus_get_sync(Gio.BusType.SESSION)
state: dict[str, GLib.Variant] = {
    "PlaybackStatus": GLib.Variant("s", "Stopped"),
    "Metadata": GLib.Variant("a{sv}", {}),
    "Position": GLib.Variant("x", 0),
    "Volume": GLib.Variant("d", 1.0),
}


def get(_bus: Gio.DBusConnection, _sender: str, _path: str, _interface: str, name: str) -> GLib.Variant:
    return state[name]


def announce(name: str, value: GLib.Variant) -> None:
    state[name] = value
    change = GLib.Variant("(sa{sv}as)", (PLAYER, {name: value}, []))
    bus.emit_signal(None, PATH, "org.freedesktop.DBus.Properties", "PropertiesChanged", change)


def put(_bus: Gio.DBusConnection, _sender: str, _path: str, _interface: str, name: str, value: GLib.Variant) -> bool:
    time.sleep(0.1)
    print(f"{name} {value.unpack():.2f}", flush=True)
    announce(name, value)
    return True


def call(
    _bus: Gio.DBusConnection,
    _sender: str,
    _path: str,
    _interface: str,
    name: str,
    _arguments: GLib.Variant,
    invocation: Gio.DBusMethodInvocation,
) -> None:
    print(name, flush=True)
    invocation.return_value(None)


def follow_input() -> None:
    for line in sys.stdin:
        name, text = line.split(" ", 1)
        announce(name, GLib.Variant.parse(state[name].get_type(), text, None, None))


bus.register_object(PATH, Gio.DBusNodeInfo.new_for_xml(XML).interfaces[0], call, get, put)
Gio.bus_own_name_on_connection(bus, f"org.mpris.MediaPlayer2.{sys.argv[1]}", Gio.BusNameOwnerFlags.NONE, None, None)
threading.Thread(target=follow_input, daemon=True).start()
GLib.MainLoop().run()
