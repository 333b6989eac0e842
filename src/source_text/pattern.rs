//! The language of source texts that a regular expression is written for.
//!
//! The rule that each match is the longest ties every token to the next, which can make an exact pattern hopelessly
//! long. Where a superset will do, the pattern may instead look just one character ahead after each token. Such a
//! *loose* pattern is a pattern over tokens, with a pattern over characters in the place of each token.

use indexmap::IndexMap;

use super::matches::Matches;
use super::texts_of;
use crate::automaton::{Budget, StateId, allowance};
use crate::error::{Error, ErrorKind, Result};
use crate::id::{Id, numbered};
use crate::language::{Language, Regular};
use crate::lexer::{Ending, ExploredState, Lexer, Outcome};
use crate::pattern::{self, Lexeme, MAX_LENGTH, Syntax, TokenRow, WithPattern};
use crate::symbol::{CharSet, Label};

/// If the exact pattern of a superset would have more characters than this, a loose one is written. The value trades
/// precision against a length that is practical to use, and is a round figure.
const LONGEST_EXACT: usize = 100_000;

/// A language of source texts for which a pattern has been found.
pub(crate) struct PatternTexts {
    /// The texts, and their pattern.
    pub written: WithPattern,
    /// Whether the pattern is loose, and so may also match texts that the lexer would cut into other tokens.
    pub is_loose: bool,
}

/// Finds a pattern in `syntax` for the texts that lex to a string of `tokens`. With `is_subset`, it must match no other
/// text, and so is never loose.
pub(crate) fn for_pattern(
    tokens: &Regular,
    lexer: &Lexer,
    is_subset: bool,
    syntax: Syntax,
    budget: &Budget,
) -> Result<PatternTexts> {
    let texts = texts_of(tokens, lexer, budget)?;

    // A loose pattern treats each token alone, so it cannot follow modes or `more`.
    let is_plain =
        |ending: &Ending| ending.changes.is_empty() && matches!(ending.outcome, Outcome::Token(_) | Outcome::Skip);
    let may_be_loose = !is_subset && lexer.definition.endings.iter().all(is_plain);

    let exact = Language::from(texts.clone());
    match pattern::write_within(&exact, syntax, if may_be_loose { LONGEST_EXACT } else { MAX_LENGTH }, budget) {
        Ok(pattern) => return Ok(PatternTexts { written: WithPattern { language: exact, pattern }, is_loose: false }),
        // The limit may have been the user's timeout and not the length. Polling then fails too.
        Err(error) if error.kind() == ErrorKind::Limit && may_be_loose => budget.poll()?,
        Err(error) => return Err(error),
    }

    let loose = || token_by_token(tokens, &texts, lexer, syntax, budget);
    budget.trial(budget.allowance(allowance::SOURCE_TEXTS), loose)?.ok_or_else(|| {
        Error::limit(format!(
            "the pattern over characters would be too large: the automaton over tokens has {} states",
            tokens.states()
        ))
        .hint(
            "ask for fewer states with --max-size, or allow more work with --effort; `fsc filter` can test source text \
             without a pattern",
        )
    })
}

/// Writes the loose pattern for `tokens`. The lexer must be regular, and never change its mode. `texts` is the exact
/// language of the texts, which the pattern is proved to cover.
fn token_by_token(
    tokens: &Regular,
    texts: &Regular,
    lexer: &Lexer,
    syntax: Syntax,
    budget: &Budget,
) -> Result<PatternTexts> {
    let matches = Matches::of(lexer, budget)?;
    let definition = &lexer.definition;
    let tokens = tokens.restricted_to(definition.tokens.iter().map(|token| token.label.clone()), budget)?;
    let silent = lexemes(&matches, lexer, &Ending::is_silent, budget)?;
    let mut sequence = TokenRow { order: tokens.dfa(), tokens: Vec::new(), silent };
    for label in tokens.alphabet().labels() {
        let gives_label =
            |ending: &Ending| ending.token().is_some_and(|token| definition.tokens[token].label == *label);
        sequence.tokens.push(lexemes(&matches, lexer, &gives_label, budget)?);
    }
    Ok(PatternTexts { written: sequence.written(texts, syntax, MAX_LENGTH, budget)?, is_loose: true })
}

/// The texts of the matches whose ending `is_wanted`, grouped by the characters that must not follow them.
fn lexemes(
    matches: &Matches,
    lexer: &Lexer,
    is_wanted: &dyn Fn(&Ending) -> bool,
    budget: &Budget,
) -> Result<Vec<Lexeme>> {
    let states = &matches.explored.states;
    let is_wanted = |ending: Option<usize>| ending.is_some_and(|index| is_wanted(&lexer.definition.endings[index]));
    // A character must not follow if it completes a longer match at once. A longer match that needs several more
    // characters goes unnoticed, which is what makes the pattern loose.
    let prolonging = |state: &ExploredState| {
        let ends = |target: &Option<u32>| target.is_some_and(|target| states[target.index()].ending.is_some());
        let classes = lexer.classes.iter().zip(&state.targets).filter(|(_, target)| ends(target));
        CharSet::union(classes.map(|(class, _)| class))
    };
    let mut ends: IndexMap<CharSet, Vec<StateId>, foldhash::fast::RandomState> = IndexMap::default();
    for (number, state) in numbered::<StateId, _>(states) {
        if is_wanted(state.ending) {
            ends.entry(prolonging(state)).or_default().push(number);
        }
        // A match that needs `EOF` may be followed by no character at all.
        if state.ending_at_end != state.ending && is_wanted(state.ending_at_end) {
            ends.entry(CharSet::all()).or_default().push(number);
        }
    }
    let classes: Vec<Label> = lexer.classes.iter().cloned().filter_map(Label::class).collect();
    let lexeme = |(not_before, ends): (CharSet, Vec<StateId>)| {
        Ok(Lexeme { texts: Regular::over(&classes, &matches.ending_in(&ends, budget)?), not_before })
    };
    ends.into_iter().map(lexeme).collect()
}
