//! Solves one layer: in parallel where the bounds decide, then one by one where they do not.

use super::decisions::{self, Decisions, Layer, TIED};
use super::kernel::{Kernel, MAX_WIDTH, block_length};
use super::real::{Chances, Real, enclose, roundings};
use super::settle::Settler;
use super::{Goal, Slip};
use crate::Value;
use crate::engine::Job;
use crate::engine::lattice::Subgame;
use crate::engine::moves::Move;
use crate::engine::strategy::Policy;
use crate::error::Result;
use crate::number::fraction::Fraction;
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The sets in one parallel task.
const CHUNK: usize = 256;

/// What solving some sets has turned up.
#[derive(Default)]
pub(super) struct Findings {
    ties: Vec<(usize, u64)>,
    /// The sets with a comparison that the bounds leave open.
    open: Vec<usize>,
    /// The largest gains.
    pub slips: Vec<Slip>,
    pub underflow: bool,
}

pub(super) struct LayerPass<'a, R> {
    pub job: &'a Job<'a>,
    pub goal: Goal,
    pub size: usize,
    pub decisions: &'a Decisions,
    pub chances: &'a Chances<R>,
    pub below: &'a [R],
}

impl<'a, R: Real> LayerPass<'a, R> {
    pub fn run(&self, values: &mut [R], settler: &mut Settler) -> Result<(Layer, Findings)> {
        match self.size {
            ..8 => self.run_at::<8>(values, settler),
            8..12 => self.run_at::<12>(values, settler),
            12..16 => self.run_at::<16>(values, settler),
            16..26 => self.run_at::<26>(values, settler),
            _ => self.run_at::<MAX_WIDTH>(values, settler),
        }
    }

    fn run_at<const WIDTH: usize>(
        &self,
        values: &mut [R],
        settler: &mut Settler,
    ) -> Result<(Layer, Findings)> {
        let (size, length) = (self.size, block_length(self.size));
        let count = self.decisions.lattice.layer(size).len();
        let mut codes = vec![0; count * size];
        let (before, share) = self.decisions.lattice.shares(size, |size| block_length(size) as f64);
        let done = AtomicUsize::new(0);
        let solve_chunk = |(chunk, (values, codes)): (usize, (&mut [R], &mut [u8]))| {
            let (mut kernel, mut findings) = (self.kernel::<WIDTH>(), Findings::default());
            for (index, (block, codes)) in
                (chunk * CHUNK..).zip(values.chunks_exact_mut(length).zip(codes.chunks_exact_mut(size)))
            {
                self.solve_set(&mut kernel, index, block, codes, &mut findings, |_, _| None);
            }
            let done = done.fetch_add(CHUNK, Ordering::Relaxed);
            self.job.options.report(before + share * done as f64 / count as f64);
            findings
        };
        let mut findings = values[..count * length]
            .par_chunks_mut(CHUNK * length)
            .zip(codes.par_chunks_mut(CHUNK * size))
            .enumerate()
            .map(solve_chunk)
            .reduce(Findings::default, |one, other| self.merge(one, other));

        let mut kernel = self.kernel::<WIDTH>();
        for index in std::mem::take(&mut findings.open) {
            let mut failure = None;
            let settle = |seat, contenders| {
                settler
                    .best(self.decisions, Subgame { size, index }, seat, contenders)
                    .map_err(|error| failure = Some(error))
                    .ok()
            };
            let (block, codes) =
                (&mut values[index * length..][..length], &mut codes[index * size..][..size]);
            self.solve_set(&mut kernel, index, block, codes, &mut findings, settle);
            failure.map_or(Ok(()), Err)?;
        }
        Ok((Layer { codes, ties: findings.ties.drain(..).collect() }, findings))
    }

    fn kernel<const WIDTH: usize>(&self) -> Kernel<'a, R, WIDTH> {
        Kernel::new(self.size, &self.decisions.lattice, &self.job.game.chances, self.chances, self.below)
    }

    fn merge(&self, mut one: Findings, mut other: Findings) -> Findings {
        one.ties.append(&mut other.ties);
        one.open.append(&mut other.open);
        one.slips.append(&mut other.slips);
        Slip::keep_largest(&mut one.slips, self.job.options.max_deviations);
        Findings { underflow: one.underflow || other.underflow, ..one }
    }

    /// Solves a set, or adds it to the open ones if `settle` gives no answer for some seat.
    #[inline]
    fn solve_set<const WIDTH: usize>(
        &self,
        kernel: &mut Kernel<R, WIDTH>,
        index: usize,
        block: &mut [R],
        codes: &mut [u8],
        findings: &mut Findings,
        mut settle: impl FnMut(usize, u64) -> Option<u64>,
    ) {
        let subgame = Subgame { size: self.size, index };
        let alive = self.decisions.lattice.alive(subgame);
        let judged = self.goal != Goal::Payoffs
            || matches!(self.job.policy, Policy::Best(_))
            || self.job.keeps(&self.decisions.lattice, subgame);
        let (ties_before, slips_before) = (findings.ties.len(), findings.slips.len());
        kernel.load(alive);
        for (seat, code) in codes.iter_mut().enumerate() {
            let mut best = kernel.contenders(seat);
            let is_plain = best.is_power_of_two() || kernel.are_plainly_tied(seat, best);
            if judged && !is_plain && self.goal != Goal::BestReplies {
                let Some(settled) = settle(seat, best) else {
                    findings.ties.truncate(ties_before);
                    findings.slips.truncate(slips_before);
                    return findings.open.push(index);
                };
                best = settled;
            }
            let play = match &self.job.policy {
                Policy::Best(_) if best.is_power_of_two() => Move::Shoot(best),
                Policy::Best(ties) => Move::Shoot(ties.pick(best, seat)),
                Policy::Follow(strategy) => strategy.at(alive, seat, kernel.members[seat]),
            };
            kernel.shoot(seat, &play);
            match self.goal {
                Goal::BestReplies => {
                    kernel.reply(seat);
                    if is_plain && best & play.support().targets != 0 {
                        best &= play.support().targets;
                    }
                }
                Goal::Deviations if play.support().targets & !best != 0 => {
                    findings.slips.push(self.slip(kernel, subgame, seat, best, &play));
                }
                _ => {}
            }
            *code = decisions::code(best, self.size);
            if *code == TIED {
                findings.ties.push((index * self.size + seat, best));
            }
        }
        findings.underflow |= !kernel.store(block);
    }

    fn slip<const WIDTH: usize>(
        &self,
        kernel: &Kernel<R, WIDTH>,
        subgame: Subgame,
        seat: usize,
        best: u64,
        play: &Move,
    ) -> Slip {
        let top = kernel.kill(seat, best.trailing_zeros() as usize).clone();
        let player = kernel.members[seat];
        let played: Vec<(Fraction, R)> =
            play.shots().map(|(target, share)| (share, kernel.kill(seat, target).clone())).collect();
        let weight = |share: &Fraction| if share.is_one() { 1.0 } else { share.to_f64() };
        let loss: f64 =
            played.iter().map(|(share, kill)| weight(share) * (top.approx() - kill.approx())).sum();
        let (chance, roundings) = (self.job.game.chances[player].clone(), roundings(self.size - 1));
        let gain = move || {
            let played = played.iter().map(|(share, kill)| enclose(kill, roundings).times(share));
            let played = played.fold(Value::from(Fraction::ZERO), |sum, part| sum.plus(&part));
            enclose(&top, roundings).minus(&played).times(&chance)
        };
        Slip { subgame, seat, rough_gain: loss * self.chances.hit[player].approx(), gain: Box::new(gain) }
    }
}
