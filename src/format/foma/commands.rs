//! Running the commands of a script. They only build nodes: none runs a program or writes a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::nodes::{Binary, EPSILON_NAME, Kind, Node, Nodes, Unary, symbol};
use super::parse::{Function, Names, Setting, exploded, expression};
use super::tokens::tokens;
use crate::automaton::{KeySet, deeper};
use crate::error::{Error, Result, Source, some_of};
use crate::format::io::text;
use crate::format::{Context, Document, ReadOptions, automata};
use crate::symbol::{Label, Word};
use crate::transducer::{Tape, Transducer};

/// What a command does.
#[derive(Clone, Copy)]
enum Command {
    Define,
    Regex,
    Source,
    Push,
    Pop,
    Clear,
    Rotate,
    Undefine,
    Substitute,
    /// Pushes the net in a file of the given kind, which [`read_file`] reads.
    Read(&'static str),
    /// Replaces the top of the stack by the result of an operation on it.
    OnTop(fn(Node) -> Kind),
    /// Replaces the top two nets by the result of an operator, whose left operand is the top one.
    OnTwo(Binary),
    /// Combines all nets of the stack into one, beginning at the top.
    OnAll(fn(Node, Node) -> Kind),
    /// Does nothing. Such a command sets an option, or tidies a net without changing its language.
    Needless,
    /// Does nothing, but is listed in a note. Such a command prints, tests, writes or runs something.
    Skipped,
    /// Fails, because the command reads the named format, which is not supported.
    Refused(&'static str),
    Quit,
}

/// The names of the commands. A word may be cut short anywhere from its `|` on. The first name that matches is taken,
/// so one of several words stands before any that it begins with.
const COMMANDS: &[(&str, Command)] = &[
    ("de|fine", Command::Define),
    ("re|ad re|gex", Command::Regex),
    ("re|ad att", Command::Read("att")),
    ("re|ad text", Command::Read("txt")),
    ("re|ad spaced-text", Command::Read("stxt")),
    ("re|ad lexc", Command::Refused("lexc")),
    ("re|ad prol|og", Command::Refused("Prolog's format")),
    ("re|ad cmatrix", Command::Skipped),
    ("lexc", Command::Refused("lexc")),
    ("load|d", Command::Refused("foma's binary format")),
    ("re|gex", Command::Regex),
    ("sou|rce", Command::Source),
    ("pu|sh def|ined", Command::Push),
    ("pu|sh", Command::Push),
    ("po|p", Command::Pop),
    ("clear", Command::Clear),
    ("rot|ate", Command::Rotate),
    ("tu|rn", Command::Rotate),
    ("und|efine", Command::Undefine),
    ("sub|stitute", Command::Substitute),
    ("inv|ert", Command::OnTop(|net| Kind::Unary(Unary::Inverse, net))),
    ("rev|erse", Command::OnTop(|net| Kind::Unary(Unary::Reverse, net))),
    ("neg|ate", Command::OnTop(|net| Kind::Unary(Unary::Complement, net))),
    ("sigma net", Command::OnTop(|net| Kind::Unary(Unary::Symbols, net))),
    ("upper-side", Command::OnTop(|net| Kind::Side(net, Tape::Input))),
    ("lower-side", Command::OnTop(|net| Kind::Side(net, Tape::Output))),
    ("on|e-plus", Command::OnTop(|net| Kind::Repeat(net, 1, None))),
    ("ze|ro-plus", Command::OnTop(|net| Kind::Repeat(net, 0, None))),
    ("cross|product", Command::OnTwo(Binary::Cross)),
    ("igno|re", Command::OnTwo(Binary::Ignore)),
    ("minus", Command::OnTwo(Binary::Minus)),
    ("compo|se", Command::OnAll(|top, next| Kind::Binary(Binary::Compose, top, next))),
    ("intersect", Command::OnAll(|top, next| Kind::Binary(Binary::Intersect, top, next))),
    ("shu|ffle", Command::OnAll(|top, next| Kind::Binary(Binary::Shuffle, top, next))),
    ("conc|atenate", Command::OnAll(|top, next| Kind::Concatenation(vec![top, next]))),
    ("uni|on", Command::OnAll(|top, next| Kind::Union(vec![top, next]))),
    ("quit", Command::Quit),
    ("exit", Command::Quit),
    ("bye", Command::Quit),
];

/// The names of the commands that are [`Command::Needless`].
const NEEDLESS: [&str; 11] = [
    "det|erminize",
    "min|imize",
    "pru|ne",
    "so|rt",
    "compa|ct",
    "compl|ete",
    "na|me",
    "set",
    "eliminate",
    "twosided",
    "epsilon-remove",
];
/// The names of the commands that are [`Command::Skipped`].
const SKIPPED: [&str; 42] = [
    "pr|int",
    "echo",
    "test",
    "apply",
    "up",
    "down",
    "med",
    "save|d",
    "ss",
    "wr|ite",
    "watt",
    "wpl",
    "export",
    "sy|stem",
    "view",
    "help",
    "apr|opos",
    "show",
    "words",
    "pairs",
    "upp|er-words",
    "low|er-words",
    "random-words",
    "random-upper",
    "random-lower",
    "random-pairs",
    "sig|ma",
    "siz|e",
    "net",
    "dot",
    "stack-size",
    "shortest-string",
    "shortest-string-size",
    "pss",
    "equ",
    "tfu",
    "tid",
    "tnn",
    "tnu",
    "tunam",
    "assert-stack",
    "inspect",
];

/// What the commands of a script have built so far.
#[derive(Default)]
pub(super) struct Script {
    pub nodes: Nodes,
    pub names: Names,
    pub stack: Vec<Node>,
    /// The skipped commands, as the script spells them.
    skipped: KeySet<String>,
    /// The files that are being read, by which a file that reads itself is found out.
    open: Vec<PathBuf>,
    has_quit: bool,
}

/// The rest of `line` if it begins with `command`, which is a name as in [`COMMANDS`].
fn after<'a>(command: &str, mut line: &'a str) -> Option<&'a str> {
    for word in command.split(' ') {
        let (shortest, ending) = word.split_once('|').unwrap_or((word, ""));
        let length = line.find(|c: char| !c.is_ascii_alphabetic() && c != '-').unwrap_or(line.len());
        if !line[..length].strip_prefix(shortest).is_some_and(|more| ending.starts_with(more)) {
            return None;
        }
        line = line[length..].trim_start_matches([' ', '\t']);
    }
    Some(line)
}

