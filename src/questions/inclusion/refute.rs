//! Looks for a sentence of the left grammar that the right one lacks. It draws sentences through each rule of the left
//! grammar, the changed rules first, and parses them with the right. A witness is then shrunk, and blamed on a rule.

use hashbrown::HashSet;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{Grammar, Phrase, Phrases, RuleTree, Terminal, WrittenRule};
use crate::questions::lowered::LoweredGrammar;
use crate::sorting::Order;
use crate::symbol::Word;

// These constants are round figures, and not tuned.

/// The most random steps of derivation in a sentence. The values are used in turn, to mix short and long sentences.
const STEPS: [usize; 5] = [2, 4, 8, 16, 32];
/// The search ends once it has this many witnesses, each blamed on a different rule.
const ENOUGH: usize = 3;
/// The most sentences that are drawn after the first witness, since further ones only add detail.
const AFTER_FIRST: usize = 300;

/// A sentence that only the left grammar has.
#[derive(Clone, Debug)]
pub(crate) struct Lost {
    pub sentence: Word,
    /// The rule that most likely made the difference.
    pub rule: Option<WrittenRule>,
}

/// The state of the search. It survives an attempt that is given up, so a later one goes on from there.
pub(crate) struct Refuter<'a> {
    left: &'a LoweredGrammar,
    right: &'a Grammar,
    sampler: RuleSampler<'a>,
    /// The *changed* rules: those whose alternative does not occur with the same spelling in the right grammar.
    changed: Vec<usize>,
    /// Whether each rule of the left grammar is changed.
    is_changed: Vec<bool>,
    /// The number of draws so far, which decides the next rule.
    drawn: usize,
    /// The sentences that have been parsed.
    seen: HashSet<Vec<Terminal>>,
    /// The witnesses, the shortest first.
    pub found: Vec<Lost>,
}

impl<'a> Refuter<'a> {
    /// Prepares the search. `right_lowered` is `right` over the letters of `left`, and serves to find the changed
    /// rules.
    pub fn new(left: &'a LoweredGrammar, right: &'a Grammar, right_lowered: &LoweredGrammar) -> Self {
        let spellings = |lowered: &LoweredGrammar| -> Vec<_> {
            let written = &lowered.written;
            (0..written.grammar.rules().len()).map(|alternative| written.spelling(alternative)).collect()
        };
        let left_spellings = spellings(left);
        let right_spellings = spellings(right_lowered).into_iter().collect::<HashSet<_>>();
        let is_changed: Vec<bool> = left
            .alternatives
            .iter()
            .map(|&alternative| !right_spellings.contains(&left_spellings[alternative]))
            .collect();
        let changed = (0..is_changed.len()).filter(|&rule| is_changed[rule]).collect();
        Self {
            left,
            right,
            sampler: RuleSampler::new(&left.grammar),
            changed,
            is_changed,
            drawn: 0,
            seen: HashSet::new(),
            found: Vec::new(),
        }
    }

    /// The number of sentences of at least `length` symbols that have been parsed.
    pub fn tried_from(&self, length: usize) -> usize {
        self.seen.iter().filter(|sentence| sentence.len() >= length).count()
    }

    /// Draws and tests sentences for `rounds` more rounds, each of which has two draws for every rule.
    pub fn draw(&mut self, rounds: usize, budget: &Budget) -> Result<()> {
        let rules = self.is_changed.len();
        let changed = self.changed.len();
        let mut last = self.drawn.saturating_add(rounds.saturating_mul(2 * rules));
        while self.drawn < last && self.found.len() < ENOUGH {
            // A difference most likely comes from a changed rule, so the shortest sentence of each comes first. After
            // that, changed rules take every other turn. The remaining turns go through all rules, since a rule can
            // also matter because of what it calls.
            let (rule, steps) = match self.drawn.checked_sub(changed) {
                None => (self.changed[self.drawn], 0),
                Some(turn) if turn % 2 == 0 && changed > 0 => {
                    (self.changed[turn / 2 % changed], STEPS[turn / 2 / changed % STEPS.len()])
                }
                Some(turn) => {
                    (turn / 2 % rules, if turn / 2 < rules && changed > 0 { 0 } else { STEPS[turn % STEPS.len()] })
                }
            };
            self.drawn += 1;
            let Some((top, phrase)) = self.sampler.through(rule, steps, budget)? else { continue };
            let sentence = self.sampler.sentence(top, &phrase, budget)?;
            if self.seen.insert(sentence.clone()) && self.is_lost(&sentence, budget)? {
                // The witness is stored before it is shrunk, so that it is not lost if the allowance runs out during
                // that.
                self.found.push(Lost { sentence: self.left.word(&sentence), rule: None });
                let lost = self.shrunk(sentence, budget)?;
                self.found.pop();
                self.keep(lost);
                last = last.min(self.drawn + AFTER_FIRST);
            }
        }
        Ok(())
    }

