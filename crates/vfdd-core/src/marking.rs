//! From what is printed on a chip or a module to the chip that vfdd drives it as.

use std::str::FromStr;

use vfd_drivers::description::{Alias, AliasRom, Supply, Transport};
use vfd_drivers::{Chip, Size, chips};
use vfdd_text::quoted;

/// The letters for a revision or a package that may follow a part's number. NEC's go on with a code of their own.
const PACKAGES: [&str; 8] = ["blq", "lq", "b", "l", "n", "s", "aj", "fa"];
const NEC_PACKAGES: [&str; 3] = ["gb", "gc", "gj"];

/// What a marking says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marking {
    /// The chip that it is, or works as.
    pub chip: Chip,
    /// Its ROM, by the chip's names for them, if the marking tells.
    pub rom: Option<String>,
    /// Its display, if the marking tells.
    pub size: Option<Size>,
    /// What its logic runs on.
    pub supply: Supply,
    /// The one kind of bus that it brings out, if the chip has several and this module has not.
    pub only_bus: Option<Transport>,
    /// The brightness, of 100, that it is made for. A module with boost goes twice as bright, and then wears sooner.
    pub rated_brightness: u8,
}

/// Lower case and nothing but letters and digits. NEC leaves the µP of µPD off its chips.
fn bare(name: &str) -> String {
    let name: String = name.to_lowercase().replace(['µ', 'μ'], "u").chars().filter(|c| c.is_alphanumeric()).collect();
    if name.starts_with("d163") { format!("up{name}") } else { name }
}

impl Marking {
    /// The chip to name where a message needs one as an example.
    pub const EXAMPLE: Chip = chips::PT6314;

    /// Reads a name such as `pt6315-s`, `PT6302LQ-003`, `HT16512` or `D16312GB`.
    pub fn read(text: &str) -> Option<Self> {
        let text = bare(text);
        let parts = Chip::all().flat_map(|chip| {
            let mut own = Alias::new(chip.name);
            own.size = chip.size;
            chip.aliases.iter().copied().chain([own]).map(move |part| (bare(part.name), chip, part))
        });
        let fitting = parts.filter(|(name, ..)| text.starts_with(name));
        let (name, chip, part) = fitting.max_by_key(|(name, ..)| name.len())?;
        let ending = || Ending::read(&text[name.len()..]);
        let rom = match part.rom {
            AliasRom::Untold => None,
            AliasRom::Numbered => ending()?.rom,
            AliasRom::Fixed(_) if ending().is_none() => return None,
            AliasRom::Fixed(name) => Some(name),
            AliasRom::Swapped => match ending()?.rom {
                Some("001") => Some("002"),
                Some("002") => Some("001"),
                number => number,
            },
        };
        let has_boost = part.boost_letter.is_some_and(|letter| text[name.len()..].starts_with(letter));
        let rated_brightness = if has_boost { 50 } else { 100 };
        let supply = part.supply.unwrap_or(chip.interface.supply);
        Some(Self {
            chip,
            rom: rom.map(String::from),
            size: part.size,
            supply,
            only_bus: part.only_bus,
            rated_brightness,
        })
    }
}

impl FromStr for Marking {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::read(text).ok_or_else(|| {
            let known = Chip::all().map(|chip| chip.name).collect::<Vec<_>>().join(", ");
            let hint = relative(&bare(text)).map(|chip| format!("; going by its name, try {chip}")).unwrap_or_default();
            format!("{} is not a chip that vfdd drives; use one of: {known}{hint}", quoted(text))
        })
    }
}

/// The chip that an unlisted part is likely to work as.
fn relative(name: &str) -> Option<&'static str> {
    let families = [
        (["16311", "16511"], "pt6311"),
        (["16312", "16512"], "pt6312"),
        (["16315", "16515"], "pt6315"),
        (["16314", "16514"], "pt6314"),
        (["44780", "7066"], "hd44780"),
    ];
    let family = families.into_iter().find(|(numbers, _)| numbers.iter().any(|number| name.contains(number)));
    // Noritake has a U after the size, where a module takes these commands.
    let is_cu_u = name.strip_prefix("cu").is_some_and(|rest| rest.contains('u'));
    family.map(|(_, chip)| chip).or(is_cu_u.then_some("cu-u"))
}

