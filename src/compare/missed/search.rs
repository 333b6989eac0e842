//! The search for strings on which a language and a grammar disagree.

use indexmap::IndexMap;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::case::{Case, Edit};
use crate::automaton::{Budget, KeySet, allowance, cost};
use crate::error::Result;
use crate::grammar::{Grammar, RuleSampler, Terminal};
use crate::id::Id;
use crate::language::{Language, seeded};
use crate::membership::explain::Judge;
use crate::symbol::{Alphabet, Label, Word};

// These constants are round figures. With them, the search takes about a second on the grammars of Pascal and C11.

/// The number of sentences that are drawn through single rules. They are short, and reach every construct.
const SENTENCES_THROUGH_RULES: usize = 1500;
/// The most random steps by which such a sentence grows beyond the shortest one that uses its rule.
const MOST_STEPS: usize = 10;
/// The number of realistic sentences. They nest deeper, which is where an automaton runs out of states.
const REALISTIC_SENTENCES: usize = 500;
/// The length up to which realistic sentences are grown.
const REALISTIC_ROOM: usize = 60;
/// The number of random insertions and replacements that are tried on each sentence, besides every deletion.
const RANDOM_EDITS: usize = 12;

/// What tells two errors apart before they are examined: the removed and the inserted terminal of a near miss, or the
/// terminals on both sides of the place where a sentence is rejected.
type Look = (Option<Terminal>, Option<Terminal>);

/// The errors that a search has found.
#[derive(Default)]
pub(super) struct Finds {
    /// For each look, the shortest errors that have it, and the number of all that have it.
    by_look: IndexMap<Look, (Vec<Case>, usize)>,
    /// The number of strings that were tested.
    pub tried: usize,
}

/// The most errors that are kept for one look. The later ones only fill a long list.
const KEPT_PER_LOOK: usize = 8;

impl Finds {
    fn add(&mut self, look: Look, case: Case) {
        let (cases, count) = self.by_look.entry(look).or_default();
        *count += 1;
        let place = cases.partition_point(|known| known.sentence.len() <= case.sentence.len());
        cases.insert(place, case);
        cases.truncate(KEPT_PER_LOOK);
    }

    pub fn is_empty(&self) -> bool {
        self.by_look.is_empty()
    }

    /// The errors, each with the number of finds that it stands for. The shortest of each look comes before any second
    /// one, and deletions and insertions come before replacements.
    pub fn simplest_first(self) -> Vec<(Case, usize)> {
        let mut all = Vec::new();
        for (cases, count) in self.by_look.into_values() {
            for (rank, case) in cases.into_iter().enumerate() {
                let is_replacement = case.edit.is_some_and(|edit| edit.removed.is_some() && edit.inserted.is_some());
                all.push(((rank, is_replacement, case.sentence.len()), case, if rank == 0 { count } else { 0 }));
            }
        }
        all.sort_by_key(|(order, ..)| *order);
        all.into_iter().map(|(_, case, count)| (case, count)).collect()
    }
}

/// A language and a grammar, with the sentences on which they are compared.
pub(super) struct Search<'a> {
    /// The grammar, which is reduced, and whose terminals do not overlap.
    pub grammar: &'a Grammar,
    language: &'a Language,
    sampler: RuleSampler<'a>,
    /// The symbol that stands for each terminal.
    symbols: Vec<Label>,
    sentences: Vec<Vec<Terminal>>,
    /// What finds the place where the language rejects a string. It is made only if sentences may be lost.
    judge: Option<Judge>,
    random: ChaCha8Rng,
}

impl<'a> Search<'a> {
    /// Draws the sentences. `grammar` must have some.
    pub fn new(grammar: &'a Grammar, language: &'a Language, seed: u64, budget: &Budget) -> Result<Self> {
        let alphabet = Alphabet::new(grammar.terminals().iter().cloned());
        let example = |label: &Label| {
            if label.is_wildcard() { alphabet.example(alphabet.letter_of(label)) } else { label.nth(0) }
        };
        let symbols = grammar.terminals().iter().map(example).collect();
        let mut random = seeded(seed);
        let mut sampler = RuleSampler::new(grammar);

        // A large grammar has more rules than there are draws, so the rules take their turns in a random order.
        let mut rules: Vec<usize> = (0..grammar.rules().len()).collect();
        rules.shuffle(&mut random);
        let mut sentences = KeySet::default();
        for (turn, &rule) in rules.iter().cycle().take(SENTENCES_THROUGH_RULES).enumerate() {
            let steps = if turn < rules.len() { 0 } else { MOST_STEPS };
            if let Some((top, phrase)) = sampler.through(rule, steps, budget)? {
                sentences.insert(sampler.sentence(top, &phrase, budget)?);
            }
        }
        for sentence in grammar.likely_sentences(REALISTIC_SENTENCES, REALISTIC_ROOM, seed, budget)? {
            let terminal_of = |symbol: &Label| grammar.terminals_of(symbol).first().copied();
            sentences.extend(sentence.0.iter().map(terminal_of).collect::<Option<Vec<Terminal>>>());
        }

        // The two kinds are mixed, so that a search that runs out of its allowance has seen both.
        let mut sentences = Vec::from_iter(sentences);
        sentences.shuffle(&mut random);
        Ok(Self { grammar, language, sampler, symbols, sentences, judge: None, random })
    }

