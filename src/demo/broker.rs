//! A private `dbus-daemon`, for a machine with no session bus.

use std::io::{self, BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use vfdd_client::BusAddress;

/// The shell stops the broker when its input closes, which happens even if we are killed outright.
const KEEPER: &str = r#"dbus-daemon --session --nofork --print-address --address="unix:path=$1/bus" &
exec >&-; read -r _; kill $!; wait; rm -r "$1""#;

pub struct Broker(Child);

impl Broker {
    /// Starts a broker with its socket in `folder`, which goes when the broker does.
    pub fn start(folder: &Path) -> io::Result<(Self, BusAddress)> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", KEEPER, "sh"]).arg(folder).process_group(0);
        let mut broker = Self(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?);
        let mut address = String::new();
        broker.0.stdout.take().map(|output| BufReader::new(output).read_line(&mut address)).transpose()?;
        match address.split_once(",guid=") {
            Some((address, _)) => Ok((broker, BusAddress::Other(address.into()))),
            None => {
                // The folder is still needed, so the shell must not get as far as removing it.
                broker.0.kill()?;
                Err(io::Error::other("dbus-daemon does not run"))
            }
        }
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        // This closes its input first.
        self.0.wait().ok();
    }
}
