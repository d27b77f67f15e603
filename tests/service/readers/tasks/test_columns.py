import pandas as pd
import pytest

from tests.support.tables import pairs, read, refusal, times


@pytest.mark.parametrize(
    "header",
    [
        "TASK ID,Task Description,Task Time,Immediate Predecessor(s)",
        "taskId,taskName,processing_time,depends_on",
        "Vorgangsnummer,Bezeichnung,Bearbeitungszeit,Direkte Vorgänger",
        "N°,Opération,Durée de la tâche,Antécédents",
        "Tarea,Descripción,Tiempo,Tareas precedentes",
        "Tarefa,Descrição,Duração,Predecessoras",
        "Operazione,Descrizione,Durata,Precedenze",
        "Görev No,Görev Adı,Süre,Öncül Görevler",
        "工序编号,工序名称,作业时间,紧前工序",
        "作業番号,作業名,作業時間,先行作業",
        "작업번호,작업명,작업시간,선행작업",
        "Tehtävä,Kuvaus,Kesto,Edeltäjät",
        "",
    ],
)
def test_columns_are_found_by_header_in_any_language_or_by_content(header):
    table = read(f"{header}|1,Fit the base,5,|2,Drive screws,7,1|3,Test it,4,1 2")
    assert (times(table), pairs(table)) == ({"1": 5, "2": 7, "3": 4}, "1>2 1>3 2>3")
    assert (table.product.models, table.product.tasks[0].name) == (("default",), "Fit the base")


@pytest.mark.parametrize(
    ("header", "models"),
    [
        ("Sedan,Wagon", ("Sedan", "Wagon")),
        ("Model A (s),Model B (s)", ("Model A", "Model B")),
        ("time_A,time_B", ("A", "B")),
        ("Zeit Variante 1,Zeit Variante 2", ("Variante 1", "Variante 2")),
        ("Standard,Deluxe", ("Standard", "Deluxe")),
        ("S,XL", ("S", "XL")),
        ("4711,4712", ("4711", "4712")),
        ("Model S,Model X", ("Model S", "Model X")),
    ],
)
def test_a_column_for_each_model(header, models):
    table = read(f"task,{header}|1,5,6|2,7,-")
    assert (table.product.models, times(table)) == (models, {"1": [5, 6], "2": [7, 0]})


@pytest.mark.parametrize(
    "other",
    [
        "Std dev",
        "sigma",
        "Sequence",
        "skill_level",
        "Area (m2)",
        "Current station",
        "Ergonomics",
        "Total",
        "Kosten",
        "fixed",
        "wrench_size",
    ],
)
def test_a_column_of_numbers_is_not_a_model_for_that_alone(other):
    assert read(f"task,M1,M2,{other}|1,5,6,11|2,7,8,15").product.models == ("M1", "M2")
    assert times(read(f"task,time,{other}|1,5,11|2,7,15")) == {"1": 5, "2": 7}


def test_other_columns_are_kept_as_attributes():
    text = 'task,time,Workstation,Type,area,Part,Allowed stations|1,5, S 1 ,value added,1.5,007,"1,2"|2,7,2,Muda,,x,'
    first, second = read(text).product.tasks
    assert first.attributes == {"station": "S 1", "work_type": "VA", "area": 1.5, "Part": "007", "allowed": "1,2"}
    assert second.attributes == {"station": "2", "work_type": "waste", "Part": "x"}


@pytest.mark.parametrize(
    "header",
    [
        "Observed time,Normal time,Standard time",
        "Obs 1,Obs 2,Average",
        "Manual time,Walk time,Total time",
        "Time 1,Time 2,Avg time",
        "Start time,End time,Duration",
    ],
)
def test_of_several_times_the_one_to_plan_with_is_taken(header):
    assert times(read(f"task,{header}|1,3,4,5|2,5,6,7")) == {"1": 5, "2": 7}


