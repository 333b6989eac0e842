//! Proves a grammar unambiguous by showing that it is LR(1). A parser that never has a choice gives each sentence one
//! tree.

use std::ops::ControlFlow;

use super::lr_states::{Actions, Construction, explore};
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Terminal};

/// Says whether the author has chosen between reducing by a rule and shifting a terminal.
pub(super) type Settles<'a> = &'a dyn Fn(usize, Terminal) -> bool;

/// The [`Settles`] of a grammar without precedences.
pub(super) const NOTHING_IS_SETTLED: Settles = &|_, _| false;

#[derive(Clone, Copy, PartialEq)]
enum Conflict {
    ShiftReduce,
    ReduceReduce,
}

/// The proof that an LR parser has no choices but those that the author has settled.
#[derive(Clone, Copy)]
pub(super) struct LrProof {
    /// Whether the parser had any choice that the author has settled.
    pub relies_on_precedence: bool,
}

/// Tries to prove that `grammar` is LR(1), apart from what `settles` decides. Gives `None` if there is another
/// conflict, or if finding out takes more than `steps`.
pub(super) fn prove(grammar: &Grammar, settles: Settles, steps: u64, budget: &Budget) -> Result<Option<LrProof>> {
    let attempt = || {
        // LALR has far fewer states. Merging them can add only conflicts between two reductions, so only such a
        // conflict calls for the canonical construction.
        let mut outcome = check(grammar, Construction::Lalr, settles, budget)?;
        if let ControlFlow::Break(Conflict::ReduceReduce) = outcome {
            outcome = check(grammar, Construction::Canonical, settles, budget)?;
        }
        Ok(outcome.continue_value())
    };
    Ok(budget.trial(budget.allowance(steps), attempt)?.flatten())
}

/// Builds the states of one `construction`, and breaks off at the first conflict that is not settled.
fn check(
    grammar: &Grammar,
    construction: Construction,
    settles: Settles,
    budget: &Budget,
) -> Result<ControlFlow<Conflict, LrProof>> {
    let mut relies_on_precedence = false;
    let mut visit = |_, actions: Actions| {
        for (rule, terminal) in actions.shift_reduce_conflicts() {
            if !settles(rule, terminal) {
                return ControlFlow::Break(Conflict::ShiftReduce);
            }
            relies_on_precedence = true;
        }
        if actions.has_reduce_reduce_conflict() {
            return ControlFlow::Break(Conflict::ReduceReduce);
        }
        ControlFlow::Continue(())
    };
    let outcome = explore(grammar, construction, &mut visit, budget)?;
    Ok(outcome.map_continue(|()| LrProof { relies_on_precedence }))
}
