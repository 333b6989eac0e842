//! Turning an automaton with wildcards into a grammar whose only wildcard is `$GARBAGE`, which is any number of words.
//!
//! Such a grammar can match a word that it does not name only within a `$GARBAGE`, and could then match any number of
//! further words. So each wildcard arc must lead to a state with a wildcard loop, and that loop becomes `$GARBAGE`.

use crate::approx::exact::exact;
use crate::automaton::{Budget, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal};
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::{Label, Letter};

/// A grammar for `language` with a nonterminal for each state, or an error if the result is not exactly that language.
pub(super) fn with_garbage(language: &Regular, budget: &Budget) -> Result<Grammar> {
    let inexpressible = || {
        Error::input("SRGS cannot hold this wildcard: `$GARBAGE` stands for any number of words, and excludes none")
            .hint("write the grammar itself, or intersect the language with the words that you mean")
    };

    let transitions = language.transitions(budget)?;
    let mut builder = Builder::default();
    let states: Vec<Nonterminal> =
        (0..transitions.finals.len()).map(|state| builder.fresh(&format!("state_{state}"))).collect();
    let garbage = builder.fresh("garbage");
    let any = builder.terminal(Label::ANY);
    builder.add(garbage, vec![any, Item::Nonterminal(garbage)]);
    builder.add(garbage, Vec::new());

    for (state, arcs) in transitions.arcs.iter().enumerate() {
        budget.spend(cost::ALLOCATE * (1 + arcs.len()))?;
        let after_any = arcs.iter().find(|arc| arc.0 == Letter::OTHER).map(|arc| arc.1);
        let mut lhs = states[state];
        match after_any {
            // A wildcard loop: first any garbage, and then the state's other arcs.
            Some(target) if target.index() == state => {
                lhs = builder.fresh(&format!("state_{state}_words"));
                builder.add(states[state], vec![Item::Nonterminal(garbage), Item::Nonterminal(lhs)]);
            }
            // A wildcard arc into such a loop: the target's garbage reads the word, so the arc reads nothing.
            Some(target) if transitions.arcs[target].contains(&(Letter::OTHER, target)) => {
                builder.add(lhs, vec![Item::Nonterminal(states[target.index()])])
            }
            Some(_) => return Err(inexpressible()),
            None => {}
        }

        // An arc that leads where the wildcard arc does is covered by the garbage.
        for &(letter, target) in arcs.iter().filter(|arc| Some(arc.1) != after_any) {
            let word = Some(transitions.alphabet.label(letter))
                .filter(|label| !label.is_wildcard())
                .ok_or_else(inexpressible)?;
            let word = builder.terminal(word.clone());
            builder.add(lhs, vec![word, Item::Nonterminal(states[target.index()])]);
        }
        if transitions.finals[state] {
            builder.add(lhs, Vec::new());
        }
    }

    // `$GARBAGE` may be empty and also matches the named words, so the grammar can accept too much. Check that it does
    // not.
    let grammar = builder.finish(states[0]).reduced();
    let is_right = exact(&grammar, budget)?.regular(budget)?.equals(language, budget)?;
    if is_right { Ok(grammar) } else { Err(inexpressible()) }
}
