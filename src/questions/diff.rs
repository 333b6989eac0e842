//! How the languages of two grammars differ.
//!
//! The question has two *directions*: whether the second grammar has every sentence of the first, and the reverse. Each
//! gets a witness, a proof, or a report of how far the search went. Within a direction, the *left* grammar is the one
//! whose sentences are looked for in the *right* one.

use std::fmt;

use crate::answer::Answer;
use crate::approx::exact::exact;
use crate::automaton::{Budget, allowance};
use crate::error::{Result, counted};
use crate::grammar::Grammar;
use crate::questions::Omission;
use crate::questions::inclusion::{Lost, Refuter, is_proved};
use crate::questions::lowered::{LoweredGrammar, Trees, letters_of, written_form};
use crate::strings::{NoneShorterThan, Operand, Search, Witness};
use crate::symbol::excerpt;

// These constants are round figures, and not tuned.

/// The greatest length that the search by length looks at, which an effort above 1 multiplies. Where lengths are cheap,
/// the allowance alone would let it run to thousands of symbols, which tells little.
const LONGEST: f64 = 60.0;
/// The rounds through the rules in the first, quick search for a witness.
const FIRST_ROUNDS: usize = 2;
/// The rounds through the rules in the full search, which the effort multiplies.
const FURTHER_ROUNDS: f64 = 2000.0;
/// What `diff` divides the allowances of the full search by once it has a witness in either direction.
const HASTE_WITH_WITNESS: u64 = 5;
/// What the allowances are divided by when one direction is asked alone, as for `<=`, and has no witness yet.
const HASTE_ALONE: u64 = 2;
/// What they are divided by when that direction has a witness, so that the search can only find a shorter one.
const HASTE_ALONE_WITH_WITNESS: u64 = 20;

/// All that was found out about the difference between two grammars.
#[derive(Clone, Debug)]
pub(crate) struct Diff {
    pub only_old: Direction,
    pub only_new: Direction,
    /// What the answer does not take into account.
    pub left_out: Vec<Omission>,
}

/// What is known of the sentences of one grammar that the other lacks.
#[derive(Clone, Debug)]
pub(crate) struct Direction {
    /// The sentences that were found to be missing from the other grammar, the shortest first.
    pub lost: Vec<Lost>,
    /// Whether it is proved that the other grammar lacks no sentence.
    pub is_proved: bool,
    /// The other grammar lacks no sentence with fewer symbols than this.
    pub clear_below: usize,
    /// The number of sentences of `clear_below` or more symbols that were drawn and parsed.
    pub tried: usize,
}

/// The work on one direction, while it is under way.
struct Inquiry<'a> {
    /// The left and the right grammar, in the form that the search by length takes.
    sides: [Operand; 2],
    left: &'a Grammar,
    right: &'a Grammar,
    refuter: Refuter<'a>,
    is_proved: bool,
    clear_below: usize,
}

/// Compares the sentences of two grammars, in both directions side by side.
pub(crate) fn diff(old: &Grammar, new: &Grammar, budget: &Budget) -> Result<Diff> {
    let [old_lowered, new_lowered] = lowered([old, new], budget)?;
    let mut forwards = Inquiry::new(old, new, &old_lowered, &new_lowered);
    let mut backwards = Inquiry::new(new, old, &new_lowered, &old_lowered);
    budget.both(|budget| forwards.glance(budget), |budget| backwards.glance(budget))?;

    // One witness decides the verdict. The rest of the search then only adds detail, and gets less work.
    let haste = if forwards.has_witness() || backwards.has_witness() { HASTE_WITH_WITNESS } else { 1 };
    budget.both(|budget| forwards.search(haste, budget), |budget| backwards.search(haste, budget))?;

    let mut left_out = Omission::for_diff(old);
    for omission in Omission::for_diff(new) {
        if !left_out.contains(&omission) {
            left_out.push(omission);
        }
    }
    Ok(Diff { only_old: forwards.finish(budget)?, only_new: backwards.finish(budget)?, left_out })
}

