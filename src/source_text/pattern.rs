//! The language of a pattern for source text.
//!
//! That each match is the longest ties every token to the next, which can make the pattern hopelessly long. A superset may
//! look only one character ahead instead. Its pattern is then one over tokens, with a pattern in the place of each token.

use indexmap::IndexMap;

use super::matches::Matches;
use super::texts_of;
use crate::automaton::{Budget, StateId, allowance};
use crate::error::{Error, ErrorKind, Result};
use crate::id::{Id, numbered};
use crate::language::{Language, Regular};
use crate::lexer::{Ending, ExploredState, Lexer, Outcome};
use crate::pattern::{self, Lexeme, MAX_LENGTH, Syntax, TokenRow};
use crate::symbol::{CharSet, Label};

/// A superset whose pattern would be longer does without the longest match.
const LONGEST_EXACT: usize = 100_000;

pub(crate) struct PatternTexts {
    /// It remembers its pattern.
    pub language: Language,
    pub length: usize,
    /// Whether it also has texts in which tokens would join.
    pub is_loose: bool,
}

pub(crate) fn for_pattern(
    tokens: &Regular,
    lexer: &Lexer,
    is_subset: bool,
    syntax: Syntax,
    budget: &Budget,
) -> Result<PatternTexts> {
    let texts = texts_of(tokens, lexer, budget)?;
    let is_plain =
        |ending: &Ending| ending.changes.is_empty() && matches!(ending.outcome, Outcome::Token(_) | Outcome::Skip);
    let may_be_loose = !is_subset && lexer.definition.endings.iter().all(is_plain);
    let (alphabet, network) = Language::from(texts.clone()).network(budget)?;
    let exact = Language::compact(alphabet, network);
    match pattern::write_within(&exact, syntax, if may_be_loose { LONGEST_EXACT } else { MAX_LENGTH }, budget) {
        Ok(written) => return Ok(PatternTexts { language: exact, length: written.text.len(), is_loose: false }),
        Err(error) if error.kind() == ErrorKind::Limit && may_be_loose => budget.poll()?,
        Err(error) => return Err(error),
    }
    let loose = || token_by_token(tokens, &texts, lexer, syntax, budget);
    budget.trial(budget.allowance(allowance::SOURCE_TEXTS), loose)?.ok_or_else(|| {
        Error::limit(format!(
            "the pattern over characters would be too large, for {} states over tokens",
            tokens.states()
        ))
        .hint(
            "--max-size asks for fewer, and --effort allows more work; `fsc filter` lexes first, and needs no pattern",
        )
    })
}

/// For a regular lexer that has one mode. `texts` are those of `tokens`.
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
    let mut row = TokenRow { order: tokens.dfa(), tokens: Vec::new(), silent };
    for label in tokens.alphabet().labels() {
        let is_own = |ending: &Ending| ending.token().is_some_and(|token| definition.tokens[token].label == *label);
        row.tokens.push(lexemes(&matches, lexer, &is_own, budget)?);
    }
    let (language, length) = row.written(texts, syntax, MAX_LENGTH, budget)?;
    Ok(PatternTexts { language, length, is_loose: true })
}

/// The matches with a wanted ending, by the characters that would make a longer match of them.
fn lexemes(
    matches: &Matches,
    lexer: &Lexer,
    is_wanted: &dyn Fn(&Ending) -> bool,
    budget: &Budget,
) -> Result<Vec<Lexeme>> {
    let states = &matches.explored.states;
    let is_wanted = |ending: Option<usize>| ending.is_some_and(|own| is_wanted(&lexer.definition.endings[own]));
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
