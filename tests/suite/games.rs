//! Seeded random games and profiles, and their translation from the reference solver's types.

use crate::reference::{self, Action, Game, Profile, State};
use itertools::Itertools;
use nuel::{BigRational as Q, TieRule};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestCaseResult, TestRunner};
use std::ops::RangeInclusive;

pub const TIE_RULES: [TieRule; 4] = [TieRule::Lowest, TieRule::Next, TieRule::Uniform, TieRule::Highest];

/// Runs a seeded property test.
pub fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2409),
        failure_persistence: None,
        ..Default::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&strategy, test) {
        panic!("{failure}");
    }
}

pub fn ratio(text: &str) -> Q {
    text.parse().unwrap()
}

pub fn reference_game(marksmanship: &str, passing: bool) -> Game {
    Game { chances: marksmanship.parse::<nuel::Game>().unwrap().marksmanship(), passing }
}

/// Games that are rich in ties, zeros and ones.
pub fn game(
    players: RangeInclusive<usize>,
    passing: impl Strategy<Value = bool>,
) -> impl Strategy<Value = Game> {
    let chance = prop_oneof![
        3 => prop::sample::select(vec!["0", "1", "1", "1/2", "1/2", "1/3", "2/3", "1/4"]).prop_map(ratio),
        2 => (1..20).prop_map(|twentieths: i32| Q::new(twentieths.into(), 20.into())),
    ];
    (prop::collection::vec(chance, players), passing).prop_map(|(chances, passing)| Game { chances, passing })
}

/// A game with a profile that is pure at some states and mixed at others.
pub fn with_profile(games: impl Strategy<Value = Game>) -> impl Strategy<Value = (Game, Profile)> {
    games.prop_flat_map(|game| {
        let play = |state: State| {
            let actions = game.actions(&state);
            let drawn = prop_oneof![Just(1usize), Just(1), 2..5usize].prop_flat_map(move |draws| {
                prop::collection::vec(prop::sample::select(actions.clone()), draws)
            });
            drawn.prop_map(move |drawn| {
                let counted = drawn.iter().copied().sorted().dedup_with_count();
                (
                    state.clone(),
                    counted
                        .map(|(count, action)| (action, Q::new(count.into(), drawn.len().into())))
                        .collect(),
                )
            })
        };
        let plays = game.states().into_iter().map(play).collect_vec();
        (Just(game), plays.prop_map(Profile::from_iter))
    })
}

/// The tie rules, as the manual words them.
pub fn pick(ties: TieRule, state: &State, best: Vec<Action>) -> Vec<Action> {
    match ties {
        TieRule::Lowest => vec![best[0]],
        TieRule::Next => {
            vec![best.iter().copied().find(|&target| target > Some(state.mover)).unwrap_or(best[0])]
        }
        TieRule::Uniform => best,
        _ => vec![best[best.len() - 1]],
    }
}

pub fn exact(values: &[nuel::Value]) -> Vec<Q> {
    values.iter().map(|value| value.exact().unwrap()).collect()
}

pub fn action(action: Action) -> nuel::Action {
    action.map_or(nuel::Action::Pass, |target| nuel::Action::Shoot(nuel::Player::new(target + 1).unwrap()))
}

pub fn play(play: &[(Action, Q)]) -> nuel::Play {
    nuel::Play::mixed(play.iter().map(|(taken, share)| (action(*taken), share.clone()))).unwrap()
}

impl Game {
    pub fn ours(&self) -> nuel::Game {
        nuel::Game::new(self.chances.clone()).unwrap().with_passing(self.passing)
    }

    pub fn our_state(&self, state: &State) -> nuel::State {
        let flags = (0..self.players()).map(|player| u8::from(state.alive.contains(&player))).join("");
        self.ours().state(&format!("{}:{flags}", state.mover + 1)).unwrap()
    }

    /// Lists the states with a real choice.
    pub fn our_profile(&self, profile: &Profile) -> nuel::Profile {
        let choices = profile.iter().filter(|(state, _)| self.actions(state).len() > 1);
        choices.fold(nuel::Profile::default(), |ours, (state, listed)| {
            ours.with(self.our_state(state), play(listed))
        })
    }

    /// What `outcome` plays, which must have kept every state.
    pub fn profile_of(&self, outcome: &nuel::Outcome) -> Profile {
        let back = |ours| if let nuel::Action::Shoot(target) = ours { Some(target.index()) } else { None };
        let played = |state: State| {
            let play = outcome.at(self.our_state(&state)).unwrap().play;
            (state, play.chances().map(|(action, share)| (back(action), share)).collect())
        };
        self.states().into_iter().map(played).collect()
    }

    /// The equilibrium under the default tie rule.
    pub fn lowest_equilibrium(&self) -> (Profile, reference::Values) {
        self.equilibrium(|state, best| pick(TieRule::Lowest, state, best))
    }

    pub fn tied(&self, values: &reference::Values) -> impl Iterator<Item = State> {
        self.states().into_iter().filter(|state| self.best(state, values).len() > 1)
    }

    /// The states at which the mover gains by one other action.
    pub fn slips(&self, profile: &Profile, values: &reference::Values) -> Vec<State> {
        let slips = |state: &State| {
            profile[state].iter().any(|(action, _)| !self.best(state, values).contains(action))
        };
        self.states().into_iter().filter(slips).collect()
    }
}
