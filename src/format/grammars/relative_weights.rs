//! SRGS and JSGF divide the weights of alternatives by their sum.

use crate::error::{Result, Warning};
use crate::format::Context;
use crate::grammar::{Grammar, Nonterminal};

/// The same scores from weights that sum to 1, or a warning that names the `notation`.
pub(in crate::format) fn with_relative_weights(grammar: Grammar, notation: &str, context: &Context) -> Result<Grammar> {
    let is_one = |total: f64| (total - 1.0).abs() < 1e-6;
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
