//! Describing to the user how a grammar is recursive.

use crate::automaton::KeySet;
use crate::error::counted;
use crate::grammar::{Components, Grammar, Item, Nonterminal, Recursion, Rule};

/// The number of steps of a derivation that are shown before it skips to its last. The value only keeps the line
/// readable.
const STEPS_SHOWN: usize = 12;

impl Grammar {
    /// The report on a grammar's recursion: its summary, and then a line for each recursive component, from the top
    /// down.
    pub fn analysis(&self) -> String {
        let grammar = self.reduced();
        let components = Components::of(&grammar);
        let mut lines = vec![self.summary()];
        if grammar.rules().len() < self.rules().len() {
            lines.push(format!("{} used in no sentence", counted(self.rules().len() - grammar.rules().len(), "rule")));
        }
        for id in components.ids().rev() {
            let kind = match components.recursion(id) {
                Recursion::None => continue,
                Recursion::Cyclic => "cyclic".to_owned(),
                Recursion::Left => "left-recursive".to_owned(),
                Recursion::Right => "right-recursive".to_owned(),
                Recursion::SelfEmbedding => format!("self-embedding: {}", grammar.embedding_in(&components, id)),
            };
            lines.push(format!("{} {kind}", grammar.show_component(components.members(id))));
        }
        if components.self_embedding().next().is_none() {
            lines.push("the language is regular, and `exact` compiles it".to_owned());
        }
        lines.join("\n")
    }

    /// Lists the members that the author has named. A component without any is a repetition within some rule.
    fn show_component(&self, members: &[Nonterminal]) -> String {
        let named = members.iter().filter(|&&member| !self.is_helper(self.name(member)));
        let names: KeySet<&str> = named.map(|&member| self.shown_name(member).as_str()).collect();
        if names.is_empty() {
            return format!("{{{} in {}}}", self.show(&[Item::Nonterminal(members[0])]), self.shown_name(members[0]));
        }
        format!("{{{}}}", Vec::from_iter(names).join(", "))
    }

    /// One line with the grammar's size and start symbol.
    pub fn summary(&self) -> String {
        let rules = counted(self.rules().len(), "rule");
        let nonterminals = counted(self.names().len(), "nonterminal");
        let terminals = counted(self.used_terminals().count(), "terminal");
        let kind = if self.is_weighted() { "weighted grammar" } else { "grammar" };
        format!("{kind}: {rules}, {nonterminals}, {terminals}, start {}", self.name(self.start()))
    }

    /// A derivation that shows self-embedding, if the useful rules have any.
    pub fn self_embedding(&self) -> Option<String> {
        let grammar = self.reduced();
        let components = Components::of(&grammar);
        components.self_embedding().last().map(|id| grammar.embedding_in(&components, id))
    }

    /// The text of a shortest derivation in which the first named member of the self-embedding component `id` derives itself
    /// with symbols on both sides.
    fn embedding_in(&self, components: &Components, id: u32) -> String {
        let members = components.members(id);
        let top = members.iter().copied().find(|&member| !self.is_helper(self.name(member))).unwrap_or(members[0]);
        // Breadth-first search. A node is a nonterminal on the spine of the derivation, and whether any symbols stand
        // to its left and to its right. For each node but the first, `came_by` has its predecessor, the rule and the
        // position in that rule.
        let mut reached: KeySet<(Nonterminal, bool, bool)> = KeySet::from_iter([(top, false, false)]);
        let mut came_by: Vec<(usize, &Rule, usize)> = Vec::new();
        let mut done = 0;
        while let Some(&(lhs, left, right)) = reached.get_index(done) {
            for rule in self.rules_of(lhs) {
                for (at, &item) in rule.rhs.iter().enumerate() {
                    let next = components
                        .member(id, item)
                        .map(|next| (next, left || at > 0, right || at + 1 < rule.rhs.len()));
                    if next.is_some_and(|next| reached.insert(next)) {
                        came_by.push((done, rule, at));
                    }
                }
            }
            done += 1;
        }

        let step_to = |node: usize| node.checked_sub(1).map(|index| came_by[index]);
        let last = reached.get_index_of(&(top, true, true)).and_then(step_to);
        let steps: Vec<_> = std::iter::successors(last, |step| step_to(step.0)).collect();

        let mut text = self.show(&[Item::Nonterminal(top)]);
        let mut before: Vec<Item> = Vec::new();
        let mut after_reversed: Vec<Item> = Vec::new();
        for (number, &(_, rule, at)) in steps.iter().rev().enumerate() {
            before.extend(&rule.rhs[..at]);
            after_reversed.extend(rule.rhs[at + 1..].iter().rev());
            if number < STEPS_SHOWN || number + 1 == steps.len() {
                let form: Vec<Item> =
                    before.iter().chain([&rule.rhs[at]]).chain(after_reversed.iter().rev()).copied().collect();
                text += &format!(" {} {}", if number > STEPS_SHOWN { "=>*" } else { "=>" }, self.show(&form));
            }
        }
        text
    }
}
