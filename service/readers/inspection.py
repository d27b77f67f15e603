"""What was read and how, as JSON."""

from typing import Any

from service.readers.documents.product_json import product_document
from service.readers.results import TaskTable


def inspection(table: TaskTable) -> dict[str, Any]:
    """It reads back as the same product, with the same defaults."""
    return {
        **product_document(table.product),
        "cycle_time": table.cycle_time,
        "stations": table.stations,
        "demand": table.demand and dict(table.demand),
        "warnings": list(table.warnings),
        "reading": table.reading.to_dict(),
    }
