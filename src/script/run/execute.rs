//! Runs the statements of scripts and of the functions that they define.

use std::sync::Arc;

use smol_str::SmolStr;

use super::library;
use super::steps::{Line, Turn};
use crate::automaton::{Budget, cost, deeper};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, foma};
use crate::script::profile::{Profile, Profiling};
use crate::script::syntax::parse;
use crate::script::syntax::{Expr, ExprKind, Function, Span, Statement, StatementKind};
use crate::script::{Echo, Host, Registers, Scope, Script, Value, habits, help, path_in, work};

/// Runs a whole script at the top level, with `registers` as its variables.
pub(crate) fn run(
    script: &Arc<Script>,
    registers: &mut Registers,
    echo: Echo,
    host: &dyn Host,
    budget: &Budget,
) -> Result<()> {
    Frame { registers, globals: None, script, host, budget, calls: 0, is_in_loop: false }.script(echo, &mut Vec::new())
}

/// Calls a function that a script has defined. `locals` holds the arguments that were given.
pub(crate) fn call(function: &Function, mut locals: Registers, caller: &Scope) -> Result<Value> {
    let &Scope { globals, host, budget, calls, .. } = caller;
    if let Some(captured) = &function.captured {
        locals.extend(captured.registers.clone());
    }
    let mut frame = Frame {
        registers: &mut locals,
        globals: Some(globals),
        script: &function.script,
        host,
        budget,
        calls: one_deeper(calls, budget)?,
        is_in_loop: false,
    };

    // Defaults are evaluated at each call and in the new frame, so one can refer to the parameters before it.
    for (name, default) in function.parameters.iter() {
        if let Some(default) = default.as_ref().filter(|_| !frame.registers.contains_key(name)) {
            let value = frame.scope().evaluate(default)?;
            frame.registers.insert(name.clone(), value);
        }
    }
    Ok(match frame.block(&function.body, Echo::Values, &mut Vec::new())? {
        Onward::Return(value) => value,
        _ => Value::Nothing,
    })
}

/// Gives the depth of calls within one more call or `use`. It is an error if that passes the limit.
pub(crate) fn one_deeper(calls: usize, budget: &Budget) -> Result<usize> {
    match budget.limits().max_calls {
        limit if calls >= limit => {
            Err(Error::limit(format!("the limit of {limit} nested calls was reached (--max-calls)")))
        }
        _ => Ok(calls + 1),
    }
}

/// A running script or function.
pub(super) struct Frame<'a> {
    pub registers: &'a mut Registers,
    /// Within a function, the registers of the top level, which it can read but not change.
    globals: Option<&'a Registers>,
    script: &'a Arc<Script>,
    host: &'a dyn Host,
    pub budget: &'a Budget,
    /// The number of calls and of `use` statements that this frame is within.
    calls: usize,
    /// Whether `break` and `continue` are allowed here.
    is_in_loop: bool,
}

/// Where the script goes on after a statement.
enum Onward {
    Next,
    Break,
    Continue,
    Return(Value),
}

/// The scripts whose `use` is under way.
type InUse = Vec<library::Identity>;

