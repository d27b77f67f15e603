import pytest

from service.readers.formats.source import NamedBytes
from service.readers.tasks.read import read_tasks
from service.reports.export import export_product
from tests.support.tables import read, refusal, times


@pytest.mark.parametrize(
    ("text", "seconds", "formula"),
    [
        ("Observed time,Rating,Allowance|10,110%,15%", 12.65, "'Observed time' × 'Rating' × (1 + 'Allowance')"),
        ("Time,Rating (%),Allowance %|10,110,15", 12.65, "'Time' × 'Rating (%)' × (1 + 'Allowance %')"),
        ("Zeit,Leistungsgrad,Verteilzeit|10,1.1,1.15", 12.65, "'Zeit' × 'Leistungsgrad' × (1 + 'Verteilzeit')"),
        ("Observed time,Rating,Normal time,Allowance|10,110,11,0.1", 12.1, "'Normal time' × (1 + 'Allowance')"),
        ("Time,Frequency|30,1/10", 3, "'Time' × 'Frequency'"),
        ("Time,Freq.,Pieces per cycle|30,2x,4", 15, "'Time' × 'Freq.' ÷ 'Pieces per cycle'"),
        ("Manual time,Machine time,Setup time|5,7,600", 12, "'Manual time' + 'Machine time'"),
        ("Manual,Walk,Frequency|5,7,2", 24, "('Manual' + 'Walk') × 'Frequency'"),
        ("Obs 1,Obs 2,Obs 3,Rating|9,,11,120", 12, "the mean of 'Obs 1', 'Obs 2', 'Obs 3' × 'Rating'"),
        ("T1,T2,Total,Average,Rating|9,11,20,10,120", 12, "'Average' × 'Rating'"),
        ("SAM (s),Frequency|6,2", 12, "'SAM (s)' × 'Frequency'"),
    ],
)
def test_the_time_is_worked_out_and_the_formula_shown(text, seconds, formula):
    table = read("Task," + text.replace("|", "|Fit,"))
    assert (times(table), table.reading.formula) == ({"Fit": seconds}, f"time = {formula}")
    assert formula in table.summary


@pytest.mark.parametrize(
    "text",
    [
        "SMV (s),Rating,Allowance|12,80,10",
        "Observed time,Rating,Frequency,Standard time|5,120,2,12",
        "Observed time,Rating,Time|10,120,12",
        "Time per piece,Batch size|12,50",
        "Setup time,Run time|600,12",
        "Time,Rating|12,4",
    ],
)
def test_what_a_time_already_allows_for_is_not_applied_again(text):
    table = read("Task," + text.replace("|", "|Fit,"))
    assert (times(table), table.reading.formula) == ({"Fit": 12}, None)
    assert len(table.product.tasks[0].attributes) == text.split("|")[0].count(",")


def test_an_allowance_in_the_form_applies_to_observed_times():
    assert times(read("Allowance:,15%|Task,Observed time|Fit,20")) == {"Fit": 23}
    assert "'Allowance' was not applied" in read("Allowance:,15%|Task,Time|Fit,20").warnings[0]


def test_columns_overrule_the_formula():
    text = "Task,Observed time,Rating,Screws|Fit,10,120,3"
    assert times(read(text, columns=["ignore=Rating", "frequency=Screws"])) == {"Fit": 30}
    as_written = read(text, columns=["time=Observed time"])
    assert (times(as_written), "--column rating=Rating" in as_written.warnings[0]) == ({"Fit": 10}, True)
    assert times(read(text, columns=["time=Observed time", "rating=Rating"])) == {"Fit": 12}
    assert "cannot give both time and time_part" in refusal(text, columns=["time=B", "time_part=D"])


def test_a_lot_size_that_may_be_the_orders_is_asked_about():
    text = "Task,Setup time,Run time,Lot size|Cut,600,20,50|Bend,300,10,25"
    assert "either the time of one unit" in refusal(text)
    assert times(read(text, columns=["batch=Lot size"])) == {"Cut": 0.4, "Bend": 0.4}
    assert times(read(text, columns=["attribute=Lot size"])) == {"Cut": 20, "Bend": 10}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time,Batch size|a,5,2|b,6,0", "(cell C3): 'Batch size' of task b: '0' is zero"),
        ("Time,Frequency|a,5,2|b,6,often", "(cell C3): 'Frequency' of task b: 'often' is not a number"),
        ("Time,Rating|a,5,100|b,6,95|c,4,1000", "'1000' is no pace between 30% and 200%"),
        ("Press,Weld,Finish|a,5,,|b,6,,|c,,4,|d,,,#REF!", "(cell D5): task d has no time, and '#REF!'"),
        ("Time,Frequency|a,5,1e9", "comes to more than the limit of 24 h"),
        ("Obs 1,Obs 2,Obs 3|a,5,25,46|b,12,33,52", "as on a watch that keeps running"),
    ],
)
def test_a_study_that_cannot_be_right_is_refused_at_its_cell(text, message):
    assert message in refusal(f"Task,{text}")


