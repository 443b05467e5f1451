"""Working in the schedule chart and in the grid of tasks. Day 0 is Monday 4 January 2027."""

import re

import pytest
from playwright.sync_api import expect

import arcload
from harness.stack import event
from tests.bus import stored, submit
from tests.e2e.clicks import serious_faults
from tests.e2e.test_week import arcs, settled
from tests.plants import arc, crew, document, on, project

YARD = document(
    project(
        "Tug",
        arc("cut", 5, welder=40),
        arc("buy", 2),
        arc("weld", 10, "cut", "buy", welder=80),
        arc("paint", 5, "weld", press=20),
        due=18,
        income=9_000,
        late_penalty_per_day=100,
    ),
    project("Barge", arc("roll", 3, press=12), arc("test", 2), due=80, income=500),
    days=90,
    **crew(headcount=2),
)
"""Tug's chain takes 20 working days, so it ships on Friday 29 January, a week late."""


@pytest.fixture
def chart(tab, stack, name):
    submit(stack, name, YARD)
    tab.goto(f"/plants/{name}/schedule")
    expect(tab.get_by_role("treeitem")).to_have_count(8)
    return tab


def row(tab, label):
    return tab.get_by_role("treeitem").filter(has=tab.get_by_text(label, exact=True))


def centre(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(tab, grip, to):
    tab.mouse.move(*centre(grip))
    tab.mouse.down()
    tab.mouse.move(*to, steps=3)
    tab.mouse.up()


def drag_by(tab, task, grip, days):
    day = row(tab, "cut").locator(".move").bounding_box()["width"] / 5
    x, y = centre(row(tab, task).locator(grip))
    drag(tab, row(tab, task).locator(grip), (x + days * day, y))


def keep(tab):
    tab.get_by_role("button", name="Keep it").click()


def test_a_late_orders_critical_chain_is_found_and_its_address_can_be_shared(chart):
    chart.get_by_label("Late only").check()
    row(chart, "Tug").click()
    expect(chart.locator(".about")).to_contain_text("ships 29 Jan 2027, 7 days late")
    chart.get_by_role("button", name="Show its critical chain").click()
    for _ in range(2):
        expect(chart.locator(".task .label")).to_have_text(["cut", "weld", "paint"])
        expect(chart.locator(".task .days")).to_have_text(["\u22125"] * 3)
        expect(chart.locator(".arrow.critical")).to_have_count(2)
        chart.reload()
    expect(chart.get_by_label("Critical only")).to_be_checked()


def test_an_address_with_weeks_lists_only_the_work_of_those(chart, name):
    chart.goto(f"/plants/{name}/schedule?by=shop&order=Tug&weeks=1&first={on(23)}")
    expect(chart.locator(".task .label")).to_have_text(["Tug: paint"])


def test_the_filters_and_the_zoom_work_in_the_offline_file(tab, tmp_path):
    arcload.write(arcload.plan(arcload.parse_plant(YARD), moves=500), tmp_path / "plan.html")
    tab.goto((tmp_path / "plan.html").as_uri())
    expect(tab.locator(".arrow")).to_have_count(3)
    tab.get_by_label("Skill or machine").first.select_option("press")
    expect(tab.locator(".task .label")).to_have_text(["roll", "paint"])
    expect(tab.get_by_label("Load of", exact=False).first).to_have_value("shop · press")
    tab.get_by_label("Find a task").fill("TUG pai")
    expect(tab.locator(".task .label")).to_have_text(["paint"])
    bar = row(tab, "paint").locator(".sky")
    width = bar.bounding_box()["width"]
    tab.get_by_role("button", name="Zoom out").click()
    assert bar.bounding_box()["width"] < 0.7 * width


def test_a_dragged_task_shows_its_cost_and_is_pinned_only_when_kept_and_until_undone(
    chart, stack, name
):
    before = stored(stack, name)
    for choice in ("Drop it", "Keep it"):
        drag_by(chart, "paint", ".move", 7)
        trial = chart.locator(".trial")
        expect(trial).to_contain_text("Pin paint to 1 Feb 2027")
        expect(trial).to_contain_text("The change costs 700, with 7 days more of lateness.")
        expect(trial).to_contain_text("Tug would ship 5 Feb 2027")
        assert stack.revision(name) == 1
        assert serious_faults(chart) == []
        chart.get_by_role("button", name=choice).click()
    assert arcs(settled(chart, stack, name, 2), 0)["paint"]["start_on"] == on(28)
    expect(row(chart, "paint")).to_contain_text("1 Feb – 5 Feb")
    expect(row(chart, "paint")).to_have_attribute("aria-selected", "true")
    assert stack.redis.llen(f"arcload:plant:{name}:studies") == 0
    chart.get_by_role("button", name="Undo").click()
    assert settled(chart, stack, name, 3) == before
    expect(row(chart, "paint")).to_contain_text("25 Jan – 29 Jan")


def test_an_end_is_dragged_to_a_length_and_a_link_is_drawn_unless_it_makes_a_cycle(
    chart, stack, name
):
    drag_by(chart, "weld", ".length", 4)
    keep(chart)
    weld = arcs(settled(chart, stack, name, 2), 0)["weld"]
    assert (weld["days"], weld["max_days"], weld["hours"]) == (12, 12, {"welder": 80})
    drag(chart, row(chart, "paint").locator(".link"), centre(row(chart, "cut")))
    expect(chart.locator(".trial")).to_contain_text("form a cycle")
    chart.keyboard.press("Escape")
    drag(chart, row(chart, "paint").locator(".link"), centre(row(chart, "test")))
    keep(chart)
    links = arcs(settled(chart, stack, name, 3), 1)["test"]["links"]
    assert links == [{"arc": "paint", "project": "Tug"}]


def test_each_change_can_be_made_by_keyboard(chart, stack, name):
    def press(*keys):
        for key in keys:
            chart.keyboard.press(key)

    chart.goto(f"/plants/{name}/schedule?order=Tug&of=Tug&task=buy")
    steps = (
        (("Shift+ArrowRight", "Shift+ArrowRight"), "buy", {"start_on": on(2)}),
        (("+", "+", "-"), "buy", {"days": 3}),
        (("l", "End"), "paint", {"after": ["weld", "buy"]}),
    )
    for revision, (keys, task, fields) in enumerate(steps, 2):
        expect(chart.locator(".edits")).to_be_visible()
        chart.get_by_role("tree").focus()
        press(*keys, "Enter")
        expect(chart.get_by_role("button", name="Keep it")).to_be_focused()
        press("Enter")
        assert fields.items() <= arcs(settled(chart, stack, name, revision), 0)[task].items()


def cell(tab, task, field):
    own = tab.get_by_role("row").filter(has=tab.locator(f'[tabulator-field=id] :text-is("{task}")'))
    return own.locator(f'[tabulator-field="{field}"]')


def type_in(tab, task, field, text):
    cell(tab, task, field).click()
    tab.keyboard.type(text)
    tab.keyboard.press("Enter")
    expect(cell(tab, task, field)).to_have_text(text)


def paste(tab, text):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.evaluate("text => navigator.clipboard.writeText(text)", text)
    tab.keyboard.press("ControlOrMeta+v")


def test_rework_is_added_with_its_links_and_a_fault_is_shown_in_its_cell(tab, stack, name):
    submit(stack, name, YARD)
    tab.goto(f"/plants/{name}/tasks?project=Tug&at=weld")
    expect(tab.locator("#cell")).to_contain_text("Task weld")
    tab.get_by_role("button", name="Add rework").click()
    expect(cell(tab, "paint", "after")).to_have_text("weld-rework")
    type_in(tab, "weld-rework", "days", "3")
    type_in(tab, "weld-rework", "hours:welder", "lots")
    tab.get_by_role("button", name="Save").click()
    expect(tab.locator("[aria-invalid]")).to_have_text("lots")
    assert serious_faults(tab) == []
    type_in(tab, "weld-rework", "hours:welder", "24")
    tab.get_by_role("button", name="Save").click()
    tasks = arcs(settled(tab, stack, name, 2), 0)
    assert (tasks["weld-rework"]["after"], tasks["paint"]["after"]) == (["weld"], ["weld-rework"])
    assert (tasks["weld-rework"]["days"], tasks["weld-rework"]["hours"]) == (3, {"welder": 24})
    expect(tab.locator("#done")).to_contain_text(
        "Rework of weld (weld-rework) added; paint changed"
    )
    expect(tab.locator(".lead")).to_contain_text("ships 3 Feb 2027")


def test_a_task_keeps_its_id_when_its_cells_are_copied_cleared_and_pasted(tab, stack, name):
    submit(stack, name, YARD)
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.goto(f"/plants/{name}/tasks?project=Tug")
    cell(tab, "buy", "id").click()
    for key in (*["Shift+ArrowRight"] * 3, "ControlOrMeta+c", "Delete"):
        tab.keyboard.press(key)
    assert tab.evaluate("navigator.clipboard.readText()") == "buy\t\t\t2"
    expect(tab.locator("#faults")).to_contain_text("buy, Days is required")
    tab.keyboard.press("ControlOrMeta+v")
    expect(cell(tab, "buy", "days")).to_have_text("2")
    tab.get_by_role("button", name="Save").click()
    expect(tab.locator("#faults")).to_have_text("Change a value first.")


def test_rows_are_typed_one_after_another_as_in_a_spreadsheet(tab, stack, name):
    submit(stack, name, YARD)
    tab.goto(f"/plants/{name}/tasks?project=Barge")
    cell(tab, "test", "days").click()
    for keys in ("4 ArrowDown", "5 Shift+Tab Shift+Tab", "D o c k Tab Tab Tab", "t e s t Enter"):
        for key in keys.split():
            tab.keyboard.press(key)
    expect(cell(tab, "10", "name")).to_have_text("Dock")
    tab.get_by_role("button", name="Save").click()
    tasks = settled(tab, stack, name, 2)["projects"][1]["arcs"]
    assert tasks[1:] == [
        {"id": "test", "days": 4},
        {"id": "10", "name": "Dock", "days": 5, "after": ["test"]},
    ]


def test_an_order_is_made_from_twenty_pasted_rows_in_one_revision(tab, stack, name):
    submit(stack, name, YARD)
    tab.goto(f"/plants/{name}/orders")
    tab.get_by_role("link", name="Make a new order").click()
    tab.get_by_label("Order number").fill("Tank")
    tab.get_by_label("Due date").fill(on(85))
    cell(tab, "10", "name").click()
    rows = (f'{n}\t"<b>Ring\n{n}"\t1,5\t2 days\t{n - 1 or ""}\tshop' for n in range(1, 21))
    paste(tab, "\r\n".join(["ID\tTask name\twelder\tDuration\tPredecessors\tShop", *rows, ""]))
    expect(cell(tab, "2", "name")).to_have_text("<b>Ring 2")
    tab.get_by_role("button", name="Add the order").click()
    tank = settled(tab, stack, name, 2)["projects"][2]["arcs"]
    assert [each["id"] for each in tank] == [str(n) for n in range(1, 21)]
    last = {"name": "<b>Ring\n20", "days": 2, "after": ["19"], "hours": {"welder": 1.5}}
    assert tank[-1] == {"id": "20", "shop": "shop", **last}


def test_progress_and_the_report_follow_the_weeks(tab, stack, name):
    submit(stack, name, YARD)
    done = {"project": "Tug", "arc": "cut", "actual_start": on(0), "actual_finish": on(4)}
    changes = [
        {"type": "arcload.today.advanced.v1", "data": {"today": on(14)}},
        {"type": "arcload.arc.progressed.v1", "data": done},
    ]
    stack.send(event("changes.made", name, {"changes": changes}))
    stack.plan(name, 2)
    tab.goto(f"/plants/{name}/progress?project=Tug")
    # Of 120 hours 40 are done, where 80 should be. The buying has yet to take its two days.
    expect(tab.locator("#progress tr").last).to_contain_text(
        re.compile(r"33%\s*67%\s*9 Feb 2027\s*11 days later")
    )
    expect(tab.locator("figure h2")).to_have_text(
        ["Hours", "Cost", "Days after its due date, 22 Jan 2027", "Chance of being on time"]
    )
    tab.goto(f"/plants/{name}/report")
    expect(tab.locator(".report")).to_contain_text("Tug now ships 9 Feb 2027, 11 days later")
    assert len(re.findall(rb"/Type /Page\b", tab.pdf())) == 2
