//! `help`, and the reference in `docs/builtins.md`, both from the table of built-ins.

use crate::error::{Error, Result};
use crate::script::builtins::{self, Builtin, SECTIONS};
use crate::script::run::library;
use crate::script::{Scope, Value, habits};

const OVERVIEW: &str = "\
'a'  \"the dog\"  <S,1,_>  .  ε  ∅     a symbol, symbols in a row, a pattern, any symbol, empty string, empty language
x*  x+  x?  x^3  x^{2,5}  ~x          repetition, complement
$x   x => l _ r, .#. _                containment; x only in these contexts, where .#. is the edge
x y   x & y   x - y   x | y           concatenation, intersection, difference, union
x:y   x -> y || l _ r   t @ u         a transducer of pairs, a replace rule, composition
==  !=  <=  >=  \"a b\" in x            equality, inclusion, membership

  g = grammar { S -> a S b | ε }
  x = ge(g)
  assert g <= x";

/// Each statement's name, meaning and example.
const STATEMENTS: [(&str, &str, &str); 14] = [
    (
        "grammar",
        "`grammar { … }` is a grammar in the .cfg notation; `;` also separates rules.",
        "g = grammar { S -> NP v NP; NP -> d n | NP p NP }",
    ),
    ("print", "`print e, …` writes values on one line.", "print states('a'*), \"states\""),
    (
        "assert",
        "`assert e` or `assert e, \"message\"` stops with a string that shows why a comparison fails.",
        "assert 'a'+ <= 'a'*",
    ),
    (
        "def",
        "`def f(x, n=1) = e` or `def f(x) { …; return e }` defines a function.",
        "def holding(x) = .* x .*\nassert \"a b c\" in holding('b')",
    ),
    (
        "for",
        "`for x in list { … }` loops; `for a, b in list` takes each item apart.",
        "for n in range(3) { print count(('a' | 'b')*, n) }",
    ),
    ("while", "`while e { … }` loops as long as e is true.", "n = 1\nwhile states('a'^n) < 5 { n += 1 }"),
    ("break", "`break` ends the innermost loop.", "for n in range(9) { if n == 2 { break } }"),
    (
        "continue",
        "`continue` goes on with the next turn of a loop.",
        "for n in range(4) { if n % 2 == 1 { continue }; print n }",
    ),
    (
        "profile",
        "`profile { … }` runs statements, and lists their lines and functions by time, with the largest automaton of each.",
        "profile { x = .* 'a' .^8 }",
    ),
    (
        "if",
        "`if e { … } else if e { … } else { … }` chooses.",
        "if \"a\" in 'a'* { print \"yes\" } else { print \"no\" }",
    ),
    ("return", "`return e` ends a function with a value.", "def twice(x) { return x x }"),
    ("use", "`use \"file.fsc\"` runs a file beside the script, or a built-in library.", "use \"grimley-evans.fsc\""),
    ("registers", "`registers` lists every register with a summary.", "x = 'a'*\nregisters"),
    ("help", "`help` lists the built-ins, and `help NAME` explains one.", "help remove"),
];

pub(crate) fn topics() -> impl Iterator<Item = &'static str> {
    STATEMENTS
        .iter()
        .map(|statement| statement.0)
        .chain(builtins::all().map(|builtin| builtin.name))
        .chain(library::BUILT_IN.iter().map(|library| library.0))
}

pub(super) fn on(topic: Option<&str>, scope: &Scope) -> Result<String> {
    let Some(topic) = topic else { return Ok(overview()) };
    let with_example = |text: String, example: &str| format!("{text}\n\nExample:\n  {}", example.replace('\n', "\n  "));
    match (scope.register(topic), builtins::find(topic), STATEMENTS.iter().find(|statement| statement.0 == topic)) {
        (Some(function @ Value::Function(_)), ..) => function.show(scope.budget),
        (_, Some(builtin @ Builtin { summary, example, .. }), _) => {
            Ok(with_example(format!("{}\n{summary}", builtin.heading().signature()), example))
        }
        (_, _, Some(&(_, meaning, example))) => Ok(with_example(meaning.to_owned(), example)),
        (Some(value), ..) => value.summary(scope.budget),
        _ => on_library(topic).or_else(|| on_operator(topic)).ok_or_else(|| {
            let error = Error::input(format!("there is no help on `{topic}`"));
            match habits::of_name(topic) {
                Some(hint) => error.hint(hint),
                None => error.suggest(topic, topics()),
            }
        }),
    }
}

/// The lines of the overview that show it.
fn on_operator(topic: &str) -> Option<String> {
    let is_shown = |line: &&str| line.split("     ").next().is_some_and(|forms| forms.contains(topic));
    let lines: Vec<&str> = OVERVIEW.lines().take_while(|line| !line.is_empty()).filter(is_shown).collect();
    let is_operator = topic == "in" || !topic.contains(|c: char| c.is_ascii_alphanumeric());
    (is_operator && !lines.is_empty()).then(|| lines.join("\n"))
}

/// Its opening comment, and the functions that it defines.
fn on_library(topic: &str) -> Option<String> {
    let (name, text) =
        library::BUILT_IN.iter().find(|library| library.0 == topic.strip_suffix(".fsc").unwrap_or(topic))?;
    let comment = text.lines().map_while(|line| line.strip_prefix('#')).map(|line| format!("{}\n", line.trim()));
    let heads = text
        .lines()
        .filter_map(|line| Some(format!("\n  {}", line.strip_prefix("def ")?.split_inclusive(')').next()?)));
    let heads: String = heads.collect();
    let effect = if heads.is_empty() { "runs it." } else { "defines:" };
    Some(format!("{}\n`use \"{name}\"` {effect}{heads}", comment.collect::<String>()))
}

fn overview() -> String {
    let line = |title: &str, names: Vec<&str>| {
        format!(
            "{title:<12}{}\n",
            names.chunks(10).map(|row| row.join(" ")).collect::<Vec<_>>().join(&format!("\n{:12}", ""))
        )
    };
    let mut text =
        format!("{OVERVIEW}\n\n") + &line("Statements", STATEMENTS.iter().map(|statement| statement.0).collect());
    text.extend(
        SECTIONS.iter().map(|(title, builtins)| line(title, builtins.iter().map(|builtin| builtin.name).collect())),
    );
    text += &line(
        "Libraries",
        library::BUILT_IN.iter().map(|library| library.0).filter(|name| !name.ends_with(char::is_numeric)).collect(),
    );
    text + "\n`help NAME` explains one, with an example. `quit` or Ctrl-D leaves the REPL."
}
