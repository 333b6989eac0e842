//! A finite-state calculus, for approximating context-free grammars by finite automata and comparing the results.
//!
//! ```
//! use fsc::{Context, Grammar, Method, Strings, Witness};
//!
//! let context = Context::new();
//! let grammar = Grammar::from_text("S -> a S b | ε", &context)?;
//! let approximation = grammar.approximate(&Method::ge(1), &context)?;
//!
//! // Prove that the approximation accepts every sentence, and find a shortest string that it accepts wrongly.
//! assert!(grammar.is_within(&approximation, &context)?);
//! assert_eq!(approximation.shortest_outside(&grammar, &context)?, Witness::Found("a a b".into()));
//!
//! let language = approximation.language(&context)?;
//! assert_eq!((language.states(), language.arcs()), (3, 4));
//! # Ok::<(), fsc::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read and write files | [`Grammar::read`], [`read`], [`Export`] |
//! | approximate a grammar | [`Grammar::best`], [`Grammar::best_pattern`], [`Grammar::approximate`] with a [`Method`] |
//! | prove inclusion or equality, and count, list or sample strings | [`Strings`] |
//! | combine languages, and walk their automata | [`Language`], [`Transitions`] |
//! | rewrite strings, languages and grammars | [`Transducer`] |
//! | compare methods, list their errors, parse, and explain | [`Grammar::compare`], [`Grammar::missed`], [`Grammar::parse`], [`Grammar::explain`] |
//! | ask whether a grammar is ambiguous, or has changed | [`Grammar::ambiguity`], [`Grammar::diff`] |
//! | give strings weights or probabilities | [`Weighted`], [`Grammar::language_model`] |
//! | do what `fsc approx` and `fsc filter` do | [`Grammar::recommended`] with [`Wishes`], [`Value::filter`] |
//! | set limits, cancel, and see progress and warnings | [`Context`] |
//! | run scripts, and get or set their variables | [`Session`], [`Value`] |
//!
//! Every function that can take long takes a [`Context`], and fails with [`ErrorKind::Limit`] when it reaches one of
//! that context's [`Limits`].
//!
//! # Terms
//!
//! - A *symbol* is what an automaton reads in one step: a word, the name of a token, or a character. A *string* is a
//!   sequence of symbols, and has the type [`Word`]. The empty string is written ε.
//! - A *sentence* is a string that a grammar derives.
//! - A nonterminal is *self-embedding* if it can derive itself with symbols on both sides, as in `E -> ( E )`. A
//!   grammar without self-embedding has an exact automaton, and one with it usually has none.
//! - An approximation is a *superset* if it accepts every sentence, and a *subset* if it accepts only sentences.
//! - A *component* is a set of mutually recursive nonterminals. Most methods approximate each component separately.
//! - A *network* is a set of small automata that call one another without recursion. *Expanding* it into one automaton
//!   copies a part for each call, so the result can be far larger.
//! - A *near miss* is a sentence with one symbol deleted, inserted or replaced, so that it is no longer a sentence.
//! - A *register* is a variable of the script language.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod answer;
mod api;
mod approx;
mod automaton;
mod best;
mod cli;
mod compare;
mod error;
mod membership;
#[macro_use]
mod format;
mod grammar;
mod id;
mod language;
mod lexer;
mod model;
mod pattern;
mod questions;
mod script;
mod sorting;
mod source_text;
mod strings;
mod symbol;
mod transducer;

pub use api::*;
pub use approx::cycles::StandIn;
pub use approx::{Method, Side};
pub use automaton::{Limits, Semiring};
#[doc(hidden)]
pub use cli::{main as command_line, run as command_line_with};
pub use compare::{Relation, Share};
pub use error::{Error, ErrorKind};
pub use format::{Format, Level, Notation, ReadOptions, Tape, WriteOptions};
#[doc(hidden)]
pub use format::{OptionKind, OptionRow, OptionValue};
pub use grammar::Colour;
pub use membership::filter::Judgement;
pub use pattern::Syntax;

/// Makes a doc test of the example in the manual's page about this library.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
