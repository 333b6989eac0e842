//! Restoring saved work: turning records into registers.
//!
//! The file is text that anyone may have changed. So every number and reference in it is checked before it is used.

use std::path::Path;
use std::sync::Arc;

use super::plain::{restore_drawing, restore_labels, restore_tree, restore_word};
use super::records::{Automaton, Line, Record, Rules, Step, WeightedState};
use super::{MARK, VERSION, comparison, damaged, ensure};
use crate::approx::Origin;
use crate::automaton::{self, Budget, Dfa, Network, Nfa, Part, WeightedArc, WeightedNetwork, WeightedPart, cost};
use crate::error::{Error, Result, Source};
use crate::format::grammars::antlr;
use crate::grammar::{Builder, Grammar, Item, Provenance};
use crate::id::Id;
use crate::language::{Language, Regular, Weighted};
use crate::lexer::{Lexer, LexerFile, Segmentation};
use crate::script::syntax::{ExprKind, Statement, StatementKind, parse};
use crate::script::{Map, Number, Registers, Script, Value, builtins};
use crate::strings::{Difference, Operand};
use crate::symbol::{Alphabet, Label, Letter};
use crate::transducer::{Pair, Transducer};

/// What one line of the file has been restored to.
enum Restored {
    Value(Value),
    Alphabet(Alphabet),
    /// A line that no record may refer to, such as the first line or a register.
    None,
}

/// The state of reading a file of saved work.
struct Restorer<'a> {
    script: &'a Script,
    /// What each line so far holds, indexed by its number. Lines count from 1, so entry 0 is unused.
    restored_lines: Vec<Restored>,
    registers: Registers,
    budget: &'a Budget,
}

/// The registers in `script`, whose text must begin with the mark of saved work.
pub(in crate::script) fn restore(script: &Script, budget: &Budget) -> Result<Registers> {
    let source = &script.source;
    let mut lines = script.source.text.lines();
    let version = lines.next().map_or("", |line| line[MARK.len()..].trim());
    if version != VERSION {
        return Err(
            source.error(version, format!("this is saved work of version {version}; a later `fsc` may read it"))
        );
    }

    let mut restorer =
        Restorer { script, restored_lines: vec![Restored::None, Restored::None], registers: Registers::new(), budget };
    while let Some(line) = lines.next() {
        budget.spend(cost::SET_UP + line.len())?;
        // A line can be very long, so an error gives its number and does not quote it.
        let number = restorer.restored_lines.len();
        let place = |error: Error| error.hint(format!("in line {number} of `{}`", source.name));
        // serde sees one line at a time, so the "line 1" in its messages would mislead.
        match serde_json::from_str(line).map_err(|error| place(damaged(&error.to_string().replace(" line 1 ", " "))))? {
            Record::End if lines.all(|line| line.trim().is_empty()) => return Ok(restorer.registers),
            Record::End => return Err(place(damaged("it goes on after its end"))),
            record => {
                let restored = restorer.restore_record(record).map_err(place)?;
                restorer.restored_lines.push(restored);
            }
        }
    }
    Err(damaged(&format!("`{}` was cut short", source.name)))
}

/// `number`, after checking that it is less than `count`.
fn below(number: usize, count: usize) -> Result<usize> {
    ensure(number < count, "a number is out of range").map(|()| number)
}

fn real(text: &str) -> Result<f64> {
    text.parse().map_err(|_| damaged("expected a number"))
}

/// The logarithm of a weight. It may be minus infinity, for the weight 0, but not infinity or NaN.
fn weight(text: &str) -> Result<f64> {
    real(text).and_then(|logarithm| ensure(logarithm < f64::INFINITY, "expected a weight").map(|()| logarithm))
}

