//! Joining a JSGF file and the files that it imports into one grammar. Files may import each other.

use std::ops::Range;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use indexmap::IndexMap;

use super::parse::{Contents, Leaf, parse};
use crate::automaton::KeySet;
use crate::error::{Error, Result, Source, Warning};
use crate::format::Context;
use crate::format::grammars::notation::{Lower, Row, Rules};
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Provenance, Rule};
use crate::sorting::Order;

/// The rule that a name refers to: the position of its file, and its position within that file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Target {
    file: usize,
    rule: usize,
}

struct File {
    path: PathBuf,
    source: Source,
    contents: Contents,
    /// The position of the file of each grammar that this file names, under both its full name `a.b.c` and its last
    /// part `c`.
    grammars: HashMap<String, usize>,
}

impl File {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.contents.rules.keys().map(|name| name.as_str())
    }

    fn public_rules(&self) -> Vec<usize> {
        let rules = &self.contents.rules;
        (0..rules.len()).filter(|&rule| rules[rule].is_public).collect()
    }
}

/// Reads the file at `path` and all that it imports. Without `start`, the language is the union of the file's public
/// rules.
pub fn read(path: &Path, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let files = load(path, context)?;
    let mut rules = Rules::new(context.budget);
    rules.has_plus_helpers = true;

    // Reserve the names of all rules first, so that no helper nonterminal takes one of them.
    let mut nonterminals: Vec<Vec<Nonterminal>> = Vec::new();
    for file in &files {
        nonterminals.push(file.contents.rules.keys().map(|name| rules.builder.fresh(name)).collect());
    }

    let mut lowered = Vec::new();
    let mut unresolved = Vec::new();
    for (position, file) in files.iter().enumerate() {
        let imported = imported_rules(&files, file)?;
        let mut linker = Linker { source: &file.source, rules: &mut rules, references: HashMap::new() };
        for name in &file.contents.references {
            let nonterminal = match resolve(&files, position, &imported, name) {
                Ok(target) => nonterminals[target.file][target.rule],
                // An unresolved name becomes a nonterminal without rules. It is an error only if the start reaches it.
                Err(error) => {
                    let gap = linker.rules.builder.fresh("undefined");
                    unresolved.push((gap, error));
                    gap
                }
            };
            linker.references.insert(name.start, nonterminal);
        }
        for (definition, &lhs) in file.contents.rules.values().zip(&nonterminals[position]) {
            linker.define(lhs, &file.source.text[definition.name.clone()], &definition.body)?;

            // Lowering adds the rules of helpers first. Put those of the nonterminal itself before them.
            let mut with_helpers = linker.rules.take();
            with_helpers.order_by_key(|rule| rule.lhs != lhs);
            lowered.extend(with_helpers);
        }
    }
    let is_weighted = files.iter().any(|file| file.contents.has_weights);
    let mut builder =
        merged(lowered.clone(), &rules.so_far(nonterminals[0].first().copied().unwrap_or_default())?, is_weighted);

    let main = &files[0].contents;
    let tops: Vec<Nonterminal> = start_rules(&files[0], start)?.into_iter().map(|rule| nonterminals[0][rule]).collect();
    let start = if let [only] = tops[..] { only } else { builder.fresh(&main.grammar_name) };
    for &top in tops.iter().filter(|&&top| top != start) {
        builder.add_weighted(start, vec![Item::Nonterminal(top)], is_weighted.then_some(1.0 / tops.len() as f64));
    }

    let grammar = builder.finish(start);
    let written = rules.written(&lowered, &tops);
    let is_reached = grammar.reachable(|_| true);
    if let Some((_, error)) = unresolved.iter().find(|&&(gap, _)| is_reached[gap]) {
        return Err(error.clone());
    }
    if let Some((_, error)) = unresolved.into_iter().next() {
        (context.warn)(
            Warning::instead_of(error).hint("this is only a warning, because the start rule does not reach it"),
        );
    } else {
        for warning in grammar.clone().written_as(written.clone()).unproductive_warnings() {
            context.warn(warning);
        }
    }

    let mut grammar = grammar.reduced().written_as(written);
    let spoken = main.locale.clone();
    let has_tags = files.iter().any(|file| file.contents.has_tags);
    let paths = files.into_iter().map(|file| file.path).collect();
    grammar.file = Some(Provenance { paths, spoken, has_tags, ..Provenance::default() }.into());
    Ok(grammar)
}

