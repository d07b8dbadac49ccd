//! Proves two payoffs equal without computing them.
//!
//! Two payoffs are equal if the same chances to hit follow each other and every kill leads to
//! equal payoffs again. That covers rotations of one seating, and perfect shots that reach one
//! state in two orders. A "no" proves nothing.

use super::decisions::{Decisions, Payoff};
use crate::game::bits;
use crate::number::fraction::Fraction;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Proofs {
    equal: FxHashMap<(Payoff, Payoff), bool>,
    doomed: FxHashMap<Payoff, bool>,
    /// The verdicts on pairs that needed more than this proof.
    pub cancelled: FxHashMap<(Payoff, Payoff), bool>,
}

impl Proofs {
    pub fn bytes(&self) -> u64 {
        // A growing table briefly holds its old half too.
        ((self.equal.capacity() + self.cancelled.capacity()) * 32 + self.doomed.capacity() * 16) as u64
    }
}

pub(super) struct Prover<'a> {
    pub chances: &'a [Fraction],
    pub decisions: &'a Decisions,
    pub proofs: &'a mut Proofs,
    /// Past this many bytes of proofs, nothing new is proven.
    pub room: u64,
}

/// The seats that may hit, in turn order up to the first that cannot miss, with their chances.
type Round<'a> = Vec<(usize, &'a Fraction)>;

impl<'a> Prover<'a> {
    /// `None` is the payoff of a dead player.
    pub fn equal(&mut self, one: Option<Payoff>, other: Option<Payoff>) -> bool {
        if one == other {
            return true;
        }
        let (one, other) = match (self.skip_certain_turns(one), self.skip_certain_turns(other)) {
            (Some(one), Some(other)) if one != other => (one, other),
            (one, other) => return one == other,
        };
        let sizes = (one.subgame().size, other.subgame().size);
        if sizes.0 == 1 || sizes.1 == 1 {
            return sizes.0 == sizes.1;
        }
        let key = self.key(one, other);
        if let Some(&known) = self.proofs.equal.get(&key) {
            return known;
        }
        let (first, second) = (self.round(one), self.round(other));
        let equal = self.proofs.bytes() <= self.room
            && first.iter().map(|turn| turn.1).eq(second.iter().map(|turn| turn.1))
            && first
                .iter()
                .zip(&second)
                .all(|(a, b)| self.kills_are_equal(one.with_mover(a.0), other.with_mover(b.0)));
        if self.proofs.bytes() <= self.room {
            self.proofs.equal.insert(key, equal);
        }
        equal
    }

    /// Where every seat may hit or miss, one proof serves all states of the two cycles.
    fn key(&self, one: Payoff, other: Payoff) -> (Payoff, Payoff) {
        let size = one.subgame().size;
        let offset = |payoff: Payoff| (payoff.mover() + size - payoff.owner()) % size;
        let is_plain = |payoff| self.seat_chances(payoff).all(|chance| !chance.denominator.is_one());
        if size == other.subgame().size && offset(one) == offset(other) && is_plain(one) && is_plain(other) {
            (one.with_mover(one.owner()), other.with_mover(other.owner()))
        } else {
            (one, other)
        }
    }

    fn seat_chances(&self, payoff: Payoff) -> impl Iterator<Item = &'a Fraction> + use<'a> {
        let chances = self.chances;
        bits::members(self.decisions.lattice.alive(payoff.subgame())).map(move |player| &chances[player])
    }

    fn round(&self, payoff: Payoff) -> Round<'a> {
        let mut round: Round = self.seat_chances(payoff).enumerate().collect();
        round.rotate_left(payoff.mover());
        round.retain(|(_, chance)| !chance.is_zero());
        if let Some(perfect) = round.iter().position(|(_, chance)| chance.is_one()) {
            round.truncate(perfect + 1);
        }
        round
    }

    /// The mover's kills in turn order, with their chances.
    fn kills(&self, payoff: Payoff) -> Vec<(Option<Payoff>, Fraction)> {
        let mut shots: Vec<_> = self.decisions.play(payoff.subgame(), payoff.mover()).shots().collect();
        shots.sort_by_key(|(target, _)| *target < payoff.mover());
        shots
            .into_iter()
            .map(|(target, share)| (payoff.after_kill(target, &self.decisions.lattice), share))
            .collect()
    }

    fn kills_are_equal(&mut self, one: Payoff, other: Payoff) -> bool {
        let (first, second) = (self.kills(one), self.kills(other));
        let pairwise = first.len() == second.len()
            && first.iter().zip(&second).all(|(a, b)| a.1 == b.1 && self.equal(a.0, b.0));
        pairwise || first.iter().chain(&second).all(|kill| self.equal(first[0].0, kill.0))
    }

    /// The same payoff at the first state where chance plays a part; `None` if it is 0.
    fn skip_certain_turns(&mut self, payoff: Option<Payoff>) -> Option<Payoff> {
        let payoff = payoff?;
        if payoff.subgame().size == 1 || self.seat_chances(payoff).all(|chance| !chance.denominator.is_one())
        {
            return Some(payoff);
        }
        if self.is_doomed(payoff) {
            return None;
        }
        let round = self.round(payoff);
        let payoff = payoff.with_mover(round[0].0);
        match self.kills(payoff).as_slice() {
            // A lone shooter hits sooner or later.
            [(only, _)] if round.len() == 1 => self.skip_certain_turns(*only),
            _ => Some(payoff),
        }
    }

    fn is_doomed(&mut self, payoff: Payoff) -> bool {
        if payoff.subgame().size == 1 {
            return false;
        }
        if let Some(&known) = self.proofs.doomed.get(&payoff) {
            return known;
        }
        let doomed = self.round(payoff).into_iter().all(|(mover, _)| {
            self.kills(payoff.with_mover(mover))
                .into_iter()
                .all(|(after, _)| after.is_none_or(|after| self.is_doomed(after)))
        });
        self.proofs.doomed.insert(payoff, doomed);
        doomed
    }
}
