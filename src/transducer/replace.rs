//! Compiling replace rules into a transducer, after Kaplan and Kay (1994), Karttunen (1995, 1996) and Hulden (2009).
//!
//! A *marked string* shows one way of applying the rules to one input. It consists of the symbols that are copied, and
//! for each *match* of a rule an opening bracket, the pairs that rewrite the match, and a closing bracket. The opening
//! bracket names the rule and the context.
//!
//! Marked strings form a regular language, so they can be subtracted, which transducers cannot. The construction starts
//! from all marked strings, subtracts those that break a rule, and then removes the brackets.

use super::{Pair, Tape, Transducer};
use crate::automaton::{Budget, Combine, Dfa, KeySet, NO_CLASS, Nfa, StateId, product};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::language::{Regular, Surroundings};
use crate::symbol::{Alphabet, Label, Letter, Word};

/// Which of several overlapping matches are replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// Any set of matches that do not overlap. Unless the rule is optional, no match may be left between them.
    Any,
    /// The leftmost match each time, and of those that begin there the longest.
    Longest,
    /// The leftmost match each time, and of those that begin there the shortest.
    Shortest,
}

/// Which matches compete with each other for being the leftmost, and the longest or shortest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rivals {
    /// The matches of all parallel rules compete.
    AllRules,
    /// Only the matches of one rule compete, as in foma.
    SameRule,
}

/// One replace rule, without its contexts.
#[derive(Clone)]
pub(crate) struct Replacement {
    /// The transducer that rewrites a match.
    pub mapping: Transducer,
    /// The tapes on which matches are looked for: `[Input]` for an arrow to the right, `[Output]` for one to the left,
    /// and both for `<->`.
    pub tapes: Vec<Tape>,
    /// Whether a match may also be left as it is.
    pub is_optional: bool,
    pub choice: Choice,
    /// Whether the empty input is replaced just once at each position, as in foma's `[..] -> x`. Otherwise it is
    /// replaced any number of times, as in `0 -> x`. That includes not at all, even if the rule is obligatory.
    pub inserts_once: bool,
}

/// Parallel rules that share their contexts.
#[derive(Clone)]
pub(crate) struct RuleSet {
    pub rules: Vec<Replacement>,
    /// The contexts, of which a match must stand in at least one. If there are none, the rules apply anywhere.
    pub contexts: Vec<Surroundings>,
    /// The tapes on which the left side and the right side of a context are read.
    pub tapes: [Tape; 2],
}

/// One half of a rule: its matches with a non-empty input, or its insertions, whose input is empty.
///
/// The halves have different brackets, since insertions obey further constraints.
///
/// The input decides the half whichever way the arrow points. So foma's `a <- 0`, whose match on the output is empty,
/// has no insertions, and `0 <- a` has nothing else.
struct Part<'a> {
    /// The index of the rule's `RuleSet`.
    set: usize,
    /// The index of the rule among the rules of all sets.
    number: usize,
    rule: &'a Replacement,
    /// Whether this is the half whose input is empty.
    is_empty: bool,
    /// The rule's mapping, restricted to this half.
    mapping: Transducer,
    /// The opening brackets: one for each context of the rule.
    brackets: Vec<Letter>,
}

/// The alphabet of marked strings, and the languages over it from which the constraints are built.
///
/// Its letters are numbered in this order: the pairs within matches, a copy for each letter of `alphabet`, the one
/// closing bracket, and the opening brackets. A copy within a match is thus another letter than the same copy outside.
struct Marking<'a> {
    /// The common alphabet of all rules and contexts.
    alphabet: Alphabet,
    /// The pairs that occur within matches.
    pairs: KeySet<Pair>,
    parts: Vec<Part<'a>>,
    /// The number of letters of marked strings.
    letters: usize,
    budget: &'a Budget,
}

