//! Bit-parallel simulation of the reference on 256 strings at once. Each string has one bit, which is called its
//! *lane*.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use super::reference::{Node, Read, Reference, SetId};
use crate::automaton::{Class, NO_CLASS, Rows};
use crate::id::Id;

/// The number of strings in one run: the bits of a [`Lanes`].
pub(super) const LANES: usize = 256;

/// A marker after the last letter of a string that must be accepted whole. A string without the marker need only be a
/// prefix of an accepted string.
pub(super) const END: Class = NO_CLASS;

/// A set of lanes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lanes(pub [u64; 4]);

impl Lanes {
    pub fn of(lane: usize) -> Self {
        let mut lanes = Self::default();
        lanes.0[lane / 64] = 1 << (lane % 64);
        lanes
    }

    #[inline]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) != 0
    }

    #[inline]
    pub fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 != 0
    }

    #[inline]
    pub fn count(self) -> f64 {
        f64::from(self.0.iter().map(|word| word.count_ones()).sum::<u32>())
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] & other.0[at]))
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl BitOrAssign for Lanes {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// For each node, the lanes that are at it, at one position of the strings.
struct Front {
    lanes: Vec<Lanes>,
    /// A bit for each node that has any lane.
    occupied: Vec<u64>,
}

impl Front {
    #[inline]
    fn add(&mut self, node: Node, lanes: Lanes) {
        self.lanes[node.index()] |= lanes;
        self.occupied[node.index() / 64] |= 1 << (node % 64);
    }
}

/// An arc, and the lanes that took it.
struct Taken {
    source: Node,
    target: Node,
    lanes: Lanes,
}

/// Runs the reference, with the scratch space of one thread. Between two runs, both fronts are empty except for the
/// answer of `viable`.
pub(super) struct Runner<'a> {
    reference: &'a Reference,
    /// The lanes at the current position.
    here: Front,
    /// The lanes at the following position.
    next: Front,
    /// For each set of letters, the lanes whose current letter is in it.
    readers: Vec<Lanes>,
    /// The sets that have any lane in `readers`.
    read_sets: Vec<SetId>,
    /// The nodes that were visited at each position, in rising order.
    visited: Rows<Node>,
    /// The arcs that were taken at each position, in the order of their sources.
    taken: Rows<Taken>,
    /// The work done so far, which the caller takes and charges to the budget.
    pub steps: usize,
}

impl<'a> Runner<'a> {
    pub fn new(reference: &'a Reference) -> Self {
        let front = || Front {
            lanes: vec![Lanes::default(); reference.nodes()],
            occupied: vec![0; reference.nodes().div_ceil(64)],
        };
        Self {
            reference,
            here: front(),
            next: front(),
            readers: vec![Lanes::default(); reference.sets.count()],
            read_sets: Vec::new(),
            visited: Rows::default(),
            taken: Rows::default(),
            steps: 0,
        }
    }

    /// Clears what the last run left, and puts every lane at each of `starts`.
    fn begin(&mut self, starts: &[Node]) {
        // The last answer of `viable` is still in `next`, at the nodes that were visited at position 0.
        if let Some(answered) = self.visited.iter().next() {
            for node in answered {
                self.next.lanes[node.index()] = Lanes::default();
            }
        }
        self.visited.clear();
        self.taken.clear();
        for &node in starts {
            self.here.add(node, !Lanes::default());
        }
    }

    /// Gives each set the lanes whose letter at `position` is in it. Returns the lanes that end there.
    fn sort_readers(&mut self, strings: &[&[Class]], position: usize) -> Lanes {
        let mut letters: Vec<(Class, usize)> = Vec::with_capacity(strings.len());
        for (lane, string) in strings.iter().enumerate() {
            if let Some(&class) = string.get(position) {
                letters.push((class, lane));
            }
        }
        letters.sort_unstable();
        let mut ending = Lanes::default();
        for run in letters.chunk_by(|(one, _), (other, _)| one == other) {
            let (class, _) = run[0];
            let mut lanes = Lanes::default();
            for &(_, lane) in run {
                lanes |= Lanes::of(lane);
            }
            if class == END {
                ending = lanes;
                continue;
            }
            let sets = &self.reference.sets_with[class];
            self.steps += sets.len();
            for &set in sets {
                if !self.readers[set].any() {
                    self.read_sets.push(set);
                }
                self.readers[set] |= lanes;
            }
        }
        ending
    }

