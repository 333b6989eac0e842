//! Parsing a script with pest, by the rules of `grammar.pest`, and building its syntax tree.

use std::iter::Peekable;
use std::sync::Arc;

use pest::Parser as _;
use pest::iterators::Pair;

use super::scan;
use super::{
    Argument, Comparator, Expr, ExprKind, FieldExpr, Operator, Postfix, Prefix, Span, Statement, StatementKind,
    Subscript,
};
use super::{bare_fields, errors};
use crate::automaton::Budget;
use crate::error::{Result, Warning};
use crate::language::Regular;
use crate::script::{Number, Script, Value};
use crate::symbol::{Label, Word, unescaped};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
struct ScriptParser;

/// The bytes of stack that one level of brackets takes in pest and in this file, with a margin for unoptimised builds.
const STACK_PER_LEVEL: usize = 48 << 10;
/// The levels of stack that are provided beyond the depth of the brackets, for the parser's work outside any bracket.
/// It is a round figure and not tuned.
const SPARE_LEVELS: usize = 8;
/// The memory that must be free for each byte of a script, since pest keeps some hundred bytes for each token. It is a
/// round figure and not tuned.
const MEMORY_PER_BYTE: usize = 100;

/// A node of pest's parse tree.
pub(super) type Node<'a> = Pair<'a, Rule>;

/// Parses a whole script.
pub(crate) fn statements(script: &Arc<Script>, warn: &dyn Fn(Warning), budget: &Budget) -> Result<Vec<Statement>> {
    parse(script, Rule::script, warn, budget, |tree, nodes| nodes.map(|node| tree.statement(node)).collect())
}

/// Parses a script that must be a single expression.
pub(crate) fn expression(script: &Arc<Script>, budget: &Budget) -> Result<Expr> {
    parse(script, Rule::lone_value, &drop, budget, |tree, nodes| tree.expr(next(nodes)))
}

/// Whether `text` can be the name of a register or a function.
pub(crate) fn is_name(text: &str) -> bool {
    ScriptParser::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
}

/// Parses `script` by `rule`, and has `build` turn the top-level nodes into the result.
fn parse<T>(
    script: &Arc<Script>,
    rule: Rule,
    warn: &dyn Fn(Warning),
    budget: &Budget,
    build: impl FnOnce(&TreeBuilder, &mut dyn Iterator<Item = Node>) -> T,
) -> Result<T> {
    budget.reserve(script.source.text.len().saturating_mul(MEMORY_PER_BYTE))?;
    let (depth, bracket_fault) = scan::brackets(&script.source, budget.limits())?;
    let tree = TreeBuilder { script, any: Regular::label(Label::ANY), empty: Regular::empty(budget)? };

    // pest recurses at each bracket and cannot grow the stack on its way, so all that it needs is provided first.
    let stack = (depth + SPARE_LEVELS) * STACK_PER_LEVEL;
    stacker::maybe_grow(stack, stack, || match ScriptParser::parse(rule, &script.source.text) {
        Ok(nodes) => {
            for doubt in bare_fields::doubts(&script.source, nodes.clone()) {
                warn(doubt);
            }
            Ok(build(&tree, &mut nodes.filter(is_meaningful)))
        }
        Err(failure) => Err(errors::explain(&script.source, &failure, bracket_fault)),
    })
}

/// Whether the syntax tree needs `node`. Keywords and closing brackets are nodes only for pest's sake.
fn is_meaningful(node: &Node) -> bool {
    use Rule::*;
    !matches!(
        node.as_rule(),
        EOI | close_round
            | close_square
            | close_block
            | close_angle
            | print_word
            | assert_word
            | def_word
            | for_word
            | in_word
            | if_word
            | else_word
            | return_word
            | use_word
            | or_word
            | and_word
            | while_word
            | profile_word
            | try_word
            | catch_word
            | help_word
    )
}

/// The meaningful children of `node`.
pub(super) fn children(node: Node) -> impl Iterator<Item = Node> {
    node.into_inner().filter(is_meaningful)
}

/// The next of `nodes`, where `grammar.pest` guarantees that there is one.
pub(super) fn next<'a>(nodes: &mut (impl Iterator<Item = Node<'a>> + ?Sized)) -> Node<'a> {
    nodes.next().expect("grammar.pest requires this node")
}

/// The contents of a quoted symbol or text, with its escapes resolved.
fn unquoted(node: &Node) -> String {
    unescaped(&node.as_str()[1..node.as_str().len() - 1])
}

