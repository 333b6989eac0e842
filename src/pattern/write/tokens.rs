//! Writing a pattern for a sequence of tokens, in which lookahead says where each token ends.

use super::ambiguity::Hazard;
use super::eliminate::eliminate;
use super::layout::Layout;
use super::{WithPattern, WrittenPattern, failed_proof, of_network, spelt, too_long};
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

/// A description of source text as a sequence of tokens, from which a pattern can be written.
pub(crate) struct TokenRow<'a> {
    /// The automaton of the allowed sequences of tokens.
    pub order: &'a Dfa,
    /// For each letter of `order`, the texts of that token.
    pub tokens: Vec<Vec<Lexeme>>,
    /// The texts that may stand before and after any token, such as white space and comments.
    pub silent: Vec<Lexeme>,
}

impl TokenRow<'_> {
    /// Writes the pattern. Returns it with the language that it matches.
    ///
    /// The pattern is read back to prove that it matches every string of `texts`.
    pub fn written(&self, texts: &Regular, syntax: Syntax, longest: usize, budget: &Budget) -> Result<WithPattern> {
        let mut terms = Terms::default();
        let term = self.term(syntax, longest, &mut terms, budget)?;
        let layout = if syntax == Syntax::Pcre { Layout::for_pcre(term, &mut terms) } else { Layout::plain(term) };
        let source = spelt(&layout, &terms, syntax, longest)?;
        let read_back = read(&source, &source.text, Some(syntax), &drop, budget)?.regular(budget)?;
        if !texts.is_within(&read_back, budget)? {
            return Err(failed_proof());
        }
        // The check of ambiguity ignores lookahead, on which this pattern rests.
        let hazard = syntax.backtracks().then_some(Hazard::TooLargeToCheck);
        Ok(WithPattern { language: read_back.into(), pattern: WrittenPattern { syntax, text: source.text, hazard } })
    }

    /// The term of the pattern: `order` with each letter replaced by its token and any silent text after it.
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

/// The choice of `lexemes`. Where the engine has lookahead, each is followed by a test of the next character.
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
