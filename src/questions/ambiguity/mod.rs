//! Whether some sentence has two parse trees. That is undecidable, so the answer is a witness, a proof, or how far the
//! search went.
//!
//! # Words
//!
//! - A *phrase* is a string of terminals that some nonterminal derives.
//! - Two trees *part* at the highest node at which they have different rules, or divide the phrase differently among
//!   the items of the same rule.
//! - An ambiguity is identified by the one or two alternatives at which its trees part.
//! - An ambiguity is *settled* if Yacc's precedences, or the order of an ANTLR rule's operators, choose between the
//!   trees. Otherwise it is *open*.
//!
//! `search` and `by_length` look for witnesses. `lr`, `overlap` and `noncanonical` are the proofs. `bison` and
//! `operators` say what is settled.

mod bison;
mod by_length;
mod lr;
mod lr_states;
mod noncanonical;
mod operators;
mod overlap;
mod search;
mod trees;
mod wording;

use std::sync::Arc;

use bison::Table;
use search::Search;

use crate::answer::Answer;
use crate::automaton::{Budget, KeySet, allowance};
use crate::error::Result;
use crate::grammar::{Grammar, Operators, Terminal, Tree, WrittenGrammar, WrittenRule};
use crate::questions::Omission;
use crate::questions::lowered::{LoweredGrammar, Trees, letters_of, written_form};
use crate::sorting::Order;
use crate::symbol::Word;

/// The first search by length gets one part in this many of its allowance. It is meant to find short witnesses before
/// the costly proofs are tried. The value is a round figure, and not tuned.
const FIRST_SHARE_BY_LENGTH: u64 = 10;
/// The proof of LR(1) from the right gets one part in this many of the allowance, since few grammars are written to be
/// read that way. The value is a round figure too.
const SHARE_FROM_THE_RIGHT: u64 = 4;

/// All that was found out about the ambiguity of a grammar.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ambiguity {
    /// The ambiguities that nothing settles, with the shortest sentence first.
    pub open: Vec<TwoTrees>,
    /// The ambiguities that precedence settles, with the shortest sentence first.
    pub settled: Vec<TwoTrees>,
    /// The proof that no ambiguity is open.
    pub proof: Option<Proof>,
    /// If there is neither a witness nor a proof, the rules at which two trees might still part.
    pub doubts: Vec<WrittenRule>,
    /// No sentence with fewer symbols has an open ambiguity.
    pub clear_below: usize,
    /// The number of phrases that were drawn and parsed.
    pub tried: usize,
    /// Whether the search used up its allowance before it had stopped finding new ambiguities.
    pub was_cut_short: bool,
    /// What the answer does not take into account.
    pub left_out: Vec<Omission>,
}

/// The witness of one ambiguity: a sentence with two parse trees.
#[derive(Clone, Debug)]
pub(crate) struct TwoTrees {
    pub sentence: Word,
    /// The two subtrees at the node where the trees of the sentence part.
    pub trees: [Tree; 2],
    /// The two subtrees as they are printed, in which a large subtree that both have is abbreviated.
    pub outlines: [Tree; 2],
    /// The two alternatives at which the trees part, or the one whose items divide the phrase in two ways.
    pub rules: Vec<WrittenRule>,
}

/// How it was proved that no ambiguity is open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Proof {
    pub reason: Reason,
    /// Whether the proof shows only that every ambiguity is settled, and not that there is none.
    pub relies_on_precedence: bool,
}

/// The test that has proved a grammar unambiguous.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    NoSentences,
    Lr,
    LrFromTheRight,
    /// The test of Brabrand, Giegerich and Møller.
    Overlaps,
    /// Schmitz's test.
    Noncanonical,
    /// The start symbols of a Yacc file have proofs of different kinds.
    EachStart,
}

impl Ambiguity {
    /// Whether it is known that no sentence with an open ambiguity is shorter than the first witness.
    pub fn is_shortest(&self) -> bool {
        self.open.first().is_some_and(|first| first.sentence.0.len() <= self.clear_below)
    }

    /// The answer to the claim that no ambiguity is open, with the shortest witness that was found.
    pub fn answer(&self) -> Answer<&TwoTrees> {
        match (self.open.first(), self.proof) {
            (Some(shortest), _) => Answer::Refuted(shortest),
            (None, Some(_)) => Answer::Proved,
            (None, None) => Answer::Unknown(()),
        }
    }

