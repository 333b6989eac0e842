//! Saving work: turning registers into records, with each shared value written once.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::HashMap;

use super::plain::{save_drawing, save_labels, save_tree};
use super::records::{Automaton, Lexer, Line, Record, Rules, Step, WeightedState};
use super::{MARK, VERSION, comparison};
use crate::automaton::{self, Budget, Dfa, WeightedArc, WeightedPart, cost, deeper};
use crate::compare::Comparison;
use crate::error::{Error, Result};
use crate::format;
use crate::grammar::{Grammar, Item, Provenance, Rule};
use crate::id::Id;
use crate::language::{Language, Regular};
use crate::script::{Number, Registers, Value};
use crate::strings::Operand;
use crate::symbol::{Alphabet, is_visible};
use crate::transducer::Pair;

/// What tells that a value has been saved already: its kind, and up to three addresses or numbers of its parts.
///
/// The registers outlive the saving, so the address of a value in them is not reused for another.
type Identity = (&'static str, [usize; 3]);

/// A file of saved work under construction.
struct Saver<'a> {
    text: String,
    /// The number of lines in `text`.
    lines: usize,
    /// The line of each shared value that has been written.
    known: HashMap<Identity, Line>,
    /// The absolute path of the folder that the file is written to.
    folder: PathBuf,
    budget: &'a Budget,
}

/// Writes `registers` to `path`. It refuses to replace a file that is neither empty nor saved work.
pub(in crate::script) fn save(registers: &Registers, path: &Path, budget: &Budget) -> Result<()> {
    let mut beginning = Vec::new();
    if path.is_file() {
        let read = std::fs::File::open(path).and_then(|file| file.take(MARK.len() as u64).read_to_end(&mut beginning));
        read.map_err(|error| format::unwritable(path, &error))?;
    }
    if !beginning.is_empty() && beginning != MARK.as_bytes() {
        return Err(Error::input(format!("`{}` exists and is not saved work, so it would be lost", path.display()))
            .hint("name another file, or remove that one"));
    }

    let text = saved(registers, path.parent().unwrap_or(path), budget)?;
    if text.len() as u64 > budget.limits().max_file_size {
        return Err(Error::limit("the file would be too large to read again (--max-file-size)"));
    }
    format::write_text(path, &text)
}

/// The text of saved work for `registers`, for a file in `folder`.
pub(in crate::script) fn saved(registers: &Registers, folder: &Path, budget: &Budget) -> Result<String> {
    let text = format!("{MARK}{VERSION}\n");
    let folder = absolute(folder);
    let mut saver = Saver { text, lines: 1, known: HashMap::new(), folder, budget };
    for (name, value) in registers {
        let line = saver.value(value)?;
        saver.add(&Record::Register(name.to_string(), line))?;
    }
    saver.add(&Record::End)?;
    Ok(saver.text)
}

/// The absolute path of `folder`, with links resolved if it exists. The empty path is the working directory.
fn absolute(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
}

fn address<T: ?Sized>(thing: &T) -> usize {
    std::ptr::from_ref(thing).cast::<u8>().addr()
}

