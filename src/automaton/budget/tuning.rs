//! Every choice that the engine makes by its input. None of them changes a result.

/// An ε-automaton of fewer states and arcs is not shrunk, nor is a deterministic one: it would not pay.
pub(crate) const SHRINK_FROM_SIZE: usize = 200;

pub(crate) fn few_are_epsilon(epsilons: usize, arcs: usize) -> bool {
    epsilons <= arcs / 200
}

/// An automaton with few ε-arcs is first determinised as it is, for so many steps: where subsets stay small, shrinking would not pay.
pub(crate) fn direct_steps(size: usize, subsets: usize) -> usize {
    6 * size + 40 * subsets.min(size)
}

/// When the subsets first grow this many, and at each fourfold, the reverse gets an eighth of the work so far.
pub(crate) fn reverse_from_subsets(states: usize) -> usize {
    20_000 + 20 * states
}

/// Where states have many arcs, three passes of counting beat sorting each state's.
pub(crate) fn counting_sort_pays(arcs: usize, states: usize) -> bool {
    arcs > 2000 && arcs > 64 * states
}

/// The ε-closures of single states are kept up to this many chunks in all. Further ones are walked at each use.
pub(crate) const CLOSURE_CACHE_CHUNKS: usize = 1 << 21;

/// Kernels are looked up so many at a time; in a table of at least so many, their cache misses are made to overlap.
pub(crate) const KERNELS_PER_BATCH: usize = 96;
pub(crate) const WARM_FROM_ROWS: usize = 1 << 17;

/// A table with a cell for each class and group beats lists, for a subset with about so many arcs.
pub(crate) fn table_of_kernels_pays(arcs: usize, cells: usize) -> bool {
    cells <= 4 * arcs && cells <= 1 << 18
}

/// The cores share so many batches at a time.
pub(crate) const SHARED_BATCHES: usize = 8;

/// The subsets for each of those batches, if the run is long and enough subsets are `waiting` to fill a millisecond.
pub(crate) fn subsets_per_core(work: usize, done: usize, waiting: usize) -> Option<usize> {
    const FROM_WORK: usize = 3_000_000;
    const BATCH_STEPS: std::ops::RangeInclusive<usize> = 20_000..=120_000;
    let steps_each = (work / done.max(1)).max(1);
    let size = (waiting / SHARED_BATCHES).min(BATCH_STEPS.end().div_ceil(steps_each));
    (work >= FROM_WORK && size * steps_each >= *BATCH_STEPS.start()).then_some(size)
}

/// Kernels are pruned by simulation only once the subsets threaten to outnumber the states that they are made of.
pub(crate) fn subsets_are_many(subsets: usize, states: usize) -> bool {
    subsets > 200 + states / 4
}

/// Pruning may take so many steps, and a reward more for each kernel that shrinks. Proving the first pairs is an
/// investment in proportion to the automaton's `size`, which is paid out as the subsets grow.
pub(crate) fn pruning_allowance(subsets: usize, size: usize) -> usize {
    1000 * subsets.min(size) + 4 * subsets
}

pub(crate) const PRUNING_REWARD: usize = 2000;

/// Minimisation hashes each state's future this many letters deeper before it counts the different hashes again.
pub(crate) const HASH_ROUNDS_PER_COUNT: usize = 4;

/// From this many states and arcs, a round of hashing is shared among the cores.
pub(crate) const PARALLEL_FROM_SIZE: usize = 1 << 19;

/// Hashing goes on while it pays; the exact refinement, whose cost follows the changes alone, does the rest.
pub(crate) fn hashing_pays(blocks_before: usize, blocks_now: usize, states: usize) -> bool {
    blocks_now >= 2 * blocks_before || blocks_now - blocks_before > states / 16
}

/// Few arcs, and few states told apart by the first rounds: the differences lie far along chains.
pub(crate) fn is_thin(size: usize, states: usize, blocks: usize) -> bool {
    states > 1000 && size < 3 * states && blocks < states / 2
}

/// Hashing then looks along the chains for 2 to the power of so many arcs.
pub(crate) const DOUBLINGS: usize = 9;

/// Whether a table with a cell for every key is worth its memory, beside `entries` items that exist anyway.
pub(crate) fn dense_table_pays(cells: usize, entries: usize) -> bool {
    cells <= (1 << 16).max(8 * entries)
}

/// A part that is called once is minimised on its own only if enough of it is new; so long chains stay linear.
pub(crate) fn worth_minimising(new_size: usize, total_size: usize) -> bool {
    4 * new_size >= total_size
}

/// On-demand expansion forgets all that it has built once it holds this many entries.
pub(crate) const LAZY_CACHE_ENTRIES: usize = 1 << 21;

/// An automaton that is read is determinised at once only if it has at most so many states and arcs.
pub(crate) const AT_ONCE_UP_TO_SIZE: usize = 2000;
