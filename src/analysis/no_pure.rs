//! Why a game with passing has no pure stationary equilibrium.

use crate::engine::exact::chances_in;
use crate::engine::exact::cycle::{self, Columns};
use crate::engine::moves::Move;
use crate::engine::walk::Walk;
use crate::engine::walk::menu::{Menu, Rules};
use crate::game::bits;
use crate::number::fraction::Fraction;
use crate::{Action, Game, Player, TieRule, Value};
use itertools::Itertools;
use std::fmt;

const MAX_LISTED: usize = 1024;

/// The proof that no pure stationary profile is an equilibrium from every state. A mixed one may be.
#[derive(Debug, Clone)]
pub struct NoPureEquilibrium {
    /// Under a drawn order, the order that fails.
    pub(crate) game: Game,
    pub(crate) alive: u64,
    /// The sets that fail in its place when smaller sets choose otherwise.
    pub(crate) other_sets: Vec<u64>,
    pub(crate) tried_other_choices: bool,
    /// The patterns in which each mover passes or shoots a best target.
    pub(crate) candidate_count: num_bigint::BigUint,
    pub(crate) candidates: Vec<Candidate>,
}

/// One pure way to play the set at fault, and a mover who would leave it.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    /// By seat.
    pub actions: Vec<Action>,
    pub player: Player,
    pub better: Action,
    pub gain: Value,
}

impl NoPureEquilibrium {
    /// The alive set at fault: its players have no pure way to play that suits them all.
    pub fn alive(&self) -> impl Iterator<Item = Player> {
        bits::members(self.alive).map(Player::at)
    }

    /// Explains the dead end at which `walk` has finished.
    pub(crate) fn new(game: &Game, walk: &Walk) -> Self {
        let dead_end = walk.dead_end().expect("the walk found nothing");
        let alive = dead_end.alive;
        let (chances, children) = (chances_in(game, alive), walk.children(alive));
        let menu = Menu::new(&chances, &children, Rules { passing: true, ties: TieRule::Lowest });
        let action = |play: &Move| play.support().actions(alive)[0];
        let refute = |pattern: Vec<usize>| {
            let moves = menu.moves(&pattern);
            let block = cycle::solve(&chances, &moves, Columns::All, |seat| children[seat]);
            let switches = moves.iter().enumerate().map(|(seat, play)| {
                let (_, (numerator, denominator)) = cycle::best_targets(&children, seat);
                let kill = Fraction::new(numerator.clone(), denominator.clone());
                let wait = block.value(bits::next_seat(seat, moves.len()), seat);
                let (better, difference) = match play {
                    Move::Pass => (action(&menu.entries()[seat][0].play), kill.minus(&wait)),
                    _ => (Action::Pass, wait.minus(&kill)),
                };
                (difference.times(chances[seat]), seat, better)
            });
            let (gain, seat, better) = switches.max().expect("the set has players");
            let player = Player::at(bits::player_at(alive, seat));
            Candidate { actions: moves.iter().map(action).collect(), player, better, gain: gain.into() }
        };
        let patterns =
            std::iter::successors(Some(vec![0; chances.len()]), |pattern| menu.next_pattern(pattern));
        Self {
            game: game.clone(),
            alive,
            other_sets: dead_end.all.iter().copied().filter(|&set| set != alive).collect(),
            tried_other_choices: dead_end.tried_other_choices,
            candidate_count: menu.entries().iter().map(Vec::len).product(),
            candidates: patterns.take(MAX_LISTED).map(refute).collect(),
        }
    }
}

impl fmt::Display for NoPureEquilibrium {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "with passing, no pure stationary profile of {} is an equilibrium from every state (a mixed one may be): \
             none holds when players {} are alive",
            self.game.arguments().join(" "),
            self.alive().join(", ")
        )
    }
}
