import pandas as pd
import pytest

from helpers import summary_table
from netform.base.errors import NetformError


@pytest.fixture
def binned(read):
    def binned(stamps, **time):
        file = "t;source;target\n" + "".join(f"{stamp};a;b{row}\n" for row, stamp in enumerate(stamps))
        summary = summary_table(read({"e": file}, edges={"path": "e", "time": {"column": "t", **time}})[0])
        return dict(zip(summary["wave"], summary["links"], strict=True))

    return binned


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["10", "2", "1"], [1, 2, 10]),
        (["w10", "w2", "w1"], ["w1", "w2", "w10"]),
        (["2020Q1", "2019Q4"], ["2019Q4", "2020Q1"]),
        (["1.5", "1", "1.0"], [1.0, 1.5]),
        (["13/01/2020", "01/02/2019"], ["2019-02-01", "2020-01-13"]),
    ],
)
def test_waves_sort_by_meaning(read, labels, expected):
    panel, _ = read(
        {"e": "t,source,target\n" + "".join(f"{label},a,b\n" for label in labels)}, edges={"path": "e", "wave": "t"}
    )
    assert panel.waves == expected
    assert panel.waves_ordered


def test_listed_waves_set_the_order_and_may_be_empty(read):
    files, edges = {"e": "t,source,target\npost,a,b\npre,a,c\n"}, {"path": "e", "wave": "t"}
    summary = summary_table(read(files, edges=edges, waves=["pre", "mid", "post"])[0])
    assert summary[["wave", "links"]].to_numpy().tolist() == [["pre", 1], ["mid", 0], ["post", 1]]
    with pytest.raises(NetformError, match="'post' are not in"):
        read(files, edges=edges, waves=["pre"])


@pytest.mark.parametrize("empty", ["", "source,target\n"])
def test_an_empty_file_is_an_empty_wave(read, empty):
    panel, _ = read({"w1": "1,2\n", "w2": empty, "w10": "2,3\n"}, edges="w{wave}")
    assert summary_table(panel)[["wave", "nodes", "links"]].to_numpy().tolist() == [[1, 3, 1], [2, 3, 0], [10, 3, 1]]


def test_a_bin_without_rows_is_an_empty_network(binned):
    assert binned([-1, 9, 25, 29], width=10) == {-1: 1, 0: 1, 1: 0, 2: 2}
    assert binned(["0,5", "2,25"], width=1, origin=0.5) == {0: 1, 1: 1}


@pytest.mark.parametrize(
    ("stamps", "time"),
    [
        *(
            (pd.to_datetime(["2020-01-31 13:00", "2020-03-04 13:00"]).strftime(form), {})
            for form in (
                *("%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y %I:%M %p"),
                *("%d.%m.%Y %H:%M", "%d %B %Y", "%b %d, %Y", "%d%b%Y", "%d-%b-%y"),
            )
        ),
        (["2020-02-01T00:30+01:00", "2020-03-04T00:00-05:00"], {}),
        (["2020-02-01T03:00Z", "2020-03-04T00:00Z"], {"timezone": "America/Lima"}),
        ([20200131, 20200304], {"format": "%Y%m%d"}),
        ([1580475600, 1583326800], {"epoch": "seconds"}),
        ([43861, 43894.5], {"epoch": "excel"}),
    ],
)
def test_date_spellings(binned, stamps, time):
    assert binned(stamps, unit="month", **time) == {"2020-01": 1, "2020-02": 0, "2020-03": 1}


def test_weeks_start_on_monday_and_widths_at_the_origin(binned):
    days = ["2020-03-01", "2020-03-02", "2020-03-08"]
    assert binned(days, unit="week") == {"2020-02-24": 1, "2020-03-02": 2}
    assert binned(days, width="7 days", origin="2020-03-01") == {"2020-03-01": 2, "2020-03-08": 1}
    assert binned(["03/04/2020"], unit="day", format="%d/%m/%Y") == {"2020-04-03": 1}


@pytest.mark.parametrize(
    ("stamps", "time", "message"),
    [
        (["03/04/2020"], {"unit": "day"}, r"line 2: '03/04/2020' .* `format` to '%d/%m/%Y' or '%m/%d/%Y'"),
        (["2020-01-01", "soon"], {"unit": "day"}, "line 3: 'soon'"),
        ([1, "", 3], {"width": 1}, "line 3: column 't' is blank"),
        ([0, 5_000_000], {"width": 1}, "5,000,001 waves"),
        (["1900-01-01 10:00", "2020-01-01 10:00"], {"unit": "hour"}, "the limit is 10,000"),
        ([20200131, 20200304], {"width": 7}, "looks like a date"),
        (["2020-01-01"], {"width": 7}, "'7 days'"),
        ([1, 2], {"unit": "day"}, "`epoch`"),
    ],
)
def test_refusals(binned, stamps, time, message):
    with pytest.raises(NetformError, match=message):
        binned(stamps, **time)
