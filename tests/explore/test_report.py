"""A report says what the fit found, puts its doubts first, and can be made again from itself."""

import argparse
import re
from functools import cache
from html import unescape

import matplotlib.pyplot as plt
import numpy as np
import pytest

import lecture_code as lc
from lecture_code.course import report_command
from lecture_code.explore.report.code import program
from lecture_code.explore.report.page import report_html
from lecture_code.explore.report.risks import risks

HAKE, ROUGHY = lc.load_dataset("namibian_hake"), lc.load_dataset("orange_roughy")
LIFE = lc.LifeHistory(**ROUGHY.attrs["life_history"])


def sections(page):
    found = re.findall(r"<h2>(.*?)</h2>(.*?)</section>", page, flags=re.DOTALL)
    return {name: " ".join(unescape(re.sub("<.*?>", " ", part)).split()) for name, part in found}


@cache
def report(stock):
    return report_html(lc.fit_production(lc.load_dataset(stock)))


def test_hakes_failed_check_stands_first_and_beside_the_advice():
    parts = sections(report("namibian_hake"))
    for name in ("Summary", "Future catches"):
        assert parts[name].startswith("Use with care The model does not describe these data")
    assert "stock is not overfished" in parts["Summary"]
    assert "Overfishing is not taking place" in parts["Summary"]
    assert "Yearly catch (1000 t)" in parts["Future catches"]
    assert "unfished at the start of 1965" in parts["Summary"]
    assert "1.18 times the biomass at MSY" in parts["Summary"]
    assert "261 (95% interval: 242 to 278)" in parts["Summary"]
    assert "Fox's curve" in parts["Other reasonable models"]
    assert "1972 606.084 0.72" in parts["The data"]


@pytest.mark.slow
def test_albacore_is_called_overfished_and_unstable_though_it_passes():
    summary = sections(report("south_atlantic_albacore"))["Summary"]
    for phrase in ("stock is overfished", "Overfishing is taking", "unstable", "Checks passed"):
        assert phrase in summary


def test_the_page_needs_nothing_else_and_leaves_no_figure_open():
    plt.close("all")
    page = report_html(lc.fit_recruitment(lc.load_dataset("tiger_prawn_recruitment")))
    assert not plt.get_fignums()
    assert {*re.findall(r'(?:src|href)="(.{10})', page)} == {"data:image"}
    assert "Ricker" in page and "Future catches" not in page and "Use with care" not in page


@pytest.mark.slow
def test_an_unconverged_fit_gives_no_status_and_no_risks():
    parts = sections(
        report_html(lc.fit_production(HAKE.assign(index=np.linspace(1, 2, 24)), fixed={"r": 0.1}))
    )
    assert parts["Summary"].startswith("Use with care The fit did not converge")
    assert "overfished" not in parts["Summary"]
    assert parts["Future catches"].endswith("No risks are given, because the fit did not converge.")
    assert "no upper limit" in parts["Estimates"] and "(inf)" not in parts["Estimates"]


@pytest.mark.slow
def test_a_closed_fishery_is_not_said_to_have_an_unlimited_harvest_rate():
    closed = HAKE.assign(catch=HAKE["catch"].where(HAKE["year"] < 1988, 0))
    parts = sections(report_html(lc.fit_production(closed)))
    assert "was 0 times the rate at MSY" in parts["Summary"]
    assert "limit" not in parts["Summary"] + parts["Estimates"]


def test_a_readers_words_stay_words_and_rows_left_out_are_named():
    odd = "<b>$x_$ & co</b>"
    fish = lc.load_dataset("pacific_hake_growth").assign(remark=odd).rename(columns={"length": odd})
    fish.loc[3, "age"] = np.nan
    with pytest.warns(lc.TableWarning) as heard:
        fit = lc.fit_growth(fish, columns={"length": odd}, derived={odd: lambda K: 2 * K})
    page = report_html(fit, title=odd)
    assert "<b>" not in page
    assert str(heard[0].message) in sections(page)["The data"]
    assert odd in sections(page)["Estimates"]


def bent(x, a, b):
    return a * x / (b + x)


