"""Try another transport, other buffers, a pace or a spread on a stored plan. Nothing is saved."""

from dataclasses import dataclass, replace
from fractions import Fraction

from sqlalchemy.orm import Session

from service.lines.working_time import WorkingShift
from service.plans.fit import fit_of_run, launch_pace
from service.plans.lookup import find_plan
from service.plans.requests import SimulateRequest
from service.plans.schemas import Simulation
from service.plans.timing.stored_run import loads_of, run_of, windows_of
from service.products.actions import load_product
from service.solving.flow.options import FlowOptions
from service.solving.flow.outlook import Forecast, RunBudget
from service.solving.flow.spread import station_variances
from solvers.model.times import in_unit


@dataclass(frozen=True)
class SimulationInputs:
    line: str
    version: int
    hours: WorkingShift
    forecast: Forecast


def prepare_simulation(session: Session, line_code: str, version: int, request: SimulateRequest) -> SimulationInputs:
    """The runs are made by `simulate`, with no transaction open."""
    plan = find_plan(session, line_code, version)
    mix, hours, placement = loads_of(plan), plan.working_shift, plan.placement
    given = request.model_dump(include=set(FlowOptions.model_fields), exclude_unset=True)
    own_runs = {"runs": plan.document["outlook"]["runs"]}
    flow = mix.flow.overlaid(own_runs | given).checked(placement.codes, len(placement.codes))
    if "pace" in request.model_fields_set:
        takt = hours.working_micros / plan.units
        pace = request.pace and launch_pace(request.pace, Fraction(0), takt, mix.time_unit)
        mix = replace(mix, pace=Fraction(pace) if pace else None)
    product = load_product(session, plan.revision_id)
    rows = [product.models.index(model) for model in mix.demand]
    mix = replace(mix, flow=flow, variances=station_variances(product, placement.by_place, flow)[rows])
    effort = RunBudget(plan.document["options"].get("seed") or 0 if request.seed is None else request.seed)
    forecast = Forecast(mix, windows_of(plan), run_of(plan, mix), hours.working_micros, effort)
    if request.runs:
        forecast.check_runs()
    return SimulationInputs(line_code, version, hours, forecast)


def simulate(inputs: SimulationInputs) -> Simulation:
    forecast, hours = inputs.forecast, inputs.hours
    run, unit = forecast.run, forecast.mix.time_unit
    return Simulation(
        line=inputs.line,
        version=inputs.version,
        time_unit=unit,
        pace=in_unit(run.line.pace, unit) or None,
        fit=fit_of_run(run, hours, unit),
        planned_end=hours.after(round(run.ends.max())),
        outlook=forecast.outlook(),
    )
