"""Recognise a file's format and hand it to its reader."""

from pathlib import Path

from netform.base.errors import NetformError
from netform.reading.cells.table import Table
from netform.reading.formats import signatures
from netform.reading.formats.decoding import to_utf8
from netform.reading.formats.delimited.reader import read_delimited
from netform.reading.formats.graphs.gexf import read_gexf
from netform.reading.formats.graphs.gml import read_gml
from netform.reading.formats.graphs.graph import Graph, refuse_two_modes, without_names
from netform.reading.formats.graphs.graphml import read_graphml
from netform.reading.formats.graphs.matrix_market import read_matrix_market
from netform.reading.formats.graphs.node_link import read_node_link
from netform.reading.formats.graphs.pajek import read_pajek, read_pajek_vector
from netform.reading.formats.graphs.ucinet import read_dl, read_dl_rectangle, read_dl_table
from netform.reading.formats.graphs.vna import read_vna
from netform.reading.formats.items import choose_item
from netform.reading.formats.matlab import read_matlab
from netform.reading.formats.nwcommands import is_from_nwcommands, read_nwcommands
from netform.reading.formats.parquet import read_parquet
from netform.reading.formats.r_data import read_r
from netform.reading.formats.spss import read_spss
from netform.reading.formats.stata import read_stata
from netform.reading.formats.unpacking import unpack
from netform.reading.formats.workbook import read_workbook
from netform.reading.intake import Tally
from netform.reading.settings import Edges, File, Format

_IN_WORDS: dict[Format, str] = {
    "xlsx": "an Excel workbook",
    "xls": "an Excel 97 workbook",
    "ods": "an OpenDocument workbook",
    "stata": "a Stata file",
    "spss": "an SPSS file",
    "r": "an R file",
    "matlab": "a MATLAB file",
    "parquet": "a Parquet file",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "json": "node-link JSON",
    "pajek": "a Pajek file",
    "dl": "a UCINET DL file",
    "vna": "a UCINET VNA file",
    "mtx": "a Matrix Market file",
}
_BINARY_FORMATS = ("xlsx", "xls", "ods", "stata", "spss", "r", "matlab", "parquet")
_WITH_ITEMS = ("r", "matlab", "stata", "pajek", "dl", "vna")
_PAJEK_VECTORS = (".clu", ".vec")
_LONGEST_CAUSE = 150  # characters of a library's message


def read_file(path: Path, file: File, tally: Tally) -> Table | Graph:
    tally.account(str(path))
    try:
        content = _read(path, file, tally)
    except (NetformError, MemoryError):
        raise
    except OSError as error:
        if error.strerror:
            raise NetformError(f"{path}: cannot be read ({error.strerror}).") from error
        raise _damaged(path, error) from error
    except Exception as error:  # each library has its own exceptions for a damaged file
        raise _damaged(path, error) from error
    if isinstance(content, Graph) and content.is_target is not None and not file.is_two_mode:
        refuse_two_modes(str(path))
    if isinstance(content, Graph) and not file.labels:
        return without_names(content)
    return content


def _damaged(path: Path, error: Exception) -> NetformError:
    first_line, _, _ = str(error).strip().partition("\n")
    cause = first_line[:_LONGEST_CAUSE]
    return NetformError(f"{path}: damaged, or not in the format it seems ({cause}). Save it again, or set `format`.")


def _read(path: Path, file: File, tally: Tally) -> Table | Graph:
    name = str(path)
    if file.format is None:
        signatures.refuse_by_suffix(name, path.suffix)
    unpacked = unpack(path, file, tally)
    data = unpacked.data
    file = file.model_copy(update={"item": unpacked.item})

    kind = file.format or signatures.binary_format(name, unpacked.name.suffix, data)
    if kind not in _BINARY_FORMATS:
        data = to_utf8(name, data, file.encoding, tally)
    kind = kind or signatures.text_format(name, data)
    tally.account(name).keys["format"] = kind
    if file.item is not None and kind not in _WITH_ITEMS:
        raise NetformError(f"{path}: no item {file.item!r}, since it holds just {unpacked.name.name!r}. Remove `item`.")
    if kind == "text":
        return read_delimited(name, data, file, tally)

    tally.note(name, _IN_WORDS[kind])
    if kind == "pajek" and unpacked.name.suffix.lower() in _PAJEK_VECTORS:
        return read_pajek_vector(name, data, unpacked.name.stem)
    if kind in _BINARY_FORMATS:
        return _read_binary(kind, name, data, file, tally)
    return _read_graph(kind, name, data, file, tally)


def _read_binary(kind: Format, path: str, data: bytes, file: File, tally: Tally) -> Table | Graph:
    match kind:
        case "parquet":
            return read_parquet(path, data, tally)
        case "spss":
            return read_spss(path, data, file)
        case "r":
            return choose_item(path, read_r(path, data, file), file, tally)
        case "matlab":
            return choose_item(path, read_matlab(path, data), file, tally)
        case "stata":
            table = read_stata(path, data, use_labels=file.labels)
            if is_from_nwcommands(table) and not (isinstance(file, Edges) and file.source):
                return read_nwcommands(table, file, tally)
            return table
    return read_workbook(kind, path, data, file, tally)


def _read_graph(kind: Format, path: str, data: bytes, file: File, tally: Tally) -> Table | Graph:
    match kind:
        case "graphml":
            return read_graphml(path, data)
        case "gexf":
            return read_gexf(path, data, tally)
        case "gml":
            return read_gml(path, data)
        case "json":
            return read_node_link(path, data)
        case "mtx":
            return read_matrix_market(path, data, file.is_two_mode)
        case "pajek":
            return read_pajek(path, data, file, tally)
        case "vna":
            return read_vna(path, data, file, tally)
    if file.holds_pairs and file.is_two_mode:
        return read_dl_rectangle(path, data, file, tally)
    if file.holds_pairs:
        return read_dl(path, data, file, tally)
    return read_dl_table(path, data)
