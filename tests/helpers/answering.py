"""A user who answers a refusal with the options that it offers."""

import itertools
import re
import shlex

import pytest

import gzmilp


def questions(message):
    """For each question, the options of each of its answers."""
    offered = (re.findall(r"^  .*?: (--.*)$", part, re.MULTILINE) for part in re.split(r"\n(?!  )", message))
    return [answers for answers in offered if answers]


def as_arguments(options):
    """The arguments of `gzmilp.read` that say what these options do."""
    words = shlex.split(options)
    pairs = zip((flag.removeprefix("--") for flag in words[::2]), words[1::2], strict=True)
    return gzmilp.Answer("", tuple(pairs)).arguments


def attempt(path, options=""):
    """The instance, or the refusal's message."""
    try:
        return gzmilp.read(path, **as_arguments(options))
    except gzmilp.InputError as error:
        return str(error)


def doubts_of(path, options=""):
    with pytest.raises(gzmilp.QuestionError) as refusal:
        gzmilp.read(path, **as_arguments(options))
    return refusal.value.doubts


def tries_needed(path, is_right, most=3, given=""):
    """How many refusals come before the right instance, with the best answers to each; None if more than `most`."""
    refusals = {given: attempt(path, given)}
    for tries in range(1, most + 1):
        earlier, refusals = refusals, {}
        for so_far, message in earlier.items():
            asked = questions(message)
            to_first = itertools.product(*asked[:1])  # the later questions take its first answer for granted
            for answers in *itertools.islice(itertools.product(*asked), 200), *to_first:
                options = " ".join([so_far, *answers])
                outcome = attempt(path, options)
                if not isinstance(outcome, str) and is_right(outcome):
                    return tries
                if isinstance(outcome, str) and answers and (len(refusals) < 10 or len(answers) == 1):
                    refusals[options] = outcome
    return None
