//! The intersection of many constraints, with some letters deleted from its strings. It is planned as a database plans
//! a join: the order never changes the language, but decides the cost.
//!
//! `together` builds the product of many constraints at once, and `order` chooses which constraints to apply next.
//! `ration` finds a superset of the intersection where the number of states is limited.
//!
//! # Words
//!
//! - A *hidden* letter is one that is to be deleted from the strings of the result.
//! - A *waiting* constraint is one that has not been applied yet.
//! - A constraint *sees* a letter unless that letter loops on every state. A hidden letter is deleted as soon as no
//!   waiting constraint sees it, since it can then make no difference to them.
//! - The *usual* letters of a constraint are those that it does not name, and so treats all alike.
//! - A constraint is *idle* in the first of its states on which the usual letters loop.
//! - A *local* constraint is idle again after a few usual letters. All local constraints are applied first, in one
//!   product.
//! - A *group* is the constraints that see one hidden letter, or one constraint that sees none. The constraints that
//!   are not local are applied a group at a time, and the next group is the one that leaves the smallest automaton.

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

/// An intersection to be computed. [`Plan::run_within`] computes it.
pub(crate) struct Plan<'a> {
    /// The language to which the constraints are applied. They all have the same letters as this automaton.
    pub base: Dfa,
    pub constraints: &'a [Constraint],
    /// The letters to delete from the strings of the result, sorted.
    pub hidden: &'a [Letter],
    /// Gives the name by which a message refers to the constraint with a given index.
    pub name: &'a (dyn Fn(usize) -> String + Sync),
    /// The advice that an error gives the user if the work reaches a limit.
    pub remedy: &'a str,
    /// Whether a group that does not fit into a number of states is tried constraint by constraint. The formulae of
    /// `ge` for one rule belong together, but a user's constraints form a group merely by sharing a hidden letter.
    pub splits_groups: bool,
}

/// The point from which the groups are applied.
struct Beginning {
    /// The base, intersected with every constraint that is not waiting. It still has the hidden letters.
    language: Dfa,
    /// The indices of the waiting constraints, sorted.
    waiting: Vec<usize>,
}

impl Plan<'_> {
    /// Applies all local constraints to the base, in one product.
    fn begin(&self, budget: &Budget) -> Result<Beginning> {
        let (local, others): (Vec<usize>, Vec<usize>) =
            (0..self.constraints.len()).partition(|&number| self.constraints[number].is_local());
        if local.is_empty() {
            return Ok(Beginning { language: self.base.clone(), waiting: others });
        }

        // Local constraints are seldom out of their idle states at the same time, so their product is usually small.
        // Nothing guarantees that. If it takes too long, they wait and are applied in groups like the others.
        let size: usize = local.iter().map(|&number| self.constraints[number].size()).sum();
        let steps = allowance::LOCAL_CONSTRAINTS + allowance::PER_ARC_OF_CONSTRAINT * (size + self.base.size()) as u64;
        let with_local = || product(&self.base, &self.together(&local, budget)?, Combine::Intersection, budget);
        Ok(match budget.shortcut(steps, with_local)? {
            Some(language) => Beginning { language, waiting: others },
            None => Beginning { language: self.base.clone(), waiting: (0..self.constraints.len()).collect() },
        })
    }

    /// The intersection of the constraints with the indices `numbers`, without the base.
    fn together(&self, numbers: &[usize], budget: &Budget) -> Result<Dfa> {
        let constraints: Vec<&Constraint> = numbers.iter().map(|&number| &self.constraints[number]).collect();
        together(&constraints, self.base.class_of().len(), budget)
    }
}
