//! The IETF's ABNF (RFC 5234 and 7405). A rule ends where the next begins, so indentation does not matter.

mod prose;
mod tokens;

use indexmap::IndexMap;
use tokens::{Token, tokens};

use super::rules::{Row, Rules, evenly};
use crate::automaton::KeySet;
use crate::automaton::deeper;
use crate::error::{Error, Result, Source, Warning, some_of};
use crate::format::io::text;
use crate::format::{Context, Selection};
use crate::grammar::{Grammar, Item, Nonterminal};
use crate::symbol::CharSet;

/// RFC 5234, appendix B.1.
const CORE: &str = r#"ALPHA = %x41-5A / %x61-7A  BIT = %x30-31  CHAR = %x01-7F  CR = %x0D  CRLF = CR LF  CTL = %x00-1F / %x7F
DIGIT = %x30-39  DQUOTE = %x22  HEXDIG = DIGIT / %x41-46 / %x61-66  HTAB = %x09  LF = %x0A  LWSP = *(WSP / CRLF WSP)
OCTET = %x00-FF  SP = %x20  VCHAR = %x21-7E  WSP = SP / HTAB"#;

type Lexeme<'a> = (Token, &'a str);

struct File<'a> {
    source: &'a Source,
    /// By their names in lower case: the name as it is written, and the tokens of each `=` or `=/`.
    rules: IndexMap<String, (&'a str, Vec<&'a [Lexeme<'a>]>)>,
}

impl<'a> File<'a> {
    fn new(source: &'a Source, tokens: &'a [Lexeme<'a>], context: &Context) -> Result<Self> {
        let begins_rule =
            |&at: &usize| matches!(tokens[at..], [(Token::Name, _), (Token::Defines, _), ..] | [(Token::End, _)]);
        let starts: Vec<usize> = (0..tokens.len()).filter(begins_rule).collect();
        if starts.len() < 2 || starts[0] > 0 {
            return Err(source.error(tokens[0].1, "expected a rule, such as `name = \"a\" / \"b\"`"));
        }
        let mut rules: IndexMap<String, (&str, Vec<&[Lexeme]>)> = IndexMap::new();
        for rule in starts.windows(2).map(|pair| &tokens[pair[0]..pair[1]]) {
            let (name, bodies) =
                (rule[0].1, &mut rules.entry(rule[0].1.to_lowercase()).or_insert((rule[0].1, Vec::new())).1);
            match bodies.iter().find(|earlier| earlier[1].1 == "=" && rule[1].1 == "=") {
                Some(earlier) if earlier[1..] == rule[1..] => {}
                earlier => {
                    if earlier.is_some() {
                        (context.warn)(
                            source.warning(
                                name,
                                format!("`{name}` is defined again; both definitions count, as with `=/`"),
                            ),
                        );
                    }
                    bodies.push(rule);
                }
            }
        }
        Ok(Self { source, rules })
    }

    /// `name` is in lower case.
    fn is_only_prose(&self, name: &str) -> bool {
        self.rules.get(name).is_some_and(|(_, bodies)| matches!(bodies[..], [[_, _, (Token::Prose, _)]]))
    }

    /// The position of a rule that is of use to another file.
    fn definition(&self, name: &str) -> Option<usize> {
        self.rules.get_index_of(name).filter(|_| !self.is_only_prose(name))
    }

    /// RFCs often begin with a small part, and one who names no start may not expect that part's language.
    fn doubt_first_rule(&self, context: &Context) {
        let used_by = |rule: usize| {
            let names = self.rules[rule].1.iter().flat_map(|body| &body[1..]).filter(|token| token.0 == Token::Name);
            names.filter_map(|token| self.rules.get_index_of(&token.1.to_lowercase())).filter(move |&used| used != rule)
        };
        let (mut reached, mut done) = (KeySet::from_iter([0]), 0);
        while let Some(&rule) = reached.get_index(done) {
            reached.extend(used_by(rule));
            done += 1;
        }
        if 2 * reached.len() >= self.rules.len() {
            return;
        }
        let (first, count) = (self.rules[0].0, self.rules.len());
        let used: KeySet<usize> = (0..count).flat_map(used_by).collect();
        let tops =
            some_of((1..count).filter(|rule| !used.contains(rule)).map(|rule| format!("`{}`", self.rules[rule].0)));
        let doubt = super::small_start(first, reached.len(), count, &tops);
        (context.warn)(doubt.at(|| self.source.place_of(first)));
    }
}

/// What `source` leaves undefined, or gives in prose, is taken from the other files of the `selection`.
pub(in crate::format) fn read(source: &Source, selection: &Selection, context: &Context) -> Result<Grammar> {
    let others =
        selection.with.iter().map(|path| text::read(path, context.budget.limits())).collect::<Result<Vec<_>>>()?;
    let core = Source::new("<core rules>", CORE);
    let sources: Vec<&Source> = [source].into_iter().chain(&others).chain([&core]).collect();
    let lexemes = sources.iter().map(|source| tokens(source, context.budget)).collect::<Result<Vec<_>>>()?;
    let files = sources
        .iter()
        .zip(&lexemes)
        .map(|(source, tokens)| File::new(source, tokens, context))
        .collect::<Result<Vec<_>>>()?;
    let mut reader = Reader {
        files: &files,
        rules: Rules::new(context.budget),
        wanted: IndexMap::new(),
        doubts: IndexMap::new(),
        is_of_octets: selection.bytes == Some(true),
        file: 0,
        rest: &[],
        rule: "",
    };
    // Every rule of the file is read, so that its faults are found.
    for rule in 0..files[0].rules.len() {
        reader.nonterminal(0, rule);
    }
    let start = match selection.start {
        None => {
            files[0].doubt_first_rule(context);
            reader.nonterminal(0, 0)
        }
        Some(name) => reader.find(name, false).ok_or_else(|| {
            Error::input(format!("`{}` has no rule `{name}`", source.name))
                .suggest(name, files[0].rules.values().map(|rule| rule.0))
        })?,
    };
    let mut done = 0;
    while let Some((&(file, rule), &lhs)) = reader.wanted.get_index(done) {
        reader.define(file, rule, lhs)?;
        done += 1;
    }
    for (name, meaning) in &reader.doubts {
        context.warn(format!("`{name}` is taken for {meaning}"));
    }
    let grammar = reader.rules.finish(start, context)?;
    if selection.bytes.is_none() && grammar.looks_like_octets() {
        let doubt = format!("`{}` seems to count in octets, but its values are taken as characters", source.name);
        (context.warn)(
            Warning::new(doubt)
                .hint("`bytes=true` (--bytes) takes them as UTF-8, and `bytes=false` (--bytes=false) as they are"),
        );
    }
    if selection.bytes == Some(true) { grammar.decoded_from_utf8(context.budget) } else { Ok(grammar) }
}

struct Reader<'a> {
    files: &'a [File<'a>],
    rules: Rules<'a>,
    /// The nonterminal of each file's rule that is needed.
    wanted: IndexMap<(usize, usize), Nonterminal>,
    /// The names that could mean two rules, and what each is taken for.
    doubts: IndexMap<&'a str, String>,
    is_of_octets: bool,
    /// The file and the rule that are being read, and its tokens that are left.
    file: usize,
    rule: &'a str,
    rest: &'a [Lexeme<'a>],
}

