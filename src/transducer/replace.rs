//! Replace rules, after Kaplan and Kay (1994), Karttunen (1995, 1996) and Hulden (2009).
//!
//! A *marked* string shows one way of applying the rules. It has the symbols that are copied, and for each *match* an
//! opening bracket, the pairs of that match, and a closing bracket. The opening bracket names the rule and the context.
//! From all marked strings, those that break a rule are taken away, and then the brackets are removed.

use super::{Pair, Tape, Transducer};
use crate::automaton::{Budget, Combine, Dfa, KeySet, NO_CLASS, Nfa, StateId, product};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::{Regular, Surroundings};
use crate::symbol::{Alphabet, Label, Letter, Word};

/// Which of several overlapping matches are replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// Any that leave none between them.
    Any,
    /// From the left, the longest each time.
    Longest,
    Shortest,
}

/// Whose matches a longest or shortest one must beat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rivals {
    AllRules,
    /// As in foma.
    SameRule,
}

#[derive(Clone)]
pub(crate) struct Replacement {
    /// What becomes of a match.
    pub mapping: Transducer,
    /// Where matches are looked for: `[Input]` for an arrow to the right.
    pub tapes: Vec<Tape>,
    pub is_optional: bool,
    pub choice: Choice,
    /// Whether an empty match is replaced once at each place. Otherwise it is, any number of times.
    pub inserts_once: bool,
}

/// Rules that share their contexts.
#[derive(Clone)]
pub(crate) struct RuleSet {
    pub rules: Vec<Replacement>,
    /// With none, they apply anywhere.
    pub contexts: Vec<Surroundings>,
    /// On which the left and the right of a context are read.
    pub tapes: [Tape; 2],
}

/// The matches of one rule that read something, or those that read nothing.
struct Part<'a> {
    set: usize,
    /// Among all rules.
    number: usize,
    rule: &'a Replacement,
    is_empty: bool,
    mapping: Transducer,
    /// One for each context.
    brackets: Vec<Letter>,
}

/// The letters of marked strings are the pairs of all matches, a copy for each letter of the alphabet, and the brackets.
struct Marking<'a> {
    alphabet: Alphabet,
    pairs: KeySet<Pair>,
    parts: Vec<Part<'a>>,
    letters: usize,
    budget: &'a Budget,
}

/// All rules apply side by side.
pub(crate) fn replace(sets: &[RuleSet], rivals: Rivals, budget: &Budget) -> Result<Transducer> {
    let marking = Marking::new(sets, budget)?;
    let mut allowed = marking.all_markings()?;
    let anywhere = [Surroundings { before: Regular::all_strings(budget)?, after: Regular::all_strings(budget)? }];
    let mut forbid = |parts: &[&Dfa]| -> Result<()> {
        if parts.iter().all(|part| !part.is_empty()) {
            allowed = product(&allowed, &Dfa::concatenation(parts, budget)?, Combine::Difference, budget)?;
        }
        Ok(())
    };
    marking.forbid_repeated_insertions(&mut forbid)?;
    for (number, set) in sets.iter().enumerate() {
        let contexts = if set.contexts.is_empty() { &anywhere[..] } else { &set.contexts };
        for (position, context) in contexts.iter().enumerate() {
            let before = marking.on_tape(&context.before, set.tapes[0])?;
            let after = marking.on_tape(&context.after, set.tapes[1])?;
            marking.forbid_matches_outside(number, position, [&before, &after], &mut forbid)?;
            marking.forbid_missed_matches(number, rivals, [&before, &after], &mut forbid)?;
        }
    }
    marking.unmarked(&allowed)
}

/// Takes away the marked strings that consist of a string of each.
type Forbid<'f> = &'f mut dyn FnMut(&[&Dfa]) -> Result<()>;

