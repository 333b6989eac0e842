//! The terminals: tokens by their names, and the literals that no token names by their text.

use indexmap::IndexMap;

use super::file::File;
use super::parse::Terminal;
use super::tokens::{Lexeme, Token, is_token_name};
use crate::automaton::KeySet;
use crate::format::grammars::notation::escape::unescaped;
use crate::format::grammars::notation::inside;

pub(super) const EOF: &str = "EOF";

pub(super) struct Vocabulary<'a> {
    /// The names of the tokens, without `EOF`.
    names: KeySet<&'a str>,
    /// Those that the lexer gives, but never to the parser.
    hidden: KeySet<&'a str>,
    /// The terminal of each literal, as that is written.
    literals: IndexMap<&'a str, String>,
}

impl<'a> Vocabulary<'a> {
    pub fn of(files: &[File<'a>]) -> Self {
        let mut names = KeySet::default();
        let mut literals = IndexMap::new();
        for token in files.iter().flat_map(|file| &file.tokens) {
            names.insert(token.name);
            if let Some(literal) = token.literal {
                literals.entry(literal).or_insert_with(|| token.name.to_owned());
            }
        }
        // A parser may use a token that nothing declares.
        let bodies = || files.iter().flat_map(|file| &file.rules).map(|rule| &rule.body);
        names.extend(bodies().flat_map(|body| symbols(body)).filter(|name| is_token_name(name) && *name != EOF));
        for literal in bodies().flatten().filter(|lexeme| lexeme.token == Token::Literal) {
            let text = unescaped(inside(literal.text));
            // It keeps its quotes where its text would be taken for a token, or could not stand in a line.
            let is_unclear =
                names.contains(text.as_str()) || text == EOF || text.is_empty() || text.contains(char::is_control);
            literals.entry(literal.text).or_insert_with(|| if is_unclear { literal.text.to_owned() } else { text });
        }
        let emitted = || files.iter().flat_map(|file| &file.emitted);
        let seen: KeySet<&str> = emitted().filter(|each| each.reaches_parser).map(|each| each.token).collect();
        let hidden = emitted().map(|each| each.token).filter(|token| !seen.contains(token)).collect();
        Self { names, hidden, literals }
    }

    pub fn name_of(&'a self, terminal: Terminal<'a>) -> &'a str {
        match terminal {
            Terminal::Token(name) => name,
            Terminal::Literal(text) => &self.literals[text],
        }
    }

    /// Each as it is written, with its terminal.
    pub fn literals(&self) -> impl Iterator<Item = (&'a str, &str)> {
        self.literals.iter().map(|(written, terminal)| (*written, terminal.as_str()))
    }

    /// And not the text of a literal.
    pub fn is_token_name(&self, terminal: &str) -> bool {
        self.names.contains(terminal)
    }

    /// What `.` matches.
    pub fn all(&self) -> KeySet<&str> {
        let terminals = self.names.iter().copied().chain(self.literals.values().map(String::as_str));
        terminals.filter(|terminal| !self.hidden.contains(terminal)).collect()
    }
}

/// The names in a body that are no labels.
fn symbols<'a>(body: &[Lexeme<'a>]) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (at, lexeme) in body.iter().enumerate() {
        let is_label = at > 0 && body[at - 1].is("#") || body.get(at + 1).is_some_and(|next| next.is_any(&["=", "+="]));
        if lexeme.token == Token::Name && !is_label {
            names.push(lexeme.text);
        }
    }
    names
}
