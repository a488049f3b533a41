//! Numbers with a fixed number of decimal places.

use std::fmt;
use std::str::FromStr;

/// A number such as 87.5, counted in its last place so that no step is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// 875 for 87.5.
    pub units: i32,
    /// How many figures follow the point.
    pub places: u8,
}

impl Decimal {
    /// The most places that one can have.
    pub const MOST_PLACES: u8 = 6;

    /// The same number with more places, if it still fits.
    pub fn with_places(self, places: u8) -> Option<Self> {
        let factor = 10_i32.checked_pow(places.checked_sub(self.places)?.into())?;
        Some(Self { units: self.units.checked_mul(factor)?, places })
    }
}

impl FromStr for Decimal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
        let is_plain = fraction.len() <= Self::MOST_PLACES.into() && fraction.bytes().all(|byte| byte.is_ascii_digit());
        let units = format!("{whole}{fraction}").parse().ok().filter(|_| is_plain);
        let units = units.ok_or("give a number like 5 or -0.25, of up to nine figures and six decimals")?;
        Ok(Self { units, places: fraction.len() as u8 })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let places = usize::from(self.places);
        write!(f, "{:.places$}", f64::from(self.units) / 10_f64.powi(self.places.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_keeps_the_places_that_it_was_written_with() {
        let again = |text: &str| text.parse::<Decimal>().map(|number| number.to_string()).unwrap_or_default();
        assert_eq!(
            ["-5", "0.50", "-.05", "+1,5", "-2147.483648"].map(again),
            ["-5", "0.50", "-0.05", "1.5", "-2147.483648"]
        );
        assert_eq!(["", ".", ".-5", "1e3", "0.1234567", "9999999999"].map(again), [""; 6]);
    }
}
