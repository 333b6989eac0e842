//! Running Graphviz, under the budget's clock and Ctrl-C.

use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::thread::JoinHandle;
use std::time::Duration;

use super::drawing::Drawing;
use crate::automaton::Budget;
use crate::error::{Error, Result};

/// From so many edges on, Graphviz gets fewer iterations; it can take minutes otherwise.
const MANY_EDGES: usize = 80;
const FEWER_ITERATIONS: [&str; 3] = ["-Gnslimit=1", "-Gnslimit1=1", "-Gmclimit=0.2"];

/// The picture in one of Graphviz's formats, or `None` if it is not installed or fails.
pub(in crate::format) fn run(drawing: &Drawing, format: &str, budget: &Budget) -> Result<Option<Vec<u8>>> {
    let mut command = Command::new("dot");
    command.arg(format!("-T{format}")).args(if drawing.edges.len() < MANY_EDGES { &[][..] } else { &FEWER_ITERATIONS });
    let Ok(mut dot) = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn() else {
        return Ok(None);
    };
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

/// The result of a layout. Ctrl-C counts even if the layout has ended, since Graphviz answers it with an empty picture.
pub(in crate::format) fn wait_for<T>(layout: JoinHandle<T>, budget: &Budget) -> Result<T> {
    let budget = budget.clone();
    budget.announce("laying out the picture".to_owned());
    while !layout.is_finished() {
        budget.poll()?;
        std::thread::sleep(Duration::from_millis(2));
    }
    budget.poll()?;
    layout
        .join()
        .map_err(|_| Error::input("the picture could not be laid out").hint("install Graphviz, or write it as `.dot`"))
}
