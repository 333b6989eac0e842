//! Comparing approximations.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::api::running::repl::no_script;
use crate::api::running::session::Messages;
use crate::api::{Approximation, Context, Count, Effect, Grammar, Language, Session, Witness, Word};
use crate::approx::{Method, Origin};
use crate::compare::{self, Entrant, Relation, Settings, Share};
use crate::error::{Error, Result};
use crate::format::report;
use crate::language;
use crate::script::{Interpreter, entrants_of_text};

/// A table of approximations of one grammar. It prints as `fsc compare` does.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method, Relation};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | ε", &context)?;
/// let table = grammar.compare(&CompareOptions::new().method(Method::ge(1)).method(Method::spine()), &context)?;
/// let row = table.rows().next().unwrap();
/// assert_eq!(row.name, "ge(g)");
/// assert_eq!(row.measures.map(|measures| (measures.relation, measures.states)), Some((Relation::Superset, Some(3))));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone)]
pub struct Comparison(pub(in crate::api) Arc<compare::Comparison>);

/// What is asked of [`Grammar::compare`]. If no row is added, it has the usual ones.
#[derive(Clone, Default)]
#[must_use]
pub struct CompareOptions {
    rows: Vec<Wanted>,
    pub(in crate::api) settings: Settings,
    /// What an expression can use.
    registers: Interpreter,
}

#[derive(Clone)]
enum Wanted {
    Method(Method),
    Expression(String),
    Ready { name: String, language: language::Language, origin: Option<Arc<Origin>> },
}

/// One row of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The method as a script writes it, or the name that the row was given.
    pub name: String,
    /// How long it took to make.
    pub time: Duration,
    /// `None` if the method was given up.
    pub measures: Option<Measures>,
    /// The limit that the method passed, or the expansion of its network; or the fault for which it failed.
    pub limit: Option<Error>,
    /// Whether it has a star: it is the tightest superset, the tightest small one, or the fullest subset.
    pub is_recommended: bool,
    /// In a [comparison of constraints](Grammar::compare_constraints), what the one does that this row goes without.
    pub effect: Option<Effect>,
}

/// What one language gets right and wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// How it lies to the grammar.
    pub relation: Relation,
    /// `None` for a network that is too large to expand.
    pub states: Option<usize>,
    /// As for `states`.
    pub arcs: Option<usize>,
    /// The share of near misses that it rejects, from 0 to 1.
    pub near_misses_caught: Option<f64>,
    /// The share of made-up sentences that it accepts, from 0 to 1.
    pub sentences_held: Option<f64>,
    /// How many lines of the corpus it accepts.
    pub corpus_accepted: Option<usize>,
    /// A shortest non-sentence that it accepts.
    pub wrongly_accepted: Witness,
    /// A shortest sentence that it rejects.
    pub lost: Witness,
    /// For each length from 0.
    pub by_length: Vec<AtLength>,
    /// Whether no automaton of the table on the same side is as small and does better.
    pub is_unbeaten: bool,
}

/// The strings of one length. A figure is missing where there is nothing to divide by, or no way to know it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AtLength {
    /// How many the language has.
    pub strings: Option<Count>,
    /// The share of them that are sentences.
    pub precision: Option<Share>,
    /// The share of the sentences that it has.
    pub recall: Option<Share>,
}

impl Grammar {
    /// Makes and measures each row, on all cores. Each has the limits to itself, and one that passes them stops no other.
    ///
    /// A method that fails for a fault of its own gets a warning and an empty row. If no row is left, that is an error.
    pub fn compare(&self, options: &CompareOptions, context: &Context) -> Result<Comparison, Error> {
        let budget = context.budget()?;
        let script = no_script();
        let host = Messages(context);
        let scope = options.registers.scope(&script, &host, &budget);
        let mut entrants =
            if options.rows.is_empty() { compare::usual_entrants(&self.0, &budget)? } else { Vec::new() };
        for wanted in options.rows.clone() {
            match wanted {
                Wanted::Method(method) => entrants.push(Entrant::of_method(method, &self.0)),
                Wanted::Expression(text) => entrants.extend(entrants_of_text(&scope, &self.0, &text)?),
                Wanted::Ready { name, language, origin } => {
                    entrants.push(Entrant::named(name, move |_| Ok((language.clone(), origin.clone()))));
                }
            }
        }
        let comparison = compare::compare(&self.0, &entrants, options.settings.clone(), &budget)?;
        for fault in comparison.faults() {
            context.warn(fault);
        }
        Ok(Comparison(comparison.into()))
    }
}

