//! Reading the `.cfg` notation.

use std::borrow::Cow;

use super::tokens::{Token, Tokens};
use super::{doubts, printed};
use crate::automaton::{KeySet, cost};
use crate::error::{Error, Result, Source, some_of};
use crate::format::Context;
use crate::grammar::{Builder, Grammar, Item, Written};
use crate::symbol::Label;
use hashbrown::HashSet;

pub(super) const EPSILONS: [&str; 2] = ["ε", "ϵ"];

pub(crate) fn read_file(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    if printed::is_printed(&source.text) {
        return printed::read(source, start, context);
    }
    read(source, Tokens::new(&source.text, false), &source.text, start, context)
}

/// `body` is the slice of `source` between the braces of `grammar { … }`.
pub(crate) fn read_inline(source: &Source, body: &str, context: &Context) -> Result<Grammar> {
    read(source, Tokens::new(body, true), body, None, context)
}

fn read<'a>(
    source: &'a Source,
    tokens: Tokens<'a>,
    body: &'a str,
    start: Option<&str>,
    context: &Context,
) -> Result<Grammar> {
    check_features(source, tokens.clone(), context)?;
    let mut defined = HashSet::new();
    let has_doubtful_names = tokens
        .clone()
        .any(|(token, text)| token == Token::Bare && (text.contains(['\'', '"']) || text.ends_with('\\')));
    if has_doubtful_names {
        let all: Vec<_> = tokens.clone().collect();
        let declarations = all
            .split(|token| token.0 == Token::End)
            .filter(|line| line.first().is_some_and(|first| first.1.starts_with('%')));
        defined.extend(
            all.windows(2)
                .filter(|pair| pair[1].0 == Token::Arrow)
                .map(|pair| pair[0].1)
                .chain(declarations.flatten().map(|token| token.1)),
        );
    }
    let mut reader = Reader {
        source,
        rules: Vec::new(),
        symbols: Vec::new(),
        start: None,
        declared: Vec::new(),
        comments: Vec::new(),
    };
    let mut line = Vec::new();
    for token in tokens.knowing(&defined).chain([(Token::End, &body[body.len()..])]) {
        match token.0 {
            Token::Comment if !line.is_empty() => reader.comments.push((
                token.1,
                matches!(line.last(), Some((Token::Arrow | Token::Bar, _))),
                matches!(line.last(), Some((Token::Weight(_), _))),
            )),
            Token::Comment => {}
            Token::End => {
                context.budget.spend(cost::ALLOCATE * line.len())?;
                reader.line(&line, context)?;
                line.clear();
            }
            _ => line.push(token),
        }
    }
    let Some(first) = reader.rules.first().map(|rule| rule.lhs).or(reader.start) else {
        return Err(source.error(&body[..0], "this grammar has no rules").hint("a rule looks like `S -> a S b | ε`"));
    };
    let grammar = reader.finish(start, first, context)?;
    let warnings =
        grammar.unproductive_warnings().into_iter().chain(grammar.unreachable_warning().filter(|_| start.is_none()));
    for warning in warnings {
        (context.warn)(source.warning(first, warning));
    }
    Ok(grammar)
}

/// Fixed features can be part of a name, but a variable would have to be unified.
fn check_features(source: &Source, tokens: Tokens, context: &Context) -> Result<()> {
    const REMEDY: &str =
        "spell out a nonterminal for each value, such as `NP_sg`, or remove the features for a superset";
    let mut bare = tokens.filter(|(token, _)| *token == Token::Bare).map(|(_, text)| text);
    let Some(first) = bare.find(|text| doubts::has_features(text)) else { return Ok(()) };
    if source.name.ends_with(".fcfg") || first.contains("=?") || bare.any(|text| text.contains("=?")) {
        return Err(source.error(first, "this is a grammar with features, and those are not read").hint(REMEDY));
    }
    (context.warn)(source.warning(first, "features are not read: they are taken as part of the name").hint(REMEDY));
    Ok(())
}

enum Symbol<'a> {
    Bare(&'a str),
    Quoted(Cow<'a, str>),
}

struct Rule<'a> {
    lhs: &'a str,
    /// Its right side is the `Reader::symbols` before this position and after the previous rule's.
    end: usize,
    weight: Option<f64>,
    line: Option<usize>,
}

struct Reader<'a> {
    source: &'a Source,
    rules: Vec<Rule<'a>>,
    symbols: Vec<Symbol<'a>>,
    start: Option<&'a str>,
    /// Nonterminals that need no rules to be such.
    declared: Vec<&'a str>,
    /// Each comment after a rule; whether the alternative before it is empty, and whether that ends in a weight.
    comments: Vec<(&'a str, bool, bool)>,
}

