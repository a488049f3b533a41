//! The clock. The daemon draws one of ordinary digits by itself, from a format with the day's names written out.

use vfdd_terminal::wall_clock;

use crate::config::ClockConfig;
use crate::screens::context::Context;
use crate::screens::drawing::render;
use crate::screens::page::{DaemonClock, Geometry, Page};
use crate::template::{Language, Now, RowTemplate};

const TIME: &str = "%H:%M:%S";

/// Four big digits and their colon.
const BIG_COLUMNS: usize = 13;

/// The forms of the date, from the longest. `DM` stands for the day and the month in the language's order, and `dm` for the same
/// with the month's short name.
const DATES: [&str; 5] = ["%A DM", "%a DM", "%a dm", "DM", "dm"];

pub fn pages(config: &ClockConfig, context: &mut Context) -> Vec<Page> {
    let geometry = context.geometry;
    if config.is_big && has_room_for_big(geometry) {
        return render(
            &big_rows(config.format.as_deref().unwrap_or("%H:%M"), geometry),
            &["now".into()].into(),
            context,
        );
    }
    let (now, language) = (context.now(), context.language());
    let format = match (&config.format, formats(&now, language, geometry)) {
        (Some(format), _) => format.clone(),
        // The daemon's own choice also fits four digits.
        (None, formats) if formats.len() == 1 => String::new(),
        (None, formats) => formats.join("%n"),
    };
    let clock = DaemonClock { format: language.translate(&format, &now.time), blinks: config.blinks };
    vec![Page { clock: Some(clock), ..Page::default() }]
}

/// The same layout as templates.
pub fn rows(geometry: &Geometry, is_big: bool) -> Vec<RowTemplate> {
    if is_big && has_room_for_big(geometry) {
        return big_rows("%H:%M", geometry);
    }
    let language = Language::of_system();
    let row =
        |format: &String| if format.is_empty() { String::new() } else { format!("{{{{ now | date('{format}') }}}}") };
    formats(&Now::new(wall_clock(), language), language, geometry).iter().map(row).map(RowTemplate::plain).collect()
}

fn has_room_for_big(geometry: &Geometry) -> bool {
    geometry.has_dots && geometry.rows >= 2 && geometry.columns >= BIG_COLUMNS
}

fn big_rows(format: &str, geometry: &Geometry) -> Vec<RowTemplate> {
    let format = format.replace('\\', r"\\").replace('\'', r"\'");
    (0..geometry.rows).map(|row| RowTemplate::plain(format!("{{{{ now | date('{format}') | big({row}) }}}}"))).collect()
}

/// The format of each row: the time, and as much of the date as fits today.
fn formats(now: &Now, language: Language, geometry: &Geometry) -> Vec<String> {
    let fits = |format: &String| now.format(format).is_ok_and(|text| geometry.width(&text) <= geometry.columns);
    let first_that_fits = |forms: &[&str]| {
        let [long, short] = if language.puts_month_first() { ["%B %-d", "%b %-d"] } else { ["%-d %B", "%-d %b"] };
        forms.iter().map(|form| form.replace("DM", long).replace("dm", short)).find(fits).unwrap_or_default()
    };
    let weekday_and_date = || [first_that_fits(&["%A", "%a"]), first_that_fits(&["DM %Y", "dm %Y", "dm"])];
    match geometry.rows {
        _ if geometry.columns < TIME.len() => vec!["%H:%M".into()],
        ..=1 => vec![TIME.into()],
        2 => vec![TIME.into(), first_that_fits(&DATES)],
        3 => [TIME.into()].into_iter().chain(weekday_and_date()).collect(),
        _ => [TIME.into(), String::new()].into_iter().chain(weekday_and_date()).collect(),
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::date;
    use jiff::tz::TimeZone;

    use super::*;

    #[test]
    fn the_date_is_as_long_as_there_is_room_for() {
        for (language, columns, rows, wanted) in [
            ("C", 20, 2, "18:05:03|Thursday 24 December"),
            ("de", 20, 2, "18:05:03|Do 24 Dezember"),
            ("en_US", 12, 2, "18:05:03|Thu Dec 24"),
            ("C", 8, 2, "18:05:03|24 Dec"),
            ("fr", 20, 4, "18:05:03||jeudi|24 décembre 2026"),
            ("C", 40, 1, "18:05:03"),
        ] {
            let language = Language::named(language).unwrap();
            let now = Now::new(date(2026, 12, 24).at(18, 5, 3, 0).to_zoned_datetime(TimeZone::UTC).unwrap(), language);
            let formats = formats(&now, language, &Geometry { columns, rows, has_dots: true, ..Geometry::default() });
            assert_eq!(now.format(&formats.join("|")).unwrap(), wanted);
        }
    }
}
