//! A grammar over characters for generating source text: the lexer and the parser accept each of its sentences.
//!
//! It need not have every valid text, and so leaves out comments and all modes but the default one. Each terminal is
//! replaced by rules for the texts that lex as it. What remains is to keep neighbours apart, since the lexer takes the
//! longest match.
//!
//! Two tokens *join* if the lexer, after a text of the first, could read on into the first character of the second. A
//! *space* is one blank or line end that the lexer hides from the parser. A space is required before a token if a token
//! that can precede it joins it, and is otherwise optional. The exception is a token into which the lexer could read on
//! from a space. No space may precede that token, and a rule that would require one there is dropped.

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

/// The grammar over characters, and what it had to leave out.
pub(crate) struct Generating {
    pub grammar: Grammar,
    /// The terminals that the original grammar uses, but for which no text can be written. Such a token has no text in
    /// the default mode, changes the mode, or could take in the space after it.
    ///
    /// Other tokens can be missing from `grammar` without being listed here: those that occur only in rules which were
    /// dropped, for needing a listed token or a space that cannot be written.
    pub left_out: Vec<Label>,
}

/// A set of the lexer's classes of characters, with a bit for each.
type Classes = BitVec;

/// The characters that matter at the two ends of a symbol's texts. They decide whether it joins its neighbours.
#[derive(Clone)]
struct BoundaryClasses {
    /// The FIRST set: the classes with which a text of the symbol can begin.
    first: Classes,
    /// The classes into which the lexer could read on after the symbol's last token, in search of a longer match.
    extending: Classes,
}

/// The characters that can separate tokens: whichever of the blank and the line end the lexer hides.
struct Spaces {
    /// The classes that those characters are in.
    classes: Vec<usize>,
    chars: CharSet,
    /// The classes into which the lexer could read on after one such character.
    extending: Classes,
}

/// A nonterminal of the original grammar, and whether it is *safe*: known not to be joined by the token before it. Each
/// variant becomes a nonterminal of the result, so that a safe one can do without a space at its beginning.
type Variant = (Nonterminal, bool);

/// Builds the grammar over characters for `grammar`, whose terminals are the tokens of `lexer`.
pub(crate) fn generating(grammar: &Grammar, lexer: &Lexer, budget: &Budget) -> Result<Generating> {
    // Find the texts of each token, and drop the rules that need a token without any.
    let matches = Matches::of(lexer, budget)?;
    let spaces = spaces(&matches.explored, lexer);
    let tokens = token_texts(grammar, &spaces, &matches, lexer, budget)?;
    let used: KeySet<&Label> = grammar.used_terminals().collect();
    let left_out =
        grammar.terminals().iter().zip(&tokens).filter(|(label, texts)| texts.is_none() && used.contains(label));
    let left_out = left_out.map(|(label, _)| label.clone()).collect();
    let grammar = grammar.with_rules_where(|rule| {
        rule.rhs.iter().filter_map(|item| item.terminal()).all(|terminal| tokens[terminal].is_some())
    });
    // Flattening rewrites rules such as `E -> E + E | x` as a sequence of operands and operators, which has one tree
    // and not exponentially many. The writer of GBNF flattens too, in `Grammar::factored`, but it looks for a
    // nonterminal that calls itself at both ends. Below, the two `E` may become different variants, and it would then
    // miss them.
    let grammar = grammar.with_flat_operators();

    let none = Classes::repeat(false, lexer.classes.len());
    let no_boundary = BoundaryClasses { first: none.clone(), extending: none.clone() };
    let of_terminals =
        tokens.iter().map(|texts| texts.as_ref().map_or(&no_boundary, |(_, boundary)| boundary).clone()).collect();
    let neighbours = Neighbours::of(&grammar, of_terminals, &no_boundary, budget)?;

    // If the lexer hides no space, `space` gets no rule. Reducing the result then drops every rule that requires it.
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

    // Only the variants that can be reached are made. `variants` is also the work list.
    let mut variants: IndexMap<Variant, Nonterminal> = IndexMap::new();
    let variant = |key: Variant, builder: &mut Builder, variants: &mut IndexMap<Variant, Nonterminal>| {
        Item::Nonterminal(*variants.entry(key).or_insert_with(|| builder.fresh(grammar.name(key.0))))
    };
    let start = variant((grammar.start(), true), &mut builder, &mut variants);
    builder.add(root, vec![start, Item::Nonterminal(optional_space)]);
    let mut token_items = HashMap::<Terminal, Item>::new();
    let mut done = 0;
    while let Some((&(lhs, is_safe), &new_lhs)) = variants.get_index(done) {
        'rules: for rule in grammar.rules_of(lhs) {
            budget.spend(cost::SET_UP * (1 + rule.rhs.len()))?;
            // Invariant: `before` has the classes that could extend the token before the present item.
            let mut before = if is_safe { none.clone() } else { neighbours.before[lhs].clone() };
            let mut rhs = Vec::new();
            for &item in &rule.rhs {
                let first = &neighbours.boundary(item).first;
                let joins = intersects(&before, first);
                match item {
                    Item::Nonterminal(used) => rhs.push(variant((used, !joins), &mut builder, &mut variants)),
                    Item::Terminal(terminal) => {
                        // If the lexer could read on from a space into this token, no space may precede it. Where one
                        // is needed as well, the rule cannot be written.
                        match (intersects(&spaces.extending, first), joins) {
                            (true, true) => continue 'rules,
                            (true, false) => {}
                            (false, joins) => rhs.push(Item::Nonterminal(if joins { space } else { optional_space })),
                        }
                        let Some((dfa, _)) = &tokens[terminal] else { continue 'rules };
                        let name = grammar.terminals()[terminal].text();
                        rhs.push(
                            *token_items.entry(terminal).or_insert_with(|| add_token(dfa, &name, lexer, &mut builder)),
                        );
                    }
                }
                neighbours.step_over(item, &mut before);
            }
            builder.add(new_lhs, rhs);
        }
        done += 1;
    }

    let grammar = builder.finish(root).reduced();
    if grammar.rules().is_empty() {
        return Err(Error::input(
            "the grammar cannot be written over characters: each of its sentences needs a token that is left out",
        )
        .hint(
            "only the lexer's default mode is followed, so a token that changes the mode or needs another is left out; \
             so is one that has no text, or that a space cannot separate from its neighbours",
        ));
    }
    Ok(Generating { grammar, left_out })
}

