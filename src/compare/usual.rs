//! The default rows of a comparison, for when the user names no methods.

use super::SMALL_STATES;
use super::entrants::{Cost, Entrant, Way};
use crate::approx::ge::GrimleyEvans;
use crate::approx::{Approximation, Method, Side};
use crate::automaton::{Budget, allowance};
use crate::best::fit::Target;
use crate::best::{Request, USUAL_SIZE, best};
use crate::error::{Error, ErrorKind, Result};
use crate::grammar::Grammar;

/// The budgets of states for the rows of `best`, on each side. A huge grammar goes without the first: on PostgreSQL and
/// ATIS those rows take seconds, and the superset catches fewer near misses than `rtn` does.
const SIZES: [usize; 3] = [20, SMALL_STATES, USUAL_SIZE];

/// How one row of the default table is to be filled.
struct Plan {
    cost: Cost,
    /// The ways to fill the row, the preferred first.
    methods: Vec<Method>,
    /// The steps of work that each of the methods may take, on a grammar that is not small.
    steps: u64,
}

impl Plan {
    fn only(cost: Cost, method: Method) -> Self {
        Self { cost, methods: vec![method], steps: allowance::USUAL_METHOD }
    }

    /// A plan that applies `method` by component, and failing that to the whole grammar.
    fn either(cost: Cost, method: Method) -> Self {
        Self::only(cost, method.clone()).or(method.whole())
    }

    fn or(mut self, method: Method) -> Self {
        self.methods.push(method);
        self
    }
}

/// The rows of the published methods. A [`Cost::Dearer`] row must directly follow its cheaper relative.
fn plans() -> Vec<Plan> {
    vec![
        Plan::either(Cost::Modest, Method::ngram(2)),
        Plan::either(Cost::Dearer, Method::ngram(3)),
        Plan::either(Cost::Modest, Method::mn()),
        Plan { steps: allowance::USUAL_WHOLE_RTN, ..Plan::only(Cost::Modest, Method::rtn(1).whole()) },
        Plan::only(Cost::Modest, Method::rtn(1)),
        Plan::either(Cost::Dearer, Method::rtn(2)),
        Plan::either(Cost::Dearer, Method::rtn(1).unfolded(1)),
        Plan::either(Cost::Modest, Method::lr(1)),
        Plan::either(Cost::Dearer, Method::lr(2)),
        Plan::either(Cost::Exponential, Method::pw()),
        Plan::either(Cost::Exponential, Method::ge(1)),
        Plan::either(Cost::Exponential, Method::break_cycles()),
        Plan::either(Cost::Exponential, Method::lookahead()),
        Plan::either(Cost::Exponential, Method::spine()),
        Plan::either(Cost::Modest, Method::sub(1)).or(Method::sub(0).whole()),
        Plan::either(Cost::Modest, Method::lc(3)).or(Method::lc(2).whole()),
        Plan::only(Cost::Modest, Method::bounded(3, Side::Subset)).or(Method::bounded(1, Side::Subset)),
    ]
}

/// The default rows for `grammar`: the published methods, and then `best` at several sizes on both sides.
pub(crate) fn usual_entrants<'a>(grammar: &'a Grammar, budget: &Budget) -> Result<Vec<Entrant<'a>>> {
    let size = Target::of_grammar(grammar, budget)?.size();
    let is_small = size <= allowance::SMALL_GRAMMAR;
    let is_regular = grammar.self_embedding().is_none();
    // Without self-embedding, every method by component is exact, and one network serves them all.
    let shared = if is_regular && !is_small {
        let budget = budget.restarted();
        budget.trial(budget.allowance(allowance::METHOD), || Method::exact().build(grammar, &budget))?
    } else {
        None
    };
    let entrant = |mut plan: Plan| {
        if is_small {
            // On a small grammar every method can be tried, whatever became of the others.
            plan.cost = Cost::Modest;
            plan.steps = allowance::METHOD;
        } else if shared.is_some() && plan.cost == Cost::Exponential {
            // The shared network fills the row, so the costly fallback on the whole grammar is dropped.
            plan.methods.truncate(1);
        }
        let ways = plan.methods.into_iter().map(|method| way(method, grammar, shared.as_ref(), plan.steps));
        Entrant { ways: ways.collect(), cost: plan.cost }
    };
    let first = is_regular.then(|| Plan::only(Cost::Modest, Method::exact()));
    let sizes = &SIZES[usize::from(size > allowance::HUGE_GRAMMAR)..];
    let fitted = |side| sizes.iter().map(move |&max_size| best_entrant(grammar, max_size, side));

    // On a larger grammar plain `ge` has no chance of finishing, so a row of it with a cap on states is added.
    let has_capped_ge = !is_small && !is_regular && size <= allowance::HUGE_GRAMMAR;
    let capped_ge = Method::of_ge(GrimleyEvans { max_size: Some(USUAL_SIZE), ..GrimleyEvans::PUBLISHED });
    let capped_ge = has_capped_ge
        .then(|| Entrant { ways: vec![Way::of_method(capped_ge, grammar, allowance::CAPPED_GE)], cost: Cost::Modest });
    let published = first.into_iter().chain(plans()).map(entrant).chain(capped_ge);
    Ok(published.chain(fitted(Side::Superset)).chain(fitted(Side::Subset)).collect())
}

/// The row for a plain call of `best`. Its name is the expression that reproduces it.
fn best_entrant(grammar: &Grammar, max_size: usize, side: Side) -> Entrant<'_> {
    let name = format!("best(g, {max_size}{})", if side == Side::Subset { ", side=\"below\"" } else { "" });
    Entrant::named(name, move |budget| match best(grammar, &Request::new(max_size, side), budget)? {
        unfinished if unfinished.was_stopped => Err(Error::new(ErrorKind::Interrupted, "interrupted")),
        finished => Ok(finished.approximation(grammar).into_parts()),
    })
}

/// The way to run `method`. If the `exact` result is at hand, it stands in for any method by component.
fn way<'a>(method: Method, grammar: &'a Grammar, exact: Option<&Approximation>, steps: u64) -> Way<'a> {
    match exact.filter(|_| method.is_by_component()).cloned() {
        Some(exact) => {
            Way { name: method.label(), build: Box::new(move |_| Ok(exact.clone().into_parts())), steps: Some(steps) }
        }
        None => Way::of_method(method, grammar, steps),
    }
}
