//! The flow of each state of a probabilistic automaton: the expected number of visits to it.

use crate::automaton::{Budget, Rows, StateId, cost};
use crate::error::{Error, Result};
use crate::id::Id;

/// A state's flow has converged when the part still to be passed on is at most this share of it. That is far below any
/// printed digit, and above the rounding error of `f64`.
const SETTLED: f64 = 1e-12;
/// The number of sweeps after which the flow is taken to diverge. A round figure, not tuned.
const MOST_ROUNDS: usize = 100_000;

/// An arc without its label.
#[derive(Clone, Copy, Default)]
pub(super) struct Share {
    pub target: StateId,
    pub probability: f64,
}

/// The flow of each state, if each of `sources` gets a flow of 1, and each state passes on the shares in `onward`.
///
/// The linear system is solved by Gauss–Seidel sweeps: each state in turn passes on what it has received since its last
/// turn.
pub(super) fn flows(onward: &Rows<Share>, sources: &[StateId], budget: &Budget) -> Result<Vec<f64>> {
    let mut pending = vec![0.0; onward.count()];
    let mut flows = vec![0.0; onward.count()];
    for source in sources {
        pending[source.index()] += 1.0;
    }
    for _ in 0..MOST_ROUNDS {
        let mut has_settled = true;
        for (state, shares) in onward.iter().enumerate() {
            if pending[state] > SETTLED * flows[state] {
                let flow = std::mem::take(&mut pending[state]);
                flows[state] += flow;
                for share in shares {
                    pending[share.target.index()] += flow * share.probability;
                }
                has_settled = false;
            }
        }
        budget.spend(cost::COPY * onward.count() + onward.items().len())?;
        if has_settled {
            return Ok(flows);
        }
    }
    Err(Error::input("under these weights, the expected length of a sentence is infinite, or too large to compute"))
}
