//! The parser's rules as a grammar.

use indexmap::IndexMap;

use super::file::{File, Rule};
use super::tokens::{Lexeme, Token, is_token_name};
use crate::automaton::{KeySet, deeper};
use crate::error::{Error, Result, Source, Warning, counted};
use crate::format::Context;
use crate::format::grammars::escape::unescaped;
use crate::format::grammars::rules::{Row, Rules, evenly};
use crate::grammar::{Grammar, Item, Nonterminal, Output, Terminal, Transducer};
use crate::symbol::Label;

const EOF: &str = "EOF";

/// The terminals.
struct Vocabulary<'a> {
    /// The names of the tokens, without `EOF`.
    names: KeySet<&'a str>,
    /// The terminal of each literal, as that is written.
    literals: IndexMap<&'a str, String>,
}

impl<'a> Vocabulary<'a> {
    fn of(files: &[(&Source, File<'a>)]) -> Self {
        let declared = || files.iter().flat_map(|(_, file)| &file.tokens);
        let bodies = || files.iter().flat_map(|(_, file)| &file.rules).map(|rule| &rule.body);
        let mut names: KeySet<&str> = declared().map(|token| token.0).collect();
        names.extend(bodies().flat_map(|body| symbols(body)).filter(|name| is_token_name(name) && *name != EOF));
        let mut literals = IndexMap::new();
        for (name, literal) in declared().filter_map(|&(name, literal)| Some((name, literal?))) {
            literals.entry(literal).or_insert_with(|| name.to_owned());
        }
        for &(_, literal) in bodies().flatten().filter(|token| token.0 == Token::Literal) {
            let text = unescaped(&literal[1..literal.len() - 1]);
            // It keeps its quotes where its text would be taken for a token, or could not stand in a line.
            let is_unclear =
                names.contains(text.as_str()) || text == EOF || text.is_empty() || text.contains(char::is_control);
            literals.entry(literal).or_insert_with(|| if is_unclear { literal.to_owned() } else { text });
        }
        Self { names, literals }
    }

    fn all(&self) -> KeySet<&str> {
        self.names.iter().copied().chain(self.literals.values().map(String::as_str)).collect()
    }
}

/// The names in a body that are no labels.
fn symbols<'a>(body: &[Lexeme<'a>]) -> Vec<&'a str> {
    let is_label = |at: usize| {
        at > 0 && body[at - 1].1 == "#" || body.get(at + 1).is_some_and(|next| matches!(next.1, "=" | "+="))
    };
    body.iter()
        .enumerate()
        .filter(|&(at, token)| token.0 == Token::Name && !is_label(at))
        .map(|(_, token)| token.1)
        .collect()
}

struct Reader<'a> {
    rules: Rules<'a>,
    vocabulary: &'a Vocabulary<'a>,
    defined: &'a IndexMap<&'a str, (&'a Source, &'a Rule<'a>)>,
    /// Why the vocabulary is not known in full.
    missing_lexer: Option<&'a Error>,
    /// The place of each predicate, with its rule.
    predicates: Vec<(Nonterminal, Warning)>,
    /// The rule that is being read, and its tokens that are left.
    source: &'a Source,
    lhs: Nonterminal,
    name: &'a str,
    rest: &'a [Lexeme<'a>],
}

