import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from analyses.typesetting.blocks import Document, Figures, Table
from analyses.typesetting.charts import Axis, round_ticks
from analyses.typesetting.figures import figure_table


@settings(max_examples=25)
@given(st.sampled_from("0aoW@mЖ安—%"), st.integers(1, 20), st.integers(1, 5))
def test_the_fullest_table_set_by_columns_wraps_no_cell_so_its_rows_stay_in_step(character, word, columns):
    def table(length):
        cell = ((character * word + " ") * 200)[:length].strip()
        return figure_table(["A"] * columns, [[cell] * columns, ["END"] * columns])

    def depth(block):
        lines = PdfReader(io.BytesIO(Document("T", "S", [block]).pdf())).pages[0].extract_text().splitlines()
        return len(lines)

    fullest = max(length for length in range(1, 200) if isinstance(table(length), Figures))
    assert depth(table(fullest)) == depth(table(1))


@pytest.mark.parametrize("cell", ["two\nlines", "", "long " * 40])
def test_a_cell_that_could_put_a_column_out_of_step_makes_it_an_ordinary_table(cell):
    assert isinstance(figure_table(["A", "B"], [[cell, "1"], ["x", "2"]]), Table)


def test_an_axis_places_values_and_holds_those_beyond_it_at_its_ends():
    assert [Axis("", 10, 30, []).share(value) for value in (0, 15, 99)] == [0, 0.25, 1]
    assert [Axis("", 1e-6, 1e-2, [], logarithmic=True).share(value) for value in (0, 1e-5)] == [0, 0.25]


def test_ticks_fall_on_round_numbers():
    assert round_ticks(0.84, 1.42) == [0.9, 1.0, 1.1, 1.2, 1.3, 1.4]
    assert round_ticks(0, 0.046, 5) == [0, 0.01, 0.02, 0.03, 0.04]
