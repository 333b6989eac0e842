//! Writing GBNF, without the left recursion that llama.cpp refuses.

use crate::automaton::KeySet;
use crate::error::{Error, Result};
use crate::format::Context;
use crate::grammar::{Builder, Grammar, Item, Rule};
use crate::id::Id;
use crate::symbol::{CharSet, Label, escaped, is_visible};

pub fn write(grammar: &Grammar, context: &Context) -> Result<String> {
    if let Some(symbol) = grammar.used_terminals().find(|terminal| terminal.chars().is_none()) {
        return Err(Error::input(format!("GBNF has only characters, and {} is none", symbol.literal())));
    }
    if grammar.is_weighted() {
        context.warn("GBNF holds no weights, so they were dropped");
    }
    let grammar = grammar.without_weights().never_left_recursive(context.budget)?;
    let mut builder = Builder::with_symbols_of(&grammar);
    let start = if grammar.name(grammar.start()) == "root" { grammar.start() } else { builder.fresh("root") };
    if start != grammar.start() {
        builder.add(start, vec![Item::Nonterminal(grammar.start())]);
    }
    grammar.rules().iter().for_each(|rule| builder.add(rule.lhs, rule.rhs.clone()));
    Ok(spell(&builder.finish(start), true) + "\n")
}

/// The rules as they are, for people.
pub(crate) fn show(grammar: &Grammar) -> String {
    spell(grammar, false)
}

fn spell(grammar: &Grammar, starts_at_root: bool) -> String {
    // No name that is left ends in a hyphen and a number, so numbering those that are mended keeps all apart.
    let is_plain = |name: &str| {
        name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            && name.rsplit_once('-').is_none_or(|parts| parts.1.parse::<usize>().is_err())
    };
    let name = |(number, name): (usize, &str)| match name {
        _ if starts_at_root && number == grammar.start().index() => "root".to_owned(),
        _ if !starts_at_root || is_plain(name) && name != "root" => name.to_owned(),
        _ => format!(
            "{}-{number}",
            name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_')
                .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
        ),
    };
    let names: Vec<String> = grammar.names().iter().map(|name| name.as_str()).enumerate().map(name).collect();
    let alternative = |rule: &Rule| {
        let label = |item: &Item| item.terminal().map(|terminal| &grammar.terminals()[terminal]);
        let is_single = |item: &Item| label(item).is_some_and(|label| label.as_char().is_some());
        let run = |items: &[Item]| match (items[0], label(&items[0]).and_then(Label::as_class)) {
            (Item::Nonterminal(nonterminal), _) => names[nonterminal].clone(),
            (_, Some(set)) => class(set),
            _ => format!(
                "\"{}\"",
                items
                    .iter()
                    .filter_map(label)
                    .map(|label| label.text().chars().map(|c| character(c, "\"\\")).collect::<String>())
                    .collect::<String>()
            ),
        };
        let runs: Vec<String> = rule.rhs.chunk_by(|a, b| is_single(a) && is_single(b)).map(run).collect();
        if runs.is_empty() { "\"\"".to_owned() } else { runs.join(" ") }
    };
    let line = |lhs| {
        let alternatives: Vec<String> = grammar.rules_of(lhs).map(alternative).collect();
        format!(
            "{} ::= {}",
            names[lhs],
            if alternatives.is_empty() { class(&CharSet::default()) } else { alternatives.join(" | ") }
        )
    };
    let order: KeySet<_> = [grammar.start()].into_iter().chain(grammar.nonterminals()).collect();
    order.into_iter().map(line).collect::<Vec<_>>().join("\n")
}

fn class(set: &CharSet) -> String {
    // llama.cpp has no backslash for these two.
    let spell = |c: char| if c == '^' || c == '-' { format!("\\x{:02X}", u32::from(c)) } else { character(c, "\\[]") };
    if *set == CharSet::all() { ".".to_owned() } else { set.bracketed(spell) }
}

fn character(c: char, special: &str) -> String {
    match u32::from(c) {
        _ if is_visible(c) || "\n\r\t".contains(c) => escaped(c, special),
        code @ ..0x100 => format!("\\x{code:02X}"),
        code @ ..0x1_0000 => format!("\\u{code:04X}"),
        code => format!("\\U{code:08X}"),
    }
}
