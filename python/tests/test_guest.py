"""Living in someone else's process."""

import functools
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import fscalc
import pytest
from fscalc import Grammar, Language, Session

ENDLESS = "for a in range(100000) { for b in range(100000) { x = 'a' 'b'* } }"


def python(code, **options):
    return subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True, **options)


class Enough(Exception):
    pass


def test_other_threads_run_and_call_during_long_work(g):
    answers = []
    other = threading.Thread(target=lambda: answers.append(fscalc.ge(g).states))

    def report(progress):
        if not other.ident:
            other.start()
        elif answers:
            raise Enough(str(progress))

    with pytest.raises(Enough, match=" s: "), fscalc.limits(timeout=60), fscalc.progress(report):
        Session().run(ENDLESS)
    assert answers == [3]


def test_ctrl_c_raises_and_loses_nothing():
    session = Session(x=1)
    interrupt = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), fscalc.limits(timeout=60):
        interrupt.start()
        session.run(ENDLESS)
    signal.signal(signal.SIGINT, before)
    assert session.evaluate("x + 1") == 2


def on_all_cores(g):
    return fscalc.best(g, 8), len(fscalc.compare(g, fscalc.rtn, fscalc.ge))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_child_of_a_fork_works(g):
    expected = on_all_cores(g)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(on_all_cores, [g] * 3).get(timeout=60) == [expected] * 3


def test_importing_changes_nothing():
    code = """import sys
def status(): return [line for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn", "Threads"))]
before = status()
import fscalc
print(status() == before, {"nltk", "lark", "pynini", "IPython"} & set(sys.modules))"""
    assert python(code).communicate()[0] == "True set()\n"


def test_a_panic_is_an_exception(g):
    with pytest.raises(fscalc.InternalError, match="on purpose"):
        fscalc._native._panic()
    assert fscalc.ge(g).states == 3


def one_of_each():
    g = Grammar("S -> a S b [0.25] | c [0.75]")
    session = Session(g=g)
    session.run("def f(x) = x x")
    return {
        "grammar": g,
        "text": fscalc.pattern("[a-z]+ "),
        "method": fscalc.rtn(g, 2),
        "best": fscalc.best(g, 6, side="below"),
        "fitted": fscalc.fit(fscalc.rtn(g, 4), 5),
        "difference": fscalc.rtn(g) - g,
        "weighted": fscalc.weighted(g),
        "tree": g.parse("a c b")[0],
        "drawing": g.production_graph(),
        "comparison": fscalc.compare(g, fscalc.rtn),
        "explanation": g.explain("c b", fscalc.rtn(g)),
        "symbol": fscalc.Structured("a", "b"),
        "session": session,
    }


def check_one_of_each(things):
    g = things["grammar"]
    assert g.score("a c b") == pytest.approx(0.1875) == things["weighted"].score("a c b")
    assert "ab " in things["text"] and things["difference"].shortest() == ("a", "c")
    assert things["method"].recipe == "rtn(g, d=2)" and things["method"].verdict.shortest_error == ("a", "a", "c", "b")
    assert things["best"].side == "below" and things["best"].verdict.shortest_error in g - things["best"]
    assert things["fitted"] > fscalc.rtn(g, 4) and not things["fitted"].is_exact and things["fitted"].verdict.tried
    assert str(things["tree"]) == "(S a (S c) b)" and "digraph" in things["drawing"].render("dot")
    assert things["comparison"].rows[0].states == 2 and things["explanation"].broken_rules[0].missing == range(1)
    assert things["symbol"].fields == ("a", "b") and things["session"].evaluate("f('a')") == Language('"a a"')


def test_everything_pickles():
    check_one_of_each(pickle.loads(pickle.dumps(one_of_each())))


def test_pickles_of_each_version_load():
    check_one_of_each(pickle.loads((Path(__file__).parent / "released/1.pickle").read_bytes()))
    with pytest.raises(fscalc.InputError, match="a later fscalc"):
        fscalc._native._restore(2, "whatever")
    with pytest.raises(fscalc.InputError, match="cut short"):
        fscalc._native._restore(1, "value", "%fsc work 1\n", None)


def test_the_command_comes_with_the_package():
    command = Path(sys.executable).with_name("fsc")
    ended = subprocess.run([command, "-e", "print states('a'+); assert false"], capture_output=True, text=True)
    assert (ended.stdout, ended.returncode) == ("2\n", 1) and "assertion failed" in ended.stderr
    # A job in the background inherits that Ctrl-C is ignored.
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    arguments = [command, "--timeout", "60", "-e", f"print 1; {ENDLESS}"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, preexec_fn=heed) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait() in (130, -signal.SIGINT)
