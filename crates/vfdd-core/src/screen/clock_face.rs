//! What a clock is asked to show.

use jiff::ZonedDateTime;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::TimeZone;

/// How a screen shows the time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClockFace {
    /// A `strftime` format. Without one, seconds show if there is room for them and their separator.
    pub format: Option<String>,
    /// Whether the separators are dark for the second half of each second.
    pub blink: bool,
    /// The time zone, if it is not the system's.
    pub zone: Option<TimeZone>,
}

impl ClockFace {
    /// Says what is wrong with a format, if anything is.
    pub fn check_format(format: &str) -> Result<(), String> {
        strftime(format, &ZonedDateTime::default()).map(drop).map_err(|error| error.to_string())
    }
}

/// With the C locale's forms of `%c`, `%x` and their like.
pub fn strftime(format: &str, time: &ZonedDateTime) -> Result<String, jiff::Error> {
    BrokenDownTime::from(time).to_string_with_config(&Config::new().custom(PosixCustom::new()), format)
}
