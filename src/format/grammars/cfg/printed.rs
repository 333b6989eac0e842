//! Reading a grammar as NLTK prints it, a form that NLTK itself cannot always read back.
//!
//! Each line is one rule, with single spaces between its symbols. A terminal is a Python string. A nonterminal is bare,
//! and one that was learnt from a treebank can be anything, such as `''`, `#` or `S|<VP-.>`.

use hashbrown::HashSet;

use super::tokens::{Token, Tokens};
use crate::automaton::cost;
use crate::error::{Result, Source, some_of};
use crate::format::Context;
use crate::format::grammars::notation::escape;
use crate::grammar::{Builder, Grammar, Item};
use crate::symbol::Label;

/// The start symbol, if `line` is `Grammar with 3 productions (start state = S)`.
fn start_in_header(line: &str) -> Option<&str> {
    line.trim().strip_prefix("Grammar with ")?.split_once(" productions (start state = ")?.1.strip_suffix(')')
}

/// The left-hand and right-hand side of `line`, if it has the form `A -> …`.
fn sides(line: &str) -> Option<(&str, &str)> {
    let (lhs, rest) = line.trim().split_once(' ')?;
    let rhs = rest.strip_prefix("->")?;
    (rhs.is_empty() || rhs.starts_with(' ')).then_some((lhs, rhs))
}

fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().filter(|line| !line.trim().is_empty())
}

/// Whether `text` is in NLTK's printed form. It is if it has NLTK's header, or if every line is a single rule and some
/// left-hand side is a name that the usual notation would refuse.
pub(in crate::format) fn is_printed(text: &str) -> bool {
    let is_odd = |name: &str| !name.starts_with('#') && Tokens::new(name, false).next() != Some((Token::Bare, name));
    let is_one_rule = |line: &str| sides(line).is_some_and(|(_, rhs)| !rhs.contains(" | "));
    lines(text).next().and_then(start_in_header).is_some()
        || lines(text).all(is_one_rule) && lines(text).filter_map(sides).any(|(lhs, _)| is_odd(lhs))
}

pub(super) fn read(source: &Source, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let mut lines = lines(&source.text).peekable();
    let header = lines.next_if(|line| start_in_header(line).is_some());
    let rule = |line| sides(line).ok_or_else(|| source.error(line, "expected one rule, such as `S -> NP 'v' [0.5]`"));
    let rules: Vec<(&str, &str)> = lines.map(rule).collect::<Result<_>>()?;

    let mut builder = Builder::default();
    let defined = rules.iter().map(|rule| rule.0).collect::<HashSet<_>>();
    for rule in &rules {
        builder.nonterminal(rule.0);
    }

    let mut undefined = Vec::new();
    for &(lhs, rhs) in &rules {
        context.budget.spend(cost::SET_UP + cost::COPY * rhs.len())?;
        let (mut rest, weight) = without_weight(source, rhs)?;
        let mut items = Vec::new();
        while let Some(word) = rest.split_whitespace().next() {
            rest = rest.trim_start();

            // A word that has rules is a nonterminal even if it looks like a string, as the Penn tag `''` does.
            let (text, length) = match python_string(rest).filter(|_| !defined.contains(word)) {
                Some(string) => string,
                None => {
                    if builder.known(word).is_none() {
                        undefined.push(word);
                    }
                    items.push(Item::Nonterminal(builder.nonterminal(word)));
                    (String::new(), word.len())
                }
            };
            if !text.is_empty() {
                items.push(builder.terminal(Label::plain(&text)));
            }
            rest = &rest[length..];
        }
        let lhs = builder.nonterminal(lhs);
        builder.add_weighted(lhs, items, weight);
    }

    if let Some(first) = undefined.first() {
        let names = some_of(undefined.iter().map(|name| format!("`{name}`")));
        (context.warn)(
            source.warning(first, format!("no rules for {names}; taken as a nonterminal that derives nothing")),
        );
    }
    let name = start.or(header.and_then(start_in_header)).or(rules.first().map(|rule| rule.0)).unwrap_or_default();
    let missing = || source.error(&source.text[..0], format!("the start symbol `{name}` has no rules"));
    let start = builder.known(name).filter(|_| defined.contains(name));
    Ok(builder.finish(start.ok_or_else(|| missing().suggest(name, defined.iter().copied()))?))
}

/// Splits a right-hand side into its symbols and its final weight, such as `[0.5]`, if it has one.
fn without_weight<'a>(source: &Source, rhs: &'a str) -> Result<(&'a str, Option<f64>)> {
    let weighted = rhs.strip_suffix(']').and_then(|rest| rest.rsplit_once(" ["));
    let Some((symbols, text, weight)) =
        weighted.and_then(|(symbols, text)| Some((symbols, text, text.parse::<f64>().ok()?)))
    else {
        return Ok((rhs, None));
    };
    if !(weight.is_finite() && weight >= 0.0) {
        return Err(source.error(text, format!("the weight `{text}` is not a finite number of 0 or more")));
    }
    Ok((symbols, Some(weight)))
}

/// The value and the length in bytes of the Python string that `text` begins with, if a space or the end follows it.
fn python_string(text: &str) -> Option<(String, usize)> {
    let length = escape::quoted_length(text).filter(|_| text.starts_with(['\'', '"']))?;
    (text.len() == length || text[length..].starts_with(' ')).then(|| (escape::unescaped(&text[1..length - 1]), length))
}
