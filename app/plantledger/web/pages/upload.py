"""`/upload`: takes files, and guesses which source they are a revision of."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import PurePosixPath
from typing import ClassVar

from fastapi import APIRouter, Request, Response
from pydantic import Field

from plantledger.errors import InputError
from plantledger.readers import Source
from plantledger.store import Adoption, CommitOptions, CommitSummary, Loading, LocalStore, names
from plantledger.store.sources.resemblance import base_name
from plantledger.store.write.summary import Resemblance
from plantledger.web import uploads
from plantledger.web.pages.forms import Form, propose, writer
from plantledger.web.pages.rendering import get, page
from plantledger.web.parameters import Pairs
from plantledger.web.previews import Preview, Proposal
from plantledger.web.service import Service

_REVISE = "revise:"

router = APIRouter()


class _Options(Form, uploads.Reading):
    """`into` is `new`, `adopt`, `add`, `replace`, or `revise:` and a source. Empty means guess."""

    into: str = ""
    name: str = ""
    graph: str = ""
    strict: bool = False
    keep: list[str] = Field(default_factory=list)

    @property
    def revised(self) -> str | None:
        return self.into.removeprefix(_REVISE) if self.into.startswith(_REVISE) else None


@dataclass
class Upload(Proposal):
    """`current` has the files of each source's current revision."""

    template: ClassVar[str] = "previews/upload.html"

    files: Sequence[Source]
    form: _Options
    current: dict[str, tuple[str, ...]] = field(default_factory=dict)
    resembles: Sequence[Resemblance] = ()
    _keeps_from: str | None = None

    @property
    def adoption(self) -> Adoption | None:
        """The files, loaded with no source, that these look like a revision of."""
        plain = [each for each in self.resembles if not each.source]
        files = (each.earlier_file for each in plain if each.commit == plain[0].commit)
        return Adoption(plain[0].commit, tuple(dict.fromkeys(files))) if plain else None

    @property
    def others(self) -> list[str]:
        """The files of the revised source that no uploaded file takes the place of."""
        source = self.form.revised
        alike = {each.file: each.earlier_file for each in self.resembles if each.source == source}
        sent = {base_name(file.name or "") for file in self.files if file.name not in alike}
        files = self.current.get(source or "", ())
        return [f for f in files if f not in alike.values() and base_name(f) not in sent]

    def revise(self, fields: Pairs) -> bool:
        former, self.form = self.form, _Options.filled(fields)
        return former.model_dump() != self.form.model_dump()

    def rehearse(self, store: LocalStore, options: CommitOptions) -> CommitSummary:
        self.current = {
            source.name: next((r.files for r in source.revisions if r.state == "current"), ())
            for source in store.sources()
        }
        self._set(name=self.form.name or self._free_name())
        if not self.form.into:
            as_new = self.write(store, options)
            self.resembles = as_new.resembles
            self._set(into=self._guess())
            if not self.resembles:
                return as_new
        if self._keeps_from != self.form.revised:
            # One file of a delivery is rarely meant to remove the rest.
            self._keeps_from, others = self.form.revised, self.others
            is_partial = len(others) < len(self.current.get(self.form.revised or "", ()))
            self._set(keep=others if is_partial else [])
        return self.write(store, options)

    def write(self, store: LocalStore, options: CommitOptions) -> CommitSummary:
        form = self.form
        try:
            graph = names.iri(form.graph.strip()) if form.graph else None
        except InputError as error:
            raise InputError(f"the option “Graph”: {error.message}") from None
        loading = Loading(
            self.files,
            form.options(),
            graph,
            replace=form.into == "replace",
            source=self._source(),
            adopt=self.adoption if form.into == "adopt" else None,
            keep=tuple(form.keep) if form.revised else (),
        )
        return store.load(loading, replace(options, strict=form.strict))

    def _source(self) -> str | None:
        if self.form.revised or self.form.into in ("add", "replace"):
            return self.form.revised
        if self._is_taken(self.form.name):
            hint = "choose it under “Load it as”, or type another name"
            raise InputError(f"there is a source called “{self.form.name}” already", hint=hint)
        return self.form.name

    def _guess(self) -> str:
        for source, _ in Counter(each.source for each in self.resembles).most_common(1):
            return _REVISE + source if source else "adopt"
        return "new"

    def _free_name(self) -> str:
        """That of the folder or of the first file, with a number if it is taken."""
        path = PurePosixPath(self.files[0].name or "")
        name = path.parts[0] if len(path.parts) > 1 else path.stem
        name = " ".join("".join(filter(str.isprintable, name))[:100].split()) or "upload"
        tried = chain([name], (f"{name} {number}" for number in count(2)))
        return next(each for each in tried if not self._is_taken(each))

    def _is_taken(self, name: str) -> bool:
        wanted = " ".join(name.split()).casefold()
        return any(files and each.casefold() == wanted for each, files in self.current.items())

    def _set(self, **values: object) -> None:
        self.form = self.form.model_copy(update=values)


@get(router, "/upload")
def get_upload(request: Request, source: str | None = None) -> Response:
    sources = [each.name for each in Service.of(request).local_store.sources()]
    form = _Options(into=_REVISE + source if source in sources and source else "")
    return page(request, "upload.html", form=form)


@router.post("/upload", include_in_schema=False)
async def post_upload(request: Request) -> Response:
    owner = writer(request)
    with ExitStack() as stack:
        workspace = stack.enter_context(Service.of(request).local_store.folder.workspace())
        sent = await uploads.spool(request, workspace)
        files = [
            replace(file, name=file.name or "upload", bundled="/" in (file.name or ""))
            for _, file in sent.files
        ]
        if not files:
            raise InputError("no file was chosen", hint="choose files or a folder, or drop them")
        files.sort(key=lambda file: file.name or "")
        size = sum(file.path.stat().st_size for file in files)
        upload = Upload(files, _Options.filled(sent.parameters))
        preview = Preview(upload, owner, size, stack.pop_all())
    return await propose(request, preview)