@pytest.mark.parametrize(
    "header", ["Manual,Robot", "Time 1,Time 2", "Time,Duration", "M1,M2,Gizmo", "Time,M1,M2", "Manual,Auto"]
)
def test_where_two_readings_are_plausible_the_flags_for_both_are_named(header):
    row = ",5" * len(header.split(","))
    assert refusal(f"task,{header}|1{row}|2{row}").count("--column") >= 2


def test_flags_overrule_every_guess():
    text = "Ref,Step,Manual time,Machine time,Wait for|9,1,3,4,|8,2,5,6,1"
    assert times(read(text, columns=["task=step", "time=C"])) == {"1": 3, "2": 5}
    assert times(read(text, columns=["id=Ref", "time_part=C", "time_part=D", "ignore=E"])) == {"9": 7, "8": 11}
    assert pairs(read(text, columns=["time=C", "time=D", "predecessors=Wait for"])) == "1>2"
    assert "there is no column 'Dauer', only 'Ref', 'Step'" in refusal(text, columns=["time=Dauer"])
    assert "the roles are task, name, time" in refusal(text, columns=["colour=Ref"])


def test_a_row_for_each_task_and_model():
    table = read("task,model,time,predecessors|1,A,5,|,B,6,|2,A,7,1|2,B,8,1|3,A,9,1|3,B,2,2|4,all,3,3")
    assert times(table) == {"1": [5, 6], "2": [7, 8], "3": [9, 2], "4": [3, 3]}
    assert pairs(table) == "1>2 3>4"
    assert table.product.tasks[2].predecessors_by_model == {"A": ("1",), "B": ("2",)}
    assert "row 3 (cell B3): task 1 is repeated" in refusal("task,model,time|1,A,5|1,A,6")


def test_models_that_contradict_each_other_are_named():
    message = refusal("task,A,B,Predecessors A,Predecessors B|1,5,5,,2|2,5,5,1,")
    assert "1 is before 2 on A; 2 is before 1 on B" in message


def test_marks_say_which_models_need_a_task():
    assert times(read("task,time,Model A,Model B|1,5,x,x|2,7,,1")) == {"1": [5, 5], "2": [0, 7]}


def test_the_ids_are_the_column_that_predecessors_refer_to():
    assert pairs(read("No,Code,Time,Pred|1,K7,5,|2,K3,7,K7")) == "K7>K3"
    assert pairs(read("No,Task,Time,Pred|1,30,5,|2,1,7,30|3,2,4,1")) == "30>1 1>2"
    assert pairs(read("No,Name,Time,Pred|1,Fit base,5,|2,Test,7,fit base")) == "1>2"
    assert pairs(read("Task,Time,Pred|Fit base,5,|Test,7,1")) == "1>2"


def test_the_ids_may_stand_under_any_header():
    text = "Operation,Poste,Pred,SAM|Fix,3,,0.5|Close,4,3,0.7|Set,5,4,0.9|Hem,6,5,0.4|Fold,7,,0.3"
    assert pairs(read(text)) == "3>4 4>5 5>6"
    assert "unknown predecessor '9'" in refusal(text + "|Box,8,7,0.1|Tape,10,8,0.1|Ship,11,9,0.1")


def test_tasks_with_no_ids_are_numbered():
    tasks = read("Activity,Cycle time (s)|Walk,5|Weld,9|Walk,6").product.tasks
    assert [(task.id, task.name) for task in tasks] == [("1", "Walk"), ("2", "Weld"), ("3", "Walk")]


def test_a_takt_beside_the_cycle_times_of_tasks_is_the_lines():
    table = read("Process,CT (sec),Takt time|Load,12,60|Screw,20,60")
    assert (times(table), table.cycle_time) == ({"Load": 12, "Screw": 20}, 60)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("task,time,Quantity,pred|1,5,2,|2,6,1,1", "not multiplied by 'Quantity'"),
        ("task,time,Precedence|1,5,2|2,6,3|3,4,", "--column successors=Precedence"),
        ("task,pred,Base,Sport,Station Wagon|1,,5,6,7|2,1,3,4,5", "'Station Wagon' was not taken as a model"),
        ("task,time,pred|1,5,|2,6,1||Packing,4,", "'Packing' stands apart"),
    ],
)
def test_a_reading_that_may_surprise_is_a_warning(text, warning):
    assert warning in read(text).warnings[0]


