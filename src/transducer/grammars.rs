//! The image of a context-free grammar under a transducer, which is a context-free grammar again.
//!
//! The construction itself is `Grammar::transduced`. This file presents a transducer to it as a `Rewriter`.

use super::Transducer;
use super::spelling::Arc;
use crate::automaton::{Budget, Rows, StateId};
use crate::error::{Error, Result};
use crate::grammar::{self, Builder, Grammar, Item, Output, Terminal};
use crate::id::Id;
use crate::symbol::{CharSet, Label, Letter};

/// The moves of a transducer on the terminals of a grammar.
struct TerminalRewriter<'a> {
    transducer: &'a Transducer,
    /// The arcs of each state, sorted by input.
    arcs: Rows<Arc>,
    terminals: &'a [Label],
    /// The *gap*: an extra terminal that stands for a move that reads ε. `None` if the transducer has no such move.
    gap: Option<Terminal>,
}

impl Transducer {
    /// A grammar of all that this transducer writes for the sentences of `grammar`. Weights are dropped.
    pub fn image_of_grammar(&self, grammar: &Grammar, budget: &Budget) -> Result<Grammar> {
        let mut grammar = grammar.reduced();
        if grammar.has_wildcard() {
            return Err(Error::input("a transducer cannot be applied to a grammar with the wildcard `.`")
                .hint("first limit it to some symbols, as in `g & ('a' | 'b')*`"));
        }

        // Split classes of characters until each terminal lies within one letter of the transducer, so that all its
        // symbols take the same arcs.
        grammar = grammar.cut_by(self.alphabet.labels(), budget)?;

        // A `Rewriter` moves only by reading a terminal. So an insertion reads a gap, which the grammar allows
        // anywhere.
        let mut gap = None;
        if self.pairs.iter().any(|pair| pair.input.is_none()) {
            gap = Some(Terminal::new(grammar.terminals().len()));
            grammar = with_gaps(&grammar);
        }

        let mut rewriter = TerminalRewriter {
            transducer: self,
            arcs: self.arcs_by_input(budget)?,
            terminals: grammar.terminals(),
            gap,
        };
        grammar.transduced(&mut rewriter, budget)
    }
}

/// The grammar with any number of gaps allowed before each terminal, and at the end. The gap is its last terminal.
fn with_gaps(grammar: &Grammar) -> Grammar {
    let mut builder = Builder::with_symbols_of(grammar);
    // The wildcard serves as the label of the gap, since the caller has made sure that no other terminal has it.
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

impl TerminalRewriter<'_> {
    /// The label that `arc`, whose pair is a change to `output`, writes for the terminal `read`. It is `None` if no
    /// symbol can be written, so that the arc cannot be taken.
    fn changed(&self, arc: &Arc, output: Letter, read: &Label) -> Result<Option<Label>> {
        let written = self.transducer.alphabet.label(output);
        if written.is_wildcard() {
            return Err(Error::input("the transducer may write any symbol, so its output cannot be made a grammar"));
        }

        // A change within one class never writes the character that it reads, so a single character is taken out of the
        // class. If the terminal has several characters, each can become another, and the whole class remains.
        match (written.chars(), read.chars()) {
            (Some(written_chars), Some(read_chars)) if arc.pair.input == arc.pair.output && read_chars.size() == 1 => {
                Ok(Label::class(CharSet::intersection(&written_chars, &read_chars.complement())))
            }
            _ => Ok(Some(written.clone())),
        }
    }
}

impl grammar::Rewriter for TerminalRewriter<'_> {
    fn moves(&mut self, from: usize, terminal: Terminal) -> Result<Vec<Output>> {
        let read = &self.terminals[terminal];
        // A gap takes the arcs that read ε.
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
