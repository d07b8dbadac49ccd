//! One alive set in rounded arithmetic.
//!
//! A set of `k` players is stored as `k × (k + 1)` numbers. The first `k` are each seat's payoff
//! just after its own turn, which is all that a larger set reads to choose targets. Then comes a
//! row for each mover. The previous mover's payoff is already among the first `k`, so its slot in
//! the row holds the expected turns.

use super::real::{Chances, PASS_BITS, Real, roundings, separation};
use crate::engine::lattice::Lattice;
use crate::engine::moves::{Move, mover_after_kill};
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

/// The widest row of a [`Kernel`]. A layer's buffer needs twice this to spare at its end.
pub(super) const MAX_WIDTH: usize = 66;

/// Solves the sets of one size, one after another.
///
/// Its rows are `WIDTH` long, which is more than the size. Loops of a fixed length have no branches
/// to mispredict, and what they compute beyond the size is never read.
pub(super) struct Kernel<'a, R, const WIDTH: usize> {
    size: usize,
    lattice: &'a Lattice,
    exact_chances: &'a [Fraction],
    chances: &'a Chances<R>,
    below: &'a [R],
    separation: R,
    pub members: Vec<usize>,
    /// By the seat that is missing: where that set begins in `below`.
    children: [usize; WIDTH],
    /// By target and then mover: the mover's payoff after that kill.
    kills: Vec<R>,
    /// By mover: the largest of their kills, and the targets that are not proven worse.
    tops: [R; WIDTH],
    close: [u64; WIDTH],
    rows: Vec<R>,
}

/// Maps `source` to `row`, leaving a 0 at `gap`. It spills into the next row, which is filled later.
#[inline(always)]
fn copy_with_gap<R: Real, const WIDTH: usize>(
    row: &mut [R],
    source: &[R],
    gap: usize,
    map: impl Fn(&R) -> R,
) {
    for (from, to) in [(0, 0), (gap, gap + 1)] {
        let mapped: [R; WIDTH] =
            source[from..].first_chunk().expect("the buffer has room to spare").each_ref().map(&map);
        *row[to..].first_chunk_mut().expect("there is a spare row") = mapped;
    }
    row[gap] = R::ZERO;
}

