//! The Pi's side: the buses, the device nodes, the pins and the kernel's modules.

use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use vfdd_config::{Config, DisplayConfig};
use vfdd_linux::{GpioSurvey, Machine, Observation, SpiAddress};

use super::account::Account;
use super::daemon::Daemon;
use super::findings::{Findings, Verdict};

const TOPICS: [&str; 4] = ["SPI", "nodes", "pins", "modules"];

/// A kernel module that a display needs.
struct Module {
    name: &'static str,
    /// What is in sysfs while it is loaded or built in.
    sign: &'static str,
    node: Option<&'static str>,
}

const SPIDEV: Module = Module { name: "spidev", sign: "/sys/class/spidev", node: None };
const CUSE: Module = Module { name: "cuse", sign: "/sys/class/misc/cuse", node: Some("/dev/cuse") };
const UINPUT: Module = Module { name: "uinput", sign: "/sys/class/misc/uinput", node: Some("/dev/uinput") };

impl Module {
    fn is_loaded(&self) -> bool {
        Path::new(self.sign).exists()
    }
}

fn modules_of(display: &DisplayConfig) -> impl Iterator<Item = Module> {
    let needs = [
        (SPIDEV, display.wiring.spi().is_some()),
        (CUSE, display.has_device_in_dev()),
        (UINPUT, display.keys.iter().any(|key| key.code.is_some())),
    ];
    needs.into_iter().filter(|(_, needed)| *needed).map(|(module, _)| module)
}

/// A display that has GPIO lines, and what is known of them.
type Surveyed<'a> = (&'a DisplayConfig, vfdd_board::Result<GpioSurvey>);

pub fn check(config: &Config, daemon: Option<&Daemon>, findings: &mut Findings) {
    if config.displays.is_empty() || daemon.is_some_and(Daemon::is_simulating) {
        let why = if config.displays.is_empty() { "this needs a config with a display" } else { "vfdd is simulating" };
        for topic in TOPICS {
            findings.add(Verdict::Skip, topic, why);
        }
        // Whoever has no config yet needs the name of a port for it.
        if config.displays.is_empty() {
            report(vfdd_linux::survey_ttys(), findings);
        }
        return;
    }
    let with_lines = config.displays.iter().filter(|display| !display.wiring.lines().is_empty());
    let surveys: Vec<Surveyed> = with_lines
        .map(|display| (display, vfdd_linux::survey_gpio(&display.wiring.gpiochip, &display.wiring.lines())))
        .collect();
    let account = daemon.map_or_else(|| Account::named("vfdd").or_else(Account::own), |daemon| daemon.account.clone());
    spi(config, findings);
    config.displays.iter().for_each(|display| report(vfdd_linux::survey_bus(&display.wiring.bus), findings));
    nodes(config, &surveys, account.as_ref(), findings);
    pins(config, &surveys, daemon, findings);
    modules(config, findings);
}

fn report(observations: Vec<Observation>, findings: &mut Findings) {
    for Observation { topic, outcome } in observations {
        match outcome {
            Ok(text) => findings.add(Verdict::Ok, topic, text),
            Err(problem) => findings.add(Verdict::Fail, topic, problem),
        }
    }
}

fn spi(config: &Config, findings: &mut Findings) {
    let machine = Machine::default();
    for path in config.displays.iter().filter_map(|display| Some(&display.wiring.spi()?.path)) {
        let node = path.display();
        let (verdict, text) = match machine.spi_address(path) {
            _ if path.exists() => (Verdict::Ok, format!("{node} is there")),
            None => (Verdict::Fail, format!("{node} does not exist; write `spi = \"/dev/spidev0.0\"`")),
            Some(SpiAddress { bus, .. }) if !machine.enabled_spi().contains(&bus) => {
                (Verdict::Fail, format!("SPI{bus} is off, so there is no {node}; {}", how_to_enable(bus)))
            }
            Some(SpiAddress { bus, .. }) if !SPIDEV.is_loaded() => (Verdict::Ok, format!("SPI{bus} is on")),
            Some(SpiAddress { bus, select }) => {
                let advice =
                    "use a node that `ls /dev/spidev*` lists, or remove the overlay that has it from config.txt";
                (Verdict::Fail, format!("SPI{bus} is on, but its chip select {select} is not free; {advice}"))
            }
        };
        findings.add(verdict, "SPI", text);
    }
    findings.otherwise(Verdict::Skip, "SPI", "no display is on SPI");
}

