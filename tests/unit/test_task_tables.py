"""One table of tasks, in the layouts that planners keep."""

from datetime import date
from unicodedata import normalize

import openpyxl
import pytest

import arcload
from arcload.changes.guesses import standing
from tests.plants import crew, plant

TODAY = {"Today": "2027-03-01"}


@pytest.fixture
def read(tmp_path):
    """Read CSV text, into a plant if one is given. The notices are kept in `read.said`."""

    def read(text, into=None, columns=None, **settings):
        path = tmp_path / "book.csv"
        path.write_text(text.strip("\n") + "\n")
        notices = []
        options = {"notify": notices.append, "columns": columns, "settings": TODAY | settings}
        result = (
            arcload.import_project(path, into, **options)
            if into
            else arcload.read_plant(path, **options)
        )
        read.said = "\n".join(notices)
        return result

    return read


def shown(works):
    """A line for each order, such as `A: Cut 5 Plater=40; Weld 3 <Cut`."""

    def task(arc, names):
        links = (
            f"<{names[each.arc]}{each.type.replace('FS', '')}{each.lag:+}".removesuffix("+0")
            for each in arc.predecessors
        )
        hours = (f"{name}={hours:g}" for name, hours in arc.hours.items())
        return " ".join([names[arc.id], f"{arc.days}{'e' * arc.elapsed}", *links, *hours])

    lines = []
    for order in works.projects:
        names = {arc.id: arc.name or arc.id for arc in order.arcs}
        lines.append(f"{order.id}: {'; '.join(task(arc, names) for arc in order.arcs)}")
    return lines


