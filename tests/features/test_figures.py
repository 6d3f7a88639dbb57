"""What each exported figure holds: its data, against the command's JSON or the library, and its labels."""

import json
import shlex

import numpy as np
import pytest
from matplotlib.figure import Figure

from gapsol_tui.cli import main
from solver import Equation, evolve, solve, solve_periodic, solve_wall

EQUATION = Equation(1, -3)
OMEGA, PSI = r"$\omega$", r"$\psi$"
POINT = f"{OMEGA} = 1, $A$ = −3"


@pytest.fixture
def draw(capsys, monkeypatch, tmp_path):
    """Runs a command line, and returns the figure that it would save and its JSON."""
    saved = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))

    def run(line, flag="-o"):
        assert main([*shlex.split(line), flag, "figure.svg", "--json"]) == 0
        (figure,) = saved
        return figure, json.loads(capsys.readouterr().out)

    return run


def labels(axes):
    return axes.get_xlabel(), axes.get_ylabel()


def legend(figure):
    (box,) = figure.legends or [axes.get_legend() for axes in figure.axes if axes.get_legend()]
    return [text.get_text() for text in box.get_texts()]


def curves(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def strokes(axes):
    return {each.get_label(): np.array(each.get_segments()) for each in axes.collections}


def in_view(axes, points):
    low, high = np.sort([axes.get_xlim(), axes.get_ylim()]).T
    return len(points) > 0 and ((low - 1e-9 <= points) & (points <= high + 1e-9)).all()


def assert_profile(axes, points, state):
    """The curve is the state, finely enough to reach its peak, over all the wells of its code."""
    x, y = points.T
    assert y == pytest.approx(state(x), abs=1e-6)
    assert abs(y).max() == pytest.approx(abs(state(np.linspace(x[0], x[-1], 5000))).max(), rel=0.01)
    assert in_view(axes, np.array([(np.pi, y.min()), (np.pi * len(state.code), y.max())]))
    assert x[0] < np.pi / 2 and x[-1] > np.pi * (len(state.code) + 0.4)


def test_a_soliton_and_its_overlay_stand_over_their_wells(draw):
    figure, _ = draw("solve --code 1,0,-1 --with '1,1 omega=1.5'")
    (axes,) = figure.axes
    own, other = legend(figure)
    assert labels(axes) == ("$x$", PSI)
    assert own == f"code 1, 0, −1;  {POINT}" and other == rf"code 1, 1;  {OMEGA} = 1.5, $A$ = −3"
    assert_profile(axes, curves(axes)[own], solve(EQUATION, [1, 0, -1]))
    assert_profile(axes, curves(axes)[other], solve(Equation(1.5, -3), [1, 1]))
    wells = {
        round(t.get_position()[0] / np.pi, 6): t.get_text() for t in axes.child_axes[0].get_xticklabels()
    }
    assert [wells[k] for k in (1, 2, 3)] == ["$1$", "$0$", "$-1$"]
    assert {t.get_text(): t.get_position()[0] for t in axes.get_xticklabels()}["2π"] == pytest.approx(
        2 * np.pi
    )


def test_a_difference_is_the_soliton_less_the_last_overlay(draw):
    (axes,) = draw("solve --code 1 --with '1 omega=1.001' --difference")[0].axes
    ((x, y),) = (points.T for points in curves(axes).values())
    assert y == pytest.approx(solve(EQUATION, [1])(x) - solve(Equation("1.001", -3), [1])(x), abs=1e-10)
    assert axes.get_ylabel() == r"$\Delta\psi$" and "minus code 1;" in axes.get_title()
    assert np.ptp(y) > 0.8 * np.ptp(axes.get_ylim())


def test_a_logarithmic_profile_holds_the_modulus_in_its_window(draw):
    (axes,) = draw("solve --code -1 --log --window -3:12")[0].axes
    ((x, y),) = (points.T for points in curves(axes).values())
    assert (labels(axes), axes.get_yscale(), axes.get_xlim()) == (("$x$", r"$|\psi|$"), "log", (-3, 12))
    assert axes.get_title() == f"code −1;  {POINT}"
    assert len(x) > 100 and y == pytest.approx(abs(solve(EQUATION, [-1])(x)), rel=1e-4, abs=1e-8)


def test_the_orbits_from_a_brackets_ends_follow_the_soliton_and_then_part(draw):
    figure, found = draw("solve --code 1,1 --level 1")
    drawn, soliton, sign = curves(figure.axes[0]), solve(EQUATION, [1, 1]), found["brackets"][1]["s"]
    assert legend(figure)[1:] == ["orbit from $l$", "orbit from $r$"]
    for name, side in ("orbit from $l$", -sign), ("orbit from $r$", sign):
        x, y = drawn[name][np.isfinite(drawn[name][:, 1])].T
        assert y[x < 0] == pytest.approx(soliton(x[x < 0]), abs=0.1)
        assert side * y[-1] > 2


@pytest.mark.parametrize("periodic", [True, False])
def test_a_state_that_does_not_decay(draw, periodic):
    figure, _ = draw("solve --code 1,0 " + ("--periodic" if periodic else "--left -1 --right 1"))
    state = (
        solve_periodic(EQUATION, [1, 0]) if periodic else solve_wall(EQUATION, [1, 0], left=[-1], right=[1])
    )
    (axes,) = figure.axes
    assert labels(axes) == ("$x$", PSI)
    assert ("(1, 0)" if periodic else "(−1) 1, 0 (1)") in axes.get_title()
    assert_profile(axes, axes.lines[0].get_xydata(), state)


def test_a_gallery_has_each_soliton_under_its_code(draw):
    figure, found = draw("gallery --count 3")
    assert (figure.get_supxlabel(), figure.get_supylabel()) == ("$x$", PSI)
    assert figure.get_suptitle() == POINT and len(figure.axes) == 3
    for axes, each in zip(figure.axes, found["solitons"], strict=True):
        assert axes.get_title() == ", ".join(map(str, each["code"])).replace("-", "−")
        (lattice,) = axes.collections
        x, height = lattice.get_paths()[0].vertices.T
        assert np.cos(2 * x[height.argmax()]) == pytest.approx(-1, abs=0.01)
        assert_profile(axes, axes.lines[0].get_xydata(), solve(EQUATION, each["code"]))


def test_the_islands_lie_under_their_fixed_points_and_the_orbit(draw):
    figure, found = draw("islands --code 1,-1")
    (axes,) = figure.axes
    assert (labels(axes), axes.get_title()) == ((PSI, r"$\psi'$"), POINT)
    assert legend(figure) == ["$U^+$", "$U^-$", "islands", "strip", "orbit"]
    fixed = {f"$D_{{{i['symbol']}}}$": tuple(i["fixed_point"].values()) for i in found["islands"]}
    assert len(fixed) == 3 and {text.get_text(): tuple(text.xy) for text in axes.texts} == fixed
    orbit = np.array([(float(p.psi), float(p.dpsi)) for p in solve(EQUATION, [1, -1]).orbit])
    assert curves(axes)["orbit"] == pytest.approx(orbit) and in_view(axes, orbit)

    image, (left, right, bottom, top) = axes.images[0].get_array(), axes.images[0].get_extent()
    colour = figure.legends[0].get_patches()[2].get_facecolor()[:3]

    def on_island(x, y):
        row, column = (y - bottom) / (top - bottom), (x - left) / (right - left)
        return np.allclose(image[int(row * image.shape[0]), int(column * image.shape[1])], colour)

    assert all(on_island(*point) for point in [*fixed.values(), *orbit])
    assert not on_island(fixed["$D_{1}$"][0] / 2, 0)


def test_the_plane_has_the_bands_the_coded_stretches_and_the_point(draw):
    figure, found = draw("bands --omega 1 -A -3 --plane -2:4:7,-4:-2:3")
    (axes,) = figure.axes
    assert (labels(axes), axes.get_xlim(), axes.get_ylim()) == ((OMEGA, "$A$"), (-2, 4), (-4, -2))
    assert legend(figure) == ["band", "coded (evidence)", POINT]
    assert curves(axes)[POINT].tolist() == [[1, -3]]
    bands, coded = (
        [
            each.get_paths()[0].vertices
            for each in axes.collections
            if np.allclose(each.get_facecolor(), colour)
        ]
        for colour in (patch.get_facecolor() for patch in figure.legends[0].get_patches())
    )
    boxes = [(r["lower"], r["A"] - 0.5, r["upper"], r["A"] + 0.5) for r in found["regions"] if r["coded"]]
    assert boxes and np.array([(*v.min(0), *v.max(0)) for v in coded]) == pytest.approx(
        np.array(boxes), abs=1e-3
    )
    edges = sorted({x for vertices in bands for x, A in vertices if abs(A + 3) < 1e-9})
    first, second = found["gaps"][:2]
    assert edges[:4] == pytest.approx([found["bottom"], first["lower"], first["upper"], second["lower"]])


def test_a_branch_has_every_point_and_its_fold(draw):
    figure, found = draw("branch --code 1,0,1 --to -0.73")
    (axes,) = figure.axes
    assert (labels(axes), axes.get_title()) == ((OMEGA, "$N$"), "$A$ = −3")
    assert legend(figure)[:3] == ["code 1, 0, 1", "code 1, −1, 1", "fold"]
    drawn, points = curves(axes), np.array([(p["omega"], p["norm"]) for p in found["points"]])
    fold = [p["kind"] for p in found["points"]].index("fold")
    assert drawn["code 1, 0, 1"] == pytest.approx(points[: fold + 1], rel=1e-5)
    assert drawn["code 1, −1, 1"] == pytest.approx(points[fold:], rel=1e-5)
    assert drawn["fold"] == pytest.approx(points[[fold]]) and in_view(axes, points)


def test_a_branch_in_the_depth_is_drawn_against_it(draw):
    figure, found = draw("branch --to-A -4")
    assert labels(figure.axes[0]) == ("$A$", "$N$")
    points = np.array([(p["A"], p["norm"]) for p in found["points"]])
    assert curves(figure.axes[0])["code 1"] == pytest.approx(points)


def test_a_spectrum_has_each_eigenvalue_with_its_mirror_images_and_the_bands(draw):
    figure, found = draw("stability --code 1,-1")
    (axes,) = figure.axes
    assert labels(axes) == (r"Im $\lambda$", r"Re $\lambda$")
    assert axes.get_title() == f"code 1, −1;  {POINT}"
    assert figure.legends[0].get_title().get_text().startswith("exponentially unstable")
    assert legend(figure) == ["bands", "unstable", "phase"]
    rate, unstable = found["growth_rate"], curves(axes)["unstable"]
    assert np.unique(unstable, axis=0) == pytest.approx(np.array([(0, -rate), (0, rate)]))
    assert in_view(axes, unstable) and curves(axes)["phase"].tolist() == [[0, 0]]
    bands = np.array([(band["lower"], band["upper"]) for band in found["bands"]])
    assert strokes(axes)["bands"][..., 0] == pytest.approx(bands)


def test_modes_are_marked_by_their_signatures(draw):
    figure, found = draw("stability --omega 4 -A -10 --code 2,-1 --modes")
    for krein, name in (1, "signature +1"), (-1, "signature −1"):
        points = curves(figure.axes[1])[name]
        modes = [mode["im"] for mode in found["modes"] if mode["krein"] == krein]
        assert np.unique(points[:, 0]) == pytest.approx(modes) and in_view(figure.axes[1], points)
        assert name in legend(figure)


def test_an_eigenfunction_has_its_two_parts(draw):
    figure, found = draw("stability --code 1,1 --eigenfunction 1")
    (axes,), (shape,) = figure.axes, found["eigenfunctions"]
    assert "±0.7497141262i, Krein signature +1" in axes.get_title()
    for name in "uv":
        assert (
            pytest.approx(np.array([found["x"], shape[f"{name}_re"]]), abs=1e-6)
            == curves(axes)[f"${name}$"].T
        )


def test_a_periodic_spectrum_peaks_at_the_fastest_wave(draw):
    figure, found = draw("stability --omega 4 -A -10 --code 1,-1 --periodic")
    (axes,) = [axes for axes in figure.axes if axes.get_xlabel() == "Bloch phase"]
    points = axes.lines[0].get_xydata()
    assert points[points[:, 1].argmax()] == pytest.approx(
        (found["fastest"]["phase"], found["growth_rate"]), 1e-4
    )
    assert in_view(axes, points) and legend(figure) == ["signature +1", "signature −1", "unstable"]


def test_a_run_has_its_density_its_deviation_and_the_fit(draw):
    figure, _ = draw("evolve --code 1,-1 --time 12 --mode")
    run = evolve(solve(EQUATION, [1, -1]), 12, mode=True)
    density, bar, deviation = figure.axes
    assert figure.get_suptitle() == f"code 1, −1;  {POINT}"
    assert (labels(density), bar.get_ylabel()) == (("$x$", "$t$"), r"$|\Psi|^2$")
    assert (labels(deviation), deviation.get_yscale()) == (("$t$", "deviation"), "log")
    np.testing.assert_allclose(density.collections[0].get_array(), run.density, atol=1e-9)
    corners = density.collections[0].get_coordinates()
    middles = (corners[1:, 1:] + corners[:-1, :-1]) / 2
    assert np.allclose(middles[0, :, 0], run.x) and np.allclose(middles[:, 0, 1], run.t)
    measured, fit = curves(deviation).values()
    assert measured == pytest.approx(np.c_[run.t, run.deviation])
    assert fit[:, 1] == pytest.approx(np.interp(fit[:, 0], run.t, run.deviation), rel=0.1)
    assert legend(figure)[0].startswith("rate 0.72")


def test_a_sweep_has_a_stroke_for_each_case_by_its_outcome(draw):
    line = "sweep --omega 1:2.5:2 -A -3 --code 1 --code 1,-1 --stability --jobs 1 -o out.jsonl"
    figure, _ = draw(line, "--export")
    (axes,) = figure.axes
    assert (labels(axes), figure.legends[0].get_title().get_text()) == ((OMEGA, "code"), "$A$ = −3")
    codes = {text.get_position()[1]: text.get_text() for text in axes.get_yticklabels()}
    drawn = {name: {(x, codes[round(y)]) for x, y in ends.mean(1)} for name, ends in strokes(axes).items()}
    # ω = 2.5 is in a band.
    assert drawn == {
        "stable": {(1, "1")},
        "exponential": {(1, "1, −1")},
        "failed": {(2.5, "1"), (2.5, "1, −1")},
    }
    assert legend(figure) == ["stable to 1e-6", "exponential", "failed"]


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_a_file_is_of_its_kind_and_names_its_command(kind, start, tmp_path):
    path = tmp_path / f"figure.{kind}"
    assert main(["solve", "--code", "1,1", "-o", str(path)]) == 0
    assert path.read_bytes().startswith(start) and b"gapsol solve --code 1,1 -o " in path.read_bytes()
