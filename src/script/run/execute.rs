//! Running statements.

use std::sync::Arc;

use smol_str::SmolStr;

use super::library;
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, ErrorKind, Result};
use crate::script::syntax::parse;
use crate::script::syntax::{Expr, ExprKind, Function, Statement, StatementKind};
use crate::script::{Echo, Host, Registers, Scope, Script, Value, habits, help, work};

pub(crate) fn run(
    script: &Arc<Script>,
    registers: &mut Registers,
    echo: Echo,
    host: &dyn Host,
    budget: &Budget,
) -> Result<()> {
    Frame { registers, globals: None, script, host, budget, calls: 0 }.script(echo, &mut Vec::new())
}

pub(crate) fn call(function: &Function, mut locals: Registers, caller: &Scope) -> Result<Value> {
    let &Scope { globals, host, budget, calls, .. } = caller;
    let mut frame = Frame {
        registers: &mut locals,
        globals: Some(globals),
        script: &function.script,
        host,
        budget,
        calls: one_deeper(calls, budget)?,
    };
    for (name, default) in &function.parameters {
        if let Some(default) = default.as_ref().filter(|_| !frame.registers.contains_key(name)) {
            let value = frame.scope().evaluate(default)?;
            frame.registers.insert(name.clone(), value);
        }
    }
    Ok(frame.block(&function.body, Echo::Values, &mut Vec::new())?.unwrap_or(Value::Nothing))
}

pub(crate) fn one_deeper(calls: usize, budget: &Budget) -> Result<usize> {
    match budget.limits().max_calls {
        limit if calls >= limit => {
            Err(Error::limit(format!("the limit of {limit} nested calls was reached (--max-calls)")))
        }
        _ => Ok(calls + 1),
    }
}

/// A running script or function.
struct Frame<'a> {
    registers: &'a mut Registers,
    /// Within a function, the registers of the top level, which it can read but not change.
    globals: Option<&'a Registers>,
    script: &'a Arc<Script>,
    host: &'a dyn Host,
    budget: &'a Budget,
    calls: usize,
}

/// The scripts whose `use` is under way.
type InUse = Vec<library::Identity>;

