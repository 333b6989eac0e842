//! Reading a pattern into its language. `rust` parses Rust's syntax, and `dialect` that of the other engines.

mod dialect;
pub(super) mod doubts;
mod rust;
pub(super) mod sets;

use super::syntax::{DEFINITIONS, Syntax};
use super::term::positions::Positions;
use super::term::{Term, Terms, conditions};
use crate::automaton::{Budget, allowance};
use crate::error::{Result, Source, Warning};
use crate::language::Language;

/// The language of the strings that `pattern` matches from start to end in the engine `syntax`. `pattern` must be a
/// slice of `source`, so that errors can point into it.
///
/// If no engine is named, the pattern is read in Rust's syntax, with a warning wherever another engine would differ.
pub(crate) fn read(
    source: &Source,
    pattern: &str,
    syntax: Option<Syntax>,
    warn: &dyn Fn(Warning),
    budget: &Budget,
) -> Result<Language> {
    let Reading { terms, term, is_over_units } = parse_in(source, pattern, syntax, warn, budget)?;
    let compile = move |terms: &Terms, budget: &Budget| {
        let matched = conditions::language(term, terms, budget)?;
        if is_over_units { dialect::units::as_characters(&matched, budget) } else { Ok(matched) }
    };
    if let Some(regular) = budget.shortcut(allowance::AT_ONCE, || compile(&terms, budget))? {
        return Ok(regular.into());
    }
    // The quick attempt to determinise gave up. Keep the pattern's position automaton, which can answer many questions
    // as it is, and determinise only when an operation needs that.
    let position_automaton =
        || Positions::of_whole_texts(term, &terms, budget)?.map(|positions| positions.into_nfa(budget)).transpose();
    match budget.trial(allowance::GLANCE, position_automaton)?.flatten().filter(|_| !is_over_units) {
        Some((alphabet, automaton)) => {
            Ok(Language::of_pattern(alphabet, automaton, Box::new(move |budget| compile(&terms, budget))))
        }
        None => compile(&terms, budget).map(Language::from),
    }
}

/// A parsed pattern.
struct Reading {
    terms: Terms,
    term: Term,
    /// Whether the term is over UTF-16 code units, and not over characters.
    is_over_units: bool,
}

/// Parses `pattern` with the parser for `syntax`.
fn parse_in(
    source: &Source,
    pattern: &str,
    syntax: Option<Syntax>,
    warn: &dyn Fn(Warning),
    budget: &Budget,
) -> Result<Reading> {
    let mut terms = Terms::default();
    // Only PCRE has subroutine definitions, so a pattern that begins with them needs no engine to be named.
    match syntax.or(pattern.starts_with(DEFINITIONS).then_some(Syntax::Pcre)) {
        None | Some(Syntax::Rust) => {
            let doubt = if syntax.is_none() { warn } else { &drop };
            let term = rust::parse(source, pattern, &mut terms, doubt, budget)?;
            Ok(Reading { terms, term, is_over_units: false })
        }
        Some(syntax) => {
            let parsed = dialect::parse(source, pattern, syntax, &mut terms, budget)?;
            for warning in parsed.warnings {
                warn(warning);
            }
            Ok(Reading { terms, term: parsed.term, is_over_units: parsed.is_over_units })
        }
    }
}
