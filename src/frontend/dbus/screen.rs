//! What the members of `io.vfdd1.Screen` do.

use vfd_drivers::image::Cursor;
use vfdd_core::panel::Output;
use vfdd_core::screen::{self, Content, Owner, Pattern, ScreenId};
use vfdd_text::quoted;

use super::error::{Error, Result};
use super::members::{ScreenMethod, ScreenProperty};
use super::options::{Dictionary, Options, TURN};
use crate::display::Display;

/// Anyone may write to the base screen, and only its creator to any other.
fn check_owner(caller: &Owner, display: &Display, id: ScreenId) -> Result<()> {
    if id == ScreenId::BASE || display.read(|model, _| model.arbiter().get(id).map(|screen| screen.owner == *caller))? {
        return Ok(());
    }
    Err(Error::own("NotOwner", "only the connection that created a screen may write to it"))
}

pub fn call(caller: &Owner, display: &Display, id: ScreenId, method: ScreenMethod) -> Result<()> {
    check_owner(caller, display, id)?;
    let edit = |edit: &dyn Fn(&mut Content) -> screen::Result<()>| Ok(display.update(|model| model.edit(id, edit))?);
    match method {
        ScreenMethod::SetText { text } => edit(&|content| content.set_text(text)),
        ScreenMethod::SetLine { row, text } => edit(&|content| content.set_line(row, text)),
        ScreenMethod::SetLineParts { row, left, text, right } => {
            edit(&|content| content.set_line_parts(row, left, text, right))
        }
        ScreenMethod::WriteAt { row, column, text } => edit(&|content| content.write_at(row, column, text)),
        ScreenMethod::Clear => edit(&|content| {
            content.clear();
            Ok(())
        }),
        ScreenMethod::SetIcon { name, lit } => edit(&|content| content.set_icon(name, lit)),
        ScreenMethod::SetField { name, text } => edit(&|content| content.set_field(name, text)),
        ScreenMethod::SetBar { row, column, width, percent } => {
            edit(&|content| content.set_bar(row, column, width, percent))
        }
        ScreenMethod::DefineGlyph { character, rows } => edit(&|content| content.define_glyph(character, &rows)),
        ScreenMethod::SetCursor { row, column, underline, blink } => edit(&|content| {
            content.check_cell(row, column)?;
            content.cursor = Cursor { row, column, underline, blink }.if_visible();
            Ok(())
        }),
        ScreenMethod::SetLampTest { on } => show(display, id, on.then_some(Pattern::AllOn)),
        ScreenMethod::SetOutputs { grids, outputs: names } => show(display, id, outputs(display, grids, &names)?),
        ScreenMethod::Update { changes } => update(display, id, changes),
        ScreenMethod::TakeTurn => Ok(display.update(|model| model.arbiter_mut().take_turn(id))?),
        ScreenMethod::Close if id == ScreenId::BASE => {
            Err(Error::own("InvalidArgument", "the base screen cannot be closed; use Clear"))
        }
        ScreenMethod::Close => {
            display.update(|model| model.close(id));
            Ok(())
        }
    }
}

pub fn set(caller: &Owner, display: &Display, id: ScreenId, property: ScreenProperty) -> Result<()> {
    let option = match property {
        ScreenProperty::Text { value } => ("text", value),
        ScreenProperty::Priority { value } => ("priority", value),
        ScreenProperty::Align { value } => ("align", value),
        ScreenProperty::Scroll { value } => ("scroll", value),
        ScreenProperty::ScrollStepMs { value } => ("scroll_step_ms", value),
        ScreenProperty::ScrollPauseMs { value } => ("scroll_pause_ms", value),
    };
    call(caller, display, id, ScreenMethod::Update { changes: std::iter::once(option).collect() })
}

fn update(display: &Display, id: ScreenId, changes: Dictionary) -> Result<()> {
    let options = Options::new(changes, &[&TURN[..], &["keep_scrolling"]].concat())?;
    let ranking = options.ranking()?;
    if ranking.is_some() && id == ScreenId::BASE {
        return Err(Error::own("InvalidArgument", "the base screen has no priority or turn; use CreateScreen"));
    }
    Ok(display.update(|model| {
        model.edit(id, |content| options.write(content))?;
        ranking.map_or(Ok(()), |ranking| model.adjust(id, ranking))
    })?)
}

fn show(display: &Display, id: ScreenId, pattern: Option<Pattern>) -> Result<()> {
    let edit = |content: &mut Content| {
        content.pattern = pattern;
        Ok(())
    };
    Ok(display.update(|model| model.edit(id, edit))?)
}

fn outputs(display: &Display, grids: usize, names: &[&str]) -> screen::Result<Option<Pattern>> {
    let chip = display.config().chip;
    if grids > chip.max_grids() {
        return Err(screen::Error::OutOfRange(format!(
            "the {chip} has {} grids with single outputs",
            chip.max_grids()
        )));
    }
    let output = |name: &&str| {
        let output = Output::parse(name);
        let output = output
            .ok_or_else(|| screen::Error::InvalidArgument(format!("{} is not an output like G4.9", quoted(name))))?;
        output.check(chip, grids).map(|()| output).map_err(screen::Error::OutOfRange)
    };
    let lit = names.iter().map(output).collect::<screen::Result<_>>()?;
    Ok((grids > 0).then_some(Pattern::Outputs { grids, lit }))
}
