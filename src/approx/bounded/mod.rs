//! The sentences of a bounded depth of nesting, counted as a reader of JSON would.
//!
//! `nesting` decides which recursive calls go one level deeper. `levels` then copies the grammar once for each level,
//! which leaves no self-embedding. The subset drops what nests deeper than the bound. The superset accepts any rest,
//! once a string has rightly begun to nest deeper.

mod levels;
mod nesting;
mod operators;

use levels::Levels;
use nesting::Nesting;

use super::call::Call;
use super::exact::Exact;
use super::{Construction, Side};
use crate::automaton::{Budget, Dfa};
use crate::error::Result;
use crate::grammar::{Grammar, Item, Nonterminal};

pub(super) struct Bounded {
    pub depth: usize,
    pub side: Side,
}

impl Construction for Bounded {
    fn call(&self) -> Call {
        Call::of("bounded")
            .with("depth", self.depth)
            .with_some("side", (self.side == Side::Superset).then_some("\"above\""))
    }

    fn side(&self) -> Side {
        self.side
    }

    fn can_be_whole(&self) -> bool {
        false
    }

    /// Gives a grammar without self-embedding, with a copy of each component for each depth.
    fn prepare(&self, grammar: &Grammar, _: bool, budget: &Budget) -> Result<Grammar> {
        let reduced = grammar.reduced();
        let nesting = Nesting::of(&reduced, budget)?;
        if nesting.has_only_brackets || self.side == Side::Subset {
            return Levels::new(&nesting, self.depth).copied(self.side, budget);
        }
        // A call such as the first of `S -> S S plus` can recur without reading a symbol. If it always cost a level,
        // the empty string would have begun to nest too deep, and the superset would accept everything.
        let nesting = Nesting::of(&with_nonempty_first_items(&reduced, budget)?, budget)?;
        Levels::new(&nesting, self.depth).with_free_left_corners().copied(self.side, budget)
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        Exact.automaton(grammar, budget)
    }
}

/// Whether the depth that `bounded` counts in `grammar` is that of brackets alone, and so is what a reader expects.
pub(crate) fn nests_only_in_brackets(grammar: &Grammar, budget: &Budget) -> Result<bool> {
    Ok(Nesting::of(&grammar.reduced(), budget)?.has_only_brackets)
}

/// Gives a grammar of the same language in which the first item of a rule never derives the empty string.
fn with_nonempty_first_items(grammar: &Grammar, budget: &Budget) -> Result<Grammar> {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    struct Variant {
        nonterminal: Nonterminal,
        may_be_empty: bool,
    }

    let nullable = grammar.nullable();
    let whole = |nonterminal: Nonterminal| Variant { nonterminal, may_be_empty: nullable[nonterminal] };
    let nonempty = |nonterminal: Nonterminal| Variant { nonterminal, may_be_empty: false };
    let name = |variant: &Variant| grammar.name(variant.nonterminal).clone();
    let derived = grammar.derive(whole(grammar.start()), budget, name, |variant, out| {
        if variant.may_be_empty {
            let rest = out.item(nonempty(variant.nonterminal));
            out.add(vec![rest]);
            out.add(Vec::new());
            return;
        }
        for rule in grammar.rules_of(variant.nonterminal) {
            // There is one rule for each item that can be the first to derive a symbol.
            for (first, item) in rule.rhs.iter().enumerate() {
                let rhs =
                    out.rewritten(
                        &rule.rhs[first..],
                        |callee, position| {
                            if position == 0 { nonempty(callee) } else { whole(callee) }
                        },
                    );
                out.add(rhs);
                if !matches!(*item, Item::Nonterminal(callee) if nullable[callee]) {
                    break;
                }
            }
        }
    })?;
    Ok(derived.reduced())
}
