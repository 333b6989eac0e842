//! Shallow parsing: an approximation whose strings carry their brackets (Mohri and Nederhof 2001, section 4).

use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Builder, Grammar};
use crate::language::{Language, Regular};
use crate::symbol::{Label, Letter, Word};
use crate::transducer::{Pair, Transducer};

const OPEN: &str = "open";
const CLOSE: &str = "close";

/// The grammar of the parse trees of `grammar`: each right-hand side of `A` is put between `<open,A>` and `<close,A>`.
pub(crate) fn bracketed(grammar: &Grammar) -> Grammar {
    let mut builder = Builder::with_symbols_of(grammar);
    for rule in grammar.rules() {
        let [open, close] =
            [OPEN, CLOSE].map(|side| builder.terminal(Label::structured([side, grammar.name(rule.lhs)])));
        builder.add(rule.lhs, [&[open], &rule.rhs[..], &[close]].concat());
    }
    builder.finish(grammar.start())
}

/// The transducer that reads a string of `trees` without its brackets, and writes it with them.
pub(crate) fn inserting(trees: &Language, budget: &Budget) -> Result<Transducer> {
    let trees = Transducer::from(&trees.regular(budget)?);
    let is_bracket = |letter: Letter| match trees.alphabet().label(letter).fields() {
        Some([Some(side), _]) => side == OPEN || side == CLOSE,
        _ => false,
    };
    let inserted = |pair: Pair| if pair.input.is_some_and(is_bracket) { Pair::change(None, pair.output) } else { pair };
    trees.mapped(trees.alphabet(), |pair| Some(inserted(pair)), budget)
}

/// The strings of `language` that are `sentence` once their brackets are removed.
pub(crate) fn of_sentence(language: &Language, sentence: &Word, budget: &Budget) -> Result<Regular> {
    let brackets = [OPEN, CLOSE].map(|side| Regular::label(Label::with_fields([Some(side.into()), None])));
    let any_brackets = Regular::word(sentence).ignore(&Regular::union(&brackets, budget)?, budget)?;
    language.intersection(&any_brackets, budget)
}