/// Asks only whether `right` has every sentence of `left`.
pub(super) fn direction(left: &Grammar, right: &Grammar, budget: &Budget) -> Result<Direction> {
    let [left_lowered, right_lowered] = lowered([left, right], budget)?;
    let mut inquiry = Inquiry::new(left, right, &left_lowered, &right_lowered);
    inquiry.glance(budget)?;
    inquiry.search(if inquiry.has_witness() { HASTE_ALONE_WITH_WITNESS } else { HASTE_ALONE }, budget)?;
    inquiry.finish(budget)
}

/// Lowers both grammars over a common alphabet.
fn lowered(both: [&Grammar; 2], budget: &Budget) -> Result<[LoweredGrammar; 2]> {
    let alphabet = letters_of(&both);
    let of = |grammar: &Grammar| {
        let written = written_form(grammar);

        // The author's rules are preferred, since a witness can then be blamed on a line of the file. They will not do
        // if they are over octets, or if lowering them loses the sentences with an inner `EOF`.
        if written.valid_octets.is_none() {
            let lowered = LoweredGrammar::of(written, &alphabet, Trees::OnlyReal, budget)?;
            if !lowered.has_inner_ends {
                return Ok(lowered);
            }
        }
        LoweredGrammar::of_rules(grammar, &alphabet, budget)
    };
    Ok([of(both[0])?, of(both[1])?])
}

impl<'a> Inquiry<'a> {
    fn new(
        left: &'a Grammar,
        right: &'a Grammar,
        left_lowered: &'a LoweredGrammar,
        right_lowered: &LoweredGrammar,
    ) -> Self {
        let is_proved = left.is_kin_of(right) || left.has_same_rules(right);
        Self {
            sides: [left.into(), right.into()],
            left,
            right,
            refuter: Refuter::new(left_lowered, right, right_lowered),
            is_proved,
            clear_below: 0,
        }
    }

    fn has_witness(&self) -> bool {
        !self.refuter.found.is_empty()
    }

    /// Tries what is quick if it works at all: a few sentences through each rule, and then the proof.
    fn glance(&mut self, budget: &Budget) -> Result<()> {
        if self.is_proved {
            return Ok(());
        }
        budget.trial(budget.allowance(allowance::FIRST_DIFFERENCES), || self.refuter.draw(FIRST_ROUNDS, budget))?;
        if !self.has_witness() {
            self.is_proved = is_proved(self.left, self.right, budget)?;
        }
        Ok(())
    }

    /// Runs the full search, with its allowances divided by `haste`.
    fn search(&mut self, haste: u64, budget: &Budget) -> Result<()> {
        if self.is_proved {
            return Ok(());
        }
        let share = budget.allowance(allowance::DIFFERENCE) / haste;

        // A right grammar without self-embedding has an exact automaton. If that can be built, the question is
        // decidable.
        let mut by_length = None;
        if self.right.self_embedding().is_none() {
            let decide = || {
                self.sides[0].shortest_outside(&exact(self.right, budget)?.signed(budget)?, budget).map(Witness::from)
            };
            by_length = budget.trial(share, decide)?;
        }

        // Random sentences reach lengths that the search by length cannot.
        if by_length.is_none() && !self.has_witness() {
            budget.trial(share, || self.refuter.draw((FURTHER_ROUNDS * budget.limits().effort) as usize, budget))?;
        }

        // The search by length looks at every sentence, so it finds a shortest witness or shows how short one can be.
        // With a witness in hand, only shorter lengths are of interest.
        let known = self.refuter.found.first().map(|lost| lost.sentence.0.len());
        let by_length = match (by_length, known) {
            (Some(decided), _) => decided,
            (None, Some(0)) => return Ok(()),
            (None, _) => {
                let shorter =
                    0..=known.map_or((LONGEST * budget.limits().effort.max(1.0)) as usize, |length| length - 1);
                Search::new(&self.sides[0], &self.sides[1]).among_lengths(shorter).shortest(share, budget)?
            }
        };
        match by_length {
            Witness::Proved => self.is_proved = true,
            Witness::Unknown(NoneShorterThan(length)) => self.clear_below = length,
            Witness::Refuted(sentence) => {
                self.clear_below = sentence.0.len();
                let lost = self.refuter.blamed(sentence, budget)?;
                self.refuter.keep(lost);
            }
        }
        Ok(())
    }

