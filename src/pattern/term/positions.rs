//! Glushkov's position automaton, which is what a backtracking engine walks, with the number of ways in which each arc
//! can be taken.
//!
//! A *leaf* is an occurrence of a character class in the text of a pattern; leaves are numbered from the left. A
//! *position* is one copy of a leaf: `x{3}` has one leaf and three positions. Position 0 is the start. Position 1 is
//! the end, which is reached by a special letter for the end of the text.

use hashbrown::HashMap;

use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, Nfa, Nondeterministic, Rows, cost, deeper};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter};

/// A state of the position automaton.
pub(in crate::pattern) type Position = u32;
pub(in crate::pattern) const START: Position = 0;
pub(in crate::pattern) const END: Position = 1;
/// No class holds the letter for all other symbols, so it can stand for the end of the text.
const END_OF_TEXT: Letter = Letter::OTHER;

/// An arc of the position automaton.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::pattern) struct Move {
    pub letter: Letter,
    pub target: Position,
    /// The number of distinct ways in which an engine can take this arc, as with the two loops of `(a+)+`.
    pub ways: u32,
}

/// The position automaton of a term.
pub(in crate::pattern) struct Positions {
    alphabet: Alphabet,
    /// The arcs that leave each position, sorted, with one arc for each letter and target.
    pub moves: Rows<Move>,
    /// The leaf of which each position is a copy. The start and the end have none.
    pub leaves: Vec<Option<usize>>,
}

/// The sets *first* and *last* of Glushkov's construction for a term, and whether the term is nullable. Each position
/// comes with the number of ways in which it can begin or end a match.
#[derive(Default)]
struct FirstAndLast {
    /// The positions at which a match can begin.
    first: Vec<(Position, u32)>,
    /// The positions at which a match can end.
    last: Vec<(Position, u32)>,
    /// The number of ways in which the term matches the empty string.
    empty_ways: u32,
}

impl FirstAndLast {
    fn of_empty_string() -> Self {
        Self { empty_ways: 1, ..Self::default() }
    }
}

/// The entries of `all` and of `more`, with the ways of the latter multiplied by `factor`. The order is unspecified,
/// because the shorter list is appended to the longer one to save copying.
fn joined(mut all: Vec<(Position, u32)>, mut more: Vec<(Position, u32)>, factor: u32) -> Vec<(Position, u32)> {
    if factor == 0 {
        return all;
    }
    if factor > 1 {
        for (_, ways) in &mut more {
            *ways = ways.saturating_mul(factor);
        }
    }
    if all.len() < more.len() {
        std::mem::swap(&mut all, &mut more);
    }
    all.extend(more);
    all
}

/// The state of Glushkov's construction.
struct Builder<'a> {
    terms: &'a Terms,
    budget: &'a Budget,
    /// The character class of each position, or `Term::NONE` for the start and the end.
    classes: Vec<Term>,
    /// The leaf of which each position is a copy.
    leaves: Vec<Option<usize>>,
    /// The *follow* relation: a position, a position that can follow it, and the number of ways in which it can.
    links: Vec<(Position, Position, u32)>,
    has_conditions: bool,
}

impl Positions {
    /// The position automaton of `term`, with each condition treated as the empty string.
    pub fn of(term: Term, terms: &Terms, budget: &Budget) -> Result<Self> {
        Builder::of_choice(&[&[term]], terms, budget)?.finish()
    }

