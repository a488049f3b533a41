//! Running cava, which draws silence and says nothing if its pipe is not there.

use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use vfdd_text::{quoted, read_file};

use super::file::hidden_folder_of;

/// The package's script, which ends a cava that does not read its pipe.
const CHECKED_CAVA: &str = "/usr/libexec/vfdd/checked-cava";

/// The line that runs cava with the `cava.conf` beside our own config.
pub fn cava_command() -> String {
    let program = if Path::new(CHECKED_CAVA).exists() { CHECKED_CAVA } else { "cava -p" };
    format!("exec {program} cava.conf")
}

/// The config that a line of shell gives to cava, if it does.
pub fn config_in(line: &str, folder: &Path) -> Option<PathBuf> {
    let mut from_cava = line.split_whitespace().skip_while(|word| !word.ends_with("cava"));
    from_cava.find(|word| word.ends_with(".conf")).map(|name| folder.join(name))
}

/// The pipe that a config makes cava read, if it does.
fn pipe_in(config: &str) -> Option<&str> {
    let is_heading = |line: &&str| line.starts_with('[');
    let section = config.lines().map(str::trim).skip_while(|line| !line.eq_ignore_ascii_case("[input]")).skip(1);
    let settings = section.take_while(|line| !is_heading(line)).filter_map(|line| line.split_once('='));
    let setting = |wanted: &str| {
        let (_, value) = settings.clone().filter(|(key, _)| key.trim().eq_ignore_ascii_case(wanted)).last()?;
        value.split([';', '#']).next().map(|value| value.trim().trim_matches(['"', '\'']))
    };
    // cava's default.
    (setting("method")? == "fifo").then(|| setting("source").unwrap_or("/tmp/mpd.fifo"))
}

/// Fails if cava, with this config, will hear nothing. `is_confined` says that it runs in one of our services.
pub fn check_cava_pipe(config: &Path, is_confined: bool) -> Result<(), String> {
    let text = read_file(config).unwrap_or_default();
    let Some(source) = pipe_in(&text) else { return Ok(()) };
    let pipe = config.with_file_name(source);
    let (source, config) = (quoted(source), config.display());
    let problem = match (pipe.metadata(), hidden_folder_of(&pipe).filter(|_| is_confined)) {
        (_, Some(hidden)) => {
            format!(
                "is under {hidden}, which the service does not see; use /run/mpd/cava.fifo in {config} and in mpd.conf"
            )
        }
        (Ok(found), _) if found.file_type().is_fifo() => return Ok(()),
        (Ok(_), _) => "is not a named pipe; remove it, and restart MPD".into(),
        (Err(error), _) if error.kind() == io::ErrorKind::NotFound => {
            format!("does not exist; start MPD with the `audio_output` that {config} shows")
        }
        (Err(error), _) => format!("cannot be reached: {error}"),
    };
    Err(format!("cava's pipe {source} {problem}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pipe_is_found_in_the_input_section_of_the_config_that_cava_is_given() {
        assert_eq!(pipe_in(include_str!("../../../../config/cava.conf")), Some("/run/mpd/cava.fifo"));
        assert_eq!(pipe_in("[Input]\r\nMethod=fifo ; MPD\r\n[output]\r\nsource = a"), Some("/tmp/mpd.fifo"));
        assert_eq!(pipe_in("[input]\nmethod = pulse\nsource = auto\n[output]\nmethod = fifo"), None);
        assert_eq!(config_in(&cava_command(), Path::new("/etc")), Some("/etc/cava.conf".into()));
        assert_eq!(config_in("bars my.conf", Path::new("/etc")), None);
    }
}
