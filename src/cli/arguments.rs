//! The arguments of the command and of each subcommand.
//!
//! The doc comments on fields and variants are the text of `--help`. The groups of flags have plain comments, since
//! clap would take a doc comment there for the description of the command that includes the group.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::file_flags::{FileFlags, ReadsAnything, ReadsGrammars, ReadsTransducers, WritesAnything, WritesModels};
use super::limit_flags::{LimitFlags, duration};
use crate::ReadOptions;

/// The text at the end of `fsc --help`.
const EXAMPLES: &str = "\
Examples:
  fsc                                           start the REPL; type `help` there
  fsc script.fsc                                run a script
  fsc -e 'print regex(ge(grammar { S -> a S b | ε }))'
  fsc approx grammar.cfg -o grammar.att         make the best automaton of up to 1000 states
  fsc approx cards.gram --method 'rtn(g, d=2)' -o cards.fsg
  fsc compare grammar.cfg -o report.html        compare the usual methods side by side
  fsc model cards.gram --corpus said.txt -o cards.arpa
  fsc filter grammar.cfg < sentences.txt        copy the lines that are accepted
  fsc apply rules.foma < words.txt              rewrite lines with a transducer
  fsc ambiguity grammar.y                       find a sentence with two parse trees
  fsc diff old.g4 new.g4                        find a sentence that only one grammar has

Exit codes:
  0  success
  1  an assertion failed, `ambiguity` found an ambiguity, or `diff` found a difference
  2  bad input or usage
  3  a limit was reached, or `ambiguity` or `diff` could not decide";

/// A finite-state calculus: approximate context-free grammars by finite automata, and compare the approximations.
#[derive(Parser)]
#[command(name = "fsc", version, after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A script to run; with no script and no -e, fsc starts the REPL on a terminal, or else runs standard input
    #[arg(value_name = "FILE.fsc", value_hint = ValueHint::FilePath)]
    pub script: Option<PathBuf>,

    /// Words for the script, which it finds in the list `args`
    #[arg(last = true, value_name = "ARGS")]
    after_dashes: Vec<OsString>,

    /// Statements to run, after the script; may be repeated
    #[arg(short = 'e', long = "eval", value_name = "STATEMENTS", allow_hyphen_values = true)]
    pub statements: Vec<String>,

    /// Start the REPL after the script and the statements have run
    #[arg(short, long)]
    pub interactive: bool,

    /// At the end, report the time and the largest automaton of each line and function of the scripts
    #[arg(long, global = true)]
    pub profile: bool,

    #[command(flatten, next_help_heading = "Limits")]
    pub limits: LimitFlags,

    #[command(subcommand)]
    pub command: Option<Command>,
}

impl Arguments {
    /// Takes the words after `--` that are meant for scripts.
    ///
    /// `--` may also stand before the name of the script, to keep that from being read as a flag. So without an earlier
    /// script, the first word is the script if there is no `-e`. With `-e`, a lone word is the script unless the
    /// statements mention `args`.
    pub fn take_script_arguments(&mut self) -> Vec<String> {
        let mut words = std::mem::take(&mut self.after_dashes);
        let mentions_args = self.statements.iter().any(|statements| statements.contains("args"));
        let begins_with_script = self.statements.is_empty() || words.len() == 1 && !mentions_args;
        if self.script.is_none() && !words.is_empty() && begins_with_script {
            self.script = Some(words.remove(0).into());
        }
        words.iter().map(|word| word.to_string_lossy().into_owned()).collect()
    }
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Approximate a grammar by one finite automaton or regular expression
    Approx(Approx),
    /// Compare the size and precision of several approximations of a grammar
    Compare(Compare),
    /// Copy the lines of standard input that a grammar, an automaton or a pattern accepts
    Filter(Filter),
    /// Make a language model from a grammar, for a speech recogniser
    Model(Model),
    /// Find a sentence with two parse trees, or prove that there is none
    Ambiguity(Ambiguity),
    /// Find a sentence that only one of two grammars, patterns or automata has, or prove that there is none
    Diff(Diff),
    /// Rewrite the lines of standard input with a transducer
    Apply(Apply),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

// The flags that say what a subcommand reads.
#[derive(Args)]
pub(super) struct InputFlags {
    /// The grammar file (.cfg, .pcfg, .gram, .jsgf, .y, .yy, .ptb, .mrg, .abnf, .bnf, .ebnf, .g4, .gbnf, .grxml);
    /// `filter` also takes .att, .fsg or .regex
    #[arg(value_name = "GRAMMAR", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,

    /// The format of the input file, if its extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,

