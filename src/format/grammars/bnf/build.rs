//! From the trees of the rules to a grammar.

use indexmap::IndexMap;

use super::level::means_empty;
use super::lexical::{may_be_empty, spelt_keyword, syntactic_rules};
use super::{Definitions, Expr, Leaf, Level, single};
use crate::approx::exact::exact;
use crate::automaton::KeySet;
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::{Alternative, Count, Lower, Row, Rules, WeightedRow, evenly};
use crate::grammar::{Grammar, Item, Nonterminal};
use crate::symbol::{CharSet, Label};

/// Among tokens, a class of up to so many characters is any of those, and a larger one is a token of its own.
const LARGEST_LISTED_CLASS: u32 = 256;

pub(super) struct Built {
    pub grammar: Grammar,
    /// The names that were taken for tokens.
    pub tokens: KeySet<String>,
}

/// `own` stands for the strings of `kept` that `taken` lacks. It gets its rules once those two have all of theirs.
struct Exception<'a> {
    own: Nonterminal,
    kept: Nonterminal,
    taken: Nonterminal,
    place: &'a str,
}

struct Builder<'a> {
    source: &'a Source,
    definitions: &'a Definitions<'a>,
    level: Level,
    context: &'a Context<'a>,
    rules: Rules<'a>,
    /// The nonterminal of each definition that is needed.
    wanted: IndexMap<usize, Nonterminal>,
    /// For each definition.
    is_syntactic: Vec<bool>,
    /// Whether the classes of the current rule are tokens.
    has_class_tokens: bool,
    exceptions: Vec<Exception<'a>>,
    tokens: KeySet<String>,
    empty_names: KeySet<String>,
}

pub(super) fn build(
    source: &Source,
    definitions: &Definitions,
    start: usize,
    level: Level,
    context: &Context,
) -> Result<Built> {
    let mut builder = Builder {
        source,
        definitions,
        level,
        context,
        rules: Rules::new(context.budget),
        wanted: IndexMap::new(),
        is_syntactic: syntactic_rules(definitions),
        has_class_tokens: false,
        exceptions: Vec::new(),
        tokens: KeySet::default(),
        empty_names: KeySet::default(),
    };
    // Rules get their names before any helper can take one.
    for name in definitions.keys() {
        builder.rules.builder.nonterminal(name);
    }
    let start = builder.nonterminal(start);
    let mut done = 0;
    while let Some((&position, &lhs)) = builder.wanted.get_index(done) {
        let name = &definitions.keys()[position];
        builder.has_class_tokens = level == Level::Tokens && builder.is_syntactic[position];
        for body in &definitions[position].bodies {
            builder.define(lhs, name, body)?;
        }
        done += 1;
    }
    builder.settle_exceptions(start)?;
    Ok(Built { grammar: builder.rules.finish(start, context)?, tokens: builder.tokens })
}

impl<'a> Lower<'a> for Builder<'a> {
    type Leaf = Leaf<'a>;

    fn rules(&mut self) -> &mut Rules<'a> {
        &mut self.rules
    }

    fn source(&self) -> &Source {
        self.source
    }

    fn leaf(&mut self, leaf: &Leaf<'a>) -> Result<Row> {
        match leaf {
            Leaf::Name(name, place) => self.reference(name, place),
            Leaf::Literal { text, .. } if self.level == Level::Tokens && !text.is_empty() => Ok(self.rules.word(text)),
            Leaf::Literal { text, .. } => Ok(text.chars().flat_map(|c| self.rules.class(CharSet::of([c]))).collect()),
            Leaf::Class(set) if self.has_class_tokens => Ok(self.class_among_tokens(set)),
            Leaf::Class(set) => Ok(self.rules.class(set.clone())),
            Leaf::Spelling { body, text } if self.has_class_tokens => self.spelling_among_tokens(body, text),
            Leaf::Spelling { body, .. } => self.row(body),
            Leaf::Prose(text) => {
                let error = self.source.error(text, format!("`{text}` is prose, which cannot be read"));
                Err(error.hint("write it as rules; or, in a grammar of tokens, as the whole rule of a token"))
            }
            Leaf::Except { kept, taken, place } => {
                let kept = self.helper(kept)?;
                let taken = self.helper(taken)?;
                let own = self.rules.helper();
                self.exceptions.push(Exception { own, kept, taken, place });
                Ok(vec![Item::Nonterminal(own)])
            }
        }
    }

    /// Single characters make one class, which keeps automata and patterns small.
    fn choice(&mut self, alternatives: &[Alternative<Leaf<'a>>]) -> Result<Vec<WeightedRow>> {
        let mut sets = Vec::new();
        let mut others = Vec::new();
        for Alternative { body, .. } in alternatives {
            match chars_of(body) {
                Some(set) if self.level == Level::Characters => sets.push(set),
                _ => others.push(body),
            }
        }
        let mut rows = Vec::new();
        if !sets.is_empty() {
            rows.push(self.rules.class(CharSet::union(&sets)));
        }
        for body in others {
            rows.push(self.row(body)?);
        }
        Ok(evenly(rows))
    }
}

