//! A grammar of characters that allows only texts which the lexer and the parser accept.
//!
//! Each token gets the texts that lex as it. Two tokens *join* if a text of the first could go on with the first character
//! of the second. Before each token there may be one *space*, and there must be one if a token that can precede it joins it.

use bitvec::vec::BitVec;
use hashbrown::HashMap;
use indexmap::IndexMap;

use super::matches::Matches;
use crate::automaton::{Budget, Dfa, KeySet, StateId, cost};
use crate::error::{Error, Result};
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Terminal};
use crate::id::{Id, numbered};
use crate::lexer::{Explored, ExploredState, Lexer};
use crate::symbol::{CharSet, Label};

pub(crate) struct Generating {
    pub grammar: Grammar,
    /// The terminals that it never has: they need another mode, or would take the space after them.
    pub left_out: Vec<Label>,
}

/// Classes of characters.
type Classes = BitVec;

/// The characters with which the texts of a symbol begin, and those with which their last token could go on.
#[derive(Clone)]
struct Edges {
    begins: Classes,
    goes_on: Classes,
}

/// The classes that are a space, and those with which such a space could go on.
struct Spaces {
    classes: Vec<usize>,
    chars: CharSet,
    goes_on: Classes,
}

/// A nonterminal, and whether nothing before it joins its first token.
type Variant = (Nonterminal, bool);

pub(crate) fn generating(grammar: &Grammar, lexer: &Lexer, budget: &Budget) -> Result<Generating> {
    let matches = Matches::of(lexer, budget)?;
    let spaces = spaces(&matches.explored, lexer);
    let tokens = token_texts(grammar, &spaces, &matches, lexer, budget)?;
    let used: KeySet<&Label> = grammar.used_terminals().collect();
    let left_out = grammar.terminals().iter().zip(&tokens).filter(|(label, own)| own.is_none() && used.contains(label));
    let left_out = left_out.map(|(label, _)| label.clone()).collect();
    let grammar = grammar
        .with_rules_where(|rule| rule.rhs.iter().filter_map(|item| item.terminal()).all(|own| tokens[own].is_some()));
    // Below, a nonterminal is copied for each kind of neighbour, which would hide that it calls itself.
    let grammar = grammar.with_flat_operators();

    let none = Classes::repeat(false, lexer.classes.len());
    let no_edges = Edges { begins: none.clone(), goes_on: none.clone() };
    let of_terminals = tokens.iter().map(|own| own.as_ref().map_or(&no_edges, |(_, edges)| edges).clone()).collect();
    let neighbours = Neighbours::of(&grammar, of_terminals, &no_edges, budget)?;

    let mut builder = Builder::default();
    let root = builder.fresh("root");
    let space = builder.fresh("space");
    let optional_space = builder.fresh("gap");
    builder.add(optional_space, Vec::new());
    if let Some(label) = Label::class(spaces.chars.clone()) {
        let character = builder.terminal(label);
        builder.add(space, vec![character]);
        builder.add(optional_space, vec![character]);
    }
    let mut variants: IndexMap<Variant, Nonterminal> = IndexMap::new();
    let variant = |key: Variant, builder: &mut Builder, variants: &mut IndexMap<Variant, Nonterminal>| {
        Item::Nonterminal(*variants.entry(key).or_insert_with(|| builder.fresh(grammar.name(key.0))))
    };
    let start = variant((grammar.start(), true), &mut builder, &mut variants);
    builder.add(root, vec![start, Item::Nonterminal(optional_space)]);
    let mut spelt = HashMap::<Terminal, Item>::new();
    let mut done = 0;
    while let Some((&(lhs, is_safe), &own)) = variants.get_index(done) {
        'rules: for rule in grammar.rules_of(lhs) {
            budget.spend(cost::SET_UP * (1 + rule.rhs.len()))?;
            let mut before = if is_safe { none.clone() } else { neighbours.before[lhs].clone() };
            let mut rhs = Vec::new();
            for &item in &rule.rhs {
                let begins = &neighbours.edges(item).begins;
                let joins = meet(&before, begins);
                match item {
                    Item::Nonterminal(used) => rhs.push(variant((used, !joins), &mut builder, &mut variants)),
                    Item::Terminal(terminal) => {
                        match (meet(&spaces.goes_on, begins), joins) {
                            (true, true) => continue 'rules,
                            (true, false) => {}
                            (false, joins) => rhs.push(Item::Nonterminal(if joins { space } else { optional_space })),
                        }
                        let Some((dfa, _)) = &tokens[terminal] else { continue 'rules };
                        let name = grammar.terminals()[terminal].text();
                        rhs.push(*spelt.entry(terminal).or_insert_with(|| add_token(dfa, &name, lexer, &mut builder)));
                    }
                }
                neighbours.pass(item, &mut before);
            }
            builder.add(own, rhs);
        }
        done += 1;
    }
    let grammar = builder.finish(root).reduced();
    if grammar.rules().is_empty() {
        return Err(Error::input(
            "no text of the grammar does without changes of the lexer's mode, and those are not followed here",
        ));
    }
    Ok(Generating { grammar, left_out })
}

