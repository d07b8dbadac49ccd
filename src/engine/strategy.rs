//! Who picks the action at each state of a pass.

use super::Table;
use super::lattice::Kinds;
use super::moves::Move;
use crate::game::bits;
use crate::{Game, Profile, Rule, TieRule};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum Policy {
    /// Every mover takes a best action.
    Best(TieRule),
    Follow(Arc<Strategy>),
}

impl Policy {
    /// Which players this policy treats alike.
    pub fn kinds(&self, game: &Game) -> Kinds {
        let equal = |one: usize, other: usize| {
            let (one, other) = (&game.chances[one], &game.chances[other]);
            one.numerator == other.numerator && one.denominator == other.denominator
        };
        match self {
            Self::Best(_) => Kinds::by(game.players(), equal),
            Self::Follow(strategy) if strategy.tells_equals_apart() => Kinds::distinct(game.players()),
            Self::Follow(strategy) => Kinds::by(game.players(), |one, other| {
                equal(one, other) && strategy.rules[one] == strategy.rules[other]
            }),
        }
    }

    /// The listed plays that mix with unequal or explicit weights.
    pub fn mixes(&self) -> impl Iterator<Item = &super::moves::Mix> {
        let listed = match self {
            Self::Best(_) => None,
            Self::Follow(strategy) => Some(strategy.listed.values()),
        };
        listed.into_iter().flatten().filter_map(|play| match play {
            Move::Mixed(mix) => Some(&**mix),
            _ => None,
        })
    }
}

/// A profile, ready to be asked for the move at any state.
pub(crate) struct Strategy {
    rules: Vec<Rule>,
    strongest_first: Vec<usize>,
    weakest_first: Vec<usize>,
    /// By alive set and seat.
    listed: FxHashMap<(u64, usize), Move>,
    equilibrium: Option<Arc<dyn Table>>,
}

impl Strategy {
    /// `equilibrium` is needed if a player follows that rule.
    pub fn new(game: &Game, profile: &Profile, equilibrium: Option<Arc<dyn Table>>) -> Self {
        let mut strongest_first: Vec<usize> = (0..game.players()).collect();
        let mut weakest_first = strongest_first.clone();
        strongest_first.sort_by_key(|&player| Reverse(&game.chances[player]));
        weakest_first.sort_by_key(|&player| &game.chances[player]);
        let listed = profile
            .listed()
            .map(|(state, play)| ((state.alive, state.seat()), Move::of_play(play, state.alive)));
        Self {
            rules: (0..game.players()).map(|player| profile.rule(player)).collect(),
            strongest_first,
            weakest_first,
            listed: listed.collect(),
            equilibrium,
        }
    }

    /// A strategy with a move for every alive set and seat.
    pub fn of_moves(game: &Game, listed: FxHashMap<(u64, usize), Move>) -> Self {
        Self { listed, ..Self::new(game, &Profile::default(), None) }
    }

    fn tells_equals_apart(&self) -> bool {
        !self.listed.is_empty()
            || self.equilibrium.as_ref().is_some_and(|table| table.lattice().is_distinct())
    }

    /// The move of `player`, who has `seat` in `alive`.
    pub fn at(&self, alive: u64, seat: usize, player: usize) -> Move {
        if let Some(play) = self.listed.get(&(alive, seat)) {
            return play.clone();
        }
        let first_of = |ranking: &[usize]| {
            let target = ranking.iter().find(|&&other| other != player && bits::has(alive, other));
            Move::Shoot(bits::of(target.map(|&target| bits::seat_of(alive, target))))
        };
        match self.rules[player] {
            Rule::Equilibrium => {
                let table = self.equilibrium.as_ref().expect("the equilibrium was solved first");
                table.play(table.lattice().find(alive), seat)
            }
            Rule::Strongest => first_of(&self.strongest_first),
            Rule::Weakest => first_of(&self.weakest_first),
            Rule::Next => Move::Shoot(1 << bits::next_seat(seat, bits::size(alive))),
            Rule::Random => Move::Shoot(bits::first(bits::size(alive)) ^ 1 << seat),
            Rule::Pass => Move::Pass,
        }
    }
}
