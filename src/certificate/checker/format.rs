//! The certificate as it is stored. `proofs/README.md` is its specification.

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) const FORMAT: &str = "nuel-certificate";
pub(crate) const VERSION: u64 = 1;
/// The largest certificate that is written or read, in bytes.
pub const MAX_BYTES: u64 = 256_000_000;
pub(crate) const MAX_PLAYERS: usize = 16;
/// The most digits in one integer. It keeps the time to check in line with the file's size.
pub(crate) const MAX_DIGITS: usize = 100_000;

/// What a certificate proves about its profile.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Claim {
    /// It is the only stationary equilibrium from every state: fire is forced and nothing is tied.
    OnlyEquilibrium,
    /// It is an equilibrium from every state. There may be others.
    Equilibrium,
    /// It is not an equilibrium from every state.
    NotAnEquilibrium,
}

impl Claim {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::OnlyEquilibrium => "only-equilibrium",
            Self::Equilibrium => "equilibrium",
            Self::NotAnEquilibrium => "not-an-equilibrium",
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Document {
    pub format: String,
    pub version: u64,
    pub game: GameEntry,
    pub claim: Claim,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    pub start: Vec<String>,
    pub payoffs: Vec<String>,
    pub ties: Vec<String>,
    pub states: Vec<StateEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct GameEntry {
    pub marksmanship: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub names: Option<Vec<String>>,
    pub pass: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Witness {
    pub state: String,
    pub player: usize,
    pub better: String,
    pub gain: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StateEntry {
    pub state: String,
    pub play: Pairs,
    pub denominator: String,
    pub numerators: Vec<String>,
}

/// A JSON object of strings. Unlike a map it keeps a repeated key, so that the checker sees it.
pub(crate) struct Pairs(pub Vec<(String, String)>);

impl Serialize for Pairs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Pairs {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("an object of actions and their chances")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}