fn meet(one: &Classes, other: &Classes) -> bool {
    one.iter_ones().any(|class| other[class])
}

/// Says whether `set` has grown.
fn add_all(set: &mut Classes, added: &Classes) -> bool {
    let before = set.count_ones();
    *set |= added;
    set.count_ones() > before
}

fn goes_on(state: &ExploredState) -> Classes {
    state.targets.iter().map(Option::is_some).collect()
}

fn spaces(explored: &Explored, lexer: &Lexer) -> Spaces {
    let mut spaces =
        Spaces { classes: Vec::new(), chars: CharSet::default(), goes_on: Classes::repeat(false, lexer.classes.len()) };
    let is_plain_and_silent = |ending: usize| {
        let ending = &lexer.definition.endings[ending];
        ending.is_silent() && ending.changes.is_empty()
    };
    for c in [' ', '\n'] {
        let Some(state) = explored.after(0, c.encode_utf8(&mut [0; 4]), lexer) else { continue };
        if state.ending.is_some_and(is_plain_and_silent) && state.ending_at_end.is_none_or(is_plain_and_silent) {
            spaces.classes.push(lexer.class_of(c));
            spaces.chars = CharSet::union([&spaces.chars, &CharSet::of([c])]);
            spaces.goes_on |= goes_on(state);
        }
    }
    spaces
}

/// For each terminal, the texts that lex as it in the first mode and end before a space, over the classes.
fn token_texts(
    grammar: &Grammar,
    spaces: &Spaces,
    matches: &Matches,
    lexer: &Lexer,
    budget: &Budget,
) -> Result<Vec<Option<(Dfa, Edges)>>> {
    let explored = &matches.explored;
    let token_of = |ending: Option<usize>| {
        let ending = &lexer.definition.endings[ending?];
        ending.token().filter(|_| ending.changes.is_empty())
    };
    let mut ends: HashMap<&Label, Vec<StateId>> = HashMap::new();
    for (number, state) in
        numbered::<StateId, _>(&explored.states).filter(|&(number, _)| number.index() != explored.starts[0])
    {
        let Some(token) = token_of(state.ending) else { continue };
        let stops = spaces.classes.iter().all(|&class| state.targets[class].is_none());
        if stops && (state.ending_at_end.is_none() || token_of(state.ending_at_end) == Some(token)) {
            ends.entry(&lexer.definition.tokens[token].label).or_default().push(number);
        }
    }
    let mut all = Vec::new();
    for terminal in grammar.terminals() {
        let ends = ends.get(terminal).map_or(&[][..], Vec::as_slice);
        let mut going_on = Classes::repeat(false, lexer.classes.len());
        for end in ends {
            going_on |= goes_on(&explored.states[end.index()]);
        }
        let dfa = matches.ending_in(ends, budget)?;
        let begins = dfa.class_of().iter().map(|&class| dfa.step(0, class).is_some()).collect();
        all.push((!dfa.is_empty()).then_some((dfa, Edges { begins, goes_on: going_on })));
    }
    Ok(all)
}

