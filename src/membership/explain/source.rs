//! Explaining source text. Its tokens are judged, and the answer is then restated with the text's lines and columns.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{Explanation, Finding, Opinion, Rejection};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Piece, Tree};
use crate::lexer::{Lexed, Lexer, Segmentation};
use crate::symbol::{Label, Word};

/// A source text together with its tokens.
pub(crate) struct SourceText<'a> {
    lexer: Arc<Lexer>,
    text: Cow<'a, str>,
    lexed: Lexed,
}

/// Where a rejected text goes wrong. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug)]
pub(crate) struct Spot {
    pub line: usize,
    pub column: usize,
    pub found: Found,
    /// The tokens that could come there. One that is a single literal is given as that text, and any other by name.
    pub expected: Vec<Label>,
}

/// What stands at the place where a text goes wrong.
#[derive(Clone, Debug)]
pub(crate) enum Found {
    /// A token that cannot come there.
    Token { text: Word, terminal: Label },
    /// The first character of some text that no rule of the lexer matches.
    NoToken(Word),
    /// The first character of a token whose `popMode` has no mode to return to.
    UnmatchedPop(Word),
    /// The end of the text, which comes too early.
    End,
}

impl<'a> SourceText<'a> {
    /// Lexes `text`. It is no error if that fails part of the way.
    pub fn new(lexer: &Arc<Lexer>, text: impl Into<Cow<'a, str>>, budget: &Budget) -> Result<Self> {
        let text = text.into();
        let mut lexed = Lexed::default();
        lexer.scan(&text, &mut lexed, budget)?;
        Ok(Self { lexer: lexer.clone(), text, lexed })
    }

    /// Takes `word` as source text, if it is a string of characters and `segmentation` has a lexer.
    pub fn of(word: &Word, segmentation: &Segmentation, budget: &Budget) -> Result<Option<Self>> {
        let Segmentation::Lexer(lexer) = segmentation else { return Ok(None) };
        word.as_text().map(|text| Self::new(lexer, text, budget)).transpose()
    }

    /// The terminals of the text's tokens, followed by [`Lexer::no_token`] if lexing failed.
    pub fn terminals(&self) -> Word {
        self.lexer.terminals(&self.lexed)
    }

    /// The range of bytes of the token at `position`, or `None` beyond the last token.
    fn bytes(&self, position: usize) -> Option<Range<usize>> {
        self.lexed.tokens.get(position).map(|token| token.start as usize..token.end as usize)
    }

    /// Replaces each leaf of `tree`, a parse tree of the text's terminals, by the text of its token.
    pub fn tree(&self, mut tree: Tree) -> Tree {
        let leaves = tree.0.iter_mut().filter(|piece| matches!(piece, Piece::Leaf(_)));
        for (position, leaf) in leaves.enumerate() {
            if let Some(bytes) = self.bytes(position).filter(|bytes| !bytes.is_empty()) {
                *leaf = Piece::Leaf(Label::plain(&self.text[bytes]));
            }
        }
        tree
    }

    /// Adds the place in the text to `rejection`, which is about the text's terminals.
    pub fn rejection(&self, rejection: Rejection) -> Rejection {
        let (at, found) = match (self.bytes(rejection.read), self.lexed.stop) {
            (Some(bytes), _) => {
                let terminal = rejection.word.0[rejection.read].clone();
                (bytes.start, Found::Token { text: Word::of_chars(&self.text[bytes]), terminal })
            }
            (None, Some(stop)) => {
                let first = self.text[stop..].chars().take(1).map(Label::character).collect();
                (stop, if self.lexed.has_left_last_mode { Found::UnmatchedPop(first) } else { Found::NoToken(first) })
            }
            (None, None) => (self.text.trim_end().len(), Found::End),
        };
        let as_written = |terminal: &Label| {
            let token = self.lexer.definition.tokens.iter().find(|token| token.label == *terminal);
            token.and_then(|token| token.literal.as_deref()).map_or_else(|| terminal.clone(), Label::plain)
        };
        let before = &self.text[..at];
        let spot = Spot {
            line: 1 + before.matches('\n').count(),
            column: 1 + before.rsplit('\n').next().unwrap_or(before).chars().count(),
            found,
            expected: rejection.expected.iter().map(as_written).collect(),
        };
        // The terminals are the lexer's names and not what the user wrote, so none is reported as an unknown word.
        Rejection { spot: Some(spot), strangers: Vec::new(), ..rejection }
    }

    /// Restates `of_tokens`, the explanation of the text's terminals, in terms of the text.
    pub fn explanation(&self, of_tokens: Explanation) -> Explanation {
        let finding = match of_tokens.finding {
            Finding::InLanguage => Finding::InLanguage,
            Finding::NotInLanguage(rejection) => Finding::NotInLanguage(self.rejection(rejection)),
            Finding::NoSentence(rejection) => Finding::NoSentence(self.rejection(rejection)),
            Finding::Sentence { shown_tree, has_others, .. } => {
                let tree = self.tree(shown_tree);
                Finding::Sentence { shown_tree: tree.clone(), tree, has_others }
            }
        };
        let opinion = of_tokens.opinion.map(|opinion| match opinion {
            Opinion::LosesSentence(rejection) => Opinion::LosesSentence(self.rejection(rejection)),
            other => other,
        });
        Explanation { word: Word::of_chars(&self.text), tokens: Some(self.lexed.tokens.len()), finding, opinion }
    }
}
