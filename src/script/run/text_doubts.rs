//! Text stands for its words. Where it meets a language of characters, its characters were most likely meant.

use crate::error::{Error, Result, Warning};
use crate::script::syntax::Span;
use crate::script::{Scope, Value};
use crate::symbol::{Word, quoted};

impl Scope<'_> {
    /// Warns if `text`, which stands at `span`, is in `language` as characters and not as words.
    pub(crate) fn doubt_text(&self, text: &Value, span: &Span, language: &Value) -> Result<()> {
        let has_characters = text.is_text() || matches!(text, Value::Word(word) if word.as_text().is_some());
        if has_characters && language.source_lexer().is_some() {
            let error = Error::input("this is of characters, and a grammar with a lexer is of tokens within");
            return self.at(span, Err(error.hint("`inputs(lexer(g) @ x)` has the texts of an approximation x")));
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
            let doubt = Warning::new("text stands for its words, and this language has only its characters");
            self.warn(span, doubt.hint(format!("those are `chars({})`", quoted(characters, '"'))));
        }
        Ok(())
    }
}
