//! Writing JSGF. A grammar without self-embedding is written with right recursion only, which Sphinx requires.

use super::tokens::SPECIAL;
use crate::automaton::KeySet;
use crate::error::{Error, Result, Warning};
use crate::format::Context;
use crate::format::grammars::relative_weights::SUM_TOLERANCE;
use crate::grammar::{Grammar, Item, Rule};

/// A warning is given if Pocketsphinx would copy more items than this while it expands the rules. Pocketsphinx 5 needs
/// about 4 kB for each item, so at this limit it takes about 400 MB, and 2 s.
const MOST_COPIED_ITEMS: usize = 100_000;

/// The alternatives of a rule share a line if together they have fewer bytes than this. This affects only the layout.
const LINE_WIDTH: usize = 80;

pub fn write(grammar: &Grammar, context: &Context) -> Result<String> {
    if grammar.rules().iter().any(|rule| rule.weight == 0.0) {
        return Err(Error::input("JSGF cannot hold a rule of weight 0: it would drop the rule's sentences"));
    }
    let grammar = match grammar.self_embedding() {
        None => grammar.without_left_recursion(context.budget)?,
        Some(derivation) => {
            context.warn(format!(
                "the grammar is self-embedding ({derivation}), which Sphinx gets wrong; write an approximation instead"
            ));
            grammar.reduced()
        }
    };
    if is_too_large_for_pocketsphinx(&grammar) {
        let doubt =
            "Pocketsphinx copies a rule for each path to it, and will most likely run out of memory on this file";
        (context.warn)(Warning::new(doubt).hint("for Pocketsphinx, write an `.fsg` file instead"));
    }

    let is_plain = |c: char| c.is_alphanumeric() || "_$-".contains(c);
    let names = grammar.names_where(
        |name| name.chars().all(is_plain) && !matches!(name, "NULL" | "VOID"),
        |name| name.replace('\'', "_after").chars().map(|c| if is_plain(c) { c } else { '_' }).collect(),
    );
    let words: Vec<String> = grammar.terminals().iter().map(|terminal| token(&terminal.text())).collect();
    if let Some(quoted) =
        grammar.used_terminals().map(|terminal| token(&terminal.text())).find(|word| word.starts_with('"'))
    {
        context.warn(format!("{quoted} needs its quotes in JSGF, and Pocketsphinx takes them as part of the word"));
    }

    let alternative = |rule: &Rule| {
        let spell = |item: &Item| match *item {
            Item::Terminal(terminal) => words[terminal].clone(),
            Item::Nonterminal(nonterminal) => format!("<{}>", names[nonterminal]),
        };
        let rhs = if rule.rhs.is_empty() {
            "<NULL>".to_owned()
        } else {
            rule.rhs.iter().map(spell).collect::<Vec<_>>().join(" ")
        };

        // Sphinx4 refuses a weight on a rule's only alternative.
        if grammar.is_weighted() && grammar.rule_numbers(rule.lhs).len() > 1 {
            format!("/{}/ {rhs}", rule.weight)
        } else {
            rhs
        }
    };

    let mut text = String::from("#JSGF V1.0 UTF-8;\n\ngrammar fsc;\n\n");
    let mut is_normalised = true;
    for lhs in [grammar.start()].into_iter().chain(grammar.nonterminals()).collect::<KeySet<_>>() {
        let alternatives: Vec<String> = grammar.rules_of(lhs).map(alternative).collect();
        let separator =
            if alternatives.iter().map(String::len).sum::<usize>() < LINE_WIDTH { " | " } else { "\n    | " };
        let body = if alternatives.is_empty() { "<VOID>".to_owned() } else { alternatives.join(separator) };
        text += &format!("{}<{}> = {body};\n", if lhs == grammar.start() { "public " } else { "" }, names[lhs]);
        is_normalised &= (grammar.rules_of(lhs).map(|rule| rule.weight).sum::<f64>() - 1.0).abs() < SUM_TOLERANCE;
    }
    if grammar.is_weighted() && !is_normalised {
        context.warn(
            "JSGF weights are relative, and those of some rules do not sum to 1, so scores will change; FSG keeps them",
        );
    }
    Ok(text)
}

/// Whether Pocketsphinx would copy more than `MOST_COPIED_ITEMS` items. This imitates its depth-first expansion, which
/// copies a rule for every call, except for a recursive call of a rule that is being expanded.
fn is_too_large_for_pocketsphinx(grammar: &Grammar) -> bool {
    let items_of = |lhs| grammar.rules_of(lhs).flat_map(|rule| &rule.rhs);

    // Two parallel stacks: the nonterminals that are being expanded, and the items that remain of each.
    let mut open = KeySet::from_iter([grammar.start()]);
    let mut unexpanded = vec![items_of(grammar.start())];
    let mut copied = 0;
    while let Some(items) = unexpanded.last_mut() {
        match items.next() {
            Some(&Item::Nonterminal(called)) if open.insert(called) => unexpanded.push(items_of(called)),
            Some(_) => {}
            None => {
                unexpanded.pop();
                open.pop();
            }
        }
        copied += 1;
        if copied > MOST_COPIED_ITEMS {
            return true;
        }
    }
    false
}

/// Spells a word, in quotes if it needs them.
fn token(word: &str) -> String {
    // Sphinx4 allows fewer characters in a bare word than the specification does.
    let is_special = |c: char| {
        !c.is_alphanumeric()
            && (c.is_ascii() || c.is_whitespace() || SPECIAL.contains(c))
            && !"_$'-:,\\@#%!^&~".contains(c)
    };
    if word.contains(is_special) {
        format!("\"{}\"", word.replace('\\', "\\\\").replace('"', "\\\""))
    } else {
        word.to_owned()
    }
}
