//! Supersets from the LR(0) recogniser, whose stacks are merged into finitely many (Nederhof 2000, section 4.4).
//!
//! The LR(0) automaton can be exponential in the grammar, and Pereira and Wright's stacks exponential in that.

use super::Construction;
use super::call::Call;
use crate::automaton::{Budget, Dfa, EPSILON, Nfa, RowSet, Rows, StateId, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Item};

/// The LR method, by the way in which it merges stacks.
pub(crate) enum Lr {
    /// Stacks are merged if they agree in this number of topmost states (Baker for 1; Bermudez and Schimpf).
    Top(usize),
    /// Stacks are merged if they are equal once their loops are cut out (Pereira and Wright).
    WithoutLoops,
}

/// An automaton over the symbols of a grammar; each state's arcs are sorted.
type Machine = Rows<(Item, StateId)>;

impl Construction for Lr {
    fn call(&self) -> Call {
        match *self {
            Self::Top(depth) => Call::of("lr").with_unless_one("d", depth),
            Self::WithoutLoops => Call::of("pw"),
        }
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        flatten(grammar, &self.unfold(grammar, budget)?, budget)?.into_dfa(budget)
    }
}

impl Lr {
    /// The number of states of the unfolded recogniser of the whole grammar.
    pub fn unfolded_states(&self, grammar: &Grammar, budget: &Budget) -> Result<usize> {
        Ok(self.unfold(&grammar.without_weights().reduced(), budget)?.count())
    }

    /// Unfolds the LR(0) automaton into a machine whose states are the classes of merged stacks.
    fn unfold(&self, grammar: &Grammar, budget: &Budget) -> Result<Machine> {
        let characteristic = characteristic_machine(grammar, budget)?;
        let mut stacks: RowSet<StateId> = RowSet::default();
        stacks.insert(&[0]);
        let mut unfolded = Machine::default();
        while unfolded.count() < stacks.rows().count() {
            let mut stack = stacks.rows()[unfolded.count() as StateId].to_vec();
            let arcs = &characteristic[stack[stack.len() - 1]];
            for &(item, next) in arcs {
                stack.push(next);
                let kept = match *self {
                    Self::Top(depth) => &stack[stack.len().saturating_sub(depth)..],
                    Self::WithoutLoops => &stack[..=stack.iter().position(|&state| state == next).unwrap_or(0)],
                };
                unfolded.push((item, stacks.insert(kept).0));
                stack.pop();
            }
            unfolded.end_row();
            budget.grow(stacks.rows().count(), (1 + arcs.len()) * (cost::INTERN + cost::COPY * stack.len()))?;
        }
        Ok(unfolded)
    }
}

/// The LR(0) automaton of the grammar with one more rule, `S' -> S`.
fn characteristic_machine(grammar: &Grammar, budget: &Budget) -> Result<Machine> {
    let top = [Item::Nonterminal(grammar.start())];
    let rhs = |rule: u32| grammar.rules().get(rule as usize).map_or(&top[..], |rule| &rule.rhs);
    // A state is identified by its kernel items, each a rule and the position of its dot.
    let mut kernels: RowSet<(u32, u32)> = RowSet::default();
    kernels.insert(&[(grammar.rules().len() as u32, 0)]);
    let mut machine = Machine::default();
    let mut predicted_at = vec![usize::MAX; grammar.names().len()];
    while machine.count() < kernels.rows().count() {
        // Close the kernel under prediction. `predicted_at` ensures that a nonterminal is predicted once a state.
        let mut pending = kernels.rows()[machine.count() as StateId].to_vec();
        let mut moves: Vec<(Item, (u32, u32))> = Vec::new();
        while let Some((rule, dot)) = pending.pop() {
            let Some(&item) = rhs(rule).get(dot as usize) else { continue };
            moves.push((item, (rule, dot + 1)));
            if let Item::Nonterminal(wanted) = item
                && predicted_at[wanted] != machine.count()
            {
                predicted_at[wanted] = machine.count();
                pending.extend(grammar.rule_numbers(wanted).iter().map(|&rule| (rule, 0)));
            }
        }

        // The items that move over the same symbol form the kernel of the successor state.
        moves.sort_unstable();
        for run in moves.chunk_by(|a, b| a.0 == b.0) {
            machine.push((run[0].0, kernels.insert(&run.iter().map(|step| step.1).collect::<Vec<_>>()).0));
        }
        machine.end_row();
        budget.grow(kernels.rows().count(), cost::LOOKUP * (1 + moves.len()))?;
    }
    Ok(machine)
}

/// Flattens the recogniser into an automaton. A shift becomes an arc. A reduction becomes an ε-arc from the state where
/// the right-hand side ends to the state that the left-hand side leads to.
fn flatten(grammar: &Grammar, machine: &Machine, budget: &Budget) -> Result<Nfa> {
    let step = |state: StateId, item: &Item| {
        let arcs = &machine[state];
        arcs.binary_search_by_key(item, |arc| arc.0).ok().map(|at| arcs[at].1)
    };
    let mut nfa = Nfa::new(grammar.terminals().len());
    nfa.ensure_states(machine.count());
    if let Some(end) = step(0, &Item::Nonterminal(grammar.start())) {
        nfa.set_final(end);
    }
    for (source, &(item, target)) in machine.entries() {
        match item {
            Item::Terminal(terminal) => nfa.add_arc(source, terminal, target),
            Item::Nonterminal(lhs) => {
                budget.spend(cost::VISIT * grammar.rule_numbers(lhs).len())?;
                let ends = grammar.rules_of(lhs).filter_map(|rule| rule.rhs.iter().try_fold(source, step));
                for end in ends {
                    nfa.add_arc(end, EPSILON, target);
                }
            }
        }
    }
    Ok(nfa)
}
