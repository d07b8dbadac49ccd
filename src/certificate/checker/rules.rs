//! The rules that tie a certificate's numbers to its claim.

use super::Rejection;
use super::format::{Claim, Document, Witness};
use super::ratio::Ratio;
use super::table::{Action, State, Table, action_name};
use num_bigint::BigUint;
use num_traits::Zero;
use std::collections::BTreeSet;

type Verdict = Result<(), Rejection>;

pub(super) fn check_all(document: &Document, table: &Table) -> Verdict {
    let states = || table.rows.keys().copied().filter(|state| !state.is_over());
    for state in states() {
        check_equations(table, state)?;
    }
    let (mut tied, mut slip) = (BTreeSet::new(), None);
    for state in states() {
        let best = best_actions(table, state);
        if best.len() > 1 {
            tied.insert(state);
        }
        if table.rows[&state].play.iter().any(|(action, _)| !best.contains(action)) {
            slip = Some((state, best[0]));
        }
    }
    check_claim(document, table, slip, &tied)?;
    check_ties(document, table, &tied)?;
    check_start(document, table)
}

fn at(table: &Table, state: State, player: usize) -> String {
    format!("{}, player {}", table.place(state), player + 1)
}

/// The states that can follow, with their chances. The first is the one after a miss or a pass.
fn successors(table: &Table, state: State) -> Vec<(State, Ratio)> {
    let mut kills = Vec::new();
    for (action, weight) in &table.rows[&state].play {
        kills.extend(
            action.map(|target| (state.after_kill(target), weight.times(&table.marksmanship[state.mover]))),
        );
    }
    let hit = kills.iter().fold(Ratio::zero(), |sum, (_, chance)| sum.plus(chance));
    [vec![(state.after_miss(), hit.complement())], kills].concat()
}

/// The rules `stalemate` and `equation`.
fn check_equations(table: &Table, state: State) -> Verdict {
    let row = &table.rows[&state];
    let can_kill = |mover: usize| {
        !table.marksmanship[mover].0.is_zero()
            && table.rows[&State { mover, ..state }].play.iter().any(|(action, _)| action.is_some())
    };
    if !(0..table.players()).any(|player| state.has(player) && can_kill(player))
        && let Some(player) = row.numerators.iter().position(|numerator| !numerator.is_zero())
    {
        let detail =
            format!("nobody can die here, so the payoff is 0, but {} is given", table.payoff(state, player));
        return Err(Rejection::invalid("stalemate", &at(table, state, player), detail));
    }
    // Each term is a numerator over its own denominator. All are brought to one common multiple.
    let terms: Vec<_> =
        successors(table, state).into_iter().map(|(next, chance)| (&table.rows[&next], chance)).collect();
    let include =
        |common: BigUint, part: &BigUint| if (&common % part).is_zero() { common } else { common * part };
    let values =
        terms.iter().fold(row.denominator.clone(), |common, (next, _)| include(common, &next.denominator));
    let common =
        values * terms.iter().fold(BigUint::from(1u8), |common, (_, chance)| include(common, &chance.1));
    let factors: Vec<BigUint> =
        terms.iter().map(|(next, chance)| &common / (&next.denominator * &chance.1) * &chance.0).collect();
    let own_factor = &common / &row.denominator;
    for (player, numerator) in row.numerators.iter().enumerate() {
        let expected: BigUint =
            terms.iter().zip(&factors).map(|((next, _), factor)| &next.numerators[player] * factor).sum();
        if numerator * &own_factor != expected {
            let (given, expected) = (table.payoff(state, player), Ratio(expected, common));
            let detail =
                format!("the payoff is given as {given}, but the states that follow make it {expected}");
            return Err(Rejection::invalid("equation", &at(table, state, player), detail));
        }
    }
    Ok(())
}

/// The mover's payoff if the action takes effect: after the kill, or for a pass, after the turn.
fn effect(table: &Table, state: State, action: Action) -> Ratio {
    table.payoff(action.map_or(state.after_miss(), |target| state.after_kill(target)), state.mover)
}

/// The mover's payoff for taking `action` once.
fn worth(table: &Table, state: State, action: Action) -> Ratio {
    let chance = &table.marksmanship[state.mover];
    chance.times(&effect(table, state, action)).plus(&chance.complement().times(&effect(table, state, None)))
}

/// The actions of greatest worth. Worth rises with the effect, unless the mover never hits.
fn best_actions(table: &Table, state: State) -> Vec<Action> {
    let mut best: Vec<Action> = Vec::new();
    for action in table.actions(state) {
        let against_best = match best.first() {
            Some(&top) if !table.marksmanship[state.mover].0.is_zero() => {
                effect(table, state, action).compare(&effect(table, state, top))
            }
            _ => std::cmp::Ordering::Equal,
        };
        if against_best.is_gt() {
            best.clear();
        }
        best.extend(against_best.is_ge().then_some(action));
    }
    best
}