impl<'a, R: Real, const WIDTH: usize> Kernel<'a, R, WIDTH> {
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
            children: [0; WIDTH],
            kills: vec![R::ZERO; (size + 1) * WIDTH],
            tops: [R::ZERO; WIDTH],
            close: [0; WIDTH],
            rows: vec![R::ZERO; (size + 1) * WIDTH],
        }
    }

    /// Reads the sets beneath `alive`, and ranks every mover's targets.
    pub fn load(&mut self, alive: u64) {
        self.members.clear();
        self.members.extend(bits::members(alive));
        for (child, player) in self.children.iter_mut().zip(&self.members) {
            *child = self.lattice.index_of(alive ^ 1 << player) * block_length(self.size - 1);
        }
        for (target, &child) in self.children[..self.size].iter().enumerate() {
            copy_with_gap::<R, WIDTH>(
                &mut self.kills[target * WIDTH..],
                &self.below[child..],
                target,
                R::clone,
            );
        }
        let by_target = &self.kills.as_chunks::<WIDTH>().0[..self.size];
        let mut tops = [R::ZERO; WIDTH];
        for kills in by_target {
            for (top, kill) in tops.iter_mut().zip(kills) {
                *top = if *kill > *top { kill.clone() } else { top.clone() };
            }
        }
        let floors = tops.each_ref().map(|top| top.times(&self.separation));
        let mut close = [0; WIDTH];
        for kills in by_target.iter().rev() {
            for ((close, kill), floor) in close.iter_mut().zip(kills).zip(&floors) {
                *close = *close << 1 | u64::from(kill >= floor);
            }
        }
        (self.tops, self.close) = (tops, close);
    }

    /// The mover's payoff after this kill.
    pub fn kill(&self, mover: usize, target: usize) -> &R {
        &self.kills[target * WIDTH + mover]
    }

    /// The targets that the bounds do not prove worse than another.
    pub fn contenders(&self, mover: usize) -> u64 {
        self.close[mover] & !(1 << mover)
    }

    /// Whether `targets` are equally good for a plain reason: all are worth 0, or killing any leaves
    /// the same subgame with `mover` in the same seat.
    pub fn are_plainly_tied(&self, mover: usize, targets: u64) -> bool {
        let first = targets.trailing_zeros() as usize;
        let is_same = |target: usize| {
            self.children[target] == self.children[first] && (target < mover) == (first < mover)
        };
        self.tops[mover] == R::ZERO || bits::members(targets).all(is_same)
    }

    /// The stored row that follows this kill, and everything after it.
    fn after_kill(&self, mover: usize, target: usize) -> &'a [R] {
        &self.below
            [self.children[target] + (self.size - 1) * (mover_after_kill(mover, target, self.size) + 1)..]
    }

    /// Records what the mover's shot is worth to everyone. Movers must come in rising order.
    #[inline]
    pub fn shoot(&mut self, mover: usize, play: &Move) {
        let hit = &self.chances.hit[self.members[mover]];
        let (own, turns) = match play {
            Move::Shoot(targets) if targets.is_power_of_two() => {
                let target = targets.trailing_zeros() as usize;
                let source = self.after_kill(mover, target);
                copy_with_gap::<R, WIDTH>(&mut self.rows[mover * WIDTH..], source, target, |value| {
                    hit.times(value)
                });
                (
                    hit.times(self.kill(mover, target)),
                    hit.times(&source[bits::seat_after_kill(mover, target)]),
                )
            }
            _ => self.shoot_several(mover, play),
        };
        let row = &mut self.rows[mover * WIDTH..];
        row[mover] = own;
        row[self.size] = turns.plus(&self.chances.one);
    }

    /// Fills the mover's row, and returns their own payoff and the turns.
    fn shoot_several(&mut self, mover: usize, play: &Move) -> (R, R) {
        let player = self.members[mover];
        let (chance, rounded) = (&self.exact_chances[player], self.chances);
        let mut own = R::ZERO;
        self.rows[mover * WIDTH..][..WIDTH].fill(R::ZERO);
        let mut add = |target: usize, weight: &R| {
            for (seat, value) in self.after_kill(mover, target)[..self.size - 1].iter().enumerate() {
                let sum = &mut self.rows[mover * WIDTH + seat + usize::from(seat >= target)];
                *sum = sum.plus(&weight.times(value));
            }
            own = own.plus(&weight.times(self.kill(mover, target)));
        };
        match play {
            Move::Shoot(targets) => {
                let count = bits::members(*targets).fold(R::ZERO, |count, _| count.plus(&rounded.one));
                let weight = rounded.hit[player].over(&count);
                bits::members(*targets).for_each(|target| add(target, &weight));
            }
            _ => play
                .shots()
                .for_each(|(target, share)| add(target, &R::rounded(&share.times(chance), PASS_BITS))),
        }
        (own, self.rows[mover * WIDTH + mover].clone())
    }

    /// Lets the mover, in their own column only, take the best kill in place of the one played.
    pub fn reply(&mut self, mover: usize) {
        self.rows[mover * WIDTH + mover] = self.chances.hit[self.members[mover]].times(&self.tops[mover]);
    }

    /// Solves the cycle into `block`. False if a value came too close to underflow.
    pub fn store(&mut self, block: &mut [R]) -> bool {
        let (size, solved) = (self.size, self.rows.as_chunks_mut::<WIDTH>().0);
        self.chances.close_cycle(&self.members, &mut solved[..size]);
        let (own, rows) = block.split_at_mut(size);
        let mut previous = size - 1;
        for (stored, row) in rows.chunks_exact_mut(size).zip(solved) {
            stored.clone_from_slice(&row[..size]);
            stored[previous] = row[size].clone();
            own[previous] = row[previous].clone();
            previous = bits::next_seat(previous, size);
        }
        block.iter().map(|value| u64::from(value.is_too_small())).sum::<u64>() == 0
    }
}
