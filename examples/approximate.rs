//! Approximates a grammar in three ways, and tests a sentence against each: `cargo run --example approximate`.

use fsc::{Error, Session};

fn main() -> Result<(), Error> {
    let mut session = Session::new();
    session.run("g = grammar { S -> a S a | b S b | ε }")?;
    for method in ["rtn(g)", "rtn(g, d=2)", "ge(g)"] {
        // A proof for all sentences; its failure would be an error that names a lost one.
        session.run(&format!("x = {method}; assert g <= support(x)"))?;
        let language = session.language("x")?;
        let verdict = if language.accepts(["a", "a", "b"]) { "accepts" } else { "rejects" };
        println!("{method}: {} states, {verdict} `a a b`", language.states());
    }
    Ok(())
}
