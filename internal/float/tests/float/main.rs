//! Floats as text, against the standard library and the rules of the formats.

mod parsing;
mod printing;
mod sums;
