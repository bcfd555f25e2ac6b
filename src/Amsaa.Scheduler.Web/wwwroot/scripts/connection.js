// Says when the page is not live, and brings it back however long the daemon is away.
const notice = document.getElementById("components-reconnect-modal");
const betweenTriesMs = 5000;

notice.addEventListener("components-reconnect-state-changed", ({ detail: { state } }) => {
  if (state === "hide") {
    notice.close();
  } else if (!notice.open) {
    notice.showModal();
  }

  // The daemon has forgotten the page, or Blazor has given up on it.
  if (["rejected", "failed", "resume-failed"].includes(state)) {
    reloadOnceAnswered();
  }
});

// Reloading any sooner would leave the browser's error page, which never tries again.
async function reloadOnceAnswered() {
  if (await fetch("health/live").then(answer => answer.ok, () => false)) {
    location.reload();
  } else {
    setTimeout(reloadOnceAnswered, betweenTriesMs);
  }
}
