//! Terms: the syntax trees of regular expressions over characters.
//!
//! Terms are hash-consed, so equal expressions are the same term. `Terms::make` builds a term exactly as given, while
//! `row`, `repeat` and `choice` simplify it.

use indexmap::IndexMap;

use crate::automaton::{KeySet, deeper};
use crate::id::{Id, id_type};
use crate::pattern::syntax::{self, Syntax};
use crate::symbol::CharSet;

id_type! {
    /// A regular expression, as an index into [`Terms`].
    Term
}

/// The outermost operator of a term, with its operands.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::pattern) enum Shape {
    /// Any one character of the set. An empty set gives the empty language.
    Class(CharSet),
    /// The concatenation of the items. Without items, it is the empty string.
    Row(Vec<Term>),
    /// The union of the alternatives.
    Choice(Vec<Term>),
    /// A body, and the least and greatest number of its repetitions. `None` means no upper bound.
    Repeat(Term, usize, Option<usize>),
    /// A lookahead, which reads no text. It holds where the text that follows begins with a match of the term, or, if
    /// the flag is false, where it does not.
    Ahead(Term, bool),
    /// A look-behind, which reads no text. It holds where the text before it ends with a match of the term, or, if the
    /// flag is false, where it does not.
    Behind(Term, bool),
}

impl Shape {
    /// Whether this is a lookahead or a look-behind.
    pub fn is_condition(&self) -> bool {
        matches!(self, Self::Ahead(..) | Self::Behind(..))
    }

    /// The direct subterms. Each has a lower index than the term that contains it.
    pub fn parts(&self) -> &[Term] {
        match self {
            Self::Class(_) => &[],
            Self::Row(items) | Self::Choice(items) => items,
            Self::Repeat(body, ..) | Self::Ahead(body, _) | Self::Behind(body, _) => std::slice::from_ref(body),
        }
    }

    /// This operator with its subterms replaced by `parts`, which must be equal to them in number.
    pub fn with_parts(self, parts: Vec<Term>) -> Self {
        match self {
            Self::Class(_) => self,
            Self::Row(_) => Self::Row(parts),
            Self::Choice(_) => Self::Choice(parts),
            Self::Repeat(_, least, most) => Self::Repeat(parts[0], least, most),
            Self::Ahead(_, is_wanted) => Self::Ahead(parts[0], is_wanted),
            Self::Behind(_, is_wanted) => Self::Behind(parts[0], is_wanted),
        }
    }
}

/// A run of items at the end of a concatenation that matches some body from `least` to `most` times.
struct Repetition {
    /// The number of items in the run.
    items: usize,
    least: usize,
    most: Option<usize>,
}

/// The largest count that merging repetitions may produce. A written pattern is checked by reading it back, and the
/// default limits refuse to read a greater count.
const MAX_COUNT: usize = 1_000_000;

/// The store of all terms of a pattern. It holds each distinct term once.
#[derive(Default)]
pub(in crate::pattern) struct Terms {
    shapes: KeySet<Shape>,
    facts: Vec<Facts>,
}

/// The properties of a term that are computed once, when it is made.
#[derive(Clone, Copy)]
struct Facts {
    /// The approximate length of the term when it is written as a pattern.
    length: usize,
    /// Whether the term matches the empty string wherever it stands. A condition does not count as nullable.
    is_nullable: bool,
    /// The number of characters that the term matches, if all its matches are equally long.
    width: Option<usize>,
    /// The number of occurrences of character classes in the term's text.
    leaves: usize,
}

impl Terms {
    pub fn shape(&self, term: Term) -> &Shape {
        &self.shapes[term.index()]
    }

