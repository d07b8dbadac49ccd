//! One file a command.

pub(super) mod audit;
pub(super) mod check;
pub(super) mod compare;
pub(super) mod equilibria;
pub(super) mod evaluate;
pub(super) mod export;
pub(super) mod prove;
pub(super) mod search;
pub(super) mod solve;
pub(super) mod sweep;
pub(super) mod vectors;
pub(super) mod verify;