/// Splits `text` into its first line, without a comment or a final `;`, and the lines after that.
fn rest_of_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    let comment = line.find(" #").into_iter().chain(line.find(" !")).min();
    (line[..comment.unwrap_or(line.len())].trim_end_matches([' ', '\t', ';']), rest)
}

impl Script {
    /// Runs the script at `path`. A note lists the commands that were skipped.
    pub fn run(path: &Path, context: &Context) -> Result<Self> {
        let mut script = Self::default();
        script.source(path, context)?;
        if !script.skipped.is_empty() {
            let names: Vec<&str> = script.skipped.iter().map(String::as_str).collect();
            (context.note)(&format!(
                "commands that only print, test, write or run something were skipped: {}",
                some_of(&names)
            ));
        }
        Ok(script)
    }

    /// Runs the commands of one file, as foma's `source` does.
    fn source(&mut self, path: &Path, context: &Context) -> Result<()> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.open.contains(&identity) {
            return Err(Error::input(format!("`{}` reads itself, directly or through other files", path.display())));
        }
        self.open.push(identity);
        let source = Rc::new(text::read_verbatim(path, context.budget.limits())?);
        let mut text = source.text.as_str();
        loop {
            text = text.trim_start_matches(|c: char| c.is_whitespace() || c == ';');
            if text.is_empty() || self.has_quit {
                self.open.pop();
                return Ok(());
            }
            context.budget.spend(crate::automaton::cost::SET_UP)?;
            let line = rest_of_line(text).0;
            text = if text.starts_with(['#', '!']) {
                rest_of_line(text).1
            } else {
                source.locate(line, self.command(text, &source, path.parent().unwrap_or(Path::new("")), context))?
            };
        }
    }

    /// Runs the command with which `text` begins, and returns what follows.
    fn command<'t>(&mut self, text: &'t str, source: &Rc<Source>, folder: &Path, context: &Context) -> Result<&'t str> {
        let (line, next_lines) = rest_of_line(text);
        let word = line.split([' ', '\t', '=']).next().unwrap_or(line);
        let others =
            NEEDLESS.iter().map(|&name| (name, Command::Needless)).chain(SKIPPED.map(|name| (name, Command::Skipped)));
        let found =
            COMMANDS.iter().copied().chain(others).find_map(|(name, command)| Some((command, after(name, text)?)));
        // `name = expression;` is a definition too, even if the name is that of a command.
        let assigned =
            text[word.len()..].trim_start_matches([' ', '\t']).strip_prefix('=').filter(|_| !word.is_empty());
        let (command, rest) = match (assigned, found) {
            (Some(definition), _) => return self.define(word, definition, source, folder, context),
            (None, Some(found)) => found,
            (None, None) if matches!(word, "LEXICON" | "Multichar_Symbols") => (Command::Refused("lexc"), text),
            (None, None) => return Err(source.error(word, format!("`{word}` is not a supported command of foma"))),
        };
        let argument = rest_of_line(rest).0.trim_start_matches(['<', ' ']);
        match command {
            Command::Define => return self.definition(rest, source, folder, context),
            Command::Regex => {
                let (node, rest) = self.expression(rest, source, folder, context)?;
                self.stack.push(node);
                return Ok(rest);
            }
            Command::Source => deeper(|| self.source(&beside(folder, argument), context))?,
            Command::Push => self.stack.push(self.defined(argument)?),
            Command::Pop => drop(self.pop()?),
            Command::Clear => self.stack.clear(),
            // Both commands exchange the top and the bottom in foma.
            Command::Rotate if self.stack.len() > 1 => {
                let top = self.stack.len() - 1;
                self.stack.swap(0, top);
            }
            Command::Undefine => drop(self.names.nets.shift_remove(argument)),
            Command::Substitute => self.substitute(argument, source)?,
            Command::Read(kind) => {
                let setting = Setting { source, names: &self.names, arguments: &[], folder, depth: 0, context };
                self.stack.push(read_file(kind, argument, line, setting, &mut self.nodes)?);
            }
            Command::OnTop(make) => {
                let kind = make(self.pop()?);
                self.stack.push(self.nodes.add(kind, source, line));
            }
            Command::OnTwo(operator) => {
                let kind = Kind::Binary(operator, self.pop()?, self.pop()?);
                self.stack.push(self.nodes.add(kind, source, line));
            }
            Command::OnAll(make) => {
                while self.stack.len() > 1 {
                    let kind = make(self.pop()?, self.pop()?);
                    self.stack.push(self.nodes.add(kind, source, line));
                }
            }
            Command::Needless | Command::Rotate => {}
            Command::Skipped => {
                self.skipped.insert(word.to_owned());
                // Without a word to apply, the lines up to `END;` are the words.
                if matches!(line.split_whitespace().collect::<Vec<_>>()[..], ["apply", _] | ["up" | "down" | "med"]) {
                    return Ok(next_lines.split_once("\nEND;").map_or(&text[text.len()..], |(_, rest)| rest));
                }
            }
            Command::Refused(what) => {
                return Err(Error::input(format!("{what} is not read"))
                    .hint("let foma read it and `write att`, and read that file"));
            }
            Command::Quit => self.has_quit = true,
        }
        Ok(next_lines)
    }

    /// Parses the expression with which `text` begins. Returns its node, and the text after its `;`.
    fn expression<'t>(
        &mut self,
        text: &'t str,
        source: &Rc<Source>,
        folder: &Path,
        context: &Context,
    ) -> Result<(Node, &'t str)> {
        expression(
            text,
            Setting { source, names: &self.names, arguments: &[], folder, depth: 0, context },
            &mut self.nodes,
        )
    }

    /// Runs the command `define`, of a function or of a net. `text` is what follows that word, and the text after the
    /// definition is returned.
    fn definition<'t>(
        &mut self,
        text: &'t str,
        source: &Rc<Source>,
        folder: &Path,
        context: &Context,
    ) -> Result<&'t str> {
        let (name, rest) = text.split_at(text.find([' ', '\t', '\n', '(', ';']).unwrap_or(text.len()));
        if name.is_empty() {
            return Err(Error::input("expected a name after `define`"));
        }
        if let Some(rest) = rest.strip_prefix('(') {
            let (parameters, body) =
                rest.split_once(')').ok_or_else(|| Error::input("expected `)` after the parameters"))?;
            let parameters: Vec<_> = parameters.split(',').map(|parameter| parameter.trim().into()).collect();
            let rest = tokens(source, body)?.1;
            let body = source.span_of(&body[..body.len() - rest.len()]);
            self.names
                .functions
                .insert((name.into(), parameters.len()), Function { parameters, source: source.clone(), body });
            return Ok(rest);
        }
        // Without an expression, `define` pops the top of the stack and gives it the name.
        if rest.is_empty() || rest.starts_with('\n') || rest.trim_start_matches([' ', '\t']).starts_with(';') {
            let top = self.pop()?;
            self.names.nets.insert(name.into(), self.nodes.share(top));
            return Ok(rest);
        }
        self.define(name, rest, source, folder, context)
    }

    /// Gives `name` to the expression with which `text` begins, and returns the text after that.
    fn define<'t>(
        &mut self,
        name: &str,
        text: &'t str,
        source: &Rc<Source>,
        folder: &Path,
        context: &Context,
    ) -> Result<&'t str> {
        let (node, rest) = self.expression(text, source, folder, context)?;
        self.names.nets.insert(name.into(), self.nodes.share(node));
        Ok(rest)
    }

    fn defined(&self, name: &str) -> Result<Node> {
        self.names.nets.get(name).copied().ok_or_else(|| {
            Error::input(format!("`{name}` is not defined"))
                .suggest(name, self.names.nets.keys().map(|name| name.as_str()))
        })
    }

    fn pop(&mut self) -> Result<Node> {
        self.stack.pop().ok_or_else(|| Error::input("the stack has too few nets for this command"))
    }

    /// Runs `substitute symbol X for Y` or `substitute defined X for Y` on the top of the stack.
    fn substitute(&mut self, argument: &str, source: &Rc<Source>) -> Result<()> {
        let malformed = || Error::input("expected `substitute symbol X for Y` or `substitute defined X for Y`");
        let [what, new, "for", old] = argument.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(malformed());
        };
        if !"defined".starts_with(what) && !"symbol".starts_with(what) {
            return Err(malformed());
        }
        let unquoted =
            |name: &str| symbol(name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name));
        let top = self.pop()?;
        let old = unquoted(old)?;
        let kind = if "defined".starts_with(what) {
            let place = self.nodes.add(Kind::Word(Word(vec![old])), source, argument);
            Kind::Binary(Binary::Insert(place), top, self.defined(new)?)
        } else {
            Kind::Rename(top, old, if new == "0" { None } else { Some(unquoted(new)?) })
        };
        self.stack.push(self.nodes.add(kind, source, argument));
        Ok(())
    }
}

