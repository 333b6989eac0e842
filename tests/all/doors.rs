//! Each subcommand against its twins in the script language and the library.

use fsc::{Context, Export, FilterOptions, Format, Grammar, ModelOptions, Semiring, Side, Value, Wishes, WriteOptions};
use rand::Rng;

use crate::common::*;

const TRAVEL: &str = "S -> 'fly' 'to' P | S 'and' S | 'é'\nP -> 'New York' | 'café' | 'Boston'\n";
/// With a phrase, a decomposed accent, an ideographic space, the empty sentence, and a non-sentence.
const SAID: &str = "fly to New York\nfly to cafe\u{301}\nfly\u{3000}to Boston and e\u{301}\nε\nfly to York\n";

fn travel() -> Folder {
    let folder = Folder::new();
    folder.put("g.cfg", TRAVEL);
    folder.put("said.txt", SAID);
    folder
}

#[test]
fn every_door_reads_a_line_alike() {
    let folder = travel();
    for method in ["g", "rtn(g)"] {
        assert_eq!(folder.fsc(&["filter", "g.cfg", "-m", method, "--count"], SAID).success(), "3");
    }
    let said = |arguments: &[&str]| folder.fsc(arguments, "").err;
    assert_says(
        said(&["model", "g.cfg", "--corpus", "said.txt", "--test", "said.txt"]),
        &["2 of 5 lines", "on 3 lines"],
    );
    assert_says(said(&["approx", "g.cfg", "--corpus", "said.txt"]), &["2 of the corpus's 5 lines"]);
    assert_says(folder.fsc(&["compare", "g.cfg", "-m", "rtn", "--corpus", "said.txt"], "").success(), &["60"]);
    let script =
        |statement: &str| said(&["-e", &format!("g = read(\"g.cfg\"); lines = corpus(\"said.txt\"); {statement}")]);
    for call in ["train(g, lines)", "train(rtn(g), lines, 1)", "perplexity(g, lines)", "perplexity(model(g), lines)"] {
        assert_says(script(&format!("x = {call}")), &["2 of 5 lines", "4 (`ε`), 5 (`fly to York`)"]);
    }
    assert_says(script("x = best(g, corpus=lines)"), &["2 of the corpus's 5 lines"]);
    assert_eq!(script("assert len(accepted(g, lines)) == 3 and score(g, lines[0]) > 0"), "");
    assert_eq!(script("assert accepted(`a b`, [\"a b\", \"ab\"]) == [\"a b\"]"), "");
}

#[test]
fn a_line_is_accepted_if_any_of_its_readings_is() {
    let symbols = ["a", "b", "a b", "b a", "a a", "a b a"];
    for mut random in cases(60) {
        let mut row = || (0..random.gen_range(1..4)).map(|_| symbols[random.gen_range(0..6)]).collect::<Vec<_>>();
        let rows = [row(), row(), row()];
        let rules = rows.each_ref().map(|row| format!("'{}'", row.join("' '"))).join(" | ");
        let context = Context::new();
        let grammar = Grammar::from_text(&format!("S -> {rules}"), &context).unwrap();
        let automaton = grammar.weighted(&context).unwrap();
        for bits in 2_u32..128 {
            let words: Vec<&str> = (0..bits.ilog2()).map(|at| symbols[(bits >> at & 1) as usize]).collect();
            let line = words.join(" ");
            let expected = rows.iter().any(|row| row.join(" ") == line);
            let word = [line.as_str().into()];
            let scores = [
                grammar.log_scores(&word, Semiring::Best, &context).unwrap()[0],
                automaton.log_scores(&word, Semiring::Best, &context).unwrap()[0],
            ];
            let judged = Value::Grammar(grammar.clone()).filter(&[&line], &FilterOptions::new(), &context).unwrap();
            assert_eq!(
                [scores[0].is_finite(), scores[1].is_finite(), judged[0].is_accepted],
                [expected; 3],
                "{rules}: {line}"
            );
        }
    }
}

