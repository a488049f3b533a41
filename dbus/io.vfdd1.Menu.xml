<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    Questions that the user answers with a display's keys. Each call returns when that has happened, so give it
    no timeout of its own. It fails with io.vfdd1.Error.Cancelled if the user goes back, with TimedOut if no key
    comes, with Closed if a reload or a stop takes the display or its keys, and at once with NoKeys if the display
    has none that can work a menu. A question waits for whatever menu is open, and goes when its caller leaves the bus.

    The options may be left out. Each call takes:
      timeout_ms (u)  how long it waits for a key; without it or with 0, the display's menu_timeout_s
  -->
  <interface name="io.vfdd1.Menu">
    <!--
      Shows a list, and returns the index of the chosen item, from 0. Further options:
        title (s)     what stands above the list
        selected (u)  the item that is selected at first
    -->
    <method name="Choose">
      <arg name="items" type="as" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="index" type="u" direction="out"/>
    </method>

    <!-- Asks for No, which is selected at first, or Yes. -->
    <method name="Confirm">
      <arg name="question" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="yes" type="b" direction="out"/>
    </method>

    <!--
      Lets the user set a number. Further options:
        min (i), max (i)  its range; by default 0 to 100
        value (i)         what it is at first; by default the nearest to 0
        step (i)          what one key changes it by; by default 1
        decimals (y)      how many figures show after the point, up to 6. All the numbers then count in the last
                          place: with 1, 875 shows as 87.5
        live (b)          sends NumberChanged for each step
    -->
    <method name="AskNumber">
      <arg name="title" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="number" type="i" direction="out"/>
    </method>

    <!-- The value that a live number has now. It goes to the caller of AskNumber alone. -->
    <signal name="NumberChanged">
      <arg name="number" type="i"/>
    </signal>

    <!-- Withdraws all the caller's questions on this display. Their calls fail with Cancelled. -->
    <method name="Cancel"/>
  </interface>
</node>