    /// The word for the answer, as JSON and the libraries have it.
    pub fn verdict(&self) -> &'static str {
        self.answer().verdict("unambiguous", "ambiguous")
    }

    /// Adds the answer for another start symbol of the same rules.
    fn merge(&mut self, other: Self) {
        for (known, added) in [(&mut self.open, other.open), (&mut self.settled, other.settled)] {
            // An ambiguity that both start symbols reach is listed once, with the shorter sentence.
            known.extend(added);
            known.order_by_key(|found| found.sentence.0.len());
            let mut seen = KeySet::default();
            known.retain(|found| seen.insert(found.rules.clone()));
        }

        // The whole is proved only if each start symbol is.
        self.proof = self.proof.zip(other.proof).map(|(first, second)| Proof {
            reason: if first.reason == second.reason { first.reason } else { Reason::EachStart },
            relies_on_precedence: first.relies_on_precedence || second.relies_on_precedence,
        });
        self.doubts.extend(other.doubts);
        for omission in other.left_out {
            if !self.left_out.contains(&omission) {
                self.left_out.push(omission);
            }
        }
        self.clear_below = self.clear_below.min(other.clear_below);
        self.tried += other.tried;
        self.was_cut_short |= other.was_cut_short;
    }
}

/// Looks for ambiguities in `grammar` as its author wrote it, or for a proof that it has none.
pub(crate) fn ambiguity(grammar: &Grammar, budget: &Budget) -> Result<Ambiguity> {
    let written = written_form(grammar);

    // The caller of a Yacc parser picks one start symbol, so a sentence that two of them derive is no ambiguity.
    let mut answer = match written.separate_starts.split_first() {
        None => from_one_start(written, grammar, budget)?,
        Some((&first, others)) => {
            let mut answer = from_one_start(written.with_start(first).into(), grammar, budget)?;
            for &start in others {
                answer.merge(from_one_start(written.with_start(start).into(), grammar, budget)?);
            }
            answer
        }
    };

    let is_unknown = answer.answer().holds().is_none();
    answer.doubts = if is_unknown { Vec::from_iter(KeySet::from_iter(answer.doubts)) } else { Vec::new() };
    answer.left_out.splice(..0, Omission::for_any_question(grammar));
    if !answer.settled.is_empty() || answer.proof.is_some_and(|proof| proof.relies_on_precedence) {
        answer.left_out.insert(0, Omission::Settled);
    }
    Ok(answer)
}

/// Answers the question for one start symbol. Searches and proofs take turns, the cheap ones first. Each witness is
/// checked by parsing it again with `original`.
fn from_one_start(written: Arc<WrittenGrammar>, original: &Grammar, budget: &Budget) -> Result<Ambiguity> {
    let alphabet = letters_of(&[original]);
    let lower = |trees: Trees| LoweredGrammar::of(written.clone(), &alphabet, trees, budget);
    let real = lower(Trees::OnlyReal)?;

    // Witnesses must come from `real`, which has no tree that the written grammar lacks. Proofs need the opposite: a
    // form that has every tree of the written grammar. Each of `for_proofs` is one, so a proof for any of them is
    // enough.
    let mut for_proofs = Vec::new();
    if !written.exceptions.is_empty() || written.valid_octets.is_some() {
        for_proofs.push(lower(Trees::Unrestricted)?);
    }
    for_proofs.push(if real.has_inner_ends { lower(Trees::AllReal)? } else { real.clone() });

    // An ANTLR rule for operators is ambiguous as it stands, so no proof could succeed. Keeping one grouping of the
    // operators removes just the ambiguities that their order settles.
    let mut is_regrouped = false;
    for lowered in &mut for_proofs {
        if let Some(regrouped) = operators::with_one_grouping(lowered) {
            *lowered = regrouped;
            is_regrouped = true;
        }
    }

    // LR(1) comes first, since it is quick and many real grammars are written to meet it. Bison's table is built from
    // `real`, so it proves something only if `real` has all trees, which an inner `EOF` can prevent.
    let table = Table::of(&real, budget)?;
    let mut proof = None;
    if let Some(table) = table.as_ref().filter(|_| !real.has_inner_ends && !real.grammar.rules().is_empty()) {
        proof = table.proof().map(|lr| Proof { reason: Reason::Lr, relies_on_precedence: lr.relies_on_precedence });
    }
    for lowered in &for_proofs {
        if proof.is_none() {
            proof = by_parser(lowered, budget)?;
        }
    }

    let mut search = Search::new(&real, table.as_ref(), original);

    // Runs `work`, and gives whether it ended within its allowance. The search keeps what it has found either way.
    let attempt = |steps: u64, work: &mut dyn FnMut() -> Result<()>| -> Result<bool> {
        Ok(budget.trial(budget.allowance(steps), work)?.is_some())
    };

    // A short search comes before the costly proofs, since one witness makes them pointless. It runs even with a proof
    // if the grammar has precedences, to find examples of what they settle.
    if proof.is_none() || !matches!(written.operators, Operators::Nothing) {
        attempt(allowance::FIRST_AMBIGUITIES, &mut || search.draw(budget))?;
    }
    if proof.is_none() {
        attempt(allowance::AMBIGUITY_BY_LENGTH / FIRST_SHARE_BY_LENGTH, &mut || search.by_length(budget))?;
    }

    let mut doubts = Vec::new();
    for lowered in &for_proofs {
        if proof.is_some() || search.has_open() {
            break;
        }
        let overlaps = overlap::check(lowered, budget)?;
        doubts = overlaps.rules.iter().map(|&rule| written.rule(lowered.alternatives[rule])).collect();
        if overlaps.is_proof {
            proof = Some(Proof { reason: Reason::Overlaps, relies_on_precedence: overlaps.relies_on_precedence });
        }

        // Where the test fails, it gives strings that are ambiguous in its supersets. Those are often real witnesses.
        attempt(allowance::FIRST_AMBIGUITIES, &mut || {
            overlaps.suspects.iter().try_for_each(|(top, word)| search.look_at(*top, word, budget))
        })?;
        if proof.is_none()
            && !search.has_open()
            && noncanonical::proves(&lowered.grammar, allowance::NONCANONICAL, budget)?
        {
            proof = Some(Proof { reason: Reason::Noncanonical, relies_on_precedence: false });
        }
    }

    // Without a proof, the rest of the work goes into a longer search. That finds a first witness or further ones, and
    // then shows how short a witness can be.
    let mut was_cut_short = false;
    if proof.is_none() {
        search.be_patient();
        was_cut_short = !attempt(allowance::ALL_AMBIGUITIES, &mut || search.draw(budget))?;
        attempt(allowance::AMBIGUITY_BY_LENGTH, &mut || search.by_length(budget))?;
    }

    let mut answer = Ambiguity { doubts, was_cut_short, ..search.finish(budget)? };
    if answer.open.is_empty() {
        answer.proof =
            proof.map(|proof| Proof { relies_on_precedence: proof.relies_on_precedence || is_regrouped, ..proof });
    }

    // Lowering has merged the ways through each alternative's repetitions, so the answer must name the alternatives in
    // which that hides a choice.
    let loops: KeySet<WrittenRule> =
        real.ambiguous_loops.iter().map(|&alternative| written.rule(alternative)).collect();
    if written.lacks_inner_actions {
        answer.left_out.push(Omission::Actions);
    }
    if !loops.is_empty() {
        answer.left_out.push(Omission::Loops(Vec::from_iter(loops)));
    }
    Ok(answer)
}

