"""The text that `schema compile` prints: counts, untranslated rules and impossible entities."""

from collections.abc import Iterator

from plantledger.express.compiler import Compilation
from plantledger.express.naming import Names


def lines(names: Names, compiled: Compilation) -> Iterator[str]:
    schema = names.schema
    yield f"Schema {names.title}, in the namespace <{names.namespace}>"
    yield f"Entities: {len(schema.entities):,}"
    yield f"Types: {len(schema.types):,}"
    for kind in ("UNIQUE", "WHERE"):
        rules = [rule for rule in compiled.rules if rule.kind == kind]
        done = sum(not rule.untranslated for rule in rules)
        share = f"{done:,} of {len(rules):,} translated ({100 * done // (len(rules) or 1)}%)"
        yield f"{kind} rules: {share if rules else 'none'}"
    if untranslated := [rule for rule in compiled.rules if rule.untranslated]:
        yield f"\nRules that are not translated, and so not checked ({len(untranslated):,}):"
        yield from (f"  {rule.place}: {rule.name}: {rule.untranslated}" for rule in untranslated)
    if compiled.impossible:
        yield f"\nEntities that can have no instance ({len(compiled.impossible):,}):"
        for name, reason in compiled.impossible.items():
            yield f"  {schema.entities[name].place}: {schema.entities[name].spelling}: {reason}"
