//! Joining a JSGF file and the files that it imports into one grammar. Files may import each other.

use std::ops::Range;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use super::parse::{Contents, Symbol, parse};
use crate::automaton::KeySet;
use crate::error::{Error, Result, Source, Warning};
use crate::format::Context;
use crate::grammar::{Builder, Grammar, Item, Nonterminal, Provenance};
use crate::symbol::Label;

/// A file, and a definition of it.
type Target = (usize, usize);

struct File {
    path: PathBuf,
    source: Source,
    contents: Contents,
    /// The file of each grammar that this one names, by its full and by its last name.
    grammars: HashMap<String, usize>,
}

/// Without `start`, the language is that of all public rules of the file together.
pub fn read(path: &Path, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let files = load(path, context)?;
    let mut builder = Builder::default();
    // Named rules come first, so that they keep their names.
    let mut order: Vec<Target> = files
        .iter()
        .enumerate()
        .flat_map(|(at, file)| (0..file.contents.definitions.len()).map(move |each| (at, each)))
        .collect();
    let definition = |(file, index): Target| &files[file].contents.definitions[index];
    order.sort_by_key(|&target| files[target.0].contents.named[&definition(target).name] != target.1);
    let numbers: HashMap<Target, Nonterminal> =
        order.iter().map(|&target| (target, builder.fresh(&definition(target).name))).collect();
    let mut unresolved = Vec::new();
    let is_weighted = files.iter().any(|file| file.contents.has_weights);
    for (at, file) in files.iter().enumerate() {
        let imported = imported_rules(&files, file)?;
        // What cannot be resolved stands as a nonterminal without rules, and is an error if the start reaches it.
        let mut targets = HashMap::new();
        for name in &file.contents.references {
            let target = resolve(&files, at, &imported, name).map(|target| numbers[&target]).unwrap_or_else(|error| {
                unresolved.push((builder.fresh("undefined"), error));
                unresolved[unresolved.len() - 1].0
            });
            targets.insert(name.start, target);
        }
        for (index, definition) in file.contents.definitions.iter().enumerate() {
            // Equal alternatives become one rule, with the sum of their probabilities.
            let mut rules: indexmap::IndexMap<Vec<Item>, f64> = indexmap::IndexMap::new();
            for (symbols, probability) in &definition.alternatives {
                let item = |symbol: &Symbol| match symbol {
                    Symbol::Word(word) => Ok(builder.terminal(Label::plain(word))),
                    Symbol::Local(local) => Ok(Item::Nonterminal(numbers[&(at, *local)])),
                    Symbol::Reference(name) => Ok(Item::Nonterminal(targets[&name.start])),
                };
                *rules.entry(symbols.iter().map(item).collect::<Result<_>>()?).or_default() += probability;
            }
            for (rhs, weight) in rules {
                builder.add_weighted(numbers[&(at, index)], rhs, is_weighted.then_some(weight));
            }
        }
    }
    let main = &files[0].contents;
    let tops: Vec<Nonterminal> = start_rules(&files[0], start)?.into_iter().map(|index| numbers[&(0, index)]).collect();
    let start = if let [only] = tops[..] { only } else { builder.fresh(&main.grammar_name) };
    for &top in tops.iter().filter(|&&top| top != start) {
        builder.add_weighted(start, vec![Item::Nonterminal(top)], is_weighted.then_some(1.0 / tops.len() as f64));
    }
    let grammar = builder.finish(start);
    let is_reached = grammar.reachable(|_| true);
    if let Some((_, error)) = unresolved.iter().find(|each| is_reached[each.0]) {
        return Err(error.clone());
    }
    if let Some((_, error)) = unresolved.into_iter().next() {
        (context.warn)(Warning::instead_of(error).hint("no sentence needs it"));
    } else {
        for warning in grammar.unproductive_warnings() {
            context.warn(warning);
        }
    }
    let (mut grammar, spoken) = (grammar.reduced(), main.locale.clone());
    let paths = files.into_iter().map(|file| file.path).collect();
    grammar.file = Some(Provenance { paths, spoken, ..Provenance::default() }.into());
    Ok(grammar)
}

