"""Prints the key events of a display and of a screen of its own, which pydbus finds by their names alone."""

from gi.repository import GLib
from pydbus import SystemBus

bus = SystemBus()
display = bus.get("io.vfdd1", "/io/vfdd1/displays/keys")
screen = bus.get("io.vfdd1", display.CreateScreen({}))
screen.Text = "PY"


def on_display_key(name: str, action: str, _usec: int) -> None:
    print("display", name, action)


def on_screen_key(name: str, action: str, _usec: int) -> None:
    print("screen", name, action)


display.Key.connect(on_display_key)
screen.Key.connect(on_screen_key)
display.Sync()
print("ready")
GLib.MainLoop().run()
