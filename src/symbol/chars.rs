//! Sets of characters, and how they are written.

use crate::sorting::Order;
use std::ops::Range;
use std::sync::Arc;

use foldhash::fast::FixedState;
use indexmap::{IndexMap, IndexSet};

/// Characters are numbered without the gap of the surrogates.
const GAP: Range<u32> = 0xd800..0xe000;
/// The number of Unicode scalar values.
const ALL: u32 = 0x11_0000 - (GAP.end - GAP.start);

/// The number of a character: its code point, less the size of the gap if it lies above the surrogates.
pub(super) fn number(c: char) -> u32 {
    from_code(c.into())
}

/// The number of the first character from `code` on.
fn from_code(code: u32) -> u32 {
    (code - (code.clamp(GAP.start, GAP.end) - GAP.start)).min(ALL)
}

/// The inverse of `number`.
fn character(number: u32) -> char {
    char::from_u32(if number < GAP.start { number } else { number + (GAP.end - GAP.start) }).unwrap_or(char::MAX)
}

/// Unicode scalar values, as half-open ranges of their numbers. The ranges are sorted, and neither touch nor are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CharSet(Arc<[(u32, u32)]>);

impl CharSet {
    /// The union of half-open ranges of character numbers, which may come in any order and may overlap.
    fn of_numbers(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<(u32, u32)> = ranges.into_iter().filter(|range| range.0 < range.1).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let touches = next.0 <= last.1;
            last.1 = if touches { last.1.max(next.1) } else { last.1 };
            touches
        });
        Self(ranges.into())
    }

    /// The union of inclusive ranges of code points. Code points that are not scalar values are left out.
    pub fn of_codes(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self::of_numbers(ranges.into_iter().map(|(first, last)| (from_code(first), from_code(last.saturating_add(1)))))
    }

    pub fn of(chars: impl IntoIterator<Item = char>) -> Self {
        Self::of_numbers(chars.into_iter().map(|c| (number(c), number(c) + 1)))
    }

    pub fn all() -> Self {
        Self::default().complement()
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::of_numbers(sets.into_iter().flat_map(|set| set.0.iter().copied()))
    }

    pub fn complement(&self) -> Self {
        let starts = self.0.iter().map(|range| range.1);
        let ends = self.0.iter().map(|range| range.0);
        Self::of_numbers([0].into_iter().chain(starts).zip(ends.chain([ALL])))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::union([&self.complement(), &other.complement()]).complement()
    }

    pub fn size(&self) -> u32 {
        self.0.iter().map(|range| range.1 - range.0).sum()
    }

    pub fn contains(&self, c: char) -> bool {
        self.0.get(self.0.partition_point(|range| range.1 <= number(c))).is_some_and(|range| range.0 <= number(c))
    }

    pub fn nth(&self, mut index: u32) -> Option<char> {
        for &(start, end) in self.0.iter() {
            match index.checked_sub(end - start) {
                Some(beyond) => index = beyond,
                None => return Some(character(start + index)),
            }
        }
        None
    }

    pub fn chars(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|range| range.0..range.1).map(character)
    }

    /// The first and last character of each range.
    pub fn ranges(&self) -> impl Iterator<Item = (char, char)> {
        self.0.iter().map(|range| (character(range.0), character(range.1 - 1)))
    }

    /// A member of the set, preferably one that is easy to read.
    pub fn example(&self) -> Option<char> {
        let mut readable = ('a'..='z').chain('0'..='9').chain('!'..='~').chain([' ', 'é']);
        readable.find(|&c| self.contains(c)).or_else(|| self.nth(0))
    }

    /// The fewest disjoint sets of which each of `sets` is a union.
    pub fn partition(sets: &[Self]) -> Vec<Self> {
        let steps = Self::blocks_of(sets);
        let mut blocks: IndexMap<usize, Vec<(u32, u32)>> = IndexMap::new();
        for pair in steps.windows(2).filter(|pair| pair[0].1 > 0) {
            blocks.entry(pair[0].1).or_default().push((pair[0].0, pair[1].0));
        }
        blocks.into_values().map(Self::of_numbers).collect()
    }

    /// Divides the characters into *blocks*, each of the characters that belong to the same ones of `sets`. Returns
    /// each character number at which the block changes, with the block from there on. Block 0 is what no set has.
    ///
    /// Dividing `sets` in halves keeps many overlapping sets from costing the square of their number.
    fn blocks_of(sets: &[Self]) -> Vec<(u32, usize)> {
        if sets.len() <= 1 {
            return sets.iter().flat_map(|set| set.0.iter()).flat_map(|range| [(range.0, 1), (range.1, 0)]).collect();
        }
        let (first, second) = sets.split_at(sets.len() / 2);
        let mut halves = [first, second].map(|half| Self::blocks_of(half).into_iter().peekable());

        // Sweep over the boundaries of both halves. A block of the whole is a pair of blocks, one from each half. The
        // pair `[0, 0]` is numbered first, so that it stays block 0.
        let mut steps = Vec::new();
        let mut present = [0, 0];
        let mut pairs: IndexSet<[usize; 2], FixedState> = IndexSet::from_iter([present]);
        while let Some(bound) = halves.iter_mut().filter_map(|half| Some(half.peek()?.0)).min() {
            for (half, block) in halves.iter_mut().zip(&mut present) {
                *block = half.next_if(|step| step.0 == bound).map_or(*block, |step| step.1);
            }
            steps.push((bound, pairs.insert_full(present).0));
        }
        steps
    }

    /// `[a-z]` or `[^"]`, whichever is shorter. `spell` writes one character within the brackets.
    pub fn bracketed(&self, spell: impl Fn(char) -> String) -> String {
        let range = |(first, last): (char, char)| match number(last) - number(first) {
            0 => spell(first),
            1 => spell(first) + &spell(last),
            _ => format!("{}-{}", spell(first), spell(last)),
        };
        let forms = [("", self.clone()), ("^", self.complement())].into_iter().filter(|form| form.1.size() > 0);
        forms
            .map(|(sign, set)| format!("[{sign}{}]", set.ranges().map(range).collect::<String>()))
            .min_by_key(String::len)
            .unwrap_or_default()
    }
}

