//! The ABNF form, which is the W3C's own and not the IETF's.

use super::{Contents, Definition, Expansion, Special, counts, is_dtmf, token, weight};
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, Result, Source};

/// The characters that end a bare token.
const SPECIAL: &str = ";=|()[]<>{}/!$\"*+?~“”";

pub(super) fn parse(source: &Source, budget: &Budget) -> Result<Contents> {
    let text = source.text.trim_start();
    let header = text.split('\n').next().unwrap_or(text);
    let words = header.trim_end().strip_suffix(';').map(|header| header.split_whitespace().collect::<Vec<_>>());
    if !matches!(words.as_deref(), Some(["#ABNF", "1.0"] | ["#ABNF", "1.0", _])) {
        return Err(source
            .error(header, "expected `#ABNF 1.0;`, perhaps with an encoding before the `;`, on a line of its own"));
    }
    let (mut parser, mut contents) = (Parser { source, budget, rest: text }, Contents::default());
    let mut declared = Vec::new();
    parser.skip(header.len())?;
    while !parser.rest.is_empty() {
        let keyword = parser.word()?;
        let is_once = matches!(keyword, "language" | "mode" | "root" | "base" | "tag-format");
        if is_once && (declared.contains(&keyword) || !contents.rules.is_empty()) {
            return Err(source.error(keyword, format!("`{keyword}` is declared once, before the rules")));
        }
        if is_once {
            declared.push(keyword);
        }
        parser.statement(keyword, &mut contents)?;
        parser.expect(";")?;
    }
    Ok(contents)
}

