//! From the text of a pattern to its language. `rust` reads Rust's syntax, and `dialect` the others.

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

/// The whole strings that `pattern`, a slice of `source`, matches in that engine.
///
/// Without one it is read as Rust's, and a warning says where another would differ.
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
    // Determinising is costly here, so the pattern's own automaton answers what it can.
    let as_it_is =
        || Positions::of_whole_texts(term, &terms, budget)?.map(|positions| positions.into_nfa(budget)).transpose();
    match budget.trial(allowance::GLANCE, as_it_is)?.flatten().filter(|_| !is_over_units) {
        Some((alphabet, automaton)) => {
            Ok(Language::of_pattern(alphabet, automaton, Box::new(move |budget| compile(&terms, budget))))
        }
        None => compile(&terms, budget).map(Language::from),
    }
}

struct Reading {
    terms: Terms,
    term: Term,
    /// Whether the term is over UTF-16 units, and not characters.
    is_over_units: bool,
}

fn parse_in(
    source: &Source,
    pattern: &str,
    syntax: Option<Syntax>,
    warn: &dyn Fn(Warning),
    budget: &Budget,
) -> Result<Reading> {
    let mut terms = Terms::default();
    // No other engine has these.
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
