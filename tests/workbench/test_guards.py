"""Who may ask the workbench's server, and for what."""

import pytest

from tests.workbench.conftest import TOKEN
from vtiflow._runtime import InputError
from vtiflow.workbench import results_folder
from vtiflow.workbench.server import _listener

OWN = {"X-Token": TOKEN}


def test_it_listens_on_loopback_only_and_says_when_its_port_is_taken(tmp_path):
    with _listener(tmp_path, 0) as listener:
        address, port = listener.getsockname()
        assert address == "127.0.0.1"
        with pytest.raises(InputError, match=f"Port {port} cannot be used"):
            _listener(tmp_path, port)


@pytest.mark.parametrize("headers", [{}, {"X-Token": ""}, {"X-Token": TOKEN[:-1]}, {"X-Token": "é"}])
def test_nothing_of_the_run_is_given_without_the_token(looking, headers):
    for answer in (
        looking.client.get("/", headers=headers),
        looking.client.post("/api/overview", json={}, headers=headers),
    ):
        assert answer.status_code == 403
        assert "whole address" in answer.json["error"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),  # through ssh, on another port
        ({"Host": "127.0.0.1:8000"}, 200),
        ({"Host": "elsewhere.invalid"}, 400),
        ({"Host": "localhost.elsewhere.invalid"}, 400),
        ({"Origin": "http://elsewhere.invalid"}, 403),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9001"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_the_host_and_the_origin_must_be_its_own(looking, headers, status):
    assert looking.client.post("/api/overview", json={}, headers=OWN | headers).status_code == status


def test_the_page_may_load_nothing_from_elsewhere_and_does_not_pass_its_address_on(looking):
    with looking.client.get(f"/?token={TOKEN}") as page:
        assert page.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
        assert page.headers["Referrer-Policy"] == "no-referrer"
        assert "://" not in page.text


def test_only_the_runs_own_data_are_served(looking, inputs):
    for path in ("/page/../server.py", "/page/%2e%2e/server.py", "/deliverables/summary.json", "/case.yaml"):
        assert looking.client.get(path, headers=OWN).status_code == 404
    for name in ("../deliverables/pstm", inputs["seismic"].removesuffix(".sgy")):
        said = looking("section", 400, name=name, window={"width": 9, "height": 9}, display={})["error"]
        assert "It holds" in said
    assert "the tables are" in looking("table", 400, name="../logs/config")["error"]
    for call in ("close", "answer", "__init__"):
        looking(call, 404)


def test_no_call_can_put_a_step_or_any_other_setting_in_the_case(editing, done):
    case = (done.folder / "case.yaml").read_text()
    step = {"version": "", "changes": [{"key": ["end"], "rows": [["mine.py:taper"]]}]}
    editing("save", 400, edits={"steps": step})
    editing("release", 400, name="seismic")
    editing("run", 400, until="migration --set time_processing.steps=[]")
    editing("run", 400, until="migration", set="time_processing.steps=[]")
    assert (done.folder / "case.yaml").read_text() == case
    assert editing("status")["run"]["state"] == "none"


def test_a_folder_that_is_no_run_is_refused_with_the_cause(tmp_path):
    with pytest.raises(InputError, match="no such folder"):
        results_folder(tmp_path / "absent")
    with pytest.raises(InputError, match="holds no results"):
        results_folder(tmp_path)
    (tmp_path / "north" / "deliverables").mkdir(parents=True)
    with pytest.raises(InputError, match=r"several runs.*north"):
        results_folder(tmp_path)
