//! Preparing weights for SRGS and JSGF, whose readers divide the weights of alternatives by their sum.

use crate::error::{Result, Warning};
use crate::format::Context;
use crate::grammar::{Grammar, Nonterminal};

/// A sum of weights that is this close to 1 counts as 1. It is a round figure that allows for rounding errors.
pub(super) const SUM_TOLERANCE: f64 = 1e-6;

/// Normalises `grammar`, so that the weights of each nonterminal's rules sum to 1 and the scores keep their ratios.
///
/// If the scores change, a warning that names the `notation` says how. A grammar whose total weight is not finite
/// cannot be normalised, and is returned as it is.
pub(in crate::format) fn with_relative_weights(grammar: Grammar, notation: &str, context: &Context) -> Result<Grammar> {
    let is_one = |total: f64| (total - 1.0).abs() < SUM_TOLERANCE;
    let sums_to_one = |lhs: Nonterminal| is_one(grammar.rules_of(lhs).map(|rule| rule.weight).sum());
    if !grammar.is_weighted() || grammar.nonterminals().all(sums_to_one) {
        return Ok(grammar);
    }

    let Some((normalised, total)) = grammar.reduced().normalised(context.budget)? else {
        let doubt = Warning::new(format!(
            "{notation} weights are relative, and these have no finite total, so scores and their order will change"
        ));
        (context.warn)(doubt.hint("a language model keeps its scores: use `model(g)` or `fsc model`"));
        return Ok(grammar);
    };
    if !is_one(total) {
        context.warn(format!("{notation} weights are relative, so every score is divided by their total, {total:.4}"));
    }
    Ok(normalised)
}
