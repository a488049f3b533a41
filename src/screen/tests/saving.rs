use super::*;

const PANEL: &str = "chip = 'pt6302'\npanel = 'proximus-v4'";

/// A file as format version 1 wrote it. Every later vfdd must still read it.
const VERSION_1: &[u8] = include_bytes!("../../../tests/fuzz/seeds/state/version-1").split_at(1).1;

#[test]
fn version_1_opens_whole() {
    let mut rig = Rig::on_spi(PANEL);
    rig.model.restore(&Saved::parse(VERSION_1).unwrap());
    let frame = rig.frame();
    assert_eq!((rig.text(), frame.brightness, frame.ports), ("       Hello".into(), 40, 2));
    assert_eq!((spell(&frame.fields["time"]), frame.icons.len()), ("  1:23".into(), 1));
    assert_eq!(serde_json::to_vec(&rig.model.save()).unwrap(), VERSION_1);
    rig.model.set_backlight(true);
    assert_eq!(rig.model.brightness(), 60);
}

#[test]
fn what_no_client_changed_follows_the_config() {
    let saved = glass("greeting = 'old'\nbrightness = 30").model.save();
    let mut rig = glass("greeting = 'new'\nbrightness = 70");
    rig.model.restore(&saved);
    assert_eq!((rig.text(), rig.model.brightness()), ("new".into(), 70));
}

#[test]
fn another_glass_takes_what_it_can() {
    let mut rig = glass("");
    rig.model.restore(&Saved::parse(VERSION_1).unwrap());
    assert_eq!(rig.text(), "   Hello");
}

#[test]
fn damage_and_later_versions_are_refused() {
    let changed = |from, to| Saved::parse(String::from_utf8_lossy(VERSION_1).replace(from, to).as_bytes());
    assert!(changed("\"version\":1", "\"version\":2").unwrap_err().contains("version 2"));
    assert!(changed(":40", ":101").is_err());
    assert!(changed("100000000", "0").is_err());
    assert!(Saved::parse(&VERSION_1[..50]).is_err());
}
