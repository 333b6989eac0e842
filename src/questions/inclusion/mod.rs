//! Whether the sentences of a *left* grammar are all sentences of a *right* one. That is undecidable.
//!
//! `refute` draws sentences through each rule and parses them. `pairing` guesses which nonterminals correspond, and
//! `proof` checks such a guess. A search by length is in `strings`.

mod pairing;
mod proof;
mod refute;

pub(crate) use refute::{Lost, Refuter};

use crate::automaton::{Budget, allowance};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::questions::lowered::{LoweredGrammar, letters_of};

/// Whether a proof is found that `right` has every sentence of `left`. `false` says nothing about the grammars.
pub(crate) fn is_proved(left: &Grammar, right: &Grammar, budget: &Budget) -> Result<bool> {
    if left.is_kin_of(right) || left.has_same_rules(right) {
        return Ok(true);
    }
    let attempt = || {
        // Lowering gives both grammars the same terminals, so that classes of characters can be compared by number.
        let alphabet = letters_of(&[left, right]);
        let [left, right] = [
            LoweredGrammar::of_rules(left, &alphabet, budget)?.grammar,
            LoweredGrammar::of_rules(right, &alphabet, budget)?.grammar,
        ];

        // Lowering keeps only useful rules, so a grammar without any has no sentences.
        if left.rules().is_empty() || right.rules().is_empty() {
            return Ok(left.rules().is_empty());
        }
        proof::holds(&left, &right, pairing::guess(&left, &right, budget)?, budget)
    };
    Ok(budget.trial(budget.allowance(allowance::INCLUSION_PROOF), attempt)? == Some(true))
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::grammar::Builder;
    use crate::questions::random;

    /// In the tests of the public interface, a witness would hide a false proof. So the proof is run alone here, and
    /// also on wrong guesses.
    #[test]
    fn what_is_proved_holds_for_all_short_sentences() {
        let budget = &Budget::default().with_effort(0.05);
        let mut proved = 0;
        for mut random in random::cases(300) {
            let old = random::grammar(&mut random);
            let mut builder = Builder::with_symbols_of(&old);
            let changed = random.gen_range(0..old.rules().len());
            for (number, rule) in old.rules().iter().enumerate() {
                let mut rhs = rule.rhs.clone();
                if number == changed && !rhs.is_empty() {
                    // One item is replaced by the right-hand side of a random rule, which may or may not be a rule of
                    // that item.
                    let at = random.gen_range(0..rhs.len());
                    let other = random.gen_range(0..old.rules().len());
                    rhs.splice(at..=at, old.rules()[other].rhs.iter().copied());
                }
                builder.add(rule.lhs, rhs);
            }
            let new = builder.finish(old.start());
            for (left, right) in [(&old, &new), (&new, &old)] {
                if proof::holds(left, right, left.nonterminals().map(Some).collect(), budget).unwrap() {
                    proved += 1;
                    for sentence in left.words(100, 12, budget).unwrap().words {
                        assert!(
                            right.contains(&sentence, budget).unwrap(),
                            "`{sentence}` of {:?} in {:?}",
                            left.rules(),
                            right.rules()
                        );
                    }
                }
            }
        }
        assert!(proved > 100, "{proved}");
    }
}
