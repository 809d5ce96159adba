"""The SPARQL engine.

`syntax` reads text into the `algebra`. `compiler` and `expressions` answer that with SQL,
`execution` runs a query under the limits, and `results` writes the answer.
"""
