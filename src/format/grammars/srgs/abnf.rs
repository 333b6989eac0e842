//! Parsing the ABNF form of SRGS. Despite its name, it is a different notation from the IETF's ABNF.

use super::{Contents, Definition, Expansion, Leaf, Special, counts, is_dtmf, token, weight};
use crate::automaton::Budget;
use crate::error::{Error, Result, Source};
use crate::format::grammars::notation::escape::with_plain_quotes;
use crate::format::grammars::notation::{Count, Cursor, Expr, Found, Here, Parse, TokenKind, inside, scan};

/// The characters that end a bare token.
const SPECIAL: &str = ";=|()[]<>{}/!$\"*+?~“”";

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Word,
    Quoted,
    /// `<…>`: a URI, a media type or a count.
    Angles,
    /// The weight of an alternative, `/…/`.
    Weight,
    /// A semantic tag, `{…}` or `{!{…}!}`.
    Tag,
    Sign,
}

impl TokenKind for Token {
    const SIGN: Self = Self::Sign;
}

pub(super) fn parse(source: &Source, budget: &Budget) -> Result<Contents> {
    let text = source.text.trim_start();
    let header = text.split('\n').next().unwrap_or(text);
    let words = header.trim_end().strip_suffix(';').map(|header| header.split_whitespace().collect::<Vec<_>>());
    if !matches!(words.as_deref(), Some(["#ABNF", "1.0"] | ["#ABNF", "1.0", _])) {
        return Err(source
            .error(header, "expected `#ABNF 1.0;`, perhaps with an encoding before the `;`, on a line of its own"));
    }

    // Strings are scanned differently in metadata, so keep track of the first word of the current statement.
    let mut keyword = "";
    let lexemes = scan(source, &text[header.len()..], budget, |here| {
        match here.before {
            [first] => keyword = first.text,
            [.., end, first] if end.is(";") => keyword = first.text,
            _ => {}
        }
        look(here, matches!(keyword, "meta" | "http-equiv"))
    })?;

    let mut parser = Parser { cursor: Cursor::in_file(source, &lexemes, budget) };
    let mut contents = Contents::default();
    let mut declared = Vec::new();
    contents.has_tags = lexemes.iter().any(|lexeme| lexeme.token == Token::Tag);
    while !parser.cursor.rest.is_empty() {
        let keyword = parser.word();
        if matches!(keyword, "language" | "mode" | "root" | "base" | "tag-format") {
            if declared.contains(&keyword) || !contents.rules.is_empty() {
                return Err(source.error(keyword, format!("`{keyword}` may be declared only once, before the rules")));
            }
            declared.push(keyword);
        }
        parser.statement(keyword, &mut contents)?;
        parser.expect(";")?;
    }
    Ok(contents)
}

/// Says which token or comment begins `here`. The strings of metadata have no escapes, and may stand in single quotes.
fn look(here: &Here<Token>, is_metadata: bool) -> Result<Found<Token>> {
    let between =
        |token: Token, close: &str| Ok(Found::Token(token, here.closed(here.up_to(here.first.len_utf8(), close))?));
    match here.first {
        '/' if here.is_at_c_comment() => here.c_comment(),
        '/' => between(Token::Weight, "/"),
        '<' => between(Token::Angles, ">"),
        '{' if here.rest.starts_with("{!{") => Ok(Found::Token(Token::Tag, here.closed(here.up_to(3, "}!}"))?)),
        '{' => between(Token::Tag, "}"),
        '“' => between(Token::Quoted, "”"),
        '"' | '\'' if is_metadata => between(Token::Quoted, &here.rest[..1]),
        '"' => {
            let length = here.up_to_unescaped('"').ok_or_else(|| here.error("this quote is never closed"))?;
            Ok(Found::Token(Token::Quoted, length))
        }
        first if SPECIAL.contains(first) => Ok(here.sign()),
        _ => Ok(Found::Token(Token::Word, here.run(0, |c| !c.is_whitespace() && !SPECIAL.contains(c)))),
    }
}

struct Parser<'a, 'b> {
    cursor: Cursor<'a, 'b, Token>,
}