/// What follows a part's own number: its package, and perhaps its ROM.
struct Ending<'a> {
    rom: Option<&'a str>,
}

impl<'a> Ending<'a> {
    /// `None` if no part ends like that.
    fn read(text: &'a str) -> Option<Self> {
        let is_number = |text: &&str| text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit());
        if let Some(rest) = NEC_PACKAGES.iter().find_map(|package| text.strip_prefix(package)) {
            return Some(Self { rom: rest.get(..3).filter(is_number) });
        }
        match PACKAGES.iter().find_map(|package| text.strip_prefix(package)).unwrap_or(text) {
            "" => Some(Self { rom: None }),
            rest => is_number(&rest).then_some(Self { rom: Some(rest) }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marking_gives_the_chip_and_its_rom() {
        for (text, chip, rom) in [
            ("PT6314-001", "pt6314", Some("001")),
            ("PT6302LQ-003", "pt6302", Some("003")),
            ("HT16514-001", "pt6314", Some("002")),
            ("µPD16314GJ-002-8EU", "pt6314", Some("001")),
            ("M202MD15AJ", "pt6314", Some("002")),
            ("M0216MD-162MDBR2-J", "pt6314", None),
            ("PT6311-LQ", "pt6311", None),
            ("D16312GB", "pt6312", None),
            ("uPD16311GC-AB6", "pt6311", None),
            ("ht 16512", "pt6312", None),
            ("PT6312BLQ", "pt6312", None),
            ("PT6315 S", "pt6315-s", None),
            ("PT6315", "pt6315", None),
            ("PT6313", "pt6313-s", None),
            ("CU20045-UW5J", "cu-u", None),
            ("CU16025-UW30J", "cu-u", None),
            ("CU20045-UW4J", "cu20045-uw4j", None),
            ("HD44780UA02", "hd44780", Some("a02")),
            ("ESC/POS", "escpos", None),
            ("DM-D110-101", "escpos", None),
            ("Logic Controls", "logic-controls", None),
            ("LD9000U", "logic-controls", None),
            ("AIP1628", "tm1628", None),
            ("8MD06INKM", "8-md-06inkm", None),
            ("016SD013GINK", "16-sd-13gink", None),
            ("CIG14-0604B", "8-md-06inkm", Some("ascii")),
        ] {
            let marking = Marking::read(text).unwrap();
            assert_eq!((marking.chip.name, marking.rom.as_deref()), (chip, rom), "{text}");
        }
        for text in ["", "PT631", "PT63140", "PT6315 SOP", "HD44781", "PT6324", "CU40045-UW1J", "PT6314é"] {
            assert_eq!(Marking::read(text), None, "{text}");
        }
    }

    #[test]
    fn an_unlisted_part_is_refused_with_its_likely_relative() {
        for (text, ending) in [
            ("CS16312", "try pt6312"),
            ("16315", "try pt6315"),
            ("CU20025ECPB-U1J", "try cu-u"),
            ("SED44780", "try hd44780"),
        ] {
            assert!(text.parse::<Marking>().unwrap_err().ends_with(ending), "{text}");
        }
        assert!(!"CU20025-TW200A".parse::<Marking>().unwrap_err().contains("try"));
    }

    #[test]
    fn the_manual_lists_every_look_alike() {
        let page = include_str!("../../../docs/chips.md");
        let rows =
            page.lines().skip_while(|line| !line.starts_with("| Works as")).skip(2).take_while(|line| !line.is_empty());
        let mut listed = 0;
        for row in rows {
            let columns: Vec<&str> = row.split('|').collect();
            for part in columns[2].split(',') {
                assert_eq!(Marking::read(part).map(|marking| marking.chip), Chip::named(columns[1].trim()), "{part}");
                listed += 1;
            }
        }
        assert_eq!(listed, Chip::all().map(|chip| chip.aliases.len()).sum::<usize>());
    }
}
