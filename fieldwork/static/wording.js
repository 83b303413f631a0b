// Shows what is typed for a screen in the preview beside it, before it is saved.
const frame = /** @type {HTMLIFrameElement} */ (document.querySelector(".wording iframe"));

function showTexts() {
  /** @type {NodeListOf<HTMLInputElement | HTMLTextAreaElement>} */
  const boxes = document.querySelectorAll("[data-otherwise]");
  const texts = [...boxes].map((box) => [box.name, box.value.trim() || box.dataset.otherwise]);
  frame.contentWindow?.postMessage(Object.fromEntries(texts), location.origin);
}

document.addEventListener("input", showTexts);
// The preview says when it is ready. It may have been so before this ran.
addEventListener("message", ({ source }) => source === frame.contentWindow && showTexts());
addEventListener("load", showTexts);
