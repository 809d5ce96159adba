"""Random EL ontologies: against HermiT, and after random commits against a closure from scratch."""

import shutil

import pytest

from plantledger.rdf.terms import PL, RDF, RDFS
from tests.owl_tools import examine
from tests.reasoner.bench import Bench, triples
from tests.reasoner.checking import check_proofs, rules_for
from tests.reasoner.el_ontologies import RULES, RandomOntology
from tests.reasoner.test_random import seeds


def _verdict(facts, prefix):
    """The unsatisfiable classes, subclasses and types of one ontology, as HermiT lists them."""
    own = f"<http://e/{prefix}"
    facts = {(s, p, o) for s, p, o in facts if s.startswith(own)}
    empty = {s for s, p, _ in facts if p == PL.unsatisfiable}
    named = {(s, p, o) for s, p, o in facts if o.startswith(own) and s != o and s not in empty}
    return empty, *({(s, o) for s, p, o in named if p == q} for q in (RDFS.subClassOf, RDF.type))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("javac"), reason="HermiT's driver needs a JDK")
def test_classification_is_hermit_s(tmp_path):
    files, given = {}, set()
    for ontology in map(RandomOntology, range(120)):
        own = triples(" . ".join([*ontology.declarations(), *ontology.axioms()]))
        file = files[ontology.prefix] = tmp_path / f"{ontology.prefix}.nt"
        file.write_text("".join(f"{s} {p} {o} .\n" for s, p, o in sorted(own)))
        given |= own
    bench = Bench(given, RULES)
    facts, verdicts = bench.facts(), examine(list(files.values()), tmp_path)
    contradicted = " ".join(each.message for each in bench.contradictions())
    for prefix, file in files.items():
        theirs = verdicts[file]
        assert (prefix not in contradicted) == theirs.consistent, file
        if theirs.consistent:
            expected = theirs.unsatisfiable, theirs.subclasses, theirs.types
            assert _verdict(facts, prefix) == expected, file
    assert any(each.unsatisfiable for each in verdicts.values())
    assert not all(each.consistent for each in verdicts.values())


@seeds(0, 6)
def test_any_commits_leave_the_classification_from_scratch(seed):
    ontology = RandomOntology(seed)
    axioms = [triples(each) for each in ontology.axioms()]
    given = triples(" . ".join(ontology.declarations())).union(*axioms[::2])
    bench = Bench(given, RULES)
    for added in (axioms[1::4], axioms[3::4], []):
        added, removed = set().union(*added), set(ontology.sample(sorted(given), 3))
        bench.commit(added, removed)
        given = given - removed | added
        assert bench.facts() == Bench(given, RULES).facts()
    inferred = sorted(bench.facts() - given)
    proofs = bench.explain_all(ontology.sample(inferred, 40))
    check_proofs(proofs, given, rules_for(given, RULES))
