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
pub use spell::Syntax;
use terms::Terms;
pub(crate) use write::{Written, write, write_within};

use super::Regular;
use crate::automaton::Budget;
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
) -> Result<Regular> {
    let mut terms = Terms::default();
    // No other engine has these.
    let syntax = syntax.or(pattern.starts_with(spell::DEFINITIONS).then_some(Syntax::Pcre));
    let parsed = match syntax {
        None | Some(Syntax::Rust) => {
            let doubt = if syntax.is_none() { warn } else { &drop };
            let term = parse::parse(source, pattern, &mut terms, doubt, budget)?;
            return conditions::language(term, &terms, budget);
        }
        Some(syntax) => dialect::parse(source, pattern, syntax, &mut terms, budget)?,
    };
    parsed.warnings.into_iter().for_each(warn);
    let matched = conditions::language(parsed.term, &terms, budget)?;
    if parsed.is_over_units { dialect::units::as_characters(&matched, budget) } else { Ok(matched) }
}