/// The transducer that applies the rules of all `sets` in parallel, and copies the rest of its input.
pub(crate) fn replace(sets: &[RuleSet], rivals: Rivals, budget: &Budget) -> Result<Transducer> {
    let marking = Marking::new(sets, budget)?;
    let mut allowed = marking.all_markings()?;
    let anywhere = [Surroundings { before: Regular::all_strings(budget)?, after: Regular::all_strings(budget)? }];
    let mut forbid = |parts: &[&Dfa]| -> Result<()> {
        // If one of the languages is empty, so is their concatenation, and there is nothing to subtract.
        if parts.iter().all(|part| !part.is_empty()) {
            allowed = product(&allowed, &Dfa::concatenation(parts, budget)?, Combine::Difference, budget)?;
        }
        Ok(())
    };

    marking.forbid_repeated_insertions(&mut forbid)?;
    for (number, set) in sets.iter().enumerate() {
        let contexts = if set.contexts.is_empty() { &anywhere[..] } else { &set.contexts };
        for (position, context) in contexts.iter().enumerate() {
            // `before` and `after` describe all of a marked string to the left and to the right of a match.
            let before = marking.on_tape(&context.before, set.tapes[0])?;
            let after = marking.on_tape(&context.after, set.tapes[1])?;
            marking.forbid_matches_outside(number, position, [&before, &after], &mut forbid)?;
            marking.forbid_missed_matches(number, rivals, [&before, &after], &mut forbid)?;
        }
    }

    marking.unmarked(&allowed)
}

/// A function that subtracts the concatenation of the given languages from the allowed marked strings.
type Forbid<'f> = &'f mut dyn FnMut(&[&Dfa]) -> Result<()>;

impl<'a> Marking<'a> {
    fn new(sets: &'a [RuleSet], budget: &'a Budget) -> Result<Self> {
        let mappings = sets.iter().flat_map(|set| &set.rules).map(|rule| rule.mapping.alphabet());
        let contexts = sets.iter().flat_map(|set| &set.contexts).flat_map(|each| [&each.before, &each.after]);
        let alphabet =
            Alphabet::common(&mappings.chain(contexts.map(Regular::alphabet)).collect::<Vec<_>>(), &budget.meter())?;

        // Split each rule into its two halves, by composing it with the non-empty strings and with the empty string.
        let something = Transducer::from(&Regular::label(Label::ANY).repeat(1, None, budget)?);
        let nothing = Transducer::from(&Regular::word(&Word::default()));
        let rules =
            sets.iter().enumerate().flat_map(|(set, rule_set)| rule_set.rules.iter().map(move |rule| (set, rule)));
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

        // The opening brackets are numbered after the pairs, the copies and the closing bracket.
        let mut letters = pairs.len() + alphabet.size() + 1;
        for part in &mut parts {
            let contexts = sets[part.set].contexts.len().max(1);
            part.brackets = (letters..letters + contexts).map(Letter::new).collect();
            letters += contexts;
        }
        Ok(Self { alphabet, pairs, parts, letters, budget })
    }

    /// The pair that a letter of a marked string stands for, or `None` for a bracket.
    fn pair(&self, letter: Letter) -> Option<Pair> {
        match letter.index().checked_sub(self.pairs.len()) {
            None => Some(self.pairs[letter.index()]),
            Some(copied) => (copied < self.alphabet.size()).then(|| Pair::copy(Letter::new(copied))),
        }
    }

    /// The language of the single letters that satisfy `is_chosen`.
    fn one_of(&self, is_chosen: impl Fn(Letter) -> bool) -> Dfa {
        Dfa::of_letters(self.letters, Letter::all(self.letters).filter(|&letter| is_chosen(letter)))
    }

    /// All strings of marked letters, whether or not their brackets are balanced.
    fn any(&self) -> Dfa {
        Dfa::universal(self.letters)
    }

    /// Whether `letter` is a pair within a match.
    fn is_inside(&self, letter: Letter) -> bool {
        letter.index() < self.pairs.len()
    }

    /// The language of one symbol that is copied, outside every match.
    fn copied(&self) -> Dfa {
        self.one_of(|letter| !self.is_inside(letter) && self.pair(letter).is_some())
    }

    /// The language of any number of pairs within a match, without brackets.
    fn insides(&self) -> Dfa {
        self.one_of(|letter| self.is_inside(letter)).any_of_its_letters()
    }

    /// The language of the closing bracket.
    fn closing(&self) -> Dfa {
        Dfa::of_letters(self.letters, [Letter::new(self.pairs.len() + self.alphabet.size())])
    }

    /// The language of one opening bracket, of any part that satisfies `is_chosen`.
    fn opening(&self, is_chosen: impl Fn(&Part) -> bool) -> Dfa {
        Dfa::of_letters(
            self.letters,
            self.parts.iter().filter(|part| is_chosen(part)).flat_map(|part| part.brackets.clone()),
        )
    }

