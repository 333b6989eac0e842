//! Writing AT&T text: four tab-separated columns, and an OpenFst symbol table.

use std::fmt::Write;

use super::symbols;
use super::table::Table;
use crate::automaton::{Budget, StateId, Step, WeightedPart, cost};
use crate::error::{Error, Result};
use crate::format::WriteOptions;
use crate::format::{Context, Document};
use crate::id::Id;
use crate::symbol::{Alphabet, Label, Letter};

/// How ε and the symbols are named.
#[derive(Default)]
pub struct SymbolNames {
    epsilon: Option<String>,
    /// The symbol table that the user gave, which must have every symbol that is written.
    table: Option<Table>,
    /// Whether a space within a symbol is written as it is. foma needs that, since it knows no escape for a space.
    has_plain_spaces: bool,
}

impl SymbolNames {
    pub fn new(options: &WriteOptions, has_plain_spaces: bool, context: &Context) -> Result<Self> {
        let table = options.symbols.as_deref().map(|path| Table::read(path, context.budget.limits())).transpose()?;
        let epsilon = match (options.epsilon.as_deref(), table.as_ref().and_then(Table::epsilon)) {
            (Some(asked), Some(listed)) if asked != listed => {
                return Err(Error::input(format!(
                    "the symbol table calls ε `{listed}`, but `epsilon=` (--epsilon) calls it `{asked}`"
                )));
            }
            (Some(asked), _) if asked.is_empty() || asked.contains(char::is_whitespace) => {
                return Err(Error::input("the name of ε cannot be empty or hold white space"));
            }
            (asked, listed) => asked.or(listed).map(String::from),
        };
        Ok(Self { epsilon, table, has_plain_spaces })
    }

    /// The text of the symbol table that the user gave, if any.
    pub(super) fn table_text(&self) -> Option<String> {
        self.table.as_ref().map(|table| table.text.clone())
    }

    pub(super) fn epsilon(&self) -> &str {
        self.epsilon.as_deref().unwrap_or(symbols::EPSILON)
    }

    /// The name to write for `label`. It is an error if that would be misread, or is not in the user's table.
    pub(super) fn name(&self, label: &Label) -> Result<String> {
        let name = symbols::spell(label)?;
        let name = if self.has_plain_spaces { name.replace("@_SPACE_@", " ") } else { name };
        match &self.table {
            _ if name == self.epsilon() => {
                Err(Error::input(format!("the symbol {} has the name of ε, and would be read as ε", label.literal())))
            }
            _ if self.has_plain_spaces && (name.trim() != name && name != " " || name.contains("@_TAB_@")) => {
                Err(Error::input(format!("AT&T text for foma cannot hold the symbol {}", label.literal())))
            }
            Some(table) if !table.has(&name) => {
                Err(Error::input(format!("the symbol {} is not in the table `{}`", label.literal(), table.file)))
            }
            _ => Ok(name),
        }
    }
}

/// Returns the text of the automaton in `document`, and that of its symbol table.
pub fn write(document: &Document, names: &SymbolNames, budget: &Budget) -> Result<(String, String)> {
    match document {
        Document::Weighted(weighted) => {
            let automaton = weighted.network().flatten(budget)?;
            let mut lines = Lines::new(weighted.alphabet(), names);
            lines.part(&automaton, &[], budget)?;
            lines.finish(automaton.finals.len())
        }
        Document::Language(language) => {
            let transitions = language.regular(budget)?.transitions(budget)?;
            let mut lines = Lines::new(&transitions.alphabet, names);
            for (&is_final, state) in transitions.finals.iter().zip(0..) {
                budget.spend(cost::LOOKUP * transitions.arcs[state].len())?;
                for &(letter, target) in &transitions.arcs[state] {
                    lines.add_arc(state, letter, target, 0.0)?;
                }
                lines.end_state(state, if is_final { 0.0 } else { f64::NEG_INFINITY }, transitions.finals.len());
            }
            lines.finish(transitions.finals.len())
        }
        Document::Transducer(transducer) => match transducer.as_language() {
            Some(language) => write(&Document::Language(language.into()), names, budget),
            None => super::pairs::write(transducer, names, budget),
        },
        _ => Err(Error::input("only an automaton can be written as AT&T text")),
    }
}

