//! Writes certificates.

use super::checker::format::{
    Claim, Document, FORMAT, GameEntry, MAX_BYTES, MAX_DIGITS, MAX_PLAYERS, Pairs, StateEntry, VERSION,
    Witness,
};
use crate::analysis::outcome::{Outcome, states_of};
use crate::analysis::solve::policy_of;
use crate::analysis::verify::exact_gains;
use crate::engine::estimate::readable_bytes;
use crate::engine::exact::{self, ExactTable};
use crate::engine::{Job, Table};
use crate::error::{Error, Result, bad_input, past_limit};
use crate::game::bits;
use crate::{Arithmetic, Game, Options, Profile, State};
use dashu_int::UBig;
use dashu_int::ops::{BitTest, Gcd};
use rayon::prelude::*;
use std::sync::Arc;

/// Rows up to this length are put in lowest terms, for the reader's sake.
const REDUCED_BITS: usize = 128;
/// The memory estimate is an upper bound: a game this far past the limit by it is not worth solving.
const HOPELESS: f64 = 1.5;

/// A certificate for `profile`, as JSON text. It has passed [`check`](super::check).
///
/// The claim is the strongest that holds. A profile that is not an equilibrium gets a refutation.
pub fn prove(game: &Game, profile: &Profile, options: &Options) -> Result<String> {
    Ok(prove_and_check(game, profile, options)?.0)
}

pub(crate) fn prove_and_check(
    game: &Game,
    profile: &Profile,
    options: &Options,
) -> Result<(String, super::Checked)> {
    let text = write(game, profile, options)?;
    match super::check(&text) {
        Ok(checked) => Ok((text, checked)),
        Err(rejection) => {
            Err(Error::Limit(format!("the checker did not accept the new certificate: {rejection}")))
        }
    }
}

fn write(game: &Game, profile: &Profile, options: &Options) -> Result<String> {
    if options.arithmetic == Arithmetic::Enclosed {
        bad_input!("a certificate holds exact payoffs, so it needs exact arithmetic");
    }
    if game.players() > MAX_PLAYERS {
        past_limit!("a certificate lists every state, and its limit is {MAX_PLAYERS} players");
    }
    profile.check_in(game)?;
    let starts = options.start.states_of_one_order(game, "a certificate")?;
    if starts[0].size() < 2 {
        bad_input!("a certificate starts at a state in which someone moves, and {} ends the game", starts[0]);
    }
    let options = &options.clone().arithmetic(Arithmetic::Exact).all_states(true);
    let mut job =
        Job { game, policy: crate::engine::strategy::Policy::Best(options.ties), options, start: starts[0] };
    if job.estimate().exact_bytes(true) > HOPELESS * MAX_BYTES as f64 {
        past_limit!("the certificate would be larger than the limit of {}", readable_bytes(MAX_BYTES as f64));
    }
    job.policy = policy_of(game, profile, options)?;
    let table = Arc::new(exact::run(&job)?);
    check_size(game, &table)?;
    let outcome = Outcome::new(game, table.clone(), &starts);

    let ties: Vec<String> =
        game.states().filter(|&state| outcome.best(state).len() > 1).map(|state| state.to_string()).collect();
    let witness = exact_gains(game, &table).first().and_then(|(subgame, seat, gain)| {
        let state = states_of(table.lattice(), *subgame, *seat, 1).next()?;
        let better = outcome.best(state)[0].to_string();
        Some(Witness {
            state: state.to_string(),
            player: state.mover().number(),
            better,
            gain: gain.reduced().to_string(),
        })
    });
    let document = Document {
        format: FORMAT.into(),
        version: VERSION,
        game: GameEntry {
            marksmanship: game.chances.iter().map(ToString::to_string).collect(),
            names: game.names().map(<[String]>::to_vec),
            pass: game.passing(),
        },
        claim: match witness {
            Some(_) => Claim::NotAnEquilibrium,
            None if ties.is_empty() && !game.passing() => Claim::OnlyEquilibrium,
            None => Claim::Equilibrium,
        },
        witness,
        start: starts.iter().map(State::to_string).collect(),
        payoffs: outcome.payoffs().iter().map(ToString::to_string).collect(),
        ties,
        states: Vec::new(),
    };
    let states: Vec<State> = game.states().collect();
    let lines: Vec<String> = states.par_iter().map(|&state| json(&entry(&table, &outcome, state))).collect();
    let text = lay_out(&document, &lines);
    refuse_past_limit(text.len() as f64)?;
    Ok(text)
}

fn refuse_past_limit(bytes: f64) -> Result<()> {
    if bytes > MAX_BYTES as f64 {
        past_limit!(
            "the certificate would take about {}, and the limit is {}",
            readable_bytes(bytes),
            readable_bytes(MAX_BYTES as f64)
        );
    }
    Ok(())
}

/// Refuses a certificate whose digits alone pass a limit, before they are spelled out.
fn check_size(game: &Game, table: &ExactTable) -> Result<()> {
    let mut total = 0.0;
    for state in game.states() {
        let block = table.block(table.lattice().find(state.alive));
        let digits = |integer: &UBig| integer.bit_len() as f64 * std::f64::consts::LOG10_2;
        if digits(&block.denominator) + 1.0 > MAX_DIGITS as f64 {
            past_limit!(
                "the payoffs at state {state} are longer than a certificate's limit of {MAX_DIGITS} digits"
            );
        }
        total += digits(&block.denominator)
            + (0..block.size).map(|seat| digits(block.numerator(state.seat(), seat))).sum::<f64>();
    }
    refuse_past_limit(total)
}

fn entry(table: &ExactTable, outcome: &Outcome, state: State) -> StateEntry {
    let block = table.block(table.lattice().find(state.alive));
    let row = (0..block.size).map(|seat| block.numerator(state.seat(), seat));
    let common = match block.denominator.bit_len() {
        ..=REDUCED_BITS => {
            row.clone().fold(block.denominator.clone(), |common, numerator| common.gcd(numerator))
        }
        _ => UBig::ONE,
    };
    let mut numerators = vec!["0".to_string(); state.players()];
    for (player, numerator) in bits::members(state.alive).zip(row) {
        numerators[player] = (numerator / &common).to_string();
    }
    let play = outcome
        .play(state)
        .shares
        .iter()
        .map(|(action, share)| (action.to_string(), share.to_string()))
        .collect();
    StateEntry {
        state: state.to_string(),
        play: Pairs(play),
        denominator: (&block.denominator / &common).to_string(),
        numerators,
    }
}

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("strings and numbers serialise")
}

/// One field a line and one state a line, so that certificates read and diff well.
fn lay_out(head: &Document, states: &[String]) -> String {
    let mut text = String::from("{\n");
    if let Ok(serde_json::Value::Object(fields)) = serde_json::to_value(head) {
        for (name, value) in fields.iter().filter(|(name, _)| *name != "states") {
            text += &format!("  \"{name}\": {value},\n");
        }
    }
    text += "  \"states\": [";
    for (index, state) in states.iter().enumerate() {
        text += if index == 0 { "\n    " } else { ",\n    " };
        text += state;
    }
    text + "\n  ]\n}\n"
}
