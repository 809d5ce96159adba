"""Finds the EXPRESS schema that a STEP file names."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from plantledger.errors import InputError, Place
from plantledger.express import shipped
from plantledger.express.naming import Names
from plantledger.express.resolve import resolve
from plantledger.express.scopes import index
from plantledger.readers.document import Document
from plantledger.readers.job import Job


class Schemas:
    """The schemas of the `schema` option, those loaded with the data, and the built-in ones."""

    def __init__(self, documents: Sequence[Document], job: Job) -> None:
        self._job = job
        self._written_tags = {str(document.path): document.name for document in documents}
        self._paths = [*job.options.schema, *(document.path for document in documents)]
        self._index = index(self._paths)
        self._compiled = cache(self._compile)

    def find(self, wanted: Sequence[str], place: Place) -> Names:
        if declaring := [self._index[name][0] for name in wanted if name in self._index]:
            return self._compiled(*dict.fromkeys(declaring))
        if prefix := shipped.prefix_of(wanted):
            return shipped.model(prefix)
        named = f"the schema {wanted[0].upper()}" if wanted else "no schema"
        files = [path for path in self._paths if not path.is_dir()]
        if len(files) != 1:
            hint = "give its EXPRESS file with --schema, or load that file along with this one"
            lack = ", which is not at hand" if wanted else ""
            raise InputError(f"the file names {named}{lack}", place, hint)
        names = self._compiled(files[0])
        self._job.note(place, f"the file names {named}, and is read as {names.title.upper()}")
        return names

    def _compile(self, *files: Path) -> Names:
        try:
            return shipped.name_schema(resolve(files, self._paths), self._job.options.namespace)
        except InputError as error:
            if error.place and error.place.source in self._written_tags:
                error.place = replace(error.place, source=self._written_tags[error.place.source])
            raise