    /// Run this script or built-in library first, so that --method can use what it defines; may be repeated
    #[arg(long = "use", value_name = "FILE.fsc", value_hint = ValueHint::FilePath)]
    pub scripts: Vec<PathBuf>,
}

impl InputFlags {
    /// Spells these flags as arguments of a command line again. `reading` has the arguments for the options of reading,
    /// which are put in among them.
    pub fn arguments(&self, reading: Vec<String>) -> Vec<String> {
        let mut arguments = vec![self.path.display().to_string()];
        if let Some(format) = &self.from {
            arguments.extend(["--from".to_owned(), format.clone()]);
        }
        arguments.extend(reading);
        for path in &self.scripts {
            arguments.extend(["--use".to_owned(), path.display().to_string()]);
        }
        arguments
    }

    /// All files that these flags and the options of `reading` name.
    pub fn files(&self, reading: &ReadOptions) -> Vec<PathBuf> {
        [vec![self.path.clone()], reading.files(), self.scripts.clone()].concat()
    }
}

// The flags that choose an approximation: either a method, or what the search for the best one should aim at.
#[derive(Args)]
pub(super) struct Choice {
    /// The name of a method, or an expression in which `g` is the grammar, such as 'rtn(g, d=2)'
    #[arg(short, long, value_name = "EXPRESSION")]
    pub method: Option<String>,

    /// Search for the best automaton with at most this many states
    #[arg(long, value_name = "N", conflicts_with = "method", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_size: Option<u32>,
    /// Search for a subset, which accepts only sentences, instead of a superset, which accepts them all
    #[arg(long, conflicts_with = "method")]
    pub below: bool,
    /// Fit the result to a corpus: a file of sentences, a treebank (its tag sequences), or a folder of source files
    #[arg(long, value_name = "FILE", conflicts_with = "method", value_hint = ValueHint::AnyPath)]
    pub corpus: Option<PathBuf>,
    /// Stop the search after this time, and take the best result so far
    #[arg(long, value_name = "SECONDS", conflicts_with = "method", value_parser = duration)]
    pub seconds: Option<Duration>,
}

impl Choice {
    /// Whether any of these flags was given.
    pub fn says_anything(&self) -> bool {
        self.method.is_some()
            || self.max_size.is_some()
            || self.below
            || self.corpus.is_some()
            || self.seconds.is_some()
    }
}

// The flags that say where the result goes, and in which format.
#[derive(Args)]
pub(super) struct OutputFlags {
    /// The file to write, whose extension chooses the format [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,

    /// The format to write: att, fsg, gram, cfg, ebnf, gbnf, regex, grxml, srgs, replace, dot, svg, png or pdf; for
    /// `compare`, table, csv, json or html; for `model`, also arpa
    #[arg(long)]
    pub format: Option<String>,
}

/// The text at the end of `fsc approx --help`.
const AFTER_APPROX: &str = "\
Without --method, the result is `best(g)`, or `best_pattern(g)` if the output is a regular expression.

Example:
  fsc approx grammar.cfg --method 'rtn(g, d=2)' -o grammar.att";

#[derive(Args)]
#[command(after_help = AFTER_APPROX)]
pub(super) struct Approx {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    pub writing: FileFlags<WritesAnything>,
}

/// The text at the end of `fsc compare --help`.
const AFTER_COMPARE: &str = "\
The limits apply to each method separately.

Example:
  fsc compare grammar.cfg -m ge -m 'rtn(g, d=2)' -m 'read(\"mine.att\")' --corpus test.txt";

#[derive(Args)]
#[command(after_help = AFTER_COMPARE)]
pub(super) struct Compare {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,

    /// The name of a method, or an expression in which `g` is the grammar; may be repeated [default: the usual methods,
    /// and best]
    #[arg(short, long, value_name = "EXPRESSION")]
    pub method: Vec<String>,

    /// Also show the share of this corpus that each method accepts: a file of sentences, or a treebank
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub corpus: Option<PathBuf>,

    /// Measure precision and recall on strings of up to this many symbols
    #[arg(long, value_name = "N", default_value_t = 8)]
    pub max_length: u16,

    /// How many random strings to draw for an estimate, where the sentences cannot be counted
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    pub samples: u32,

    /// The seed for drawing random strings
    #[arg(long, default_value_t = 0)]
    pub seed: u64,

    #[command(flatten)]
    pub output: OutputFlags,
}

/// The text at the end of `fsc filter --help`.
const AFTER_FILTER: &str = "\
Without --method, lines are tested with `exact(g)` if the grammar has no self-embedding. Otherwise they are tested
with `best(g)`, which may let wrong lines pass. `--method g` parses each line with the grammar itself.

Example:
  fsc filter grammar.cfg --lexicon tags.txt --count < sentences.txt";

#[derive(Args)]
#[command(after_help = AFTER_FILTER)]
pub(super) struct Filter {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsAnything>,
    #[command(flatten)]
    pub choice: Choice,

