//! `verify`, `equilibria` and `solve` against trying everything.

use crate::games::{self, exact, for_all, game, reference_game, with_profile};
use crate::reference::{Game, Profile, Values};
use itertools::Itertools;
use nuel::{BigRational as Q, Error, Options};
use proptest::prelude::*;
use std::collections::BTreeMap;

/// Every pure profile with its values, and whether no player has a strategy that gains anywhere.
fn judge_all_profiles(game: &Game) -> Vec<(Profile, Values, bool)> {
    let states = game.states();
    let all = game.pure_plays(&states).map(|profile| (game.evaluate(&profile), profile)).collect_vec();
    let others = |profile: &Profile, player| {
        (
            player,
            profile
                .iter()
                .filter(|(state, _)| state.mover != player)
                .map(|(_, play)| play[0].0)
                .collect_vec(),
        )
    };
    let own = |values: &Values, player: usize| {
        states.iter().map(|state| values[state][player].clone()).collect_vec()
    };
    let mut most: BTreeMap<_, Vec<Q>> = BTreeMap::new();
    for ((values, profile), player) in all.iter().cartesian_product(0..game.players()) {
        let row = most.entry(others(profile, player)).or_insert_with(|| own(values, player));
        *row = row.iter().cloned().zip(own(values, player)).map(|(old, new)| old.max(new)).collect();
    }
    let judge = |(values, profile): (Values, Profile)| {
        let holds = (0..game.players()).all(|player| most[&others(&profile, player)] == own(&values, player));
        (profile, values, holds)
    };
    all.into_iter().map(judge).collect()
}

fn assert_lists(game: &Game, expected: &[(Profile, Values)]) {
    let (ours, options) = (game.ours(), Options::default().all_states(true));
    let describe = |profile: &nuel::Profile, payoffs: &[Q]| {
        (profile.listed().map(|(_, play)| play.pure()).collect_vec(), payoffs[..game.players()].to_vec())
    };
    let wanted = expected
        .iter()
        .map(|(profile, values)| describe(&game.our_profile(profile), &values[&game.opening()]));
    let wanted = wanted.sorted().collect_vec();
    let listed = nuel::equilibria(&ours, &options).unwrap().map(Result::unwrap);
    assert_eq!(
        listed.map(|found| describe(&found.profile, &exact(&found.payoffs))).sorted().collect_vec(),
        wanted
    );
    match (nuel::count_equilibria(&ours, &options), nuel::solve(&ours, &options)) {
        (Ok(counted), Ok(solution)) => {
            let distinct = wanted.iter().map(|(_, payoffs)| payoffs).unique().count();
            assert_eq!(
                (counted.count, counted.distinct_payoffs, counted.complete),
                (wanted.len().into(), distinct, true)
            );
            assert!(expected.iter().any(|(profile, _)| *profile == game.profile_of(&solution.outcome)));
            assert_eq!(solution.has_others, Some(wanted.len() > 1));
        }
        (Err(Error::NoPureEquilibrium(_)), Err(Error::NoPureEquilibrium(_))) => assert!(wanted.is_empty()),
        other => panic!("{other:?}"),
    }
}

fn assert_agrees_on_every_profile(game: &Game) {
    let (ours, mut equilibria) = (game.ours(), Vec::new());
    for (profile, values, holds) in judge_all_profiles(game) {
        let verdict = nuel::verify(&ours, &game.our_profile(&profile), &Options::default()).unwrap();
        assert_eq!(verdict.equilibrium, holds, "{profile:?}");
        equilibria.extend(holds.then_some((profile, values)));
    }
    assert_lists(game, &equilibria);
}

#[test]
fn forced_fire_agrees_on_every_profile() {
    for_all(100, game(2..=3, Just(false)), |game| {
        assert_agrees_on_every_profile(&game);
        Ok(())
    });
}

#[test]
fn best_replies_and_gains_are_exact() {
    for_all(
        100,
        with_profile(prop_oneof![3 => game(2..=3, any::<bool>()), 1 => game(4..=4, Just(false))]),
        |(game, profile)| {
            let verdict = nuel::verify(&game.ours(), &game.our_profile(&profile), &Options::default())?;
            let (values, start) = (game.evaluate(&profile), game.opening());
            let replies = (0..game.players()).map(|player| game.best_reply(&profile, player)).collect_vec();
            let gains_at =
                |state| replies.iter().zip(&values[state]).any(|(reply, payoff)| reply[state] > *payoff);
            assert_eq!(
                exact(&verdict.best_reply),
                replies.iter().map(|reply| reply[&start].clone()).collect_vec()
            );
            assert_eq!(verdict.nash_from_start, !gains_at(&start));
            assert_eq!(verdict.equilibrium, !profile.keys().any(gains_at));
            let expected = game.slips(&profile, &values).into_iter().map(|state| {
                let better = game.best(&state, &values)[0];
                let gain = game.worth(&state, better, &values) - &values[&state][state.mover];
                (std::cmp::Reverse(gain), game.our_state(&state), games::action(better))
            });
            let found = verdict
                .deviations
                .iter()
                .map(|found| (std::cmp::Reverse(found.gain.exact().unwrap()), found.state, found.better));
            assert_eq!(found.collect_vec(), expected.sorted().collect_vec());
            Ok(())
        },
    );
}

#[test]
fn passing_agrees_on_every_profile() {
    for_all(16, game(2..=3, Just(true)), |game| {
        assert_agrees_on_every_profile(&game);
        Ok(())
    });
}

#[test]
fn four_players_agree_with_an_unpruned_search() {
    for_all(16, game(4..=4, any::<bool>()), |game| {
        let counted = nuel::count_equilibria(&game.ours(), &Options::default().max_steps(1_000_000));
        prop_assume!(counted.is_ok_and(|counted| counted.complete && counted.count < 100u8.into()));
        assert_lists(&game, &game.pure_equilibria(usize::MAX));
        Ok(())
    });
}

#[test]
fn passing_agrees_on_every_profile_of_the_extreme_games() {
    for marksmanship in ["1 1 1", "0 0 1", "1/2 1/2 1/2", "0 0", "1 1"] {
        assert_agrees_on_every_profile(&reference_game(marksmanship, true));
    }
}

#[test]
fn an_unpruned_search_also_finds_no_pure_equilibrium() {
    assert_lists(&reference_game(".6 .35 .45 .9 .65", true), &[]);
    assert!(reference_game(".6 .35 .45 .9 .65", true).pure_equilibria(usize::MAX).is_empty());
}
