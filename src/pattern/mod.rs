//! Regular expressions over characters, as other programs write and read them.
//!
//! A *term* is the syntax tree of such an expression, independent of any engine's notation. Each module uses only those
//! before it: `syntax` says how each engine spells a character, `term` turns terms into automata, `read` parses a
//! pattern into a term, and `write` makes a pattern for a language and checks it by reading it back.

mod read;
mod syntax;
mod term;
mod write;

pub(crate) use read::doubts::remark_on_unicode;
pub(crate) use read::read;
pub(crate) use read::sets::parse_class;
pub use syntax::Syntax;
pub(crate) use write::{
    LOOKAHEAD_LENGTH, Lexeme, TokenRow, WithPattern, WrittenPattern, of_both, refuse_token_name, write, write_within,
};

/// The largest count that PCRE accepts in a repetition such as `a{n}`.
const PCRE_MAX_COUNT: usize = 65_535;

/// The greatest length of a pattern that is written, in characters. Engines do not cope with longer ones. The value is
/// a round figure; `write::engine_limits` has the measured limits of each engine.
pub(crate) const MAX_LENGTH: usize = 1_000_000;
