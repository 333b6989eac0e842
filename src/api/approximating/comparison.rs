//! Comparing several approximations of one grammar, and the rows and figures of the resulting table.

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

/// A table that compares approximations of one grammar. It prints as the table of `fsc compare`.
///
/// [`Grammar::compare`] makes one, and [`Export`](crate::Export) writes it as text, CSV, JSON or HTML.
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

/// The options of [`Grammar::compare`]: which rows the table has, and what is measured.
///
/// If no row is added, the table has the default rows: the usual published methods, and [`Grammar::best`] at several
/// sizes.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let options = CompareOptions::new().method(Method::rtn(1)).expression("spine(g)").max_length(3);
/// assert_eq!(grammar.compare(&options, &context)?.rows().len(), 2);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct CompareOptions {
    rows: Vec<Wanted>,
    pub(in crate::api) settings: Settings,
    /// The registers and functions that the expression of a row can use.
    registers: Interpreter,
}

/// A row that has been asked for.
#[derive(Clone)]
enum Wanted {
    Method(Method),
    Expression(String),
    /// A language that has been made already, and only needs measuring.
    Ready {
        name: String,
        language: language::Language,
        origin: Option<Arc<Origin>>,
    },
}

/// One row of a [`Comparison`]: one approximation and its figures.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let table = grammar.compare(&CompareOptions::new().method(Method::ge(1)).max_length(3), &context)?;
/// let row = table.rows().next().unwrap();
/// assert_eq!(row.name, "ge(g)");
/// assert!(row.measures.is_some() && row.limit.is_none());
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The method as a script writes it, or the name that the row was given.
    pub name: String,
    /// The time that it took to make the approximation.
    pub time: Duration,
    /// The row's figures, or `None` if the method was given up or failed.
    pub measures: Option<Measures>,
    /// The error that stopped the method or the expansion of its network: a limit, or a fault in the method itself.
    pub limit: Option<Error>,
    /// Whether the table marks the row with a star, as the tightest superset, the tightest small superset, or the
    /// largest subset.
    pub is_recommended: bool,
    /// In a [comparison of constraints](Grammar::compare_constraints), the effect of the family of constraints that
    /// this row leaves out.
    pub effect: Option<Effect>,
}

/// The figures of one [`Row`] of a comparison: the size of its language, and what that gets right and wrong.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method, Witness};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let table = grammar.compare(&CompareOptions::new().method(Method::spine()).max_length(3), &context)?;
/// let measures = table.rows().next().unwrap().measures.unwrap();
/// assert_eq!(measures.states, Some(2));
/// assert_eq!(measures.lost, Witness::Found("a c b".into()));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// Whether the language is a superset of the grammar's, a subset, both or neither.
    pub relation: Relation,
    /// The number of states of the minimal automaton, or `None` for a network that is too large to expand.
    pub states: Option<usize>,
    /// The number of arcs of the minimal automaton, or `None` for a network that is too large to expand.
    pub arcs: Option<usize>,
    /// The share of near misses that the language rejects, from 0 to 1. A near miss is a sentence with one symbol
    /// deleted, inserted or replaced so that it is wrong.
    pub near_misses_caught: Option<f64>,
    /// The share of random sentences of the grammar that the language accepts, from 0 to 1.
    pub sentences_held: Option<f64>,
    /// The number of lines of the [corpus](CompareOptions::corpus) that the language accepts, if one was given.
    pub corpus_accepted: Option<usize>,
    /// A shortest string that the language accepts though it is not a sentence.
    pub wrongly_accepted: Witness,
    /// A shortest sentence that the language rejects.
    pub lost: Witness,
    /// The figures for each length of string. The index is the length.
    pub by_length: Vec<AtLength>,
    /// Whether no other automaton in the table, on the same side of the grammar, is as small and does better.
    pub is_unbeaten: bool,
}

/// The figures of one row of a comparison for the strings of one length.
///
/// A figure is `None` if it is unknown, or if its denominator is 0.
///
/// ```
/// use fsc::{CompareOptions, Context, Grammar, Method};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let table = grammar.compare(&CompareOptions::new().method(Method::rtn(1)).max_length(3), &context)?;
/// let measures = table.rows().next().unwrap().measures.unwrap();
///
/// // The superset has `a a c`, `a c b` and `c b b`, and so the only sentence of that length.
/// let three = &measures.by_length[3];
/// assert_eq!(three.strings.as_ref().and_then(|count| count.to_u64()), Some(3));
/// assert_eq!(three.recall.map(|share| share.value), Some(1.0));
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AtLength {
    /// The number of strings of this length in the language.
    pub strings: Option<Count>,
    /// The share of the language's strings of this length that are sentences.
    pub precision: Option<Share>,
    /// The share of the sentences of this length that the language has.
    pub recall: Option<Share>,
}