impl<'a> Marking<'a> {
    fn new(sets: &'a [RuleSet], budget: &'a Budget) -> Result<Self> {
        let mappings = sets.iter().flat_map(|set| &set.rules).map(|rule| rule.mapping.alphabet());
        let contexts = sets.iter().flat_map(|set| &set.contexts).flat_map(|each| [&each.before, &each.after]);
        let alphabet =
            Alphabet::common(&mappings.chain(contexts.map(Regular::alphabet)).collect::<Vec<_>>(), &budget.meter())?;

        let something = Transducer::from(&Regular::label(Label::ANY).repeat(1, None, budget)?);
        let nothing = Transducer::from(&Regular::word(&Word::default()));
        let rules = sets.iter().enumerate().flat_map(|(set, own)| own.rules.iter().map(move |rule| (set, rule)));
        let mut parts = Vec::new();
        let mut pairs = KeySet::default();
        for (number, (set, rule)) in rules.enumerate() {
            for (is_empty, inputs) in [(false, &something), (true, &nothing)] {
                let mapping = inputs.compose(&rule.mapping, budget)?.refined(&alphabet, budget)?;
                if mapping.states() > 0 {
                    pairs.extend(mapping.pairs.iter().copied());
                    parts.push(Part { set, number, rule, is_empty, mapping, brackets: Vec::new() });
                }
            }
        }
        let mut letters = pairs.len() + alphabet.size() + 1;
        for part in &mut parts {
            let contexts = sets[part.set].contexts.len().max(1);
            part.brackets = (letters..letters + contexts).map(Letter::new).collect();
            letters += contexts;
        }
        Ok(Self { alphabet, pairs, parts, letters, budget })
    }

    /// That of a letter of a marked string, unless it is a bracket.
    fn pair(&self, letter: Letter) -> Option<Pair> {
        match letter.index().checked_sub(self.pairs.len()) {
            None => Some(self.pairs[letter.index()]),
            Some(copied) => (copied < self.alphabet.size()).then(|| Pair::copy(Letter::new(copied))),
        }
    }

    fn one_of(&self, is_chosen: impl Fn(Letter) -> bool) -> Dfa {
        Dfa::of_letters(self.letters, Letter::all(self.letters).filter(|&letter| is_chosen(letter)))
    }

    fn any(&self) -> Dfa {
        Dfa::universal(self.letters)
    }

    fn is_inside(&self, letter: Letter) -> bool {
        letter.index() < self.pairs.len()
    }

    fn copied(&self) -> Dfa {
        self.one_of(|letter| !self.is_inside(letter) && self.pair(letter).is_some())
    }

    fn insides(&self) -> Dfa {
        self.one_of(|letter| self.is_inside(letter)).any_of_its_letters()
    }

    fn closing(&self) -> Dfa {
        Dfa::of_letters(self.letters, [Letter::new(self.pairs.len() + self.alphabet.size())])
    }

    fn opening(&self, is_chosen: impl Fn(&Part) -> bool) -> Dfa {
        Dfa::of_letters(
            self.letters,
            self.parts.iter().filter(|part| is_chosen(part)).flat_map(|part| part.brackets.clone()),
        )
    }

    fn row(&self, parts: &[&Dfa]) -> Result<Dfa> {
        Dfa::concatenation(parts, self.budget)
    }

    fn both(&self, one: &Dfa, other: &Dfa) -> Result<Dfa> {
        product(one, other, Combine::Intersection, self.budget)
    }

    fn whole_match(&self, opening: &Dfa) -> Result<Dfa> {
        self.row(&[opening, &self.insides(), &self.closing()])
    }

    fn all_markings(&self) -> Result<Dfa> {
        let mut items = vec![self.copied()];
        for part in &self.parts {
            let opening = Dfa::of_letters(self.letters, part.brackets.iter().copied());
            items.push(self.row(&[&opening, &part.mapping.over(&self.pairs, self.letters), &self.closing()])?);
        }
        Dfa::union(self.letters, &items.iter().collect::<Vec<_>>(), self.budget)?.repeated(0, None, self.budget)
    }

    /// The strings of marked letters that have one of `language` on that tape.
    fn on_tape(&self, language: &Regular, tape: Tape) -> Result<Dfa> {
        let dfa = language.refined(&self.alphabet, self.budget)?;
        let seen: Vec<Option<Letter>> = Letter::all(self.letters).map(|letter| self.pair(letter)?.on(tape)).collect();
        let mut nfa = Nfa::new(self.letters);
        let members = numbered::<Letter, _>(&seen)
            .map(|(letter, seen)| (seen.map_or(NO_CLASS, |own| dfa.class_of()[own]), letter));
        let labels = nfa.labels_for(&dfa, members);
        let unseen = nfa.add_set(Letter::all(self.letters).filter(|&letter| seen[letter].is_none()));
        nfa.ensure_states(dfa.states());
        for (source, arc) in dfa.all_arcs() {
            nfa.add_arc(source, labels[arc.class], arc.target);
        }
        for state in StateId::all(dfa.states()) {
            nfa.add_arc(state, unseen, state);
        }
        for state in dfa.final_states() {
            nfa.set_final(state);
        }
        nfa.into_dfa(self.budget)
    }

