//! How a menu looks, on any display.

use vfd_drivers::image::Cursor;

use super::editor::TextEditor;
use super::session::{Activity, Entry, LastAction, MenuSession, entries, index_of};
use super::{Check, Item, Kind, Scale, Tree};
use crate::screen::{Content, Result, fit_to_digits};

/// A narrower display has no room to say which entry of how many is selected.
const COUNTER_COLUMNS: usize = 16;

/// An entry of a list, as it is shown.
pub struct Line {
    pub label: String,
    /// What stands at the right.
    pub value: String,
}

pub struct List<'a> {
    pub title: &'a str,
    pub lines: Vec<Line>,
    pub selected: usize,
    /// Whether the title is a question, which even one row has to show.
    pub asks: bool,
    pub last_action: LastAction,
}

impl Line {
    pub fn plain(label: &str) -> Self {
        Self { label: label.into(), value: String::new() }
    }

    pub fn of(item: &Item, content: &Content) -> Self {
        let dots_or_segments =
            |dots: &str, segments: &str| if content.panel().has_dots() { dots } else { segments }.to_string();
        let value = match &item.kind {
            Kind::Action => String::new(),
            Kind::Menu => dots_or_segments(">", ""),
            Kind::Checkbox { state: Check::Off, .. } => dots_or_segments("☐", "off"),
            Kind::Checkbox { state: Check::On, .. } => dots_or_segments("☑", "on"),
            Kind::Checkbox { state: Check::Gray, .. } => dots_or_segments("▣", "-"),
            Kind::Choice { options, index } => options.get(*index).or(options.last()).cloned().unwrap_or_default(),
            Kind::Slider { scale, .. } | Kind::Number(scale) | Kind::Dial { scale, .. } => {
                item.kind.number(scale.value).to_string()
            }
            Kind::Text { value, rules } => rules.masked(value),
            Kind::Address { value, .. } => value.clone(),
        };
        Self { label: item.text.clone(), value }
    }
}

/// How many digits a text takes.
fn width(content: &Content, text: &str) -> usize {
    fit_to_digits(content.typeface(0).cells(text), &content.panel().rows[0]).count()
}

/// Whether a value can stand at the right, and leave enough for a label to scroll in.
fn leaves_room(content: &Content, label: &str, value: &str) -> bool {
    let room = content.panel().columns().saturating_sub(width(content, value) + 1);
    room >= width(content, label).clamp(1, content.panel().columns().div_ceil(2))
}

/// Writes a label with its value at the right. If there is no room for that, the two scroll together.
fn write_pair(content: &mut Content, row: usize, marker: &str, label: &str, value: &str) -> Result<()> {
    if value.is_empty() {
        content.set_line_parts(row, marker, label, "")
    } else if leaves_room(content, &format!("{marker}{label}"), value) {
        content.set_line_parts(row, marker, label, &format!(" {value}"))
    } else {
        content.set_line_parts(row, marker, format!("{label} {value}").trim_start(), "")
    }
}

impl List<'_> {
    pub fn draw(mut self, content: &mut Content) -> Result<()> {
        // A value that has just been set must not have to scroll into view.
        let line = &mut self.lines[self.selected];
        if self.last_action == LastAction::Set && !leaves_room(content, &format!(">{}", line.label), &line.value) {
            line.label = std::mem::take(&mut line.value);
        }
        let rows = content.panel().rows.len();
        if rows == 1 {
            return self.draw_on_one_row(content);
        }
        let first_row = usize::from(!self.title.is_empty());
        let room = rows - first_row;
        if first_row > 0 {
            let counts = self.lines.len() > room && content.panel().columns() >= COUNTER_COLUMNS;
            let counter = if counts { format!("{}/{}", self.selected + 1, self.lines.len()) } else { String::new() };
            write_pair(content, 0, "", self.title, &counter)?;
        }
        let top = self.selected.saturating_sub(room / 2).min(self.lines.len().saturating_sub(room));
        for (row, (index, line)) in (first_row..rows).zip(self.lines.iter().enumerate().skip(top)) {
            let is_selected = index == self.selected;
            write_pair(content, row, if is_selected { ">" } else { " " }, &line.label, &line.value)?;
            // Only what is selected scrolls.
            if !is_selected {
                content.set_cells(row, &content.cells(row));
            }
        }
        Ok(())
    }

    fn draw_on_one_row(&self, content: &mut Content) -> Result<()> {
        let line = &self.lines[self.selected];
        if !self.asks || self.title.is_empty() {
            return write_pair(content, 0, "", &line.label, &line.value);
        }
        if self.lines.iter().all(|line| leaves_room(content, self.title, &line.label)) {
            return write_pair(content, 0, "", self.title, &line.label);
        }
        // With no room for both, the title leads only the answer that shows first.
        let title = match self.title {
            _ if self.last_action != LastAction::Opened => String::new(),
            title if title.ends_with(char::is_alphanumeric) => format!("{title}: "),
            title => format!("{title} "),
        };
        content.set_line(0, &(title + &line.label))
    }
}

