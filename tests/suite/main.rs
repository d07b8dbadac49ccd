//! The tests that use `nuel` from outside, as a library and as a command.

mod audit;
mod brute_force;
mod certificates;
mod command_line;
mod compare;
mod enclosed;
mod exact;
mod experiments;
mod games;
mod known_values;
mod manual;
mod proofs;
mod reference;
mod run;
