//! Breaking the two-coloured cycles of the production graph (Eğecioğlu 2009, section 6).
//!
//! The grammar is put in Chomsky normal form. At a broken edge a rule calls a regular stand-in for the nonterminal,
//! and all other rules stay exact.

use hashbrown::HashMap;
use smol_str::SmolStr;

use super::call::{Call, list};
use super::mn::add_rtn_copy;
use super::{Construction, Side, exact};
use crate::automaton::{Budget, Dfa, KeySet, Rows, cost, strong_components};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Colour, Components, Edge, Grammar, Item, Nonterminal, Rule};
use crate::symbol::quoted;

/// The method of cycle-breaking, with its parameters.
#[derive(Clone, Debug)]
pub(crate) struct BreakCycles {
    pub edges: EdgesToBreak,
    pub stand_in: StandIn,
}

/// Which edges within the self-embedding components are broken.
#[derive(Clone, Debug)]
pub(crate) enum EdgesToBreak {
    /// A minimal set of edges of one colour: restoring any of them would close a two-coloured cycle.
    Few,
    /// All edges of this colour.
    All(Colour),
    /// The edges that the user has listed, each as the names of its two ends and its colour.
    Listed(Vec<(SmolStr, SmolStr, Colour)>),
}

/// The regular language that a broken edge leads to in Eğecioğlu's cycle-breaking.
///
/// ```
/// use fsc::{Context, CycleOptions, Grammar, Method, StandIn, Strings};
///
/// let context = Context::new();
/// let grammar = Grammar::from_text("S -> a S b | c", &context)?;
/// let method = Method::break_cycles_with(&CycleOptions::new().stand_in(StandIn::Below));
/// assert!(grammar.approximate(&method, &context)?.is_within(&grammar, &context)?);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StandIn {
    /// The Mohri–Nederhof rules from the nonterminal's beginning to its own end, as theorem 2 of Eğecioğlu's paper
    /// requires. This gives a superset.
    MohriNederhof,
    /// Any non-empty string of the component's terminals. This gives a superset.
    Any,
    /// What the nonterminal derives when each broken edge leads to a shortest sentence. This gives a subset.
    Below,
}

impl Construction for BreakCycles {
    fn call(&self) -> Call {
        let colour = |colour: Colour| if colour == Colour::Left { "\"left\"" } else { "\"right\"" }.to_owned();
        let edge =
            |(from, to, side): &(SmolStr, SmolStr, Colour)| list([quoted(from, '"'), quoted(to, '"'), colour(*side)]);
        let edges = match &self.edges {
            EdgesToBreak::Few => None,
            EdgesToBreak::All(side) => Some(colour(*side)),
            EdgesToBreak::Listed(edges) => Some(list(edges.iter().map(edge))),
        };
        let stand_in = match self.stand_in {
            StandIn::MohriNederhof => None,
            StandIn::Any => Some("\"any\""),
            StandIn::Below => Some("\"below\""),
        };
        Call::of("break_cycles").with_some("edges", edges).with_some("with", stand_in)
    }

    fn side(&self) -> Side {
        if self.stand_in == StandIn::Below { Side::Subset } else { Side::Superset }
    }

    fn prepare(&self, grammar: &Grammar, whole: bool, budget: &Budget) -> Result<Grammar> {
        self.grammar(grammar, whole, budget)
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        exact::compile(grammar, budget)
    }
}

impl BreakCycles {
    pub const USUAL: Self = Self { edges: EdgesToBreak::Few, stand_in: StandIn::MohriNederhof };

    /// The grammar of the approximation, which has no self-embedding.
    pub fn grammar(&self, grammar: &Grammar, whole: bool, budget: &Budget) -> Result<Grammar> {
        let cnf = grammar.cnf(budget)?;
        let components = Components::for_approximation(&cnf, whole);
        let broken = self.broken_edges(&cnf, &components, budget)?;
        let mut stand_ins =
            StandIns { cnf: &cnf, components: &components, broken: &broken, builder: Builder::with_symbols_of(&cnf) };
        let stand_in = match self.stand_in {
            StandIn::MohriNederhof => stand_ins.mohri_nederhof(budget)?,
            StandIn::Any => stand_ins.any(),
            StandIn::Below => stand_ins.below(),
        };

        let mut builder = stand_ins.builder;
        for rule in cnf.rules() {
            builder.add(
                rule.lhs,
                redirect(rule, |edge| if broken.contains(&edge) { stand_in[&edge.to] } else { edge.to }),
            );
        }

        // Edges that the user has listed may be too few.
        let result = builder.finish(cnf.start()).reduced();
        match result.self_embedding() {
            None => Ok(result),
            Some(derivation) => {
                Err(Error::input(format!("breaking these edges leaves a cycle of both colours: {derivation}")))
            }
        }
    }

