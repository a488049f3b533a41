#!/usr/bin/python3
"""Counts key presses on a screen of its own, which goes when the program does.

Needs python3-gi. Usage: client.py [DISPLAY [system|session]]
"""

import sys

from gi.repository import Gio, GLib


def main(display: str = "front", which_bus: str = "system") -> None:
    bus = Gio.bus_get_sync(Gio.BusType.SESSION if which_bus == "session" else Gio.BusType.SYSTEM)
    presses = 0

    def call(path: str, interface: str, method: str, arguments: GLib.Variant) -> GLib.Variant:
        return bus.call_sync("io.vfdd1", path, interface, method, arguments, None, Gio.DBusCallFlags.NONE, -1)

    def on_key(_bus: Gio.DBusConnection, _sender: str, path: str, _interface: str, _signal: str, event: GLib.Variant) -> None:
        nonlocal presses
        name, action, _monotonic_usec = event.unpack()
        if action == "press":
            presses += 1
            call(path, "io.vfdd1.Screen", "SetText", GLib.Variant("(s)", (f"{presses} {name}",)))

    # A screen hears only the keys that are pressed while it is in front.
    bus.signal_subscribe("io.vfdd1", "io.vfdd1.Screen", "Key", None, None, Gio.DBusSignalFlags.NONE, on_key)
    options = {"name": GLib.Variant("s", "counter"), "text": GLib.Variant("s", "PrESS")}
    call(f"/io/vfdd1/displays/{display}", "io.vfdd1.Display", "CreateScreen", GLib.Variant("(a{sv})", (options,)))
    GLib.MainLoop().run()


if __name__ == "__main__":
    main(*sys.argv[1:3])
