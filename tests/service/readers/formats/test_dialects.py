"""Random products in random dialects read back the same, and damaged files are refused in words."""

import csv
import io
import json
import random
from contextlib import suppress

import pytest

from service.common.errors import TooLarge
from service.readers.demand.read import read_demand
from service.readers.demand.sequence_table import read_sequence_table
from service.readers.preview import inspection
from service.readers.tasks.read import read_tasks
from solvers.errors import InputError
from solvers.model.product import Product, Task
from solvers.model.times import MICROS, in_unit
from tests.support.tables import file, read, workbook

LANGUAGES = [  # id, name, time, predecessors, successors, model, total, code page
    ("Task", "Description", "Time", "Predecessors", "Successors", "Model", "Total", "cp1252"),
    ("Nr.", "Tätigkeit", "Dauer", "Vorgänger", "Nachfolger", "Variante", "Summe", "cp1252"),
    ("Tâche", "Libellé", "Temps", "Antériorités", "Successeurs", "Modèle", "Total", "cp1252"),
    ("Görev", "Açıklama", "Süre", "Öncüller", "Ardıllar", "Ürün", "Toplam", "cp1254"),
    ("编号", "名称", "时间", "紧前工序", "紧后工序", "型号", "合计", "gbk"),
    ("番号", "作業名", "時間", "先行作業", "後続作業", "機種", "合計", "cp932"),
]
NAMES = ["Fit base", 'Drive 1/4" screws', "Test; then pack", "Check time, again", "Walk", "<b>Weld</b>"]


def random_product(pick):
    style = pick.choice(["{}", "{:02}", "Op {}", "T{}", "{}0", "OP-{:03}"])
    ids = [style.format(number) for number in range(1, pick.randint(2, 25) + 1)]
    models = pick.choice([("default",), ("M1", "M2"), ("A", "B", "C"), ("Sedan", "Wagon", "Coupe")])
    unit = pick.choice(list(MICROS))
    step = MICROS[unit] // pick.choice([1, 10, 100])
    tasks = [
        Task(
            name,
            tuple(
                step * pick.randint(1, 20) * (model == models[0] or at == 0 or pick.random() < 0.8) for model in models
            ),
            pick.choice(NAMES),
            tuple(earlier for earlier in ids[:at] if pick.random() < 0.15),
            attributes={"area": float(pick.randint(1, 9))},
        )
        for at, name in enumerate(ids)
    ]
    return Product(models, tuple(tasks), unit)


def rows_of(product, words, pick):
    """Columns in any order; one row for each task, or for each task and model; a title and a total, or not."""
    ids, names, time, before, after, model, total, _ = words
    joint, none, unit = pick.choice([", ", ";", " ", "/"]), pick.choice(["", "-", "0", "none", "[]"]), product.time_unit
    forward, long = pick.random() < 0.3, len(product.models) > 1 and pick.random() < 0.3
    records = []
    for task in product.tasks:
        others = (
            [other.id for other in product.tasks if task.id in other.predecessors] if forward else task.predecessors
        )
        record = {
            ids: task.id,
            names: task.name,
            after if forward else before: joint.join(others) or none,
            **task.attributes,
        }
        times = dict(zip(product.models, (in_unit(micros, unit) for micros in task.times), strict=True))
        if long:
            records += [{**record, model: name, f"{time} ({unit})": value} for name, value in times.items()]
        else:
            records.append(
                record
                | {f"{time if name == 'default' else name} [{unit}]": value or "" for name, value in times.items()}
            )
    header = sorted(records[0], key=lambda label: 0.5 if unit + "]" in label else pick.random())
    sums = {label: round(sum(record[label] or 0 for record in records), 2) for label in header if label[-1] in ")]"}
    records += [{ids: total, **sums}] * pick.randint(0, 1)
    rows = [
        [["Line 7"], []][: pick.randint(0, 2)],
        [header],
        [[record.get(label, "") for label in header] for record in records],
    ]
    return [[""] * (len(records) % 3) + row for part in rows for row in part]


def as_text(rows, code_page, pick):
    separator = pick.choice(",;\t")
    mark = {",": ".", ";": ","}.get(separator) or pick.choice(".,")
    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=separator,
        lineterminator=pick.choice(["\n", "\r\n"]),
        quoting=pick.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    )
    writer.writerows(
        [f"{cell:g}".replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return text.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16", code_page]))


def random_file(seed):
    pick = random.Random(seed)
    product, words = random_product(pick), pick.choice(LANGUAGES)
    rows = rows_of(product, words, pick)
    return product, workbook(Sheet=rows) if seed % 50 == 0 else as_text(rows, words[-1], pick)


def test_random_products_in_random_dialects_read_back_the_same():
    for seed in range(150):
        product, data = random_file(seed)
        assert read(data).product == product, seed


def damaged(data, pick):
    data = bytearray(data)
    for _ in range(pick.randint(1, 6)):
        at = pick.randrange(len(data) + 1)
        data[at : at + pick.choice([0, 1, 1, 5, 40, 10_000])] = pick.choice(
            [b"", b"", b'"', b"\n", b",", b"-", b"0", b"[", b"1e999", pick.randbytes(2)]
        )
    return bytes(data)


SAMPLES = [
    b"<number of tasks>\n2\n<cycle time>\n9\n<task times>\n1 5\n2 6\n<precedence relations>\n1,2\n<end>",
    b"3\n5\n6\n7\n1,2\n1,3\n-1,-1",
    b"date,shift,model,quantity,due,priority\n2026-03-16,day,M1,5,2026-03-16 12:00,1\n17/03/2026,day,M2,6,,",
    b"model,demand,S1,S2,o1\nM1,2,5,6,1\nM2,3,7,8,0",
    b"Cycle time,9\n\ntask,time,A,B,,from,to\nA,1:30,0,1,,A,B\nB,5 s,0,0\nDemand,4\n\nmodel,demand\nM1,4",
]


@pytest.mark.parametrize(
    "reader",
    [read_tasks, lambda source: read_demand(source, ["M1", "M2"]), lambda source: read_sequence_table(source, ["o1"])],
)
def test_damaged_files_never_give_a_traceback(reader):
    pick = random.Random(8)
    samples = [
        *SAMPLES,
        json.dumps(inspection(read(SAMPLES[1]))).encode(),
        *(random_file(seed)[1] for seed in range(1, 7)),
    ]
    refused = 0
    for data in samples * 25 + [random_file(0)[1]] * 3:
        refused += 1
        with suppress(InputError, TooLarge):
            reader(file(damaged(data, pick)))
            refused -= 1
    assert refused > 100
