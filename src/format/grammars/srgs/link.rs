//! Joining an SRGS file and the local files that it refers to into one grammar.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::{Contents, DTMF, Leaf, Span, Special, error_at, is_key, load};
use crate::error::{Error, Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::{Count, Lower, Row, Rules, evenly};
use crate::grammar::{Grammar, Item, Nonterminal, Provenance};
use crate::symbol::Label;

struct File {
    path: PathBuf,
    source: Source,
    contents: Contents,
    /// The position of each rule in `contents.rules`, by its name.
    positions: HashMap<String, usize>,
}

impl File {
    /// Reads a file, and checks that its rules have distinct names and that its root exists.
    fn load(path: &Path, context: &Context) -> Result<Self> {
        let (source, contents) = load(path, context)?;
        let mut positions = HashMap::new();
        for (index, rule) in contents.rules.iter().enumerate() {
            if Special::named(&rule.name).is_some() || positions.insert(rule.name.clone(), index).is_some() {
                return Err(error_at(&source, &rule.span, format!("the rule `{}` is defined already", rule.name)));
            }
        }
        let file = Self { path: path.to_owned(), source, contents, positions };
        if let Some((root, span)) = &file.contents.root {
            file.rule(root).map(drop).map_err(|error| error.at(|| file.source.place(span.clone())))?;
        }
        Ok(file)
    }

    fn root(&self) -> Option<&str> {
        self.contents.root.as_ref().map(|(name, _)| name.as_str())
    }

    /// The position of the rule `name`.
    fn rule(&self, name: &str) -> Result<usize> {
        let missing = || {
            Error::input(format!("`{}` has no rule `{name}`", self.source.name))
                .suggest(name, self.contents.rules.iter().map(|rule| rule.name.as_str()))
        };
        self.positions.get(name).copied().ok_or_else(missing)
    }
}

/// Reads the file at `path` and all that it refers to. The start is the rule `start`, or else the file's root, or else
/// the union of its public rules.
pub fn read(path: &Path, start: Option<&str>, context: &Context) -> Result<Grammar> {
    let mut linker = Linker {
        context,
        rules: Rules::new(context.budget),
        files: IndexMap::new(),
        wanted: IndexMap::new(),
        current: 0,
    };
    let (_, main) = linker.file(path)?;

    // Every rule of the main file is lowered, even one that the start does not reach, so that its faults are reported.
    for rule in 0..main.contents.rules.len() {
        linker.nonterminal(0, rule);
    }

    let tops: Vec<usize> = match start.map(|name| name.trim_start_matches(['$', '#'])).or(main.root()) {
        Some(name) => vec![main.rule(name)?],
        None => (0..main.contents.rules.len()).filter(|&rule| main.contents.rules[rule].is_public).collect(),
    };
    let start = match tops[..] {
        [] => {
            return Err(Error::input(format!("`{}` has no root and no public rule", main.source.name))
                .hint("name the start rule with `start=` (--start)"));
        }
        [only] => linker.nonterminal(0, only),
        _ => {
            let start = linker.rules.builder.fresh("public");
            let alternatives = tops.iter().map(|&top| vec![Item::Nonterminal(linker.nonterminal(0, top))]).collect();
            linker.rules.add(start, evenly(alternatives));
            start
        }
    };

    // `wanted` is a work list: lowering a rule adds the rules that it refers to, and loads their files.
    let mut done = 0;
    while let Some((&(at, rule), &lhs)) = linker.wanted.get_index(done) {
        let file = linker.files[at].clone();
        let definition = &file.contents.rules[rule];
        linker.current = at;
        let line = file.source.line_of(&file.source.text[definition.span.clone()]);
        linker.define_on_line(lhs, &definition.name, line, &definition.body)?;
        done += 1;
    }

    let mut grammar = linker.rules.finish(start, context)?;
    let spoken = if main.contents.is_dtmf { Some(DTMF) } else { main.contents.language.as_deref() };
    let has_tags = linker.files.values().any(|file| file.contents.has_tags);
    let paths = linker.files.into_keys().collect();
    let spoken = spoken.map(Into::into);
    grammar.file = Some(Provenance { paths, spoken, has_tags, ..Provenance::default() }.into());
    Ok(grammar)
}

struct Linker<'a> {
    context: &'a Context<'a>,
    rules: Rules<'a>,
    /// The files loaded so far, by their canonical paths. The main file is the first.
    files: IndexMap<PathBuf, Rc<File>>,
    /// The nonterminal of each rule that is needed, by the positions of its file and of the rule in that file.
    wanted: IndexMap<(usize, usize), Nonterminal>,
    /// The file of the rule that is being lowered.
    current: usize,
}

