"""Putting comments on the cells of a sheet, beside those that it has."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping
from itertools import count

from bbnrel.errors import column_letters
from bbnrel.files.xml import escape
from bbnrel.tables.editing.areas import read_area
from bbnrel.tables.editing.markup import XmlPart, attribute
from bbnrel.tables.editing.package import Package

# A cell's line (from 1) and column (from 0).
Spot = tuple[int, int]

AUTHOR = "bbnrel"
# Our text begins so, and can thus be told from the user's own in the same comment.
_SIGNATURE = f"{AUTHOR}:\n"
_LONGEST = 2000
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NO_LINKS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_COMMENTS_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.comments+xml"
_DRAWING_TYPE = "application/vnd.openxmlformats-officedocument.vmlDrawing"
_OFFICE = (
    'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office" '
    'xmlns:x="urn:schemas-microsoft-com:office:excel"'
)
_NOTE_TYPE = (
    f'<v:shapetype {_OFFICE} id="_x0000_t202" coordsize="21600,21600" o:spt="202" '
    'path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/>'
    '<v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>'
)
_SHAPE = re.compile(r"<(\w+:)shape\s.*?</\1shape>", re.DOTALL)
# The elements that a sheet's schema puts before its link to the comments' boxes.
_BEFORE_DRAWING = (
    *("sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios", "autoFilter"),
    *("sortState", "dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr"),
    *("conditionalFormatting", "dataValidations", "hyperlinks", "printOptions", "pageMargins"),
    *("pageSetup", "headerFooter", "rowBreaks", "colBreaks", "customProperties", "cellWatches"),
    *("ignoredErrors", "smartTags", "drawing"),
)


def set_comments(package: Package, sheet: str, texts: Mapping[Spot, str]) -> set[Spot]:
    """Make these our only comments on a sheet. Gives the cells that had one of ours before.

    A comment of the user's own stays, and our text follows it.
    """
    path = package.sheets[sheet]
    if not (texts or package.linked(path, "comments")):
        return set()
    part = _comments_part(package, path)
    before = {_spot(comment): comment for comment in part.all("comment")}
    own = {spot: _without_ours(part, comment) for spot, comment in before.items()}
    earlier = {spot for spot in before if own[spot] != before[spot]}
    if not (texts or earlier):
        return set()
    author = _author_number(part)
    comments = {spot: comment for spot, comment in own.items() if comment}
    for spot, text in texts.items():
        comments[spot] = _with_ours(part, comments.get(spot, ""), spot, author, text)
    part.fill("commentList", "")
    listed = "".join(comments[spot] for spot in sorted(comments))
    closing = f"</{part.prefix}commentList>"
    part.text = part.text.replace(closing, listed + closing)
    stale = earlier | texts.keys()
    boxes = {spot: _plain_text(part, comments[spot]) for spot in sorted(stale & comments.keys())}
    _redraw_boxes(package, sheet, stale, boxes)
    return earlier


def _spot(comment: str) -> Spot:
    area = read_area(attribute(comment, "ref"))
    return area.top + 1, area.left


def _plain_text(part: XmlPart, comment: str) -> str:
    """A comment's text without its formats, and still escaped."""
    plain = "".join(found[1] or "" for found in part.pattern("t").finditer(comment))
    return re.sub(r"\r\n|&#10;|&#xA;|_x000[aA]_", "\n", plain)


def _without_ours(part: XmlPart, comment: str) -> str:
    """A comment less what an earlier run wrote, or nothing if that was all."""
    own, signature, _ = _plain_text(part, comment).partition(_SIGNATURE)
    if not signature:
        return comment
    if not own.strip():
        return ""
    text = part.prefixed(f'<text><r><t xml:space="preserve">{own.rstrip()}</t></r></text>')
    return part.pattern("text").sub(lambda _: text, comment, count=1)


def _with_ours(part: XmlPart, comment: str, spot: Spot, author: int, text: str) -> str:
    text = _SIGNATURE + text
    if len(text) > _LONGEST:
        text = f"{text[:_LONGEST]}…"
    found = part.pattern("text").search(comment)
    if not found:
        run = f'<r><t xml:space="preserve">{escape(text)}</t></r>'
        cell = f"{column_letters(spot[1])}{spot[0]}"
        return part.prefixed(
            f'<comment ref="{cell}" authorId="{author}"><text>{run}</text></comment>'
        )
    own = found[1] or ""
    if not part.all("r", own):
        own = f"<{part.prefix}r>{''.join(part.all('t', own))}</{part.prefix}r>"
    run = part.prefixed(f'<r><t xml:space="preserve">\n\n{escape(text)}</t></r>')
    whole = f"<{part.prefix}text>{own}{run}</{part.prefix}text>"
    return comment[: found.start()] + whole + comment[found.end() :]


