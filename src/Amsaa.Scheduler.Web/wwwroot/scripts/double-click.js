// The page can change between the halves of a double click, so the second could act on a task that nobody has seen.
document.addEventListener("click", click => {
  if (click.detail > 1 && click.target.closest(".rz-button, .button")) {
    click.preventDefault();
    click.stopImmediatePropagation();
  }
}, { capture: true });
