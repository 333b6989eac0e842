//! Writing a pattern for a language.
//!
//! The language becomes a term by state elimination. The term is made safe for backtracking engines, shortened with
//! subroutines or lookahead, and spelt for its engine. Last, the text is read back and proved equal to the language.

mod ambiguity;
mod counts;
mod disambiguate;
mod eliminate;
mod engine_limits;
mod layout;
mod lists;
mod spell;
mod subroutines;
mod tokens;

use ambiguity::Hazard;
use disambiguate::made_safe;
use layout::Layout;
pub(crate) use tokens::{Lexeme, TokenRow};

use super::term::compile::Compiler;
use super::term::{Shape, Term, Terms};
use super::{MAX_LENGTH, Syntax, read};
use crate::automaton::{Budget, Network, Step, allowance};
use crate::error::{Error, ErrorKind, Result, Source, Warning};
use crate::language::{Language, Regular};
use crate::sorting::Order;
use crate::symbol::{Alphabet, CharSet, Label, Word};

/// The length above which lists are rewritten with lookahead, if that saves a third. Lookahead makes a pattern harder
/// to read, so a shorter one stays plain. The value is a round figure and not tuned.
const LOOKAHEAD_FROM_LENGTH: usize = 10_000;
/// A part of a network is also converted through its expanded minimal automaton if that has at most this many states.
/// State elimination can grow exponentially with the states. The value is a round figure and not tuned.
const MAX_ELIMINATED_STATES: usize = 100;
/// If the expanded automaton of a part has more states than this, the parts that call it are not expanded at all. The
/// margin allows for a caller whose automaton is smaller than its callee's. The factor is not tuned.
const MAX_CALLEE_STATES: usize = 5 * MAX_ELIMINATED_STATES;

/// A pattern that has been written and proved.
#[derive(Clone)]
pub(crate) struct WrittenPattern {
    syntax: Syntax,
    pub text: String,
    /// Why the pattern may be slow. It is `None` if the pattern is safe, or if its engine does not backtrack.
    pub hazard: Option<Hazard>,
}

/// A language together with its pattern. A pattern with lookahead cannot be found again from the language alone.
#[derive(Clone)]
pub(crate) struct WithPattern {
    pub language: Language,
    pub pattern: WrittenPattern,
}

/// A pattern for the strings of characters of `language`. It is proved right by reading it back.
///
/// `known` is a pattern that has been written for that language already. It serves if it has the right syntax.
pub(crate) fn write(
    language: &Language,
    known: Option<&WrittenPattern>,
    syntax: Syntax,
    warn: &dyn Fn(Warning),
    budget: &Budget,
) -> Result<String> {
    let WrittenPattern { text, hazard, .. } = match known {
        Some(known) if known.syntax == syntax => known.clone(),
        _ => write_within(language, syntax, MAX_LENGTH, budget)?,
    };
    if let Some(hazard) = &hazard {
        warn(hazard.warning());
    }
    Ok(text)
}

/// Writes and proves a pattern for `language`. Fails with a limit error if it would exceed `longest` characters.
pub(crate) fn write_within(
    language: &Language,
    syntax: Syntax,
    longest: usize,
    budget: &Budget,
) -> Result<WrittenPattern> {
    let longest = longest.min(MAX_LENGTH);
    let whole = characters_of(&language.regular(budget)?, budget)?;
    let (alphabet, network) =
        if language.has_wildcards() { whole.clone().into() } else { language.clone() }.network(budget)?;

    let mut terms = Terms::default();
    // A language that was made as `a & b` may be far shorter with lookahead than as one automaton.
    let by_factors = if syntax.has_lookahead() { of_factors(language, &mut terms, budget)? } else { None };
    let to_beat = by_factors.map_or(usize::MAX, |term| terms.length(term));
    let term = of_network(&network, &alphabet, to_beat, &mut terms, budget)?
        .or(by_factors)
        .ok_or_else(|| too_long(longest))?;

    // Give up early on a hopeless term: making it safe seldom shortens it. Its length is only an estimate, so it may be
    // up to twice the limit here.
    let mut layout = shortened(term, syntax, &mut terms, budget)?;
    if layout.length(&terms) / 2 > longest {
        return Err(too_long(longest));
    }

    // A network of one part is a deterministic automaton, whose term is already unambiguous.
    let (safe, hazard) = if syntax.backtracks() && network.parts.len() > 1 {
        made_safe(term, &mut terms, budget)?
    } else {
        (term, None)
    };
    if safe != term {
        layout = shortened(safe, syntax, &mut terms, budget)?;
    }

    // The proof: the text, parsed as its engine would parse it, must have exactly the language that was asked for.
    let source = spelt(&layout, &terms, syntax, longest)?;
    if !read(&source, &source.text, Some(syntax), &drop, budget)?.regular(budget)?.equals(&whole, budget)? {
        return Err(failed_proof());
    }
    let hazard = hazard.map(|hazard| with_suffix(hazard, &whole, budget)).transpose()?;
    Ok(WrittenPattern { syntax, text: source.text, hazard })
}

