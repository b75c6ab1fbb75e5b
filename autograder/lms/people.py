"""The people in a roster or an extension list, and the headings that name them."""

import re
from dataclasses import dataclass, field

from autograder.lms.table import Row, Table
from autograder.text import printable

# Headings as `squash` gives them. The first of IDS that a table has is its key.
IDS = (
    *("student", "id", "studentid", "sid", "studentnumber", "studentno", "idnumber", "userid"),
    *("matrikelnummer", "identifier", "orgdefinedid", "sisuserid", "username", "user", "login"),
    *("loginid", "netid", "sisloginid", "students", "email", "emailaddress", "studentemail"),
    *("mail", "emailadresse", "adressedecourriel", "direcciondecorreo"),
)
FULL_NAMES = (
    "name",
    "fullname",
    "studentname",
    "vollstandigername",
    "nomcomplet",
    "nombrecompleto",
)
FIRST_NAMES = ("firstname", "first", "givenname", "forename", "vorname", "prenom", "nombre")
LAST_NAMES = ("lastname", "last", "surname", "familyname", "nachname", "nom", "apellidos")
HEADINGS = {*IDS, *FULL_NAMES, *FIRST_NAMES, *LAST_NAMES}


@dataclass(eq=False)
class Person:
    student: str  # the list's own id for them
    name: str = ""
    aliases: list[str] = field(default_factory=list)  # their other ids
    download_id: str = ""  # set by hand, where nothing else ties them to their work
    line: int = 0
    expected: bool = True  # a platform's test student may have work, but is never missing


@dataclass
class PersonColumns:
    ids: list[int]  # the key first
    names: list[int]  # joined with spaces

    @classmethod
    def of(cls, table: Table) -> "PersonColumns":
        ids = table.columns(*IDS)
        first, last = table.columns(*FIRST_NAMES)[:1], table.columns(*LAST_NAMES)[:1]
        full = table.columns(*FULL_NAMES)[:1]
        names = first + (last or full) if first else full or last
        student = table.column("student", "students")
        if student is not None and len(ids) > 1 and any(" " in r[student] for r in table.body):
            ids.remove(student)  # it holds names, and another column the ids
            names = names or [student]
        return cls(ids, names)

    def person(self, row: Row) -> Person:
        # Some exports put # before an id, to guard its leading zeros.
        ids = [printable(row[column]).removeprefix("#") for column in self.ids]
        # A column that has been through pandas has 40117.0 for 40117.
        ids = [re.sub(r"^(\d+)[.,]0+$", r"\1", value) for value in ids if value not in ("", "-")]
        name = printable(" ".join(row[column] for column in self.names).strip())
        return Person(ids[0] if ids else name, name, ids[1:], line=row.line)