def test_a_pandas_table_is_read_with_its_index_lists_and_gaps():
    frame = pd.DataFrame(
        {"A": [5, 6.5, None], "B": [1, 2, 3], "predecessors": [[], [1], [1, 2]]}, index=pd.Index([1, 2, 3], name="task")
    )
    table = read(frame)
    assert (times(table), pairs(table)) == ({"1": [5, 1], "2": [6.5, 2], "3": [0, 3]}, "1>2 1>3 2>3")
    assert times(read(frame.reset_index().to_csv())) == times(table)


def test_all_faults_are_reported_at_once_with_their_cells():
    lines = refusal("task,time,predecessors|1,5,3|2,-1,1|3,abc,2|3,4,|4,2,9|,6,").splitlines()
    assert lines == [
        "row 2: precedence loop: 1 -> 2 -> 3 -> 1",
        "row 3 (cell B3): the time of task 2: '-1' is negative",
        "row 4 (cell B4): the time of task 3: 'abc' is not a number",
        "row 5 (cell A5): the id 3 is repeated: a task in row 4 has it too",
        "row 6 (cell C6): task 4 has the unknown predecessor '9'",
        "row 7 (cell A7): this row is not empty but has no task id",
    ]


def test_a_row_may_name_its_models_with_a_slash_or_as_all():
    table = read("Task,Time,Models|1,10,A/B|2,20,A|3,4,B|4,5,All models")
    assert times(table) == {"1": [10, 10], "2": [20, 0], "3": [0, 4], "4": [5, 5]}
    assert read("Task,Model,Time|1,A,1|1,B,2|1,A+B,3").product.models == ("A", "B", "A+B")


@pytest.mark.parametrize(
    ("row", "demand"),
    [("Units per shift,60,40", {"M1": 60, "M2": 40}), ("Annual volume,6000,4000", None), ("Model mix,60%,40%", None)],
)
def test_the_volumes_of_the_models_are_no_task(row, demand):
    table = read(f"Task,M1,M2|Mix,5,6|Assembly of units,7,8|Pack,1,1|{row}")
    assert (times(table), table.demand) == ({"Mix": [5, 6], "Assembly of units": [7, 8], "Pack": [1, 1]}, demand)


def test_a_station_may_be_written_only_beside_its_first_task():
    tasks = read("Station,Task,Time|S1,1,5|,2,6|S2,3,7|,4,8").product.tasks
    assert [task.attributes["station"] for task in tasks] == ["S1", "S1", "S2", "S2"]


def test_the_next_station_is_no_successor():
    assert read("Task,Time,Next station|1,5,2|2,6,3|3,7,").product.has_no_order


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Model,Task,Time|A,1,5|,2,6|B,3,7|,4,8", "a blank in 'Model' was read as every model"),
        ("Task,Time,Basic,Deluxe|1,10,x,x|2,20,,x", "'Basic', 'Deluxe' were not taken as models"),
        ("Task,Time,Frequency|1,10,100|2,20,25|3,4,100", "100 is a hundred times"),
        ("Task,Time,Frequency|1,10,every 5|2,20,each|3,4,each", "'Frequency' holds words"),
    ],
)
def test_a_column_that_may_be_misread_has_a_warning(text, warning):
    assert warning in read(text).warnings[0]


def test_rows_that_are_stations_follow_the_previous_station():
    tasks = read("Workstation,Time,Preceding workstation|A,5,|B,6,A|C,4,B").product.tasks
    assert [(task.id, task.predecessors) for task in tasks] == [("A", ()), ("B", ("A",)), ("C", ("B",))]


def test_a_task_called_mix_may_have_times_that_make_a_whole():
    assert times(read("Task,M1,M2|Weigh,5,6|Mix,40,60|Pack,7,8"))["Mix"] == [40, 60]
