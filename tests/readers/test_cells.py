"""Dates and numbers, in each way of writing them, read back as what they were."""

from datetime import date
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from plantledger.rdf.xsd import decimal_text
from plantledger.readers.tables import dates, numbers

DAYS = st.dates(date(1950, 1, 1), date(2049, 12, 31))
CLEAR = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y", "%a %d %B %Y"]


@given(DAYS, st.sampled_from(CLEAR))
def test_a_clear_date_needs_no_order(day, form):
    assert dates.moment(day.strftime(form), None) == day


@given(DAYS, st.sampled_from([("dmy", "%d/%m/%Y"), ("mdy", "%m/%d/%Y"), ("mdy", "%m-%d-%y")]))
def test_a_date_is_never_guessed(day, way):
    order, form = way
    assert dates.moment(day.strftime(form), order) == day
    is_clear = day.day > 12 or day.day == day.month
    assert dates.moment(day.strftime(form), None) == (day if is_clear else None)


@given(st.decimals(-(10**7), 10**7, places=3), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_is_never_guessed(value, marks):
    written = f"{value:,f}".translate(str.maketrans(",.", marks))
    assert numbers.number(written, marks[1]) == value
    assert numbers.number(written, None) in (value, None)
    assert Decimal(decimal_text(value)) == value


@given(st.text("0123456789-/.,:eETZ+ aprm\u00b2\u0663\uff15", max_size=24))
def test_any_text_is_a_value_or_none(text):
    assert all(isinstance(each, date) for each in dates.readings(text).values())
    assert all(each.is_finite() for each in numbers.readings(text).values())
