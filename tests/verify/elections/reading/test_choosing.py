"""Columns and rows are chosen by flag, or by heading where that leaves no doubt."""

import pytest

DISTRICTS = """\
Fylkenummer;Fylkenavn;Kommunenavn;Partikode;Partinavn;Oppslutning prosentvis;Antall stemmeberettigede;\
Antall forhåndsstemmer;Antall stemmer totalt;Antall mandater;
01;Nord;;A;Alfa;60,5;900;200;605;2;
01;Nord;;B;Beta;39,5;900;100;395;1;
02;Sør;;A;Alfa;30;800;90;210;1;
02;Sør;;B;Beta;68;800;300;476;2;
02;Sør;;BLANKE;Blanke;2;800;4;14;0;
"""
SOUTH = {"where": {"Fylkenavn": "Sør"}, "votes_column": "Antall stemmer totalt"}
YEARS = "Name,Year,Resident Population\n" + "".join(
    f'Ash,{year},"2,138,093"\nElm,{year},"64,356"\nUnion,{year},"2,202,449"\n' for year in (1910, 1920)
)


def test_one_district_of_many(read, votes, refusal):
    assert "--votes-column" in refusal(DISTRICTS)
    assert "--where" in refusal(DISTRICTS, votes_column="9")
    assert votes(DISTRICTS, **SOUTH, exclude=["BLANKE"]) == {"A": 210, "B": 476}
    assert votes(DISTRICTS, **SOUTH, name_column="partinavn", exclude=["BLANKE"]) == {
        "Alfa": 210,
        "Beta": 476,
    }
    assert any("Counted row 6 ('BLANKE')" in note for note in read(DISTRICTS, **SOUTH).notes)


def test_one_year_of_many(votes, refusal):
    assert "Names repeat in column 1 ('Name'): 'Ash', 'Elm' and 'Union'" in refusal(YEARS)
    assert "--exclude 'Union'" in refusal(YEARS, where={"year": "1920"})
    assert votes(YEARS, where={"year": "1920"}, exclude=["Union"]) == {"Ash": 2138093, "Elm": 64356}


@pytest.mark.parametrize(
    "header",
    [
        "name,seats,votes",
        "party,other,No. of votes",
        "State,Electoral votes,Pop2020",
        "party,vote share,votes",
        "party,%,count",
        "party,previous votes,votes",
        "party,seats,result",
        "Party,Votes,\n,%,Number",
    ],
)
def test_the_heading_settles_the_votes(votes, header):
    assert votes(f"{header}\nA,40,7\nB,60,9\n") == {"A": 7, "B": 9}


@pytest.mark.parametrize(
    "header",
    [
        "",
        "State,2010,2020",
        "Partei,Erststimmen,Zweitstimmen",
        "party,postal votes,total",
        "party,vote share,MPs",
        "party,previous votes,now",
        "party,seats,max",
        "Party,Votes,\n,2017,2021",
    ],
)
def test_the_flag_settles_the_votes(votes, refusal, header):
    content = f"{header}\nA,40,7\nB,60,9\n"
    assert "--votes-column" in refusal(content)
    assert votes(content, votes_column="3") == {"A": 7, "B": 9}


def test_equal_columns_need_no_choice(votes):
    assert votes("name,votes,population\nA,4,4\nB,7,7\n") == {"A": 4, "B": 7}


def test_spoilt_votes_do_not_give_way_to_another_column(refusal):
    assert "column 2 ('votes') is empty" in refusal("name,votes,other\nA,,3\nB,,4\n")


def test_a_heading_goes_before_a_position(votes):
    assert votes("Area,2020,2010\nA,4,5\nB,7,8\n", votes_column="2020") == {"A": 4, "B": 7}


def test_numbers_as_names(votes):
    assert votes("district,population\n1,10\n2,25\n") == {"1": 10, "2": 25}


def test_case_counts_where_it_tells_names_apart(votes):
    assert votes("name,votes\nSP,4\nSp,7\nAp,9\n", exclude=["Sp", "AP"]) == {"SP": 4}


def test_seat_limits(read, refusal):
    assert read("A,40,3\nB,60,\nC,5,0\n", max_seats_column="3").max_seats == (3, None, 0)
    for cell in ("2.5", "-1", "few", "5%"):
        assert "row 2 ('A')" in refusal(f"name,votes,cap\nA,4,{cell}\nB,6,1\n", max_seats_column="cap")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"votes_column": "vots"}, "Did you mean 'votes'?"),
        ({"name_column": "9"}, "--name-column '9' matches no column"),
        ({"name_column": "2", "votes_column": "votes"}, "both column 2"),
        ({"max_seats_column": "name"}, "--max-seats-column"),
        ({"where": {"year": "1"}}, "--where 'year' matches no column"),
        ({"where": {"name": "Z"}}, "--where 'Z' matches no row"),
        ({"exclude": ["Gren"]}, "Did you mean 'Green'?"),
        ({"keep": ["Z"]}, "--keep 'Z' matches no row"),
        ({"keep": ["Red"], "exclude": ["Red"]}, "both name row 2"),
        ({"exclude": ["Red", "Green"]}, "No party is left"),
    ],
)
def test_flags_that_do_not_fit(refusal, options, expected):
    assert expected in refusal("name,votes\nRed,4\nGreen,7\n", **options)


@pytest.mark.parametrize("row", ["A,n/a", "A,", "No Party,n/a", "Vote Leave,?", "Green Party,ca. 100"])
@pytest.mark.parametrize("above", ["", "name,votes\n", "X,5\nY,8\n\n"])
def test_a_party_with_a_spoilt_number_is_not_taken_for_a_header(votes, refusal, row, above):
    name, content = row.split(",")[0], f"{above}{row}\nB,10\nC,4\nD,17\n"
    assert f"--exclude '{name}'" in refusal(content)
    assert list(votes(content, exclude=[name]))[-3:] == ["B", "C", "D"]


def test_a_header_sorted_in_among_the_parties(refusal):
    assert "Row 2 ('B') stands above the table" in refusal("A,10\nB,20\nname,votes\nZ,5\n")


def test_a_year_or_a_count_in_the_first_row(votes, refusal):
    content = "Provinsi,2020\nAceh,52000\nBali,43000\n"
    assert "--keep 'Provinsi'" in refusal(content)
    assert list(votes(content, exclude=["Provinsi"])) == ["Aceh", "Bali"]
    assert votes(content, keep=["Provinsi"])["Provinsi"] == 2020
    assert votes("A,2000\nB,500\n") == {"A": 2000, "B": 500}


def test_a_footnote_that_ends_in_a_number(refusal):
    assert "footnote or a party" in refusal("name,votes\nA,4\nB,7\n* As of May, 2020\n")


def test_a_row_without_a_name(votes, refusal):
    assert "Row 3 ('6') has no name" in refusal("name,votes\nA,4\n,6\nB,7\n")
    assert votes("name,votes\nA,4\n,6\nB,7\n", exclude=[""]) == {"A": 4, "B": 7}


def test_where_loses_no_row_to_merged_or_shifted_cells(refusal):
    assert "merged cell" in refusal("area,party,votes\nN,A,4\n,B,7\nS,A,5\n", where={"area": "N"})
    assert "has 4 cells" in refusal("party,area,votes\nA,N,4\nB, Jr,N,7\nC,N,5\n", where={"area": "N"})
