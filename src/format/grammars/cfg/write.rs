//! Writing the `.cfg` notation, so that the text reads back as the same grammar.

use super::read::EPSILONS;
use super::tokens::{Token, Tokens};
use crate::error::{Error, Result};
use crate::grammar::{Grammar, Item, Rule};
use crate::symbol::quoted;
use smol_str::SmolStr;

/// The alternatives of a nonterminal share a line if they fit in about this many bytes. Otherwise each gets a line.
/// This affects only the layout.
const LINE_WIDTH: usize = 100;

/// The grammar as text for people, with `ε` for an empty right-hand side.
pub(crate) fn write(grammar: &Grammar) -> String {
    spell(grammar, &grammar.names_where(is_bare, mended), EPSILONS[0])
}

/// The grammar as a file. An empty right-hand side is left blank, since NLTK takes `ε` for a nonterminal.
pub(crate) fn write_file(grammar: &Grammar) -> String {
    spell(grammar, &grammar.names_where(is_bare, mended), "")
}

/// Like [`write_file`], but without useless rules, and with only the names that NLTK allows.
pub(crate) fn write_for_nltk(grammar: &Grammar) -> Result<String> {
    let grammar = grammar.reduced();
    if let Some(symbol) = grammar.used_terminals().find(|terminal| quote(&terminal.text()).starts_with('$')) {
        return Err(Error::input(format!("NLTK's notation has no way to quote the symbol {}", symbol.literal())));
    }

    // The empty language is written as a rule that derives nothing, so that the file has a rule.
    if grammar.rules().is_empty() {
        return Ok("S -> S\n".to_owned());
    }
    let is_allowed = |name: &str| is_bare(name) && name.chars().all(|c| c.is_alphanumeric() || "_/".contains(c));
    Ok(spell(&grammar, &grammar.names_where(is_allowed, mended), ""))
}

/// `name` with `_` in place of each character that is not an ASCII letter or digit.
fn mended(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

/// Writes the rules with `names` for the nonterminals, and with `epsilon` for an empty right-hand side.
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

    // Without directives, a reader would take the first rule for the start, and a name without rules for a terminal.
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

/// Whether `name`, written without quotes, reads back as a nonterminal of that name, even within a script.
fn is_bare(name: &str) -> bool {
    Tokens::new(name, true).next() == Some((Token::Bare, name))
        && !EPSILONS.contains(&name)
        && !name.starts_with('%')
        && name != "\\"
}

/// Spells a terminal in the first of `'…'`, `"…"` and `$'…'` that reads back as `text`.
fn quote(text: &str) -> String {
    let reads_back =
        |spelling: &String| Tokens::new(spelling, true).next() == Some((Token::Quoted(text.into()), spelling));
    let plain = [format!("'{text}'"), format!("\"{text}\"")].into_iter().find(reads_back);
    plain.filter(|_| !text.contains('\r')).unwrap_or_else(|| format!("${}", quoted(text, '\'')))
}