impl<'a> Reader<'a> {
    fn nonterminal(&mut self, file: usize, rule: usize) -> Nonterminal {
        *self.wanted.entry((file, rule)).or_insert_with(|| self.rules.builder.fresh(self.files[file].rules[rule].0))
    }

    /// In this file unless it is to be `elsewhere`, then in the others, then among the core rules.
    ///
    /// Names ignore case, but `CHAR` is more likely the core rule than another file's `char`.
    fn find(&mut self, name: &'a str, elsewhere: bool) -> Option<Nonterminal> {
        let (key, files, core) = (name.to_lowercase(), self.files, self.files.len() - 1);
        if let Some(own) = files[self.file].rules.get_index_of(&key).filter(|_| !elsewhere) {
            return Some(self.nonterminal(self.file, own));
        }
        let in_file = |file: usize| files[file].definition(&key).map(|rule| (file, rule));
        let spelling = |(file, rule): (usize, usize)| files[file].rules[rule].0;
        let (file, rule) = match ((0..core).filter(|&file| file != self.file).find_map(in_file), in_file(core)) {
            (Some(other), Some(of_core)) if spelling(other) != name => {
                let (own_name, path) = (spelling(other), &files[other.0].source.name);
                let (chosen, meaning) = if spelling(of_core) == name {
                    (of_core, format!("the core rule, and not for `{own_name}` of `{path}`"))
                } else {
                    (other, format!("`{own_name}` of `{path}`, and not for the core rule"))
                };
                self.doubts.entry(name).or_insert(meaning);
                chosen
            }
            (other, of_core) => other.or(of_core)?,
        };
        Some(self.nonterminal(file, rule))
    }

