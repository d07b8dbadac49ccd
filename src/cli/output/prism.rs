//! A profile as a model in the PRISM language, which PRISM and Storm read.

use crate::number::fraction::Fraction;
use crate::{Action, Game, Outcome, Play, Player, State};
use dashu_int::ops::BitTest;
use itertools::Itertools;

/// Integer literals overflow at 32 bits; decimal literals do not.
fn probability(chance: &Fraction) -> String {
    let chance = chance.reduced();
    if chance.denominator.bit_len() < 31 {
        chance.to_string()
    } else {
        format!("{}.0/{}.0", chance.numerator, chance.denominator)
    }
}

fn mover_of(state: State) -> usize {
    if state.size() > 1 { state.mover().number() } else { 0 }
}

fn update(chance: &Fraction, next: State) -> String {
    format!("{}:(mover'={})&(alive'={})", probability(chance), mover_of(next), next.alive)
}

fn command(game: &Game, state: State, play: &Play, name: &str) -> String {
    let chance = &game.chances[state.mover().index()];
    let kill = |(action, share): &(Action, Fraction)| match action {
        Action::Shoot(target) => Some((chance.times(share), state.after_kill(*target))),
        Action::Pass => None,
    };
    let mut steps = play.shares.iter().filter_map(kill).collect_vec();
    steps
        .push((steps.iter().fold(Fraction::ONE, |left, (chance, _)| left.minus(chance)), state.after_miss()));
    let updates = steps
        .iter()
        .filter(|(chance, _)| !chance.is_zero())
        .map(|(chance, next)| update(chance, *next))
        .join(" + ");
    format!("  [{name}] mover={} & alive={} -> {updates}; // {state}\n", mover_of(state), state.alive)
}

/// A Markov chain or, if one player is `free` to choose, a decision process.
pub(crate) fn model(game: &Game, outcome: &Outcome, starts: &[State], free: Option<Player>) -> String {
    let mut text = format!(
        "// The N-uel {}{}.\n\
         // `alive` adds 2^(i-1) for each living player i. `mover` is 0 once the game is over.\n\
         {}\n\nmodule nuel\n",
        game.arguments().join(" "),
        if game.passing() { ", with passing" } else { "" },
        if free.is_some() { "mdp" } else { "dtmc" },
    );
    let (mover, alive) = if let [start] = starts { (mover_of(*start), start.alive) } else { (0, 0) };
    text += &format!(
        "  mover : [0..{}] init {mover};\n  alive : [0..{}] init {alive};\n\n",
        game.players(),
        game.everyone()
    );
    if starts.len() > 1 {
        let lot = starts.iter().map(|start| update(&Fraction::new(1u8, starts.len()), *start)).join(" + ");
        text += &format!("  [] mover=0 & alive=0 -> {lot}; // the lot\n");
    }
    for state in game.states() {
        if free != Some(state.mover()) {
            text += &command(game, state, &outcome.play(state), "");
            continue;
        }
        for target in crate::game::bits::members(state.opponents()).map(Player::at) {
            text += &command(game, state, &Action::Shoot(target).into(), &format!("shoot{target}"));
        }
        if game.passing() {
            text += &command(game, state, &Action::Pass.into(), "pass");
        }
    }
    text += "  [] mover=0 & alive>0 -> true;\nendmodule\n\n";
    for index in 0..game.players() {
        text += &format!("label \"win{}\" = alive={};\n", index + 1, 1u64 << index);
    }
    text + "label \"over\" = mover=0 & alive>0;\n\nrewards \"turns\"\n  mover>0 : 1;\nendrewards\n"
}