impl Saver<'_> {
    /// Writes `record` on a new line, and returns the number of that line.
    fn add(&mut self, record: &Record) -> Result<Line> {
        let json =
            serde_json::to_string(record).map_err(|error| Error::input(format!("this cannot be saved: {error}")))?;
        self.budget.spend(cost::ALLOCATE + json.len())?;
        // Invisible characters are written as JSON's escapes, so that a reader of the file can see them.
        for c in json.chars() {
            if c.is_ascii_graphic() || c == ' ' || is_visible(c) {
                self.text.push(c);
            } else {
                self.text.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
            }
        }
        self.text.push('\n');
        self.lines += 1;
        Ok(self.lines)
    }

    /// The line of the value with this `identity`. Its record is made and written only the first time.
    fn once(&mut self, identity: Identity, record: impl FnOnce(&mut Self) -> Result<Record>) -> Result<Line> {
        if let Some(&line) = self.known.get(&identity) {
            return Ok(line);
        }
        let record = deeper(|| record(self))?;
        let line = self.add(&record)?;
        self.known.insert(identity, line);
        Ok(line)
    }

    /// Like [`Self::once`], for a value that is identified by the address in its `Arc`.
    fn shared<T: ?Sized>(&mut self, thing: &Arc<T>, record: impl FnOnce(&mut Self) -> Result<Record>) -> Result<Line> {
        self.once((std::any::type_name::<T>(), [address(&**thing), 0, 0]), record)
    }

    /// `folder` as it is stored: relative if it lies within the file's folder, so that the two can be moved together.
    fn place(&self, folder: &Path) -> PathBuf {
        let folder = absolute(folder);
        folder.strip_prefix(&self.folder).map_or(folder.clone(), Path::to_path_buf)
    }

    /// Writes `value` after all that it refers to, and returns its line.
    fn value(&mut self, value: &Value) -> Result<Line> {
        match value {
            Value::Nothing => self.add(&Record::Nothing),
            Value::Truth(truth) => self.add(&Record::Truth(*truth)),
            Value::Number(Number::Whole(whole)) => self.add(&Record::Whole(whole.to_string())),
            Value::Number(Number::Real(real)) => self.add(&Record::Real(format!("{real:?}"))),
            Value::Number(Number::Extreme(logarithm)) => self.add(&Record::Logarithm(format!("{logarithm:?}"))),
            Value::Text(text, folder) => self.once(("text", [address(&**text), address(&**folder), 0]), |saver| {
                Ok(Record::Text { text: text.to_string(), folder: saver.place(folder) })
            }),
            Value::Word(word) => self.shared(word, |_| Ok(Record::Word(save_labels(&word.0)))),
            Value::List(items, _) => self.shared(items, |saver| {
                Ok(Record::List(items.iter().map(|item| saver.value(item)).collect::<Result<_>>()?))
            }),
            Value::Function(function) => self.shared(function, |saver| {
                let source = function.source().to_owned();
                let folder = saver.place(&function.script.folder);
                let Some(kept) = &function.captured else { return Ok(Record::Def { source, folder }) };
                let captured = kept.registers.iter().map(|(name, value)| Ok((name.to_string(), saver.value(value)?)));
                Ok(Record::Lambda { source, folder, captured: captured.collect::<Result<_>>()? })
            }),
            Value::Map(map) => self.shared(map, |saver| {
                let entries = map.entries().map(|(key, value)| Ok((saver.value(key)?, saver.value(value)?)));
                Ok(Record::Map(entries.collect::<Result<_>>()?))
            }),
            Value::Builtin(builtin) => self.add(&Record::Builtin(builtin.name.to_owned())),
            Value::Language(language, None) => self.language(language),
            Value::Language(language, Some(origin)) => {
                let language = self.language(language)?;
                let grammar = self.grammar(&origin.grammar)?;
                let side = origin.side.into();
                let is_exact = origin.is_exact;
                let recipe = origin.recipe.clone();
                self.add(&Record::Approximation { language, grammar, side, is_exact, recipe })
            }
            Value::Weighted(weighted) => self.once(("weighted", [address(weighted.network()), 0, 0]), |saver| {
                let parts = weighted.network().parts.iter().map(weighted_states).collect();
                Ok(Record::Weighted { alphabet: saver.alphabet(weighted.alphabet())?, parts })
            }),
            Value::Transducer(transducer) => {
                let alphabet = self.alphabet(transducer.alphabet())?;
                let dfa = transducer.dfa();
                let pair = |pair: &Pair| (pair.input.map(Id::index), pair.output.map(Id::index), pair.is_copy);
                self.once(("transducer", [alphabet, dfa.address(), address(transducer.pairs())]), |_| {
                    let pairs = transducer.pairs().iter().map(pair).collect();
                    Ok(Record::Transducer { alphabet, pairs, automaton: automaton(dfa) })
                })
            }
            Value::Grammar(grammar) => self.grammar(grammar),
            Value::Difference(difference) => self.shared(difference, |saver| {
                Ok(Record::Difference(saver.operand(&difference.left)?, saver.operand(&difference.right)?))
            }),
            Value::Tree(tree) => self.shared(tree, |_| Ok(Record::Tree(save_tree(tree)))),
            Value::Drawing(drawing) => self.shared(drawing, |_| Ok(Record::Drawing(save_drawing(drawing)))),
            Value::Comparison(comparison) => self.shared(comparison, |saver| saver.comparison(comparison)),
        }
    }

    fn alphabet(&mut self, alphabet: &Alphabet) -> Result<Line> {
        self.once(("alphabet", [address(alphabet.labels()), 0, 0]), |_| {
            Ok(Record::Alphabet(save_labels(alphabet.labels())))
        })
    }

    fn regular(&mut self, regular: &Regular) -> Result<Line> {
        let alphabet = self.alphabet(regular.alphabet())?;
        let dfa = regular.dfa();
        self.once(("automaton", [alphabet, dfa.address(), address(dfa.class_of())]), |_| {
            Ok(Record::Automaton { alphabet, automaton: automaton(dfa) })
        })
    }

    /// Writes a language. A network and a complement keep their compact forms; any other becomes a minimal automaton.
    fn language(&mut self, language: &Language) -> Result<Line> {
        match language {
            Language::Whole(regular) => self.regular(regular),
            Language::Undetermined(_) | Language::Gathered(_) | Language::Combined(_) => {
                self.regular(&language.regular(self.budget)?)
            }
            Language::Complement(regular) => self.regular(regular).and_then(|line| self.add(&Record::Complement(line))),
            Language::Compact(compact) => self.shared(compact, |saver| {
                let parts = language.network(saver.budget)?.1.parts.into_iter();
                let parts = parts
                    .map(|part| (part.name.into(), part.steps.into_iter().map(step).collect(), automaton(&part.dfa)));
                Ok(Record::Network { alphabet: saver.alphabet(language.alphabet())?, parts: parts.collect() })
            }),
        }
    }

    fn operand(&mut self, operand: &Operand) -> Result<Line> {
        match operand {
            Operand::Sentences(grammar) => self.grammar(grammar),
            Operand::Regular(signed) if signed.is_negated => {
                self.language(&Language::Complement(signed.regular.clone()))
            }
            Operand::Regular(signed) => self.regular(&signed.regular),
        }
    }

    fn grammar(&mut self, grammar: &Grammar) -> Result<Line> {
        let made_from = grammar.source().map(|source| self.grammar(source)).transpose()?;
        let item = |item: &Item| match *item {
            Item::Terminal(terminal) => Step::Read(terminal.index()),
            Item::Nonterminal(called) => Step::Call(called.index()),
        };
        let rule = |rule: &Rule| {
            (rule.lhs.index(), rule.rhs.iter().map(item).collect(), grammar.is_weighted().then_some(rule.weight))
        };
        let start = grammar.start().index();
        self.once(("grammar", [address(grammar.names()), start, made_from.unwrap_or(0)]), |_| {
            Ok(Record::Grammar(Rules {
                terminals: save_labels(grammar.terminals()),
                names: grammar.names().iter().map(ToString::to_string).collect(),
                start,
                rules: grammar.rules().iter().map(rule).collect(),
                made_from,
                file: grammar.file.as_ref().map(|file| file.name.to_string()),
                spoken: grammar.file.as_ref().and_then(|file| file.spoken.as_deref().map(String::from)),
                has_tags: grammar.file.as_ref().is_some_and(|file| file.has_tags),
                lexer: grammar.file.as_deref().and_then(lexer),
            }))
        })
    }

    fn comparison(&mut self, comparison: &Comparison) -> Result<Record> {
        let mut automata = Vec::new();
        for row in &comparison.rows {
            let regular = row.measures.as_ref().and_then(|measures| measures.regular.as_ref());
            automata.push(regular.map(|regular| self.regular(regular)).transpose()?);
        }
        Ok(Record::Comparison(comparison::save(comparison, self.grammar(&comparison.grammar)?, automata)))
    }
}

