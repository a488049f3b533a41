//! Writes the manual pages and shell completions into a `share` folder, from the programs' own `--help`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

const CLOSING: &str = ".SH FILES\n.TP\n/etc/vfdd/vfdd.toml\nThe config.\n.TP\n/usr/share/doc/vfdd/\n\
                       The manual: wiring, config, panels, D\\-Bus, the device and troubleshooting.\n\
                       .SH SEE ALSO\n.BR vfdd (8),\n.BR vfdctl (1)\n";

fn create(path: &Path) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create(path)
}

fn write_pages(command: &Command, section: &str, share: &Path) -> io::Result<()> {
    let page = Man::new(command.clone()).section(section);
    let mut file = create(&share.join(format!("man/man{section}")).join(page.get_filename()))?;
    page.render(&mut file)?;
    file.write_all(CLOSING.as_bytes())?;
    command.get_subcommands().try_for_each(|command| write_pages(command, section, share))
}

fn main() -> io::Result<()> {
    let share = PathBuf::from(std::env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: manuals FOLDER"))?);
    for (command, section) in vfdd::internals::command_lines().into_iter().zip(["8", "1"]) {
        let (name, mut command) = (command.get_name().to_string(), command.disable_help_subcommand(true));
        command.build();
        write_pages(&command, section, &share)?;
        for (shell, path) in [
            (Shell::Bash, format!("bash-completion/completions/{name}")),
            (Shell::Zsh, format!("zsh/vendor-completions/_{name}")),
            (Shell::Fish, format!("fish/vendor_completions.d/{name}.fish")),
        ] {
            clap_complete::generate(shell, &mut command, &name, &mut create(&share.join(path))?);
        }
    }
    Ok(())
}