struct Parser<'a> {
    source: &'a Source,
    budget: &'a Budget,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    /// Takes so many bytes, and the white space and comments after them.
    fn skip(&mut self, length: usize) -> Result<&'a str> {
        self.budget.spend(cost::LOOKUP + length)?;
        let taken = &self.rest[..length];
        self.rest = self.rest[length..].trim_start();
        loop {
            let length = match self.rest.get(..2) {
                Some("//") => self.rest.find('\n').unwrap_or(self.rest.len()),
                Some("/*") => {
                    self.rest[2..]
                        .find("*/")
                        .ok_or_else(|| self.source.error(&self.rest[..2], "this comment is never closed"))?
                        + 4
                }
                _ => return Ok(taken),
            };
            self.rest = self.rest[length..].trim_start();
        }
    }

    fn take(&mut self, mark: &str) -> Result<bool> {
        self.rest.starts_with(mark).then(|| self.skip(mark.len())).transpose().map(|taken| taken.is_some())
    }

    fn unexpected(&self, expected: &str) -> Error {
        match self.rest.chars().next() {
            Some(c @ ('*' | '+' | '?')) => self.source.error(
                &self.rest[..1],
                format!("`{c}` is reserved; a repetition is `<0->`, `<1->` or `[…]`, and a token is quoted"),
            ),
            _ => self.source.unexpected(self.rest, expected),
        }
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        if self.take(mark)? { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    /// Perhaps an empty one.
    fn word(&mut self) -> Result<&'a str> {
        self.skip(self.rest.find(|c: char| c.is_whitespace() || SPECIAL.contains(c)).unwrap_or(self.rest.len()))
    }

    /// What stands between `open` and `close`, if that comes next.
    fn between(&mut self, open: &str, close: &str) -> Result<Option<&'a str>> {
        let Some(inside) = self.rest.strip_prefix(open) else { return Ok(None) };
        let length = inside
            .find(close)
            .ok_or_else(|| self.source.error(&self.rest[..open.len()], format!("this `{open}` is never closed")))?;
        self.skip(open.len() + length + close.len()).map(|_| Some(&inside[..length]))
    }

    fn tag(&mut self) -> Result<bool> {
        Ok(self.between("{!{", "}!}")?.is_some() || self.between("{", "}")?.is_some())
    }

    fn uri(&mut self) -> Result<(&'a str, Option<&'a str>)> {
        let uri = self.between("<", ">")?.ok_or_else(|| self.unexpected("a URI in `<…>`"))?;
        Ok((uri, self.between("~<", ">")?))
    }

    fn string(&mut self) -> Result<&'a str> {
        let double = self.between("\"", "\"")?;
        double.map_or_else(|| self.between("'", "'")?.ok_or_else(|| self.unexpected("text in quotes")), Ok)
    }

    fn rule_name(&mut self) -> Result<&'a str> {
        self.expect("$")?;
        Some(self.word()?).filter(|name| !name.is_empty()).ok_or_else(|| self.unexpected("the name of a rule"))
    }

    fn statement(&mut self, keyword: &'a str, contents: &mut Contents) -> Result<()> {
        match keyword {
            "language" => contents.language = Some(self.word()?).filter(|tag| !tag.is_empty()).map(String::from),
            "mode" => contents.is_dtmf = self.word().and_then(|mode| self.source.locate(mode, is_dtmf(mode)))?,
            "root" => contents.root = Some(self.rule_name().map(|name| (name.to_owned(), self.source.span_of(name)))?),
            "base" => contents.base = Some(self.uri()?.0.to_owned()),
            "tag-format" | "lexicon" => _ = self.uri()?,
            "meta" | "http-equiv" => {
                let name = self.string()?;
                self.expect("is")?;
                let content = self.string()?;
                if keyword == "meta" && name == "base" {
                    contents.base.get_or_insert(content.to_owned());
                }
            }
            "" if self.tag()? => {}
            "public" | "private" | "" => {
                let name = self.rule_name()?;
                self.expect("=")?;
                let body = self.choice(0)?;
                contents.rules.push(Definition {
                    name: name.to_owned(),
                    span: self.source.span_of(name),
                    is_public: keyword == "public",
                    body,
                });
            }
            _ => {
                return Err(self
                    .source
                    .error(keyword, format!("`{keyword}` is no declaration, and a rule begins with `$`")));
            }
        }
        Ok(())
    }

    fn choice(&mut self, depth: usize) -> Result<Expansion> {
        self.source.locate(&self.rest[..0], self.budget.limits().check_nesting(depth))?;
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.take("|")? {
            let weight =
                self.between("/", "/")?.map(|text| self.source.locate(text, weight(text, f64::MAX))).transpose()?;
            let mut row = vec![self.repetition(depth)?];
            while !self.rest.is_empty() && !self.rest.starts_with([';', '|', ')', ']']) {
                row.push(self.repetition(depth)?);
            }
            alternatives.push((Expansion::Row(row), weight));
        }
        Ok(Expansion::Choice(alternatives))
    }

    fn repetition(&mut self, mut depth: usize) -> Result<Expansion> {
        let mut body = self.unit(depth)?;
        loop {
            if self.take("!")? {
                self.word()?;
            }
            let Some(text) = self.between("<", ">")? else { return Ok(body) };
            depth += 1;
            let (count, again) = text
                .trim_end()
                .strip_suffix('/')
                .and_then(|text| text.split_once('/'))
                .map_or((text, None), |(count, again)| (count, Some(again)));
            let (least, most) =
                self.source.locate(text, self.budget.limits().check_nesting(depth).and_then(|()| counts(count)))?;
            let again = self.source.locate(text, again.map(|again| weight(again, 1.0)).transpose())?;
            body = Expansion::Repeat { body: Box::new(body), least, most, again, span: self.source.span_of(text) };
        }
    }

    fn unit(&mut self, depth: usize) -> Result<Expansion> {
        let (start, source) = (self.rest, self.source);
        if self.tag()? {
            return Ok(Expansion::Special(Special::Null));
        }
        if let Some(text) = self.between("“", "”")? {
            return Ok(token(text, source.span_of(text)));
        }
        match start.chars().next() {
            Some('$') if start.starts_with("$<") => {
                self.skip(1)?;
                let (uri, kind) = self.uri()?;
                Ok(Expansion::Reference(uri.to_owned(), kind.map(String::from), source.span_of(uri)))
            }
            Some('$') => {
                let name = self.rule_name()?;
                Ok(Special::named(name).map_or_else(
                    || Expansion::Reference(format!("#{name}"), None, source.span_of(name)),
                    Expansion::Special,
                ))
            }
            Some('"') => {
                let (mut text, mut chars) = (String::new(), start.char_indices().skip(1).peekable());
                while let Some((at, c)) = chars.next() {
                    if c == '"' {
                        return Ok(token(&text, source.span_of(self.skip(at + 1)?)));
                    }
                    text.push(chars.next_if(|next| c == '\\' && matches!(next.1, '"' | '\\')).map_or(c, |next| next.1));
                }
                Err(source.error(&start[..1], "this quote is never closed"))
            }
            Some(open @ ('(' | '[')) => {
                let close = if open == '(' { ")" } else { "]" };
                self.skip(1)?;
                let body = if self.rest.starts_with(close) {
                    Expansion::Special(Special::Null)
                } else {
                    deeper(|| self.choice(depth + 1))?
                };
                self.expect(close)?;
                let span = source.span_of(&start[..1]);
                Ok(if open == '(' {
                    body
                } else {
                    Expansion::Repeat { body: Box::new(body), least: 0, most: Some(1), again: None, span }
                })
            }
            _ => match self.word()? {
                "" => Err(self.unexpected("a token, a rule, `(` or `[`")),
                word => Ok(token(word, source.span_of(word))),
            },
        }
    }
}
