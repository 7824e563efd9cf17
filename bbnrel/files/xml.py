"""XML with the line of every element, and users' text made safe for XML that we write.

Entities are never declared, expanded or fetched. Tags keep their namespace prefix, if any.
"""

from __future__ import annotations

import codecs
import re
from pyexpat import ErrorString, ExpatError, ParserCreate
from typing import NamedTuple, NoReturn

from bbnrel.errors import InputError, InputWarning, Place, quote
from bbnrel.files.characters import without_controls
from bbnrel.files.reading import FilePath, Source, read_source

MAX_XML_BYTES = 64 * 2**20
MAX_DEPTH = 200
MAX_ELEMENTS = 2_000_000

# UTF-32 goes first, as its mark begins like that of UTF-16.
_SIGNATURES = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_DECLARED = rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']"""
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {space: f"&#{ord(space)};" for space in "\t\n\r"}
)


class Element:
    """An element. `text` is all the text directly inside it, less the white space around it."""

    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.line = line
        self.children: list[Element] = []
        self.text = ""

    def find(self, tag: str) -> Element | None:
        """The first child with this tag."""
        return next((child for child in self.children if child.tag == tag), None)

    def find_all(self, tag: str) -> list[Element]:
        return [child for child in self.children if child.tag == tag]


class XmlDocument(NamedTuple):
    """An XML file's content."""

    name: str
    root: Element
    warnings: tuple[InputWarning, ...] = ()

    def place(self, element: Element) -> Place:
        return Place(self.name, line=element.line)


def escape(text: str) -> str:
    """Make any text safe as an element's content or as an attribute in double quotes."""
    return without_controls(text).translate(_ESCAPES)


def looks_like_xml(source: Source) -> bool:
    """Tell whether the first sign in the file is `<`, in any encoding."""
    return source.data[:4096].lstrip(b"\0\t\n\r \xbb\xbf\xef\xfe\xff").startswith(b"<")


def read_xml(path: FilePath | Source) -> XmlDocument:
    """Read an XML file, refusing entities, external references and anything past the limits."""
    source = path if isinstance(path, Source) else read_source(path, limit=MAX_XML_BYTES)
    if len(source.data) > MAX_XML_BYTES:
        problem = f"The file is larger than the limit of {MAX_XML_BYTES // 2**20} MiB for XML"
        raise InputError(problem, Place(source.name), "Split the model")
    text, warnings = _decode(source)
    # Editors and pasting leave blank lines above the declaration, where XML allows none.
    body = text.lstrip()
    if not body:
        raise InputError("The file is empty", Place(source.name), "Start from `bbnrel example`")
    parser = _Parser(source.name, text.count("\n", 0, len(text) - len(body)))
    return XmlDocument(source.name, parser.parse(body), tuple(warnings))


def _decode(source: Source) -> tuple[str, list[InputWarning]]:
    data = source.data
    encoding = next((name for mark, name in _SIGNATURES if data.startswith(mark)), None)
    if encoding is None:
        declared = re.match(_DECLARED, data[:1024])
        encoding = "utf-8"
        if declared:
            encoding = declared[1].decode()
        # A declaration that reads as ASCII is not in UTF-16, whatever it says.
        if encoding.lower().startswith(("utf-16", "utf-32")):
            encoding = "utf-8"
    try:
        return data.decode(encoding), []
    except LookupError:
        problem = f"The declared encoding {quote(encoding)} is not known"
        raise InputError(problem, Place(source.name, line=1), "Save the file as UTF-8") from None
    except UnicodeError:
        from bbnrel.files.text import decode

        text, warnings = decode(source, has_option=False)
        problem = f"The file is not in {encoding}, as its start says, so letters may be misread"
        return text, warnings or [InputWarning(problem, Place(source.name), "Save it as UTF-8")]


class _Parser:
    def __init__(self, name: str, lines_above: int) -> None:
        self.name = name
        self.lines_above = lines_above
        self.expat = ParserCreate("utf-8")

    def refuse(self, problem: str, mend: str) -> NoReturn:
        line = self.expat.CurrentLineNumber + self.lines_above
        raise InputError(problem, Place(self.name, line=line), mend) from None

    def refuse_entity(self, name: str, *_: object) -> NoReturn:
        self.refuse(f"The entity {quote(name)} is not read", "Write its text out in place")

    def check_doctype(self, _name: str, system: str | None, *_: object) -> None:
        if system:
            problem = f"The external reference to {quote(system)} is not followed"
            self.refuse(problem, "Remove the DOCTYPE line")

    def refuse_default(self, _tag: str, name: str, _kind: str, value: str | None, _: int) -> None:
        # A default is copied into every element, so it swells a file as an entity does.
        if value is not None:
            self.refuse(f"The default for {quote(name)} is not read", "Remove the DOCTYPE")

    def parse(self, body: str) -> Element:
        expat, above = self.expat, self.lines_above
        holder = Element("", {}, 0)
        open_elements = [holder]
        texts: dict[Element, list[str]] = {}
        count = 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal count
            element = Element(tag, attributes, expat.CurrentLineNumber + above)
            open_elements[-1].children.append(element)
            open_elements.append(element)
            count += 1
            if count > MAX_ELEMENTS or len(open_elements) > MAX_DEPTH + 1:
                self.refuse(
                    f"The file is past the limit of {MAX_DEPTH} levels "
                    f"or {MAX_ELEMENTS:,} elements",
                    "Flatten or split the model",
                )

        def characters(text: str) -> None:
            if not text.isspace() or open_elements[-1] in texts:
                texts.setdefault(open_elements[-1], []).append(text)

        expat.buffer_text = True
        expat.StartElementHandler = start
        expat.EndElementHandler = lambda _: open_elements.pop()
        expat.CharacterDataHandler = characters
        expat.StartDoctypeDeclHandler = self.check_doctype
        expat.AttlistDeclHandler = self.refuse_default
        expat.EntityDeclHandler = expat.SkippedEntityHandler = self.refuse_entity
        try:
            expat.Parse(body.encode(errors="replace"), True)
        except ExpatError as error:
            inside = open_elements[-1]
            mend = "The file should hold one element, with all the others inside it"
            if inside is not holder:
                mend = (
                    f"Check <{inside.tag[:60]}>, opened on line {inside.line}: close every tag, "
                    "and write & as &amp; and < as &lt; in text"
                )
            self.refuse(f"This is not valid XML: {ErrorString(error.code)}", mend)
        for element, pieces in texts.items():
            element.text = "".join(pieces).strip()
        return holder.children[0]
