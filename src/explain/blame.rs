//! The rules that a non-sentence breaks: its best parse in a grammar that has every rule with a part left out too.

use std::ops::Range;

use crate::automaton::{Budget, allowance, cost};
use crate::error::Result;
use crate::grammar::{Builder, Derivations, Grammar, Item, Move, Rule, Terminal};
use crate::symbol::Word;

/// A rule weighs so much for each word that is missing from it, and a break counts as so many words. A lost beginning
/// counts more, since what a string begins with is the best sign of what was meant.
const PENALTY: f64 = 0.1;
const BREAK: i32 = 3;
const LOST_BEGINNING: i32 = 5;
const MOST_MISSING_WORDS: usize = 50;
/// That parse takes cubic time, so a longer string loses its well-formed repetitions first.
const SHORTEN_FROM: usize = 100;

#[derive(Clone, Debug)]
pub(crate) enum Blame {
    Rules(Vec<BrokenRule>),
    /// No rules explain the string, even with parts left out.
    TooFar,
    GaveUp,
}

#[derive(Clone, Debug)]
pub(crate) struct BrokenRule {
    /// The grammar whose symbols the rule has.
    pub grammar: Grammar,
    pub rule: Rule,
    /// The part of its right-hand side that the string lacks.
    pub gap: Range<usize>,
    /// The part of the string that the rest of it matches.
    pub span: Range<usize>,
}

pub(super) fn broken_rules(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<Blame> {
    let search = || {
        let grammar = grammar.without_weights().reduced();
        let kept = positions_that_matter(&grammar, word, budget)?;
        let shortened: Word = kept.iter().map(|&position| word.0[position].clone()).collect();
        let original = |position: usize| kept.get(position).copied().unwrap_or(word.0.len());
        let placed = |rule: BrokenRule| BrokenRule { span: original(rule.span.start)..original(rule.span.end), ..rule };
        Ok(nearest_derivation(&grammar, &shortened, budget)?.map(|rules| rules.into_iter().map(placed).collect()))
    };
    Ok(match budget.trial(budget.allowance(allowance::BLAME), search)? {
        Some(Some(rules)) => Blame::Rules(rules),
        Some(None) => Blame::TooFar,
        None => Blame::GaveUp,
    })
}

/// Repetitions are cut from the beginning that is right, and, by parsing backwards, from the ending that is.
fn positions_that_matter(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<Vec<usize>> {
    if word.0.len() < SHORTEN_FROM {
        return Ok((0..word.0.len()).collect());
    }
    let terminals: Vec<_> = word.0.iter().map(|symbol| grammar.terminals_of(symbol)).collect();
    let terminals: Vec<&[Terminal]> = terminals.iter().map(|terminals| terminals.as_slice()).collect();
    let (mut kept, read) = grammar.without_loops(&terminals, budget)?;
    let mut backwards = Builder::with_symbols_of(grammar);
    grammar.rules().iter().for_each(|rule| backwards.add(rule.lhs, rule.rhs.iter().rev().copied().collect()));
    let rest: Vec<&[Terminal]> = terminals.iter().skip(read + 1).rev().copied().collect();
    let (from_the_end, _) = backwards.finish(grammar.start()).without_loops(&rest, budget)?;
    kept.retain(|&position| position <= read);
    kept.extend(from_the_end.into_iter().rev().map(|back| word.0.len() - 1 - back));
    Ok(kept)
}

fn nearest_derivation(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<Option<Vec<BrokenRule>>> {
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
    let (mut broken, mut open, mut position) = (Vec::new(), Vec::new(), 0);
    for step in moves {
        match step {
            Move::Open(rule) => open.push((&sources[rule], position)),
            Move::Read(_) => position += 1,
            Move::Close => {
                if let Some((&(rule, ref gap), from)) = open.pop().filter(|((_, gap), _)| !gap.is_empty()) {
                    broken.push(BrokenRule {
                        grammar: grammar.clone(),
                        rule: rule.clone(),
                        gap: gap.clone(),
                        span: from..position,
                    });
                }
            }
        }
    }
    Ok(Some(broken))
}
