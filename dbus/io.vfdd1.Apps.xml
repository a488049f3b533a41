<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- `vfdctl run`, under the name io.vfdd1.Apps and at /io/vfdd1/Apps. It is there only while it has apps to run. -->
  <interface name="io.vfdd1.Apps">
    <!-- Reads the config again. A bad one gives io.vfdd1.Error.BadConfig, and the old one stays. -->
    <method name="Reload"/>

    <!-- Each app and value: its name, one of starting, ok, waiting and failed, and the same in words. -->
    <method name="Status">
      <arg name="apps" type="a(sss)" direction="out"/>
    </method>
  </interface>
</node>
