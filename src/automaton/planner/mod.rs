//! The intersection of many constraints, with some letters removed from it. It is planned as a database plans a join:
//! the order never changes the language, but decides the cost.
//!
//! # Words
//!
//! - A *hidden* letter is one to be removed.
//! - A constraint *sees* a letter unless that loops on every state. A hidden letter goes once no waiting constraint sees it.
//! - A constraint is *idle* in the state that the letters which it does not name leave as it is.
//! - A *local* constraint is idle again after a few such letters. All of those are applied first, in one product.
//! - A *group* is the constraints that see one hidden letter, or one constraint that sees none. The others are applied
//!   a group at a time, and the next is the one that leaves the smallest automaton.

mod constraint;
mod order;
mod ration;
mod together;

pub(crate) use constraint::Constraint;
pub(crate) use ration::Kept;
use together::together;

use super::{Budget, Combine, Dfa, allowance, product};
use crate::error::Result;
use crate::symbol::Letter;

pub(crate) struct Plan<'a> {
    /// The strings to begin with. Its letters are those of all constraints.
    pub base: Dfa,
    pub constraints: &'a [Constraint],
    /// Sorted.
    pub hidden: &'a [Letter],
    /// How a message refers to the constraint of that number.
    pub name: &'a (dyn Fn(usize) -> String + Sync),
    /// What to try if the work takes long.
    pub remedy: &'a str,
    /// Whether a group that does not fit into a number of states is tried constraint by constraint. The formulae of
    /// `ge` for one rule belong together, but a user's constraints form a group merely by sharing a hidden letter.
    pub splits_groups: bool,
}

/// The base with the local constraints, and the numbers of all others.
struct Beginning {
    language: Dfa,
    waiting: Vec<usize>,
}

impl Plan<'_> {
    fn begin(&self, budget: &Budget) -> Result<Beginning> {
        let (local, others): (Vec<usize>, Vec<usize>) =
            (0..self.constraints.len()).partition(|&number| self.constraints[number].is_local());
        if local.is_empty() {
            return Ok(Beginning { language: self.base.clone(), waiting: others });
        }
        let size: usize = local.iter().map(|&number| self.constraints[number].size()).sum();
        let steps = allowance::LOCAL_CONSTRAINTS + allowance::PER_ARC_OF_CONSTRAINT * (size + self.base.size()) as u64;
        let with_local = || product(&self.base, &self.together(&local, budget)?, Combine::Intersection, budget);
        Ok(match budget.shortcut(steps, with_local)? {
            Some(language) => Beginning { language, waiting: others },
            None => Beginning { language: self.base.clone(), waiting: (0..self.constraints.len()).collect() },
        })
    }

    fn together(&self, numbers: &[usize], budget: &Budget) -> Result<Dfa> {
        let constraints: Vec<&Constraint> = numbers.iter().map(|&number| &self.constraints[number]).collect();
        together(&constraints, self.base.class_of().len(), budget)
    }
}
