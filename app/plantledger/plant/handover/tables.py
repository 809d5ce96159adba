"""Works out in temporary tables which properties each tag and item is asked for, and has."""

from dataclasses import dataclass

from plantledger.ledger import TempTable, sql_text
from plantledger.plant import properties
from plantledger.readers.plant import placeholders
from plantledger.relational import expressions
from plantledger.relational.hierarchy import most_specific_types
from plantledger.relational.query_templates import TemplateRunner

_LIBRARY = """
    SELECT s AS class FROM {cls:ClassWithAttributes} UNION SELECT o FROM {cls:hasCharacterizedClass}
"""
_MEMBERS = """
    WITH classified AS MATERIALIZED $specific, things AS (
        SELECT s FROM classified UNION FROM {dm:FunctionalPhysicalObject}
        UNION FROM {dm:MaterializedPhysicalObject}
        EXCEPT SELECT o FROM {ompek:temporal_whole_part} WHERE o <> s
    )
    SELECT s AS thing, o AS class, if(s IN {dm:MaterializedPhysicalObject}, 'item', 'tag') AS kind
    FROM things LEFT JOIN classified USING (s)
"""
_ASKED = """
    WITH above AS (SELECT class AS s, class AS o FROM $library UNION FROM {rdfs:subClassOf})
    SELECT DISTINCT class, kind, defined.o AS property
    FROM (SELECT DISTINCT class, kind FROM $members) JOIN above ON above.s = class
    JOIN {cls:hasCharacterizedClass} attribute ON attribute.o = above.o
    JOIN {cls:hasAttributeDefinition} defined ON defined.s = attribute.s
    LEFT JOIN {pl:requiredOf} holder ON holder.s = attribute.s
    WHERE holder.o IS NULL OR holder.o
        = if(kind = 'tag', {id dm:FunctionalPhysicalObject}, {id dm:MaterializedPhysicalObject})
"""
# Whose values count for a thing. A row of a tag list does not say if a value is the tag's or that
# of the item at it, so a value counts for both while the installation lasts.
_SOURCES = """
    WITH lasting AS (
        FROM {ompek:temporal_whole_part} WHERE o NOT IN (SELECT s FROM {ompek:ending})
    )
    SELECT thing, thing AS source FROM $members
    UNION FROM lasting
    UNION SELECT one.s, other.s FROM lasting one JOIN lasting other USING (o)
"""
# The IRIs under which each property may be given, such as its CFIHOS code and its POSC Caesar id.
_SYNONYMS = """
    SELECT property, property AS kind FROM $asked
    UNION FROM {skos:exactMatch} WHERE s IN (SELECT property FROM $asked)
"""
_VALUED = """
    SELECT DISTINCT source.thing, property
    FROM (FROM $values EXCEPT FROM $owed) value JOIN $synonyms USING (kind)
    JOIN $sources source ON source = value.thing
"""
_WORD = f"if({expressions.is_literal('text')}, {expressions.lexical('text')}, text)"
_CHOICES = """
    SELECT list.s AS property, member.s AS concept, WORD AS word
    FROM {pl:pickList} list JOIN {skos:inScheme} member USING (o)
    JOIN {rdfs:label} label ON label.s = member.s JOIN {TERMS} ON id = label.o
    UNION ALL SELECT s, 0, unnest(['true', 'false', 'yes', 'no'])
    FROM {pl:valueType} WHERE o = {id xsd:boolean}
""".replace("WORD", _WORD)
# Drawings and RDF keep a TBD or HOLD as it is written. It is no value, unless a pick list has it.
_OWED = """
    SELECT s, p FROM {*} JOIN {TERMS} ON id = o JOIN $synonyms synonym ON kind = p
    LEFT JOIN $choices choice ON choice.property = synonym.property AND lower(word) = lower(WORD)
    WHERE s IN (SELECT source FROM $sources)
    GROUP BY s, p HAVING bool_and(word IS NULL AND regexp_full_match(lower(WORD), PATTERN))
""".replace("WORD", _WORD).replace("PATTERN", sql_text(placeholders.PATTERN))
_PICKED = """
    WITH stated AS MATERIALIZED (
        SELECT s AS thing, p AS property, o, WORD AS value FROM {*} JOIN {TERMS} ON id = o
        WHERE p IN (SELECT property FROM $choices) AND s IN (SELECT thing FROM $members)
          AND (s, p) NOT IN (FROM $owed)
    )
    SELECT thing, stated.property, value, count(word) > 0 AS is_listed
    FROM stated LEFT JOIN (
        SELECT property, concept AS o, word FROM $choices
        UNION ALL SELECT property, o, word
        FROM $choices JOIN (SELECT DISTINCT property, o, value FROM stated) USING (property)
        WHERE lower(word) = lower(value)
    ) USING (property, o)
    GROUP BY ALL
""".replace("WORD", _WORD)


@dataclass(frozen=True)
class Tables:
    library: TempTable
    """`(class)`: the classes that ask for properties."""
    members: TempTable
    """`(thing, class, kind)`: each tag and item by its most specific such classes, or NULL."""
    asked: TempTable
    """`(class, kind, property)`: what a class asks for, with what its superclasses do."""
    valued: TempTable
    """`(thing, property)`: the properties that have a value."""
    choices: TempTable
    """`(property, concept, word)`: the entries of pick lists."""
    picked: TempTable
    """`(thing, property, value, is_listed)`: the values of properties that have a pick list."""


def fill(runner: TemplateRunner) -> Tables:
    make = runner.materialize
    library = make("library", _LIBRARY)
    typings = make("typings", "FROM {rdf:type} WHERE o IN $library", library=library)
    members = make("members", _MEMBERS, specific=most_specific_types(runner.graph, typings))
    asked = make("asked", _ASKED, library=library, members=members)
    sources = make("sources", _SOURCES, members=members)
    synonyms = make("synonyms", _SYNONYMS, asked=asked)
    values = properties.with_a_value(
        runner, f"(SELECT source FROM {sources})", f"(SELECT kind FROM {synonyms})"
    )
    choices = make("choices", _CHOICES)
    owed = make("owed", _OWED, synonyms=synonyms, sources=sources, choices=choices)
    valued = make("valued", _VALUED, values=values, owed=owed, synonyms=synonyms, sources=sources)
    picked = make("picked", _PICKED, choices=choices, members=members, owed=owed)
    return Tables(library, members, asked, valued, choices, picked)
