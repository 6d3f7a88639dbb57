"""The explorer: a Textual app that shows one immutable state, and a worker process that does the solving.

The path of an arrow key in the tree:
1. `toolkit/terminal.py` reads the bytes. `shell/app.py` gives the key to the open dialog, or the pane with
   the focus, or the first live binding. The action ends before the next key is looked at.
2. The tree asks the `Session` for another node. Only the session changes the frozen `State`. The panes draw
   at once what is known already, which is usually all, by step 5.
3. Otherwise the session sends a job to the worker: a generator of small records, which can stop wherever it
   yields. It replaces the last job on its channel. Each record gives a new state.
4. Textual draws the changed panes, and the driver sends only the rows that differ from those on the screen.
5. `ahead.py` has the nodes solved and drawn that the arrows now lead to. An answer is kept under all that it
   depends on, so a wrong guess is never shown. Nothing is solved ahead with more than the default digits,
   with the paper's method, or beyond 200 wells.

What was asked for runs first, then the look-ahead, and last the verdicts and proofs. These wait until the
worker has been free for 0.2 s, so a run of keys never meets one of their steps.
"""
