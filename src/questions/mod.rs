//! Questions about grammars that no algorithm can always decide: ambiguity, inclusion and equality.
//!
//! Each gets a witness, a proof, or a report of how far the search went. `ambiguity` looks for a sentence with two trees.
//! `inclusion` proves or refutes that one grammar lies within another, and `diff` asks that in both directions.
//! `relations` answers `<=` and `==` for any two values with strings. All of them work on the `lowered` form of a
//! grammar, and `omission` names what their answers leave out.

pub(crate) mod ambiguity;
mod diff;
mod diff_of_languages;
mod inclusion;
mod lowered;
mod omission;
#[cfg(test)]
mod random;
mod relations;

pub(crate) use diff::{Diff, Direction, diff};
pub(crate) use diff_of_languages::diff_of_terms;
pub(crate) use omission::Omission;
pub(crate) use relations::{Distinction, Sides, Term};
