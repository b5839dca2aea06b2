"""axe-core's checks for WCAG 2.2, levels A and AA."""

from playwright.sync_api import Page

from harness.programs import ROOT, missing

SOURCE = ROOT / "tests/lint/node_modules/axe-core/axe.min.js"
RUN = """async () => {
  const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
  const { violations } = await axe.run({ runOnly, resultTypes: ["violations"], preload: false });
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}"""


def violations(page: Page) -> list[str]:
    """Each broken rule with its element.

    axe comes in through the debugging protocol, so the page's content security policy stays on.
    """
    if not SOURCE.exists():
        missing("axe-core")
    if not page.evaluate("'axe' in window"):
        source = SOURCE.read_text(encoding="utf-8")
        page.evaluate(f"() => {{ {source}\n}}")
    return page.evaluate(RUN)
