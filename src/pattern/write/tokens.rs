//! A pattern for a row of tokens, in which lookahead says where each one ends.

use super::ambiguity::Hazard;
use super::eliminate::eliminate;
use super::layout::Layout;
use super::{Written, failed_proof, of_network, spelt, too_long};
use crate::automaton::{Budget, Dfa};
use crate::error::Result;
use crate::language::{Language, Regular};
use crate::pattern::term::{Shape, Term, Terms};
use crate::pattern::{Syntax, read};
use crate::symbol::CharSet;

/// Some texts of a token, and the characters that cannot follow them because the match would go on.
pub(crate) struct Lexeme {
    pub texts: Regular,
    pub not_before: CharSet,
}

pub(crate) struct TokenRow<'a> {
    pub order: &'a Dfa,
    /// For each letter of `order`.
    pub tokens: Vec<Vec<Lexeme>>,
    /// What may stand before and after any token.
    pub silent: Vec<Lexeme>,
}

impl TokenRow<'_> {
    /// The language of its pattern, which remembers that pattern, and the pattern's length.
    ///
    /// Reading it back proves that it has all of `texts`.
    pub fn written(
        &self,
        texts: &Regular,
        syntax: Syntax,
        longest: usize,
        budget: &Budget,
    ) -> Result<(Language, usize)> {
        let mut terms = Terms::default();
        let term = self.term(syntax, longest, &mut terms, budget)?;
        let layout = if syntax == Syntax::Pcre { Layout::for_pcre(term, &mut terms) } else { Layout::plain(term) };
        let source = spelt(&layout, &terms, syntax, longest)?;
        let read_back = read(&source, &source.text, Some(syntax), &drop, budget)?.regular(budget)?;
        if !texts.is_within(&read_back, budget)? {
            return Err(failed_proof());
        }
        let (alphabet, network) = Language::from(read_back).network(budget)?;
        let language = Language::compact(alphabet, network);
        let length = source.text.len();
        // The check of ambiguity ignores lookahead, on which this pattern rests.
        let hazard = syntax.backtracks().then_some(Hazard::TooLargeToCheck);
        language.remember(Written { syntax, text: source.text, hazard });
        Ok((language, length))
    }

    fn term(&self, syntax: Syntax, longest: usize, terms: &mut Terms, budget: &Budget) -> Result<Term> {
        let silent = any_of(&self.silent, syntax, longest, terms, budget)?;
        let silence = terms.repeat(silent, 0, None);
        let mut letters = Vec::new();
        for lexemes in &self.tokens {
            let token = any_of(lexemes, syntax, longest, terms, budget)?;
            letters.push(terms.row(&[token, silence]));
        }
        let tokens = eliminate(self.order, &letters, usize::MAX, terms, budget)?.ok_or_else(|| too_long(longest))?;
        Ok(terms.row(&[silence, tokens]))
    }
}

fn any_of(lexemes: &[Lexeme], syntax: Syntax, longest: usize, terms: &mut Terms, budget: &Budget) -> Result<Term> {
    let mut alternatives = Vec::new();
    for Lexeme { texts, not_before } in lexemes {
        let (alphabet, network) = Language::from(texts.clone()).network(budget)?;
        let mut term = of_network(&network, &alphabet, longest, terms, budget)?.ok_or_else(|| too_long(longest))?;
        if syntax.has_lookahead() && not_before.size() > 0 {
            let next = terms.class(not_before.clone());
            let is_not_next = terms.make(Shape::Ahead(next, false));
            term = terms.row(&[term, is_not_next]);
        }
        alternatives.push(term);
    }
    Ok(terms.choice(&alternatives))
}
