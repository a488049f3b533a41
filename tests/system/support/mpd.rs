use std::fs;
use std::net::SocketAddr;

use super::{Lcdproc, Process, Site, until};

/// A real MPD with two tracks of noise, which plays into a pipe.
pub struct Mpd {
    pub address: SocketAddr,
    pub process: Process,
}

impl Mpd {
    /// Two files of ten minutes in `music`: `song.flac` and `untagged.flac`.
    pub fn make_music(site: &Site) {
        let encode = "head -c 4800000 /dev/urandom | flac -f --silent --force-raw-format --endian little --sign signed \
                      --channels 1 --bps 8 --sample-rate 8000";
        let tags = "-T 'ARTIST=Dvořák' -T 'TITLE=Symphony No. 9, From the New World'";
        site.shell(&format!(
            "mkdir -p music && {encode} {tags} -o music/song.flac - && {encode} -o music/untagged.flac -"
        ))
        .unwrap();
    }

    /// `settings` go into its config.
    pub fn start(site: &Site, address: SocketAddr, settings: &str) -> Self {
        Self::make_music(site);
        let path = |name: &str| site.path(name).display().to_string();
        let config = format!(
            "music_directory \"{}\"\ndb_file \"{}\"\nbind_to_address \"{address}\"\nbind_to_address \"{}\"\n\
             zeroconf_enabled \"no\"\n{settings}\n\
             audio_output {{\ntype \"fifo\"\nname \"cava\"\npath \"{}\"\nformat \"44100:16:2\"\nmixer_type \"software\"\n}}\n",
            path("music"),
            path("mpd.db"),
            path("mpd.socket"),
            path("cava.fifo"),
        );
        fs::write(site.path("mpd.conf"), config).unwrap();
        let mpd = Self { address, process: site.spawn("exec mpd --no-daemon mpd.conf") };
        for file in ["song.flac", "untagged.flac"] {
            until(|| mpd.tell(&format!("add {file}")), "OK");
        }
        mpd
    }

    /// One command in its own protocol, which like LCDproc's is a greeting and then a line for a line.
    pub fn tell(&self, command: &str) -> String {
        let mut connection = Lcdproc::connect(self.address);
        connection.reply();
        connection.send(&format!("password \"s3 \\\"cret\"\n{command}"));
        connection.replies(2).remove(1)
    }
}
