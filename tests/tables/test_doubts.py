"""What could be misread is read rightly, or else is refused or noted with its cause."""

import datetime as dt

import pytest

import crossdock
from crossdock import InputError
from days import case
from helpers import small_terminal
from spreadsheets import as_csv, as_ods, as_xls, as_xlsx, grids_of, read, renamed


def with_column(data, table, column, cells, heading=None):
    grids = grids_of(data)
    index = grids[table][0].index(column)
    for row, cell in zip(grids[table], [heading or column, *cells], strict=False):
        row[index] = cell
    return grids


def trips(tmp_path, cells, separator=";", **settings):
    grids = with_column(small_terminal(), "flows", "trips", cells)
    data, notes = read(as_csv(tmp_path, grids, separator), settings=settings)
    return [row["trips"] for row in data["flows"]], notes


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234", "2,5", "1.000.000"], [1234, 2.5, 1e6]),
        (["1,234", "2.5", "12,34,567"], [1234, 2.5, 1234567]),
        (["1,234", "0,125", "1\u202f234,5"], [1.234, 0.125, 1234.5]),
        (["1'234.5", "1.234", "1E3"], [1234.5, 1.234, 1000]),
        (["€ 1.200,50", "3 €", "\uff15"], [1200.5, 3, 5]),
    ],
)
def test_a_column_settles_its_decimal_mark(tmp_path, cells, expected):
    assert trips(tmp_path, cells) == (expected, "")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["1,234", "2", "3"], r"line 2, column trips: '1,234' may be 1234 or 1.234.*decimal_mark"),
        (["1", "1.234", "3"], r"line 3, column trips: '1.234' may be 1.234 or 1234"),
        (["1.5", "2,5", "3"], "'2,5' has a decimal comma, but '1.5'"),
        (["1", "2 3", "3"], "'2 3' is not a number"),
        (["$1", "€2", "3"], "both € and"),
        (["1", "2%", "3"], "'2%' is not a number"),
    ],
)
def test_an_unclear_number_is_refused(tmp_path, cells, cause):
    with pytest.raises(InputError, match=cause):
        trips(tmp_path, cells)


def test_a_setting_or_the_separator_settles_the_mark(tmp_path):
    assert trips(tmp_path, ["1.234"], decimal_mark="comma") == ([1234, 2, 5], "")
    assert trips(tmp_path, ["1.234"], ",") == ([1.234, 2, 5], "")
    assert "'1.234' was read as 1.234" in trips(tmp_path, ["1.234"], "\t")[1]


def arrivals(tmp_path, cells, heading=None, write=as_csv, **settings):
    data = case("4")
    data.update(trucks=data["trucks"][: len(cells)], cargo=[])
    grids = with_column(data, "trucks", "arrival", cells, heading)
    grids["cargo"] = [["from", "to", "pallets"]]
    found, notes = read(write(tmp_path, grids), settings=settings)
    notes = "\n".join(note for note in notes.split("\n") if "no cargo" not in note)
    return [row["arrival"] for row in found["trucks"]], notes


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["8:30 AM", "12:05 am", "12:05PM", "1 p.m."], ["08:30", "00:05", "12:05", "13:00"]),
        (["01/03/2031 8:30", "28.02.31 23:00"], ["2031-03-01 08:30", "2031-02-28 23:00"]),
        (["3/1/2031 8:30 PM", "2/28/2031"], ["2031-03-01 20:30", "2031-02-28 00:00"]),
        (["3/3/2031 08:30", "2031/3/4 9:00"], ["2031-03-03 08:30", "2031-03-04 09:00"]),
        (["1 Mar 2031 08:30", "March 2, 2031 9:00 am"], ["2031-03-01 08:30", "2031-03-02 09:00"]),
        (["510,5", "20"], [510.5, 20]),
    ],
)
def test_times(tmp_path, cells, expected):
    assert arrivals(tmp_path, cells) == (expected, "")


def test_excels_own_times(tmp_path):
    def write(folder, grids):
        def as_time(workbook):
            clock = workbook.add_format({"num_format": "h:mm"})
            workbook.get_worksheet_by_name("trucks").write(2, 2, 25 / 24 + 10 / 1440, clock)

        return as_xlsx(folder, grids, as_time)

    assert arrivals(tmp_path, [dt.time(8, 30), 0], write=write)[0] == ["08:30", "01:10+1"]
    assert "has lost its format" in arrivals(tmp_path, [0.354167, 0.5])[1]
    assert "stands among clock times" in arrivals(tmp_path, ["08:30", 9])[1]


