"""The command line, used as a person or a script would use it."""

import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import engine
from engine.cli import launch
from engine.views.common.formats import digits, percent
from tests.support.builders import branch, build, switch

COMMAND = [sys.executable, "-m", "engine"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}


@pytest.fixture
def mill(tmp_path):
    """Writes a case whose cost is rate × kW × 10 per kWh × 2 h, and returns its path."""

    def write(name="Mill", kw="400", rate="0.5", encoding="utf-8"):
        tables = {
            "delivery_points": f"id;sector;average_kw\n{name};saw;{kw}\n",
            "damage_functions": "sector;duration_h;cost_per_kwh\nsaw;4;10\n",
            "events": f"id;delivery_point;rate_per_year;duration_h\nfault;{name};{rate};2\n",
        }
        (tmp_path / "mill").mkdir(exist_ok=True)
        for table, text in tables.items():
            (tmp_path / "mill" / f"{table}.csv").write_text(text, encoding=encoding)
        return str(tmp_path / "mill")

    return write


def strict_json(done):
    assert done.status == 0, done.err
    return json.loads(done.out, parse_constant=pytest.fail)


def row(text, start):
    return next(line for line in text.splitlines() if line.startswith(start)).split()


def test_version(gridworth):
    assert gridworth("--version").out == f"gridworth {engine.__version__}\n"


def test_run_prints_the_contract(gridworth, mill):
    found = strict_json(gridworth("run", mill(), "--json"))
    totals = {"epns_kw": 200, "eens_kwh": 400, "eic": 4000}
    assert found["method"] == "time-correlated"
    assert found["system"] == pytest.approx({"saifi": 0.5, "saidi_h": 1, "iear": 10} | totals)
    assert found["delivery_points"] == [pytest.approx({"id": "Mill", "interruptions": 0.5, "outage_h": 1} | totals)]


def test_run_prints_tables(gridworth, mill):
    out = gridworth("run", mill()).out
    assert "Interruptions cost 4,000 a year." in out
    assert row(out, "Mill") == ["Mill", "0.500", "1.00", "200", "400", "4,000"]


def test_a_long_table_says_that_it_is_cut(gridworth):
    assert "the 20 costliest of 28" in gridworth("run", "trondheim").out


def test_method_alternative_and_scenario_reach_the_engine(gridworth):
    options = ["--method", "correction-factors", "--alternative", "breaker", "--scenario", "Half the cost"]
    found = strict_json(gridworth("run", "trondheim", *options, "--json"))
    assert (found["currency"], found["system"]["eic"]) == ("NOK", pytest.approx(26125.5 / 2, rel=1e-4))


def test_compare_gives_the_published_net_benefits(gridworth):
    """Kjølle 1996, Table 8.18; its two-decimal profiles reproduce it to 5 %."""
    command = ["compare", "trondheim", "--method", "correction-factors"]
    existing, breaker, cable = strict_json(gridworth(*command, "--json"))["alternatives"]
    assert (existing["id"], existing["break_even_iear"]) == ("existing", None)
    assert (breaker["net_benefit"], cable["net_benefit"]) == pytest.approx((43514, 28413), rel=0.05)
    out = gridworth(*command).out
    assert 'Build "Circuit breaker at N2": it saves 42,300 NOK a year' in out
    assert 'breaker is "Circuit breaker at N2".' in out
    assert row(out, "breaker")[1:5] == ["1,590", "26,100", "18,800", "42,300"]


@pytest.mark.parametrize("method", engine.METHODS)
@pytest.mark.parametrize("command", ["run", "compare"])
def test_every_method_prints_a_case_where_nothing_fails(gridworth, mill, command, method):
    arguments = [command, mill(rate="0"), "--method", method]
    found = strict_json(gridworth(*arguments, "--json"))
    assert (found["system"]["iear"] if command == "run" else found["alternatives"][0]["break_even_iear"]) is None
    done = gridworth(*arguments)
    assert done.status == 0
    assert "nan" not in done.out


def test_a_simulation_shows_its_length_errors_and_bad_years(gridworth, mill):
    command = ["run", mill(), "--method", "monte-carlo", "--years", "3000", "--seed", "7"]
    found, done = strict_json(gridworth(*command, "--json")), gridworth(*command)
    assert found["system"] == engine.run(engine.load_case(mill()), "monte-carlo", years=3000, seed=7).system
    assert "Simulated 3,000 years with seed 7." in done.out
    assert done.err == ""
    error = digits(found["standard_error"]["eic"])
    assert row(done.out, "Interruption cost (EIC)")[-1] == row(done.out, "Mill")[-1] == error
    for start, key in {"Median": "p50", "90th": "p90", "95th": "var95", "99th": "p99", "Mean of": "cvar95"}.items():
        assert row(done.out, start)[-1] == digits(found["annual_cost"][key])