/// The rules `claim` and `witness`. `slip` is a state whose play is not best, with a best action.
fn check_claim(
    document: &Document,
    table: &Table,
    slip: Option<(State, Action)>,
    tied: &BTreeSet<State>,
) -> Verdict {
    let (follows, place, reason) = match (slip, tied.first()) {
        (Some((state, better)), _) => {
            let (has, gets) = (table.payoff(state, state.mover), worth(table, state, better));
            let reason = format!("the profile gives {has}, and action {} gives {gets}", action_name(better));
            (Claim::NotAnEquilibrium, at(table, state, state.mover), reason)
        }
        (None, Some(&state)) => {
            (Claim::Equilibrium, at(table, state, state.mover), describe_tie(table, state))
        }
        (None, None) if table.passing => {
            (Claim::Equilibrium, "the game".into(), "passing is allowed and no deviation gains".into())
        }
        (None, None) => {
            (Claim::OnlyEquilibrium, "the game".into(), "fire is forced and every other action loses".into())
        }
    };
    if document.claim != follows {
        let detail =
            format!("the claim is `{}`, but `{}` follows: {reason}", document.claim.name(), follows.name());
        return Err(Rejection::invalid("claim", &place, detail));
    }
    match (&document.witness, slip) {
        (None, None) => Ok(()),
        (Some(witness), Some(_)) => check_witness(table, witness),
        _ => Err(Rejection::invalid(
            "witness",
            "the claim",
            "a witness goes with `not-an-equilibrium`, and only with it",
        )),
    }
}

fn check_witness(table: &Table, witness: &Witness) -> Verdict {
    let state = table.state(&witness.state, "witness")?;
    let place = at(table, state, state.mover);
    if witness.player != state.mover + 1 {
        return Err(Rejection::invalid(
            "witness",
            &place,
            format!("player {} is named, and does not move", witness.player),
        ));
    }
    let (has, gain) = (table.payoff(state, state.mover), Ratio::chance(&witness.gain, &place)?);
    let gets = worth(table, state, table.action(state, &witness.better, "witness")?);
    if gain.0.is_zero() || has.plus(&gain).compare(&gets).is_ne() {
        let detail = format!(
            "the profile gives {has} and action {} gives {gets}: not a positive gain of {gain}",
            witness.better
        );
        return Err(Rejection::invalid("witness", &place, detail));
    }
    Ok(())
}

fn describe_tie(table: &Table, state: State) -> String {
    let best = best_actions(table, state);
    format!(
        "actions {} and {} both give {}",
        action_name(best[0]),
        action_name(best[1]),
        worth(table, state, best[0])
    )
}

/// Reads a list of labels in which none is repeated.
fn state_set(table: &Table, labels: &[String], rule: &'static str) -> Result<BTreeSet<State>, Rejection> {
    let mut states = BTreeSet::new();
    for label in labels {
        let state = table.state(label, rule)?;
        if !states.insert(state) {
            return Err(Rejection::invalid(rule, &table.place(state), "the state is listed twice"));
        }
    }
    Ok(states)
}

/// The rule `ties`.
fn check_ties(document: &Document, table: &Table, tied: &BTreeSet<State>) -> Verdict {
    let Some(&state) = state_set(table, &document.ties, "ties")?.symmetric_difference(tied).next() else {
        return Ok(());
    };
    let detail = if tied.contains(&state) {
        format!("{}, but the state is not listed as tied", describe_tie(table, state))
    } else {
        format!(
            "the state is listed as tied, but only action {} is best",
            action_name(best_actions(table, state)[0])
        )
    };
    Err(Rejection::invalid("ties", &at(table, state, state.mover), detail))
}

/// The rule `start`.
fn check_start(document: &Document, table: &Table) -> Verdict {
    let starts = state_set(table, &document.start, "start")?;
    let one_set = starts.first().zip(starts.last()).is_some_and(|(first, last)| first.alive == last.alive);
    if !one_set || document.payoffs.len() != table.players() {
        return Err(Rejection::invalid(
            "start",
            "the start",
            "it needs states of one alive set, and one payoff a player",
        ));
    }
    for (player, text) in document.payoffs.iter().enumerate() {
        let place = format!("the start {}, player {}", document.start.join(" "), player + 1);
        let total = starts.iter().fold(Ratio::zero(), |sum, &state| sum.plus(&table.payoff(state, player)));
        let (given, mean) = (Ratio::chance(text, &place)?, Ratio(total.0, total.1 * starts.len()));
        if given.compare(&mean).is_ne() {
            return Err(Rejection::invalid(
                "start",
                &place,
                format!("the payoff is given as {given}, but the states give {mean}"),
            ));
        }
    }
    Ok(())
}
