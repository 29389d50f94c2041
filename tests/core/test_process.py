"""The parent's end of a subprocess."""

import os
import signal
import threading
import time

import pytest

from gzmilp.core.process import Subprocess


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_a_wait_ends_though_a_signal_is_handled_past_its_timeout():
    silent = Subprocess("gzmilp.bench.job", print)
    handled = []
    previous = signal.signal(signal.SIGUSR1, lambda *_: handled.append(time.sleep(0.3)))
    sender = threading.Timer(0.05, signal.pthread_kill, [threading.get_ident(), signal.SIGUSR1])
    rescue = threading.Timer(10, silent.close)  # ends an endless wait, with an error
    try:
        rescue.start()
        sender.start()
        assert silent.receive(timeout=0.3) is None
    finally:
        rescue.cancel()
        sender.join()
        signal.signal(signal.SIGUSR1, previous)
        silent.close()
    assert len(handled) == 1
