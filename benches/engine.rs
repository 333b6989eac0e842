//! Benchmarks of the engine, the methods and `fsc filter`, on inputs that they generate: `cargo bench`.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fsc::Session;

const EIGHTEEN: &str = include_str!("../examples/grammars/eighteen.cfg");

/// Times `statements` in a session that has run `setup`.
fn bench(criterion: &mut Criterion, name: &str, setup: &str, statements: &str) {
    criterion.bench_function(name, |bencher| {
        let mut session = Session::new();
        session.run(setup).expect("the setup runs");
        bencher.iter(|| session.run(statements).expect("the benchmark runs"));
    });
}

fn put(folder: &Path, name: &str, text: &str) -> String {
    std::fs::write(folder.join(name), text).expect("the scratch folder is writable");
    format!("{:?}", folder.join(name))
}

fn operators(criterion: &mut Criterion) {
    bench(criterion, "determinise/16th-from-end", "T = 'a' | 'b'; head = T* 'a'; tail = T^15", "x = head tail");

    // A deterministic counter modulo 100,000, of which only the remainder modulo 1,000 matters.
    let folder = tempfile::tempdir().expect("a scratch folder");
    let arcs =
        (0..100_000).map(|state| format!("{state} {} a\n{state} {} b\n", (state + 1) % 100_000, state * 3 % 100_000));
    let finals = (0..100).map(|state| format!("{}\n", state * 1000));
    let counter = put(folder.path(), "counter.att", &arcs.chain(finals).collect::<String>());
    bench(criterion, "minimise/counter", "", &format!("x = read({counter})"));

    let counters = "x = ignore(('a'^307)*, 'b'); y = ignore(('b'^311)*, 'a')";
    bench(criterion, "product/counters", counters, "z = x & y");
    let marked = "T = 'a' | 'b'; x = (T* <m> 'a' T^9 <m>)* T*  & ignore((T^7)*, <m>)";
    bench(criterion, "remove/markers", marked, "y = remove(x, <m>)");
    bench(criterion, "remove/wildcards", "x = .* <_,0> (. - <_,1>)^10 <p,_>", "y = remove(x, <p,_>)");
}

fn methods(criterion: &mut Criterion) {
    let grammar = format!("g = grammar {{ {EIGHTEEN} }}");
    for method in [
        "ge(g)",
        "mn(g)",
        "rtn(g, d=3)",
        "lr(g, d=3)",
        "pw(g)",
        "ngram(g, n=4)",
        "spine(g)",
        "sub(g, d=2)",
        "lc(g)",
        "break_cycles(g)",
        "lookahead(g)",
        "rtn(unfold(g, j=2))",
        "exact(rtn_grammar(g))",
    ] {
        bench(criterion, &format!("method/{method}"), &grammar, &format!("n = states({method})"));
    }
}

fn scaling(criterion: &mut Criterion) {
    let family = |count: usize, rule: &str| {
        (0..count).map(|at| format!(" | {}", rule.replace('#', &at.to_string()))).collect::<String>()
    };
    for (name, rule, count) in [
        ("right-linear", "a# S", 100),
        ("right-linear", "a# S", 1000),
        ("left-linear", "S a#", 100),
        ("left-linear", "S a#", 1000),
        ("palindromes", "a# S a#", 10),
    ] {
        let grammar = format!("g = grammar {{ S -> ε{} }}", family(count, rule));
        bench(criterion, &format!("scale/ge-{name}/{count}"), &grammar, "n = states(ge(g, whole=true))");
    }
    let folder = tempfile::tempdir().expect("a scratch folder");
    for count in [10_000, 100_000] {
        let rules: String = (0..count).map(|at| format!("A{at} -> a A{} b{}\n", (at + 1) % count, at % 50)).collect();
        let path = put(folder.path(), "ring.cfg", &(rules + "A0 -> c"));
        let read = format!("g = read({path})");
        bench(criterion, &format!("scale/read/{count}"), "", &read);
        bench(criterion, &format!("scale/analyse/{count}"), &read, "text = analyse(g)");
        bench(criterion, &format!("scale/mn_grammar/{count}"), &read, "h = mn_grammar(g)");
    }
}

fn command(criterion: &mut Criterion) {
    let fsc = |arguments: &[&str], input: Stdio| {
        let status =
            Command::new(env!("CARGO_BIN_EXE_fsc")).args(arguments).stdin(input).stdout(Stdio::null()).status();
        assert!(status.is_ok_and(|status| status.success()));
    };
    criterion.bench_function("command/start-up", |bencher| bencher.iter(|| fsc(&["-e", "1"], Stdio::null())));

    // A thousand words in three classes, and sentences that are all accepted, so that none is left early.
    let folder = tempfile::tempdir().expect("a scratch folder");
    let lexicon: String = (0..1000)
        .map(|word| format!("{} -> {}{word}\n", ["N", "V", "A"][word % 3], ["cat", "see", "green"][word % 3]))
        .collect();
    let grammar = put(
        folder.path(),
        "g.cfg",
        &format!("S -> NP V NP | NP V that S\nNP -> the N | the A N | NP of NP\n{lexicon}"),
    );
    let script = format!(
        "g = read({grammar}); write(rtn(g), {:?}); write(sample(g, 10000), {:?})",
        folder.path().join("x.att"),
        folder.path().join("few.txt")
    );
    Session::new().run(&script).expect("the setup runs");
    let lines = std::fs::read_to_string(folder.path().join("few.txt")).expect("the sample exists").repeat(20);
    put(folder.path(), "lines.txt", &lines);
    let mut group = criterion.benchmark_group("command");
    group.throughput(Throughput::Elements(lines.split_whitespace().count() as u64)).bench_function(
        "filter-words",
        |bencher| {
            let input = || File::open(folder.path().join("lines.txt")).expect("the input exists").into();
            bencher.iter(|| fsc(&["filter", &folder.path().join("x.att").to_string_lossy()], input()));
        },
    );
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    targets = operators, methods, scaling, command
}
criterion_main!(benches);