LAYOUTS = {
    "an order's name written once": (
        "Job No.,Step,Days,Trade,Man-hours\nA,Cut,2,Plater,16\n,Weld,3,Welder,48\nB,Cut,1,Plater,8",
        ["A: Cut 2 Plater=16; Weld 3 <Cut Welder=48", "B: Cut 1 Plater=8"],
    ),
    "an order on a row of its own, and subtotals": (
        "Order book 2027\n\nProject,Activity,Duration,Hours,Skill\nA,,,,\n,Cut,2,16,Plater\n"
        ",Total station survey,2,16,Plater\nA Total,,4,32,\nB,,1,8,\n,Cut,1,8,Plater\n"
        ",Subtotal,1,8,\nGrand total,,5,40,",
        ["A: Cut 2 Plater=16; Total station survey 2 <Cut Plater=16", "B: Cut 1 Plater=8"],
    ),
    "headings as orders, with numbers that start again": (
        "No,Task,Days,After\n,Tank,,\n1,Cut,2,\n2,Weld,3,1\n,Silo,,\n1,Cut,1,\n2,Weld,1,1",
        ["Tank: Cut 2; Weld 3 <Cut", "Silo: Cut 1; Weld 1 <Cut"],
    ),
    "a column for each trade, beside their sum": (
        "Order,Task,Days,Welder hours,Fitter (h),Total hours\nA,Fit,5,10,30,40\nA,Weld,5,40,,40",
        ["A: Fit 5 Welder=10 Fitter=30; Weld 5 <Fit Welder=40"],
    ),
    "a row for each resource of a task": (
        "Order,ID,Task,Days,Resource,Hours\nA,1,Fit,5,Fitter,30\nA,1,Fit,5,Welder,10\n,,,,Rigger,4",
        ["A: Fit 5 Fitter=30 Welder=10 Rigger=4"],
    ),
    "several resources in a cell": (
        'Name,Duration,Resource Names,Work\nFit,1 wk,"Fitter[300%],Welder,Steel[2 t]",160 hrs',
        ["book: Fit 5 Fitter=120 Welder=40"],
    ),
    "a crew's size": (
        "Task,Days,Trade,Crew\nFit,2,Fitter,3",
        ["book: Fit 2 Fitter=48"],
    ),
    "minutes for each piece, out of sequence": (
        "WO;Op;Work centre;Setup (min);Run (min/pc);Qty\n7;20;MILL;30;4,5;100\n7;10;SAW;60;6;100",
        ["7: 20 1 <10 MILL=8; 10 2 SAW=11"],
    ),
    "a column of units": (
        "Order,Operation,Work center,Setup,Processing,Unit\n7,10,SAW,60,420,MIN\n7,20,MILL,1,15,H",
        ["7: 10 1 SAW=8; 20 2 <10 MILL=16"],
    ),
    "machine hours beside labor hours": (
        "Order,Operation,Machine,Machine hours,Labour hours,Trade\n7,Bore,Mill,16,8,Turner",
        ["7: Bore 2 Mill=16 Turner=8"],
    ),
    "row numbers as the spreadsheet has them": (
        "Task,Days,Predecessors\nCut,1,\nWeld,1,2\nPaint,1,3SS-1",
        ["book: Cut 1; Weld 1 <Cut; Paint 1 <WeldSS-1"],
    ),
    "row numbers within each order": (
        "Order,Task,Days,Pred\nA,Cut,1,\nA,Weld,1,1\nB,Saw,1,\nB,Drill,1,1",
        ["A: Cut 1; Weld 1 <Cut", "B: Saw 1; Drill 1 <Saw"],
    ),
    "predecessors by name, and a wait": (
        'Task,Duration,Depends on\n"Cut, grind",4h,-\n'
        'Cure,3 edays,"Cut, grind"\nFit,2d,cure FS+50%',
        ["book: Cut, grind 1; Cure 3e <Cut, grind; Fit 2 <Cure+2"],
    ),
    "outline numbers, with a link to a summary": (
        "WBS,Task Name,Duration,Predecessors\n1,Hull,5,\n1.1,Cut,2,\n1.2,Weld,3,1.1\n2,Paint,1,1",
        ["book: Cut 2; Weld 3 <Cut; Paint 1 <Cut <Weld"],
    ),
    "an outline by indents": (
        "Task Name,Duration,Predecessors\nTank,5 days,\n   Cut,2 days,\n   Weld,3 days,2",
        ["Tank: Cut 2; Weld 3 <Cut"],
    ),
    "a stray space, which is no outline": (
        "Task,Days\nCut,9\n Weld,3\nPaint,1",
        ["book: Cut 9; Weld 3 <Cut; Paint 1 <Weld"],
    ),
    "a summary that only its hours give away": (
        "Task,Days,Assigned To,Effort,Predecessors\nTank,5,,40,\n"
        "Cut,2,Plater,16,\nWeld,3,Welder,24,2",
        ["Tank: Cut 2 Plater=16; Weld 3 <Cut Welder=24"],
    ),
    "dates alone": (
        "Activity,From,To\nCut,01/03/2027,05/03/2027\nWeld,04/03/2027,15/03/2027",
        ["book: Cut 5; Weld 8"],
    ),
    "Primavera's details": (
        "Activity ID,Activity Name,Original Duration(h),Predecessors,Predecessor Details\n"
        'A10,Cut,16,,\nA20,Fit,8,,\nA30,Weld,40,"A10, A20","A10: FS 5, A20: SS"',
        ["book: Cut 2; Fit 1; Weld 5 <Cut+5 <FitSS"],
    ),
    "a cancelled task, which others followed": (
        "ID,Task,Days,Predecessors,Status\n1,Cut,1,,Open\n2,Blast,1,1,Cancelled\n3,Weld,1,2,",
        ["book: Cut 1; Weld 1 <Cut"],
    ),
    "German headers, repeated on a second page": (
        "Auftrag;Vorgang;Dauer;Gewerk;Stunden\nA;Sägen;2 Tage;Schlosser;12,5\n"
        "Auftrag;Vorgang;Dauer;Gewerk;Stunden\nA;Bohren;1 Woche;Schlosser;1.000",
        ["A: Sägen 2 Schlosser=12.5; Bohren 5 <Sägen Schlosser=1000"],
    ),
    "names spelled in several ways": (
        "Order,Task,Days,Trade\nTank 4,Cut,1,Fitter\nTANK\xa0\uff14,Fit,1,fitter.",
        ["Tank 4: Cut 1 Fitter=8; Fit 1 <Cut Fitter=8"],
    ),
    "a row of units": (
        "Work,Duration,Hours planned,Labour,Price\n,weeks,h,,€\nCut,2,16,Plater,5",
        ["book: Cut 10 Plater=16"],
    ),
    "calendar days": ("Task,Duration (calendar days)\nCut,14", ["book: Cut 10"]),
    "dates whose weekdays tell their order": (
        "Task,Start,Finish\nCut,Mon 3/1/27,Fri 3/5/27",
        ["book: Cut 5"],
    ),
    "successors": (
        "ID,Task,Days,Successors\n1,Cut,1,3\n2,Buy,1,3SS\n3,Weld,1,",
        ["book: Cut 1; Buy 1; Weld 1 <Cut <BuySS"],
    ),
    "a link's type and lag in columns": (
        "ID,Task,Days,Predecessor,Link type,Lag\n1,Cut,1,,,\n2,Weld,1,1,SS,2",
        ["book: Cut 1; Weld 1 <CutSS+2"],
    ),
    "totals of jobs, and trades that share a task": (
        "Job,Activity,Wks,Trade,Man-hrs\nJ1,Cut,1,Plater,40\n,Fit,1,Plater/Welder,80\n"
        ",Job total,2,,120\nJ2,Weld,1,Welder,8\n,Test,1,QA/QC,8",
        [
            "J1: Cut 5 Plater=40; Fit 5 <Cut Plater=40 Welder=40",
            "J2: Weld 5 Welder=8; Test 5 <Weld QA/QC=8",
        ],
    ),
    "hours for each person": (
        "Task,Days,Trade,Hours (per man),Men\nCut,10,Plater,80,2",
        ["book: Cut 10 Plater=160"],
    ),
    "a summary that only its dates give away": (
        "Task,Start,Finish,Assigned To\nGirder,2027-03-01,2027-03-02,\n"
        "Cut,2027-03-01,2027-03-01,Burner\nWeld,2027-03-02,2027-03-02,Welder",
        ["Girder: Cut 1 Burner=8; Weld 1 Welder=8"],
    ),
    "an ERP's codes": (
        "Order;Op.;Work Ctr;Setup;Labor;Un.;Sys Status\n"
        "7;10;SAW;30;90;MIN;REL\n7;20;SAW;1;1;H;REL DLT",
        ["7: 10 1 SAW=2"],
    ),
    "letters run together, under short headers": (
        "ac,pr,du\nA,-,3\nB,A,4\nC,A,2\nD,BC,5",
        ["book: A 3; B 4 <A; C 2 <A; D 5 <B <C"],
    ),
    "links under a header that says nothing": (
        "ID,Task,Days,Edeltäjät\nA,Cut,3,\nB,Buy,4,\nC,Fit,2,A;B",
        ["book: Cut 3; Buy 4; Fit 2 <Cut <Buy"],
    ),
    "lists as a program writes them": (
        'id,name,duration,predecessorTaskIDs\n1,Cut,3,[]\n2,Buy,4,[1]\n3,Fit,2,"[1, 2]"',
        ["book: Cut 3; Buy 4 <Cut; Fit 2 <Cut <Buy"],
    ),
    "a column for each predecessor": (
        "ID,Task,Days,Predecessor 1,Predecessor 2\nA,Cut,5,,\nB,Buy,5,,\nC,Fit,2,A,B",
        ["book: Cut 5; Buy 5; Fit 2 <Cut <Buy"],
    ),
    "predecessors without quotes": (
        "Activity,Duration,Predecessors\nA,3,\nB,4,\nC,2,A,B",
        ["book: A 3; B 4; C 2 <A <B"],
    ),
    "a range of predecessors": (
        'ID,Days,After\n1,1,0\n2,1,0\n3,1,0\n4,1,1-3\n5,1,"1,4"',
        ["book: 1 1; 2 1; 3 1; 4 1 <1 <2 <3; 5 1 <1 <4"],
    ),
    "rows counted from 0": (
        "Task,Days,Predecessors\nCut,3,\nWeld,4,0\nPaint,2,0;1",
        ["book: Cut 3; Weld 4 <Cut; Paint 2 <Cut <Weld"],
    ),
    "an arrow diagram": (
        "i,j,duration\n1,2,3\n1,3,4\n2,4,2\n3,4,5",
        ["book: 1-2 3; 1-3 4; 2-4 2 <1-2; 3-4 5 <1-3"],
    ),
    "a column of people for each resource": (
        "job,duration,R1,R2,successors\n1,4,2,0,2 3\n2,3,1,3,\n3,1,0,0,",
        ["book: 1 4 R1=64; 2 3 <1 R1=24 R2=72; 3 1 <1"],
    ),
    "a column of parents, in any order": (
        "ID,Task,Parent ID,Days\n1,Hull,,\n2,Deck,,\n3,Cut,1,4\n4,Fit,2,3\n5,Weld,1,5",
        ["Hull: Cut 4; Weld 5 <Cut", "Deck: Fit 3"],
    ),
    "an order that is a sequence": (
        "Order,Task,Days\n1,Cut,3\n2,Weld,4\n3,Paint,2",
        ["book: Cut 3; Weld 4 <Cut; Paint 2 <Weld"],
    ),
    "numbered weeks": (
        "Task,Start Week,End Week\nDesign,1,3\nBuild,4,10",
        ["book: Design 15; Build 35"],
    ),
    "months": ("Task,Start,End\nDesign,Mar 2027,Apr 2027", ["book: Design 45"]),
    "both dates in one cell, without a year": (
        "Task,Period\nCut,3/1 ~ 3/5\nWeld,3/15 ~ 3/26",
        ["book: Cut 5; Weld 10"],
    ),
    "durations that the dates show to be weeks": (
        "Task,Start,Finish,Duration\nCut,2027-03-01,2027-03-14,2\nWeld,2027-03-15,2027-04-11,4",
        ["book: Cut 10; Weld 20"],
    ),
    "a date order that the durations show": (
        "Task,Start,Finish,Days\nCut,01/03/2027,05/03/2027,5",
        ["book: Cut 5"],
    ),
    "bars that are drawn in cells": (
        "Task,W1,W2,W3,W4\nCut,x,x,,\nWeld,,x,x,x",
        ["book: Cut 10; Weld 15"],
    ),
    "every line in quotes": ('"Task,Days"\n"Cut,3"\n"Weld,4"', ["book: Cut 3; Weld 4 <Cut"]),
    "MS Project in French": (
        "N°;Nom de la tâche;Durée;Début;Fin;Prédécesseurs;Noms ressources\n"
        "1;Couper;5 jours;1 mars 2027;5 mars 2027;;\n2;Souder;2 sem.;;;1DD+2 jours;Soudeur",
        ["book: Couper 5; Souder 10 <CouperSS+2 Soudeur=80"],
    ),
    "MS Project in Russian": (
        "Ид.,Название задачи,Длительность,Предшественники\n1,Cut,5 дней,\n2,Weld,2 дня,1ОО+1 день",  # noqa: RUF001
        ["book: Cut 5; Weld 2 <CutFF+1"],
    ),
    "MS Project in Chinese": (
        "任务名称,开始时间,完成时间\nCut,2027年3月1日,2027年3月5日",
        ["book: Cut 5"],
    ),
    "GanttProject, with its resources underneath": (
        "ID,Name,Duration,Predecessors,Resources\n0,Cut,5,,Ann\n1,Weld,5,0-SS=P2D,\n2,Test,1,1,\n\n"
        "ID,Name,Default role,Standard rate\n0,Ann,plater,30",
        ["book: Cut 5 Ann=40; Weld 5 <CutSS+2; Test 1 <Weld"],
    ),
    "a header that begins as XML does": ("<id,days,task>\n1,3,Cut", ["book: Cut 3"]),
    "a misspelt header": (
        "Task,Duraton,Predecesors\nCut,3,\nBuy,1,\nWeld,4,Cut",
        ["book: Cut 3; Buy 1; Weld 4 <Cut"],
    ),
    "float, baselines and hours spent": (
        "Task,Days,Total float (days),Baseline start,Actual hours\nCut,3,2,2027-03-01,9",
        ["book: Cut 3"],
    ),
    "a column that says what each task precedes": (
        "Activity,Days,Precedes\nA,3,B\nB,4,",
        ["book: A 3; B 4 <A"],
    ),
    "a quantity that is written once": (
        "Job,Op,Work center,Run hrs/pc,Qty\nJ,10,SAW,0.5,100\n,20,MILL,2,",
        ["J: 10 7 SAW=50; 20 25 <10 MILL=200"],
    ),
    "a unit in the title": (
        "Durations in weeks,,\nTask,Duration,Predecessor\nA,2,\nB,3,A",
        ["book: A 10; B 15 <A"],
    ),
    "counts before the trades": (
        'Task,Days,Resource\nWeld,10,"3 Welders, 1 Fitter"',
        ["book: Weld 10 Welders=240 Fitter=80"],
    ),
    "hours on a task of no days": ("Task,Days,Hours\nCut,0,8", ["book: Cut 1 Unassigned=8"]),
    "a remark with commas and no quotes": (
        "Task,Days,Notes\nCut,3,plates, bars, pipes\nWeld,4,",
        ["book: Cut 3; Weld 4 <Cut"],
    ),
    "a row for the whole project above the outline": (
        "WBS,Task,Start,Finish\n0,Tank,2027-03-01,2027-03-12\n1,Hull,2027-03-01,2027-03-05\n"
        "1.1,Cut,2027-03-01,2027-03-05\n2,Paint,2027-03-08,2027-03-12",
        ["Tank: Cut 5; Paint 5"],
    ),
    "a task between two that have one summary": (
        "ID,Task,Days,After\nP1,Hull,,\nP1.1,Cut,2,\nM1,Check,1,P1.1\nP1.2,Weld,3,M1",
        ["book: Cut 2; Check 1 <Cut; Weld 3 <Check"],
    ),
    "one row for each order": (
        "Order,Hours,Due\nA,80,2027-04-01\nB,8,2027-04-02",
        ["A: Work 10 Unassigned=80", "B: Work 1 Unassigned=8"],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_table_is_read_as_its_layout_means_it(read, layout):
    text, expected = LAYOUTS[layout]
    assert shown(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Task,Time\nCut,5", r"column B \(Time\): could be the days or the hours"),
        ("Tehtävä,Kesto\nCut,5", r"column B \(Kesto\): could be the days or the hours"),
        ("Days,Hours\n2,5\n2,6", "which column names the task"),
        ("Task,Colour\nCut,red", "which column has the days or the hours"),
        ("Order,Project,Task,Days\n1,A,Cut,5", "it and 'Order' could both be the order"),
        ("Order,Op,Run time,Qty\n1,10,2,50", "the total hours, or the hours per piece of 'Qty'"),
        ("Task,Days,Due\nCut,5,03/04/2027", "could have its day or its month first"),
        ("Task,Duration (shifts)\nCut,2", "'shifts' is not a unit that Arcload knows"),
        ("Task,Days,Price (m€)\nCut,2,90", "not a unit that Arcload knows"),
        ("Task,Days\nCut,2m", "could be minutes or months"),
        ("Task,Days\nCut,5 tons", r"row 2, column B \(Days\): should be a number of days"),
        ("Task,Days\nCut,-5", "should be from 0"),
        ("Task,Days,After\nCut,5,\nWeld,1,Cutt", "row 3.*unknown task 'Cutt'; did you mean 'Cut'"),
        ("Task,Days,After\nCut,5,Weld\nWeld,1,Cut", "row 2, column C.*form a cycle"),
        ("ID,Task,Days\n1,Cut,5\n1,Weld,1", r"row 3, column A \(ID\)"),
        ("Task,Days\nCut,5,3", "more cells than the header"),
        ("Task,Days", "has no tasks"),
    ],
)
def test_what_is_in_doubt_is_asked_and_never_guessed(read, text, fault):
    with pytest.raises(arcload.InputError, match=fault):
        read(text)


QUESTIONS = {
    "ID,Task,Days,Xyz\n1,Cut,3,\n2,Weld,4,1\n3,Paint,2,2": "Xyz=predecessors",
    "Ref,Task,Days,Xyz\n1.1,A,3,\n1.2,B,4,1.1\n1.3,C,2,1.1\n1.4,D,1,1.2\n1.5,E,1,1.3\n1.6,F,1,1.4\n"
    '1.7,G,1,"1.4,1.5,1.6"': "Xyz=predecessors",
    "Milestone,Task,Days,Xyz\nJ1,Cut,3,\nJ2,Weld,4,J1\nJ3,Paint,2,J2": "Xyz=predecessors",
    "Order,Task,Days,Budget\nA,Cut,1,900\nA,Weld,2,900\nB,Cut,1,70\nB,Weld,1,70": "Budget=price",
    "Task,Days,Curing days\nPour,2,7": "Curing days=ignore",
    "Task,Days,Aloitus\nCut,2,2027-03-08": "Aloitus=start",
    "Task,Days,Valmis\nCut,2,100\nWeld,3,40": "Valmis=percent complete",
    "Task,Days,Tekijä\nCut,1,Ann\nFit,1,Bob\nWeld,1,Ann\nTest,1,Bob": "Tekijä=resource",
    "Task,Days,Welders,Fitters\nCut,3,2,0\nWeld,4,,3": "C:D=people of this trade",
    "Job,Op,Machine,Processing time\n1,1,Saw,45\n1,2,Mill,30": "Processing time=hours in minutes",
    "Task,Duration,Effort\nCut,5,3\nWeld,10,12": "Effort=hours in days",
    "Week,Task\n1,Cut\n2,Weld\n4,Paint": "Week=start",
    "Cut,3\nWeld,4": "B=days",
    "Task,Days\nHull,10\nCut,4\nWeld,6\nDeck,5\nFit,2\nPaint,3": "Doubtful rows=summaries",
    "Task,Days\nCut,5\nWeld,TBD\nPaint,3": "Doubtful rows=tasks",
    "ID,Days,Predecessors\nA,1,B\nB,2,C\nC,3,": "Predecessors=predecessors",
    "Task,Work center,Duration\nWeld,Bay 1,45\nClean,Bay 2,5": "Duration=hours in minutes",
    "ID,Days,After\n4,3,2\n5,1,4": "Unknown links=leave out",
    "Task,Days,% done,Actual finish\nCut,3,40%,2027-03-05": "Progress by=percent complete",
    'Task,Days,Trade,Hours\nCut,200,Plater,"1,250"': "Decimal mark=point",
}


@pytest.mark.parametrize("text", QUESTIONS)
def test_a_question_proposes_an_answer_with_which_the_table_is_read(read, text):
    with pytest.raises(arcload.InputError) as caught:
        read(text)
    [question] = caught.value.faults
    assert str(question).endswith(f"The most likely answer is {QUESTIONS[text]}")
    name, answer = QUESTIONS[text].split("=")
    is_setting = question.kind == "setting"
    assert read(text, **({name: answer} if is_setting else {"columns": {name: answer}})).projects


def test_a_sheet_that_looks_like_work_is_asked_about_and_its_answer_is_heeded(tmp_path):
    book = openpyxl.Workbook()
    for row in (("ID", "Task", "Days"), ("A", "Cut", 2), ("B", "Buy", 9), ("C", "Fit", 1)):
        book.active.append(row)
    edges = book.create_sheet("Edges")
    for row in (("Source", "Sink"), ("A", "C"), ("B", "C")):
        edges.append(row)
    book.save(tmp_path / "yard.xlsx")
    with pytest.raises(arcload.InputError, match=r"sheet 'Edges'.*answer is Edges!=links"):
        arcload.read_plant(tmp_path / "yard.xlsx")
    works = arcload.read_plant(tmp_path / "yard.xlsx", columns={"Edges!": "links"})
    assert shown(works) == ["yard: Cut 2; Buy 9; Fit 1 <Cut <Buy"]


def test_remaining_days_alone_are_progress(read):
    cut, weld = read("Task,Duration,Remaining Duration\nCut,5,0\nWeld,10,4").projects[0].arcs
    assert (bool(cut.actual_finish), weld.remaining_days) == (True, 4)


def test_a_row_that_takes_a_finished_tasks_number_is_new_work(read):
    header = "ID,Task,Days,% Complete\n"
    first = read(header + "1,Cut,5,100\n2,Inspect,1,100\n3,Weld,3,0\n4,Inspect,1,0")
    again = read(header + "1,Drill,8,0\n2,Inspect,1,0\n5,Weld,3,0", first)
    to_do = {arc.id: arc.name for arc in again.projects[0].arcs if not arc.actual_finish}
    assert to_do == {"1 (new)": "Drill", "4": "Inspect", "3": "Weld"}


def test_a_row_can_be_inserted_at_one_place_week_after_week(read):
    works = None
    for names in ("Cut Weld", "Cut Bend Weld", "Cut Drill Bend Weld"):
        rows = (f"{number},{name},1" for number, name in enumerate(names.split(), 1))
        works = read("ID,Task,Days\n" + "\n".join(rows), works)
    assert shown(works) == ["book: Cut 1; Drill 1 <Cut; Bend 1 <Drill; Weld 1 <Bend"]


def test_an_order_without_dates_is_not_urgent_in_the_plant_that_it_joins(read):
    works = plant(days=900, **crew())
    assert read("Task,Days\nCut,2", works).projects[0].due == works.calendar.end


def test_a_guessed_due_date_moves_with_the_files_finish(read):
    first = read("Task,Start,Finish\nCut,2027-03-01,2027-03-05")
    again = read("Task,Start,Finish\nCut,2027-03-01,2027-04-09", first)
    assert again.projects[0].due == date(2027, 4, 9)
    assert ("due", "book") in standing(again.document())


def test_further_sheets_give_quantities_cancellations_and_staff_and_a_copy_is_asked(tmp_path):
    routing = [
        ("Order", "Op", "Trade", "Run min/pc"),
        ("A", 10, "Plater", 6),
        ("B", 10, "Plater", 6),
    ]
    sheets = {
        "Plan": routing,
        "Plan (old)": routing,
        "Orders": [("Order", "Qty", "Status"), ("A", 100, "Open"), ("B", 5, "Cancelled")],
        "Staff": [("Name", "Trade", "Rate"), ("Ann", "Plater", 40), ("Bob", "Plater", 20)],
    }
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "yard.xlsx")
    with pytest.raises(arcload.InputError, match=r"answer is Plan \(old\)!=ignore"):
        arcload.read_plant(tmp_path / "yard.xlsx")
    works = arcload.read_plant(tmp_path / "yard.xlsx", columns={"Plan (old)!": "ignore"})
    assert shown(works) == ["A: 10 2 Plater=10"]
    assert [(each.headcount, each.wage) for each in works.skills] == [(2, 30)]


