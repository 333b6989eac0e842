//! A written grammar, lowered to plain rules whose trees are exactly the author's choices.
//!
//! # Words
//!
//! - An *alternative* is a rule of the [`WrittenGrammar`]: one that the author wrote, at the top or within brackets.
//! - An alternative with repetitions or classes becomes the rules of its minimal automaton, with a *rest* nonterminal
//!   for each state. So it matches a sequence of symbols in one way only, and all choices that remain are the author's.
//! - Each terminal is one symbol. It stands for its whole *letter*: all symbols that the grammars treat alike.

mod restrict;
mod sequences;

use std::sync::Arc;

use sequences::Sequences;
use smol_str::SmolStr;

use crate::automaton::{Budget, KeySet, StateId, allowance, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Resolution, Role, Rule, Terminal, WrittenGrammar};
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// The plain rules for a written grammar, and what leads from them back to the author's alternatives.
#[derive(Clone)]
pub(crate) struct LoweredGrammar {
    /// The plain rules, of which none is useless. The first nonterminals are those of `written`, and the terminals are
    /// the letters.
    pub grammar: Grammar,
    pub written: Arc<WrittenGrammar>,
    /// The alternative that each rule is a part of.
    pub alternatives: Vec<usize>,
    /// The nonterminal of `written` that each nonterminal is, or is a copy of. A rest has none.
    origins: Vec<Option<Nonterminal>>,
    /// The alternatives whose repetitions can match one sequence in two ways, or were too large to check for that.
    pub ambiguous_loops: Vec<usize>,
    /// Whether a symbol might follow some `EOF` in the rules. [`Trees::OnlyReal`] and [`Trees::AllReal`] differ only
    /// then.
    pub has_inner_ends: bool,
}

/// Which trees the lowered grammar has, where plain rules cannot have exactly those of the written one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trees {
    /// No tree that the written grammar lacks, as a search for witnesses needs. An alternative is left out if something
    /// might follow its `EOF`.
    OnlyReal,
    /// Every tree of the written grammar, as a proof needs. An `EOF` that something might follow counts as ε.
    AllReal,
    /// The trees of `AllReal`, and also those that a difference such as `Name - 'if'` takes away. The rules stay closer
    /// to the author's, so a proof is likelier to succeed.
    Unrestricted,
}

/// A plain rule, with the alternative that it is a part of.
#[derive(Clone)]
struct LoweredRule {
    lhs: Nonterminal,
    rhs: Vec<Item>,
    alternative: usize,
}

/// The work of lowering, while it is under way.
struct Lowering<'a> {
    written: &'a WrittenGrammar,
    /// The letters of each terminal of `written`.
    letters: Vec<Vec<Letter>>,
    /// A symbol of each letter.
    terminals: Vec<Label>,
    /// The name of each nonterminal. A new one has the name of an old one, and is given a number at the end.
    names: Vec<SmolStr>,
    origins: Vec<Option<Nonterminal>>,
    rules: Vec<LoweredRule>,
    ambiguous_loops: Vec<usize>,
    budget: &'a Budget,
}

/// Gives the letters that serve all of `grammars`.
pub(crate) fn letters_of(grammars: &[&Grammar]) -> Alphabet {
    let mut labels = Vec::new();
    for grammar in grammars {
        labels.extend_from_slice(grammar.terminals());
        if let Some(written) = &grammar.written {
            labels.extend_from_slice(written.grammar.terminals());
            let restrictions = written.exceptions.iter().map(|exception| &exception.allowed);
            for allowed in restrictions.chain(&written.valid_octets) {
                labels.extend_from_slice(allowed.alphabet().labels());
            }
        }
    }
    Alphabet::new(labels)
}

/// Gives the grammar as it was written, or else takes its plain rules for that.
pub(crate) fn written_form(grammar: &Grammar) -> Arc<WrittenGrammar> {
    grammar.written.clone().unwrap_or_else(|| WrittenGrammar::plain(grammar.clone(), Vec::new()).into())
}

impl LoweredGrammar {
    /// Lowers the plain rules of `grammar`, as if those had been written.
    pub fn of_rules(grammar: &Grammar, alphabet: &Alphabet, budget: &Budget) -> Result<Self> {
        Self::of(WrittenGrammar::plain(grammar.clone(), Vec::new()).into(), alphabet, Trees::AllReal, budget)
    }