    /// Adds a witness. Only the shortest is kept for each blamed rule, and no sentence is kept twice.
    pub fn keep(&mut self, lost: Lost) {
        self.found.push(lost);
        self.found.order_by_key(|lost| lost.sentence.0.len());
        let mut rules = HashSet::new();
        let mut sentences = HashSet::new();
        self.found.retain(|lost| sentences.insert(lost.sentence.clone()) && rules.insert(lost.rule.clone()));
    }

    /// Whether the right grammar rejects `sentence`.
    fn is_lost(&self, sentence: &[Terminal], budget: &Budget) -> Result<bool> {
        budget.spend(10 * cost::SET_UP)?;
        Ok(!self.right.contains(&self.left.word(sentence), budget)?)
    }

    /// The smallest parse tree of `sentence` in the left grammar, if it has any.
    fn tree(&self, sentence: &[Terminal], budget: &Budget) -> Result<Option<RuleTree>> {
        let parsed = Phrases::of(&self.left.grammar, self.left.grammar.start(), sentence, budget)?;
        parsed.map(|(phrases, whole)| phrases.smallest_tree(whole, budget)).transpose()
    }

    /// Shortens a witness greedily, by simplifying one subtree at a time for as long as the right grammar still rejects
    /// the result.
    fn shrunk(&self, mut sentence: Vec<Terminal>, budget: &Budget) -> Result<Lost> {
        'again: while let Some(tree) = self.tree(&sentence, budget)? {
            for shorter in self.sampler.shorter(&[tree], budget)? {
                if self.is_lost(&shorter, budget)? {
                    sentence = shorter;
                    continue 'again;
                }
            }
            break;
        }
        self.blamed(self.left.word(&sentence), budget)
    }

    /// Guesses which rule in the tree of `sentence` makes the right grammar reject it. A changed rule is preferred,
    /// then one whose phrase covers the place where the right grammar's parser stops, and then one with a short phrase.
    pub fn blamed(&self, sentence: Word, budget: &Budget) -> Result<Lost> {
        let terminals: Vec<Terminal> =
            sentence.0.iter().filter_map(|symbol| self.left.grammar.terminals_of(symbol).first().copied()).collect();
        let Some(tree) = self.tree(&terminals, budget)?.filter(|_| terminals.len() == sentence.0.len()) else {
            return Ok(Lost { sentence, rule: None });
        };

        // `stop` is the first symbol that the right grammar cannot read, or the last symbol if the sentence ends too
        // soon.
        let of_right: Vec<_> = sentence.0.iter().map(|symbol| self.right.terminals_of(symbol)).collect();
        let (read, _) =
            self.right.longest_beginning(&of_right.iter().map(|matching| &matching[..]).collect::<Vec<_>>(), budget)?;
        let stop = read.min(terminals.len().saturating_sub(1));

        let mut nodes: Vec<(usize, Phrase)> = Vec::new();
        tree.walk(&self.left.grammar, &mut Vec::new(), &mut |node, phrase| nodes.push((node.rule, phrase)));
        let rank = |&(rule, Phrase { begin, end, .. }): &(usize, Phrase)| {
            // If the right grammar knows a word, the fault lies with the rule that put it here, and not with the rule
            // that only spells it.
            let is_known_word = end - begin == 1 && !of_right[begin].is_empty();
            (!self.is_changed[rule], !(begin..end).contains(&stop), is_known_word, end - begin)
        };
        let rule =
            nodes.into_iter().min_by_key(rank).map(|(rule, _)| self.left.written.rule(self.left.alternatives[rule]));
        Ok(Lost { sentence, rule })
    }
}
