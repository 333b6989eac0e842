//! Running Graphviz's `dot`, in such a way that the time limit and Ctrl-C can stop it.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::thread::JoinHandle;
use std::time::Duration;

use super::drawing::Drawing;
use crate::automaton::Budget;
use crate::error::{Error, Result};

/// A drawing with at least this many edges is laid out with fewer iterations, since Graphviz can otherwise take
/// minutes. That gives a less tidy layout. The value is a round figure, and not tuned.
const MANY_EDGES: usize = 80;
const FEWER_ITERATIONS: [&str; 3] = ["-Gnslimit=1", "-Gnslimit1=1", "-Gmclimit=0.2"];

/// The picture in Graphviz's output format `format`, or `None` if Graphviz is not installed or fails.
pub(in crate::format) fn run(drawing: &Drawing, format: &str, budget: &Budget) -> Result<Option<Vec<u8>>> {
    let mut command = Command::new("dot");
    command.arg(format!("-T{format}")).args(if drawing.edges.len() < MANY_EDGES { &[][..] } else { &FEWER_ITERATIONS });
    let Ok(mut dot) = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn() else {
        return Ok(None);
    };

    // Another thread waits on the pipes, so that this one can go on polling the budget.
    let pipes = dot.stdin.take().zip(dot.stdout.take());
    let text = drawing.dot();
    let talk = std::thread::spawn(move || {
        let (mut input, mut output) = pipes?;
        let mut picture = Vec::new();
        // Graphviz reads all of its input before it writes, so this cannot block.
        input.write_all(text.as_bytes()).ok()?;
        drop(input);
        output.read_to_end(&mut picture).ok().map(|_| picture)
    });
    let picture = wait_for(talk, budget).inspect_err(|_| _ = dot.kill());
    let has_succeeded = dot.wait().is_ok_and(|status| status.success());
    Ok(picture?.filter(|picture| has_succeeded && !picture.is_empty()))
}

/// Waits for the thread `layout` while polling the budget, and returns its result.
pub(in crate::format) fn wait_for<T>(layout: JoinHandle<T>, budget: &Budget) -> Result<T> {
    let budget = budget.clone();
    budget.announce("laying out the picture".to_owned());
    while !layout.is_finished() {
        budget.poll()?;
        std::thread::sleep(Duration::from_millis(2));
    }
    // Graphviz answers Ctrl-C by ending with an empty picture, so the budget is polled even after the layout has ended.
    budget.poll()?;
    layout
        .join()
        .map_err(|_| Error::input("the picture could not be laid out").hint("install Graphviz, or write it as `.dot`"))
}