def test_an_unclear_date_asks_for_a_setting(tmp_path):
    with pytest.raises(InputError, match=r"line 2, column arrival: '01/03/2031'.*date_order"):
        arrivals(tmp_path, ["01/03/2031", "02/03/2031"])
    with pytest.raises(InputError, match="has its month first, but '13/03/2031'"):
        arrivals(tmp_path, ["13/03/2031", "03/13/2031"])
    with pytest.raises(InputError, match="'0830' may be minutes or a clock time"):
        arrivals(tmp_path, ["0830"])
    assert arrivals(tmp_path, ["01/03/2031"], date_order="month-first")[0] == ["2031-01-03 00:00"]


def test_our_units_are_converted_to(tmp_path):
    assert arrivals(tmp_path, ["0,1", "1,5"], "Arrival (h)")[0] == [6, 90]
    assert arrivals(tmp_path, ["08:30"], "Arrival (hh:mm)")[0] == ["08:30"]
    with pytest.raises(InputError, match="'shifts' cannot be converted"):
        arrivals(tmp_path, [1], "Arrival (shifts)")
    grids = grids_of(case("4"))
    grids["settings"][1:] = [["Unload time (s per pallet)", 30], ["load_time", 0.05, "hours"]]
    grids["settings"][0].append("Unit")
    grids["travel"].insert(1, [None, None, "h"])
    data = read(as_xlsx(tmp_path, grids))[0]
    assert (data["settings"]["unload_time"], data["settings"]["load_time"]) == (0.5, 3)
    assert data["travel"][0]["minutes"] == 60 * case("4")["travel"][0]["minutes"]


@pytest.mark.parametrize(
    ("problem", "units", "cause"),
    [
        (
            "door-assignment",
            {"capacity": "t", "volume": "m3"},
            "in m3, but .*capacity is in tonnes",
        ),
        ("order-points", {"lead_time": "h", "interarrival": "years"}, "in years, but"),
        ("transshipment", {"rate": "€/unit/km", "truck_cost": "$"}, "money is in usd"),
        ("transshipment", {"std": "%"}, "would be misread"),
        ("location", {"fixed_cost": "k€"}, "would be misread"),
    ],
)
def test_units_that_cannot_be_converted_must_agree(tmp_path, problem, units, cause):
    grids = grids_of(read(f"example:{problem}")[0])
    for rows in grids.values():
        rows[0] = [f"{name} ({units[name]})" if name in units else name for name in rows[0]]
    with pytest.raises(InputError, match=cause):
        read(as_csv(tmp_path, grids))


def test_a_cell_with_no_value_is_never_taken_for_a_blank(tmp_path):
    def in_xlsx(value):
        def spoil(workbook):
            workbook.get_worksheet_by_name("doors").write_formula("C3", "=6*2", None, value)

        return as_xlsx(tmp_path, grids, spoil)

    grids = with_column(small_terminal(), "doors", "capacity", [12, 77])
    assert read(in_xlsx(12))[0] == read(small_terminal())[0]
    error = '"string" calcext:value-type="error"><text:p>#N/A'
    for spoilt, cause in [
        (lambda: in_xlsx("#DIV/0!"), "the cell shows #DIV/0!"),
        (lambda: in_xlsx(""), "its formula has no saved value"),
        (
            lambda: as_xls(tmp_path, grids, lambda w: w.get_sheet(1).row(2).set_cell_error(2, 42)),
            "#N/A",
        ),
        (
            lambda: as_ods(
                tmp_path, grids, lambda x: x.replace('"float" office:value="77"><text:p>77', error)
            ),
            "#N/A",
        ),
    ]:
        with pytest.raises(InputError, match=f"sheet doors, cell C3, column capacity: .*{cause}"):
            read(spoilt())


def test_a_cell_merged_down_stands_for_each_row(tmp_path):
    grids = with_column(small_terminal(), "doors", "capacity", [None, None])
    path = as_xlsx(tmp_path, grids, lambda w: w.worksheets()[1].merge_range("C2:C3", 12))
    assert read(path)[0] == read(small_terminal())[0]


def test_a_firm_called_total_is_data(tmp_path):
    data = small_terminal() | {
        "origins": [{"origin": "A", "volume": 5}, {"origin": "B", "volume": 6}]
    }
    data = renamed(data, lambda name: name.replace("B", "Total"))
    found, notes = read(as_csv(tmp_path / "theirs", grids_of(data)))
    assert found == read(data)[0]
    assert "origins.csv, line 3: this row is not the sum" in notes
    data["origins"][1]["volume"] = 5
    crossdock.write(crossdock.read(data), tmp_path / "ours")
    assert read(tmp_path / "ours")[0] == read(data)[0]