impl<'a> Parser<'a, '_> {
    /// A syntax error, with advice if the next sign is a repetition operator of other notations.
    fn unexpected(&self, expected: &str) -> Error {
        if !self.cursor.has_sign(0, &["*", "+", "?"]) {
            return self.cursor.unexpected(expected);
        }
        let sign = self.cursor.place();
        let cause = format!("`{sign}` is reserved; write a repetition as `<0->`, `<1->` or `[…]`, and quote a token");
        self.cursor.source.error(sign, cause)
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.cursor.skip(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// Takes a bare word. If none comes next, returns an empty slice at the current place.
    fn word(&mut self) -> &'a str {
        self.cursor.take(Token::Word).unwrap_or(&self.cursor.place()[..0])
    }

    /// Takes `<uri>` or `<uri>~<type>`, and returns the URI and the media type.
    fn uri(&mut self) -> Result<(&'a str, Option<&'a str>)> {
        let uri = self.cursor.take(Token::Angles).ok_or_else(|| self.unexpected("a URI in `<…>`"))?;
        if !self.cursor.skip("~") {
            return Ok((inside(uri), None));
        }
        let kind = self.cursor.take(Token::Angles).ok_or_else(|| self.unexpected("a media type in `<…>`"))?;
        Ok((inside(uri), Some(inside(kind))))
    }

    fn string(&mut self) -> Result<&'a str> {
        self.cursor.take(Token::Quoted).map(inside).ok_or_else(|| self.unexpected("text in quotes"))
    }

    fn rule_name(&mut self) -> Result<&'a str> {
        self.expect("$")?;
        self.cursor.take(Token::Word).ok_or_else(|| self.unexpected("the name of a rule"))
    }

    /// Parses the rest of a declaration or rule, up to its `;`. `keyword` is its first word, and is empty if it begins
    /// with `$` or a tag.
    fn statement(&mut self, keyword: &'a str, contents: &mut Contents) -> Result<()> {
        let source = self.cursor.source;
        match keyword {
            "language" => contents.language = self.cursor.take(Token::Word).map(String::from),
            "mode" => {
                let mode = self.word();
                contents.is_dtmf = source.locate(mode, is_dtmf(mode))?;
            }
            "root" => {
                let name = self.rule_name()?;
                contents.root = Some((name.to_owned(), source.span_of(name)));
            }
            "base" => {
                let (uri, _) = self.uri()?;
                contents.base = Some(uri.to_owned());
            }
            "tag-format" | "lexicon" => {
                self.uri()?;
            }
            "meta" | "http-equiv" => {
                let name = self.string()?;
                self.cursor.take_if(|next| next.text == "is").ok_or_else(|| self.unexpected("`is`"))?;
                let content = self.string()?;
                if keyword == "meta" && name == "base" {
                    contents.base.get_or_insert(content.to_owned());
                }
            }
            "" if self.cursor.take(Token::Tag).is_some() => {}
            "public" | "private" | "" => {
                let name = self.rule_name()?;
                self.expect("=")?;
                let body = self.choice(None, 0)?;
                let is_public = keyword == "public";
                contents.rules.push(Definition { name: name.to_owned(), span: source.span_of(name), is_public, body });
            }
            _ => {
                return Err(
                    source.error(keyword, format!("`{keyword}` is not a known declaration; a rule begins with `$`"))
                );
            }
        }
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

    fn leaf(&mut self) -> Result<Expansion> {
        let source = self.cursor.source;
        let next = self.cursor.place();
        if self.cursor.take(Token::Tag).is_some() {
            Ok(Expr::EMPTY)
        } else if self.cursor.take(Token::Word).is_some() {
            Ok(token(next, source.span_of(next)))
        } else if self.cursor.take(Token::Quoted).is_some() {
            let text = if next.starts_with('"') { with_plain_quotes(inside(next)) } else { inside(next).to_owned() };
            Ok(token(&text, source.span_of(next)))
        } else if self.cursor.has_sign(0, &["(", "["]) {
            // `closing` has left an empty group to be read here.
            self.cursor.advance(2);
            Ok(if next == "(" { Expr::EMPTY } else { Expr::EMPTY.repeated(Count::OPTIONAL, source.span_of(next)) })
        } else if next == "$" && self.cursor.has(1, Token::Angles) {
            self.cursor.advance(1);
            let (uri, kind) = self.uri()?;
            Ok(Expr::Leaf(Leaf::Reference {
                uri: uri.to_owned(),
                kind: kind.map(String::from),
                span: source.span_of(uri),
            }))
        } else if next == "$" {
            let name = self.rule_name()?;
            let local_rule = || Leaf::Reference { uri: format!("#{name}"), kind: None, span: source.span_of(name) };
            Ok(Expr::Leaf(Special::named(name).map_or_else(local_rule, Leaf::Special)))
        } else {
            Err(self.unexpected("a token, a rule, `(` or `[`"))
        }
    }

    /// An empty group, `()` or `[]`, does not count as a group here, since `choice` would demand an item in it.
    fn closing(&mut self) -> Option<&'static str> {
        self.cursor.closing(&["(", "["]).filter(|close| !self.cursor.has_sign(1, &[close]))
    }

    fn weight(&mut self) -> Result<Option<f64>> {
        let Some(text) = self.cursor.take(Token::Weight).map(inside) else { return Ok(None) };
        self.cursor.source.locate(text, weight(text, f64::MAX)).map(Some)
    }

    fn count_after(&mut self, _: &Expansion) -> Result<Option<(Count, &'a str)>> {
        // Skip a language attachment such as `!fr`, which does not affect the strings.
        if self.cursor.skip("!") {
            self.word();
        }
        let Some(text) = self.cursor.take(Token::Angles).map(inside) else { return Ok(None) };

        // A count may end in the probability of repeating, as in `<1-3 /0.5/>`.
        let read = || match text.trim_end().strip_suffix('/').and_then(|text| text.split_once('/')) {
            Some((count, again)) => Ok(Count { again: Some(weight(again, 1.0)?), ..counts(count)? }),
            None => counts(text),
        };
        Ok(Some((self.cursor.source.locate(text, read())?, text)))
    }

    fn grouped(&mut self, opening: &'a str, body: Expansion) -> Result<Expansion> {
        let span = self.cursor.source.span_of(opening);
        Ok(if opening == "[" { body.repeated(Count::OPTIONAL, span) } else { Expr::Row(vec![body]) })
    }
}
