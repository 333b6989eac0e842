//! Drawing sentences of the left grammar through each of its rules, the changed ones first, and parsing them with the right.

use hashbrown::HashSet;

use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::RuleSampler;
use crate::grammar::{Grammar, Phrase, Phrases, RuleTree, Terminal, WrittenRule};
use crate::questions::lowered::LoweredGrammar;
use crate::sorting::Order;
use crate::symbol::Word;

/// The most steps of the sentences in each round.
const STEPS: [usize; 5] = [2, 4, 8, 16, 32];
/// So many sentences are enough, each through another rule.
const ENOUGH: usize = 3;
/// Once one has been found, so many more are drawn at most.
const AFTER_FIRST: usize = 300;

/// A sentence that only the left grammar has.
#[derive(Clone, Debug)]
pub(crate) struct Lost {
    pub sentence: Word,
    /// The rule that most likely made the difference.
    pub rule: Option<WrittenRule>,
}

pub(crate) struct Refuter<'a> {
    left: &'a LoweredGrammar,
    right: &'a Grammar,
    sampler: RuleSampler<'a>,
    /// The rules whose alternative the right grammar does not spell the same, and whether each is one of those.
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    drawn: usize,
    seen: HashSet<Vec<Terminal>>,
    pub found: Vec<Lost>,
}

impl<'a> Refuter<'a> {
    /// `right_lowered` is `right` over the letters of `left`.
    pub fn new(left: &'a LoweredGrammar, right: &'a Grammar, right_lowered: &LoweredGrammar) -> Self {
        let spellings = |lowered: &LoweredGrammar| -> Vec<_> {
            let written = &lowered.written;
            (0..written.grammar.rules().len()).map(|alternative| written.spelling(alternative)).collect()
        };
        let own = spellings(left);
        let theirs = spellings(right_lowered).into_iter().collect::<HashSet<_>>();
        let is_changed: Vec<bool> =
            left.alternatives.iter().map(|&alternative| !theirs.contains(&own[alternative])).collect();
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

    /// How many of the sentences that it has parsed have that length or more.
    pub fn tried_from(&self, length: usize) -> usize {
        self.seen.iter().filter(|sentence| sentence.len() >= length).count()
    }

    /// Goes on where it was stopped, with so many `rounds` through the rules.
    pub fn draw(&mut self, rounds: usize, budget: &Budget) -> Result<()> {
        let rules = self.is_changed.len();
        let changed = self.changed.len();
        let mut last = self.drawn.saturating_add(rounds.saturating_mul(2 * rules));
        while self.drawn < last && self.found.len() < ENOUGH {
            // After the shortest sentence of each changed rule, those rules and all rules take turns.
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
                // It counts as found even if the work ends while it is made shorter.
                self.found.push(Lost { sentence: self.left.word(&sentence), rule: None });
                let lost = self.shrunk(sentence, budget)?;
                self.found.pop();
                self.keep(lost);
                last = last.min(self.drawn + AFTER_FIRST);
            }
        }
        Ok(())
    }

    /// One for each rule, the shortest first.
    pub fn keep(&mut self, lost: Lost) {
        self.found.push(lost);
        self.found.order_by_key(|lost| lost.sentence.0.len());
        let mut rules = HashSet::new();
        let mut sentences = HashSet::new();
        self.found.retain(|lost| sentences.insert(lost.sentence.clone()) && rules.insert(lost.rule.clone()));
    }

    fn is_lost(&self, sentence: &[Terminal], budget: &Budget) -> Result<bool> {
        budget.spend(10 * cost::SET_UP)?;
        Ok(!self.right.contains(&self.left.word(sentence), budget)?)
    }

    fn tree(&self, sentence: &[Terminal], budget: &Budget) -> Result<Option<RuleTree>> {
        let parsed = Phrases::of(&self.left.grammar, self.left.grammar.start(), sentence, budget)?;
        parsed.map(|(phrases, whole)| phrases.smallest_tree(whole, budget)).transpose()
    }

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

    /// With the smallest changed rule round the place at which the right grammar stops; or else any changed one.
    pub fn blamed(&self, sentence: Word, budget: &Budget) -> Result<Lost> {
        let terminals: Vec<Terminal> =
            sentence.0.iter().filter_map(|symbol| self.left.grammar.terminals_of(symbol).first().copied()).collect();
        let Some(tree) = self.tree(&terminals, budget)?.filter(|_| terminals.len() == sentence.0.len()) else {
            return Ok(Lost { sentence, rule: None });
        };
        let of_right: Vec<_> = sentence.0.iter().map(|symbol| self.right.terminals_of(symbol)).collect();
        let (read, _) =
            self.right.longest_beginning(&of_right.iter().map(|own| &own[..]).collect::<Vec<_>>(), budget)?;
        let stop = read.min(terminals.len().saturating_sub(1));
        let mut nodes: Vec<(usize, Phrase)> = Vec::new();
        tree.walk(&self.left.grammar, &mut Vec::new(), &mut |node, phrase| nodes.push((node.rule, phrase)));
        let rank = |&(rule, Phrase { begin, end, .. }): &(usize, Phrase)| {
            // A word that the right grammar knows is not to blame for standing in the wrong place.
            let is_known_word = end - begin == 1 && !of_right[begin].is_empty();
            (!self.is_changed[rule], !(begin..end).contains(&stop), is_known_word, end - begin)
        };
        let rule =
            nodes.into_iter().min_by_key(rank).map(|(rule, _)| self.left.written.rule(self.left.alternatives[rule]));
        Ok(Lost { sentence, rule })
    }
}
