//! Going from tokens back to source text, for a grammar that has a lexer.
//!
//! - `spelling` writes one text for a sequence of tokens, and `sample` uses that to draw random texts.
//! - `generating` makes a grammar over characters, all of whose sentences the lexer and the parser accept.
//! - `transducer` turns the lexer into a transducer, and so a language of tokens into a language of characters.
//! - `pattern` prepares such a language for being written as a regular expression.
//! - `matches` gives the texts of single tokens as automata.
//!
//! The `lexer` module defines the words *match*, *ending*, *mode* and *class*.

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
