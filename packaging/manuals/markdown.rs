//! The Markdown of `docs/` as the body of a manual page.

use clap_mangen::roff::{Inline, Roff, bold, roman};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

/// A page as it is being written.
#[derive(Default)]
struct Writer {
    page: Roff,
    /// The text of the paragraph, heading or cell that is under way.
    text: Vec<Inline>,
    /// The cells of the row that is under way.
    cells: Vec<Vec<Inline>>,
    /// The headings of the table's columns.
    columns: Vec<String>,
    strong: bool,
}

fn plain(text: &[Inline]) -> String {
    text.iter()
        .map(|inline| match inline {
            Inline::Roman(text) | Inline::Bold(text) | Inline::Italic(text) => text.as_str(),
            Inline::LineBreak => " ",
        })
        .collect()
}

/// Text that keeps its lines, set in from the margin.
pub fn verbatim(page: &mut Roff, text: &str) {
    page.control("PP", []).control("RS", []).control("nf", []);
    for line in text.lines() {
        page.text([roman(line)]);
    }
    page.control("fi", []).control("RE", []);
}

impl Writer {
    fn end(&mut self, tag: TagEnd) {
        if matches!(tag, TagEnd::Link | TagEnd::Emphasis | TagEnd::Strong) {
            self.strong = false;
            return;
        }
        let text = std::mem::take(&mut self.text);
        match tag {
            TagEnd::Heading(HeadingLevel::H1) => drop(self.page.control("SH", [plain(&text).to_uppercase().as_str()])),
            TagEnd::Heading(_) => drop(self.page.control("SS", [plain(&text).as_str()])),
            TagEnd::Paragraph => drop(self.page.control("PP", []).text(text)),
            TagEnd::Item => drop(self.page.control("IP", ["-", "2"]).text(text)),
            TagEnd::CodeBlock => verbatim(&mut self.page, &plain(&text)),
            TagEnd::TableCell => self.cells.push(text),
            TagEnd::TableHead => self.columns = self.cells.drain(..).map(|cell| plain(&cell)).collect(),
            TagEnd::TableRow => self.row(),
            _ => {}
        }
    }

    /// A row becomes an entry of a list, since a table of sentences does not fit a terminal.
    fn row(&mut self) {
        let mut cells = self.cells.drain(..);
        self.page.control("TP", []).text(cells.next().unwrap_or_default());
        let mut filled: Vec<_> = self.columns.iter().skip(1).zip(cells).filter(|(_, cell)| !cell.is_empty()).collect();
        filled.sort_by_key(|(column, _)| *column != "Meaning");
        for (column, cell) in filled {
            let label = (column != "Meaning").then(|| roman(format!("{column}: ")));
            self.page.text(label.into_iter().chain(cell).collect::<Vec<_>>()).control("br", []);
        }
    }
}

pub fn to_roff(markdown: &str) -> Roff {
    let mut writer = Writer::default();
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Strong) => writer.strong = true,
            Event::Text(text) if writer.strong => writer.text.push(bold(&*text)),
            Event::Text(text) => writer.text.push(roman(&*text)),
            Event::Code(text) => writer.text.push(bold(&*text)),
            Event::SoftBreak => writer.text.push(roman(" ")),
            Event::End(tag) => writer.end(tag),
            _ => {}
        }
    }
    writer.page
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_keeps_its_items() {
        assert_eq!(super::to_roff("- one\n- two").to_roff(), ".IP - 2\none\n.IP - 2\ntwo\n");
    }

    #[test]
    fn a_table_becomes_a_list() {
        let page =
            super::to_roff("| Key | Default | Meaning |\n|---|---|---|\n| `rows` | 1 | How [many](x.md) |").to_roff();
        assert_eq!(page, ".TP\n\\fBrows\\fR\nHow many\n.br\nDefault: 1\n.br\n");
    }
}
