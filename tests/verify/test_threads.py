import multiprocessing
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import ctx

from emproof.verify import certify_roots, enclose, prove
from emproof.verify.claims import Claim, Setting
from emproof.verify.claims.running import check_claims
from emproof.verify.language.tree import symbol


@pytest.fixture
def threads(monkeypatch):
    """Threads that take turns as often as they can, in a daemon process as on a Dask worker."""
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    with ThreadPoolExecutor(6) as pool:
        yield pool
    sys.setswitchinterval(interval)


def test_no_thread_finds_a_tree_half_built(threads):
    def depths(_):
        nodes = [symbol(f"s{index}") + index for index in range(1, 3000)]
        return {node.depth for node in nodes}

    assert list(threads.map(depths, range(6))) == [{2}] * 6


def test_claims_and_proofs_run_in_threads(threads):
    claims = [Claim(str(k), statements=Setting(("x: real",)).says(f"(x + {k})^2 >= 0")) for k in range(18)]
    assert [result.failure for result in check_claims(claims, threads)] == [None] * 18
    assert {decision.verdict for decision in threads.map(prove, [f"pi < {k}" for k in range(4, 16)])} == {"proved"}


def test_threads_keep_their_own_precision(threads):
    def work(k):
        return enclose("erf(1/3)*Si(2)", 10 * k).str(10 * k), certify_roots("sin(z)", (0.5, k, -1, 1), digits=k).count

    before = ctx.prec, ctx.cap
    assert list(threads.map(work, range(4, 22))) == list(map(work, range(4, 22)))
    assert (ctx.prec, ctx.cap) == before
