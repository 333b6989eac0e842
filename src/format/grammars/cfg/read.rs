//! Reading the `.cfg` notation, from a file or from `grammar { … }` in a script.
//!
//! Whether a bare symbol is a nonterminal depends on whether any line gives it a rule. So all lines are collected
//! first, and `Reader::finish` then makes the grammar.

use std::borrow::Cow;

use super::tokens::{Token, Tokens};
use super::{doubts, printed};
use crate::automaton::{KeySet, cost};
use crate::error::{Error, Result, Source, some_of};
use crate::format::Context;
use crate::grammar::{Builder, Grammar, Item, WrittenGrammar};
use crate::symbol::Label;
use hashbrown::HashSet;

/// The spellings of the empty string. The first is the one that is written.
pub(super) const EPSILONS: [&str; 2] = ["ε", "ϵ"];

/// Reads a whole file. `start` overrides the file's start symbol.
pub(crate) fn read_file(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    if printed::is_printed(&source.text) {
        return printed::read(source, start, context);
    }
    read(source, Tokens::new(&source.text, false), &source.text, start, context)
}

/// Reads a grammar within a script. `body` is the slice of `source` between the braces of `grammar { … }`.
pub(crate) fn read_inline(source: &Source, body: &str, context: &Context) -> Result<Grammar> {
    read(source, Tokens::new(body, true), body, None, context)
}

/// Reads the grammar in `body`, a slice of `source` whose tokens are `tokens`.
fn read<'a>(
    source: &'a Source,
    tokens: Tokens<'a>,
    body: &'a str,
    start: Option<&str>,
    context: &Context,
) -> Result<Grammar> {
    check_features(source, tokens.clone(), context)?;

    // Where a bare symbol holds a quote or ends in a backslash, its end depends on which names are nonterminals: `A'b'`
    // may be `A` and the terminal `b`. Only then is a first pass needed, to collect those names.
    let mut defined = HashSet::new();
    let has_doubtful_names = tokens
        .clone()
        .any(|(token, text)| token == Token::Bare && (text.contains(['\'', '"']) || text.ends_with('\\')));
    if has_doubtful_names {
        let all: Vec<_> = tokens.clone().collect();
        let declarations = all
            .split(|token| token.0 == Token::End)
            .filter(|line| line.first().is_some_and(|first| first.1.starts_with('%')));
        let left_sides = all.windows(2).filter(|pair| pair[1].0 == Token::Arrow).map(|pair| pair[0].1);
        defined.extend(left_sides.chain(declarations.flatten().map(|token| token.1)));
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
            Token::Comment if !line.is_empty() => reader.comments.push(TrailingComment {
                text: token.1,
                follows_nothing: matches!(line.last(), Some((Token::Arrow | Token::Bar, _))),
                follows_weight: matches!(line.last(), Some((Token::Weight(_), _))),
            }),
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

/// Looks for NLTK's features, as in `NP[NUM=sg]`. Fixed values can be taken as part of a name, and draw a warning. A
/// variable such as `?n` would need unification, so it is an error, as are any features in a `.fcfg` file.
fn check_features(source: &Source, tokens: Tokens, context: &Context) -> Result<()> {
    const REMEDY: &str =
        "write a nonterminal for each value, such as `NP_sg`, or remove the features to get a superset";
    let mut bare = tokens.filter(|(token, _)| *token == Token::Bare).map(|(_, text)| text);
    let Some(first) = bare.find(|text| doubts::has_features(text)) else { return Ok(()) };
    if source.name.ends_with(".fcfg") || first.contains("=?") || bare.any(|text| text.contains("=?")) {
        return Err(source.error(first, "this is a grammar with features, and those are not read").hint(REMEDY));
    }
    (context.warn)(source.warning(first, "features are not read: they are taken as part of the name").hint(REMEDY));
    Ok(())
}

/// A symbol of a right-hand side. A quoted one is a terminal, and a bare one may be either kind.
enum Symbol<'a> {
    Bare(&'a str),
    Quoted(Cow<'a, str>),
}

/// One alternative, as it was read.
struct Rule<'a> {
    lhs: &'a str,
    /// The end of the right-hand side in `Reader::symbols`. It begins where that of the previous rule ends.
    end: usize,
    weight: Option<f64>,
    line: Option<usize>,
}

/// A comment on the line of a rule. Its `#` may have been meant as a terminal.
struct TrailingComment<'a> {
    text: &'a str,
    /// Whether the alternative before the comment is empty.
    follows_nothing: bool,
    /// Whether the alternative before the comment ends in a weight.
    follows_weight: bool,
}

struct Reader<'a> {
    source: &'a Source,
    rules: Vec<Rule<'a>>,
    /// The right-hand sides of all rules, one after another.
    symbols: Vec<Symbol<'a>>,
    /// The name after `%start`.
    start: Option<&'a str>,
    /// The names after `%nonterminal`, which are nonterminals even without rules.
    declared: Vec<&'a str>,
    comments: Vec<TrailingComment<'a>>,
}

