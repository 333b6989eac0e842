//! Many short lists in one allocation, in the layout known as compressed sparse rows. Each list is a *row*.

use crate::id::{Id, numbered};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Index;

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// A set that numbers its keys in the order of their first insertion, so that it can serve as a work list as well.
pub(crate) type KeySet<K> = indexmap::IndexSet<K, FixedState>;

/// A list of lists, filled from first to last. `I` is the type of id by which a row is indexed.
#[derive(Clone, Debug)]
pub(crate) struct Rows<T, I = u32> {
    /// Row `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    items: Vec<T>,
    id: PhantomData<I>,
}

impl<T, I: Id> Default for Rows<T, I> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T, I: Id> Rows<T, I> {
    pub fn with_capacity(rows: usize, items: usize) -> Self {
        let mut bounds = Vec::with_capacity(rows.max(7) + 1);
        bounds.push(0);
        Self { bounds, items: Vec::with_capacity(items), id: PhantomData }
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The items of all rows, end to end.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.items[bounds[0]..bounds[1]])
    }

    /// Every item with the number of its row.
    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        numbered(self.iter()).flat_map(|(row, items)| items.iter().map(move |item| (row, item)))
    }

    /// Adds an item to the unfinished row, which the next call of `end_row` completes.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn end_row(&mut self) {
        self.bounds.push(self.items.len());
    }

    #[inline]
    pub fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.end_row();
    }

    pub fn clear(&mut self) {
        self.bounds.truncate(1);
        self.items.clear();
    }
}

impl<T: Copy + Default, I: Id> Rows<T, I> {
    /// Sorts `(row, item)` pairs into `count` rows, keeping their order within a row.
    pub fn group(count: usize, entries: impl Iterator<Item = (I, T)> + Clone) -> Self {
        // A counting sort. The counts are stored two places up, so that after the prefix sums `bounds[row + 1]` is the
        // start of `row`. It serves as that row's cursor, and so ends up at the row's end, as it should.
        let mut bounds = vec![0; count + 2];
        for (row, _) in entries.clone() {
            bounds[row.index() + 2] += 1;
        }
        for at in 2..bounds.len() {
            bounds[at] += bounds[at - 1];
        }
        let mut items = vec![T::default(); bounds[count + 1]];
        for (row, item) in entries {
            let next = &mut bounds[row.index() + 1];
            items[*next] = item;
            *next += 1;
        }
        bounds.pop();
        Self { bounds, items, id: PhantomData }
    }
}

impl<T: Copy + Ord, I: Id> Rows<T, I> {
    /// Sorts each row and drops its repeats.
    pub fn into_sets(mut self) -> Self {
        // The items are compacted in place: `start` is where the next row is read, and `kept` where it is written.
        let mut start = 0;
        let mut kept = 0;
        for bound in &mut self.bounds[1..] {
            let first = kept;
            if kept == start && self.items[start..*bound].is_sorted_by(|a, b| a < b) {
                // The row is a set already, and need not move.
                start = *bound;
                kept = *bound;
                continue;
            }
            self.items[start..*bound].sort_unstable();
            for at in start..*bound {
                if kept == first || self.items[kept - 1] != self.items[at] {
                    self.items[kept] = self.items[at];
                    kept += 1;
                }
            }
            start = *bound;
            *bound = kept;
        }
        self.items.truncate(kept);
        self
    }
}

impl<T, I: Id> Index<I> for Rows<T, I> {
    type Output = [T];

    #[inline]
    fn index(&self, row: I) -> &[T] {
        &self.items[self.bounds[row.index()]..self.bounds[row.index() + 1]]
    }
}

/// An interner of slices: distinct rows, numbered in the order of their first insertion.
pub(crate) struct RowSet<T> {
    rows: Rows<T>,
    /// Each row's number and hash. With the hash at hand, neither growing the table nor most failed comparisons need to
    /// read the row.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for RowSet<T> {
    fn default() -> Self {
        Self { rows: Rows::default(), table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> RowSet<T> {
    /// Adds `row` unless it is there. Returns its number, and whether it was new.
    #[inline]
    pub fn insert(&mut self, row: &[T]) -> (u32, bool) {
        let hash = hash_of(row);
        let is_row = |&(id, other): &(u32, u32)| other == hash && self.rows[id].iter().eq(row);
        match self.table.entry(widen(hash), is_row, |&(_, hash)| widen(hash)) {
            Entry::Occupied(entry) => (entry.get().0, false),
            Entry::Vacant(entry) => {
                let id = self.rows.count() as u32;
                entry.insert((id, hash));
                self.rows.push_row(row.iter().copied());
                (id, true)
            }
        }
    }

    /// Adds a new row without entering it in the hash table, and returns its number. Neither `find` nor `insert` will
    /// see it, so the caller must remember the number.
    pub fn push_unlisted(&mut self, row: &[T]) -> u32 {
        self.rows.push_row(row.iter().copied());
        self.rows.count() as u32 - 1
    }

    pub fn find(&self, row: &[T]) -> Option<u32> {
        let hash = hash_of(row);
        self.table.find(widen(hash), |&(id, other)| other == hash && self.rows[id] == *row).map(|entry| entry.0)
    }

    /// Prefetches the parts of the hash table in which `rows` will be looked up. The loads are independent of one
    /// another, so their cache misses overlap. A small table is left alone.
    pub fn warm<'a>(&self, rows: impl Iterator<Item = &'a [T]>)
    where
        T: 'a,
    {
        if self.table.len() >= crate::automaton::budget::tuning::WARM_FROM_ROWS {
            let hashes: smallvec::SmallVec<[u32; 128]> = rows.map(hash_of).collect();
            std::hint::black_box(
                hashes
                    .iter()
                    .filter_map(|&hash| self.table.iter_hash(widen(hash)).next())
                    .fold(0, |all, entry| all ^ entry.0),
            );
        }
    }

    pub fn rows(&self) -> &Rows<T> {
        &self.rows
    }
}

#[inline]
fn hash_of<T: Hash>(row: &[T]) -> u32 {
    FixedState::default().hash_one(row) as u32
}

/// Repeats a 32-bit hash in both halves of 64 bits, because the table takes a position from the low bits of a hash and
/// a tag from the high ones.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
