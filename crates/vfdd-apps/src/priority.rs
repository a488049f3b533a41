use clap::builder::{PossibleValuesParser, TypedValueParser};
use vfdd_client::Priority::{self, Alert, Background, Foreground, Hidden, Info};

/// The values of `--priority`, from `lowest` up. The highest is left to the commands that examine a display.
pub fn priority_parser(lowest: Priority) -> impl TypedValueParser<Value = Priority> {
    let offered = [Hidden, Background, Info, Foreground, Alert].into_iter().filter(|priority| *priority >= lowest);
    PossibleValuesParser::new(offered.map(Priority::name)).try_map(|name| name.parse::<Priority>())
}
