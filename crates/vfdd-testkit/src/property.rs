//! Property tests that are seeded, and shrink what they find.

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `test` on so many values, and fails with the smallest for which it panics.
#[track_caller]
pub fn for_any<S: Strategy>(values: S, cases: u32, seed: u64, test: impl Fn(S::Value)) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&values, |value| {
        test(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}
