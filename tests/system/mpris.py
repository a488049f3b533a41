"""A stand-in for an MPRIS player. Each line of input is a status, an artist and a title, separated by `|`."""

import sys

from gi.repository import Gio, GLib

PATH = "/org/mpris/MediaPlayer2"
PLAYER = "org.mpris.MediaPlayer2.Player"
XML = f"""<node><interface name="{PLAYER}">
<property name="PlaybackStatus" type="s" access="read"/><property name="Metadata" type="a{{sv}}" access="read"/>
<property name="CanPlay" type="b" access="read"/>
</interface></node>"""

bus = Gio.bus_get_sync(Gio.BusType.SESSION)
state: dict[str, GLib.Variant] = {
    "CanPlay": GLib.Variant("b", True),
    "PlaybackStatus": GLib.Variant("s", "Stopped"),
    "Metadata": GLib.Variant("a{sv}", {}),
}


def get(_bus: Gio.DBusConnection, _sender: str, _path: str, _interface: str, name: str) -> GLib.Variant:
    return state[name]


def on_input(_source: int, _condition: GLib.IOCondition) -> bool:
    status, artist, title = sys.stdin.readline().strip().split("|")
    track = {"xesam:artist": GLib.Variant("as", [artist]), "xesam:title": GLib.Variant("s", title)}
    state.update(PlaybackStatus=GLib.Variant("s", status), Metadata=GLib.Variant("a{sv}", track))
    change = GLib.Variant("(sa{sv}as)", (PLAYER, state, []))
    bus.emit_signal(None, PATH, "org.freedesktop.DBus.Properties", "PropertiesChanged", change)
    return True


bus.register_object(PATH, Gio.DBusNodeInfo.new_for_xml(XML).interfaces[0], None, get, None)
Gio.bus_own_name_on_connection(bus, "org.mpris.MediaPlayer2.standin", Gio.BusNameOwnerFlags.NONE, None, None)
GLib.io_add_watch(sys.stdin.fileno(), GLib.PRIORITY_DEFAULT, GLib.IOCondition.IN, on_input)
GLib.MainLoop().run()
