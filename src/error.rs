//! The library's error type.

use crate::analysis::no_pure::NoPureEquilibrium;
use std::fmt::Display;

/// Why a question has no answer.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input could not be understood.
    #[error("{0}")]
    Input(String),
    /// A stated limit was reached before the question was settled.
    #[error("{0}")]
    Limit(String),
    /// A complete search found no pure stationary equilibrium. A mixed one may exist.
    #[error("{0}")]
    NoPureEquilibrium(Box<NoPureEquilibrium>),
}

/// A result with this library's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Puts the place of the fault before the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Limit(message) => Self::Limit(format!("{place}: {message}")),
            other => other,
        }
    }
}

/// Returns an [`Error::Input`].
macro_rules! bad_input {
    ($($message:tt)*) => { return Err($crate::Error::Input(format!($($message)*))) };
}

/// Returns an [`Error::Limit`].
macro_rules! past_limit {
    ($($message:tt)*) => { return Err($crate::Error::Limit(format!($($message)*))) };
}

pub(crate) use {bad_input, past_limit};

/// A user's text, made short and safe to print in a message.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let mut shown = String::from("`");
    for letter in text.chars().take(SHOWN) {
        if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    if text.chars().nth(SHOWN).is_some() {
        shown.push('…');
    }
    shown + "`"
}
