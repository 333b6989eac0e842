//! The statement `help`. The reference in `docs/builtins.md` is generated from its output.

use crate::error::{Error, Result};
use crate::script::builtins::{self, Builtin, SECTIONS};
use crate::script::run::library;
use crate::script::{Scope, Value, habits};

/// The beginning of what a bare `help` prints.
///
/// [`on_operator`] relies on the layout: the table ends at the first empty line, and in each of its lines the first run
/// of five spaces separates the forms from their meaning.
const OVERVIEW: &str = "\
'a'   \"the dog\"                 one symbol; a string of symbols, separated by spaces
<S,1,_>                         a structured symbol, in which _ matches any field
.   ε   ∅                       any symbol; the empty string; the empty language
x*  x+  x?  x^3  x^{2,5}        repetition of x
~x   $x                         the complement of x; the strings that contain a string of x
x y   x & y   x - y   x | y     concatenation, intersection, difference, union
x => l _ r, .#. _               the strings with x only in these contexts; .#. is the edge of the string
x:y                             the transducer from each string of x to each string of y
x -> y || l _ r                 a replace rule: x becomes y between l and r
t @ u                           composition of transducers: u reads what t writes
==  !=  <=  >=  \"a b\" in x      equality, inclusion, membership
[x, y]   {\"a\": x}               a list; a map
x[0]  x[-1]  x[1:3]  m[\"a\"]     the first item; the last item; a slice; the value of a key

  g = grammar { S -> a S b | ε }
  x = ge(g)
  assert g <= x";

/// The name, the description and an example of each statement.
const STATEMENTS: [(&str, &str, &str); 17] = [
    (
        "grammar",
        "`grammar { … }` is a grammar in the .cfg notation; `;` also separates rules.",
        "g = grammar { S -> NP v NP; NP -> d n | NP p NP }",
    ),
    ("print", "`print e, …` writes values on one line.", "print states('a'*), \"states\""),
    (
        "assert",
        "`assert e` or `assert e, \"message\"` stops the script unless e is true.\n\
         If a comparison of languages fails, the error gives a string that shows why.",
        "assert 'a'+ <= 'a'*",
    ),
    (
        "def",
        "`def f(x, n=1) = e` or `def f(x) { …; return e }` defines a function.\n\
         `def(x) = e` is a function without a name. It keeps the present values of the registers in e.",
        "def holding(x) = .* x .*\nassert \"a b c\" in holding('b')",
    ),
    (
        "for",
        "`for x in list { … }` runs the block once for each item of a list, each symbol of a string, each key\n\
         of a map, or each row of a comparison.\n\
         `for a, b in list { … }` takes each item apart, which must itself be a list. For a map, it gives\n\
         each key with its value.",
        "for n in range(3) { print count(('a' | 'b')*, n) }",
    ),
    ("while", "`while e { … }` repeats the block as long as e is true.", "n = 1\nwhile states('a'^n) < 5 { n += 1 }"),
    ("break", "`break` ends the innermost loop.", "for n in range(9) { if n == 2 { break } }"),
    (
        "continue",
        "`continue` skips to the next iteration of the innermost loop.",
        "for n in range(4) { if n % 2 == 1 { continue }; print n }",
    ),
    (
        "profile",
        "`profile { … }` runs the block, and then lists the lines and functions that took longest,\n\
         each with the size of the largest automaton that it built.",
        "profile { x = .* 'a' .^8 }",
    ),
    (
        "if",
        "`if e { … } else if e { … } else { … }` runs the first block whose condition is true,\n\
         or the last block if none is.",
        "if \"a\" in 'a'* { print \"yes\" } else { print \"no\" }",
    ),
    (
        "try",
        "`try { … } catch e { … }` runs the second block if the first one fails, with the error's message in e.\n\
         The name may be left out. Ctrl-C and --timeout are not caught.",
        "try { x = evaluate(\"'a' |\") } catch e { print \"malformed:\", e }",
    ),
    ("args", "`args` is the list of the words that follow `--` on the command line, as texts.", "print len(args)"),
    (
        "nothing",
        "`nothing` is the value of a function that returns none, and of a figure that is not known.",
        "assert get({}, \"a\") == nothing",
    ),
    ("return", "`return e` ends a function, with e as its result.", "def twice(x) { return x x }"),
    (
        "use",
        "`use \"file.fsc\"` runs another script, or restores saved work. The path is relative to this script.\n\
         If there is no such file, it runs the built-in library of that name.",
        "use \"grimley-evans.fsc\"",
    ),
    (
        "registers",
        "`registers` lists every register, that is, every variable, with a summary of its value.",
        "x = 'a'*\nregisters",
    ),
    ("help", "`help` lists the built-ins, and `help NAME` explains one.", "help remove"),
];

/// The number of names on each line of the overview's lists. It is a round figure that keeps the lines short.
const NAMES_PER_LINE: usize = 10;

/// The names that `help` knows: those of the statements, the built-ins and the built-in libraries.
pub(crate) fn topics() -> impl Iterator<Item = &'static str> {
    STATEMENTS
        .iter()
        .map(|statement| statement.0)
        .chain(builtins::all().map(|builtin| builtin.name))
        .chain(library::BUILT_IN.iter().map(|library| library.0))
}

/// The text of `help TOPIC`, or the overview if there is no topic.
pub(super) fn on(topic: Option<&str>, scope: &Scope) -> Result<String> {
    let Some(topic) = topic else { return Ok(overview()) };
    let with_example = |text: String, example: &str| format!("{text}\n\nExample:\n  {}", example.replace('\n', "\n  "));
    // As in a call, a `def` hides a built-in of the same name, and a register that holds no function does not.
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

/// The lines of the overview that show the operator `topic`, if it is one.
fn on_operator(topic: &str) -> Option<String> {
    let is_shown = |line: &&str| line.split("     ").next().is_some_and(|forms| forms.contains(topic));
    let lines: Vec<&str> = OVERVIEW.lines().take_while(|line| !line.is_empty()).filter(is_shown).collect();
    let is_operator = topic == "in" || !topic.contains(|c: char| c.is_ascii_alphanumeric());
    (is_operator && !lines.is_empty()).then(|| lines.join("\n"))
}

/// The help on the built-in library `topic`, if it is one: its opening comment, and the functions that it defines.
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

/// The text of a bare `help`: the operators, and then the names of all topics by section.
fn overview() -> String {
    let line = |title: &str, names: Vec<&str>| {
        format!(
            "{title:<12}{}\n",
            names.chunks(NAMES_PER_LINE).map(|row| row.join(" ")).collect::<Vec<_>>().join(&format!("\n{:12}", ""))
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
    text + "\n`help NAME` explains any of these, with an example. `quit` or Ctrl-D leaves the REPL."
}
