//! Writing the W3C's EBNF, which tools for railroad diagrams accept.

use crate::automaton::KeySet;
use crate::error::{Error, Result};
use crate::format::Context;
use crate::grammar::{Grammar, Item, Nonterminal};
use crate::symbol::{CharSet, Label, is_visible};

/// The first line of a written grammar of tokens. It tells the reader the level, and that the file has no escapes.
pub(super) const OF_TOKENS: &str = "/* A grammar of tokens */";
/// The first line of a written grammar of characters, with the same purpose as [`OF_TOKENS`].
pub(super) const OF_CHARACTERS: &str = "/* A grammar of characters */";

/// A class with more characters than this may be written as `[^…]`, so the ranges of its complement are looked at too.
/// The value affects only how a class is spelt. It is a round figure, not tuned.
const LARGE_CLASS: u32 = 1000;

pub(in crate::format) fn write(grammar: &Grammar, context: &Context) -> Result<String> {
    if grammar.is_weighted() {
        context.warn("EBNF holds no weights, so they were dropped");
    }
    let grammar = grammar.without_weights().reduced();
    let is_text = grammar.is_text();

    // Strings have no escapes, so a token must be visible and must not hold both kinds of quote.
    let is_writable = |label: &&Label| match label.as_plain() {
        _ if is_text => label.chars().is_some(),
        Some(text) => text.chars().all(|c| is_visible(c) || c == ' ') && !(text.contains('\'') && text.contains('"')),
        None => false,
    };
    if let Some(symbol) = grammar.used_terminals().find(|label| !is_writable(label)) {
        return Err(Error::input(format!("EBNF cannot hold the symbol {}", symbol.literal())));
    }

    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let mend = |name: &str| {
        let mended = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if is_name(&mended) { mended } else { format!("_{mended}") }
    };
    let names = grammar.names_where(is_name, mend);

    // A run is one item, or in a grammar of characters, consecutive plain characters that make one string.
    let spell = |run: &[Item]| match run[0] {
        Item::Nonterminal(called) => names[called].to_string(),
        Item::Terminal(terminal) => {
            match grammar.terminals()[terminal].chars().filter(|_| is_text && !is_plain(&grammar, run[0])) {
                Some(set) => class(&set),
                None => {
                    let terminals = run.iter().filter_map(|item| item.terminal());
                    quoted(&terminals.fold(String::new(), |text, each| text + &grammar.terminals()[each].text()))
                }
            }
        }
    };
    let line = |lhs: Nonterminal| {
        let runs = |rhs: &[Item]| -> Vec<String> {
            rhs.chunk_by(|a, b| is_text && is_plain(&grammar, *a) && is_plain(&grammar, *b)).map(spell).collect()
        };
        let alternatives: Vec<String> =
            grammar.rules_of(lhs).filter(|rule| !rule.rhs.is_empty()).map(|rule| runs(&rule.rhs).join(" ")).collect();
        let has_empty = alternatives.len() < grammar.rule_numbers(lhs).len();
        let name = &names[lhs];
        match (alternatives.is_empty(), has_empty) {
            (true, true) => format!("{name} ::= ''\n"),
            // A name without a rule could read back as a token, so it gets a rule that derives nothing.
            (true, false) => format!("{name} ::= {name}\n"),
            (false, true) => format!("{name} ::= ( {} )?\n", alternatives.join(" | ")),
            (false, false) => format!("{name} ::= {}\n", alternatives.join(&format!("\n{:1$} | ", "", name.len() + 2))),
        }
    };
    let order: KeySet<Nonterminal> = [grammar.start()].into_iter().chain(grammar.nonterminals()).collect();
    Ok(format!(
        "{}\n{}",
        if is_text { OF_CHARACTERS } else { OF_TOKENS },
        order.into_iter().map(line).collect::<String>()
    ))
}

/// Whether `item` is a single character that can stand within single quotes.
fn is_plain(grammar: &Grammar, item: Item) -> bool {
    let character = item.terminal().and_then(|terminal| grammar.terminals()[terminal].as_char());
    character.is_some_and(|c| (is_visible(c) || c == ' ') && c != '\'')
}

fn quoted(text: &str) -> String {
    if text.contains('\'') { format!("\"{text}\"") } else { format!("'{text}'") }
}

/// Spells a set of characters as `#x41` or in square brackets.
fn class(set: &CharSet) -> String {
    let code = |c: char| format!("#x{:X}", u32::from(c));
    if let Some(only) = set.nth(0).filter(|_| set.size() == 1) {
        return code(only);
    }

    // A letter or digit after a code such as `#x20` could be read as more of that code. So characters stand for
    // themselves only if no range needs a code.
    let is_simple =
        |set: &CharSet| set.ranges().all(|(first, last)| first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric());
    let is_simple = is_simple(set) || set.size() > LARGE_CLASS && is_simple(&set.complement());
    set.bracketed(|c| if is_simple && c.is_ascii_alphanumeric() { c.into() } else { code(c) })
}
