//! The terminals of an ANTLR grammar, which the grammar and its lexer must agree on.
//!
//! A token's terminal is its name. A literal in a parser rule stands for the token of the lexer rule that consists of
//! that literal. If there is none, the literal is an *implicit token*, whose terminal is its text.

use indexmap::IndexMap;

use super::file::{File, LexerRule};
use super::parse::Terminal;
use super::tokens::{Lexeme, Token, is_token_name};
use crate::automaton::KeySet;
use crate::error::Source;
use crate::format::grammars::notation::escape::unescaped;
use crate::format::grammars::notation::inside;
use crate::format::io::text::normalise;
use crate::symbol::Label;

pub(super) const EOF: &str = "EOF";

pub(super) struct Vocabulary<'a> {
    /// The names of the tokens, without `EOF`.
    names: KeySet<&'a str>,
    /// The tokens that the lexer has rules for, but never passes to the parser.
    hidden: KeySet<&'a str>,
    /// The terminal of each literal. The key is the literal as it is written, with its quotes.
    literals: IndexMap<&'a str, String>,
    /// The terminals in the order in which ANTLR's lexer numbers them, from 1.
    numbered: KeySet<String>,
    /// The number of implicit tokens. They come first in `numbered`.
    implicit_tokens: usize,
    /// Each token that the parser uses and no rule of the lexer makes, with its first use.
    pub never_made: IndexMap<String, (&'a Source, &'a str)>,
}

impl<'a> Vocabulary<'a> {
    /// Collects the terminals of all files of a grammar.
    pub fn of(files: &[File<'a>]) -> Self {
        let mut uses = Vec::new();
        for file in files {
            for rule in &file.rules {
                uses.extend(terminals_in(&rule.body).into_iter().map(|terminal| (file.source, terminal)));
            }
        }
        let used_literals: KeySet<&str> = uses.iter().filter_map(|(_, terminal)| terminal.literal()).collect();
        let lexer_rules = || files.iter().flat_map(|file| &file.lexer_rules).filter(|rule| !rule.is_fragment);

        // Collect the names of the tokens, and the literals that stand for them.
        let mut names = KeySet::default();
        let mut literals = IndexMap::new();

        // The rules that produce another token or none, though a parser rule uses their literal. That literal still
        // means the rule's name.
        let mut retyped = KeySet::default();
        for file in files {
            names.extend(&file.declared_tokens);
            for rule in file.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
                let is_used = rule.literal().is_some_and(|literal| used_literals.contains(literal));
                if !rule.has_token_type() {
                    if !is_used || !rule.names_its_literal() {
                        continue;
                    }
                    retyped.insert(rule.name);
                }
                names.insert(rule.name);

                // If a parser rule uses the literal, it means this token only where ANTLR takes it so, which
                // `names_its_literal` tells. Otherwise it becomes an implicit token below. A literal that the parser
                // does not use is recorded in any case, as the token's spelling for messages and samples.
                if let Some(literal) = rule.literal().filter(|_| rule.names_its_literal() || !is_used) {
                    literals.entry(literal).or_insert_with(|| rule.name.to_owned());
                }
            }
        }
        // A parser may use a token that nothing declares.
        names.extend(uses.iter().filter_map(|(_, terminal)| terminal.token()));

        // Number the terminals as ANTLR 4.13.2 does, since a `type` command may give a number. There are four groups:
        //
        // - the implicit tokens;
        // - the tokens that a lexer grammar declares;
        // - the lexer rules that have a token type, which a rule with the command `type` or `more` has not;
        // - the rules with such a command that consist of a literal and name it. The last `extend` adds only these,
        //   since the other rules with a literal have their numbers already.
        let mut numbered = KeySet::default();
        for &literal in &used_literals {
            if !literals.contains_key(literal) {
                let terminal = terminal_for(literal, &used_literals, &names);
                numbered.insert(terminal.clone());
                literals.insert(literal, terminal);
            }
        }
        let implicit_tokens = numbered.len();
        for file in files.iter().filter(|file| file.is_lexer_only) {
            numbered.extend(file.declared_tokens.iter().map(|&name| name.to_owned()));
        }
        numbered.extend(lexer_rules().filter(|rule| rule.has_token_type()).map(|rule| rule.name.to_owned()));
        let has_named_literal = |rule: &&LexerRule| rule.literal().is_some() && rule.names_its_literal();
        numbered.extend(lexer_rules().filter(has_named_literal).map(|rule| rule.name.to_owned()));

        // Find the tokens that the lexer can make, and those of them that the parser can see.
        let mut made: KeySet<String> = numbered.iter().take(implicit_tokens).cloned().collect();
        let mut visible = KeySet::<String>::default();
        for emitted in lexer_rules().flat_map(LexerRule::emitted) {
            let token = by_name_or_number(emitted.token, &numbered);
            made.insert(token.to_owned());
            if emitted.reaches_parser {
                visible.insert(token.to_owned());
            }
        }
        let is_hidden = |name: &&str| (made.contains(*name) || retyped.contains(name)) && !visible.contains(*name);
        let hidden = names.iter().copied().filter(is_hidden).collect();

        let mut vocabulary = Self { names, hidden, literals, numbered, implicit_tokens, never_made: IndexMap::new() };
        for (source, terminal) in uses {
            let name = vocabulary.name_of(terminal).to_owned();
            if !made.contains(&name) {
                vocabulary.never_made.entry(name).or_insert((source, terminal.text()));
            }
        }
        vocabulary
    }

