//! Actions by seat, and their translation to and from players.

use crate::game::bits;
use crate::number::fraction::{Fraction, lcm};
use crate::{Action, Play, Player};
use dashu_int::UBig;
use std::sync::Arc;

/// A set of actions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Choices {
    pub targets: u64,
    pub pass: bool,
}

impl Choices {
    pub const PASS: Self = Self { targets: 0, pass: true };

    pub fn shooting(targets: u64) -> Self {
        Self { targets, pass: false }
    }

    pub fn count(self) -> usize {
        bits::size(self.targets) + usize::from(self.pass)
    }

    pub fn is_within(self, other: Self) -> bool {
        self.targets & !other.targets == 0 && (other.pass || !self.pass)
    }

    pub fn actions(self, alive: u64) -> Vec<Action> {
        let shots = bits::members(self.targets).map(|seat| shot_at(alive, seat));
        shots.chain(self.pass.then_some(Action::Pass)).collect()
    }
}

fn shot_at(alive: u64, seat: usize) -> Action {
    Action::Shoot(Player::at(bits::player_at(alive, seat)))
}

/// What a mover does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Move {
    /// Shoots these seats with equal chance.
    Shoot(u64),
    Pass,
    Mixed(Arc<Mix>),
}

/// Whole-number weights for shooting each seat and for passing.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Mix {
    pub shots: Vec<(usize, UBig)>,
    pub pass: UBig,
    pub total: UBig,
}

impl Move {
    pub fn of_play(play: &Play, alive: u64) -> Self {
        match play.pure() {
            Some(Action::Shoot(target)) => return Self::Shoot(1 << bits::seat_of(alive, target.index())),
            Some(Action::Pass) => return Self::Pass,
            None => {}
        }
        let total = play.shares.iter().fold(UBig::ONE, |total, (_, share)| lcm(total, &share.denominator));
        let mut mix = Mix { shots: Vec::new(), pass: UBig::ZERO, total };
        for (action, share) in &play.shares {
            let weight = &mix.total / &share.denominator * &share.numerator;
            match action {
                Action::Shoot(target) => mix.shots.push((bits::seat_of(alive, target.index()), weight)),
                Action::Pass => mix.pass = weight,
            }
        }
        Self::Mixed(Arc::new(mix))
    }

    pub fn to_play(&self, alive: u64) -> Play {
        let shots = self.shots().map(|(seat, share)| (shot_at(alive, seat), share.reduced()));
        let pass = match self {
            Self::Shoot(_) => None,
            Self::Pass => Some(Fraction::ONE),
            Self::Mixed(mix) => {
                (!mix.pass.is_zero()).then(|| Fraction::new(mix.pass.clone(), mix.total.clone()).reduced())
            }
        };
        Play { shares: shots.chain(pass.map(|share| (Action::Pass, share))).collect() }
    }

    /// The actions that have a positive chance.
    pub fn support(&self) -> Choices {
        match self {
            Self::Shoot(targets) => Choices::shooting(*targets),
            Self::Pass => Choices::PASS,
            Self::Mixed(mix) => Choices {
                targets: bits::of(mix.shots.iter().map(|(seat, _)| *seat)),
                pass: !mix.pass.is_zero(),
            },
        }
    }

    /// Each seat that is shot at, with its chance. The chances share one denominator.
    pub fn shots(&self) -> impl Iterator<Item = (usize, Fraction)> {
        let targets = self.support().targets;
        bits::members(targets).enumerate().map(move |(place, seat)| match self {
            Self::Mixed(mix) => (seat, Fraction::new(mix.shots[place].1.clone(), mix.total.clone())),
            _ => (seat, Fraction::new(1u8, bits::size(targets))),
        })
    }
}

/// The seat that moves next, in the smaller set, after `mover` kills `target` among `size` players.
pub(crate) fn mover_after_kill(mover: usize, target: usize, size: usize) -> usize {
    bits::next_seat(bits::seat_after_kill(mover, target), size - 1)
}
