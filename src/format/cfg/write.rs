//! Printing a grammar so that it reads back as the same grammar.

use super::read::EPSILONS;
use super::tokens::{Token, Tokens};
use crate::grammar::{Grammar, Item, Rule};
use crate::symbol::quoted;

/// The alternatives of a nonterminal share a line up to this width.
const LINE_WIDTH: usize = 100;

pub(crate) fn write(grammar: &Grammar) -> String {
    let names = grammar.names_where(is_bare, |name| {
        name.chars().map(|c| if c.is_alphanumeric() && c.is_ascii() { c } else { '_' }).collect()
    });
    let terminals: Vec<String> = grammar.terminals().iter().map(|terminal| quote(&terminal.text())).collect();
    let alternative = |rule: &Rule| {
        let spell = |item: &Item| match *item {
            Item::Terminal(terminal) => terminals[terminal].as_str(),
            Item::Nonterminal(nonterminal) => names[nonterminal].as_str(),
        };
        let rhs = if rule.rhs.is_empty() {
            EPSILONS[0].to_owned()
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
        let (name, alternatives) = (&names[lhs], grammar.rules_of(lhs).map(alternative).collect::<Vec<_>>());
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
