// Fetches a page's charts, which take longer than the rest of it, and puts each in its place.
const figures = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("figure[data-chart]"));

/** @returns {Promise<Record<string, string[]>>} */
async function fetchCharts() {
  const address = new URL(location.href);
  address.searchParams.set("charts", "");
  try {
    return await (await fetch(address)).json();
  } catch {
    return {};
  }
}

const charts = figures.length ? await fetchCharts() : {};
for (const figure of figures) {
  const { chart = "", alt } = figure.dataset;
  const [name, place] = chart.split("/");
  const src = charts[name]?.[Number(place)];
  const waiting = figure.querySelector(".drawing");
  if (src) waiting?.replaceWith(Object.assign(new Image(), { src, alt }));
  else waiting?.replaceChildren("This chart could not be loaded. Reload the page to try again.");
}
export {};
