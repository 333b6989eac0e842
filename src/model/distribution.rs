//! Turning a grammar's weights into a probability distribution, under which sentences have a finite expected length.

use std::fmt;

use crate::automaton::{Budget, allowance, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Rule};
use crate::language::Weighted;
use crate::symbol::{Label, Word};

/// How far a total may be from 1 and still count as 1. It allows for weights that were written with six digits.
const TOLERANCE: f64 = 1e-4;
/// The rough number of iterations after which computing the total weight is given up. A grammar that needs more has
/// sentences of thousands of words on average.
const ROUNDS: u64 = 3000;
/// The factors by which every rule is scaled down if the total does not converge. The first that helps is used, since
/// the mildest changes the distribution least.
const DAMPINGS: [f64; 5] = [0.999, 0.99, 0.9, 0.5, 0.1];

/// How weights that were not a probability distribution were made one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mending {
    /// All derivations together had this weight, and each was divided by it.
    Total(f64),
    /// The total weight was infinite, so the rules of each nonterminal were scaled to sum to 1.
    Infinite,
    /// Sentences had no finite mean length, so every rule was scaled by this factor before normalising.
    Damped(f64),
}

impl fmt::Display for Mending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the grammar's weights are not a probability distribution: ")?;
        match self {
            Self::Total(total) => {
                write!(f, "all sentences together weigh {total:.4}, so each weight was divided by that")
            }
            Self::Infinite => {
                f.write_str("they have no finite total, so the rules of each nonterminal were scaled to sum to 1")
            }
            Self::Damped(factor) => {
                write!(f, "sentences have no finite mean length, so each rule was scaled by {factor}")
            }
        }
    }
}

pub(super) fn check_has_no_wildcard(grammar: &Grammar) -> Result<()> {
    if !grammar.has_wildcard() {
        return Ok(());
    }
    Err(Error::input("a wildcard stands for infinitely many symbols, which cannot share a probability")
        .hint("list the words that it may stand for"))
}

/// Scales the weights of each nonterminal's rules to sum to 1. In an unweighted grammar they become equally likely.
pub(super) fn locally_normalised(grammar: &Grammar) -> Grammar {
    let totals: Vec<f64> =
        grammar.nonterminals().map(|lhs| grammar.rules_of(lhs).map(|rule| rule.weight).sum()).collect();
    grammar.reweighted(|_, rule| if rule.weight > 0.0 { rule.weight / totals[rule.lhs] } else { 0.0 })
}

/// The grammar of the rules that take part in some derivation with a weight above 0.
fn possible(grammar: &Grammar) -> Result<Grammar> {
    let mut builder = Builder::with_symbols_of(grammar);
    for rule in grammar.rules().iter().filter(|rule| rule.weight > 0.0) {
        builder.add_weighted(rule.lhs, rule.rhs.clone(), grammar.is_weighted().then_some(rule.weight));
    }
    let mut possible = builder.finish(grammar.start()).reduced();
    possible.file = grammar.source().unwrap_or(grammar).file.clone();
    if possible.rules().is_empty() {
        Err(Error::input("the grammar has no sentence with a weight above 0"))
    } else {
        Ok(possible)
    }
}

/// [`Grammar::normalised`], but given up after about [`ROUNDS`] iterations.
fn conditioned(grammar: &Grammar, budget: &Budget) -> Result<Option<(Grammar, f64)>> {
    let steps = ROUNDS * (cost::VISIT * (1 + grammar.rules().len())) as u64;
    Ok(budget.trial(steps.min(allowance::TOTAL_WEIGHT), || grammar.normalised(budget))?.flatten())
}

/// A reduced grammar whose weights are a probability distribution, and what had to be changed to make them one.
/// Wherever possible, the derivations keep the ratios of their weights.
pub(super) fn of(grammar: &Grammar, budget: &Budget) -> Result<(Grammar, Option<Mending>)> {
    let given = possible(grammar)?;
    check_has_no_wildcard(&given)?;
    let total_of = |total: f64| ((total - 1.0).abs() > TOLERANCE).then_some(Mending::Total(total));

    // Three repairs are tried, from the mildest on. First, divide by the total weight, which keeps all ratios.
    if given.is_weighted()
        && let Some((distribution, total)) = conditioned(&given, budget)?
    {
        return Ok((distribution, total_of(total)));
    }

    // If the total is infinite or there are no weights, normalise each nonterminal's rules separately.
    let local = locally_normalised(&given);
    if let Some((distribution, total)) = conditioned(&local, budget)? {
        return Ok((distribution, if given.is_weighted() { Some(Mending::Infinite) } else { total_of(total) }));
    }

    // If even that total does not converge, penalise every use of a rule, which favours short derivations.
    for factor in DAMPINGS {
        if let Some((distribution, _)) = conditioned(&local.reweighted(|_, rule| factor * rule.weight), budget)? {
            return Ok((distribution, Some(Mending::Damped(factor))));
        }
    }
    Err(Error::input("the grammar's weights are too small to be normalised to a probability distribution"))
}

/// An equivalent grammar whose terminals do not overlap, and each lie within or outside each of `labels`. The
/// characters of a class share its weight equally.
pub(super) fn cut_by(grammar: &Grammar, labels: &[Label], budget: &Budget) -> Result<Grammar> {
    let cut = grammar.cut_by(labels, budget)?;
    let size = |rule: &Rule| match rule.rhs[..] {
        [Item::Terminal(terminal)] => f64::from(cut.terminals()[terminal].size().unwrap_or(1)),
        _ => 1.0,
    };

    // A class that was cut has become a new nonterminal, with a rule for each piece. Each piece is weighted by its
    // size.
    let classes = cut.nonterminals().skip(grammar.names().len());
    let mut sizes = vec![None; cut.names().len()];
    for class in classes {
        sizes[class] = Some(cut.rules_of(class).map(size).sum::<f64>());
    }
    Ok(cut.reweighted(|_, rule| sizes[rule.lhs].map_or(rule.weight, |whole| size(rule) / whole)))
}

/// Draws `size` strings in proportion to their weights. If those have no finite total, each state chooses among its
/// arcs in proportion to their weights instead.
pub(crate) fn sample(automaton: &Weighted, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
    let paths = Grammar::of_paths(automaton, automaton.network(), budget)?;

    // An arc's weight is that of each single character on it, so the whole arc weighs that times their number.
    let symbols = |item: &Item| item.terminal().and_then(|terminal| paths.terminals()[terminal].size()).unwrap_or(1);
    let grammar = paths.reweighted(|_, rule| rule.weight * f64::from(rule.rhs.first().map_or(1, symbols)));
    let sums_to_one = |lhs| (grammar.rules_of(lhs).map(|rule| rule.weight).sum::<f64>() - 1.0).abs() < TOLERANCE;
    let pushed = if grammar.nonterminals().all(sums_to_one) { None } else { conditioned(&grammar, budget)? };
    pushed.map_or(grammar, |pushed| pushed.0).sample(size, seed, budget)
}
