//! Parsing one JSGF file. References to rules are left unresolved, for `link`.

use std::ops::Range;
use std::path::Path;

use encoding_rs::Encoding;
use indexmap::IndexMap;
use smol_str::SmolStr;

use super::tokens::{Token, tokens};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::escape::with_plain_quotes;
use crate::format::grammars::notation::{Alternative, Count, Cursor, Expr, Parse, inside};
use crate::format::io::text;

pub(super) enum Leaf {
    Word(SmolStr),
    /// A reference to a rule, as the bytes of the source that hold its name.
    Reference(Range<usize>),
}

pub(super) struct Definition {
    pub is_public: bool,
    /// The bytes of the source that hold the rule's name.
    pub name: Range<usize>,
    pub body: Expr<Leaf>,
}

/// What one file declares and defines. It refers to the source by ranges of bytes, so the two can be stored together.
#[derive(Default)]
pub(super) struct Contents {
    pub grammar_name: String,
    /// The name in each `import`, such as `grammar.rule` or `grammar.*`.
    pub imports: Vec<Range<usize>>,
    pub rules: IndexMap<SmolStr, Definition>,
    /// Every reference to a rule, including those in alternatives of weight 0, which are dropped from the bodies.
    pub references: Vec<Range<usize>>,
    pub has_weights: bool,
    pub has_tags: bool,
    /// The locale of the header, as a language tag.
    pub locale: Option<SmolStr>,
}

/// Reads the file at `path` in the encoding that its header declares, and parses it.
pub(super) fn parse(path: &Path, context: &Context) -> Result<(Source, Contents)> {
    let name = path.display().to_string();
    let bytes = text::read_bytes(path, context.budget.limits())?;
    let encoding = declared_encoding(&bytes, &name)?;
    let source = text::decode_declared(name, bytes, encoding, context)?;

    // The header is optional. Its words are `#JSGF`, the version, the encoding and the locale.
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
        cursor: Cursor::in_file(&source, &tokens.lexemes, context.budget),
        context,
        rule: "",
        contents: Contents { locale, has_tags: tokens.has_tags, ..Contents::default() },
    };
    parser.file()?;
    let contents = parser.contents;
    Ok((source, contents))
}

/// `text` without its leading comments and white space. It works on bytes, because the header must be found before the
/// encoding is known.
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

/// The encoding that a header such as `#JSGF V1.0 ISO8859-5 ru;` declares. JSGF uses Java's names for encodings.
fn declared_encoding(bytes: &[u8], file: &str) -> Result<Option<&'static Encoding>> {
    let header = after_comments(bytes)
        .strip_prefix(b"#JSGF")
        .and_then(|rest| rest.split(|&byte| byte == b';' || byte == b'\n').next());
    let header = String::from_utf8_lossy(header.unwrap_or_default()).to_lowercase();
    let Some(name) = header.split_whitespace().nth(1) else { return Ok(None) };
    let label = if name == "jis" { "iso-2022-jp".to_owned() } else { name.replace('_', "-") };
    let known = Encoding::for_label(name.as_bytes()).or_else(|| Encoding::for_label(label.as_bytes()));

    // An unknown name does no harm if the file is all ASCII.
    if known.is_none() && bytes.is_ascii() {
        return Ok(None);
    }
    // A header that could be read byte by byte is not in UTF-16, whatever it says.
    known
        .map(|encoding| Some(encoding.output_encoding()))
        .ok_or_else(|| Error::input(format!("{file}:1: the header names an unknown encoding, `{name}`")))
}

struct Parser<'a, 'b> {
    cursor: Cursor<'a, 'b, Token>,
    context: &'b Context<'b>,
    /// The name of the rule that is being read, for errors.
    rule: &'a str,
    contents: Contents,
}

impl<'a> Parser<'a, '_> {
    fn take_keyword(&mut self, keyword: &str) -> bool {
        self.cursor.take_if(|next| next.text == keyword).is_some()
    }

    /// Takes `<name>`, and returns the name without its brackets.
    fn rule_name(&mut self) -> Result<&'a str> {
        let name =
            self.cursor.take(Token::Rule).ok_or_else(|| self.cursor.unexpected("a rule name such as `<command>`"))?;
        Ok(inside(name).trim())
    }

    /// Parses all that follows the header: the grammar's name, the imports and the rules.
    fn file(&mut self) -> Result<()> {
        if !self.take_keyword("grammar") {
            return Err(self.cursor.unexpected("`grammar NAME;`"));
        }
        let name = self.cursor.take(Token::Word).ok_or_else(|| self.cursor.unexpected("the grammar's name"))?;
        self.contents.grammar_name = name.to_owned();
        self.cursor.expect(";")?;
        while !self.cursor.rest.is_empty() {
            if self.cursor.skip(";") {
                continue;
            }
            if !self.begins_statement() {
                let doubt = "this text is part of no rule, and is skipped";
                (self.context.warn)(self.cursor.source.warning(self.cursor.place(), doubt));
                while !self.cursor.rest.is_empty() && !self.begins_statement() {
                    self.cursor.advance(1);
                }
                continue;
            }
            if self.take_keyword("import") {
                let name = self.rule_name()?;
                self.contents.imports.push(self.cursor.source.span_of(name));
            } else {
                self.named_rule()?;
            }
            self.cursor.expect(";")?;
        }
        Ok(())
    }

    /// Whether an import or a rule begins here.
    fn begins_statement(&self) -> bool {
        let cursor = &self.cursor;
        matches!(cursor.place(), "import" | "public") && cursor.has(1, Token::Rule)
            || cursor.has(0, Token::Rule) && cursor.has_sign(1, &["="])
    }

    /// Parses the definition of a rule, up to its `;`.
    fn named_rule(&mut self) -> Result<()> {
        let is_public = self.take_keyword("public");
        let name = self.rule_name()?;
        if matches!(name, "NULL" | "VOID" | "") || self.contents.rules.contains_key(name) {
            return Err(self.cursor.source.error(name, format!("the rule <{name}> is defined already")));
        }
        self.cursor.expect("=")?;
        self.rule = name;
        let body = self.choice(None, 0)?;
        self.contents.rules.insert(name.into(), Definition { is_public, name: self.cursor.source.span_of(name), body });
        Ok(())
    }
}

