//! Regular expressions over characters, as other programs write and read them.
//!
//! A *term* is such an expression without its spelling. Each module uses only those before it: `syntax` says how each
//! engine spells a character, `term` turns terms into automata, `read` makes a term of a text, and `write` makes a text
//! of a language, and proves it by reading it back.

mod read;
mod syntax;
mod term;
mod write;

pub(crate) use read::doubts::remark_on_unicode;
pub(crate) use read::read;
pub(crate) use read::sets::parse_class;
pub use syntax::Syntax;
pub(crate) use write::{LOOKAHEAD_LENGTH, Lexeme, TokenRow, of_both, refuse_token_name, write, write_within};

/// PCRE counts no further.
const PCRE_MAX_COUNT: usize = 65_535;

/// No engine copes with a longer pattern.
pub(crate) const MAX_LENGTH: usize = 1_000_000;
