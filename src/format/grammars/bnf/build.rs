//! Builds a grammar from the parsed rules of a BNF or EBNF file.

use indexmap::IndexMap;

use super::level::means_empty;
use super::lexical::{may_be_empty, spelt_keyword, syntactic_rules};
use super::{Definitions, Expr, Leaf, Level, single};
use crate::approx::exact::exact;
use crate::automaton::{Budget, KeySet};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::{Alternative, Count, Lower, Row, Rules, WeightedRow, evenly};
use crate::grammar::{self, Grammar, Item, Nonterminal};
use crate::language::Regular;
use crate::symbol::{CharSet, Label};

/// In a grammar of tokens, a class with at most this many characters becomes a choice of one-character words, and a
/// larger class becomes a single token. The value lets any class within Latin-1 be listed.
const LARGEST_LISTED_CLASS: u32 = 256;

/// The result of [`build`].
pub(super) struct Built {
    pub grammar: Grammar,
    /// The names that were taken for tokens.
    pub tokens: KeySet<String>,
}

/// A difference such as `Name - 'if'`. The nonterminal `difference` stands for the strings of `kept` that `taken`
/// lacks. It gets its rules only once those two have all of theirs.
struct Exception<'a> {
    difference: Nonterminal,
    kept: Nonterminal,
    taken: Nonterminal,
    place: &'a str,
}

/// What a pass over the rules is for. The rules of a file are built twice, once for each purpose.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// For the grammar's language. The rules are simplified: single characters are merged into classes, and differences
    /// are computed.
    Language,
    /// For questions such as ambiguity, which need exactly the author's rules.
    AsWritten,
}

/// One pass that turns the definitions into plain rules.
struct Builder<'a> {
    source: &'a Source,
    definitions: &'a Definitions<'a>,
    level: Level,
    purpose: Purpose,
    context: &'a Context<'a>,
    rules: Rules<'a>,
    /// The nonterminal of each definition that is needed.
    wanted: IndexMap<usize, Nonterminal>,
    /// Whether each definition belongs to the syntax, and does not spell a token.
    is_syntactic: Vec<bool>,
    /// Whether the classes of characters in the current rule stand for tokens.
    has_class_tokens: bool,
    exceptions: Vec<Exception<'a>>,
    /// The names that have been taken for tokens.
    tokens: KeySet<String>,
    /// The undefined names that have been taken for the empty string. Each is warned of once.
    empty_names: KeySet<String>,
}