/// Spells `layout` as a pattern. Fails if the text is longer than `longest`, or too large for its engine.
fn spelt(layout: &Layout, terms: &Terms, syntax: Syntax, longest: usize) -> Result<Source> {
    if layout.length(terms) / 2 > longest {
        return Err(too_long(longest));
    }
    let source = Source::new("<pattern>", spell::spell(layout, terms, syntax));
    if source.text.len() > longest {
        return Err(too_long(longest));
    }
    engine_limits::check(&source.text, layout, terms, syntax)?;
    Ok(source)
}

fn too_long(longest: usize) -> Error {
    Error::limit(format!("the pattern would pass the limit of {longest} characters"))
        .hint("ask for less depth or fewer states, or use `best_pattern(g)`; a `.gbnf` file can hold any automaton")
}

fn failed_proof() -> Error {
    Error::input("the pattern was not written: read back, it gives the wrong language; this is a fault of fsc")
}

/// The greatest number of characters that [`of_both`] adds to the two patterns.
pub(crate) const LOOKAHEAD_LENGTH: usize = r"(?=(?:)(?![\s\S]))(?:)".len();

/// Gives the intersection of two languages. Its pattern is a lookahead for `other`, followed by the pattern of `one`.
///
/// Returns `None` if the two cannot stand in one pattern, as when both define subroutines.
pub(crate) fn of_both(one: &WithPattern, other: &WithPattern, budget: &Budget) -> Result<Option<WithPattern>> {
    let first = &one.pattern;
    let second = &other.pattern;
    let syntax = first.syntax;
    let end = syntax.end();
    let source = Source::new("<pattern>", format!("(?=(?:{}){end})(?:{})", second.text, first.text));
    let both = one.language.regular(budget)?.intersection(&other.language.regular(budget)?, budget)?;
    let read_back = match read(&source, &source.text, Some(syntax), &drop, budget) {
        Err(error) if error.kind() == ErrorKind::Input => return Ok(None),
        read_back => read_back?.regular(budget)?,
    };
    if !read_back.equals(&characters_of(&both, budget)?, budget)? {
        return Ok(None);
    }
    let hazard = first.hazard.clone().or(second.hazard.clone());
    Ok(Some(WithPattern { language: both.into(), pattern: WrittenPattern { syntax, text: source.text, hazard } }))
}

fn all_texts() -> Regular {
    Regular::any_of(Label::class(CharSet::all()).into_iter())
}

/// Fails if `label` is the name of a token. `format` names the output, which can hold only characters.
pub(crate) fn refuse_token_name(label: &Label, format: &str) -> Result<()> {
    if !label.is_token_name() {
        return Ok(());
    }
    let name = label.literal();
    Err(Error::input(format!("{format} matches characters, and {name} is the name of a token"))
        .hint(format!("say what it matches, as in `substitute(x, {name}, chars(\"text\"))`")))
}

/// `regular` as a language of characters. A wildcard becomes any character, and any other symbol that is not a
/// character is an error.
fn characters_of(regular: &Regular, budget: &Budget) -> Result<Regular> {
    // Check for names of tokens first, because merging the labels could hide one in a class.
    for (_, letter) in regular.dfa().live_letters() {
        refuse_token_name(regular.alphabet().label(letter), "a pattern")?;
    }
    let tidy = regular.with_fewest_labels(budget)?;
    let is_foreign = |label: &&Label| label.chars().is_none() && **label != Label::ANY;
    if let Some(symbol) = tidy.dfa().live_letters().map(|live| tidy.alphabet().label(live.1)).find(is_foreign) {
        return Err(Error::input(format!("a pattern matches characters, and {} is not one", symbol.literal()))
            .hint("spell it out, as in `substitute(x, 'true', chars(\"true\"))`"));
    }
    if tidy.has_wildcards() { tidy.intersection(&all_texts(), budget) } else { Ok(tidy) }
}

/// Lays `term` out with subroutines (for PCRE) or lookahead, where that makes it shorter. Neither adds ambiguity.
fn shortened(term: Term, syntax: Syntax, terms: &mut Terms, budget: &Budget) -> Result<Layout> {
    if syntax == Syntax::Pcre {
        let term = counts::with_small_counts(term, terms);
        return Ok(Layout::for_pcre(term, terms));
    }
    let length = terms.length(term);
    if length <= LOOKAHEAD_FROM_LENGTH || !syntax.has_lookahead() {
        return Ok(Layout::plain(term));
    }
    let shorter = lists::with_lookahead(term, terms, budget)?;
    Ok(Layout::plain(if terms.length(shorter) < length / 3 * 2 { shorter } else { term }))
}