    pub fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.shapes.iter()
    }

    pub fn length(&self, term: Term) -> usize {
        self.facts[term].length
    }

    pub fn is_nullable(&self, term: Term) -> bool {
        self.facts[term].is_nullable
    }

    pub fn width(&self, term: Term) -> Option<usize> {
        self.facts[term].width
    }

    /// Whether `term` has a repetition without an upper bound that reads text, and so is outside any condition.
    pub fn is_unbounded(&self, term: Term) -> bool {
        let mut within = KeySet::from_iter([term]);
        let mut done = 0;
        while let Some(&part) = within.get_index(done) {
            match self.shape(part) {
                _ if self.width(part).is_some() => {}
                Shape::Repeat(_, _, None) => return true,
                shape => within.extend(shape.parts()),
            }
            done += 1;
        }
        false
    }

    pub fn leaves(&self, term: Term) -> usize {
        self.facts[term].leaves
    }

    /// The term with exactly this shape, without any simplification.
    pub fn make(&mut self, shape: Shape) -> Term {
        let (index, is_new) = self.shapes.insert_full(shape);
        if is_new {
            self.facts.push(self.facts_of(&self.shapes[index]));
        }
        Term::new(index)
    }

    fn facts_of(&self, shape: &Shape) -> Facts {
        // The length of the brackets of a group, `(?:` and `)`.
        const GROUP: usize = 4;
        let parts = || shape.parts().iter().map(|&part| self.facts[part]);
        let length_with = |more: usize| parts().fold(more, |sum, part| sum.saturating_add(part.length));
        let leaves = parts().fold(0_usize, |sum, part| sum.saturating_add(part.leaves));
        match *shape {
            Shape::Class(ref set) => Facts {
                length: syntax::class(set, Syntax::Python).len(),
                is_nullable: false,
                width: Some(1),
                leaves: 1,
            },
            Shape::Row(_) => Facts {
                length: length_with(0),
                is_nullable: parts().all(|part| part.is_nullable),
                width: parts().try_fold(0_usize, |sum, part| sum.checked_add(part.width?)),
                leaves,
            },
            Shape::Choice(ref items) => Facts {
                length: length_with(GROUP + items.len() - 1),
                is_nullable: parts().any(|part| part.is_nullable),
                width: self.width(items[0]).filter(|&first| parts().all(|part| part.width == Some(first))),
                leaves,
            },
            Shape::Repeat(body, least, most) => {
                let group = if matches!(self.shape(body), Shape::Class(_) | Shape::Choice(_)) { 0 } else { GROUP };
                Facts {
                    length: length_with(group + syntax::count(least, most).len()),
                    is_nullable: least == 0 || self.is_nullable(body),
                    width: match self.width(body) {
                        width if width == Some(0) || most == Some(0) => Some(0),
                        Some(width) if most == Some(least) => width.checked_mul(least),
                        _ => None,
                    },
                    leaves,
                }
            }
            Shape::Ahead(..) | Shape::Behind(..) => {
                Facts { length: length_with(GROUP), is_nullable: false, width: Some(0), leaves }
            }
        }
    }

    pub fn class(&mut self, set: CharSet) -> Term {
        self.make(Shape::Class(set))
    }

    pub fn epsilon(&mut self) -> Term {
        self.make(Shape::Row(Vec::new()))
    }

    /// Whether `term` is the empty language.
    fn is_nothing(&self, term: Term) -> bool {
        matches!(self.shape(term), Shape::Class(set) if set.size() == 0)
    }

    /// The items of `term` if it is a concatenation, and otherwise `term` alone.
    pub fn items(&self, term: Term) -> Vec<Term> {
        if let Shape::Row(items) = self.shape(term) { items.clone() } else { vec![term] }
    }

    /// Views `term` as a body with its least and greatest count. A term that is no repetition is repeated once.
    fn as_repeat(&self, term: Term) -> (Term, usize, Option<usize>) {
        if let Shape::Repeat(body, least, most) = *self.shape(term) { (body, least, most) } else { (term, 1, Some(1)) }
    }

    /// The concatenation of `terms`, flattened. Adjacent repetitions of one body are merged, so `a a*` becomes `a+`.
    pub fn row(&mut self, terms: &[Term]) -> Term {
        let mut row: Vec<Term> = Vec::new();
        for item in terms.iter().flat_map(|&term| self.items(term)).collect::<Vec<_>>() {
            if self.is_nothing(item) {
                return item;
            }
            let (body, least, most) = self.as_repeat(item);
            match self.repetition_at_end(&row, body, item != body) {
                Some(before) if before.most.unwrap_or(before.least) + most.unwrap_or(least) <= MAX_COUNT => {
                    row.truncate(row.len() - before.items);
                    let most = most.zip(before.most).map(|(later, earlier)| later + earlier);
                    row.push(self.repeat(body, least + before.least, most));
                }
                _ => row.push(item),
            }
        }
        if let [only] = row[..] { only } else { self.make(Shape::Row(row)) }
    }

    /// The repetitions of `body` with which `row` ends, if any. If `body` is itself a concatenation, its items at the
    /// end of `row` count as one repetition, but only if `may_be_spelt_out`.
    fn repetition_at_end(&self, row: &[Term], body: Term, may_be_spelt_out: bool) -> Option<Repetition> {
        let (last, least, most) = self.as_repeat(*row.last()?);
        if last == body {
            return Some(Repetition { items: 1, least, most });
        }
        let inside = self.items(body);
        if may_be_spelt_out && row.ends_with(&inside) {
            return Some(Repetition { items: inside.len(), least: 1, most: Some(1) });
        }
        None
    }

    /// The repetition of `body` from `least` to `most` times, simplified.
    pub fn repeat(&mut self, body: Term, least: usize, most: Option<usize>) -> Term {
        let least = if self.is_nullable(body) { 0 } else { least };
        if most == Some(0) || self.items(body).is_empty() || least == 0 && self.is_nothing(body) {
            return self.epsilon();
        }
        if most == Some(1) && (least == 1 || self.is_nullable(body)) || self.is_nothing(body) {
            return body;
        }
        match self.shape(body).clone() {
            // Nested repetitions merge into one if the inner one starts at 0 or 1. Otherwise the totals could have
            // gaps, as in `(a{2})*`.
            Shape::Repeat(inner, fewest @ 0..=1, at_most)
                if at_most.zip(most).is_none_or(|(a, b)| a * b <= MAX_COUNT) =>
            {
                self.repeat(inner, least * fewest, most.zip(at_most).map(|(a, b)| a * b))
            }
            // `(a+|b)*` is `(a|b)*`, which does not make an engine backtrack.
            Shape::Choice(items) if most.is_none() && items.iter().any(|&item| self.is_spare_repeat(item)) => {
                let mut bare = Vec::new();
                for item in items {
                    let (repeated, ..) = self.as_repeat(item);
                    bare.push(if self.is_spare_repeat(item) { repeated } else { item });
                }
                let body = self.choice(&bare);
                self.make(Shape::Repeat(body, least, None))
            }
            _ => self.make(Shape::Repeat(body, least, most)),
        }
    }

    /// Whether `term` is a repetition whose count adds nothing when the term is an alternative under a star.
    fn is_spare_repeat(&self, term: Term) -> bool {
        matches!(self.shape(term), Shape::Repeat(_, 0..=1, _))
    }

    /// The union of `terms`, flattened. Character classes are merged into one, and common prefixes and suffixes of the
    /// alternatives are factored out.
    pub fn choice(&mut self, terms: &[Term]) -> Term {
        let mut alternatives = KeySet::default();
        let mut sets = Vec::new();
        let mut is_optional = false;
        let mut pending: Vec<Term> = terms.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            match self.shape(term) {
                Shape::Choice(items) => pending.extend(items.iter().rev()),
                Shape::Class(set) => sets.push(set),
                Shape::Row(items) if items.is_empty() => is_optional = true,
                &Shape::Repeat(body, 0, Some(1)) => {
                    is_optional = true;
                    pending.push(body);
                }
                _ => {
                    alternatives.insert(term);
                }
            }
        }

        let class = self.class(CharSet::union(sets));
        let mut alternatives: Vec<Term> =
            [class].into_iter().filter(|&class| !self.is_nothing(class)).chain(alternatives).collect();
        for from_front in [true, false] {
            alternatives = deeper(|| self.factored(alternatives, from_front));
        }
        let choice = match alternatives[..] {
            [] => class,
            [only] => only,
            _ => self.make(Shape::Choice(alternatives)),
        };
        if is_optional { self.repeat(choice, 0, Some(1)) } else { choice }
    }

    /// Factors common prefixes out of `alternatives` if `from_front`, and otherwise common suffixes, wherever that does
    /// not lengthen the pattern.
    fn factored(&mut self, alternatives: Vec<Term>, from_front: bool) -> Vec<Term> {
        // Group the alternatives by their first (or last) item. Each group is then written as the longest prefix (or
        // suffix) that all its members share, and a choice of what remains of them.
        let mut groups: IndexMap<Term, Vec<Term>> = IndexMap::new();
        for term in alternatives {
            let items = self.items(term);
            groups.entry(if from_front { items[0] } else { items[items.len() - 1] }).or_default().push(term);
        }

        let mut result = Vec::new();
        for group in groups.into_values() {
            if let [only] = group[..] {
                result.push(only);
                continue;
            }

            let rows: Vec<Vec<Term>> = group.iter().map(|&term| self.items(term)).collect();
            let item = |row: &[Term], at: usize| {
                if from_front { row.get(at).copied() } else { row.iter().rev().nth(at).copied() }
            };
            let shared =
                (0..rows[0].len()).take_while(|&at| rows.iter().all(|row| item(row, at) == item(&rows[0], at))).count();
            let cut = |row: &[Term]| if from_front { shared } else { row.len() - shared };
            let rests: Vec<Term> =
                rows.iter().map(|row| self.row(if from_front { &row[cut(row)..] } else { &row[..cut(row)] })).collect();
            let rest = self.choice(&rests);
            let (front, back) = rows[0].split_at(cut(&rows[0]));
            let joined = self.row(&if from_front { [front, &[rest]].concat() } else { [&[rest], back].concat() });

            let apart =
                group.iter().fold(0_usize, |sum, &term| sum.saturating_add(self.length(term)).saturating_add(1));
            // The brackets can cost more than sharing saves.
            if self.length(joined) <= apart { result.push(joined) } else { result.extend(group) }
        }
        result
    }
}
