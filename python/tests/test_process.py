import io
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import aniso
from support import noisy, posix_only, python, same


class Stop(Exception):
    pass


def test_it_needs_numpy_alone():
    assert python("""
        import sys, numpy
        before = set(sys.modules)
        import aniso
        aniso.write("a.nii", aniso.denoise(numpy.ones((9, 9))))
        print(sorted({name.split(".")[0] for name in set(sys.modules) - before} - set(sys.stdlib_module_names) - {"numpy"}))
    """) == "['aniso']"


def test_progress_rises_to_one_on_the_calling_thread():
    seen = []
    aniso.denoise(noisy(40, 100, 100), progress=lambda done: seen.append((done, threading.get_ident())))
    fractions, threads = zip(*seen)
    assert list(fractions) == sorted(set(fractions)) and fractions[0] > 0 and fractions[-1] == 1
    assert set(threads) == {threading.get_ident()}


@pytest.mark.parametrize("total, end", [(None, 100), (1, 1), (37, 37)])
def test_a_tqdm_bar_is_filled(total, end):
    with pytest.importorskip("tqdm").tqdm(total=total, file=io.StringIO()) as bar:
        aniso.filter(noisy(100, 100), time=50, progress=bar)
        assert bar.n == bar.total == end


def test_calls_run_side_by_side_and_an_exception_stops_them():
    """Neither call could end by itself, and each waits to see that the other is under way."""
    both = threading.Barrier(2, timeout=120)

    def meet(done):
        both.wait()
        raise Stop

    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(aniso.filter, noisy(300, 300), time=1e6, progress=meet) for _ in range(2)]
        assert [type(call.exception()) for call in calls] == [Stop, Stop]


def test_threads_get_their_own_results():
    images = [noisy(40, 50, seed=seed) for seed in range(16)]
    with ThreadPoolExecutor(8) as pool:
        for image, result in zip(images, pool.map(aniso.denoise, images)):
            same(aniso.denoise(image), result)


@posix_only
def test_ctrl_c_interrupts_and_the_next_call_works():
    script = """if True:
        import signal, numpy as np, aniso
        signal.signal(signal.SIGINT, signal.default_int_handler)
        image, said = np.random.rand(300, 300), []
        try:
            aniso.filter(image, time=1e6, progress=lambda done: said or said.append(print("started", flush=True)))
        except KeyboardInterrupt:
            print(aniso.filter(image).shape)
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "started\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "(300, 300)\n"
        finally:
            child.kill()


@posix_only
def test_forked_children_and_grandchildren_work_while_the_parent_is_busy():
    assert python("""
        import multiprocessing, os, threading, numpy as np, aniso
        image = np.random.rand(80, 80)
        expected = aniso.denoise(image)
        threading.Thread(target=aniso.filter, args=[image], kwargs=dict(time=1e6, threads=1), daemon=True).start()

        def check(_):
            good = all(np.array_equal(aniso.denoise(image), expected) for _ in range(3))
            if (child := os.fork()) == 0:
                os._exit(0 if np.array_equal(aniso.denoise(image), expected) else 1)
            return good and os.waitpid(child, 0)[1] == 0

        with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
            print(pool.map(check, range(3), 1), np.array_equal(aniso.denoise(image), expected))
    """) == "[True, True, True] True"
