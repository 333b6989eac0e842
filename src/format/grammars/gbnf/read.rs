//! Reading GBNF. A rule ends where the next begins.

use indexmap::IndexMap;

use crate::automaton::{cost, deeper};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::grammars::rules::{Row, Rules, evenly};
use crate::grammar::{Grammar, Item, Nonterminal};
use crate::symbol::CharSet;

pub fn read(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let mut reader =
        Reader { source, rest: &source.text, rules: Rules::new(context.budget), names: IndexMap::new(), context };
    // Rules get their names before any helper can take one.
    for name in source
        .text
        .split("::=")
        .filter_map(|before| before.split_whitespace().next_back())
        .filter(|word| word.chars().all(is_name_char))
    {
        reader.rules.builder.nonterminal(name);
    }
    reader.skip(0);
    while !reader.rest.is_empty() {
        let name = reader.rule_name().ok_or_else(|| reader.unexpected("a rule, such as `root ::= \"a\"`"))?;
        reader.skip(name.len());
        reader.skip("::=".len());
        let lhs = reader.nonterminal(name);
        if std::mem::replace(&mut reader.names[name].1, true) {
            (context.warn)(
                source.warning(
                    name,
                    format!("`{name}` is defined again; as in llama.cpp, only the last definition counts"),
                ),
            );
            reader.rules.forget(lhs)?;
        }
        reader.rules.current = name.to_owned();
        let alternatives = reader.alternatives(0)?;
        reader.rules.add(lhs, evenly(alternatives));
    }
    let Reader { mut rules, names, .. } = reader;
    let defined: std::rc::Rc<[&str]> = names.iter().filter(|entry| entry.1.1).map(|entry| *entry.0).collect();
    for (&name, &(gap, _)) in names.iter().filter(|entry| !entry.1.1) {
        let defined = defined.clone();
        rules.gaps.push((
            gap,
            Box::new(move || {
                source.error(name, format!("`{name}` is used but not defined")).suggest(name, defined.iter().copied())
            }),
        ));
    }
    let name = start.unwrap_or("root");
    let missing = || {
        Error::input(format!("`{}` has no rule `{name}`", source.name))
            .suggest(name, defined.iter().copied())
            .hint("`start=` (--start) names the start")
    };
    rules.finish(names.get(name).ok_or_else(missing)?.0, context)
}

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

struct Reader<'a> {
    source: &'a Source,
    context: &'a Context<'a>,
    rest: &'a str,
    rules: Rules<'a>,
    /// Each name where it first stands, its nonterminal, and whether it has a rule.
    names: IndexMap<&'a str, (Nonterminal, bool)>,
}

/// Without the white space and comments at its start.
fn trimmed(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || "\u{200b}\u{feff}\u{1a}".contains(c));
        match text.strip_prefix('#') {
            Some(comment) => text = &comment[comment.find('\n').unwrap_or(comment.len())..],
            None => return text,
        }
    }
}

impl<'a> Reader<'a> {
    fn skip(&mut self, length: usize) {
        self.rest = trimmed(&self.rest[length..]);
    }

