//! A finite-state calculus, for approximating context-free grammars by finite automata and comparing the results.
//!
//! ```
//! use fsc::{Context, Grammar, Method, Strings, Witness};
//!
//! let context = Context::new();
//! let grammar = Grammar::from_text("S -> a S b | ε", &context)?;
//! let approximation = grammar.approximate(&Method::ge(1), &context)?;
//!
//! // A proof for all sentences, and a shortest string that is accepted wrongly.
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
//! | read and write | [`Grammar::read`], [`read`], [`Export`] |
//! | approximate | [`Grammar::best`], [`Grammar::best_pattern`], [`Grammar::approximate`] with a [`Method`] |
//! | prove, count, list and draw strings | [`Strings`] |
//! | combine languages, and walk their automata | [`Language`], [`Transitions`] |
//! | rewrite strings, languages and grammars | [`Transducer`] |
//! | compare, parse and explain | [`Grammar::compare`], [`Grammar::parse`], [`Grammar::explain`] |
//! | ask whether a grammar is ambiguous, or has changed | [`Grammar::ambiguity`], [`Grammar::diff`] |
//! | weigh strings | [`Weighted`], [`Grammar::language_model`] |
//! | do as the subcommands do | [`Grammar::recommended`] with [`Wishes`], [`Value::filter`] |
//! | set limits, cancel, and see progress and warnings | [`Context`] |
//! | run the script language, and exchange its registers | [`Session`], [`Value`] |
//!
//! Whatever can take long takes a [`Context`], and fails with [`ErrorKind::Limit`] at one of its [`Limits`].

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

/// Runs the example of the manual's page on this library.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
