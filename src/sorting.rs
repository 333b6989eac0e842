//! A stable sort that is compiled once.
//!
//! The standard library compiles 8 kB of code for each closure that it sorts by, which would add up to a tenth of the
//! build. This sort orders positions through a `dyn` closure, and takes about twice as long. Hot loops use the standard
//! one.

use std::cmp::Ordering;

/// Stable sorting of slices, for code that is not hot.
pub(crate) trait Order<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|one, other| key(one).cmp(&key(other)));
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (one, other) in swaps_that_sort(self.len(), &|one, other| compare(&self[one], &self[other])) {
            self.swap(one, other);
        }
    }
}

/// The swaps that sort `count` items, given a comparison of the items at two positions.
#[inline(never)]
fn swaps_that_sort(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..count).all(|position| compare(position - 1, position).is_le()) {
        return Vec::new();
    }
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&one, &other| compare(one, other));

    // `sources[position]` is where the item that belongs at `position` is now. Going round each cycle of that
    // permutation, every swap puts one item in its place. A finished position is marked as its own source.
    let mut swaps = Vec::with_capacity(count);
    for first in 0..count {
        let mut position = first;
        while sources[position] != first {
            let source = std::mem::replace(&mut sources[position], position);
            swaps.push((position, source));
            position = source;
        }
        sources[position] = position;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::Order;

    #[test]
    fn it_is_the_stable_sort() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
        for count in 0..100 {
            let mut ours: Vec<(u32, usize)> = (0..count).map(|position| (random.gen_range(0..9), position)).collect();
            let mut expected = ours.clone();
            expected.sort_unstable();
            ours.order_by_key(|&(key, _)| key);
            assert_eq!(ours, expected);
        }
    }
}