#[test]
fn scores_are_those_of_the_model_unless_a_method_is_named() {
    let folder = Folder::new();
    folder.put("g.cfg", "S -> 'a' S 'b' [0.25] | 'c' [0.75]");
    let scored = folder.fsc(&["filter", "g.cfg", "--score"], "a c b\na c\n");
    assert_says(&scored.err, &["`model(g)`", "non-sentences"]);
    let expected = folder.script("w = model(read(\"g.cfg\")); for s in [\"a c b\", \"a c\"] { print score(w, s) }");
    let scores: Vec<&str> = scored.out.lines().map(|line| line.split('\t').nth(1).unwrap()).collect();
    assert_eq!(scores, expected.lines().filter(|score| *score != "0").collect::<Vec<_>>());
    assert_eq!(scores[0], "0.1875");
    assert!(scores.get(1).is_none_or(|wrong| wrong.parse::<f64>().unwrap() < 1e-6));
    assert_eq!(folder.fsc(&["filter", "g.cfg", "--score", "-m", "g"], "a c b\na c\n").success(), "a c b\t0.1875");
    assert_eq!(folder.fsc(&["filter", "g.cfg", "--score", "-m", "weighted"], "a c\n").success(), "a c\t0.375");

    folder.put("g.gbnf", "root ::= [a-d] | [c-f] \"x\"");
    let expected = folder.script("print score(read(\"g.gbnf\"), chars(\"c\"))");
    assert_eq!(folder.fsc(&["filter", "g.gbnf", "--score", "-m", "g"], "c\n").success(), format!("c\t{expected}"));
}

#[test]
fn approx_and_model_write_what_their_twins_do() {
    let folder = travel();
    let context = Context::new();
    let grammar = Grammar::read(folder.path("g.cfg"), &context).unwrap();
    let as_format = |format| WriteOptions::new().format(format);

    let written = folder.fsc(&["approx", "g.cfg", "--below", "--max-size", "4"], "").success();
    folder.script("write(best(read(\"g.cfg\"), 4, side=\"below\"), \"x.att\")");
    assert_eq!(folder.get("x.att").trim_end(), written);
    let wishes = Wishes::for_format(Format::Att).side(Side::Subset).max_size(4);
    let twin = grammar.recommended(&wishes, &context).unwrap();
    assert_eq!(twin.render(&as_format(Format::Att), &context).unwrap().trim_end(), written);

    let written = folder.fsc(&["model", "g.cfg", "--corpus", "said.txt", "--order", "2"], "").success();
    let lines = fsc::read_corpus(folder.path("said.txt"), false, &fsc::ReadOptions::new(), &context).unwrap();
    let twin = grammar.language_model(&ModelOptions::new().corpus(&lines).order(2), &context).unwrap();
    assert_eq!(twin.render(&as_format(Format::Arpa), &context).unwrap().trim_end(), written);
    let tested = twin.test(&lines, &context).unwrap();
    let of_script =
        folder.script("print perplexity(train(read(\"g.cfg\"), \"said.txt\"), \"said.txt\", semiring=\"sum\")");
    assert!((of_script.parse::<f64>().unwrap() - tested.of_grammar).abs() < 1e-6, "{of_script} {tested}");
}

#[test]
fn compare_has_the_rows_of_its_twins() {
    let folder = travel();
    let context = Context::new();
    folder.put("mine.fsc", "def mine(g) = rtn(g, d=2)");
    let table = folder
        .fsc(&["compare", "g.cfg", "--use", "mine.fsc", "-m", "mine", "-m", "ngram(g,  2)", "--format", "csv"], "");
    folder.script("use \"mine.fsc\"; write(compare(read(\"g.cfg\"), \"mine\", \"ngram(g,  2)\"), \"x.csv\")");
    let mut session = fsc::Session::new();
    session.run_file(folder.path("mine.fsc")).unwrap();
    let options = fsc::CompareOptions::new().session(&session).expression("mine").expression("ngram(g,  2)");
    let comparison = Grammar::read(folder.path("g.cfg"), &context).unwrap().compare(&options, &context).unwrap();
    let without_times = |text: &str| {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for row in csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).records() {
            rows.push(row.unwrap().iter().map(String::from).collect());
        }
        let column = rows[0].iter().position(|heading| heading == "seconds").unwrap();
        rows.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect::<Vec<_>>()
    };
    let expected = without_times(&table.success());
    assert_eq!(without_times(&folder.get("x.csv")), expected);
    assert_eq!(
        without_times(&comparison.render(&WriteOptions::new().format(Format::Csv), &context).unwrap()),
        expected
    );
}

