//! A grammar as a recursive transition network: a few minimal automata, the *machines*, that call one another.
//!
//! Small nonterminals are substituted into their callers, and left and right recursion become loops. The calls that
//! remain are those of self-embedding, and of nonterminals too large to copy. The language stays the same.

use hashbrown::HashMap;

use crate::automaton::{ArcLabel, Budget, Dfa, EPSILON, KeySet, Nfa, StateId, allowance, cost};
use crate::error::Result;
use crate::grammar::{Grammar, Invariant, Item, Nonterminal};
use crate::id::Id;
use crate::sorting::Order;
use crate::symbol::Letter;

// Substitution makes the reference exact at more calls, but makes each copy of a machine larger. The constants that
// balance the two are round figures, not tuned one by one.

/// A nonterminal is not substituted if its copies would add more states than this.
const MOST_GROWTH: usize = 256;
/// The first limit on growth above 0, and the factor by which the limit rises when no substitution is within it.
const GROWTH_STEP: usize = 4;
/// A substitution is discarded if the result has more than this many times the states of its parts, plus
/// `SPARE_STATES`.
const MOST_BLOW_UP: usize = 2;
const SPARE_STATES: usize = 16;

/// A call site: a nonterminal that is called, and the state to return to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub callee: Nonterminal,
    pub target: StateId,
}

/// The right-hand sides of one nonterminal, as a minimal automaton over terminals and nonterminals.
#[derive(Clone)]
pub(super) struct Machine {
    /// What each letter of `dfa` stands for.
    pub items: Vec<Item>,
    pub dfa: Dfa,
    /// The distinct call sites, sorted.
    pub sites: Vec<Site>,
    /// Each call, as its source state and the position of its site in `sites`.
    pub calls: Vec<(StateId, usize)>,
}

impl Machine {
    fn new(items: Vec<Item>, dfa: Dfa) -> Self {
        let mut callees = vec![Vec::new(); dfa.classes()];
        for (class, letter) in dfa.live_letters() {
            callees[class].extend(items[letter].nonterminal());
        }
        let mut arcs = Vec::new();
        for (source, arc) in dfa.all_arcs() {
            for &callee in &callees[arc.class] {
                arcs.push((source, Site { callee, target: arc.target }));
            }
        }
        let mut sites: Vec<Site> = arcs.iter().map(|&(_, site)| site).collect();
        sites.sort_unstable();
        sites.dedup();
        let calls = arcs.iter().map(|&(source, site)| (source, sites.partition_point(|&other| other < site))).collect();
        Self { items, dfa, sites, calls }
    }

    fn of_rules(grammar: &Grammar, lhs: Nonterminal, budget: &Budget) -> Result<Self> {
        let items: KeySet<Item> = grammar.rules_of(lhs).flat_map(|rule| rule.rhs.iter().copied()).collect();
        let mut nfa = Nfa::new(items.len());
        let end = nfa.add_state();
        nfa.set_final(end);
        for rule in grammar.rules_of(lhs) {
            nfa.add_path(0, rule.rhs.iter().filter_map(|item| items.get_index_of(item)).map(Letter::new), end);
        }
        Ok(Self::new(items.into_iter().collect(), nfa.into_dfa(budget)?))
    }

    /// For each state, the weight under `invariant` of the symbols on a path from the start to it. All such paths have
    /// the same weight, because all strings of the nonterminal do.
    pub fn residues(&self, invariant: &Invariant) -> Vec<u32> {
        let mut weights = vec![0; self.dfa.classes()];
        for (class, letter) in self.dfa.live_letters() {
            weights[class] = invariant.of(self.items[letter]);
        }
        let mut residues = vec![0; self.dfa.states()];
        let mut reached = KeySet::from_iter([0]);
        let mut done = 0;
        while let Some(&state) = reached.get_index(done) {
            for arc in self.dfa.arcs(state) {
                residues[arc.target.index()] = (residues[state.index()] + weights[arc.class]) % invariant.modulus;
                reached.insert(arc.target);
            }
            done += 1;
        }
        residues
    }

    fn calls_any(&self, wanted: impl Fn(Nonterminal) -> bool) -> bool {
        self.sites.iter().any(|site| wanted(site.callee))
    }

