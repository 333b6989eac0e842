//! Parsing the lexemes of a BNF or EBNF file into a tree for each rule. Not every notation marks the end of a rule, so
//! a rule is taken to end where the next begins.

use super::lexical::{is_of_class, letter_in_both_cases};
use super::style::{Notation, Style};
use super::tokens::{Lexeme, Token};
use super::{Definition, Definitions, Expr, Leaf, single};
use crate::automaton::{KeySet, deeper};
use crate::error::{Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::{Count, Cursor, Parse};
use crate::symbol::CharSet;

/// The beginning of a rule, as the positions of the first lexeme of its name and of its right-hand side.
struct Head {
    name: usize,
    body: usize,
}

/// Parses all rules of a file. Several rules for one name are collected in one definition.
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

    // In ISO's notation commas separate the items, so a name may have several words. A file shows that it uses such
    // names by having commas and defining one.
    let joins_words = style.notation == Some(Notation::Iso)
        || heads.iter().any(|head| head.body > head.name + 2) && tokens.iter().any(|token| token.is(","));
    let defined: KeySet<String> = heads.iter().map(|head| name_of(&tokens[head.name..head.body])).collect();
    let hyphens_may_subtract = !style.has_angles && defined.iter().all(|name| !name.contains('-'));
    let has_attached_letters = tokens.windows(2).any(|pair| pair.iter().all(is_letter) && pair[1].is_attached);
    let cursor = Cursor::in_file(source, tokens, context.budget);
    let mut parser = Parser {
        cursor,
        body: tokens,
        style,
        context,
        defined,
        hyphens_may_subtract,
        joins_words,
        has_attached_letters,
        doubts: Vec::new(),
    };

    let mut definitions = Definitions::new();
    let mut is_lexical = false;
    for (at, head) in heads.iter().enumerate() {
        let words = &tokens[head.name..head.body - 1];
        let body = &tokens[head.body..heads.get(at + 1).map_or(tokens.len(), |next| next.name)];

        // This head is `@terminals`, which has no body, or `@pass`, whose body is skipped.
        if words.is_empty() {
            is_lexical |= tokens[head.name].token == Token::Terminals;
            if let Some(stray) = body.first().filter(|_| tokens[head.name].token == Token::Terminals) {
                return Err(source.error(stray.text, "expected a rule"));
            }
            continue;
        }
        let name = name_of(words);
        let body = parser.rule(words[0].text, body)?;
        if definitions.contains_key(&name) && !style.has_angles {
            (context.warn)(source.warning(words[0].text, format!("`{name}` is defined again; both definitions count")));
        }
        let line = source.line_of(words[0].text);
        definitions.entry(name).or_insert(Definition { bodies: Vec::new(), line, is_lexical }).bodies.push(body);
    }
    if definitions.is_empty() { Err(source.error(source.end(), "this grammar has no rules")) } else { Ok(definitions) }
}

/// Whether `lexeme` is a class of one letter in both cases, such as `[aA]`.
fn is_letter(lexeme: &Lexeme) -> bool {
    matches!(&lexeme.token, Token::Class(set) if letter_in_both_cases(set).is_some())
}

/// The name that `words` make together, with single spaces between them.
fn name_of(words: &[Lexeme]) -> String {
    let words =
        words.iter().filter_map(|word| if let Token::Name(name) = &word.token { Some(name.as_str()) } else { None });
    words.collect::<Vec<_>>().join(" ")
}

/// Finds where each rule begins. `@terminals` and `@pass` count as heads without a name.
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
    cursor: Cursor<'a, 'b, Token>,
    /// All lexemes of the rule that is being read.
    body: &'b [Lexeme<'a>],
    style: &'b Style,
    context: &'b Context<'b>,
    /// The names that have rules.
    defined: KeySet<String>,
    /// Whether `a-b` may be a difference. It may if names are bare and no rule has a hyphen in its name.
    hyphens_may_subtract: bool,
    /// Whether consecutive words always make one name, as in ISO's notation.
    joins_words: bool,
    /// Whether the file spells some keyword without spaces, as in `[aA][sS]`. A space then ends a keyword. Otherwise
    /// `[aA] [sS]` is one keyword too.
    has_attached_letters: bool,
    /// The messages of the warnings that have been given.
    doubts: Vec<&'static str>,
}