    /// Lowers `written` to plain rules over the letters of `alphabet`.
    pub fn of(written: Arc<WrittenGrammar>, alphabet: &Alphabet, trees: Trees, budget: &Budget) -> Result<Self> {
        let mut lowering = Lowering {
            written: &written,
            letters: written.grammar.terminals().iter().map(|terminal| alphabet.letters_of(terminal)).collect(),
            terminals: Letter::all(alphabet.size()).map(|letter| alphabet.example(letter)).collect(),
            names: written.grammar.names().to_vec(),
            origins: written.grammar.nonterminals().map(Some).collect(),
            rules: Vec::new(),
            ambiguous_loops: Vec::new(),
            budget,
        };
        let has_inner_end = inner_ends_of(&written);
        let is_left_out = |rule: usize| has_inner_end[rule] && trees == Trees::OnlyReal;
        for (number, rule) in written.grammar.rules().iter().enumerate() {
            // A repetition becomes a part of the alternatives that use it.
            if !written.roles[rule.lhs].is_repetition() && !is_left_out(number) {
                lowering.add(number, rule, &is_left_out)?;
            }
        }

        // A difference, and the demand for valid UTF-8, each restrict a nonterminal to a regular language.
        let mut start = written.grammar.start();
        if trees != Trees::Unrestricted {
            for exception in &written.exceptions {
                let restricted = lowering.restricted(exception.kept, &exception.allowed)?;
                lowering.replace_uses(exception.kept, restricted);
            }
            if let Some(valid) = &written.valid_octets {
                start = lowering.restricted(start, valid)?;
            }
        }

        let (grammar, alternatives) = lowering.useful_rules(start);
        let Lowering { origins, mut ambiguous_loops, .. } = lowering;
        let used: KeySet<usize> = alternatives.iter().copied().collect();
        ambiguous_loops.retain(|alternative| used.contains(alternative));
        let has_inner_ends = has_inner_end.contains(&true);
        Ok(Self { grammar, written, alternatives, origins, ambiguous_loops, has_inner_ends })
    }

    /// Gives the role of a nonterminal in the written grammar, or `None` for a rest.
    pub fn role(&self, nonterminal: Nonterminal) -> Option<Role> {
        self.origin(nonterminal).map(|origin| self.written.roles[origin])
    }

    /// Gives the author's name for a nonterminal, if it has one.
    pub fn name(&self, nonterminal: Nonterminal) -> Option<&SmolStr> {
        let origin = self.origin(nonterminal).filter(|&origin| self.written.roles[origin] == Role::Named)?;
        Some(self.written.grammar.name(origin))
    }

    fn origin(&self, nonterminal: Nonterminal) -> Option<Nonterminal> {
        self.origins.get(nonterminal.index()).copied().flatten()
    }

    /// Gives what Yacc's precedences choose between reducing by a rule of `grammar` and shifting a terminal.
    pub fn resolution(&self, rule: usize, terminal: Terminal) -> Option<Resolution> {
        self.written.operators.resolution(*self.alternatives.get(rule)?, &self.grammar.terminals()[terminal])
    }

    /// Gives the sentence that `terminals` stand for. Octets are decoded.
    pub fn word(&self, terminals: &[Terminal]) -> Word {
        let symbols = terminals.iter().map(|&terminal| self.grammar.terminals()[terminal].clone());
        if self.written.valid_octets.is_none() {
            return symbols.collect();
        }
        let octets: Vec<u8> = symbols.filter_map(|symbol| u8::try_from(symbol.as_char()?).ok()).collect();
        Word::of_chars(&String::from_utf8_lossy(&octets))
    }

    /// Gives a copy in which `grammar` replaces the plain rules. `alternatives` has the alternative of each new rule.
    pub fn with_rules(&self, grammar: Grammar, alternatives: Vec<usize>) -> Self {
        Self { grammar, alternatives, ..self.clone() }
    }
}

/// Says for each rule whether it has an `EOF` that is not surely the last thing in a sentence.
fn inner_ends_of(written: &WrittenGrammar) -> Vec<bool> {
    let grammar = &written.grammar;
    let Some(end) = written.end_of_input.map(Item::Terminal) else { return vec![false; grammar.rules().len()] };
    let is_reached = grammar.reachable(|_| true);
    // The items before this position are followed by something other than `EOF`.
    let last_other = |rule: &Rule| rule.rhs.iter().rposition(|&item| item != end).unwrap_or(0);

    // Whatever a followed nonterminal derives is followed too.
    let mut pending = Vec::new();
    for rule in grammar.rules().iter().filter(|rule| is_reached[rule.lhs]) {
        pending.extend_from_slice(&rule.rhs[..last_other(rule)]);
    }
    let mut is_followed = vec![false; grammar.names().len()];
    while let Some(item) = pending.pop() {
        if let Item::Nonterminal(used) = item
            && !is_followed[used]
        {
            is_followed[used] = true;
            pending.extend(grammar.rules_of(used).flat_map(|rule| &rule.rhs));
        }
    }
    let has_inner_end = |rule: &Rule| {
        let followed = if is_followed[rule.lhs] { &rule.rhs[..] } else { &rule.rhs[..last_other(rule)] };
        is_reached[rule.lhs] && followed.contains(&end)
    };
    grammar.rules().iter().map(has_inner_end).collect()
}

