//! Explaining source text: the tokens are judged, and the answer is put back into the text.

use std::ops::Range;

use super::{Explanation, Finding, Opinion, Rejection};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Piece, Tree};
use crate::lexer::{Lexed, Lexer};
use crate::symbol::{Label, Word};

pub(crate) struct SourceText<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    lexed: Lexed,
}

/// Where a rejected text goes wrong. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug)]
pub(crate) struct Spot {
    pub line: usize,
    pub column: usize,
    pub found: Found,
    /// What could come there, each token by its text if it has just one.
    pub expected: Vec<Label>,
}

#[derive(Clone, Debug)]
pub(crate) enum Found {
    Token {
        text: Word,
        terminal: Label,
    },
    NoToken(Word),
    /// The first character of a token whose `popMode` has no mode to return to.
    UnmatchedPop(Word),
    End,
}

impl<'a> SourceText<'a> {
    pub fn new(lexer: &'a Lexer, text: &'a str, budget: &Budget) -> Result<Self> {
        let mut lexed = Lexed::default();
        lexer.scan(text, &mut lexed, budget)?;
        Ok(Self { lexer, text, lexed })
    }

    pub fn terminals(&self) -> Word {
        self.lexer.terminals(&self.lexed)
    }

    fn bytes(&self, position: usize) -> Option<Range<usize>> {
        self.lexed.tokens.get(position).map(|token| token.start as usize..token.end as usize)
    }

    /// With the text of each token at its leaf.
    pub fn tree(&self, mut tree: Tree) -> Tree {
        let leaves = tree.0.iter_mut().filter(|piece| matches!(piece, Piece::Leaf(_)));
        for (position, leaf) in leaves.enumerate() {
            if let Some(bytes) = self.bytes(position).filter(|bytes| !bytes.is_empty()) {
                *leaf = Piece::Leaf(Label::plain(&self.text[bytes]));
            }
        }
        tree
    }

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
        Rejection { spot: Some(spot), strangers: Vec::new(), ..rejection }
    }

    /// `of_tokens` is that of its terminals.
    pub fn explanation(&self, of_tokens: Explanation) -> Explanation {
        let finding = match of_tokens.finding {
            Finding::InLanguage => Finding::InLanguage,
            Finding::NotInLanguage(rejection) => Finding::NotInLanguage(self.rejection(rejection)),
            Finding::NoSentence(rejection) => Finding::NoSentence(self.rejection(rejection)),
            Finding::Sentence { tree, has_others } => Finding::Sentence { tree: self.tree(tree), has_others },
        };
        let opinion = of_tokens.opinion.map(|opinion| match opinion {
            Opinion::LosesSentence(rejection) => Opinion::LosesSentence(self.rejection(rejection)),
            other => other,
        });
        Explanation { word: Word::of_chars(self.text), tokens: Some(self.lexed.tokens.len()), finding, opinion }
    }
}
