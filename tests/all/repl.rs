//! The REPL, driven through a pseudo-terminal.
#![cfg(unix)]

use crate::common::Folder;
use rexpect::session::{PtySession, spawn_command};

struct Repl(PtySession);

impl Repl {
    fn start(folder: &Folder, colour: bool) -> Self {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fsc"));
        command.current_dir(folder.path("")).env("TERM", "xterm").env("FSC_HISTORY", folder.path("history"));
        command.env("NO_COLOR", if colour { "" } else { "1" });
        let mut repl = Self(spawn_command(command, Some(60_000)).unwrap());
        repl.expect("fsc> ");
        repl
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types a line, and waits for the answer and the next prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, answer: &str) -> String {
        self.press(&format!("{keys}\r"));
        let before = self.expect(answer);
        self.expect("fsc> ");
        before
    }
}

#[test]
fn a_session_survives_errors_and_interrupts() {
    let folder = Folder::new();
    folder.put("palindromes.cfg", "S -> a S a | b S b | ε");
    let mut repl = Repl::start(&folder, false);
    assert!(!repl.ask("kept = 'a'* 'b'", "kept = 2 states, 2 arcs: b, a b").contains("\x1b[32m"));
    repl.press("g = grammar {\r");
    repl.expect("...> ");
    repl.ask("S -> a S b | ε }", "g = grammar: 2 rules");
    repl.ask("kept = oops", "unknown name `oops`");

    repl.press("kept = ('a' | 'b')* 'a' ('a' | 'b')^40\r");
    repl.expect("working");
    repl.press("\x03");
    repl.expect("interrupted");
    repl.expect("fsc> ");
    repl.press("x = best(read(\"palindromes.cfg\"), 9000)\r");
    repl.expect("fitting");
    repl.press("\x03");
    repl.expect("interrupted; this is the best so far");
    repl.expect("fsc> ");
    repl.ask("read(\"palindromes.cfg\") <= x", "true");
    repl.press("compare(read(\"palindromes.cfg\"), rtn, ('a' | 'b')* 'a' ('a' | 'b')^40)\r");
    // The row that is done shows while the other is being built.
    repl.expect("superset");
    repl.expect(" of 2");
    repl.press("\x03");
    repl.expect("superset");
    repl.expect("interrupted");
    repl.expect("fsc> ");
    repl.ask("registers", "kept = 2 states");

    repl.ask("suffi\t(kep\t)", "3 states, 4 arcs");
    repl.ask("read(\"palin\t\")", "S -> 'a' S 'a'");
    repl.ask("len(words(kept, max_l\t3))", "\n3");
    repl.ask("help remove", "Example:");
    repl.press("\x04");
    repl.0.exp_eof().unwrap();

    let mut next = Repl::start(&folder, true);
    next.ask("\x1b[A", "remove(x, symbols)");
    next.press("'a'");
    next.expect("\x1b[32m'a'");
}
