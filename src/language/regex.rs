//! An expression for an automaton, by eliminating states, the cheapest first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::Regular;
use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

/// A union of concatenations, and perhaps of ε.
#[derive(Clone, Default)]
struct Expression {
    /// Each alternative is a list of factors that bind as tightly as a repetition.
    alternatives: Vec<Vec<String>>,
    has_epsilon: bool,
}

impl Expression {
    fn size(&self) -> usize {
        self.alternatives.iter().flatten().map(String::len).sum()
    }

    fn add(&mut self, factors: Vec<String>) {
        if factors.is_empty() {
            self.has_epsilon = true;
        } else {
            self.alternatives.push(factors);
        }
    }

    fn union(&self) -> String {
        self.alternatives.iter().map(|factors| factors.join(" ")).collect::<Vec<_>>().join(" | ")
    }

    /// Everything but ε, ready for a postfix operator.
    fn operand(&self) -> String {
        match &self.alternatives[..] {
            [only] if only.len() == 1 && !only[0].ends_with(['*', '+', '?']) => only[0].clone(),
            _ => format!("({})", self.union()),
        }
    }

    fn factors(&self) -> Vec<String> {
        match &self.alternatives[..] {
            [] => Vec::new(),
            _ if self.has_epsilon => vec![self.operand() + "?"],
            [only] => only.clone(),
            _ => vec![self.operand()],
        }
    }

    /// `before`, any number of this, and `after`; with `x x*` as `x+`.
    fn looped_between(&self, before: &Self, after: &Self) -> Vec<String> {
        let (mut factors, body) = (before.factors(), self.factors());
        if !body.is_empty() {
            let once_already = !self.has_epsilon && factors.ends_with(&body);
            factors.truncate(factors.len() - if once_already { body.len() } else { 0 });
            factors.push(self.operand() + if once_already { "+" } else { "*" });
        }
        factors.extend(after.factors());
        factors
    }
}

struct Elimination {
    arcs: Vec<BTreeMap<usize, Expression>>,
    sources: Vec<BTreeSet<usize>>,
}

impl Elimination {
    fn add(&mut self, source: usize, factors: Vec<String>, target: usize) {
        self.arcs[source].entry(target).or_default().add(factors);
        self.sources[target].insert(source);
    }

    /// Roughly the length of the text that eliminating `state` writes.
    fn cost(&self, state: usize) -> usize {
        let incoming: usize = self.sources[state].iter().map(|&source| self.arcs[source][&state].size()).sum();
        let outgoing: usize = self.arcs[state].values().map(Expression::size).sum();
        incoming * self.arcs[state].len() + outgoing * self.sources[state].len()
    }

    fn eliminate(&mut self, state: usize, budget: &Budget) -> Result<()> {
        let cycle = self.arcs[state].remove(&state).unwrap_or_default();
        self.sources[state].remove(&state);
        let onward = std::mem::take(&mut self.arcs[state]);
        for &target in onward.keys() {
            self.sources[target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let before = self.arcs[source].remove(&state).unwrap_or_default();
            for (&target, after) in &onward {
                let size = before.size() + cycle.size() + after.size();
                budget.reserve(4 * size)?;
                budget.spend(size)?;
                self.add(source, cycle.looped_between(&before, after), target);
            }
        }
        Ok(())
    }
}

impl Regular {
    /// An expression of the script language for this language. It can be exponentially longer than the automaton.
    pub fn regex(&self, budget: &Budget) -> Result<String> {
        let transitions = self.transitions(budget)?;
        let expressions = transitions.expressions(budget)?;
        let (start, end) = (transitions.finals.len(), transitions.finals.len() + 1);
        let mut graph = Elimination { arcs: vec![BTreeMap::new(); end + 1], sources: vec![BTreeSet::new(); end + 1] };
        graph.add(start, Vec::new(), 0);
        for (arcs, state) in transitions.arcs.iter().zip(0..) {
            budget.spend(cost::SPELL * arcs.len())?;
            // Where `.` is the only wildcard, it takes in the symbols that go the same way.
            let with_any = arcs
                .first()
                .filter(|arc| arc.0 == Letter::OTHER && transitions.alphabet.patterns().len() == 1)
                .map(|arc| arc.1);
            if let Some(target) = with_any {
                let others =
                    Letter::all(expressions.len()).filter(|&letter| arcs.binary_search(&(letter, target)).is_err());
                let exceptions: String = others.map(|letter| format!(" - {}", expressions[letter])).collect();
                graph.add(
                    state,
                    vec![if exceptions.is_empty() { ".".to_owned() } else { format!("(.{exceptions})") }],
                    target as usize,
                );
            }
            for &(letter, target) in arcs.iter().filter(|arc| Some(arc.1) != with_any) {
                graph.add(state, vec![expressions[letter].clone()], target as usize);
            }
        }
        for state in (0..start).filter(|&state| transitions.finals[state]) {
            graph.add(state, Vec::new(), end);
        }
        let mut queue: BinaryHeap<_> = (0..start).map(|state| (Reverse(graph.cost(state)), state)).collect();
        while let Some((Reverse(cost), state)) = queue.pop() {
            budget.spend(cost::VISIT * (graph.arcs[state].len() + graph.sources[state].len()))?;
            match graph.cost(state) {
                higher if higher > cost => queue.push((Reverse(higher), state)),
                _ => graph.eliminate(state, budget)?,
            }
        }
        Ok(match graph.arcs[start].get(&end) {
            None => "∅".to_owned(),
            Some(all) if all.alternatives.is_empty() => "ε".to_owned(),
            Some(all) if all.has_epsilon => format!("ε | {}", all.union()),
            Some(all) => all.union(),
        })
    }
}