/// Draws whatever is open.
pub fn draw(session: &MenuSession, tree: &Tree, exit: Option<&str>, asks: bool, content: &mut Content) -> Result<()> {
    let Some(open) = tree.get(&session.at) else { return Ok(()) };
    match (&session.activity, &open.kind) {
        (Activity::Browsing(selected), kind) => {
            let entries = entries(tree, &session.at, exit.is_some());
            let line = |entry: &Entry| match entry {
                Entry::Item(id) => tree.get(id).map_or(Line::plain(""), |item| Line::of(item, content)),
                Entry::Exit => Line::plain(exit.unwrap_or("Back")),
            };
            let title = if kind.is_inline() { "" } else { &open.text };
            let lines = entries.iter().map(line).collect();
            List {
                title,
                lines,
                selected: index_of(selected.as_ref(), &entries),
                asks,
                last_action: session.last_action,
            }
            .draw(content)
        }
        (Activity::Sliding, Kind::Slider { scale, ends }) => draw_scale(open, scale.sound(), ends, content),
        (Activity::Sliding, _) => Ok(()),
        (Activity::Dialling(dial), _) => draw_scale(open, dial.scale, &Default::default(), content),
        (Activity::Editing(editor), _) => draw_editor(&open.text, editor, content),
    }
}

/// The title and the number, and under them a bar if there is a row for it.
fn draw_scale(item: &Item, scale: Scale, [low, high]: &[String; 2], content: &mut Content) -> Result<()> {
    let (title, value) = (item.text.as_str(), item.kind.number(scale.value).to_string());
    // The number has to stand still, even if the title has to go.
    let title = if leaves_room(content, title, &value) { title } else { "" };
    write_pair(content, 0, "", title, &value)?;
    let rows = content.panel().rows.len();
    if rows == 1 {
        return Ok(());
    }
    content.set_line_parts(rows / 2, low, "", high)?;
    let percent = 100.0 * f64::from(scale.value.abs_diff(scale.min)) / f64::from(scale.span().max(1));
    content.set_bar(rows / 2, 0, 0, percent)
}

/// The title, and under it as much around the cursor as fits. On one row, the title needs room beside that.
fn draw_editor(title: &str, editor: &TextEditor, content: &mut Content) -> Result<()> {
    let row = usize::from(content.panel().rows.len() > 1);
    content.set_line(0, editor.complaint.unwrap_or(title))?;
    if row == 0 && editor.complaint.is_some() {
        return Ok(());
    }
    let (mut symbols, mut cursor) = editor.shown();
    if row == 0 && !title.is_empty() && width(content, title) + 1 + editor.longest() <= content.panel().columns() {
        symbols.splice(..0, title.chars().chain([' ']));
        cursor += title.chars().count() + 1;
    }
    let digits = content.panel().rows[row].clone();
    let laid = |symbols: &[char]| {
        Vec::from_iter(fit_to_digits(content.typeface(row).cells(&String::from_iter(symbols)), &digits))
    };
    let first = (0..=cursor).find(|first| laid(&symbols[*first..cursor]).len() < digits.len()).unwrap_or(cursor);
    let (column, cells) = (laid(&symbols[first..cursor]).len(), laid(&symbols[first..]));
    content.set_cells(row, &cells);
    // A block of segments would read as an 8.
    content.cursor = Some(Cursor { row, column, underline: true, blink: content.panel().has_dots() });
    Ok(())
}