/// Builds the grammar whose start symbol is the definition at position `start`.
pub(super) fn build(
    source: &Source,
    definitions: &Definitions,
    start: usize,
    level: Level,
    context: &Context,
) -> Result<Built> {
    let mut builder = Builder::new(source, definitions, level, Purpose::Language, context);
    let top = builder.define_all(start)?;
    let allowed = builder.settle_exceptions(top)?;
    let grammar = builder.rules.finish(top, context)?;

    // The second pass keeps the author's rules. Its warnings would only repeat those of the first.
    let quiet = Context { warn: &|_| {}, ..*context };
    let mut literal = Builder::new(source, definitions, level, Purpose::AsWritten, &quiet);
    let top = literal.define_all(start)?;
    let mut written = literal.rules.as_written(top);
    // Both builders meet the differences in the same order.
    for (position, allowed) in allowed {
        let Exception { kept, taken, .. } = literal.exceptions[position];
        written.exceptions.push(grammar::Exception { kept, taken, allowed });
    }
    written.has_token_rules = builder.tokens.iter().any(|name| definitions.contains_key(name));
    Ok(Built { grammar: grammar.written_as(written), tokens: builder.tokens })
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
                let difference =
                    if self.purpose == Purpose::Language { self.rules.difference(kept, taken) } else { kept };
                self.exceptions.push(Exception { difference, kept, taken, place });
                Ok(vec![Item::Nonterminal(difference)])
            }
        }
    }

    /// Merges the alternatives that are single characters into one class, which keeps automata and patterns small. The
    /// rules as written, and those over tokens, are left as they are.
    fn choice(&mut self, alternatives: &[Alternative<Leaf<'a>>]) -> Result<Vec<WeightedRow>> {
        let mut sets = Vec::new();
        let mut others = Vec::new();
        for Alternative { body, .. } in alternatives {
            match chars_of(body) {
                Some(set) if self.level == Level::Characters && self.purpose == Purpose::Language => sets.push(set),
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
    fn new(
        source: &'a Source,
        definitions: &'a Definitions<'a>,
        level: Level,
        purpose: Purpose,
        context: &'a Context<'a>,
    ) -> Self {
        Self {
            source,
            definitions,
            level,
            purpose,
            context,
            rules: Rules::new(context.budget),
            wanted: IndexMap::new(),
            is_syntactic: syntactic_rules(definitions),
            has_class_tokens: false,
            exceptions: Vec::new(),
            tokens: KeySet::default(),
            empty_names: KeySet::default(),
        }
    }

    /// Lowers the definition at `start` and all that it needs, and gives its nonterminal.
    fn define_all(&mut self, start: usize) -> Result<Nonterminal> {
        let definitions = self.definitions;
        // Rules get their names before any helper can take one.
        for name in definitions.keys() {
            self.rules.builder.nonterminal(name);
        }
        let start = self.nonterminal(start);
        let mut done = 0;
        while let Some((&position, &lhs)) = self.wanted.get_index(done) {
            self.has_class_tokens = self.level == Level::Tokens && self.is_syntactic[position];
            for body in &definitions[position].bodies {
                self.define_on_line(lhs, &definitions.keys()[position], definitions[position].line, body)?;
            }
            done += 1;
        }
        Ok(start)
    }

    /// The nonterminal of the definition at `position`. The first call for a definition queues it to be lowered.
    fn nonterminal(&mut self, position: usize) -> Nonterminal {
        let name = &self.definitions.keys()[position];
        *self.wanted.entry(position).or_insert_with(|| self.rules.builder.nonterminal(name))
    }

    /// Makes a new nonterminal that derives `expr`.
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

    /// Gives the sequence for a class of characters in a grammar of tokens; see [`LARGEST_LISTED_CLASS`].
    fn class_among_tokens(&mut self, set: &CharSet) -> Row {
        match Label::class(set.clone()) {
            Some(class) if set.size() > LARGEST_LISTED_CLASS => self.token(&class.to_string()),
            _ => {
                let rows = set.chars().map(|c| self.rules.word(&c.to_string())).collect();
                self.rules.choice(evenly(rows))
            }
        }
    }

    /// Gives the sequence for a spelling such as `[a-z][0-9]*` in a grammar of tokens. It is one token, named after the
    /// keyword that it spells or else after its `text`. The token is optional if the spelling can be empty.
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

    /// Gives the sequence for a use of `name`, which may be a nonterminal, a token, or a name for the empty string.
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

    /// Gives each difference its rules, an inner one before those that use it.
    ///
    /// Returns the differences in that order, each as its position in `exceptions` and the complement of what it takes
    /// away.
    fn settle_exceptions(&mut self, start: Nonterminal) -> Result<Vec<(usize, Regular)>> {
        let budget = self.context.budget;
        let mut waiting: Vec<(usize, Exception)> =
            std::mem::take(&mut self.exceptions).into_iter().enumerate().collect();
        let mut settled = Vec::new();

        // Each round computes the differences whose two sides use no difference that is still without rules.
        while let Some((_, first)) = waiting.first() {
            let so_far = self.rules.so_far(start)?.written_as(self.rules.as_written(start));
            let place = first.place;
            let open: Vec<Nonterminal> = waiting.iter().map(|(_, exception)| exception.difference).collect();
            let needs_open = |side: &Grammar| {
                let is_reached = side.reachable(|_| true);
                open.iter().any(|&difference| is_reached[difference])
            };
            for (position, exception) in std::mem::take(&mut waiting) {
                let kept = so_far.with_start(exception.kept);
                let taken = so_far.with_start(exception.taken);
                budget.spend(so_far.rules().len())?;
                if needs_open(&kept) || needs_open(&taken) {
                    waiting.push((position, exception));
                    continue;
                }
                let taken = self.source.locate(exception.place, regular_language(&taken.reduced(), budget))?;
                let rest = self.source.locate(exception.place, subtract(&kept.reduced(), &taken, budget))?;
                self.rules.current = so_far.name(exception.difference).to_string();
                let row = self.rules.adopt(&rest, exception.difference);
                self.rules.add(exception.difference, evenly(vec![row]));
                settled.push((position, taken.complement(budget)?));
            }

            // A round without progress means that the remaining differences wait for a cycle among them.
            if waiting.len() == open.len() {
                return Err(self.source.error(
                    place,
                    "this difference cannot be computed: it is, or uses, a difference that depends on itself",
                ));
            }
        }
        Ok(settled)
    }
}

/// Gives the language of what a difference takes away. That must be regular, since context-free languages are not
/// closed under difference.
fn regular_language(taken: &Grammar, budget: &Budget) -> Result<Regular> {
    if let Some(derivation) = taken.self_embedding() {
        let cause = "this difference cannot be computed: what is taken away may not be regular";
        return Err(Error::input(cause).hint(format!("it is self-embedding: {derivation}")));
    }
    exact(taken, budget)?.regular(budget)
}

/// Gives a grammar for the sentences of `kept` that are not in `taken`.
fn subtract(kept: &Grammar, taken: &Regular, budget: &Budget) -> Result<Grammar> {
    if kept.self_embedding().is_some() {
        return kept.without(taken, budget);
    }
    let rest = exact(kept, budget)?.regular(budget)?.difference(taken, budget)?;
    Grammar::of_language(&rest.with_fewest_labels(budget)?.into(), budget)
}

/// Gives the characters that `expr` matches, if it matches nothing but single characters.
fn chars_of(expr: &Expr) -> Option<CharSet> {
    if let Expr::Leaf(Leaf::Class(set)) = expr { Some(set.clone()) } else { single(expr).map(|c| CharSet::of([c])) }
}
