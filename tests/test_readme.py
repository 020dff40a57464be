import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text("utf-8")


def test_the_example_prints_what_it_says(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", README, re.S)
    exec(example, {})
    assert capsys.readouterr().out == example.rpartition("# ")[2]


def test_the_links_lead_to_every_page_of_the_docs():
    linked = {ROOT / target for target in re.findall(r"\]\((docs/[^)]+)\)", README)}
    assert linked == {*ROOT.glob("docs/*.md"), *ROOT.glob("docs/*.png")}
