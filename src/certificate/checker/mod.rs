//! Checks a certificate and solves nothing.
//!
//! This folder is all that a referee has to trust. It uses nothing else from the crate, and not
//! the solver's big-integer library either.

pub(crate) mod format;
mod ratio;
mod rules;
mod table;

use format::{Claim, Document, FORMAT, MAX_BYTES, VERSION};
use serde::Deserialize;

/// What a valid certificate establishes.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Checked {
    /// The claim that it proves.
    pub claim: Claim,
    /// The game's marksmanships, as written there.
    pub marksmanship: Vec<String>,
    /// Whether players may hold fire.
    pub passing: bool,
    /// The number of states in which someone moves.
    pub states: usize,
    /// How many of them are tied.
    pub tied_states: usize,
}

/// Why a certificate is not accepted.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The text stops before the document does.
    #[error("the file is cut off: it ends before the certificate does")]
    CutOff,
    /// The format is of a later release.
    #[error(
        "the certificate has format version {0}, which is newer than version {VERSION} that this release reads. Upgrade nuel"
    )]
    NewerVersion(u64),
    /// The text is not a certificate, or has a missing or unknown field.
    #[error("not a well-formed certificate: {0}")]
    Malformed(String),
    /// It is past a size limit, and was not checked.
    #[error("{0}")]
    TooLarge(String),
    /// It is well formed, and breaks a rule.
    #[error("rule `{rule}` fails at {place}: {detail}")]
    #[non_exhaustive]
    Invalid {
        /// The rule's name in the specification.
        rule: &'static str,
        /// The state and the player.
        place: String,
        /// What is given, and what it should be.
        detail: String,
    },
}

impl Rejection {
    fn invalid(rule: &'static str, place: &str, detail: impl Into<String>) -> Self {
        Self::Invalid { rule, place: place.into(), detail: detail.into() }
    }

    fn of_json(error: serde_json::Error) -> Self {
        if error.is_eof() { Self::CutOff } else { Self::Malformed(format!("{:.300}", error.to_string())) }
    }
}

/// Text from the file, made short and printable.
fn shown(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

/// The fields that every version has.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

/// Checks every statement of a certificate.
pub fn check(text: &str) -> Result<Checked, Rejection> {
    if text.len() as u64 > MAX_BYTES {
        return Err(Rejection::TooLarge(format!(
            "the certificate is larger than the limit of {MAX_BYTES} bytes"
        )));
    }
    let text = text.trim_start_matches('\u{feff}');
    let header: Header = serde_json::from_str(text).map_err(Rejection::of_json)?;
    match header.version {
        _ if header.format != FORMAT => {
            return Err(Rejection::Malformed(format!("its `format` is not `{FORMAT}`")));
        }
        VERSION => {}
        0 => return Err(Rejection::Malformed("there is no format version 0".into())),
        newer => return Err(Rejection::NewerVersion(newer)),
    }
    let document: Document = serde_json::from_str(text).map_err(Rejection::of_json)?;
    rules::check_all(&document, &table::Table::read(&document)?)?;
    Ok(Checked {
        claim: document.claim,
        marksmanship: document.game.marksmanship,
        passing: document.game.pass,
        states: document.states.len(),
        tied_states: document.ties.len(),
    })
}
