//! The layouts of the ready-made screens, for each size of display.

pub mod clock;
pub mod format;
pub mod playing;
pub mod spectrum;
pub mod system;

use vfdd_client::DisplayInfo;

use super::page::Geometry;
use crate::config::ReadyMade;
use crate::template::RowTemplate;

/// A `[[screen]]` table with a ready-made screen's layout for a display, for its owner to change.
pub fn ready_made_as_config(screen: ReadyMade, display: &DisplayInfo, is_big: bool) -> String {
    let geometry = Geometry::of(display);
    let rows: Vec<RowTemplate> = match screen {
        ReadyMade::Playing => playing::track_rows(&geometry),
        ReadyMade::Spectrum => {
            (0..geometry.rows).map(|row| RowTemplate::plain(format!("{{{{ spectrum[{row}] }}}}"))).collect()
        }
        ReadyMade::Clock => clock::rows(&geometry, is_big),
        ReadyMade::System => system::rows(),
    };
    let rows: String = rows.iter().map(|row| format!("  {row},\n")).collect();
    format!("[[screen]]\nshow = \"{}\"\nrows = [\n{rows}]", screen.name())
}
