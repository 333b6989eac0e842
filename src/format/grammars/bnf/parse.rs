//! From tokens to a tree for each rule. A rule ends where the next begins.

use super::style::Style;
use super::tokens::{Lexeme, Token};
use super::{Definition, Definitions, Expr};
use crate::automaton::deeper;
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::symbol::CharSet;

/// Where a rule's name begins, and where its body does.
struct Head {
    name: usize,
    body: usize,
}

pub(super) fn parse<'a>(
    source: &'a Source,
    tokens: &[Lexeme<'a>],
    style: &Style,
    context: &Context,
) -> Result<Definitions<'a>> {
    let heads = heads(source, tokens)?;
    if heads.first().is_none_or(|first| first.name > 0) {
        let place = tokens.first().map_or(source.end(), |first| first.text);
        return Err(source.error(place, "expected a rule, such as `name ::= 'a' | 'b'`"));
    }
    // ISO's names may hold spaces, since commas part them.
    let joins_words = heads.iter().any(|head| head.body > head.name + 2) && tokens.iter().any(|token| token.is(","));
    let mut parser = Parser { source, style, context, joins_words, rest: &[], rule: "", has_warned: false };
    let (mut definitions, mut is_lexical) = (Definitions::new(), false);
    for (at, head) in heads.iter().enumerate() {
        let words = &tokens[head.name..head.body - 1];
        (parser.rest, parser.rule) =
            (&tokens[head.body..heads.get(at + 1).map_or(tokens.len(), |next| next.name)], tokens[head.name].text);
        if words.is_empty() {
            is_lexical |= tokens[head.name].token == Token::Terminals;
            if let Some(stray) = parser.rest.first().filter(|_| tokens[head.name].token == Token::Terminals) {
                return Err(source.error(stray.text, "expected a rule"));
            }
            continue;
        }
        let (name, body) = (name_of(words), parser.body()?);
        if definitions.contains_key(&name) && !style.has_angles {
            (context.warn)(source.warning(words[0].text, format!("`{name}` is defined again; both definitions count")));
        }
        definitions.entry(name).or_insert(Definition { bodies: Vec::new(), is_lexical }).bodies.push(body);
    }
    if definitions.is_empty() { Err(source.error(source.end(), "this grammar has no rules")) } else { Ok(definitions) }
}

fn name_of(words: &[Lexeme]) -> String {
    let words =
        words.iter().filter_map(|word| if let Token::Name(name) = &word.token { Some(name.as_str()) } else { None });
    words.collect::<Vec<_>>().join(" ")
}

/// `@terminals` and `@pass` count as heads without a name.
fn heads(source: &Source, tokens: &[Lexeme]) -> Result<Vec<Head>> {
    let mut heads = Vec::new();
    for (at, lexeme) in tokens.iter().enumerate() {
        if matches!(lexeme.token, Token::Terminals | Token::Pass) {
            heads.push(Head { name: at, body: at + 1 });
        } else if lexeme.token == Token::Defines {
            let words = tokens[..at].iter().rev().take_while(|word| matches!(word.token, Token::Name(_))).count();
            if words == 0 {
                return Err(source.error(lexeme.text, format!("expected the name of a rule before `{}`", lexeme.text)));
            }
            // Several words are one name only if they are all that follows the end of a rule.
            let follows_end =
                (at - words).checked_sub(1).is_none_or(|before| tokens[before].is(";") || tokens[before].is("."));
            let is_phrase = follows_end
                && tokens[at - words + 1..at].iter().all(|word| !word.begins_line && !word.text.starts_with('<'));
            heads.push(Head { name: at - if is_phrase { words } else { 1 }, body: at + 1 });
        }
    }
    Ok(heads)
}

struct Parser<'a, 'b> {
    source: &'a Source,
    style: &'b Style,
    context: &'b Context<'b>,
    joins_words: bool,
    /// What is left of the rule that is being read.
    rest: &'b [Lexeme<'a>],
    rule: &'a str,
    /// Whether it has said that bare brackets are taken as the notation's.
    has_warned: bool,
}

impl<'a, 'b> Parser<'a, 'b> {
    fn take(&mut self, wanted: impl Fn(&Lexeme) -> bool) -> Option<&'b Lexeme<'a>> {
        let (first, rest) = self.rest.split_first().filter(|(first, _)| wanted(first))?;
        self.rest = rest;
        Some(first)
    }

    fn unexpected(&self, expected: &str) -> Error {
        match self.rest.first() {
            Some(next) => self.source.error(next.text, format!("expected {expected}, but found `{}`", next.text)),
            None => self.source.error(self.rule, format!("expected {expected}, but the rule `{}` ends", self.rule)),
        }
    }