def test_a_file_without_open_work_says_so_first(read):
    read("Task,Days,Status\nCut,3,Done")
    assert read.said.startswith("This file has no open work.")


def test_the_reconciliation_accounts_for_every_row_and_every_column_of_numbers(read):
    read(
        "WBS,Task,Days,After,Weight,Status,Due,Note\n1,Hull,,,,,,\n1.1,Cut,2,,10,Done,,\n"
        "1.2,Blast,1,1.1,5,Cancelled,,\n1.3,Weld,3,1.2;9,25,,2027-04-01,\n,,,,,,,see drawing\n"
        ",Total,6,,,,,",
        **{"Unknown links": "leave out"},
    )
    said = read.said.splitlines()
    first = next(n for n, line in enumerate(said) if line.startswith("Rows:"))
    assert said[first : first + 8] == [
        "Rows: 6 in the file, which gave 2 tasks, 1 summary, 1 total and 1 cancelled task.",
        "  1 more row had nothing in the columns that were read.",
        "Columns of numbers that were used: 'WBS' and 'Days'.",
        "Columns of numbers that were left out: 'Weight' (sum 40).",
        "Links: 3 in the file, 1 in Arcload.",
        "  2 links not carried over; the notes above say why.",
        "Progress: 1 finished and 0 under way in the file, 1 and 0 in Arcload.",
        "Due dates: 1 in the file, 1 in Arcload.",
    ]
    assert said[-2] == "Hours: none found in the file, so there is nothing to compare."


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp850", "NFD"])
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_table_is_the_same_however_it_was_saved(tmp_path, encoding, separator):
    text = "Tarea,Duración,Predecesoras\nDiseño,5 días,\nCorte,2 días,Diseño FC+1 día\n"
    text = text.replace(",", separator)
    data = normalize("NFD", text).encode() if encoding == "NFD" else text.encode(encoding)
    (tmp_path / "book.csv").write_bytes(data)
    assert shown(arcload.read_plant(tmp_path / "book.csv")) == ["book: Diseño 5; Corte 2 <Diseño+1"]