    /// The concatenation of `parts`.
    fn sequence(&self, parts: &[&Dfa]) -> Result<Dfa> {
        Dfa::concatenation(parts, self.budget)
    }

    fn intersection(&self, one: &Dfa, other: &Dfa) -> Result<Dfa> {
        product(one, other, Combine::Intersection, self.budget)
    }

    /// The language of one match with both its brackets, of which the first is in `opening`.
    fn whole_match(&self, opening: &Dfa) -> Result<Dfa> {
        self.sequence(&[opening, &self.insides(), &self.closing()])
    }

    /// All marked strings: any sequence of copied symbols and bracketed matches, whatever their contexts.
    fn all_markings(&self) -> Result<Dfa> {
        let mut items = vec![self.copied()];
        for part in &self.parts {
            let opening = Dfa::of_letters(self.letters, part.brackets.iter().copied());
            items.push(self.sequence(&[&opening, &part.mapping.over(&self.pairs, self.letters), &self.closing()])?);
        }
        Dfa::union(self.letters, &items.iter().collect::<Vec<_>>(), self.budget)?.repeated(0, None, self.budget)
    }

    /// The strings of marked letters whose projection on `tape` is a string of `language`.
    fn on_tape(&self, language: &Regular, tape: Tape) -> Result<Dfa> {
        let dfa = language.refined(&self.alphabet, self.budget)?;
        let projected: Vec<Option<Letter>> =
            Letter::all(self.letters).map(|letter| self.pair(letter)?.on(tape)).collect();

        // This is the inverse image of `dfa` under the projection. A marked letter takes the arcs of the letter that it
        // has on the tape.
        let mut nfa = Nfa::new(self.letters);
        let members = numbered::<Letter, _>(&projected)
            .map(|(letter, projected)| (projected.map_or(NO_CLASS, |on_tape| dfa.class_of()[on_tape]), letter));
        let labels = nfa.labels_for(&dfa, members);
        let invisible = nfa.add_set(Letter::all(self.letters).filter(|&letter| projected[letter].is_none()));
        nfa.ensure_states(dfa.states());
        for (source, arc) in dfa.all_arcs() {
            nfa.add_arc(source, labels[arc.class], arc.target);
        }

        // Brackets, and pairs with ε on the tape, may stand anywhere and change no state.
        for state in StateId::all(dfa.states()) {
            nfa.add_arc(state, invisible, state);
        }
        for state in dfa.final_states() {
            nfa.set_final(state);
        }
        nfa.into_dfa(self.budget)
    }

    /// Forbids another insertion directly before or after an insertion that is to be made only once.
    fn forbid_repeated_insertions(&self, forbid: Forbid) -> Result<()> {
        let once = self.opening(|part| part.is_empty && part.rule.inserts_once);
        let empty = self.opening(|part| part.is_empty);
        forbid(&[&self.any(), &self.whole_match(&once)?, &empty, &self.any()])?;
        forbid(&[&self.any(), &self.whole_match(&empty)?, &once, &self.any()])
    }

    /// Forbids the matches whose bracket names context number `context` of rule set `set`, but which do not stand
    /// between a string of `before` and a string of `after`.
    fn forbid_matches_outside(
        &self,
        set: usize,
        context: usize,
        [before, after]: [&Dfa; 2],
        forbid: Forbid,
    ) -> Result<()> {
        let brackets = self.parts.iter().filter(|part| part.set == set).map(|part| part.brackets[context]);
        let opening = Dfa::of_letters(self.letters, brackets);
        // A match is out of place if either side is wrong, so each side is forbidden separately.
        forbid(&[&before.complement(self.budget)?, &opening, &self.any()])?;
        forbid(&[&self.any(), &self.whole_match(&opening)?, &after.complement(self.budget)?])
    }