fn how_to_enable(bus: u32) -> String {
    let line = if bus == 0 { "dtparam=spi=on".into() } else { format!("dtoverlay=spi{bus}-1cs") };
    let file = vfdd_linux::boot_config_path();
    if fs::read_to_string(file).unwrap_or_default().lines().any(|given| given.trim() == line) {
        format!("{file} has `{line}`, so reboot; if you have, move that line under `[all]`")
    } else {
        format!("add `{line}` to {file} and reboot")
    }
}

/// Whether a GPIO chip is closed to whoever runs this, who then cannot tell which is which.
fn gpio_is_closed() -> bool {
    let entries = fs::read_dir("/dev").into_iter().flatten().flatten();
    let mut chips = entries.filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"gpiochip"));
    chips.any(|chip| rustix::fs::access(chip.path(), rustix::fs::Access::READ_OK).is_err())
}

fn nodes(config: &Config, surveys: &[Surveyed], account: Option<&Account>, findings: &mut Findings) {
    let mut paths: Vec<PathBuf> = Vec::new();
    for display in &config.displays {
        paths.extend(display.wiring.bus.node().filter(|path| path.exists()).map(PathBuf::from));
        paths.extend(modules_of(display).filter(Module::is_loaded).filter_map(|module| module.node.map(PathBuf::from)));
    }
    for (display, survey) in surveys {
        match survey {
            Ok(survey) => paths.push(survey.path.clone()),
            Err(_) if gpio_is_closed() => {}
            Err(fault) => {
                findings.add(Verdict::Fail, "nodes", format_args!("{}: {fault}", display.places.of(fault.key)))
            }
        }
    }
    let Some(account) = account else { return findings.add(Verdict::Skip, "nodes", "the daemon's user is not known") };
    for path in paths {
        let (node, name) = (path.display(), &account.name);
        let (verdict, text) = if !fs::metadata(&path).is_ok_and(|found| found.file_type().is_char_device()) {
            (Verdict::Fail, format!("{node} is not a device; remove what is there, and reboot"))
        } else if account.may_open(&path) {
            (Verdict::Ok, format!("{name} may open {node}"))
        } else if name == "vfdd" {
            (Verdict::Fail, format!("{name} may not open {node}; run `sudo udevadm trigger`"))
        } else {
            (Verdict::Fail, format!("{name} may not open {node}; join its group, or install the package"))
        };
        findings.add(verdict, "nodes", text);
    }
    findings.otherwise(Verdict::Skip, "nodes", "there is none to look at");
}

fn pins(config: &Config, surveys: &[Surveyed], daemon: Option<&Daemon>, findings: &mut Findings) {
    for (display, survey) in surveys {
        let Ok(survey) = survey else {
            let why = if gpio_is_closed() {
                "run `sudo vfdctl doctor` to see who holds them"
            } else {
                "their GPIO chip is missing"
            };
            findings.add(Verdict::Skip, "pins", why);
            continue;
        };
        // Lines that a vfdd holds are in good hands, if that is the one that answers.
        for fault in survey.faults.iter().filter(|fault| !fault.rival || daemon.is_none()) {
            findings.add(Verdict::Fail, "pins", format_args!("{}: {fault}", display.places.of(fault.key)));
        }
    }
    for problem in config.pin_warnings() {
        findings.add(Verdict::Warn, "pins", problem);
    }
    findings.otherwise(Verdict::Ok, "pins", "nothing else holds a pin that the config names");
}

fn modules(config: &Config, findings: &mut Findings) {
    for module in config.displays.iter().flat_map(modules_of) {
        let name = module.name;
        if module.is_loaded() {
            findings.add(Verdict::Ok, "modules", format_args!("{name} is loaded"));
        } else {
            // The unit is let at a class of devices only if that is there when it starts.
            let advice = format!("run `sudo modprobe {name} && sudo systemctl restart vfdd`");
            findings.add(Verdict::Fail, "modules", format_args!("{name} is not loaded; {advice}"));
        }
    }
    findings.otherwise(Verdict::Skip, "modules", "none is needed");
}
