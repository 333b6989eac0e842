//! The components of a grammar: its sets of mutually recursive nonterminals (Nederhof 2000, section 3). They are the
//! strongly connected components of the graph that leads from each nonterminal to those that its rules use.

use crate::automaton::{KeySet, Rows, strong_components};
use crate::grammar::{Grammar, Item, Nonterminal, Rule, Terminal};
use crate::id::Id;
use crate::symbol::Label;

/// How a component is recursive, judged by where its members stand in its own rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recursion {
    /// No rule of the component uses a member.
    None,
    /// Members are used only in unit rules, such as `A -> B`.
    Cyclic,
    /// Members are used only at the start of a rule, and some have symbols after them.
    Left,
    /// Members are used only at the end of a rule, and some have symbols before them.
    Right,
    /// Some use of a member has symbols before it, and some use has symbols after it.
    SelfEmbedding,
}

/// The partition of a grammar's nonterminals into components. They are numbered from the bottom up: the rules of a
/// component use no component with a higher id.
pub(crate) struct Components {
    id_of: Vec<u32>,
    members: Rows<Nonterminal>,
    recursion: Vec<Recursion>,
    /// For each nonterminal, whether it is the start symbol or is used by another component.
    is_entry: Vec<bool>,
}

impl Components {
    pub fn of(grammar: &Grammar) -> Self {
        let (id_of, count) =
            strong_components(grammar.names().len(), |lhs| grammar.rules_of(lhs).flat_map(Rule::nonterminals));
        Self::new(grammar, id_of, count)
    }

    /// The components to approximate. With `whole`, all nonterminals form one, which counts as self-embedding.
    pub fn for_approximation(grammar: &Grammar, whole: bool) -> Self {
        if !whole {
            return Self::of(grammar);
        }
        Self { recursion: vec![Recursion::SelfEmbedding], ..Self::new(grammar, vec![0; grammar.names().len()], 1) }
    }

    fn new(grammar: &Grammar, id_of: Vec<u32>, count: usize) -> Self {
        // For each recursive component, whether some use of a member has symbols before it, and some after it.
        let mut sides: Vec<Option<(bool, bool)>> = vec![None; count];
        let mut is_entry = vec![false; id_of.len()];
        is_entry[grammar.start()] = true;
        for rule in grammar.rules() {
            let id = id_of[rule.lhs];
            for (at, used) in rule.rhs.iter().enumerate().filter_map(|(at, item)| Some((at, item.nonterminal()?))) {
                if id_of[used] == id {
                    let (before, after) = sides[id as usize].get_or_insert_default();
                    *before |= at > 0;
                    *after |= at + 1 < rule.rhs.len();
                } else {
                    is_entry[used] = true;
                }
            }
        }
        let recursion = |sides: &Option<(bool, bool)>| match sides {
            None => Recursion::None,
            Some((false, false)) => Recursion::Cyclic,
            Some((false, true)) => Recursion::Left,
            Some((true, false)) => Recursion::Right,
            Some((true, true)) => Recursion::SelfEmbedding,
        };
        let members = Rows::group(count, id_of.iter().copied().zip(grammar.nonterminals()));
        Self { id_of, members, recursion: sides.iter().map(recursion).collect(), is_entry }
    }

    pub fn count(&self) -> usize {
        self.recursion.len()
    }

    /// The ids of the components, from the bottom up.
    pub fn ids(&self) -> std::ops::Range<u32> {
        0..self.count() as u32
    }

    /// The ids of the self-embedding components, from the bottom up.
    pub fn self_embedding(&self) -> impl Iterator<Item = u32> {
        self.ids().filter(|&id| self.recursion(id) == Recursion::SelfEmbedding)
    }

    pub fn id(&self, nonterminal: Nonterminal) -> u32 {
        self.id_of[nonterminal]
    }

    pub fn recursion(&self, id: u32) -> Recursion {
        self.recursion[id as usize]
    }

    pub fn is_recursive(&self, nonterminal: Nonterminal) -> bool {
        self.recursion(self.id(nonterminal)) != Recursion::None
    }

    pub fn embeds_itself(&self, nonterminal: Nonterminal) -> bool {
        self.recursion(self.id(nonterminal)) == Recursion::SelfEmbedding
    }

    /// The nonterminals of the component `id`, in ascending order.
    pub fn members(&self, id: u32) -> &[Nonterminal] {
        &self.members[id]
    }

    /// The position of a nonterminal among the members of its component, which is its number in [`Self::subgrammar`].
    pub fn position(&self, nonterminal: Nonterminal) -> Nonterminal {
        Nonterminal::new(self.members(self.id(nonterminal)).partition_point(|&member| member < nonterminal))
    }

    /// `item` as a nonterminal of the component `id`, if it is one.
    pub fn member(&self, id: u32, item: Item) -> Option<Nonterminal> {
        item.nonterminal().filter(|&nonterminal| self.id(nonterminal) == id)
    }

    /// The entries of a component: the members that another component uses, and the start symbol if it is a member.
    pub fn entries(&self, id: u32) -> impl Iterator<Item = Nonterminal> {
        self.members(id).iter().copied().filter(|&member| self.is_entry[member])
    }

    pub fn rules<'a>(&'a self, grammar: &'a Grammar, id: u32) -> impl Iterator<Item = &'a Rule> {
        self.members(id).iter().flat_map(|&member| grammar.rules_of(member))
    }

    /// The rules of one component as a grammar, in which the nonterminals of lower components are terminals. Also
    /// returns, for each terminal of that grammar, the symbol of `grammar` that it stands for.
    pub fn subgrammar(&self, grammar: &Grammar, id: u32) -> (Grammar, Vec<Item>) {
        let mut outer: KeySet<Item> = KeySet::default();
        let mut localise = |&item: &Item| match self.member(id, item) {
            Some(member) => Item::Nonterminal(self.position(member)),
            None => Item::Terminal(Terminal::new(outer.insert_full(item).0)),
        };
        let local = |rule: &Rule| Rule {
            lhs: self.position(rule.lhs),
            rhs: rule.rhs.iter().map(&mut localise).collect(),
            ..*rule
        };
        let rules = self.rules(grammar, id).map(local).collect();
        let label = |item: &Item| match *item {
            Item::Terminal(terminal) => grammar.terminals()[terminal].clone(),
            Item::Nonterminal(lower) => Label::plain(grammar.name(lower)),
        };
        let names = self.members(id).iter().map(|&member| grammar.name(member).clone()).collect();
        let subgrammar =
            Grammar::new(outer.iter().map(label).collect(), names, rules, Nonterminal::new(0), grammar.is_weighted());
        (subgrammar.named_like(grammar), outer.into_iter().collect())
    }
}