def test_a_guess_stands_until_its_figure_changes_and_goes_through_a_workbook(read, tmp_path):
    works = read("Order,Task,Days,Trade,Price\nA,Cut,2,Plater,900")
    arcload.write(works, tmp_path / "plant.xlsx")
    assert arcload.read_plant(tmp_path / "plant.xlsx") == works
    document = works.document()
    assert {("wage", "Plater"), ("due", "A")} <= standing(document).keys()
    assert ("income", "A") not in standing(document)
    document["skills"][0]["wage"] = 31
    assert ("wage", "Plater") not in standing(document)


def test_the_horizon_has_room_for_the_work_and_not_for_empty_years(read):
    rows = (f"J{job},{step},Mill {step},10" for job in range(20) for step in (1, 2))
    works = read("Order,Op,Machine,Days\n" + "\n".join(rows))
    plan = arcload.plan(works, method="forward")
    assert not plan.unplaced
    assert works.calendar.end < date(2028, 9, 1), "the 210 days of work end in December 2027"


def test_answers_settle_the_columns_and_the_notation(read):
    columns = {"Tehtävä": "task name", "B": "hours", "Loppu": "due", "Days": "ignore"}
    text = "Tehtävä,Kesto,Loppu,Days\nCut,15,03/04/2027,x"
    works = read(text, columns=columns, **{"Date order": "dmy", "Hours per shift": "7.5"})
    assert (shown(works), works.projects[0].due) == (
        ["book: Cut 2 Unassigned=15"],
        date(2027, 4, 3),
    )
    assert "'Kesto' as hours" in read.said
    assert "Not read: 'Days'" in read.said


