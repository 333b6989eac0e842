//! Every operator against a naive model, whose closed alphabet also holds symbols that no expression names.

mod model;

use crate::common::*;
use fsc::Session;
use model::{Model, Nfa, explore};
use rand::Rng;
use rand::seq::SliceRandom;

/// Expressions name `a`, `b`, `p` and `q`, and classes of characters, but never `u`.
const SYMBOLS: [&str; 17] = [
    "'g'", "'word'", "'a'", "'b'", "'c'", "'d'", "'e'", "'f'", "<p,p>", "<p,q>", "<p,u>", "<q,p>", "<q,q>", "<q,u>",
    "<u,p>", "<u,q>", "<u,u>",
];
const PATTERNS: [&str; 16] = [
    "`[a-e]`", "`[b-e]`", "`[df]`", "`[^a]`", "'a'", "'a'", "'b'", ".", ".", "<p,q>", "<q,q>", "<p,_>", "<q,*>",
    "<_,q>", "<_,p>", "<_,_>",
];

fn matches(pattern: &str, letter: usize) -> bool {
    let symbol = SYMBOLS[letter];
    let chars = [("`[a-e]`", "abcde"), ("`[b-e]`", "bcde"), ("`[df]`", "df"), ("`[^a]`", "bcdefg")];
    chars.iter().any(|class| class.0 == pattern && symbol.len() == 3 && class.1.contains(&symbol[1..2]))
        || pattern == "."
        || pattern.len() == symbol.len() && pattern.chars().zip(symbol.chars()).all(|(p, s)| p == s || "_*".contains(p))
}

fn random_symbols(random: &mut impl Rng) -> (String, Vec<bool>) {
    let first = PATTERNS.choose(random).unwrap();
    let second = PATTERNS.choose(random).unwrap();
    let (text, keep): (String, fn(bool, bool) -> bool) = match random.gen_range(0..5) {
        0 => (format!("({first} | {second})"), |a, b| a || b),
        1 => (format!("({first} - {second})"), |a, b| a && !b),
        _ => (first.to_string(), |a, _| a),
    };
    (text, (0..SYMBOLS.len()).map(|letter| keep(matches(first, letter), matches(second, letter))).collect())
}

fn random_expression(random: &mut impl Rng, depth: usize) -> (String, Model) {
    let letters = SYMBOLS.len();
    let (symbols, is_symbol) = random_symbols(random);
    if depth == 0 {
        return match random.gen_range(0..14) {
            0 => ("ε".into(), explore(true, letters, |_, _| false, |&at_start| at_start)),
            1 => ("∅".into(), explore((), letters, |_, _| (), |_| false)),
            _ => (
                symbols,
                explore(
                    0,
                    letters,
                    |&read, letter| if read == 0 && is_symbol[letter] { 1 } else { 2 },
                    |&read| read == 1,
                ),
            ),
        };
    }
    let (x, left) = random_expression(random, depth - 1);
    let right_depth = random.gen_range(0..depth);
    let (y, right) = random_expression(random, right_depth);
    let product = |keep: fn(bool, bool) -> bool| {
        explore(
            (0, 0),
            letters,
            |&(a, b), letter| (left.next[a][letter], right.next[b][letter]),
            |&(a, b)| keep(left.finals[a], right.finals[b]),
        )
    };
    let mut nfa = Nfa::new();
    let (first, mut end) = nfa.append(0, &left);
    let live = || (0..left.next.len()).filter(|&state| !left.is_dead(state)).map(|state| first + state);
    let text = match random.gen_range(0..19) {
        0 | 1 => return (format!("({x} | {y})"), product(|a, b| a || b)),
        2 => return (format!("({x} & ~{y})"), product(|a, b| a && !b)),
        3 => return (format!("({x} - {y})"), product(|a, b| a && !b)),
        4 => return (format!("(~{x})"), product(|a, _| !a)),
        5..=8 => {
            end = nfa.append(end, &right).1;
            format!("({x} {y})")
        }
        9 => {
            nfa.arcs.extend([(end, None, 0), (0, None, end)]);
            format!("({x}*)")
        }
        10 => {
            nfa.arcs.push((end, None, 0));
            format!("({x}+)")
        }
        11 => {
            nfa.finals.extend([0, end]);
            end = nfa.append(end, &left).1;
            format!("({x}^{{0,2}})")
        }
        12 | 13 => {
            for arc in &mut nfa.arcs {
                arc.1 = arc.1.filter(|&letter| !is_symbol[letter]);
            }
            format!("remove({x}, {symbols})")
        }
        14 => {
            let loops = (0..nfa.states).flat_map(|state| (0..letters).map(move |letter| (state, Some(letter), state)));
            nfa.arcs.extend(loops.filter(|arc| is_symbol[arc.1.unwrap()]));
            format!("ignore({x}, {symbols})")
        }
        15 => {
            let (replaced, kept): (Vec<_>, Vec<_>) =
                nfa.arcs.iter().partition(|arc| arc.1.is_some_and(|letter| is_symbol[letter]));
            nfa.arcs = kept;
            for (source, target) in replaced.iter().map(|arc| (arc.0, arc.2)).collect::<std::collections::BTreeSet<_>>()
            {
                let after = nfa.append(source, &right).1;
                nfa.arcs.push((after, None, target));
            }
            format!("substitute({x}, {symbols}, {y})")
        }
        16 => {
            let swap = |state| {
                if state == 0 {
                    end
                } else if state == end {
                    0
                } else {
                    state
                }
            };
            for arc in &mut nfa.arcs {
                *arc = (swap(arc.2), arc.1, swap(arc.0));
            }
            format!("reverse({x})")
        }
        17 => {
            nfa.finals.extend(live());
            format!("prefixes({x})")
        }
        _ => {
            nfa.arcs.extend(live().map(|state| (0, None, state)));
            format!("suffixes({x})")
        }
    };
    nfa.finals.insert(end);
    (text, nfa.determinise(letters))
}