    pub fn word_of(&self, case: &Case) -> Word {
        case.terminals().into_iter().map(|terminal| self.symbols[terminal].clone()).collect()
    }

    pub fn is_sentence(&self, terminals: &[Terminal], budget: &Budget) -> Result<bool> {
        self.grammar.derives(&terminals.chunks(1).collect::<Vec<_>>(), budget)
    }

    /// Whether the language is wrong about `case`: it accepts a near miss, or rejects a sentence.
    fn is_error(&self, case: &Case, budget: &Budget) -> Result<bool> {
        budget.spend(cost::SET_UP + cost::LOOKUP * case.sentence.len())?;
        let word = self.word_of(case);
        let is_accepted = self.language.contains(&word, budget)?;
        // An edit may give another sentence, so only the parser can tell that a near miss is one.
        let is_lost_or_accepted = is_accepted == case.edit.is_some();
        Ok(is_lost_or_accepted && self.grammar.contains(&word, budget)? != is_accepted)
    }

    /// Edits the sentences, and keeps the near misses that the language accepts.
    pub fn accepted_near_misses(&mut self, budget: &Budget) -> Result<Finds> {
        let mut finds = Finds::default();
        budget.trial(budget.allowance(allowance::SEEKING_ERRORS), || {
            for index in 0..self.sentences.len() {
                let sentence = self.sentences[index].clone();
                for edit in self.edits_of(&sentence) {
                    let case = Case { sentence: sentence.clone(), edit: Some(edit) };
                    if self.is_error(&case, budget)? {
                        finds.add((edit.removed, edit.inserted), case);
                    }
                    finds.tried += 1;
                }
            }
            Ok(())
        })?;
        Ok(finds)
    }

    /// Every deletion of one symbol from `sentence`, and some random insertions and replacements.
    fn edits_of(&mut self, sentence: &[Terminal]) -> Vec<Edit> {
        let mut edits: Vec<Edit> =
            (0..sentence.len()).map(|at| Edit { at, removed: Some(sentence[at]), inserted: None }).collect();
        if self.symbols.is_empty() {
            return edits;
        }
        // Numbers are drawn as `u32`, since those of `usize` depend on the machine.
        let mut below = |count: usize| self.random.gen_range(0..count as u32).index();
        for _ in 0..RANDOM_EDITS {
            let at = below(sentence.len() + 1);
            let is_replacement = below(2) == 0;
            let removed = sentence.get(at).copied().filter(|_| is_replacement);
            edits.push(Edit { at, removed, inserted: Some(Terminal::new(below(self.symbols.len()))) });
        }
        edits
    }

    /// The sentences that the language rejects.
    pub fn lost_sentences(&mut self, budget: &Budget) -> Result<Finds> {
        let mut finds = Finds::default();
        budget.trial(budget.allowance(allowance::SEEKING_ERRORS), || {
            for index in 0..self.sentences.len() {
                let case = Case { sentence: self.sentences[index].clone(), edit: None };
                if self.is_error(&case, budget)? {
                    if self.judge.is_none() {
                        self.judge = Some(Judge::of_language(self.language, None, budget)?);
                    }
                    finds.add(self.place_of_rejection(&case, budget)?, case);
                }
                finds.tried += 1;
            }
            Ok(())
        })?;
        Ok(finds)
    }

    /// The last terminal of a lost sentence that the language can read, and the one after it.
    pub fn place_of_rejection(&self, lost: &Case, budget: &Budget) -> Result<Look> {
        let Some(judge) = &self.judge else { return Ok((None, None)) };
        let read = judge.why_not(&self.word_of(lost), budget)?.map_or(0, |rejection| rejection.read);
        Ok((lost.sentence[..read].last().copied(), lost.sentence.get(read).copied()))
    }

    /// Makes the error `case` shorter for as long as it stays an error.
    pub fn cut_down(&self, mut case: Case, budget: &Budget) -> Result<Case> {
        'shortening: loop {
            for shorter in case.shorter(self.grammar, &self.sampler, budget)? {
                if self.is_error(&shorter, budget)? {
                    case = shorter;
                    continue 'shortening;
                }
            }
            return Ok(case);
        }
    }
}