impl<'a> Lower<'a> for Linker<'a> {
    type Leaf = Leaf;

    fn rules(&mut self) -> &mut Rules<'a> {
        &mut self.rules
    }

    fn source(&self) -> &Source {
        &self.files[self.current].source
    }

    fn leaf(&mut self, leaf: &Leaf) -> Result<Row> {
        match leaf {
            Leaf::Token(text, span) if self.files[self.current].contents.is_dtmf => self.keys(text, span),
            Leaf::Token(text, _) => Ok(self.rules.word(text)),
            Leaf::Special(Special::Null) => Ok(Row::new()),
            Leaf::Special(Special::Void) => Ok(self.rules.choice(Vec::new())),
            Leaf::Special(Special::Garbage) => {
                let any = self.rules.builder.terminal(Label::ANY);
                self.rules.repeat(vec![any], Count::ANY)
            }
            Leaf::Reference { uri, kind, span } => match self.target(uri, kind.as_deref(), self.current) {
                Ok(target) => Ok(vec![Item::Nonterminal(target)]),
                Err(error) => Err(error.at(|| self.source().place(span.clone()))),
            },
        }
    }
}

impl Linker<'_> {
    /// The file at `path` and its position in `files`. It is loaded on first use.
    fn file(&mut self, path: &Path) -> Result<(usize, Rc<File>)> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let index = self.files.get_index_of(&identity).unwrap_or(self.files.len());
        if index == self.files.len() {
            self.files.insert(identity, Rc::new(File::load(path, self.context)?));
        }
        Ok((index, self.files[index].clone()))
    }

    /// The nonterminal of a rule. On first use, the rule joins the work list.
    fn nonterminal(&mut self, file: usize, rule: usize) -> Nonterminal {
        *self
            .wanted
            .entry((file, rule))
            .or_insert_with(|| self.rules.builder.fresh(&self.files[file].contents.rules[rule].name))
    }

    /// The sequence of telephone keys that a token of a DTMF grammar stands for.
    fn keys(&mut self, text: &str, span: &Span) -> Result<Row> {
        let mut keys = Row::new();
        for word in text.split(' ') {
            let key = match word {
                "star" => "*",
                "pound" => "#",
                _ if is_key(word) => word,
                _ => {
                    return Err(error_at(
                        self.source(),
                        span,
                        format!("`{word}` is not a telephone key; put spaces between keys"),
                    ));
                }
            };
            keys.extend(self.rules.word(key));
        }
        Ok(keys)
    }

    /// The nonterminal of the rule that `uri` refers to from the file at position `from`. `kind` is the media type that
    /// the reference declares.
    fn target(&mut self, uri: &str, kind: Option<&str>, from: usize) -> Result<Nonterminal> {
        let user = self.files[from].clone();
        let (place, name) = uri.split_once('#').map_or((uri, None), |(place, name)| (place, Some(name)));
        if let ("", Some(name)) = (place, name) {
            return Ok(self.nonterminal(from, user.rule(name)?));
        }

        let (index, file) = self.file(&local_path(place, &user)?)?;
        if kind
            .is_some_and(|kind| kind != if file.contents.is_xml { "application/srgs+xml" } else { "application/srgs" })
        {
            return Err(Error::input(format!("`{place}` does not have the media type `{}`", kind.unwrap_or(""))));
        }
        if file.contents.is_dtmf != user.contents.is_dtmf {
            return Err(Error::input(format!("`{place}` has a different mode; voice and DTMF cannot be mixed")));
        }
        let root =
            || file.root().ok_or_else(|| Error::input(format!("`{place}` has no root rule; name a rule after `#`")));
        let rule = file.rule(name.map_or_else(root, Ok)?)?;
        if name.is_some() && !file.contents.rules[rule].is_public && index != from {
            return Err(Error::input(format!("the rule `{uri}` is not public")));
        }
        Ok(self.nonterminal(index, rule))
    }
}

/// The path that the URI `reference` in the file `user` means. It is resolved against that file's base URI, and the
/// result against its folder. A remote URI is an error.
fn local_path(reference: &str, user: &File) -> Result<PathBuf> {
    let has_scheme =
        |uri: &str| uri.starts_with("//") || uri.split_once(':').is_some_and(|(scheme, _)| !scheme.contains('/'));
    let base = user.contents.base.as_deref().filter(|_| !has_scheme(reference)).unwrap_or("");
    let folder = &base[..base.rfind('/').map_or(0, |at| at + 1)];
    let uri = if reference.starts_with('/') && !has_scheme(folder) {
        reference.to_owned()
    } else {
        format!("{folder}{reference}")
    };
    let path = match uri.strip_prefix("file:") {
        Some(path) => path
            .strip_prefix("//localhost")
            .or(path.strip_prefix("//").filter(|path| path.starts_with('/')))
            .unwrap_or(path),
        None => &uri,
    };
    if has_scheme(path) {
        return Err(Error::input(format!("`{uri}` is not a local file, and remote grammars are not fetched"))
            .hint("save that grammar beside this one, and refer to the file"));
    }
    let decoded = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    Ok(user.path.parent().unwrap_or(Path::new("")).join(&*decoded))
}
