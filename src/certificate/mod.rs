//! Certificates: files that prove a claim about a profile to a reader who does not trust the solver.
//!
//! ```
//! use nuel::certificate::{self, Claim};
//!
//! let text = certificate::prove(&".9 .1 .2".parse()?, &nuel::Rule::Equilibrium.into(), &Default::default())?;
//! assert_eq!(certificate::check(&text).unwrap().claim, Claim::OnlyEquilibrium);
//! assert!(certificate::check(&text.replace("9/10", "8/10")).is_err());
//! # Ok::<(), nuel::Error>(())
//! ```

pub(crate) mod checker;
mod prove;

pub use checker::format::{Claim, MAX_BYTES};
pub use checker::{Checked, Rejection, check};
pub use prove::prove;
pub(crate) use prove::prove_and_check;
