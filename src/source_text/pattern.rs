//! The language of a pattern for source text.
//!
//! That each match is the longest ties every token to the next, which can make the pattern hopelessly long. A superset may
//! do without that: each token is then a part of its own, and the pattern as long as one over the tokens times those parts.

use super::matches::Matches;
use super::texts_of;
use crate::automaton::{Budget, Dfa, Network, Part, StateId, Step};
use crate::error::{ErrorKind, Result};
use crate::id::{Id, numbered};
use crate::language::{Language, Regular};
use crate::lexer::{Ending, Lexer, Outcome};
use crate::pattern::{self, Syntax};
use crate::symbol::{Alphabet, Label, Letter};

/// A superset whose pattern would be longer does without the longest match.
const LONGEST_EXACT: usize = 100_000;

pub(crate) struct PatternTexts {
    pub language: Language,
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
    let exactly = || -> Result<PatternTexts> {
        let language = Language::from(texts_of(tokens, lexer, budget)?);
        if !is_subset {
            pattern::write_within(&language, syntax, LONGEST_EXACT, budget)?;
        }
        Ok(PatternTexts { language, is_loose: false })
    };
    let is_plain =
        |ending: &Ending| ending.changes.is_empty() && matches!(ending.outcome, Outcome::Token(_) | Outcome::Skip);
    match exactly() {
        Err(error)
            if error.kind() == ErrorKind::Limit && !is_subset && lexer.definition.endings.iter().all(is_plain) =>
        {
            budget.poll()?;
            Ok(PatternTexts { language: token_by_token(tokens, lexer, budget)?, is_loose: true })
        }
        exact => exact,
    }
}

/// For a regular lexer that has one mode.
fn token_by_token(tokens: &Regular, lexer: &Lexer, budget: &Budget) -> Result<Language> {
    let (matches, definition) = (Matches::of(lexer, budget)?, &lexer.definition);
    let classes: Vec<Label> = lexer.classes.iter().cloned().filter_map(Label::class).collect();
    let alphabet = Alphabet::new(classes.iter().cloned());
    let reads: Vec<Step> = classes.iter().map(|class| Step::Read(alphabet.letter_of(class))).collect();
    let texts = |is_wanted: &dyn Fn(&Ending) -> bool| {
        let states = numbered::<StateId, _>(&matches.explored.states);
        let ends = states.filter(|(_, state)| {
            [state.ending, state.ending_at_end].iter().flatten().any(|&own| is_wanted(&definition.endings[own]))
        });
        matches.ending_in(&ends.map(|(number, _)| number).collect::<Vec<_>>(), budget)
    };
    let mut parts = Vec::new();
    let mut add = |name: &str, dfa: Dfa, steps: Vec<Step>| {
        parts.push(Part { name: name.into(), dfa, steps });
        Step::Call(parts.len() as u32 - 1)
    };
    let in_a_row = Dfa::of_word(2, &[Letter::new(0), Letter::new(1)]);
    let silence = add("silence", texts(&Ending::is_silent)?.repeated(0, None, budget)?, reads.clone());
    let tokens = tokens.restricted_to(definition.tokens.iter().map(|token| token.label.clone()), budget)?;
    let mut calls = vec![silence; tokens.alphabet().size()];
    for (_, letter) in tokens.dfa().live_letters() {
        let label = tokens.alphabet().label(letter);
        let own = texts(&|ending| ending.token().is_some_and(|token| definition.tokens[token].label == *label))?;
        let alone = add("token", own, reads.clone());
        calls[letter] = add("spaced", in_a_row.clone(), vec![alone, silence]);
    }
    let all = add("tokens", tokens.dfa().clone(), calls);
    add("text", in_a_row, vec![silence, all]);
    Ok(Language::compact(alphabet.clone(), Network { letters: alphabet.size(), parts }))
}
