<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    The daemon as a whole, at /io/vfdd1. That object is also the ObjectManager of the displays and
    screens.
  -->
  <interface name="io.vfdd1.Daemon">
    <!--
      Reads the config again, and returns once it is in force. A bad config gives
      io.vfdd1.Error.BadConfig, and the old one stays.
    -->
    <method name="Reload"/>

    <!-- A new config is in force. Any display may have come, gone, or become another and lost its screens. -->
    <signal name="Reloaded"/>

    <!-- The daemon's version. -->
    <property name="Version" type="s" access="read"/>

    <!-- The path of its config, or empty for the demo. -->
    <property name="ConfigFile" type="s" access="read"/>

    <!-- The modification time of the config that is in force, in microseconds since 1970. -->
    <property name="ConfigTime" type="t" access="read"/>
  </interface>
</node>
