//! The examples of each manual page.

/// A page's name, what the example does, and its line of shell.
pub const EXAMPLES: &[(&str, &str, &str)] = &[
    ("vfdd", "See four simulated chips, with no hardware and no config:", "vfdd --demo"),
    ("vfdd", "See any one chip:", "vfdd --demo 8-md-06inkm"),
    ("vfdd", "Check a config before it is installed:", "vfdd --check --config vfdd.toml"),
    ("vfdd", "Record what is sent, with the service stopped:", "sudo vfdd --trace bus.vcd"),
    ("vfdd", "Run it against models of its chips:", "vfdd --config vfdd.toml --simulate --bus session"),
    ("vfdctl", "Show text:", "vfdctl text Hello"),
    ("vfdctl", "Choose among several displays:", "vfdctl --display front brightness 50"),
    ("vfdctl", "Find out why the display is dark:", "vfdctl doctor"),
    ("vfdctl-text", "Show text, which stays:", "vfdctl text --align center Hello world"),
    ("vfdctl-text", "Follow a log on a screen of its own:", "journalctl -f -o cat | vfdctl text --priority info"),
    ("vfdctl-text", "Fill two rows from one line:", "date +%R,%F | vfdctl text --separator ,"),
    ("vfdctl-line", "Replace the second row:", "vfdctl line 1 21.5°C"),
    (
        "vfdctl-line",
        "Scroll a title between an icon and a time:",
        "vfdctl line 0 --left ▶ --right 0:41 Shine On You Crazy Diamond",
    ),
    ("vfdctl-clear", "Blank the display:", "vfdctl clear"),
    (
        "vfdctl-notify",
        "Show the volume, in place of the last such notification:",
        "vfdctl notify --tag volume --timeout 2s Volume 7",
    ),
    ("vfdctl-notify", "Remove all that show or wait:", "vfdctl notify --dismiss"),
    ("vfdctl-bar", "Draw a bar that is 70 % full:", "vfdctl bar --label Vol 70"),
    ("vfdctl-bar", "Follow a job's progress:", "seq 100 | vfdctl bar --priority foreground"),
    ("vfdctl-bar", "Send text with the number:", "echo Copying,40 | vfdctl bar --separator ,"),
    ("vfdctl-run", "Try a config's screens on a simulated daemon:", "vfdctl run --config vfdd.toml --bus session"),
    ("vfdctl-check", "Check a config before it is installed:", "vfdctl check --config vfdd.toml"),
    ("vfdctl-template", "Print the layout of the track:", "vfdctl template playing"),
    ("vfdctl-clock", "Show the time over the date:", "vfdctl clock --blink --format %H:%M%n%F"),
    ("vfdctl-playing", "Follow the local MPD and every MPRIS player:", "vfdctl playing"),
    (
        "vfdctl-playing",
        "Follow another machine, with a layout of your own:",
        "vfdctl playing --mpd music:6600 --format {artist}\\\\n{title}",
    ),
    ("vfdctl-spectrum", "Draw what cava hears:", "cava -p /etc/vfdd/cava.conf | vfdctl spectrum"),
    ("vfdctl-system", "Show the machine, with the disk that has the music:", "vfdctl system --disk /srv/music"),
    ("vfdctl-icon", "List the icons:", "vfdctl icon"),
    ("vfdctl-icon", "Light one:", "vfdctl icon play on"),
    ("vfdctl-field", "Write on the digits that the panel file calls clock:", "vfdctl field clock 1230"),
    ("vfdctl-brightness", "Set it:", "vfdctl brightness 50"),
    ("vfdctl-brightness", "Lower it:", "vfdctl brightness 10%-"),
    ("vfdctl-power", "Switch it off if it is on, and on if it is off:", "vfdctl power toggle"),
    ("vfdctl-port", "Light the first LED:", "vfdctl port LED1 on"),
    ("vfdctl-keys", "Print each event:", "vfdctl keys"),
    ("vfdctl-keys", "Wait ten seconds for one press:", "vfdctl keys --once --timeout 10s"),
    (
        "vfdctl-bind",
        "Run one command on a press, and another on a long one:",
        "vfdctl bind play=toggle.sh play:hold=stop.sh",
    ),
    ("vfdctl-bind", "Do what the user service vfdd-bind does:", "vfdctl --wait bind --file ~/.config/vfdd/bindings"),
    ("vfdctl-press", "Choose the second item of a menu:", "vfdctl press down enter"),
    ("vfdctl-menu", "Choose from the arguments:", "vfdctl menu --title Kiosk Restart Reboot"),
    ("vfdctl-menu", "Choose a file:", "ls | vfdctl menu --timeout 1min"),
    ("vfdctl-confirm", "Ask, and exit with 0 for Yes:", "vfdctl confirm Shut down?"),
    ("vfdctl-number", "Set a level in steps of five:", "vfdctl number --min -20 --max 20 --step 5 Bass"),
    ("vfdctl-number", "Print each frequency on the way:", "vfdctl number --live --min 87.5 --max 108 FM"),
    ("vfdctl-mqtt", "Appear in Home Assistant:", "vfdctl mqtt --broker mqtt://homeassistant.local"),
    (
        "vfdctl-mqtt",
        "Join a fleet, with TLS and a password:",
        "vfdctl mqtt --broker mqtts://broker.lan --id lobby --ca-file ca.crt --password-file secret",
    ),
    ("vfdctl-web", "Let a kiosk's page write:", "vfdctl web --origin http://localhost:3000"),
    ("vfdctl-status", "See what shows, and why:", "vfdctl status"),
    ("vfdctl-status", "Ask from a script:", "vfdctl status --json | jq .[0].online"),
    ("vfdctl-doctor", "Check everything, the pins included:", "sudo vfdctl doctor"),
    ("vfdctl-watch", "Follow one display:", "vfdctl watch --display front"),
    ("vfdctl-report", "Make a report on your hardware:", "sudo vfdctl report"),
    ("vfdctl-snapshot", "Write a picture:", "vfdctl snapshot display.svg"),
    ("vfdctl-snapshot", "Make a PNG of it:", "vfdctl snapshot | rsvg-convert -o display.png"),
    ("vfdctl-test", "Light everything for a minute:", "vfdctl test 1min"),
    ("vfdctl-rom", "Start at the code C0:", "vfdctl rom C0"),
    ("vfdctl-decode", "Find out which chip a capture is of:", "vfdctl decode panel.sr --pins cs=D0,clk=D1,din=D2"),
    ("vfdctl-decode", "See its commands and its display:", "vfdctl decode bus.vcd --chip pt6314 --columns 20"),
    ("vfdctl-map", "Work out a panel, or go on with one:", "vfdctl map dvd-player.toml"),
    ("vfdctl-reload", "Apply a changed config:", "sudo vfdctl reload"),
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_page_has_an_example_and_every_example_is_a_valid_command() {
        for program in vfdd::internals::command_lines() {
            let name = program.get_name();
            let pages = program.get_subcommands().map(|command| format!("{name}-{}", command.get_name()));
            for page in pages.chain([name.into()]) {
                let lines: Vec<&str> =
                    EXAMPLES.iter().filter(|example| example.0 == page).map(|example| example.2).collect();
                assert!(!lines.is_empty(), "{page} has no example");
                for line in lines {
                    let words = line.split(' ').skip_while(|word| *word != name).take_while(|word| *word != "|");
                    program.clone().try_get_matches_from(words).unwrap_or_else(|error| panic!("{line}: {error}"));
                }
            }
        }
    }
}