/// Adds the rules for the texts of one token. A state that only leads on gets no nonterminal.
fn add_token(dfa: &Dfa, name: &str, lexer: &Lexer, builder: &mut Builder) -> Item {
    let members = dfa.class_members();
    let bundles = |state: StateId| {
        let mut by_target: IndexMap<StateId, Vec<&CharSet>> = IndexMap::new();
        for arc in dfa.arcs(state) {
            by_target
                .entry(arc.target)
                .or_default()
                .extend(members[arc.class].iter().map(|&class| &lexer.classes[class]));
        }
        let bundle = |(target, sets): (StateId, Vec<&CharSet>)| Some((Label::class(CharSet::union(sets))?, target));
        by_target.into_iter().filter_map(bundle).collect::<Vec<_>>()
    };
    let name = if name.starts_with(char::is_alphabetic) { name } else { "sign" };
    let mut named: IndexMap<StateId, Nonterminal> = IndexMap::from([(0, builder.fresh(name))]);
    let mut done = 0;
    while let Some((&state, &lhs)) = named.get_index(done) {
        if dfa.is_final(state) {
            builder.add(lhs, Vec::new());
        }
        for (label, mut target) in bundles(state) {
            let mut rhs = vec![builder.terminal(label)];
            // Every state leads to a final one, so this ends.
            while let (false, [(label, next)]) = (dfa.is_final(target), &bundles(target)[..]) {
                rhs.push(builder.terminal(label.clone()));
                target = *next;
            }
            if !dfa.arcs(target).is_empty() {
                rhs.push(Item::Nonterminal(*named.entry(target).or_insert_with(|| builder.fresh(name))));
            }
            builder.add(lhs, rhs);
        }
        done += 1;
    }
    Item::Nonterminal(named[0])
}

struct Neighbours {
    of_terminals: Vec<Edges>,
    of_nonterminals: Vec<Edges>,
    is_nullable: Vec<bool>,
    /// For each nonterminal, the characters with which a token before it could go on.
    before: Vec<Classes>,
}

impl Neighbours {
    fn of(grammar: &Grammar, of_terminals: Vec<Edges>, none: &Edges, budget: &Budget) -> Result<Self> {
        let count = grammar.names().len();
        let mut own = Self {
            of_terminals,
            of_nonterminals: vec![none.clone(); count],
            is_nullable: grammar.nullable(),
            before: vec![none.goes_on.clone(); count],
        };
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in grammar.rules() {
                budget.spend(2 * cost::SET_UP * (1 + rule.rhs.len()))?;
                let mut edges = none.clone();
                let mut before = own.before[rule.lhs].clone();
                let mut is_first = true;
                for &item in &rule.rhs {
                    if is_first {
                        edges.begins |= &own.edges(item).begins;
                    }
                    is_first &= own.may_be_empty(item);
                    if let Item::Nonterminal(used) = item {
                        has_grown |= add_all(&mut own.before[used], &before);
                    }
                    own.pass(item, &mut before);
                    own.pass(item, &mut edges.goes_on);
                }
                has_grown |= add_all(&mut own.of_nonterminals[rule.lhs].begins, &edges.begins);
                has_grown |= add_all(&mut own.of_nonterminals[rule.lhs].goes_on, &edges.goes_on);
            }
        }
        Ok(own)
    }

    fn edges(&self, item: Item) -> &Edges {
        match item {
            Item::Terminal(terminal) => &self.of_terminals[terminal],
            Item::Nonterminal(nonterminal) => &self.of_nonterminals[nonterminal],
        }
    }

    fn may_be_empty(&self, item: Item) -> bool {
        item.nonterminal().is_some_and(|own| self.is_nullable[own])
    }

    /// From what the last token before `item` could go on with, to what the last one after it could.
    fn pass(&self, item: Item, goes_on: &mut Classes) {
        if !self.may_be_empty(item) {
            goes_on.fill(false);
        }
        *goes_on |= &self.edges(item).goes_on;
    }
}
