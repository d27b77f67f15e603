import pytest

from tests.support.tables import pairs, read, refusal, times

TIMES = {"1": 5.5, "2": 7, "3": 4}


@pytest.mark.parametrize(
    "text",
    [
        'task,time,predecessors\r\n1,5.5,\r\n2,7,1\r\n3,4,"1,2"\r\n',
        "task;time;predecessors\r1;5,5;\r2;7;1\r3;4;1,2",
        "task\ttime\tpredecessors\n1\t5,5\t\n2\t7\t1\n3\t4\t1;2\n",
        "sep=;\ntask;time;predecessors\n1;5.5\n2;7;1\n3;4;1 2\n",
        '"task", "time", "predecessors"\n"1", "5,5", ""\n"2", "7", "1"\n"3", "4", "1, 2"\n,,\n',
        "```\n| task | time | predecessors |\n|---|--:|---|\n| 1 | 5.5 | |\n| 2 | 7 | 1 |\n| 3 | 4 | 1, 2 |\n```",
        "Task no   Task time   Preceded by\n1         5.5\n2         7           1\n3         4           1, 2\n",
        "task time predecessors\n1 5.5 -\n2 7 1\n3 4 1,2\n",
        "task  time pred\n1 5.5  -\n2  7 1\n3  4  1,2\n",
        "1;5,5;\n2;7;1\n3;4;1,2\n",
        "task,time,predecessors\n１,５.５,\n2,7,１\n3,4,1，2\n",
    ],
)
def test_any_separator_line_end_and_decimal_mark_reads_the_same(text):
    table = read(text.encode())
    assert (times(table), pairs(table)) == (TIMES, "1>2 1>3 2>3")


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("utf-8-sig", "task,name,time", "Größe"),
        ("utf-16", "task,name,time", "組立"),
        ("utf-16-be", "task,name,time", "Größe"),
        ("utf-32", "task,name,time", "Größe"),
        ("cp1252", "Tâche,Libellé,Durée", "Pièce à côté"),
        ("cp1254", "Görev,Açıklama,İşlem Süresi", "Kapağı tak"),
        ("cp1251", "Операция,Название,Время", "Сборка"),
        ("gbk", "工序,名称,时间", "安装底座"),
        ("cp932", "作業,名前,時間", "ねじ締め"),
        ("gbk", "task,name,time", "安装底座并拧紧螺钉"),
        ("cp949", "task,name,time", "나사 조립"),
        ("cp1251", "task,name,time", "Сборка корпуса"),
        ("cp949", "작업,이름,시간", "나사 조립"),
    ],
)
def test_encodings_are_recognised(encoding, header, name):
    table = read(f"{header}\n1,{name},5\n".encode(encoding))
    assert table.product.tasks[0].name == name
    assert any("--encoding" in warning for warning in table.warnings) == (not encoding.startswith("utf"))


def test_the_encoding_can_be_named():
    assert read("task,name,time\n1,Βίδα,5".encode("cp1253"), encoding="cp1253").product.tasks[0].name == "Βίδα"
    assert "no text encoding 'klingon'" in refusal("task,time|1,5", encoding="klingon")


def test_a_number_that_may_be_thousands_is_settled_by_the_others_or_asked_about():
    assert times(read("task;time|1;1.250|2;2,5")) == {"1": 1250, "2": 2.5}
    assert times(read("task,time|1,1.250|2,300")) == {"1": 1.25, "2": 300}
    assert "either 1.25 (--decimal .) or 1250 (--decimal ,)" in refusal("task;time|1;1.250|2;300")
    assert times(read("task;time|1;1.250|2;300", decimal=",")) == {"1": 1250, "2": 300}


def test_a_list_split_by_the_separator_is_not_read_as_times():
    assert "row 4 (cell D4): the row has more cells" in refusal("task,predecessors,time|1,,5|2,1,6|3,1,2,7")


def test_a_stray_quotation_mark_does_not_swallow_rows():
    assert "row 2: a quotation mark" in refusal('task,name,time|1,"Bolt,5|2,Nut,6|3,"Pin,7')
    assert read('task,name,time|1,5" bolt,5|2,"two|lines",6').product.tasks[0].name == '5" bolt'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b" \n,,\n", "is empty"),
        (b"task,time\n", "no tasks under it"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b"%PDF-1.7 ...", "save the table as xlsx or CSV"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_what_is_no_table_is_named_as_such(content, message):
    assert message in refusal(content)