impl<'a> Reader<'a> {
    fn line(&mut self, tokens: &[(Token<'a>, &'a str)], context: &Context) -> Result<()> {
        let (lhs, alternatives) = match tokens {
            [] => return Ok(()),
            [(Token::Bare, lhs), (Token::Arrow, _), rest @ ..] if !EPSILONS.contains(lhs) => (*lhs, rest),
            [(Token::Bare, "%"), (_, name), rest @ ..] => return self.directive(name, name, rest),
            [(Token::Bare, text), rest @ ..] if text.starts_with('%') => return self.directive(text, &text[1..], rest),
            [(Token::Bar, bar), rest @ ..] => (
                self.rules
                    .last()
                    .ok_or_else(|| self.source.error(bar, "`|` continues a rule, but none comes before it"))?
                    .lhs,
                rest,
            ),
            [(Token::Bare, lhs), rest @ ..] if !EPSILONS.contains(lhs) => {
                let place = rest.first().map_or(*lhs, |token| token.1);
                let error = self.source.error(place, format!("expected `->` after `{lhs}`"));
                return Err(
                    error.hint("a rule has one nonterminal on its left; a line that continues a rule begins with `|`")
                );
            }
            [(_, text), ..] => {
                return Err(self
                    .source
                    .error(text, format!("expected a nonterminal to begin a rule, but found `{text}`")));
            }
        };
        if let Some((Token::Bare, last)) = tokens.last().filter(|(_, last)| last.len() > 1 && last.ends_with(';')) {
            (context.warn)(self.source.warning(last, "in a file `;` ends no rule: it is part of this symbol"));
        }
        for alternative in alternatives.split(|token| token.0 == Token::Bar) {
            self.alternative(lhs, alternative)?;
        }
        Ok(())
    }

    fn directive(&mut self, place: &str, name: &str, arguments: &[(Token<'a>, &'a str)]) -> Result<()> {
        match (name, arguments) {
            ("start", [(Token::Bare, start)]) if self.start.is_none_or(|earlier| earlier == *start) => {
                self.start = Some(start)
            }
            ("start", _) => {
                return Err(self.source.error(place, "a grammar has one `%start`, with one nonterminal after it"));
            }
            ("nonterminal", _) => self.declared.extend(arguments.iter().map(|token| token.1)),
            _ => {
                return Err(self
                    .source
                    .error(place, format!("unknown directive `%{name}`"))
                    .suggest(name, ["start", "nonterminal"]));
            }
        }
        Ok(())
    }

    fn alternative(&mut self, lhs: &'a str, tokens: &[(Token<'a>, &'a str)]) -> Result<()> {
        let mut weight = None;
        for (token, text) in tokens {
            match token {
                Token::Bare if EPSILONS.contains(text) => {}
                Token::Bare => self.symbols.push(Symbol::Bare(text)),
                Token::Quoted(terminal) if terminal.is_empty() => {}
                Token::Quoted(terminal) => self.symbols.push(Symbol::Quoted(terminal.clone())),
                Token::Weight(number) if weight.is_none() => weight = Some(self.weight(number, lhs, tokens)?),
                Token::Weight(_) => {
                    return Err(self
                        .source
                        .error(text, "a second weight in one alternative; quote a terminal of this name"));
                }
                Token::Unclosed => return Err(self.source.error(text, "this quote is not closed on its line")),
                _ => {
                    let error = self.source.error(text, format!("a second `{text}` in one rule"));
                    return Err(error.hint("put each rule on a line of its own, or quote a terminal of this name"));
                }
            }
        }
        self.rules.push(Rule {
            lhs,
            end: self.symbols.len(),
            weight,
            line: self.source.line_of(tokens.first().map_or(lhs, |first| first.1)),
        });
        Ok(())
    }

    fn weight(&self, text: &str, lhs: &str, rhs: &[(Token, &str)]) -> Result<f64> {
        let cause = match text.replace('−', "-").parse::<f64>() {
            Ok(weight) if weight < 0.0 => "is negative",
            Ok(weight) if weight.is_finite() => return Ok(weight.abs()),
            Ok(_) => "is not finite",
            Err(_) if text.contains(',') => "has a decimal comma; write a point",
            Err(_) => "is not a decimal number",
        };
        let rhs = rhs
            .iter()
            .filter(|token| !matches!(token.0, Token::Weight(_)))
            .map(|token| token.1)
            .collect::<Vec<_>>()
            .join(" ");
        Err(self.source.error(text, format!("the weight `{text}` of the rule `{lhs} -> {rhs}` {cause}")))
    }

