//! Printing a grammar so that it reads back as the same grammar.

use super::read::EPSILONS;
use super::tokens::{Token, Tokens};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Item, Rule};
use crate::symbol::quoted;
use smol_str::SmolStr;

/// The alternatives of a nonterminal share a line up to this width.
const LINE_WIDTH: usize = 100;

/// For people, with `ε`.
pub(crate) fn write(grammar: &Grammar) -> String {
    spell(grammar, &grammar.names_where(is_bare, mended), EPSILONS[0])
}

/// With empty alternatives, since NLTK takes `ε` for a nonterminal.
pub(crate) fn write_file(grammar: &Grammar) -> String {
    spell(grammar, &grammar.names_where(is_bare, mended), "")
}

/// Also without useless rules, and with only the names that NLTK allows.
pub(crate) fn write_for_nltk(grammar: &Grammar) -> Result<String> {
    let grammar = grammar.reduced();
    if let Some(symbol) = grammar.used_terminals().find(|terminal| quote(&terminal.text()).starts_with('$')) {
        return Err(Error::input(format!("NLTK has no quotes for the symbol {}", symbol.literal())));
    }
    if grammar.rules().is_empty() {
        return Ok("S -> S\n".to_owned());
    }
    let is_allowed = |name: &str| is_bare(name) && name.chars().all(|c| c.is_alphanumeric() || "_/".contains(c));
    Ok(spell(&grammar, &grammar.names_where(is_allowed, mended), ""))
}

fn mended(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

fn spell(grammar: &Grammar, names: &[SmolStr], epsilon: &str) -> String {
    let terminals: Vec<String> = grammar
        .terminals()
        .iter()
        .map(|terminal| if terminal.is_wildcard() { "<any>".to_owned() } else { quote(&terminal.text()) })
        .collect();
    let alternative = |rule: &Rule| {
        let spell = |item: &Item| match *item {
            Item::Terminal(terminal) => terminals[terminal].as_str(),
            Item::Nonterminal(nonterminal) => names[nonterminal].as_str(),
        };
        let rhs = if rule.rhs.is_empty() {
            epsilon.to_owned()
        } else {
            rule.rhs.iter().map(spell).collect::<Vec<_>>().join(" ")
        };
        if grammar.is_weighted() { format!("{rhs} [{}]", rule.weight) } else { rhs }
    };
    let order: crate::automaton::KeySet<_> = grammar.rules().iter().map(|rule| rule.lhs).collect();
    let mut text = String::new();
    if order.first() != Some(&grammar.start()) {
        text += &format!("%start {}\n", names[grammar.start()]);
    }
    for lacking in grammar.nonterminals().filter(|each| !order.contains(each)) {
        text += &format!("%nonterminal {}\n", names[lacking]);
    }
    for lhs in order {
        let name = &names[lhs];
        let alternatives = grammar.rules_of(lhs).map(alternative).collect::<Vec<_>>();
        let fits = name.len() + alternatives.iter().map(|each| each.len() + 3).sum::<usize>() <= LINE_WIDTH;
        text += &format!(
            "{name} -> {}\n",
            alternatives.join(&if fits { " | ".to_owned() } else { format!("\n{name} -> ") })
        );
    }
    text
}

fn is_bare(name: &str) -> bool {
    Tokens::new(name, true).next() == Some((Token::Bare, name))
        && !EPSILONS.contains(&name)
        && !name.starts_with('%')
        && name != "\\"
}

fn quote(text: &str) -> String {
    let reads_back =
        |spelling: &String| Tokens::new(spelling, true).next() == Some((Token::Quoted(text.into()), spelling));
    let plain = [format!("'{text}'"), format!("\"{text}\"")].into_iter().find(reads_back);
    plain.filter(|_| !text.contains('\r')).unwrap_or_else(|| format!("${}", quoted(text, '\'')))
}
