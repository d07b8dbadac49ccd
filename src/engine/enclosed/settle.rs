//! Settles the comparisons that the bounds of the main pass leave open.
//!
//! It tries a proof of equality, then more precision, then exact arithmetic. The last two compute
//! one player's payoffs only, and only in the subgames that play reaches.

use super::decisions::{Decisions, Payoff};
use super::real::{Chances, Real, Wide, roundings, separation};
use super::same::{Proofs, Prover};
use crate::engine::estimate::{Estimate, readable_bytes};
use crate::engine::exact::chances_in;
use crate::engine::exact::cycle::{self, Block, Columns};
use crate::engine::lattice::Subgame;
use crate::engine::moves::Move;
use crate::error::{Result, past_limit};
use crate::game::bits;
use crate::{Game, Options, State};
use rustc_hash::FxHashMap;

/// The precisions to try, in bits.
const PRECISIONS: [usize; 4] = [192, 1536, 6144, 24_576];
/// Bytes that a stored column or number takes beyond its digits.
const OVERHEAD: u64 = 64;

/// A subgame and the seat whose payoffs are held.
type Column = (Subgame, usize);

struct Precise {
    bits: usize,
    chances: Chances<Wide>,
    columns: FxHashMap<Column, Vec<Wide>>,
}

pub(super) struct Settler<'a> {
    game: &'a Game,
    estimate: &'a Estimate,
    options: &'a Options,
    /// The bytes that the main pass leaves free.
    room: u64,
    used: u64,
    proofs: Proofs,
    precise: Vec<Precise>,
    exact: FxHashMap<Column, Block>,
}

impl<'a> Settler<'a> {
    pub fn new(game: &'a Game, estimate: &'a Estimate, options: &'a Options, room: u64) -> Self {
        let (proofs, precise, exact) = Default::default();
        Self { game, estimate, options, room, used: 0, proofs, precise, exact }
    }

    /// The best of the `contenders`, two or more targets of `seat` whose bounds overlap.
    pub fn best(
        &mut self,
        decisions: &Decisions,
        subgame: Subgame,
        seat: usize,
        contenders: u64,
    ) -> Result<u64> {
        self.decide(decisions, subgame, seat, contenders).map_err(|error| {
            let alive = decisions.lattice.alive(subgame);
            let state = State::new(self.game.players(), alive, bits::player_at(alive, seat));
            let targets: Vec<String> = bits::members(contenders)
                .map(|seat| (bits::player_at(alive, seat) + 1).to_string())
                .collect();
            error.at(format!("undecided at state {state}, between the targets {}", targets.join(" and ")))
        })
    }

    fn decide(
        &mut self,
        decisions: &Decisions,
        subgame: Subgame,
        seat: usize,
        mut contenders: u64,
    ) -> Result<u64> {
        let size = subgame.size - 1;
        let after = |target: usize| {
            Payoff::new(subgame, seat, seat)
                .after_kill(target, &decisions.lattice)
                .expect("nobody is their own target")
        };
        for level in 0.. {
            let room = self.room.saturating_sub(self.used);
            let mut prover =
                Prover { chances: &self.game.chances, decisions, proofs: &mut self.proofs, room };
            let first = after(contenders.trailing_zeros() as usize);
            if bits::members(contenders).all(|target| prover.equal(Some(first), Some(after(target)))) {
                return Ok(contenders);
            }
            // More precision is no use once exact numbers are as short.
            let Some(&bits) = PRECISIONS.get(level).filter(|&&bits| (bits as f64) < self.estimate.bits(size))
            else {
                break;
            };
            if level == self.precise.len() {
                self.precise.push(Precise {
                    bits,
                    chances: Chances::new(&self.game.chances, bits),
                    columns: FxHashMap::default(),
                });
            }
            let mut values = Vec::new();
            for target in bits::members(contenders) {
                values.push((target, self.precise_value(decisions, level, after(target))?));
            }
            let top =
                values.iter().fold(&values[0].1, |top, (_, value)| if value > top { value } else { top });
            let floor = top.times(&Wide::rounded(&separation(roundings(size), bits - 2), bits));
            contenders =
                bits::of(values.iter().filter(|(_, value)| *value >= floor).map(|(target, _)| *target));
        }
        self.estimate.check_length(size)?;
        for target in bits::members(contenders) {
            self.solve_exactly(decisions, after(target))?;
        }
        let terms = |target| self.exact[&column(after(target))].terms(after(target).mover(), 0);
        Ok(cycle::largest(contenders, terms).0)
    }

