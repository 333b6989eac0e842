//! Finding the rules that a non-sentence breaks.
//!
//! This is error-correcting parsing. A *lenient* grammar has every rule of the original, and also *broken* copies that
//! lack their beginning, their end or one symbol. A broken copy has a small weight, so the most probable parse of the
//! string breaks as little as possible. The broken rules in that parse are the answer.

use std::ops::Range;

use crate::automaton::{Budget, allowance, cost};
use crate::error::Result;
use crate::grammar::{Builder, Derivations, Grammar, Item, Move, Rule, Terminal};
use crate::symbol::{Label, Word};

// The constants of this file are round figures, and no measurement of them is recorded.

/// The factor in a broken rule's weight for each word that is missing from it.
const PENALTY: f64 = 0.1;
/// Breaking a rule at all counts as this many missing words, so that a parse with fewer broken rules is preferred.
const BREAK: i32 = 3;
/// What is counted in place of [`BREAK`] for a rule that lacks its beginning. It is more, because the beginning of a
/// string is the best sign of what was meant, so an unfinished rule is the likelier fault.
const LOST_BEGINNING: i32 = 5;
/// No more missing words than this are counted for one rule, which keeps its weight from rounding to 0.
const MOST_MISSING_WORDS: usize = 50;
/// A string of at least this many symbols has its well-formed repetitions cut out first. The lenient parse takes cubic
/// time, but after cutting, the places of the broken rules have to be found again.
const SHORTEN_FROM: usize = 100;

/// The result of the search for the rules that a string breaks.
#[derive(Clone, Debug)]
pub(crate) enum Blame {
    Rules(Vec<BrokenRule>),
    /// No rules explain the string, even with parts left out.
    TooFar,
    /// The search reached its allowance or another limit.
    GaveUp,
}

/// A rule that matches a part of the string only if some of its right-hand side is left out.
#[derive(Clone, Debug)]
pub(crate) struct BrokenRule {
    /// The grammar that gives names to the rule's symbols.
    pub grammar: Grammar,
    pub rule: Rule,
    /// The positions in the rule's right-hand side of the symbols that the string lacks.
    pub gap: Range<usize>,
    /// The positions in the string that the rest of the right-hand side matches.
    pub span: Range<usize>,
}

/// Finds the rules of `grammar` that `word`, which is no sentence, most plausibly breaks.
pub(super) fn broken_rules(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<Blame> {
    let search = || {
        let grammar = grammar.without_weights().reduced();
        if word.0.len() < SHORTEN_FROM {
            return nearest_derivation(&grammar, word, budget);
        }

        // Parse a shortened string, and then map the span of each broken rule back to the whole one.
        let terminals: Vec<_> = word.0.iter().map(|symbol| grammar.terminals_of(symbol)).collect();
        let terminals: Vec<&[Terminal]> = terminals.iter().map(|terminals| terminals.as_slice()).collect();
        let kept = positions_that_matter(&grammar, &terminals, budget)?;
        let shortened: Word = kept.iter().map(|&position| word.0[position].clone()).collect();
        let original = |position: usize| kept.get(position).copied().unwrap_or(word.0.len());
        let Some(rules) = nearest_derivation(&grammar, &shortened, budget)? else { return Ok(None) };
        let mut placed = Vec::new();
        for rule in rules {
            let guessed = BrokenRule { span: original(rule.span.start)..original(rule.span.end), ..rule };
            placed.push(BrokenRule { span: true_span(&guessed, &placed, &terminals, budget)?, ..guessed });
        }
        Ok(Some(placed))
    };
    Ok(match budget.trial(budget.allowance(allowance::BLAME), search)? {
        Some(Some(rules)) => Blame::Rules(rules),
        Some(None) => Blame::TooFar,
        None => Blame::GaveUp,
    })
}

/// The positions of `word` that remain when well-formed repetitions are cut out.
///
/// A parser can find those only as far as the string is right. So the part before the first error is parsed forwards,
/// and the part after it backwards from the end.
fn positions_that_matter(grammar: &Grammar, word: &[&[Terminal]], budget: &Budget) -> Result<Vec<usize>> {
    let (mut kept, read) = grammar.without_loops(word, budget)?;
    let rest: Vec<&[Terminal]> = word.iter().skip(read + 1).rev().copied().collect();
    let (from_the_end, _) = backwards(grammar).without_loops(&rest, budget)?;
    kept.retain(|&position| position <= read);
    kept.extend(from_the_end.into_iter().rev().map(|back| word.len() - 1 - back));
    Ok(kept)
}

/// The grammar of the reversed sentences.
fn backwards(grammar: &Grammar) -> Grammar {
    let mut builder = Builder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        builder.add(rule.lhs, rule.rhs.iter().rev().copied().collect());
    }
    builder.finish(grammar.start())
}