    /// Moves all lanes over the letter at `position`. Returns the lanes that could read their letter, or that have
    /// [`END`] there and are at a final node.
    fn advance(&mut self, strings: &[&[Class]], position: usize) -> Lanes {
        let reference = self.reference;
        let ending = self.sort_readers(strings, position);
        let mut alive = Lanes::default();

        // Jumps lead to higher nodes. So one sweep in rising order takes the ε-closure too, and meets each node only
        // once, when all its lanes have arrived.
        for word in 0..self.here.occupied.len() {
            while self.here.occupied[word] != 0 {
                let node = (64 * word) as Node + self.here.occupied[word].trailing_zeros();
                self.here.occupied[word] &= self.here.occupied[word] - 1;
                let lanes = std::mem::take(&mut self.here.lanes[node.index()]);
                self.visited.push(node);
                for &target in &reference.jumps[node] {
                    self.here.add(target, lanes);
                }
                if reference.finals[node.index()] {
                    alive |= lanes & ending;
                }
                for &Read { set, target } in &reference.reads[node] {
                    let moving = lanes & self.readers[set];
                    if moving.any() {
                        self.next.add(target, moving);
                        self.taken.push(Taken { source: node, target, lanes: moving });
                        alive |= moving;
                    }
                }
                self.steps += 6 + 2 * reference.jumps[node].len() + reference.reads[node].len();
            }
        }
        self.steps += 4 * strings.len() + self.here.occupied.len() / 4;
        self.visited.end_row();
        self.taken.end_row();
        for set in self.read_sets.drain(..) {
            self.readers[set] = Lanes::default();
        }
        std::mem::swap(&mut self.here, &mut self.next);
        alive
    }

    /// For each string, the position at which the reference rejects it, if it does.
    pub fn rejections(&mut self, strings: &[&[Class]]) -> Vec<Option<usize>> {
        self.begin(self.reference.start.as_slice());
        let mut rejections = vec![None; strings.len()];
        for position in 0..=strings.iter().map(|string| string.len()).max().unwrap_or(0) {
            self.taken.clear();
            let alive = self.advance(strings, position);
            for (lane, string) in strings.iter().enumerate() {
                if position < string.len() && !alive.has(lane) {
                    rejections[lane].get_or_insert(position);
                }
            }
        }
        rejections
    }

    /// A table by node, which has for each of `starts` the lanes whose strings the reference can read from there.
    pub fn viable(&mut self, starts: &[Node], strings: &[&[Class]]) -> &[Lanes] {
        self.begin(starts);
        let longest = strings.iter().map(|string| string.len()).max().unwrap_or(0);
        // Forwards, with every lane at every start, only to learn which nodes and arcs matter at each position.
        for position in 0..=longest {
            self.advance(strings, position);
        }

        // Backwards, find the lanes whose remaining letters can be read from each node. `next` holds the answers for
        // the following position, and `here` gets those for this one.
        for position in (0..=longest).rev() {
            let mut finished = Lanes::default();
            let mut ending = Lanes::default();
            for (lane, string) in strings.iter().enumerate() {
                match string.get(position) {
                    None => finished |= Lanes::of(lane),
                    Some(&END) => ending |= Lanes::of(lane),
                    Some(_) => {}
                }
            }
            let here = &mut self.here.lanes;
            let next = &mut self.next.lanes;
            let row = position as u32;
            for &Taken { source, target, lanes } in &self.taken[row] {
                here[source.index()] |= lanes & next[target.index()];
            }

            // A string that is used up succeeds at any node, and one at its `END` only at a final node. Falling order
            // finishes the targets of a node's jumps before the node.
            for &node in self.visited[row].iter().rev() {
                let succeeding = if self.reference.finals[node.index()] { finished | ending } else { finished };
                let onward =
                    self.reference.jumps[node].iter().fold(succeeding, |lanes, target| lanes | here[target.index()]);
                here[node.index()] |= onward;
            }
            if position < longest {
                for node in &self.visited[row + 1] {
                    next[node.index()] = Lanes::default();
                }
            }
            self.steps += 4 * (self.taken[row].len() + self.visited[row].len() + strings.len() / 4);
            std::mem::swap(&mut self.here, &mut self.next);
        }
        &self.next.lanes
    }
}