impl CompareOptions {
    /// The usual rows, with lengths up to 8.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a row for a method.
    pub fn method(self, method: Method) -> Self {
        self.with_row(Wanted::Method(method))
    }

    /// Adds a row for a script expression in `g`, or the name of a method, as `fsc compare --method` takes them.
    ///
    /// `default` adds the usual rows.
    pub fn expression(self, text: &str) -> Self {
        self.with_row(Wanted::Expression(text.to_owned()))
    }

    /// Lets expressions use the registers and functions that `session` has now.
    pub fn session(self, session: &Session) -> Self {
        Self { registers: session.interpreter.clone(), ..self }
    }

    /// Adds a row for an approximation that has been made.
    pub fn approximation(self, name: &str, approximation: &Approximation) -> Self {
        let language = approximation.language.clone();
        let origin = approximation.origin.clone();
        self.with_row(Wanted::Ready { name: name.to_owned(), language, origin })
    }

    /// Adds a row for any language.
    pub fn language(self, name: &str, language: &Language) -> Self {
        self.with_row(Wanted::Ready { name: name.to_owned(), language: language.0.clone().into(), origin: None })
    }

    fn with_row(mut self, row: Wanted) -> Self {
        self.rows.push(row);
        self
    }

    /// Also counts the lines that each row accepts.
    pub fn corpus(mut self, lines: &[Word]) -> Self {
        self.settings.corpus = Some(Word::unwrap_all(lines));
        self
    }

    /// Measures precision and recall up to this length, which is at most 1,000.
    pub fn max_length(mut self, max_length: usize) -> Self {
        self.settings.max_length = max_length;
        self
    }

    /// How many strings are drawn for a length whose sentences cannot be counted, and the seed of those draws.
    pub fn samples(mut self, samples: usize, seed: u64) -> Self {
        (self.settings.samples, self.settings.seed) = (samples, seed);
        self
    }
}

impl fmt::Debug for CompareOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompareOptions").field("rows", &self.rows.len()).finish_non_exhaustive()
    }
}

impl Comparison {
    /// In the order in which they were asked for.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> {
        let advice = self.0.advice();
        self.0.rows.iter().enumerate().map(move |(position, row)| Row {
            name: row.name.clone(),
            time: row.time,
            measures: row.measures.as_ref().map(|measures| Measures::of(measures, row.is_unbeaten)),
            limit: row.limit.clone(),
            is_recommended: advice.has(position),
            effect: row.effect.clone().map(Effect::of),
        })
    }

    /// The one that was approximated.
    pub fn grammar(&self) -> Grammar {
        Grammar(self.0.grammar.clone())
    }

    /// The advice and the table as a piece of HTML without styles, for another page to hold.
    pub fn html_table(&self) -> String {
        report::html_table(&self.0, report::Reader::default())
    }

    /// The grammar's sentences of each length from 0, as far as they could be counted.
    pub fn sentences(&self) -> Vec<Count> {
        self.0.sentences.iter().cloned().map(Count).collect()
    }

    /// Whether it was cancelled, and so has only the rows that were finished, measured in haste.
    pub fn is_partial(&self) -> bool {
        self.0.is_partial
    }

    /// What a command ends with, once it has shown a partial table.
    pub(crate) fn interruption(&self) -> Option<Error> {
        self.0.interruption()
    }

    /// How many methods failed for a fault of their own.
    pub(crate) fn faults(&self) -> usize {
        self.0.faults().len()
    }

    /// What the table opens with. `command` is `fsc approx` with the arguments that read the grammar.
    pub(crate) fn advice(&self, command: Option<&str>) -> String {
        report::advice(&self.0, report::Reader { width: None, command })
    }

    /// The table for a terminal of that width.
    pub(crate) fn table(&self, width: Option<usize>) -> String {
        report::table(std::slice::from_ref(&self.0), report::Reader { width, command: None })
    }
}

impl Measures {
    fn of(measures: &compare::Measures, is_unbeaten: bool) -> Self {
        let at_length = |at: &compare::AtLength| AtLength {
            strings: at.strings.clone().map(Count),
            precision: at.precision,
            recall: at.recall,
        };
        Self {
            relation: measures.relation,
            states: measures.states,
            arcs: measures.arcs,
            near_misses_caught: measures.caught(),
            sentences_held: measures.held,
            corpus_accepted: measures.accepted,
            wrongly_accepted: Witness::of(measures.wrongly_accepted.clone()),
            lost: Witness::of(measures.lost.clone()),
            by_length: measures.by_length.iter().map(at_length).collect(),
            is_unbeaten,
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table(None))
    }
}

impl fmt::Debug for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.rows()).finish()
    }
}
