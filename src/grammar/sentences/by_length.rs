//! The sentences of one length as an automaton, which counts each once however many parses it has.
//!
//! All sets of strings of one length share one acyclic graph in which equal sets are the same node.

use hashbrown::HashMap;

use crate::automaton::{Budget, KeySet, Nfa, RowSet, Rows, cost, deeper, strong_components};
use crate::error::Result;
use crate::grammar::parsing::trie::{Node, Trie, root};
use crate::grammar::{Arc, Grammar, Terminal};
use crate::language::Regular;

/// A non-empty set of strings of one length: a row of `SentencesByLength::sets`.
type Set = u32;

const ONLY_EPSILON: Set = 0;

pub(crate) struct SentencesByLength {
    grammar: Grammar,
    trie: Arc<Trie>,
    /// The length of the shortest way to finish a rule from each node.
    least: Vec<usize>,
    /// Nodes that lead to each other without reading have the same strings; these are their groups.
    group_of: Vec<u32>,
    groups: Rows<Node>,
    /// Each set is its first terminals, in order, with the set that follows each.
    sets: RowSet<(Terminal, Set)>,
    slices: HashMap<(u32, usize), Option<Set>>,
    concatenations: HashMap<(Set, Set), Set>,
    unions: HashMap<Vec<Set>, Set>,
}

impl SentencesByLength {
    pub fn new(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        let grammar = grammar.disjoint(budget)?;
        let trie = grammar.trie().clone();
        let least = trie.shortest_rests(&grammar);
        let without_reading = |node: Node| {
            let either =
                trie.calls[node].iter().flat_map(|&(called, next)| [(root(called), next), (next, root(called))]);
            either.filter(|&(_, other)| least[other as usize] == 0).map(|(node, _)| node)
        };
        let (group_of, count) = strong_components(least.len(), without_reading);
        let groups = Rows::group(count, group_of.iter().copied().zip(0..));
        let mut sets = RowSet::default();
        sets.insert(&[]);
        Ok(Self {
            grammar,
            trie,
            least,
            group_of,
            groups,
            sets,
            slices: HashMap::new(),
            concatenations: HashMap::new(),
            unions: HashMap::new(),
        })
    }

    pub fn of_length(&mut self, length: usize, budget: &Budget) -> Result<Regular> {
        let mut states: KeySet<Set> = self.slice(root(self.grammar.start()), length, budget)?.into_iter().collect();
        let mut nfa = Nfa::new(self.grammar.terminals().len());
        let mut state = 0;
        while let Some(&set) = states.get_index(state as usize) {
            for &(terminal, rest) in &self.sets.rows()[set] {
                nfa.add_arc(state, terminal, states.insert_full(rest).0 as u32);
            }
            nfa.ensure_states(states.len());
            if set == ONLY_EPSILON {
                nfa.set_final(state);
            }
            state += 1;
        }
        Ok(Regular::over(self.grammar.terminals(), &nfa.into_dfa(budget)?))
    }

    /// The strings of `length` that finish a rule from `node`.
    fn slice(&mut self, node: Node, length: usize, budget: &Budget) -> Result<Option<Set>> {
        if length < self.least[node as usize] {
            return Ok(None);
        }
        if length == 0 {
            return Ok(Some(ONLY_EPSILON));
        }
        let group = self.group_of[node as usize];
        if let Some(&known) = self.slices.get(&(group, length)) {
            return Ok(known);
        }
        let slice = deeper(|| self.slice_of_group(group, length, budget))?;
        self.slices.insert((group, length), slice);
        Ok(slice)
    }

    fn slice_of_group(&mut self, group: u32, length: usize, budget: &Budget) -> Result<Option<Set>> {
        let trie = self.trie.clone();
        let mut pieces = Vec::new();
        for member in 0..self.groups[group].len() {
            let node = self.groups[group][member];
            budget.spend(2 * cost::SET_UP + cost::VISIT * trie.scans[node].len())?;
            let mut arcs = Vec::new();
            for &(terminal, next) in &trie.scans[node] {
                arcs.extend(self.slice(next, length - 1, budget)?.map(|rest| (terminal, rest)));
            }
            if !arcs.is_empty() {
                pieces.push(self.intern(&arcs, budget)?);
            }
            for &(called, next) in &trie.calls[node] {
                let Some(longest) = length.checked_sub(self.least[next as usize]) else { continue };
                let ends_rule = trie.scans[next].is_empty() && trie.calls[next].is_empty();
                for inside in self.least[called].max(if ends_rule { length } else { 0 })..=longest {
                    budget.spend(cost::LOOKUP)?;
                    let is_own = |node: Node, part: usize| part == length && self.group_of[node as usize] == group;
                    if is_own(root(called), inside) || is_own(next, length - inside) {
                        continue;
                    }
                    if let Some(rest) = self.slice(next, length - inside, budget)?
                        && let Some(first) = self.slice(root(called), inside, budget)?
                    {
                        pieces.push(self.concatenate(first, rest, budget)?);
                    }
                }
            }
        }
        if pieces.is_empty() { Ok(None) } else { self.unite(pieces, budget).map(Some) }
    }

    fn intern(&mut self, arcs: &[(Terminal, Set)], budget: &Budget) -> Result<Set> {
        budget.spend(cost::ALLOCATE + cost::SORT * arcs.len())?;
        Ok(self.sets.insert(arcs).0)
    }

    fn concatenate(&mut self, first: Set, second: Set, budget: &Budget) -> Result<Set> {
        if first == ONLY_EPSILON || second == ONLY_EPSILON {
            return Ok(first.max(second));
        }
        if let Some(&known) = self.concatenations.get(&(first, second)) {
            return Ok(known);
        }
        let mut arcs = self.sets.rows()[first].to_vec();
        for (_, rest) in &mut arcs {
            *rest = deeper(|| self.concatenate(*rest, second, budget))?;
        }
        let set = self.intern(&arcs, budget)?;
        self.concatenations.insert((first, second), set);
        Ok(set)
    }

    fn unite(&mut self, mut sets: Vec<Set>, budget: &Budget) -> Result<Set> {
        sets.sort_unstable();
        sets.dedup();
        if let [only] = sets[..] {
            return Ok(only);
        }
        if let Some(&known) = self.unions.get(&sets) {
            return Ok(known);
        }
        let mut all: Vec<(Terminal, Set)> = sets.iter().flat_map(|&set| &self.sets.rows()[set]).copied().collect();
        budget.spend(cost::SORT * all.len())?;
        all.sort_unstable();
        let mut arcs = Vec::new();
        for run in all.chunk_by(|a, b| a.0 == b.0) {
            arcs.push((run[0].0, deeper(|| self.unite(run.iter().map(|arc| arc.1).collect(), budget))?));
        }
        let set = self.intern(&arcs, budget)?;
        self.unions.insert(sets, set);
        Ok(set)
    }
}
