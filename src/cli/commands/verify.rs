//! `nuel verify`.

use crate::cli::Status;
use crate::cli::args::{GameArgs, Global, Setup};
use crate::cli::output::console::{BAD, Console, GOOD, say};
use crate::cli::output::json::{self, Document};
use crate::cli::output::table::Table;
use crate::cli::output::text;
use crate::error::Result;
use crate::{Deviation, Game, Options, Verification};
use itertools::Itertools;
use serde_json::json;

const LISTED_IN_TEXT: usize = 10;

/// Test whether a profile is an equilibrium, and show who gains if it is not
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  nuel verify .7 1 1 .5 --profile strongest\n\nExits with 1 unless the profile is an equilibrium from every state."
)]
pub(crate) struct Verify {
    /// A rule (equilibrium, strongest, weakest, next, random, pass), one for each player, a file or a certificate
    #[arg(long)]
    profile: String,
    /// List at most this many deviations [default: 10, or 1000 with --json]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(0..=1_000_000))]
    limit: Option<u32>,
    #[command(flatten)]
    input: GameArgs,
}

impl Verify {
    pub fn run(self, global: &Global, out: &mut Console) -> Result<Status> {
        let Setup { game, options, profile, profile_name } =
            self.input.load(Some(&self.profile), global, out)?;
        let default = if out.json { options.max_deviations } else { LISTED_IN_TEXT };
        let options = options.max_deviations(self.limit.map_or(default, |limit| limit as usize));
        let verdict = crate::verify(&game, &profile, &options)?;
        if out.json {
            Document::begin(out, json::game(&game))
                .field("equilibrium", verdict.equilibrium)
                .field("nash_from_start", verdict.nash_from_start)
                .outcome(&game, &verdict.outcome, &options)
                .field("best_reply", json::values(&verdict.best_reply))
                .field("deviation_count", verdict.deviation_count)
                .field("deviations", verdict.deviations.iter().map(deviation_json).collect_vec());
        } else {
            print(&game, &verdict, &profile_name, &options, out);
        }
        Ok(Status::answer(verdict.equilibrium))
    }
}

fn deviation_json(deviation: &Deviation) -> serde_json::Value {
    let mut fields = json!({
        "state": deviation.state.to_string(),
        "player": deviation.state.mover().number(),
        "play": json::play(&deviation.played),
        "better": deviation.better.to_string(),
        "gain": json::value(&deviation.gain),
    });
    if let Some(order) = &deviation.order {
        fields["order"] = order.iter().map(|player| player.number()).collect();
    }
    fields
}

fn print(game: &Game, verdict: &Verification, name: &str, options: &Options, out: &mut Console) {
    let start = text::start(game, options.start);
    if verdict.equilibrium {
        say!(out, "{} {name} is an equilibrium from every state.", out.paint(GOOD, "Yes:"));
    } else {
        let count = text::counted(verdict.deviation_count, "state");
        say!(
            out,
            "{} {name} is not an equilibrium from every state. The mover can gain at {count}.",
            out.paint(BAD, "No:")
        );
        match verdict.nash_from_start {
            true => say!(out, "It is Nash from this start ({start}): nobody gains from there."),
            false => say!(out, "It is not Nash from this start ({start}) either."),
        }
    }
    if !verdict.deviations.is_empty() {
        let mut table = Table::new(["order", "state", "player", "shoots", "better", "gain"]);
        for deviation in &verdict.deviations {
            table.row([
                deviation.order.iter().flatten().join(" "),
                deviation.state.to_string(),
                text::player(game, deviation.state.mover().index()),
                text::play(&deviation.played),
                deviation.better.to_string(),
                text::value(&deviation.gain, out.digits),
            ]);
        }
        table.print(out);
        if verdict.deviation_count > verdict.deviations.len() as u128 {
            say!(out, "These are the {} largest gains; `--limit` shows more.", verdict.deviations.len());
        }
    }
    let mut table = Table::new(["player", "payoff", "best reply", "can gain"]);
    for (index, (payoff, reply)) in verdict.outcome.payoffs().iter().zip(&verdict.best_reply).enumerate() {
        let gain =
            if reply.exceeds(payoff) { text::value(&reply.minus(payoff), out.digits) } else { String::new() };
        table.row([
            text::player(game, index),
            text::value(payoff, out.digits),
            text::value(reply, out.digits),
            gain,
        ]);
    }
    table.print(out);
    text::print_summary(game, &verdict.outcome, options, out);
}
