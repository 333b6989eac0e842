//! One JSGF file as plain rules, whose references are not resolved yet.

use std::ops::Range;
use std::path::Path;

use encoding_rs::Encoding;
use hashbrown::HashMap;
use smol_str::SmolStr;

use super::tokens::{Token, inside, tokens};
use crate::automaton::{Budget, deeper};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::io::text;

#[derive(Clone)]
pub(super) enum Symbol {
    Word(SmolStr),
    /// Where the name of a rule stands in the source.
    Reference(Range<usize>),
    /// A definition of the same file.
    Local(usize),
}

/// A named rule, or a group or repetition within one.
pub(super) struct Definition {
    pub name: SmolStr,
    pub is_public: bool,
    /// Each with its probability.
    pub alternatives: Vec<(Vec<Symbol>, f64)>,
}

#[derive(Default)]
pub(super) struct Contents {
    pub grammar_name: String,
    pub imports: Vec<Range<usize>>,
    pub definitions: Vec<Definition>,
    /// The positions of the named rules among the definitions.
    pub named: HashMap<SmolStr, usize>,
    /// Every reference, also those in alternatives that can never be spoken.
    pub references: Vec<Range<usize>>,
    pub has_weights: bool,
    /// The locale of the header, as a language tag.
    pub locale: Option<SmolStr>,
}

pub(super) fn parse(path: &Path, context: &Context) -> Result<(Source, Contents)> {
    let (name, bytes) = (path.display().to_string(), text::read_bytes(path, context.budget.limits())?);
    let encoding = declared_encoding(&bytes, &name)?;
    let source = text::decode_declared(name, bytes, encoding, context)?;
    let start = &source.text[source.text.len() - after_comments(source.text.as_bytes()).len()..];
    let body = match start.strip_prefix("#JSGF").map(|header| (header, header.find([';', '\n']))) {
        Some((header, Some(end))) if header[end..].starts_with(';') => &header[end + 1..],
        Some(_) => return Err(source.error(&start[..5], "the header must end with `;`")),
        None => start,
    };
    let header = start[..start.len() - body.len()].trim_end_matches(';');
    let locale = header.split_whitespace().nth(3).map(|locale| locale.replace('_', "-").into());
    let tokens = tokens(&source, body, context.budget)?;
    let mut parser = Parser {
        source: &source,
        context,
        budget: context.budget,
        rest: &tokens,
        rule: "",
        contents: Contents { locale, ..Contents::default() },
    };
    parser.file()?;
    let contents = parser.contents;
    Ok((source, contents))
}

/// From the header on, if only comments come before it.
fn after_comments(text: &[u8]) -> &[u8] {
    let mut rest = text.trim_ascii_start();
    loop {
        let end = match rest {
            [b'/', b'/', ..] => rest.iter().position(|&byte| byte == b'\n' || byte == b'\r'),
            [b'/', b'*', inside @ ..] => memchr::memmem::find(inside, b"*/").map(|at| at + 4),
            _ => None,
        };
        match end {
            Some(end) => rest = rest[end..].trim_ascii_start(),
            None => return rest,
        }
    }
}

/// The encoding in `#JSGF V1.0 ISO8859-5 ru;`, which has Java's names.
fn declared_encoding(bytes: &[u8], file: &str) -> Result<Option<&'static Encoding>> {
    let header = after_comments(bytes)
        .strip_prefix(b"#JSGF")
        .and_then(|rest| rest.split(|&byte| byte == b';' || byte == b'\n').next());
    let header = String::from_utf8_lossy(header.unwrap_or_default()).to_lowercase();
    let Some(name) = header.split_whitespace().nth(1) else { return Ok(None) };
    let label = if name == "jis" { "iso-2022-jp".to_owned() } else { name.replace('_', "-") };
    let known = Encoding::for_label(name.as_bytes()).or_else(|| Encoding::for_label(label.as_bytes()));
    if known.is_none() && bytes.is_ascii() {
        return Ok(None);
    }
    // A header that could be read byte by byte is not in UTF-16, whatever it says.
    known
        .map(|encoding| Some(encoding.output_encoding()))
        .ok_or_else(|| Error::input(format!("{file}:1: the header names an unknown encoding, `{name}`")))
}