impl Lowering<'_> {
    fn push(&mut self, alternative: usize, lhs: Nonterminal, rhs: Vec<Item>) -> Result<()> {
        self.budget.spend(cost::ALLOCATE + cost::COPY * rhs.len())?;
        self.rules.push(LoweredRule { lhs, rhs, alternative });
        Ok(())
    }

    /// Adds a copy of the written nonterminal `origin`, or a rest if that is `None`.
    fn new_nonterminal(&mut self, named_after: Nonterminal, origin: Option<Nonterminal>) -> Nonterminal {
        self.names.push(self.names[named_after].clone());
        self.origins.push(origin);
        Nonterminal::new(self.origins.len() - 1)
    }

    fn replace_uses(&mut self, old: Nonterminal, new: Nonterminal) {
        for item in self.rules.iter_mut().flat_map(|rule| &mut rule.rhs) {
            if *item == Item::Nonterminal(old) {
                *item = Item::Nonterminal(new);
            }
        }
    }

    /// Gives the one item that a written item becomes, or `None` if it needs an automaton.
    fn single(&self, item: Item) -> Option<Item> {
        match item {
            Item::Terminal(terminal) => match self.letters[terminal][..] {
                [only] if Some(terminal) != self.written.end_of_input => {
                    Some(Item::Terminal(Terminal::new(only.index())))
                }
                _ => None,
            },
            Item::Nonterminal(used) => (!self.written.roles[used].is_repetition()).then_some(item),
        }
    }

    /// Adds the rules of one alternative.
    fn add(&mut self, alternative: usize, rule: &Rule, is_left_out: &dyn Fn(usize) -> bool) -> Result<()> {
        if let Some(rhs) = rule.rhs.iter().map(|&item| self.single(item)).collect() {
            return self.push(alternative, rule.lhs, rhs);
        }

        // The minimal automaton matches each sequence in one way. If the repetitions had several ways, that is recorded
        // first, so that the answer can say what it does not count.
        let budget = self.budget;
        let sequences = Sequences::of(&rule.rhs, self, is_left_out)?;
        let has_repetition = rule.nonterminals().any(|used| self.written.roles[used].is_repetition());
        if has_repetition && budget.trial(allowance::AMBIGUOUS_LOOP, || sequences.is_ambiguous(budget))? != Some(false)
        {
            self.ambiguous_loops.push(alternative);
        }
        let dfa = sequences.minimal(budget)?;
        let members = dfa.class_members();
        let arcs: Vec<Vec<(Letter, StateId)>> =
            StateId::all(dfa.states()).map(|state| dfa.arcs_by_letter(state, &members)).collect();

        // The start state is the alternative's own nonterminal. If an arc leads back to it, it gets a rest as well,
        // since that nonterminal has other alternatives too.
        let mut rests = vec![None; dfa.states()];
        let mut pending = vec![(0, rule.lhs)];
        while let Some((state, lhs)) = pending.pop() {
            if dfa.is_final(state) {
                self.push(alternative, lhs, Vec::new())?;
            }
            // A state that only leads on needs no nonterminal, unless many rules would repeat what follows it.
            let has_few_arcs = arcs[state.index()].len() <= 2;
            for &(letter, mut target) in &arcs[state.index()] {
                let mut rhs = vec![sequences.items[letter.index()]];
                while has_few_arcs
                    && !dfa.is_final(target)
                    && let [(letter, next)] = arcs[target.index()][..]
                {
                    rhs.push(sequences.items[letter.index()]);
                    target = next;
                }
                if !arcs[target.index()].is_empty() {
                    let rest = *rests[target.index()].get_or_insert_with(|| {
                        let rest = self.new_nonterminal(rule.lhs, None);
                        pending.push((target, rest));
                        rest
                    });
                    rhs.push(Item::Nonterminal(rest));
                }
                self.push(alternative, lhs, rhs)?;
            }
        }
        Ok(())
    }

    /// Gives the grammar of the rules that some sentence needs, and the alternative of each.
    fn useful_rules(&self, start: Nonterminal) -> (Grammar, Vec<usize>) {
        let mut symbols = Builder::default();
        for terminal in &self.terminals {
            symbols.terminal(terminal.clone());
        }
        for name in &self.names {
            symbols.fresh(name);
        }
        let mut all = symbols.clone();
        for rule in &self.rules {
            all.add(rule.lhs, rule.rhs.clone());
        }
        let all = all.finish_as_written(start);
        let shortest = all.shortest_derivations();
        let is_productive = |rule: &Rule| rule.nonterminals().all(|used| shortest[used].is_some());
        let is_reached = all.reachable(is_productive);

        let mut useful = symbols;
        let mut alternatives = Vec::new();
        for (rule, lowered) in all.rules().iter().zip(&self.rules) {
            if is_reached[rule.lhs] && is_productive(rule) {
                useful.add(rule.lhs, rule.rhs.clone());
                alternatives.push(lowered.alternative);
            }
        }
        (useful.finish_as_written(start), alternatives)
    }
}