    /// Forbids the marked strings that pass over a match of rule set `set` between `before` and `after`. Such a match
    /// was either copied although it had to be replaced, or lost to a rival that it should have beaten.
    fn forbid_missed_matches(
        &self,
        set: usize,
        rivals: Rivals,
        [before, after]: [&Dfa; 2],
        forbid: Forbid,
    ) -> Result<()> {
        // Each language in `missed` has stretches of a marked string that must not stand in this context.
        let mut missed = Vec::new();
        for part in self.parts.iter().filter(|part| part.set == set) {
            // Only this constraint can force an insertion at every position. Without `inserts_once`, a position may
            // stay bare even if the rule is obligatory.
            if part.is_empty && part.rule.inserts_once && !part.rule.is_optional {
                self.forbid_bare_places([before, after], forbid)?;
            }

            for &tape in &part.rule.tapes {
                // `matches` has the stretches that spell a match on the tape, however they are bracketed. `visible` is
                // one letter that has a symbol on the tape.
                let matches = self.on_tape(&part.mapping.side(tape, self.budget)?, tape)?;
                let visible = self.one_of(|letter| self.pair(letter).is_some_and(|pair| pair.on(tape).is_some()));
                let copies = self.copied().repeated(1, None, self.budget)?;
                if !part.rule.is_optional {
                    // An obligatory rule leaves no match that consists only of copied symbols. `copies` has at least
                    // one symbol, so a match that is empty on this tape is never missed here. That goes for an
                    // insertion under an arrow to the right, and for a deletion under an arrow to the left.
                    missed.push(self.intersection(&copies, &matches)?);
                }
                if part.rule.choice == Choice::Any {
                    continue;
                }

                // The remaining constraints choose among overlapping matches. A rival is a match that was replaced. An
                // insertion that is made once is no rival, since it is made beside a non-empty match that begins at the
                // same position, and not in its place. As a rival it would be forbidden there for not being the
                // longest, although an obligatory rule requires it.
                let is_rival = |other: &Part| {
                    (rivals == Rivals::AllRules || other.number == part.number)
                        && !(other.is_empty && other.rule.inserts_once)
                };
                let rival = self.opening(is_rival);

                // Leftmost: no match begins among the copied symbols before a rival, and reaches past the rival's
                // start.
                missed.push(self.intersection(&self.sequence(&[&copies, &rival, &self.any(), &visible])?, &matches)?);
                if part.rule.choice == Choice::Longest {
                    // Longest: no match begins where a rival does, and goes on for a symbol or more beyond its end.
                    missed.push(self.intersection(
                        &self.sequence(&[&self.whole_match(&rival)?, &self.any(), &visible])?,
                        &matches,
                    )?);
                } else if !part.is_empty || !part.rule.inserts_once {
                    // Shortest: no match begins where a rival does, and ends while the rival has a symbol left. That
                    // concerns what follows the match, so it cannot go into `missed`.
                    //
                    // An insertion that is made once is exempt, again because it is made beside the other matches. It
                    // is shorter than any of them, and would forbid every non-empty rival that begins in its context.
                    let goes_on =
                        self.sequence(&[&self.insides(), &self.intersection(&visible, &self.insides())?, &self.any()])?;
                    forbid(&[
                        before,
                        &self.intersection(&self.sequence(&[&rival, &self.insides()])?, &matches)?,
                        &self.intersection(&goes_on, after)?,
                    ])?;
                }
            }
        }

        forbid(&[before, &Dfa::union(self.letters, &missed.iter().collect::<Vec<_>>(), self.budget)?, after])
    }

    /// Forbids a position between `before` and `after` that has no insertion, for a rule that must insert there.
    fn forbid_bare_places(&self, [before, after]: [&Dfa; 2], forbid: Forbid) -> Result<()> {
        let reading = self.whole_match(&self.opening(|part| !part.is_empty))?;
        let item = Dfa::union(self.letters, &[&self.copied(), &reading], self.budget)?;

        // A position has no insertion if on each side it directly touches a copied symbol, a non-empty match, or the
        // edge of the string.
        let left = self.sequence(&[&self.any(), &item])?.repeated(0, Some(1), self.budget)?;
        let right = self.sequence(&[&item, &self.any()])?.repeated(0, Some(1), self.budget)?;
        forbid(&[&self.intersection(&left, before)?, &self.intersection(&right, after)?])
    }

    /// The transducer of the `allowed` marked strings: each letter becomes its pair, and each bracket becomes ε.
    fn unmarked(&self, allowed: &Dfa) -> Result<Transducer> {
        let mut builder = super::Builder::new(self.alphabet.clone());
        let moves: Vec<_> = allowed
            .class_members()
            .iter()
            .map(|class| builder.moves(class.iter().map(|&letter| self.pair(letter))))
            .collect();
        for (source, arc) in allowed.all_arcs() {
            builder.add(source, moves[arc.class], arc.target);
        }
        builder.finish(allowed.states(), allowed.final_states(), self.budget)
    }
}
