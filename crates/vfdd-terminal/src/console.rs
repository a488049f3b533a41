//! Pictures of displays on the whole terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{SystemTime, UNIX_EPOCH};

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::style::Print;
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, queue};
use tokio::sync::mpsc;
use vfdd_core::picture::{Picture, TerminalStyle, draw};

/// The whole terminal, which is put back as it was when this is dropped.
pub struct Console {
    keys: mpsc::Receiver<KeyEvent>,
    shown: (Vec<String>, (u16, u16)),
}

impl Console {
    /// Takes over the terminal, if there is one.
    pub fn open() -> io::Result<Option<Self>> {
        if !io::stdout().is_terminal() || std::env::var_os("TERM").is_some_and(|name| name == "dumb") {
            return Ok(None);
        }
        let (sender, keys) = mpsc::channel(64);
        if terminal::enable_raw_mode().is_ok() {
            std::thread::spawn(move || {
                while let Ok(event) = event::read() {
                    if let Event::Key(key) = event {
                        sender.try_send(key).ok();
                    }
                }
            });
        }
        let console = Self { keys, shown: Default::default() };
        execute!(io::stdout(), EnterAlternateScreen, cursor::Hide)?;
        Ok(Some(console))
    }

    /// The next key, or `None` for one that means quit: q, Escape or Ctrl-C.
    pub async fn key(&mut self) -> Option<KeyCode> {
        let Some(key) = self.keys.recv().await else { return std::future::pending().await };
        let quit = matches!(key.code, KeyCode::Esc | KeyCode::Char('q'))
            || key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL);
        (!quit).then_some(key.code)
    }

    /// Shows titled pictures, as large as fits, and `footer` under them.
    pub fn show(&mut self, pictures: &[(String, Picture)], footer: &[String]) -> io::Result<()> {
        let size = terminal::size().ok().filter(|(columns, _)| *columns > 0).unwrap_or((80, 24));
        let (width, height) = (usize::from(size.0), usize::from(size.1));
        // Left to the terminal to wrap, so that a command can be copied in one piece.
        let footer_rows: usize = footer.iter().map(|line| line.chars().count().div_ceil(width).max(1)).sum();
        let style = TerminalStyle {
            width,
            large: true,
            colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
            blink: SystemTime::now().duration_since(UNIX_EPOCH).is_ok_and(|time| time.subsec_millis() < 500),
        };
        let mut lines = arrange(pictures, style);
        if lines.len() + footer_rows > height {
            lines = arrange(pictures, TerminalStyle { large: false, ..style });
        }
        lines.truncate(height.saturating_sub(footer_rows));
        lines.extend_from_slice(footer);
        if (&lines, size) == (&self.shown.0, self.shown.1) {
            return Ok(());
        }
        let mut frame = Vec::new();
        queue!(frame, cursor::MoveTo(0, 0))?;
        for (index, line) in lines.iter().enumerate() {
            // Clearing comes first, since after a full line it would take the last character with it.
            let rest =
                if index + footer.len() == lines.len() { ClearType::FromCursorDown } else { ClearType::CurrentLine };
            queue!(frame, Print(if index > 0 { "\r\n" } else { "" }), Clear(rest), Print(line))?;
        }
        self.shown = (lines, size);
        io::stdout().write_all(&frame).and_then(|()| io::stdout().flush())
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        execute!(io::stdout(), cursor::Show, LeaveAlternateScreen).ok();
        terminal::disable_raw_mode().ok();
    }
}

/// Draws titled pictures side by side where there is room, and else one under another.
pub fn arrange(pictures: &[(String, Picture)], style: TerminalStyle) -> Vec<String> {
    let (mut lines, mut top, mut used) = (Vec::<String>::new(), 0, 0);
    for (title, picture) in pictures {
        let (block, width) = draw(picture, title, style);
        if used + width > style.width || block.len() != lines.len() - top {
            top = lines.len();
            used = 0;
            lines.resize(top + block.len(), String::new());
        }
        for (line, part) in lines[top..].iter_mut().zip(block) {
            line.push_str(&part);
        }
        used += width;
    }
    lines
}
