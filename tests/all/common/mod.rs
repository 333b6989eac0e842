//! What the test files share.

pub mod random_grammar;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use fsc::{Error, Session};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// A generator for each case of a property test. `FSC_CASES` multiplies their number.
pub fn cases(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    let factor = std::env::var("FSC_CASES").map_or(1, |factor| factor.parse().unwrap());
    (0..count * factor).map(ChaCha8Rng::seed_from_u64)
}

#[track_caller]
pub fn run_in(session: &mut Session, script: &str) -> String {
    match session.run(script) {
        Ok(output) => output.printed.trim_end().to_owned(),
        Err(error) => panic!("{error}\nin the script\n{script}"),
    }
}

#[track_caller]
pub fn run(script: &str) -> String {
    run_in(&mut Session::new(), script)
}

#[track_caller]
pub fn failure(script: &str) -> Error {
    Session::new().run(script).expect_err(script)
}

#[track_caller]
pub fn messages(script: &str) -> String {
    Session::new().run(script).unwrap().messages.join("\n")
}

#[track_caller]
pub fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "expected `{part}` in:\n{text}");
    }
}

/// A path as a script writes it.
pub fn quoted(path: impl AsRef<Path>) -> String {
    format!("{:?}", path.as_ref().to_str().unwrap())
}

/// A scratch folder in which the `fsc` command runs.
pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and returns its path as a script writes it.
    pub fn put(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        quoted(self.path(name))
    }

    pub fn get(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn with_examples(self) -> Self {
        for folder in ["examples", "examples/grammars", "scripts"] {
            for file in files_in(folder) {
                self.put(&format!("{folder}/{}", file.file_name().unwrap().display()), std::fs::read(&file).unwrap());
            }
        }
        self
    }

    pub fn fsc(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        outcome(
            assert_cmd::Command::new(env!("CARGO_BIN_EXE_fsc"))
                .args(arguments)
                .write_stdin(input.as_ref())
                .current_dir(&self.0),
        )
    }

    /// Runs statements that must succeed, and returns what they print.
    #[track_caller]
    pub fn script(&self, statements: &str) -> String {
        self.fsc(&[], statements).success()
    }

    /// Runs a shell command with `fsc` on the PATH.
    pub fn shell(&self, command: &str) -> Outcome {
        let binaries = Path::new(env!("CARGO_BIN_EXE_fsc")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        outcome(assert_cmd::Command::new("sh").args(["-ec", command]).env("PATH", path).current_dir(&self.0))
    }
}

fn outcome(command: &mut assert_cmd::Command) -> Outcome {
    // The tests that are about the width set it themselves.
    let output = command.env_remove("COLUMNS").timeout(std::time::Duration::from_secs(300)).output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome { code: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
}

impl Outcome {
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, 0, "{}{}", self.out, self.err);
        self.out.trim_end().to_owned()
    }

    #[track_caller]
    pub fn fails(&self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, code, "{}", self.err);
        assert_says(&self.err, parts);
    }
}

/// The files of a folder of the repository, sorted.
pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.is_file());
    files.sort();
    files
}

/// Says that a test is skipped, past the capture of test output. With `FSC_SKIP_NOTHING` set, the test fails instead.
pub fn skip(reason: &str) {
    assert!(std::env::var_os("FSC_SKIP_NOTHING").is_none(), "{reason}");
    let line = format!("skipped {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

pub fn has_tool(name: &str) -> bool {
    succeeds(&format!("command -v {name}"), name)
}

pub fn has_python_module(name: &str) -> bool {
    succeeds(&format!("python3 -c 'import {name}'"), name)
}

fn succeeds(probe: &str, name: &str) -> bool {
    let found = Command::new("sh").args(["-c", probe]).output().is_ok_and(|output| output.status.success());
    if !found {
        skip(&format!("`{name}` is not installed"));
    }
    found
}

/// The mean logarithm of the counts on some lines.
pub fn looseness_of(counts: &str) -> f64 {
    counts.lines().map(|count| (1.0 + count.parse::<f64>().unwrap()).log10()).sum::<f64>()
        / counts.lines().count() as f64
}

pub fn with_effort(effort: f64) -> Session {
    let mut limits = fsc::Limits::default();
    limits.effort = effort;
    Session::with_limits(limits)
}