def test_an_orders_terms_count_once_and_a_date_of_one_task_stays_with_it(read):
    [order] = read(
        "Order,Task,Days,Price,Due\nA,Cut,1,$900,2027-03-05\nA,Weld,1,$900,2027-04-01"
    ).projects
    assert (order.income, order.due) == (900, date(2027, 4, 1))
    assert [arc.due for arc in order.arcs] == [date(2027, 3, 5), None]


def test_money_is_read_in_the_unit_that_its_header_gives(read):
    works = read("Task,Days,Trade,Value (£k),LDs per week,Rate per day\nCut,1,Plater,450,7000,320")
    [order] = works.projects
    assert (order.income, order.late_penalty_per_day, works.skills[0].wage) == (450_000, 1_000, 40)


def test_hours_that_were_assumed_are_not_counted_as_the_files(read):
    read("Task,Days,Trade,Hours\nCut,1,Plater,6\nTest,1,Plater,")
    assert "Hours: 6 in the file, 14 in Arcload.\n  8 in Arcload is for tasks" in read.said


def test_progress_gives_today_and_what_is_left(read):
    works = read(
        "Task,Duration,Start,Finish,% Complete,Predecessors\n"
        "Cut,5d,01-Mar-27 A,05-Mar-27 A,100,\nWeld,10d,08-Mar-27,19-Mar-27*,40,1",
        Today="",
    )
    cut, weld = works.projects[0].arcs
    assert works.calendar.start == date(2027, 3, 12)
    assert (cut.actual_finish, weld.actual_start) == (date(2027, 3, 5), date(2027, 3, 8))
    assert weld.remaining_days == 6
    assert "Finish: 19 Mar 2027 in the file, 19 Mar 2027 in Arcload" in read.said


