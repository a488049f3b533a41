use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

/// The local time, in the zone that the system has at this moment.
pub fn wall_clock() -> ZonedDateTime {
    // `TimeZone::system` would keep its answer for five minutes.
    let variable = std::env::var_os("TZ");
    let zone = TimeZone::try_system_with_tz_env(variable.as_ref().map(|zone| zone.as_encoded_bytes()));
    Timestamp::now().to_zoned_datetime(zone.unwrap_or(TimeZone::UTC))
}
