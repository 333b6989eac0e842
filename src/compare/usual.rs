//! The rows of a comparison for which no methods are named.

use super::SMALL_STATES;
use super::entrants::{Cost, Entrant, Way};
use crate::approx::ge::GrimleyEvans;
use crate::approx::{Approximation, Method, Side};
use crate::automaton::{Budget, allowance};
use crate::best::{Request, USUAL_SIZE, best};
use crate::error::{Error, ErrorKind, Result};
use crate::fit::Target;
use crate::grammar::Grammar;

/// The sizes of `best`, on each side. A huge grammar goes without the first, which takes seconds and says little of it.
const SIZES: [usize; 3] = [20, SMALL_STATES, USUAL_SIZE];

struct Plan {
    cost: Cost,
    /// The ways to fill the row, the preferred first.
    methods: Vec<Method>,
    /// For each way, on a grammar that is not small.
    steps: u64,
}

impl Plan {
    fn only(cost: Cost, method: Method) -> Self {
        Self { cost, methods: vec![method], steps: allowance::USUAL_METHOD }
    }

    /// By component, or else whole.
    fn either(cost: Cost, method: Method) -> Self {
        Self::only(cost, method.clone()).or(method.whole())
    }

    fn or(mut self, method: Method) -> Self {
        self.methods.push(method);
        self
    }
}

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
            // Every row can afford a try of its own.
            (plan.cost, plan.steps) = (Cost::Modest, allowance::METHOD);
        } else if shared.is_some() && plan.cost == Cost::Exponential {
            plan.methods.truncate(1);
        }
        let ways = plan.methods.into_iter().map(|method| way(method, grammar, shared.as_ref(), plan.steps));
        Entrant { ways: ways.collect(), cost: plan.cost }
    };
    let first = is_regular.then(|| Plan::only(Cost::Modest, Method::exact()));
    let sizes = &SIZES[usize::from(size > allowance::HUGE_GRAMMAR)..];
    let fitted = |side| sizes.iter().map(move |&max_size| best_entrant(grammar, max_size, side));
    // Where `ge` itself has no chance, it gets a number of states.
    let has_capped_ge = !is_small && !is_regular && size <= allowance::HUGE_GRAMMAR;
    let capped_ge = Method::of_ge(GrimleyEvans { max_size: Some(USUAL_SIZE), ..GrimleyEvans::PUBLISHED });
    let capped_ge = has_capped_ge
        .then(|| Entrant { ways: vec![Way::of_method(capped_ge, grammar, allowance::CAPPED_GE)], cost: Cost::Modest });
    let published = first.into_iter().chain(plans()).map(entrant).chain(capped_ge);
    Ok(published.chain(fitted(Side::Superset)).chain(fitted(Side::Subset)).collect())
}

/// Just what a call of `best` gives, so that the row's name makes it again.
fn best_entrant(grammar: &Grammar, max_size: usize, side: Side) -> Entrant<'_> {
    let name = format!("best(g, {max_size}{})", if side == Side::Subset { ", side=\"below\"" } else { "" });
    Entrant::named(name, move |budget| match best(grammar, &Request::new(max_size, side), budget)? {
        unfinished if unfinished.was_stopped => Err(Error::new(ErrorKind::Interrupted, "interrupted")),
        finished => Ok(finished.approximation(grammar).into_parts()),
    })
}

fn way<'a>(method: Method, grammar: &'a Grammar, exact: Option<&Approximation>, steps: u64) -> Way<'a> {
    match exact.filter(|_| method.is_by_component()).cloned() {
        Some(exact) => {
            Way { name: method.label(), build: Box::new(move |_| Ok(exact.clone().into_parts())), steps: Some(steps) }
        }
        None => Way::of_method(method, grammar, steps),
    }
}
