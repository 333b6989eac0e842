//! The rules that a non-sentence breaks: its best parse in a grammar that has every rule with a part left out too.

use std::ops::Range;

use super::unit;
use crate::automaton::{Budget, allowance, cost};
use crate::error::Result;
use crate::grammar::{Builder, Derivations, Grammar, Item, Move, Rule};
use crate::symbol::Word;

/// A rule weighs so much for each word that is missing from it, and a break counts as so many words. A lost beginning
/// counts more, since what a string begins with is the best sign of what was meant.
const PENALTY: f64 = 0.1;
const BREAK: i32 = 3;
const LOST_BEGINNING: i32 = 5;
const MOST_MISSING_WORDS: usize = 50;

pub(super) fn broken_rules(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<String> {
    let search = || nearest_derivation(&grammar.without_weights().reduced(), word, budget);
    Ok(match budget.trial(budget.allowance(allowance::BLAME), search)? {
        Some(Some(lines)) => lines.join("\n"),
        Some(None) => "no rules explain it, even with parts left out: it is too far from any sentence".to_owned(),
        None => "the search for the rules to blame was given up; --effort allows more".to_owned(),
    })
}

fn nearest_derivation(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<Option<Vec<String>>> {
    let mut occurs = vec![false; grammar.terminals().len()];
    word.0.iter().flat_map(|symbol| grammar.terminals_of(symbol)).for_each(|terminal| occurs[terminal] = true);
    let shortest = grammar.shortest_derivations();
    let length = |item: &Item| {
        item.nonterminal().map_or(1, |called| shortest[called].map_or(0, |found| found.length).min(MOST_MISSING_WORDS))
    };
    let (mut builder, mut sources) = (Builder::with_symbols_of(grammar), Vec::new());
    let mut seen = hashbrown::HashSet::new();
    for rule in grammar.rules() {
        let size = rule.rhs.len();
        let gaps = (1..size).flat_map(|dot| [dot..size, 0..dot, dot..dot + 1]);
        for gap in std::iter::once(0..0).chain(gaps) {
            budget.spend(cost::ALLOCATE + cost::COPY * size)?;
            let kept = [&rule.rhs[..gap.start], &rule.rhs[gap.end..]].concat();
            let missing = rule.rhs[gap.clone()].iter().map(length).sum::<usize>().min(MOST_MISSING_WORDS);
            let can_match = kept.iter().filter_map(|item| item.terminal()).all(|terminal| occurs[terminal]);
            if can_match && (missing > 0 || gap.is_empty()) && seen.insert((rule.lhs, kept.clone(), missing)) {
                let fault = if gap.start == 0 { LOST_BEGINNING } else { BREAK };
                let weight = if gap.is_empty() { 1.0 } else { PENALTY.powi(fault + missing as i32) };
                builder.add_weighted(rule.lhs, kept, Some(weight));
                sources.push((rule, gap));
            }
        }
    }
    let lenient = builder.finish(grammar.start());
    let Some(moves) = Derivations::new(&lenient, word, budget)?.next(budget)? else { return Ok(None) };
    let (mut lines, mut open, mut position) = (Vec::new(), Vec::new(), 0);
    for step in moves {
        match step {
            Move::Open(rule) => open.push((&sources[rule], position)),
            Move::Read(_) => position += 1,
            Move::Close => {
                let broken = open.pop().filter(|((_, gap), _)| !gap.is_empty());
                lines.extend(broken.map(|((rule, gap), from)| charge(grammar, rule, gap, from..position, word)));
            }
        }
    }
    Ok(Some(lines))
}

fn charge(grammar: &Grammar, rule: &Rule, gap: &Range<usize>, span: Range<usize>, word: &Word) -> String {
    let (shown, missing) =
        (format!("{} -> {}", grammar.name(rule.lhs), grammar.show(&rule.rhs)), grammar.show(&rule.rhs[gap.clone()]));
    let (unit, first, last) = (unit(word), span.start + 1, span.end);
    if gap.end == rule.rhs.len() {
        format!("`{shown}` was begun at {unit} {first} and never finished: `{missing}` is missing after {unit} {last}")
    } else if gap.start > 0 {
        format!("`{shown}` skips its `{missing}`, in {unit}s {first} to {last}")
    } else {
        let stray = rule.rhs[gap.end].nonterminal().map_or(String::new(), |called| {
            format!(", so `{}` was left for a rule that did not call it", grammar.name(called))
        });
        format!(
            "`{shown}` was finished at {unit} {last} but never begun{stray}: `{missing}` is missing before {unit} {first}"
        )
    }
}
