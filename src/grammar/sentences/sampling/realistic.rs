//! Makes up sentences like those of real files, from the rules alone.
//!
//! Drawing rules from the start symbol down gives mostly trivial sentences, since the first few choices already offer
//! ways to end. So a sentence grows from the inside instead. It begins with a *goal*, a random rule from anywhere in
//! the grammar, and *climbs* from caller to caller up to the start symbol. The other items of each rule are filled in
//! on the way: with a *plain* phrase, which is short, or with one from the *pool* of phrases that earlier climbs have
//! made. That gives lists and nesting.
//!
//! The *room* of a sentence is a number of symbols that limits such extras. Every symbol that is added uses up room,
//! even a terminal or a shortest phrase that a rule makes obligatory. Once no room is left, the climb heads for the
//! start symbol and adds only what is obligatory.

use std::collections::VecDeque;
use std::rc::Rc;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::base::{Next, Occurrence, SamplerBase};
use crate::automaton::{Budget, cost};
use crate::error::Result;
use crate::grammar::{Components, Grammar, Item, Nonterminal, Rule, Terminal};
use crate::id::Id;
use crate::language::seeded;
use crate::symbol::Word;

// These constants shape the sentences to which `best` fits its automata, so a change shows in its results on real
// files, which `benches/real_files.py` measures. They are round figures, and no measurement of one alone is recorded.

/// The least room with which a sentence begins.
const LEAST_ROOM: f64 = 8.0;
/// The most phrases in the pool of each nonterminal.
const POOL_SIZE: usize = 32;

/// After this many steps, a plain phrase takes only shortest derivations. Rules that add no symbol can form cycles, so
/// the limit on its length would not end it.
const FREE_STEPS: usize = 100;

/// The probability that a climb goes to a caller that is further from the start symbol, which nests the phrase.
const NESTING_CHANCE: f64 = 0.5;
/// The probability that a climb goes to a caller that is equally far from the start symbol, as an operator's rule is.
const SIDEWAYS_CHANCE: f64 = 0.25;
/// The probability of such a step where it adds another item to a list.
const LIST_CHANCE: f64 = 0.55;
/// The basic probability that a nonterminal is filled from its pool.
const POOL_CHANCE: f64 = 0.3;
/// The basic probability that a nullable nonterminal is filled from its pool.
const POOL_CHANCE_IF_OPTIONAL: f64 = 0.2;
/// What is added to either probability, times the share of the climbs that pass the nonterminal.
const POOL_CHANCE_PER_TRAFFIC: f64 = 1.5;
/// The greatest probability of filling from the pool, which leaves some plain phrases everywhere.
const MOST_POOL_CHANCE: f64 = 0.95;
/// Half of the plain phrases may be up to this many symbols longer than the shortest. The others are shortest ones.
const PLAIN_SPARE: usize = 6;
/// The probability that a plain phrase with symbols to spare tries a longer rule, at each nonterminal.
const LONGER_RULE_CHANCE: f64 = 0.2;
/// A nonterminal belongs to the *trunk* if more than this share of the climbs pass it, as they pass a statement.
const TRUNK_TRAFFIC: f64 = 0.5;

type Phrase = Rc<[Terminal]>;

/// A collection from which things are drawn in proportion to their weights.
struct Urn<T> {
    things: Vec<T>,
    /// The running totals of the weights.
    sums: Vec<f64>,
}

impl<T: Copy> Urn<T> {
    fn new() -> Self {
        Self { things: Vec::new(), sums: Vec::new() }
    }

    fn add(&mut self, thing: T, weight: f64) {
        self.things.push(thing);
        self.sums.push(self.sums.last().unwrap_or(&0.0) + weight);
    }

    fn draw(&self, random: &mut impl Rng) -> Option<T> {
        let point = self.sums.last()? * random.r#gen::<f64>();
        Some(self.things[self.sums.partition_point(|&sum| sum <= point).min(self.things.len() - 1)])
    }
}