    /// Files or folders to test instead of standard input; each file is tested whole, and its name is printed
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath, conflicts_with_all = ["key", "null_data"])]
    pub files: Vec<PathBuf>,

    /// Read each line as characters, not words; this is the default for a grammar or pattern of characters
    #[arg(long)]
    pub chars: bool,
    /// Lines end in a zero byte instead of a newline, in both input and output
    #[arg(short = 'z', long)]
    pub null_data: bool,
    /// Match words whatever their case
    #[arg(long)]
    pub ignore_case: bool,
    /// Each line begins with an id, which is copied and not tested
    #[arg(long)]
    pub key: bool,
    /// Say on standard error why each rejected line is rejected
    #[arg(long)]
    pub explain: bool,
    /// Copy the rejected lines instead of the accepted ones
    #[arg(short = 'v', long)]
    pub invert: bool,

    /// Print only the number of lines that would be copied
    #[arg(short, long)]
    pub count: bool,

    /// A file with a word and its tags on each line; a word of the input may then stand for any of its tags
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub lexicon: Option<PathBuf>,

    /// Append a tab and a score to each line; the scores come from `model(g)`, or from --method
    #[arg(long, conflicts_with_all = ["max_size", "below", "corpus", "seconds"])]
    pub score: bool,

    /// Print the natural logarithm of each score
    #[arg(long, requires = "score")]
    pub log: bool,

    /// Whether a line's score is the weight of its best path, or the sum over all its paths
    #[arg(long, requires = "score", default_value = "best", value_parser = ["best", "sum"])]
    pub semiring: String,
}

// The flags that `ambiguity` and `diff` share.
#[derive(Args)]
pub(super) struct Question {
    /// The format of the input files, if their extensions do not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,
    /// How to print the answer
    #[arg(long, default_value = "text", value_parser = ["text", "json"])]
    pub format: String,
}

/// The text at the end of `fsc ambiguity --help`.
const AFTER_AMBIGUITY: &str = "\
Exit codes:
  0  the grammar is proved unambiguous
  1  a sentence with two parse trees was found
  3  neither was achieved; a higher --effort searches further";

/// The text at the end of `fsc diff --help`.
const AFTER_DIFF: &str = "\
Exit codes:
  0  the two are proved to have the same sentences
  1  a sentence was found that only one of them has
  3  neither was achieved; a higher --effort searches further";

#[derive(Args)]
#[command(after_help = AFTER_AMBIGUITY)]
pub(super) struct Ambiguity {
    /// The grammar file, in any format that fsc reads
    #[arg(value_hint = ValueHint::FilePath)]
    pub grammar: PathBuf,
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,
}

#[derive(Args)]
#[command(after_help = AFTER_DIFF)]
pub(super) struct Diff {
    /// The first file: a grammar, a pattern (.regex) or an automaton, in any format that fsc reads
    #[arg(value_hint = ValueHint::FilePath)]
    pub old: PathBuf,
    /// The second file, which may be in another format
    #[arg(value_hint = ValueHint::FilePath)]
    pub new: PathBuf,
    #[command(flatten)]
    pub question: Question,
    #[command(flatten)]
    pub reading: FileFlags<ReadsAnything>,
}

/// The text at the end of `fsc apply --help`.
const AFTER_APPLY: &str = "\
The layout is that of foma's `flookup -i`. Each result of a line is printed as the line, a tab and the result.
A line without any result gets `+?`. An empty line follows the results of each line.

Example:
  fsc apply rules.foma --up < words.txt";

#[derive(Args)]
#[command(after_help = AFTER_APPLY)]
pub(super) struct Apply {
    /// A transducer file (.foma, .xfst, .att), or a script (.fsc) whose last transducer is applied
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// The format of the input file, if its extension does not tell
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<String>,
    #[command(flatten)]
    pub reading: FileFlags<ReadsTransducers>,
    /// Apply this expression instead of the last transducer; it can use the names that the file defines
    #[arg(short, long, value_name = "EXPRESSION", conflicts_with = "from")]
    pub method: Option<String>,
    /// Apply the transducer in reverse, from its outputs to its inputs
    #[arg(long)]
    pub up: bool,
    /// Split lines into symbols at spaces, instead of into the longest symbols that the transducer knows
    #[arg(long)]
    pub words: bool,
}

#[derive(Args)]
#[command(after_help = "Example:\n  fsc model grammar.cfg --corpus train.txt --test test.txt -o model.fsg")]
pub(super) struct Model {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub reading: FileFlags<ReadsGrammars>,
    /// Learn the weights of the rules from a corpus: a file of sentences, or a treebank (its tag sequences)
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub corpus: Option<PathBuf>,
    /// Print the perplexity of the model and of the grammar on the sentences of this file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub test: Option<PathBuf>,
    /// Match the words of --corpus and --test whatever their case
    #[arg(long)]
    pub ignore_case: bool,
    /// Say why each rejected line of --corpus and --test is rejected
    #[arg(long)]
    pub explain: bool,
    /// The most arcs that the automaton may have [default: depends on the grammar's size, up to 150000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_arcs: Option<u32>,
    #[command(flatten)]
    pub output: OutputFlags,
    #[command(flatten)]
    pub writing: FileFlags<WritesModels>,
}
