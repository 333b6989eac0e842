//! Sentences like those of real files, from the rules alone.
//!
//! Drawing rules from the top gives mostly trivial sentences, since the first few choices offer the ways out. So a
//! sentence grows from the inside instead. It begins with a *goal*, a random rule from anywhere in the grammar, and
//! *climbs* from caller to caller up to the start. The other items of each rule are filled in on the way: with a *plain*
//! phrase, which is short, or with one from the *pool* of those that earlier climbs have made. That gives lists and nests.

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

/// A sentence may be so many symbols longer than it must be, at the least.
const LEAST_ROOM: f64 = 8.0;
/// The phrases that are kept of each nonterminal.
const POOL_SIZE: usize = 32;

/// After so many steps, a plain phrase takes the shortest way out. Rules that add nothing can form cycles.
const FREE_STEPS: usize = 100;

/// The chances that a climb goes to a caller further from the start, to one as far, and round a list.
const NESTING_CHANCE: f64 = 0.5;
const SIDEWAYS_CHANCE: f64 = 0.25;
const LIST_CHANCE: f64 = 0.55;
/// Those that an item is filled from the pool.
const POOL_CHANCE: f64 = 0.3;
const POOL_CHANCE_IF_OPTIONAL: f64 = 0.2;
/// Half of the plain phrases may be so many symbols longer than they must be, and take each longer rule with this chance.
const PLAIN_SPARE: usize = 6;
const LONGER_RULE_CHANCE: f64 = 0.2;
/// A nonterminal that this share of the climbs pass belongs to the *trunk*, as a statement does.
const TRUNK_TRAFFIC: f64 = 0.5;

type Phrase = Rc<[Terminal]>;

/// Things to draw from, each by its weight.
struct Urn<T> {
    things: Vec<T>,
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

/// What can be done at one nonterminal.
struct Options {
    /// Its rules that can be as short as it can, and the others.
    shortest_rules: Urn<usize>,
    longer_rules: Urn<usize>,
    /// Its callers that are nearer to the start, as near, and further from it.
    onward: Urn<Occurrence>,
    sideways: Urn<Occurrence>,
    nesting: Urn<Occurrence>,
}

#[derive(Clone, Copy, Default)]
struct Passes {
    count: usize,
    latest_climb: usize,
}

pub(super) struct RealisticSampler<'a> {
    /// The grammar is reduced, and has a sentence.
    grammar: &'a Grammar,
    base: SamplerBase,
    options: Vec<Options>,
    goals: Urn<usize>,
    pools: Vec<Vec<Phrase>>,
    /// How many climbs there have been, and how many of them passed each nonterminal.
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
        let shares = super::names::shares(grammar, &lengths, budget)?;
        for (number, rule) in grammar.rules().iter().enumerate() {
            let excess = sampler.base.excess(rule);
            let own = &mut sampler.options[rule.lhs];
            if excess == 0 {
                own.shortest_rules.add(number, shares[number]);
            } else {
                own.longer_rules.add(number, shares[number] / excess as f64);
            }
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
                urn.add(occurrence, 1.0 / (1.0 + added as f64).sqrt());
            }
        }
        Ok(sampler)
    }

    /// One that is at most about `most_room` symbols longer than its goal needs.
    pub fn sentence(&mut self, most_room: usize, budget: &Budget) -> Result<Word> {
        let grammar = self.grammar;
        // Each order of magnitude is as likely as any other.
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
            // However long a statement has become, a file has more of them.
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
                last_sideways = last_sideways.filter(|&own| own == *lhs);
            }
            budget.spend(cost::SET_UP + phrase.len() / 8)?;
            at = *lhs;
        }
        budget.spend(cost::VISIT * phrase.len())?;
        Ok(phrase.iter().map(|&terminal| self.base.symbol(terminal, &mut self.random)).collect())
    }

    /// The share of the climbs that have passed it.
    fn traffic(&self, nonterminal: Nonterminal) -> f64 {
        self.passes[nonterminal].count as f64 / self.climbs as f64
    }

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

    /// `None` ends the climb at the start. Each detour takes some `room`, so the climb ends.
    ///
    /// A ladder of operators offers a step sideways on each rung. After one, only the same rung may take more, until
    /// the phrase has been put into something else.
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
                // Where nothing nests, the only way round is a list of the same.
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

    fn pooled(&mut self, nonterminal: Nonterminal, room: usize) -> Option<Phrase> {
        let pool = &self.pools[nonterminal];
        let chance = if self.base.shortest_length(nonterminal) == 0 { POOL_CHANCE_IF_OPTIONAL } else { POOL_CHANCE };
        // The plain phrases of a statement are its most trivial ones, so the busier it is, the less they will do.
        let chance = (chance + 1.5 * self.traffic(nonterminal)).min(0.95);
        if pool.is_empty() || !self.random.gen_bool(chance) {
            return None;
        }
        let phrase = &pool[self.random.gen_range(0..pool.len() as u32).index()];
        (phrase.len() <= room / 2).then(|| phrase.clone())
    }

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

/// How many calls lie between the start and each nonterminal.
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
