//! Whether some sentence has two trees. That is undecidable, so the answer is a witness, a proof, or how far the search went.
//!
//! # Words
//!
//! - Two trees *part* at the highest node at which they have different rules, or cut the same rule differently.
//! - An ambiguity is known by the one or two alternatives at which its trees part.
//! - It is *settled* if Yacc's precedences, or the order of an ANTLR rule's operators, choose between the trees.
//!
//! `search` and `by_length` look for witnesses. `lr`, `overlap` and `noncanonical` are the proofs.

mod by_length;
mod lr;
mod lr_states;
mod noncanonical;
mod operators;
mod overlap;
mod search;
mod wording;

use search::Search;

use crate::authored::{Authored, InnerEnds, letters_of};
use crate::automaton::{Budget, KeySet, allowance};
use crate::error::Result;
use crate::grammar::{Grammar, Operators, Terminal, Tree, WrittenRule};
use crate::symbol::Word;

#[derive(Clone, Debug)]
pub(crate) struct Ambiguity {
    /// Those that nothing settles, with the shortest sentence first.
    pub open: Vec<TwoTrees>,
    pub settled: Vec<TwoTrees>,
    /// That there are none but settled ones.
    pub proof: Option<Proof>,
    /// Without a witness or a proof, the rules at which trees might part.
    pub doubts: Vec<WrittenRule>,
    /// No shorter sentence has an open ambiguity.
    pub clear_below: usize,
    /// The phrases that were drawn and parsed.
    pub tried: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct TwoTrees {
    pub sentence: Word,
    /// From where they part. A subtree that both have is cut down to its name and its symbols.
    pub trees: [Tree; 2],
    /// One that is cut in two ways, or two.
    pub rules: Vec<WrittenRule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    NoSentences,
    Lr,
    LrFromTheRight,
    Overlaps,
    Noncanonical,
}

impl Ambiguity {
    /// Whether no sentence with an open ambiguity is shorter than the first.
    pub fn is_shortest(&self) -> bool {
        self.open.first().is_some_and(|first| first.sentence.0.len() <= self.clear_below)
    }

    /// As JSON has it.
    pub fn verdict(&self) -> &'static str {
        match (self.open.is_empty(), self.proof) {
            (false, _) => "ambiguous",
            (true, Some(_)) => "unambiguous",
            (true, None) => "unknown",
        }
    }
}

pub(crate) fn ambiguity(grammar: &Grammar, budget: &Budget) -> Result<Ambiguity> {
    let alphabet = letters_of(&[grammar]);
    let real = Authored::of(grammar, &alphabet, InnerEnds::LeftOut, budget)?;
    let all = if real.is_exact { real.clone() } else { Authored::of(grammar, &alphabet, InnerEnds::Ignored, budget)? };
    let for_proofs = operators::with_one_grouping(&all);
    let has_operators = !matches!(real.written.operators, Operators::Nothing);
    let mut search = Search::new(&real, grammar);
    let mut doubts = Vec::new();
    let attempt =
        |steps: u64, work: &mut dyn FnMut() -> Result<()>| budget.trial(budget.allowance(steps), work).map(drop);

    let mut proof = by_parser(&for_proofs, budget)?;
    // With a proof, the search only lists what is settled.
    if proof.is_none() || has_operators {
        attempt(allowance::FIRST_AMBIGUITIES, &mut || search.draw(budget))?;
    }
    if proof.is_none() {
        attempt(allowance::AMBIGUITY_BY_LENGTH / 10, &mut || search.by_length(budget))?;
    }
    if proof.is_none() && !search.has_open() {
        let overlaps = overlap::check(&for_proofs.grammar, budget)?;
        doubts = overlaps.rules.iter().map(|&rule| for_proofs.alternatives[rule]).collect();
        if overlaps.is_proof {
            proof = Some(Proof::Overlaps);
        }
        attempt(allowance::FIRST_AMBIGUITIES, &mut || {
            overlaps.suspects.iter().try_for_each(|(top, word)| search.look_at(*top, word, budget))
        })?;
    }
    if proof.is_none()
        && !search.has_open()
        && noncanonical::proves(&for_proofs.grammar, allowance::NONCANONICAL, budget)?
    {
        proof = Some(Proof::Noncanonical);
    }
    if proof.is_none() {
        search.be_patient();
        attempt(allowance::ALL_AMBIGUITIES, &mut || search.draw(budget))?;
        attempt(allowance::AMBIGUITY_BY_LENGTH, &mut || search.by_length(budget))?;
    }

    let mut found = search.finish(budget)?;
    if found.open.is_empty() {
        found.proof = proof;
    }
    if found.verdict() == "unknown" {
        found.doubts =
            Vec::from_iter(doubts.into_iter().map(|alternative| all.written.rule(alternative)).collect::<KeySet<_>>());
    }
    Ok(found)
}

fn by_parser(authored: &Authored, budget: &Budget) -> Result<Option<Proof>> {
    let grammar = &authored.grammar;
    if grammar.rules().is_empty() {
        return Ok(Some(Proof::NoSentences));
    }
    let settles = |rule: usize, terminal: Terminal| {
        authored.written.settles(authored.alternatives[rule], &grammar.terminals()[terminal])
    };
    if lr::prove(grammar, &settles, allowance::LR_PROOF, budget)?.is_some() {
        return Ok(Some(Proof::Lr));
    }
    Ok(lr::prove(&grammar.mirrored(), lr::NOTHING_IS_SETTLED, allowance::LR_PROOF / 4, budget)?
        .map(|_| Proof::LrFromTheRight))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::authored::{Drawer, random};

    /// A witness would hide a false proof from the tests outside, so each proof is run alone here.
    #[test]
    fn no_proof_holds_for_a_grammar_with_a_short_ambiguity() {
        let budget = &Budget::default();
        let mut proved = [0; 3];
        for mut random in random::cases(400) {
            let grammar = random::grammar(&mut random);
            let mut counter = by_length::ByLength::new(&grammar, &Drawer::new(&grammar), budget).unwrap();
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
                overlap::check(&grammar, &budget.with_effort(0.05)).unwrap().is_proof,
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
