import time

import pytest

from slantwave.angles.migration.relay import relay


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")


def job(number, fails_at=None):
    for piece in range(4):
        time.sleep(0.002 * (5 - number))  # later jobs are quicker, and would overtake
        if piece == fails_at:
            raise ZeroDivisionError
        yield piece, number


def test_each_piece_is_taken_in_the_order_of_the_jobs():
    taken = [[] for _ in range(4)]
    relay(map(job, range(6)), lambda piece: taken[piece[0]].append(piece[1]))
    assert taken == 4 * [list(range(6))]


@pytest.mark.parametrize("failing", [0, 2, 5])
def test_a_job_that_fails_ends_the_others(failing):
    with pytest.raises(ZeroDivisionError):
        relay((job(number, 1 if number == failing else None) for number in range(6)), bool)
