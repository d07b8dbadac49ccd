//! Graphviz pictures of the states, and of who shoots whom.

use crate::number::decimal::lossless;
use crate::number::fraction::Fraction;
use crate::{Action, Game, Outcome, Player, State};
use itertools::Itertools;

/// Up to this size the kills that nobody plays are drawn too.
const MAX_PLAYERS_WITH_ALL_EDGES: usize = 3;
const PLAYED: &str = "color=\"#0072B2\", fontcolor=\"#0072B2\", penwidth=2.2";
const TIED: &str = "color=\"#D55E00\", fontcolor=\"#D55E00\", style=dashed, penwidth=1.6";
const TIED_NODE: &str = ", color=\"#D55E00\", peripheries=2";
const FONTS: &str = "  graph [fontname=Helvetica, fontsize=11];\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=10];\n";

/// Keeps Graphviz from reading quotes, escapes or entities in a name.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn is_tie(outcome: &Outcome, state: State) -> bool {
    outcome.best(state).len() > 1
}

pub(crate) fn state_graph(game: &Game, outcome: &Outcome, starts: &[State]) -> String {
    let legend = "Blue: the kills that are played. Black: a miss or a pass. Grey: other kills.\\n\
                  Orange: a tied state, and its other best targets. Shaded: the start.";
    let mut dot = format!(
        "digraph states {{\n{FONTS}  newrank=true; nodesep=0.45; ranksep=0.6;\n  label=\"\\n{legend}\";\n"
    );
    let shade =
        |state: &State| if starts.contains(state) { ", style=filled, fillcolor=\"#DDEBF7\"" } else { "" };
    // A box for each alive set keeps its cycle together.
    for (alive, layer) in &game.states().chunk_by(|state| state.alive) {
        dot += &format!(
            "  subgraph cluster_{alive} {{\n    label=\"\"; rank=same; style=rounded; color=\"#DDDDDD\";\n"
        );
        for state in layer {
            dot += &format!(
                "    \"{state}\" [shape=ellipse{}{}];\n",
                if is_tie(outcome, state) { TIED_NODE } else { "" },
                shade(&state)
            );
        }
        dot += "  }\n";
    }
    for winner in 0..game.players() {
        let state = State::new(game.players(), 1 << winner, winner);
        dot += &format!(
            "  \"{state}\" [shape=box, label=\"{state}\\n{} wins\"{}];\n",
            escaped(&game.name(state.mover())),
            shade(&state)
        );
    }
    for state in game.states() {
        let (play, best, chance) =
            (outcome.play(state), outcome.best(state), &game.chances[state.mover().index()]);
        let mut edge = |to: State, label: String, style: &str| {
            dot += &format!("  \"{state}\" -> \"{to}\" [label=\"{label}\", {style}];\n")
        };
        let mut miss = Fraction::ONE;
        for target in crate::game::bits::members(state.opponents()).map(Player::at) {
            match play.shares.iter().find(|(action, _)| *action == Action::Shoot(target)) {
                Some((_, share)) => {
                    miss = miss.minus(&chance.times(share));
                    edge(state.after_kill(target), format!(" {}", lossless(&chance.times(share))), PLAYED);
                }
                None if best.len() > 1 && best.contains(&Action::Shoot(target)) => {
                    edge(state.after_kill(target), " tie".into(), TIED)
                }
                None if game.players() <= MAX_PLAYERS_WITH_ALL_EDGES => {
                    edge(state.after_kill(target), String::new(), "color=\"#BBBBBB\", style=dotted")
                }
                None => {}
            }
        }
        if !miss.is_zero() {
            edge(
                state.after_miss(),
                if play.pure() == Some(Action::Pass) { "pass".into() } else { lossless(&miss) },
                "color=black",
            );
        }
    }
    dot + "}\n"
}

/// Who shoots whom while the players of `start` are alive.
pub(crate) fn target_graph(game: &Game, outcome: &Outcome, start: State) -> String {
    let mut dot = format!("digraph targets {{\n{FONTS}  layout=circo; mindist=1.4;\n");
    for player in start.alive() {
        let state = State::new(game.players(), start.alive, player.index());
        let tied = if start.size() > 1 && is_tie(outcome, state) { TIED_NODE } else { "" };
        dot += &format!(
            "  {player} [label=\"{}\\np = {}\"{tied}];\n",
            escaped(&game.name(player)),
            lossless(&game.chances[player.index()])
        );
    }
    for player in start.alive().filter(|_| start.size() > 1) {
        let state = State::new(game.players(), start.alive, player.index());
        let (play, best) = (outcome.play(state), outcome.best(state));
        let played = play.shares.iter().map(|(action, share)| {
            (*action, if share.is_one() { String::new() } else { share.to_string() }, PLAYED)
        });
        let others = best.iter().filter(|action| best.len() > 1 && !play.actions().contains(action));
        for (action, label, style) in played.chain(others.map(|action| (*action, "tie".into(), TIED))) {
            let (to, label) = if let Action::Shoot(target) = action {
                (target, label)
            } else {
                (player, format!("pass {label}"))
            };
            dot += &format!("  {player} -> {to} [label=\"{}\", {style}];\n", label.trim());
        }
    }
    dot + "}\n"
}