impl<'a, 'b> Parser<'a, 'b> {
    /// Parses `body`, the right-hand side of the rule `name`, which may end in `;` or `.`.
    fn rule(&mut self, name: &'a str, mut body: &'b [Lexeme<'a>]) -> Result<Expr<'a>> {
        if let [before @ .., last] = body
            && last.is_any(&[";", "."])
        {
            body = before;
        }
        let ends: &[&str] = if self.style.definer == "::=" { &[";"] } else { &[";", "."] };
        if let Some([end, stray]) = body.windows(2).find(|pair| pair[0].is_any(ends)) {
            let cause = format!("expected a new rule after `{}`, but found `{}`", end.text, stray.text);
            return Err(self.cursor.source.error(stray.text, cause));
        }

        self.body = body;
        self.cursor = Cursor::in_rule(self.cursor.source, name, body, self.cursor.budget);
        let expr = self.choice(None, 0)?;
        self.cursor.expect_end("`|` or a new rule")?;
        Ok(expr)
    }

    /// Warns of a guess at what a sign means. Each warning is given once, and none if the user has named the notation.
    fn doubt(&mut self, place: &str, doubt: &'static str, hint: &str) {
        if self.style.notation.is_none() && !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
            (self.context.warn)(self.cursor.source.warning(place, doubt).hint(hint));
        }
    }

    /// The lexemes of the rule that have been read.
    fn taken(&self) -> &'b [Lexeme<'a>] {
        &self.body[..self.body.len() - self.cursor.rest.len()]
    }

    /// Whether the next lexeme belongs to the same [`Leaf::Spelling`] as the one before it.
    fn continues_spelling(&self) -> bool {
        let (Some(last), Some(next)) = (self.taken().last(), self.cursor.rest.first()) else { return false };
        match &next.token {
            Token::Class(_) => next.is_attached || !self.has_attached_letters && is_letter(last) && is_letter(next),
            Token::Quoted(text) => next.is_attached && text.chars().all(|c| c == '_' || c.is_ascii_digit()),
            _ => false,
        }
    }