/// Lowers the rules of one file, whose references have been resolved.
struct Linker<'a, 'b> {
    source: &'b Source,
    rules: &'b mut Rules<'a>,
    /// The nonterminal that each reference in the file means, keyed by the byte at which the reference begins.
    references: HashMap<usize, Nonterminal>,
}

impl<'a> Lower<'a> for Linker<'a, '_> {
    type Leaf = Leaf;

    fn rules(&mut self) -> &mut Rules<'a> {
        self.rules
    }

    fn source(&self) -> &Source {
        self.source
    }

    fn leaf(&mut self, leaf: &Leaf) -> Result<Row> {
        Ok(match leaf {
            Leaf::Word(word) => self.rules.word(word),
            Leaf::Reference(name) => vec![Item::Nonterminal(self.references[&name.start])],
        })
    }
}

/// A builder with `rules`, in which equal rules have become one with the sum of their weights. `symbols` supplies the
/// names of the nonterminals and the labels of the terminals.
fn merged(rules: Vec<Rule>, symbols: &Grammar, is_weighted: bool) -> Builder {
    let mut sums: IndexMap<(Nonterminal, Row), f64> = IndexMap::new();
    for Rule { lhs, rhs, weight } in rules {
        *sums.entry((lhs, rhs)).or_default() += weight;
    }
    let mut builder = Builder::default();
    for name in symbols.names() {
        builder.nonterminal(name);
    }
    for ((lhs, mut rhs), weight) in sums {
        // Terminals are numbered anew, in the order of the rules. The sentences that `best` draws depend on that order.
        for item in &mut rhs {
            if let Item::Terminal(word) = *item {
                *item = builder.terminal(symbols.terminals()[word].clone());
            }
        }
        builder.add_weighted(lhs, rhs, is_weighted.then_some(weight));
    }
    builder
}

/// The positions of the rules that sentences may start from: the one that `start` names, or else all public ones.
fn start_rules(file: &File, start: Option<&str>) -> Result<Vec<usize>> {
    let Some(start) = start.map(|name| name.trim_matches(['<', '>'])) else {
        let public = file.public_rules();
        if public.is_empty() {
            return Err(Error::input(format!("`{}` has no public rule", file.source.name))
                .hint("name the start rule with `start=` (--start)"));
        }
        return Ok(public);
    };
    let name = start.strip_prefix(&format!("{}.", file.contents.grammar_name)).unwrap_or(start);
    let missing = || Error::input(format!("`{}` has no rule <{name}>", file.source.name)).suggest(name, file.names());
    Ok(vec![file.contents.rules.get_index_of(name).ok_or_else(missing)?])
}

/// The last part of a dotted name: `c` for `a.b.c`.
fn last_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// Parses the file at `path`, which comes first in the result, and every file that it refers to, directly or not. Each
/// file is read once, so imports may form cycles.
fn load(path: &Path, context: &Context) -> Result<Vec<File>> {
    let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut paths: Vec<PathBuf> = vec![path.to_owned()];
    let mut known: KeySet<PathBuf> = KeySet::from_iter([identity(path)]);
    let mut files: Vec<File> = Vec::new();
    while let Some(path) = paths.get(files.len()).cloned() {
        let (source, contents) = parse(&path, context)?;
        let names = [contents.grammar_name.as_str(), last_name(&contents.grammar_name)];
        let mut grammars: HashMap<String, usize> =
            names.into_iter().map(|name| (name.to_owned(), files.len())).collect();

        // A fully qualified reference needs no import, so references can name further grammars too.
        for span in contents.imports.iter().chain(&contents.references) {
            let name = &source.text[span.clone()];
            let Some((grammar, _)) = name.rsplit_once('.').filter(|_| !contents.rules.contains_key(name)) else {
                continue;
            };
            if grammars.contains_key(grammar) {
                continue;
            }
            let found = locate(&path, &contents.grammar_name, grammar).ok_or_else(|| {
                source
                    .error(name, format!("cannot find the grammar `{grammar}`"))
                    .hint(format!("expected `{}.gram` beside this file", last_name(grammar)))
            })?;
            let (index, is_new) = known.insert_full(identity(&found));
            if is_new {
                paths.push(found);
            }
            grammars.insert(grammar.to_owned(), index);
            grammars.entry(last_name(grammar).to_owned()).or_insert(index);
        }
        files.push(File { path, source, contents, grammars });
    }
    Ok(files)
}

