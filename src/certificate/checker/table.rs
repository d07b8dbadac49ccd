//! The checker's own states and transitions, and the table of a certificate's entries.

use super::format::{Document, MAX_PLAYERS, StateEntry};
use super::ratio::{Ratio, integer};
use super::{Rejection, shown};
use num_bigint::BigUint;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};

/// Players count from 0 here, and player `i` is alive if bit `i` is set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State {
    pub alive: u32,
    pub mover: usize,
}

/// A target, or `None` for a pass.
pub(super) type Action = Option<usize>;

impl State {
    pub fn has(self, player: usize) -> bool {
        self.alive >> player & 1 == 1
    }

    pub fn is_over(self) -> bool {
        self.alive.count_ones() == 1
    }

    /// The move goes to the next living player.
    pub fn after_miss(self) -> Self {
        let mut later = (1..=MAX_PLAYERS).map(|step| (self.mover + step) % MAX_PLAYERS);
        Self { mover: later.find(|&player| self.has(player)).unwrap_or(self.mover), ..self }
    }

    pub fn after_kill(self, target: usize) -> Self {
        Self { alive: self.alive & !(1 << target), ..self }.after_miss()
    }
}

pub(super) struct Row {
    pub play: Vec<(Action, Ratio)>,
    pub denominator: BigUint,
    pub numerators: Vec<BigUint>,
}

pub(super) struct Table {
    pub marksmanship: Vec<Ratio>,
    pub passing: bool,
    /// Every state. Those with one survivor pay that player 1.
    pub rows: BTreeMap<State, Row>,
}

impl Table {
    /// Checks the rules `game`, `numbers`, `states` and `play`.
    pub fn read(document: &Document) -> Result<Self, Rejection> {
        let players = document.game.marksmanship.len();
        if players > MAX_PLAYERS {
            return Err(Rejection::TooLarge(format!(
                "the game has {players} players, and the limit is {MAX_PLAYERS}"
            )));
        }
        let named_apart =
            |names: &Vec<String>| names.len() == players && BTreeSet::from_iter(names).len() == players;
        if players < 2 || !document.game.names.as_ref().is_none_or(named_apart) {
            return Err(Rejection::invalid(
                "game",
                "the game",
                "it needs 2 or more players, and one distinct name each or none",
            ));
        }
        let chances = document.game.marksmanship.iter().zip(1..);
        let marksmanship = chances.map(|(text, player)| Ratio::chance(text, &format!("player {player}")));
        let mut table = Self {
            marksmanship: marksmanship.collect::<Result<_, _>>()?,
            passing: document.game.pass,
            rows: BTreeMap::new(),
        };
        for winner in 0..players {
            let numerators = (0..players).map(|player| BigUint::from(player == winner)).collect();
            let row = Row { play: Vec::new(), denominator: BigUint::one(), numerators };
            table.rows.insert(State { alive: 1 << winner, mover: winner }, row);
        }
        for entry in &document.states {
            let state = table.state(&entry.state, "states")?;
            let row = table.row(state, entry)?;
            if table.rows.insert(state, row).is_some() {
                return Err(Rejection::invalid("states", &table.place(state), "the state is listed twice"));
            }
        }
        let mut all =
            (1..1 << players).flat_map(|alive| (0..players).map(move |mover| State { alive, mover }));
        match all.find(|state| state.has(state.mover) && !table.rows.contains_key(state)) {
            Some(missing) => Err(Rejection::invalid("states", &table.place(missing), "the state is missing")),
            None => Ok(table),
        }
    }

    pub fn players(&self) -> usize {
        self.marksmanship.len()
    }

    pub fn label(&self, state: State) -> String {
        let flags: String =
            (0..self.players()).map(|player| if state.has(player) { '1' } else { '0' }).collect();
        format!("{}{}{flags}", state.mover + 1, if self.players() < 10 { "" } else { ":" })
    }

    pub fn place(&self, state: State) -> String {
        format!("state {}", self.label(state))
    }

    /// Reads the label of a state with two or more alive, the mover among them.
    pub fn state(&self, label: &str, rule: &'static str) -> Result<State, Rejection> {
        let read = || {
            let (mover, flags) = label.split_at_checked(label.len().checked_sub(self.players())?)?;
            let mover = mover.trim_end_matches(':').parse::<usize>().ok()?.checked_sub(1)?;
            let state = State { alive: flags.match_indices('1').map(|(player, _)| 1 << player).sum(), mover };
            (mover < self.players() && state.has(mover) && !state.is_over() && self.label(state) == label)
                .then_some(state)
        };
        read().ok_or_else(|| {
            Rejection::invalid(rule, &shown(label), "this is not a state in which someone moves")
        })
    }

    /// The actions that the rules allow at `state`.
    pub fn actions(&self, state: State) -> impl Iterator<Item = Action> {
        let targets = (0..self.players()).filter(move |&target| state.has(target) && target != state.mover);
        targets.map(Some).chain(self.passing.then_some(None))
    }

    pub fn action(&self, state: State, text: &str, rule: &'static str) -> Result<Action, Rejection> {
        self.actions(state).find(|action| action_name(*action) == text).ok_or_else(|| {
            Rejection::invalid(
                rule,
                &self.place(state),
                format!("player {} may not play {}", state.mover + 1, shown(text)),
            )
        })
    }

    fn row(&self, state: State, entry: &StateEntry) -> Result<Row, Rejection> {
        let place = self.place(state);
        let (mut play, mut total) = (Vec::new(), Ratio::zero());
        for (text, weight) in &entry.play.0 {
            let (action, weight) = (self.action(state, text, "play")?, Ratio::chance(weight, &place)?);
            if weight.0.is_zero() || play.iter().any(|(earlier, _)| *earlier == action) {
                return Err(Rejection::invalid(
                    "play",
                    &place,
                    format!("action {text} is repeated or has no weight"),
                ));
            }
            total = total.plus(&weight);
            play.push((action, weight));
        }
        if total.0 != total.1 {
            return Err(Rejection::invalid(
                "play",
                &place,
                format!("player {}'s weights sum to {total}, not 1", state.mover + 1),
            ));
        }
        let denominator = integer(&entry.denominator, &place)?;
        if denominator.is_zero() || entry.numerators.len() != self.players() {
            return Err(Rejection::invalid(
                "numbers",
                &place,
                "it needs a positive denominator and one numerator a player",
            ));
        }
        let numerators = entry.numerators.iter().map(|text| integer(text, &place));
        Ok(Row { play, denominator, numerators: numerators.collect::<Result<_, _>>()? })
    }

    pub fn payoff(&self, state: State, player: usize) -> Ratio {
        let row = &self.rows[&state];
        Ratio(row.numerators[player].clone(), row.denominator.clone())
    }
}

pub(super) fn action_name(action: Action) -> String {
    action.map_or("pass".into(), |target| (target + 1).to_string())
}