    fn body(&mut self) -> Result<Expr<'a>> {
        if let Some((_, body)) = self.rest.split_last().filter(|(last, _)| last.is(";") || last.is(".")) {
            self.rest = body;
        }
        let body = self.choice(None, 0)?;
        if self.rest.is_empty() { Ok(body) } else { Err(self.unexpected("`|` or a new rule")) }
    }

    fn choice(&mut self, close: Option<&str>, depth: usize) -> Result<Expr<'a>> {
        // A bar may stand before the first alternative too, if that begins a line.
        self.take(|next| next.is("|") && next.begins_line);
        let mut rows = vec![self.row(close, depth)?];
        while self.take(|next| next.is("|")).is_some() {
            let row = match (self.rest, rows.last()) {
                ([dots, bar, ..], Some(before))
                    if dots.token == Token::Dots && bar.is("|") && self.rest.len() > 2 && single(before).is_some() =>
                {
                    self.rest = &self.rest[2..];
                    let last = self.row(close, depth)?;
                    self.range(rows.last(), &last, dots.text)?
                }
                _ => self.row(close, depth)?,
            };
            rows.push(row);
        }
        Ok(if rows.len() == 1 { rows.remove(0) } else { Expr::Choice(rows) })
    }

    fn range(&self, first: Option<&Expr>, last: &Expr, dots: &str) -> Result<Expr<'a>> {
        let ends = first.and_then(single).zip(single(last)).filter(|(first, last)| first <= last);
        let (first, last) =
            ends.ok_or_else(|| self.source.error(dots, "a range goes from one character to a later one"))?;
        Ok(Expr::Class(CharSet::of_codes([(first.into(), last.into())])))
    }

    fn row(&mut self, close: Option<&str>, depth: usize) -> Result<Expr<'a>> {
        let mut items = Vec::new();
        while !self.ends_row(close) {
            items.push(self.difference(close, depth)?);
            self.take(|next| next.is(","));
        }
        Ok(if items.len() == 1 { items.remove(0) } else { Expr::Row(items) })
    }

    fn ends_row(&self, close: Option<&str>) -> bool {
        let closes = |next: &Lexeme| {
            if self.style.has_bare_signs {
                close.is_some_and(|close| next.is(close))
            } else {
                [")", "]", "}"].iter().any(|close| next.is(close))
            }
        };
        self.rest.first().is_none_or(|next| next.is("|") || closes(next))
    }

    fn difference(&mut self, close: Option<&str>, mut depth: usize) -> Result<Expr<'a>> {
        let mut kept = self.repetition(depth)?;
        while let Some(minus) = self.take(|next| next.is("-")) {
            depth = self.deepened(depth, minus.text)?;
            // ISO's `{a}-` takes away the empty string.
            let takes_nothing = self.ends_row(close) || self.rest[0].is(",");
            kept = match kept {
                Expr::Repeat { body, least: 0, most: None, place } if takes_nothing => {
                    Expr::Repeat { body, least: 1, most: None, place }
                }
                kept => {
                    let taken = if takes_nothing { Expr::Row(Vec::new()) } else { self.repetition(depth)? };
                    Expr::Except { kept: kept.into(), taken: taken.into(), place: minus.text }
                }
            };
        }
        Ok(kept)
    }

    fn deepened(&self, depth: usize, place: &str) -> Result<usize> {
        self.source.locate(place, self.context.budget.limits().check_nesting(depth + 1)).map(|()| depth + 1)
    }

    /// Among bare terminals, a sign repeats only what it touches, and only if nothing touches it in turn.
    fn is_postfix(&self, rest: &[Lexeme]) -> bool {
        let Some((sign, after)) = rest.split_first() else { return false };
        let stands_free = after.first().is_none_or(|next| !next.is_attached || next.token == Token::Sign);
        sign.token == Token::Dots && self.style.has_repeating_dots
            || ["?", "*", "+"].iter().any(|each| sign.is(each))
                && (!self.style.has_bare_signs || sign.is_attached && stands_free)
    }

    fn repetition(&mut self, mut depth: usize) -> Result<Expr<'a>> {
        if let [Lexeme { token: Token::Number(count), text, .. }, _star, rest @ ..] = self.rest {
            (self.rest, depth) = (rest, self.deepened(depth, text)?);
            let body = deeper(|| self.repetition(depth))?.into();
            return Ok(Expr::Repeat { body, least: *count, most: Some(*count), place: text });
        }
        let mut body = self.primary(depth)?;
        let is_bare_terminal = matches!(body, Expr::Literal { is_quoted: false, .. }) && self.style.has_bare_signs;
        while self.is_postfix(self.rest) && (!is_bare_terminal || self.rest[0].token == Token::Dots) {
            let place = self.rest[0].text;
            (self.rest, depth) = (&self.rest[1..], self.deepened(depth, place)?);
            let (least, most) = (usize::from(!matches!(place, "?" | "*")), (place == "?").then_some(1));
            body = Expr::Repeat { body: body.into(), least, most, place };
        }
        if let Some(dots) = self.take(|next| next.token == Token::Dots && single(&body).is_some()) {
            let last = self.primary(depth)?;
            return self.range(Some(&body), &last, dots.text);
        }
        Ok(body)
    }

    fn primary(&mut self, depth: usize) -> Result<Expr<'a>> {
        let Some((first, rest)) = self.rest.split_first() else { return Err(self.unexpected("a symbol")) };
        let bare = || Expr::Literal { text: first.text.to_owned(), is_quoted: false };
        let expr = match &first.token {
            _ if ["ε", "ϵ"].contains(&first.text) => Expr::Row(Vec::new()),
            Token::Name(_) => {
                let words = self.rest.iter().take_while(|word| matches!(word.token, Token::Name(_)));
                let (words, rest) = self.rest.split_at(if self.joins_words { words.count() } else { 1 });
                self.rest = rest;
                return Ok(Expr::Name(name_of(words), first.text));
            }
            Token::Quoted(text) => Expr::Literal { text: text.clone(), is_quoted: true },
            Token::Class(set) => Expr::Class(set.clone()),
            Token::Prose => Expr::Prose(first.text),
            Token::Bare => bare(),
            Token::Sign if self.opens_group() => return self.group(depth),
            Token::Sign | Token::Dots if self.style.has_bare_signs => bare(),
            _ => return Err(self.unexpected("a name, a string or a bracket")),
        };
        self.rest = rest;
        Ok(expr)
    }

    /// Among bare terminals, a bracket is the notation's only if the style or the rule shows it.
    fn opens_group(&self) -> bool {
        let (open, style) = (self.rest[0].text, self.style);
        let Some(close) = closer(open) else { return false };
        if !style.has_bare_signs {
            return true;
        }
        let mut depth = 0;
        let closes = |next: &Lexeme| {
            depth += i32::from(next.is(open)) - i32::from(next.is(close));
            depth == 0
        };
        let Some(end) = self.rest.iter().position(closes).filter(|&end| end > 1 && !self.rest[1].is("|")) else {
            return false;
        };
        let has_bar = self.rest[..end].iter().any(|next| next.is("|"));
        match open {
            "(" => has_bar,
            _ if style.braces_only_group && !style.has_repeating_dots => {
                open == "{" && self.is_postfix(&self.rest[end + 1..])
            }
            _ => true,
        }
    }

    fn group(&mut self, depth: usize) -> Result<Expr<'a>> {
        let (place, depth) = (self.rest[0].text, self.deepened(depth, self.rest[0].text)?);
        self.rest = &self.rest[1..];
        self.context.budget.spend(self.rest.len())?;
        let body = deeper(|| self.choice(closer(place), depth))?;
        if self.take(|next| closer(place).is_some_and(|close| next.is(close))).is_none() {
            return Err(self.source.error(place, format!("this `{place}` is never closed")));
        }
        if self.style.has_bare_signs && !self.style.braces_only_group && !std::mem::replace(&mut self.has_warned, true)
        {
            let doubt = self.source.warning(
                place,
                "among bare terminals, `[ ]` is taken as an option, `{ }` as a repetition and `( | )` as a choice",
            );
            (self.context.warn)(doubt.hint("if some are terminals, put the terminals in quotes"));
        }
        let only_groups = self.style.braces_only_group || self.is_postfix(self.rest);
        Ok(match place {
            "[" => Expr::Repeat { body: body.into(), least: 0, most: Some(1), place },
            "{" if !only_groups => Expr::Repeat { body: body.into(), least: 0, most: None, place },
            _ => body,
        })
    }
}

fn closer(open: &str) -> Option<&'static str> {
    [("(", ")"), ("[", "]"), ("{", "}")].into_iter().find_map(|pair| (pair.0 == open).then_some(pair.1))
}

/// The character, if that is all that `expr` matches.
pub(super) fn single(expr: &Expr) -> Option<char> {
    match expr {
        Expr::Literal { text, .. } => text.parse().ok(),
        Expr::Class(set) if set.size() == 1 => set.nth(0),
        _ => None,
    }
}