@pytest.mark.parametrize(
    "make",
    [
        lambda: lc.fit_production(HAKE[2:], "fox", bounds={"r": (0.1, None)}, fixed={"q": 4e-4}),
        lambda: lc.fit_stock_reduction(ROUGHY, LIFE),
        lambda: lc.fit_curve(bent, np.arange(1, 6), [3, 5, np.nan, 6.4, 7], {"a": 9, "b": 2}),
    ],
)
def test_the_printed_code_makes_the_same_fit(make):
    fit, space = make(), {}
    setup, call = program(fit.recipe, seed=0)
    exec(setup + "\n" + call.rpartition("\n")[0], space)
    assert space["fit"].parameters == pytest.approx(fit.parameters)


def test_the_risks_match_a_plain_projection_of_each_refit():
    fit = lc.fit_production(HAKE)
    draws = fit.bootstrap(40, parametric=True)
    table = risks(fit, draws).table
    assert table.index.round().tolist() == [0, 65, 130, 200, 212, 240, 260, 330]
    final = lc.project_biomass([*HAKE["catch"], *[330] * 10], draws["r"], draws["K"])[:, -1]
    assert table.loc[330, "median"] == pytest.approx(np.median(2 * final / draws["K"]))


@pytest.mark.slow
def test_a_stock_reduction_is_projected_too():
    parts = sections(report_html(lc.fit_stock_reduction(ROUGHY, LIFE)))
    for phrase in ("only partly checked", "only 6 observations", "at 20% of its unfished size"):
        assert phrase in parts["Summary"]
    assert "37,200 (as in 1989) 0.00 (0.00 to 0.00) >99% >99%" in parts["Future catches"]


def command(*words):
    parser = argparse.ArgumentParser()
    report_command.add_arguments(parser)
    return report_command.run(parser.parse_args([str(word) for word in words]))


def test_no_file_but_a_page_is_replaced(tmp_path):
    (data := tmp_path / "stock.xlsx").write_text("mine")
    with pytest.raises(FileExistsError, match="no report"):
        lc.write_report(lc.fit_production(HAKE), data, overwrite=True)
    assert data.read_text() == "mine"


def test_foxs_curve_is_a_reason_for_care_only_if_it_changes_the_answer():
    schaefer, fox = (lc.fit_production(HAKE, model) for model in ("schaefer", "fox"))
    assert fox["B_final"] == pytest.approx(schaefer["B_final"], rel=0.01)
    assert fox["B_over_B_MSY"] > 1.2 * schaefer["B_over_B_MSY"] > 1.2
    assert "Fox" not in sections(report("namibian_hake"))["Summary"]
    earlier = [lc.fit_production(HAKE[:17], model) for model in ("schaefer", "fox")]
    assert earlier[0]["B_over_B_MSY"] < 1 < earlier[1]["B_over_B_MSY"]
    assert "Fox" in sections(report_html(earlier[0]))["Summary"]


@pytest.mark.slow
def test_the_command_recognises_the_analysis_and_replaces_nothing_unasked(tmp_path, capsys):
    file, page = tmp_path / "fish.csv", tmp_path / "fish-report.html"
    lc.load_dataset("pacific_hake_growth")[["age", "length"]].to_csv(file, index=False)
    page.write_text("mine")
    assert command(file) == command(file, "-o", file, "--overwrite") == 1
    with pytest.raises(FileExistsError):
        lc.write_report(lc.fit_production(HAKE), page)
    assert page.read_text() == "mine" and "--overwrite" in capsys.readouterr().err
    assert command(file, "--overwrite", "--model", "gompertz") == 0
    assert "Gompertz growth" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a,b\n1,2\n3,4\n", "suit no analysis"),
        ("year,catch,spawners,recruits\n1,2,3,4\n2,3,4,5\n", "Choose with --analysis"),
        ("year,catch,cpue\n2001,5,2\n2002,6,1\nTotal,11,\n", "--skip Total"),
    ],
)
def test_the_command_says_what_is_wrong_and_writes_nothing(tmp_path, capsys, text, said):
    (file := tmp_path / "data.csv").write_text(text)
    assert command(file) == 1
    assert said in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [file]
