//! The files in `dbus/` against the running daemon.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;

use roxmltree::{Document, Node, ParsingOptions};
use zbus::OwnedVariant;

use crate::support::*;

/// Calls `check` with the short name of each documented interface, its element, and an object that has it.
fn each_interface(mut check: impl FnMut(&str, Node, &str)) {
    for name in ["Daemon", "Display", "Screen", "Keypad", "Simulator"] {
        let xml = fs::read_to_string(repository(&format!("dbus/io.vfdd1.{name}.xml"))).unwrap();
        let document =
            Document::parse_with_options(&xml, ParsingOptions { allow_dtd: true, ..Default::default() }).unwrap();
        check(
            name,
            document.root_element().first_element_child().unwrap(),
            if name == "Daemon" { "/io/vfdd1" } else { KEYS },
        );
    }
}

fn members<'a>(interface: Node<'a, 'a>, kind: &'a str) -> impl Iterator<Item = (&'a str, Node<'a, 'a>)> {
    interface.children().filter(move |node| node.has_tag_name(kind)).map(|node| (node.attribute("name").unwrap(), node))
}

fn signature(member: Node, direction: Option<&str>) -> String {
    members(member, "arg")
        .filter(|(_, arg)| arg.attribute("direction") == direction)
        .map(|(_, arg)| arg.attribute("type").unwrap())
        .collect()
}

#[test]
fn every_member_is_documented_and_introspected() {
    let world = World::new(SEGMENTS);
    each_interface(|name, interface, path| {
        let listed = world.sh(&format!("busctl introspect io.vfdd1 {path} io.vfdd1.{name}"));
        assert_eq!(listed.lines().count() - 1, interface.children().filter(Node::is_element).count(), "{listed}");
        for member in interface.children().filter(Node::is_element) {
            let before = member.prev_siblings().skip(1).find(|node| !node.is_text());
            assert!(before.is_some_and(|node| node.is_comment()), "{member:?} has no comment");
        }
    });
}

#[test]
fn the_properties_have_the_documented_types_and_access() {
    let world = World::new(SEGMENTS);
    each_interface(|name, interface, path| {
        let reply = world.client.call(path, "Properties.GetAll", &format!("io.vfdd1.{name}")).unwrap();
        let values: HashMap<String, OwnedVariant> = reply.body().deserialize().unwrap();
        let served: BTreeMap<_, _> =
            values.iter().map(|(name, value)| (name.as_str(), value.value_signature().to_string())).collect();
        assert_eq!(
            served,
            members(interface, "property").map(|(name, node)| (name, node.attribute("type").unwrap().into())).collect()
        );
        for (property, node) in members(interface, "property") {
            let refusal =
                world.client.set(path, &format!("{name}.{property}"), values[property].try_clone().unwrap()).err();
            assert_eq!(
                refusal.is_some_and(|error| error.ends_with("PropertyReadOnly")),
                node.attribute("access") == Some("read"),
                "{property}"
            );
        }
    });
}

#[test]
fn the_methods_and_signals_have_the_documented_signatures() {
    let world = World::new(SEGMENTS);
    world.client.listen();
    let screen = world.client.create(KEYS, "info", "");
    world.tap("menu");
    world.sh("vfdctl brightness 50 && vfdctl reload");
    each_interface(|name, interface, path| {
        for (signal, node) in members(interface, "signal") {
            let sent = world.client.signals(if name == "Screen" { &screen } else { path }, &format!("{name}.{signal}"));
            assert_eq!(sent[0].body().signature().to_string_no_parens(), signature(node, None));
        }
        for (method, node) in members(interface, "method") {
            let zeros =
                "0 ".repeat(members(node, "arg").filter(|(_, arg)| arg.attribute("direction") == Some("in")).count());
            let call = format!(
                "busctl call io.vfdd1 {path} io.vfdd1.{name} {method} '{}' {zeros}",
                signature(node, Some("in"))
            );
            match world.site.shell(&call) {
                Ok(reply) => assert_eq!(reply.split(' ').next().unwrap(), signature(node, Some("out")), "{method}"),
                // The arguments were understood, and refused for their value.
                Err(error) => assert!(
                    error.contains("\"0\"") && !error.contains("method") || method == "Close",
                    "{method}: {error}"
                ),
            }
            let wrong = world.client.call(path, &format!("{name}.{method}"), &(1.5, 1_i16)).unwrap_err();
            assert_eq!(wrong, "org.freedesktop.DBus.Error.InvalidArgs", "{method}");
        }
    });
}

#[test]
fn the_policy_opens_only_reading_to_everyone() {
    let xml = fs::read_to_string(repository("dbus/io.vfdd1.conf")).unwrap();
    let document =
        Document::parse_with_options(&xml, ParsingOptions { allow_dtd: true, ..Default::default() }).unwrap();
    let default = document.descendants().find(|node| node.attribute("context") == Some("default")).unwrap();
    let rule = |node: Node| {
        format!(
            "{}.{}",
            node.attribute("send_interface").unwrap().rsplit('.').next().unwrap(),
            node.attribute("send_member").unwrap_or("*")
        )
    };
    let allowed: BTreeSet<String> = default.children().filter(Node::is_element).map(rule).collect();
    assert!(allowed.iter().eq([
        "Display.Sync",
        "Introspectable.*",
        "ObjectManager.*",
        "Peer.*",
        "Properties.Get",
        "Properties.GetAll"
    ]));
}