def test_a_simulated_comparison_shows_its_risk(gridworth):
    command = ["compare", "trondheim", "--method", "monte-carlo", "--years", "500", "--seed", "3"]
    found, out = strict_json(gridworth(*command, "--json")), gridworth(*command).out
    assert (found["years"], found["seed"]) == (500, 3)
    assert "Simulated 500 years with seed 3." in out
    assert (
        row(out.split("pays in a year")[1], "breaker")[2:4] == percent(found["alternatives"][1]["chance_pays"]).split()
    )
    assert (found["best"], found["risk_averse_best"]) == ("breaker", "breaker")
    assert '"Circuit breaker at N2" is best both on average and in the worst years.' in out


@pytest.mark.parametrize("command", ["run", "compare"])
def test_precision_ends_a_run_or_warns(gridworth, mill, command):
    arguments = [command, mill(), "--method", "monte-carlo", "--precision", "0.04"]
    assert strict_json(gridworth(*arguments, "--json"))["years"] == 5000  # it needs about 2·1.05/(0.5·0.04²) = 2600
    assert "precision 0.04 was not reached" in gridworth(*arguments, "--years", "100").err


@pytest.mark.parametrize("command", ["run", "compare"])
def test_a_method_that_does_not_simulate_warns_of_the_options(gridworth, mill, command):
    done = gridworth(command, mill(), "--years", "100", "--seed", "0")
    assert (done.status, done.out) == (0, gridworth(command, mill()).out)
    assert "Warning: time-correlated does not simulate, so it ignores --years and --seed." in done.err


def test_fuzzy_shows_its_ranges(gridworth, mill):
    ranges = gridworth("run", mill(), "--method", "fuzzy").out.split("Fuzzy range")[1]
    assert row(ranges, "Interruptions (SAIFI)")[-4:] == ["0.250", "0.400", "0.600", "0.750"]
    assert "Certainty that" in gridworth("compare", "trondheim", "--method", "fuzzy").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run trondhiem", 'Did you mean "trondheim"?'),
        ("run trondheim --method best", "time-correlated"),
        ("compare trondheim --method best", "time-correlated"),
        ("run trondheim --alternative x", "breaker"),
        ("compare trondheim --scenario x", "Half the cost"),
        ("run trondheim --method monte-carlo --years 1", "from 2 to 50,000,000"),
        ("run trondheim --method monte-carlo --years 0", "from 2 to 50,000,000"),
        ("run trondheim --method monte-carlo --years 2.5", "--years"),
        ("compare trondheim --method monte-carlo --seed -1", "The seed must be"),
        ("compare trondheim --method monte-carlo --precision 5", "0.01 for 1 %"),
        ("run trondheim --method monte-carlo --precision nan", "0.01 for 1 %"),
        ("check trondheim --decimal dot", '"point" or "comma"'),
        ("check trondheim --encoding klingon", "not a text encoding"),
        ("check .", "No table of a case"),
        ("convert trondheim out.csv", "cannot be saved as .csv"),
        ("convert . .", "would be overwritten"),
        pytest.param("convert trondheim " + "x" * 300, "cannot be written", id="long name"),
        ("run", "Missing argument"),
        ("rnu trondheim", "No such command"),
        ("--port 70000", "--port"),
        ("--no-browser run trondheim", "belong to the dashboard"),
    ],
)
def test_a_bad_argument_exits_with_2(gridworth, arguments, message):
    done = gridworth(*arguments.split())
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def test_check_lists_every_problem(gridworth, mill):
    assert gridworth("check", mill()).out == "mill is valid: 1 delivery point and 1 failure event.\n"
    done = gridworth("check", mill(kw="400 kVA", rate="-1"))
    assert done.status == 2
    assert "delivery_points, row 2, average_kw" in done.err
    assert "events, row 2, rate_per_year" in done.err


@pytest.mark.parametrize("command", [["run"], ["compare"], ["check"], ["convert", "out.zip"]])
def test_every_reader_takes_decimal_and_encoding(gridworth, mill, command):
    arguments = [command[0], mill("Łódź", kw="1,250", encoding="cp1250"), *command[1:]]
    assert "--decimal comma" in gridworth(*arguments).err
    done = gridworth(*arguments, "--decimal", "comma", "--encoding", "cp1250")
    assert (done.status, done.err) == (0, "")