/// The choices that the sampler has at one nonterminal.
struct Options {
    /// The rules that can give a shortest phrase of the nonterminal.
    shortest_rules: Urn<usize>,
    /// The nonterminal's other rules.
    longer_rules: Urn<usize>,
    /// The nonterminal's uses in callers that are nearer to the start symbol, or outside its component.
    onward: Urn<Occurrence>,
    /// The uses in callers of its component that are equally far from the start symbol.
    sideways: Urn<Occurrence>,
    /// The uses in callers of its component that are further from the start symbol.
    nesting: Urn<Occurrence>,
}

/// How many climbs have passed a nonterminal.
#[derive(Clone, Copy, Default)]
struct Passes {
    count: usize,
    /// The number of the last climb that was counted, so that one which passes twice counts once.
    latest_climb: usize,
}

/// Makes up realistic sentences. Each draws on the phrases of those before it.
pub(super) struct RealisticSampler<'a> {
    /// The grammar, which must be reduced and have a sentence.
    grammar: &'a Grammar,
    base: SamplerBase,
    options: Vec<Options>,
    /// The rules from which a climb can begin.
    goals: Urn<usize>,
    /// The pool of each nonterminal.
    pools: Vec<Vec<Phrase>>,
    /// The number of climbs so far.
    climbs: usize,
    passes: Vec<Passes>,
    random: ChaCha8Rng,
}

impl<'a> RealisticSampler<'a> {
    pub fn new(grammar: &'a Grammar, seed: u64, budget: &Budget) -> Result<Self> {
        budget.spend(cost::SET_UP * grammar.rules().len())?;
        let options = |_| Options {
            shortest_rules: Urn::new(),
            longer_rules: Urn::new(),
            onward: Urn::new(),
            sideways: Urn::new(),
            nesting: Urn::new(),
        };
        let mut sampler = Self {
            grammar,
            base: SamplerBase::new(grammar.clone()),
            options: grammar.nonterminals().map(options).collect(),
            goals: Urn::new(),
            pools: vec![Vec::new(); grammar.names().len()],
            climbs: 0,
            passes: vec![Passes::default(); grammar.names().len()],
            random: seeded(seed),
        };
        let depths = depths(grammar);
        let components = Components::of(grammar);
        let lengths: Vec<usize> = grammar.nonterminals().map(|each| sampler.base.shortest_length(each)).collect();

        // A rule's *share* is its weight among the rules of its nonterminal. The shares favour identifiers where
        // keywords may stand too (see `names`). A rule's *excess* is how much longer its shortest phrase is than that
        // of its nonterminal.
        let shares = super::names::shares(grammar, &lengths, budget)?;
        for (number, rule) in grammar.rules().iter().enumerate() {
            let excess = sampler.base.excess(rule);
            let at_lhs = &mut sampler.options[rule.lhs];
            if excess == 0 {
                at_lhs.shortest_rules.add(number, shares[number]);
            } else {
                at_lhs.longer_rules.add(number, shares[number] / excess as f64);
            }

            // An empty rule or a unit rule is no construct worth reaching. Rules of one terminal share a weight, so
            // that a long list of words does not crowd out the other goals.
            match rule.rhs[..] {
                [] | [Item::Nonterminal(_)] => {}
                [Item::Terminal(_)] => sampler.goals.add(number, 1.0 / grammar.rule_numbers(rule.lhs).len() as f64),
                _ => sampler.goals.add(number, 1.0),
            }
            for (called, occurrence) in sampler.base.occurrences_in(number) {
                let added = sampler.base.shortest_length_of(&rule.rhs).saturating_sub(lengths[called]);
                let callers = &mut sampler.options[called];
                let urn = if components.id(rule.lhs) != components.id(called) || depths[rule.lhs] < depths[called] {
                    &mut callers.onward
                } else if depths[rule.lhs] == depths[called] {
                    &mut callers.sideways
                } else {
                    &mut callers.nesting
                };

                // A caller that adds many symbols is chosen less often.
                urn.add(occurrence, 1.0 / (1.0 + added as f64).sqrt());
            }
        }
        Ok(sampler)
    }

