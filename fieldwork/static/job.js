// Follows a running job, and shows the result when it ends.
const EVERY_MS = 1000;

async function follow() {
  try {
    const response = await fetch(location.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const progress = page.getElementById("job-progress");
    if (progress) document.getElementById("job-progress")?.replaceChildren(...progress.childNodes);
    else if (response.status < 500) return location.reload();
  } catch {
    // The server may be restarting. The job is safe, so keep asking.
  }
  setTimeout(follow, EVERY_MS);
}

setTimeout(follow, EVERY_MS);
export {};