fn intersects(one: &Classes, other: &Classes) -> bool {
    one.iter_ones().any(|class| other[class])
}

/// Adds the classes of `added` to `set`, and returns whether it has grown.
fn add_all(set: &mut Classes, added: &Classes) -> bool {
    let before = set.count_ones();
    *set |= added;
    set.count_ones() > before
}

/// The classes on which the lexer reads on from `state`.
fn classes_extending(state: &ExploredState) -> Classes {
    state.targets.iter().map(Option::is_some).collect()
}

/// Finds out which of the blank and the line end are skipped or hidden in the default mode, without changing the mode.
fn spaces(explored: &Explored, lexer: &Lexer) -> Spaces {
    let mut spaces = Spaces {
        classes: Vec::new(),
        chars: CharSet::default(),
        extending: Classes::repeat(false, lexer.classes.len()),
    };
    let is_plain_and_silent = |ending: usize| {
        let ending = &lexer.definition.endings[ending];
        ending.is_silent() && ending.changes.is_empty()
    };
    for c in [' ', '\n'] {
        let Some(state) = explored.after(0, c.encode_utf8(&mut [0; 4]), lexer) else { continue };

        // An *ending* says what the lexer does with a match. `ending` is for the match that ends in this state.
        // `ending_at_end` is for one that goes on to read `EOF`, and so can apply only at the end of the text. A space
        // may stand there too, so both must hide it.
        if state.ending.is_some_and(is_plain_and_silent) && state.ending_at_end.is_none_or(is_plain_and_silent) {
            spaces.classes.push(lexer.class_of(c));
            spaces.chars = CharSet::union([&spaces.chars, &CharSet::of([c])]);
            spaces.extending |= classes_extending(state);
        }
    }
    spaces
}

/// For each terminal, an automaton over the lexer's classes for the texts that may be written for it, and their
/// boundary classes. The entry is `None` if there is no such text.
fn token_texts(
    grammar: &Grammar,
    spaces: &Spaces,
    matches: &Matches,
    lexer: &Lexer,
    budget: &Budget,
) -> Result<Vec<Option<(Dfa, BoundaryClasses)>>> {
    let explored = &matches.explored;
    let token_of = |ending: Option<usize>| {
        let ending = &lexer.definition.endings[ending?];
        ending.token().filter(|_| ending.changes.is_empty())
    };

    // Collect the states in which each token may end. Its text must not be empty. A space must be sure to end it, or
    // nothing could separate it from the next token. It must also be the same token at the end of the text, where a
    // lexer rule that reads `EOF` can match instead: `ending_at_end` is the outcome of that match, and `ending` that of
    // the ordinary one.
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
        let mut extending_token = Classes::repeat(false, lexer.classes.len());
        for end in ends {
            extending_token |= classes_extending(&explored.states[end.index()]);
        }
        let dfa = matches.ending_in(ends, budget)?;
        let first = dfa.class_of().iter().map(|&class| dfa.step(0, class).is_some()).collect();
        all.push((!dfa.is_empty()).then_some((dfa, BoundaryClasses { first, extending: extending_token })));
    }
    Ok(all)
}