/// Finds which of some disjoint sets holds a character.
#[derive(Clone, Debug)]
pub(crate) struct CharIndex<T>(Vec<(u32, u32, T)>);

impl<T: Clone> CharIndex<T> {
    pub fn new(sets: impl Iterator<Item = (CharSet, T)>) -> Self {
        let mut ranges = Vec::new();
        for (set, value) in sets {
            ranges.extend(set.0.iter().map(|range| (range.0, range.1, value.clone())));
        }
        ranges.order_by_key(|range| range.0);
        debug_assert!(ranges.is_sorted_by(|a, b| a.1 <= b.0));
        Self(ranges)
    }

    pub fn get(&self, c: char) -> Option<&T> {
        let range = self.0.get(self.0.partition_point(|range| range.1 <= number(c)))?;
        (range.0 <= number(c)).then_some(&range.2)
    }

    /// The value of each range that overlaps `set`. A value can come more than once.
    pub fn touching<'a>(&'a self, set: &'a CharSet) -> impl Iterator<Item = &'a T> {
        let from = |start: u32| &self.0[self.0.partition_point(|range| range.1 <= start)..];
        set.0
            .iter()
            .flat_map(move |&(start, end)| from(start).iter().take_while(move |range| range.0 < end))
            .map(|range| &range.2)
    }
}

/// Whether `c` shows as a mark of its own, or is the plain space.
pub(crate) fn is_visible(c: char) -> bool {
    c.is_ascii_graphic() || c == ' ' || !c.is_ascii() && !c.is_whitespace() && c.escape_debug().len() == 1
}

/// `c` in a pattern, with an escape if it is invisible or one of `special`.
pub(crate) fn escaped(c: char, special: &str) -> String {
    match c {
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if special.contains(c) => format!("\\{c}"),
        _ if is_visible(c) => c.to_string(),
        _ => c.escape_unicode().to_string(),
    }
}
