//! Sharing work among the cores, so that neither results nor counted steps depend on how many there are.

use rayon::prelude::*;

use super::Budget;
use crate::error::Result;

impl Budget {
    /// Maps `items` on all cores, each with a clone of this budget. The work is not charged to this budget. Results
    /// come in the order of the items, and the error is that of the first item that fails.
    pub fn on_all_cores<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T, &Self) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let jobs: Vec<(&T, Self)> = items.iter().map(|item| (item, self.clone())).collect();
        let results: Vec<Result<U>> =
            jobs.into_par_iter().with_max_len(1).map(|(item, budget)| work(item, &budget)).collect();
        results.into_iter().collect()
    }

    /// Runs two jobs side by side, and charges the work of both to this budget.
    pub fn both<A: Send, B: Send>(
        &self,
        one: impl FnOnce(&Self) -> Result<A> + Send,
        other: impl FnOnce(&Self) -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let first = self.clone();
        let second = self.clone();
        let before = self.work();
        let ((one, first_work), (other, second_work)) =
            rayon::join(move || (one(&first), first.work()), move || (other(&second), second.work()));
        let results = (one?, other?);
        self.spend((first_work - before + (second_work - before)) as usize).map(|()| results)
    }

    /// Shares `items` among the cores in batches, and charges all their work to this budget.
    pub fn in_batches<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(&[T], &Self) -> Result<Vec<U>> + Sync,
    ) -> Result<Vec<U>> {
        // The number is fixed, so that the counted steps do not depend on the number of cores. It is a round figure.
        const BATCHES: usize = 4;
        let batches: Vec<&[T]> = items.chunks(items.len().div_ceil(BATCHES).max(1)).collect();
        let before: u64 = self.work();
        let mut all = Vec::with_capacity(items.len());
        for (results, steps) in
            self.on_all_cores(&batches, |batch, budget| Ok((work(batch, budget)?, budget.work() - before)))?
        {
            self.spend(steps as usize)?;
            all.extend(results);
        }
        Ok(all)
    }
}