    /// The terminal that the argument of a `type` command means.
    pub fn of_type<'s>(&'s self, argument: &'s str) -> &'s str {
        by_name_or_number(argument, &self.numbered)
    }

    /// The terminal that a token's name or a literal in a parser rule stands for.
    pub fn name_of<'s>(&'s self, terminal: Terminal<'s>) -> &'s str {
        match terminal {
            Terminal::Token(name) => name,
            Terminal::Literal(text) => &self.literals[text],
        }
    }

    /// Each literal as it is written, with its terminal.
    pub fn literals(&self) -> impl Iterator<Item = (&'a str, &str)> {
        self.literals.iter().map(|(written, terminal)| (*written, terminal.as_str()))
    }

    /// The symbol that both the grammar and the lexer use for `terminal`.
    pub fn label(&self, terminal: &str) -> Label {
        let is_literal = self.numbered.get_index_of(terminal).is_some_and(|position| position < self.implicit_tokens);
        if is_literal { Label::plain(terminal) } else { Label::token(terminal) }
    }

    /// Whether `terminal` is the name of a token, and not the text of a literal.
    pub fn is_token_name(&self, terminal: &str) -> bool {
        self.names.contains(terminal)
    }

    /// The terminals that the wildcard `.` matches, which are all but the hidden ones.
    pub fn all(&self) -> KeySet<&str> {
        let terminals = self.names.iter().copied().chain(self.literals.values().map(String::as_str));
        terminals.filter(|terminal| !self.hidden.contains(terminal)).collect()
    }
}

/// The terminal with the number `argument`, counted from 1. Any other `argument` is returned as it is.
fn by_name_or_number<'s>(argument: &'s str, numbered: &'s KeySet<String>) -> &'s str {
    let position = argument.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    position.and_then(|position| numbered.get_index(position)).map_or(argument, String::as_str)
}

/// The terminal of an implicit token. `literal` is as it is written, with its quotes.
fn terminal_for(literal: &str, all_literals: &KeySet<&str>, token_names: &KeySet<&str>) -> String {
    // A line of tokens is tidied as it is read (see `normalise`), so a no-break space that is typed into a literal is
    // tidied too. But tidying must not merge two literals that match different texts, so it is skipped where it would.
    // Two ways to write one text, such as `'a'` and `'\u0061'`, do become one terminal when their escapes are resolved,
    // and that is intended.
    let mut spelling = normalise(literal.to_owned());
    if spelling != literal
        && all_literals.iter().any(|&other| other != literal && normalise(other.to_owned()) == spelling)
    {
        spelling = literal.to_owned();
    }
    let text = unescaped(inside(&spelling));

    // The terminal keeps its quotes if its text could be taken for a token's name, or could not stand in a line of
    // input.
    let is_unclear =
        token_names.contains(text.as_str()) || text == EOF || text.is_empty() || text.contains(char::is_control);
    if is_unclear { spelling } else { text }
}

/// The literals and the names of tokens in the body of a parser rule, without labels and `EOF`.
fn terminals_in<'a>(body: &[Lexeme<'a>]) -> Vec<Terminal<'a>> {
    let mut terminals = Vec::new();
    for (at, lexeme) in body.iter().enumerate() {
        let is_label = at > 0 && body[at - 1].is("#") || body.get(at + 1).is_some_and(|next| next.is_any(&["=", "+="]));
        if lexeme.token == Token::Literal {
            terminals.push(Terminal::Literal(lexeme.text));
        } else if lexeme.token == Token::Name && !is_label && is_token_name(lexeme.text) && lexeme.text != EOF {
            terminals.push(Terminal::Token(lexeme.text));
        }
    }
    terminals
}