/// Completes the example text of an exponential hazard. An engine tries all ways only if none of them matches, so the
/// text needs a suffix with which the language `whole` rejects it.
fn with_suffix(mut hazard: Hazard, whole: &Regular, budget: &Budget) -> Result<Hazard> {
    if let (Some(beginning), Hazard::Exponential { suffix, .. }) = (hazard.beginning(), &mut hazard) {
        let texts = Regular::concatenation(&[Regular::word(&Word::of_chars(&beginning)), all_texts()], budget)?;
        let rejected = texts.shortest_outside(whole, budget)?.unwrap_or_default();
        *suffix = rejected.0.iter().skip(beginning.chars().count()).filter_map(Label::as_char).collect();
    }
    Ok(hazard)
}

/// The term `(?=b$)(?!c$)a` for a language that was made as `a & b - c`. Returns `None` if the language was not made in
/// that way, or if the term of a factor is too long.
fn of_factors(language: &Language, terms: &mut Terms, budget: &Budget) -> Result<Option<Term>> {
    let regular = language.regular(budget)?;
    let Some(factors) = regular.factors() else { return Ok(None) };
    let mut wanted = Vec::new();
    let mut unwanted = Vec::new();
    for factor in factors {
        let (alphabet, network) = Language::from(factor.regular.intersection(&all_texts(), budget)?).network(budget)?;
        let Some(term) = of_network(&network, &alphabet, usize::MAX, terms, budget)? else { return Ok(None) };
        if factor.is_negated { unwanted.push(term) } else { wanted.push(term) }
    }

    // The longest positive factor is the one that reads the text, and all others become lookaheads.
    wanted.order_by_key(|&term| terms.length(term));
    let any_character = terms.class(CharSet::all());
    let matched = wanted.pop().unwrap_or_else(|| terms.repeat(any_character, 0, None));
    let mut row = Vec::new();
    for (tested, is_wanted) in [(wanted, true), (unwanted, false)] {
        for term in tested {
            let to_the_end = vec![term, terms.end()];
            let to_the_end = terms.make(Shape::Row(to_the_end));
            row.push(terms.make(Shape::Ahead(to_the_end, is_wanted)));
        }
    }
    row.push(matched);
    Ok(Some(terms.make(Shape::Row(row))))
}

/// Converts `network` to a term part by part, which keeps the structure of the grammar. Returns `None` if a term is
/// longer than `longest`, or hopelessly long.
fn of_network(
    network: &Network,
    alphabet: &Alphabet,
    longest: usize,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Option<Term>> {
    let of_letter = |letter, terms: &mut Terms| terms.class(alphabet.label(letter).chars().unwrap_or_default());
    let mut of_parts: Vec<Term> = Vec::new();
    // For each part, whether its expanded automaton is too large. Expanding each of its callers too would take
    // quadratic time.
    let mut is_large: Vec<bool> = Vec::new();
    let mut compiler = Compiler::over(alphabet.labels().iter().filter_map(Label::chars));
    for part in &network.parts {
        // A part comes after the parts that it calls, so their terms are known.
        let letters: Vec<Term> = part
            .steps
            .iter()
            .map(|&step| match step {
                Step::Read(letter) => of_letter(letter, terms),
                Step::Call(callee) => of_parts[callee as usize],
            })
            .collect();
        let Some(mut term) = eliminate::eliminate(&part.dfa, &letters, longest, terms, budget)? else {
            return Ok(None);
        };

        let mut has_calls = false;
        let mut is_too_large = false;
        for &step in &part.steps {
            if let Step::Call(callee) = step {
                has_calls = true;
                is_too_large |= is_large[callee as usize];
            }
        }
        if has_calls && !is_too_large {
            // Also try the part's expanded minimal automaton. The term of a deterministic automaton is unambiguous, and
            // so is preferred even if it is a fifth longer.
            let longest = terms.length(term).saturating_add(terms.length(term) / 5).min(MAX_LENGTH);
            let unambiguous = budget.trial(allowance::GLANCE, || {
                let dfa = compiler.automaton(term, terms, budget)?;
                is_too_large = dfa.states() > MAX_CALLEE_STATES;
                if dfa.states() > MAX_ELIMINATED_STATES {
                    return Ok(None);
                }
                let letters = compiler.letters(terms);
                let found = eliminate::eliminate(&dfa, &letters, longest, terms, budget)?;
                if let Some(found) = found {
                    compiler.remember(found, &dfa);
                }
                Ok(found)
            })?;
            term = unambiguous.flatten().unwrap_or(term);
        }
        is_large.push(is_too_large);
        of_parts.push(term);
    }
    Ok(of_parts.pop())
}
