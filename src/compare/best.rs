//! The best automaton within a number of states: that of `fit`, unless the published methods do better.

use num_bigint::BigUint;

use super::beam::{Beam, Found, rounded};
use crate::approx::Side;
use crate::automaton::{Budget, allowance};
use crate::error::{ErrorKind, Result};
use crate::fit::{Fitted, Request, Target, fit};
use crate::grammar::Grammar;
use crate::language::Regular;

/// A subset from `fit` must also hold as many sentences of the first so many lengths.
const SHORT_LENGTHS: usize = 9;

pub(crate) struct Best {
    pub language: Regular,
    /// Makes the language again from `g`.
    pub expression: String,
    pub is_exact: bool,
    pub was_stopped: bool,
}

/// `call` spells the call of `fit`, given its last arguments. An interruption ends the work with the best so far.
///
/// The published methods are tried on the `original` of the target, if that is given.
pub(crate) fn best(
    target: &Target,
    request: Request,
    call: impl Fn(&str) -> String,
    original: Option<&Grammar>,
    budget: &Budget,
) -> Result<Best> {
    let Fitted { language, is_exact, stopped_after } = fit(target, request, budget)?;
    let expression = match stopped_after.or(request.rounds) {
        _ if is_exact && matches!(target, Target::Grammar(_)) => "exact(g)".to_owned(),
        Some(rounds) => call(&format!(", rounds={rounds}")),
        None => call(""),
    };
    let mut best = Best { language, expression, is_exact, was_stopped: stopped_after.is_some() };
    if let Target::Grammar(grammar) = target
        && !best.is_exact
        && !best.was_stopped
    {
        match improve(
            &mut best,
            &original.unwrap_or(grammar).without_weights().reduced(),
            target,
            request,
            original.is_some(),
            budget,
        ) {
            Err(error) if error.kind() == ErrorKind::Interrupted => best.was_stopped = true,
            other => other?,
        }
    }
    Ok(best)
}

fn improve(
    best: &mut Best,
    grammar: &Grammar,
    target: &Target,
    request: Request,
    with_methods: bool,
    budget: &Budget,
) -> Result<()> {
    budget.announce("trying the published methods".to_owned());
    let scale = target.scale(budget)?;
    let beam = Beam::new(grammar, target, scale, request.max_size);
    let looseness = rounded(scale.looseness(&best.language, budget)?);
    let adopt = |best: &mut Best, found: &Found| {
        (best.language, best.expression) = (found.language.clone(), found.expression())
    };
    if request.side == Side::Subset {
        let subsets = if with_methods { beam.subsets(budget)? } else { Vec::new() };
        let short = |language: &Regular| -> Result<BigUint> {
            (scale.shortest..scale.shortest + SHORT_LENGTHS)
                .map(|length| Ok(language.count(length, budget)?.unwrap_or_default()))
                .sum()
        };
        // Where short strings do not tell two apart, the larger automaton has the more long ones.
        let mut leader = (short(&best.language)?, looseness, best.language.states());
        for found in &subsets {
            let merit = (short(&found.language)?, found.looseness, found.language.states());
            if merit > leader && request.corpus.is_none() || merit.0 > leader.0 {
                adopt(best, found);
                leader = merit;
            }
        }
        let is_all = || grammar.is_within(&best.language, budget);
        best.is_exact = budget.trial(budget.allowance(allowance::CHECK), is_all)? == Some(true);
        return Ok(());
    }
    if with_methods {
        let found = beam.tightest_superset(budget)?;
        let both =
            budget.trial(budget.allowance(allowance::CHECK), || best.language.intersection(&found.language, budget))?;
        match both.filter(|both| both.states() <= request.max_size) {
            Some(both) if both.equals(&found.language, budget)? => adopt(best, &found),
            Some(both) if both.equals(&best.language, budget)? => {}
            Some(both) => {
                (best.language, best.expression) = (both, format!("{} & {}", best.expression, found.expression()))
            }
            None if found.looseness < looseness => adopt(best, &found),
            None => {}
        }
    }
    best.is_exact = beam.proves_exact(&best.language, budget)?;
    Ok(())
}