type Alternatives = Vec<(Vec<Symbol>, f64)>;

struct Parser<'a> {
    source: &'a Source,
    context: &'a Context<'a>,
    budget: &'a Budget,
    rest: &'a [(Token, &'a str)],
    /// The rule that is being read.
    rule: &'a str,
    contents: Contents,
}

impl<'a> Parser<'a> {
    fn take_if(&mut self, wanted: impl Fn(Token, &str) -> bool) -> Option<&'a str> {
        let (token, text) = self.rest[0];
        (token != Token::End && wanted(token, text)).then(|| {
            self.rest = &self.rest[1..];
            text
        })
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.take_if(|_, text| text == wanted).is_some()
    }

    fn unexpected(&self, expected: &str) -> Error {
        match self.rest[0] {
            (Token::End, text) => self.source.error(text, format!("expected {expected}, but the file ends")),
            (_, text) => self.source.error(text, format!("expected {expected}, but found `{text}`")),
        }
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        if self.take(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    fn rule_name(&mut self) -> Result<&'a str> {
        let name = self
            .take_if(|token, _| token == Token::Rule)
            .ok_or_else(|| self.unexpected("a rule name such as `<command>`"))?;
        Ok(inside(name).trim())
    }

    fn file(&mut self) -> Result<()> {
        if !self.take("grammar") {
            return Err(self.unexpected("`grammar NAME;`"));
        }
        let name =
            self.take_if(|token, _| token == Token::Word).ok_or_else(|| self.unexpected("the grammar's name"))?;
        self.contents.grammar_name = name.to_owned();
        self.expect(";")?;
        while self.rest[0].0 != Token::End {
            if self.take(";") {
                continue;
            }
            if !self.begins_statement() {
                (self.context.warn)(
                    self.source.warning(self.rest[0].1, "this text is part of no rule, and is skipped"),
                );
                while !self.begins_statement() {
                    self.rest = &self.rest[1..];
                }
                continue;
            }
            if self.take("import") {
                let name = self.rule_name()?;
                self.contents.imports.push(self.source.span_of(name));
            } else {
                self.named_rule()?;
            }
            self.expect(";")?;
        }
        Ok(())
    }

    fn begins_statement(&self) -> bool {
        matches!(
            self.rest,
            [(Token::End, _), ..]
                | [(Token::Word, "import" | "public"), (Token::Rule, _), ..]
                | [(Token::Rule, _), (Token::Mark, "="), ..]
        )
    }

    fn named_rule(&mut self) -> Result<()> {
        let is_public = self.take("public");
        self.rule = self.rule_name()?;
        if matches!(self.rule, "NULL" | "VOID" | "") || self.contents.named.contains_key(self.rule) {
            return Err(self.source.error(self.rule, format!("the rule <{}> is defined already", self.rule)));
        }
        self.expect("=")?;
        let index = self.contents.definitions.len();
        self.contents.named.insert(self.rule.into(), index);
        self.contents.definitions.push(Definition { name: self.rule.into(), is_public, alternatives: Vec::new() });
        self.contents.definitions[index].alternatives = self.alternatives(0)?;
        Ok(())
    }

    fn alternatives(&mut self, depth: usize) -> Result<Alternatives> {
        let place = self.rest[0].1;
        self.budget.limits().check_nesting(depth).map_err(|error| error.at(|| self.source.place_of(place)))?;
        let is_weighted = self.rest[0].0 == Token::Weight;
        self.contents.has_weights |= is_weighted;
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.take("|") {
            if (self.rest[0].0 == Token::Weight) != is_weighted {
                return Err(self.source.error(
                    self.rest[0].1,
                    format!("in <{}>, either all of these alternatives have weights or none", self.rule),
                ));
            }
            let weight = self.take_if(|token, _| token == Token::Weight).map_or(Ok(1.0), |text| self.weight(text))?;
            alternatives.push((self.sequence(depth)?, weight));
        }
        // An alternative of weight 0 can never be spoken.
        alternatives.retain(|alternative| alternative.1 > 0.0);
        let total: f64 = alternatives.iter().map(|alternative| alternative.1).sum();
        if alternatives.is_empty() || !total.is_finite() {
            return Err(self
                .source
                .error(place, format!("in <{}>, the sum of these weights is not a positive number", self.rule)));
        }
        for alternative in &mut alternatives {
            alternative.1 /= total;
        }
        Ok(alternatives)
    }

    fn weight(&self, token: &str) -> Result<f64> {
        let text = inside(token).trim();
        let weight =
            text.trim_end_matches(['f', 'F']).parse::<f64>().ok().filter(|weight| weight.is_finite() && *weight >= 0.0);
        weight.ok_or_else(|| {
            let cause = if text.contains(',') {
                "has a decimal comma; write a point"
            } else {
                "is not a finite number of 0 or more"
            };
            self.source.error(token, format!("the weight `{text}` in the rule <{}> {cause}", self.rule))
        })
    }

    fn sequence(&mut self, depth: usize) -> Result<Vec<Symbol>> {
        let (mut symbols, before) = (Vec::new(), self.rest.len());
        while let Some(mut unit) = self.unit(depth)? {
            while let Some(operator) = self.take_if(|_, text| text == "*" || text == "+") {
                let again = [&unit[..], &[Symbol::Local(self.contents.definitions.len())]].concat();
                unit = self.define(vec![(again, 0.5), (if operator == "*" { Vec::new() } else { unit }, 0.5)]);
            }
            symbols.extend(unit);
        }
        if self.rest.len() == before { Err(self.unexpected("a word, a rule name, `(` or `[`")) } else { Ok(symbols) }
    }

    fn unit(&mut self, depth: usize) -> Result<Option<Vec<Symbol>>> {
        let (token, text) = self.rest[0];
        if self
            .take_if(|token, text| {
                matches!(token, Token::Word | Token::Quoted | Token::Rule) || text == "(" || text == "["
            })
            .is_none()
        {
            return Ok(None);
        }
        Ok(Some(match (token, inside(text).trim()) {
            (Token::Word, _) => vec![Symbol::Word(text.into())],
            (Token::Quoted, _) if inside(text).is_empty() => Vec::new(),
            (Token::Quoted, _) => vec![Symbol::Word(unescape(inside(text)))],
            (Token::Rule, "NULL") => Vec::new(),
            (Token::Rule, "VOID") => self.define(Vec::new()),
            (Token::Rule, name) => {
                self.contents.references.push(self.source.span_of(name));
                vec![Symbol::Reference(self.source.span_of(name))]
            }
            _ => {
                let mut alternatives = deeper(|| self.alternatives(depth + 1))?;
                self.expect(if text == "(" { ")" } else { "]" })?;
                if text == "[" {
                    for alternative in &mut alternatives {
                        alternative.1 /= 2.0;
                    }
                    alternatives.push((Vec::new(), 0.5));
                }
                if alternatives.len() == 1 { alternatives.remove(0).0 } else { self.define(alternatives) }
            }
        }))
    }

    fn define(&mut self, alternatives: Alternatives) -> Vec<Symbol> {
        self.contents.definitions.push(Definition { name: self.rule.into(), is_public: false, alternatives });
        vec![Symbol::Local(self.contents.definitions.len() - 1)]
    }
}

fn unescape(text: &str) -> SmolStr {
    let mut chars = text.chars().peekable();
    std::iter::from_fn(|| {
        let c = chars.next()?;
        chars.next_if(|&next| c == '\\' && matches!(next, '\\' | '"')).or(Some(c))
    })
    .collect()
}
