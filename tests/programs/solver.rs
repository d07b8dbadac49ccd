//! A float solver for `nuel audit` to examine: `solver MODE [MARKSMANSHIP...]`.
//!
//! The modes `right` and `simulation` are correct, and every other one has a seeded fault. With no
//! marksmanships, it reads them from standard input.

use std::collections::HashMap;
use std::process::Command;
use std::time::Duration;

const GAMES: u32 = 20_000;

/// Every player's payoff, by alive set and mover.
type Table = HashMap<(u32, usize), Vec<f64>>;

/// The living players in turn order, beginning with `first`.
fn from(first: usize, alive: u32, players: usize) -> impl Iterator<Item = usize> {
    (first..players).chain(0..first).filter(move |player| alive >> player & 1 == 1)
}

fn solve(chances: &[f64], mode: &str) -> Vec<f64> {
    let (players, mut table) = (chances.len(), Table::new());
    for alive in 1u32..1 << players {
        for first in from(0, alive, players) {
            let (mut payoffs, mut reach) = (vec![0.0; players], 1.0);
            if alive.is_power_of_two() {
                (payoffs[first], reach) = (1.0, 0.0);
            }
            for mover in from(first, alive, players).filter(|_| !alive.is_power_of_two()) {
                let after = |target: usize| {
                    let left = alive ^ 1 << target;
                    &table[&(left, from(mover + 1, left, players).next().unwrap())]
                };
                let is_better = |new: usize, old: usize| match mode {
                    "strongest" => chances[new] > chances[old],
                    "tolerance" => after(new)[mover] > after(old)[mover] + 1e-4,
                    _ => after(new)[mover] > after(old)[mover],
                };
                let targets = from(0, alive ^ 1 << mover, players);
                let target = targets.reduce(|old, new| if is_better(new, old) { new } else { old }).unwrap();
                payoffs
                    .iter_mut()
                    .zip(after(target))
                    .for_each(|(sum, payoff)| *sum += reach * chances[mover] * payoff);
                reach *= 1.0 - chances[mover];
            }
            table.insert((alive, first), payoffs.iter().map(|sum| sum / (1.0 - reach)).collect());
        }
    }
    table[&((1 << players) - 1, 0)].clone()
}

fn print_wins(payoffs: &[f64], bias: f64) {
    let mut seed = payoffs[0].to_bits() | 1;
    let mut wins = vec![0; payoffs.len()];
    for _ in 0..GAMES {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let mut draw = (seed >> 11) as f64 / (1u64 << 53) as f64 - bias;
        let winner = payoffs.iter().position(|payoff| {
            draw -= payoff;
            draw < 0.0
        });
        wins[winner.unwrap_or(0)] += 1;
    }
    (1..).zip(wins).for_each(|(player, wins)| println!("Player {player} won {wins} of {GAMES}"));
}

fn main() {
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    let mode = words.remove(0);
    if mode == "sleep" {
        return std::thread::sleep(Duration::from_secs(60));
    }
    if words.is_empty() {
        words =
            std::io::read_to_string(std::io::stdin()).unwrap().split_whitespace().map(String::from).collect();
    }
    let chances: Vec<f64> = words.iter().map(|word| word.parse().unwrap()).collect();
    let payoffs = solve(&chances, &mode);
    match mode.as_str() {
        "simulation" => print_wins(&payoffs, 0.0),
        "biased" => print_wins(&payoffs, 0.03),
        "crash" if chances.contains(&1.0) => panic!("a perfect shot"),
        "hang" => {
            let mut child = Command::new(std::env::current_exe().unwrap()).arg("sleep").spawn().unwrap();
            std::fs::write(format!("{}.pid", child.id()), "").unwrap();
            child.wait().unwrap();
        }
        "endless" => loop {
            println!("{:1000}", "");
        },
        _ => println!("{payoffs:?}"),
    }
}
