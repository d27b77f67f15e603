"""Read a task table."""

import re
from typing import Any, cast

from service.readers.options import NO_OPTIONS, ReadOptions
from service.readers.plain import rows_of
from service.readers.reading import Reading
from service.readers.results import TaskTable
from service.readers.source import Source
from solvers.product import SINGLE_MODEL, Product, Task
from solvers.times import to_micros


def read_tasks(source: Source, options: ReadOptions = NO_OPTIONS) -> TaskTable:
    head, *rows = rows_of(source)
    unit = cast(Any, options.time_unit or "s")
    if len(head) == 1:
        lines = [",".join(row).strip() for row in [head, *rows]]
        alb = lines[0].startswith("<")
        times = [x.split()[1] for x in lines if re.fullmatch(r"\d+ \d+", x)] if alb else lines[1 : int(lines[0]) + 1]
        pairs = [x.split(",") for x in lines if re.fullmatch(r"[1-9]\d*,\d+", x)]
        plain = tuple(
            Task(str(i), (to_micros(int(t), unit),), "", tuple(a for a, b in pairs if b == str(i)))
            for i, t in enumerate(times, 1)
        )
        cycle = float(lines[lines.index("<cycle time>") + 1]) if "<cycle time>" in lines else None
        return TaskTable(Product((SINGLE_MODEL,), plain, unit), Reading("file", "alb"), cycle)
    models = [name for name in head if name not in ("task", "name", "predecessors", "station")]
    tasks = tuple(
        Task(
            row["task"],
            tuple(to_micros(float(row[model] or 0), unit) for model in models),
            row.get("name", ""),
            tuple(re.findall(r"[^\s,;]+", row.get("predecessors", ""))),
            attributes={"station": row["station"]} if "station" in row else {},
        )
        for row in (dict(zip(head, cells, strict=False)) for cells in rows)
    )
    names = (SINGLE_MODEL,) if models == ["time"] else tuple(models)
    return TaskTable(Product(names, tasks, unit), Reading("file", "csv"))
