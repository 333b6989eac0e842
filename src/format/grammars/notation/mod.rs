//! What the notations of grammars share. A reader has three stages, and says at each only how its notation differs.
//!
//! 1. `scan` cuts the text into *lexemes*, each a token with its text.
//! 2. `parse` makes an [`Expr`] of a rule's lexemes: alternatives, sequences, repetitions, and the *leaves*, such as
//!    names and strings, which each notation defines for itself.
//! 3. `lower` turns that into plain `rules`, with a *helper* nonterminal for each group and repetition.

mod cursor;
pub(super) mod escape;
mod expression;
mod lower;
mod parse;
mod rules;
mod scan;

pub(super) use cursor::Cursor;
pub(super) use expression::{Alternative, Count, Expr, Inner};
pub(super) use lower::Lower;
pub(super) use parse::Parse;
pub(super) use rules::{Row, Rules, WeightedRow, evenly};
pub(super) use scan::{Found, Here, Lexeme, TokenKind, c_comment_length, inside, scan};
