def test_codes_are_listed_a_line_each_or_refused_at_once(gapsol):
    assert gapsol("codes --max-length 2").out == "1\n1,1\n1,-1\n"
    answer = gapsol("codes --symbols 5 --max-length 2 --json").json
    assert answer["count"] == len(answer["codes"]) == 8 and [2, -1] in answer["codes"]
    assert "--max-length 14 or less" in gapsol("codes --max-length 10000").refusal()
    assert "odd number" in gapsol("codes --symbols 4").refusal()