@pytest.mark.parametrize(
    "text",
    [
        "Task,Cycle 1,Cycle 2,Cycle 3,Frequency|Fit,9,10,11,2",
        "Obs 4,Obs 3,Obs 1,Task,Frequency|9,10,11,Fit,2",
        ",Observations,,,|Task,1,2,3,Frequency|Fit,9,10,11,2",
        "Task,Cycle,Time,Frequency|Fit,1,9,2|Fit,2,10,2|Fit,3,11,2",
        "Task,Obs 1,Obs 2,Obs 3,Standard time|Fit,9,10,11,20",
    ],
)
def test_readings_give_a_mean_and_a_spread(text):
    table = read(text)
    assert (times(table), table.product.tasks[0].attributes, table.cycle_time) == ({"Fit": 20}, {"sd": 2}, None)


@pytest.mark.parametrize(
    "stations", ["Press,Weld,Finish", "Station 1,Station 2,Station 3", "S1,S2,S3", "Set up,Weld,Pack"]
)
def test_a_column_for_each_station_is_todays_layout(stations):
    table = read(f"Task,{stations}|Load,6,,|Stamp,14,,|Clamp,,5,|Box,0,0,11|Total,20,5,11")
    assert times(table) == {"Load": 6, "Stamp": 14, "Clamp": 5, "Box": 11}
    first, second, third = stations.split(",")
    assert [task.attributes["station"] for task in table.product.tasks] == [first, first, second, third]
    assert table.reading.total_agrees


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("Task,Left,Right|a,5,|b,,7|c,4,", "today's stations"),
        ("Task,1,2,3|a,5,6,5.5|b,6,7,6.2", "stopwatch readings to average"),
        ("Task,OT,PR,NT|a,10,110,11|b,20,90,18", "'NT' is worked out from the columns beside it"),
        ("Order,Model,Cut,Weld|101,A,1,2|102,B,2,3", "the rows are units or orders"),
    ],
)
def test_columns_that_may_be_no_models_are_asked_about(text, choices):
    assert choices in refusal(text)


@pytest.mark.parametrize(
    "text", ["Task,M1,M2,M3|a,5,,|b,,7,|c,,,4", "Task,1,2,3|a,5,5,6|b,6,0,6|c,7,7,7", "Task,A,B,C|a,5,6,5.5|b,6,7,6.2"]
)
def test_models_are_still_read_as_models(text):
    assert len(read(text).product.models) == 3


def test_a_product_that_keeps_a_frequency_is_not_multiplied_when_it_is_read_back():
    product = read("Task,Time (dmh),Frequency|a,5,2|b,6,3", columns=["attribute=Frequency"]).product
    again = read_tasks(NamedBytes("again", export_product(product, "csv").data))
    assert (again.product, product.time_unit, product.tasks[0].times) == (product, "dmh", (1_800_000,))


@pytest.mark.parametrize(
    ("text", "spread"),
    [
        ("Task,Time (s),Std dev|1,30,3|2,40,", 3),
        ("Task,Time (s),Standard deviation|1,30,3|2,40,", 3),
        ("Task,Time (min),SD (s)|1,2,30|2,3,-", 0.5),
        ("Task,Time (min),σ|1,2,0.25|2,3,", 0.25),
        ("Task,Time (ms),St. dev.|1,2000,500|2,3000,", 0.5),
        ("Task,Time,Unit,Sigma|0,5,s,1|1,2,min,0.5|2,3,s,", 30),
        ("Vorgang;Zeit (s);Standardabweichung|1;30;1,5|2;40;", 1.5),
        ("Task,Time,sd,Std dev|1,30,2,3|2,40,,", 2),
    ],
)
def test_a_standard_deviation_is_the_spread_in_the_tables_unit(text, spread):
    product = read(text).product
    assert [task.attributes.get("sd") for task in product.tasks[-2:]] == [spread, None]
    assert read_tasks(NamedBytes("again.csv", export_product(product, "csv").data)).product == product


@pytest.mark.parametrize("columns", ["SD %,Note", "SD A,SD B", "SD of weight,Note"])
def test_a_deviation_that_is_not_plainly_the_times_is_not_used(columns):
    table = read(f"Task,Time,{columns}|1,30,3,4|2,40,5,6")
    assert "sd" not in table.product.tasks[0].attributes and "no spread was taken" in table.warnings[0]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [("Adjusted time", (5.5, 13), [5.5, 13]), ("Lowest time", (4, 10), [6, 12]), ("Travel time", (1, 2), [6, 12])],
)
def test_the_time_that_a_study_settles_on_comes_before_the_mean(header, cells, expected):
    table = read("Task,Obs 1,Obs 2,Obs 3,{}|A,4,6,8,{}|B,10,12,14,{}".format(header, *cells))
    assert list(times(table).values()) == expected


def test_units_per_hour_are_no_times():
    assert "holds task times" in refusal("Op,Description,UPH|10,Cut,120|20,Sew,60")


def test_a_take_rate_is_applied_only_when_asked_for():
    table = "task,time (s),Take rate\n1,30,100%\n2,20,40%\n"
    assert [task.times for task in read(table).product.tasks] == [(30_000_000,), (20_000_000,)]
    assert any("'Take rate'" in warning and "frequency=" in warning for warning in read(table).warnings)
    applied = read(table, columns=["frequency=Take rate"])
    assert [task.times for task in applied.product.tasks] == [(30_000_000,), (8_000_000,)]
    assert not any("Take rate" in warning for warning in applied.warnings)
