//! The versions of vfdd, the system and the board. The machine's name and serial number are left out.

use std::fs;

use vfdd_client::DaemonInfo;
use vfdd_linux::boot_config_path;

fn read(path: &str) -> Option<String> {
    fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into())
}

fn system_name() -> Option<String> {
    let release = read("/etc/os-release")?;
    release.lines().find_map(|line| Some(line.strip_prefix("PRETTY_NAME=")?.trim_matches('"').into()))
}

/// The lines of config.txt that decide what is on the pins, with the headings that say which models they are for.
fn boot_settings(config: &str) -> impl Iterator<Item = &str> {
    let is_about_pins = |line: &&str| {
        ["dtparam", "dtoverlay", "enable_uart", "gpio", "[pi", "[cm", "[all"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    config.lines().map(|line| line.split('#').next().unwrap_or_default().trim()).filter(is_about_pins)
}

pub fn describe(daemon: Option<&DaemonInfo>) -> String {
    let kernel = rustix::system::uname();
    let mut lines = vec![
        format!("vfdctl: {}", env!("CARGO_PKG_VERSION")),
        format!("vfdd: {}", daemon.map_or("not running", |daemon| &daemon.version)),
        format!("system: {}", system_name().unwrap_or("unknown".into())),
        format!("kernel: {} {}", kernel.release().to_string_lossy(), kernel.machine().to_string_lossy()),
        format!("board: {}", read("/proc/device-tree/model").unwrap_or("unknown".into()).trim_end_matches('\0')),
    ];
    let boot_config = read(boot_config_path()).unwrap_or_default();
    lines.extend(boot_settings(&boot_config).map(|line| format!("config.txt: {line}")));
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_is_about_pins_is_taken_from_config_txt() {
        let config =
            "# Mine\r\ndtparam=spi=on # hunter2\r\n[0x12345678]\nhdmi_mode=4\n[pi5]\n dtoverlay=gpio-key,gpio=26";
        assert_eq!(
            Vec::from_iter(super::boot_settings(config)),
            ["dtparam=spi=on", "[pi5]", "dtoverlay=gpio-key,gpio=26"]
        );
    }
}
