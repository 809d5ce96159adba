-- The lists of multidimensional objects and of their classes, each as one row with an array.
WITH RECURSIVE
owned AS MATERIALIZED (
    SELECT s, 'elements' AS attribute, o FROM {dm:hasElements}
    UNION ALL SELECT s, 'position', o FROM {dm:hasPosition}
    UNION ALL SELECT s, 'roles', o FROM {dm:hasRoles}
    UNION ALL SELECT s, 'optional', o FROM {dm:hasOptionalElement}
    UNION ALL SELECT s, 'parameters', o FROM {dm:hasParameters}
    UNION ALL SELECT s, 'parameter_position', o FROM {dm:hasParameterPosition}
),
rest AS MATERIALIZED (FROM {rdf:rest}),
-- Each cell is visited once, so a list that loops comes to an end.
cell(head, cell, place) USING KEY (head, cell, min(place)) AS (
    SELECT o, o, 1 FROM owned
    UNION SELECT head, rest.o, place + 1 FROM cell JOIN rest ON rest.s = cell
)
SELECT owned.s AS node, attribute,
    list(id ORDER BY place, text) AS ids,
    list(split_part(text, '"', 2) ORDER BY place, text) AS texts
FROM owned JOIN cell ON head = owned.o JOIN {rdf:first} first ON first.s = cell
JOIN {TERMS} ON id = first.o
GROUP BY owned.s, attribute
