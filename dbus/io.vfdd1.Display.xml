<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!-- One display, at /io/vfdd1/displays/NAME. The same object's Screen interface is its base screen. -->
  <interface name="io.vfdd1.Display">
    <!--
      Returns once everything before it is on the chip. Fails with io.vfdd1.Error.Offline while the chip
      cannot be reached.
    -->
    <method name="Sync"/>

    <!--
      Shows text over the screens for a time, whether or not the caller stays. The options may be left
      out. They are those of Screen.Update up to priority, and:
        timeout_ms (u)  how long it shows; without it or with 0, 3 s or until it has scrolled through,
                        but no more than 12 s while another is waiting
        tag (s)         replaces the notification that has the same tag
    -->
    <method name="Notify">
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Removes the notification with this tag, or with "" all of them, shown or waiting. Returns how many. -->
    <method name="DismissNotifications">
      <arg name="tag" type="s" direction="in"/>
      <arg name="count" type="u" direction="out"/>
    </method>

    <!--
      Adds a Screen object that lives until it is closed or its caller leaves the bus. Takes the options
      of Screen.Update, and:
        name (s)         what Screens calls it
        passive (b)      its changes do not count as activity
        shares_turns (b) at the priority info, text on the base screen takes turns with it and is not covered
        clock (s)        it shows the time in this strftime format, or with "" in the one that suits the display,
                         until text is written on it
        clock_blink (b)  that clock's colon blinks
        clock_zone (s)   its time zone, such as Europe/Berlin, in place of the system's
    -->
    <method name="CreateScreen">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="screen" type="o" direction="out"/>
    </method>

    <!-- Sets one of Ports. -->
    <method name="SetPort">
      <arg name="name" type="s" direction="in"/>
      <arg name="on" type="b" direction="in"/>
    </method>

    <!-- Its name in the config. -->
    <property name="Name" type="s" access="read"/>

    <!-- Its controller, such as pt6314. -->
    <property name="Chip" type="s" access="read"/>

    <!-- The cells in a row. -->
    <property name="Columns" type="u" access="read"/>

    <!-- The rows. -->
    <property name="Rows" type="u" access="read"/>

    <!--
      The text on the display now, padded with spaces. A point or colon on the display's own mark is an extra
      character. While the display is dark or offline, this is what it would show.
    -->
    <property name="Lines" type="as" access="read"/>

    <!-- Whether the chip can be reached. -->
    <property name="Online" type="b" access="read"/>

    <!-- Why it cannot be, or empty. -->
    <property name="Fault" type="s" access="read"/>

    <!--
      Each front end that the config asks for (device, lcdproc, uinput, input, input 2 and so on), with why it
      does not work, or with nothing if it does.
    -->
    <property name="FrontEnds" type="a(ss)" access="read"/>

    <!-- 0 is dark; 1 to 100 spread over the chip's levels so that they look even. It reads back as set. -->
    <property name="Brightness" type="u" access="readwrite"/>

    <!-- False darkens the display and drops the power line. Nothing is forgotten meanwhile. -->
    <property name="Power" type="b" access="readwrite"/>

    <!-- Whether it has gone to sleep for being idle, or for the night. -->
    <property name="Asleep" type="b" access="read"/>

    <!-- The PT6302's P1 and P2, true for high, or a segment chip's LED1 and so on, true for lit. -->
    <property name="Ports" type="a(sb)" access="read"/>

    <!-- The names that Screen.SetIcon takes. -->
    <property name="Icons" type="as" access="read"/>

    <!-- Those of the icons that turn while they are lit. -->
    <property name="Spinners" type="as" access="read"/>

    <!-- The names that Screen.SetField takes. -->
    <property name="Fields" type="as" access="read"/>

    <!--
      Every screen: its id, its kind (base, screen, notification or menu), its owner, its name or tag, its
      priority, and whether it is in front.
    -->
    <property name="Screens" type="a(tssssb)" access="read"/>

    <!-- Why that screen is in front, in words for people. -->
    <property name="Reason" type="s" access="read"/>

    <!--
      What the chip is told to light: its brightness in percent, the rows of tiles, the fields'
      tiles by name, and each icon with whether it is lit. ROM characters are drawn in vfdd's own font. A
      tile is:
        y  its rows of dots: 7, 8, or 0 for a digit of segments
        t  the lit dots: the top row in the low byte, with the left dot in bit 4
        u  the segments that it has, from bit 0: a1 a2 b c d1 d2 e f g1 g2 ul uc ur ll lc lr ctr point colon
        u  those that are lit
        b  whether a block blinks over it
    -->
    <property name="Glass" type="(yaa(ytuub)a(sa(ytuub))a(sb))" access="read"/>

    <!--
      Online, Power, Asleep, Brightness, or the base screen's Text or LitIcons has changed. A client that listens to this
      in place of PropertiesChanged is not woken by scrolling.
    -->
    <signal name="StateChanged"/>
  </interface>
</node>
