<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- The keys of a display that has a keypad or input devices. -->
  <interface name="io.vfdd1.Keypad">
    <!--
      Says that the caller acts on these keys, until it calls this again or leaves the bus. Their signals still go to
      everyone, but vfdd's own apps leave them alone.
    -->
    <method name="Claim">
      <arg name="names" type="as" direction="in"/>
    </method>

    <!-- The keys that other clients have claimed, in lower case. -->
    <method name="ListClaimed">
      <arg name="names" type="as" direction="out"/>
    </method>

    <!-- The name of every key of the matrix, then of each event that the config names. Those may share a name. -->
    <property name="Keys" type="as" access="read"/>

    <!-- Their places, such as KS1K1 or KEY_UP, in the same order. -->
    <property name="Positions" type="as" access="read"/>

    <!-- The names of the keys that are down. -->
    <property name="Pressed" type="as" access="read"/>

    <!-- The levels of the switch inputs, on a chip that has them. -->
    <property name="Switches" type="ab" access="read"/>

    <!-- Why the chip's answers are ignored, such as noise on an open wire, or empty. -->
    <property name="KeyFault" type="s" access="read"/>

    <!-- A key did something: press, release, repeat or hold. The time is that of CLOCK_MONOTONIC. -->
    <signal name="Key">
      <arg name="name" type="s"/>
      <arg name="action" type="s"/>
      <arg name="monotonic_usec" type="t"/>
    </signal>
  </interface>
</node>