    fn define(&mut self, file: usize, rule: usize, lhs: Nonterminal) -> Result<()> {
        let (name, bodies) = &self.files[file].rules[rule];
        (self.file, self.rule, self.rules.current) = (file, name, (*name).to_owned());
        let mut alternatives = Vec::new();
        if bodies.iter().all(|body| body[1].1 == "=/") {
            alternatives.push(self.reference(name, name, true));
        }
        for body in bodies {
            self.rest = &body[2..];
            alternatives.extend(self.alternatives(0)?);
            if !self.rest.is_empty() {
                return Err(self.unexpected("`/` or a new rule"));
            }
        }
        self.rules.add(lhs, evenly(alternatives));
        Ok(())
    }

    fn source(&self) -> &'a Source {
        self.files[self.file].source
    }

    fn unexpected(&self, expected: &str) -> Error {
        match self.rest.first() {
            Some(&(_, text)) => self.source().error(text, format!("expected {expected}, but found `{text}`")),
            None => self.source().error(self.rule, format!("expected {expected}, but the rule `{}` ends", self.rule)),
        }
    }

    fn take(&mut self, wanted: impl Fn(Lexeme) -> bool) -> Option<Lexeme<'a>> {
        let (&first, rest) = self.rest.split_first().filter(|next| wanted(*next.0))?;
        self.rest = rest;
        Some(first)
    }

    fn alternatives(&mut self, depth: usize) -> Result<Vec<Row>> {
        let place = self.rest.first().map_or(self.rule, |next| next.1);
        self.source().locate(place, self.rules.budget.limits().check_nesting(depth))?;
        let mut rows = Vec::new();
        while rows.is_empty() || self.take(|next| next.1 == "/").is_some() {
            let mut row = self.repetition(depth)?;
            while self.rest.first().is_some_and(|next| !matches!(next.1, "/" | ")" | "]")) {
                row.extend(self.repetition(depth)?);
            }
            rows.push(row);
        }
        Ok(rows)
    }

    fn repetition(&mut self, depth: usize) -> Result<Row> {
        let Some((_, count)) = self.take(|next| next.0 == Token::Count) else { return self.element(depth) };
        let (least, most) = count.split_once(['*', '#']).unwrap_or((count, count));
        let number = |text: &str| (!text.is_empty()).then(|| text.parse::<usize>()).transpose();
        let bounds = number(least).and_then(|least| Ok((least.unwrap_or(0), number(most)?)));
        let (least, most) = bounds.map_err(|_| self.source().error(count, format!("`{count}` is no count")))?;
        let row = self.element(depth)?;
        let repeated =
            if count.contains('#') { self.list(row, least, most) } else { self.rules.repeat(row, least, most, 0.5) };
        self.source().locate(count, repeated)
    }

    /// RFC 9110, section 5.6.1.1: commas between the items, and optional white space round each comma.
    fn list(&mut self, item: Row, least: usize, most: Option<usize>) -> Result<Row> {
        if most == Some(0) {
            return self.rules.repeat(item, least, most, 0.5);
        }
        let blank = self.rules.class(CharSet::of([' ', '\t']));
        let (space, comma) = (self.rules.repeat(blank, 0, None, 0.5)?, self.rules.class(CharSet::of([','])));
        let further = [&space[..], &comma, &space, &item].concat();
        let rest = self.rules.repeat(further, least.saturating_sub(1), most.map(|most| most - 1), 0.5)?;
        let some = [item, rest].concat();
        Ok(if least == 0 { self.rules.choice(evenly(vec![some, Row::new()])) } else { some })
    }

    fn element(&mut self, depth: usize) -> Result<Row> {
        let is_element = |(token, text): Lexeme| {
            matches!(token, Token::Name | Token::Text | Token::Value | Token::Prose) || text == "(" || text == "["
        };
        let (token, text) =
            self.take(is_element).ok_or_else(|| self.unexpected("a name, a string, a value, `(` or `[`"))?;
        Ok(match token {
            Token::Name => self.reference(text, text, false),
            Token::Prose => self.prose(text),
            Token::Text => {
                let ignores_case = !text.starts_with("%s") && !text.starts_with("%S");
                let mut inside = text[if text.starts_with('%') { 2 } else { 0 }..].chars();
                let _quotes = (inside.next(), inside.next_back());
                let cases =
                    |c: char| if ignores_case { [c.to_ascii_lowercase(), c.to_ascii_uppercase()] } else { [c; 2] };
                let units: Vec<char> = if self.is_of_octets {
                    inside.as_str().bytes().map(char::from).collect()
                } else {
                    inside.collect()
                };
                units.into_iter().flat_map(|c| self.rules.class(CharSet::of(cases(c)))).collect()
            }
            Token::Value => {
                let sets = value(text).ok_or_else(|| {
                    self.source().error(text, format!("`{text}` is no value such as `%x41`, `%x41-5A` or `%d13.10`"))
                })?;
                if self.is_of_octets && sets.iter().flat_map(CharSet::ranges).any(|(_, last)| last > '\u{ff}') {
                    return Err(self
                        .source()
                        .error(text, format!("`{text}` is no octet, so this grammar is not of bytes")));
                }
                sets.into_iter().flat_map(|set| self.rules.class(set)).collect()
            }
            _ => {
                let (mut rows, close) = (deeper(|| self.alternatives(depth + 1))?, if text == "(" { ")" } else { "]" });
                self.take(|next| next.1 == close).ok_or_else(|| self.unexpected(&format!("`{close}`")))?;
                rows.extend((text == "[").then(Row::new));
                self.rules.choice(evenly(rows))
            }
        })
    }

    /// Prose stands for a rule of another file: the one that it cites, or else the one of which it is the whole.
    fn prose(&mut self, text: &'a str) -> Row {
        if let Some(name) = prose::cited_rule(text) {
            return self.reference(name, text, true);
        }
        let (name, core) = (self.rule.to_lowercase(), self.files.len() - 1);
        let is_whole_rule = self.files[self.file].is_only_prose(&name);
        match (0..core).find_map(|file| self.files[file].definition(&name).map(|rule| (file, rule))) {
            Some((file, rule)) if is_whole_rule => vec![Item::Nonterminal(self.nonterminal(file, rule))],
            _ => {
                let (source, rule) = (self.source(), self.rule);
                let remedy = if is_whole_rule {
                    format!("write it as ABNF, here or as a rule `{rule}` in a file that `with=` (--with) names")
                } else {
                    "write it as ABNF, or as the name of a rule that `with=` (--with) supplies".to_owned()
                };
                self.rules
                    .gap(move || source.error(text, format!("`{text}` is prose, which cannot be read")).hint(&remedy))
            }
        }
    }

    fn reference(&mut self, name: &'a str, place: &'a str, elsewhere: bool) -> Row {
        // `<name>` is also just a way to write a name.
        let is_own = place.len() == name.len() + 2 && !name.eq_ignore_ascii_case(self.rule);
        if let Some(found) = self.find(name, elsewhere && !is_own) {
            return vec![Item::Nonterminal(found)];
        }
        let file = &self.files[self.file];
        self.rules.gap(move || {
            let cause =
                if place.starts_with('<') { "is prose, which cannot be read" } else { "is used but not defined" };
            let error = file
                .source
                .error(place, format!("`{place}` {cause}"))
                .hint("`with=\"other.abnf\"` (--with) takes the rule from another file");
            if elsewhere { error } else { error.suggest(name, file.rules.values().map(|rule| rule.0)) }
        })
    }
}

fn value(text: &str) -> Option<Vec<CharSet>> {
    let radix = [("b", 2), ("d", 10), ("x", 16)]
        .into_iter()
        .find(|base| text.get(1..2).is_some_and(|letter| letter.eq_ignore_ascii_case(base.0)))?
        .1;
    let number = |digits: &str| u32::from_str_radix(digits, radix).ok();
    match text[2..].split_once('-') {
        Some((first, last)) => {
            Some(vec![CharSet::of_codes([number(first).zip(number(last)).filter(|range| range.0 <= range.1)?])])
        }
        None => {
            text[2..].split('.').map(|digits| number(digits).map(|code| CharSet::of_codes([(code, code)]))).collect()
        }
    }
}
