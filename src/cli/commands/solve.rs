//! `nuel solve`.

use crate::cli::Status;
use crate::cli::args::{GameArgs, Global, Listing, Setup};
use crate::cli::output::console::{Console, GOOD, say};
use crate::cli::output::json::{self, Document};
use crate::cli::output::{no_pure, text};
use crate::engine::estimate::Estimate;
use crate::engine::strategy::Policy;
use crate::error::{Error, Result};
use crate::input;
use crate::{Game, Options, Solution, Start};
use itertools::Itertools;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// Wider tables by first mover do not fit a screen.
const MAX_PLAYERS_BY_FIRST_MOVER: usize = 7;
/// About the characters that the list of ties may take.
const TIES_WIDTH: usize = 100;
const TIES_IN_JSON: usize = 1000;
/// Games that are solved side by side, if none has more subgames than this.
const BATCH: usize = 64;
const SMALL_GAME: f64 = 10_000.0;

/// Find an equilibrium, its payoffs and its ties
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nuel solve 0.9 1/10 20%\n  nuel solve 1 0.8 0.5 --pass --order random")]
pub(crate) struct Solve {
    /// Solve every game in a file, one a line; `-` is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["marksmanship", "game"])]
    games: Option<PathBuf>,
    /// Which states to list
    #[arg(long, value_enum, default_value = "full")]
    states: Listing,
    #[command(flatten)]
    input: GameArgs,
}

impl Solve {
    pub fn run(self, global: &Global, out: &mut Console) -> Result<Status> {
        if let Some(path) = &self.games {
            return self.run_file(path, global, out);
        }
        let Setup { game, options, .. } = self.input.load(None, global, out)?;
        let options = self.states.apply(&game, options)?;
        self.report(&game, &crate::solve(&game, &options)?, &options, out);
        Ok(Status::Yes)
    }

    /// A game that fails gets its error in its place, and the others are still solved.
    fn run_file(&self, path: &Path, global: &Global, out: &mut Console) -> Result<Status> {
        let text = global.text(path, input::text::MAX_BYTES)?;
        let overall = global.options(out);
        let place = |line: usize| format!("{}: line {line}", text.name);
        let prepare = |(line, game): (usize, Game)| {
            let game = self.input.rules.apply(game);
            let options = self
                .input
                .rules
                .options(&game, overall.clone())
                .and_then(|options| self.states.apply(&game, options));
            Ok((line, options.map_err(|error| error.at(place(line)))?, game))
        };
        let games: Vec<(usize, Options, Game)> =
            input::game::read_games(&text)?.into_iter().map(prepare).collect::<Result<_>>()?;
        out.notes(&text);
        let (mut status, mut done) = (Status::Yes, 0);
        for run in games.chunk_by(|one, other| is_small(&one.2, &one.1) && is_small(&other.2, &other.1)) {
            for batch in run.chunks(BATCH) {
                overall.report(done as f64 / games.len() as f64);
                let solve = |(_, options, game): &(usize, Options, Game)| match batch.len() {
                    1 => crate::solve(game, options),
                    _ => crate::solve(game, &options.quiet()),
                };
                for ((line, options, game), solved) in
                    batch.iter().zip(batch.par_iter().map(solve).collect::<Vec<_>>())
                {
                    if !out.json {
                        say!(
                            out,
                            "{}Line {line}: {}",
                            if done > 0 { "\n" } else { "" },
                            game.arguments().join(" ")
                        );
                    }
                    done += 1;
                    match solved {
                        Ok(solution) => self.report(game, &solution, &options.quiet(), out),
                        Err(Error::NoPureEquilibrium(none)) => {
                            status = status.max(no_pure::report(&none, out, |_| {}))
                        }
                        Err(error) => {
                            if out.json {
                                Document::begin(out, json::game(game)).field("error", error.to_string());
                            }
                            status = status.max(out.error(&error.at(place(*line))));
                        }
                    }
                }
                out.flush();
                if !out.is_open() {
                    return Ok(status);
                }
            }
        }
        Ok(status)
    }

    fn report(&self, game: &Game, solution: &Solution, options: &Options, out: &mut Console) {
        let (outcome, states) = (&solution.outcome, self.states.states(game));
        if out.json {
            Document::begin(out, json::game(game))
                .outcome_by_state(game, outcome, &states, options)
                .field("tie_rule", options.ties.to_string())
                .field("tied_states", solution.tied_states.to_string())
                .field("ties", json::strings(solution.ties(TIES_IN_JSON)))
                .field("other_equilibria", solution.has_others);
            return;
        }
        say!(out, "{} {}", out.paint(GOOD, "Equilibrium found."), others(game, solution, options));
        text::print_players(game, outcome, options, out);
        let from_the_top = matches!(options.start, Start::First(_) | Start::RandomFirst);
        if self.states == Listing::All || (from_the_top && game.players() <= MAX_PLAYERS_BY_FIRST_MOVER) {
            text::print_states(game, outcome, &states, out);
        }
        text::print_summary(game, outcome, options, out);
        let ties = solution.ties((TIES_WIDTH / (game.players() + 3)).max(1));
        if !ties.is_empty() {
            let more = if solution.tied_states > ties.len().into() { ", …" } else { "." };
            let order = if options.start == Start::RandomOrder { " in the order as given" } else { "" };
            say!(
                out,
                "{}{order}, under `--ties {}`: {}{more}",
                text::counted(&solution.tied_states, "tied state"),
                options.ties,
                ties.iter().join(", ")
            );
        }
    }
}

/// Whether a batch of such games stays far inside the memory limit.
fn is_small(game: &Game, options: &Options) -> bool {
    let estimate = Estimate::new(game, &Policy::Best(options.ties));
    let bytes = if options.arithmetic == crate::Arithmetic::Enclosed {
        estimate.subgames() * 1e3
    } else {
        estimate.exact_bytes(true)
    };
    estimate.subgames() <= SMALL_GAME && bytes * BATCH as f64 <= options.max_memory as f64
}

fn others(game: &Game, solution: &Solution, options: &Options) -> &'static str {
    match solution.has_others {
        _ if options.start == Start::RandomOrder => "Each order has its own, and the payoffs are their mean.",
        Some(true) => "There are others; `nuel equilibria` lists the pure ones.",
        Some(false) if game.passing() => "No other pure stationary profile is one from every state.",
        Some(false) => "It is the only stationary one from every state: nothing is tied.",
        None => "Whether there are others is undecided.",
    }
}
