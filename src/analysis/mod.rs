//! The questions that can be asked of a game. Answers are typed; nothing here prints.

pub(crate) mod compare;
pub(crate) mod equilibria;
pub(crate) mod iteration;
mod nash;
pub(crate) mod no_pure;
mod orders;
pub(crate) mod outcome;
pub(crate) mod property;
pub(crate) mod search;
pub(crate) mod shrink;
pub(crate) mod solve;
pub(crate) mod sweep;
pub(crate) mod test_games;
pub(crate) mod verify;