#[test]
fn every_door_has_every_option_and_tells_an_unknown_extension_by_content() {
    let folder = travel();
    let flags = folder.fsc(&["filter", "--help"], "").success();
    let help = run("help read");
    for row in fsc::ReadOptions::TABLE {
        assert_says(&flags, &[&format!("--{}", row.name)]);
        assert_says(&help, &[&format!(" {}=", row.name), &format!("`{}`:", row.name)]);
    }
    folder.fsc(&["approx", "g.cfg", "--side", "input"], "").fails(2, &["unexpected argument '--side'"]);
    folder.fsc(&["approx", "g.cfg", "--skip", "1"], "").fails(2, &["`skip=` (--skip) applies to treebanks only"]);
    let path = folder.put("g.grammar", TRAVEL);
    assert_says(messages(&format!("assert \"fly to Boston\" in read({path})")), &["is read as `cfg`"]);
    assert!(Grammar::read(folder.path("g.grammar"), &Context::new()).is_ok());
}

fn json_source(context: &Context) -> Grammar {
    let options = fsc::ReadOptions::new().level(fsc::Level::Characters);
    let read = fsc::read(root().join("examples/grammars/Json.g4"), &options, context).unwrap();
    let fsc::Document::Grammar(grammar) = read else { panic!("ANTLR holds a grammar") };
    grammar
}

#[test]
fn every_door_recommends_the_grammar_itself_as_gbnf_for_source_text() {
    let folder = Folder::new().with_examples();
    let context = Context::new();
    let command = "fsc approx examples/grammars/Json.g4 --of characters --format gbnf";
    let written = folder.shell(command).success();
    assert_eq!(written, folder.shell(&format!("{command} -m g")).success());
    let grammar = json_source(&context);
    let twin = grammar.recommended_for(Format::Gbnf, &context).unwrap();
    assert_eq!(twin.render(&WriteOptions::new().format(Format::Gbnf), &context).unwrap().trim_end(), written);
    assert_eq!(twin.side(), Side::Subset);
}

#[test]
fn the_library_has_the_default_scores_of_the_command() {
    let folder = Folder::new();
    let context = Context::new();
    folder.put("g.cfg", "S -> 'a' S 'b' [0.25] | 'c' [0.75]");
    let scored = folder.fsc(&["filter", "g.cfg", "--score", "--log"], "a a c b b\n").success();
    let scorer = Grammar::read(folder.path("g.cfg"), &context).unwrap().recommended_for_scores(&context).unwrap();
    assert!(matches!(scorer, Value::Weighted(_)));
    let twin = scorer.filter(&["a a c b b"], &FilterOptions::new().score(Semiring::Best), &context).unwrap();
    let of_command: f64 = scored.split('\t').nth(1).unwrap().parse().unwrap();
    assert!((twin[0].log_score.unwrap() - of_command).abs() < 1e-6, "{scored}");
}

#[test]
fn the_library_has_the_reasons_and_the_folders_of_the_command() {
    let folder = Folder::new().with_examples();
    let context = Context::new();
    folder.put("texts/a.json", "[1]");
    folder.put("texts/deeper/b.json", "[\n1,]");
    folder.put("texts/picture.png", [0x89, 0, 0xff, 0, 0, 0xfe]);
    folder.put("texts/.hidden", "[");
    let outcome = folder.shell("fsc filter examples/grammars/Json.g4 --of characters -m g --explain texts");
    assert_says(&outcome.err, &["b.json` is rejected\n  line 2, column 3", "picture.png` cannot be read as text"]);
    assert_eq!(outcome.success(), "texts/a.json");

    let grammar = Value::Grammar(json_source(&context));
    let judged = grammar.filter_files(&[folder.path("texts")], &FilterOptions::new(), &context).unwrap();
    let summary: Vec<_> = judged
        .iter()
        .map(|file| (file.path.clone(), file.judgement.is_accepted, file.rejection.as_ref().and_then(|why| why.place)))
        .collect();
    let expected = [("a.json", true, None), ("deeper/b.json", false, Some((2, 3))), ("picture.png", false, None)];
    assert_eq!(
        summary,
        expected.map(|(name, is_accepted, place)| (folder.path("texts").join(name), is_accepted, place))
    );
    let rejections = grammar.rejections(&["[1]", "[\n1,]"], &FilterOptions::new(), &context).unwrap();
    assert_eq!(rejections, [None, judged[1].rejection.clone()]);
}