fn start_rules(file: &File, start: Option<&str>) -> Result<Vec<usize>> {
    let Contents { grammar_name, definitions, named, .. } = &file.contents;
    let Some(start) = start.map(|name| name.trim_matches(['<', '>'])) else {
        let public: Vec<usize> = (0..definitions.len()).filter(|&index| definitions[index].is_public).collect();
        let none =
            || Error::input(format!("`{}` has no public rule", file.source.name)).hint("name a rule with `start=`");
        return if public.is_empty() { Err(none()) } else { Ok(public) };
    };
    let name = start.strip_prefix(&format!("{grammar_name}.")).unwrap_or(start);
    named.get(name).map(|&index| vec![index]).ok_or_else(|| {
        Error::input(format!("`{}` has no rule <{name}>", file.source.name))
            .suggest(name, named.keys().map(|name| name.as_str()))
    })
}

fn last_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn load(path: &Path, context: &Context) -> Result<Vec<File>> {
    let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let (mut paths, mut known): (Vec<PathBuf>, KeySet<PathBuf>) =
        (vec![path.to_owned()], KeySet::from_iter([identity(path)]));
    let mut files: Vec<File> = Vec::new();
    while let Some(path) = paths.get(files.len()).cloned() {
        let (source, contents) = parse(&path, context)?;
        let own = [contents.grammar_name.as_str(), last_name(&contents.grammar_name)];
        let mut grammars: HashMap<String, usize> = own.into_iter().map(|name| (name.to_owned(), files.len())).collect();
        // A fully qualified name needs no import.
        for span in contents.imports.iter().chain(&contents.references) {
            let name = &source.text[span.clone()];
            let Some((grammar, _)) = name.rsplit_once('.').filter(|_| !contents.named.contains_key(name)) else {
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

/// `a.b.c` is `a/b/c`, `a.b.c` or `c`, beside the importing file or at the root of that file's package.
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

/// What each simple name may mean through the imports of `file`.
fn imported_rules<'a>(files: &'a [File], file: &'a File) -> Result<HashMap<&'a str, KeySet<Target>>> {
    let mut imported: HashMap<&str, KeySet<Target>> = HashMap::new();
    for import in file.contents.imports.iter().map(|span| &file.source.text[span.clone()]) {
        let from = import.rsplit_once('.').and_then(|(grammar, rule)| Some((*file.grammars.get(grammar)?, rule)));
        let (from, rule) = from.ok_or_else(|| {
            file.source.error(import, "an import names a grammar and a rule: <grammar.rule> or <grammar.*>")
        })?;
        let definitions = &files[from].contents.definitions;
        let all_public = (0..definitions.len()).filter(|&index| definitions[index].is_public);
        for index in if rule == "*" { all_public.collect() } else { vec![public_rule(files, from, file, import)?] } {
            imported.entry(&definitions[index].name).or_default().insert((from, index));
        }
    }
    Ok(imported)
}

fn public_rule(files: &[File], from: usize, user: &File, name: &str) -> Result<usize> {
    let contents = &files[from].contents;
    match contents.named.get(last_name(name)) {
        Some(&index) if contents.definitions[index].is_public || std::ptr::eq(&files[from], user) => Ok(index),
        Some(_) => Err(user.source.error(name, format!("the rule <{name}> is not public"))),
        None => Err(undefined(user, name).suggest(last_name(name), contents.named.keys().map(|name| name.as_str()))),
    }
}

fn undefined(file: &File, name: &str) -> Error {
    file.source.error(name, format!("the rule <{name}> is used but not defined"))
}

fn resolve(files: &[File], at: usize, imported: &HashMap<&str, KeySet<Target>>, span: &Range<usize>) -> Result<Target> {
    let file = &files[at];
    let name = &file.source.text[span.clone()];
    if let Some(&index) = file.contents.named.get(name) {
        return Ok((at, index));
    }
    if let Some(&from) = name.rsplit_once('.').and_then(|(grammar, _)| file.grammars.get(grammar)) {
        return Ok((from, public_rule(files, from, file, name)?));
    }
    match imported.get(name) {
        Some(targets) if targets.len() == 1 => Ok(targets[0]),
        Some(_) => Err(file
            .source
            .error(name, format!("several imported grammars have a rule <{name}>; write <grammar.{name}>"))),
        None => Err(undefined(file, name)
            .suggest(name, file.contents.named.keys().map(|name| name.as_str()).chain(imported.keys().copied()))),
    }
}
