<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    Text and icons that compete for a display. Anyone may write to the base screen, and what they write
    stays. Only its creator may write to a screen under /io/vfdd1/displays/NAME/screens. Rows and
    columns count from 0.
  -->
  <interface name="io.vfdd1.Screen">
    <!--
      Replaces every row. A newline separates rows, one final newline is dropped, and rows past the last
      join it with spaces.
    -->
    <method name="SetText">
      <arg name="text" type="s" direction="in"/>
    </method>

    <!-- Replaces one row. -->
    <method name="SetLine">
      <arg name="row" type="u" direction="in"/>
      <arg name="text" type="s" direction="in"/>
    </method>

    <!-- Replaces one row. left and right stand still at its ends, and text is aligned or scrolls between them. -->
    <method name="SetLineParts">
      <arg name="row" type="u" direction="in"/>
      <arg name="left" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="right" type="s" direction="in"/>
    </method>

    <!-- Overwrites cells, as far as the edge of the display. A row that was too long is cut there. -->
    <method name="WriteAt">
      <arg name="row" type="u" direction="in"/>
      <arg name="column" type="u" direction="in"/>
      <arg name="text" type="s" direction="in"/>
    </method>

    <!-- Removes the text, the icons, the fields and the cursor. -->
    <method name="Clear"/>

    <!-- Lights one of Display.Icons or puts it out. A spinner turns while it is lit. -->
    <method name="SetIcon">
      <arg name="name" type="s" direction="in"/>
      <arg name="lit" type="b" direction="in"/>
    </method>

    <!-- Writes on one of Display.Fields, from the right. -->
    <method name="SetField">
      <arg name="name" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
    </method>

    <!-- Draws a progress bar. A width of 0 fills the rest of the row, less any parts from SetLineParts. -->
    <method name="SetBar">
      <arg name="row" type="u" direction="in"/>
      <arg name="column" type="u" direction="in"/>
      <arg name="width" type="u" direction="in"/>
      <arg name="percent" type="d" direction="in"/>
    </method>

    <!--
      Gives a character its own shape on this screen, on a dot matrix: up to 8 rows from the top, with
      the left dot in bit 4. No rows undoes that. U+E000 to U+EFFF have no other use.
    -->
    <method name="DefineGlyph">
      <arg name="character" type="s" direction="in"/>
      <arg name="rows" type="ay" direction="in">
        <annotation name="org.gtk.GDBus.C.ForceGVariant" value="true"/>
      </arg>
    </method>

    <!-- Places the cursor. With neither a line nor a blinking block there is none. -->
    <method name="SetCursor">
      <arg name="row" type="u" direction="in"/>
      <arg name="column" type="u" direction="in"/>
      <arg name="underline" type="b" direction="in"/>
      <arg name="blink" type="b" direction="in"/>
    </method>

    <!--
      Makes several changes as one step, or none if any is refused:
        text (s)             as SetText
        lines (a{us})        as SetLine, after text
        parts (a{u(sss)})    as SetLineParts, after lines
        bars (a(uuud))       as SetBar, after parts
        icons (a{sb})        as SetIcon
        fields (a{ss})       as SetField
        align (s), scroll (s), scroll_step_ms (u), scroll_pause_ms (u), priority (s)  as the properties
        turn_ms (u)          how long it shows before it makes way for an equal
        finishes_scrolling (b)  its turn is made long enough for its rows to scroll to their ends
        keeps_awake (b)      it counts as activity while it is in front or takes turns there
        keep_scrolling (au)  these rows scroll on from where they are, though their text changes
    -->
    <method name="Update">
      <arg name="changes" type="a{sv}" direction="in"/>
    </method>

    <!-- Gives it a whole turn among the screens of its priority, starting now. -->
    <method name="TakeTurn"/>

    <!-- Lights everything in place of the text. -->
    <method name="SetLampTest">
      <arg name="on" type="b" direction="in"/>
    </method>

    <!--
      Has the chip scan this many grids and lights just these outputs, such as G4.9, in place of the text.
      0 grids ends that.
    -->
    <method name="SetOutputs">
      <arg name="grids" type="u" direction="in"/>
      <arg name="outputs" type="as" direction="in"/>
    </method>

    <!-- Removes a created screen. -->
    <method name="Close"/>

    <!-- The rows as they were written, joined by newlines. Writing it does what SetText does. -->
    <property name="Text" type="s" access="readwrite"/>

    <!-- The icons that this screen lights. -->
    <property name="LitIcons" type="as" access="read"/>

    <!-- hidden, background, info (the default), foreground, alert or input. The base screen has none. -->
    <property name="Priority" type="s" access="readwrite"/>

    <!-- Whether it is in front. -->
    <property name="Visible" type="b" access="read"/>

    <!-- left, center or right. -->
    <property name="Align" type="s" access="readwrite"/>

    <!-- What a row that is too long does: loop, swing or clip. -->
    <property name="Scroll" type="s" access="readwrite"/>

    <!-- The time for each cell, from 10 to 60000. -->
    <property name="ScrollStepMs" type="u" access="readwrite"/>

    <!-- The rest at the start, up to 600000. -->
    <property name="ScrollPauseMs" type="u" access="readwrite"/>

    <!--
      As Keypad.Key, for a key that went down while this created screen was in front. Only its creator
      gets it.
    -->
    <signal name="Key">
      <arg name="name" type="s"/>
      <arg name="action" type="s"/>
      <arg name="monotonic_usec" type="t"/>
    </signal>
  </interface>
</node>
