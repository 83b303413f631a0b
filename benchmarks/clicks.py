"""From a click to the frame that shows the next offer, on any network and on a slow tablet."""

import os
import random
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.measuring import report, set_up_django
from tests.support.installation import Installation
from tests.support.tablet import VIEWPORT, Tablet, launch_options, sign_in

CLICKS = 300
# The network, and how many times the processor is slowed.
CONDITIONS = [("fine", 6), ("fine", 1), ("gone", 1), ("hanging", 1)]
# The timer after the animation frame runs once that frame has been painted.
STOPWATCH = """() => {
  window.waits = [];
  let clicked;
  const now = Performance.prototype.now.bind(performance); // not the tablet's fake clock
  addEventListener("click", (event) => (clicked = realTimeOf(event)), true);
  const painted = (since) => requestAnimationFrame(() => setTimeout(() => waits.push(now() - since)));
  new MutationObserver(() => painted(clicked)).observe(document.querySelector(".interview"), { childList: true });
}"""


def main() -> None:
    set_up_django()
    home, rng = Path(os.environ["EVENPOINT_HOME"]), random.Random(1)
    with Installation(home / "clicks") as site, sync_playwright() as playwright:
        site.run("create_study", "one")
        site.add_people("one", ivy="interviewer")
        site.serve("--web-only")
        context = playwright.chromium.launch_persistent_context(
            home / "profile", viewport=VIEWPORT, **launch_options()
        )
        page = context.pages[0]
        sign_in(page, site.url, "ivy")
        tablet = Tablet(page)
        tablet.start("R")
        tablet.go_to("ctto_6")
        page.evaluate(STOPWATCH)
        device = context.new_cdp_session(page)
        for network, slowed in CONDITIONS:
            device.send("Emulation.setCPUThrottlingRate", {"rate": slowed})
            context.set_offline(network == "gone")
            if network == "hanging":
                context.route("**/api/**", lambda _: None)
            page.evaluate("waits.length = 0")
            for _ in range(CLICKS):
                tablet.press(rng.choice("ab"))
            median, slow = np.percentile(page.evaluate("waits"), [50, 99])
            report(
                f"Network {network}, processor at 1/{slowed}",
                f"median {median:.0f} ms, 99th percentile {slow:.0f} ms",
                "100 ms",
                slow <= 100,
            )
        context.unroute_all(behavior="ignoreErrors")
        context.close()


if __name__ == "__main__":
    main()
