//! Payoffs modulo a prime: a cheap hint at which of them are equal.
//!
//! A hint only chooses which proof is tried. A wrong one costs time and changes no answer.

use super::decisions::{Column, Decisions, Payoff};
use crate::engine::moves::Move;
use crate::game::bits;
use crate::number::fraction::Fraction;
use rustc_hash::FxHashMap;

const PRIME: u64 = (1 << 61) - 1;

fn plus(one: u64, other: u64) -> u64 {
    (one + other) % PRIME
}

fn times(one: u64, other: u64) -> u64 {
    let product = u128::from(one) * u128::from(other);
    plus(product as u64 & PRIME, (product >> 61) as u64)
}

/// By Fermat's little theorem. The inverse of 0 is 0, which suits a set where nobody can hit.
fn inverse(value: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        let square = times(power, power);
        if bits::has(PRIME - 2, bit) { times(square, value) } else { square }
    })
}

fn of_fraction(exact: &Fraction) -> u64 {
    times(&exact.numerator % PRIME, inverse(&exact.denominator % PRIME))
}

pub(super) struct Residues {
    hit: Vec<u64>,
    /// By the number of targets that share a shot equally.
    even_shares: Vec<u64>,
    /// Where each column begins in `values`, which has one residue for each mover.
    columns: FxHashMap<Column, usize>,
    values: Vec<u64>,
}

impl Residues {
    pub fn new(chances: &[Fraction]) -> Self {
        Self {
            hit: chances.iter().map(of_fraction).collect(),
            even_shares: (0..chances.len() as u64).map(inverse).collect(),
            columns: FxHashMap::default(),
            values: Vec::new(),
        }
    }

    pub fn bytes(&self) -> u64 {
        // A growing table briefly holds its old half too.
        (self.columns.capacity() * 48 + self.values.capacity() * 12) as u64
    }

    /// `None` if it would take more than `room` bytes in all.
    pub fn of(&mut self, payoff: Payoff, decisions: &Decisions, room: u64) -> Option<u64> {
        let subgame = payoff.subgame();
        if subgame.size == 1 {
            return Some(1);
        }
        if let Some(start) = self.columns.get(&payoff.column()) {
            return Some(self.values[start + payoff.mover()]);
        }
        if self.bytes() > room {
            return None;
        }
        let hits: Vec<u64> =
            bits::members(decisions.lattice.alive(subgame)).map(|player| self.hit[player]).collect();
        let mut values = vec![0; subgame.size];
        for (mover, &hit) in hits.iter().enumerate().filter(|(_, hit)| **hit != 0) {
            let play = decisions.play(subgame, mover);
            for (after, share) in payoff.with_mover(mover).after_kills(&play, &decisions.lattice) {
                let share = match play {
                    Move::Shoot(targets) => self.even_shares[bits::size(targets)],
                    _ => of_fraction(&share),
                };
                values[mover] =
                    plus(values[mover], times(times(hit, share), self.of(after, decisions, room)?));
            }
        }
        let turn = |shot: u64, hit: u64, later: u64| plus(shot, times(plus(1, PRIME - hit), later));
        let seats = || (0..subgame.size).rev();
        let determinant = seats().fold(0, |later, seat| turn(hits[seat], hits[seat], later));
        let round = seats().fold(0, |later, seat| turn(values[seat], hits[seat], later));
        let mut later = times(round, inverse(determinant));
        for seat in seats() {
            later = turn(values[seat], hits[seat], later);
            values[seat] = later;
        }
        self.columns.insert(payoff.column(), self.values.len());
        self.values.extend(&values);
        Some(values[payoff.mover()])
    }
}
