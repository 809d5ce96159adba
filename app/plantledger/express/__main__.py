"""`python -m plantledger.express` writes the generated ontologies and shapes afresh."""

from plantledger.express.shipped import generate
from plantledger.model import SHIPPED

for name, text in generate():
    path = SHIPPED / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")
    print(name)