impl<'a> Builder<'a> {
    fn nonterminal(&mut self, position: usize) -> Nonterminal {
        let name = &self.definitions.keys()[position];
        *self.wanted.entry(position).or_insert_with(|| self.rules.builder.nonterminal(name))
    }

    fn helper(&mut self, expr: &Expr<'a>) -> Result<Nonterminal> {
        let rows = self.alternatives(expr)?;
        let helper = self.rules.helper();
        self.rules.add(helper, rows);
        Ok(helper)
    }

    fn token(&mut self, name: &str) -> Row {
        self.tokens.insert(name.to_owned());
        self.rules.token(name)
    }

    fn class_among_tokens(&mut self, set: &CharSet) -> Row {
        match Label::class(set.clone()) {
            Some(class) if set.size() > LARGEST_LISTED_CLASS => self.token(&class.to_string()),
            _ => {
                let rows = set.chars().map(|c| self.rules.word(&c.to_string())).collect();
                self.rules.choice(evenly(rows))
            }
        }
    }

    fn spelling_among_tokens(&mut self, body: &Expr<'a>, text: &str) -> Result<Row> {
        if let Some(keyword) = spelt_keyword(body) {
            return Ok(self.token(&keyword));
        }
        if matches!(body, Expr::Repeat { count: Count::OPTIONAL, .. }) {
            return self.row(body);
        }
        let token = self.token(&text.replace(char::is_whitespace, ""));
        if may_be_empty(body) { self.rules.repeat(token, Count::OPTIONAL) } else { Ok(token) }
    }

    fn reference(&mut self, name: &str, place: &str) -> Result<Row> {
        let position = self.definitions.get_index_of(name);
        match position {
            None if means_empty(name) => {
                if self.empty_names.insert(name.to_owned()) {
                    (self.context.warn)(
                        self.source.warning(place, format!("`{name}` has no rule, and is taken for the empty string")),
                    );
                }
                Ok(Row::new())
            }
            Some(rule) if self.level == Level::Characters || self.wanted.contains_key(&rule) => {
                Ok(vec![Item::Nonterminal(self.nonterminal(rule))])
            }
            None if self.level == Level::Characters => {
                let error = self.source.error(place, format!("`{name}` is used but not defined"));
                Err(error.suggest(name, self.definitions.keys().map(String::as_str)))
            }
            Some(rule) if !self.tokens.contains(name) && !self.definitions[rule].is_token(self.is_syntactic[rule]) => {
                Ok(vec![Item::Nonterminal(self.nonterminal(rule))])
            }
            _ => Ok(self.token(name)),
        }
    }

    /// Those within others come first.
    fn settle_exceptions(&mut self, start: Nonterminal) -> Result<()> {
        while let Some(first) = self.exceptions.first() {
            let so_far = self.rules.so_far(start)?;
            let place = first.place;
            let open: Vec<Nonterminal> = self.exceptions.iter().map(|exception| exception.own).collect();
            for exception in std::mem::take(&mut self.exceptions) {
                let sides = [exception.kept, exception.taken].map(|side| so_far.with_start(side));
                self.context.budget.spend(so_far.rules().len())?;
                if sides.iter().map(|side| side.reachable(|_| true)).any(|reached| open.iter().any(|&own| reached[own]))
                {
                    self.exceptions.push(exception);
                    continue;
                }
                let rest =
                    self.source.locate(exception.place, self.subtract(&sides[0].reduced(), &sides[1].reduced()))?;
                self.rules.current = so_far.name(exception.own).to_string();
                let row = self.rules.adopt(&rest);
                self.rules.add(exception.own, evenly(vec![row]));
            }
            if self.exceptions.len() == open.len() {
                return Err(self.source.error(
                    place,
                    "this difference cannot be computed: it rests on one that is part of its own recursion",
                ));
            }
        }
        Ok(())
    }

    fn subtract(&self, kept: &Grammar, taken: &Grammar) -> Result<Grammar> {
        let budget = self.context.budget;
        if let Some(derivation) = taken.self_embedding() {
            let cause = "this difference cannot be computed: what is taken away may not be regular";
            return Err(Error::input(cause).hint(format!("it is self-embedding: {derivation}")));
        }
        let taken = exact(taken, budget)?.regular(budget)?;
        if kept.self_embedding().is_some() {
            return kept.without(&taken, budget);
        }
        let rest = exact(kept, budget)?.regular(budget)?.difference(&taken, budget)?;
        Grammar::of_language(&rest.with_fewest_labels(budget)?.into(), budget)
    }
}

fn chars_of(expr: &Expr) -> Option<CharSet> {
    if let Expr::Leaf(Leaf::Class(set)) = expr { Some(set.clone()) } else { single(expr).map(|c| CharSet::of([c])) }
}
