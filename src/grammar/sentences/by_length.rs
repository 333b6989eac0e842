//! Builds the automaton of a grammar's sentences of one length. It has each sentence once, however many parse trees
//! that has, so its paths can be counted.
//!
//! All sets of strings are nodes of one acyclic graph, in which equal sets are the same node. A *slice* is the set of
//! strings of one length that finish a rule from some node of the grammar's trie.

use hashbrown::HashMap;

use crate::automaton::{Budget, KeySet, Nfa, RowSet, Rows, cost, deeper, strong_components};
use crate::error::Result;
use crate::grammar::parsing::trie::{Node, Trie, root};
use crate::grammar::{Arc, Grammar, Terminal};
use crate::language::Regular;

/// A non-empty set of strings of one length, as its number in `SentencesByLength::sets`.
type Set = u32;

/// The set that has only the empty string.
const ONLY_EPSILON: Set = 0;

/// The slices of a grammar, which are computed on demand. Those of shorter lengths are reused for longer ones.
pub(crate) struct SentencesByLength {
    grammar: Grammar,
    trie: Arc<Trie>,
    /// The length of the shortest way to finish a rule from each node.
    least: Vec<usize>,
    /// The group of each node of the trie. Nodes that lead to each other without reading have the same strings, and
    /// form one group.
    group_of: Vec<u32>,
    /// The nodes of each group.
    groups: Rows<Node>,
    /// The arcs of each set: its first terminals in order, each with the set of what follows it.
    sets: RowSet<(Terminal, Set)>,
    /// The slice of each group and length, or `None` if it is empty.
    slices: HashMap<(u32, usize), Option<Set>>,
    /// The known results of `concatenate`.
    concatenations: HashMap<(Set, Set), Set>,
    /// The known results of `unite`.
    unions: HashMap<Vec<Set>, Set>,
}

impl SentencesByLength {
    pub fn new(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        // If terminals overlapped, two different strings of terminals could stand for the same string of symbols.
        let grammar = grammar.disjoint(budget)?;
        let trie = grammar.trie().clone();
        let least = trie.shortest_rests(&grammar);

        // At a call, a node has all strings of the called nonterminal if the rest of the rule is nullable, and all
        // strings of the rest if the nonterminal is nullable. Cycles of such steps would make `slice` recurse for ever
        // at one length, so each strongly connected component is treated as a whole.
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

    /// The automaton of the sentences that have exactly `length` symbols.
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

    /// The strings of `length` that finish a rule from `node`, or `None` if there are none.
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

    /// Computes a slice as the union of what each edge from a node of `group` contributes.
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

            // A call divides the length between the called nonterminal and the rest of the rule, in each possible way.
            for &(called, next) in &trie.calls[node] {
                let Some(longest) = length.checked_sub(self.least[next as usize]) else { continue };
                let ends_rule = trie.scans[next].is_empty() && trie.calls[next].is_empty();
                for inside in self.least[called].max(if ends_rule { length } else { 0 })..=longest {
                    budget.spend(cost::LOOKUP)?;

                    // A part that is this very slice adds nothing new, and asking for it would never end.
                    let is_this_slice =
                        |node: Node, part: usize| part == length && self.group_of[node as usize] == group;
                    if is_this_slice(root(called), inside) || is_this_slice(next, length - inside) {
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

    /// The set with these arcs, which is added to the graph if it is new.
    fn intern(&mut self, arcs: &[(Terminal, Set)], budget: &Budget) -> Result<Set> {
        budget.spend(cost::ALLOCATE + cost::SORT * arcs.len())?;
        Ok(self.sets.insert(arcs).0)
    }

    /// The set of each string of `first` followed by each string of `second`.
    fn concatenate(&mut self, first: Set, second: Set, budget: &Budget) -> Result<Set> {
        // `ONLY_EPSILON` is the lowest number, so the maximum is the other set.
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

    /// The union of one or more `sets` of the same length.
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