    fn finish(&self, asked_start: Option<&str>, first: &str, context: &Context) -> Result<Grammar> {
        let mut builder = Builder::default();
        let defined = || self.rules.iter().map(|rule| rule.lhs).chain(self.declared.iter().copied());
        for name in defined() {
            builder.nonterminal(name);
        }
        let start_name = asked_start.or(self.start).unwrap_or(first);
        let start = builder.known(start_name).ok_or_else(|| {
            let error =
                Error::input(format!("the start symbol `{start_name}` has no rules")).suggest(start_name, defined());
            let place = self.start.filter(|_| asked_start.is_none());
            place.into_iter().fold(error, |error, text| error.at(|| self.source.place_of(text)))
        })?;

        let quotes_terminals = self.symbols.iter().any(|symbol| matches!(symbol, Symbol::Quoted(_)));
        let (mut undefined, mut unquoted, mut suspect): (KeySet<&str>, KeySet<&str>, KeySet<&str>) = Default::default();
        let mut start_of_rhs = 0;
        let mut bare_terminals = KeySet::default();
        let mut lone = KeySet::default();
        for rule in &self.rules {
            let mut symbols = &self.symbols[std::mem::replace(&mut start_of_rhs, rule.end)..rule.end];
            match symbols {
                [Symbol::Bare(name)] if builder.known(name).is_none() && doubts::SURELY_EMPTY.contains(name) => {
                    symbols = &[]
                }
                [Symbol::Bare(name)] => _ = lone.insert(*name),
                _ => {}
            }
            let mut item = |symbol: &Symbol<'a>| match *symbol {
                Symbol::Quoted(ref text) => builder.terminal(Label::plain(text)),
                Symbol::Bare(name) => match builder.known(name) {
                    Some(nonterminal) => Item::Nonterminal(nonterminal),
                    None if quotes_terminals && name.starts_with(char::is_uppercase) => {
                        undefined.insert(name);
                        Item::Nonterminal(builder.nonterminal(name))
                    }
                    None => {
                        bare_terminals.insert(name);
                        if quotes_terminals {
                            unquoted.insert(name);
                        }
                        if looks_like_an_operator(name) {
                            suspect.insert(name);
                        }
                        builder.terminal(Label::plain(name))
                    }
                },
            };
            let rhs = symbols.iter().map(&mut item).collect();
            let lhs = builder.nonterminal(rule.lhs);
            builder.add_weighted(lhs, rhs, rule.weight);
        }
        for (names, meaning) in [
            (undefined, "taken as a nonterminal that derives nothing"),
            (unquoted, "taken as a terminal, though the other terminals are quoted"),
            (suspect, "taken as one terminal: the notation has no brackets or repetition"),
        ] {
            if let Some(name) = names.first() {
                let message =
                    format!("no rules for {}; {meaning}", some_of(names.iter().map(|name| format!("`{name}`"))));
                (context.warn)(
                    self.source
                        .warning(name, message)
                        .suggest(name, defined().take(if names.len() == 1 { usize::MAX } else { 0 })),
                );
            }
        }
        let lines = self.rules.iter().map(|rule| rule.line).collect();
        let grammar = builder.clone().finish(start).written_as(Written::plain(builder.finish_as_written(start), lines));
        let is_bnf = defined().any(|name| name.starts_with('<') && name.ends_with('>'));
        let rows = || {
            let starts = std::iter::once(0).chain(self.rules.iter().map(|rule| rule.end));
            let bare = |symbol: &Symbol<'a>| if let Symbol::Bare(name) = *symbol { name } else { "" };
            starts.zip(&self.rules).map(move |(start, rule)| self.symbols[start..rule.end].iter().map(bare).collect())
        };
        if let Some((place, doubt)) = doubts::about_bnf(rows(), &bare_terminals, is_bnf) {
            (context.warn)(
                self.source
                    .warning(place, doubt)
                    .hint("quote it if it is one; `.bnf` and `.ebnf` are for those notations"),
            );
        }
        let unweighted = self.rules.iter().find(|rule| rule.weight.is_none()).filter(|_| grammar.is_weighted());
        let comments =
            self.comments.iter().filter(|comment| doubts::is_part_of_rule(comment.0, comment.1, comment.2, &grammar));
        let warnings =
            [
                doubts::about_terminals(&bare_terminals, &lone, &grammar),
                Vec::from_iter(comments.take(1).map(|comment| {
                    (comment.0, "this is taken as a comment; if `#` is a terminal, quote it".to_owned())
                })),
                Vec::from_iter(unweighted.map(|rule| {
                    (
                        rule.lhs,
                        format!(
                            "a rule of `{}` has no weight, though others do; it weighs 1, where NLTK gives it 0",
                            rule.lhs
                        ),
                    )
                })),
            ];
        for (place, message) in warnings.concat() {
            (context.warn)(self.source.warning(place, message));
        }
        Ok(grammar)
    }
}

/// `(a`, `b)*` or `NP?`, which are more likely EBNF than terminals.
fn looks_like_an_operator(name: &str) -> bool {
    name.contains(char::is_alphabetic)
        && (name.starts_with(['(', '[', '{']) || name.ends_with([')', ']', '}', '*', '+', '?']))
}