impl Restorer<'_> {
    /// The value that an earlier line holds.
    fn value(&self, line: Line) -> Result<&Value> {
        match self.restored_lines.get(line) {
            Some(Restored::Value(value)) => Ok(value),
            _ => Err(damaged(&format!("line {line} holds no earlier value"))),
        }
    }

    fn alphabet(&self, line: Line) -> Result<Alphabet> {
        match self.restored_lines.get(line) {
            Some(Restored::Alphabet(alphabet)) => Ok(alphabet.clone()),
            _ => Err(damaged(&format!("line {line} holds no earlier alphabet"))),
        }
    }

    fn language(&self, line: Line) -> Result<Language> {
        self.value(line)?.to_language(self.budget)
    }

    fn operand(&self, line: Line) -> Result<Operand> {
        match self.value(line)? {
            Value::Grammar(grammar) => Ok(Operand::Sentences(grammar.clone())),
            _ => self.language(line)?.signed(self.budget).map(Operand::Regular),
        }
    }

    /// Restores one record, whose references must all be to earlier lines.
    fn restore_record(&mut self, record: Record) -> Result<Restored> {
        let budget = self.budget;
        let base = &self.script.folder;
        Ok(Restored::Value(match record {
            Record::Alphabet(labels) => return alphabet(&restore_labels(labels)?, budget).map(Restored::Alphabet),
            Record::Register(name, line) => {
                self.registers.insert(name.into(), self.value(line)?.clone());
                return Ok(Restored::None);
            }
            Record::Nothing | Record::End => Value::Nothing,
            Record::Truth(truth) => truth.into(),
            Record::Whole(digits) => Number::Whole(digits.parse().map_err(|_| damaged("expected a number"))?).into(),
            Record::Real(text) => Number::Real(real(&text)?).into(),
            Record::Logarithm(text) => Number::from_logarithm(real(&text)?).into(),
            Record::Text { text, folder } => Value::Text(text.into(), base.join(folder).into()),
            Record::Word(symbols) => restore_word(symbols)?.into(),
            Record::List(lines) => {
                let list =
                    Value::list(lines.into_iter().map(|line| self.value(line).cloned()).collect::<Result<Vec<_>>>()?);
                budget.limits().check_nesting(list.depth()).map(|()| list)?
            }
            Record::Def { source, folder } => {
                let source = Source::new(format!("<def in {}>", self.script.source.name), source);
                match &parse::statements(&Script::new(source, &base.join(folder)), &drop, budget)?[..] {
                    [Statement { kind: StatementKind::Define(function), .. }] => Value::Function(function.clone()),
                    _ => return Err(damaged("expected one `def`")),
                }
            }
            Record::Map(entries) => {
                let mut map = Map::default();
                for (key, value) in entries {
                    map.insert(self.value(key)?.clone(), self.value(value)?.clone())?;
                }
                budget.limits().check_nesting(map.depth()).map(|()| map.into())?
            }
            Record::Lambda { source, folder, captured } => self.lambda(&source, &base.join(folder), captured)?,
            Record::Builtin(name) => builtins::find(&name).ok_or_else(|| damaged("an unknown built-in"))?.into(),
            Record::Automaton { alphabet, automaton } => {
                let alphabet = self.alphabet(alphabet)?;
                let dfa = dfa(automaton, alphabet.size(), budget)?;
                Regular::new(alphabet, dfa).into()
            }
            Record::Complement(line) => Language::Complement(self.language(line)?.regular(budget)?).into(),
            Record::Network { alphabet, parts } => {
                let alphabet = self.alphabet(alphabet)?;
                let letters = alphabet.size();
                let mut network = Vec::new();
                for (name, steps, automaton) in parts {
                    let steps = steps
                        .into_iter()
                        .map(|stored| step(stored, letters, network.len()))
                        .collect::<Result<Vec<_>>>()?;
                    network.push(Part { name: name.into(), dfa: dfa(automaton, steps.len(), budget)?, steps });
                }
                ensure(!network.is_empty(), "a network has no parts")?;
                Language::compact(alphabet, Network { letters, parts: network }).into()
            }
            Record::Approximation { language, grammar, side, is_exact, recipe } => {
                let origin = Origin {
                    grammar: self.value(grammar)?.to_grammar()?.clone(),
                    side: side.into(),
                    is_exact,
                    recipe,
                    pattern: None,
                };
                Value::Language(self.language(language)?, Some(origin.into()))
            }
            Record::Weighted { alphabet, parts } => {
                let alphabet = self.alphabet(alphabet)?;
                let letters = alphabet.size();
                ensure(!parts.is_empty(), "a network has no parts")?;
                let parts = parts.iter().enumerate().map(|(earlier, states)| weighted_part(states, letters, earlier));
                Value::Weighted(Weighted::new(
                    alphabet,
                    WeightedNetwork { letters, parts: parts.collect::<Result<_>>()? },
                ))
            }
            Record::Transducer { alphabet, pairs, automaton } => {
                let alphabet = self.alphabet(alphabet)?;
                let mut distinct_pairs = automaton::KeySet::default();
                let letter = |number: Option<usize>| {
                    number.map(|number| below(number, alphabet.size()).map(Letter::new)).transpose()
                };
                for (input, output, is_copy) in pairs {
                    let pair = Pair { input: letter(input)?, output: letter(output)?, is_copy };
                    let is_possible = Pair::all(pair.input, pair.output, &alphabet).any(|possible| possible == pair);
                    ensure(is_possible && distinct_pairs.insert(pair), "a pair is impossible or stands twice")?;
                }
                let dfa = dfa(automaton, distinct_pairs.len(), budget)?;
                Value::Transducer(Transducer::new(alphabet, &Vec::from_iter(distinct_pairs), &dfa))
            }
            Record::Grammar(rules) => self.grammar(rules)?.into(),
            Record::Difference(left, right) => {
                Value::Difference(Difference { left: self.operand(left)?, right: self.operand(right)? }.into())
            }
            Record::Tree(pieces) => Value::Tree(restore_tree(pieces)?.into()),
            Record::Drawing(drawing) => Value::Drawing(restore_drawing(drawing)?.into()),
            Record::Comparison(table) => {
                let grammar = self.value(table.grammar)?.to_grammar()?.clone();
                let automaton_at = |line| self.language(line)?.regular(budget);
                Value::Comparison(comparison::restore(table, grammar, automaton_at)?.into())
            }
        }))
    }

    /// Restores an anonymous function from its text and the lines of the registers that it keeps.
    fn lambda(&self, text: &str, folder: &Path, captured: Vec<(String, Line)>) -> Result<Value> {
        // The text may have stood within brackets, where it can run over several lines.
        let source = Source::new(format!("<def in {}>", self.script.source.name), format!("({text})"));
        let ExprKind::Lambda(function, _) = parse::expression(&Script::new(source, folder), self.budget)?.kind else {
            return Err(damaged("expected one anonymous function"));
        };
        let mut registers = Registers::new();
        for (name, line) in captured {
            registers.insert(name.into(), self.value(line)?.clone());
        }
        let value = Value::Function(function.capturing(registers).into());
        self.budget.limits().check_nesting(value.depth()).map(|()| value)
    }

    /// Builds a lexer again from the files of its ANTLR grammar.
    fn lexer(&self, files: Vec<(String, String, bool)>) -> Result<Arc<Lexer>> {
        ensure(!files.is_empty(), "a lexer has no files")?;
        let files = files
            .into_iter()
            .map(|(name, text, gives_rules)| LexerFile { source: Source::new(name, text), gives_rules });
        antlr::lexer_of(files.collect(), self.budget).map(Arc::new)
    }

    fn grammar(
        &self,
        Rules { terminals, names, start, rules, made_from, file, spoken, has_tags, lexer }: Rules,
    ) -> Result<Grammar> {
        let mut builder = Builder::default();
        let terminals = restore_labels(terminals)?;
        ensure(
            terminals.iter().all(|terminal| !terminal.is_wildcard() || *terminal == Label::ANY),
            "a terminal is a pattern",
        )?;
        let terminals: Vec<Item> = terminals.into_iter().map(|terminal| builder.terminal(terminal)).collect();
        let names: Vec<_> = names.iter().map(|name| builder.nonterminal(name)).collect();
        let name = |number: usize| below(number, names.len()).map(|number| names[number]);
        for (lhs, rhs, weight) in rules {
            let item = |step: Step| match step {
                Step::Read(terminal) => below(terminal, terminals.len()).map(|terminal| terminals[terminal]),
                Step::Call(called) => name(called).map(Item::Nonterminal),
            };
            ensure(weight.is_none_or(|weight| weight >= 0.0), "a weight is negative")?;
            builder.add_weighted(name(lhs)?, rhs.into_iter().map(item).collect::<Result<_>>()?, weight);
        }
        let mut grammar = builder.finish(name(start)?);
        let is_of_source_text = lexer.as_ref().is_some_and(|lexer| lexer.is_of_source_text);
        let lexer = lexer.map(|lexer| self.lexer(lexer.files)).transpose()?;
        let segmentation = lexer.clone().filter(|_| is_of_source_text).map_or(Segmentation::Words, Segmentation::Lexer);
        grammar.file = file.map(|name| {
            let spoken = spoken.map(Into::into);
            Provenance { name: name.into(), paths: Vec::new(), spoken, has_tags, lexer: lexer.map(Ok), segmentation }
                .into()
        });
        made_from.map_or(Ok(grammar.clone()), |line| Ok(grammar.made_from(self.value(line)?.to_grammar()?)))
    }
}

