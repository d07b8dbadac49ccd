//! `nuel prove`.

use super::check;
use crate::certificate::{self, Claim};
use crate::cli::Status;
use crate::cli::args::{GameArgs, Global, Setup};
use crate::cli::output::console::{Console, GOOD, say};
use crate::cli::output::file;
use crate::cli::output::json::{self, Document};
use crate::engine::estimate::readable_bytes;
use crate::error::Result;
use std::path::PathBuf;

/// Write a certificate that anyone can check without trusting the solver
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nuel prove .9 .1 .2 -o truel.json\n  nuel prove .7 1 1 .5 --profile strongest -o refutation.json"
)]
pub(crate) struct Prove {
    /// The profile to certify or to refute: a rule, one for each player, or a file [default: equilibrium]
    #[arg(long)]
    profile: Option<String>,
    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    input: GameArgs,
}

impl Prove {
    pub fn run(self, global: &Global, out: &mut Console) -> Result<Status> {
        let Setup { game, options, profile, .. } = self.input.load(self.profile.as_deref(), global, out)?;
        let (text, checked) = certificate::prove_and_check(&game, &profile, &options)?;
        file::deliver(Some(&self.output), &text, out)?;
        if file::is_stdout(&self.output) {
            return Ok(Status::Yes);
        }
        if out.json {
            let mut document = Document::begin(out, json::game(&game));
            document
                .field("file", self.output.display().to_string())
                .field("bytes", text.len())
                .field("claim", checked.claim);
        } else {
            let what =
                if checked.claim == Claim::NotAnEquilibrium { "a refutation" } else { "a certificate" };
            let done = out.paint(GOOD, &format!("Wrote and checked {what}:"));
            say!(out, "{done} {} ({}).", self.output.display(), readable_bytes(text.len() as f64));
            say!(out, "{}", check::summary(&checked));
        }
        Ok(Status::Yes)
    }
}
