//! The daemon as scripts meet it, through other people's bindings.

use crate::support::*;

fn python(world: &World, script: &str) -> Process {
    world.site.spawn(&format!(
        "exec /usr/bin/python3 -u {}",
        repository(&format!("tests/system/bindings/{script}")).display()
    ))
}

#[test]
fn python3_dbus_needs_no_interface_and_no_types() {
    let world = World::new(DOTS);
    let mut script = python(&world, "with_dbus.py");
    assert_eq!(script.finish(), Some(0));
    world.expect(FRONT, "Hi  ██|x");
}

#[test]
fn pydbus_hears_the_keys_of_a_display_and_of_its_own_screen() {
    let world = World::new(SEGMENTS);
    let script = python(&world, "with_pydbus.py");
    script.wait_for_output("ready");
    world.expect(KEYS, "PY");
    world.tap("menu");
    until(
        || script.output(),
        "ready\ndisplay menu press\nscreen menu press\ndisplay menu release\nscreen menu release\n",
    );
}

#[test]
fn dbus_send_can_write_set_and_notify() {
    let world = World::new(DOTS);
    let send =
        |call: &str| world.site.shell(&format!("dbus-send --print-reply=literal --dest=io.vfdd1 {FRONT} {call}"));
    send("io.vfdd1.Screen.SetLine int32:1 string:second").unwrap();
    world.expect(FRONT, "|second");
    for (given, read) in [("int32:40", "40"), ("byte:41", "41"), ("int64:42", "42"), ("double:43", "43")] {
        send(&format!("org.freedesktop.DBus.Properties.Set string: string:Brightness variant:{given}")).unwrap();
        assert!(send("org.freedesktop.DBus.Properties.Get string: string:Brightness").unwrap().ends_with(read));
    }
    send("io.vfdd1.Display.Notify string:alone dict:string:string:tag,t").unwrap();
    world.expect(FRONT, "alone");
    send("io.vfdd1.Display.Notify string:next").unwrap();
    world.expect(FRONT, "next");

    for (call, error) in [
        ("io.vfdd1.Screen.SetLine int32:-1 string:x", "io.vfdd1.Error.OutOfRange: SetLine cannot take -1"),
        ("io.vfdd1.Screen.SetLine double:0.5 string:x", "InvalidArgs: SetLine takes the type us"),
        ("io.vfdd1.Screen.SetLine uint32:0", "InvalidArgs: SetLine takes the type us"),
        ("io.vfdd1.Screen.Clear string:x", "InvalidArgs: Clear takes no arguments"),
        ("org.freedesktop.DBus.Peer.SetText string:x", "UnknownMethod"),
        ("org.freedesktop.DBus.Properties.Set string: string:Brightness variant:double:nan", "InvalidArgs"),
        ("org.freedesktop.DBus.Properties.Set string: string:Columns variant:int32:1", "PropertyReadOnly"),
    ] {
        let told = send(call).unwrap_err();
        assert!(told.contains(error), "{call}: {told}");
    }
}

#[test]
fn gdbus_codegen_does_not_take_a_glyph_s_rows_for_a_c_string() {
    let xml = repository("dbus").display().to_string();
    let header = Site::new().shell(&format!("gdbus-codegen --header --output out.h {xml}/*.xml && cat out.h")).unwrap();
    assert!(header.contains("GVariant *arg_rows") && !header.contains("gchar *arg_rows"));
}