fn att(model: &Model, names: &[&str]) -> String {
    let mut text = String::new();
    for (state, row) in model.next.iter().enumerate() {
        text.extend(
            row.iter().zip(names).map(|(target, name)| format!("{state} {target} {}\n", name.trim_matches('\''))),
        );
        if model.finals[state] {
            text.push_str(&format!("{state}\n"));
        }
    }
    text
}

#[test]
fn operators_agree_with_the_model() {
    let folder = Folder::new();
    let mut session = Session::new();
    run_in(&mut session, &format!("all = ({})*", SYMBOLS.join(" | ")));
    for mut random in cases(600) {
        let depth = random.gen_range(1..=4);
        let (text, model) = random_expression(&mut random, depth);
        let path = folder.put("model.att", att(&model, &SYMBOLS));
        let (states, arcs) = model.size();
        let count = model.count(0, 3);
        let mut script = format!("x = {text}\nclosed = x & all\nassert closed == read({path})\n");
        script += &format!("assert [states(x), arcs(read({path})), count(closed, 3)] == [{states}, {arcs}, {count}]\n");
        for length in (0..20).map(|case| case % 5) {
            let word: Vec<usize> = (0..length).map(|_| random.gen_range(0..SYMBOLS.len())).collect();
            let spelt: Vec<&str> = word.iter().map(|&letter| SYMBOLS[letter]).collect();
            script += &format!("assert (ε {} in x) == {}\n", spelt.join(" "), model.accepts(&word));
        }
        run_in(&mut session, &script);
    }
}

#[test]
fn what_is_said_of_a_language_is_true_of_it() {
    let mut session = Session::new();
    for mut random in cases(300) {
        let text = random_expression(&mut random, 3).0;
        let other = random_expression(&mut random, 2).0;
        // Symbols that have met text are characters from then on, and those that behave alike share an arc.
        let text = if other.contains('`') { format!("({text}) & (`a` | .)*") } else { text };
        let regex = run_in(&mut session, &format!("x = {text}\nprint regex(x)"));
        let script = format!(
            "assert x == ({regex})
             same = (x & {other}) | (x - {other})
             assert arcs(same) == arcs(x) and table(same) == table(x)
             if x != ∅ {{
                 assert shortest(x) in x and x & .^{{0,len(shortest(x))}} <= .^(len(shortest(x)))
                 for w in words(x, 6) {{ assert w in x }}
                 for w in sample(x, 4) {{ assert w in x }}
             }}"
        );
        run_in(&mut session, &script);
    }
}

#[test]
fn a_fitted_language_lies_on_its_side() {
    let mut session = with_effort(0.002);
    for mut random in cases(60) {
        let text = random_expression(&mut random, 4).0;
        let size = random.gen_range(1..6);
        let script = format!(
            "x = {text}; above = fit(x, {size}); below = fit(x, {size}, side=\"below\")
            assert below <= x and x <= above and states(above) <= {size} and states(below) <= {size}
            assert states(x) > {size} or above == below"
        );
        run_in(&mut session, &script);
    }
}