pub(super) fn grammar(
    files: &[(&Source, File)],
    missing_lexer: Option<Error>,
    start: Option<&str>,
    context: &Context,
) -> Result<Grammar> {
    let (vocabulary, mut defined) = (Vocabulary::of(files), IndexMap::new());
    for (source, file) in files {
        let mut own = KeySet::default();
        for rule in &file.rules {
            if !own.insert(rule.name) {
                return Err(source.error(rule.name, format!("`{}` is defined already", rule.name)));
            }
            defined.entry(rule.name).or_insert((*source, rule));
        }
    }
    let mut rules = Rules::new(context.budget);
    let names: Vec<Nonterminal> = defined.keys().map(|name| rules.builder.nonterminal(name)).collect();
    let start = match start {
        None => usual_start(&defined),
        Some(name) => defined.get_index_of(name).ok_or_else(|| {
            Error::input(format!("`{}` has no rule `{name}`", files[0].0.name)).suggest(name, defined.keys().copied())
        })?,
    };
    let mut reader = Reader {
        rules,
        vocabulary: &vocabulary,
        defined: &defined,
        missing_lexer: missing_lexer.as_ref(),
        predicates: Vec::new(),
        source: files[0].0,
        lhs: names[start],
        name: "",
        rest: &[],
    };
    for (&(source, rule), &lhs) in defined.values().zip(&names) {
        reader.define(source, rule, lhs)?;
    }
    let is_reached = reader.rules.so_far(names[start])?.reachable(|_| true);
    reader.predicates.retain(|predicate| is_reached[predicate.0]);
    if let Some((_, first)) = reader.predicates.first() {
        (context.warn)(
            first.clone().hint(format!("the grammar has {}", counted(reader.predicates.len(), "predicate"))),
        );
    }
    let grammar = reader.rules.finish(names[start], context)?;
    grammar.transduced(&mut EndOfInput(grammar.terminals()), context.budget)
}

/// The first rule that ends in `EOF`, or else the first. A rule such as `end : ';' | EOF` that others use is no start.
fn usual_start(defined: &IndexMap<&str, (&Source, &Rule)>) -> usize {
    let used: KeySet<&str> = defined.values().flat_map(|(_, rule)| symbols(&rule.body)).collect();
    let is_start = |(_, rule): &(&Source, &Rule)| {
        let mut depth = 0;
        let parts = rule.body.split(|token| {
            depth += i32::from(token.1 == "(") - i32::from(token.1 == ")");
            depth == 0 && token.1 == "|"
        });
        let endings: Vec<bool> = parts.map(|alternative| symbols(alternative).last() == Some(&EOF)).collect();
        let is_plain = rule.body.iter().all(|token| token.1 != "|");
        endings.contains(&true) && (!used.contains(rule.name) || is_plain)
    };
    defined.values().position(is_start).unwrap_or(0)
}

/// Drops `EOF`, and lets nothing else follow it. State 1 is after it.
struct EndOfInput<'a>(&'a [Label]);

impl Transducer for EndOfInput<'_> {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Output>> {
        Ok(match &self.0[terminal] {
            label if label.as_plain() == Some(EOF) => vec![(1, None)],
            label => Vec::from_iter((from == 0).then(|| (0, Some(label.clone())))),
        })
    }

    fn is_final(&self, _: usize) -> bool {
        true
    }
}