def test_a_header_among_its_rows_is_refused(tmp_path):
    grids = grids_of(small_terminal())
    grids["flows"].insert(1, grids["flows"].pop(0))
    with pytest.raises(InputError, match="line 1: this looks like data"):
        read(as_csv(tmp_path, grids))


def test_a_list_under_other_headings_is_no_grid(tmp_path):
    grids = grids_of(small_terminal()) | {
        "flows": [["Origin", "Dest", "Qty"], [1, 2, 30], [2, 1, 5]]
    }
    with pytest.raises(InputError, match=r"'from' is missing.*--mapping"):
        read(as_csv(tmp_path, grids))


def test_repeated_shipments_are_summed_with_a_note():
    data = small_terminal()
    data["flows"].append({"from": "a ", "to": "X", "trips": 0.5})
    found, notes = read(data)
    assert [row["trips"] for row in found["flows"]] == [10.5, 2, 5]
    assert "added 1 repeated line" in notes
    data = read("example:transshipment")[0]
    first = data["demand"][0] = data["demand"][0] | {"quantity": 10, "std": 3}
    data["demand"].append(first | {"std": 4})
    assert read(data)[0]["demand"][0] == first | {"quantity": 20, "std": 5}


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("Köln Besançon", "cp1252"),
        ("Новосибирск Екатеринбург", "cp1251"),
        ("Θεσσαλονίκη Ηράκλειο", "cp1253"),
        ("とうきょう倉庫 おおさか倉庫", "cp932"),
    ],
)
def test_a_code_page_is_judged_once_for_a_folder_and_named(tmp_path, names, page):
    changes = dict(zip(["A", "In1"], names.split(), strict=True))
    data = renamed(small_terminal(), lambda name: changes.get(name, name))
    found, notes = read(as_csv(tmp_path, grids_of(data), encoding=page))
    assert found == read(data)[0]
    assert f"was read as {page}" in notes
    assert read(tmp_path, settings={"encoding": page}) == (found, "")


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    as_csv(tmp_path, grids_of(small_terminal()))
    (tmp_path / "flows.csv").write_bytes("from,to,trips\nKöln,X,1\n".encode() + b"K\xf6ln,Y,1\n")
    with pytest.raises(InputError, match="line 3: this is not in the encoding of the rest"):
        read(tmp_path)


def test_all_faults_come_at_once_with_their_cells(tmp_path):
    grids = grids_of(small_terminal())
    grids["doors"][1][2], grids["doors"][2][1], grids["flows"][3][2] = "lots", "up", -1
    grids["distances"][4][1] = "Otu2"
    grids["doors"].append(grids["doors"][3])
    with pytest.raises(InputError) as caught:
        read(as_xlsx(tmp_path, grids))
    places = [line.split(", ")[1:3] for line in str(caught.value).split("\n")]
    assert [f"{sheet[6:]}!{cell[5:]}" for sheet, cell in places] == [
        "doors!C2", "doors!B3", "doors!A6", "flows!C4", "distances!B5",
    ]  # fmt: skip
    grids["flows"] += [[f"S{n}", "X", f"x{n}"] for n in range(500)]
    with pytest.raises(InputError, match="There are more faults") as caught:
        read(as_csv(tmp_path, grids))
    assert str(caught.value).count("\n") == 20


def test_what_is_ignored_is_listed(tmp_path):
    grids = grids_of(small_terminal()) | {"Notes": [["hello"]]}
    grids["doors"][0][2], grids["flows"][0] = "Cap.", [*grids["flows"][0], "Carrier"]
    notes = read(as_xlsx(tmp_path, grids))[1]
    for words in ("ignored the table 'Notes'", "column 'Carrier'", "if it means 'capacity'"):
        assert words in notes


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ({"flow": {"sheet": "x"}}, "unknown table 'flow'. The nearest is 'flows'"),
        ({"flows": {"trip": "x"}}, "unknown key 'trip'"),
        ({"doors": {"capacity": "Max"}, "origins": {"sheet": "Depots"}}, "'Depots' is missing"),
        ({"flows": {"trips": 3}}, "must name a sheet or a column"),
    ],
)
def test_a_bad_mapping(mapping, cause):
    with pytest.raises(InputError, match=cause):
        read(small_terminal(), mapping=mapping)