/// Finds the file of `grammar`. For `a.b.c`, it tries `a/b/c` beside the importing file and at the root of that file's
/// package, and then `a.b.c` and `c` beside the importing file.
fn locate(importer: &Path, importer_name: &str, grammar: &str) -> Option<PathBuf> {
    let folder = importer.parent()?;
    let root = folder.join("../".repeat(importer_name.matches('.').count()));
    let nested = grammar.replace('.', "/");
    let stems = [(folder, nested.as_str()), (&root, &nested), (folder, grammar), (folder, last_name(grammar))];
    let files = stems.into_iter().flat_map(|(folder, stem)| {
        ["gram", "jsgf", "GRAM", "JSGF"].map(|extension| folder.join(format!("{stem}.{extension}")))
    });
    files.into_iter().find(|file| file.is_file())
}

/// For each unqualified name, the rules of that name that `file` imports. More than one makes the name ambiguous.
fn imported_rules<'a>(files: &'a [File], file: &'a File) -> Result<HashMap<&'a str, KeySet<Target>>> {
    let mut imported: HashMap<&str, KeySet<Target>> = HashMap::new();
    for import in file.contents.imports.iter().map(|span| &file.source.text[span.clone()]) {
        let from = import.rsplit_once('.').and_then(|(grammar, rule)| Some((*file.grammars.get(grammar)?, rule)));
        let (from, rule) = from.ok_or_else(|| {
            file.source.error(import, "an import names a grammar and a rule: <grammar.rule> or <grammar.*>")
        })?;
        let wanted =
            if rule == "*" { files[from].public_rules() } else { vec![public_rule(files, from, file, import)?] };
        for rule in wanted {
            let Some((name, _)) = files[from].contents.rules.get_index(rule) else { continue };
            imported.entry(name).or_default().insert(Target { file: from, rule });
        }
    }
    Ok(imported)
}

/// The position in `files[from]` of the rule with the qualified `name`. It must be public, unless `user` is that file.
fn public_rule(files: &[File], from: usize, user: &File, name: &str) -> Result<usize> {
    match files[from].contents.rules.get_full(last_name(name)) {
        Some((rule, _, definition)) if definition.is_public || std::ptr::eq(&files[from], user) => Ok(rule),
        Some(_) => Err(user.source.error(name, format!("the rule <{name}> is not public"))),
        None => Err(undefined(user, name).suggest(last_name(name), files[from].names())),
    }
}

fn undefined(file: &File, name: &str) -> Error {
    file.source.error(name, format!("the rule <{name}> is used but not defined"))
}

/// The rule that the reference at `span` in `files[at]` means. A local rule comes first, then a qualified name, and
/// then an imported rule.
fn resolve(files: &[File], at: usize, imported: &HashMap<&str, KeySet<Target>>, span: &Range<usize>) -> Result<Target> {
    let file = &files[at];
    let name = &file.source.text[span.clone()];
    if let Some(rule) = file.contents.rules.get_index_of(name) {
        return Ok(Target { file: at, rule });
    }
    if let Some(&from) = name.rsplit_once('.').and_then(|(grammar, _)| file.grammars.get(grammar)) {
        return Ok(Target { file: from, rule: public_rule(files, from, file, name)? });
    }
    match imported.get(name) {
        Some(targets) if targets.len() == 1 => Ok(targets[0]),
        Some(_) => Err(file
            .source
            .error(name, format!("several imported grammars have a rule <{name}>; write <grammar.{name}>"))),
        None => Err(undefined(file, name).suggest(name, file.names().chain(imported.keys().copied()))),
    }
}