@pytest.mark.parametrize(("mark", "kw"), [("comma", 1.25), ("point", 1250)])
def test_decimal_and_encoding_decide_the_reading(gridworth, mill, mark, kw):
    case = mill("Łódź", kw="1,250", rate="1", encoding="cp1250")
    (point,) = strict_json(gridworth("run", case, "--json", "--decimal", mark, "--encoding", "cp1250"))[
        "delivery_points"
    ]
    assert (point["id"], point["epns_kw"]) == ("Łódź", pytest.approx(kw))


def test_warnings_stay_out_of_the_json(gridworth, mill):
    done = gridworth("run", mill("Ås", encoding="cp1252"), "--json")
    assert strict_json(done)["delivery_points"][0]["id"] == "Ås"
    assert done.err.startswith("Warning: ")


def test_convert(gridworth):
    assert gridworth("convert", "trondheim", "out/case.xlsx").status == 0
    assert engine.load_case("out/case.xlsx") == engine.load_case("trondheim")


def test_names_stay_text(gridworth, mill):
    out = gridworth("run", mill("[/red]:zap:\x1b[2J\u202eA")).out
    assert row(out, "[/red]")[:3] == ["[/red]:zap:", "[2J", "A"]


def test_a_pipe_in_a_windows_code_page(mill):
    environment = ENVIRONMENT | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, "run", mill("ŁÅ")], env=environment, capture_output=True, check=True)
    assert row(done.stdout.decode("cp1252"), "\\u0141Å")[-1] == "4,000"
    assert b"\x1b" not in done.stdout


def test_a_busy_port(gridworth, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        done = gridworth("--port", str(port), "--no-browser")
        monkeypatch.setattr(launch, "USUAL_PORTS", range(port, port + 20))
        assert launch.free_port(None) > port
    assert done.status == 2
    assert f"Port {port} is already in use" in done.err


@pytest.mark.skipif(os.name != "posix", reason="Windows runs the server as a child process")
def test_the_server_stays_on_loopback_and_ends_with_the_command(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen([*COMMAND, "--port", str(port), "--no-browser"], env=ENVIRONMENT, cwd=tmp_path) as command:
        try:
            process, deadline = psutil.Process(command.pid), time.monotonic() + 90
            while not (listening := [each for each in process.net_connections() if each.status == psutil.CONN_LISTEN]):
                assert command.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
            assert [tuple(each.laddr) for each in listening] == [("127.0.0.1", port)]
            assert "--browser.gatherUsageStats=false" in process.cmdline()
        finally:
            command.kill()
    assert launch.free_port(port) == port


def test_suggest_finds_the_breaker_that_a_hand_calculation_does(gridworth):
    """Faults beyond P cost it 0.1 × 4 h × 100 kW × 10 = 400 a year, and the breaker costs 1000 / 10."""
    case = build(
        {"discount_rate": 0},
        branches=[branch("L1", "S", "P"), branch("L2", "P", "Q")],
        switches=[switch("L1", "S", "breaker")],
        measures=[{"kind": "breaker", "investment": 1000, "lifetime_years": 10}],
    )
    engine.save_case(case, "feeder")
    answer = gridworth("suggest", "feeder", "--json")
    found = json.loads(answer.out)
    assert [(each["kind"], each["branch"], each["node"]) for each in found["measures"]] == [("breaker", "L2", "P")]
    assert (found["investment"], found["eic"], found["net_benefit"]) == pytest.approx((1000, 400, 300))
    assert "placeholder" not in answer.err
    assert "Breaker on L2 at P" in gridworth("suggest", "feeder").out
    assert "keep the existing system" in gridworth("suggest", "feeder", "--budget", "999").out


def test_suggest_warns_of_placeholder_prices(gridworth):
    assert "placeholders" in gridworth("suggest", "four_load_feeder").err


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [(["stavanger"], "has none"), *((["trondheim", "--budget", sum], "--budget") for sum in ("-1", "nan", "inf"))],
)
def test_suggest_refuses(gridworth, arguments, fault):
    answer = gridworth("suggest", *arguments)
    assert (answer.status, fault in answer.err) == (2, True)


@pytest.mark.parametrize(("arguments", "spared"), [("--version", "numpy"), ("run trondheim", "scipy.optimize plotly")])
def test_a_short_command_imports_only_what_it_needs(arguments, spared):
    command = [sys.executable, "-X", "importtime", "-m", "engine", *arguments.split()]
    imported = {
        line.rpartition("| ")[2].strip()
        for line in subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    }
    assert "typer" in imported and imported.isdisjoint(spared.split())
