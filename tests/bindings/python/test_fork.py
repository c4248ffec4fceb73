"""A process that forks after a solve, as multiprocessing does."""


def test_a_child_solves_on_threads_after_its_parent_did(python):
    run = python("""
        import os, signal, threading, time
        import problems

        def solve():
            threads = set()

            def loss(agent, x):
                threads.add(threading.get_native_id())
                time.sleep(1e-3)
                return problems.distance(agent, x)

            x = problems.mean_solver(loss, threads=2).run().x
            assert len(threads) > 1
            return x.tolist()

        expected = solve()
        for generation in range(2):
            if os.fork() > 0:
                assert os.wait()[1] == 0
                break
            signal.alarm(30)
            assert solve() == expected
        assert solve() == expected
        """)
    assert run.returncode == 0, run.stderr
