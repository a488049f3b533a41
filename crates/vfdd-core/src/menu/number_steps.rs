//! Setting a number step by step. Over a large range the steps grow while the user keeps turning.

use std::time::{Duration, Instant};

use super::Scale;
use super::controls::Direction;

/// A range of up to this many steps is quick enough to cross one step at a time.
pub const FEW_STEPS: u32 = 200;

/// Moves in one direction that follow each other within this time are one quick turn.
const QUICK: Duration = Duration::from_millis(200);

/// However quickly it is turned, the whole range takes at least this many moves.
const LEAST_MOVES: u32 = 20;

/// A number that is being set.
pub struct Dial {
    /// With the value that it has got to.
    pub scale: Scale,
    turn: Option<QuickTurn>,
}

#[derive(Clone, Copy)]
struct QuickTurn {
    direction: Direction,
    last_move: Instant,
    /// How many came before that.
    earlier_moves: u32,
}

/// How many steps a move takes that follows so many quick ones: five of 1, and then three each of 2, 5, 10, 20 and so on.
fn stride(earlier_moves: u32) -> u32 {
    let level = earlier_moves.saturating_sub(2) / 3;
    [1_u32, 2, 5][level as usize % 3].saturating_mul(10_u32.saturating_pow(level / 3))
}

impl Dial {
    pub fn new(scale: Scale) -> Self {
        Self { scale: scale.sound(), turn: None }
    }

    /// Takes a key or a click of a knob. With `comes_round`, the least value follows the most.
    pub fn turn(&mut self, direction: Direction, comes_round: bool, now: Instant) {
        let turn = self.turn.filter(|turn| turn.direction == direction && now <= turn.last_move + QUICK);
        let earlier_moves = turn.map_or(0, |turn| turn.earlier_moves.saturating_add(1));
        self.turn = Some(QuickTurn { direction, last_move: now, earlier_moves });

        let steps = self.scale.span() / self.scale.step.unsigned_abs();
        let stride = if steps > FEW_STEPS { stride(earlier_moves).min(steps / LEAST_MOVES) } else { 1 };
        let step = self.scale.step.saturating_mul(stride.cast_signed());
        self.scale.value = Scale { step, ..self.scale }.stepped(direction, comes_round);
    }
}
