"""Tables of what was read."""

import math

from services.advice.supported_analyses import supported_analyses
from services.data.limits import MOST_VARIABLES
from services.data.published.official import OfficialSeries
from services.data.published.official_years import ALL_COLUMNS
from services.data.remarks import ASSUMED, LEFT_OUT, MENDED
from services.data.survey import Survey, year_spans
from services.engines.message import Message
from services.estimation.series import ADDED, PUBLISHED
from services.language import say
from services.output.tables.table import Table, source_of

_FAULTS_TO_NAME = 3


def check_table(survey: Survey) -> Table:
    """A row for each file that was read, and for each reason why rows were left out or mended."""
    rows = [
        {"file": one.file_name, "action": say(one.action), "count": len(one.rows) or None, "rows": one.spans or None}
        | {"reason": say(one.reason), "source": source_of(survey)}
        for one in survey.remarks
    ]
    notes = [
        reading_summary(survey),
        *(Message("{year} is missing: {why}.", year=year, why=why) for year, why in survey.missing.items()),
        *(
            Message("{name} would take more. {needs}", name=one.name, needs=one.needs)
            for one in supported_analyses(survey)
            if one.needs
        ),
        *(Message("Assumed: {what}", what=what) for what in assumptions(survey)),
        *(Message("Worth a second look: {what}", what=what) for what in second_looks(survey)),
    ]
    return Table(rows, tuple(notes))


def assumptions(survey: Survey) -> list[str]:
    return [one.summary for one in survey.remarks if one.action == ASSUMED]


def second_looks(survey: Survey) -> list[str]:
    """The cautions, and then the faults that touch most rows."""
    faults = [one for one in survey.remarks if len(one.rows) and not one.routine]
    named = [one.summary for one in sorted(faults, key=lambda one: -len(one.rows))[:_FAULTS_TO_NAME]]
    return list(dict.fromkeys([*survey.cautions, *named]))


def reading_summary(survey: Survey) -> str:
    """It counts the faults, and not what the format itself leaves out, such as tows marked as invalid."""
    left_out, mended = (
        len(
            {
                (one.file_name, row)
                for one in survey.remarks
                if one.action == action and not one.routine
                for row in one.rows.tolist()
            }
        )
        for action in (LEFT_OUT, MENDED)
    )
    faults = Message("Rows left out for a fault: {left_out:,}. Mended: {mended:,}.", left_out=left_out, mended=mended)
    return Message(
        "{name}: {tows:,} tows, in {years}. {faults}",
        name=survey.name,
        tows=sum(len(tows.ids) for tows in survey.tows.values()),
        years=year_spans(sorted(survey.tows)),
        faults=faults if left_out or mended else Message("No row had a fault."),
    )


def tows_table(survey: Survey) -> Table:
    """Under the names of tows.csv, so that it can be read back."""
    rows = []
    for year, tows in survey.tows.items():
        columns = {
            "longitude": tows.degrees[:, 0],
            "latitude": tows.degrees[:, 1],
            "depth_m": tows.depth_m,
            "temperature_c": tows.temperature_c,
        }
        for variable in survey.stock.variables[:MOST_VARIABLES]:
            columns[f"{variable.name}_{'t' if variable.unit == 't' else 'n'}_km2"] = tows.densities[variable.name]
        for index, tow_id in enumerate(tows.ids):
            cells = {
                name: None if math.isnan(column[index]) else float(column[index]) for name, column in columns.items()
            }
            rows.append({"year": year, "tow_id": tow_id, **cells, "source": source_of(survey)})
    cut = Message("Only the first {most} variables are given.", most=MOST_VARIABLES)
    return Table(rows, (*survey.cautions, *[cut] * (len(survey.stock.variables) > MOST_VARIABLES)))


def official_table(series: OfficialSeries) -> Table:
    """In the form that can be given back with more rows."""
    rows = [
        {"year": year, **{column: figures.get(column) for column in ALL_COLUMNS}}
        | {"source": ADDED if year in series.added else PUBLISHED}
        for year, figures in series.figures.items()
    ]
    return Table(rows)
