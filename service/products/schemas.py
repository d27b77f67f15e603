"""A product as it is sent and shown. Times are in its `time_unit`."""

from datetime import datetime
from typing import Any

from pydantic import Field

from service.common.schemas import Reply
from service.products.changes import ProductChanges
from solvers.model.times import TimeUnit


class RevisionOut(Reply):
    code: str
    revision: int
    time_unit: TimeUnit
    model_count: int
    task_count: int
    created_at: datetime
    created_by: str
    archived: bool = Field(description="Whether the product is archived.")


class TaskOut(Reply):
    id: str
    name: str
    times: dict[str, float]
    predecessors: list[str]
    predecessors_by_model: dict[str, list[str]]
    attributes: dict[str, float | str]


class ProductOut(RevisionOut):
    models: list[str]
    model_options: dict[str, list[str]]
    tasks: list[TaskOut]


class ProductSaved(RevisionOut):
    changed: bool = Field(description="False if the latest revision already had this content.")
    warnings: list[str] = Field(description="Such as demand, orders and rules that name a model or task that is gone.")


class ProductImported(ProductSaved):
    changes: ProductChanges | None = Field(description="Null for a new product.")
    reading: dict[str, Any] = Field(description="How the file was read.")
