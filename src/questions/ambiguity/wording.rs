//! Puts the answer of `ambiguity` into words.

use std::fmt;

use super::trees::ELLIPSIS;
use super::{Ambiguity, Proof, Reason, TwoTrees};
use crate::answer::Answer;
use crate::automaton::KeySet;
use crate::error::{counted, some_of};
use crate::questions::Omission;
use crate::sorting::Order;
use crate::symbol::excerpt;

// These constants keep the text to a screen or two. They are round figures, and JSON has the full lists.

/// The most open ambiguities that are shown, each with its trees.
const SHOWN: usize = 10;
/// The most settled ambiguities that are shown, without their trees.
const SHOWN_SETTLED: usize = 3;
/// The most rules that are shown as not proved unambiguous.
const SHOWN_DOUBTS: usize = 12;

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.reason {
            Reason::NoSentences => "it has no sentences",
            Reason::Lr => "it is LR(1)",
            Reason::LrFromTheRight => "it is LR(1) when read from the right",
            Reason::Overlaps => {
                "no two alternatives share a string, and none can be cut in two ways (Brabrand, Giegerich and \
                 Møller's test)"
            }
            Reason::Noncanonical => "two parsers that disagree cannot both finish (Schmitz's test)",
            Reason::EachStart => "each start symbol has a proof of its own",
        })
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.answer() {
            Answer::Proved => self.write_proof(f)?,
            Answer::Refuted(_) => self.write_open(f)?,
            Answer::Unknown(()) => self.write_doubts(f)?,
        }
        if !self.settled.is_empty() {
            write!(
                f,
                "\n\nsettled by precedence, or by the order of a rule's operators: {}, such as",
                ambiguities(self.settled.len())
            )?;
            for settled in spread(&self.settled).into_iter().take(SHOWN_SETTLED) {
                write!(f, "\n`{}`", excerpt(&settled.sentence.0))?;
                settled.write_rules(f)?;
            }
        }
        Omission::write_all(&self.left_out, f)
    }
}

impl Ambiguity {
    fn write_proof(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.proof {
            Some(proof) if self.left_out.contains(&Omission::Settled) => {
                write!(f, "unambiguous, apart from what is settled: once precedence is applied, {proof}")
            }
            Some(proof) => write!(f, "unambiguous: {proof}"),
            None => Ok(()),
        }
    }

    /// Writes the answer for an ambiguous grammar.
    fn write_open(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ambiguous: {} found", ambiguities(self.open.len()))?;
        let all = spread(&self.open);
        for (position, found) in all.iter().take(SHOWN).enumerate() {
            let shortest = if position == 0 && self.is_shortest() { "; no shorter sentence is ambiguous" } else { "" };
            let [one, other] = &found.outlines;
            write!(f, "\n\n`{}` has two parse trees{shortest}\n  {one}", excerpt(&found.sentence.0))?;
            if one.to_string() == other.to_string() {
                f.write_str("\n  the second tree looks the same, but is derived in another way")?;
            } else {
                write!(f, "\n  {other}")?;
            }
            found.write_rules(f)?;
        }
        if all.len() > SHOWN {
            let names: KeySet<&str> = all[SHOWN..].iter().map(|found| found.rules[0].name.as_str()).collect();
            write!(f, "\n\nand {} more, in {}; --format json lists them all", all.len() - SHOWN, some_of(names))?;
        }
        if all.iter().take(SHOWN).any(|found| found.outlines != found.trees) {
            write!(f, "\n\n`(X {ELLIPSIS} a b)` abbreviates a subtree for `a b` that both trees have")?;
        }
        f.write_str(if self.was_cut_short {
            "\n\nthe list may be partial: the search used up its allowance of work; --effort searches further"
        } else {
            "\n\nthe list may be partial: it has only what a random search found; --effort searches further"
        })
    }

    /// Writes the answer for a grammar that has neither a witness nor a proof.
    fn write_doubts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "unknown: no sentence with two parse trees was found, and no proof that there is none; --effort searches \
             further\n",
        )?;
        if self.clear_below > 0 {
            write!(f, "no sentence of up to {} is ambiguous, and ", counted(self.clear_below - 1, "symbol"))?;
        }
        write!(f, "the search parsed {}", counted(self.tried, "phrase"))?;
        if !self.doubts.is_empty() {
            f.write_str("\nthese rules could not be proved unambiguous:")?;
        }
        for rule in self.doubts.iter().take(SHOWN_DOUBTS) {
            write!(f, "\n  {rule}")?;
        }
        if self.doubts.len() > SHOWN_DOUBTS {
            write!(f, "\n  and {} more; --format json lists them all", self.doubts.len() - SHOWN_DOUBTS)?;
        }
        Ok(())
    }
}

impl TwoTrees {
    /// Writes the alternatives at which the two trees part, each on a line.
    fn write_rules(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.rules[..] {
            [only] => write!(f, "\n  {only}, whose parts can divide the phrase in two ways"),
            both => both.iter().try_for_each(|rule| write!(f, "\n  {rule}")),
        }
    }
}

fn ambiguities(count: usize) -> String {
    if count == 1 { "1 ambiguity".to_owned() } else { format!("{count} ambiguities") }
}

/// Orders ambiguities for showing: the first of each nonterminal, then the second of each, and so on. The operators of
/// one rule can have hundreds, which would otherwise hide all others.
fn spread(all: &[TwoTrees]) -> Vec<&TwoTrees> {
    let mut counts = hashbrown::HashMap::<&str, usize>::new();
    let mut ranked: Vec<(usize, &TwoTrees)> = Vec::new();
    for found in all {
        let count = counts.entry(&found.rules[0].name).or_default();
        *count += 1;
        ranked.push((*count, found));
    }
    ranked.order_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, found)| found).collect()
}
