//! Left-factoring a grammar for a top-down parser that keeps a stack for each alternative, as llama.cpp does.
//!
//! Such a parser cannot run left recursion. And where two alternatives begin with the same nested phrase, it has twice
//! the stacks within that phrase, so that they double with each level of nesting.
//!
//! A rule's [head](super::left_corner) is its first symbol. A nonterminal's (left) *corners* are itself, the heads of
//! its rules, their heads, and so on. A nonterminal is *nested* if it is self-embedding or uses one that is.

use hashbrown::HashMap;
use indexmap::IndexMap;
use smol_str::format_smolstr;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::{Builder, Components, Grammar, Item, Nonterminal, Recursion, Rule};
use crate::id::Id;

/// How many times heads are replaced by their rules along one alternative. Some grammars cannot be factored however
/// often that is done, so there must be a limit. The value is a round figure and not tuned.
const REPLACEMENTS: usize = 3;
/// Replacing heads is abandoned if it gives a nonterminal more alternatives than this. A larger value factors more
/// grammars and makes them larger. It is a round figure and not tuned.
const MOST_ALTERNATIVES: usize = 200;

/// A left-factored grammar.
pub(crate) struct Factored {
    pub grammar: Grammar,
    /// For each nonterminal, whether the factoring introduced it.
    pub is_helper: Vec<bool>,
}

/// The right-hand sides of one nonterminal.
type Alternatives = Vec<Vec<Item>>;

impl Grammar {
    /// An equivalent grammar without left recursion, and with the common prefixes of alternatives factored out. Weights
    /// are dropped.
    pub fn factored(&self, budget: &Budget) -> Result<Factored> {
        let plain = self.with_flat_operators().reduced();
        let turned = plain.without_recursive_heads(|_| true, budget)?;
        // Left recursion may hide behind a nullable symbol. Greibach normal form removes that too.
        let turned = if turned.is_left_recursive() { plain.gnf(budget)? } else { turned };
        let grammar = Factoring::new(&turned, budget).finish()?.reduced();
        let original_names: KeySet<_> = self.names().iter().collect();
        let is_helper = grammar.names().iter().map(|name| !original_names.contains(name)).collect();
        Ok(Factored { grammar, is_helper })
    }
}

/// The state of left-factoring a grammar.
struct Factoring<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    builder: Builder,
    /// The result of `Grammar::head_ranks`: a nonterminal ranks above its corners.
    ranks: Vec<u32>,
    /// For each nonterminal that has been looked at, its nested corners.
    nested_corners: HashMap<Nonterminal, Vec<Nonterminal>>,
    /// For each nonterminal, whether it is self-embedding or uses one that is.
    is_nested: Vec<bool>,
    /// The helper nonterminal for each list of alternatives, so that equal lists share one.
    helpers: HashMap<Alternatives, Nonterminal>,
    pending: Vec<Task>,
}

/// A nonterminal of the result whose alternatives have yet to be factored.
struct Task {
    lhs: Nonterminal,
    /// The nonterminal of the original grammar that `lhs` is, or is a helper of. Helpers are named after it.
    owner: Nonterminal,
    alternatives: Alternatives,
    replacements_left: usize,
}

impl<'a> Factoring<'a> {
    /// Prepares to factor `grammar`, which must have no left recursion.
    fn new(grammar: &'a Grammar, budget: &'a Budget) -> Self {
        let components = Components::of(grammar);
        let mut is_nested = vec![false; grammar.names().len()];
        for id in components.ids() {
            let nests = components.recursion(id) == Recursion::SelfEmbedding
                || components.rules(grammar, id).flat_map(Rule::nonterminals).any(|used| is_nested[used]);
            for &member in components.members(id) {
                is_nested[member] = nests;
            }
        }
        let task = |lhs| Task {
            lhs,
            owner: lhs,
            alternatives: grammar.rules_of(lhs).map(|rule| rule.rhs.clone()).collect(),
            replacements_left: REPLACEMENTS,
        };
        Self {
            grammar,
            budget,
            builder: Builder::with_symbols_of(grammar),
            ranks: grammar.head_ranks(),
            nested_corners: HashMap::new(),
            is_nested,
            helpers: HashMap::new(),
            pending: grammar.nonterminals().rev().map(task).collect(),
        }
    }