/// Adds right-linear rules for the texts of one token, which `dfa` accepts, and returns their start symbol.
///
/// Apart from the start, a state that is not final and has only one successor gets no nonterminal. A keyword thus
/// becomes a single rule.
fn add_token(dfa: &Dfa, name: &str, lexer: &Lexer, builder: &mut Builder) -> Item {
    let members = dfa.class_members();
    // The arcs of a state, with all those to one target merged into one class of characters.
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
    // The nonterminals are named after the token, unless it is a literal such as `+`.
    let name = if name.starts_with(char::is_alphabetic) { name } else { "sign" };
    let mut named: IndexMap<StateId, Nonterminal> = IndexMap::from([(0, builder.fresh(name))]);
    let mut done = 0;
    while let Some((&state, &lhs)) = named.get_index(done) {
        if dfa.is_final(state) {
            builder.add(lhs, Vec::new());
        }
        for (label, mut target) in bundles(state) {
            let mut rhs = vec![builder.terminal(label)];
            // Follow the chain of states that offer no choice. It cannot be a cycle, since every state leads to a final
            // one.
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

/// What is needed to tell, at any place in a rule, whether two tokens could join there.
struct Neighbours {
    of_terminals: Vec<BoundaryClasses>,
    of_nonterminals: Vec<BoundaryClasses>,
    is_nullable: Vec<bool>,
    /// For each nonterminal, the classes that could extend some token that can stand just before it.
    before: Vec<Classes>,
}

impl Neighbours {
    /// Computes the sets of all nonterminals from those of the terminals. `none` has only empty sets.
    ///
    /// This is the usual fixed-point iteration for FIRST and FOLLOW sets. `extending` is computed as FIRST is but from
    /// the right, and `before` as FOLLOW is but towards the left. The sets only grow, so the iteration ends.
    fn of(
        grammar: &Grammar,
        of_terminals: Vec<BoundaryClasses>,
        none: &BoundaryClasses,
        budget: &Budget,
    ) -> Result<Self> {
        let count = grammar.names().len();
        let mut neighbours = Self {
            of_terminals,
            of_nonterminals: vec![none.clone(); count],
            is_nullable: grammar.nullable(),
            before: vec![none.extending.clone(); count],
        };
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for rule in grammar.rules() {
                budget.spend(2 * cost::SET_UP * (1 + rule.rhs.len()))?;
                let mut boundary = none.clone();
                let mut before = neighbours.before[rule.lhs].clone();
                let mut is_prefix_nullable = true;
                for &item in &rule.rhs {
                    if is_prefix_nullable {
                        boundary.first |= &neighbours.boundary(item).first;
                    }
                    is_prefix_nullable &= neighbours.derives_empty(item);
                    if let Item::Nonterminal(used) = item {
                        has_grown |= add_all(&mut neighbours.before[used], &before);
                    }
                    neighbours.step_over(item, &mut before);
                    neighbours.step_over(item, &mut boundary.extending);
                }
                has_grown |= add_all(&mut neighbours.of_nonterminals[rule.lhs].first, &boundary.first);
                has_grown |= add_all(&mut neighbours.of_nonterminals[rule.lhs].extending, &boundary.extending);
            }
        }
        Ok(neighbours)
    }

    fn boundary(&self, item: Item) -> &BoundaryClasses {
        match item {
            Item::Terminal(terminal) => &self.of_terminals[terminal],
            Item::Nonterminal(nonterminal) => &self.of_nonterminals[nonterminal],
        }
    }

    fn derives_empty(&self, item: Item) -> bool {
        item.nonterminal().is_some_and(|nonterminal| self.is_nullable[nonterminal])
    }

    /// Moves `extending` from before `item` to after it. It holds the classes that could extend the latest token. If
    /// `item` is nullable, the token before it may still be the latest, so its classes stay.
    fn step_over(&self, item: Item, extending: &mut Classes) {
        if !self.derives_empty(item) {
            extending.fill(false);
        }
        *extending |= &self.boundary(item).extending;
    }
}