    fn take(&mut self, numbers: usize, bits: usize) -> Result<()> {
        self.used += OVERHEAD + numbers as u64 * (OVERHEAD + bits as u64 / 8);
        if self.used + self.proofs.bytes() > self.room {
            past_limit!(
                "telling them apart needs more than the memory limit of {} (`--max-memory`)",
                readable_bytes(self.options.max_memory as f64)
            );
        }
        Ok(())
    }

    fn precise_value(&mut self, decisions: &Decisions, level: usize, payoff: Payoff) -> Result<Wide> {
        let subgame = payoff.subgame();
        if subgame.size == 1 {
            return Ok(self.precise[level].chances.one.clone());
        }
        if let Some(values) = self.precise[level].columns.get(&column(payoff)) {
            return Ok(values[payoff.mover()].clone());
        }
        let bits = self.precise[level].bits;
        self.take(subgame.size, bits)?;
        let members: Vec<usize> = bits::members(decisions.lattice.alive(subgame)).collect();
        let mut values = vec![Wide::ZERO; subgame.size];
        for (mover, &player) in
            members.iter().enumerate().filter(|(_, player)| !self.game.chances[**player].is_zero())
        {
            for (target, share) in decisions.play(subgame, mover).shots() {
                if let Some(after) = payoff.with_mover(mover).after_kill(target, &decisions.lattice) {
                    let weight = match share.is_one() {
                        true => self.precise[level].chances.hit[player].clone(),
                        false => Wide::rounded(&share.times(&self.game.chances[player]), bits),
                    };
                    values[mover] =
                        values[mover].plus(&weight.times(&self.precise_value(decisions, level, after)?));
                }
            }
        }
        self.precise[level].chances.close_cycle::<1>(&members, values.as_chunks_mut().0);
        let value = values[payoff.mover()].clone();
        self.precise[level].columns.insert(column(payoff), values);
        Ok(value)
    }

    fn solve_exactly(&mut self, decisions: &Decisions, payoff: Payoff) -> Result<()> {
        let subgame = payoff.subgame();
        if self.exact.contains_key(&column(payoff)) {
            return Ok(());
        }
        let mut block = Block::winner();
        if subgame.size > 1 {
            let chances = chances_in(self.game, decisions.lattice.alive(subgame));
            let moves: Vec<Move> = (0..subgame.size).map(|mover| decisions.play(subgame, mover)).collect();
            let shooters = moves.iter().zip(&chances).filter(|(_, chance)| !chance.is_zero());
            let targets =
                shooters.fold(0, |all, (play, _)| all | play.support().targets) & !(1 << payoff.owner());
            let child = |target| {
                Payoff::new(
                    decisions.lattice.without(subgame, target),
                    0,
                    bits::seat_after_kill(payoff.owner(), target),
                )
            };
            for target in bits::members(targets) {
                self.solve_exactly(decisions, child(target))?;
            }
            block = cycle::solve(&chances, &moves, Columns::Only(payoff.owner()), |target| {
                &self.exact[&column(child(target))]
            });
        }
        self.take(subgame.size + 1, block.words() * dashu_int::Word::BITS as usize)?;
        self.exact.insert(column(payoff), block);
        Ok(())
    }
}

fn column(payoff: Payoff) -> Column {
    (payoff.subgame(), payoff.owner())
}
