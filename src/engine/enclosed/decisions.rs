//! The best targets at every state, in one byte a state.

use crate::engine::lattice::{Lattice, Subgame};
use crate::engine::moves::Move;
use crate::engine::strategy::Policy;
use crate::game::bits;
use crate::number::fraction::Fraction;
use rustc_hash::FxHashMap;

/// In place of a seat: the best targets are in the layer's `ties`.
pub(super) const TIED: u8 = u8::MAX;
/// In place of a seat: every target is best. Such states are too many to list in `ties`.
pub(super) const INDIFFERENT: u8 = u8::MAX - 1;

#[derive(Default)]
pub(super) struct Layer {
    /// By subgame and then seat.
    pub codes: Vec<u8>,
    /// By place in `codes`.
    pub ties: FxHashMap<usize, u64>,
}

/// The code for a set of best targets among `size` players.
pub(super) fn code(best: u64, size: usize) -> u8 {
    if best.is_power_of_two() {
        best.trailing_zeros() as u8
    } else if bits::size(best) == size - 1 {
        INDIFFERENT
    } else {
        TIED
    }
}

pub(super) struct Decisions {
    pub lattice: Lattice,
    pub policy: Policy,
    pub layers: Vec<Layer>,
}

impl Decisions {
    pub fn best(&self, subgame: Subgame, seat: usize) -> u64 {
        let (layer, place) = (&self.layers[subgame.size], subgame.index * subgame.size + seat);
        match layer.codes[place] {
            TIED => layer.ties[&place],
            INDIFFERENT => bits::first(subgame.size) ^ 1 << seat,
            target => 1 << target,
        }
    }

    pub fn play(&self, subgame: Subgame, seat: usize) -> Move {
        match &self.policy {
            Policy::Best(ties) => Move::Shoot(ties.pick(self.best(subgame, seat), seat)),
            Policy::Follow(strategy) => {
                let alive = self.lattice.alive(subgame);
                strategy.at(alive, seat, bits::player_at(alive, seat))
            }
        }
    }

    pub fn tied(&self) -> Vec<(Subgame, usize)> {
        let mut tied = Vec::new();
        for (size, layer) in self.layers.iter().enumerate() {
            let places = layer.codes.iter().enumerate().filter(|(_, code)| **code >= INDIFFERENT);
            tied.extend(places.map(|(place, _)| (Subgame { size, index: place / size }, place % size)));
        }
        tied
    }
}

/// A subgame, and the seat whose payoffs at its states are meant.
pub(super) type Column = (Subgame, usize);

/// One player's payoff at one state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Payoff {
    index: u32,
    size: u8,
    mover: u8,
    owner: u8,
}

impl Payoff {
    pub fn new(subgame: Subgame, mover: usize, owner: usize) -> Self {
        Self { index: subgame.index as u32, size: subgame.size as u8, mover: mover as u8, owner: owner as u8 }
    }

    pub fn subgame(self) -> Subgame {
        Subgame { size: self.size.into(), index: self.index as usize }
    }

    pub fn mover(self) -> usize {
        self.mover.into()
    }

    /// The seat whose payoff this is.
    pub fn owner(self) -> usize {
        self.owner.into()
    }

    pub fn column(self) -> Column {
        (self.subgame(), self.owner())
    }

    pub fn with_mover(self, mover: usize) -> Self {
        Self { mover: mover as u8, ..self }
    }

    /// The same player's payoff after the mover kills `target`, unless that is the owner.
    pub fn after_kill(self, target: usize, lattice: &Lattice) -> Option<Self> {
        (target != self.owner()).then(|| {
            let mover = crate::engine::moves::mover_after_kill(self.mover(), target, self.size.into());
            Self::new(
                lattice.without(self.subgame(), target),
                mover,
                bits::seat_after_kill(self.owner(), target),
            )
        })
    }

    /// The same player's payoff after each kill of `play` that they survive, with its share of the shot.
    pub fn after_kills(self, play: &Move, lattice: &Lattice) -> impl Iterator<Item = (Self, Fraction)> {
        play.shots().filter_map(move |(target, share)| Some((self.after_kill(target, lattice)?, share)))
    }
}
