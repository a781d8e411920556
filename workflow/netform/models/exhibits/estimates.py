"""Tables of estimates, one fit to a column. `terms`, `term_cells`, `foot` and `notes` have the parts."""

from collections.abc import Sequence

from netform.content.settings import EstimatesLayout, SideBySide
from netform.content.table import Section, Span, Table, spans_of
from netform.models.exhibits.column import EMPTY, Column, Panel, column_numbers, columns_in
from netform.models.exhibits.foot import Foot
from netform.models.exhibits.hypothesis_rows import hypothesis_rows
from netform.models.exhibits.notes import notes_of
from netform.models.exhibits.term_cells import Cells, cells_of_a_term
from netform.models.exhibits.terms import term_label, terms_by_subheading, terms_in, unmatched_patterns


def estimates_table(columns: Sequence[Column], layout: EstimatesLayout) -> Table:
    return table_of_panels([Panel("", columns)], layout)


def table_of_panels(panels: Sequence[Panel], layout: EstimatesLayout) -> Table:
    """A row of the foot that is the same in every panel stands once, below them all."""
    headings = _headings(panels, layout)
    foot = Foot(columns_in(panels), layout)
    names = [name for own in foot.sections() for name in own]
    shared_rows = {name: row for name in names if (row := _row_of_all_panels(foot, name, panels))}

    sections = []
    for panel in panels:
        titles = [] if headings else [["", *(column.title for column in panel.columns)]]
        sections.append(Section(titles, panel.title))
        sections += _term_sections(panel, panels, layout, is_first=not (titles or panel.title))
        if panel.title:
            own_rows = [foot.row(name, panel.columns) for name in names if name not in shared_rows]
            sections.append(Section(_unless_blank(own_rows), has_rule=False, aligned_with="foot"))
        if panel.title and foot.has_hypotheses:
            sections.append(Section(hypothesis_rows(panel.columns, layout), has_rule=False))
    for own in foot.sections():
        sections.append(Section(_unless_blank([shared_rows[name] for name in own if name in shared_rows])))
    if not panels[0].title and foot.has_hypotheses:
        sections.append(Section(hypothesis_rows(panels[0].columns, layout)))

    width = len(panels[0].columns)
    header = []
    if width > 1 or not headings:
        header.append(["", *column_numbers(width)])
    if headings and (any(headings) or not header):
        header.append(["", *headings])
    sections = [section for section in sections if section.rows or section.title]
    return Table(header, sections, notes_of(panels, layout), spans=_spans(panels, layout), sideways=layout.sideways)


def unused_keys(columns: Sequence[Column], layout: EstimatesLayout) -> list[str]:
    """A warning for each name in the layout that these fits do not have."""
    return unmatched_patterns(terms_in(columns), layout) + Foot(columns, layout).unknown_names()


def _headings(panels: Sequence[Panel], layout: EstimatesLayout) -> list[str] | None:
    """None if the panels' titles for a column differ. Each panel then has its own."""
    if isinstance(layout, SideBySide) and layout.headings is not None:
        return layout.headings
    headings = []
    for columns in zip(*(panel.columns for panel in panels), strict=True):
        titles = list(dict.fromkeys(column.title for column in columns if column is not EMPTY))
        if len(titles) > 1:
            return None
        headings.append(titles[0] if titles else "")
    return headings


def _spans(panels: Sequence[Panel], layout: EstimatesLayout) -> list[list[Span]]:
    if not isinstance(layout, SideBySide):
        return []
    lines = layout.spanning_headings([[column.name for column in panel.columns] for panel in panels])
    return [spans_of(["", *(layout.label_of(heading) if heading else "" for heading in line)]) for line in lines]


def _term_sections(panel: Panel, panels: Sequence[Panel], layout: EstimatesLayout, is_first: bool) -> list[Section]:
    """`is_first` says that nothing stands between them and the header."""
    sections: list[Section] = []
    for subheading, terms in terms_by_subheading(terms_in(panel.columns), layout).items():
        rows = []
        for term in terms:
            rows += _rows_of_a_term(term_label(term, layout), _cells_in(panel, panels, term, layout))
        has_rule = is_first and not sections
        sections.append(Section(rows, layout.label_of(subheading), has_rule, aligned_with="terms"))
    return sections


def _cells_in(panel: Panel, panels: Sequence[Panel], term: str, layout: EstimatesLayout) -> list[Cells]:
    """A term has the same decimals in every panel."""
    columns = [*panel.columns, *columns_in(panels)]
    return cells_of_a_term([column.coefficient(term) for column in columns], layout)[: len(panel.columns)]


def _rows_of_a_term(label: str, by_column: list[Cells]) -> list[list[str]]:
    estimates, *beneath = zip(*(cells.lines for cells in by_column), strict=True)
    return [[label, *estimates], *(["", *line] for line in beneath if any(line))]


def _row_of_all_panels(foot: Foot, name: str, panels: Sequence[Panel]) -> list[str] | None:
    """None if two fits in one column differ in it."""
    row = foot.row(name, panels[0].columns)
    is_settled = [column is not EMPTY for column in panels[0].columns]
    for panel in panels[1:]:
        _, *cells = foot.row(name, panel.columns)
        for place, (column, cell) in enumerate(zip(panel.columns, cells, strict=True)):
            if column is EMPTY:
                continue
            if is_settled[place] and cell != row[place + 1]:
                return None
            row[place + 1] = cell
            is_settled[place] = True
    return row


def _unless_blank(rows: list[list[str]]) -> list[list[str]]:
    return [row for row in rows if any(row[1:])]
