//! The thresholds by which the engine chooses between methods. None of them changes a result.
//!
//! Each comment says what its value trades against what. The values are round figures, and no measurement of a single
//! one is recorded. The workloads on which to judge a change are in `docs/performance.md`, under "Against foma and
//! OpenFst". The *size* of an automaton is its states plus its arcs.

/// An automaton below this size is not shrunk before it is determinised, since the passes would cost more than they
/// save.
pub(crate) const SHRINK_FROM_SIZE: usize = 200;

/// Whether so few arcs are ε-arcs that the subset construction is first tried without shrinking. Much of what shrinking
/// gains comes from contracting ε-arcs.
pub(crate) fn few_are_epsilon(epsilons: usize, arcs: usize) -> bool {
    epsilons <= arcs / 200
}

/// The steps that the attempt without shrinking may have taken by the time it has found `subsets` subsets. The bound is
/// linear in the size, so an attempt finishes if its subsets stay small, and wastes little if they do not.
pub(crate) fn direct_steps(size: usize, subsets: usize) -> usize {
    6 * size + 40 * subsets.min(size)
}

/// The number of subsets at which determinising the reverse is first tried, for an input with `states` states. A lower
/// value spots a blow-up sooner, but spends work on constructions that would have finished anyway.
pub(crate) fn reverse_from_subsets(states: usize) -> usize {
    20_000 + 20 * states
}

/// After a failed attempt on the reverse, the subsets must grow by this factor before the next.
pub(crate) const REVERSE_PAUSE_GROWTH: usize = 4;

/// An attempt on the reverse may take the forward work so far divided by this, which bounds the loss if it fails.
pub(crate) const REVERSE_WORK_DIVISOR: u64 = 8;

/// Whether states have so many arcs that three passes of counting sort beat sorting each state's arcs by comparison.
pub(crate) fn counting_sort_pays(arcs: usize, states: usize) -> bool {
    arcs > 2000 && arcs > 64 * states
}

/// The ε-closures of single states are cached up to this many chunks in all, which is 16 MiB. Further ones are computed
/// again at each use.
pub(crate) const CLOSURE_CACHE_CHUNKS: usize = 1 << 21;

/// How many kernels are prefetched together, so that their cache misses overlap. With too many, the first would leave
/// the cache before they are used.
pub(crate) const KERNELS_PER_BATCH: usize = 96;
/// Prefetching hashes each kernel twice, so it is done only in a table of at least this many rows. A smaller one is
/// likely to be in the cache anyway.
pub(crate) const WARM_FROM_ROWS: usize = 1 << 17;

/// Whether the kernels of a subset with about `arcs` arcs are best collected in a table of `cells` cells, one for each
/// class and group of states. Every cell is scanned, so the table must be well filled, and at most 1 MiB.
pub(crate) fn table_of_kernels_pays(arcs: usize, cells: usize) -> bool {
    cells <= 4 * arcs && cells <= 1 << 18
}

/// The number of batches of subsets in a parallel round. It is fixed, so that the counted steps do not depend on the
/// number of cores.
pub(crate) const SHARED_BATCHES: usize = 8;

/// The number of subsets for each batch of a parallel round, or `None` if one core should go on alone.
///
/// `work` steps have been spent on `done` subsets, and `waiting` more have been found. Sharing has an overhead, so it
/// needs a run that has lasted `FROM_WORK` steps, and enough waiting subsets to give each batch `BATCH_STEPS`.
pub(crate) fn subsets_per_core(work: usize, done: usize, waiting: usize) -> Option<usize> {
    const FROM_WORK: usize = 3_000_000;
    const BATCH_STEPS: std::ops::RangeInclusive<usize> = 20_000..=120_000;
    let steps_each = (work / done.max(1)).max(1);
    let size = (waiting / SHARED_BATCHES).min(BATCH_STEPS.end().div_ceil(steps_each));
    (work >= FROM_WORK && size * steps_each >= *BATCH_STEPS.start()).then_some(size)
}

/// Whether to prune kernels by simulation. That begins only once the subsets threaten to outnumber the states that they
/// are made of, so that easy inputs do not pay for it.
pub(crate) fn subsets_are_many(subsets: usize, states: usize) -> bool {
    subsets > 200 + states / 4
}

/// The steps that pruning may take before it has earned any. Proving the first pairs is an investment in proportion to
/// the automaton's `size`, which is paid out as the subsets grow.
pub(crate) fn pruning_allowance(subsets: usize, size: usize) -> usize {
    1000 * subsets.min(size) + 4 * subsets
}

/// The further steps that pruning earns for each kernel that it makes smaller. It is also the least credit with which
/// pruning a kernel is begun.
pub(crate) const PRUNING_REWARD: usize = 2000;

/// Minimisation hashes each state's future this many letters deeper before it counts the different hashes again.
pub(crate) const HASH_ROUNDS_PER_COUNT: usize = 4;

/// From this many states and arcs, a round of hashing is shared among the cores.
pub(crate) const PARALLEL_FROM_SIZE: usize = 1 << 19;

/// A parallel round of hashing is cut into this many jobs, so that cores which finish early can take more.
pub(crate) const HASH_ROUND_SHARES: usize = 16;

/// Whether the last rounds of hashing split enough blocks to go on. A round visits every arc, while the cost of the
/// exact refinement follows the changes alone, so the refinement is better for the last few splits.
pub(crate) fn hashing_pays(blocks_before: usize, blocks_now: usize, states: usize) -> bool {
    blocks_now >= 2 * blocks_before || blocks_now - blocks_before > states / 16
}

/// Whether the automaton seems to consist of long chains: it has under two arcs for each state, and the first rounds of
/// hashing have told few states apart.
pub(crate) fn is_thin(size: usize, states: usize, blocks: usize) -> bool {
    states > 1000 && size < 3 * states && blocks < states / 2
}

/// The rounds of pointer doubling in a thin automaton. Each is a pass over the states, and nine look 512 arcs ahead.
pub(crate) const DOUBLINGS: usize = 9;

/// Whether a table with a cell for every key is worth its memory, beside `entries` items that exist anyway.
pub(crate) fn dense_table_pays(cells: usize, entries: usize) -> bool {
    cells <= (1 << 16).max(8 * entries)
}

/// Whether to minimise a part of a network that is called only once, given how much of its expansion has not been
/// minimised yet. Waiting until that is a fixed share keeps the work on a long chain of parts linear.
pub(crate) fn worth_minimising(new_size: usize, total_size: usize) -> bool {
    4 * new_size >= total_size
}

/// An automaton that is built on demand empties its cache at this many entries. A larger cache takes more memory, and a
/// smaller one builds states again more often.
pub(crate) const LAZY_CACHE_ENTRIES: usize = 1 << 21;

/// A nondeterministic automaton that is read is determinised at once only up to this size. A larger one waits until its
/// minimal automaton is needed, which may be never.
pub(crate) const AT_ONCE_UP_TO_SIZE: usize = 2000;