/// The alphabet of `labels`. They must be sorted and closed under unification already, since otherwise the letters in
/// the file would stand for other labels.
fn alphabet(labels: &[Label], budget: &Budget) -> Result<Alphabet> {
    let (patterns, others): (Vec<Label>, Vec<Label>) = labels.iter().cloned().partition(Label::is_wildcard);
    let parts: Vec<Alphabet> =
        patterns.into_iter().map(|pattern| Alphabet::new([pattern])).chain([Alphabet::new(others)]).collect();
    let closed = Alphabet::common(&parts.iter().collect::<Vec<_>>(), &budget.meter())?;
    ensure(closed.labels() == labels, "an alphabet is out of order").map(|()| closed)
}

/// The automaton of a record, over `letters` letters.
///
/// It is built as an `Nfa`, since a changed file need not be deterministic or minimal, and a `Dfa` must be both.
fn dfa(Automaton { states, finals, classes, arcs }: Automaton, letters: usize, budget: &Budget) -> Result<Dfa> {
    // Every state but the start is the target of an arc. This keeps a false count from allocating without bound.
    ensure((1..=arcs.len() + 1).contains(&states), "a state has no arc")?;
    let mut nfa = Nfa::new(letters);
    let mut labels = Vec::new();
    nfa.ensure_states(states);
    for class in classes {
        let members = class.into_iter().map(|letter| below(letter, letters).map(Letter::new));
        labels.push(nfa.add_set(members.collect::<Result<Vec<_>>>()?));
    }
    for (source, class, target) in arcs {
        below(source.max(target) as usize, states)?;
        nfa.add_arc(source, labels[below(class, labels.len())?], target);
    }
    for state in finals {
        below(state as usize, states).map(|_| nfa.set_final(state))?;
    }
    nfa.into_dfa(budget)
}

/// The step of an arc in a network. A part may call only earlier parts, which rules out recursion.
fn step(step: Step, letters: usize, earlier_parts: usize) -> Result<automaton::Step> {
    Ok(match step {
        Step::Read(letter) => automaton::Step::Read(Letter::new(below(letter, letters)?)),
        Step::Call(part) => automaton::Step::Call(below(part, earlier_parts)? as u32),
    })
}

fn weighted_part(states: &[WeightedState], letters: usize, earlier_parts: usize) -> Result<WeightedPart> {
    ensure(!states.is_empty(), "a part has no states")?;
    let mut arcs = Vec::new();
    for (state, source) in states.iter().zip(0..) {
        for (stored, target, logarithm) in &state.arcs {
            below(*target as usize, states.len())?;
            let step = stored.map(|stored| step(stored, letters, earlier_parts)).transpose()?;
            arcs.push((source, WeightedArc { step, target: *target, weight: weight(logarithm)? }));
        }
    }
    Ok(WeightedPart::new(&arcs, states.iter().map(|state| weight(&state.stop)).collect::<Result<_>>()?))
}
