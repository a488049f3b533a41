//! The tables that the benchmark prints, and the limits that it holds each row to.

/// A figure of ours and of a yardstick: the medians of rounds in which the two took turns.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub yardstick: f64,
    pub ours: f64,
}

impl Comparison {
    /// Each round gives the yardstick's figure, and then ours.
    pub fn of(rounds: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let (yardstick, ours): (Vec<f64>, Vec<f64>) = rounds.into_iter().map(|[first, second]| (first, second)).unzip();
        Self { yardstick: median(yardstick), ours: median(ours) }
    }
}

pub fn percentile(values: impl IntoIterator<Item = f64>, percent: usize) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() * percent / 100]
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    percentile(values, 50)
}

#[derive(Clone, Copy)]
pub enum Unit {
    Count,
    Megabytes,
    /// Of one core.
    Percent,
    Seconds,
}

fn three_digits(value: f64) -> String {
    let decimals = if value.fract() == 0.0 { 0 } else { (2.0 - value.log10().floor()).max(0.0) as usize };
    format!("{value:.decimals$}")
}

impl Unit {
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Count => three_digits(value),
            Self::Megabytes => format!("{} MB", three_digits(value)),
            Self::Percent => format!("{} %", three_digits(value)),
            Self::Seconds if value < 0.001 => format!("{} µs", three_digits(value * 1e6)),
            Self::Seconds if value < 1.0 => format!("{} ms", three_digits(value * 1e3)),
            Self::Seconds => format!("{} s", three_digits(value)),
        }
    }
}

/// What a row has to keep. It is set further from the usual figure than that varies, to catch only a real loss.
#[derive(Clone, Copy)]
pub enum Limit {
    /// At least so many times less than the yardstick.
    TimesLess(f64),
    /// At least so many times more.
    TimesMore(f64),
    /// At most so many times the yardstick.
    Times(f64),
    /// At most this, in the row's unit.
    AtMost(f64),
}

#[derive(Default)]
pub struct Report {
    pub missed: usize,
}

impl Report {
    pub fn heading(&self, title: &str, yardstick: &str) {
        println!("\n| {title} | {yardstick} | vfdd | Limit |\n|---|---|---|---|");
    }

    pub fn row(&mut self, what: &str, yardstick: &str, ours: &str, limit: &str, is_kept: bool) {
        self.missed += usize::from(!is_kept);
        println!("| {what} | {yardstick} | {ours}{} | {limit} |", if is_kept { "" } else { ", MISSED" });
    }

    pub fn compare(&mut self, what: &str, Comparison { yardstick, ours }: Comparison, unit: Unit, limit: Limit) {
        let (more, less) = (ours / yardstick, yardstick / ours);
        let (ratio, limit, is_kept) = match limit {
            Limit::TimesLess(least) => {
                (format!(", {} times less", three_digits(less)), format!("{least} times less"), less >= least)
            }
            Limit::TimesMore(least) => {
                (format!(", {} times more", three_digits(more)), format!("{least} times more"), more >= least)
            }
            Limit::Times(most) => (format!(", {} times", three_digits(more)), format!("{most} times"), more <= most),
            Limit::AtMost(most) => (String::new(), unit.show(most), ours <= most),
        };
        self.row(what, &unit.show(yardstick), &(unit.show(ours) + &ratio), &limit, is_kept);
    }

    /// A figure that has no yardstick.
    pub fn at_most(&mut self, what: &str, ours: f64, unit: Unit, most: f64) {
        self.row(what, "", &unit.show(ours), &unit.show(most), ours <= most);
    }
}
