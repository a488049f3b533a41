//! The methods and writable properties of `io.vfdd1.Screen`.

use zbus::Variant;

use super::call::Call;
use super::error::{Error, Result};
use super::options::{Dictionary, Options};
use crate::display::Display;
use crate::glass::Cursor;
use crate::panel::Output;
use crate::screen::{self, Content, Pattern, ScreenId};
use crate::text::quoted;

/// Anyone may write to the base screen, and only its creator to any other.
fn check_owner(call: &Call, display: &Display, id: ScreenId) -> Result<()> {
    if id == ScreenId::BASE
        || display.read(|model, _| model.stage().get(id).map(|screen| screen.owner == call.owner()))?
    {
        return Ok(());
    }
    Err(Error::own("NotOwner", "only the connection that created a screen may write to it"))
}

pub fn call(call: &Call, display: &Display, id: ScreenId) -> Result<()> {
    check_owner(call, display, id)?;
    let edit = |edit: &dyn Fn(&mut Content) -> screen::Result<()>| Ok(display.update(|model| model.edit(id, edit))?);
    match call.member {
        "SetText" => {
            let text = call.arguments()?;
            edit(&|content| content.set_text(text))
        }
        "SetLine" => {
            let (row, text): (u32, _) = call.arguments()?;
            edit(&|content| content.set_line(row as usize, text))
        }
        "WriteAt" => {
            let (row, column, text): (u32, u32, _) = call.arguments()?;
            edit(&|content| content.write_at(row as usize, column as usize, text))
        }
        "Clear" => edit(&|content| {
            content.clear();
            Ok(())
        }),
        "SetIcon" => {
            let (name, lit) = call.arguments()?;
            edit(&|content| content.set_icon(name, lit))
        }
        "SetField" => {
            let (name, text) = call.arguments()?;
            edit(&|content| content.set_field(name, text))
        }
        "SetBar" => {
            let (row, column, width, percent): (u32, u32, u32, _) = call.arguments()?;
            edit(&|content| content.set_bar(row as usize, column as usize, width as usize, percent))
        }
        "DefineGlyph" => {
            let (character, rows) = call.arguments()?;
            edit(&|content| content.define_glyph(character, rows))
        }
        "SetCursor" => {
            let (row, column, underline, blink): (u32, u32, _, _) = call.arguments()?;
            let cursor = Cursor { row: row as usize, column: column as usize, underline, blink };
            edit(&|content| {
                content.check_cell(cursor.row, cursor.column).map(|()| content.cursor = cursor.if_visible())
            })
        }
        "SetLampTest" => show(display, id, call.arguments::<bool>()?.then_some(Pattern::AllOn)),
        "SetOutputs" => {
            let (grids, names): (u32, Vec<&str>) = call.arguments()?;
            show(display, id, outputs(display, grids as usize, &names)?)
        }
        "Update" => update(display, id, call.arguments()?),
        "Close" if id == ScreenId::BASE => {
            Err(Error::own("InvalidArgument", "the base screen cannot be closed; use Clear"))
        }
        "Close" => {
            display.update(|model| model.close(id));
            Ok(())
        }
        other => Err(Error::unknown_method(other)),
    }
}

/// Returns whether the property can be written.
pub fn set(call: &Call, display: &Display, id: ScreenId, property: &str, value: Variant) -> Result<bool> {
    let option = match property {
        "Text" => "text",
        "Priority" => "priority",
        "Align" => "align",
        "Scroll" => "scroll",
        "ScrollStepMs" => "scroll_step_ms",
        "ScrollPauseMs" => "scroll_pause_ms",
        _ => return Ok(false),
    };
    check_owner(call, display, id)?;
    update(display, id, Dictionary::from([(option, value)])).map(|()| true)
}

fn update(display: &Display, id: ScreenId, changes: Dictionary) -> Result<()> {
    let options = Options::new(changes, &["turn_ms"])?;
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
    let chip = display.config.chip;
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