/// Collects the lines of an acceptor, state by state from 0.
pub struct Lines<'a> {
    alphabet: &'a Alphabet,
    naming: &'a SymbolNames,
    /// The spelling of each letter that has been used.
    names: Vec<Option<String>>,
    text: String,
}

impl<'a> Lines<'a> {
    pub fn new(alphabet: &'a Alphabet, naming: &'a SymbolNames) -> Self {
        Self { alphabet, naming, names: vec![None; alphabet.size()], text: String::new() }
    }

    /// Writes the arcs and final states of `part`. A call is written as the symbol that `calls` has for the called
    /// part.
    pub fn part(&mut self, part: &WeightedPart, calls: &[String], budget: &Budget) -> Result<()> {
        for (&final_weight, state) in part.finals.iter().zip(0..) {
            budget.spend(cost::ALLOCATE * part.arcs[state].len())?;
            for arc in &part.arcs[state] {
                match arc.step {
                    Some(Step::Read(letter)) => self.add_arc(state, letter, arc.target, arc.weight)?,
                    Some(Step::Call(callee)) => {
                        write_arc(&mut self.text, state, &calls[callee as usize], arc.target, arc.weight)
                    }
                    None => write_arc(&mut self.text, state, self.naming.epsilon(), arc.target, arc.weight),
                }
            }
            self.end_state(state, final_weight, part.finals.len());
        }
        Ok(())
    }

    /// Writes an arc that reads `letter`.
    fn add_arc(&mut self, source: StateId, letter: Letter, target: StateId, weight: f64) -> Result<()> {
        let name = match &mut self.names[letter] {
            Some(name) => name,
            unknown => unknown.insert(self.naming.name(self.alphabet.label(letter))?),
        };
        write_arc(&mut self.text, source, name, target, weight);
        Ok(())
    }

    /// Writes the line that makes `state` final, if it is. `states` is the number of states, and so an unused number.
    fn end_state(&mut self, state: StateId, final_weight: f64, states: usize) {
        if final_weight > f64::NEG_INFINITY {
            let _ = write!(self.text, "{state}");
            end_line(&mut self.text, final_weight);
        } else if self.text.is_empty() {
            // The first line names the start state, so there must be one even if it leads nowhere.
            write_arc(&mut self.text, 0, self.naming.epsilon(), states as StateId, 0.0);
        }
    }

    pub fn take_text(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    /// Whether an arc with the wildcard, which is letter 0, has been written.
    pub fn has_wildcard(&self) -> bool {
        self.names[0].is_some()
    }

    /// The name of ε, and then those of the symbols that have been written.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        [self.naming.epsilon()].into_iter().chain(self.names.iter().flatten().map(String::as_str))
    }

    /// The text of a symbol table that numbers `symbols` from 0.
    pub fn table<'b>(symbols: impl Iterator<Item = &'b str>) -> String {
        symbols.enumerate().map(|(number, name)| format!("{name}\t{number}\n")).collect()
    }

    /// Returns the text of the automaton, which has `states` states, and that of its symbol table.
    fn finish(mut self, states: usize) -> Result<(String, String)> {
        // To a reader, the wildcard matches every symbol that is on no arc. So each other symbol of the alphabet gets
        // an arc, at a state that cannot be reached.
        for letter in Letter::all(if self.has_wildcard() { self.alphabet.size() } else { 0 }) {
            if self.names[letter].is_none() {
                self.add_arc(states as StateId, letter, states as StateId, 0.0)?;
            }
        }
        Ok((self.take_text(), self.naming.table_text().unwrap_or_else(|| Self::table(self.symbols()))))
    }
}

fn write_arc(text: &mut String, source: StateId, name: &str, target: StateId, weight: f64) {
    let _ = write!(text, "{source}\t{target}\t{name}\t{name}");
    end_line(text, weight);
}

/// Ends a line, with a column for the weight unless that is 1. `weight` is a logarithm, and the file has its negative.
fn end_line(text: &mut String, weight: f64) {
    if weight != 0.0 {
        let _ = write!(text, "\t{}", -weight);
    }
    text.push('\n');
}
