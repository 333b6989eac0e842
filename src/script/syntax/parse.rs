//! From pest's parse of `grammar.pest` to the syntax tree.

use std::iter::Peekable;
use std::sync::Arc;

use pest::Parser as _;
use pest::iterators::Pair;

use super::scan;
use super::{
    Argument, Comparator, Expr, ExprKind, FieldExpr, Function, Operator, Postfix, Prefix, Span, Statement,
    StatementKind,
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

/// The stack that one level of brackets takes in pest and here, with a margin for unoptimised builds.
const STACK_PER_LEVEL: usize = 48 << 10;

pub(super) type Node<'a> = Pair<'a, Rule>;

pub(crate) fn statements(script: &Arc<Script>, warn: &dyn Fn(Warning), budget: &Budget) -> Result<Vec<Statement>> {
    parse(script, Rule::script, warn, budget, |tree, nodes| nodes.map(|node| tree.statement(node)).collect())
}

pub(crate) fn expression(script: &Arc<Script>, budget: &Budget) -> Result<Expr> {
    parse(script, Rule::lone_value, &drop, budget, |tree, nodes| tree.expr(next(nodes)))
}

pub(crate) fn is_name(text: &str) -> bool {
    ScriptParser::parse(Rule::name, text).is_ok_and(|name| name.as_str() == text)
}

fn parse<T>(
    script: &Arc<Script>,
    rule: Rule,
    warn: &dyn Fn(Warning),
    budget: &Budget,
    build: impl FnOnce(&Tree, &mut dyn Iterator<Item = Node>) -> T,
) -> Result<T> {
    // pest keeps some hundred bytes for each token.
    budget.reserve(script.source.text.len().saturating_mul(100))?;
    let (depth, bracket_fault) = scan::brackets(&script.source, budget.limits())?;
    let tree = Tree { script, any: Regular::label(Label::ANY), empty: Regular::empty(budget)? };
    let stack = (depth + 8) * STACK_PER_LEVEL;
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

/// Drops the nodes that exist only for pest's sake.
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
            | help_word
    )
}

pub(super) fn children(node: Node) -> impl Iterator<Item = Node> {
    node.into_inner().filter(is_meaningful)
}

pub(super) fn next<'a>(nodes: &mut (impl Iterator<Item = Node<'a>> + ?Sized)) -> Node<'a> {
    nodes.next().expect("grammar.pest requires this node")
}

fn unquoted(node: &Node) -> String {
    unescaped(&node.as_str()[1..node.as_str().len() - 1])
}

/// pest's spans take in the space and comment after a repetition; that of the last token does not.
pub(super) fn span(node: &Node) -> Span {
    if !node.as_str().ends_with([' ', '\t', '\n']) && !node.as_str().contains('#') {
        return node.as_span().start()..node.as_span().end();
    }
    let last = std::iter::successors(Some(node.clone()), |node| node.clone().into_inner().next_back()).last();
    node.as_span().start()..last.map_or(node.as_span().end(), |last| last.as_span().end())
}

pub(super) struct Tree<'a> {
    script: &'a Arc<Script>,
    any: Regular,
    empty: Regular,
}

impl Tree<'_> {
    fn block(&self, node: Node) -> Vec<Statement> {
        children(node).map(|node| self.statement(node)).collect()
    }

    fn statement(&self, node: Node) -> Statement {
        let rule = node.as_rule();
        let span = span(&node);
        let mut parts = children(node.clone()).peekable();
        let kind = match rule {
            Rule::assignment => {
                let name = next(&mut parts).as_str().into();
                StatementKind::Assign {
                    name,
                    operator: operator(&next(&mut parts)),
                    value: self.expr(next(&mut parts)),
                }
            }
            Rule::print => StatementKind::Print(parts.map(|part| self.expr(part)).collect()),
            Rule::assert => StatementKind::Assert {
                condition: self.expr(next(&mut parts)),
                message: parts.next().map(|part| self.expr(part)),
            },
            Rule::define => StatementKind::Define(Arc::new(self.function(parts, span.clone()))),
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

    fn function<'a>(&self, mut parts: impl Iterator<Item = Node<'a>>, whole: Span) -> Function {
        let name = next(&mut parts).as_str().into();
        let mut parameters = Vec::new();
        let mut body = Vec::new();
        for part in parts {
            match part.as_rule() {
                Rule::parameter => {
                    let mut parts = children(part);
                    parameters.push((next(&mut parts).as_str().into(), parts.next().map(|default| self.expr(default))));
                }
                Rule::block => body = self.block(part),
                _ => body.push(Statement { span: span(&part), kind: StatementKind::Return(self.expr(part)) }),
            }
        }
        Function { name, parameters, body, script: self.script.clone(), span: whole }
    }

    pub(super) fn expr(&self, mut node: Node) -> Expr {
        use Rule::*;
        // A level of precedence that has no operator is just its operand.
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

    /// A chain, sequence or factor as part of an operation. Even a lone operand becomes a factor.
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

    /// The next operand, with the minus signs before it.
    fn signed<'a>(&self, parts: &mut Peekable<impl Iterator<Item = Node<'a>>>) -> Expr {
        let times = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::minus)).count();
        let operand = self.operand(next(parts));
        if times == 0 {
            operand
        } else {
            Expr { span: operand.span.clone(), kind: ExprKind::Negated { times, operand: Box::new(operand) } }
        }
    }

    fn factor(&self, node: Node) -> ExprKind {
        let mut parts = children(node).peekable();
        let prefix = |part: Node| if part.as_str() == "~" { Prefix::Complement } else { Prefix::Containment };
        let prefixes =
            std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::prefix)).map(prefix).collect();
        let mut base = self.expr(next(&mut parts));
        let indices: Vec<Node> = std::iter::from_fn(|| parts.next_if(|part| part.as_rule() == Rule::index)).collect();
        if let Some(last) = indices.last() {
            let span = base.span.start..span(last).end;
            let positions = indices.into_iter().map(|index| self.expr(next(&mut children(index)))).collect();
            base = Expr { kind: ExprKind::Index(Box::new(base), positions), span };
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

fn operator(node: &Node) -> Option<Operator> {
    match node.as_str() {
        "&" | "&=" => Some(Operator::Intersection),
        "-" | "-=" => Some(Operator::Difference),
        "|=" => Some(Operator::Union),
        "+=" => Some(Operator::Addition),
        _ => None,
    }
}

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