    /// The edges of the production graph of `cnf` that are to be broken.
    fn broken_edges(&self, cnf: &Grammar, components: &Components, budget: &Budget) -> Result<KeySet<Edge>> {
        let graph = cnf.production_graph();
        let is_inner =
            |edge: &Edge| components.id(edge.from) == components.id(edge.to) && components.embeds_itself(edge.from);
        let inner: Vec<Edge> = graph.iter().copied().filter(is_inner).collect();
        match &self.edges {
            EdgesToBreak::All(colour) => Ok(inner.into_iter().filter(|edge| edge.colour == *colour).collect()),
            EdgesToBreak::Few => {
                let left = few(cnf, &inner, Colour::Left, budget)?;
                let right = few(cnf, &inner, Colour::Right, budget)?;
                Ok(if left.len() <= right.len() { left } else { right })
            }
            EdgesToBreak::Listed(listed) => {
                let find = |(from, to, colour): &(SmolStr, SmolStr, Colour)| {
                    let edge = Edge { from: cnf.find(from)?, to: cnf.find(to)?, colour: *colour };
                    let side = if *colour == Colour::Left { "left" } else { "right" };
                    let missing = || Error::input(format!("no rule of `{from}` in `cnf(g)` has `{to}` on its {side}"));
                    graph.contains(&edge).then_some(edge).ok_or_else(missing)
                };
                listed.iter().map(find).collect()
            }
        }
    }
}

/// A minimal set of `edges` of one colour to break. It starts with all of that colour broken, and greedily restores
/// each one that closes no two-coloured cycle.
fn few(cnf: &Grammar, edges: &[Edge], colour: Colour, budget: &Budget) -> Result<KeySet<Edge>> {
    let (candidates, mut kept): (Vec<Edge>, Vec<Edge>) = edges.iter().partition(|edge| edge.colour == colour);
    let mut broken = KeySet::default();
    for edge in candidates {
        budget.spend(cost::SORT * (kept.len() + cnf.names().len()))?;
        kept.push(edge);
        let successors = Rows::group(cnf.names().len(), kept.iter().map(|edge| (edge.from, edge.to)));
        let (set, _) = strong_components(successors.count(), |from| successors[from].iter().copied());

        // If `edge` lies within a strongly connected component, it shares a cycle with every other edge there.
        let in_new_cycle = |other: &Edge| [other.from, other.to, edge.to].iter().all(|&end| set[end] == set[edge.from]);
        if kept.iter().any(|other| other.colour != colour && in_new_cycle(other)) {
            broken.extend(kept.pop());
        }
    }
    Ok(broken)
}

/// The right-hand side of `rule`, with each nonterminal replaced by what `target` gives for the edge to it.
fn redirect(rule: &Rule, target: impl Fn(Edge) -> Nonterminal) -> Vec<Item> {
    let place = |(&item, colour): (&Item, Colour)| {
        item.nonterminal().map_or(item, |to| Item::Nonterminal(target(Edge { from: rule.lhs, to, colour })))
    };
    rule.rhs.iter().zip([Colour::Left, Colour::Right]).map(place).collect()
}

/// Adds the rules of the stand-ins to `builder`. There is a method for each kind of [`StandIn`], which returns a map
/// from the target of each broken edge to its stand-in.
struct StandIns<'a> {
    cnf: &'a Grammar,
    components: &'a Components,
    broken: &'a KeySet<Edge>,
    builder: Builder,
}

impl StandIns<'_> {
    /// The nonterminals to which broken edges lead.
    fn targets(&self) -> KeySet<Nonterminal> {
        self.broken.iter().map(|edge| edge.to).collect()
    }

    /// Makes a new nonterminal, named with `suffix`, for each of `originals`.
    fn copies(
        &mut self,
        originals: impl IntoIterator<Item = Nonterminal>,
        suffix: &str,
    ) -> HashMap<Nonterminal, Nonterminal> {
        originals
            .into_iter()
            .map(|original| (original, self.builder.fresh(&format!("{}_{suffix}", self.cnf.name(original)))))
            .collect()
    }

    fn mohri_nederhof(&mut self, budget: &Budget) -> Result<HashMap<Nonterminal, Nonterminal>> {
        let heads = self.copies(self.targets(), "mn");
        for target in self.targets() {
            add_rtn_copy(self.cnf, self.components, target, heads[&target], &mut self.builder, budget)?;
        }
        Ok(heads)
    }

    fn any(&mut self) -> HashMap<Nonterminal, Nonterminal> {
        let mut of_set: HashMap<u32, Nonterminal> = HashMap::new();
        let stand_in = |target: Nonterminal| {
            let id = self.components.id(target);
            let any = of_set.entry(id).or_insert_with(|| {
                let any = self.builder.fresh("Any");
                let items = self.components.rules(self.cnf, id).flat_map(|rule| rule.rhs.iter().copied());
                for item in items.filter(|&item| self.components.member(id, item).is_none()) {
                    self.builder.add(any, vec![item, Item::Nonterminal(any)]);
                    self.builder.add(any, vec![item]);
                }
                any
            });
            (target, *any)
        };
        self.broken.iter().map(|edge| edge.to).map(stand_in).collect()
    }

    fn below(&mut self) -> HashMap<Nonterminal, Nonterminal> {
        let below = self.copies(self.cnf.nonterminals(), "below");
        let shortest = self.copies(self.cnf.nonterminals(), "shortest");
        for rule in self.cnf.shortest_derivations().iter().flatten().map(|found| &self.cnf.rules()[found.rule]) {
            self.builder.add(shortest[&rule.lhs], redirect(rule, |edge| shortest[&edge.to]));
        }
        for rule in self.cnf.rules() {
            let target = |edge: Edge| match edge.to {
                to if self.broken.contains(&edge) => shortest[&to],
                to if self.components.id(to) == self.components.id(edge.from) => below[&to],
                to => to,
            };
            self.builder.add(below[&rule.lhs], redirect(rule, target));
        }
        below
    }
}
