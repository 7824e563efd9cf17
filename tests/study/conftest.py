import pytest

HEADER = (
    "Row No,Failure mode,Cause code,Severity,Occurrence,Detection,Recommended action,Cost,"
    "Revised severity,Revised occurrence,Revised detection,Status"
)


@pytest.fixture
def sheet(tmp_path):
    """Write a worksheet from its lines; trailing blank cells may be left off."""

    def write(*lines):
        path = tmp_path / "sheet.csv"
        padded = [line + "," * (HEADER.count(",") - line.count(",")) for line in lines]
        path.write_text("\n".join([HEADER, *padded]) + "\n", encoding="utf-8")
        return path

    return write
