<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- The chip model that stands in for a display's hardware. It is there only in a simulating daemon. -->
  <interface name="io.vfdd1.Simulator">
    <!-- Presses a key, by its name or position. A chip sees that when its scan comes round. -->
    <method name="PressKey">
      <arg name="key" type="s" direction="in"/>
    </method>

    <!-- Lets it go. -->
    <method name="ReleaseKey">
      <arg name="key" type="s" direction="in"/>
    </method>

    <!-- Sets the switch inputs, the first in bit 0. -->
    <method name="SetSwitches">
      <arg name="levels" type="y" direction="in"/>
    </method>

    <!-- Interrupts the chip's supply for a moment. -->
    <method name="PowerLoss"/>

    <!-- Puts every register and all RAM into a random state. -->
    <method name="Noise"/>

    <!--
      Starts or ends a lasting fault:
        io         every transfer fails
        unplugged  the device nodes are gone too
        no-chip    the host works, but no chip is connected
        floating   the chip's data output is not connected, and the line is pulled high
        noisy      the same with no pull-up, so that it reads at random
    -->
    <method name="SetFault">
      <arg name="name" type="s" direction="in"/>
      <arg name="active" type="b" direction="in"/>
    </method>

    <!--
      The text that the model lights. Where several characters look alike, the one that was sent is named.
      A shape that is no character reads as U+FFFD.
    -->
    <property name="Lines" type="as" access="read"/>

    <!-- What the model lights, in the form of Display.Glass. -->
    <property name="Glass" type="(yaa(ytuub)a(sa(ytuub))a(sb))" access="read"/>

    <!-- The outputs that it drives, such as G4.9. Empty on a chip that has nothing but cells of dots. -->
    <property name="Outputs" type="as" access="read"/>

    <!-- Its dimming step from 1, or 0 while its display is switched off. -->
    <property name="Level" type="u" access="read"/>

    <!-- Its ports, as in Display.Ports. -->
    <property name="Ports" type="a(sb)" access="read"/>

    <!-- Whether it has its supply, which the power line switches if there is one. -->
    <property name="Powered" type="b" access="read"/>

    <!-- The first hundred things that went against the datasheet's timing or protocol. -->
    <property name="Violations" type="as" access="read"/>
  </interface>
</node>
