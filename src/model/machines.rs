//! A machine for each nonterminal: its rules with equal beginnings and equal endings shared.
//!
//! A node with many choices is cut into *tiers*: it has the likely ones itself, and passes on to a node for the rest. So
//! a caller can have its own copy of the likely choices alone.

use hashbrown::HashMap;

use super::distribution;
use crate::automaton::{Budget, Rows, cost};
use crate::error::{Error, Result};
use crate::grammar::{Components, Cycle, Grammar, Nonterminal, Recursion, Terminal};
use crate::id::{Id, id_type};
use crate::sorting::Order;
use crate::symbol::Label;

/// A tier's least likely choice has at least this share of its likeliest.
const TIER_RATIO: f64 = 0.25;
/// Removing left recursion from a self-embedding set may add so many rules, beyond one more copy of them.
const SPARE_RULES: usize = 500;
/// Probabilities that differ in no more than so many last bits count as equal.
const ROUNDED_BITS: u32 = 10;

id_type! {
    /// A state of some machine.
    Node
}

/// Where every machine ends. It has no choices.
pub(super) const END: Node = Node::NONE;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Read(Terminal),
    Call(Nonterminal),
    Pass,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub action: Action,
    pub target: Node,
    pub probability: f64,
}

pub(super) struct Machines {
    pub terminals: Vec<Label>,
    pub start: Nonterminal,
    /// The first node of each nonterminal.
    pub roots: Vec<Node>,
    pub owners: Vec<Nonterminal>,
    /// Their probabilities sum to 1.
    pub choices: Rows<Choice, Node>,
}

/// What makes two nodes the same.
type Signature = (Nonterminal, Vec<(Action, Node, u64)>);

/// Left recursion would have to guess its depth before the first word, with a copy of that word for each guess.
fn without_left_recursion(distribution: &Grammar, budget: &Budget) -> Result<Grammar> {
    let components = Components::of(distribution);
    let worth_copying = |cycle: &Cycle| {
        let rules: usize = cycle.members.iter().map(|&member| distribution.rule_numbers(member).len()).sum();
        let could_be_exact = components.recursion(components.id(cycle.members[0])) != Recursion::SelfEmbedding;
        could_be_exact || cycle.goals.len() * rules <= 2 * rules + SPARE_RULES
    };
    let turned = distribution.without_recursive_heads(worth_copying, budget)?.normalised(budget)?;
    let (turned, _total) = turned.ok_or_else(|| Error::limit("the weights of the grammar's rules do not settle"))?;
    Ok(turned)
}

impl Machines {
    pub fn of(distribution: &Grammar, budget: &Budget) -> Result<Self> {
        let grammar = without_left_recursion(&distribution::cut_by(distribution, &[], budget)?, budget)?;
        let trie = grammar.trie();
        let dots = trie.completes.len();
        let mut owners: Vec<Nonterminal> = grammar.nonterminals().collect();
        owners.resize(dots, Nonterminal::NONE);
        let after = |dot: u32| {
            let reads = trie.scans[dot].iter().map(|&(terminal, next)| (Action::Read(terminal), next));
            reads.chain(trie.calls[dot].iter().map(|&(called, next)| (Action::Call(called), next)))
        };
        for dot in u32::all(dots) {
            for (_, next) in after(dot) {
                owners[next.index()] = owners[dot.index()];
            }
        }

        let terminals = grammar.terminals().to_vec();
        let start = grammar.start();
        let mut machines = Self { terminals, start, roots: Vec::new(), owners: Vec::new(), choices: Rows::default() };
        // For each dot, the weight of the rules that pass it, and its node.
        let mut weights = vec![0.0; dots];
        let mut nodes = vec![END; dots];
        let mut known = HashMap::new();
        for dot in u32::all(dots).rev() {
            let choice = |action, target, probability| Choice { action, target, probability };
            let mut choices: Vec<Choice> =
                after(dot).map(|(action, next)| choice(action, nodes[next.index()], weights[next.index()])).collect();
            budget.spend(cost::INTERN * (1 + choices.len()))?;
            choices.order_by(|one, other| other.probability.total_cmp(&one.probability));
            let ending = trie.rules_ending[dot].iter().map(|rule| grammar.rules()[rule.index()].weight);
            let stop = ending.reduce(|sum, weight| sum + weight).map(|weight| choice(Action::Pass, END, weight));
            weights[dot.index()] = choices.iter().chain(&stop).map(|choice| choice.probability).sum();
            if !choices.is_empty() {
                nodes[dot.index()] = machines.in_tiers(choices, stop, owners[dot.index()], &mut known);
            }
        }
        machines.roots = nodes[..grammar.names().len()].to_vec();
        Ok(machines)
    }

    /// `choices` have any weights, the heaviest first. To stop costs only an arc, so that stays in the first tier.
    fn in_tiers(
        &mut self,
        mut choices: Vec<Choice>,
        stop: Option<Choice>,
        owner: Nonterminal,
        known: &mut HashMap<Signature, Node>,
    ) -> Node {
        let mut starts = vec![0];
        for at in 1..choices.len().saturating_sub(1) {
            if choices[at].probability < TIER_RATIO * choices[starts[starts.len() - 1]].probability {
                starts.push(at);
            }
        }
        // The last tier is made first, since each passes on to the one after it.
        let mut rest: Option<Choice> = None;
        for start in starts.into_iter().rev() {
            let mut tier = choices.split_off(start);
            tier.extend(rest);
            if start == 0 {
                tier.extend(stop);
            }
            let weight: f64 = tier.iter().map(|choice| choice.probability).sum();
            for choice in &mut tier {
                choice.probability /= weight;
            }
            let rounded =
                |choice: &Choice| (choice.action, choice.target, choice.probability.to_bits() >> ROUNDED_BITS);
            let target = *known.entry((owner, tier.iter().map(rounded).collect())).or_insert_with(|| {
                self.choices.push_row(tier);
                self.owners.push(owner);
                Node::new(self.owners.len() - 1)
            });
            rest = Some(Choice { action: Action::Pass, target, probability: weight });
        }
        rest.map_or(END, |first| first.target)
    }
}
