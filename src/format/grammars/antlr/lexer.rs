//! Compiling the lexer rules of an ANTLR grammar into the graph of nodes that a [`Lexer`] runs.

use indexmap::IndexMap;

use super::file::{self, File, LexerRule};
use super::lexer_body::{Command, Leaf, Parser, literal};
use super::sets::codes_of;
use super::vocabulary::{EOF, Vocabulary};
use crate::automaton::{Budget, KeySet, cost, deeper};
use crate::error::{Error, Result, Source, Warning, counted, some_of};
use crate::format::grammars::notation::Expr;
use crate::id::Id;
use crate::lexer::{Definition, Ending, Lexer, LexerFile, ModeChange, Node, NodeId, Outcome, Rule, TokenType};
use crate::symbol::{CharSet, Label};

pub(super) const DEFAULT_MODE: &str = "DEFAULT_MODE";

/// A lexer rule with the file that it stands in.
struct Defined<'a, 'b> {
    rule: &'b LexerRule<'a>,
    source: &'a Source,
}

/// A lexer's definition while it is built. Nodes refer to rules, modes, sets and tokens by their positions in these
/// tables.
struct Compiler<'a, 'b> {
    definition: Definition,
    /// The first rule of each name.
    defined: &'b IndexMap<&'a str, Defined<'a, 'b>>,
    vocabulary: &'b Vocabulary<'a>,
    modes: KeySet<&'a str>,
    sets: KeySet<CharSet>,
    /// Each type of token, with its text if it is a literal.
    tokens: IndexMap<Label, Option<String>>,
    budget: &'b Budget,
}

/// Builds the lexer of a grammar's files. The first is the file that the user named. Their texts must be verbatim,
/// since a literal may hold any character.
pub(crate) fn lexer_of(sources: Vec<LexerFile>, budget: &Budget) -> Result<Lexer> {
    let definition = definition(&file::read_all(&sources, budget)?, budget)?;
    Ok(Lexer::new(Definition { files: sources, ..definition }))
}

/// Compiles the lexer rules and implicit tokens of `files`. The result lacks only the files themselves.
fn definition(files: &[File], budget: &Budget) -> Result<Definition> {
    let mut defined = IndexMap::new();
    let mut modes = KeySet::from_iter([DEFAULT_MODE]);
    for file in files {
        modes.extend(&file.modes);
        for rule in &file.lexer_rules {
            defined.entry(rule.name).or_insert(Defined { rule, source: file.source });
        }
    }

    // `caseInsensitive` is taken from the first file that can have lexer rules. That of an imported file does not
    // count.
    let ignores_case = files.iter().find(|file| !file.is_parser_only).is_some_and(|file| file.ignores_case);
    let definition = Definition { modes: vec![Vec::new(); modes.len()], ..Definition::default() };
    let vocabulary = &Vocabulary::of(files);
    let mut compiler = Compiler {
        definition,
        defined: &defined,
        vocabulary,
        modes,
        sets: KeySet::default(),
        tokens: IndexMap::new(),
        budget,
    };

    // Compile the named rules. A rule's number is its position in `defined`, which calls rely on.
    let mut code = Vec::new();
    for (number, &Defined { rule, source }) in defined.values().enumerate() {
        let mut parser = Parser::new(rule, ignores_case, source, budget);
        let mut targets = Vec::new();
        for alternative in parser.alternatives()? {
            let end = compiler.end(number, Label::token(rule.name), &alternative.commands, source)?;
            targets.push(compiler.before(&alternative.expr, end, source)?);
        }
        code.extend(parser.code.iter().map(|&brace| (source, brace)));
        let start = compiler.add(Node::Fork { targets, is_lazy: false });
        compiler.definition.rules.push(Rule { name: rule.name.into(), start });
    }

    // Each implicit token gets a rule in the default mode. These are listed before the named rules, so they win a tie.
    for (written, terminal) in vocabulary.literals() {
        let label = vocabulary.label(terminal);
        let codes = codes_of(written);
        if !vocabulary.is_token_name(terminal) && !codes.is_empty() {
            let number = compiler.definition.rules.len();
            let end = compiler.end(number, label.clone(), &[], files[0].source)?;
            let start = compiler.before(&literal(&codes, ignores_case), end, files[0].source)?;
            compiler.definition.rules.push(Rule { name: written.into(), start });
            compiler.definition.modes[0].push(number);
        }
        compiler.tokens.insert(label, codes.into_iter().map(char::from_u32).collect());
    }

    let Compiler { mut definition, modes, sets, tokens, .. } = compiler;
    for (number, Defined { rule, .. }) in defined.values().enumerate() {
        if !rule.is_fragment {
            definition.modes[modes.get_index_of(rule.mode).unwrap_or(0)].push(number);
        }
    }
    if definition.modes[0].is_empty() {
        return Err(Error::input(format!(
            "`{}` has no lexer rules, so it does not define any source text",
            files[0].source.name
        )));
    }

    definition.doubt = doubt(files, vocabulary, &code);
    definition.sets = sets.into_iter().collect();
    definition.tokens = tokens.into_iter().map(|(label, literal)| TokenType { label, literal }).collect();
    definition.parser_rules = files.iter().flat_map(|file| &file.rules).map(|rule| rule.name.into()).collect();
    Ok(definition)
}

