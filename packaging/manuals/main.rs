//! Writes the manual pages and shell completions into a `share` folder: from the programs' own
//! `--help`, and for the config from the pages in `docs/`.

mod examples;
mod markdown;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

const CONFIG_PAGES: [&str; 3] =
    [include_str!("../../docs/config.md"), include_str!("../../docs/wiring.md"), include_str!("../../docs/screens.md")];

const CLOSING: &str = ".SH FILES\n.TP\n/etc/vfdd/vfdd.toml\nThe config.\n.TP\n/usr/share/doc/vfdd/\n\
                       The manual: wiring, config, panels, D\\-Bus, the device and troubleshooting.\n\
                       .SH SEE ALSO\n.BR vfdd (8),\n.BR vfdd.toml (5),\n.BR vfdctl (1)\n";

fn create(path: &Path) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create(path)
}

fn write_pages(command: &Command, section: &str, share: &Path) -> io::Result<()> {
    let page = Man::new(command.clone()).section(section);
    let mut file = create(&share.join(format!("man/man{section}")).join(page.get_filename()))?;
    page.render(&mut file)?;
    let mut examples = Roff::new();
    examples.control("SH", ["EXAMPLES"]);
    let name = command.get_display_name().unwrap_or(command.get_name());
    for (_, purpose, line) in examples::EXAMPLES.iter().filter(|(page, ..)| *page == name) {
        markdown::verbatim(examples.control("PP", []).text([roman(*purpose)]), line);
    }
    write!(file, "{}{CLOSING}", examples.to_roff())?;
    command.get_subcommands().try_for_each(|command| write_pages(command, section, share))
}

fn write_config_page(share: &Path) -> io::Result<()> {
    let mut head = Roff::new();
    head.control("TH", ["vfdd.toml", "5"]).control("SH", ["NAME"]).text([roman("vfdd.toml - the config of vfdd")]);
    let mut example = Roff::new();
    markdown::verbatim(example.control("SH", ["EXAMPLES"]), include_str!("../../config/pt6302.toml"));
    let body = markdown::to_roff(&CONFIG_PAGES.join("\n"));
    write!(
        create(&share.join("man/man5/vfdd.toml.5"))?,
        "{}{}{}{CLOSING}",
        head.to_roff(),
        body.to_roff(),
        example.to_roff()
    )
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
    write_config_page(&share)
}