/// The span of `node`, without white space or a comment at its end.
///
/// pest includes those in the span of a rule that ends in a repetition, but not in the span of its last token.
pub(super) fn span(node: &Node) -> Span {
    if !node.as_str().ends_with([' ', '\t', '\n']) && !node.as_str().contains('#') {
        return node.as_span().start()..node.as_span().end();
    }
    let last = std::iter::successors(Some(node.clone()), |node| node.clone().into_inner().next_back()).last();
    node.as_span().start()..last.map_or(node.as_span().end(), |last| last.as_span().end())
}

/// Turns pest's nodes into the syntax tree.
pub(super) struct TreeBuilder<'a> {
    pub(super) script: &'a Arc<Script>,
    /// The language of `.`, which is built once for all its occurrences.
    any: Regular,
    /// The language of `∅`. It is built beforehand, since that needs a budget and can fail.
    empty: Regular,
}

impl TreeBuilder<'_> {
    pub(super) fn block(&self, node: Node) -> Vec<Statement> {
        children(node).map(|node| self.statement(node)).collect()
    }

    fn statement(&self, node: Node) -> Statement {
        let rule = node.as_rule();
        let span = span(&node);
        let mut parts = children(node.clone()).peekable();
        let kind = match rule {
            Rule::assignment => {
                let name = next(&mut parts).as_str().into();
                let path = self.subscripts(&mut parts);
                let operator = operator(&next(&mut parts));
                let value = self.expr(next(&mut parts));
                if path.is_empty() {
                    StatementKind::Assign { name, operator, value }
                } else {
                    StatementKind::AssignItem { name, path, operator, value }
                }
            }
            Rule::print => StatementKind::Print(parts.map(|part| self.expr(part)).collect()),
            Rule::assert => StatementKind::Assert {
                condition: self.expr(next(&mut parts)),
                message: parts.next().map(|part| self.expr(part)),
            },
            Rule::define => {
                let name = next(&mut parts).as_str().into();
                StatementKind::Define(Arc::new(self.function(name, parts, span.clone())))
            }
            Rule::attempt => StatementKind::Try {
                body: self.block(next(&mut parts)),
                message: parts.next_if(|part| part.as_rule() == Rule::name).map(|name| name.as_str().into()),
                handler: self.block(next(&mut parts)),
            },
            Rule::for_each => {
                let names = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::name))
                    .map(|name| name.as_str().into())
                    .collect();
                StatementKind::For { names, list: self.expr(next(&mut parts)), body: self.block(next(&mut parts)) }
            }
            Rule::repeat => {
                StatementKind::While { condition: self.expr(next(&mut parts)), body: self.block(next(&mut parts)) }
            }
            Rule::profile => StatementKind::Profile(self.block(next(&mut parts))),
            Rule::branch => {
                let mut branches = Vec::new();
                while let Some(condition) = parts.next_if(|part| part.as_rule() == Rule::expression) {
                    branches.push((self.expr(condition), self.block(next(&mut parts))));
                }
                StatementKind::If { branches, otherwise: parts.next().map_or(Vec::new(), |block| self.block(block)) }
            }
            Rule::give_back => StatementKind::Return(self.expr(next(&mut parts))),
            Rule::include => StatementKind::Use(unquoted(&next(&mut parts))),
            Rule::help => StatementKind::Help(parts.next().map(|topic| topic.as_str().to_owned())),
            Rule::registers => StatementKind::Registers,
            _ => StatementKind::Show(self.expr(node)),
        };
        Statement { kind, span }
    }

    /// The subscripts that `parts` begins with.
    fn subscripts<'a>(&self, parts: &mut Peekable<impl Iterator<Item = Node<'a>>>) -> Vec<Subscript> {
        let mut subscripts = Vec::new();
        while let Some(index) = parts.next_if(|part| part.as_rule() == Rule::index) {
            let mut within = children(index).peekable();
            let from = within.next_if(|part| part.as_rule() != Rule::colon).map(|from| self.expr(from));
            subscripts.push(match (from, within.next()) {
                (Some(position), None) => Subscript::Item(position),
                (from, _) => Subscript::Slice { from, to: within.next().map(|to| self.expr(to)) },
            });
        }
        subscripts
    }

    /// The expression of a node at any level of precedence.
    pub(super) fn expr(&self, mut node: Node) -> Expr {
        use Rule::*;
        // pest makes a node for every level of precedence. A level without an operator has one child, and is skipped.
        while matches!(
            node.as_rule(),
            expression
                | conjunction
                | comparison
                | composition
                | restriction
                | union
                | chain
                | side_chain
                | sequence
                | side_sequence
                | mark
                | factor
        ) {
            let mut inner = node.clone().into_inner();
            if inner.len() > 1 {
                break;
            }
            node = next(&mut inner);
        }
        let all = |node: Node| children(node).map(|part| self.expr(part)).collect();
        let span = span(&node);
        let kind = match node.as_rule() {
            expression => ExprKind::Or(all(node)),
            conjunction => ExprKind::And(all(node)),
            comparison => self.comparison(node),
            union => ExprKind::Union(all(node)),
            restriction => {
                let mut parts = children(node);
                self.rule(next(&mut parts), next(&mut parts))
            }
            composition => ExprKind::Compose(all(node)),
            chain | side_chain | sequence | side_sequence | mark | factor => return operation(self.operand(node)),
            group => self.expr(next(&mut children(node))).kind,
            list => ExprKind::List(children(node).map(|item| self.item(item)).collect()),
            map => ExprKind::Map(children(node).map(|part| self.entry(part)).collect()),
            lambda => self.lambda(node),
            call => {
                let mut parts = children(node);
                ExprKind::Call {
                    name: next(&mut parts).as_str().into(),
                    arguments: parts.map(|part| self.argument(part)).collect(),
                }
            }
            structured => self.structured(node),
            inline_grammar => ExprKind::Grammar(self::span(&next(&mut children(node)))),
            pattern => ExprKind::Pattern(span.start + 1..span.end - 1),
            register | name => ExprKind::Register(node.as_str().into()),
            _ => ExprKind::Constant(self.constant(&node)),
        };
        Expr { kind, span }
    }

    /// The key and the value of one entry of a map.
    fn entry(&self, node: Node) -> (Expr, Expr) {
        let mut parts = children(node).filter(|part| part.as_rule() != Rule::colon);
        (self.expr(next(&mut parts)), self.item(next(&mut parts)))
    }

    /// The value of a literal. What no other arm matches is the empty string, `ε` or `''`.
    fn constant(&self, node: &Node) -> Value {
        match (node.as_rule(), node.as_str()) {
            (Rule::any, _) => self.any.clone().into(),
            (Rule::text, _) => Value::Text(unquoted(node).into(), self.script.folder.clone()),
            (Rule::number, digits) => Number::parse(digits).into(),
            (Rule::symbol, quoted) if quoted != "''" => Label::plain(&unquoted(node)).into(),
            (_, "true") => true.into(),
            (_, "false") => false.into(),
            (_, "∅" | "empty") => self.empty.clone().into(),
            _ => Word::default().into(),
        }
    }

    /// A comparison, or a lone operand, with any number of `not` before it.
    fn comparison(&self, node: Node) -> ExprKind {
        let mut parts = children(node).peekable();
        let times = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::not_word)).count();
        let mut operand = self.expr(next(&mut parts));
        if let Some(sign) = parts.next() {
            let comparator = match sign.as_str() {
                "==" => Comparator::Equal,
                "!=" => Comparator::Unequal,
                "<=" => Comparator::AtMost,
                ">=" => Comparator::AtLeast,
                "<" => Comparator::Less,
                ">" => Comparator::Greater,
                _ => Comparator::In,
            };
            let right = self.expr(next(&mut parts));
            operand = Expr {
                span: operand.span.start..right.span.end,
                kind: ExprKind::Compare(Box::new(operand), comparator, Box::new(right)),
            };
        }
        if times == 0 { operand.kind } else { ExprKind::Not { times, operand: Box::new(operand) } }
    }

    /// A chain, a sequence or a factor within an operation.
    ///
    /// Even an operand without operators becomes a `Factor`, since that is where both readings look for operands.
    fn operand(&self, mut node: Node) -> Expr {
        while matches!(node.as_rule(), Rule::chain | Rule::side_chain | Rule::sequence | Rule::side_sequence)
            && node.clone().into_inner().len() == 1
        {
            node = next(&mut node.into_inner());
        }
        let span = span(&node);
        let kind = match node.as_rule() {
            Rule::chain | Rule::side_chain => {
                let mut parts = children(node).peekable();
                let first = Box::new(self.signed(&mut parts));
                let rest = std::iter::from_fn(|| Some((operator(&parts.next()?)?, self.signed(&mut parts))));
                ExprKind::Chain(first, rest.collect())
            }
            Rule::sequence | Rule::side_sequence | Rule::mark => {
                ExprKind::Sequence(children(node).map(|factor| self.operand(factor)).collect())
            }
            _ => self.factor(node),
        };
        Expr { kind, span }
    }

    /// The next operand of `parts`, with the minus signs before it.
    fn signed<'a>(&self, parts: &mut Peekable<impl Iterator<Item = Node<'a>>>) -> Expr {
        let times = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::minus)).count();
        let operand = self.operand(next(parts));
        if times == 0 {
            operand
        } else {
            Expr { span: operand.span.clone(), kind: ExprKind::Negated { times, operand: Box::new(operand) } }
        }
    }

    /// An operand with its prefixes, indices and postfixes.
    fn factor(&self, node: Node) -> ExprKind {
        let mut parts = children(node.clone()).peekable();
        let prefix = |part: Node| if part.as_str() == "~" { Prefix::Complement } else { Prefix::Containment };
        let prefixes =
            std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::prefix)).map(prefix).collect();
        let mut base = self.expr(next(&mut parts));
        let subscripts = self.subscripts(&mut parts);
        let indices = children(node).filter(|part| part.as_rule() == Rule::index);
        if let Some(last) = indices.take(subscripts.len()).last() {
            let span = base.span.start..span(&last).end;
            base = Expr { kind: ExprKind::Index(Box::new(base), subscripts), span };
        }
        let postfix = |part: Node| match (part.as_rule(), part.as_str()) {
            (Rule::index, _) => Postfix::Index,
            (Rule::pair, _) => Postfix::Pair(self.operand(part)),
            (Rule::postfix, "*") => Postfix::Star,
            (Rule::postfix, "+") => Postfix::Plus,
            (Rule::postfix, "?") => Postfix::Question,
            (Rule::postfix, "%") => Postfix::Percent,
            (Rule::postfix, _) => Postfix::Slash,
            _ => {
                let mut parts = children(part).peekable();
                match parts.next_if(|part| part.as_rule() == Rule::bounds) {
                    Some(bounds) => self.bounds(bounds),
                    None => Postfix::Power(self.signed(&mut parts)),
                }
            }
        };
        ExprKind::Factor { prefixes, base: Arc::new(base), postfixes: parts.map(postfix).collect() }
    }

    /// The repetition `^{n}`, or `^{least,most}` with either bound missing.
    fn bounds(&self, node: Node) -> Postfix {
        let mut parts = children(node).peekable();
        let least = parts.next_if(|part| part.as_rule() != Rule::comma).map(|least| self.expr(least));
        match (least, parts.next()) {
            (Some(exactly), None) => Postfix::Power(Expr {
                span: exactly.span.clone(),
                kind: ExprKind::Factor { prefixes: Vec::new(), base: Arc::new(exactly), postfixes: Vec::new() },
            }),
            (least, _) => Postfix::Between(least, parts.next().map(|most| self.expr(most))),
        }
    }

    fn argument(&self, node: Node) -> Argument {
        let span = span(&node);
        let mut parts = children(node).peekable();
        let name = parts.next_if(|part| part.as_rule() == Rule::name).map(|name| name.as_str().into());
        Argument { name, value: self.expr(next(&mut parts)), span }
    }

    /// A structured symbol, which is a constant unless some field is computed.
    fn structured(&self, node: Node) -> ExprKind {
        let fields: Vec<FieldExpr> = children(node).map(|part| self.field(part)).collect();
        let fixed = |field: &FieldExpr| if let FieldExpr::Fixed(field) = field { Some(field.clone()) } else { None };
        match fields.iter().map(fixed).collect::<Option<Vec<_>>>() {
            Some(fields) => ExprKind::Constant(Label::with_fields(fields).into()),
            None => ExprKind::Structured(fields),
        }
    }

    fn field(&self, node: Node) -> FieldExpr {
        match node.as_rule() {
            Rule::wildcard => FieldExpr::Fixed(None),
            Rule::bare_field => FieldExpr::Fixed(Some(node.as_str().into())),
            Rule::symbol => FieldExpr::Fixed(Some(unquoted(&node).into())),
            _ => FieldExpr::Computed(self.expr(node)),
        }
    }
}

/// The operator of a chain or an assignment. `None` for a plain `=`.
fn operator(node: &Node) -> Option<Operator> {
    match node.as_str() {
        "&" | "&=" => Some(Operator::Intersection),
        "-" | "-=" => Some(Operator::Difference),
        "|=" => Some(Operator::Union),
        "+=" => Some(Operator::Addition),
        _ => None,
    }
}

/// Wraps `expr`, the reading as a language, in an `Operation` together with its arithmetic reading and its first
/// operand, whose value will choose between the two.
fn operation(expr: Expr) -> Expr {
    let mut leftmost = &expr;
    let first = loop {
        leftmost = match &leftmost.kind {
            ExprKind::Chain(first, _) | ExprKind::Negated { operand: first, .. } => first,
            ExprKind::Sequence(factors) => &factors[0],
            ExprKind::Factor { base, .. } => break base.clone(),
            _ => return expr,
        };
    };
    let span = expr.span.clone();
    let of_numbers = super::arithmetic::formula(&expr);
    Expr { kind: ExprKind::Operation { first, of_languages: Box::new(expr), of_numbers }, span }
}