    /// An insertion that is made once has no other empty match beside it.
    fn forbid_repeated_insertions(&self, forbid: Forbid) -> Result<()> {
        let once = self.opening(|part| part.is_empty && part.rule.inserts_once);
        let empty = self.opening(|part| part.is_empty);
        forbid(&[&self.any(), &self.whole_match(&once)?, &empty, &self.any()])?;
        forbid(&[&self.any(), &self.whole_match(&empty)?, &once, &self.any()])
    }

    /// A match stands in the context that its bracket names.
    fn forbid_matches_outside(
        &self,
        set: usize,
        context: usize,
        [before, after]: [&Dfa; 2],
        forbid: Forbid,
    ) -> Result<()> {
        let brackets = self.parts.iter().filter(|part| part.set == set).map(|part| part.brackets[context]);
        let opening = Dfa::of_letters(self.letters, brackets);
        forbid(&[&before.complement(self.budget)?, &opening, &self.any()])?;
        forbid(&[&self.any(), &self.whole_match(&opening)?, &after.complement(self.budget)?])
    }

    /// In this context, no match is left that should have been replaced, or been taken for another.
    fn forbid_missed_matches(
        &self,
        set: usize,
        rivals: Rivals,
        [before, after]: [&Dfa; 2],
        forbid: Forbid,
    ) -> Result<()> {
        let mut missed = Vec::new();
        for part in self.parts.iter().filter(|part| part.set == set) {
            if part.is_empty && part.rule.inserts_once && !part.rule.is_optional {
                self.forbid_bare_places([before, after], forbid)?;
            }
            for &tape in &part.rule.tapes {
                let matches = self.on_tape(&part.mapping.side(tape, self.budget)?, tape)?;
                let seen = self.one_of(|letter| self.pair(letter).is_some_and(|pair| pair.on(tape).is_some()));
                let copies = self.copied().repeated(1, None, self.budget)?;
                if !part.rule.is_optional {
                    missed.push(self.both(&copies, &matches)?);
                }
                if part.rule.choice == Choice::Any {
                    continue;
                }
                let is_rival = |other: &Part| {
                    (rivals == Rivals::AllRules || other.number == part.number)
                        && !(other.is_empty && other.rule.inserts_once)
                };
                let rival = self.opening(is_rival);
                // It begins further left than a match that was taken, and reaches into that.
                missed.push(self.both(&self.row(&[&copies, &rival, &self.any(), &seen])?, &matches)?);
                if part.rule.choice == Choice::Longest {
                    missed.push(self.both(&self.row(&[&self.whole_match(&rival)?, &self.any(), &seen])?, &matches)?);
                } else if !part.is_empty || !part.rule.inserts_once {
                    // It ends where a match that was taken still goes on.
                    let goes_on = self.row(&[&self.insides(), &self.both(&seen, &self.insides())?, &self.any()])?;
                    forbid(&[
                        before,
                        &self.both(&self.row(&[&rival, &self.insides()])?, &matches)?,
                        &self.both(&goes_on, after)?,
                    ])?;
                }
            }
        }
        forbid(&[before, &Dfa::union(self.letters, &missed.iter().collect::<Vec<_>>(), self.budget)?, after])
    }

    /// Each place between two copies or matches that is in the context has an insertion.
    fn forbid_bare_places(&self, [before, after]: [&Dfa; 2], forbid: Forbid) -> Result<()> {
        let reading = self.whole_match(&self.opening(|part| !part.is_empty))?;
        let item = Dfa::union(self.letters, &[&self.copied(), &reading], self.budget)?;
        let left = self.row(&[&self.any(), &item])?.repeated(0, Some(1), self.budget)?;
        let right = self.row(&[&item, &self.any()])?.repeated(0, Some(1), self.budget)?;
        forbid(&[&self.both(&left, before)?, &self.both(&right, after)?])
    }

    fn unmarked(&self, allowed: &Dfa) -> Result<Transducer> {
        let mut builder = super::Builder::new(self.alphabet.clone());
        let moves: Vec<_> =
            allowed.class_members().iter().map(|own| builder.moves(own.iter().map(|&each| self.pair(each)))).collect();
        for (source, arc) in allowed.all_arcs() {
            builder.add(source, moves[arc.class], arc.target);
        }
        builder.finish(allowed.states(), allowed.final_states(), self.budget)
    }
}
