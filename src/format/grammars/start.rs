//! Which rule is the start, in a notation that does not say.

use crate::automaton::{KeySet, Rows, strong_components};
use crate::error::{Warning, some_of};
use crate::sorting::Order;

/// The rules of a file in their order, and which others each uses.
#[derive(Default)]
pub(super) struct Uses<'a> {
    names: Vec<&'a str>,
    used: Rows<usize>,
}

impl<'a> Uses<'a> {
    pub fn add(&mut self, name: &'a str, used: impl Iterator<Item = usize>) {
        let own = self.names.len();
        self.names.push(name);
        self.used.push_row(used.filter(|&other| other != own));
    }

    /// The rules that `start` leads to, and itself.
    pub fn reached(&self, start: usize) -> KeySet<usize> {
        let mut reached = KeySet::from_iter([start]);
        let mut done = 0;
        while let Some(&rule) = reached.get_index(done) {
            reached.extend(&self.used[rule as u32]);
            done += 1;
        }
        reached
    }

    /// For each rule the number of its circle, which is the rules that lead to each other; and how many there are.
    fn circles(&self) -> (Vec<u32>, usize) {
        strong_components(self.names.len(), |rule: u32| self.used[rule].iter().map(|&other| other as u32))
    }

    pub fn is_recursive_through_others(&self) -> Vec<bool> {
        let (circle_of, _) = self.circles();
        let is_recursive =
            |rule: usize| self.used[rule as u32].iter().any(|&other| circle_of[other] == circle_of[rule]);
        (0..self.names.len()).map(is_recursive).collect()
    }

    /// Marks each rule that leads to a marked one too. Those of a circle must be marked alike.
    pub fn with_their_users(&self, mut is_marked: Vec<bool>) -> Vec<bool> {
        let (circle_of, _) = self.circles();
        // A rule uses only those of its own circle and of lower ones.
        let mut rules: Vec<usize> = (0..self.names.len()).collect();
        rules.order_by_key(|&rule| circle_of[rule]);
        for rule in rules {
            is_marked[rule] |= self.used[rule as u32].iter().any(|&other| is_marked[other]);
        }
        is_marked
    }

    /// Each set of rules that lead to each other, or single rule, that no other uses.
    pub fn unused_circles(&self) -> Vec<Vec<usize>> {
        let (circle_of, count) = self.circles();
        let mut circles = vec![Vec::new(); count];
        let mut is_used = vec![false; count];
        for (rule, &circle) in circle_of.iter().enumerate() {
            circles[circle as usize].push(rule);
            for &other in &self.used[rule as u32] {
                is_used[circle_of[other] as usize] |= circle_of[other] != circle;
            }
        }
        circles.into_iter().zip(is_used).filter(|(_, is_used)| !is_used).map(|(circle, _)| circle).collect()
    }

    /// A standard often begins with a small part, and one who names no start may not expect that part's language.
    ///
    /// Only the first `count` rules could have been meant.
    pub fn doubt_first_rule(&self, count: usize) -> Option<Warning> {
        let reached = self.reached(0).len();
        if 2 * reached >= count {
            return None;
        }
        let used: KeySet<usize> = self.used.items().iter().copied().collect();
        let tops =
            some_of((1..count).filter(|rule| !used.contains(rule)).map(|rule| format!("`{}`", self.names[rule])));
        let others = if tops.is_empty() { String::new() } else { format!("; no rule uses {tops}") };
        let first = self.names[0];
        let doubt = format!("the start is the first rule, `{first}`, which reaches only {reached} of {count} rules");
        Some(Warning::new(doubt).hint(format!("`start=` or --start names another{others}")))
    }
}
