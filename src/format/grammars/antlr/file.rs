//! The declarations and rules of one file. The bodies of the parser's rules stay tokens.

use super::tokens::{Lexeme, Token, is_token_name, tokens};
use crate::automaton::Budget;
use crate::error::{Error, Result, Source};

#[derive(Default)]
pub(super) struct File<'a> {
    pub imports: Vec<&'a str>,
    /// The lexer that `tokenVocab` names.
    pub vocabulary: Option<&'a str>,
    pub is_parser_only: bool,
    /// The tokens that it declares or gives rules for, each with the literal that is all of its rule.
    pub tokens: Vec<(&'a str, Option<&'a str>)>,
    pub rules: Vec<Rule<'a>>,
}

pub(super) struct Rule<'a> {
    pub name: &'a str,
    pub body: Vec<Lexeme<'a>>,
}

struct Reader<'a, 'b> {
    source: &'a Source,
    budget: &'b Budget,
    rest: &'b [Lexeme<'a>],
    file: File<'a>,
}

pub(super) fn read<'a>(source: &'a Source, budget: &Budget) -> Result<File<'a>> {
    let all = tokens(source, &source.text, budget)?;
    let mut reader = Reader { source, budget, rest: &all, file: File::default() };
    match reader.up_to_semicolon()? {
        [(_, "grammar"), (Token::Name, _)] | [(_, "lexer"), (_, "grammar"), (Token::Name, _)] => {}
        [(_, "parser"), (_, "grammar"), (Token::Name, _)] => reader.file.is_parser_only = true,
        _ => return Err(source.error(all[0].1, "expected `grammar NAME;`")),
    }
    while !reader.rest.is_empty() {
        reader.declaration_or_rule()?;
    }
    Ok(reader.file)
}

impl<'a, 'b> Reader<'a, 'b> {
    fn unclosed(&self) -> Error {
        let place = self.rest.first().map_or(self.source.end(), |first| first.1);
        self.source.error(place, "expected a declaration or a rule that ends in `;`")
    }

    fn up_to_semicolon(&mut self) -> Result<&'b [Lexeme<'a>]> {
        let end = self.rest.iter().position(|&token| token == (Token::Sign, ";")).ok_or_else(|| self.unclosed())?;
        let (before, after) = self.rest.split_at(end);
        self.rest = &after[1..];
        Ok(before)
    }

    fn declaration_or_rule(&mut self) -> Result<()> {
        let inside = |braces: &'a str| tokens(self.source, &braces[1..braces.len() - 1], self.budget);
        let length = match *self.rest {
            [(_, "options"), (Token::Braces, body), ..] => {
                let options = inside(body)?;
                let named = options.windows(3).find(|option| option[0].1 == "tokenVocab" && option[1].1 == "=");
                self.file.vocabulary = named.map(|option| option[2].1.trim_matches('\'')).or(self.file.vocabulary);
                2
            }
            [(_, "tokens"), (Token::Braces, body), ..] => {
                self.file
                    .tokens
                    .extend(inside(body)?.iter().filter(|token| token.0 == Token::Name).map(|token| (token.1, None)));
                2
            }
            [(_, "channels" | "finally"), (Token::Braces, _), ..] => 2,
            [(_, "catch"), (Token::Brackets, _), (Token::Braces, _), ..]
            | [(_, "@"), _, (Token::Braces, _), ..]
            | [(_, "mode"), (Token::Name, _), (_, ";"), ..] => 3,
            [(_, "@"), _, (_, "::"), _, (Token::Braces, _), ..] => 5,
            [(_, "import"), (Token::Name, _), ..] => {
                let list = self.up_to_semicolon()?;
                self.file.imports.extend(list.split(|token| token.1 == ",").filter_map(|entry| Some(entry.last()?.1)));
                0
            }
            _ => return self.rule(),
        };
        self.rest = &self.rest[length..];
        Ok(())
    }

    fn rule(&mut self) -> Result<()> {
        let first = self.rest[0].1;
        let whole = self.up_to_semicolon()?;
        let is_modifier = |token: &&Lexeme| matches!(token.1, "fragment" | "public" | "private" | "protected");
        let (modifiers, named) = whole.split_at(whole.iter().take_while(is_modifier).count());
        let colon = named.iter().position(|&token| token == (Token::Sign, ":"));
        let (Some(&(Token::Name, name)), Some(colon)) = (named.first(), colon) else {
            return Err(self.source.error(first, "expected a rule, such as `name : A | B ;`"));
        };
        let body = &named[colon + 1..];
        if !is_token_name(name) {
            self.file.rules.push(Rule { name, body: body.to_vec() });
            return Ok(());
        }
        let (pattern, commands) = body.split_at(body.iter().position(|token| token.1 == "->").unwrap_or(body.len()));
        let gives_no_token = modifiers.iter().any(|token| token.1 == "fragment")
            || !commands.iter().any(|token| token.1 == "|")
                && commands.iter().any(|token| matches!(token.1, "type" | "more"));
        let literal = match *pattern {
            [(Token::Literal, text)]
            | [(Token::Literal, text), (Token::Braces, _)]
            | [(Token::Literal, text), (Token::Braces, _), (_, "?")] => Some(text),
            _ => None,
        };
        if !gives_no_token {
            self.file.tokens.push((name, literal));
        }
        Ok(())
    }
}
