//! Writing GBNF.
//!
//! llama.cpp refuses left recursion, and keeps a stack for each alternative that is still possible. So left recursion
//! is removed, common prefixes are factored out, and tail recursion is written as a repetition.

use crate::automaton::KeySet;
use crate::error::{Error, Result};
use crate::format::Context;
use crate::grammar::{Factored, Grammar, Item, Nonterminal, Rule};
use crate::id::Id;
use crate::symbol::{CharSet, Label, escaped, is_visible};

/// A helper nonterminal with one use is written in place, as a group, up to this depth of nesting. Deeper ones get a
/// rule. The value trades fewer rules against shallower recursion and shorter lines. It is a round figure, not tuned.
const DEEPEST_GROUP: usize = 8;

pub fn write(grammar: &Grammar, context: &Context) -> Result<String> {
    if let Some(symbol) = grammar.used_terminals().find(|terminal| terminal.chars().is_none()) {
        return Err(Error::input(format!("GBNF holds only characters, and {} is not one", symbol.literal())));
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

    // A tail-recursive call is written as `*`, so it does not count as a use.
    let mut uses = vec![0; names.len()];
    for rule in grammar.rules() {
        for used in without_tail_call(rule).iter().filter_map(|item| item.nonterminal()) {
            uses[used] += 1;
        }
    }
    let is_inline = grammar.nonterminals().map(|each| is_helper[each] && uses[each] == 1 && each != start).collect();
    let mut writer = Writer { grammar: &grammar, names, is_inline, wanted: KeySet::from_iter([start]) };
    writer.wanted.extend(grammar.nonterminals().filter(|&each| !writer.is_inline[each]));

    // `wanted` grows while rules are written, when a helper turns out to be too deep to be written in place.
    let mut done = 0;
    while let Some(&lhs) = writer.wanted.get_index(done) {
        let body = writer.body(lhs, 0);
        lines.push(format!("{} ::= {}", writer.names[lhs], joined_by_bars(&body)));
        done += 1;
    }
    Ok(lines.join("\n") + "\n")
}

/// The rules in GBNF's notation but without any transformation, for people to read.
pub(crate) fn show(grammar: &Grammar) -> String {
    let line = |lhs| {
        let alternative = |rule: &Rule| sequence(&rule.rhs, grammar, |used| vec![grammar.name(used).to_string()]);
        format!(
            "{} ::= {}",
            grammar.name(lhs),
            joined_by_bars(&grammar.rules_of(lhs).map(alternative).collect::<Vec<_>>())
        )
    };
    let order: KeySet<_> = [grammar.start()].into_iter().chain(grammar.nonterminals()).collect();
    order.into_iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Whether `rule` has the form `A -> … A`.
fn is_tail_recursive(rule: &Rule) -> bool {
    rule.rhs.last() == Some(&Item::Nonterminal(rule.lhs))
}

/// The right-hand side of `rule`, without its last symbol if the rule is tail-recursive.
fn without_tail_call(rule: &Rule) -> &[Item] {
    &rule.rhs[..rule.rhs.len() - usize::from(is_tail_recursive(rule))]
}

struct Writer<'a> {
    grammar: &'a Grammar,
    names: Vec<String>,
    /// For each nonterminal, whether it is a helper with one use, which can be written in place.
    is_inline: Vec<bool>,
    /// The nonterminals that are written as rules, in the order of the file.
    wanted: KeySet<Nonterminal>,
}

/// The alternatives of a rule or a group, each as the texts of its items.
type Body = Vec<Vec<String>>;

impl Writer<'_> {
    /// The alternatives of `lhs`, with tail recursion as a repetition: `A -> a A | b` is written `a* b`. `depth` counts
    /// the helpers that are being written in place around it.
    fn body(&mut self, lhs: Nonterminal, depth: usize) -> Body {
        let grammar = self.grammar;
        let mut repeated = Vec::new();
        let mut last = Vec::new();
        for rule in grammar.rules_of(lhs) {
            let items = without_tail_call(rule);
            let alternative = sequence(items, grammar, |used| self.nonterminal(used, depth));
            if is_tail_recursive(rule) { repeated.push(alternative) } else { last.push(alternative) }
        }
        if repeated.is_empty() { last } else { vec![[vec![grouped(&repeated) + "*"], as_sequence(last)].concat()] }
    }

    /// The items that stand for a use of a nonterminal: its body if that is written in place, and otherwise its name.
    fn nonterminal(&mut self, used: Nonterminal, depth: usize) -> Vec<String> {
        if self.is_inline[used] && depth < DEEPEST_GROUP {
            return as_sequence(self.body(used, depth + 1));
        }
        self.wanted.insert(used);
        vec![self.names[used].clone()]
    }
}

/// The items that stand for `body` within a sequence. An empty alternative becomes a `?` after the others.
fn as_sequence(mut body: Body) -> Vec<String> {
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

/// `body` as a single item that `*` or `?` may follow, in brackets if it needs them.
fn grouped(body: &Body) -> String {
    match &body[..] {
        [only] if only.len() == 1 && !only[0].ends_with(['*', '?']) => only[0].clone(),
        _ => format!("({})", joined_by_bars(body)),
    }
}

/// The text of a choice. With no alternatives it is an empty class, which matches nothing.
fn joined_by_bars(body: &[Vec<String>]) -> String {
    let alternative = |items: &Vec<String>| if items.is_empty() { "\"\"".to_owned() } else { items.join(" ") };
    if body.is_empty() {
        class(&CharSet::default())
    } else {
        body.iter().map(alternative).collect::<Vec<_>>().join(" | ")
    }
}

/// The texts of `items`, where consecutive single characters make one string. `nonterminal` spells a nonterminal.
fn sequence(items: &[Item], grammar: &Grammar, mut nonterminal: impl FnMut(Nonterminal) -> Vec<String>) -> Vec<String> {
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

/// A distinct name that GBNF allows for each nonterminal. Only the start may be called `root`.
fn allowed_names(grammar: &Grammar) -> Vec<String> {
    // A mended name ends in a hyphen and its nonterminal's number. No name that is kept ends so, which rules out
    // clashes.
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
    // llama.cpp does not know the escapes `\^` and `\-`, so these two characters are written by their codes.
    let spell = |c: char| if c == '^' || c == '-' { format!("\\x{:02X}", u32::from(c)) } else { character(c, "\\[]") };
    if *set == CharSet::all() { ".".to_owned() } else { set.bracketed(spell) }
}

/// Spells `c` within a string or class, in which the characters of `special` need a backslash.
fn character(c: char, special: &str) -> String {
    match u32::from(c) {
        _ if is_visible(c) || "\n\r\t".contains(c) => escaped(c, special),
        code @ ..0x100 => format!("\\x{code:02X}"),
        code @ ..0x1_0000 => format!("\\u{code:04X}"),
        code => format!("\\U{code:08X}"),
    }
}