    /// Gives the result, after checking each witness.
    fn finish(self, budget: &Budget) -> Result<Direction> {
        let tried = self.refuter.tried_from(self.clear_below);
        let mut lost = Vec::new();
        for each in self.refuter.found {
            // The sentence is parsed with the grammars as they were given, so that a fault in lowering or in the search
            // cannot give a false witness.
            let is_witness =
                self.left.contains(&each.sentence, budget)? && !self.right.contains(&each.sentence, budget)?;
            debug_assert!(is_witness && !self.is_proved, "{}", each.sentence);
            lost.extend(is_witness.then_some(each));
        }
        Ok(Direction { is_proved: self.is_proved && lost.is_empty(), lost, clear_below: self.clear_below, tried })
    }
}

impl Direction {
    /// The answer to the claim that the other grammar has every sentence of this one.
    pub fn answer(&self) -> Answer<&Lost> {
        match self.lost.first() {
            Some(shortest) => Answer::Refuted(shortest),
            None if self.is_proved => Answer::Proved,
            None => Answer::Unknown(()),
        }
    }

    /// Whether it is known that no missing sentence is shorter than the first of `lost`.
    pub fn is_shortest(&self) -> bool {
        self.lost.first().is_some_and(|first| first.sentence.0.len() <= self.clear_below)
    }
}

impl Diff {
    /// What the two grammars are called where they have no file names.
    pub const USUAL_NAMES: [&str; 2] = ["the first", "the second"];

    /// The answer to the claim that the two grammars have the same sentences, with the shortest witness that was found.
    pub fn answer(&self) -> Answer<&Lost> {
        match self.only_old.lost.iter().chain(&self.only_new.lost).min_by_key(|lost| lost.sentence.0.len()) {
            Some(shortest) => Answer::Refuted(shortest),
            None if self.only_old.is_proved && self.only_new.is_proved => Answer::Proved,
            None => Answer::Unknown(()),
        }
    }

    /// The word for the answer, as JSON and the libraries have it.
    pub fn verdict(&self) -> &'static str {
        self.answer().verdict("same", "different")
    }

    /// The answer in words, in which the two grammars are called by `names`.
    pub fn in_words<'a>(&'a self, names: [&'a str; 2]) -> impl fmt::Display {
        InWords { diff: self, names }
    }
}

struct InWords<'a> {
    diff: &'a Diff,
    names: [&'a str; 2],
}

impl fmt::Display for InWords<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let diff = self.diff;
        let [old, new] = self.names;
        match diff.answer() {
            Answer::Proved => {
                f.write_str("same: it is proved that the two have the same sentences")?;
                return Omission::write_all(&diff.left_out, f);
            }
            Answer::Refuted(_) => f.write_str("different")?,
            Answer::Unknown(()) => f.write_str(
                "unknown: no difference was found, and no proof that there is none; --effort searches further",
            )?,
        }
        for (direction, left, right) in [(&diff.only_old, old, new), (&diff.only_new, new, old)] {
            if direction.is_proved {
                write!(f, "\n\nit is proved that {right} has every sentence of {left}")?;
            } else if direction.lost.is_empty() {
                write!(f, "\n\n{right} has ")?;
                let Direction { clear_below, tried, .. } = *direction;
                if clear_below == 0 {
                    write!(f, "the {} of {left} that were tried", counted(tried, "sentence"))?;
                } else {
                    write!(f, "every sentence of {left} of up to {}", counted(clear_below - 1, "symbol"))?;
                    if tried > 0 {
                        write!(f, ", and the {tried} longer ones that were tried")?;
                    }
                }
                f.write_str("; whether it has all others is unknown")?;
            } else {
                write!(f, "\n\nonly in {left}:")?;
            }
            for (position, lost) in direction.lost.iter().enumerate() {
                let shortest = if position == 0 && direction.is_shortest() { " (none is shorter)" } else { "" };
                write!(f, "\n  `{}`{shortest}", excerpt(&lost.sentence.0))?;
                if let Some(rule) = &lost.rule {
                    write!(f, "\n    probably due to {rule}")?;
                }
            }
        }
        Omission::write_all(&diff.left_out, f)
    }
}