impl Grammar {
    /// Makes each approximation that `options` asks for, and measures it against the grammar.
    ///
    /// The rows are made in parallel. The limits apply to each row separately, and a row that reaches one does not stop
    /// the others. A method that fails for another reason, such as an unknown name, gets a warning and an empty row. It
    /// is an error if every row fails in that way.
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
                    entrants.push(Entrant::named(name, move |budget| {
                        Ok((language.without_members(budget)?, origin.clone()))
                    }));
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
    /// The default options: the default rows, measured on strings of up to 8 symbols.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a row for `method`.
    pub fn method(self, method: Method) -> Self {
        self.with_row(Wanted::Method(method))
    }

    /// Adds a row for a script expression over the grammar `g`, such as `rtn(g, d=2)`, or for the name of a method.
    ///
    /// `text` is read as by `fsc compare --method`, so `default` adds the default rows.
    pub fn expression(self, text: &str) -> Self {
        self.with_row(Wanted::Expression(text.to_owned()))
    }

    /// Lets the [expressions](Self::expression) use the registers and functions that `session` has now.
    pub fn session(self, session: &Session) -> Self {
        Self { registers: session.interpreter.clone(), ..self }
    }

    /// Adds a row called `name` for an approximation that has been made already.
    pub fn approximation(self, name: &str, approximation: &Approximation) -> Self {
        let language = approximation.language.clone();
        let origin = approximation.origin.clone();
        self.with_row(Wanted::Ready { name: name.to_owned(), language, origin })
    }

    /// Adds a row called `name` for any regular language.
    pub fn language(self, name: &str, language: &Language) -> Self {
        self.with_row(Wanted::Ready { name: name.to_owned(), language: language.0.clone().into(), origin: None })
    }

    fn with_row(mut self, row: Wanted) -> Self {
        self.rows.push(row);
        self
    }

    /// Also counts how many of these lines each row accepts.
    pub fn corpus(mut self, lines: &[Word]) -> Self {
        self.settings.corpus = Some(Word::unwrap_all(lines));
        self
    }

    /// Measures precision and recall for each length up to `max_length`, which may be at most 1,000.
    pub fn max_length(mut self, max_length: usize) -> Self {
        self.settings.max_length = max_length;
        self
    }

    /// Sets how many random strings are drawn for a length whose sentences cannot be counted, and their seed.
    pub fn samples(mut self, samples: usize, seed: u64) -> Self {
        self.settings.samples = samples;
        self.settings.seed = seed;
        self
    }
}

impl fmt::Debug for CompareOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompareOptions").field("rows", &self.rows.len()).finish_non_exhaustive()
    }
}

impl Comparison {
    /// The rows of the table, in the order in which they were asked for.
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

    /// The grammar that the rows approximate.
    pub fn grammar(&self) -> Grammar {
        Grammar(self.0.grammar.clone())
    }

    /// The recommendations and the table as a fragment of HTML without styles, to embed in another page.
    pub fn html_table(&self) -> String {
        report::html_table(&self.0, report::Reader::default())
    }

    /// The number of the grammar's sentences of each length, as far as they could be counted. The index is the length.
    pub fn sentences(&self) -> Vec<Count> {
        self.0.sentences.iter().cloned().map(Count).collect()
    }

    /// Whether the comparison was cancelled. It then has only the rows that were finished, measured with less effort.
    pub fn is_partial(&self) -> bool {
        self.0.is_partial
    }

    /// The error that the command ends with after it has shown a partial table, or `None` if the table is complete.
    pub(crate) fn interruption(&self) -> Option<Error> {
        self.0.interruption()
    }

    /// The number of methods that failed for another reason than a limit.
    pub(crate) fn faults(&self) -> usize {
        self.0.faults().len()
    }

    /// The recommendations that stand above the table. `command` is `fsc approx` with the arguments that read the
    /// grammar.
    pub(crate) fn advice(&self, command: Option<&str>) -> String {
        report::advice(&self.0, report::Reader { width: None, command })
    }

    /// The table as text, made to fit `width` columns if that is given.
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
