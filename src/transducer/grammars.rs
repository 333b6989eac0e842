//! The image of a grammar, which is a grammar again.

use super::Transducer;
use super::spelling::Arc;
use crate::automaton::{Budget, Rows, StateId};
use crate::error::{Error, Result};
use crate::grammar::{self, Builder, Grammar, Item, Output, Terminal};
use crate::id::Id;
use crate::symbol::{CharSet, Label, Letter};

/// Runs over a grammar in which one more terminal, the *gap*, stands for a move that reads nothing.
struct Run<'a> {
    transducer: &'a Transducer,
    arcs: Rows<Arc>,
    terminals: &'a [Label],
    gap: Option<Terminal>,
}

impl Transducer {
    /// The grammar of all that it writes for the sentences. Weights are dropped.
    pub fn image_of_grammar(&self, grammar: &Grammar, budget: &Budget) -> Result<Grammar> {
        let mut grammar = grammar.reduced();
        if grammar.has_wildcard() {
            return Err(Error::input("a transducer cannot be applied to a grammar with the wildcard `.`")
                .hint("first limit it to some symbols, as in `g & ('a' | 'b')*`"));
        }
        // Each terminal then lies within one letter.
        grammar = grammar.cut_by(self.alphabet.labels(), budget)?;
        let mut gap = None;
        if self.pairs.iter().any(|pair| pair.input.is_none()) {
            gap = Some(Terminal::new(grammar.terminals().len()));
            grammar = with_gaps(&grammar);
        }
        let mut run = Run { transducer: self, arcs: self.arcs_by_input(budget)?, terminals: grammar.terminals(), gap };
        grammar.transduced(&mut run, budget)
    }
}

/// Any number of gaps may stand before each terminal, and at the end.
fn with_gaps(grammar: &Grammar) -> Grammar {
    let mut builder = Builder::with_symbols_of(grammar);
    // No other terminal is a wildcard.
    let gap = builder.terminal(Label::ANY);
    let gaps = builder.fresh("inserted");
    let start = builder.fresh(grammar.name(grammar.start()));
    builder.add(gaps, Vec::new());
    builder.add(gaps, vec![gap, Item::Nonterminal(gaps)]);
    builder.add(start, vec![Item::Nonterminal(grammar.start()), Item::Nonterminal(gaps)]);
    for rule in grammar.rules() {
        let with_gaps = |&item: &Item| item.terminal().map(|_| Item::Nonterminal(gaps)).into_iter().chain([item]);
        builder.add(rule.lhs, rule.rhs.iter().flat_map(with_gaps).collect());
    }
    builder.finish(start)
}

impl Run<'_> {
    /// What a pair that is no copy writes for the terminal `read`, which may be nothing at all.
    fn changed(&self, arc: &Arc, output: Letter, read: &Label) -> Result<Option<Label>> {
        let written = self.transducer.alphabet.label(output);
        if written.is_wildcard() {
            return Err(Error::input("the transducer may write any symbol, and a grammar cannot hold that"));
        }
        // Of two symbols that it may read, each can become the other.
        match (written.chars(), read.chars()) {
            (Some(all), Some(own)) if arc.pair.input == arc.pair.output && own.size() == 1 => {
                Ok(Label::class(CharSet::intersection(&all, &own.complement())))
            }
            _ => Ok(Some(written.clone())),
        }
    }
}

impl grammar::Rewriter for Run<'_> {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Output>> {
        let read = &self.terminals[terminal];
        let input = (Some(terminal) != self.gap).then(|| self.transducer.alphabet.letter_of(read));
        let arcs = &self.arcs[StateId::new(from)];
        let mut moves = Vec::new();
        for arc in
            arcs[arcs.partition_point(|arc| arc.pair.input < input)..].iter().take_while(|arc| arc.pair.input == input)
        {
            match arc.pair.output {
                None => moves.push((arc.target.index(), None)),
                Some(_) if arc.pair.is_copy => moves.push((arc.target.index(), Some(read.clone()))),
                Some(output) => {
                    moves.extend(self.changed(arc, output, read)?.map(|label| (arc.target.index(), Some(label))))
                }
            }
        }
        Ok(moves)
    }

    fn is_final(&self, state: usize) -> bool {
        self.transducer.dfa.is_final(StateId::new(state))
    }
}
