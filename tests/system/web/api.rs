use rustix::process::Signal;
use serde_json::json;

use super::*;
use crate::run::{expect_status, reload};

#[test]
fn curl_writes_and_reads_as_it_comes() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    for (body, shown) in [
        (r#"{"text":"Grüße"}"#, "Grüße"),
        ("\u{FEFF}{\"lines\":[\"Top\",\"Bottom\"]}\r\n", "Top|Bottom"),
        (r#"{"parts":{"0":["Tea","","2.50"]},"lines":{"1":""},"bars":[[1,0,0,25]]}"#, "Tea         2.50|████"),
    ] {
        assert_eq!(web.send(&format!("PUT {D}/screen"), body, &[]), (204, String::new()));
        world.expect(FRONT, shown);
    }
    assert_eq!(web.send(&format!("GET {D}/picture.svg"), "", &[]), (200, world.sh("vfdctl snapshot")));

    web.send(&format!("POST {D}/notifications"), r#"{"text":"Paid","timeout_ms":600000,"tag":"a b"}"#, &[]);
    let display = web.get("api/displays/FRONT");
    assert_eq!(display["lines"], json!(["Paid            ", "                "]));
    assert!(display["screens"][1]["process"].as_str().unwrap().starts_with("vfdctl["), "{display}");
    web.send(&format!("DELETE {D}/notifications/a%20b"), "", &[]);
    world.expect(FRONT, "Tea         2.50|████");

    web.send(&format!("PATCH {D}"), r#"{"brightness":40,"power":false}"#, &[]);
    assert_eq!(world.sh("vfdctl brightness; vfdctl power"), "40\noff");
    assert_eq!(web.get("api/displays")[0]["brightness"], 40);
}

#[test]
fn a_bad_request_is_refused_with_its_cause_and_changes_nothing() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    let web = WebApp::start(&world.site, "");
    world.sh("vfdctl text Before");
    let screen = format!("PUT {D}/screen");
    for (request, body, status, cause) in [
        (&*screen, "Hello", 400, "has to be a JSON object"),
        (&screen, "[1]", 400, "has to be a JSON object"),
        (&screen, &"[".repeat(9000), 400, "recursion limit"),
        (&screen, r#"{"txt":"a"}"#, 400, "did you mean `text`?"),
        (&screen, r#"{"text":5}"#, 400, "`text` has to be a string"),
        (&screen, r#"{"text":"a\u0000"}"#, 400, "NUL"),
        (&screen, r#"{"icons":{"\u0000":true}}"#, 400, "NUL"),
        (&screen, r#"{"text":"a","bars":[40]}"#, 400, "like [[1,0,0,40]]"),
        (&screen, r#"{"text":"a","lines":{"2":"b"}}"#, 400, "row"),
        (&screen, r#"{"text":"a","icons":{"play":true}}"#, 400, "there is no icon"),
        (&screen, r#"{"text":"a","timeout_ms":5}"#, 400, "there is no option"),
        (&screen, &json!({ "text": "a".repeat(20_000) }).to_string(), 400, "16384"),
        (&screen, &json!({ "text": "a".repeat(70_000) }).to_string(), 413, "65536"),
        (&format!("PATCH {D}"), r#"{"brightness":101,"power":false}"#, 400, "100"),
        (&format!("PATCH {D}"), r#"{"brightness":5,"power":"off"}"#, 400, "true or false"),
        (&format!("POST {D}/keys"), r#"{"name":"play"}"#, 400, "there is no key"),
        (&format!("POST {D}/keys"), r#"{"name":"up","hold_ms":5001}"#, 400, "0 to 5000"),
        (&format!("PUT {D}/screens/7"), "{}", 404, "no such screen"),
        (&format!("DELETE {D}/notifications/%00"), "", 400, "NUL"),
        (&format!("POST {D}/screen"), "{}", 405, "does not take POST"),
        ("GET api/displays/%FF", "", 400, "UTF-8"),
        ("PUT api/displays/rear/screen", "{}", 404, "use one of: front"),
        ("GET api/displays/rear/events", "", 404, "use one of: front"),
        ("GET nothing", "", 404, "nothing at this path"),
    ] {
        let (got, answer) = web.send(request, body, &[]);
        let error = &serde_json::from_str::<Value>(&answer).unwrap()["error"];
        assert!(got == status && error.as_str().unwrap().contains(cause), "{request} {cause}: {got} {answer}");
    }
    world.expect(FRONT, "Before");
    assert_eq!(world.sh("vfdctl brightness; vfdctl power"), "100\non");
}

#[test]
fn a_stream_follows_text_keys_and_faults_through_restarts() {
    let mut world = World::new(&format!("{DOTS}{MENU_KEYS}{SEGMENTS}"));
    let web = WebApp::start(&world.site, "");
    let stream = web.follow(&format!("{D}/events"), &[]);
    until(|| newest(&stream, "display", "online"), true);

    let text = "</svg><script>\n\nevent: key\ndata: {}\n\n";
    web.send(&format!("PUT {D}/screen"), &json!({ "text": text, "scroll": "clip" }).to_string(), &[]);
    until(|| newest(&stream, "display", "lines")[0].clone(), "</svg><script>  ");
    let picture = web.send(&format!("GET {D}/picture.svg"), "", &[]).1;
    assert!(roxmltree::Document::parse(&picture).is_ok() && !picture.contains("script"));

    world.tap("menu");
    assert_eq!(web.send(&format!("POST {D}/keys"), r#"{"name":"UP"}"#, &[]).0, 204);
    let keys = ["press", "release"].map(|action| json!({ "name": "up", "action": action }));
    until(|| events(&stream.output(), "key"), keys);

    world.client.call(FRONT, "Simulator.SetFault", &("io", true)).unwrap();
    until(|| newest(&stream, "display", "online"), false);
    world.daemon.signal(Signal::TERM);
    until(|| newest(&stream, "away", "error"), "vfdd is not running");
    assert_eq!(web.send(&format!("PUT {D}/screen"), "{}", &[]).0, 503);
    world.restart(SIMULATE);
    until(|| newest(&stream, "display", "online"), true);

    world.site.broker.signal(Signal::KILL);
    world.site.broker.finish();
    world.site.broker = Site::start_broker(&world.site.address);
    until(|| web.send(&format!("PUT {D}/screen"), r#"{"text":"New bus"}"#, &[]).0, 204);
    until(|| newest(&stream, "display", "lines")[0].clone(), "New bus         ");
}

#[test]
fn a_screen_goes_with_its_stream_and_its_stream_with_the_daemon() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "");
    world.sh("vfdctl text Base");
    let create = || web.follow(&format!("{D}/screens"), &["--data", r#"{"text":"Own"}"#]);
    let stream = create();
    until(|| newest(&stream, "screen", "id").is_string(), true);
    world.expect(FRONT, "Own");
    let update = format!("PUT {D}/screens/{}", newest(&stream, "screen", "id").as_str().unwrap());
    world.sh("vfdctl reload");
    assert_eq!(web.send(&update, r#"{"text":"Still"}"#, &[]).0, 204);
    world.expect(FRONT, "Still");
    assert_eq!(web.send(&update.replace("front", "rear"), "{}", &[]).0, 404);
    stream.signal(Signal::KILL);
    world.expect(FRONT, "Base");
    assert_eq!(web.send(&update, "{}", &[]).0, 404);

    let mut stream = create();
    world.expect(FRONT, "Own");
    world.daemon.signal(Signal::TERM);
    assert_eq!(stream.finish(), Some(0));
}

#[test]
fn the_config_starts_it_and_a_reload_takes_up_a_new_token_or_ends_it() {
    let address = loopback_address();
    let clock = format!("{DOTS}[[screen]]\nshow = 'clock'\n");
    let config = format!("{clock}[web]\nlisten = '{address}'\ntoken_file = 'token'");
    let status =
        |token: &str| send(&format!("http://{address}/"), "GET ", "", &[&format!("Authorization: Bearer {token}")]).0;
    let (world, apps) = crate::run::start(&config);
    expect_status(&world, "token: No such file");
    assert_eq!(status(""), 0);

    let squatter = std::net::TcpListener::bind(address).unwrap();
    world.sh("echo first > token");
    assert!(reload(&world, &config).contains("web: cannot listen on"));
    drop(squatter);
    expect_status(&world, &format!("serves http://{address}/"));
    assert_eq!(["first", "second"].map(status), [200, 401]);

    world.sh("echo second > token");
    assert_eq!(reload(&world, &config), "");
    assert_eq!(["first", "second"].map(status), [401, 200]);
    reload(&world, &clock);
    assert_eq!(status("second"), 0);
    assert!(!["first", "second"].iter().any(|token| (apps.errors() + &apps.output()).contains(token)));
}

#[test]
fn the_server_does_what_the_openapi_file_says() {
    let world = World::new(&format!("{DOTS}{MENU_KEYS}"));
    let web = WebApp::start(&world.site, "");
    let script = repository("tests/system/web/openapi.py");
    assert_eq!(world.sh(&format!("/usr/bin/python3 {} {}", script.display(), web.address())), "13 operations agree");
}
