//! Warning of a field such as the `X` in `def f(X) = <X,1>`. It is the text "X", but `$X` was most likely meant.

use pest::iterators::{Pair, Pairs};

use super::parse::Rule;
use crate::error::{Source, Warning};

/// A parameter or a loop variable.
struct Variable<'a> {
    name: &'a str,
    /// What the warning calls the variable: "parameter" or "loop variable".
    kind: &'static str,
    /// The bytes of the function's or the loop's body.
    scope: std::ops::Range<usize>,
    has_warned: bool,
}

/// One warning for each variable whose name stands as a bare field within its scope.
pub(super) fn doubts(source: &Source, script: Pairs<Rule>) -> Vec<Warning> {
    let mut variables: Vec<Variable> = Vec::new();
    let mut doubts = Vec::new();
    if !source.text.contains('<') {
        return doubts;
    }

    // Nodes come in the order of the text, so `variables` is a stack with the innermost scope on top.
    for node in script.flatten() {
        let start = node.as_span().start();
        while variables.last().is_some_and(|innermost| innermost.scope.end <= start) {
            variables.pop();
        }
        match node.as_rule() {
            Rule::define | Rule::lambda | Rule::for_each => variables.extend(variables_of(node)),
            Rule::bare_field => {
                let name = node.as_str();
                let meant = variables.iter_mut().rfind(|known| known.name == name && known.scope.contains(&start));
                if let Some(variable) = meant.filter(|variable| !variable.has_warned) {
                    variable.has_warned = true;
                    let doubt = format!("this field is the text `{name}`, and not the value of the {}", variable.kind);
                    doubts.push(
                        source.warning(name, doubt).hint(format!("the value is `${name}`, and the text `'{name}'`")),
                    );
                }
            }
            _ => {}
        }
    }
    doubts
}

/// The parameters of a `def`, or the variables of a `for`.
fn variables_of(statement: Pair<Rule>) -> Vec<Variable> {
    let is_loop = statement.as_rule() == Rule::for_each;
    let parts: Vec<Pair<Rule>> = statement.into_inner().collect();
    let Some(body) = parts.last().map(Pair::as_span) else { return Vec::new() };
    let mut variables = Vec::new();
    for part in parts {
        let (name, kind) = match part.as_rule() {
            Rule::name if is_loop => (Some(part), "loop variable"),
            Rule::parameter => (part.into_inner().next(), "parameter"),
            _ => continue,
        };
        if let Some(name) = name {
            variables.push(Variable { name: name.as_str(), kind, scope: body.start()..body.end(), has_warned: false });
        }
    }
    variables
}