    /// Parses one item. If that is made of a class, the items that continue it are joined with it in a
    /// [`Leaf::Spelling`].
    fn spelling(&mut self, close: Option<&str>, depth: usize) -> Result<Expr<'a>> {
        let source = self.cursor.source;
        let first = self.cursor.place();
        let mut items = vec![self.difference(close, depth)?];
        if !is_of_class(&items[0]) {
            return Ok(items.remove(0));
        }
        while self.continues_spelling() {
            items.push(self.difference(close, depth)?);
        }
        let end = self.taken().last().map_or(first, |last| last.text);
        Ok(match Expr::row(items) {
            lone @ Expr::Leaf(Leaf::Class(_) | Leaf::Spelling { .. }) => lone,
            body => {
                let text = &source.text[source.span_of(first).start..source.span_of(end).end];
                Expr::Leaf(Leaf::Spelling { body: body.into(), text })
            }
        })
    }

    /// Parses a factor, or a difference such as `a - b - c`, which associates to the left.
    fn difference(&mut self, close: Option<&str>, mut depth: usize) -> Result<Expr<'a>> {
        let mut kept = self.factor(depth)?;
        while let Some(minus) = self.cursor.take_if(|next| next.is("-")) {
            depth = self.cursor.deepened(depth, minus.text)?;

            // With nothing after it, `-` takes away the empty string. ISO's `{a}-` is thus one or more `a`.
            let takes_nothing = self.cursor.has_sign(0, &[","]) || self.ends_row(close);
            kept = match kept {
                Expr::Repeat { body, count: Count::ANY, span } if takes_nothing => {
                    Expr::Repeat { body, count: Count::SOME, span }
                }
                kept => {
                    let taken = if takes_nothing { Expr::EMPTY } else { self.factor(depth)? };
                    Expr::Leaf(Leaf::Except { kept: kept.into(), taken: taken.into(), place: minus.text })
                }
            };
        }
        Ok(kept)
    }

    /// Parses a repetition, which may follow ISO's `3 *`, or a range such as `'a'..'z'`.
    fn factor(&mut self, depth: usize) -> Result<Expr<'a>> {
        if let [Lexeme { token: Token::Number(times), text, .. }, _, ..] = *self.cursor.rest {
            let depth = self.cursor.deepened(depth, text)?;
            self.cursor.advance(2);
            let body = deeper(|| self.factor(depth))?;
            return Ok(body.repeated(Count::new(times, Some(times)), self.cursor.source.span_of(text)));
        }
        let body = self.repetition(depth)?;
        if let Some(first) = single(&body)
            && let Some(dots) = self.cursor.take(Token::Dots)
        {
            let last = self.unit(depth)?;
            return self.range(first, &last, dots);
        }
        Ok(body)
    }

    /// How many of the words that come next make one name. In a file with commas that defines no name of several words,
    /// they are one name only if none of them has a rule.
    fn words_of_name(&mut self) -> Result<usize> {
        if !self.joins_words && !self.style.has_commas {
            return Ok(1);
        }
        let rest = self.cursor.rest;
        let words = &rest[..rest.iter().take_while(|word| matches!(word.token, Token::Name(_))).count()];
        let defined = words.iter().filter(|word| self.defined.contains(word.text)).count();
        self.cursor.budget.spend(words.len())?;
        if self.joins_words || defined == 0 {
            return Ok(words.len());
        }
        if defined < words.len() {
            let hint = "put a comma between them, or make them one name with `notation=\"iso\"` (--notation)";
            self.doubt(words[0].text, "these words are taken as several names", hint);
        }
        Ok(1)
    }

    /// The expression for a name. Where hyphens may subtract, `letter-vowel` is a difference if each part has a rule.
    fn named(&self, name: String, place: &'a str) -> Result<Expr<'a>> {
        let leaf = |name: &str| Expr::Leaf(Leaf::Name(name.to_owned(), place));
        let mut parts = name.split('-');
        if !self.hyphens_may_subtract || !parts.clone().all(|part| self.defined.contains(part)) {
            return Ok(leaf(&name));
        }
        self.cursor.source.locate(place, self.cursor.budget.limits().check_nesting(name.matches('-').count()))?;
        let mut kept = leaf(parts.next().unwrap_or_default());
        for taken in parts {
            kept = Expr::Leaf(Leaf::Except { kept: kept.into(), taken: leaf(taken).into(), place });
        }
        Ok(kept)
    }

    /// The class from `first` to the single character that `last` must be. An error points at `dots`.
    fn range(&self, first: char, last: &Expr, dots: &str) -> Result<Expr<'a>> {
        match single(last) {
            Some(last) if first <= last => {
                Ok(Expr::Leaf(Leaf::Class(CharSet::of_codes([(first.into(), last.into())]))))
            }
            _ => Err(self.cursor.source.error(dots, "a range must go from a single character to a later one")),
        }
    }

    /// If the cursor is at the dots of a range such as `'0' | ... | '9'`, the character before them.
    fn start_of_elided_range(&self) -> Option<char> {
        let [before @ .., first, bar] = self.taken() else { return None };
        let is_between_bars = bar.is("|") && self.cursor.has(0, Token::Dots) && self.cursor.has_sign(1, &["|"]);
        let stands_alone = before.last().is_none_or(|last| last.is_any(&["|", "(", "[", "{"]));
        if is_between_bars && stands_alone && self.cursor.rest.len() > 2 {
            single(&self.terminal(first)?)
        } else {
            None
        }
    }

    /// The leaf for `lexeme`, if it can be a terminal, a class or prose in this file.
    fn terminal(&self, lexeme: &Lexeme<'a>) -> Option<Expr<'a>> {
        let bare = || Leaf::Literal { text: lexeme.text.to_owned(), is_quoted: false };
        Some(Expr::Leaf(match &lexeme.token {
            Token::Quoted(text) => Leaf::Literal { text: text.clone(), is_quoted: true },
            Token::Class(set) => Leaf::Class(set.clone()),
            Token::Prose => Leaf::Prose(lexeme.text),
            Token::Bare => bare(),
            Token::Sign | Token::Dots if self.style.has_bare_signs => bare(),
            _ => return None,
        }))
    }

    /// Whether `rest` begins with a postfix operator of repetition. With bare terminals, `?`, `*` and `+` are operators
    /// only if they touch what stands before them, and nothing but a sign touches them from behind.
    fn is_postfix(&self, rest: &[Lexeme]) -> bool {
        let Some((sign, after)) = rest.split_first() else { return false };
        if self.style.has_bare_signs && self.style.notation == Some(Notation::Bnf) {
            return false;
        }
        if sign.token == Token::Dots {
            return self.style.has_repeating_dots;
        }
        let stands_free = after.first().is_none_or(|next| !next.is_attached || next.token == Token::Sign);
        sign.is_any(&["?", "*", "+"]) && (!self.style.has_bare_signs || sign.is_attached && stands_free)
    }

    /// In a file with bare terminals, whether the next bracket opens a group that `close` ends, and is not a terminal.
    fn bare_bracket_groups(&self, close: &str) -> bool {
        if let Some(notation) = self.style.notation {
            return notation == Notation::ExtendedBnf;
        }
        let rest = self.cursor.rest;
        let open = rest[0].text;
        let mut depth = 0;
        let closes = |next: &Lexeme| {
            depth += i32::from(next.is(open)) - i32::from(next.is(close));
            depth == 0
        };

        // The bracket is a terminal if nothing closes it, if it encloses nothing, or if it ends its alternative.
        let Some(end) = rest.iter().position(closes).filter(|&end| end > 1 && !rest[1].is("|")) else { return false };

        // Round brackets are usually terminals, as in `( <e> )`, unless they hold a choice. In a file that writes
        // `{ … }*`, only braces with such an operator are the notation's.
        if open == "(" {
            rest[..end].iter().any(|next| next.is("|"))
        } else if self.style.braces_only_group && !self.style.has_repeating_dots {
            open == "{" && self.is_postfix(&rest[end + 1..])
        } else {
            true
        }
    }
}