impl<'a: 'b, 'b> Parse<'a, 'b> for Parser<'a, 'b> {
    type Token = Token;
    type Leaf = Leaf;

    const ROWS_MAY_BE_EMPTY: bool = false;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Token> {
        &mut self.cursor
    }

    fn leaf(&mut self) -> Result<Expr<Leaf>> {
        if let Some(word) = self.cursor.take(Token::Word) {
            return Ok(Expr::Leaf(Leaf::Word(word.into())));
        }
        if let Some(text) = self.cursor.take(Token::Quoted).map(inside) {
            return Ok(if text.is_empty() {
                Expr::EMPTY
            } else {
                Expr::Leaf(Leaf::Word(with_plain_quotes(text).into()))
            });
        }
        let name =
            self.cursor.take(Token::Rule).ok_or_else(|| self.cursor.unexpected("a word, a rule name, `(` or `[`"))?;
        Ok(match inside(name).trim() {
            "NULL" => Expr::EMPTY,
            "VOID" => Expr::Row(vec![Expr::Choice(Vec::new())]),
            name => {
                let span = self.cursor.source.span_of(name);
                self.contents.references.push(span.clone());
                Expr::Leaf(Leaf::Reference(span))
            }
        })
    }

    fn closing(&mut self) -> Option<&'static str> {
        self.cursor.closing(&["(", "["])
    }

    fn weight(&mut self) -> Result<Option<f64>> {
        let Some(slashes) = self.cursor.take(Token::Weight) else { return Ok(None) };
        self.contents.has_weights = true;
        let text = inside(slashes).trim();
        let cause = match text.trim_end_matches(['f', 'F']).parse::<f64>() {
            Ok(weight) if weight.is_finite() && weight >= 0.0 => return Ok(Some(weight)),
            _ if text.contains(',') => "has a decimal comma; write a point",
            _ => "is not a finite number of 0 or more",
        };
        Err(self.cursor.source.error(slashes, format!("the weight `{text}` in the rule <{}> {cause}", self.rule)))
    }

    fn ends_row(&mut self, _: Option<&str>) -> bool {
        let begins_leaf = [Token::Word, Token::Quoted, Token::Rule].into_iter().any(|token| self.cursor.has(0, token));
        !begins_leaf && self.closing().is_none()
    }

    fn count_after(&mut self, _: &Expr<Leaf>) -> Result<Option<(Count, &'a str)>> {
        Ok(self.cursor.take_count(&["*", "+"]))
    }

    /// Checks the weights of a choice, and drops the alternatives of weight 0.
    fn joined(&mut self, mut alternatives: Vec<Alternative<Leaf>>, place: &'a str) -> Result<Expr<Leaf>> {
        let fault = |cause: &str| Err(self.cursor.source.error(place, format!("in <{}>, {cause}", self.rule)));
        if alternatives.iter().any(|other| other.weight.is_some() != alternatives[0].weight.is_some()) {
            return fault("only some of these alternatives have weights; give one to all or to none");
        }
        // An alternative of weight 0 can never be spoken.
        alternatives.retain(|alternative| alternative.weight != Some(0.0));

        // Within `[ ]`, `grouped` adds an empty alternative that doubles the sum, so twice the sum must be finite.
        if alternatives.is_empty() || !(2.0 * total_weight(&alternatives)).is_finite() {
            return fault("the sum of these weights is not a positive, finite number");
        }
        Ok(Expr::choice(alternatives))
    }

    fn grouped(&mut self, opening: &'a str, body: Expr<Leaf>) -> Result<Expr<Leaf>> {
        let mut alternatives = body.into_alternatives();
        if opening == "[" {
            // Omitting an optional group is as likely as all its alternatives together.
            alternatives.push(Alternative { body: Expr::EMPTY, weight: Some(total_weight(&alternatives)) });
        }
        Ok(Expr::Row(vec![Expr::choice(alternatives)]))
    }
}

fn total_weight(alternatives: &[Alternative<Leaf>]) -> f64 {
    alternatives.iter().map(|alternative| alternative.weight.unwrap_or(1.0)).sum()
}
