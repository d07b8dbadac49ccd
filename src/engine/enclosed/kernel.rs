//! One alive set in rounded arithmetic.
//!
//! A set of `k` players is stored as `k × (k + 1)` numbers. The first `k` are each seat's payoff
//! just after its own turn, which is all that a larger set reads to choose targets. Then comes a
//! row for each mover. The previous mover's payoff is already among the first `k`, so its slot in
//! the row holds the expected turns.

use super::real::{Chances, PASS_BITS, Real, roundings, separation};
use crate::engine::lattice::Lattice;
use crate::engine::moves::Move;
use crate::game::bits;
use crate::number::fraction::Fraction;

pub(super) fn block_length(size: usize) -> usize {
    size * (size + 1)
}

/// The payoffs and then the expected turns when `mover` moves, from a stored block.
pub(super) fn unpack_row<R: Clone>(block: &[R], size: usize, mover: usize) -> Vec<R> {
    let previous = (mover + size - 1) % size;
    let mut row = block[size * (mover + 1)..][..size].to_vec();
    let turns = std::mem::replace(&mut row[previous], block[previous].clone());
    row.push(turns);
    row
}

/// Solves the sets of one size, one after another.
pub(super) struct Kernel<'a, R> {
    size: usize,
    lattice: &'a Lattice,
    exact_chances: &'a [Fraction],
    chances: &'a Chances<R>,
    below: &'a [R],
    separation: R,
    pub members: Vec<usize>,
    /// By the seat that is missing.
    children: Vec<&'a [R]>,
    /// By mover and then target: the mover's payoff after that kill.
    kills: Vec<R>,
    rows: Vec<R>,
}

impl<'a, R: Real> Kernel<'a, R> {
    pub fn new(
        size: usize,
        lattice: &'a Lattice,
        exact_chances: &'a [Fraction],
        chances: &'a Chances<R>,
        below: &'a [R],
    ) -> Self {
        Self {
            size,
            lattice,
            exact_chances,
            chances,
            below,
            separation: R::rounded(&separation(roundings(size - 1), 53), PASS_BITS),
            members: Vec::with_capacity(size),
            children: Vec::with_capacity(size),
            kills: vec![R::ZERO; size * size],
            rows: vec![R::ZERO; (size + 1) * (size + 1)],
        }
    }

    pub fn load(&mut self, alive: u64) {
        let (size, length) = (self.size, block_length(self.size - 1));
        self.members.clear();
        self.members.extend(bits::members(alive));
        self.children.clear();
        let children = self.members.iter().map(|player| self.lattice.index_of(alive ^ 1 << player));
        self.children.extend(children.map(|index| &self.below[index * length..][..length]));
        for (target, child) in self.children.iter().enumerate() {
            for (seat, payoff) in child[..size - 1].iter().enumerate() {
                self.kills[(seat + usize::from(seat >= target)) * size + target] = payoff.clone();
            }
        }
    }

    /// The mover's payoff after each kill; 0 for their own seat.
    pub fn kills(&self, mover: usize) -> &[R] {
        &self.kills[mover * self.size..][..self.size]
    }

    /// The mover's largest computed payoff after a kill.
    #[inline]
    pub fn top(&self, mover: usize) -> R {
        self.kills(mover).iter().fold(R::ZERO, |top, payoff| if *payoff > top { payoff.clone() } else { top })
    }

    /// The targets that the bounds do not prove worse than another, and whether they are all worth 0.
    #[inline]
    pub fn contenders(&self, mover: usize) -> (u64, bool) {
        let floor = self.top(mover).times(&self.separation);
        let close =
            self.kills(mover).iter().rev().fold(0, |close, payoff| close << 1 | u64::from(*payoff >= floor));
        (close & !(1 << mover), floor == R::ZERO)
    }

    /// Whether killing any of `targets` leaves the same subgame, with `mover` in the same seat.
    pub fn leave_same_subgame(&self, mover: usize, targets: u64) -> bool {
        let first = targets.trailing_zeros() as usize;
        bits::members(targets).all(|target| {
            std::ptr::eq(self.children[target], self.children[first]) && (target < mover) == (first < mover)
        })
    }

    /// Records what the mover's shot is worth to everyone.
    #[inline]
    pub fn shoot(&mut self, mover: usize, play: &Move) {
        let (size, player) = (self.size, self.members[mover]);
        let row = &mut self.rows[mover * (size + 1)..][..=size];
        row.fill(R::ZERO);
        let (children, kills) = (&self.children, &self.kills[mover * size..][..size]);
        let mut add = |target: usize, weight: &R| {
            let next = bits::next_seat(bits::seat_after_kill(mover, target), size - 1);
            for (seat, value) in children[target][(size - 1) * (next + 1)..][..size - 1].iter().enumerate() {
                let sum = &mut row[seat + usize::from(seat >= target)];
                *sum = sum.plus(&weight.times(value));
            }
            row[size] = row[size].plus(&weight.times(&kills[target]));
        };
        match play {
            Move::Shoot(targets) if targets.is_power_of_two() => {
                add(targets.trailing_zeros() as usize, &self.chances.hit[player])
            }
            Move::Shoot(targets) => {
                let count = bits::members(*targets).fold(R::ZERO, |count, _| count.plus(&self.chances.one));
                let weight = self.chances.hit[player].over(&count);
                bits::members(*targets).for_each(|target| add(target, &weight));
            }
            _ => play.shots().for_each(|(target, share)| {
                add(target, &R::rounded(&share.times(&self.exact_chances[player]), PASS_BITS))
            }),
        }
        // In the children's rows the mover's slot held the turns.
        row.swap(mover, size);
        row[size] = row[size].plus(&self.chances.one);
    }

    /// Lets the mover, in their own column only, take the best kill in place of the one played.
    pub fn reply(&mut self, mover: usize) {
        self.rows[mover * (self.size + 1) + mover] =
            self.chances.hit[self.members[mover]].times(&self.top(mover));
    }

    /// Solves the cycle into `block`. False if a value came too close to underflow.
    pub fn store(&mut self, block: &mut [R]) -> bool {
        let size = self.size;
        self.chances.close_cycle(&self.members, &mut self.rows, size + 1);
        let (own, rows) = block.split_at_mut(size);
        let mut previous = size - 1;
        for (stored, row) in rows.chunks_exact_mut(size).zip(self.rows.chunks_exact(size + 1)) {
            stored.clone_from_slice(&row[..size]);
            stored[previous] = row[size].clone();
            own[previous] = row[previous].clone();
            previous = bits::next_seat(previous, size);
        }
        !self.rows[..block.len()].iter().fold(false, |small, value| small | value.is_too_small())
    }
}
