//! Building the syntax tree of a function, with or without a name.

use smol_str::SmolStr;

use super::parse::{Node, Rule, TreeBuilder, children, next, span};
use super::{ExprKind, Function, Span, Statement, StatementKind};

impl TreeBuilder<'_> {
    /// The function of a `def`, from its parameters and its body. `whole` is the span of the `def`.
    pub(super) fn function<'a>(&self, name: SmolStr, parts: impl Iterator<Item = Node<'a>>, whole: Span) -> Function {
        let mut parameters = Vec::new();
        let mut body = Vec::new();
        for part in parts {
            match part.as_rule() {
                Rule::parameter => {
                    let mut parts = children(part);
                    parameters.push((next(&mut parts).as_str().into(), parts.next().map(|default| self.expr(default))));
                }
                Rule::block => body = self.block(part),
                // `def f(x) = e` is short for `def f(x) { return e }`.
                _ => body.push(Statement { span: span(&part), kind: StatementKind::Return(self.expr(part)) }),
            }
        }
        let script = self.script.clone();
        Function { name, captured: None, parameters: parameters.into(), body: body.into(), script, span: whole }
    }

    /// An anonymous function, with the names of the registers that it may need to keep.
    pub(super) fn lambda(&self, node: Node) -> ExprKind {
        let whole = span(&node);
        let text = self.script.source.text[whole.clone()].split_whitespace().collect::<Vec<_>>().join(" ");
        let function = self.function(text.into(), children(node.clone()), whole);

        let mut names: Vec<SmolStr> = Vec::new();
        for inner in node.into_inner().flatten() {
            let is_name = matches!(inner.as_rule(), Rule::name | Rule::register | Rule::callee);
            if is_name && !function.parameters.iter().any(|(parameter, _)| parameter == inner.as_str()) {
                names.push(inner.as_str().into());
            }
        }
        names.sort_unstable();
        names.dedup();
        ExprKind::Lambda(function, names)
    }
}
