//! The five-line programs. The browser's is with the tests that have Chromium.

use super::blocks;
use crate::support::*;
use crate::web::WebApp;

fn program(language: &str) -> String {
    blocks("docs/programs.md", language).remove(0)
}

#[track_caller]
fn expect_what_each_does(world: &World) {
    assert_eq!(world.client.get::<u32>(FRONT, "Display.Brightness"), 40);
    world.expect(FRONT, "Paid");
    world.sh("vfdctl notify --dismiss");
    world.expect(FRONT, "Hello");
}

#[test]
fn the_shell_s_works() {
    let world = World::new(DOTS);
    world.sh(&format!("set -e\n{}", program("sh")));
    expect_what_each_does(&world);
}

#[test]
fn python_s_works() {
    let world = World::new(DOTS);
    std::fs::write(world.site.path("hello.py"), program("python")).unwrap();
    world.sh("/usr/bin/python3 hello.py");
    expect_what_each_does(&world);
}

#[test]
#[ignore = "needs Node; tests/run-slow browser"]
fn node_s_works() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    std::fs::write(world.site.path("hello.mjs"), program("js").replace("http://127.0.0.1:8312/", &web.url)).unwrap();
    world.sh("node hello.mjs");
    expect_what_each_does(&world);
}

mod example {
    include!("../../../crates/vfdd-client/examples/hello.rs");

    /// It finds its bus by the environment, so it needs a process of its own.
    #[test]
    #[ignore = "another test runs it, with a daemon"]
    fn run() {
        main().unwrap();
    }
}

#[test]
fn rust_s_works() {
    let source = super::read("crates/vfdd-client/examples/hello.rs");
    assert!(program("rust").lines().all(|line| source.contains(line)));
    let world = World::new(DOTS);
    let mut command = world.site.command(std::env::current_exe().unwrap());
    run(command.args(["--ignored", "--exact", "manual::programs::example::run"])).unwrap();
    expect_what_each_does(&world);
}
