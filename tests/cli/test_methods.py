def test_the_papers_method_prints_only_the_digits_of_its_step(gapsol):
    run = gapsol("solve -M 2 -K 1 --method paper --step 0.03 --json")
    paper, strips = run.json, gapsol("solve -M 2 -K 1 --json").json
    assert paper["route"] == "paper" and "RK4" in run.err
    assert len(paper["norm"].as_tuple().digits) == paper["digits"] < 12
    assert abs(paper["norm"] - strips["norm"]) < 10.0 ** (1 - paper["digits"])
    assert "coding" in gapsol("solve --omega -0.7 --method paper").refusal(3)
    assert "strips or paper" in gapsol("solve --method rk4").refusal()


def test_verify_reports_what_moved(gapsol):
    check = gapsol("solve -M 2 -K 2 --verify --json").json["verify"]
    assert check["M"] > 2 and check["moved"]["profile"] > check["resolution"]
    assert "none above the rounding" in gapsol("solve --verify --digits auto").out
    assert gapsol("solve --omega -0.7 --verify --json").json["verify"]["moved"]["widths"] is None