    /// Factors all nonterminals, including the helpers that this creates.
    fn finish(mut self) -> Result<Grammar> {
        while let Some(mut task) = self.pending.pop() {
            if task.replacements_left > 0
                && let Some(replaced) = self.with_shared_corners_as_heads(&task.alternatives)?
            {
                task.alternatives = replaced;
                task.replacements_left -= 1;
            }

            // Alternatives with the same head become one rule: their longest common prefix, and a helper for the rest.
            let mut by_head: IndexMap<Option<Item>, KeySet<&[Item]>> = IndexMap::new();
            for rhs in &task.alternatives {
                self.budget.spend(cost::INTERN + rhs.len())?;
                by_head.entry(rhs.first().copied()).or_default().insert(rhs);
            }
            for alike in by_head.into_values() {
                let first = alike[0];
                let shared =
                    (0..first.len()).take_while(|&at| alike.iter().all(|rhs| rhs.get(at) == Some(&first[at]))).count();
                let mut rhs = first[..shared].to_vec();
                if alike.len() > 1 {
                    rhs.push(self.helper(alike.iter().map(|rhs| rhs[shared..].to_vec()).collect(), &task));
                }
                self.builder.add(task.lhs, rhs);
            }
        }
        Ok(self.builder.finish(self.grammar.start()))
    }

    /// The nonterminal that derives `alternatives`. A new one is queued to be factored in its turn.
    fn helper(&mut self, alternatives: Alternatives, user: &Task) -> Item {
        Item::Nonterminal(*self.helpers.entry(alternatives).or_insert_with_key(|alternatives| {
            let lhs = self.builder.fresh(&format_smolstr!("{}/rest", self.grammar.name(user.owner)));
            self.pending.push(Task { lhs, alternatives: alternatives.clone(), ..*user });
            lhs
        }))
    }

    /// Replaces heads by their rules, the highest in rank first, until no two different heads share a nested corner. A
    /// shared corner thereby becomes a shared head, which can be factored out.
    ///
    /// Returns `None` if there was nothing to replace, or if the result would have too many alternatives.
    fn with_shared_corners_as_heads(&mut self, alternatives: &Alternatives) -> Result<Option<Alternatives>> {
        let mut replaced: Option<Alternatives> = None;
        while let Some(head) = self.highest_sharing_head(replaced.as_ref().unwrap_or(alternatives))? {
            let replace = |rhs: &Vec<Item>| match rhs.split_first() {
                Some((&first, rest)) if first == Item::Nonterminal(head) => {
                    self.grammar.rules_of(head).map(|rule| [&rule.rhs, rest].concat()).collect()
                }
                _ => vec![rhs.clone()],
            };
            let next: Alternatives = replaced.as_ref().unwrap_or(alternatives).iter().flat_map(replace).collect();
            if next.len() > MOST_ALTERNATIVES {
                return Ok(None);
            }
            replaced = Some(next);
        }
        Ok(replaced)
    }

    /// The head of highest rank among those in `alternatives` that share a nested corner with another head.
    fn highest_sharing_head(&mut self, alternatives: &Alternatives) -> Result<Option<Nonterminal>> {
        let heads = alternatives.iter().filter_map(|rhs| rhs.first()?.nonterminal());
        let heads: KeySet<Nonterminal> = heads.filter(|&head| self.is_nested[head]).collect();
        let mut users: HashMap<Nonterminal, usize> = HashMap::new();
        for &head in &heads {
            let corners = self.nested_corners.entry(head).or_insert_with(|| {
                self.grammar.left_corners(head).into_iter().filter(|&corner| self.is_nested[corner]).collect()
            });
            self.budget.spend(cost::LOOKUP * corners.len())?;
            for &corner in corners.iter() {
                *users.entry(corner).or_default() += 1;
            }
        }
        let shares = |head: &Nonterminal| self.nested_corners[head].iter().any(|corner| users[corner] > 1);
        Ok(heads.into_iter().filter(shares).max_by_key(|head| (self.ranks[*head], head.index())))
    }
}