/// The record of the lexer of a grammar's file, if it has one that can be used.
fn lexer(file: &Provenance) -> Option<Lexer> {
    let files = file.lexer.as_ref()?.as_ref().ok()?.definition.files.iter();
    let files = files
        .map(|lexer_file| (lexer_file.source.name.clone(), lexer_file.source.text.clone(), lexer_file.gives_rules));
    Some(Lexer { files: files.collect(), is_of_source_text: file.segmentation.has_lexer() })
}

fn automaton(dfa: &Dfa) -> Automaton {
    Automaton {
        states: dfa.states(),
        finals: dfa.final_states().collect(),
        classes: dfa.class_members().iter().map(|class| class.iter().map(|letter| letter.index()).collect()).collect(),
        arcs: dfa.all_arcs().map(|(source, arc)| (source, arc.class.index(), arc.target)).collect(),
    }
}

fn step(step: automaton::Step) -> Step {
    match step {
        automaton::Step::Read(letter) => Step::Read(letter.index()),
        automaton::Step::Call(part) => Step::Call(part as usize),
    }
}

fn weighted_states(part: &WeightedPart) -> Vec<WeightedState> {
    let arc = |arc: &WeightedArc| (arc.step.map(step), arc.target, format!("{:?}", arc.weight));
    let states = part.arcs.iter().zip(&part.finals);
    states
        .map(|(arcs, stop)| WeightedState { stop: format!("{stop:?}"), arcs: arcs.iter().map(arc).collect() })
        .collect()
}