impl<'a> Reader<'a> {
    fn define(&mut self, source: &'a Source, rule: &'a Rule<'a>, lhs: Nonterminal) -> Result<()> {
        (self.source, self.lhs, self.name, self.rest) = (source, lhs, rule.name, &rule.body);
        rule.name.clone_into(&mut self.rules.current);
        let rows = self.alternatives(0)?;
        self.rules.add(lhs, evenly(rows));
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected("`|` or `;`")) }
    }

    fn unexpected(&self, expected: &str) -> Error {
        match self.rest.first() {
            Some(&(_, text)) => self.source.error(text, format!("expected {expected}, but found `{text}`")),
            None => self.source.error(self.name, format!("expected {expected}, but the rule `{}` ends", self.name)),
        }
    }

    fn skip(&mut self, sign: &str) -> bool {
        let is_there = self.rest.first() == Some(&(Token::Sign, sign));
        self.rest = &self.rest[usize::from(is_there)..];
        is_there
    }

    fn alternatives(&mut self, depth: usize) -> Result<Vec<Row>> {
        let mut rows = vec![Row::new()];
        loop {
            let skipped = match *self.rest {
                [] | [(Token::Sign, ")"), ..] => return Ok(rows),
                [(Token::Sign, "|"), ..] => {
                    rows.push(Row::new());
                    1
                }
                [(Token::Braces, code), (Token::Sign, "?"), ..] => {
                    let doubt = self.source.warning(
                        &code[..1],
                        "predicates are taken as true, so the language may be larger than the parser's",
                    );
                    self.predicates.push((self.lhs, doubt));
                    2
                }
                [(Token::Braces | Token::Angles, _), ..] => 1,
                [(Token::Name, _), (Token::Sign, "=" | "+="), ..] | [(Token::Sign, "#"), (Token::Name, _), ..] => 2,
                _ => {
                    let element = self.element(depth)?;
                    if let Some(row) = rows.last_mut() {
                        row.extend(&element);
                    }
                    0
                }
            };
            self.rest = &self.rest[skipped..];
        }
    }

    fn element(&mut self, depth: usize) -> Result<Row> {
        let row = self.atom(depth)?;
        while let [(Token::Brackets | Token::Angles, _), rest @ ..] = self.rest {
            self.rest = rest;
        }
        let counts = [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)];
        let Some((_, least, most)) = counts.into_iter().find(|count| self.skip(count.0)) else { return Ok(row) };
        // A loop that is not greedy matches the same strings.
        self.skip("?");
        self.rules.repeat(row, least, most, 0.5)
    }

    fn atom(&mut self, depth: usize) -> Result<Row> {
        let (token, text) = self.rest[0];
        if self.skip("(") {
            self.source.locate(text, self.rules.budget.limits().check_nesting(depth + 1))?;
            // A block may begin with options and actions, and a colon after them.
            let prelude = self.rest.iter().take_while(|token| !matches!(token.1, ":" | "|" | "(" | ")")).count();
            if matches!(self.rest[..prelude], [] | [(_, "options" | "@"), ..])
                && self.rest.get(prelude).is_some_and(|next| next.1 == ":")
            {
                self.rest = &self.rest[prelude + 1..];
            }
            let rows = deeper(|| self.alternatives(depth + 1))?;
            return if self.skip(")") {
                Ok(self.rules.choice(evenly(rows)))
            } else {
                Err(self.source.error(text, "this `(` is never closed"))
            };
        }
        if self.skip(".") {
            return self.all_but(&[]);
        }
        if self.skip("~") {
            let is_set = self.skip("(");
            let mut excluded = vec![self.terminal()?];
            while is_set && self.skip("|") {
                excluded.push(self.terminal()?);
            }
            return if !is_set || self.skip(")") {
                self.all_but(&excluded)
            } else {
                Err(self.unexpected("`|` or `)`"))
            };
        }
        if token == Token::Name && !is_token_name(text) {
            self.rest = &self.rest[1..];
            let (source, defined) = (self.source, self.defined);
            return Ok(if defined.contains_key(text) {
                vec![Item::Nonterminal(self.rules.builder.nonterminal(text))]
            } else {
                self.rules.gap(move || {
                    source
                        .error(text, format!("`{text}` is used but not defined"))
                        .suggest(text, defined.keys().copied())
                })
            });
        }
        let terminal = self.terminal()?;
        Ok(vec![self.rules.builder.terminal(Label::plain(terminal))])
    }

    fn terminal(&mut self) -> Result<&'a str> {
        let terminal = match *self.rest {
            [(Token::Name, name), ..] if is_token_name(name) => name,
            [(Token::Literal, text), ..] => {
                self.check_lexer()?;
                &self.vocabulary.literals[text]
            }
            _ => return Err(self.unexpected("a name, a literal or `(`")),
        };
        self.rest = &self.rest[1..];
        Ok(terminal)
    }

    /// Without the lexer, neither the names of literals nor all tokens are known.
    fn check_lexer(&self) -> Result<()> {
        self.missing_lexer.map_or(Ok(()), |error| Err(error.clone()))
    }

    fn all_but(&mut self, excluded: &[&str]) -> Result<Row> {
        self.check_lexer()?;
        let all = self.vocabulary.all();
        self.rules.budget.spend(crate::automaton::cost::INTERN * all.len())?;
        let others = all.into_iter().filter(|terminal| !excluded.contains(terminal));
        let rows = others.map(|terminal| vec![self.rules.builder.terminal(Label::plain(terminal))]).collect();
        Ok(self.rules.choice(evenly(rows)))
    }
}