/// Tries to prove that the grammar is LR(1), from the left or from the right.
fn by_parser(lowered: &LoweredGrammar, budget: &Budget) -> Result<Option<Proof>> {
    let grammar = &lowered.grammar;
    if grammar.rules().is_empty() {
        return Ok(Some(Proof { reason: Reason::NoSentences, relies_on_precedence: false }));
    }
    let settles = |rule: usize, terminal: Terminal| lowered.resolution(rule, terminal).is_some();
    if let Some(lr) = lr::prove(grammar, &settles, allowance::LR_PROOF, budget)? {
        return Ok(Some(Proof { reason: Reason::Lr, relies_on_precedence: lr.relies_on_precedence }));
    }

    // Mirroring every rule keeps the number of trees, so a proof for the mirror image holds too. Precedences are about
    // a parser that reads from the left, and so cannot be used there.
    let steps = allowance::LR_PROOF / SHARE_FROM_THE_RIGHT;
    let from_the_right = lr::prove(&grammar.mirrored(), lr::NOTHING_IS_SETTLED, steps, budget)?;
    Ok(from_the_right.map(|_| Proof { reason: Reason::LrFromTheRight, relies_on_precedence: false }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::RuleSampler;
    use crate::questions::random;

    /// In the tests of the public interface, a witness would hide a false proof. So each proof is run alone here.
    #[test]
    fn no_proof_holds_for_a_grammar_with_a_short_ambiguity() {
        let budget = &Budget::default();
        let mut proved = [0; 3];
        for mut random in random::cases(400) {
            let grammar = random::grammar(&mut random);
            let mut counter = by_length::ByLength::new(&grammar, &RuleSampler::new(&grammar), budget).unwrap();
            let mut is_ambiguous = counter.first_with_cycle < usize::MAX;
            for length in 0..12 {
                if !is_ambiguous {
                    counter
                        .each_with_two_trees(length, budget, &mut |_| Ok(std::mem::replace(&mut is_ambiguous, true)))
                        .unwrap();
                }
            }
            let proofs = [
                lr::prove(&grammar, lr::NOTHING_IS_SETTLED, allowance::LR_PROOF, budget).unwrap().is_some(),
                overlap::check(
                    &LoweredGrammar::of_rules(&grammar, &letters_of(&[&grammar]), budget).unwrap(),
                    &budget.with_effort(0.05),
                )
                .unwrap()
                .is_proof,
                noncanonical::proves(&grammar, allowance::NONCANONICAL, budget).unwrap(),
            ];
            assert!(!is_ambiguous || proofs == [false; 3], "{proofs:?} for {:?}", grammar.rules());
            assert!(
                !proofs[0] || proofs[2],
                "Schmitz's test holds for every LR(1) grammar, but not {:?}",
                grammar.rules()
            );
            for (count, holds) in proved.iter_mut().zip(proofs) {
                *count += usize::from(holds);
            }
        }
        assert!(proved.iter().all(|&count| count > 200), "{proved:?}");
    }
}