/// The path of the file `name`: in the script's `folder` if it is there, and otherwise relative to the working
/// directory, which is where foma looks.
fn beside(folder: &Path, name: &str) -> PathBuf {
    Some(folder.join(name)).filter(|path| path.exists()).unwrap_or_else(|| name.into())
}

/// Reads the file `name`, and returns the node of its net. `text` is the place where the script names the file.
///
/// `kind` is `txt` for a word on each line, `stxt` for spaced text, `att` for AT&T text, `re` for a regular expression,
/// or empty for foma's binary format.
pub(super) fn read_file(kind: &str, name: &str, text: &str, setting: Setting, nodes: &mut Nodes) -> Result<Node> {
    if kind.is_empty() {
        return Err(Error::input("foma's binary format is not read").hint("let foma `write att`, and read that file"));
    }
    let path = beside(setting.folder, name);
    let context = setting.context;
    let source = Rc::new(text::read_verbatim(&path, context.budget.limits())?);
    let mut add = |kind: Kind| nodes.add(kind, setting.source, text);
    let lines = source.text.lines().filter(|line| !line.is_empty());
    let alternatives = match kind {
        "txt" => lines.map(|line| add(Kind::Word(exploded(line)))).collect(),
        "stxt" => spaced_entries(&source.text, &mut add)?,
        "att" => {
            let content = Source::new(source.name.clone(), source.text.clone());
            vec![add(Kind::Ready(match automata::att::read(content, &path, &ReadOptions::new(), context)? {
                Document::Transducer(transducer) => transducer,
                Document::Language(language) => Transducer::from(&language.regular(context.budget)?),
                _ => return Err(Error::input(format!("`{name}` has weights, and foma's nets have none"))),
            }))]
        }
        _ => return expression(&source.text, Setting { source: &source, ..setting }, nodes).map(|(node, _)| node),
    };
    Ok(add(Kind::Union(alternatives)))
}

