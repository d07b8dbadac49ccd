//! JSON documents, written as they are made.

use super::console::Console;
use crate::{Game, Options, Outcome, Play, Profile, State, Value};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value as Json, json};

/// States are spelled out this many at a time.
const BATCH: usize = 64;

pub(crate) fn value(value: &Value) -> Json {
    match value.fraction() {
        Some(exact) => json!({"exact": exact.reduced().to_string(), "approx": value.approx()}),
        None => {
            let (low, high) = value.decimal_bounds();
            json!({"low": low, "high": high, "approx": value.approx()})
        }
    }
}

pub(crate) fn values(values: &[Value]) -> Json {
    values.par_iter().map(value).collect::<Vec<_>>().into()
}

pub(crate) fn strings(items: impl IntoIterator<Item = impl ToString>) -> Json {
    items.into_iter().map(|item| item.to_string()).collect()
}

pub(crate) fn play(play: &Play) -> Json {
    play.shares.iter().map(|(action, share)| (action.to_string(), share.to_string())).collect()
}

/// In the form of a game file.
pub(crate) fn game(game: &Game) -> Json {
    let mut fields = json!({"marksmanship": strings(&game.chances), "pass": game.passing()});
    if let Some(names) = game.names() {
        fields["names"] = json!(names);
    }
    fields
}

/// A pure profile in the form of a profile file.
pub(crate) fn profile(profile: &Profile) -> Json {
    let target = |listed: &Play| match listed.pure() {
        Some(crate::Action::Shoot(target)) => json!(target.number()),
        Some(action) => json!(action.to_string()),
        None => play(listed),
    };
    json!({"states": profile.listed().map(|(state, listed)| (state.to_string(), target(listed))).collect::<Json>()})
}

pub(crate) fn arithmetic(exact: bool) -> &'static str {
    if exact { "exact" } else { "enclosed" }
}

/// One object on one line, which ends when this is dropped.
pub(crate) struct Document<'a> {
    pub out: &'a mut Console,
    items: usize,
}

impl<'a> Document<'a> {
    pub fn begin(out: &'a mut Console, game: Json) -> Self {
        out.write(concat!("{\"version\":\"", env!("CARGO_PKG_VERSION"), "\""));
        let mut document = Self { out, items: 0 };
        document.field("game", game);
        document
    }

    fn write(&mut self, value: impl Serialize) {
        self.out.write(&serde_json::to_string(&value).expect("the keys are strings"));
    }

    pub fn field(&mut self, name: &str, value: impl Serialize) -> &mut Self {
        self.out.write(&format!(",\"{name}\":"));
        self.write(value);
        self
    }

    /// A list whose items `fill` adds one by one.
    pub fn list<T>(&mut self, name: &str, fill: impl FnOnce(&mut Self) -> T) -> T {
        self.out.write(&format!(",\"{name}\":["));
        self.items = 0;
        let result = fill(self);
        self.out.write("]");
        result
    }

    pub fn item(&mut self, item: impl Serialize) {
        self.out.write(if self.items > 0 { "," } else { "" });
        self.items += 1;
        self.write(item);
    }

    /// The fields about the start that `solve`, `evaluate` and `verify` share.
    pub fn outcome(&mut self, game: &Game, outcome: &Outcome, options: &Options) -> &mut Self {
        let (payoffs, turns) =
            rayon::join(|| values(outcome.payoffs()), || outcome.expected_turns().map(value));
        self.field("arithmetic", arithmetic(outcome.is_exact()))
            .field("start", options.start.label(game))
            .field("payoffs", payoffs)
            .field("expected_turns", turns)
            .field("stalemate", value(outcome.stalemate()))
    }

    pub fn states(&mut self, outcome: &Outcome, states: &[State], options: &Options) {
        let entry = |state: &State| {
            let report = outcome.at(*state)?;
            let (play, best, payoffs) = (play(&report.play), strings(&report.best), values(&report.payoffs));
            serde_json::value::to_raw_value(
                &json!({"state": state.to_string(), "play": play, "best": best, "payoffs": payoffs}),
            )
            .ok()
        };
        self.list("states", |list| {
            for (done, batch) in states.chunks(BATCH).enumerate() {
                if list.out.is_open() {
                    options.report((done * BATCH) as f64 / states.len() as f64);
                    batch
                        .par_iter()
                        .filter_map(entry)
                        .collect::<Vec<_>>()
                        .into_iter()
                        .for_each(|entry| list.item(entry));
                }
            }
        });
    }
}

impl Drop for Document<'_> {
    fn drop(&mut self) {
        self.out.write("}\n");
    }
}
