//! Regular expressions over characters, as other programs write and read them.

mod anchors;
mod compile;
mod conditions;
mod dialect;
mod doubts;
mod eliminate;
mod lists;
mod parse;
mod spell;
mod terms;

use compile::Compiler;
pub use spell::Syntax;
use terms::{Term, Terms};

use super::{Language, Regular};
use crate::automaton::{Budget, Network, Step, allowance};
use crate::error::{Error, Result, Source};
use crate::symbol::{Alphabet, CharSet, Label};

/// No engine copes with a longer pattern.
pub(crate) const MAX_LENGTH: usize = 1_000_000;
/// From this length on, lookahead is used if it saves a third.
const LOOKAHEAD_FROM_LENGTH: usize = 10_000;
/// A part is also tried through its own minimal automaton, up to so many states.
const MAX_ELIMINATED_STATES: usize = 100;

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

/// A pattern for the strings of characters of `language`. It is proved right by reading it back.
pub(crate) fn write(language: &Language, syntax: Syntax, budget: &Budget) -> Result<String> {
    write_within(language, syntax, MAX_LENGTH, budget)
}

/// A pattern of more than `longest` characters is a limit reached.
pub(crate) fn write_within(language: &Language, syntax: Syntax, longest: usize, budget: &Budget) -> Result<String> {
    let longest = longest.min(MAX_LENGTH);
    let characters = Regular::any_of(Label::class(CharSet::all()).into_iter());
    let tidy = language.regular(budget)?.with_fewest_labels(budget)?;
    let is_foreign = |label: &&Label| label.chars().is_none() && **label != Label::ANY;
    if let Some(symbol) = tidy.dfa().live_letters().map(|live| tidy.alphabet().label(live.1)).find(is_foreign) {
        return Err(Error::input(format!("a pattern matches characters, and {} is none", symbol.literal()))
            .hint("spell it out, as in `substitute(x, 'true', chars(\"true\"))`"));
    }
    let whole = if tidy.has_wildcards() { tidy.intersection(&characters, budget)? } else { tidy };
    let (alphabet, network) =
        if language.has_wildcards() { whole.clone().into() } else { language.clone() }.network(budget)?;
    let mut terms = Terms::default();
    let mut term = of_network(&network, &alphabet, &mut terms, budget)?;
    if let Some(length) =
        term.map(|term| terms.length(term)).filter(|&length| length > LOOKAHEAD_FROM_LENGTH && syntax.has_lookahead())
    {
        let shorter = term.map(|term| lists::with_lookahead(term, &mut terms, budget)).transpose()?;
        term = shorter.filter(|&shorter| terms.length(shorter) < length / 3 * 2).or(term);
    }
    let too_long = || {
        Error::limit(format!("the pattern would pass the limit of {longest} characters"))
            .hint("ask for less depth or fewer states, or use `best_pattern(g)`; `.gbnf` holds any automaton")
    };
    // The length of a term is an estimate.
    let term = term.filter(|&term| terms.length(term) / 2 <= longest).ok_or_else(too_long)?;
    let source = Source::new("<pattern>", spell::spell(term, &terms, syntax));
    if source.text.len() > longest {
        return Err(too_long());
    }
    if !read(&source, &source.text, Some(syntax), &drop, budget)?.equals(&whole, budget)? {
        return Err(Error::input("the pattern failed its proof, and was not written; this is a fault of fsc"));
    }
    Ok(source.text)
}

/// Part by part, which keeps the structure of the grammar. `None` if that is hopelessly long.
fn of_network(network: &Network, alphabet: &Alphabet, terms: &mut Terms, budget: &Budget) -> Result<Option<Term>> {
    let of_letter = |letter, terms: &mut Terms| terms.class(alphabet.label(letter).chars().unwrap_or_default());
    let mut of_parts: Vec<Term> = Vec::new();
    let mut compiler = Compiler::over(alphabet.labels().iter().filter_map(Label::chars));
    for part in &network.parts {
        let letters: Vec<Term> = part
            .steps
            .iter()
            .map(|&step| match step {
                Step::Read(letter) => of_letter(letter, terms),
                Step::Call(callee) => of_parts[callee as usize],
            })
            .collect();
        // Lookahead may yet shorten it a great deal, so length is no reason to stop here.
        let Some(mut term) = eliminate::eliminate(&part.dfa, &letters, usize::MAX, terms, budget)? else {
            return Ok(None);
        };
        if part.steps.iter().any(|step| matches!(step, Step::Call(_))) {
            // What a deterministic automaton gives is unambiguous, and so worth a fifth more.
            let longest = terms.length(term).saturating_add(terms.length(term) / 5).min(MAX_LENGTH);
            let unambiguous = budget.trial(allowance::GLANCE, || {
                let dfa = compiler.automaton(term, terms, budget)?;
                if dfa.states() > MAX_ELIMINATED_STATES {
                    return Ok(None);
                }
                let letters = compiler.letters(terms);
                let found = eliminate::eliminate(&dfa, &letters, longest, terms, budget)?;
                found.into_iter().for_each(|found| compiler.remember(found, &dfa));
                Ok(found)
            })?;
            term = unambiguous.flatten().unwrap_or(term);
        }
        of_parts.push(term);
    }
    Ok(of_parts.pop())
}
