//! Chomsky normal form.

use hashbrown::HashMap;

use crate::automaton::{Budget, KeySet, cost};
use crate::error::Result;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Rule};

impl Grammar {
    /// An equivalent grammar in Chomsky normal form. Its rules are `A -> B C` and `A -> a`, and possibly `S -> ε` for a
    /// start symbol that no rule uses.
    ///
    /// Rules that have that form stay as they are, and no self-embedding is added. Weights are dropped.
    pub fn cnf(&self, budget: &Budget) -> Result<Self> {
        let grammar = self.reduced();
        let has_epsilon = grammar.nullable()[grammar.start()];

        // Binarising comes first: removing ε-rules from long right-hand sides would take exponentially many rules.
        let proper = grammar.binarised().without_empty_rules().without_unit_rules(budget)?.reduced();
        Ok(if has_epsilon { proper.with_empty_sentence() } else { proper })
    }

    /// An equivalent grammar whose right-hand sides have at most two symbols, and no terminal if they have two.
    fn binarised(&self) -> Self {
        let mut builder = Builder::with_symbols_of(self);
        let mut preterminals: HashMap<Item, Nonterminal> = HashMap::new();
        let mut pairs: HashMap<(Nonterminal, Item, Item), Nonterminal> = HashMap::new();
        for rule in self.rules() {
            let mut rhs = rule.rhs.clone();
            for item in rhs.iter_mut().filter(|item| rule.rhs.len() > 1 && item.terminal().is_some()) {
                *item = Item::Nonterminal(*preterminals.entry(*item).or_insert_with(|| {
                    let plain: String =
                        self.show(&[*item]).chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
                    let preterminal = builder.fresh(&format!("T_{plain}"));
                    builder.add(preterminal, vec![*item]);
                    preterminal
                }));
            }

            // Replace the last two symbols by a helper until two are left. Helpers are shared only among the rules of
            // one nonterminal.
            while let [_, .., first, second] = rhs[..] {
                let pair = *pairs.entry((rule.lhs, first, second)).or_insert_with(|| {
                    let pair = builder.fresh(self.name(rule.lhs));
                    builder.add(pair, vec![first, second]);
                    pair
                });
                rhs.splice(rhs.len() - 2.., [Item::Nonterminal(pair)]);
            }
            builder.add(rule.lhs, rhs);
        }
        builder.finish(self.start())
    }

    /// A grammar without ε-rules for the same language less the empty string. `self` must be binarised.
    fn without_empty_rules(&self) -> Self {
        let nullable = self.nullable();
        let mut builder = Builder::with_symbols_of(self);
        for rule in self.rules().iter().filter(|rule| !rule.rhs.is_empty()) {
            builder.add(rule.lhs, rule.rhs.clone());
            if let [first, second] = rule.rhs[..] {
                for (dropped, kept) in [(first, second), (second, first)] {
                    if dropped.nonterminal().is_some_and(|dropped| nullable[dropped]) {
                        builder.add(rule.lhs, vec![kept]);
                    }
                }
            }
        }
        builder.finish(self.start())
    }

    /// An equivalent grammar without rules `A -> B`: each nonterminal gets the other rules of its unit closure.
    fn without_unit_rules(&self, budget: &Budget) -> Result<Self> {
        let mut builder = Builder::with_symbols_of(self);
        let mut needed: KeySet<Nonterminal> = KeySet::from_iter([self.start()]);
        let mut done = 0;
        while let Some(&lhs) = needed.get_index(done) {
            for below in self.unit_closure(lhs) {
                budget.spend(cost::VISIT + cost::ALLOCATE * self.rule_numbers(below).len())?;
                for rule in self.rules_of(below).filter(|rule| !matches!(rule.rhs[..], [Item::Nonterminal(_)])) {
                    needed.extend(rule.nonterminals());
                    builder.add(lhs, rule.rhs.clone());
                }
            }
            done += 1;
        }
        Ok(builder.finish(self.start()))
    }

    /// The nonterminals that `top` derives by unit rules alone, beginning with `top` itself.
    pub fn unit_closure(&self, top: Nonterminal) -> KeySet<Nonterminal> {
        self.closure(top, |rule| rule.rhs.len() == 1)
    }

    /// The left corners of `top`, beginning with `top` itself: the nonterminals that are reached by repeatedly taking
    /// the first symbol of a rule. Nullable symbols are not skipped.
    pub fn left_corners(&self, top: Nonterminal) -> KeySet<Nonterminal> {
        self.closure(top, |_| true)
    }

    /// The nonterminals that are reached from `top` by the first symbols of the rules that satisfy `through`.
    fn closure(&self, top: Nonterminal, through: impl Fn(&Rule) -> bool) -> KeySet<Nonterminal> {
        let mut reached: KeySet<Nonterminal> = KeySet::from_iter([top]);
        let mut done = 0;
        while let Some(&lhs) = reached.get_index(done) {
            reached.extend(
                self.rules_of(lhs).filter(|rule| through(rule)).filter_map(|rule| rule.rhs.first()?.nonterminal()),
            );
            done += 1;
        }
        reached
    }

    /// Whether the start symbol occurs on some right-hand side.
    pub(crate) fn start_is_used(&self) -> bool {
        self.rules().iter().flat_map(Rule::nonterminals).any(|used| used == self.start())
    }

    /// Adds `S -> ε`, with a new start symbol if some rule uses the old one.
    pub(crate) fn with_empty_sentence(&self) -> Self {
        let mut builder = Builder::with_symbols_of(self);
        let start =
            if self.start_is_used() { builder.fresh(&format!("{}_0", self.name(self.start()))) } else { self.start() };
        for rule in self.rules_of(self.start()) {
            builder.add(start, rule.rhs.clone());
        }
        builder.add(start, Vec::new());
        for rule in self.rules() {
            builder.add(rule.lhs, rule.rhs.clone());
        }
        builder.finish(start)
    }
}
