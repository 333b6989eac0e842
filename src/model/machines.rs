//! A machine for each nonterminal: a probabilistic automaton of its rules, with equal prefixes and suffixes shared.
//!
//! A node with many choices is cut into *tiers*: it keeps the likely choices, and has an ε-arc to a node for the rest.
//! So a caller can get a copy of the likely choices alone.

use hashbrown::HashMap;

use super::distribution;
use crate::automaton::{Budget, Rows, cost};
use crate::error::{Error, Result};
use crate::grammar::{Components, Cycle, Grammar, Nonterminal, Recursion, Terminal};
use crate::id::{Id, id_type};
use crate::sorting::Order;
use crate::symbol::Label;

/// A new tier begins at a choice with less than this share of the probability of the current tier's likeliest. A round
/// figure, not tuned: narrower tiers allow finer copies, but need more ε-arcs.
const TIER_RATIO: f64 = 0.25;
/// Left recursion is removed from a self-embedding component only if that takes at most twice its rules, plus this
/// many. A round figure, not tuned: a higher one gives closer models, from larger machines.
const SPARE_RULES: usize = 500;
/// The number of low bits of a probability that are ignored when nodes are compared, so that rounding errors seldom
/// keep equal nodes apart.
const ROUNDED_BITS: u32 = 10;

id_type! {
    /// A state of some machine.
    Node
}

/// The node at which every machine ends. It has no choices.
pub(super) const END: Node = Node::NONE;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Read(Terminal),
    Call(Nonterminal),
    /// An ε-arc: to the next tier, or to [`END`].
    Pass,
}

/// An arc of a machine.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub action: Action,
    pub target: Node,
    pub probability: f64,
}

/// The machines of all nonterminals, with their nodes numbered together.
pub(super) struct Machines {
    pub terminals: Vec<Label>,
    pub start: Nonterminal,
    /// The first node of each nonterminal.
    pub roots: Vec<Node>,
    /// For each node, the nonterminal whose machine it is in.
    pub owners: Vec<Nonterminal>,
    /// The arcs of each node. Their probabilities sum to 1.
    pub choices: Rows<Choice, Node>,
}

/// What makes two nodes the same: the owner, and each choice with the rounded bits of its probability.
type Signature = (Nonterminal, Vec<(Action, Node, u64)>);

/// Removes left recursion where that is affordable, and normalises the weights again. An automaton would have to guess
/// the depth of a left recursion before the first word, with a copy of that word for each guess.
fn without_left_recursion(distribution: &Grammar, budget: &Budget) -> Result<Grammar> {
    let components = Components::of(distribution);
    let worth_copying = |cycle: &Cycle| {
        let rules: usize = cycle.members.iter().map(|&member| distribution.rule_numbers(member).len()).sum();
        let could_be_exact = components.recursion(components.id(cycle.members[0])) != Recursion::SelfEmbedding;
        could_be_exact || cycle.goals.len() * rules <= 2 * rules + SPARE_RULES
    };
    let turned = distribution.without_recursive_heads(worth_copying, budget)?.normalised(budget)?;
    let (turned, _total) = turned
        .ok_or_else(|| Error::limit("the grammar's weights cannot be normalised: their total does not converge"))?;
    Ok(turned)
}

impl Machines {
    pub fn of(distribution: &Grammar, budget: &Budget) -> Result<Self> {
        let grammar = without_left_recursion(&distribution::cut_by(distribution, &[], budget)?, budget)?;

        // The trie of the rules shares their prefixes. Its nodes are called dots. The first dots are the roots, one for
        // each nonterminal, and every other dot inherits its owner from its parent.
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

        // Each dot gets the total weight of the rules that pass it, and a node. Children come before parents in this
        // order, so equal suffixes already have equal nodes, and `known` can merge them.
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

    /// Makes the nodes for one dot, and returns the first. `choices` are sorted by falling weight, and need not sum to
    /// 1.
    ///
    /// `stop` is the choice to end the rule here. It costs only one arc, and so stays in the first tier.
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