def test_the_reconciliation_names_only_the_task_at_which_a_difference_begins(read):
    read(
        "Task,Days,Start,Finish,After,Hours\nCut,7,2027-03-01,2027-03-05,,8\n"
        "Weld,1,2027-03-08,2027-03-08,Cut,8\nTotal,,,,,20"
    )
    assert read.said.splitlines()[-5:-1] == [
        "Finish: 8 Mar 2027 in the file, 10 Mar 2027 in Arcload "
        "if nothing waits for people or machines.",
        "  Cut spans 2 working days less in the file than its duration gives here.",
        "Hours: 20 in the file, 16 in Arcload.",
        "  The total row has 20, but the rows add up to 16.",
    ]


def test_the_same_table_again_updates_its_orders_and_leaves_shops_wages_and_reports(read):
    header = "Order,#,Task,Days,After,Trade,Hours,Rate\n"
    first = read(
        header + "A,1,Cut,2,,Welder,16,99\nA,2,Blast,1,1,,,\nA,3,Weld,3,2,Welder,24,99",
        plant(**crew()),
    )
    document = first.document()
    document["projects"][0]["income"] = 5_000
    document["projects"][0]["arcs"][0]["actual_start"] = "2027-01-04"
    again = read(
        header + "A,1,Mark,1,,,,\nA,2,Cut,2,1,Welder,16,\nA,3,Weld,9,2,Welder,720,\nB,1,Saw,1,,,,",
        arcload.parse_plant(document),
    )
    assert shown(again) == ["A: Mark 1; Cut 2 <Mark welder=16; Weld 9 <Cut welder=720", "B: Saw 1"]
    assert (again.skills, again.shops) == (plant(**crew()).skills, plant(**crew()).shops)
    order = again.projects[0]
    assert (order.income, order.arcs[1].id, order.arcs[1].begun) == (5_000, "1", True)


@pytest.mark.parametrize("header", ["Sell value", "Sales value", "Sale price", "Selling price"])
def test_what_an_order_sells_for_is_its_price(read, header):
    assert read(f"Order,Task,Days,{header}\nSkid,Saw,3,30000").projects[0].income == 30_000


def test_a_table_that_has_not_changed_changes_nothing(read):
    for text, _ in LAYOUTS.values():
        first = read(text)
        assert read(text, first) == first


def test_a_tab_for_each_order_and_a_sheet_of_their_terms_are_read_together(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ("Order", "Customer", "Delivery date", "Price"),
        ("Tug", "Port", date(2027, 9, 1), 7),
    ):
        book.active.append(row)
    for name in ("Tug", "Barge"):
        sheet = book.create_sheet(name)
        for row in (("Task", "Weeks"), ("Hull", 2)):
            sheet.append(row)
    book.save(tmp_path / "yard.xlsx")
    works = arcload.read_plant(tmp_path / "yard.xlsx", settings=TODAY)
    assert shown(works) == ["Tug: Hull 10", "Barge: Hull 10"]
    tug = works.projects[0]
    assert (tug.name, tug.due, tug.income) == ("Port", date(2027, 9, 1), 7)
