//! What a display shows, as far as a capture has told.

use std::collections::BTreeSet;

use serde::Serialize;
use vfd_drivers::image::{Character, Lights, Outputs};
use vfd_drivers::{Bitmap, Chip, Segments, Size};
use vfd_sim::{Scan, blank_codes};
use vfdd_core::font::{self, REPLACEMENT, Rom};
use vfdd_core::marking::Marking;
use vfdd_core::panel::{Digit, DigitKind, KeyPosition, Output, Panel};
use vfdd_core::picture::{Picture, Viewer};

use super::segments::{Readings, Shapes, read_row};

/// Stands for a cell whose RAM the capture has not written.
pub const UNKNOWN: char = '░';

/// A chip with its display.
pub struct DisplayReader {
    pub(super) chip: Chip,
    panel: Panel,
    rom: Rom,
    /// Whether the panel is only the largest that the chip can have.
    is_guessed: bool,
    /// For each digit of segments in the text, by its column.
    shapes: Vec<Option<Shapes>>,
}

/// What a display shows at one moment.
#[derive(Clone, Default, PartialEq, Serialize)]
pub struct View {
    /// Without the blanks at their ends.
    pub lines: Vec<String>,
    /// In percent.
    pub brightness: u8,
    pub cursor: Option<CursorView>,
    /// The icons that are lit.
    pub icons: Vec<String>,
    /// The cells that show a pattern from CGRAM.
    pub glyphs: Vec<GlyphView>,
    /// The outputs that are lit one by one, such as `G4.9`.
    pub outputs: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct CursorView {
    pub row: usize,
    pub column: usize,
    pub underline: bool,
    pub blink: bool,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct GlyphView {
    row: usize,
    column: usize,
    rows: [u8; 8],
}

fn chequer() -> Bitmap {
    Bitmap::from_fn(|x, y| y < 7 && x % 2 == 0 && y % 2 == 0)
}

/// What a model and its twin agree on. A cell of dots on which they differ is a chequer.
pub fn known([lights, twin]: &[Lights; 2]) -> Lights {
    let cell = |pair: (&Character, &Character)| match pair {
        (own, other) if own == other => *own,
        // Many drivers leave out the cursor's row.
        (Character::Pattern(own), Character::Pattern(other)) if own.cut_to(7) == other.cut_to(7) => {
            Character::Pattern(own.cut_to(7))
        }
        _ => Character::Pattern(chequer()),
    };
    let lines = lights.characters.iter().zip(&twin.characters);
    Lights {
        level: lights.level,
        characters: lines.map(|(own, other)| own.iter().zip(other).map(cell).collect()).collect(),
        outputs: lights.outputs.iter().zip(&twin.outputs).map(|(own, other)| Outputs(own.0 & other.0)).collect(),
        ports: lights.ports & twin.ports,
        cursor: lights.cursor.filter(|_| lights.cursor == twin.cursor),
    }
}

impl DisplayReader {
    /// A display that is known.
    pub fn new(chip: Chip, panel: Panel, mut rom: Rom) -> Self {
        // A map names only the codes that vfdd writes, and other drivers clear the display with any blank one.
        if let Some(name) = chip.rom_names().find(|name| Rom::built_in(chip, name).as_ref() == Some(&rom)) {
            blank_codes(chip.name, name).for_each(|code| rom.add_blank(code));
        }
        let shapes = |digit: &Digit| match digit.face {
            DigitKind::Segments(font) => Some(Shapes::of(digit, font)),
            DigitKind::Dots { .. } => None,
        };
        Self { chip, shapes: panel.rows[0].iter().map(shapes).collect(), panel, rom, is_guessed: false }
    }

    /// Takes it that only the cells which the capture uses are there.
    pub fn guessed(self) -> Self {
        Self { is_guessed: true, ..self }
    }

    /// The size that a marking tells, or else the largest that has `rows`, or up to two.
    pub fn largest(marking: &Marking, rows: Option<usize>) -> Size {
        let rows = rows.or(marking.size.map(|size| size.rows)).unwrap_or(2.min(*marking.chip.rows().end()));
        let most = *marking.chip.columns(rows).end();
        Size { columns: marking.size.map_or(most, |size| size.columns.min(most)), rows }
    }

    pub(super) fn scan(&self) -> Scan {
        Scan { grids: self.panel.grids, lines: self.chip.dots().map_or(1, |dots| dots.lines(self.panel.rows.len())) }
    }

    /// The text that these codes are in the ROM.
    pub(super) fn spell(&self, codes: &[u8]) -> String {
        let spell = |code: &u8| match self.chip.dots() {
            Some(dots) if *code < dots.first_rom_code => format!("{{glyph {}}}", usize::from(*code) % dots.glyph_slots),
            _ => self.rom.character(*code).unwrap_or(REPLACEMENT).into(),
        };
        codes.iter().map(spell).collect()
    }

    /// Whether this code of the ROM lights nothing.
    pub(super) fn is_blank(&self, code: u8) -> bool {
        self.rom.character(code) == Some(' ')
    }

    /// The panel's name for a key, or else its place.
    pub(super) fn key_name(&self, (source, input): (u8, u8)) -> String {
        let position = KeyPosition { source, input };
        self.panel.keys.get(&position).cloned().unwrap_or_else(|| position.to_string())
    }

    fn viewer(&self) -> Viewer<'_> {
        Viewer { chip: self.chip, panel: &self.panel, rom: &self.rom }
    }

    /// The picture of `lights`. A guessed display is cut to `columns`.
    pub(super) fn picture(&self, lights: &Lights, columns: usize) -> Picture {
        let mut picture = self.viewer().picture(lights);
        if self.is_guessed {
            for row in &mut picture.rows {
                row.truncate(columns.max(1));
            }
        }
        picture
    }

    /// Those of these outputs that are no part of the panel.
    pub(super) fn strangers<'a>(&self, outputs: &'a [String]) -> Vec<&'a str> {
        let digits = self.panel.rows.iter().chain(self.panel.fields.values()).flatten();
        let wires = digits.flat_map(|digit| &digit.wires).map(|(_, output)| output);
        let parts: BTreeSet<String> =
            wires.chain(self.panel.icons.values().flat_map(|icon| &icon.outputs)).map(Output::to_string).collect();
        outputs.iter().filter(|output| !parts.contains(*output)).map(String::as_str).collect()
    }

    /// What it shows while a model and its twin light this.
    pub(super) fn view(&self, both: &[Lights; 2]) -> View {
        let lights = known(both);
        let mut view = View { brightness: self.chip.dimming.brightness(lights.level), ..View::default() };
        for row in 0..self.panel.rows.len() {
            let line = self.read_row(row, &lights, both, &mut view);
            let is_padding = |c: char| c == ' ' || c == UNKNOWN && self.is_guessed;
            view.lines.push(line.trim_end_matches(is_padding).into());
        }
        let is_lit = |output: &Output| self.viewer().is_lit(*output, &lights) && !self.is_unknown(*output, both);
        let icons = self.panel.icons.iter().filter(|(_, icon)| icon.outputs.iter().any(is_lit));
        view.icons = icons.map(|(name, _)| name.clone()).collect();
        for (grid, outputs) in lights.outputs.iter().enumerate() {
            view.outputs.extend(outputs.iter().map(|index| Output::Grid { grid, index }.to_string()));
        }
        view
    }

    fn is_unknown(&self, output: Output, [lights, twin]: &[Lights; 2]) -> bool {
        self.viewer().is_lit(output, lights) != self.viewer().is_lit(output, twin)
    }

    /// Also notes the row's cursor and glyphs in `view`.
    fn read_row(&self, row: usize, lights: &Lights, both: &[Lights; 2], view: &mut View) -> String {
        let (mut shapes, mut marks) = (Vec::new(), Vec::new());
        for (column, digit) in self.panel.rows[row].iter().enumerate() {
            let wires = digit.wires.iter().filter(|(_, output)| !self.is_unknown(*output, both));
            let known_wires = wires.clone().count();
            let lit: Segments = wires
                .filter(|(_, output)| self.viewer().is_lit(*output, lights))
                .map(|(segments, _)| *segments)
                .collect();
            marks.push([(Segments::COLON, ':'), (Segments::POINT, '.')].into_iter().find(|(mark, _)| lit.meets(*mark)));
            shapes.push(match (digit.face, &self.shapes[column]) {
                (DigitKind::Dots { row: line, grid }, _) => {
                    if let Some(cursor) = lights.cursor.filter(|cursor| (cursor.row, cursor.column) == (line, grid)) {
                        view.cursor =
                            Some(CursorView { row, column, underline: cursor.underline, blink: cursor.blink });
                    }
                    let cell = lights.characters.get(line).and_then(|cells| cells.get(grid));
                    if let Some(Character::Pattern(pattern)) =
                        cell.filter(|cell| **cell != Character::Pattern(chequer()))
                    {
                        view.glyphs.push(GlyphView { row, column, rows: pattern.rows() });
                    }
                    Readings::only(cell.map_or(' ', |cell| self.read_cell(*cell)))
                }
                (_, Some(own)) if known_wires == digit.wires.len() => own.read(lit),
                _ => Readings::only(UNKNOWN),
            });
        }
        let cells = read_row(&shapes).into_iter().zip(marks);
        cells.flat_map(|(character, mark)| [Some(character), mark.map(|(_, mark)| mark)]).flatten().collect()
    }

    fn read_cell(&self, cell: Character) -> char {
        match cell {
            Character::Rom(code) => self.rom.character(code).unwrap_or(REPLACEMENT),
            Character::Letter(letter) => letter,
            Character::Pattern(pattern) if pattern == chequer() => UNKNOWN,
            Character::Pattern(pattern) if self.rom.top > 0 => {
                font::recognise_dots(Bitmap::new(&pattern.rows()[self.rom.top..])).unwrap_or(REPLACEMENT)
            }
            Character::Pattern(pattern) => font::recognise_dots(pattern.cut_to(7)).unwrap_or(REPLACEMENT),
        }
    }
}