impl<'a> Reader<'a> {
    /// Reads one line: a rule, a directive, or further alternatives of the previous rule.
    fn line(&mut self, tokens: &[(Token<'a>, &'a str)], context: &Context) -> Result<()> {
        let (lhs, alternatives) = match tokens {
            [] => return Ok(()),
            [(Token::Bare, lhs), (Token::Arrow, _), rest @ ..] if !EPSILONS.contains(lhs) => (*lhs, rest),
            [(Token::Bare, "%"), (_, name), rest @ ..] => return self.directive(name, name, rest),
            [(Token::Bare, text), rest @ ..] if text.starts_with('%') => return self.directive(text, &text[1..], rest),
            [(Token::Bar, bar), rest @ ..] => {
                let Some(previous) = self.rules.last() else {
                    return Err(self.source.error(bar, "`|` continues a rule, but none comes before it"));
                };
                (previous.lhs, rest)
            }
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
            (context.warn)(self.source.warning(last, "in a file, `;` does not end a rule: it is part of this symbol"));
        }
        for alternative in alternatives.split(|token| token.0 == Token::Bar) {
            self.alternative(lhs, alternative)?;
        }
        Ok(())
    }

    /// Reads `%start` or `%nonterminal`. `name` is without the `%`, and errors point at `place`.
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

    /// Reads one alternative of `lhs`, and adds it as a rule.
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
                        .error(text, "a second weight in one alternative; if it is a terminal, quote it"));
                }
                Token::Unclosed => return Err(self.source.error(text, "this quote is not closed on its line")),
                _ => {
                    let error = self.source.error(text, format!("a second `{text}` in one rule"));
                    return Err(error.hint("put each rule on a line of its own; if this is a terminal, quote it"));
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

    /// Parses the weight `text`. `lhs` and `rhs` serve only to show the rule in an error.
    fn weight(&self, text: &str, lhs: &str, rhs: &[(Token, &str)]) -> Result<f64> {
        let cause = match text.replace('−', "-").parse::<f64>() {
            Ok(weight) if weight < 0.0 => "is negative",
            // `abs` turns -0 into 0.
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

    /// Decides which bare symbols are terminals, makes the grammar, and warns of what may have been meant otherwise.
    ///
    /// The start symbol is `asked_start`, or else the one after `%start`, or else `first`.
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
            match self.start {
                Some(text) if asked_start.is_none() => error.at(|| self.source.place_of(text)),
                _ => error,
            }
        })?;

        // A bare symbol without rules is a terminal. But in a file that quotes its terminals, one that begins with a
        // capital is more likely a nonterminal whose rules are missing.
        let quotes_terminals = self.symbols.iter().any(|symbol| matches!(symbol, Symbol::Quoted(_)));
        let mut undefined = KeySet::<&str>::default();
        let mut unquoted = KeySet::<&str>::default();
        let mut like_operators = KeySet::<&str>::default();
        let mut start_of_rhs = 0;
        let mut bare_terminals = KeySet::default();
        let mut lone = KeySet::default();
        for rule in &self.rules {
            let mut symbols = &self.symbols[start_of_rhs..rule.end];
            start_of_rhs = rule.end;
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
                            like_operators.insert(name);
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
            (like_operators, "taken as one terminal: the notation has no brackets or repetition"),
        ] {
            if let Some(name) = names.first() {
                let message =
                    format!("no rules for {}; {meaning}", some_of(names.iter().map(|name| format!("`{name}`"))));
                // A spelling is suggested only if the warning is about a single name.
                (context.warn)(
                    self.source
                        .warning(name, message)
                        .suggest(name, defined().take(if names.len() == 1 { usize::MAX } else { 0 })),
                );
            }
        }

        let lines = self.rules.iter().map(|rule| rule.line).collect();
        let grammar =
            builder.clone().finish(start).written_as(WrittenGrammar::plain(builder.finish_as_written(start), lines));

        let is_bnf = defined().any(|name| name.starts_with('<') && name.ends_with('>'));
        let right_sides = || {
            let starts = std::iter::once(0).chain(self.rules.iter().map(|rule| rule.end));
            let bare = |symbol: &Symbol<'a>| if let Symbol::Bare(name) = *symbol { name } else { "" };
            starts.zip(&self.rules).map(move |(start, rule)| self.symbols[start..rule.end].iter().map(bare).collect())
        };
        if let Some((place, doubt)) = doubts::about_bnf(right_sides(), &bare_terminals, is_bnf) {
            let hint =
                "if it is a terminal, quote it; if the grammar is in BNF or EBNF, name the file `.bnf` or `.ebnf`";
            (context.warn)(self.source.warning(place, doubt).hint(hint));
        }
        for (place, doubt) in doubts::about_terminals(&bare_terminals, &lone, &grammar) {
            (context.warn)(self.source.warning(place, doubt));
        }
        let doubtful_comment = self.comments.iter().find(|comment| {
            doubts::is_part_of_rule(comment.text, comment.follows_nothing, comment.follows_weight, &grammar)
        });
        if let Some(comment) = doubtful_comment {
            let doubt = "this is taken as a comment; if `#` is a terminal, quote it";
            (context.warn)(self.source.warning(comment.text, doubt));
        }
        if grammar.is_weighted()
            && let Some(rule) = self.rules.iter().find(|rule| rule.weight.is_none())
        {
            let lhs = rule.lhs;
            let doubt =
                format!("a rule of `{lhs}` has no weight, though others do; it weighs 1, where NLTK gives it 0");
            (context.warn)(self.source.warning(lhs, doubt));
        }
        Ok(grammar)
    }
}

/// Whether `name` is like `(a`, `b)*` or `NP?`, which are more likely pieces of EBNF than terminals.
fn looks_like_an_operator(name: &str) -> bool {
    name.contains(char::is_alphabetic)
        && (name.starts_with(['(', '[', '{']) || name.ends_with([')', ']', '}', '*', '+', '?']))
}