    /// The position automaton for matching `term` against whole texts. Returns `None` if the term has conditions other
    /// than anchors at the ends of its alternatives, which always hold there and are dropped.
    pub fn of_whole_texts(term: Term, terms: &Terms, budget: &Budget) -> Result<Option<Self>> {
        // A negative look-behind for one character always holds at the start of the text, as does a negative lookahead
        // for one character at its end.
        let holds_at_boundary = |item: &Term, is_ahead: bool| match *terms.shape(*item) {
            Shape::Ahead(body, false) => is_ahead && matches!(terms.shape(body), Shape::Class(_)),
            Shape::Behind(body, false) => !is_ahead && matches!(terms.shape(body), Shape::Class(_)),
            _ => false,
        };
        let alternatives = if let Shape::Choice(items) = terms.shape(term) { &items[..] } else { &[term] };
        let rows: Vec<Vec<Term>> = alternatives.iter().map(|&alternative| terms.items(alternative)).collect();
        let bare = rows.iter().map(|row| {
            let row = &row[row.iter().take_while(|item| holds_at_boundary(item, false)).count()..];
            &row[..row.len() - row.iter().rev().take_while(|item| holds_at_boundary(item, true)).count()]
        });
        let builder = Builder::of_choice(&bare.collect::<Vec<_>>(), terms, budget)?;
        (!builder.has_conditions).then(|| builder.finish()).transpose()
    }

    /// Converts to an ordinary nondeterministic automaton, dropping the numbers of ways.
    pub fn into_nfa(self, budget: &Budget) -> Result<(Alphabet, Nondeterministic)> {
        let mut nfa = Nfa::new(self.alphabet.size());
        nfa.ensure_states(self.moves.count());
        for (source, step) in self.moves.entries() {
            if step.target == END { nfa.set_final(source) } else { nfa.add_arc(source, step.letter, step.target) }
        }
        Ok((self.alphabet, nfa.finish(budget)?))
    }

    /// An example text for a sequence of letters, with one character for each letter that has any.
    pub fn text(&self, letters: &[Letter]) -> String {
        letters.iter().filter_map(|&letter| self.alphabet.label(letter).chars()?.example()).collect()
    }
}

impl<'a> Builder<'a> {
    /// Builds the positions for a choice of `alternatives`, each a sequence of terms. The numbering of leaves restarts
    /// at 0 for each of those terms.
    fn of_choice(alternatives: &[&[Term]], terms: &'a Terms, budget: &'a Budget) -> Result<Self> {
        let classes = vec![Term::NONE; 2];
        let leaves = vec![None; 2];
        let mut builder = Self { terms, budget, classes, leaves, links: Vec::new(), has_conditions: false };
        for &row in alternatives {
            let mut begun = FirstAndLast { last: vec![(START, 1)], ..FirstAndLast::default() };
            for &term in row {
                let next = builder.add(term, 0)?;
                begun = builder.follow(begun, next)?;
            }
            builder.link(&begun.last, &[(END, 1)])?;
        }
        Ok(builder)
    }

    /// Adds the positions of `term` and the links among them. `leaf` is the number of the term's first leaf.
    fn add(&mut self, term: Term, mut leaf: usize) -> Result<FirstAndLast> {
        self.budget.grow(self.classes.len(), cost::ALLOCATE)?;
        let terms = self.terms;
        let mut add_next = |builder: &mut Self, item: Term| {
            let first = leaf;
            leaf = leaf.saturating_add(terms.leaves(item));
            deeper(|| builder.add(item, first))
        };
        match *terms.shape(term) {
            Shape::Class(_) => {
                let position = vec![(self.classes.len() as Position, 1)];
                self.classes.push(term);
                self.leaves.push(Some(leaf));
                Ok(FirstAndLast { first: position.clone(), last: position, empty_ways: 0 })
            }
            Shape::Row(ref items) => items.iter().try_fold(FirstAndLast::of_empty_string(), |row, &item| {
                let item = add_next(self, item)?;
                self.follow(row, item)
            }),
            Shape::Choice(ref items) => items.iter().try_fold(FirstAndLast::default(), |all, &item| {
                let item = add_next(self, item)?;
                Ok(FirstAndLast {
                    first: joined(all.first, item.first, 1),
                    last: joined(all.last, item.last, 1),
                    empty_ways: all.empty_ways.saturating_add(item.empty_ways),
                })
            }),
            Shape::Repeat(body, least, most) => deeper(|| self.repeat(body, least, most, leaf)),
            Shape::Ahead(..) | Shape::Behind(..) => {
                self.has_conditions = true;
                Ok(FirstAndLast::of_empty_string())
            }
        }
    }

