//! The automaton that a backtracking engine walks: Glushkov's, with the number of ways in which each arc is taken.
//!
//! A *leaf* is a class where it stands in the text of a pattern, numbered from the left. A *position* is one copy of a
//! leaf, since `x{3}` has three. Position 0 is the start, and a letter of its own leads to position 1, the end.

use hashbrown::HashMap;

use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, Nfa, Nondeterministic, Rows, cost, deeper};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter};

pub(in crate::pattern) type Position = u32;
pub(in crate::pattern) const START: Position = 0;
pub(in crate::pattern) const END: Position = 1;
/// No class holds the letter for all other symbols, so it can stand for the end of the text.
const END_OF_TEXT: Letter = Letter::OTHER;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::pattern) struct Move {
    pub letter: Letter,
    pub target: Position,
    pub ways: u32,
}

pub(in crate::pattern) struct Positions {
    alphabet: Alphabet,
    /// Sorted, with one for each letter and target.
    pub moves: Rows<Move>,
    /// The start and the end have none.
    pub leaves: Vec<Option<usize>>,
}

/// A term's positions as its neighbours see them, each with a number of ways.
#[derive(Default)]
struct Edges {
    first: Vec<(Position, u32)>,
    last: Vec<(Position, u32)>,
    empty_ways: u32,
}

impl Edges {
    fn of_empty_string() -> Self {
        Self { empty_ways: 1, ..Self::default() }
    }
}

/// `all`, and `more` with its ways multiplied. The shorter list is the one that is copied.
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

struct Builder<'a> {
    terms: &'a Terms,
    budget: &'a Budget,
    classes: Vec<Term>,
    leaves: Vec<Option<usize>>,
    /// Source, target and ways.
    links: Vec<(Position, Position, u32)>,
    has_conditions: bool,
}

impl Positions {
    /// A condition counts as the empty string.
    pub fn of(term: Term, terms: &Terms, budget: &Budget) -> Result<Self> {
        Builder::of_choice(&[&[term]], terms, budget)?.finish()
    }

    /// `None` if it has conditions, other than anchors at the ends of its alternatives, where they always hold.
    pub fn of_whole_texts(term: Term, terms: &Terms, budget: &Budget) -> Result<Option<Self>> {
        let sees_nothing = |item: &Term, is_ahead: bool| match *terms.shape(*item) {
            Shape::Ahead(body, false) => is_ahead && matches!(terms.shape(body), Shape::Class(_)),
            Shape::Behind(body, false) => !is_ahead && matches!(terms.shape(body), Shape::Class(_)),
            _ => false,
        };
        let alternatives = if let Shape::Choice(items) = terms.shape(term) { &items[..] } else { &[term] };
        let rows: Vec<Vec<Term>> = alternatives.iter().map(|&alternative| terms.items(alternative)).collect();
        let bare = rows.iter().map(|row| {
            let row = &row[row.iter().take_while(|item| sees_nothing(item, false)).count()..];
            &row[..row.len() - row.iter().rev().take_while(|item| sees_nothing(item, true)).count()]
        });
        let builder = Builder::of_choice(&bare.collect::<Vec<_>>(), terms, budget)?;
        (!builder.has_conditions).then(|| builder.finish()).transpose()
    }

    pub fn into_nfa(self, budget: &Budget) -> Result<(Alphabet, Nondeterministic)> {
        let mut nfa = Nfa::new(self.alphabet.size());
        nfa.ensure_states(self.moves.count());
        for (source, step) in self.moves.entries() {
            if step.target == END { nfa.set_final(source) } else { nfa.add_arc(source, step.letter, step.target) }
        }
        Ok((self.alphabet, nfa.finish(budget)?))
    }

    /// A text for a row of letters.
    pub fn text(&self, letters: &[Letter]) -> String {
        letters.iter().filter_map(|&letter| self.alphabet.label(letter).chars()?.example()).collect()
    }
}

impl<'a> Builder<'a> {
    /// Each alternative is a row of terms. Leaves are numbered anew for each term.
    fn of_choice(alternatives: &[&[Term]], terms: &'a Terms, budget: &'a Budget) -> Result<Self> {
        let classes = vec![Term::NONE; 2];
        let leaves = vec![None; 2];
        let mut builder = Self { terms, budget, classes, leaves, links: Vec::new(), has_conditions: false };
        for &row in alternatives {
            let mut begun = Edges { last: vec![(START, 1)], ..Edges::default() };
            for &term in row {
                let next = builder.add(term, 0)?;
                begun = builder.follow(begun, next)?;
            }
            builder.link(&begun.last, &[(END, 1)])?;
        }
        Ok(builder)
    }

