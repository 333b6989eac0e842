//! Removing the ε-arcs whose removal adds no arc. Each string keeps its probability.

use crate::automaton::{Budget, Rows, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::Result;
use crate::grammar::Terminal;
use crate::id::Id;
use crate::language::Weighted;
use crate::sorting::Order;
use crate::symbol::{Alphabet, Label};

/// An arc that reads `terminal`, or an ε-arc if that is `None`.
#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    pub terminal: Option<Terminal>,
    pub target: StateId,
    pub probability: f64,
}

/// An automaton whose probabilities sum to 1 at each state but `end`, which has no arcs.
pub(super) struct Chain {
    pub arcs: Rows<Arc>,
    pub start: StateId,
    pub end: StateId,
}

impl Chain {
    /// For each state, the state that can take its place. A state whose only arc is an ε-arc is skipped, and so is each
    /// such state after it.
    fn bypasses(&self) -> Vec<StateId> {
        let onward =
            |state: StateId| if let [Arc { terminal: None, target, .. }] = self.arcs[state] { target } else { state };
        let mut bypasses: Vec<StateId> = StateId::all(self.arcs.count()).map(onward).collect();

        // Pointer jumping: each round doubles the distance skipped. It ends because every state leads to `end`, so no
        // cycle consists only of states with a single ε-arc.
        while bypasses.iter().any(|&next| bypasses[next.index()] != next) {
            bypasses = bypasses.iter().map(|&next| bypasses[next.index()]).collect();
        }
        bypasses
    }
}

/// A [`Chain`] after contraction, with final weights in place of its end state. State 0 is the start.
pub(super) struct Contracted {
    arcs: Rows<Arc>,
    /// The probability of stopping at each state.
    stops: Vec<f64>,
}

impl Contracted {
    pub fn of(chain: &Chain, budget: &Budget) -> Result<Self> {
        budget.spend(cost::LOOKUP * chain.arcs.items().len())?;
        let bypasses = chain.bypasses();
        let start = bypasses[chain.start.index()];

        // Count the arcs into each state, to know which states only one arc needs.
        let mut entrances = vec![0_usize; bypasses.len()];
        entrances[start.index()] = 1;
        for (source, arc) in chain.arcs.entries() {
            if bypasses[source.index()] == source {
                entrances[bypasses[arc.target.index()].index()] += 1;
            }
        }

        // A breadth-first search numbers the states that are kept. Each takes over the arcs of the states that it
        // absorbs through ε-arcs, multiplied by the probability of reaching them.
        let mut contracted = Self { arcs: Rows::default(), stops: Vec::new() };
        let mut kept = vec![start];
        let mut numbers = vec![None; bypasses.len()];
        numbers[start.index()] = Some(0);
        let mut state_arcs: Vec<Arc> = Vec::new();
        let mut absorbed = Vec::new();
        while let Some(&state) = kept.get(contracted.stops.len()) {
            let mut stop = f64::from(u8::from(state == chain.end));
            absorbed.push((state, 1.0));
            while let Some((source, reaching)) = absorbed.pop() {
                for arc in &chain.arcs[source] {
                    let target = bypasses[arc.target.index()];
                    let probability = reaching * arc.probability;
                    match arc.terminal {
                        // An ε-loop only scales the other arcs, which dividing by `total` below makes up for.
                        None if target == state => {}
                        None if target == chain.end => stop += probability,
                        // Absorbing the target adds no arc, if nothing else leads to it or it has just one arc.
                        None if entrances[target.index()] == 1 || chain.arcs[target].len() == 1 => {
                            absorbed.push((target, probability))
                        }
                        terminal => state_arcs.push(Arc { terminal, target, probability }),
                    }
                }
            }
            // Arcs that now have the same label and target become one.
            let total = stop + state_arcs.iter().map(|arc| arc.probability).sum::<f64>();
            state_arcs.order_by_key(|arc| (arc.terminal, arc.target));
            for alike in state_arcs.chunk_by(|one, other| (one.terminal, one.target) == (other.terminal, other.target))
            {
                let target = *numbers[alike[0].target.index()].get_or_insert_with(|| {
                    kept.push(alike[0].target);
                    StateId::new(kept.len() - 1)
                });
                let probability = alike.iter().map(|arc| arc.probability).sum::<f64>() / total;
                contracted.arcs.push(Arc { target, probability: probability.max(f64::MIN_POSITIVE), ..alike[0] });
            }
            state_arcs.clear();
            contracted.arcs.end_row();
            contracted.stops.push(stop / total);
        }
        Ok(contracted)
    }

    /// The size of the model. Each final state counts as an arc, since FSG and the grammar formats spend one on it.
    pub fn arcs(&self) -> usize {
        self.arcs.items().len() + self.stops.iter().filter(|&&stop| stop > 0.0).count()
    }

    /// Converts to the public kind of automaton. The `terminals` must not overlap.
    pub fn into_weighted(self, terminals: &[Label]) -> Weighted {
        let used = self.arcs.items().iter().filter_map(|arc| arc.terminal);
        let mut is_used = vec![false; terminals.len()];
        for terminal in used {
            is_used[terminal] = true;
        }
        let alphabet = Alphabet::new(
            terminals.iter().zip(is_used).filter(|(_, is_used)| *is_used).map(|(label, _)| label.clone()),
        );
        let letters: Vec<_> = terminals.iter().map(|label| alphabet.letter_of(label)).collect();
        let weighted = |(source, arc): (StateId, &Arc)| {
            // An arc's weight is that of each single character of its class, so the probability is divided among them.
            let symbols = arc.terminal.and_then(|terminal| terminals[terminal].size()).unwrap_or(1);
            let step = arc.terminal.map(|terminal| Step::Read(letters[terminal]));
            (source, WeightedArc { step, target: arc.target, weight: libm::log(arc.probability / f64::from(symbols)) })
        };
        let arcs: Vec<_> = self.arcs.entries().map(weighted).collect();
        Weighted::flat(alphabet, WeightedPart::new(&arcs, self.stops.into_iter().map(libm::log).collect()))
    }
}