    /// For each class of this machine, an arc label in `nfa`, whose letters are `items`. The calls of `omitted`
    /// nonterminals are left out of the labels.
    fn labels(&self, nfa: &mut Nfa, items: &KeySet<Item>, omitted: impl Fn(Nonterminal) -> bool) -> Vec<ArcLabel> {
        let kept =
            self.dfa.live_letters().filter(|&(_, letter)| !self.items[letter].nonterminal().is_some_and(&omitted));
        let members: Vec<_> = kept
            .filter_map(|(class, letter)| Some((class, Letter::new(items.get_index_of(&self.items[letter])?))))
            .collect();
        nfa.labels_for(&self.dfa, members.iter().copied())
    }

    fn used_items(&self) -> impl Iterator<Item = Item> {
        self.dfa.live_letters().map(|(_, letter)| self.items[letter])
    }

    /// This machine with a copy of each `chosen` machine in place of the calls to it.
    fn substituted(&self, all: &[Self], chosen: &[bool], budget: &Budget) -> Result<Self> {
        let callees: KeySet<Nonterminal> =
            self.sites.iter().map(|site| site.callee).filter(|&callee| chosen[callee]).collect();
        let items: KeySet<Item> =
            self.used_items().chain(callees.iter().flat_map(|&callee| all[callee].used_items())).collect();
        let mut nfa = Nfa::new(items.len());
        let caller_labels = self.labels(&mut nfa, &items, |callee| chosen[callee]);
        let labels: HashMap<_, _> =
            callees.iter().map(|&callee| (callee, all[callee].labels(&mut nfa, &items, |_| false))).collect();
        let first = nfa.add_copy(&self.dfa, &caller_labels, budget)?;
        nfa.add_arc(0, EPSILON, first);
        for state in self.dfa.final_states() {
            nfa.set_final(first + state);
        }
        let entries = nfa.add_states(self.sites.len());
        // A copy serves all calls of one site, since they return to the same state.
        for (&Site { callee, target }, entry) in self.sites.iter().zip(entries..) {
            if chosen[callee] {
                nfa.add_between(entry, &all[callee].dfa, &labels[&callee], first + target, budget)?;
            }
        }
        for &(source, site) in &self.calls {
            nfa.add_arc(first + source, EPSILON, entries + site as StateId);
        }
        Ok(Self::new(items.into_iter().collect(), nfa.into_dfa(budget)?))
    }

    /// Turns the direct left and right recursion of `lhs`, this machine's nonterminal, into loops. The machine is
    /// returned unchanged if it has none, or if determinising the result is too costly.
    fn with_loops(self, lhs: Nonterminal, budget: &Budget) -> Result<Self> {
        let mut recursive_calls = Vec::new();
        for &(source, site) in &self.calls {
            if self.sites[site].callee == lhs {
                recursive_calls.push((source, self.sites[site].target));
            }
        }
        if !recursive_calls.iter().any(|&(source, target)| source == 0 || self.dfa.is_final(target)) {
            return Ok(self);
        }
        let items: KeySet<Item> = self.used_items().collect();
        let lhs_letter = Letter::new(items.get_index_of(&Item::Nonterminal(lhs)).unwrap_or(0));
        let mut nfa = Nfa::new(items.len());
        let labels = self.labels(&mut nfa, &items, |callee| callee == lhs);

        // State 0 is a fresh start, and `end` the only final state. Each old state has a twin with the same arcs, at
        // which a right-hand side cannot end. Being at a twin so means that at least one more symbol must follow.
        let end = nfa.add_state();
        let first = nfa.add_states(self.dfa.states());
        let twins = nfa.add_states(self.dfa.states());
        nfa.set_final(end);
        for state in StateId::all(self.dfa.states()) {
            nfa.add_arc(first + state, EPSILON, twins + state);
            for arc in self.dfa.arcs(state) {
                nfa.add_arc(twins + state, labels[arc.class], first + arc.target);
            }
        }
        for arc in self.dfa.arcs(0) {
            nfa.add_arc(0, labels[arc.class], first + arc.target);
        }
        for state in self.dfa.final_states() {
            nfa.add_arc(first + state, EPSILON, end);
        }
        if self.dfa.is_final(0) {
            nfa.add_arc(0, EPSILON, end);
        }

        // Left recursion: after a whole phrase, go on as if the call at the start had just returned.
        for (source, target) in recursive_calls {
            if source == 0 {
                nfa.add_arc(end, EPSILON, first + target);
            }
            // Right recursion: in place of a call at the end, start again.
            if self.dfa.is_final(target) {
                nfa.add_arc(twins + source, EPSILON, 0);
            }
            // What is left of the call is self-embedding: something stands before it, and something must follow.
            nfa.add_arc(twins + source, lhs_letter, twins + target);
        }
        let looped = budget.trial(allowance::MACHINE, || nfa.into_dfa(budget))?;
        Ok(looped.map_or(self, |dfa| Self::new(items.into_iter().collect(), dfa)))
    }
}