    /// Makes up one sentence by one climb.
    ///
    /// The room begins between [`LEAST_ROOM`] and `most_room`, and is renewed once, to twice its first value. So up to
    /// three times `most_room` is spent. Obligatory symbols are added even without room, so the sentence can be longer
    /// still.
    pub fn sentence(&mut self, most_room: usize, budget: &Budget) -> Result<Word> {
        let grammar = self.grammar;

        // The room is log-uniform, so that each order of magnitude is as likely as any other.
        let mut room = (LEAST_ROOM * libm::pow(most_room as f64 / LEAST_ROOM, self.random.r#gen())) as usize;
        let mut room_for_trunk = Some(2 * room);
        self.climbs += 1;
        let goal = &grammar.rules()
            [self.goals.draw(&mut self.random).or(self.base.shortest_rule(grammar.start())).unwrap_or(0)];
        let mut phrase: Phrase = self.filled(&goal.rhs, &mut room, budget)?.into();
        let mut at = goal.lhs;
        let mut last_sideways = None;
        loop {
            self.remember(at, &phrase);

            // A file has more statements however long the first has become, so the room is renewed once, on reaching
            // the trunk.
            if self.traffic(at) > TRUNK_TRAFFIC
                && let Some(more) = room_for_trunk.take()
            {
                room = room.max(more);
            }
            let Some(Occurrence { rule, position }) = self.caller_of(at, &mut last_sideways, &mut room) else { break };
            let Rule { lhs, rhs, .. } = &grammar.rules()[rule];
            let before = self.filled(&rhs[..position], &mut room, budget)?;
            let after = self.filled(&rhs[position + 1..], &mut room, budget)?;
            if !before.is_empty() || !after.is_empty() {
                phrase = [&before[..], &phrase, &after].concat().into();
                last_sideways = last_sideways.filter(|&rung| rung == *lhs);
            }
            budget.spend(cost::SET_UP + phrase.len() / 8)?;
            at = *lhs;
        }
        budget.spend(cost::VISIT * phrase.len())?;
        Ok(phrase.iter().map(|&terminal| self.base.symbol(terminal, &mut self.random)).collect())
    }

    /// The share of the climbs so far that have passed `nonterminal`.
    fn traffic(&self, nonterminal: Nonterminal) -> f64 {
        self.passes[nonterminal].count as f64 / self.climbs as f64
    }

    /// Records that the climb has passed `nonterminal`, and puts `phrase` into its pool unless it is a shortest one. In
    /// a full pool it replaces a random phrase.
    fn remember(&mut self, nonterminal: Nonterminal, phrase: &Phrase) {
        let passes = &mut self.passes[nonterminal];
        passes.count += usize::from(passes.latest_climb < self.climbs);
        passes.latest_climb = self.climbs;
        if phrase.len() == self.base.shortest_length(nonterminal) {
            return;
        }
        let pool = &mut self.pools[nonterminal];
        if pool.len() < POOL_SIZE {
            pool.push(phrase.clone());
        } else {
            pool[self.random.gen_range(0..POOL_SIZE as u32).index()] = phrase.clone();
        }
    }

    /// Chooses the caller to which the climb goes from `at`, or gives `None` to end it at the start symbol. Each step
    /// that does not lead onward takes some `room`, so every climb ends.
    ///
    /// A ladder of operators offers a step sideways on each rung, and taking many would give every expression a dozen
    /// operators. So `last_sideways` remembers the rung of the last such step. Only that rung may take more, until the
    /// phrase has been put into something else.
    fn caller_of(
        &mut self,
        at: Nonterminal,
        last_sideways: &mut Option<Nonterminal>,
        room: &mut usize,
    ) -> Option<Occurrence> {
        let options = &self.options[at];
        let random = &mut self.random;
        if *room > 0 {
            let chance = match *last_sideways {
                // Where nothing nests, recursion can only make a list.
                None if options.nesting.things.is_empty() => LIST_CHANCE,
                None => SIDEWAYS_CHANCE,
                Some(rung) if rung == at => LIST_CHANCE,
                Some(_) => 0.0,
            };
            if random.gen_bool(chance)
                && let Some(caller) = options.sideways.draw(random)
            {
                *last_sideways = Some(self.grammar.rules()[caller.rule].lhs);
                *room -= 1;
                return Some(caller);
            }
            if random.gen_bool(NESTING_CHANCE)
                && let Some(caller) = options.nesting.draw(random)
            {
                *room -= 1;
                return Some(caller);
            }
        }
        options.onward.draw(random)
    }

    /// Derives a string from `items`, with a pooled or a plain phrase for each nonterminal, and takes its length off
    /// `room`.
    fn filled(&mut self, items: &[Item], room: &mut usize, budget: &Budget) -> Result<Vec<Terminal>> {
        let mut symbols = Vec::new();
        for &item in items {
            let before = symbols.len();
            match item {
                Item::Terminal(terminal) => symbols.push(terminal),
                Item::Nonterminal(used) => match self.pooled(used, *room) {
                    Some(phrase) => symbols.extend_from_slice(&phrase),
                    None => self.add_plain(used, *room, &mut symbols, budget)?,
                },
            }
            *room = room.saturating_sub(symbols.len() - before);
        }
        Ok(symbols)
    }

    /// Decides at random whether to use the pool of `nonterminal`, and gives a phrase from it if that takes at most
    /// half of `room`.
    fn pooled(&mut self, nonterminal: Nonterminal, room: usize) -> Option<Phrase> {
        let pool = &self.pools[nonterminal];
        let chance = if self.base.shortest_length(nonterminal) == 0 { POOL_CHANCE_IF_OPTIONAL } else { POOL_CHANCE };

        // The plain phrases of a statement are its most trivial ones, such as `;`. So the more climbs pass a
        // nonterminal, the more its pool is preferred.
        let chance = (chance + POOL_CHANCE_PER_TRAFFIC * self.traffic(nonterminal)).min(MOST_POOL_CHANCE);
        if pool.is_empty() || !self.random.gen_bool(chance) {
            return None;
        }
        let phrase = &pool[self.random.gen_range(0..pool.len() as u32).index()];
        (phrase.len() <= room / 2).then(|| phrase.clone())
    }

    /// Appends a plain phrase of the nonterminal `of` to `symbols`.
    fn add_plain(&mut self, of: Nonterminal, room: usize, symbols: &mut Vec<Terminal>, budget: &Budget) -> Result<()> {
        let mut spare = if self.random.r#gen() { room.min(PLAIN_SPARE) } else { 0 };
        let Self { grammar, base, options, random, .. } = self;
        let mut steps = 0;
        let visit = |item: Item| {
            let lhs = match item {
                Item::Nonterminal(lhs) => lhs,
                Item::Terminal(terminal) => {
                    symbols.push(terminal);
                    return Next::Pass;
                }
            };
            steps += 1;
            let options = &options[lhs];
            let longer =
                if spare > 0 && random.gen_bool(LONGER_RULE_CHANCE) { options.longer_rules.draw(random) } else { None };
            let chosen = match longer.filter(|&rule| base.excess(&grammar.rules()[rule]) <= spare) {
                _ if steps > FREE_STEPS => None,
                None => options.shortest_rules.draw(random),
                affordable => affordable,
            };
            let Some(rule) = chosen.or(base.shortest_rule(lhs)) else { return Next::Abandon };
            spare -= base.excess(&grammar.rules()[rule]);
            Next::Expand(rule)
        };
        base.derive(&[Item::Nonterminal(of)], visit, budget).map(drop)
    }
}

/// The fewest calls that lead from the start symbol to each nonterminal.
fn depths(grammar: &Grammar) -> Vec<usize> {
    let mut depths = vec![usize::MAX; grammar.names().len()];
    depths[grammar.start()] = 0;
    let mut queue = VecDeque::from([grammar.start()]);
    while let Some(caller) = queue.pop_front() {
        for called in grammar.rules_of(caller).flat_map(Rule::nonterminals) {
            if depths[called] == usize::MAX {
                depths[called] = depths[caller] + 1;
                queue.push_back(called);
            }
        }
    }
    depths
}
