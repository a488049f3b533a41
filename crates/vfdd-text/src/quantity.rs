//! Numbers as people write them, with or without a unit.

/// The names of a quantity's units, each with its size. A number with no unit has the size 1.
pub type Units = &'static [(&'static str, f64)];

/// Of a brightness or a bar.
pub const PERCENT: Units = &[("%", 1.0)];
/// Of a time that is counted in milliseconds.
pub const MILLISECONDS: Units = &[("ms", 1.0), ("s", 1e3), ("sec", 1e3), ("m", 6e4), ("min", 6e4), ("h", 3.6e6)];
/// Of a time that is counted in seconds.
pub const SECONDS: Units = &[("ms", 1e-3), ("s", 1.0), ("sec", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0)];
/// Of a clock rate.
pub const HERTZ: Units = &[("hz", 1.0), ("k", 1e3), ("khz", 1e3), ("m", 1e6), ("mhz", 1e6)];

/// Reads `17`, `1.5 s` or `50%`, in either case.
pub fn quantity(text: &str, units: Units) -> Option<f64> {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    let size = match &text[number.len()..] {
        "" => 1.0,
        unit => units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit))?.1,
    };
    Some(number.trim_end().parse::<f64>().ok()? * size)
}

/// The whole number that `number` is, but for the rounding of a fraction such as 1.1 times 1000.
pub fn whole(number: f64) -> Option<i128> {
    ((number - number.round()).abs() < 1e-6).then_some(number.round() as i128)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_scale_a_number_and_anything_else_is_refused() {
        let ms = |text| quantity(text, MILLISECONDS).and_then(whole);
        assert_eq!(["250", " 250 ms", "1.1s", "2MIN"].map(ms), [250, 250, 1100, 120_000].map(Some));
        assert_eq!(["", "s", "5 kg", "5%", "0.5", "inf", "NaN", "1e999", "1,5s"].map(ms), [None; 9]);
    }
}
