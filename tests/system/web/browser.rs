//! The page, `vfdd.js` and the example till in Chromium.

use rustix::process::Signal;

use super::chromium::Chromium;
use super::*;

/// WebDriver's codes for these keys.
const TAB: char = '\u{E004}';
const ENTER: char = '\u{E007}';
const LEFT: char = '\u{E012}';

/// Serves the site's folder, as a kiosk's own web server would. Returns its origin.
fn serve_folder(site: &Site) -> (Process, String) {
    let server = site.spawn("exec python3 -u -m http.server --bind 127.0.0.1 0");
    server.wait_for_output("/) ...");
    let origin = server.output().split(['(', ')']).nth(1).unwrap().trim_end_matches('/').into();
    (server, origin)
}

#[test]
#[ignore = "needs Chromium; tests/run-slow browser"]
fn the_page_follows_a_display_and_works_it() {
    let mut world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    let web = WebApp::start(&world.site, "");
    let browser = Chromium::start(&world.site);
    browser.open(&web.url);
    let picture = || {
        browser.run("const { complete, naturalWidth, src } = document.images[0] ?? {}; return complete && naturalWidth > 0 && src")
    };
    until(|| picture().is_string(), true);
    let blank = picture();
    world.sh("vfdctl text '</svg><script>'");
    until(|| browser.text(".lines"), "</svg><script>\n");
    until(|| picture().is_string() && picture() != blank, true);

    let _screen = web.follow(&format!("{D}/screens"), &["--data", r#"{"name":"<img src=x>","priority":"hidden"}"#]);
    until(|| browser.text("tbody tr:nth-child(2) td"), "<img src=x>");
    assert_eq!(browser.run("return [document.scripts.length, document.images.length]"), serde_json::json!([1, 1]));

    browser.click("Clear");
    browser.type_into("//textarea", &format!("From keys{TAB}{ENTER}"));
    world.expect(FRONT, "From keys");
    browser.type_into("//input[@type='range']", &format!("{LEFT}{LEFT}{LEFT}"));
    until(|| world.sh("vfdctl brightness"), "97");
    browser.click("Power");
    until(|| browser.text(".condition"), "Off");
    browser.click("Power");

    world.work("left");
    until(|| browser.text(".last-key"), "Pressed: left");
    let mut menu = world.site.spawn("exec vfdctl menu Tea Coffee");
    until(|| browser.text(".reason"), "a menu covers everything while it is open");
    browser.click("down");
    browser.click("enter");
    assert_eq!((menu.finish(), menu.output()), (Some(0), "Coffee\n".into()));
    browser.click("Notify");
    until(|| browser.text(".showing td"), "A notification");

    browser.become_phone();
    assert_eq!(browser.run("return document.documentElement.scrollWidth"), 320);
    assert_eq!(browser.console(), [""; 0]);

    world.client.call(FRONT, "Simulator.SetFault", &("io", true)).unwrap();
    until(|| browser.text(".condition"), "Offline");
    assert_ne!(browser.text(".fault"), "");
    world.daemon.signal(Signal::TERM);
    until(|| browser.text("#notice").contains("vfdd is not running"), true);
    world.restart(SIMULATE);
    until(|| [browser.text("#notice"), browser.text(".condition")], ["", "On"]);
    assert_eq!(browser.text(":focus"), "Notify");
}

#[test]
#[ignore = "needs Chromium; tests/run-slow browser"]
fn the_page_asks_for_the_token_and_outlasts_the_web_app() {
    let world = World::new(DOTS);
    world.sh("echo 'open sesame+1' > token; vfdctl text Private");
    let (address, browser) = (loopback_address(), Chromium::start(&world.site));
    let start = || WebApp::start_at(&world.site, &address.to_string(), "--token-file token");
    let web = start();
    browser.open(&web.url);
    assert_eq!(browser.run("return getComputedStyle(document.documentElement).colorScheme"), "dark");
    browser.type_into("//input", &format!("wrong{ENTER}"));
    until(|| browser.text(".problem"), "That is not the token.");
    browser.type_into("//input", &format!("open sesame+1{ENTER}"));
    until(|| browser.text(".lines"), "Private\n");

    drop(web);
    until(|| browser.text("#notice").contains("cannot be reached"), true);
    world.sh("vfdctl text Meanwhile");
    let web = start();
    until(|| [browser.text("#notice"), browser.text(".lines")], ["", "Meanwhile\n"]);

    drop(web);
    world.sh("echo other > token");
    let _web = start();
    until(|| browser.text("button"), "Sign in");
}

#[test]
#[ignore = "needs Chromium; tests/run-slow browser"]
fn the_till_writes_from_its_origin_and_from_no_other() {
    let mut world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    let [(_own_server, own), (_other_server, other)] = [(); 2].map(|()| serve_folder(&world.site));
    let web = WebApp::start(&world.site, &format!("--origin {own}"));
    let till = std::fs::read_to_string(repository("examples/till.html")).unwrap();
    std::fs::write(world.site.path("till.html"), till.replace("http://127.0.0.1:8312/", &web.url)).unwrap();
    world.sh("vfdctl text Closed");
    let browser = Chromium::start(&world.site);

    browser.open(&format!("{other}/till.html"));
    browser.click("Tea");
    assert!(browser.console().iter().any(|line| line.contains("blocked by CORS policy")));
    let notifications = format!("{}{D}/notifications", web.url);
    browser.run(&format!(
        r#"await fetch("{notifications}", {{ method: "POST", mode: "no-cors", body: '{{"text":"In"}}' }})"#
    ));
    let shows_picture = format!(
        "const image = new Image(); image.src = '{}{D}/picture.svg'; return image.decode().then(() => true, () => false)",
        web.url
    );
    assert_eq!(browser.run(&shows_picture), false);
    assert_eq!(web.get(D)["screens"].as_array().unwrap().len(), 1);

    browser.open(&format!("{own}/till.html"));
    world.expect(FRONT, "Welcome");
    assert_eq!(browser.run(&shows_picture), true);
    browser.click("Tea");
    world.expect(FRONT, "Tea         2.50|Total       2.50");
    world.daemon.signal(Signal::TERM);
    world.daemon.finish();
    browser.click("Coffee");
    world.restart(SIMULATE);
    world.expect(FRONT, "Coffee      3.20|Total       5.70");
    let pay = || {
        world.work("enter");
        browser.text("output")
    };
    until(pay, "0.00");
    world.expect(FRONT, "Paid 5.70|Thank you!");
    world.sh("vfdctl notify --dismiss");

    browser.open("about:blank");
    world.expect(FRONT, "Closed");
    browser.go_back();
    world.expect(FRONT, "Welcome");
    browser.crash_page();
    world.expect(FRONT, "Closed");
}

#[test]
#[ignore = "needs Chromium; tests/run-slow browser"]
fn the_module_keeps_writes_in_order_and_brings_a_screen_back_as_it_was() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    let (_server, origin) = serve_folder(&world.site);
    let address = loopback_address().to_string();
    let start = |options: &str| WebApp::start_at(&world.site, &address, &format!("--origin {origin} {options}"));
    let (web, browser) = (start(""), Chromium::start(&world.site));
    let example = crate::manual::blocks("docs/programs.md", "html").remove(0);
    std::fs::write(world.site.path("index.html"), example.replace("127.0.0.1:8312", &address)).unwrap();
    browser.open(&origin);
    world.expect(FRONT, "Total       5.70|██████▍");
    let press = || {
        world.work("up");
        world.client.text(FRONT, "Display.Lines")
    };
    until(press, "up");

    world.sh(&format!("curl -s --noproxy '*' {}vfdd.js > copy.js; echo secret > token", web.url));
    browser.open(&format!("{origin}/copy.js"));
    drop(web);
    world.sh("vfdctl notify --dismiss");
    let web = start("--token-file token");
    browser.run(&format!(
        "const {{ connect }} = await import('/copy.js');
         window.display = connect('front', {{ url: 'http://{address}', token: 'secret' }});
         await Promise.all(Array.from({{ length: 50 }}, (_, count) => display.text(count + 1)));"
    ));
    world.expect(FRONT, "50");
    let refusal = browser.run(
        "window.own = display.screen({ align: 'right' });
         own.text('a\\nb'); own.bar(0, 100); own.update({ lines: ['Top'] }); own.bar(1, 100); own.bar(1, 25, { left: 'Vol ' });
         return own.row(9, 'nowhere').catch((error) => error.status);",
    );
    assert_eq!(refusal, 400);
    world.expect(FRONT, "             Top|Vol ███");
    drop(web);
    world.expect(FRONT, "50");
    let web = start("--token-file token");
    world.expect(FRONT, "             Top|Vol ███");

    drop(web);
    browser.run("await own.icon('unheard-of'); await own.row(0, 'Kept')");
    let _web = start("--token-file token");
    world.expect(FRONT, "            Kept|Vol ███");
    assert_eq!(
        browser.run("own.close(); return own.text('Late').catch((error) => error.message)"),
        "the screen is closed"
    );
    world.expect(FRONT, "50");
}

#[test]
#[ignore = "needs Chromium; tests/run-slow browser"]
fn the_module_lets_go_of_pages_that_are_left_and_follows_a_renamed_display() {
    let world = World::new(DOTS);
    let (_server, origin) = serve_folder(&world.site);
    let (web, browser) = (WebApp::start(&world.site, &format!("--origin {origin}")), Chromium::start(&world.site));
    let import = format!("const {{ connect }} = await import('{}vfdd.js');", web.url);
    // More pages than the browser has connections, each of which it keeps to go back to.
    for page in 1..=8 {
        browser.open(&format!("{origin}/?{page}"));
        browser.run(&format!(
            "{import} window.display = connect();
             await new Promise((resolve) => display.onChange(({{ name }}) => resolve(document.title = name)));
             await display.screen().text('Page {page}');"
        ));
        world.expect(FRONT, &format!("Page {page}"));
    }
    let misspelt =
        browser.run(&format!("{import} return connect('frnt').screen().text('a').catch((error) => error.message)"));
    assert_eq!(misspelt, "there is no display \"frnt\"; use one of: front");

    crate::run::reload(&world, &DOTS.replace("front", "main"));
    until(|| browser.text("title"), "main");
    until(|| world.sh("vfdctl status").contains("|Page 8"), true);
    assert_eq!(browser.run("return (await display.state()).name"), "main");
}