    /// `leaf` is the number of the term's first leaf.
    fn add(&mut self, term: Term, mut leaf: usize) -> Result<Edges> {
        self.budget.grow(self.classes.len(), cost::ALLOCATE)?;
        let terms = self.terms;
        let mut add_next = |builder: &mut Self, item: Term| {
            let first = leaf;
            leaf = leaf.saturating_add(terms.leaves(item));
            deeper(|| builder.add(item, first))
        };
        match *terms.shape(term) {
            Shape::Class(_) => {
                let own = vec![(self.classes.len() as Position, 1)];
                self.classes.push(term);
                self.leaves.push(Some(leaf));
                Ok(Edges { first: own.clone(), last: own, empty_ways: 0 })
            }
            Shape::Row(ref items) => items.iter().try_fold(Edges::of_empty_string(), |row, &item| {
                let item = add_next(self, item)?;
                self.follow(row, item)
            }),
            Shape::Choice(ref items) => items.iter().try_fold(Edges::default(), |all, &item| {
                let item = add_next(self, item)?;
                Ok(Edges {
                    first: joined(all.first, item.first, 1),
                    last: joined(all.last, item.last, 1),
                    empty_ways: all.empty_ways.saturating_add(item.empty_ways),
                })
            }),
            Shape::Repeat(body, least, most) => deeper(|| self.repeat(body, least, most, leaf)),
            Shape::Ahead(..) | Shape::Behind(..) => {
                self.has_conditions = true;
                Ok(Edges::of_empty_string())
            }
        }
    }

    /// From the back, as `x x (x (x)?)?` or `x x+`.
    fn repeat(&mut self, body: Term, least: usize, most: Option<usize>, leaf: usize) -> Result<Edges> {
        let copies = most.unwrap_or(least.max(1));
        let mut rest = Edges::of_empty_string();
        for copy in (0..copies).rev() {
            let mut one = self.add(body, leaf)?;
            if most.is_none() && copy + 1 == copies {
                self.link(&one.last, &one.first)?;
                // An engine may go round once more for nothing before it leaves.
                one.last = joined(Vec::new(), one.last, one.empty_ways.saturating_add(1));
            }
            rest = self.follow(one, rest)?;
            rest.empty_ways = rest.empty_ways.saturating_add(u32::from(copy >= least));
        }
        Ok(rest)
    }

    fn follow(&mut self, before: Edges, after: Edges) -> Result<Edges> {
        self.link(&before.last, &after.first)?;
        Ok(Edges {
            first: joined(before.first, after.first, before.empty_ways),
            last: joined(after.last, before.last, after.empty_ways),
            empty_ways: before.empty_ways.saturating_mul(after.empty_ways),
        })
    }

    fn link(&mut self, sources: &[(Position, u32)], targets: &[(Position, u32)]) -> Result<()> {
        self.budget.spend(cost::COPY * sources.len() * targets.len())?;
        for &(source, leaving) in sources {
            let link = |&(target, entering): &(Position, u32)| (source, target, leaving.saturating_mul(entering));
            self.links.extend(targets.iter().map(link));
        }
        Ok(())
    }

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

        let links = self.links.iter().map(|&(source, target, ways)| (source, (target, ways)));
        let mut moves = Rows::default();
        let mut own = Vec::new();
        for links in Rows::group(self.classes.len(), links).iter() {
            for &(target, ways) in links {
                own.extend(letters[&self.classes[target.index()]].iter().map(|&letter| Move { letter, target, ways }));
            }
            self.budget.spend(cost::SORT * own.len())?;
            moves.push_row(summed(&mut own));
            own.clear();
        }
        Ok(Positions { alphabet, moves, leaves: self.leaves })
    }
}

/// In order, with the ways of equal moves added up.
pub(in crate::pattern) fn summed(moves: &mut [Move]) -> impl Iterator<Item = Move> {
    moves.sort_unstable();
    let alike = moves.chunk_by(|one, other| (one.letter, one.target) == (other.letter, other.target));
    alike.map(|alike| Move { ways: alike.iter().fold(0, |sum, one| sum.saturating_add(one.ways)), ..alike[0] })
}
