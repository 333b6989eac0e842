//! The graph of which rule uses which. Readers consult it to choose or question the start rule, in notations that do
//! not declare one. The BNF reader also uses it to tell lexical rules from syntactic ones.

use crate::automaton::{KeySet, Rows, strong_components};
use crate::error::{Warning, some_of};
use crate::sorting::Order;

/// The rules of a file, numbered in their order, and the other rules that each refers to.
#[derive(Default)]
pub(super) struct Uses<'a> {
    names: Vec<&'a str>,
    /// For each rule, the numbers of the rules that it refers to, apart from itself.
    used: Rows<usize>,
}

impl<'a> Uses<'a> {
    /// Adds the next rule, with the numbers of the rules that its body refers to.
    pub fn add(&mut self, name: &'a str, used: impl Iterator<Item = usize>) {
        let rule = self.names.len();
        self.names.push(name);
        self.used.push_row(used.filter(|&other| other != rule));
    }

    /// The rules that are reachable from `start`, including `start` itself.
    pub fn reached(&self, start: usize) -> KeySet<usize> {
        let mut reached = KeySet::from_iter([start]);
        let mut done = 0;
        while let Some(&rule) = reached.get_index(done) {
            reached.extend(&self.used[rule as u32]);
            done += 1;
        }
        reached
    }

    /// The number of each rule's strongly connected component, and how many components there are.
    fn components(&self) -> (Vec<u32>, usize) {
        strong_components(self.names.len(), |rule: u32| self.used[rule].iter().map(|&other| other as u32))
    }

    /// For each rule, whether it is mutually recursive with another rule. Referring to itself does not count.
    pub fn is_recursive_through_others(&self) -> Vec<bool> {
        let (component_of, _) = self.components();
        let is_recursive =
            |rule: usize| self.used[rule as u32].iter().any(|&other| component_of[other] == component_of[rule]);
        (0..self.names.len()).map(is_recursive).collect()
    }

    /// Extends `is_marked` to every rule from which a marked rule is reachable. The rules of one strongly connected
    /// component must be marked alike.
    pub fn with_their_users(&self, mut is_marked: Vec<bool>) -> Vec<bool> {
        let (component_of, _) = self.components();

        // A rule uses only rules of the same component or of lower ones, so one pass in this order is enough.
        let mut rules: Vec<usize> = (0..self.names.len()).collect();
        rules.order_by_key(|&rule| component_of[rule]);
        for rule in rules {
            is_marked[rule] |= self.used[rule as u32].iter().any(|&other| is_marked[other]);
        }
        is_marked
    }

    /// The rules of each strongly connected component that no rule outside it uses.
    pub fn unused_components(&self) -> Vec<Vec<usize>> {
        let (component_of, count) = self.components();
        let mut components = vec![Vec::new(); count];
        let mut is_used = vec![false; count];
        for (rule, &component) in component_of.iter().enumerate() {
            components[component as usize].push(rule);
            for &other in &self.used[rule as u32] {
                is_used[component_of[other] as usize] |= component_of[other] != component;
            }
        }
        components.into_iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(component, _)| component).collect()
    }

    /// Warns if the first rule, which is the default start, reaches less than half of the rules.
    ///
    /// A standard often begins with a small part, and a user who names no start may not expect that part's language.
    /// Only the first `count` rules are candidates for the start.
    pub fn doubt_first_rule(&self, count: usize) -> Option<Warning> {
        let reached = self.reached(0).len();
        if 2 * reached >= count {
            return None;
        }

        let used: KeySet<usize> = self.used.items().iter().copied().collect();
        let unused =
            some_of((1..count).filter(|rule| !used.contains(rule)).map(|rule| format!("`{}`", self.names[rule])));
        let others = if unused.is_empty() { String::new() } else { format!("; no rule uses {unused}") };
        let first = self.names[0];
        let doubt = format!("the start is the first rule, `{first}`, which reaches only {reached} of {count} rules");
        Some(Warning::new(doubt).hint(format!("name another start rule with `start=` or --start{others}")))
    }
}