    /// Adds the positions of a repetition, unrolled as `x x (x (x)?)?` or `x x+` and built from the last copy to the
    /// first. All copies share the same leaves.
    fn repeat(&mut self, body: Term, least: usize, most: Option<usize>, leaf: usize) -> Result<FirstAndLast> {
        let copies = most.unwrap_or(least.max(1));
        let mut rest = FirstAndLast::of_empty_string();
        for copy in (0..copies).rev() {
            let mut one = self.add(body, leaf)?;
            if most.is_none() && copy + 1 == copies {
                self.link(&one.last, &one.first)?;
                // If the body is nullable, an engine may run one more, empty iteration before it leaves the loop.
                one.last = joined(Vec::new(), one.last, one.empty_ways.saturating_add(1));
            }
            rest = self.follow(one, rest)?;
            rest.empty_ways = rest.empty_ways.saturating_add(u32::from(copy >= least));
        }
        Ok(rest)
    }

    /// Concatenates two terms: links the last positions of `before` to the first positions of `after`.
    fn follow(&mut self, before: FirstAndLast, after: FirstAndLast) -> Result<FirstAndLast> {
        self.link(&before.last, &after.first)?;
        Ok(FirstAndLast {
            first: joined(before.first, after.first, before.empty_ways),
            last: joined(after.last, before.last, after.empty_ways),
            empty_ways: before.empty_ways.saturating_mul(after.empty_ways),
        })
    }

    /// Records that each of `targets` can follow each of `sources`.
    fn link(&mut self, sources: &[(Position, u32)], targets: &[(Position, u32)]) -> Result<()> {
        self.budget.spend(cost::COPY * sources.len() * targets.len())?;
        for &(source, leaving) in sources {
            let link = |&(target, entering): &(Position, u32)| (source, target, leaving.saturating_mul(entering));
            self.links.extend(targets.iter().map(link));
        }
        Ok(())
    }

    /// Turns the links into arcs over an alphabet of disjoint classes.
    fn finish(self) -> Result<Positions> {
        let label = |class: Term| match self.terms.shape(class) {
            Shape::Class(set) => Label::class(set.clone()),
            _ => None,
        };
        let mut classes = self.classes[2..].to_vec();
        classes.sort_unstable();
        classes.dedup();
        let alphabet = Alphabet::new(classes.iter().filter_map(|&class| label(class)));
        let letters_of = |class: Term| (class, label(class).map_or(Vec::new(), |label| alphabet.letters_of(&label)));
        let letters: HashMap<Term, Vec<Letter>> =
            classes.into_iter().map(letters_of).chain([(Term::NONE, vec![END_OF_TEXT])]).collect();

        // An arc reads a letter of its target's class, so a link gives one arc for each such letter.
        let links = self.links.iter().map(|&(source, target, ways)| (source, (target, ways)));
        let mut moves = Rows::default();
        let mut outgoing = Vec::new();
        for links in Rows::group(self.classes.len(), links).iter() {
            for &(target, ways) in links {
                outgoing.extend(letters[&self.classes[target.index()]].iter().map(|&letter| Move {
                    letter,
                    target,
                    ways,
                }));
            }
            self.budget.spend(cost::SORT * outgoing.len())?;
            moves.push_row(summed(&mut outgoing));
            outgoing.clear();
        }
        Ok(Positions { alphabet, moves, leaves: self.leaves })
    }
}

/// Sorts `moves`, and merges those with the same letter and target by adding up their ways.
pub(in crate::pattern) fn summed(moves: &mut [Move]) -> impl Iterator<Item = Move> {
    moves.sort_unstable();
    let alike = moves.chunk_by(|one, other| (one.letter, one.target) == (other.letter, other.target));
    alike.map(|alike| Move { ways: alike.iter().fold(0, |sum, one| sum.saturating_add(one.ways)), ..alike[0] })
}
