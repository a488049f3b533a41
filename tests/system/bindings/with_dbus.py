"""Calls the daemon as a script does that names no interface and no type."""

from typing import Any

import dbus

display = dbus.SystemBus().get_object("io.vfdd1", "/io/vfdd1/displays/front")


def refusal(method: str, *arguments: Any) -> str:
    """The last word of the name of the error that a call gives."""
    try:
        getattr(display, method)(*arguments)
    except dbus.DBusException as error:
        return error.get_dbus_name().rsplit(".", 1)[-1]
    return "none"


display.SetText("Hi")
display.Set("", "Brightness", 40)
display.Set("", "Power", 1)
display.Set("", "ScrollStepMs", 300.0)
display.DefineGlyph("\ue000", [0, 10, 31, 14, 4])
display.Update(dbus.Dictionary({"lines": {1: "x"}, "bars": [[0, 4, 4, 50]]}, signature="sv"))
display.Notify("soon gone", {"timeout_ms": 1.0})
display.Sync()

everything = display.GetAll("")
assert (everything["Brightness"], everything["ScrollStepMs"], everything["Level"]) == (40, 300, 2), everything
assert display.Get("", "Text") == "Hi  ██\nx"
assert refusal("Get", "", "Nothing") == "UnknownProperty"
assert refusal("Nothing") == "UnknownMethod"
assert refusal("DefineGlyph", "a", [256]) == "OutOfRange"
assert refusal("Notify", "x", {"timeout_ms": -1}) == "OutOfRange"
assert refusal("Notify", "x", {"timeout_ms": 0.5}) == "InvalidArgument"
