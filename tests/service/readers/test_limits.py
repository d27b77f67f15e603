import io
import zipfile

import openpyxl
import pytest

from service.common.errors import TooLarge
from tests.support.tables import read, workbook


def rows(header, row, count):
    return "\n".join([header, *(row.format(number) for number in range(1, count + 1))])


def swollen():
    data = io.BytesIO()
    with (
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sheet.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(bytes(2**20))
    return data.getvalue()


def far_corner():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "Task", 1
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"1,2\n" * (5 * 2**20 + 1), "20 MB"),
        (swollen, "200 MB"),
        (far_corner, "6,000,000"),
        (lambda: rows("task,time", "{},5", 10_001), "10,000 tasks"),
        (lambda: rows("task,time", "{},5", 50_000), "10,000 tasks"),
        (lambda: workbook(S=[["task", "time"], *([task, 5] for task in range(11_100))]), "10,000 tasks"),
        (lambda: "20000|5|6", "10,000 tasks"),
        (lambda: "task" + "".join(f",M{model}" for model in range(501)) + "|1" + ",5" * 501, "500 models"),
        (lambda: "task" + ",x" * 5000, "2,000 columns"),
        (lambda: rows("task,time,pred", "{},5,1-2000", 2000), "1,000,000 precedence pairs"),
    ],
)
def test_a_file_past_a_limit_is_refused_by_that_limit(make, limit):
    with pytest.raises(TooLarge, match=limit):
        read(make())


def test_a_row_for_each_task_and_model_may_be_more_rows_than_there_may_be_tasks():
    product = read(rows("task,model,time", "{0},A,5\n{0},B,6", 6_000)).product
    assert (len(product.tasks), product.tasks[-1].times) == (6_000, (5_000_000, 6_000_000))
