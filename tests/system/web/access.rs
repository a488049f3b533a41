use super::*;

/// One of each kind.
const REQUESTS: [&str; 8] = [
    "GET ",
    "GET vfdd.js",
    "GET nothing",
    "GET api/events",
    "GET api/displays/front/events",
    "GET api/displays/front/picture.svg",
    "PUT api/displays/front/screen",
    "POST api/displays/front/notifications",
];

/// The head of an answer, in small letters.
fn head(web: &WebApp, path: &str, options: &[&str]) -> String {
    let url = format!("{}{path}", web.url);
    run(curl().args(["--dump-header", "-", "--output", "/dev/null", &url]).args(options)).unwrap().to_lowercase()
}

#[test]
fn a_foreign_origin_or_host_gets_nothing_and_changes_nothing() {
    let world = World::new(DOTS);
    let web = WebApp::start(&world.site, "--origin http://localhost:3000");
    let rebound = ["Host: a.example:8312", "Origin: http://a.example:8312"];
    for headers in [&["Origin: http://a.example"][..], &["Origin: null"], &rebound, &rebound[..1]] {
        for request in REQUESTS.into_iter().chain(["OPTIONS api/displays/front/screen", "POST "]) {
            let headers = [headers, &["Content-Type: text/plain", "Access-Control-Request-Method: PUT"]].concat();
            assert_eq!(web.send(request, r#"{"text":"Intruder"}"#, &headers).0, 403, "{request} {headers:?}");
        }
    }
    world.expect(FRONT, "");
    assert!(!head(&web, D, &["-H", "Origin: http://a.example"]).contains("access-control"));

    let allowed = ["-H", "Origin: http://localhost:3000", "-H", "Access-Control-Request-Method: PUT"];
    let preflight = head(&web, D, &[&allowed[..], &["-X", "OPTIONS"]].concat());
    assert!(preflight.contains("204 no content") && preflight.contains("allow-methods: get, put"), "{preflight}");
    for path in ["", D, "nothing"] {
        let head = head(&web, path, &allowed);
        for header in
            ["allow-origin: http://localhost:3000", "policy: default-src 'none'; script-src 'self';", "nosniff"]
        {
            assert!(head.contains(header) && !head.contains("unsafe"), "{head}");
        }
    }
}

#[test]
fn with_a_token_every_request_needs_it() {
    let world = World::new(DOTS);
    std::fs::write(world.site.path("token"), "\u{FEFF}a+b/c=\r\n").unwrap();
    let web = WebApp::start(&world.site, "--token-file token");
    for request in REQUESTS {
        for header in ["Accept: */*", "Accept: text/html", "Authorization: Bearer a+b/c"] {
            assert_eq!(web.send(request, r#"{"text":"Intruder"}"#, &[header]).0, 401, "{request} {header}");
        }
    }
    world.expect(FRONT, "");
    let write = |headers: &[&str]| web.send(&format!("PUT {D}/screen"), r#"{"text":"Owner"}"#, headers).0;
    assert_eq!(write(&["Authorization: Bearer a+b/c=", "Origin: http://a.example"]), 403);
    assert_eq!(write(&["Authorization: Bearer a+b/c="]), 204);

    assert!(!head(&web, "", &["--data", "token=wrong"]).contains("set-cookie"));
    let signed_in = head(&web, "", &["--data-urlencode", "token=a+b/c="]);
    let cookie = signed_in.lines().find_map(|line| line.strip_prefix("set-cookie: ")).unwrap();
    assert!(cookie.contains("httponly; samesite=strict"), "{cookie}");
    assert_eq!(write(&[&format!("Cookie: {}", cookie.split(';').next().unwrap())]), 204);
    assert_eq!(web.process.errors(), "");
}

#[test]
fn it_does_not_serve_other_machines_without_a_token() {
    let site = Site::new();
    site.configure("[web]\nlisten = '0.0.0.0:8312'");
    assert!(site.shell("vfdctl check -c vfdd.toml 2>&1; echo $?").unwrap().ends_with("a long random word\n78"));
    assert!(site.shell("vfdctl web --listen 0.0.0.0:0").unwrap_err().contains("needs --token-file"));
    let empty = site.shell("echo > token; vfdctl web --listen 0.0.0.0:0 --token-file token").unwrap_err();
    assert!(empty.contains("its first line has to be the token"), "{empty}");
}
