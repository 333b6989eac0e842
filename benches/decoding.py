#!/usr/bin/env python3
"""Prints how many synthesised commands Pocketsphinx decodes with a recursive JSGF grammar, and with fsc's models of it.

Needs espeak-ng, sox and pocketsphinx.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

from pocketsphinx import Decoder

ROOT = Path(__file__).parent.parent
GRAMMAR = ROOT / "examples/grammars/robot.gram"
COMMANDS = 16


def output_of(command: list[str], given: bytes = b"") -> bytes:
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def spoken(sentence: str) -> bytes:
    wave = output_of(["espeak-ng", "-v", "en-us", "-s", "140", "--stdout", sentence])
    raw = ["-t", "raw", "-r", "16000", "-b", "16", "-c", "1", "-e", "signed-integer", "-"]
    return output_of(["sox", "-R", "-t", "wav", "-", *raw, "pad", "0.3", "0.3"], wave)


def heard(decoder: Decoder, sound: bytes) -> str:
    decoder.start_utt()
    decoder.process_raw(sound, full_utt=True)
    decoder.end_utt()
    return str(decoder.hyp().hypstr) if decoder.hyp() else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fsc", default=str(ROOT / "target/release/fsc"))
    fsc = parser.parse_args().fsc
    drawing = f'for each in sample(read("{GRAMMAR}"), {COMMANDS}, seed=1) {{ print each }}'
    sentences = output_of([fsc, "-e", drawing]).decode().splitlines()
    sounds = [spoken(sentence) for sentence in sentences]
    print(f"| Pocketsphinx is given | Commands right, of {COMMANDS} |\n|---|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        automaton, ngrams = f"{scratch}/robot.fsg", f"{scratch}/robot.arpa"
        for model in [automaton, ngrams]:
            output_of([fsc, "model", str(GRAMMAR), "-o", model])
        decoders = {
            "the JSGF grammar": Decoder(jsgf=str(GRAMMAR), bestpath=False, loglevel="FATAL"),
            "our `.fsg`": Decoder(fsg=automaton, bestpath=False, loglevel="FATAL"),
            "our `.arpa`": Decoder(lm=ngrams, loglevel="FATAL"),
        }
        for name, decoder in decoders.items():
            right = sum(heard(decoder, sound) == sentence for sentence, sound in zip(sentences, sounds, strict=True))
            print(f"| {name} | {right} |", flush=True)


if __name__ == "__main__":
    main()