/// One warning about all the ways in which this lexer may differ from ANTLR's, if there are any. `code` has the opening
/// brace of each action and predicate.
fn doubt(files: &[File], vocabulary: &Vocabulary, code: &[(&Source, &str)]) -> Option<Warning> {
    // In a combined grammar, the superclass is the parser's.
    let superclass =
        files.iter().filter(|file| file.is_lexer_only).find_map(|file| Some((file.source, file.superclass?)));
    let mut warning = if let Some((_, &(source, first_use))) = vocabulary.never_made.first() {
        let tokens = some_of(vocabulary.never_made.keys().map(|token| format!("`{token}`")));
        let doubt = format!("no rule of the lexer makes {tokens}, so every text that needs such a token is rejected");
        source.warning(first_use, doubt)
    } else if let Some(&(source, brace)) = code.first() {
        let doubt =
            "the lexer's predicates are taken as true and its actions ignored, so the language may differ from ANTLR's";
        source.warning(brace, doubt)
    } else {
        let (source, name) = superclass?;
        return Some(
            source.warning(name, "the lexer's superclass is not run, so the language may differ from ANTLR's"),
        );
    };
    if !code.is_empty() {
        warning = warning.hint(format!("the lexer has code in {}, which is not run", counted(code.len(), "place")));
    }
    if let Some((_, name)) = superclass {
        warning = warning.hint(format!("the lexer's superclass `{name}` may make or change tokens, but it is not run"));
    }
    Some(warning)
}

impl Compiler<'_, '_> {
    fn add(&mut self, node: Node) -> NodeId {
        self.definition.nodes.push(node);
        NodeId::new(self.definition.nodes.len() - 1)
    }

    /// The outcome that makes the token `label`, which is added to `tokens` if it is new.
    fn token(&mut self, label: Label) -> Outcome {
        let entry = self.tokens.entry(label);
        let number = entry.index();
        entry.or_default();
        Outcome::Token(number)
    }

    /// Adds the node that ends an alternative of `rule`. It makes `token`, unless the `commands` say otherwise.
    fn end(&mut self, rule: usize, token: Label, commands: &[Command], source: &Source) -> Result<NodeId> {
        let mut ending = Ending { rule, outcome: self.token(token), hides: None, changes: Vec::new() };
        for &Command { name, argument } in commands {
            let mode = |name: &str| {
                let by_number = name.parse().ok().filter(|&number| number < self.modes.len());
                self.modes
                    .get_index_of(name)
                    .or(by_number)
                    .ok_or_else(|| source.error(name, format!("there is no mode `{name}`")))
            };
            match (name, argument) {
                ("skip", None) => ending.outcome = Outcome::Skip,
                ("more", None) => ending.outcome = Outcome::More,
                ("popMode", None) => ending.changes.push(ModeChange::Pop),
                ("pushMode", Some(name)) => ending.changes.push(ModeChange::Push(mode(name)?)),
                ("mode", Some(name)) => ending.changes.push(ModeChange::Set(mode(name)?)),
                ("channel", Some(channel)) => ending.hides = Some(!matches!(channel, "0" | "DEFAULT_TOKEN_CHANNEL")),
                ("type", Some(EOF)) => ending.outcome = Outcome::EndOfText,
                ("type", Some(token)) => {
                    ending.outcome = self.token(self.vocabulary.label(self.vocabulary.of_type(token)))
                }
                _ => {
                    return Err(
                        source.error(name, format!("`{name}` is not a lexer command, or has the wrong argument"))
                    );
                }
            }
        }
        self.definition.endings.push(ending);
        Ok(self.add(Node::Return { ending: self.definition.endings.len() - 1 }))
    }

    /// Compiles `expr` into nodes that continue at `next`, and returns the first. This is Thompson's construction, done
    /// from right to left so that each node's successor exists already.
    fn before(&mut self, expr: &Expr<Leaf>, next: NodeId, source: &Source) -> Result<NodeId> {
        self.budget.spend(cost::LOOKUP)?;
        let node = match expr {
            Expr::Leaf(Leaf::Set(set)) => Node::Read { set: self.sets.insert_full(set.clone()).0, next },
            Expr::Leaf(Leaf::EndOfText) => Node::EndOfText { next },
            Expr::Leaf(Leaf::Rule(name)) => {
                let undefined = || {
                    source
                        .error(name, format!("`{name}` is used but not defined"))
                        .suggest(name, self.defined.keys().copied())
                };
                Node::Call { rule: self.defined.get_index_of(name).ok_or_else(undefined)?, next }
            }
            Expr::Row(items) => {
                return items.iter().rev().try_fold(next, |next, item| deeper(|| self.before(item, next, source)));
            }
            Expr::Choice(alternatives) => {
                let targets = alternatives.iter().map(|each| deeper(|| self.before(&each.body, next, source)));
                Node::Fork { targets: targets.collect::<Result<_>>()?, is_lazy: false }
            }
            Expr::Repeat { body, count, span } => {
                // The span of a non-greedy repetition has two signs, as in `*?`.
                let is_lazy = span.len() > 1;

                // The body of a loop leads back to the fork, so the fork is added first and gets its targets
                // afterwards. Their order is their priority: a lazy fork prefers to leave.
                let fork = self.add(Node::Fork { targets: Vec::new(), is_lazy });
                let first = deeper(|| self.before(body, if count.most.is_none() { fork } else { next }, source))?;
                let targets = if is_lazy { vec![next, first] } else { vec![first, next] };
                self.definition.nodes[fork.index()] = Node::Fork { targets, is_lazy };
                return Ok(if count.least == 0 { fork } else { first });
            }
        };
        Ok(self.add(node))
    }
}
