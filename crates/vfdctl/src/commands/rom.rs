//! `rom`.

use clap::Args;
use vfdd_core::font::{Rom, rom_symbol};
use vfdd_terminal::input;

use crate::error::{Result, print_line};
use crate::session::{Session, chip_of, take_over};

#[derive(Args)]
pub struct Pages {
    /// The first code, in hex. The ROMs differ most from 80 on
    #[arg(value_parser = code, default_value = "80")]
    code: u8,
}

fn code(text: &str) -> std::result::Result<u8, &'static str> {
    u8::from_str_radix(text.trim().trim_start_matches("0x"), 16).map_err(|_| "give a code from 00 to FF")
}

impl Pages {
    pub async fn run(self, session: &Session) -> Result<()> {
        let display = session.display().await?;
        let chip = chip_of(&display)?;
        let roms: Vec<(&str, Rom)> =
            chip.rom_names().filter_map(|name| Some((name, Rom::built_in(chip, name)?))).collect();
        if roms.is_empty() {
            return Err(format!("the {chip} has no character ROM").into());
        }
        let (screen, page) = (take_over(&display, "rom").await?, display.info.columns.min(16) as u8);
        print_line(
            "Compare the display with each ROM's row, where _ is a blank or a shape with no\nname. Put the one that fits into `rom`.",
        )?;
        let width = roms.iter().map(|(name, _)| name.len()).fold("code".len(), usize::max);
        let (mut first, mut answers) = (self.code, input::lines());
        loop {
            let codes = || (0..page).map(|offset| first.wrapping_add(offset));
            let text: String = codes().map(rom_symbol).collect();
            screen.set_text(&text).await?;
            display.control.sync().await?;
            print_line(format_args!(
                "\n{:width$} {}",
                "code",
                codes().map(|code| format!(" {code:02X}")).collect::<String>()
            ))?;
            for (name, rom) in &roms {
                let cell = |code| format!("  {}", rom.character(code).filter(|c| !c.is_whitespace()).unwrap_or('_'));
                print_line(format_args!("{name:width$} {}", codes().map(cell).collect::<String>()))?;
            }
            print_line("Enter: next page. <: the one before. A code: go there. q: quit.")?;
            first = match answers.recv().await.as_deref().map(str::trim) {
                None | Some("q" | "Q") => return Ok(()),
                Some("<") => first.wrapping_sub(page),
                Some(answer) => code(answer).unwrap_or(first.wrapping_add(page)),
            };
        }
    }
}