/// The machine of each nonterminal of a reduced grammar. A machine that the start does not reach after the
/// substitutions is stale, and must be ignored.
///
/// Once the reachable machines have more than `most_states` together, no substitution that adds states is begun.
pub(super) fn machines(grammar: &Grammar, most_states: usize, budget: &Budget) -> Result<Vec<Machine>> {
    let build = |lhs| Machine::of_rules(grammar, lhs, budget)?.with_loops(lhs, budget);
    let mut all: Vec<Machine> = grammar.nonterminals().map(build).collect::<Result<_>>()?;
    let mut is_kept = vec![false; all.len()];
    is_kept[grammar.start()] = true;
    budget.trial(budget.allowance(allowance::SUBSTITUTION), || {
        // The cheapest substitutions go first, and dearer ones only when no others are left.
        let mut most_growth = 0;
        while most_growth <= MOST_GROWTH {
            let live = reachable(&all, grammar.start());
            if most_growth > 0 && live.iter().map(|&each| all[each].dfa.states()).sum::<usize>() > most_states {
                break;
            }
            budget.spend(live.iter().map(|&each| cost::VISIT * (1 + all[each].sites.len())).sum())?;
            let chosen = cheap_to_substitute(&all, &live, &is_kept, most_growth);
            if !chosen.contains(&true) {
                most_growth = (GROWTH_STEP * most_growth).max(GROWTH_STEP);
            }
            for &caller in &live {
                if !all[caller].calls_any(|callee| chosen[callee]) {
                    continue;
                }
                let machine = &all[caller];
                let copied =
                    machine.sites.iter().filter(|site| chosen[site.callee]).map(|site| all[site.callee].dfa.states());
                let expected = machine.dfa.states() + copied.sum::<usize>();
                let result = budget.trial(allowance::MACHINE, || {
                    machine.substituted(&all, &chosen, budget)?.with_loops(caller, budget)
                })?;

                // Determinising can blow the copies up. The callees of such a caller are never substituted again.
                match result.filter(|result| result.dfa.states() <= MOST_BLOW_UP * expected + SPARE_STATES) {
                    Some(result) => all[caller] = result,
                    None => {
                        for site in &machine.sites {
                            is_kept[site.callee] |= chosen[site.callee];
                        }
                    }
                }
            }
        }
        Ok(())
    })?;
    Ok(all)
}

/// The nonterminals that `start` calls, directly or not, and `start` itself, in breadth-first order.
pub(super) fn reachable(all: &[Machine], start: Nonterminal) -> KeySet<Nonterminal> {
    let mut reached = KeySet::from_iter([start]);
    let mut done = 0;
    while let Some(&caller) = reached.get_index(done) {
        reached.extend(all[caller].sites.iter().map(|site| site.callee));
        done += 1;
    }
    reached
}

/// For each nonterminal, whether to substitute it next. The copies of each chosen machine add at most `most_growth`
/// states by estimate, and no chosen machine calls a chosen one, so all can be substituted at once.
fn cheap_to_substitute(all: &[Machine], live: &KeySet<Nonterminal>, is_kept: &[bool], most_growth: usize) -> Vec<bool> {
    let mut uses = vec![0_usize; all.len()];
    for site in live.iter().flat_map(|&caller| &all[caller].sites) {
        uses[site.callee] += 1;
    }

    // The first copy replaces the machine itself, so only the further uses add anything.
    let growth = |each: Nonterminal| {
        (all[each].dfa.states().saturating_sub(2) + all[each].sites.len().saturating_sub(1))
            * uses[each].saturating_sub(1)
    };
    let mut candidates: Vec<Nonterminal> =
        live.iter().rev().copied().filter(|&each| !is_kept[each] && growth(each) <= most_growth).collect();

    // Choose greedily: first the machines that call nothing, and the cheaper before the dearer.
    candidates.order_by_key(|&each| (!all[each].sites.is_empty(), growth(each)));
    let mut chosen = vec![false; all.len()];
    let mut is_called = vec![false; all.len()];
    for each in candidates {
        if !is_called[each] && !all[each].calls_any(|callee| callee == each || chosen[callee]) {
            chosen[each] = true;
            for site in &all[each].sites {
                is_called[site.callee] = true;
            }
        }
    }
    chosen
}