impl Frame<'_> {
    fn scope(&self) -> Scope<'_> {
        let (globals, locals) =
            self.globals.map_or((&*self.registers, None), |globals| (globals, Some(&*self.registers)));
        Scope { globals, locals, script: self.script, host: self.host, budget: self.budget, calls: self.calls }
    }

    fn script(&mut self, echo: Echo, in_use: &mut InUse) -> Result<()> {
        if work::is_saved_work(&self.script.source.text) {
            self.registers.extend(work::restore(self.script, self.budget)?);
            return Ok(());
        }
        let statements = parse::statements(self.script, &|doubt| self.host.warn(doubt), self.budget)?;
        for doubt in habits::doubts(&self.script.source) {
            self.host.warn(doubt);
        }
        self.block(&statements, echo, in_use).map(drop)
    }

    /// Gives the value of a `return`.
    fn block(&mut self, statements: &[Statement], echo: Echo, in_use: &mut InUse) -> Result<Option<Value>> {
        self.budget.spend(cost::LOOKUP)?;
        for statement in statements {
            let result = deeper(|| self.statement(statement, echo, in_use));
            if let Some(value) = self.scope().at(&statement.span, result)? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn statement(&mut self, statement: &Statement, echo: Echo, in_use: &mut InUse) -> Result<Option<Value>> {
        let scope = self.scope();
        match &statement.kind {
            StatementKind::Assign { name, operator, value } => {
                let span = statement.span.start..statement.span.start + name.len();
                let value = match operator {
                    None => scope.evaluate(value)?,
                    Some(operator) => scope.update(&scope.at(&span, scope.lookup(name))?, &span, *operator, value)?,
                };
                if echo == Echo::Assignments {
                    self.host.print(&format!("{name} = {}", value.summary(self.budget)?))?;
                }
                self.registers.insert(name.clone(), value);
            }
            StatementKind::Print(values) => {
                let shown =
                    values.iter().map(|value| scope.evaluate(value)?.show_within(self.host.width(), self.budget));
                self.host.print(&shown.collect::<Result<Vec<_>>>()?.join(" "))?;
            }
            StatementKind::Show(value) => match scope.evaluate(value)? {
                Value::Nothing => {}
                value => self.host.print(&value.show_within(self.host.width(), self.budget)?)?,
            },
            StatementKind::Assert { condition, message } => assert(&scope, condition, message.as_ref())?,
            StatementKind::For { names, list, body } => {
                let items = scope.evaluate(list)?;
                for item in scope.at(&list.span, items.to_list())? {
                    let bound = self.bind(names, item);
                    self.scope().at(&list.span, bound)?;
                    if let Some(value) = self.block(body, Echo::Values, in_use)? {
                        return Ok(Some(value));
                    }
                }
            }
            StatementKind::If { branches, otherwise } => {
                let chosen = branches.iter().find_map(|(condition, body)| {
                    scope.truth(condition).map(|holds| holds.then_some(body)).transpose()
                });
                return self.block(chosen.transpose()?.unwrap_or(otherwise), Echo::Values, in_use);
            }
            StatementKind::Return(value) if self.globals.is_some() => return scope.evaluate(value).map(Some),
            StatementKind::Return(_) => return Err(Error::input("`return` stands only within a `def`")),
            StatementKind::Define(_) | StatementKind::Use(_) if self.globals.is_some() => {
                return Err(Error::input("`def` and `use` cannot stand within a `def`"));
            }
            StatementKind::Define(function) => {
                _ = self.registers.insert(function.name.clone(), Value::Function(function.clone()))
            }
            StatementKind::Use(name) => self.include(name, in_use)?,
            StatementKind::Help(topic) => self.host.print(&help::on(topic.as_deref(), &scope)?)?,
            StatementKind::Registers => {
                for (name, value) in self.registers.iter() {
                    self.host.print(&format!("{name} = {}", value.summary(self.budget)?))?;
                }
            }
        }
        Ok(None)
    }

    fn bind(&mut self, names: &[SmolStr], item: &Value) -> Result<()> {
        let values = if names.len() == 1 { std::slice::from_ref(item) } else { item.to_list()? };
        if values.len() != names.len() {
            return Err(Error::input(format!(
                "expected lists of {} items, but found one of {}",
                names.len(),
                values.len()
            )));
        }
        self.registers.extend(names.iter().cloned().zip(values.iter().cloned()));
        Ok(())
    }

    fn include(&mut self, name: &str, in_use: &mut InUse) -> Result<()> {
        let (script, identity) = library::load(name, self.script, self.budget)?;
        if in_use.contains(&identity) {
            let cycle = format!("`{}` uses itself, directly or through other files", script.source.name);
            return Err(Error::limit(format!("{cycle}, and so passes any limit on nested calls (--max-calls)")));
        }
        let calls = one_deeper(self.calls, self.budget)?;
        in_use.push(identity);
        Frame { registers: self.registers, script: &script, calls, ..*self }.script(Echo::Values, in_use)?;
        in_use.pop();
        Ok(())
    }
}

fn assert(scope: &Scope, condition: &Expr, message: Option<&Expr>) -> Result<()> {
    let reason = match &condition.kind {
        ExprKind::And(all) => {
            for each in all {
                deeper(|| assert(scope, each, message))?;
            }
            return Ok(());
        }
        ExprKind::Compare(left, comparator, right) => {
            let relation = scope.relation(left, *comparator, right)?;
            if scope.at(&condition.span, relation.holds())? {
                return Ok(());
            }
            Some(relation.explain()?)
        }
        _ if scope.truth(condition)? => return Ok(()),
        _ => None,
    };
    let message = message.map(|message| scope.evaluate(message)?.show(scope.budget)).transpose()?;
    let parts: Vec<String> = [Some("assertion failed".to_owned()), message, reason].into_iter().flatten().collect();
    scope.at(&condition.span, Err(Error::new(ErrorKind::Assertion, parts.join(": "))))
}
