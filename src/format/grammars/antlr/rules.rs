//! The parser's rules as a grammar.

use indexmap::IndexMap;

use super::file::File;
use super::parse::{Body, Leaf, Terminal as TerminalLeaf};
use super::start::usual_start;
use super::vocabulary::{EOF, Vocabulary};
use crate::automaton::cost;
use crate::error::{Error, Result, Source, counted};
use crate::format::Context;
use crate::format::grammars::notation::{Lower, Row, Rules, evenly};
use crate::grammar::{Grammar, Item, Nonterminal, Operators};

/// The bodies of the parser's rules, by their names. A rule that an importing grammar overrides is not among them.
pub(super) type Definitions<'a> = IndexMap<&'a str, Body<'a>>;

pub(super) fn grammar(
    files: &[File],
    missing_lexer: Option<Error>,
    start: Option<&str>,
    context: &Context,
) -> Result<Grammar> {
    let defined = definitions(files, context)?;
    let start = match start {
        None => usual_start(&defined, context)?,
        Some(name) => defined.get_index_of(name).ok_or_else(|| {
            Error::input(format!("`{}` has no rule `{name}`", files[0].source.name))
                .suggest(name, defined.keys().copied())
        })?,
    };
    let mut reader = Reader {
        rules: Rules::new(context.budget),
        vocabulary: &Vocabulary::of(files),
        defined: &defined,
        missing_lexer: missing_lexer.as_ref(),
        source: files[0].source,
    };
    // Rules get their names before any helper can take one.
    let nonterminals: Vec<Nonterminal> = defined.keys().map(|name| reader.rules.builder.nonterminal(name)).collect();
    for ((name, body), &lhs) in defined.iter().zip(&nonterminals) {
        reader.source = body.source;
        reader.define(lhs, name, &body.expr)?;
    }
    let is_reached = reader.rules.so_far(nonterminals[start])?.reachable(|_| true);
    let mut with_predicates = Vec::new();
    for (body, &lhs) in defined.values().zip(&nonterminals) {
        if is_reached[lhs] && !body.predicates.is_empty() {
            with_predicates.push(body);
        }
    }
    warn_of_predicates(&with_predicates, context);
    let mut written = reader.rules.as_written(nonterminals[start]);
    written.operators = Operators::Order;
    written.has_predicates = !with_predicates.is_empty();
    written.set_end_of_input(EOF);
    // The copies that removing `EOF` makes are named after what they copy, which must be known by then.
    let grammar = reader.rules.finish(nonterminals[start], context)?.written_as(written.clone());
    Ok(grammar.without_end_of_input(EOF, context.budget)?.written_as(written))
}

fn definitions<'a>(files: &[File<'a>], context: &Context) -> Result<Definitions<'a>> {
    let mut defined = Definitions::new();
    for file in files {
        for rule in &file.rules {
            if defined.contains_key(rule.name) {
                return Err(file.source.error(rule.name, format!("`{}` is defined already", rule.name)));
            }
            defined.insert(rule.name, Body::of(rule, file.source, context.budget)?);
        }
    }
    Ok(defined)
}

fn warn_of_predicates(with_predicates: &[&Body], context: &Context) {
    let Some(first) = with_predicates.first() else { return };
    let count = counted(with_predicates.iter().map(|body| body.predicates.len()).sum(), "predicate");
    let doubt = "predicates are taken as true, so the language may be larger than the parser's";
    (context.warn)(first.source.warning(first.predicates[0], doubt).hint(format!("the grammar has {count}")));
}

struct Reader<'a> {
    rules: Rules<'a>,
    vocabulary: &'a Vocabulary<'a>,
    defined: &'a Definitions<'a>,
    /// The error for a lexer that was not found. Without the lexer, the vocabulary is not known in full.
    missing_lexer: Option<&'a Error>,
    source: &'a Source,
}

impl<'a> Lower<'a> for Reader<'a> {
    type Leaf = Leaf<'a>;

    fn rules(&mut self) -> &mut Rules<'a> {
        &mut self.rules
    }

    fn source(&self) -> &Source {
        self.source
    }

    fn leaf(&mut self, leaf: &Leaf<'a>) -> Result<Row> {
        // Without the lexer, neither the names of literals nor all tokens are known.
        if let (Leaf::Terminal(TerminalLeaf::Literal(_)) | Leaf::AllBut(_), Some(error)) = (leaf, self.missing_lexer) {
            return Err(error.clone());
        }
        match leaf {
            Leaf::Rule(name) => Ok(self.reference(name)),
            Leaf::Terminal(terminal) => Ok(self.terminal(self.vocabulary.name_of(*terminal))),
            Leaf::AllBut(excluded) => self.all_but(excluded),
        }
    }
}

impl<'a> Reader<'a> {
    fn reference(&mut self, name: &'a str) -> Row {
        let source = self.source;
        let defined = self.defined;
        if defined.contains_key(name) {
            return vec![Item::Nonterminal(self.rules.builder.nonterminal(name))];
        }
        self.rules.gap(move || {
            source.error(name, format!("`{name}` is used but not defined")).suggest(name, defined.keys().copied())
        })
    }

    fn terminal(&mut self, name: &str) -> Row {
        if self.vocabulary.is_token_name(name) { self.rules.token(name) } else { self.rules.word(name) }
    }

    fn all_but(&mut self, excluded: &[TerminalLeaf<'a>]) -> Result<Row> {
        let mut others = self.vocabulary.all();
        self.rules.budget.spend(cost::INTERN * others.len())?;
        for &terminal in excluded {
            others.shift_remove(self.vocabulary.name_of(terminal));
        }
        let rows = others.into_iter().map(|name| self.terminal(name)).collect();
        Ok(self.rules.choice(evenly(rows)))
    }
}