impl<'a: 'b, 'b> Parse<'a, 'b> for Parser<'a, 'b> {
    type Token = Token;
    type Leaf = Leaf<'a>;

    const ROWS_MAY_BE_EMPTY: bool = true;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Token> {
        &mut self.cursor
    }

    fn leaf(&mut self) -> Result<Expr<'a>> {
        let rest = self.cursor.rest;
        let Some(first) = rest.first() else { return Err(self.cursor.unexpected("a symbol")) };
        if ["ε", "ϵ"].contains(&first.text) {
            self.cursor.advance(1);
            return Ok(Expr::EMPTY);
        }
        if let Some(start) = self.start_of_elided_range() {
            self.cursor.advance(2);
            let last = self.leaf()?;
            return self.range(start, &last, first.text);
        }
        if matches!(first.token, Token::Name(_)) {
            let words = self.words_of_name()?;
            self.cursor.advance(words);
            return self.named(name_of(&rest[..words]), first.text);
        }
        let terminal = self.terminal(first).ok_or_else(|| self.cursor.unexpected("a name, a string or a bracket"))?;
        self.cursor.advance(1);
        Ok(terminal)
    }

    fn closing(&mut self) -> Option<&'static str> {
        self.cursor
            .closing(&["(", "[", "{"])
            .filter(|close| !self.style.has_bare_signs || self.bare_bracket_groups(close))
    }

    /// Handles a bar that begins a line and stands before the first alternative. By the standards an empty alternative
    /// precedes it, but many authors mean it as layout. The style decides, and either reading draws a warning.
    fn begin_choice(&mut self) {
        let Some(bar) = self.cursor.rest.first().filter(|next| next.is("|") && next.begins_line) else { return };
        if self.style.has_empty_first_alternatives() {
            let hint = "if it is only layout, drop it; `notation=\"iso\"` (--notation) silences this";
            self.doubt(bar.text, "an empty alternative is taken to stand before this bar", hint);
        } else {
            let hint = "for an empty alternative, write `''` before the bar; `notation=` (--notation) silences this";
            self.doubt(bar.text, "this bar is taken as layout, with no empty alternative before it", hint);
            self.cursor.advance(1);
        }
    }

    fn ends_row(&mut self, close: Option<&str>) -> bool {
        // Commas only separate items. ISO allows an empty item between two, so several may come together.
        while self.cursor.skip(",") {}
        let closers = if self.style.has_bare_signs { close.as_slice() } else { &[")", "]", "}"] };
        self.cursor.rest.first().is_none_or(|next| next.is("|") || next.is_any(closers))
    }

    fn item(&mut self, close: Option<&str>, depth: usize) -> Result<Expr<'a>> {
        self.spelling(close, depth)
    }

    fn count_after(&mut self, body: &Expr<'a>) -> Result<Option<(Count, &'a str)>> {
        if !self.is_postfix(self.cursor.rest) {
            return Ok(None);
        }
        if let Some(dots) = self.cursor.take(Token::Dots) {
            return Ok(Some((Count::SOME, dots)));
        }
        let is_bare_terminal =
            self.style.has_bare_signs && matches!(body, Expr::Leaf(Leaf::Literal { is_quoted: false, .. }));
        Ok(if is_bare_terminal { None } else { self.cursor.take_count(&["?", "*", "+"]) })
    }

    fn grouped(&mut self, opening: &'a str, body: Expr<'a>) -> Result<Expr<'a>> {
        let source = self.cursor.source;

        // This pays for `bare_bracket_groups`, which may have searched the rest of the rule.
        self.cursor.budget.spend(self.cursor.rest.len())?;
        if self.style.has_bare_signs && !self.style.braces_only_group {
            let doubt =
                "among bare terminals, `[ ]` is taken as an option, `{ }` as a repetition and `( | )` as a choice";
            let hint = "if all brackets are terminals, use `notation=\"bnf\"` (--notation); \
                 if only some are, put the terminals in quotes";
            self.doubt(opening, doubt, hint);
        }
        let only_groups = self.style.braces_only_group || self.is_postfix(self.cursor.rest);
        Ok(match opening {
            "[" | "(/" => body.repeated(Count::OPTIONAL, source.span_of(opening)),
            "{" | "(:" if !only_groups => body.repeated(Count::ANY, source.span_of(opening)),
            _ => body,
        })
    }
}
