//! Long fractions, computed values, and their decimal forms.

pub(crate) mod decimal;
pub(crate) mod fraction;
pub(crate) mod value;
