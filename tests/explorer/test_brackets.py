import re

from textual import events


async def click(user, pane, pattern):
    y, found = next(
        (y, found) for y, row in enumerate(user.read(pane).split("\n")) if (found := re.search(pattern, row))
    )
    await user.pilot.click(offset=(pane.content_region.x + found.end() - 1, pane.content_region.y + y))
    await user.settle()


async def wheel(user, pane):
    x, y = pane.content_region.x + 2, pane.content_region.y + 2
    user.app.post_message(events.MouseScrollDown(None, x, y, 0, 0, 0, False, False, False))
    await user.pilot.pause(0.02)
    await user.settle()


async def test_the_brackets_and_the_tree_take_the_mouse_and_verdicts_fill_in(explore, until):
    async with explore(background=True) as user:
        brackets, tree = user.workspace.brackets, user.workspace.strips
        await click(user, brackets, "empty wells")
        assert user.state.level == 0
        await wheel(user, brackets)
        assert (user.state.level, user.state.problem.node) == (1, (1,))
        await click(user, brackets, "inside.*-1")
        assert user.state.problem.node == (1, -1)
        await until(lambda: len(re.findall(r"stable(?!…)|st\.", user.read(tree))) == 5)
        await click(user, tree, "all codes")
        assert user.state.problem.node == ()
        await wheel(user, tree)
        assert len(user.state.problem.node) == 1
