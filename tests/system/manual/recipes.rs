//! The recipes. The music player runs with the package's tests.

use super::{blocks, read};
use crate::support::*;

/// The recipe's config, which has to be its example's.
fn config(name: &str) -> String {
    let block = blocks(&format!("docs/recipes/{name}.md"), "toml").remove(0);
    assert!(read(&format!("examples/{name}.toml")).ends_with(&block), "{name}");
    block
}

fn lines(world: &World) -> String {
    world.client.text(FRONT, "Display.Lines")
}

#[test]
fn the_music_player_is_its_example() {
    assert!(config("music-player").contains("dtoverlay=rotary-encoder"));
}

#[test]
fn the_service_menu_works_with_its_four_buttons() {
    let world = World::new(&config("service-menu"));
    let _script = world.site.spawn(&format!("exec {}", repository("examples/kiosk.sh").display()));
    world.expect(FRONT, "Kiosk            1/3|>Restart app");
    world.sh("vfdctl press down down up enter");
    until(|| lines(&world).starts_with("Brightness       100"), true);
    world.sh("vfdctl press menu");
    world.expect(FRONT, "");
}

#[test]
fn the_till_is_closed_until_a_page_has_a_screen() {
    let address = loopback_address();
    let (world, _apps) = crate::run::start(&format!("{}listen = '{address}'", config("till")));
    until(|| lines(&world).contains("Till closed"), true);
    until(|| std::net::TcpStream::connect(address).is_ok(), true);
    let screens = format!("http://{address}/api/displays/front/screens");
    let page = world.site.spawn(&format!(
        r#"exec curl -sN --noproxy '*' -H 'Origin: http://localhost:3000' {screens} -d '{{"text":"Total 5.70 €"}}'"#
    ));
    world.expect(FRONT, "Total 5.70 €");
    drop(page);
    until(|| lines(&world).contains("Till closed"), true);
}

#[test]
#[ignore = "needs mosquitto; tests/run-slow mqtt"]
fn the_sensor_clock_shows_what_home_assistant_publishes() {
    let (broker, site) = (Mosquitto::new(""), Site::new());
    site.shell("echo secret > mqtt-password").unwrap();
    let world =
        World::start(site, &config("sensor-clock").replace("mqtt://homeassistant.local", &broker.url()), SIMULATE);
    let _apps = world.site.spawn("exec vfdctl run -c vfdd.toml");
    until(|| lines(&world).ends_with("|Outside         --°C"), true);
    broker.retain("home/sensor/outside_temperature/state", "-3.26");
    until(|| lines(&world).ends_with("|Outside       -3.3°C"), true);
}