/// Corrects the span of `broken`, which was found in the shortened string, for the whole string `word`.
///
/// Where repetitions were cut out, an end of the span may lie in another repetition than the rule does. So one end is
/// moved until what remains of the rule matches. The `earlier` broken rules may lie within the span, and are treated as
/// if they were whole.
fn true_span(
    broken: &BrokenRule,
    earlier: &[BrokenRule],
    word: &[&[Terminal]],
    budget: &Budget,
) -> Result<Range<usize>> {
    let BrokenRule { grammar, rule, gap, span: guess } = broken;
    budget.spend(cost::ALLOCATE * grammar.rules().len() + cost::COPY * word.len())?;
    let mut builder = Builder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        builder.add(rule.lhs, rule.rhs.clone());
    }

    // Each earlier span is overwritten with a fresh terminal, which only that rule's left-hand side derives.
    let mut marks = Vec::new();
    for (number, inner) in earlier.iter().enumerate() {
        let mark = builder.terminal(Label::structured(["broken", &number.to_string()]));
        builder.add(inner.rule.lhs, vec![mark; inner.span.len()]);
        marks.extend(mark.terminal());
    }
    let mut word = word.to_vec();
    for (inner, mark) in earlier.iter().zip(marks.chunks(1)) {
        word[inner.span.clone()].fill(mark);
    }
    let remains = builder.fresh("remains");
    builder.add(remains, [&rule.rhs[..gap.start], &rule.rhs[gap.end..]].concat());
    let remains = builder.finish(remains);

    // First keep the end of the span, and look backwards for a start. Failing that, keep the start and look for an end.
    // Of several lengths that match, the one nearest to the guess is taken.
    let nearest = |lengths: Vec<usize>| lengths.into_iter().min_by_key(|length| length.abs_diff(guess.len()));
    let before_end: Vec<&[Terminal]> = word[..guess.end].iter().rev().copied().collect();
    if let Some(length) = nearest(backwards(&remains).sentence_lengths(&before_end, budget)?) {
        return Ok(guess.end - length..guess.end);
    }
    let length = nearest(remains.sentence_lengths(&word[guess.start..], budget)?);
    Ok(length.map_or(guess.clone(), |length| guess.start..guess.start + length))
}

/// The broken rules in the most probable parse of `word` by the lenient grammar, inner ones before outer ones. Returns
/// `None` if even that grammar does not derive `word`.
fn nearest_derivation(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<Option<Vec<BrokenRule>>> {
    let mut occurs = vec![false; grammar.terminals().len()];
    for terminal in word.0.iter().flat_map(|symbol| grammar.terminals_of(symbol)) {
        occurs[terminal] = true;
    }
    // A missing nonterminal counts as many words as its shortest string has.
    let shortest = grammar.shortest_derivations();
    let length = |item: &Item| {
        item.nonterminal().map_or(1, |called| shortest[called].map_or(0, |found| found.length).min(MOST_MISSING_WORDS))
    };

    // Build the lenient grammar. For each of its rules, `sources` has the original rule and the gap in it.
    let mut builder = Builder::with_symbols_of(grammar);
    let mut sources = Vec::new();
    let mut seen = hashbrown::HashSet::new();
    for rule in grammar.rules() {
        let size = rule.rhs.len();
        // A gap is a suffix, a prefix or one symbol. The empty gap gives the rule itself.
        let gaps = (1..size).flat_map(|dot| [dot..size, 0..dot, dot..dot + 1]);
        for gap in std::iter::once(0..0).chain(gaps) {
            budget.spend(cost::ALLOCATE + cost::COPY * size)?;
            let kept = [&rule.rhs[..gap.start], &rule.rhs[gap.end..]].concat();
            let missing = rule.rhs[gap.clone()].iter().map(length).sum::<usize>().min(MOST_MISSING_WORDS);
            // Three kinds of copy would only slow the parser: one with a terminal that the string lacks, one whose gap
            // could derive ε anyway, and a repeat of an earlier one.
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

    // Walk the derivation with a stack of the open rules, each with the position at which it began.
    let mut broken = Vec::new();
    let mut open = Vec::new();
    let mut position = 0;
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