impl Frame<'_> {
    /// The view of this frame in which expressions are evaluated.
    pub(super) fn scope(&self) -> Scope<'_> {
        let (globals, locals) =
            self.globals.map_or((&*self.registers, None), |globals| (globals, Some(&*self.registers)));
        Scope { globals, locals, script: self.script, host: self.host, budget: self.budget, calls: self.calls }
    }

    /// Parses and runs the frame's script. If the file is saved work, its registers are restored instead.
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

    /// Runs `statements` until they end, or until one of them breaks, continues or returns.
    fn block(&mut self, statements: &[Statement], echo: Echo, in_use: &mut InUse) -> Result<Onward> {
        let script = self.script;
        let host = self.host;
        let budget = self.budget;
        budget.spend(cost::LOOKUP)?;
        for statement in statements {
            let line = Line { script: script.clone(), span: statement.span.clone() };
            let run = || budget.at_line(line, || deeper(|| self.statement(statement, echo, in_use)));
            let result = match host.profile() {
                Some(profile) => profile.line(script, statement.span.start, budget, run),
                None => run(),
            };
            match self.scope().at(&statement.span, result)? {
                Onward::Next => {}
                leaving => return Ok(leaving),
            }
        }
        Ok(Onward::Next)
    }

    fn statement(&mut self, statement: &Statement, echo: Echo, in_use: &mut InUse) -> Result<Onward> {
        let scope = self.scope();
        match &statement.kind {
            StatementKind::Assign { name, operator, value } => {
                self.assign(name, &(statement.span.start..statement.span.start + name.len()), *operator, value)?;
                if echo == Echo::Assignments {
                    self.host.print(&format!("{name} = {}", self.registers[name].summary(self.budget)?))?;
                }
            }
            StatementKind::AssignItem { name, path, operator, value } => {
                let span = statement.span.start..statement.span.start + name.len();
                self.assign_item((name, &span), path, *operator, value)?;
            }
            StatementKind::Try { body, message, handler } => {
                return self.attempt(body, message.as_ref(), handler, in_use);
            }
            StatementKind::Print(values) => {
                let shown =
                    values.iter().map(|value| scope.evaluate(value)?.show_within(self.host.width(), self.budget));
                self.host.print(&shown.collect::<Result<Vec<_>>>()?.join(" "))?;
            }

            // `break` and `continue` are not keywords, so if a register has such a name, it is shown like any other.
            StatementKind::Show(Expr { kind: ExprKind::Register(name), .. })
                if matches!(name.as_str(), "break" | "continue") && scope.register(name).is_none() =>
            {
                if !self.is_in_loop {
                    return Err(Error::input(format!("`{name}` can be used only within a loop")));
                }
                return Ok(if name == "break" { Onward::Break } else { Onward::Continue });
            }
            StatementKind::Show(value) => match scope.evaluate(value)? {
                Value::Nothing => {}
                value => self.host.print(&value.show_within(self.host.width(), self.budget)?)?,
            },
            StatementKind::Assert { condition, message } => assert(&scope, condition, message.as_ref())?,
            StatementKind::For { names, list, body } => return self.for_each(names, list, body, in_use),
            StatementKind::While { condition, body } => {
                while self.scope().truth(condition)? {
                    match self.turn(body, in_use)? {
                        Onward::Next | Onward::Continue => {}
                        Onward::Break => break,
                        returning => return Ok(returning),
                    }
                }
            }
            StatementKind::Profile(body) => {
                let host = Profiling { host: self.host, profile: Profile::default() };
                let result = Frame { registers: self.registers, host: &host, ..*self }.block(body, echo, in_use);

                // The report is printed after an error too. It matters most when a limit or Ctrl-C has ended the work.
                self.host.print(&host.profile.report())?;
                return result;
            }
            StatementKind::If { branches, otherwise } => {
                let chosen = branches.iter().find_map(|(condition, body)| {
                    scope.truth(condition).map(|holds| holds.then_some(body)).transpose()
                });
                return self.block(chosen.transpose()?.unwrap_or(otherwise), Echo::Values, in_use);
            }
            StatementKind::Return(value) if self.globals.is_some() => return scope.evaluate(value).map(Onward::Return),
            StatementKind::Return(_) => return Err(Error::input("`return` can be used only within a `def`")),
            StatementKind::Define(_) | StatementKind::Use(_) if self.globals.is_some() => {
                return Err(Error::input("`def` and `use` cannot be used within a `def`"));
            }
            StatementKind::Define(function) => {
                _ = self.registers.insert(function.name.clone(), Value::Function(function.clone()))
            }
            StatementKind::Use(name) => self.include(name, &statement.span, in_use)?,
            StatementKind::Help(topic) => self.host.print(&help::on(topic.as_deref(), &scope)?)?,
            StatementKind::Registers => {
                for (name, value) in self.registers.iter() {
                    self.host.print(&format!("{name} = {}", value.summary(self.budget)?))?;
                }
            }
        }
        Ok(Onward::Next)
    }

    /// Runs a `for` loop.
    fn for_each(&mut self, names: &[SmolStr], list: &Expr, body: &[Statement], in_use: &mut InUse) -> Result<Onward> {
        let items = self.scope().evaluate(list)?;
        let budget = self.budget;
        // With several variables, the loop over a map takes each key together with its value.
        let items = match &items {
            Value::Map(map) if names.len() > 1 => {
                map.entries().map(|(key, value)| Value::list([key.clone(), value.clone()])).collect()
            }
            other => self.scope().at(&list.span, other.items(budget))?,
        };
        for item in items.iter() {
            let variables = self.scope().at(&list.span, bound(names, item))?;
            self.registers.extend(variables.iter().cloned());
            match budget.doing(Turn(variables), || self.turn(body, in_use))? {
                Onward::Next | Onward::Continue => {}
                Onward::Break => break,
                returning => return Ok(returning),
            }
        }
        Ok(Onward::Next)
    }

    /// Runs a `try` statement. If `body` fails, the register `message` gets the error's message, and `handler` runs.
    fn attempt(
        &mut self,
        body: &[Statement],
        message: Option<&SmolStr>,
        handler: &[Statement],
        in_use: &mut InUse,
    ) -> Result<Onward> {
        let scripts_in_use = in_use.len();
        let error = match self.block(body, Echo::Values, in_use) {
            Err(error) if matches!(error.kind(), ErrorKind::Input | ErrorKind::Assertion | ErrorKind::Limit) => error,
            other => return other,
        };

        // A timeout, or the end of the work that a comparison allows a method, is meant to stop the whole script.
        if error.kind() == ErrorKind::Limit && self.budget.check_time_and_trial().is_err() {
            return Err(error);
        }
        in_use.truncate(scripts_in_use);
        if let Some(name) = message {
            self.registers.insert(name.clone(), Value::text(error.message()));
        }
        self.block(handler, Echo::Values, in_use)
    }

    /// Runs the body of a loop once.
    fn turn(&mut self, body: &[Statement], in_use: &mut InUse) -> Result<Onward> {
        Frame { registers: self.registers, is_in_loop: true, ..*self }.block(body, Echo::Values, in_use)
    }

    /// Runs `use name`, which adds the definitions of a foma file or of another script to the registers.
    fn include(&mut self, name: &str, span: &Span, in_use: &mut InUse) -> Result<()> {
        let path = path_in(&self.script.folder, name);
        if Format::of(&path, None).is_ok_and(|format| format == Format::Foma) {
            let definitions = self.scope().with_files(span, |context| foma::definitions(&path, context))?;
            // foma takes any name, and a register needs one that a script can spell.
            let registers = library::register_names(&definitions.iter().map(|(name, _)| name).collect::<Vec<_>>());
            for ((name, document), register) in definitions.into_iter().zip(registers) {
                if register != name {
                    self.host.note(&format!(
                        "`{name}` is the register `{register}`, since a script cannot spell the original name"
                    ));
                }
                self.registers.insert(register, document.into());
            }
            return Ok(());
        }

        let (script, identity) = library::load(name, self.script, self.budget)?;
        if in_use.contains(&identity) {
            let cycle = format!("`{}` uses itself, directly or through other files", script.source.name);
            return Err(Error::limit(format!("{cycle}, and so would exceed any limit on nested calls (--max-calls)")));
        }
        let calls = one_deeper(self.calls, self.budget)?;
        in_use.push(identity);
        Frame { registers: self.registers, script: &script, calls, is_in_loop: false, ..*self }
            .script(Echo::Values, in_use)?;
        in_use.pop();
        Ok(())
    }
}

/// Pairs the variables of a `for` loop with their values for `item`. With several variables, `item` must be a list of
/// that many values.
fn bound(names: &[SmolStr], item: &Value) -> Result<Vec<(SmolStr, Value)>> {
    let values = if names.len() == 1 { std::slice::from_ref(item) } else { item.to_list()? };
    if values.len() != names.len() {
        return Err(Error::input(format!(
            "the loop has {} variables, so each item must be a list of that length, but one has length {}",
            names.len(),
            values.len()
        )));
    }
    Ok(names.iter().cloned().zip(values.iter().cloned()).collect())
}

/// Runs an `assert` statement. The parts of an `and` are asserted one by one, so that the error points at the part that
/// fails. A failed comparison also says why it fails.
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