    fn name(&self) -> &'a str {
        &self.rest[..self.rest.find(|c| !is_name_char(c)).unwrap_or(self.rest.len())]
    }

    /// The name of the rule that begins here.
    fn rule_name(&self) -> Option<&'a str> {
        Some(self.name()).filter(|name| !name.is_empty() && trimmed(&self.rest[name.len()..]).starts_with("::="))
    }

    fn nonterminal(&mut self, name: &'a str) -> Nonterminal {
        // A name that no rule has may be a helper's.
        let builder = &mut self.rules.builder;
        let is_helper = name.rsplit_once('_').is_some_and(|parts| parts.1.parse::<usize>().is_ok());
        self.names
            .entry(name)
            .or_insert_with(|| (if is_helper { builder.fresh(name) } else { builder.nonterminal(name) }, false))
            .0
    }

    fn unexpected(&self, expected: &str) -> Error {
        self.source.unexpected(self.rest, expected)
    }

    fn alternatives(&mut self, depth: usize) -> Result<Vec<Row>> {
        self.source.locate(&self.rest[..0], self.rules.budget.limits().check_nesting(depth))?;
        let (mut rows, mut row) = (Vec::new(), Row::new());
        while !self.rest.is_empty() && !self.rest.starts_with(')') && self.rule_name().is_none() {
            if self.rest.starts_with('|') {
                self.skip(1);
                rows.push(std::mem::take(&mut row));
                continue;
            }
            let mut unit = self.unit(depth)?;
            while let (place, Some((least, most))) = (self.rest, self.count()?) {
                let repeated = self.rules.repeat(unit, least, most, 0.5);
                unit = self.source.locate(&place[..0], repeated)?;
            }
            self.rules.budget.spend(cost::LOOKUP * (1 + unit.len()))?;
            row.extend(unit);
        }
        rows.push(row);
        Ok(rows)
    }

    fn count(&mut self) -> Result<Option<(usize, Option<usize>)>> {
        let (bounds, length) = match self.rest.chars().next() {
            Some('*') => ((0, None), 1),
            Some('+') => ((1, None), 1),
            Some('?') => ((0, Some(1)), 1),
            Some('{') => {
                let bounds = |inside: &str| {
                    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
                    let most = if most.trim().is_empty() { None } else { Some(most.trim().parse().ok()?) };
                    Some((
                        (if least.trim().is_empty() && most.is_some() { 0 } else { least.trim().parse().ok()? }, most),
                        inside.len() + 2,
                    ))
                };
                let found = self.rest[1..].split_once('}').and_then(|parts| bounds(parts.0));
                found.ok_or_else(|| self.source.error(&self.rest[..1], "expected `{m}`, `{m,}` or `{m,n}`"))?
            }
            _ => return Ok(None),
        };
        self.skip(length);
        Ok(Some(bounds))
    }

    fn unit(&mut self, depth: usize) -> Result<Row> {
        let (start, name) = (self.rest, self.name());
        let row = match start.chars().next() {
            _ if !name.is_empty() => {
                self.skip(name.len());
                return Ok(vec![Item::Nonterminal(self.nonterminal(name))]);
            }
            Some('.') => self.rules.class(CharSet::all()),
            Some('(') => {
                self.skip(1);
                let rows = deeper(|| self.alternatives(depth + 1))?;
                if !self.rest.starts_with(')') {
                    return Err(self.source.error(&start[..1], "this `(` is never closed"));
                }
                self.rules.choice(evenly(rows))
            }
            Some('"') => {
                let mut row = Row::new();
                self.rest = &start[1..];
                while !self.rest.starts_with('"') {
                    let code = self.character(&start[..1])?;
                    row.extend(self.rules.class(CharSet::of_codes([(code, code)])));
                }
                row
            }
            Some('[') => self.class()?,
            Some('<' | '!') => {
                let token = &start[..start.find(['>', '\n']).map_or(start.len(), |at| at + 1)].trim_end();
                return Err(self
                    .source
                    .error(token, format!("`{token}` refers to a token of a model, and only characters can be read")));
            }
            _ => return Err(self.unexpected("a name, a string, a class, `.` or `(`")),
        };
        self.skip(1);
        Ok(row)
    }

    /// Up to its closing bracket.
    fn class(&mut self) -> Result<Row> {
        let (opening, is_negated) = (&self.rest[..1], self.rest.starts_with("[^"));
        self.rest = &self.rest[1 + usize::from(is_negated)..];
        let mut ranges = Vec::new();
        while !self.rest.starts_with(']') {
            let (start, first) = (self.rest, self.character(opening)?);
            let mut last = first;
            if self.rest.starts_with('-') && !self.rest.starts_with("-]") {
                self.rest = &self.rest[1..];
                last = self.character(opening)?;
            }
            if last < first {
                let range = &start[..start.len() - self.rest.len()];
                let doubt = "this range ends before it begins; as in llama.cpp, it matches nothing";
                (self.context.warn)(self.source.warning(range, doubt));
            } else {
                ranges.push((first, last));
            }
        }
        let set = CharSet::of_codes(ranges);
        Ok(self.rules.class(if is_negated { set.complement() } else { set }))
    }

    /// The code point of the next character within a string or class.
    fn character(&mut self, opening: &str) -> Result<u32> {
        let mut chars = self.rest.chars();
        let hex = |digits: usize| {
            self.rest
                .get(2..2 + digits)
                .filter(|text| text.bytes().all(|byte| byte.is_ascii_hexdigit()))
                .and_then(|text| Some((u32::from_str_radix(text, 16).ok()?, 2 + digits)))
        };
        let found = match (chars.next(), chars.next()) {
            (None, _) => return Err(self.source.error(opening, format!("this `{opening}` is never closed"))),
            (Some('\\'), Some('x')) => hex(2),
            (Some('\\'), Some('u')) => hex(4),
            (Some('\\'), Some('U')) => hex(8),
            (Some('\\'), Some('n')) => Some((10, 2)),
            (Some('\\'), Some('r')) => Some((13, 2)),
            (Some('\\'), Some('t')) => Some((9, 2)),
            (Some('\\'), escaped) => escaped.filter(char::is_ascii_punctuation).map(|c| (c.into(), 2)),
            (Some(c), _) => Some((c.into(), c.len_utf8())),
        };
        let (code, length) = found.ok_or_else(|| self.source.error(&self.rest[..1], "this is no escape of GBNF"))?;
        self.rest = &self.rest[length..];
        Ok(code)
    }
}