def _author_number(part: XmlPart) -> int:
    names = [found[1] for found in part.pattern("author").finditer(part.content("authors"))]
    if AUTHOR in names:
        return names.index(AUTHOR)
    closing = f"</{part.prefix}authors>"
    if not names:
        part.fill("authors", "")
    part.text = part.text.replace(closing, part.prefixed(f"<author>{AUTHOR}</author>") + closing)
    return len(names)


def _comments_part(package: Package, sheet_path: str) -> XmlPart:
    found = package.linked(sheet_path, "comments")
    if found:
        return package.part(found[0])
    text = f'<comments xmlns="{package.book.namespace}"><authors/><commentList/></comments>'
    part, _ = _attach(package, sheet_path, "comments", "xl/comments{}.xml", text, _COMMENTS_TYPE)
    return part


def _attach(
    package: Package, sheet_path: str, kind: str, pattern: str, text: str, content_type: str
) -> tuple[XmlPart, str]:
    """Add a part that belongs to a sheet. Gives it, and the id of the sheet's link to it."""
    path = next(
        name for name in map(pattern.format, count(1)) if name.casefold() not in package.names
    )
    folder, name = posixpath.split(sheet_path)
    links_path = f"{folder}/_rels/{name}.rels"
    for new_path, content in ((path, text), (links_path, _NO_LINKS)):
        if new_path.casefold() not in package.names:
            package.names[new_path.casefold()] = new_path
            package.parts[new_path] = XmlPart(content)
    link = f"rId{kind}{len(package.names)}"
    family = attribute(package.link("worksheet"), "Type").removesuffix("worksheet")
    target = posixpath.relpath(f"/{path}", f"/{folder}")
    package.part(links_path).append(
        "Relationships", f'<Relationship Id="{link}" Type="{family}{kind}" Target="{target}"/>'
    )
    package.part("[Content_Types].xml").append(
        "Types", f'<Override PartName="/{path}" ContentType="{content_type}"/>'
    )
    return package.part(path), link


def _drawing_part(package: Package, sheet: str) -> XmlPart:
    """The old kind of drawing that holds a box for each comment, without which none shows."""
    path, part = package.sheets[sheet], package.sheet(sheet)
    if linked := part.find("legacyDrawing"):
        folder, name = posixpath.split(path)
        links = package.part(f"{folder}/_rels/{name}.rels").all("Relationship")
        wanted = attribute(linked[0], r"\w+:id")
        targets = [attribute(link, "Target") for link in links if attribute(link, "Id") == wanted]
        return package.part(posixpath.normpath(posixpath.join("/", folder, targets[0])).lstrip("/"))
    layout = '<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="1"/></o:shapelayout>'
    pattern, empty = "xl/drawings/vmlDrawing{}.vml", f"<xml {_OFFICE}>{layout}</xml>"
    drawing, link = _attach(package, path, "vmlDrawing", pattern, empty, _DRAWING_TYPE)
    part.insert(f'<legacyDrawing xmlns:r="{_RELATIONS}" r:id="{link}"/>', after=_BEFORE_DRAWING)
    return drawing


def _redraw_boxes(
    package: Package, sheet: str, stale: set[Spot], texts: Mapping[Spot, str]
) -> None:
    """Take away the boxes of the `stale` cells, and add one of the right size for each text."""
    drawing = _drawing_part(package, sheet)

    def kept(shape: re.Match[str]) -> str:
        numbers = [re.search(rf"<\w+:{tag}>\s*(\d+)", shape[0]) for tag in ("Row", "Column")]
        if numbers[0] and numbers[1] and (int(numbers[0][1]) + 1, int(numbers[1][1])) in stale:
            return ""
        return shape[0]

    text = _SHAPE.sub(kept, drawing.text)
    first = max(map(int, re.findall(r"_x0000_s(\d{1,9})", text)), default=1024) + 1
    boxes = [_box(number, *item) for number, item in enumerate(texts.items(), first)]
    if 'id="_x0000_t202"' not in text:
        boxes.insert(0, _NOTE_TYPE)
    end = text.rindex("</")
    drawing.text = text[:end] + "".join(boxes) + text[end:]


def _box(number: int, spot: Spot, text: str) -> str:
    row, column = spot[0] - 1, spot[1]
    lines = 2 + sum(1 + len(line) // 50 for line in text[:_LONGEST].splitlines())
    return (
        f'<v:shape {_OFFICE} id="_x0000_s{number}" type="#_x0000_t202" fillcolor="#ffffe1" '
        f'style="position:absolute;margin-left:60pt;margin-top:2pt;width:300pt;'
        f'height:{14 * lines}pt;z-index:1;visibility:hidden" o:insetmode="auto">'
        '<v:fill color2="#ffffe1"/><v:path o:connecttype="none"/><v:textbox/>'
        '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
        f"<x:AutoFill>False</x:AutoFill><x:Row>{row}</x:Row><x:Column>{column}</x:Column>"
        "</x:ClientData></v:shape>"
    )