/// Reads foma's spaced text, and returns a node for each entry. Empty lines separate the entries, and spaces their
/// symbols. An entry of two lines pairs the symbols of the first with those of the second. `0` is ε.
fn spaced_entries(text: &str, add: &mut dyn FnMut(Kind) -> Node) -> Result<Vec<Node>> {
    let label = |name: &str| -> Result<Option<Label>> {
        if name == "0" || name == EPSILON_NAME {
            Ok(None)
        } else {
            symbol(if name == "%0" { "0" } else { name }).map(Some)
        }
    };
    let mut entries = Vec::new();
    let mut lines = text.lines();
    while let Some(first) = lines.find(|line| !line.is_empty()) {
        let second = lines.next().filter(|line| !line.is_empty()).unwrap_or(first);
        let mut inputs = first.split_whitespace();
        let mut outputs = second.split_whitespace();
        let mut pairs = Vec::new();
        while let both @ ([Some(_), _] | [_, Some(_)]) = [inputs.next(), outputs.next()] {
            let [input, output] = both.map(|name| label(name.unwrap_or("0")));
            let [input, output] = [input?, output?].map(|label| add(Kind::Word(label.into_iter().collect())));
            pairs.push(add(Kind::Binary(Binary::Cross, input, output)));
        }
        entries.push(add(Kind::Concatenation(pairs)));
    }
    Ok(entries)
}
