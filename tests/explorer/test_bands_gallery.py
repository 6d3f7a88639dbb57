from gapsol_tui.registry import VIEWS
from solver.model.equation import Equation


def open_view(user, title):
    user.app.action_select_view(VIEWS.index(title))


async def test_a_walk_through_the_gallery_and_the_plane(explore, regions):
    async with explore(size=(80, 24)) as user:
        deck = user.desk.deck
        open_view(user, "Gallery")
        await user.settle()
        assert "page 1 at ω = 1, A = -3" in user.read(deck) and "1,0,-1" in user.read(deck)
        await user.press("greater_than_sign")
        assert "page 2" in user.read(deck) and "▶1,1,1,1" in user.read(deck)
        await user.press("f", "f", "right", "right", "right")
        assert "Figure 9" in user.read(deck) and "▶(d) 2,-1" in user.read(deck)
        await user.press("enter")
        assert (user.state.current.problem.equation, user.state.problem.code) == (Equation(4, -10), (2, -1))
        assert user.desk.strips.active

        open_view(user, "Bands")
        await user.settle()
        assert "ω = 4, A = -10 gap 2, coded" in user.prose(deck) and "▒" in user.read(deck)
        assert len(list(regions.iterdir())) == 1
        await user.press("L", "right", "right", "right", "enter")
        assert "in band 3" in user.read(deck) and user.state.problem.equation == Equation(4, -10)
        await user.press("0", "H", "H", "enter")
        assert (user.state.current.problem.equation, user.state.problem.code) == (Equation(-1, -10), (1, -1))
