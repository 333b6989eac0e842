//! Regular expressions over characters, as other programs write and read them.

mod ambiguity;
mod anchors;
mod compile;
mod conditions;
mod dialect;
mod disambiguate;
mod doubts;
mod eliminate;
mod engine_limits;
mod lists;
mod parse;
mod positions;
mod spell;
mod subroutines;
mod terms;
mod write;

pub(crate) use doubts::remark_on_unicode;
use positions::Positions;
pub use spell::Syntax;
use terms::{Term, Terms};
pub(crate) use write::{Written, write, write_within};

use super::Language;
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result, Source};

/// No engine copes with a longer pattern.
pub(crate) const MAX_LENGTH: usize = 1_000_000;

/// The whole strings that `pattern`, a slice of `source`, matches in that engine.
///
/// Without one it is read as Rust's, and a warning says where another would differ.
pub(crate) fn read(
    source: &Source,
    pattern: &str,
    syntax: Option<Syntax>,
    warn: &dyn Fn(Error),
    budget: &Budget,
) -> Result<Language> {
    let (terms, term, is_over_units) = parse_in(source, pattern, syntax, warn, budget)?;
    let compile = move |terms: &Terms, budget: &Budget| {
        let matched = conditions::language(term, terms, budget)?;
        if is_over_units { dialect::units::as_characters(&matched, budget) } else { Ok(matched) }
    };
    if let Some(regular) = budget.shortcut(allowance::AT_ONCE, || compile(&terms, budget))? {
        return Ok(regular.into());
    }
    let as_it_is =
        || Positions::of_whole_texts(term, &terms, budget)?.map(|positions| positions.into_nfa(budget)).transpose();
    match budget.trial(allowance::GLANCE, as_it_is)?.flatten().filter(|_| !is_over_units) {
        Some((alphabet, automaton)) => {
            Ok(Language::of_pattern(alphabet, automaton, Box::new(move |budget| compile(&terms, budget))))
        }
        None => compile(&terms, budget).map(Language::from),
    }
}

/// Also says whether the term is over UTF-16 units.
fn parse_in(
    source: &Source,
    pattern: &str,
    syntax: Option<Syntax>,
    warn: &dyn Fn(Error),
    budget: &Budget,
) -> Result<(Terms, Term, bool)> {
    let mut terms = Terms::default();
    // No other engine has these.
    match syntax.or(pattern.starts_with(spell::DEFINITIONS).then_some(Syntax::Pcre)) {
        None | Some(Syntax::Rust) => {
            let doubt = if syntax.is_none() { warn } else { &drop };
            let term = parse::parse(source, pattern, &mut terms, doubt, budget)?;
            Ok((terms, term, false))
        }
        Some(syntax) => {
            let parsed = dialect::parse(source, pattern, syntax, &mut terms, budget)?;
            for warning in parsed.warnings {
                warn(warning);
            }
            Ok((terms, parsed.term, parsed.is_over_units))
        }
    }
}
