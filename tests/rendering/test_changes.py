"""What a report says of an update of the data."""

from netform.content.changes import AnalysisChange, Changes, Move
from netform.content.exhibit import Estimate


def move(before, after):
    return Move(Estimate("x", "X", "ok", before, 0.5), Estimate("x", "X", "ok", after, 0.1))


def test_the_largest_move_is_one_that_only_the_data_can_have_made():
    lost = Move(Estimate("y", "Y", "ok", 1.0, 0.2), Estimate("y", "Y", "separated"))
    same = AnalysisChange("same", [move(1.0, 1.1), move(1.0, 0.8), lost], simulated=True)
    edited = AnalysisChange("edited", [move(1.0, 9.0)], simulated=False, other_cause="the settings have changed too")
    changes = Changes([], [same, edited])
    assert changes.summary() == [
        "The largest move is −0.40 standard errors, of X in same.",
        "For 1 term, the status or the range has changed.",
        "For 'edited', the settings have changed too, so a move may not come from the data.",
    ]
    (table,) = changes.tables()
    assert table.sections[0].rows[-2:] == [["Y", "1.000", "separated", "–"], ["", "(0.200)", "", ""]]
    assert table.sections[1].rows[0] == ["X", "1.000", "9.000", "+16.00"]
    assert table.notes[0] == "The data of same are simulated."
