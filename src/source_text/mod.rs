//! Source text for a grammar of tokens, beyond lexing it.
//!
//! `spelling` writes a text for some tokens, and `sample` draws such texts. `generating` makes a grammar of characters that
//! allows only right texts. `transducer` is the lexer itself as a transducer, and `pattern` what a pattern makes of that.
//! The `lexer` module defines the words.

mod generating;
mod matches;
mod pattern;
mod sample;
mod spelling;
mod transducer;

pub(crate) use generating::{Generating, generating};
pub(crate) use pattern::{PatternTexts, for_pattern};
pub(crate) use sample::{Coverage, coverage, sample};
pub(crate) use spelling::Speller;
pub(crate) use transducer::{texts_of, transducer};