/// Large enough for shrinking and for pruning by simulation, which small expressions never reach.
#[test]
fn large_automata_are_determinised_as_by_the_textbook() {
    let folder = Folder::new();
    let mut checked = 0;
    for mut random in cases(60) {
        let mut nfa = Nfa { states: random.gen_range(20..70), ..Nfa::default() };
        let epsilons = random.gen_range(0..3) * nfa.states / 6;
        for index in 0..2 * nfa.states + epsilons {
            let label = (index < 2 * nfa.states).then_some(index % 2);
            let source = if random.gen_bool(0.85) { index / 2 % nfa.states } else { random.gen_range(0..nfa.states) };
            nfa.arcs.push((if index == 0 { 0 } else { source }, label, random.gen_range(0..nfa.states)));
        }
        // A second copy of some states, with fewer arcs, is simulated by the first.
        for (source, label, target) in nfa.arcs.clone() {
            if random.gen_bool(0.8) {
                nfa.arcs.push((source + nfa.states, label, target + nfa.states));
            }
            if random.gen_bool(0.03) {
                nfa.arcs.push((source, label, target + nfa.states));
            }
        }
        nfa.finals =
            (0..nfa.states).filter(|state| state % 9 == 4).flat_map(|state| [state, state + nfa.states]).collect();
        nfa.states *= 2;
        let arcs = nfa.arcs.iter().map(|(source, label, target)| {
            format!("{source} {target} {}\n", label.map_or("<eps>", |letter| ["a", "b"][letter]))
        });
        let text: String = arcs.chain(nfa.finals.iter().map(|state| format!("{state}\n"))).collect();
        let path = folder.put("nfa.att", text);
        let mut limits = fsc::Limits::default();
        limits.max_states = 1500;
        let language = match Session::with_limits(limits).language(&format!("read({path})")) {
            Err(error) if error.kind() == fsc::ErrorKind::Limit => continue,
            other => other.unwrap(),
        };
        checked += 1;
        let model = nfa.determinise(2);
        assert_eq!((language.states(), language.arcs()), model.size());
        run(&format!("assert read({path}) == read({})", folder.put("model.att", att(&model, &["a", "b"]))));
    }
    assert!(checked >= 20, "only {checked} cases were small enough");
}

/// Thin automata are hashed along their chains, trees minimised in one pass, and a blow-up is tried backwards.
#[test]
fn each_shortcut_of_the_engine_gives_the_minimal_automaton() {
    run("T = 'a' | 'b'
         assert states(('a'^1500)* | ('a'^3000)*) == 1500 and states(('a'^1500 'b' | 'a'^700 'c')*) == 1501
         assert states([\"a b c\", \"b b c\", \"c b c\"] T^300) == 304
         x = T* 'a' T^15; assert states(x) == 2^16 and count(x, 18) == 2^17 and reverse(reverse(x)) == x");
    let folder = Folder::new();
    // The 17th symbol from the end is `a`, or it is `b`: 2¹⁷ subsets, but 18 states.
    let chain =
        |first: usize| (first..first + 16).map(|at| format!("{at} {0} a\n{at} {0} b\n", at + 1)).collect::<String>();
    let path = folder.put("x.att", format!("0 0 a\n0 0 b\n0 1 a\n0 21 b\n{}{}17\n37\n", chain(1), chain(21)));
    run(&format!("assert read({path}) == ('a' | 'b')^{{17,}}"));
}

#[test]
fn the_alphabet_is_open() {
    run("assert \"b\" in remove(. 'b', 'a') and not \"a\" in remove(. - 'a', 'a')
         assert (. - 'a') | 'a' == . and ~~'a' == 'a' and ~(~'a') == 'a'
         x = .* 'a' . 'b'
         assert remove(remove(x, 'a'), 'a') == remove(x, 'a')
         assert <S,9,0> in <S,_,0> and not <S,9> in <S,_,_> and not '<S,9,0>' in <S,_,0>
         assert <S,1,0> == <'S','1',0> and <S,_,0> & <_,1,_> == <S,1,0> and <'_'> != <_>
         assert shortest(. - '?' - 'a') == '??'");
}

/// Its complement has more than a million arcs, and so is not stored.
#[test]
fn a_large_complement_acts_as_the_stored_one() {
    let folder = Folder::new();
    let phrases: String = (0..1200).map(|at| format!("w{at} w{}\n", (7 * at + 1) % 1200)).collect();
    run(&format!(
        "list = read({}) | ∅
         for x in [list, list | 'w1' .*] {{
             y = ~x; stored = .* - x
             assert [states(y), arcs(y)] == [states(stored), arcs(stored)] and words(y, 2) == words(stored, 2)
             assert y == stored and ~y == x and y | x == .* and y & x == ∅ and y - 'w0' == stored - 'w0'
             assert \"w0 w2\" in y and not \"w0 w1\" in y and shortest(y - ε) in stored & .
             assert grammar {{ S -> w0 S w2 | w0 w2 }} <= y and not grammar {{ S -> w0 S w2 | w0 w1 }} <= y
         }}",
        folder.put("list.txt", phrases)
    ));
}
