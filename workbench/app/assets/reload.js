// Now and then the page connects to its kernel and then stays blank. Nothing has been entered yet, so start afresh.
// Each wait is twice the last, so that a slow connection gets through in the end.
{
  const seconds = Number(sessionStorage.getItem("wb-patience") ?? 20);
  setTimeout(() => {
    if (document.querySelector(".wb-app")) return;
    sessionStorage.setItem("wb-patience", 2 * seconds);
    location.reload();
  }, 1000 * seconds);
}
