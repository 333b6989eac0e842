//! Catching text and characters that are used where they cannot be meant.
//!
//! Text stands for the string of its words. Where it meets a language of characters, the string of its characters was
//! most likely meant.

use crate::error::{Error, Result, Warning};
use crate::script::syntax::Span;
use crate::script::{Scope, Value};
use crate::symbol::{Word, quoted};

impl Scope<'_> {
    /// Warns if `text`, which stands at `span`, is in `language` as characters but not as words.
    ///
    /// It is an error if `text` is over characters and `language` has a lexer, since its symbols are then tokens.
    pub(crate) fn doubt_text(&self, text: &Value, span: &Span, language: &Value) -> Result<()> {
        let has_characters = text.is_text() || matches!(text, Value::Word(word) if word.as_text().is_some());
        if has_characters && language.segmentation().has_lexer() {
            let error = Error::input("the symbols here are characters, but those of a grammar with a lexer are tokens");
            return self
                .at(span, Err(error.hint("for an approximation x of g, `inputs(lexer(g) @ x)` is over characters")));
        }

        let Value::Text(characters, _) = text else { return Ok(()) };
        if !language.is_text() || self.script.has_doubted(span) {
            return Ok(());
        }
        let strings = language.to_strings(self.budget)?;
        let budget = self.budget;
        if strings.contains(&Word::of_chars(characters), budget)?
            && !strings.contains(&text.to_word(budget)?, budget)?
        {
            self.script.remember_doubt(span);
            let doubt = Warning::new("text stands for its words, but this language accepts it only as characters");
            self.warn(span, doubt.hint(format!("for its characters, write `chars({})`", quoted(characters, '"'))));
        }
        Ok(())
    }
}
