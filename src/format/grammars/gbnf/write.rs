//! Writing GBNF: without the left recursion that llama.cpp refuses, factored, and with repetitions.

use crate::automaton::KeySet;
use crate::error::{Error, Result};
use crate::format::Context;
use crate::grammar::{Factored, Grammar, Item, Nonterminal, Rule};
use crate::id::Id;
use crate::symbol::{CharSet, Label, escaped, is_visible};

/// A helper is written where it is used, up to so many brackets deep.
const DEEPEST_GROUP: usize = 8;

pub fn write(grammar: &Grammar, context: &Context) -> Result<String> {
    if let Some(symbol) = grammar.used_terminals().find(|terminal| terminal.chars().is_none()) {
        return Err(Error::input(format!("GBNF has only characters, and {} is none", symbol.literal())));
    }
    for terminal in grammar.used_terminals() {
        crate::pattern::refuse_token_name(terminal, "GBNF")?;
    }
    if grammar.is_weighted() {
        context.warn("GBNF holds no weights, so they were dropped");
    }
    let Factored { grammar, is_helper } = grammar.factored(context.budget)?;
    let start = grammar.start();
    let names = allowed_names(&grammar);
    let mut lines = Vec::new();
    if names[start] != "root" {
        lines.push(format!("root ::= {}", names[start]));
    }
    let mut uses = vec![0; names.len()];
    for used in grammar
        .rules()
        .iter()
        .flat_map(|rule| rule.rhs[..rule.rhs.len() - usize::from(repeats(rule))].iter())
        .filter_map(|item| item.nonterminal())
    {
        uses[used] += 1;
    }
    let is_inline = grammar.nonterminals().map(|each| is_helper[each] && uses[each] == 1 && each != start).collect();
    let mut writer = Writer { grammar: &grammar, names, is_inline, wanted: KeySet::from_iter([start]) };
    writer.wanted.extend(grammar.nonterminals().filter(|&each| !writer.is_inline[each]));
    let mut done = 0;
    while let Some(&lhs) = writer.wanted.get_index(done) {
        let body = writer.body(lhs, 0);
        lines.push(format!("{} ::= {}", writer.names[lhs], either(&body)));
        done += 1;
    }
    Ok(lines.join("\n") + "\n")
}

/// The rules as they are, for people.
pub(crate) fn show(grammar: &Grammar) -> String {
    let line = |lhs| {
        let alternative = |rule: &Rule| row(&rule.rhs, grammar, |used| vec![grammar.name(used).to_string()]);
        format!("{} ::= {}", grammar.name(lhs), either(&grammar.rules_of(lhs).map(alternative).collect::<Vec<_>>()))
    };
    let order: KeySet<_> = [grammar.start()].into_iter().chain(grammar.nonterminals()).collect();
    order.into_iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Whether it has the form `A -> … A`.
fn repeats(rule: &Rule) -> bool {
    rule.rhs.last() == Some(&Item::Nonterminal(rule.lhs))
}

struct Writer<'a> {
    grammar: &'a Grammar,
    names: Vec<String>,
    is_inline: Vec<bool>,
    /// The nonterminals that get a line.
    wanted: KeySet<Nonterminal>,
}

/// The alternatives of a rule or a group, each as its items.
type Body = Vec<Vec<String>>;

impl Writer<'_> {
    /// `A -> a A | b` is written `a* b`.
    fn body(&mut self, lhs: Nonterminal, depth: usize) -> Body {
        let grammar = self.grammar;
        let mut repeated = Vec::new();
        let mut last = Vec::new();
        for rule in grammar.rules_of(lhs) {
            let items = &rule.rhs[..rule.rhs.len() - usize::from(repeats(rule))];
            let alternative = row(items, grammar, |used| self.nonterminal(used, depth));
            if repeats(rule) { repeated.push(alternative) } else { last.push(alternative) }
        }
        if repeated.is_empty() { last } else { vec![[vec![grouped(&repeated) + "*"], in_a_row(last)].concat()] }
    }

    fn nonterminal(&mut self, used: Nonterminal, depth: usize) -> Vec<String> {
        if self.is_inline[used] && depth < DEEPEST_GROUP {
            return in_a_row(self.body(used, depth + 1));
        }
        self.wanted.insert(used);
        vec![self.names[used].clone()]
    }
}

/// The items that stand for `body` within a row.
fn in_a_row(mut body: Body) -> Vec<String> {
    if body.len() == 1 {
        return body.remove(0);
    }
    let is_optional = body.iter().any(Vec::is_empty);
    body.retain(|alternative| !alternative.is_empty());
    match body[..] {
        [] if is_optional => Vec::new(),
        _ => vec![grouped(&body) + if is_optional { "?" } else { "" }],
    }
}

/// One item that a count may follow.
fn grouped(body: &Body) -> String {
    match &body[..] {
        [only] if only.len() == 1 && !only[0].ends_with(['*', '?']) => only[0].clone(),
        _ => format!("({})", either(body)),
    }
}

fn either(body: &[Vec<String>]) -> String {
    let alternative = |items: &Vec<String>| if items.is_empty() { "\"\"".to_owned() } else { items.join(" ") };
    if body.is_empty() {
        class(&CharSet::default())
    } else {
        body.iter().map(alternative).collect::<Vec<_>>().join(" | ")
    }
}

/// Characters in a row are one string.
fn row(items: &[Item], grammar: &Grammar, mut nonterminal: impl FnMut(Nonterminal) -> Vec<String>) -> Vec<String> {
    let label = |item: &Item| item.terminal().map(|terminal| &grammar.terminals()[terminal]);
    let is_single = |item: &Item| label(item).is_some_and(|label| label.as_char().is_some());
    let run = |items: &[Item]| match (items[0], label(&items[0]).and_then(Label::as_class)) {
        (Item::Nonterminal(used), _) => nonterminal(used),
        (_, Some(set)) => vec![class(set)],
        _ => {
            let text: String = items.iter().filter_map(label).map(|label| label.text().to_string()).collect();
            vec![format!("\"{}\"", text.chars().map(|c| character(c, "\"\\")).collect::<String>())]
        }
    };
    items.chunk_by(|a, b| is_single(a) && is_single(b)).flat_map(run).collect()
}

/// Only the start may be `root`.
fn allowed_names(grammar: &Grammar) -> Vec<String> {
    // No name that is left ends in a hyphen and a number, so numbering those that are mended keeps all apart.
    let is_plain = |name: &str| {
        name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            && name.rsplit_once('-').is_none_or(|parts| parts.1.parse::<usize>().is_err())
    };
    let name = |(number, name): (usize, &str)| match name {
        _ if is_plain(name) && (name != "root" || number == grammar.start().index()) => name.to_owned(),
        _ => format!(
            "{}-{number}",
            name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_')
                .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
        ),
    };
    grammar.names().iter().map(|name| name.as_str()).enumerate().map(name).collect()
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
