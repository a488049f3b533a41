//! A trace of `vfdd --self-test`, for which the service has to let go of the hardware.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use vfdd_terminal::{interrupted, print_error};

use super::run_into;
use crate::error::{Result, print_line};

pub struct Recording<'a> {
    pub config: &'a Path,
    pub is_simulated: bool,
    /// A daemon that was started by hand cannot be stopped and started again.
    pub is_other_daemon_running: bool,
    pub is_service_running: bool,
}

fn systemctl(verb: &str) -> Result<()> {
    // In a group of its own, Ctrl-C does not reach it.
    if Command::new("systemctl")
        .args([verb, "vfdd.service"])
        .process_group(0)
        .status()
        .is_ok_and(|status| status.success())
    {
        return Ok(());
    }
    Err(format!("`systemctl {verb} vfdd` has failed").into())
}

impl Recording<'_> {
    fn stops_the_service(&self) -> bool {
        self.is_service_running && !self.is_simulated
    }

    pub fn check_that_it_can_run(&self) -> Result<()> {
        if self.is_other_daemon_running && !self.is_simulated {
            return Err("a vfdd that is not the service has the displays; stop it first".to_string().into());
        }
        if self.stops_the_service() && !rustix::process::geteuid().is_root() {
            return Err("a report stops the service for five seconds; run `sudo vfdctl report`".to_string().into());
        }
        Ok(())
    }

    /// Writes the traces and the test's log into `folder`.
    pub fn record(&self, folder: &Path) -> Result<()> {
        let mut self_test = Command::new(std::env::current_exe()?.with_file_name("vfdd"));
        self_test.args(["--self-test", "--config"]).arg(self.config).arg("--trace").arg(folder.join("bus.vcd"));
        self_test.args(self.is_simulated.then_some("--simulate"));
        print_line("Watch the display. For five seconds it should show 1234567890 and the alphabet.")?;
        let log = folder.join("self-test.txt");
        let has_passed = if self.stops_the_service() {
            // While this lives, Ctrl-C ends only the test, so that the service is started again.
            let _caught = interrupted()?;
            let recorded = systemctl("stop").and_then(|()| run_into(&mut self_test, &log));
            systemctl("start").and(recorded)?
        } else {
            run_into(&mut self_test, &log)?
        };
        if !has_passed {
            let told = fs::read_to_string(&log)?;
            print_error(format_args!(
                "the test has failed, which the report shows: {}",
                told.lines().last().unwrap_or_default()
            ));
        }
        Ok(())
    }
}
